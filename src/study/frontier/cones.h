/* The cone-based search algorithm for the nondominated set of welfare, loss and missed surplus
 * (Ceyhan, section 4.3, Algorithm 2); docs/models/frontier.md states the model.
 *
 * A slice is one selection of orders: its welfare, and the least loss and missed surplus that its
 * prices allow. Slices are taken in order of falling welfare. Their corners cut the plane of loss
 * and missed surplus into cones, each with one region that no slice so far dominates. The next
 * slice is the one of most welfare in any region. The auction is reached only through `search`, so
 * a test can supply its own problem.
 *
 * What must hold: the level, which bounds the welfare of every slice still to be taken, never
 * rises; and no piece in `found` dominates another. */
#ifndef DC_STUDY_FRONTIER_CONES_H
#define DC_STUDY_FRONTIER_CONES_H

#include "study/frontier/dominance.h"

/* A region left unsearched at the time limit, with a bound on its welfare. */
typedef struct {
    dc_allowance allowance;
    double bound;
} dc_unsearched;

typedef struct {
    dc_arena *arena;
    dc_status (*search)(void *context, const dc_request *request, dc_finding *finding);
    void *context;
    double noise;      /* the rounding in welfare, loss and missed surplus */
    double resolution; /* the least gain in loss or missed surplus that is sought (F5) */
    double epsilon;    /* and the least relative gain (Ceyhan, section 4.6) */
    double give_up;    /* how far below the best welfare to search; may be infinite */

    DC_VECTOR(struct dc_search_result) results;
    dc_nondominated found;
    DC_VECTOR(dc_unsearched) unsearched;
} dc_cones;

/* Searches one given region, before dc_cones_run. The result bounds later searches, and is reported
 * even if `resolution` or `epsilon` would have left it out. */
dc_status dc_cones_search_region(dc_cones *cones, dc_allowance allowance, dc_finding *finding);

/* Fills in `found`, and if a search times out, `unsearched`. */
dc_status dc_cones_run(dc_cones *cones);

#endif
