/* A Nash equilibrium by best responses: producers take turns, until none gains by changing its
 * bids. This is the sequential (Gauss-Seidel) case of Algorithm D.1 in Wei, "Tutorials on Advanced
 * Optimization Methods", section D.1.3. It need not converge, so cycles are detected. */
#ifndef DC_STUDY_STRATEGY_EQUILIBRIUM_H
#define DC_STUDY_STRATEGY_EQUILIBRIUM_H

#include "study/strategy/response.h"

/* Sums and extremes over the periods. */
typedef struct {
    double *bound, *value, *remaining_gain; /* [producer] */
    int rounds, cycle_length;               /* cycle_length is 0 without a cycle */
    int cycling_periods, unsettled_periods;
    bool proven;
} dc_equilibrium;

/* Starts from the bids in the input, and leaves the last bids as the current ones. */
dc_status dc_find_equilibrium(const dc_bidding_game *game, dc_conduct conduct, dc_lp_limits limits,
                              int most_rounds, dc_equilibrium *play);

#endif
