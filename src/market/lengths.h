/* Rows whose periods are longer than their day's. As they are loaded they are brought to the day's
 * periods, so that scenarios and assembly need to know only those. */
#ifndef DC_MARKET_LENGTHS_H
#define DC_MARKET_LENGTHS_H

#include "market/assemble.h"

/* The curve's period counted in periods of `minutes`, and then counts in the day's. */
void dc_curve_fit(dc_curve *curve, int minutes, const dc_day_inputs *day);

/* Adds an auction's stored part to the day. An order's row keeps its length in `minutes`. Any other
 * row is repeated for each of the day's periods that it covers. */
dc_status dc_day_take_part(dc_day_inputs *day, const dc_part *part, dc_arena *arena);

/* Once all parts are in, dated ones first: gives a row without a period to each period that has no
 * row for its place. */
dc_status dc_day_spread_standing(dc_day_inputs *day, dc_arena *arena);

/* The last of the day's periods that an order's row covers, counted from 1. */
int dc_order_last_period(const dc_day_inputs *day, dc_kind kind, const dc_record *row);

/* The last period that has an order of any kind. */
int dc_auction_day_periods(const dc_day_inputs *day);

#endif
