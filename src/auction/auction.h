/* The engine for order books; docs/models/auction.md states its model.
 *
 * Simple orders are merged into one net supply curve for each zone and period, and cleared exactly
 * by market coupling (curves/). Long orders, and lines with more than a capacity (network/), take
 * an LP first. Blocks and complex orders (orders/) make it a combinatorial
 * problem. A branch and bound (search/) chooses which to accept. It is bounded first by the welfare
 * LP, and then by an LP in which prices are variables too (relaxation/). Each selection that it
 * finds is cleared exactly, and is valid if some prices support that clearing and satisfy the rule
 * on paradoxes (prices/).
 *
 * What must hold: only a valid selection becomes the incumbent, and numerical trouble never loses
 * it; the bound covers every part of the tree that was cut off, given up or left open; and nothing
 * but the time limit depends on the clock or on the number of threads. */
#ifndef DC_AUCTION_AUCTION_H
#define DC_AUCTION_AUCTION_H

#include "market/outcome.h"

extern const dc_engine dc_auction;

/* What comes before and after an outcome's zones, flows, verdicts, sums and bound are filled in. */
dc_status dc_auction_begin(const dc_day *day, dc_arena *arena, dc_outcome *outcome);
dc_status dc_auction_conclude(const dc_day *day, const dc_clearing *clearing, dc_error *error,
                              dc_outcome *outcome);

#endif
