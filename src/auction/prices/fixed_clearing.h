/* The clearing of a fixed selection: the volumes that give most welfare with those orders accepted,
 * and each cell's range of prices. The book's cells and couplings hold its margins and flows. */
#ifndef DC_AUCTION_PRICES_FIXED_CLEARING_H
#define DC_AUCTION_PRICES_FIXED_CLEARING_H

#include "auction/relaxation/welfare_lp.h"

typedef struct {
    dc_state *accepted;    /* [bid] to be set by the caller, links and groups respected */
    bool balanced;         /* if not, nothing below holds but the next field */
    int unbalanced_period; /* whose coupling says what does not balance, or DC_NONE */
    bool needs_lp;         /* market coupling alone could not clear it */
    double price_slack; /* by which a price may miss the rule; 0 unless rounding calls for more */
    double welfare;     /* less the penalty */
    double penalty;     /* for price-taking orders that get less than their fair share */
    /* If its lines' best directions were not found, what those could give; else -INFINITY. */
    double unproven_bound;
    dc_closure *closed;             /* [two-way loss] as it was cleared */
    const dc_closure *known_closed; /* the same, if the caller has them from an earlier clearing */
    double *flow_mw;                /* [period][line] where the LP decides it */
    double *ratio;                  /* [bid] */
    double *leg_mw;                 /* [leg] firm and free */
    double *position_mw; /* [cell] in the flow-based region; of a long cell, what its periods get */
    double *export_mw;   /* [cell] what its curve has to deliver */
    double *low, *high;  /* [cell] */
    dc_lp_limits limits; /* to be set by the caller */
    bool stopped;        /* the deadline came before the clearing or its check was done */
    dc_welfare_lp lp;    /* as solved, if it needed one */
    dc_arena *arena, scratch;
} dc_fixed_clearing;

/* Free the scratch arena when done. */
dc_status dc_fixed_clearing_new(const dc_book *book, dc_fixed_clearing *fixed);
dc_status dc_clear_fixed(dc_book *book, dc_fixed_clearing *fixed);

/* Lets a search use the clearing's LP between clearings, so that each starts where the other ended.
 * Sets *lp to NULL if the clearing keeps none. */
dc_status dc_fixed_clearing_lend_lp(const dc_book *book, dc_fixed_clearing *fixed,
                                    dc_welfare_lp **lp);

double dc_limit_flow_mw(const dc_book *book, const dc_fixed_clearing *fixed,
                        const dc_flow_limit *limit);

#endif
