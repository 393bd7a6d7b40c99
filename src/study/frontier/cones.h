/* The cone-based search for the nondominated set of welfare, loss and missed surplus (Ceyhan,
 * section 4.3). It knows the problem only through `search`. */
#ifndef DC_STUDY_FRONTIER_CONES_H
#define DC_STUDY_FRONTIER_CONES_H

#include "study/frontier/dominance.h"

/* A region that the time did not suffice for. */
typedef struct {
    dc_allowance allowance;
    double bound;
} dc_unsearched;

typedef struct {
    dc_arena *arena;
    dc_status (*search)(void *context, const dc_request *request, dc_finding *finding);
    void *context;
    double noise;   /* of all three sums */
    double step;    /* an outcome is sought only if it is this much better in loss or in miss */
    double epsilon; /* and better by this share too (section 4.6) */
    double give_up; /* the most welfare below the best that is of interest; may be infinite */

    DC_VECTOR(struct dc_answer) answers;
    dc_nondominated found;
    DC_VECTOR(dc_unsearched) unsearched;
} dc_cones;

/* One search, which the rest builds on. What it finds is not lost to `step` or `epsilon`. */
dc_status dc_cones_ask(dc_cones *cones, dc_allowance allowance, dc_finding *finding);

/* Fills in `found`, and if a search times out, `unsearched`. */
dc_status dc_cones_run(dc_cones *cones);

#endif
