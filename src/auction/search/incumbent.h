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
    dc_state *accepted;         /* [bid] */
    double welfare;             /* -INFINITY while there is none */
    double least_welfare;       /* a selection with less is of no use */
    dc_tabu tabu;               /* count as invalid */
    long effort;                /* spent on clearings; see DC_LP_EFFORT */
    unsigned char *flips;       /* [bid] */
    dc_pseudocost *pseudocosts; /* [variable] kept from one search of the book to the next */
    const atomic_bool *stop;
    double deadline_s;
} dc_incumbent;

/* Free the clearing's scratch arena when done. */
dc_status dc_incumbent_new(dc_book *book, dc_incumbent *incumbent);

/* Clears and judges the selection in `fixed`, with identical blocks put in order, and keeps it if
 * it is valid and better. */
dc_status dc_incumbent_try(dc_incumbent *incumbent, bool *valid);

/* Rounds the acceptances [bid], and then flips the order with the worst paradox until the selection
 * is valid. */
dc_status dc_incumbent_repair(dc_incumbent *incumbent, const double *accept);

#endif
