/* The reserve that a unit holds while it is off (C29). */
#include "commitment/dispatch/dispatch_lp.h"

/* Ends a row that keeps its terms within most_mw, times the weight of the patterns that are off. */
static dc_status end_limit(dc_dispatch_lp *l, int period, const dc_patterns *patterns,
                           double most_mw) {
    for (int i = 0; patterns && i < patterns->count; i++)
        if (!dc_pattern_is_on(&patterns->at[i], period))
            DC_TRY(DC_PUSH(l->arena, &l->terms,
                           (dc_term){patterns->at[i].column, -most_mw / patterns->size_mw}));
    dc_dispatch_end_row(l, -INFINITY, patterns ? 0 : most_mw);
    return DAYCLEAR_OK;
}

/* Under patterns, a column's upper bound is not limit enough. */
static dc_status limit_each_offer(dc_dispatch_lp *l, size_t index, int period,
                                  const dc_patterns *patterns) {
    const dc_unit *unit = &l->pool->units.at[index];
    int column = dc_columns_of(l, index, period)->offline.first;
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
        if (!dc_is_required_offline(l->pool, offer, period))
            continue;
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){column++, 1}));
        DC_TRY(
            end_limit(l, period, patterns, fmin(offer->offline_mw, unit->periods[period].max_mw)));
    }
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_add_offline(dc_dispatch_lp *l, size_t index, int period,
                                  const dc_patterns *patterns) {
    const dc_unit *unit = &l->pool->units.at[index];
    dc_unit_columns *place = dc_columns_of(l, index, period);
    double max_mw = unit->periods[period].max_mw;
    double offered_mw = 0;
    if (!dc_offers_offline(unit, period))
        return DAYCLEAR_OK;
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_OFFLINE, (size_t)(place - l->units)));
    for (size_t i = 0; i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
        double mw = fmin(offer->offline_mw, max_mw);
        if (!dc_is_required_offline(l->pool, offer, period))
            continue;
        DC_TRY(dc_dispatch_add_supply(l, &place->offline,
                                      dc_reserve_variable(l->pool, period, offer->product), 1, mw,
                                      offer->price));
        offered_mw += mw;
    }
    if (patterns)
        DC_TRY(limit_each_offer(l, index, period, patterns));
    if (offered_mw <= max_mw)
        return DAYCLEAR_OK;
    DC_TRY(dc_dispatch_add_stack(l, place->offline, 1));
    return end_limit(l, period, patterns, max_mw);
}
