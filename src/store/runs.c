/* Creates, resumes, lists and deletes runs. A run resumes only with the options and inputs that it
 * began with. */
#include "store/runs.h"

#include "market/price_limits.h"
#include "statements.h"
#include "store/markets.h"
#include "store/scenarios.h"

#include <string.h>
#include <time.h>

static dc_status create(dc_store *store, dc_run *run) {
    char now[DC_INSTANT_SIZE];
    dc_instant_text(time(NULL), now);
    DC_TRY(dc_store_new_id(store, &run->id));
    DC_TRY(dc_store_run(store, dc_sql_add_run,
                        DC_VALUES(dc_int(run->id), dc_text(run->name), dc_int(run->market.id),
                                  dc_int(run->offered), dc_text(DAYCLEAR_VERSION), dc_text(now))));
    for (size_t i = 0; i < run->options.count; i++)
        DC_TRY(dc_store_run(store, dc_sql_add_run_option,
                            DC_VALUES(dc_int(run->id), dc_text(run->options.at[i].name),
                                      dc_text(run->options.at[i].value))));
    return DAYCLEAR_OK;
}

static dc_status compare_options(dc_store *store, dc_arena *arena, const dc_run *run,
                                 char differences[DC_MESSAGE_SIZE]) {
    dc_result stored;
    bool *asked_again = NULL;
    DC_TRY(dc_store_select(store, arena, dc_sql_run_options, DC_VALUES(dc_int(run->id)), &stored));
    DC_TRY(DC_ALLOC(arena, asked_again, stored.rows));
    for (size_t i = 0; i < run->options.count; i++) {
        const dc_run_option *option = &run->options.at[i];
        const char *was = "not set";
        for (size_t row = 0; row < stored.rows; row++) {
            if (strcmp(dc_as_text(dc_row(&stored, row)[0]), option->name) == 0) {
                was = dc_as_text(dc_row(&stored, row)[1]);
                asked_again[row] = true;
            }
        }
        if (strcmp(was, option->value) != 0)
            dc_append(differences, DC_MESSAGE_SIZE, ", ", "%s was %s and is now %s", option->name,
                      was, option->value);
    }
    for (size_t row = 0; row < stored.rows; row++)
        if (!asked_again[row])
            dc_append(differences, DC_MESSAGE_SIZE, ", ", "%s was %s and is now not set",
                      dc_as_text(dc_row(&stored, row)[0]), dc_as_text(dc_row(&stored, row)[1]));
    return DAYCLEAR_OK;
}

static dc_status compare_inputs(dc_store *store, dc_arena *arena, const dc_run *run,
                                char differences[DC_MESSAGE_SIZE]) {
    dc_result days;
    dc_result parts;
    dc_result later;
    DC_TRY(dc_store_select(store, arena, dc_sql_stale_days, DC_VALUES(dc_int(run->id)), &days));
    if (days.rows == 0)
        return DAYCLEAR_OK;
    const dc_value *first = dc_row(&days, 0);
    DC_TRY(dc_store_select(store, arena, dc_sql_new_parts, DC_VALUES(dc_int(run->id), first[0]),
                           &parts));
    DC_TRY(dc_store_select(store, arena, dc_sql_changed_look_ahead,
                           DC_VALUES(dc_int(run->id), first[0]), &later));
    dc_format(differences, DC_MESSAGE_SIZE,
              "it is stale, as the inputs of %zu day%s have changed, first %s", days.rows,
              dc_plural((long)days.rows), dc_as_text(first[1]));
    if (parts.rows > 0)
        dc_append(differences, DC_MESSAGE_SIZE, " ", "(%s from %s)",
                  dc_as_text(dc_row(&parts, 0)[0]), dc_as_text(dc_row(&parts, 0)[1]));
    else if (later.rows > 0)
        dc_append(differences, DC_MESSAGE_SIZE, " ", "(which looked ahead to %s)",
                  dc_as_text(dc_row(&later, 0)[0]));
    return DAYCLEAR_OK;
}

/* A run that began before its market had dated price limits keeps its fixed ones, because all days
 * of a run share its options. */
static dc_status keep_fixed_limits(dc_store *store, dc_arena *arena, dc_run *run) {
    dc_settings *settings = &run->market.settings;
    dc_run begun = {.name = run->name};
    if (!dc_has_limit_schedule(settings))
        return DAYCLEAR_OK;
    DC_TRY(dc_run_recall(store, arena, &begun));
    if (dc_run_option_of(&begun, "floor_schedule") || dc_run_option_of(&begun, "cap_schedule") ||
        dc_run_number_of(&begun, "price_floor", NAN) != settings->price_floor ||
        dc_run_number_of(&begun, "price_cap", NAN) != settings->price_cap)
        return DAYCLEAR_OK;
    size_t kept = 0;
    for (size_t i = 0; i < run->options.count; i++)
        if (strcmp(run->options.at[i].name, "floor_schedule") != 0 &&
            strcmp(run->options.at[i].name, "cap_schedule") != 0)
            run->options.at[kept++] = run->options.at[i];
    run->options.count = kept;
    settings->floor_schedule = settings->cap_schedule = DC_LIMIT_FIXED;
    dc_store_note(store,
                  "run %s keeps the floor of %g and the cap of %g that it began with; a new run "
                  "(--run) takes each day's own",
                  run->name, settings->price_floor, settings->price_cap);
    return DAYCLEAR_OK;
}

dc_status dc_run_start(dc_store *store, dc_arena *arena, dc_run *run, bool *created) {
    dc_result found;
    DC_TRY(dc_store_select(store, arena, dc_sql_find_run, DC_VALUES(dc_text(run->name)), &found));
    *created = found.rows == 0;
    if (*created)
        return create(store, run);
    run->id = dc_as_int(dc_row(&found, 0)[0]);
    char differences[DC_MESSAGE_SIZE] = "";
    DC_TRY(keep_fixed_limits(store, arena, run));
    DC_TRY(compare_options(store, arena, run, differences));
    if (!*differences)
        DC_TRY(compare_inputs(store, arena, run, differences));
    if (*differences)
        return DC_FAIL(
            store->error,
            "run %s cannot be resumed: %s; choose another name with --run, or delete it first",
            run->name, differences);
    return DAYCLEAR_OK;
}

dc_status dc_run_find_beginning(dc_store *store, dc_arena *arena, dc_run *run, const char **from) {
    dc_result found;
    DC_TRY(
        dc_store_select(store, arena, dc_sql_run_beginning, DC_VALUES(dc_text(run->name)), &found));
    run->id = found.rows ? dc_as_int(dc_row(&found, 0)[0]) : 0;
    *from = found.rows && dc_row(&found, 0)[1].type == DC_TEXT ? dc_row(&found, 0)[1].text : NULL;
    return DAYCLEAR_OK;
}

dc_status dc_run_recall(dc_store *store, dc_arena *arena, dc_run *run) {
    dc_result rows;
    DC_TRY(dc_store_select(store, arena, dc_sql_find_run, DC_VALUES(dc_text(run->name)), &rows));
    if (rows.rows == 0)
        return DC_FAIL(store->error, "no run \"%s\"; dayclear runs lists them", run->name);
    run->id = dc_as_int(dc_row(&rows, 0)[0]);
    DC_TRY(dc_store_select(store, arena, dc_sql_run_options, DC_VALUES(dc_int(run->id)), &rows));
    for (size_t i = 0; i < rows.rows; i++)
        DC_TRY(DC_PUSH(
            arena, &run->options,
            (dc_run_option){dc_as_text(dc_row(&rows, i)[0]), dc_as_text(dc_row(&rows, i)[1])}));
    return DAYCLEAR_OK;
}

const char *dc_run_option_of(const dc_run *run, const char *name) {
    return dc_option_in(run->options.at, run->options.count, name);
}

double dc_run_number_of(const dc_run *run, const char *name, double otherwise) {
    const char *text = dc_run_option_of(run, name);
    double number = 0;
    return text && dc_read_number(text, &number) ? number : otherwise;
}

/* A run does not record the default, which is the first of the names. */
static int choice_of(const dc_run *run, const char *key, const char *const *names) {
    const char *word = dc_run_option_of(run, key);
    int choice = word ? dc_choice(names, word) : DC_NONE;
    return choice == DC_NONE ? 0 : choice;
}

dc_status dc_run_restore(dc_store *store, dc_arena *arena, const char *name, dc_run *run) {
    dc_settings *settings = &run->market.settings;
    char digest[DC_DIGEST_SIZE];
    *run = (dc_run){.name = name};
    DC_TRY(dc_run_recall(store, arena, run));
    dc_format(run->market.name, sizeof run->market.name, "%s",
              dc_as_text(dc_text(dc_run_option_of(run, "--market"))));
    run->pool = dc_run_option_of(run, "--look-ahead") != NULL;
    run->offered = dc_run_option_of(run, "--offered") != NULL;
    settings->price_floor = dc_run_number_of(run, "price_floor", NAN);
    settings->price_cap = dc_run_number_of(run, "price_cap", NAN);
    settings->floor_schedule = dc_limit_schedule_named(dc_run_option_of(run, "floor_schedule"));
    settings->cap_schedule = dc_limit_schedule_named(dc_run_option_of(run, "cap_schedule"));
    settings->shortage_penalty = dc_run_number_of(run, "shortage_penalty", NAN);
    settings->surplus_penalty = dc_run_number_of(run, "surplus_penalty", NAN);
    settings->reserve_penalty = dc_run_number_of(run, "reserve_penalty", NAN);
    settings->overload_penalty = dc_run_number_of(run, "overload_penalty", NAN);
    settings->exclusive_groups =
        (dc_group_rule)choice_of(run, "exclusive_groups", dc_group_rule_names);
    settings->curtailment = (dc_curtailment)choice_of(run, "curtailment", dc_curtailment_names);
    settings->carbon_price = dc_run_number_of(run, "carbon_price", 0);
    settings->nonconvex_curves =
        (dc_nonconvex_rule)choice_of(run, "nonconvex_curves", dc_nonconvex_rule_names);
    run->scenario.name = dc_run_option_of(run, "--scenario");
    DC_TRY(dc_scenario_recall(store, arena, run->id, &run->scenario, digest));
    return dc_scenario_sweep(&run->scenario, dc_run_number_of(run, "--sweep", NAN), store->error);
}

dc_status dc_run_delete(dc_store *store, dc_arena *arena, const char *name) {
    dc_result deleted;
    DC_TRY(dc_store_select(store, arena, dc_sql_delete_run, DC_VALUES(dc_text(name)), &deleted));
    if (deleted.rows == 0)
        return DC_FAIL(store->error, "no run \"%s\"; dayclear runs lists them", name);
    DC_TRY(dc_store_run(store, dc_sql_drop_unused_parts, DC_NO_VALUES));
    return dc_days_lengthen(store, arena);
}

dc_status dc_run_list_days(dc_store *store, dc_arena *arena, const dc_run *run, dc_run_days *days) {
    dc_result rows;
    *days = (dc_run_days){0};
    DC_TRY(dc_store_select(store, arena, dc_sql_days_to_clear,
                           DC_VALUES(dc_int(run->market.id), dc_int(run->id)), &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        dc_run_day day = {.id = dc_as_int(row[0]),
                          .finished = dc_as_int(row[2]) > 0,
                          .overlong = dc_as_int(row[3]) > 0,
                          .ramped = dc_as_int(row[4]) > 0};
        if (!dc_date_read(dc_as_text(row[1]), &day.date))
            return DC_FAIL(store->error, "the database is damaged: %s is no day",
                           dc_as_text(row[1]));
        DC_TRY(DC_PUSH(arena, days, day));
    }
    return DAYCLEAR_OK;
}

dc_status dc_run_mark_priced(dc_store *store, dc_arena *arena, const dc_run *run, const char *rule,
                             unsigned bit, dc_run_days *days) {
    dc_result rows;
    size_t next = 0;
    DC_TRY(dc_store_select(store, arena, dc_sql_priced_days,
                           DC_VALUES(dc_int(run->id), dc_text(rule)), &rows));
    for (size_t i = 0; i < days->count && next < rows.rows; i++) {
        if (days->at[i].id == dc_as_int(dc_row(&rows, next)[0])) {
            days->at[i].priced |= bit;
            next++;
        }
    }
    return DAYCLEAR_OK;
}

dc_status dc_run_finished(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                          bool *finished, const char **carried) {
    dc_result found;
    DC_TRY(dc_store_select(store, arena, dc_sql_finished_day,
                           DC_VALUES(dc_int(run->id), dc_int(day_id)), &found));
    *finished = found.rows > 0;
    *carried = *finished && dc_row(&found, 0)->type == DC_TEXT ? dc_row(&found, 0)->text : NULL;
    return DAYCLEAR_OK;
}

dc_status dc_run_compare(dc_store *store, dc_arena *arena, const dc_run *run,
                         dayclear_replay_summary *summary) {
    dc_result errors;
    DC_TRY(
        dc_store_select(store, arena, dc_sql_run_errors, DC_VALUES(dc_text(run->name)), &errors));
    if (errors.rows == 0 || dc_as_int(dc_row(&errors, 0)[0]) == 0)
        return DAYCLEAR_OK;
    const dc_value *row = dc_row(&errors, 0);
    summary->prices_compared = (long)dc_as_int(row[0]);
    summary->prices_exact = (long)dc_as_int(row[1]);
    summary->prices_in_range = (long)dc_as_int(row[2]);
    summary->mean_abs_error = dc_as_real(row[3]);
    summary->max_abs_error = dc_as_real(row[4]);
    summary->mean_range_width = dc_as_real(row[5]);
    return DAYCLEAR_OK;
}
