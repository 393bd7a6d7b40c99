/* Producers answer each other in turn, until none gains by it (Wei, "Tutorials on Advanced
 * Optimization Methods", D.3). */
#ifndef DC_STUDY_STRATEGY_EQUILIBRIUM_H
#define DC_STUDY_STRATEGY_EQUILIBRIUM_H

#include "study/strategy/response.h"

/* Sums and extremes over the periods. */
typedef struct {
    double *bound, *value, *remaining_gain; /* [producer] */
    int rounds, cycle_length;               /* the latter is 0 without a cycle */
    int cycling_periods, unsettled_periods;
    bool proven;
} dc_play;

/* From the bids as they were made. Leaves the last ones standing. */
dc_status dc_play_day(const dc_contest *contest, dc_conduct conduct, dc_lp_limits limits,
                      int most_rounds, dc_play *play);

#endif
