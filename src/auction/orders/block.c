/* A block order: one price for a profile of volumes, accepted in one ratio (A3). */
#include "auction/orders/order_type.h"

void dc_block_terms(const dc_day *day, dc_book_order *bid) {
    (void)day;
    /* A child can be rejected for its parent's sake, so its rejection is no paradox. */
    bid->may_miss = bid->order->parents.count == 0;
}
