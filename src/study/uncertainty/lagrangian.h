/* A lower bound from searching each period alone (U16). The rows that link periods are priced at
 * the duals of an LP relaxation, and the duals of its cuts give each period a distribution of the
 * wind. The periods' search trees then add up in size, where one tree over the whole day would
 * multiply them. */
#ifndef DC_STUDY_UNCERTAINTY_LAGRANGIAN_H
#define DC_STUDY_UNCERTAINTY_LAGRANGIAN_H

#include "study/uncertainty/hedge.h"

typedef DC_VECTOR(double) dc_row_multipliers;

/* Moves the multipliers that share of the way to the last LP's duals. */
dc_status dc_step_to_duals(const dc_hedge *hedge, double share, dc_row_multipliers *multipliers);

/* choice [variable] gets each period's best solution, rounded; NAN where a period found none.
 * Past the deadline it breaks off, with a bound of -INFINITY. */
dc_status dc_lagrangian_bound(const dc_hedge *hedge, const dc_row_multipliers *multipliers,
                              double *choice, double *bound);

#endif
