/* Runs the checks of a whole market, and stores and reports their warnings. */
#include "import/core/market_checks.h"

#include "statements.h"

dc_status dc_market_check(dc_store *store, dc_arena *arena, const dc_market *market,
                          dc_warnings *warnings) {
    *warnings = (dc_warnings){0};
    DC_TRY(dc_check_names(store, arena, market, warnings));
    DC_TRY(dc_check_companions(store, arena, market, warnings));
    DC_TRY(dc_rts_check_pointers(store, arena, market, warnings));
    return dc_check_series(store, arena, market, warnings);
}

dc_status dc_market_check_save(dc_store *store, const dc_market *market,
                               const dc_warnings *warnings) {
    DC_TRY(dc_store_run(store, dc_sql_delete_check_warnings, DC_VALUES(dc_text(market->name))));
    for (size_t i = 0; i < warnings->count; i++)
        DC_TRY(dc_warning_save(store, market->name, &warnings->at[i]));
    return DAYCLEAR_OK;
}

dc_status dc_market_check_tell(dc_store *store, dc_arena *arena, const dc_market *market,
                               const dc_warnings *warnings, bool changed) {
    dc_result runs = {0};
    for (size_t i = 0; i < warnings->count; i++)
        dc_store_warn(store, "%s: %s", warnings->at[i].file, warnings->at[i].message);
    if (changed)
        DC_TRY(dc_store_select(store, arena, dc_sql_stale_runs, DC_VALUES(dc_text(market->name)),
                               &runs));
    for (size_t i = 0; i < runs.rows; i++)
        dc_store_note(store, "run %s is stale: the inputs of %ld of its days have changed",
                      dc_as_text(dc_row(&runs, i)[0]), (long)dc_as_int(dc_row(&runs, i)[1]));
    return DAYCLEAR_OK;
}
