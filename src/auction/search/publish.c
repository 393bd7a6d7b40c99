#include "auction/search/publish.h"

#include "auction/curves/ranges.h"
#include "auction/curves/record.h"
#include "auction/prices/nearest.h"
#include "auction/search/search.h"

#include <math.h>
#include <string.h>

static const char *reason_for(const dc_book *book, const dc_fixed_clearing *fixed,
                              const dc_surpluses *surpluses, int index) {
    const dc_book_order *bid = &book->bids[index];
    bool income = bid->income_condition;
    bool earns = surpluses->surplus[index] > DC_VERDICT_NOISES * dc_money_noise(bid);
    bool loses = surpluses->surplus[index] < -DC_VERDICT_NOISES * dc_money_noise(bid);
    if (fixed->accepted[index] && surpluses->loss[index] > 0)
        return "accepted at a loss, which is made whole";
    if (fixed->accepted[index])
        return income  ? "meets its income condition"
               : loses ? "carried by its descendants"
               : earns ? "in the money"
                       : "at the money";
    if (bid->order->parent >= 0 && !fixed->accepted[bid->order->parent])
        return "its parent is rejected";
    for (int member = bid->first_in_group; member >= 0; member = book->bids[member].next_in_group)
        if (fixed->accepted[member])
            return "another block of its group is accepted";
    if (!earns)
        return income  ? "would not meet its income condition"
               : loses ? "out of the money"
                       : "at the money";
    return "in the money, but accepting it would lower welfare or break the rule";
}

/* Of a flexible order's possible starts, the accepted one, or else the most profitable. */
static int representative(const dc_book *book, const dc_fixed_clearing *fixed,
                          const dc_surpluses *surpluses, int first) {
    int best = first;
    for (int i = first; i >= 0 && !fixed->accepted[best]; i = book->bids[i].next_in_group)
        best = fixed->accepted[i] || surpluses->surplus[i] > surpluses->surplus[best] ? i : best;
    return best;
}

static dc_status add_verdict(const dc_book *book, const dc_fixed_clearing *fixed,
                             const dc_surpluses *surpluses, int index, dc_outcome *outcome) {
    const dc_book_order *bid = &book->bids[index];
    double hours = book->day->period_h;
    double offered_mw = 0;
    double accepted_mw = 0;
    for (size_t at = 0; at < bid->leg_count; at++) {
        offered_mw += bid->order->steps.at[at].quantity_mw;
        accepted_mw += fixed->leg_mw[bid->first_leg + at];
    }
    double share = offered_mw > 0 ? fmin(1, accepted_mw / offered_mw) : 0;
    const double *step_mw =
        dc_arena_copy(book->arena, &fixed->leg_mw[bid->first_leg], bid->leg_count, sizeof(double));
    DC_TRY(DC_CHECK(step_mw));
    return DC_PUSH(
        book->arena, &outcome->verdicts,
        (dc_verdict){
            bid->order, fixed->accepted[index],
            dc_order_type_has(bid->order->type, DC_WITH_PRICED_STEPS) ? share : fixed->ratio[index],
            surpluses->surplus[index] * hours, surpluses->loss[index] * hours,
            surpluses->missed[index] * hours, reason_for(book, fixed, surpluses, index), step_mw});
}

static void add_trades(const dc_book *book, const dc_fixed_clearing *fixed, int index,
                       dc_outcome *outcome) {
    const dc_book_order *bid = &book->bids[index];
    double value = 0;
    double fixed_cost =
        fixed->accepted[index] && bid->pays_fixed_cost ? bid->sign * bid->fixed_cost : 0;
    for (size_t at = 0; at < bid->leg_count; at++) {
        dc_zone_result *zone = &outcome->zones[bid->legs[at].cell];
        double mw = fixed->leg_mw[bid->first_leg + at];
        zone->priced = true;
        *(bid->sign > 0 ? &zone->sold_mw : &zone->bought_mw) += mw;
        double amount = mw * bid->legs[at].price + (at == 0 ? fixed_cost : 0);
        *(bid->sign > 0 ? &zone->sale_cost : &zone->purchase_value) += amount * book->day->period_h;
        value += amount;
    }
    outcome->welfare -= bid->sign * value * book->day->period_h;
    outcome->cost += bid->sign > 0 ? value * book->day->period_h : 0;
}

static void record_period(const dc_book *book, const dc_fixed_clearing *fixed, const double *price,
                          int period, dc_outcome *outcome) {
    size_t first = dc_zone_slot(book->day, period, 0);
    size_t end = dc_zone_slot(book->day, period + 1, 0);
    bool has_orders = book->couplings[period].order_curve_count > 0;
    for (size_t cell = first; cell < end; cell++)
        has_orders = has_orders || outcome->zones[cell].priced;
    for (size_t cell = first; cell < end && has_orders; cell++) {
        dc_zone_result *zone = &outcome->zones[cell];
        zone->priced = zone->priced || book->day->in_region[cell];
        zone->price = price[cell];
        zone->price_low = fixed->low[cell];
        zone->price_high = fixed->high[cell];
    }
    if (has_orders)
        dc_record_period(&book->couplings[period], DC_NONE, outcome);
    for (size_t i = 0; i < book->day->limits.count; i++)
        outcome->limit_flows[i].cleared |= has_orders && book->day->limits.at[i].period == period;
}

dc_status dc_publish_selection(dc_book *book, dc_incumbent *best, const dc_state *accepted,
                               double tolerance_mw, dc_outcome *outcome) {
    const dc_day *day = book->day;
    dc_fixed_clearing *fixed = &best->fixed;
    dc_price_choice choice = {tolerance_mw, dc_incumbent_overrun(best, DC_PRICING_OVERRUN_PART)};
    DC_TRY(DC_ALLOC(book->arena, choice.price, book->cell_count + day->limits.count));
    DC_TRY(DC_ALLOC(book->arena, outcome->limit_flows, day->limits.count));
    const double *price = choice.price;
    memcpy(fixed->accepted, accepted, (size_t)book->bid_count);
    fixed->limits = dc_incumbent_overrun(best, INFINITY);
    DC_TRY(dc_nearest_prices(book, fixed, &choice));
    if (choice.cut_short)
        DC_REMARK(outcome,
                  "the prices are valid, but the time was up before their ranges were found");
    fixed->price_slack += fixed->needs_lp ? DC_PRICE_TOLERANCE : DC_MONEY_NOISE_PER_MW;
    dc_surpluses_of_clearing(book, fixed, price, price, &best->surpluses);
    for (int i = 0; i < book->bid_count; i++) {
        bool flexible = dc_order_type_has(book->bids[i].order->type, DC_WITH_START_WINDOW);
        add_trades(book, fixed, i, outcome);
        if (!flexible || book->bids[i].first_in_group == i)
            DC_TRY(add_verdict(book, fixed, &best->surpluses,
                               flexible ? representative(book, fixed, &best->surpluses, i) : i,
                               outcome));
    }
    for (size_t i = 0; i < day->limits.count; i++)
        outcome->limit_flows[i] =
            (dc_flow_result){false, dc_limit_flow_mw(book, fixed, &day->limits.at[i]),
                             fmax(0, price[book->cell_count + i])};
    bool beyond = false;
    for (int period = 0; period < day->period_count; period++)
        record_period(book, fixed, price, period, outcome);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        beyond = beyond || (day->floor_stated && price[cell] < day->price_floor) ||
                 (day->cap_stated && price[cell] > day->price_cap);
    if (beyond)
        DC_REMARK(outcome, "no prices within the floor and the cap clear this day");
    return DAYCLEAR_OK;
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
    DC_TRY(dc_publish_selection(book, best, best->accepted, DC_VOLUME_TOLERANCE_MW, outcome));
    outcome->bound = best->bound * book->day->period_h;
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
        status = dc_incumbent_new(&book, clearing, started_s, &best);
    if (status == DAYCLEAR_OK)
        status = search_and_publish(&book, clearing, &best, outcome);
    dc_arena_free(&best.fixed.scratch);
    return status;
}
