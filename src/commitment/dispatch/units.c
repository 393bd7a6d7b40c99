/* A unit's columns and rows in the periods in which its state is settled. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_dispatch_add_reserve(dc_dispatch_lp *l, const dc_unit *unit, int period, bool down,
                                  double room_mw, dc_stack *stack) {
    for (size_t i = 0; room_mw > 0 && i < unit->reserves.count; i++) {
        const dc_reserve_offer *offer = dc_unit_reserve(unit, period, i);
        if (l->pool->products.at[offer->product].down == down &&
            dc_is_required(l->pool, offer, period))
            DC_TRY(dc_dispatch_add_supply(l, stack,
                                          dc_reserve_variable(l->pool, period, offer->product), 1,
                                          fmin(offer->max_mw, room_mw), offer->price));
    }
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_curve(dc_dispatch_lp *l, const dc_unit_period *limits, double most_mw,
                            dc_pwl_cost *curve) {
    const dc_offer *offer = limits->offer;
    bool bends = offer->quadratic_cost > 0;
    size_t most = offer->points.count + 1 + (bends ? DC_MASTER_CHORDS + offer->points.count : 0);
    double chord_mw = bends ? (limits->max_mw - limits->min_mw) / DC_MASTER_CHORDS : INFINITY;
    double *breaks = NULL;
    int count = 0;
    DC_TRY(DC_ALLOC(l->arena, breaks, 2 * most + 1));
    double *slopes = breaks + most + 1;
    for (double mw = limits->min_mw; mw < most_mw; count++) {
        double from_mw = mw;
        double slope = dc_offer_piece(offer, from_mw, &mw);
        mw = (size_t)count + 1 == most ? most_mw : fmin(fmin(mw, from_mw + chord_mw), most_mw);
        slope += offer->quadratic_cost * (from_mw + mw);
        slopes[count] = count > 0 ? fmax(slope, slopes[count - 1]) : slope;
        breaks[count + 1] = mw - limits->min_mw;
    }
    *curve = (dc_pwl_cost){breaks, slopes, count};
    return DAYCLEAR_OK;
}

/* The curve as one column, where the solver takes that. */
static dc_status add_curve(dc_dispatch_lp *l, const dc_unit_period *limits, int variable,
                           double most_mw, dc_stack *output) {
    dc_pwl_cost curve;
    DC_TRY(dc_dispatch_curve(l, limits, most_mw, &curve));
    if (curve.count == 0)
        return DAYCLEAR_OK;
    output->first = dc_pwl_add_piecewise_column(l->lp->pwl, curve);
    output->count = 1;
    return dc_dispatch_add_source(l, output->first, variable, 1);
}

/* A column for each piece of the curve between the minimum and most_mw. */
static dc_status add_output(dc_dispatch_lp *l, const dc_unit_period *limits, int variable,
                            double most_mw, dc_stack *output) {
    const dc_offer *offer = limits->offer;
    if (l->patterns || (l->lp->pwl && offer->quadratic_cost == 0))
        return add_curve(l, limits, variable, most_mw, output);
    double bent_mw = dc_offer_squared_mw(offer, limits->min_mw);
    int straight = 0;
    double mw = limits->min_mw;
    while (mw < most_mw) {
        double to = 0;
        double cost = dc_offer_piece(offer, mw, &to) + 2 * offer->quadratic_cost * bent_mw;
        DC_TRY(dc_dispatch_add_supply(l, output, variable, 1, fmin(to, most_mw) - mw, cost));
        straight += offer->quadratic_from_mw > 0 && mw < offer->quadratic_from_mw;
        mw = to;
    }
    return dc_dispatch_add_square(l, (dc_stack){output->first + straight, output->count - straight},
                                  offer->quadratic_cost);
}

/* (C4) and (C6) */
dc_status dc_dispatch_add_on_period(dc_dispatch_lp *l, size_t index, int period,
                                    dc_output_limits caps) {
    const dc_unit *unit = &l->pool->units.at[index];
    const dc_unit_period *limits = &unit->periods[period];
    dc_unit_columns *place = dc_columns_of(l, index, period);
    double top = caps.top_mw;
    double most = caps.most_mw;
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_UNIT_PERIOD, (size_t)(place - l->units)));
    int variable = dc_power_variable(l->pool, period, unit->bus);
    place->output.base_mw = limits->min_mw;
    l->base_mw[variable] += limits->min_mw;
    int owner = (int)index;
    if (dc_dispatch_names(l, owner)) {
        l->base_mw[dc_own_variable(l->pool, period, owner, DC_OWN_ON)] = 1;
        l->base_mw[dc_own_variable(l->pool, period, owner, DC_OWN_POWER)] = limits->min_mw;
    }
    DC_TRY(add_output(l, limits, variable, most, &place->output));
    dc_dispatch_attribute(l, period, place->output.count, owner, DC_OWN_POWER);
    DC_TRY(dc_dispatch_add_reserve(l, unit, period, false, top - limits->min_mw, &place->up));
    dc_dispatch_attribute(l, period, place->up.count, owner, DC_OWN_RESERVE_UP);
    DC_TRY(dc_dispatch_add_reserve(l, unit, period, true, most - limits->min_mw, &place->down));
    if (place->up.count) {
        DC_TRY(dc_dispatch_add_stack(l, place->output, 1));
        DC_TRY(dc_dispatch_add_stack(l, place->up, 1));
        place->room_rows[0] = dc_dispatch_end_row(l, -INFINITY, top - limits->min_mw);
    }
    if (place->down.count) {
        DC_TRY(dc_dispatch_add_stack(l, place->output, 1));
        DC_TRY(dc_dispatch_add_stack(l, place->down, -1));
        place->room_rows[1] = dc_dispatch_end_row(l, 0, INFINITY);
    }
    dc_dispatch_start_period(l, index, period);
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_add_unit(dc_dispatch_lp *l, size_t index, const uint8_t *fixed) {
    const dc_unit *unit = &l->pool->units.at[index];
    int periods = l->pool->period_count;
    dc_unit_columns *places = dc_columns_of(l, index, 0);
    for (int period = 0; period < periods; period++)
        places[period] = (dc_unit_columns){.on = fixed ? fixed[period] & DC_FIX_ON
                                                       : unit->periods[period].available,
                                           .rise_row = DC_NONE,
                                           .fall_row = DC_NONE};
    if (fixed && l->patterns)
        return dc_dispatch_add_patterns(l, index);
    for (int period = 0; period < periods; period++) {
        if (!places[period].on) {
            DC_TRY(dc_dispatch_add_offline(l, index, period, NULL));
            continue;
        }
        bool starts = fixed && !(period ? places[period - 1].on : unit->initial.on);
        bool stops = fixed && period + 1 < periods && !places[period + 1].on;
        DC_TRY(dc_dispatch_add_on_period(
            l, index, period, dc_output_limits_of(&unit->periods[period], starts, stops)));
    }
    return DAYCLEAR_OK;
}
