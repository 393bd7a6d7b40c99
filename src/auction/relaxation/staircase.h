/* A net supply curve as a piecewise-linear cost. Steps are exact. A slope, where linear orders make
 * the cost quadratic, becomes steps at their middle prices, which can be made ever finer around the
 * prices that matter. */
#ifndef DC_AUCTION_RELAXATION_STAIRCASE_H
#define DC_AUCTION_RELAXATION_STAIRCASE_H

#include "auction/curves/curve.h"
#include "solver/piecewise/piecewise.h"

typedef struct {
    const dc_net_curve *curve;
    double *breaks, *slopes;
    int count;
    bool sloped;
} dc_staircase;

/* With one step for each slope. */
dc_status dc_staircase_new(const dc_net_curve *curve, dc_arena *arena, dc_staircase *staircase);

/* Steps double in width with their distance from `centre` and from `other`. With `step_at_centre`,
 * one has exactly that price; otherwise two meet at the curve's volume there. */
void dc_staircase_refine(dc_staircase *staircase, double centre, bool step_at_centre, double other);

static inline dc_pwl_cost dc_staircase_cost(const dc_staircase *staircase) {
    return (dc_pwl_cost){staircase->breaks, staircase->slopes, staircase->count};
}

#endif
