#include "auction/search/search.h"

#include <math.h>

/* Numerical trouble in a stage costs its proof, and leaves the incumbent and its bound standing. */
static dc_status survive_rounding(dc_status status, const dc_book *book, dc_tree_end *end) {
    if (!dc_failed_numerically(status, book->arena->error))
        return status;
    *end = DC_TREE_GIVEN_UP;
    return DAYCLEAR_OK;
}

/* Flow-based limits leave prices without bounds, so the second stage is weak there. Income
 * conditions cost far more welfare than the first stage could list. */
static long first_stage_solves(const dc_book *book) {
    return book->day->limits.count > 0  ? DC_FLOW_BASED_FIRST_STAGE_SOLVES
           : book->has_income_condition ? 1
           : dc_day_needs_lp(book->day) ? DC_UNBOUNDED_FIRST_STAGE_SOLVES
                                        : DC_FIRST_STAGE_SOLVES;
}

dc_status dc_search_briefly(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end) {
    long solves = 1 + DC_BRIEF_SEARCH_EFFORT / (long)(book->cell_count + 1);
    return survive_rounding(dc_search_by_welfare(book, incumbent, solves, end), book, end);
}

dc_status dc_search(dc_book *book, dc_incumbent *incumbent, dc_tree_end *end) {
    incumbent->bound = INFINITY;
    *end = DC_TREE_GIVEN_UP;
    /* The second stage takes each price from its cell's curve, which a clipped price is not on. */
    if (book->has_rule && dc_book_is_small(book) && !dc_day_clips_prices(book->day)) {
        DC_TRY(survive_rounding(
            dc_search_by_welfare(book, incumbent, first_stage_solves(book), end), book, end));
        if (*end == DC_TREE_GIVEN_UP)
            DC_TRY(survive_rounding(dc_search_with_prices(book, incumbent, end), book, end));
    }
    if (*end == DC_TREE_GIVEN_UP)
        DC_TRY(survive_rounding(dc_search_by_welfare(book, incumbent, 0, end), book, end));
    if (*end == DC_TREE_GIVEN_UP && isinf(incumbent->welfare))
        DC_TRY(survive_rounding(dc_incumbent_repair(incumbent, NULL), book, end));
    return DAYCLEAR_OK;
}
