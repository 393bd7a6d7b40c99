/* Whether a unit's cost curve is convex, and its convex envelope if it is not. A curve is the rows
 * of DC_COST_CURVES for one unit and period, in rising order of output. */
#ifndef DC_MARKET_COST_CURVE_H
#define DC_MARKET_COST_CURVE_H

#include "market/assemble.h"

/* Where a curve lies furthest above its envelope. */
typedef struct {
    const char *unit; /* NULL: no curve lies above it */
    double mw, cost_per_h;
} dc_envelope_distance;

/* Refuses a curve whose slope falls by more than the rounding of its costs explains. */
dc_status dc_cost_curve_check(dc_records curve, dc_error *error);

/* Replaces a curve that is not convex by those of its points that lie on its envelope. `furthest`
 * takes this curve's distance, if that is the greater. */
dc_status dc_cost_curve_convexify(dc_records *curve, dc_arena *arena,
                                  dc_envelope_distance *furthest);

/* A note for the user on a distance that has a unit. Returns `out`. */
char *dc_envelope_note(const dc_envelope_distance *distance, char out[DC_MESSAGE_SIZE]);

#endif
