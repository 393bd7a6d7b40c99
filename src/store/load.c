/* Loads a day's parts, applies the run's scenario, and assembles the day or, for a pool, its
 * look-ahead horizon. */
#include "store/load.h"

#include "market/horizon.h"
#include "market/lengths.h"
#include "market/price_limits.h"
#include "market/standing.h"
#include "statements.h"
#include "store/load_pool.h"
#include "store/records.h"

#include <string.h>

static dc_status curve_of(dc_arena *arena, const dc_value *row, bool offered,
                          dc_named_curve *named) {
    size_t count = row[3].count;
    for (int i = 3; i <= 6; i++)
        if (row[i].type == DC_NULL ? i == 3 || i == 5
                                   : row[i].type != DC_REALS || row[i].count != count)
            return DC_FAIL(arena->error, "the database is damaged: a curve's columns do not match");
    named->zone = dc_as_text(row[1]);
    named->curve = (dc_curve){.period = (int)dc_as_int(row[0]) - 1,
                              .side = strcmp(dc_as_text(row[2]), "sell") == 0 ? DC_SELL : DC_BUY,
                              .count = count,
                              .price = row[3].reals,
                              .price_end = row[4].type == DC_REALS ? row[4].reals : row[3].reals,
                              .quantity_mw = row[5].reals};
    if (offered || row[6].type == DC_NULL)
        return DAYCLEAR_OK;
    const double *withdrawn_mw = row[6].reals;
    double *left_mw = NULL;
    DC_TRY(DC_ALLOC(arena, left_mw, count));
    for (size_t i = 0; i < count; i++)
        left_mw[i] = named->curve.quantity_mw[i] - withdrawn_mw[i];
    named->curve.quantity_mw = left_mw;
    return DAYCLEAR_OK;
}

static dc_status load_curves(dc_store *store, dc_arena *arena, const dc_run *run, int64_t part_id,
                             int minutes, dc_day_inputs *inputs) {
    dc_result rows;
    DC_TRY(dc_store_select(
        store, arena, dc_sql_part_curves,
        DC_VALUES(dc_int(part_id),
                  dc_int(run->needs.names || dc_scenario_names_orders(&run->scenario))),
        &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        dc_named_curve curve = {
            .part_id = part_id, dc_as_int(row[7]), dc_as_text(row[8]), dc_as_text(row[9])};
        DC_TRY(curve_of(arena, row, run->offered, &curve));
        dc_curve_fit(&curve.curve, minutes, inputs);
        DC_TRY(DC_PUSH(arena, &inputs->curves, curve));
    }
    return DAYCLEAR_OK;
}

/* Dated parts are loaded first. Undated rows then fill in the places that have no dated
 * row. `dated` keeps each kind's dated rows. */
static dc_status load_part(dc_store *store, dc_arena *arena, const dc_run *run, const dc_value *row,
                           dc_records dated[DC_KIND_COUNT], dc_day_inputs *inputs) {
    dc_basis basis = (dc_basis)dc_choice(dc_basis_names, dc_as_text(row[2]));
    if (basis > inputs->basis && !(run->offered && basis == DC_BASIS_MATCHED))
        inputs->basis = basis;
    dc_part part = {.kind = dc_kind_named(dc_as_text(row[1])),
                    .period_minutes =
                        row[4].type == DC_NULL ? inputs->period_minutes : (int)dc_as_int(row[4])};
    if (part.kind == DC_KIND_COUNT)
        return DC_FAIL(store->error, "the database holds an unknown kind of input, %s",
                       dc_as_text(row[1]));
    if (part.period_minutes % inputs->period_minutes != 0 ||
        (run->pool && part.period_minutes != inputs->period_minutes))
        return DC_FAIL(store->error,
                       "%s has %s of %d minutes and periods of %d; only an auction can mix lengths",
                       inputs->date, dc_as_text(row[1]), part.period_minutes,
                       inputs->period_minutes);
    if (part.kind == DC_ORDERS)
        return load_curves(store, arena, run, dc_as_int(row[0]), part.period_minutes, inputs);
    DC_TRY(dc_records_select(store, arena, dc_as_int(row[0]), &part));
    dc_records *rows = &inputs->records[part.kind];
    if (dc_kind_is_pool_or_study(part.kind) || dc_kinds[part.kind].standing) {
        dc_part all = {part.kind, .records = rows->at, .count = rows->count};
        bool is_dated = dc_as_int(row[5]) != 0;
        if (!is_dated)
            dc_standing_yield(&part, &dated[part.kind]);
        DC_TRY(dc_part_underlay(&all, &part, arena));
        *rows = (dc_records){all.records, all.count, all.count};
        if (is_dated)
            dated[part.kind] = *rows;
        return DAYCLEAR_OK;
    }
    return dc_day_take_part(inputs, &part, arena);
}

static dc_status fix_price_limits(dc_arena *arena, dc_day_inputs *inputs) {
    dc_settings *fixed = NULL;
    dc_date date = 0;
    if (!dc_has_limit_schedule(inputs->settings))
        return DAYCLEAR_OK;
    if (!dc_date_read(inputs->date, &date))
        return DC_FAIL(arena->error, "the database is damaged: %s is no day", inputs->date);
    DC_TRY(DC_ALLOC(arena, fixed, 1));
    *fixed = dc_settings_on(inputs->settings, date);
    inputs->settings = fixed;
    if (fixed->price_floor >= fixed->price_cap)
        return DC_FAIL(arena->error,
                       "on %s, price_floor %g is not below price_cap %g; state both in market.csv",
                       inputs->date, fixed->price_floor, fixed->price_cap);
    return DAYCLEAR_OK;
}

static dc_status load_parts(dc_store *store, dc_arena *arena, const dc_run *run, const char *sql,
                            dc_values keys, dc_stored_day *stored) {
    dc_result head;
    dc_result parts;
    dc_records dated[DC_KIND_COUNT] = {0};
    *stored = (dc_stored_day){dc_as_int(keys.at[0]), .inputs.settings = &run->market.settings};
    dc_day_inputs *inputs = &stored->inputs;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_head, DC_VALUES(keys.at[0]), &head));
    if (head.rows == 0)
        return DC_FAIL(store->error, "the market was deleted during the replay");
    inputs->date = dc_as_text(dc_row(&head, 0)[0]);
    inputs->period_minutes = (int)dc_as_int(dc_row(&head, 0)[1]);
    inputs->calendar_periods = (int)dc_as_int(dc_row(&head, 0)[3]);
    stored->input_digest = dc_as_text(dc_row(&head, 0)[2]);
    DC_TRY(fix_price_limits(arena, inputs));
    DC_TRY(dc_store_select(store, arena, sql, keys, &parts));
    for (size_t i = 0; i < parts.rows; i++) {
        const dc_value *row = dc_row(&parts, i);
        inputs->overlong |= dc_as_int(row[5]) && dc_as_int(row[3]) > inputs->calendar_periods;
        DC_TRY(DC_PUSH(arena, &stored->parts, dc_as_int(row[0])));
        DC_TRY(load_part(store, arena, run, row, dated, inputs));
    }
    DC_TRY(dc_standing_open(inputs, arena));
    return dc_day_spread_standing(inputs, arena);
}

static dc_status load_study_parts(dc_store *store, dc_arena *arena, const dc_run *run,
                                  dc_stored_day *stored) {
    dc_result parts;
    dc_records dated[DC_KIND_COUNT] = {0};
    if (run->needs.first_kind == DC_ORDERS)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(store, arena, dc_sql_aside_parts,
                           DC_VALUES(dc_int(stored->id), dc_int(run->market.id)), &parts));
    for (size_t i = 0; i < parts.rows; i++) {
        const dc_value *row = dc_row(&parts, i);
        dc_kind kind = dc_kind_named(dc_as_text(row[1]));
        if (kind < run->needs.first_kind || kind > run->needs.last_kind)
            continue;
        DC_TRY(DC_PUSH(arena, &stored->parts, dc_as_int(row[0])));
        DC_TRY(load_part(store, arena, run, row, dated, &stored->inputs));
    }
    return DAYCLEAR_OK;
}

dc_status dc_inputs_load(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                         bool *selected, dc_stored_day *stored) {
    DC_TRY(load_parts(store, arena, run, dc_sql_day_parts,
                      DC_VALUES(dc_int(day_id), dc_int(run->offered)), stored));
    DC_TRY(load_study_parts(store, arena, run, stored));
    DC_TRY(dc_scenario_apply(&run->scenario, run->pool, arena, &stored->inputs, selected));
    return dc_standing_close(&stored->inputs, arena);
}

dc_status dc_inputs_recall(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                           dc_stored_day *stored) {
    DC_TRY(load_parts(store, arena, run, dc_sql_run_day_parts,
                      DC_VALUES(dc_int(day_id), dc_int(run->id)), stored));
    DC_TRY(dc_scenario_apply(&run->scenario, run->pool, arena, &stored->inputs, NULL));
    return dc_standing_close(&stored->inputs, arena);
}

const dc_records *dc_stored_rows_in(const dc_stored_day *stored, dc_kind kind, int period) {
    return dc_standing_rows(&stored->inputs, kind, period);
}

/* 0 if the market has no such day. */
static dc_status find_day(dc_store *store, dc_arena *arena, const dc_market *market,
                          const char *date, int64_t *day_id) {
    dc_result found;
    DC_TRY(dc_store_select(store, arena, dc_sql_day_id,
                           DC_VALUES(dc_int(market->id), dc_text(date)), &found));
    *day_id = found.rows ? dc_as_int(dc_row(&found, 0)[0]) : 0;
    return DAYCLEAR_OK;
}

/* Adds the next calendar day to the horizon, if the look-ahead can continue into it. */
static dc_status extend(dc_store *store, dc_arena *arena, const dc_run *run, dc_stored_day *stored,
                        dc_horizon *horizon, bool *extended) {
    const dc_day_inputs *last = &horizon->days.at[horizon->days.count - 1];
    dc_stored_day next = {0};
    dc_date date = 0;
    char text[DC_DATE_SIZE];
    *extended = false;
    if (last->overlong || dc_pool_day_periods(last) != last->calendar_periods ||
        !dc_date_read(last->date, &date))
        return DAYCLEAR_OK;
    DC_TRY(find_day(store, arena, &run->market, dc_date_text(date + 1, text), &next.id));
    if (!next.id)
        return DAYCLEAR_OK;
    DC_TRY(dc_inputs_load(store, arena, run, next.id, NULL, &next));
    if (next.inputs.overlong || next.inputs.period_minutes != last->period_minutes ||
        dc_pool_day_periods(&next.inputs) == 0)
        return DAYCLEAR_OK;
    *extended = true;
    DC_TRY(DC_PUSH(arena, &stored->later, (dc_later_day){next.id, next.input_digest}));
    return DC_PUSH(arena, &horizon->days, next.inputs);
}

static dc_status load_horizon(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                              dc_stored_day *stored) {
    dc_horizon *horizon = NULL;
    DC_TRY(dc_inputs_load(store, arena, run, day_id, NULL, stored));
    DC_TRY(DC_ALLOC(arena, horizon, 1));
    horizon->options = run->horizon;
    DC_TRY(DC_PUSH(arena, &horizon->days, stored->inputs));
    stored->day = (dc_day){.date = stored->inputs.date,
                           .period_h = stored->inputs.period_minutes / 60.0,
                           .basis = stored->inputs.basis,
                           .price_floor = NAN,
                           .price_cap = NAN,
                           .horizon = horizon};
    int wanted = dc_whole_periods(horizon->options.look_ahead_h, stored->day.period_h, INT16_MAX);
    for (bool extended = true; extended && wanted > 0;) {
        DC_TRY(extend(store, arena, run, stored, horizon, &extended));
        wanted -= horizon->days.at[horizon->days.count - 1].calendar_periods;
    }
    return DAYCLEAR_OK;
}

static dc_status load_history(dc_store *store, dc_arena *arena, const dc_run *run,
                              dc_stored_day *stored) {
    const char *kind = run->needs.history_kind;
    dc_day_inputs *history = NULL;
    dc_result days;
    DC_TRY(dc_store_select(
        store, arena, dc_sql_earlier_days,
        DC_VALUES(dc_int(stored->id), dc_text(kind ? kind : ""), dc_int(run->needs.history_days)),
        &days));
    DC_TRY(DC_ALLOC(arena, history, days.rows));
    for (size_t i = 0; i < days.rows; i++) {
        dc_stored_day earlier = {0};
        DC_TRY(dc_inputs_load(store, arena, run, dc_as_int(dc_row(&days, i)[0]), NULL, &earlier));
        history[i] = earlier.inputs;
    }
    stored->day.history = history;
    stored->day.history_count = days.rows;
    return DAYCLEAR_OK;
}

dc_status dc_day_load(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                      dc_stored_day *stored) {
    *stored = (dc_stored_day){0};
    DC_TRY(DC_TRANSACT(store, DC_READ,
                       run->pool ? load_horizon(store, arena, run, day_id, stored)
                                 : dc_inputs_load(store, arena, run, day_id, NULL, stored)));
    if (!run->pool)
        DC_TRY(dc_day_assemble(&stored->inputs, arena, &stored->day));
    stored->day.inputs = &stored->inputs;
    return run->needs.history_days
               ? DC_TRANSACT(store, DC_READ, load_history(store, arena, run, stored))
               : DAYCLEAR_OK;
}

dc_status dc_pool_load(dc_store *store, dc_arena *arena, const dc_market *market, const char *date,
                       const dc_horizon_options *options, const char *carried, dc_pool *pool) {
    dc_stored_day stored;
    dc_look_ahead_extent extent;
    int64_t day_id = 0;
    DC_TRY(find_day(store, arena, market, date, &day_id));
    if (!day_id)
        return DC_FAIL(store->error, "market %s holds nothing for %s", market->name, date);
    dc_run run = {.market = *market, .pool = true, .horizon = *options};
    DC_TRY(dc_day_load(store, arena, &run, day_id, &stored));
    if (dc_pool_assemble(stored.day.horizon, carried, arena, pool, &extent) != DAYCLEAR_OK)
        return DC_FAIL(store->error, "%s: %s", date, arena->error->message);
    return DAYCLEAR_OK;
}

dc_status dc_market_is_pool(dc_store *store, dc_arena *arena, const dc_market *market, bool *pool) {
    dc_result kinds;
    DC_TRY(dc_store_select(store, arena, dc_sql_pool_kinds, DC_VALUES(dc_int(market->id)), &kinds));
    *pool = kinds.rows > 0;
    if (*pool && dc_kind_named(dc_as_text(dc_row(&kinds, 0)[0])) != DC_UNITS)
        return DC_FAIL(store->error, "market %s has demand but no units; import its units.csv",
                       market->name);
    return DAYCLEAR_OK;
}
