/* An order with a minimum income condition (MIC): steps that may be accepted only if they earn the
 * fixed and variable terms (A15). Neither term is part of welfare. */
#include "auction/orders/order_type.h"

void dc_minimum_income_terms(const dc_day *day, dc_book_order *bid) {
    dc_limit_step_prices(day, bid);
    bid->income_condition = true;
}
