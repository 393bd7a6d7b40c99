/* Gathers a day's block totals by zone, and moves them with the price. */
#include "market/block_response.h"

#include "market/lengths.h"

#include <math.h>
#include <string.h>

const char *const dc_response_parameter_names[DC_RESPONSE_PARAMETERS] = {
    "sell_rise", "sell_fall", "buy_rise", "buy_fall", "day_weight"};

dc_block_response dc_no_block_response(void) {
    return (dc_block_response){{INFINITY, INFINITY, INFINITY, INFINITY, 0}};
}

static bool has_orders(const dc_day_inputs *inputs, const char *zone) {
    for (size_t i = 0; i < inputs->curves.count; i++)
        if (strcmp(inputs->curves.at[i].zone, zone) == 0)
            return true;
    return false;
}

/* Sets *found to NULL for a zone without orders. */
static dc_status find_zone(const dc_day_inputs *inputs, const char *zone, dc_arena *arena,
                           dc_day_blocks *zones, dc_zone_blocks **found) {
    *found = NULL;
    for (size_t i = 0; i < zones->count; i++)
        if (strcmp(zones->at[i].zone, zone) == 0)
            *found = &zones->at[i];
    if (*found || !has_orders(inputs, zone))
        return DAYCLEAR_OK;
    dc_zone_blocks made = {zone, dc_auction_day_periods(inputs)};
    DC_TRY(DC_ALLOC(arena, made.totals[DC_BUY], made.period_count));
    DC_TRY(DC_ALLOC(arena, made.totals[DC_SELL], made.period_count));
    DC_TRY(DC_PUSH(arena, zones, made));
    *found = &zones->at[zones->count - 1];
    return DAYCLEAR_OK;
}

dc_status dc_list_block_totals(const dc_day_inputs *inputs, dc_arena *arena, dc_day_blocks *zones) {
    const dc_records *rows = &inputs->records[DC_BLOCK_TOTALS];
    *zones = (dc_day_blocks){0};
    for (size_t i = 0; i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        dc_zone_blocks *own = NULL;
        DC_TRY(find_zone(inputs, row->block_total.zone, arena, zones, &own));
        if (!own || row->period > own->period_count)
            continue;
        dc_block_total total = {row->block_total.offered_mw, row->block_total.matched_mw};
        own->totals[row->side][row->period - 1] = total;
        own->mean[row->side].offered_mw += total.offered_mw / own->period_count;
        own->mean[row->side].matched_mw += total.matched_mw / own->period_count;
    }
    return DAYCLEAR_OK;
}

/* The rejected volume can enter, and the matched volume can leave. */
static double movable_mw(dc_block_total total, bool enters) {
    return enters ? total.offered_mw - total.matched_mw : total.matched_mw;
}

/* Adds one side's answer (R1). */
static void add_side(const dc_block_response *response, const dc_zone_blocks *blocks, dc_side side,
                     double change, double *supply_mw) {
    dc_response_parameter rise = side == DC_SELL ? DC_SELL_RISE : DC_BUY_RISE;
    dc_response_parameter fall = side == DC_SELL ? DC_SELL_FALL : DC_BUY_FALL;
    double share = 1 - exp2(-fabs(change) / response->value[change > 0 ? rise : fall]);
    bool enters = dc_supply_sign(side) * change > 0;
    double mean_mw = movable_mw(blocks->mean[side], enters);
    for (int period = 0; period < blocks->period_count; period++) {
        double own_mw = movable_mw(blocks->totals[side][period], enters);
        double weighted_mw = own_mw + response->value[DC_DAY_WEIGHT] * (mean_mw - own_mw);
        supply_mw[period] += copysign(fmin(share * weighted_mw, own_mw), change);
    }
}

void dc_block_supply(const dc_block_response *response, const dc_zone_blocks *blocks,
                     double mean_price_change, double *supply_mw) {
    memset(supply_mw, 0, (size_t)blocks->period_count * sizeof *supply_mw);
    add_side(response, blocks, DC_BUY, mean_price_change, supply_mw);
    add_side(response, blocks, DC_SELL, mean_price_change, supply_mw);
}
