/* A day's order book, to be searched many times under different caps on loss and missed surplus.
 * Money is counted for the day here. */
#ifndef DC_AUCTION_SEARCH_CAPPED_SEARCH_H
#define DC_AUCTION_SEARCH_CAPPED_SEARCH_H

#include "auction/search/incumbent.h"

typedef struct {
    const dc_clearing *clearing;
    dc_book book;
    dc_incumbent best;
    double noise; /* by which rounding may move a loss or a miss */
    long searches, slices;
    double publication_s; /* the longest that one has taken */
} dc_capped_search;

/* All searches share the clearing's time limit. Close it even if this fails. */
dc_status dc_capped_search_open(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                                dc_capped_search *searcher);
void dc_capped_search_close(dc_capped_search *searcher);

dc_status dc_capped_search_run(void *searcher, const dc_request *request, dc_finding *finding);

/* Fails with the reason why the last search found nothing. */
dc_status dc_capped_search_explain(dc_capped_search *searcher, bool timed_out);

/* The whole outcome of a slice's selection, at prices that lose and miss no more than `sums`. */
dc_status dc_capped_search_publish(dc_capped_search *searcher, const dc_tradeoff *slice,
                                   dc_paradox_sums sums, double bound, dc_outcome *outcome);

#endif
