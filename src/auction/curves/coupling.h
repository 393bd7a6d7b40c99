/* Market coupling under available transfer capacities (ATC): one period's zones, cleared together
 * for most welfare. */
#ifndef DC_AUCTION_CURVES_COUPLING_H
#define DC_AUCTION_CURVES_COUPLING_H

#include "auction/curves/curve.h"

typedef struct {
    int period;
    const dc_day *day;
    const dc_curve *orders; /* the period's share of the day's curves */
    size_t order_curve_count;
    dc_net_curve *curves; /* [zone] */
    const dc_capacity *capacities;
    double noise_mw; /* volumes this close differ by rounding alone */

    /* The last solution. */
    dc_margin *margins; /* [zone] */
    double *flow_mw;    /* [line] */

    /* Where there was none: the zones at fault, and their shortage (+) or surplus (-). */
    const int *unbalanced_zones;
    int unbalanced_count;
    double imbalance_mw;

    struct dc_coupling_work *work;
} dc_coupling;

dc_status dc_coupling_build(const dc_day *day, int period, dc_arena *arena, dc_arena *scratch,
                            dc_coupling *coupling);

/* Clears the period with each zone bound to deliver `export_mw[zone]` besides. False if the orders
 * and lines cannot balance that; the zones at fault are then at the floor or the cap. */
bool dc_coupling_solve(dc_coupling *coupling, const double *export_mw);

/* Each zone's lowest and highest price in any set of prices that supports the last solution, with
 * volumes taken as equal within the tolerance. All the lows together are such a set, and so are the
 * highs and any convex combination of the two. */
void dc_coupling_ranges(const dc_coupling *coupling, double tolerance_mw, double *low,
                        double *high);

#endif
