/* The range of clearing prices that is published. */
#ifndef DC_AUCTION_CURVES_RANGES_H
#define DC_AUCTION_CURVES_RANGES_H

#include "auction/curves/coupling.h"

/* Widens the exact ranges of the coupling's solution for `export_mw` by DC_VOLUME_TOLERANCE_MW. A
 * range then reaches across steps smaller than that, but a linear order at the margin still fixes
 * the price. Leaves the coupling solved as it was. */
dc_status dc_widen_ranges(dc_coupling *coupling, const double *export_mw, dc_arena *arena,
                          double *low, double *high);

#endif
