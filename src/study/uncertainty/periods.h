/* A bound from searching each period alone. What ties it to the others is priced at the duals of a
 * relaxation, which also name one of the distributions that the method guards against. A tree over
 * all periods would multiply the branches that this only adds. */
#ifndef DC_STUDY_UNCERTAINTY_PERIODS_H
#define DC_STUDY_UNCERTAINTY_PERIODS_H

#include "study/uncertainty/hedge.h"

typedef DC_VECTOR(double) dc_multipliers_of_rows;

/* Moves the multipliers that share of the way to the last LP's duals. */
dc_status dc_blend_duals(const dc_hedge *hedge, double share, dc_multipliers_of_rows *multipliers);

/* choice [variable] gets each period's best binaries, or NAN. */
dc_status dc_bound_by_periods(const dc_hedge *hedge, const dc_multipliers_of_rows *multipliers,
                              double *choice, double *bound);

#endif
