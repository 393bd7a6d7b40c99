/* Counts the days of a replay's runs whose inputs have changed since they were cleared. */
#include "replay/stale.h"

#include "base/text.h"
#include "statements.h"

static dc_status count_stale(dc_store *store, dc_arena *arena, const char *run, long *sum) {
    dc_result days;
    DC_TRY(dc_store_select(store, arena, dc_sql_stale_days_of_run, DC_VALUES(dc_text(run)), &days));
    *sum += (long)days.rows;
    if (days.rows > 0)
        dc_store_note(store, "run %s is stale: the inputs of %zu of its days have changed", run,
                      days.rows);
    return DAYCLEAR_OK;
}

static dc_status count_all(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                           dayclear_replay_summary *summary) {
    if (options->sweep_count == 0)
        return count_stale(store, arena, summary->run, &summary->days_stale);
    for (size_t i = 0; i < options->sweep_count; i++) {
        char value[DC_NUMBER_SIZE];
        char run[DC_NAME_SIZE];
        /* Adding zero turns -0 into 0, as in the run's name. */
        dc_format(run, sizeof run, "%s@%s", summary->run,
                  dc_format_number(options->sweep[i] + 0.0, value));
        DC_TRY(count_stale(store, arena, run, &summary->days_stale));
    }
    return DAYCLEAR_OK;
}

dc_status dc_replay_count_stale(dc_store *store, const dayclear_replay_options *options,
                                dayclear_replay_summary *summary, dc_status status) {
    if (!*summary->run)
        return status;
    dc_arena arena = {.error = store->error};
    dc_error cause = *store->error;
    dc_status counted = count_all(store, &arena, options, summary);
    dc_arena_free(&arena);
    if (status == DAYCLEAR_OK)
        return counted;
    *store->error = cause;
    return status;
}
