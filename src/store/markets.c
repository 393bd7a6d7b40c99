/* Saves and finds markets, lays out their days and periods, and keeps each day's input digest
 * current. */
#include "store/markets.h"

#include "base/digest.h"
#include "market/price_limits.h"
#include "statements.h"

#include <string.h>

static dc_market market_of(const dc_value *row) {
    dc_market market = {.id = dc_as_int(row[0]), .declared = dc_as_int(row[3]) != 0};
    dc_settings *settings = &market.settings;
    dc_format(market.name, sizeof market.name, "%s", dc_as_text(row[1]));
    dc_format(market.source, sizeof market.source, "%s", dc_as_text(row[2]));
    dc_format(settings->timezone, sizeof settings->timezone, "%s", dc_as_text(row[4]));
    dc_format(settings->currency, sizeof settings->currency, "%s", dc_as_text(row[5]));
    settings->period_minutes = (int)dc_as_int(row[6]);
    settings->price_floor = dc_as_real(row[7]);
    settings->price_cap = dc_as_real(row[8]);
    settings->rule = (dc_rule)dc_choice(dc_rule_names, dc_as_text(row[9]));
    settings->price_pick = (dc_pick)dc_choice(dc_pick_names, dc_as_text(row[10]));
    settings->shortage_penalty = dc_as_real(row[11]);
    settings->surplus_penalty = dc_as_real(row[12]);
    settings->reserve_penalty = dc_as_real(row[13]);
    settings->overload_penalty = dc_as_real(row[14]);
    settings->exclusive_groups = (dc_group_rule)dc_choice(dc_group_rule_names, dc_as_text(row[15]));
    settings->curtailment = (dc_curtailment)dc_choice(dc_curtailment_names, dc_as_text(row[16]));
    settings->carbon_price = dc_as_real(row[17]);
    settings->nonconvex_curves =
        (dc_nonconvex_rule)dc_choice(dc_nonconvex_rule_names, dc_as_text(row[18]));
    return market;
}

static dc_status load_limit_schedules(dc_store *store, dc_arena *arena, dc_markets *markets) {
    dc_result rows;
    DC_TRY(dc_store_select(store, arena, dc_sql_limit_schedules, DC_NO_VALUES, &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        for (size_t at = 0; at < markets->count; at++) {
            if (markets->at[at].id != dc_as_int(row[0]))
                continue;
            markets->at[at].settings.floor_schedule = dc_limit_schedule_named(dc_as_text(row[1]));
            markets->at[at].settings.cap_schedule = dc_limit_schedule_named(dc_as_text(row[2]));
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_markets_list(dc_store *store, dc_arena *arena, dc_markets *markets) {
    dc_result rows;
    *markets = (dc_markets){0};
    DC_TRY(dc_store_select(store, arena, dc_sql_markets, DC_NO_VALUES, &rows));
    for (size_t i = 0; i < rows.rows; i++)
        DC_TRY(DC_PUSH(arena, markets, market_of(dc_row(&rows, i))));
    return load_limit_schedules(store, arena, markets);
}

const dc_market *dc_markets_find(const dc_markets *markets, const char *name) {
    for (size_t i = 0; i < markets->count; i++)
        if (strcmp(markets->at[i].name, name) == 0)
            return &markets->at[i];
    return NULL;
}

dc_status dc_market_choose(dc_store *store, dc_arena *arena, const char *name, dc_market *market) {
    dc_markets markets;
    DC_TRY(dc_markets_list(store, arena, &markets));
    if (markets.count == 0)
        return DC_FAIL(store->error,
                       "the database holds no market yet; start with dayclear import");
    const dc_market *found = name ? dc_markets_find(&markets, name) : markets.at;
    if (found && (name || markets.count == 1)) {
        *market = *found;
        return DAYCLEAR_OK;
    }
    char names[DC_MESSAGE_SIZE] = "";
    for (size_t i = 0; i < markets.count; i++)
        dc_append(names, sizeof names, ", ", "%s", markets.at[i].name);
    return name ? DC_FAIL(store->error, "no market \"%s\"; the database holds: %s", name, names)
                : DC_MISUSE(store->error, "choose a market with --market: %s", names);
}

dc_status dc_market_save(dc_store *store, dc_market *market) {
    const dc_settings *settings = &market->settings;
    if (!market->id)
        DC_TRY(dc_store_new_id(store, &market->id));
    DC_TRY(dc_store_run(
        store, dc_sql_save_market,
        DC_VALUES(
            dc_int(market->id), dc_text(market->name), dc_text(market->source),
            dc_int(market->declared), dc_text(settings->timezone),
            dc_text_unless_empty(settings->currency), dc_int(settings->period_minutes),
            dc_real(settings->price_floor), dc_real(settings->price_cap),
            dc_text(dc_rule_names[settings->rule]), dc_text(dc_pick_names[settings->price_pick]),
            dc_real(settings->shortage_penalty), dc_real(settings->surplus_penalty),
            dc_real(settings->reserve_penalty), dc_real(settings->overload_penalty),
            dc_text(dc_group_rule_names[settings->exclusive_groups]),
            dc_text(dc_curtailment_names[settings->curtailment]), dc_real(settings->carbon_price),
            dc_text(dc_nonconvex_rule_names[settings->nonconvex_curves]))));
    return dc_store_run(
        store, dc_sql_save_limit_schedules,
        DC_VALUES(dc_int(market->id),
                  dc_text_unless_empty(dc_limit_schedule_names[settings->floor_schedule]),
                  dc_text_unless_empty(dc_limit_schedule_names[settings->cap_schedule])));
}

/* Writes the day and its periods, which must reach `periods_used`: only an over-long day may
 * run on for that. */
static dc_status lay_out_day(dc_store *store, dc_arena *arena, const dc_market *market,
                             int64_t day_id, dc_date date, int minutes, int64_t periods_used,
                             bool over_long) {
    dc_local_day local;
    char day[DC_DATE_SIZE];
    DC_TRY(dc_local_day_of(market->settings.timezone, date, &local, store->error));
    int count = dc_period_count(&local, minutes);
    dc_date_text(date, day);
    if (count < periods_used && !over_long)
        return DC_FAIL(store->error, "%s has data for period %lld, but would have only %d periods",
                       day, (long long)periods_used, count);
    DC_TRY(dc_store_run(store, dc_sql_save_day,
                        DC_VALUES(dc_int(day_id), dc_int(market->id), dc_text(day), dc_int(minutes),
                                  dc_int(count))));
    DC_TRY(dc_store_run(store, dc_sql_delete_periods, DC_VALUES(dc_int(day_id))));
    count = count < periods_used ? (int)periods_used : count;
    char(*starts)[DC_INSTANT_SIZE] = NULL;
    DC_TRY(DC_ALLOC(arena, starts, count));
    dc_batch batch = {store, arena, .target = "dc_periods (day_id, period, start_utc)"};
    for (int i = 0; i < count; i++) {
        dc_instant_text(local.start + (dc_instant)60 * minutes * i, starts[i]);
        DC_TRY(dc_batch_add(&batch, DC_VALUES(dc_int(day_id), dc_int(i + 1), dc_text(starts[i]))));
    }
    return dc_batch_flush(&batch);
}

/* The length that a day has once it holds the part: the shortest that it is cleared from. Until it
 * has such a part, the shortest of the exchange's results. */
static dc_status length_with(dc_store *store, dc_arena *arena, const dc_market *market,
                             int64_t day_id, const dc_part *part, int *minutes) {
    dc_result held;
    char day[DC_DATE_SIZE];
    bool aside = dc_kinds[part->kind].aside;
    int longest = part->records[part->count - 1].minutes;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_lengths, DC_VALUES(dc_int(day_id)), &held));
    *minutes = part->period_minutes;
    for (size_t i = 0; i < held.rows; i++) {
        const dc_value *row = dc_row(&held, i);
        dc_kind kind = dc_kind_named(dc_as_text(row[0]));
        int held_minutes = (int)dc_as_int(row[1]);
        bool held_aside = dc_as_int(row[2]) != 0;
        int own = held_minutes == part->period_minutes && longest ? longest : part->period_minutes;
        if (held_minutes != own &&
            (dc_kind_is_pool_or_study(kind) || dc_kind_is_pool_or_study(part->kind)))
            return DC_FAIL(store->error,
                           "%s has periods of %d minutes here, but of %d in market %s; import this "
                           "file into another with --market",
                           dc_date_text(part->date, day), own, held_minutes, market->name);
        if (aside == held_aside ? held_minutes < *minutes : aside) {
            *minutes = held_minutes;
            aside = held_aside;
        }
    }
    return DAYCLEAR_OK;
}

/* NULL if no run holds results for the day. Those count in its periods, which then cannot move. */
static dc_status find_run_on_day(dc_store *store, dc_arena *arena, int64_t day_id,
                                 const char **run) {
    dc_result runs;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_runs, DC_VALUES(dc_int(day_id)), &runs));
    *run = runs.rows ? dc_as_text(dc_row(&runs, 0)[0]) : NULL;
    return DAYCLEAR_OK;
}

dc_status dc_day_ensure(dc_store *store, dc_arena *arena, const dc_market *market,
                        const dc_part *part, int64_t *day_id) {
    char day[DC_DATE_SIZE];
    dc_result found;
    *day_id = 0;
    if (part->date == DC_EVERY_DAY)
        return DAYCLEAR_OK;
    int last = dc_part_last_period(part);
    dc_date_text(part->date, day);
    DC_TRY(dc_store_select(store, arena, dc_sql_find_day,
                           DC_VALUES(dc_int(market->id), dc_text(day)), &found));
    if (found.rows == 0) {
        DC_TRY(dc_store_new_id(store, day_id));
        int minutes = last ? part->period_minutes : market->settings.period_minutes;
        return lay_out_day(store, arena, market, *day_id, part->date, minutes, last, true);
    }
    const dc_value *row = dc_row(&found, 0);
    *day_id = dc_as_int(row[0]);
    int stored_minutes = (int)dc_as_int(row[1]);
    int minutes = stored_minutes;
    const char *run = NULL;
    if (last == 0)
        return DAYCLEAR_OK;
    DC_TRY(length_with(store, arena, market, *day_id, part, &minutes));
    /* Only a part of the day's own length can make it over-long. */
    last = minutes == part->period_minutes ? last : 0;
    if (minutes == stored_minutes && last <= dc_as_int(row[2]))
        return DAYCLEAR_OK;
    if (minutes != stored_minutes)
        DC_TRY(find_run_on_day(store, arena, *day_id, &run));
    if (run)
        return DC_FAIL(store->error,
                       "%s has periods of %d minutes here, but run %s cleared it in periods of %d; "
                       "delete its runs first, or choose another market with --market",
                       day, minutes, run, stored_minutes);
    return lay_out_day(store, arena, market, *day_id, part->date, minutes, last, true);
}

/* The settings with the day's own floor and cap, so that a change of schedule makes only those days
 * stale whose limits it changes. */
static dc_status settings_of_day(dc_store *store, dc_arena *arena, const dc_market *market,
                                 int64_t day_id, dc_settings *settings) {
    dc_result head;
    dc_date date = 0;
    *settings = market->settings;
    if (!dc_has_limit_schedule(settings))
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_head, DC_VALUES(dc_int(day_id)), &head));
    if (head.rows == 0 || !dc_date_read(dc_as_text(dc_row(&head, 0)[0]), &date))
        return DC_FAIL(store->error, "the database is damaged: a day has no date");
    *settings = dc_settings_on(&market->settings, date);
    return DAYCLEAR_OK;
}

static dc_status refresh_digest(dc_store *store, dc_arena *arena, const dc_market *market,
                                int64_t day_id) {
    dc_result parts;
    dc_setting settings[DC_SETTING_COUNT];
    dc_digest digest;
    char text[DC_DIGEST_SIZE];
    DC_TRY(dc_store_select(store, arena, dc_sql_day_digests, DC_VALUES(dc_int(day_id)), &parts));
    dc_settings in_force;
    DC_TRY(settings_of_day(store, arena, market, day_id, &in_force));
    dc_settings_spell(&in_force, settings);
    dc_digest_start(&digest);
    for (size_t i = 0; i < DC_SETTING_COUNT; i++)
        if (!settings[i].implied)
            dc_digest_add_text(&digest, settings[i].value);
    for (size_t i = 0; i < parts.rows; i++) {
        dc_digest_add_text(&digest, dc_as_text(dc_row(&parts, i)[0]));
        dc_digest_add_text(&digest, dc_as_int(dc_row(&parts, i)[1]) ? "dated" : "undated");
        int64_t minutes = dc_as_int(dc_row(&parts, i)[2]);
        char length[DC_NUMBER_SIZE];
        if (minutes > 0)
            dc_digest_add_text(&digest, dc_format_number((double)minutes, length));
    }
    dc_digest_finish(&digest, text);
    return dc_store_run(store, dc_sql_set_day_digest, DC_VALUES(dc_int(day_id), dc_text(text)));
}

dc_status dc_day_refresh_digest(dc_store *store, dc_arena *arena, const dc_market *market,
                                int64_t day_id) {
    if (day_id)
        return refresh_digest(store, arena, market, day_id);
    dc_result days;
    DC_TRY(dc_store_select(store, arena, dc_sql_market_days, DC_VALUES(dc_int(market->id)), &days));
    for (size_t i = 0; i < days.rows; i++)
        DC_TRY(refresh_digest(store, arena, market, dc_as_int(dc_row(&days, i)[0])));
    return DAYCLEAR_OK;
}

dc_status dc_days_lengthen(dc_store *store, dc_arena *arena) {
    dc_result days;
    DC_TRY(dc_store_select(store, arena, dc_sql_days_too_short, DC_NO_VALUES, &days));
    for (size_t i = 0; i < days.rows; i++) {
        const dc_value *row = dc_row(&days, i);
        int64_t day_id = dc_as_int(row[1]);
        const char *run = NULL;
        dc_market market;
        dc_date date = 0;
        DC_TRY(find_run_on_day(store, arena, day_id, &run));
        if (run || !dc_date_read(dc_as_text(row[2]), &date))
            continue;
        DC_TRY(dc_market_choose(store, arena, dc_as_text(row[0]), &market));
        DC_TRY(lay_out_day(store, arena, &market, day_id, date, (int)dc_as_int(row[3]), 0, false));
        DC_TRY(refresh_digest(store, arena, &market, day_id));
    }
    return DAYCLEAR_OK;
}

dc_status dc_market_resettle(dc_store *store, dc_arena *arena, const dc_market *market,
                             const dc_settings *before) {
    dc_result days;
    dc_result runs;
    DC_TRY(dc_store_run(store, dc_sql_set_undated_part_lengths,
                        DC_VALUES(dc_int(market->id), dc_int(market->settings.period_minutes),
                                  dc_int(before->period_minutes))));
    DC_TRY(dc_store_select(store, arena, dc_sql_market_runs, DC_VALUES(dc_int(market->id)), &runs));
    DC_TRY(dc_store_select(store, arena, dc_sql_market_days, DC_VALUES(dc_int(market->id)), &days));
    for (size_t i = 0; i < days.rows; i++) {
        const dc_value *row = dc_row(&days, i);
        int had = (int)dc_as_int(row[2]);
        /* The rows of a day with several lengths stated their own. */
        bool follows = had == before->period_minutes && dc_as_int(row[5]) == 0;
        int minutes = follows ? market->settings.period_minutes : had;
        dc_date date = 0;
        if (dc_date_read(dc_as_text(row[1]), &date) &&
            (minutes != had || strcmp(before->timezone, market->settings.timezone) != 0)) {
            if (runs.rows > 0)
                return DC_FAIL(
                    store->error,
                    "this would move the periods of market %s under its run %s; delete the "
                    "runs first, or choose another market with --market",
                    market->name, dc_as_text(dc_row(&runs, 0)[0]));
            DC_TRY(lay_out_day(store, arena, market, dc_as_int(row[0]), date, minutes,
                               dc_as_int(row[3]), dc_as_int(row[3]) > dc_as_int(row[4])));
        }
        if (minutes != had)
            DC_TRY(
                dc_store_run(store, dc_sql_set_part_lengths, DC_VALUES(row[0], dc_int(minutes))));
        DC_TRY(dc_day_refresh_digest(store, arena, market, dc_as_int(row[0])));
    }
    return DAYCLEAR_OK;
}

dc_status dc_market_delete(dc_store *store, dc_arena *arena, const char *name, bool with_runs) {
    dc_market market;
    dc_result runs;
    DC_TRY(dc_market_choose(store, arena, name, &market));
    DC_TRY(dc_store_select(store, arena, dc_sql_market_runs, DC_VALUES(dc_int(market.id)), &runs));
    if (runs.rows > 0 && !with_runs)
        return DC_FAIL(
            store->error, "market %s has %zu run%s, such as %s; --with-runs deletes them too",
            market.name, runs.rows, dc_plural((long)runs.rows), dc_as_text(dc_row(&runs, 0)[0]));
    DC_TRY(dc_store_run(store, dc_sql_delete_market_runs, DC_VALUES(dc_int(market.id))));
    DC_TRY(dc_store_run(store, dc_sql_delete_market_warnings, DC_VALUES(dc_text(market.name))));
    return dc_store_run(store, dc_sql_delete_market, DC_VALUES(dc_int(market.id)));
}
