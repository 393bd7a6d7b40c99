/* The range of clearing prices that is published. */
#ifndef DC_AUCTION_RANGES_H
#define DC_AUCTION_RANGES_H

#include "auction/coupling.h"

/* Exchanges round volumes, so a price counts as clearing if each zone balances this closely. */
#define DC_VOLUME_TOLERANCE_MW 0.01

/* Widens the exact ranges of the coupling's solution for `export_mw` by that tolerance. It bridges
 * crumbs of steps, but a linear order at the margin still pins the price. Leaves the coupling
 * solved as it was. */
dc_status dc_widen_ranges(dc_coupling *coupling, const double *export_mw, dc_arena *arena,
                          double *low, double *high);

#endif
