/* A run records its fit's parameters, and each day its zones' changes of the mean price. The
 * blocks' volumes follow from those, and are not stored. */
#include "store/block_response.h"

#include "statements.h"
#include "store/runs.h"

#include <string.h>

enum { NAME, VALUE };

static dc_status check_market(dc_store *store, dc_arena *arena, const dc_run *fit,
                              const dc_market *market) {
    dc_result totals;
    const char *currency = dc_run_option_of(fit, "currency");
    if (currency && *market->settings.currency && strcmp(currency, market->settings.currency) != 0)
        return DC_FAIL(store->error, "the fit %s is in %s, and market %s in %s", fit->name,
                       currency, market->name, market->settings.currency);
    DC_TRY(dc_store_select(store, arena, dc_sql_any_block_totals, DC_VALUES(dc_int(market->id)),
                           &totals));
    return totals.rows > 0 ? DAYCLEAR_OK
                           : DC_FAIL(store->error,
                                     "market %s has no block totals; import JEPX's summary, "
                                     "HEnEx's BLKORDRs or a block_totals.csv",
                                     market->name);
}

dc_status dc_fit_load(dc_store *store, dc_arena *arena, const char *name, const dc_market *market,
                      dc_block_response *response) {
    dc_run fit = {.name = name};
    dc_result rows;
    DC_TRY(dc_run_recall(store, arena, &fit));
    DC_TRY(dc_store_select(store, arena, dc_sql_fitted_parameters,
                           DC_VALUES(dc_int(fit.id), dc_text(DC_RESPONSE_CASE)), &rows));
    if (dc_compare_text(dc_run_option_of(&fit, "--study"), "response") != 0 || rows.rows == 0)
        return DC_FAIL(store->error, "run %s holds no fit; dayclear study response makes one",
                       name);
    *response = dc_no_block_response();
    for (size_t i = 0; i < rows.rows; i++)
        for (int at = 0; at < DC_RESPONSE_PARAMETERS; at++)
            if (strcmp(dc_as_text(dc_row(&rows, i)[NAME]), dc_response_parameter_names[at]) == 0)
                response->value[at] = dc_as_real(dc_row(&rows, i)[VALUE]);
    return check_market(store, arena, &fit, market);
}

dc_block_response dc_recorded_response(const dc_run *run) {
    dc_block_response response = dc_no_block_response();
    for (int i = 0; i < DC_RESPONSE_PARAMETERS; i++)
        response.value[i] =
            dc_run_number_of(run, dc_response_parameter_names[i], response.value[i]);
    return response;
}

static dc_status add_flows(const dc_block_response *response, const dc_zone_blocks *blocks,
                           double change, dc_arena *arena, dc_records *flows) {
    double *supply_mw = NULL;
    DC_TRY(DC_ALLOC(arena, supply_mw, blocks->period_count));
    dc_block_supply(response, blocks, change, supply_mw);
    for (int period = 0; period < blocks->period_count; period++) {
        dc_record flow = dc_record_new(0, period + 1);
        flow.border_flow.zone = blocks->zone;
        flow.border_flow.external_zone = "block-response";
        flow.border_flow.export_mw = -supply_mw[period];
        DC_TRY(DC_PUSH(arena, flows, flow));
    }
    return DAYCLEAR_OK;
}

dc_status dc_response_recall(dc_store *store, dc_arena *arena, const dc_run *run,
                             dc_stored_day *stored) {
    dc_day_blocks zones;
    dc_result changes;
    if (!dc_run_option_of(run, DC_BLOCK_RESPONSE_OPTION))
        return DAYCLEAR_OK;
    dc_block_response response = dc_recorded_response(run);
    DC_TRY(dc_list_block_totals(&stored->inputs, arena, &zones));
    DC_TRY(dc_store_select(
        store, arena, dc_sql_measure_by_case,
        DC_VALUES(dc_int(run->id), dc_int(stored->id), dc_text(DC_MEAN_PRICE_CHANGE)), &changes));
    for (size_t i = 0; i < changes.rows; i++)
        for (size_t at = 0; at < zones.count; at++)
            if (strcmp(zones.at[at].zone, dc_as_text(dc_row(&changes, i)[NAME])) == 0)
                DC_TRY(add_flows(&response, &zones.at[at], dc_as_real(dc_row(&changes, i)[VALUE]),
                                 arena, &stored->inputs.records[DC_BORDER_FLOWS]));
    return DAYCLEAR_OK;
}
