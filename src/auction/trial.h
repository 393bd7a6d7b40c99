/* The market cleared with a given set of orders accepted: the volumes that give most welfare, and
 * each cell's range of prices. The book's couplings hold its margins and flows. */
#ifndef DC_AUCTION_TRIAL_H
#define DC_AUCTION_TRIAL_H

#include "auction/book.h"

typedef struct {
    dc_state *accepted; /* [bid] to be set by the caller, links and groups respected */
    bool balanced;      /* if not, nothing below holds but the next field */
    int stuck_period;   /* whose coupling says what does not balance; -1 if it is no one period */
    bool intricate;     /* ramps, curtailable blocks or flow-based limits took part */
    double price_slack; /* by which rounding may have moved a cell's range */
    double welfare;
    double *ratio;       /* [bid] */
    double *leg_mw;      /* [leg] firm and free */
    double *position_mw; /* [cell] in the flow-based region */
    double *export_mw;   /* [cell] what its curve has to deliver */
    double *low, *high;  /* [cell] */
    bool *pinned; /* [cell] of an intricate trial: its curve leaves one price, but for rounding */
    dc_arena scratch;
} dc_trial;

/* Free the scratch arena when done. */
dc_status dc_trial_new(const dc_book *book, dc_trial *trial);
dc_status dc_trial_clear(dc_book *book, dc_trial *trial);

/* Volumes from an LP agree this closely. */
#define DC_LP_NOISE_MW 1e-6

double dc_limit_flow_mw(const dc_book *book, const dc_trial *trial, const dc_flow_limit *limit);

#endif
