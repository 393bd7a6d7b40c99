/* Loads a run's scenario, and refuses one with a change that has no effect. */
#include "replay/what_if.h"

#include "store/scenarios.h"

dc_status dc_what_if_load(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                          dc_plan *plan) {
    dc_scenario *scenario = &plan->run.scenario;
    if (!options->scenario)
        return DAYCLEAR_OK;
    scenario->name = options->scenario;
    DC_TRY(options->price_only
               ? dc_scenario_recall(store, arena, plan->run.id, scenario, plan->scenario_digest)
               : dc_scenario_load(store, arena, scenario->name, scenario, plan->scenario_digest));
    return dc_scenario_sweep(scenario, plan->sweep_value, store->error);
}

/* Marks the changes that select something on this day. The day is loaded only if it is covered by a
 * change that is not yet marked. */
static dc_status mark_selected(dc_store *store, const dc_run *run, const dc_run_day *day,
                               bool *selected) {
    char date[DC_DATE_SIZE];
    bool wanted = false;
    dc_date_text(day->date, date);
    for (size_t i = 0; i < run->scenario.changes.count; i++)
        wanted =
            wanted || (!selected[i] && dc_change_covers_day(&run->scenario.changes.at[i], date));
    if (!wanted)
        return DAYCLEAR_OK;
    if (store->address.stop && *store->address.stop)
        return DC_INTERRUPTED(store->error);
    dc_arena scratch = {.error = store->error};
    dc_stored_day stored;
    dc_status status = dc_inputs_load(store, &scratch, run, day->id, selected, &stored);
    dc_arena_free(&scratch);
    return status;
}

static dc_status refuse_unused(const dc_run *run, size_t index, dc_error *error) {
    const dc_change *change = &run->scenario.changes.at[index];
    char asked[DC_MESSAGE_SIZE / 2] = "";
    for (int column = DC_CHANGE_NAME; column < DC_CHANGE_TEXTS; column++)
        if (change->text[column])
            dc_append(asked, sizeof asked, ", ", "%s %s", dc_change_columns[column],
                      change->text[column]);
    dc_error_set(error, "it %s in market %s on the days to be replayed%s%s",
                 change->action == DC_ADD ? "finds no place" : "selects nothing", run->market.name,
                 *asked ? ", with " : "", asked);
    return dc_change_refuse(&run->scenario, index, error);
}

dc_status dc_what_if_start(dc_store *store, dc_arena *arena, const dc_plan *plan, dc_date from,
                           dc_date to) {
    const dc_run *run = &plan->run;
    bool *selected = NULL;
    if (!run->scenario.name)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, selected, run->scenario.changes.count));
    for (size_t i = 0; i < plan->days.count; i++)
        if (plan->days.at[i].date >= from && plan->days.at[i].date <= to)
            DC_TRY(mark_selected(store, run, &plan->days.at[i], selected));
    for (size_t i = 0; i < run->scenario.changes.count; i++)
        if (!selected[i])
            return refuse_unused(run, i, store->error);
    return dc_scenario_freeze(store, run->scenario.name, run->id);
}
