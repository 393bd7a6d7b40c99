/* Each order's surplus, bounded by a linear function over a node's box of prices. */
#ifndef DC_AUCTION_RELAXATION_SURPLUS_BOUNDS_H
#define DC_AUCTION_RELAXATION_SURPLUS_BOUNDS_H

#include "auction/orders/book.h"

typedef struct {
    double least, most; /* over the box */
    double constant;
    double *slopes; /* [leg] by its cell's price */
    long box;       /* the one that it holds for */
} dc_surplus_bound;

typedef struct {
    const dc_book *book;
    const double *low, *high; /* [cell] */
    long box;
    dc_surplus_bound *lines; /* [bid][above] computed when first asked for */
} dc_surplus_bounds;

dc_status dc_surplus_bounds_new(const dc_book *book, dc_surplus_bounds *surplus_bounds);

/* The box must stay as it is until the next move. */
void dc_surplus_bounds_move(dc_surplus_bounds *surplus_bounds, const double *low,
                            const double *high);

/* The line lies above the order's true surplus if `above`, and else below what it could earn. */
const dc_surplus_bound *dc_surplus_bound_of(const dc_surplus_bounds *surplus_bounds, int bid,
                                            bool above);

/* At price[cell]. */
static inline double dc_surplus_bound_at(const dc_surplus_bound *line, const dc_book_order *bid,
                                         const double *price) {
    double value = line->constant;
    for (size_t at = 0; at < bid->leg_count; at++)
        value += line->slopes[at] * price[bid->legs[at].cell];
    return value;
}

#endif
