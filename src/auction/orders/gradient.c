/* An order whose only condition is its load gradient (A7). */
#include "auction/orders/order_type.h"

void dc_gradient_terms(const dc_day *day, dc_book_order *bid) {
    dc_limit_step_prices(day, bid);
    bid->always_accepted = true;
}
