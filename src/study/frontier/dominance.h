/* Dominance among points and edges (Ceyhan, section 4.2), and the regions that they leave open. */
#ifndef DC_STUDY_FRONTIER_DOMINANCE_H
#define DC_STUDY_FRONTIER_DOMINANCE_H

#include "market/study.h"

/* Pieces of which none dominates another. */
typedef struct {
    dc_arena *arena;
    double noise;      /* sums this close are equal */
    double same_level; /* and so is welfare this close; INFINITY leaves welfare out of it */
    dc_edges pieces;   /* by rising loss */
} dc_nondominated;

/* Adds what no piece dominates of the slice, and takes away what that dominates. */
dc_status dc_nondominated_add(dc_nondominated *set, const dc_tradeoff *slice);

typedef DC_VECTOR(dc_allowance) dc_regions;

/* For a set without regard to welfare: the allowances that hold all that it does not dominate, once
 * its sums are divided by `shrink` and then lowered by `step`. */
dc_status dc_open_regions(const dc_nondominated *set, double shrink, double step,
                          dc_regions *regions);

bool dc_allowance_holds(dc_allowance outer, dc_allowance inner);

/* Whether the slice comes within `slack` of the allowance. If so, *at is its least loss there. */
bool dc_tradeoff_reaches(const dc_tradeoff *slice, dc_allowance allowance, double slack,
                         dc_paradox_sums *at);

#endif
