/* What an outcome's network earns at given prices, and what it would gain by other flows (A21). */
#ifndef DC_AUCTION_NETWORK_GAINS_H
#define DC_AUCTION_NETWORK_GAINS_H

#include "auction/network/network.h"
#include "market/outcome.h"

typedef DC_VECTOR(dc_limit_price) dc_side_prices;

/* Names the side limits that have a price, with their room in the outcome. price[limit] is positive
 * at a limit's upper bound, and negative at its lower. */
dc_status dc_name_side_prices(const dc_network *network, const dc_outcome *outcome,
                              const double *price, dc_arena *arena, dc_side_prices *named);

/* Sets (*gain)[variable] to what one more MW on each arc would earn, from price[period][zone] and
 * the named limits' prices. Limits of other kinds are passed over. */
dc_status dc_find_arc_gains(const dc_network *network, const double *price,
                            const dc_limit_price *limits, size_t count, dc_arena *arena,
                            double **gain);

/* What a line would gain in an hour by its best flow instead of this one. */
double dc_line_lost_gain(const dc_day *day, size_t slot, const double *gain, double flow_mw);

/* A line's result. Its rent is at the zones' prices. */
dc_flow_result dc_line_result(const dc_day *day, size_t slot, const double *gain, double flow_mw,
                              const dc_zone_result *zones);

/* [period][zone]: the duals behind an outcome's prices, which differ where those are clipped. */
dc_status dc_unclipped_prices(const dc_day *day, const dc_outcome *outcome, dc_arena *arena,
                              double **price);

#endif
