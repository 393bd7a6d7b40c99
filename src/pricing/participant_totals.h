/* What each participant's simple orders come to in an auction's day. The view `settlements` can
 * derive the same from each order, but takes a hundred times as long. */
#ifndef DC_PRICING_PARTICIPANT_TOTALS_H
#define DC_PRICING_PARTICIPANT_TOTALS_H

#include "market/assemble.h"
#include "market/outcome.h"

typedef DC_VECTOR(dc_statement) dc_participant_totals;

/* A statement for each participant at price[period][zone], by name. There are none where they
 * would not be worth storing, or where some order has no participant. */
dc_status dc_total_by_participant(const dc_day_inputs *inputs, const dc_day *day,
                                  const dc_outcome *outcome, const double *price, dc_arena *arena,
                                  dc_participant_totals *totals);

#endif
