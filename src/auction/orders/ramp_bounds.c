/* Take the highest path that keeps to the ramps and trades only steps that are surely in the money.
 * Raising any schedule to that path keeps it feasible and earns more, so no optimal one is below
 * it. Likewise none is above the lowest path that trades every step that may be in the money. */
#include "auction/orders/ramp_bounds.h"

void dc_bound_ramped_volumes(const dc_book_order *bid, const double *low, const double *high,
                             dc_ramp_bounds *bounds) {
    const dc_order *order = bid->order;
    const double *worst = bid->sign > 0 ? low : high;
    const double *best = bid->sign > 0 ? high : low;
    double *least = bounds->least_mw;
    double *most = bounds->most_mw;
    double up_mw = dc_order_ramp_mw(bid, true);
    double down_mw = dc_order_ramp_mw(bid, false);
    int stride = bid->length;
    int first = order->steps.at[0].period;
    int last = order->steps.at[order->steps.count - 1].period;
    for (int period = first; period <= last; period++) {
        least[period] = 0;
        most[period] = 0;
    }
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        bool surely = bid->sign * (worst[leg->cell] - leg->price) > DC_PRICE_TOLERANCE;
        bool maybe = bid->sign * (best[leg->cell] - leg->price) >= -DC_PRICE_TOLERANCE;
        least[order->steps.at[at].period] += leg->firm_mw + (surely ? leg->free_mw : 0);
        most[order->steps.at[at].period] += leg->firm_mw + (maybe ? leg->free_mw : 0);
    }
    /* The periods before and after its own count as 0, unless the day has none. */
    if (first > 0)
        least[first] = fmin(least[first], up_mw);
    if (bid->ends_before_day)
        least[last] = fmin(least[last], down_mw);
    for (int period = first + stride; period <= last; period += stride) {
        least[period] = fmin(least[period], least[period - stride] + up_mw);
        most[period] = fmax(most[period], most[period - stride] - down_mw);
    }
    for (int period = last - stride; period >= first; period -= stride) {
        least[period] = fmin(least[period], least[period + stride] + down_mw);
        most[period] = fmax(most[period], most[period + stride] - up_mw);
    }
}
