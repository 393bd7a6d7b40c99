/* From a solved period to the day's outcome. */
#ifndef DC_AUCTION_CURVES_RECORD_H
#define DC_AUCTION_CURVES_RECORD_H

#include "auction/curves/coupling.h"

static inline double dc_pick_price(dc_pick pick, double low, double high) {
    return pick == DC_PICK_LOW ? low : pick == DC_PICK_HIGH ? high : (low + high) / 2;
}

/* Of price[period][zone], over `length` periods from the first. */
static inline double dc_mean_price(const dc_day *day, const double *price, int first, int zone,
                                   int length) {
    double sum = 0;
    for (int period = first; period < first + length; period++)
        sum += price[dc_zone_slot(day, period, zone)];
    return sum / length;
}

/* Records the simple orders' trades, the margins and the flows. The zones' prices must be set. Only
 * zone `counted` adds to welfare, or every zone if that is DC_NONE. */
void dc_record_period(const dc_coupling *coupling, int counted, dc_outcome *outcome);

/* The demand at a stated cap that a margin within the zone's limits leaves unserved. */
double dc_curtailed_mw(const dc_day *day, int zone, const dc_net_curve *curve, dc_margin margin);

/* Fails, naming the zones that the coupling could not balance. */
dc_status dc_explain_imbalance(const dc_coupling *coupling, dc_error *error);

#endif
