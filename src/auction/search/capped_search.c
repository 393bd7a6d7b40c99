#include "auction/search/capped_search.h"

#include "auction/auction.h"
#include "auction/curves/ranges.h"
#include "auction/prices/tradeoff.h"
#include "auction/relaxation/curtailment.h"
#include "auction/search/publish.h"
#include "auction/search/search.h"

#include <string.h>

dc_status dc_capped_search_open(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                                dc_capped_search *searcher) {
    /* With any cap, the relaxation gets its price variables. */
    dc_clearing capped = {DC_RULE_WELFARE, 0, 0, .jobs = clearing->jobs};
    double started_s = dc_started(clearing);
    *searcher = (dc_capped_search){clearing, .noise = DC_PRICE_TOLERANCE};
    DC_TRY(dc_book_build(day, &capped, arena, &searcher->book));
    DC_TRY(dc_share_curtailment(&searcher->book, clearing, NULL));
    DC_TRY(dc_incumbent_new(&searcher->book, clearing, started_s, &searcher->best));
    for (int i = 0; i < searcher->book.bid_count; i++)
        searcher->noise +=
            DC_PROPAGATION_NOISES * dc_money_noise(&searcher->book.bids[i]) * day->period_h;
    return DAYCLEAR_OK;
}

void dc_capped_search_close(dc_capped_search *searcher) {
    dc_arena_free(&searcher->best.fixed.scratch);
}

static void allow(dc_book *book, dc_allowance allowance) {
    book->max_loss = allowance.max_loss / book->day->period_h;
    book->max_missed = allowance.max_missed / book->day->period_h;
    book->miss_rate = allowance.miss_rate;
    book->max_weighted_sum = allowance.max_weighted_sum / book->day->period_h;
}

static dc_status slice_best(dc_capped_search *x, const dc_tradeoff **made) {
    dc_book *book = &x->book;
    dc_tradeoff *slice = NULL;
    DC_TRY(DC_ALLOC(book->arena, slice, 1));
    slice->welfare = x->best.welfare * book->day->period_h;
    slice->choice = dc_arena_copy(book->arena, x->best.accepted, (size_t)book->bid_count, 1);
    DC_TRY(DC_CHECK(slice->choice));
    memcpy(x->best.fixed.accepted, slice->choice, (size_t)book->bid_count);
    allow(book, DC_ANY_PARADOX);
    *made = slice;
    x->slices++;
    return dc_find_tradeoff(book, &x->best.fixed, x->noise, slice);
}

dc_status dc_capped_search_run(void *searcher, const dc_request *request, dc_finding *finding) {
    dc_capped_search *x = searcher;
    dc_book *book = &x->book;
    dc_arena *lasting = book->arena;
    dc_arena tree = {.error = lasting->error};
    dc_tree_end end = DC_TREE_FINISHED;
    double hours = book->day->period_h;
    double start = request->start ? request->start->welfare / hours : -INFINITY;
    allow(book, request->allowance);
    x->best.welfare = start;
    x->best.unproven_bound = -INFINITY;
    x->best.least_welfare = request->least_welfare / hours;
    x->best.tabu = request->tabu;
    x->searches++;
    x->best.finish_s =
        fmax(x->best.finish_s, DC_FINISH_PER_PUBLICATION * x->publication_s * (double)x->slices);
    book->arena = &tree;
    dc_status status = dc_search(book, &x->best, &end);
    book->arena = lasting;
    dc_arena_free(&tree);
    *finding = (dc_finding){request->start, x->best.bound * hours, end != DC_TREE_FINISHED};
    return status == DAYCLEAR_OK && x->best.welfare > start ? slice_best(x, &finding->slice)
                                                            : status;
}

dc_status dc_capped_search_explain(dc_capped_search *searcher, bool timed_out) {
    return dc_explain_no_selection(&searcher->book, searcher->clearing, &searcher->best,
                                   timed_out ? DC_TREE_TIMED_OUT : DC_TREE_FINISHED);
}

dc_status dc_capped_search_publish(dc_capped_search *searcher, const dc_tradeoff *slice,
                                   dc_paradox_sums sums, double bound, dc_outcome *outcome) {
    dc_book *book = &searcher->book;
    double started_s = dc_seconds();
    *outcome = (dc_outcome){0};
    allow(book, (dc_allowance){sums.loss * (1 + DC_CAP_ROUNDING),
                               sums.missed * (1 + DC_CAP_ROUNDING), 0, INFINITY});
    DC_TRY(dc_auction_begin(book->day, book->arena, outcome));
    /* Wider ranges of prices would allow sums that the search does not know of. */
    DC_TRY(dc_publish_selection(book, &searcher->best, slice->choice,
                                isinf(sums.loss) ? DC_VOLUME_TOLERANCE_MW : 0, outcome));
    outcome->bound = bound + searcher->best.fixed.penalty * book->day->period_h;
    searcher->publication_s = fmax(searcher->publication_s, dc_seconds() - started_s);
    return dc_auction_conclude(book->day, searcher->clearing, book->arena->error, outcome);
}
