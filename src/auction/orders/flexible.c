/* A flexible order: a block that the auction places in time. The day holds one copy for each
 * possible first period, and the copies form an exclusive group (A6). */
#include "auction/orders/order_type.h"

void dc_flexible_terms(const dc_day *day, dc_book_order *bid) {
    (void)day;
    bid->may_miss = true;
}
