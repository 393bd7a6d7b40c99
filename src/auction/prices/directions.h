/* A lossy line carries power one way at a time (A17). That is no convex condition, but it binds
 * only at negative prices, where an LP would gain by wasting power in both directions. */
#ifndef DC_AUCTION_PRICES_DIRECTIONS_H
#define DC_AUCTION_PRICES_DIRECTIONS_H

#include "auction/relaxation/welfare_lp.h"

/* Solves the LP of a selection with the directions of most welfare. If there are too many to try,
 * each line keeps its net direction, and *unproven_bound is then what any directions could give;
 * otherwise it is -INFINITY. */
dc_status dc_choose_directions(dc_welfare_lp *w, dc_lp_limits limits, dc_arena *scratch,
                               dc_lp_outcome *outcome, double *unproven_bound);

/* Opens the closed arcs that would not raise the welfare, so that prices have to heed them. The LP
 * may then hold another solution of the same welfare. */
dc_status dc_reopen_arcs(dc_welfare_lp *w, dc_lp_limits limits, dc_lp_outcome *outcome);

#endif
