/* A last check of a cleared day, which relies on none of the engine's own tolerances: at the prices
 * to be stored, each order must have the volume that it asks for. */
#ifndef DC_PRICING_PRICE_CHECK_H
#define DC_PRICING_PRICE_CHECK_H

#include "market/outcome.h"

/* An optimal outcome that fails becomes feasible, with a remark that says where. */
dc_status dc_check_prices(const dc_day *day, dc_arena *arena, dc_outcome *outcome);

#endif
