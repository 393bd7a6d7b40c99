/* From a solved period to the day's outcome. */
#ifndef DC_AUCTION_CURVES_RECORD_H
#define DC_AUCTION_CURVES_RECORD_H

#include "auction/curves/coupling.h"

static inline double dc_pick_price(dc_pick pick, double low, double high) {
    return pick == DC_PICK_LOW ? low : pick == DC_PICK_HIGH ? high : (low + high) / 2;
}

/* Records the simple orders' trades, the margins and the flows. The zones' prices must be set. Only
 * zone `counted` adds to welfare, or every zone if that is DC_NONE. */
void dc_record_period(const dc_coupling *coupling, int counted, dc_outcome *outcome);

/* Fails, naming the zones that the coupling could not balance. */
dc_status dc_explain_imbalance(const dc_coupling *coupling, dc_error *error);

#endif
