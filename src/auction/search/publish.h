/* Clears a day that market coupling alone cannot clear, and fills in its outcome. */
#ifndef DC_AUCTION_SEARCH_PUBLISH_H
#define DC_AUCTION_SEARCH_PUBLISH_H

#include "auction/search/tree.h"

/* Fills in the zones, flows, verdicts, welfare, cost and bound. */
dc_status dc_clear_book(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_outcome *outcome);

/* The same but for the bound, for a valid selection. Volumes count as equal within the tolerance.
 */
dc_status dc_publish_selection(dc_book *book, dc_incumbent *best, const dc_state *accepted,
                               double tolerance_mw, dc_outcome *outcome);

/* Fails with the reason why a search found no valid selection. */
dc_status dc_explain_no_selection(dc_book *book, const dc_clearing *clearing, dc_incumbent *best,
                                  dc_tree_end end);

#endif
