/* What all LPs of a book share: the orders (A3, A4), their links, groups and ramps (A5 to A7), and
 * the network (A8, A9, A17 to A22). Row c is cell c's balance (A2), to which the caller adds the
 * cell's net supply. Its dual is minus the price. */
#ifndef DC_AUCTION_RELAXATION_MODEL_H
#define DC_AUCTION_RELAXATION_MODEL_H

#include "auction/orders/book.h"
#include "solver/sum.h"

typedef struct {
    dc_lp *lp;
    dc_sum sum;
    int *accept;     /* [bid] columns; from 0 to 1 */
    int *ratio;      /* [bid] the same column, unless the order is curtailable */
    int *ratio_row;  /* [bid] if curtailable: ratio <= acceptance; the next row has the minimum */
    int *leg;        /* [leg] free volume of a ramped order; else DC_NONE */
    int *network;    /* [variable of the network] */
    int *position;   /* [cell] its part for the flow-based region; DC_NONE outside that */
    int first_limit; /* a row for each flow-based limit, and then for each side limit */
    bool has_network;
} dc_model;

/* Free the LP even if this fails. Without the network there are no balances either. */
dc_status dc_model_build(const dc_book *book, bool with_network, dc_arena *arena, dc_model *model);

#endif
