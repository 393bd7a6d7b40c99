/* The best valid selection of orders so far, and a heuristic that finds more. */
#ifndef DC_AUCTION_SEARCH_INCUMBENT_H
#define DC_AUCTION_SEARCH_INCUMBENT_H

#include "auction/prices/support.h"

/* What branching on a variable has cost the bound so far, for each unit of distance. */
typedef struct {
    double fall[2];
    int count[2];
} dc_pseudocost;

typedef struct {
    dc_book *book;
    dc_fixed_clearing fixed;
    dc_surpluses surpluses;
    dc_state *accepted; /* [bid] */
    double welfare;     /* -INFINITY while there is none */
    dc_closure *closed; /* and of its clearing, as in that */
    double penalty, unproven_bound;
    double least_welfare;       /* a selection with less is of no use */
    dc_tabu tabu;               /* count as invalid */
    long effort;                /* spent on clearings; see DC_LP_EFFORT */
    unsigned char *flips;       /* [bid] */
    dc_pseudocost *pseudocosts; /* [variable] kept from one search of the book to the next */
    double bound;               /* no valid selection gives more; -INFINITY if there is none */
    const dc_clearing *clearing;
    double deadline_s;
    double finish_s; /* the time that the day is expected to need after the search */
    bool has_dived;  /* the first attempt at a valid selection is over */
} dc_incumbent;

/* Free the clearing's scratch arena when done. */
dc_status dc_incumbent_new(dc_book *book, const dc_clearing *clearing, double started_s,
                           dc_incumbent *incumbent);

/* The deadline, moved by a part of the overrun that the time limit allows. */
dc_lp_limits dc_incumbent_overrun(const dc_incumbent *incumbent, double part);

/* For the search. A valid selection comes first, so the first attempt at one has no deadline, and
 * later ones have a little longer. */
dc_lp_limits dc_incumbent_limits(const dc_incumbent *incumbent);
bool dc_incumbent_is_late(const dc_incumbent *incumbent);

/* How far a bound may lie above this much welfare, for that to be proven. */
double dc_incumbent_allowed_gap(const dc_incumbent *incumbent, double welfare);

/* A selection with no more welfare than this is not worth finding. */
double dc_incumbent_cutoff(const dc_incumbent *incumbent);

/* Whether there is a selection, and it serves less than the shares of curtailment. */
static inline bool dc_incumbent_lacks_shares(const dc_incumbent *incumbent) {
    return incumbent->penalty > DC_VOLUME_TOLERANCE_MW * dc_price_extension(incumbent->book->day);
}

/* Takes a bound on the selections that are not worth finding or still to be searched. */
void dc_incumbent_prove(dc_incumbent *incumbent, double bound);

/* Clears and judges the selection in `fixed`, with identical blocks put in order, and keeps it if
 * it is valid and better. */
dc_status dc_incumbent_try(dc_incumbent *incumbent, bool *valid);

/* Tries the selection that rejects all it can. Under no-pab it is valid if the simple orders
 * balance. */
dc_status dc_incumbent_reject_all(dc_incumbent *incumbent);

/* Rounds the acceptances [bid], which are all 0 if NULL, and then flips the order with the worst
 * paradox until the selection is valid. */
dc_status dc_incumbent_repair(dc_incumbent *incumbent, const double *accept);

#endif
