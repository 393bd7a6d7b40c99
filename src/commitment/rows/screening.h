/* Finds the limits that a period's flows violate, in the intact grid and after each outage.
 *
 * A large grid has tens of millions of such pairs, so each line lists its larger LODFs, largest
 * first. A scan stops where even the largest flow in the grid, times the next factor, would fit.
 * Only a line that is within that margin of its limit at the list's end has all of its factors
 * tried. */
#ifndef DC_COMMITMENT_ROWS_SCREENING_H
#define DC_COMMITMENT_ROWS_SCREENING_H

#include "network/grid.h"
#include "solver/lp.h"

typedef struct {
    int line, outage; /* the latter may be DC_NONE */
    int direction;    /* the sign of the flow */
    double overload_mw;
} dc_overload;

/* Says which limits to pass over. If that is all of them, it is asked once of each overload. */
typedef struct {
    bool (*is_known)(const void *context, const dc_overload *overload);
    const void *context;
} dc_known_limits;

typedef struct {
    const dc_grid *grid;
    dc_arena *arena;
    struct dc_line_factors *factors; /* [branch] */
    double *lodf;                    /* scratch */
    dc_term *terms;                  /* scratch */
    DC_VECTOR(dc_overload) found;
} dc_screening;

dc_status dc_screening_new(const dc_grid *grid, dc_arena *arena, dc_screening **screening);

/* Sets `found` to each line's worst overload that is not known, with the worst line first. `lines`
 * has the limits, in a period of the screening's grid. */
dc_status dc_screen(dc_screening *screening, const dc_branch *lines, const double *flow_mw,
                    dc_known_limits known);

#endif
