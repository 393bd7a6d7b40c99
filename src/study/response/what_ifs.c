/* A fit needs thousands of clearings of each day. A zone that stands alone has its price where its
 * own curve meets the need, so they are read from the curves without the engine. */
#include "study/response/what_ifs.h"

#include "auction/curves/crossing.h"
#include "auction/curves/ranges.h"
#include "auction/curves/record.h"
#include "clearing/responding_blocks.h"

#include <string.h>

static double price_at(const dc_what_if *own, int period, double more_demand_mw) {
    const dc_net_curve *curve = &own->curves[period];
    dc_margin margin;
    double low = 0;
    double high = 0;
    (void)dc_cross(curve, &(int){0}, 1, own->export_mw[period] + more_demand_mw, DC_LP_NOISE_MW,
                   &margin);
    dc_net_curve_range(curve, margin, DC_VOLUME_TOLERANCE_MW, DC_LP_NOISE_MW, &low, &high);
    return dc_pick_price(own->price_pick, low, high);
}

/* Sets all but the shift and its prices. */
static dc_status read_zone(const dc_day *day, const dc_zone_blocks *blocks, dc_arena *arena,
                           dc_arena *scratch, dc_what_if *made) {
    int zone = dc_day_zone(day, blocks->zone);
    dc_net_curve *curves = NULL;
    double *export_mw = NULL;
    double *base_price = NULL;
    if (day->lines.count || day->limits.count || day->orders.count || day->long_curves.count)
        return DC_FAIL(arena->error,
                       "%s has lines, blocks or orders of mixed lengths; published what-ifs can "
                       "be fitted only on a zone's plain curves",
                       day->date);
    DC_TRY(DC_ALLOC(arena, curves, day->period_count));
    DC_TRY(DC_ALLOC(arena, export_mw, day->period_count));
    DC_TRY(DC_ALLOC(arena, base_price, day->period_count));
    *made = (dc_what_if){day->date, *blocks, day->price_pick, curves, export_mw, base_price};
    size_t end = 0;
    for (int period = 0; period < day->period_count; period++) {
        size_t first = end;
        while (end < day->curves.count && day->curves.at[end].period == period)
            end++;
        DC_TRY(dc_net_curve_build(day, &day->curves.at[first], end - first, zone, arena, scratch,
                                  &curves[period]));
        export_mw[period] = day->border_export_mw[dc_zone_slot(day, period, zone)];
        base_price[period] = curves[period].volume_mw > 0 ? price_at(made, period, 0) : NAN;
    }
    return DAYCLEAR_OK;
}

/* The zone's what-ifs start at `first`. */
static dc_status add_price(const dc_what_if *zone, const dc_record *row, size_t first,
                           dc_arena *arena, dc_what_ifs *all) {
    size_t at = first;
    while (at < all->count && all->at[at].shift_mw != row->what_if.shift_mw)
        at++;
    if (at == all->count) {
        dc_what_if made = *zone;
        made.shift_mw = row->what_if.shift_mw;
        DC_TRY(DC_ALLOC(arena, made.published, zone->blocks.period_count));
        for (int period = 0; period < zone->blocks.period_count; period++)
            made.published[period] = NAN;
        DC_TRY(DC_PUSH(arena, all, made));
    }
    all->at[at].published[row->period - 1] = row->what_if.price;
    return DAYCLEAR_OK;
}

static dc_status add_day(dc_day_inputs *inputs, dc_arena *arena, dc_arena *scratch,
                         dc_what_ifs *all) {
    const dc_records *rows = &inputs->records[DC_PUBLISHED_WHAT_IFS];
    dc_day_blocks zones;
    dc_day day;
    DC_TRY(dc_list_block_totals(inputs, arena, &zones));
    if (rows->count == 0 || zones.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_day_assemble(inputs, arena, &day));
    for (size_t i = 0; i < zones.count; i++) {
        dc_what_if zone;
        size_t first = all->count;
        DC_TRY(read_zone(&day, &zones.at[i], arena, scratch, &zone));
        for (const dc_record *row = rows->at; row < rows->at + rows->count; row++)
            if (strcmp(row->what_if.location, zone.blocks.zone) == 0 &&
                row->period <= day.period_count && !isnan(zone.base_price[row->period - 1]))
                DC_TRY(add_price(&zone, row, first, arena, all));
    }
    return DAYCLEAR_OK;
}

dc_status dc_add_what_ifs(const dc_day_inputs *inputs, dc_arena *arena, dc_what_ifs *all) {
    dc_arena scratch = {.error = arena->error};
    dc_day_inputs own = *inputs;
    dc_status status = add_day(&own, arena, &scratch, all);
    dc_arena_free(&scratch);
    return status;
}

typedef struct {
    const dc_what_if *what_if;
    const dc_block_response *response;
    double price[DC_MAX_PERIODS];
} prediction;

static dc_status predict(void *context, double assumed, double *resulting) {
    prediction *p = context;
    const dc_what_if *own = p->what_if;
    double supply_mw[DC_MAX_PERIODS];
    double sum = 0;
    int count = 0;
    dc_block_supply(p->response, &own->blocks, assumed, supply_mw);
    for (int period = 0; period < own->blocks.period_count; period++) {
        if (isnan(own->base_price[period]))
            continue;
        p->price[period] = price_at(own, period, own->shift_mw - supply_mw[period]);
        sum += p->price[period] - own->base_price[period];
        count++;
    }
    *resulting = count ? sum / count : 0;
    return DAYCLEAR_OK;
}

dc_status dc_add_errors(const dc_what_if *what_if, const dc_block_response *response,
                        dc_errors *errors) {
    prediction p = {what_if, response};
    double change = 0;
    DC_TRY(dc_find_consistent_change(predict, &p, &change));
    DC_TRY(predict(&p, change, &change));
    for (int period = 0; period < what_if->blocks.period_count; period++) {
        if (isnan(what_if->published[period]))
            continue;
        errors->sum += fabs(p.price[period] - what_if->published[period]);
        errors->count++;
    }
    return DAYCLEAR_OK;
}
