/* A scalable complex order (SCO): steps with minimum volumes, and a fixed term that is a cost in
 * welfare (A1). */
#include "auction/orders/order_type.h"

void dc_scalable_terms(const dc_day *day, dc_book_order *bid) {
    dc_limit_step_prices(day, bid);
    bid->pays_fixed_cost = true;
    bid->may_miss = isinf(fmin(bid->order->ramp_up_mw, bid->order->ramp_down_mw));
    /* With a scheduled stop, part of what it could earn is earned anyway. */
    for (size_t i = 0; i < bid->leg_count; i++)
        bid->may_miss = bid->may_miss && !bid->legs[i].stop;
}
