/* A day with blocks, complex orders or flow-based limits: search it, price it, and write it down.
 */
#ifndef DC_AUCTION_PUBLISH_H
#define DC_AUCTION_PUBLISH_H

#include "market/outcome.h"

/* Fills in the zones, flows, verdicts, welfare, cost and bound. */
dc_status dc_clear_book(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_outcome *outcome);

#endif
