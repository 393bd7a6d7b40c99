/* The part of a book's LPs that does not depend on how the curves are drawn: the orders, their
 * links, groups and ramps, and the network. Row c is cell c's balance, to which the caller adds the
 * cell's net supply; its dual is minus the price. */
#ifndef DC_AUCTION_MODEL_H
#define DC_AUCTION_MODEL_H

#include "auction/book.h"
#include "solver/sum.h"

typedef struct {
    dc_lp *lp;
    dc_sum sum;
    int *accept;     /* [bid] columns; from 0 to 1 */
    int *ratio;      /* [bid] the same column, unless the order is curtailable */
    int *ratio_row;  /* [bid] if it is: ratio less acceptance; the next row, less the minimum */
    int *leg;        /* [leg] free volume of a ramped order; else -1 */
    int *position;   /* [cell] net position in the flow-based region; else -1 */
    int *flow;       /* [period][line] */
    int first_limit; /* a row for each flow-based limit */
} dc_model;

/* Free the LP even if this fails. With `accepted`, the orders are fixed as it says. */
dc_status dc_model_build(const dc_book *book, const dc_state *accepted, dc_arena *arena,
                         dc_model *model);

#endif
