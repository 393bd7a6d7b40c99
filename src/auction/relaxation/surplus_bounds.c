#include "auction/relaxation/surplus_bounds.h"

#include "auction/orders/ramp_bounds.h"

dc_status dc_surplus_bounds_new(const dc_book *book, dc_surplus_bounds *surplus_bounds) {
    *surplus_bounds = (dc_surplus_bounds){book};
    DC_TRY(DC_ALLOC(book->arena, surplus_bounds->lines, 2 * book->bid_count));
    for (int i = 0; i < 2 * book->bid_count; i++)
        DC_TRY(DC_ALLOC(book->arena, surplus_bounds->lines[i].slopes, book->bids[i / 2].leg_count));
    return DAYCLEAR_OK;
}

void dc_surplus_bounds_move(dc_surplus_bounds *surplus_bounds, const double *low,
                            const double *high) {
    surplus_bounds->low = low;
    surplus_bounds->high = high;
    surplus_bounds->box++;
}

/* The volume that counts at the worst or the best of the leg's two prices. */
static double volume_mw(const dc_book_order *bid, const dc_leg *leg, const double prices[2],
                        double gain, bool above) {
    bool counts = bid->sign * ((prices[0] + prices[1]) / 2 - leg->price) > 0;
    if (above)
        counts = gain > 0
                     ? bid->ramped || bid->sign * (prices[1] - leg->price) >= -DC_PRICE_TOLERANCE
                     : !bid->ramped && bid->sign * (prices[0] - leg->price) > DC_PRICE_TOLERANCE;
    return leg->firm_mw + (counts ? leg->free_mw : 0);
}

static void build(const dc_surplus_bounds *e, const dc_book_order *bid, bool above,
                  dc_surplus_bound *line) {
    const double *worst = bid->sign > 0 ? e->low : e->high;
    const double *best = bid->sign > 0 ? e->high : e->low;
    dc_surplus_bound made = {-bid->fixed_cost, -bid->fixed_cost, -bid->fixed_cost, line->slopes,
                             e->box};
    bool by_ramps = above && bid->ramped && bid->income_condition;
    dc_ramp_bounds volumes;
    if (by_ramps)
        dc_bound_ramped_volumes(bid, e->low, e->high, &volumes);
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        const double prices[2] = {worst[leg->cell], best[leg->cell]};
        double width = bid->sign * (prices[1] - prices[0]);
        double ends[2];
        for (int end = 0; end < 2; end++) {
            double gain = bid->sign * (prices[end] - dc_reference_price(bid, leg));
            ends[end] = gain * (by_ramps           ? dc_best_ramped_mw(bid, &volumes, at, gain)
                                : leg->free_mw > 0 ? volume_mw(bid, leg, prices, gain, above)
                                                   : leg->firm_mw);
        }
        made.slopes[at] = width <= DC_PRICE_ROUNDING     ? 0
                          : by_ramps || leg->free_mw > 0 ? bid->sign * (ends[1] - ends[0]) / width
                                                         : bid->sign * leg->firm_mw;
        made.least += ends[0];
        made.most += ends[1];
        made.constant += ends[0] - made.slopes[at] * prices[0];
    }
    *line = made;
}

const dc_surplus_bound *dc_surplus_bound_of(const dc_surplus_bounds *surplus_bounds, int bid,
                                            bool above) {
    const dc_book_order *order = &surplus_bounds->book->bids[bid];
    dc_surplus_bound *line = &surplus_bounds->lines[2 * bid + (above && !order->all_firm)];
    if (line->box != surplus_bounds->box)
        build(surplus_bounds, order, above, line);
    return line;
}
