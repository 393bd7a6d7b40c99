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

static dc_status search_and_publish(dc_book *book, const dc_clearing *clearing, dc_incumbent *best,
                                    dc_outcome *outcome) {
    dc_tree_end end = DC_TREE_FINISHED;
    DC_TRY(dc_search(book, best, &end));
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
    dc_book book;
    dc_incumbent best = {0};
    dc_status status = dc_book_build(day, clearing, arena, &book);
    if (status == DAYCLEAR_OK)
        status = dc_share_curtailment(&book, clearing);
    if (status == DAYCLEAR_OK)
        status = dc_incumbent_new(&book, clearing, started_s, &best);
    if (status == DAYCLEAR_OK)
        status = search_and_publish(&book, clearing, &best, outcome);
    dc_arena_free(&best.fixed.scratch);
    return status;
}
