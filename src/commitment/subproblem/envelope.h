/* A unit's cost in one period if it could be partly on: the convex envelope of its cost and the
 * origin (P11). */
#ifndef DC_COMMITMENT_SUBPROBLEM_ENVELOPE_H
#define DC_COMMITMENT_SUBPROBLEM_ENVELOPE_H

#include "market/pool.h"

/* For outputs up to top_mw, where being on also costs start_per_h. *envelope is NULL if that is the
 * cost itself, and for a pump, which is not relaxed. */
dc_status dc_offer_envelope(const dc_unit_period *limits, double top_mw, double start_per_h,
                            dc_arena *arena, const dc_offer **envelope);

#endif
