/* Net curves in an LP, as piecewise-linear costs that are refined around the solution until its
 * duals are the curves' prices. This solves a separable convex programme with a linear solver. */
#ifndef DC_AUCTION_PRICES_LINEARISATION_H
#define DC_AUCTION_PRICES_LINEARISATION_H

#include "auction/curves/curve.h"
#include "solver/lp.h"

/* The stretch of a curve strictly between two prices. */
typedef struct {
    double low, high;
    int column;
} dc_slice;

typedef struct {
    const dc_net_curve *curve;
    int row;
    DC_VECTOR(dc_slice) slices;
    DC_VECTOR(int) columns; /* these and the jumps' */
} dc_sliced_curve;

/* Adds the curve's net supply to the row, and its cost to the objective. */
dc_status dc_slices_add(dc_lp *lp, dc_arena *arena, const dc_net_curve *curve, int row,
                        dc_sliced_curve *sliced);

dc_status dc_slices_solve(dc_lp *lp, dc_arena *arena, dc_sliced_curve *curves, size_t count,
                          dc_lp_outcome *outcome);

#endif
