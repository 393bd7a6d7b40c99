/* A pool does not store each order's volume. It stores a dc_margin for each bus and period, from
 * which the view order_results derives them. */
#ifndef DC_PRICING_MARGINS_H
#define DC_PRICING_MARGINS_H

#include "market/pool_outcome.h"

/* Finds the margins of the outcome's schedule. The orders at each bus keep their net volume, and
 * those that tie in price share it pro rata. */
dc_status dc_find_margins(dc_pool_outcome *outcome, dc_arena *arena);

/* Sets the accepted volumes of the orders at the bus from its margin. */
void dc_apply_margin(dc_pool_outcome *outcome, int period, int bus, dc_margin margin);

#endif
