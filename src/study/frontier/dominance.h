/* Dominance among points and edges (Ceyhan, section 4.2), and the regions that they leave open. */
#ifndef DC_STUDY_FRONTIER_DOMINANCE_H
#define DC_STUDY_FRONTIER_DOMINANCE_H

#include "market/study.h"

/* Pieces of which none dominates another. */
typedef struct {
    dc_arena *arena;
    double noise;         /* sums this close are equal */
    double welfare_noise; /* the same for welfare; INFINITY ignores welfare */
    dc_edges pieces;      /* by rising loss */
} dc_nondominated;

/* Adds the parts of the slice that no piece dominates, and removes the parts of pieces that the
 * slice dominates. */
dc_status dc_nondominated_add(dc_nondominated *set, const dc_tradeoff *slice);

typedef DC_VECTOR(dc_allowance) dc_regions;

/* Lists allowances that together cover all that the set does not dominate, equation (F6). The set
 * must ignore welfare. Its sums are first divided by `shrink`, and then lowered by `resolution`. */
dc_status dc_open_regions(const dc_nondominated *set, double shrink, double resolution,
                          dc_regions *regions);

/* Whether `outer` contains `inner`. */
bool dc_allowance_contains(dc_allowance outer, dc_allowance inner);

/* Whether the slice comes within `slack` of the allowance. If so, *at is its least loss there. */
bool dc_tradeoff_reaches(const dc_tradeoff *slice, dc_allowance allowance, double slack,
                         dc_paradox_sums *at);

#endif
