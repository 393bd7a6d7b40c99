#include "auction/orders/symmetry.h"

#include <stdlib.h>

static int compare_volumes(const dc_book_order *left, const dc_book_order *right) {
    if (left->sign != right->sign)
        return DC_COMPARE(left->sign, right->sign);
    if (left->leg_count != right->leg_count)
        return DC_COMPARE(left->leg_count, right->leg_count);
    for (size_t i = 0; i < left->leg_count; i++) {
        if (left->legs[i].cell != right->legs[i].cell)
            return DC_COMPARE(left->legs[i].cell, right->legs[i].cell);
        if (left->legs[i].firm_mw != right->legs[i].firm_mw)
            return DC_COMPARE(left->legs[i].firm_mw, right->legs[i].firm_mw);
    }
    return 0;
}

static int compare_merit(const void *a, const void *b, void *context) {
    const dc_book_order *left = (const dc_book_order *)context + *(const int *)a;
    const dc_book_order *right = (const dc_book_order *)context + *(const int *)b;
    int order = compare_volumes(left, right);
    return order                                   ? order
           : left->firm_value != right->firm_value ? DC_COMPARE(right->firm_value, left->firm_value)
                                                   : DC_COMPARE(left, right);
}

static bool stands_alone(const dc_book_order *bid) {
    return !dc_order_type_has(bid->order->type, DC_WITH_PRICED_STEPS) && bid->all_firm &&
           !bid->curtailable && bid->may_miss && bid->order->group < 0 && !dc_is_linked(bid);
}

dc_status dc_rank_identical_blocks(dc_book *book) {
    int *ranked = NULL;
    size_t count = 0;
    DC_TRY(DC_ALLOC(book->arena, ranked, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        if (stands_alone(&book->bids[i]))
            ranked[count++] = i;
    qsort_r(ranked, count, sizeof *ranked, compare_merit, book->bids);
    for (size_t i = 1; i < count; i++) {
        if (compare_volumes(&book->bids[ranked[i - 1]], &book->bids[ranked[i]]) != 0)
            continue;
        book->bids[ranked[i]].dominant = ranked[i - 1];
        DC_TRY(DC_PUSH(book->arena, &book->dominated, ranked[i]));
    }
    return DAYCLEAR_OK;
}

void dc_prefer_dominant_blocks(const dc_book *book, dc_state *accepted) {
    for (size_t next = 0; next < book->dominated.count; next++) {
        int i = book->dominated.at[next];
        for (int dominant = book->bids[i].dominant;
             accepted[i] && dominant >= 0 && !accepted[dominant];
             i = dominant, dominant = book->bids[i].dominant) {
            accepted[dominant] = true;
            accepted[i] = false;
        }
    }
}
