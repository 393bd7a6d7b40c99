/* Losses in a family that is no tree (A13). A child may split its surplus among its parents, and a
 * loop passes money both ways, so what can be covered is a maximum flow. */
#ifndef DC_AUCTION_PRICES_TRANSFERS_H
#define DC_AUCTION_PRICES_TRANSFERS_H

#include "auction/orders/book.h"

typedef struct {
    double *passed;  /* [link] from the child to the parent */
    double *balance; /* [bid] its surplus, with what it gets and less what it passes on */
    size_t *via;     /* [bid] the link by which a search reached it */
    bool *reached;   /* [bid] */
    int *queue;
} dc_transfers;

dc_status dc_transfers_new(const dc_book *book, dc_transfers *transfers);

/* Sets the balance of each meshed order, so that the negative ones add up to as little as they can.
 * An open order can give, but needs nothing. */
void dc_cover_losses(const dc_book *book, const dc_state *state, const double *surplus,
                     const dc_transfers *transfers);

#endif
