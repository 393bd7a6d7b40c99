/* A diving heuristic on the welfare LP: decides the orders that are accepted in part or that break
 * the rule, many at a time, and solves again until none is left. */
#ifndef DC_AUCTION_SEARCH_DIVE_H
#define DC_AUCTION_SEARCH_DIVE_H

#include "auction/search/incumbent.h"

typedef struct {
    dc_incumbent *incumbent;
    dc_welfare_lp *lp;
    dc_state *state, *before;  /* [bid] now, and as of the last feasible LP */
    unsigned char *flips;      /* [bid] how often a decision was reversed */
    double *acceptance;        /* [bid] */
    double *price;             /* [cell] */
    dc_fixed_clearing rounded; /* the LP's acceptances and volumes, and nothing else */
    bool *visited;             /* [bid] by a walk up the links, which may form loops */
    dc_surpluses surpluses;
    struct dc_dive_move *moves;
    size_t move_count;
} dc_dive;

dc_status dc_dive_new(dc_incumbent *incumbent, dc_welfare_lp *lp, dc_arena *arena, dc_dive *dive);

/* Offers the incumbent what it finds. It may reverse decisions of state[bid]. */
dc_status dc_dive_from(dc_dive *dive, const dc_state *state, double precision);

#endif
