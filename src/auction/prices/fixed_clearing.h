/* The clearing of a fixed selection: the volumes that give most welfare with those orders accepted,
 * and each cell's range of prices. The book's couplings hold its margins and flows. */
#ifndef DC_AUCTION_PRICES_FIXED_CLEARING_H
#define DC_AUCTION_PRICES_FIXED_CLEARING_H

#include "auction/orders/book.h"

typedef struct {
    dc_state *accepted;    /* [bid] to be set by the caller, links and groups respected */
    bool balanced;         /* if not, nothing below holds but the next field */
    int unbalanced_period; /* whose coupling says what does not balance, or DC_NONE */
    bool needs_lp;         /* ramps, curtailable blocks or flow-based limits took part */
    double price_slack;    /* by which rounding may have moved a cell's range */
    double welfare;
    double *ratio;       /* [bid] */
    double *leg_mw;      /* [leg] firm and free */
    double *position_mw; /* [cell] in the flow-based region */
    double *export_mw;   /* [cell] what its curve has to deliver */
    double *low, *high;  /* [cell] */
    bool *pinned;        /* [cell] with an LP: its curve leaves one price, but for rounding */
    dc_arena scratch;
} dc_fixed_clearing;

/* Free the scratch arena when done. */
dc_status dc_fixed_clearing_new(const dc_book *book, dc_fixed_clearing *fixed);
dc_status dc_clear_fixed(dc_book *book, dc_fixed_clearing *fixed);

double dc_limit_flow_mw(const dc_book *book, const dc_fixed_clearing *fixed,
                        const dc_flow_limit *limit);

#endif
