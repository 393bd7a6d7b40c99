#include "auction/search/publish.h"

#include "auction/curves/record.h"
#include "auction/prices/floor_and_cap.h"
#include "auction/prices/nearest.h"
#include "auction/relaxation/curtailment.h"
#include "auction/search/results.h"
#include "auction/search/search.h"
#include "auction/search/verdicts.h"

#include <math.h>
#include <string.h>

dc_status dc_publish_selection(dc_book *book, dc_incumbent *best, const dc_state *accepted,
                               double tolerance_mw, dc_outcome *outcome) {
    dc_fixed_clearing *fixed = &best->fixed;
    dc_price_choice choice = {tolerance_mw, dc_incumbent_overrun(best, DC_PRICING_OVERRUN_PART)};
    DC_TRY(DC_ALLOC(book->arena, choice.price, dc_price_count(book)));
    const double *price = choice.price;
    memcpy(fixed->accepted, accepted, (size_t)book->bid_count);
    fixed->limits = dc_incumbent_overrun(best, INFINITY);
    DC_TRY(dc_nearest_prices(book, fixed, &choice));
    if (choice.cut_short)
        DC_REMARK(outcome,
                  "the prices are valid, but the time was up before their ranges were found");
    fixed->price_slack += fixed->needs_lp ? DC_PRICE_TOLERANCE : DC_MONEY_NOISE_PER_MW;
    dc_surpluses_of_clearing(book, fixed, price, price, &best->surpluses);
    DC_TRY(dc_add_verdicts(book, fixed, &best->surpluses, outcome));
    return dc_record_clearing(book, fixed, price, outcome);
}

dc_status dc_explain_no_selection(dc_book *book, const dc_clearing *clearing, dc_incumbent *best,
                                  dc_tree_end end) {
    dc_error *error = book->arena->error;
    char rule[DC_NAME_SIZE];
    dc_format(rule, sizeof rule, "the rule %s", dc_rule_names[clearing->rule]);
    if (isfinite(clearing->max_loss))
        dc_append(rule, sizeof rule, ", ", "a loss of at most %.10g", clearing->max_loss);
    if (isfinite(clearing->max_missed))
        dc_append(rule, sizeof rule, ", ", "a missed surplus of at most %.10g",
                  clearing->max_missed);
    if (end == DC_TREE_GIVEN_UP)
        return DC_FAIL(
            error, "rounding errors kept the search from any choice of orders that satisfies %s",
            rule);
    if (end == DC_TREE_TIMED_OUT)
        return DC_FAIL(error, "the time was up before any choice of orders satisfied %s", rule);
    for (int i = 0; i < book->bid_count; i++)
        best->fixed.accepted[i] = book->bids[i].always_accepted;
    best->fixed.limits = dc_incumbent_overrun(best, INFINITY);
    DC_TRY(dc_clear_fixed(book, &best->fixed));
    if (best->fixed.balanced) {
        dc_surpluses_of_clearing(book, &best->fixed, best->fixed.low, best->fixed.high,
                                 &best->surpluses);
        int worst = 0;
        for (int i = 0; i < book->bid_count; i++)
            worst = best->surpluses.missed[i] > best->surpluses.missed[worst] ? i : worst;
        if (book->bid_count == 0 || best->surpluses.missed[worst] == 0)
            return DC_FAIL(error, "no prices satisfy %s, whichever orders are accepted", rule);
        return DC_FAIL(
            error,
            "no choice of orders satisfies %s: rejecting all leaves %s in the money, and every "
            "other choice breaks the rule or does not balance",
            rule, book->bids[worst].order->id);
    }
    if (best->fixed.unbalanced_period >= 0)
        (void)dc_explain_imbalance(&book->couplings[best->fixed.unbalanced_period], error);
    else
        dc_error_set(error, "the fixed flows cannot be met within the limits");
    if (book->bid_count == 0)
        return DAYCLEAR_FAILED;
    return DC_FAIL(error, "%s, and no choice of orders that satisfies %s mends that",
                   error->message, rule);
}

/* A book with its shares of curtailment, and what its search has found. */
typedef struct {
    dc_book book;
    dc_incumbent best;
    dc_tree_end end;
} attempt;

static dc_status begin_attempt(const dc_day *day, const dc_clearing *clearing, double started_s,
                               const dc_state *selection, dc_arena *arena, attempt *made) {
    DC_TRY(dc_book_build(day, clearing, arena, &made->book));
    DC_TRY(dc_incumbent_new(&made->book, clearing, started_s, &made->best));
    return dc_share_curtailment(&made->book, clearing, selection);
}

/* Whole blocks, or the rule, may leave less than the shares that divisible blocks promised. The
 * ratios are then unequal, and the premium on what is missing hides the true gap. So the day is
 * searched again, with the shares that the first attempt's selection allows. */
static dc_status share_again(const attempt *first, double started_s, attempt *second, bool *found) {
    bool valid = false;
    DC_TRY(begin_attempt(first->book.day, first->best.clearing, started_s, first->best.accepted,
                         first->book.arena, second));
    if (second->book.shares_unfinished)
        return DAYCLEAR_OK;
    second->best.finish_s = first->best.finish_s;
    memcpy(second->best.fixed.accepted, first->best.accepted, (size_t)first->book.bid_count);
    DC_TRY(dc_incumbent_try(&second->best, &valid));
    DC_TRY(dc_search(&second->book, &second->best, &second->end));
    *found = isfinite(second->best.welfare);
    return DAYCLEAR_OK;
}

/* Sets *chosen to the attempt that is to be published. */
static dc_status search(attempt *first, double started_s, attempt *second, attempt **chosen) {
    *chosen = first;
    first->end = DC_TREE_GIVEN_UP;
    if (first->book.day->shares_curtailment && first->book.bid_count > 0) {
        bool found = false;
        DC_TRY(dc_search_briefly(&first->book, &first->best, &first->end));
        if (dc_incumbent_lacks_shares(&first->best))
            DC_TRY(share_again(first, started_s, second, &found));
        *chosen = found ? second : first;
    }
    return (*chosen == first && first->end == DC_TREE_GIVEN_UP)
               ? dc_search(&first->book, &first->best, &first->end)
               : DAYCLEAR_OK;
}

static dc_status publish(attempt *chosen, const dc_clearing *clearing, dc_outcome *outcome) {
    dc_book *book = &chosen->book;
    dc_incumbent *best = &chosen->best;
    dc_tree_end end = chosen->end;
    if (isinf(best->welfare))
        return dc_explain_no_selection(book, clearing, best, end);
    best->fixed.known_closed = best->closed;
    DC_TRY(dc_publish_selection(book, best, best->accepted, DC_VOLUME_TOLERANCE_MW, outcome));
    outcome->bound = (best->bound + best->penalty) * book->day->period_h;
    if (best->unproven_bound > best->welfare + dc_incumbent_allowed_gap(best, best->welfare))
        DC_REMARK(outcome, "at negative prices, too many lossy lines could run either way for the "
                           "best directions to be proven");
    if (end == DC_TREE_TIMED_OUT)
        DC_REMARK(outcome, "stopped at the time limit");
    if (end == DC_TREE_GIVEN_UP)
        DC_REMARK(outcome, "rounding errors kept the search from finishing its proof");
    return DAYCLEAR_OK;
}

dc_status dc_clear_book(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_outcome *outcome) {
    double started_s = dc_started(clearing);
    attempt first = {0};
    attempt second = {0};
    attempt *chosen = NULL;
    dc_status status = begin_attempt(day, clearing, started_s, NULL, arena, &first);
    if (status == DAYCLEAR_OK)
        status = search(&first, started_s, &second, &chosen);
    if (status == DAYCLEAR_OK)
        status = publish(chosen, clearing, outcome);
    dc_arena_free(&first.best.fixed.scratch);
    dc_arena_free(&second.best.fixed.scratch);
    return status;
}
