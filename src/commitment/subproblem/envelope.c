#include "commitment/subproblem/envelope.h"

#include "commitment/subproblem/period_cost.h"

/* The output, up to top_mw, of least average cost. Being on also costs start_per_h. */
static double best_output_mw(const dc_unit_period *limits, double top_mw, double start_per_h) {
    const dc_offer *offer = limits->offer;
    double mw = limits->min_mw;
    while (mw < top_mw) {
        double to = 0;
        double slope = dc_offer_piece(offer, mw, &to);
        double fixed = dc_offer_cost_per_h(offer, mw) + start_per_h -
                       (slope + offer->quadratic_cost * mw) * mw;
        /* The average cost falls for as long as it is above the marginal cost. */
        if (fixed <= offer->quadratic_cost * mw * mw)
            return mw;
        if (offer->quadratic_cost > 0 && fixed < offer->quadratic_cost * to * to)
            return fmin(top_mw, sqrt(fixed / offer->quadratic_cost));
        mw = to;
    }
    return top_mw;
}

dc_status dc_offer_envelope(const dc_unit_period *limits, double top_mw, double start_per_h,
                            dc_arena *arena, const dc_offer **envelope) {
    const dc_offer *offer = limits->offer;
    double mw = best_output_mw(limits, top_mw, start_per_h);
    dc_offer *offer_from_zero = NULL;
    *envelope = NULL;
    if (mw <= 0 || limits->min_mw < 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(arena, offer_from_zero, 1));
    *offer_from_zero = (dc_offer){.quadratic_cost = offer->quadratic_cost, .quadratic_from_mw = mw};
    DC_TRY(DC_PUSH(arena, &offer_from_zero->points, (dc_cost_point){0, 0}));
    for (bool last = false; !last;) {
        double above_mw = mw - offer_from_zero->quadratic_from_mw;
        double cost = dc_offer_cost_per_h(offer, mw) + start_per_h -
                      offer->quadratic_cost * above_mw * above_mw;
        DC_TRY(DC_PUSH(arena, &offer_from_zero->points, (dc_cost_point){mw, cost}));
        last = mw >= top_mw;
        (void)dc_offer_piece(offer, mw, &mw);
        mw = fmin(mw, top_mw);
    }
    *envelope = offer_from_zero;
    return DAYCLEAR_OK;
}
