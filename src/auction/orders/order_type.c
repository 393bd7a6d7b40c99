#include "auction/orders/order_type.h"

#define TERMS_FUNCTION(constant, file, name, terms) [constant] = dc_##file##_terms,
static dc_order_terms *const terms_of[] = {DC_ORDER_TYPES(TERMS_FUNCTION)};

void dc_set_order_terms(const dc_day *day, dc_book_order *bid) {
    terms_of[bid->order->type](day, bid);
}

void dc_limit_step_prices(const dc_day *day, dc_book_order *bid) {
    dc_price_limits limits = dc_zone_limits(day, bid->order->zone);
    for (dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        leg->free_mw = dc_is_within_reach(bid, leg, limits) ? leg->free_mw : 0;
        leg->price = bid->sign > 0 ? fmax(leg->price, limits.floor) : fmin(leg->price, limits.cap);
    }
}
