/* Bounds on what an accepted order with a load gradient (A7) trades, from a box of prices. */
#ifndef DC_AUCTION_ORDERS_RAMP_BOUNDS_H
#define DC_AUCTION_ORDERS_RAMP_BOUNDS_H

#include "auction/orders/order_type.h"
#include "base/calendar.h"

typedef struct {
    double least_mw[DC_MAX_PERIODS], most_mw[DC_MAX_PERIODS];
} dc_ramp_bounds;

/* Sets the periods from the order's first to its last, from low[cell] and high[cell]. */
void dc_bound_ramped_volumes(const dc_book_order *bid, const double *low, const double *high,
                             dc_ramp_bounds *bounds);

/* The volume within the bounds that earns most at this gain for a MW. A period's volume is counted
 * with its first leg, and 0 with the others. */
static inline double dc_best_ramped_mw(const dc_book_order *bid, const dc_ramp_bounds *bounds,
                                       size_t leg, double gain) {
    const dc_step *step = &bid->order->steps.at[leg];
    if (leg > 0 && step[-1].period == step->period)
        return 0;
    return gain > 0 ? bounds->most_mw[step->period] : bounds->least_mw[step->period];
}

#endif
