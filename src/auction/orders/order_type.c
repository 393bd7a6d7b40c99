#include "auction/orders/order_type.h"

#define TERMS_FUNCTION(constant, file, name, terms) [constant] = dc_##file##_terms,
static dc_order_terms *const terms_of[] = {DC_ORDER_TYPES(TERMS_FUNCTION)};

void dc_set_order_terms(const dc_day *day, dc_book_order *bid) {
    terms_of[bid->order->type](day, bid);
}

void dc_limit_step_prices(const dc_day *day, dc_book_order *bid) {
    bool sells = bid->sign > 0;
    for (dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        bool out_of_reach = sells ? leg->price > day->price_cap : leg->price < day->price_floor;
        leg->free_mw = out_of_reach ? 0 : leg->free_mw;
        leg->price = sells ? fmax(leg->price, day->price_floor) : fmin(leg->price, day->price_cap);
    }
}
