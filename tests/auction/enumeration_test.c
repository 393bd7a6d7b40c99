/* The search against enumeration, under every rule. */
#include "tests/auction/random_day.h"

#include "auction/relaxation/curtailment.h"
#include "auction/search/incumbent.h"
#include "store/load.h"
#include "store/markets.h"

static const struct {
    const char *rule;
    double max_loss, max_missed;
} rules[] = {{"welfare", INFINITY, INFINITY}, {"no-pab", 0, INFINITY}, {"no-prb", INFINITY, 0},
             {"welfare", 120, INFINITY},      {"welfare", 200, 330},   {"no-pab", 0, 450}};

/* Days that are cleared `alone` get no ramps from the day before. */
static void replay_rule(size_t rule, bool alone) {
    dayclear_replay_options options = run_named(text("rule%zu", rule));
    dayclear_replay_summary summary;
    dayclear_verify_summary checked;
    options.rule = rules[rule].rule;
    options.max_loss = isfinite(rules[rule].max_loss) ? rules[rule].max_loss : -1;
    options.max_missed = isfinite(rules[rule].max_missed) ? rules[rule].max_missed : -1;
    options.gap = 1e-8;
    options.chain_days = alone ? 1 : 0;
    (void)dayclear_replay(db(), &options, &summary);
    (void)dayclear_verify(db(), &(dayclear_verify_options){.run = options.run}, &checked);
    assert_that(checked.violations == 0 && checked.days_checked == summary.days_cleared, "%s: %s",
                options.run, dayclear_message(db()));
    assert_true(summary.days_cleared > summary.days_failed);
}

static void assert_welfare(size_t rule, int day, double expected) {
    const char *where =
        text("FROM run_days WHERE run = 'rule%zu' AND day = '%s'", rule, date_of(day));
    const char *found = rows(text("SELECT status, welfare, message %s", where));
    bool agrees = isnan(expected)
                      ? dc_starts_with(found, "failed") &&
                            (strstr(found, "no choice") || strstr(found, "no prices") ||
                             strstr(found, "within its ramps"))
                      : dc_starts_with(found, "optimal") &&
                            fabs(number(text("SELECT welfare %s", where)) - expected) < 1e-3;
    assert_that(agrees, "rule %zu, %s: %s, not %.10g", rule, date_of(day), found, expected);
}

static void compare_with_enumeration(uint64_t seed, int count, day_shape shape) {
    const random_day *days = import_random_days(seed, count, shape);
    int not_unique = 0;
    for (size_t rule = 0; rule < DC_COUNT(rules); rule++) {
        replay_rule(rule, days->half_hours);
        for (int day = 0; day < count; day++) {
            bool range = false;
            assert_welfare(
                rule, day,
                enumerate(&days[day], rules[rule].max_loss, rules[rule].max_missed, &range));
            not_unique += range;
        }
    }
    int rule_binds = (int)number("SELECT count(*) FROM run_days a, run_days b WHERE a.run = "
                                 "'rule0' AND a.day = b.day AND b.welfare < a.welfare - 0.01");
    print_message(
        "%d days under %zu rules: prices not unique in %d cases, the rule binding in %d\n", count,
        DC_COUNT(rules), not_unique, rule_binds);
    assert_true(not_unique > count / 2 && rule_binds > count / 4);
}

TEST(ON_BOTH, small_days_agree_with_enumeration) {
    compare_with_enumeration(t.postgres ? 6 : 5, t.postgres ? 20 : day_count(250), WITH_STEPS);
}

TEST(ON_BOTH, days_with_further_terms_agree_with_enumeration) {
    compare_with_enumeration(t.postgres ? 9 : 8, t.postgres ? 10 : day_count(80), WITH_TERMS);
}

TEST(ON_SQLITE, groups_by_the_sum_of_ratios_agree_with_enumeration) {
    compare_with_enumeration(10, day_count(45), WITH_TERMS_AND_RATIO_SUMS);
}

/* No LP has slopes or fair shares, so here each choice is cleared by the engine, whose trials
 * verify vouches for.
 */
static double best_of_all_selections(const dc_day *day, size_t rule, const dc_state *shared_for,
                                     dc_arena *arena) {
    dc_book book;
    dc_incumbent best;
    dc_clearing clearing = {.max_loss = rules[rule].max_loss, .max_missed = rules[rule].max_missed};
    if (dc_book_build(day, &clearing, arena, &book) != DAYCLEAR_OK)
        return NAN;
    assert_ok(dc_share_curtailment(&book, &clearing, shared_for));
    assert_ok(dc_incumbent_new(&book, &clearing, dc_started(&clearing), &best));
    for (int set = 0; set < 1 << book.bid_count; set++) {
        bool allowed = true;
        for (int i = 0; i < book.bid_count; i++) {
            const dc_order *order = book.bids[i].order;
            bool accepted = set >> i & 1;
            best.fixed.accepted[i] = accepted;
            allowed = allowed && (accepted || order->type != DC_GRADIENT);
            for (size_t at = 0; accepted && at < order->parents.count; at++)
                allowed = allowed && (set >> order->parents.at[at] & 1);
            for (int rival = book.bids[i].next_in_group; accepted && rival >= 0;
                 rival = book.bids[rival].next_in_group)
                allowed = allowed && !(set >> rival & 1);
        }
        if (allowed)
            assert_ok(dc_incumbent_try(&best, &allowed));
    }
    dc_arena_free(&best.fixed.scratch);
    if (!shared_for && dc_incumbent_lacks_shares(&best)) {
        double again = best_of_all_selections(day, rule, best.accepted, arena);
        if (!isnan(again))
            return again;
    }
    return isinf(best.welfare) ? NAN : (best.welfare + best.penalty) * day->period_h;
}

static void compare_with_all_selections(uint64_t seed, int count, day_shape shape) {
    dc_market market;
    dc_arena arena = {.error = &t.error};
    const random_day *days = import_random_days(seed, count, shape);
    assert_ok(dc_market_choose(&db()->store, &t.arena, NULL, &market));
    for (size_t rule = 0; rule < DC_COUNT(rules); rule++) {
        replay_rule(rule, days->half_hours);
        for (int day = 0; day < count; day++) {
            dc_stored_day stored;
            int64_t id =
                (int64_t)number(text("SELECT id FROM dc_days WHERE day = '%s'", date_of(day)));
            assert_ok(dc_day_load(&db()->store, &arena, &(dc_run){.market = market}, id, &stored));
            double expected = best_of_all_selections(&stored.day, rule, NULL, &arena);
            dc_arena_free(&arena);
            assert_welfare(rule, day, expected);
        }
    }
}

TEST(ON_SQLITE, days_with_linear_orders_agree_with_enumeration) {
    compare_with_all_selections(7, day_count(60), WITH_SLOPES);
}

TEST(ON_SQLITE, linear_orders_with_further_terms_agree_with_enumeration) {
    compare_with_all_selections(11, day_count(30), WITH_TERMS_AND_SLOPES);
}

TEST(ON_SQLITE, shared_curtailment_agrees_with_enumeration) {
    compare_with_all_selections(12, day_count(30), SHORT_OF_POWER);
}

/* The best choice is o3 alone. Its prices meet the flow-based limits only at vertices that the LP
 * has yet to generate when the search rejects o1. */
TEST(ON_SQLITE, a_node_that_lacks_vertices_is_not_taken_for_infeasible) {
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,100\n");
    put_file("m/orders.csv", "day,period,zone,side,price,quantity_mw,price_end\n"
                             "2003-06-17,1,Z0,buy,10,10,-3\n"
                             "2003-06-17,2,Z2,sell,40,10,58\n"
                             "2003-06-17,2,Z0,buy,50,15,11\n"
                             "2003-06-17,1,Z2,sell,20,20,20\n"
                             "2003-06-17,1,Z0,buy,80,15,80\n"
                             "2003-06-17,2,Z1,sell,70,10,93\n"
                             "2003-06-17,2,Z0,buy,0,10,0\n"
                             "2003-06-17,2,Z0,sell,80,15,80\n"
                             "2003-06-17,2,Z1,sell,50,10,50\n"
                             "2003-06-17,1,Z2,sell,30,10,30\n"
                             "2003-06-17,2,Z0,sell,90,10,90\n"
                             "2003-06-17,2,Z1,sell,70,5,70\n"
                             "2003-06-17,2,Z2,sell,40,10,53\n"
                             "2003-06-17,1,Z1,buy,0,15,0\n"
                             "2003-06-17,2,Z1,buy,90,10,63\n"
                             "2003-06-17,2,Z0,buy,20,5,20\n"
                             "2003-06-17,2,Z2,sell,0,10,26\n"
                             "2003-06-17,2,Z1,sell,10,5,10\n"
                             "2003-06-17,1,Z2,buy,30,5,30\n");
    put_file("m/blocks.csv", "day,order_id,zone,side,price,quantity_mw,first_period,last_period,"
                             "min_ratio,parent,exclusive_group\n"
                             "2003-06-17,o0,Z2,sell,43,20,2,2,1,,\n"
                             "2003-06-17,o1,Z2,buy,20,35,1,1,1,,\n"
                             "2003-06-17,o1,Z2,buy,20,5,2,2,1,,\n"
                             "2003-06-17,o2,Z0,sell,28,20,1,1,1,o1,g\n"
                             "2003-06-17,o3,Z2,buy,55,15,1,1,0.25,,g\n"
                             "2003-06-17,o4,Z0,sell,43,10,2,2,1,,\n"
                             "2003-06-17,o5,Z1,buy,49,25,2,2,1,,\n");
    put_file("m/flow_limits.csv", "day,period,line,zone,shift_factor,margin_mw\n"
                                  "2003-06-17,1,L0,Z0,0,0\n"
                                  "2003-06-17,1,L1,Z0,0.5,5\n"
                                  "2003-06-17,1,L0,Z1,-0.25,0\n"
                                  "2003-06-17,1,L1,Z1,0.5,5\n"
                                  "2003-06-17,1,L0,Z2,0.5,0\n"
                                  "2003-06-17,1,L1,Z2,0.5,5\n"
                                  "2003-06-17,2,L0,Z0,0,0\n"
                                  "2003-06-17,2,L1,Z0,0.5,5\n"
                                  "2003-06-17,2,L0,Z1,-0.25,0\n"
                                  "2003-06-17,2,L1,Z1,0.5,5\n"
                                  "2003-06-17,2,L0,Z2,0.5,0\n"
                                  "2003-06-17,2,L1,Z2,0.5,5\n");
    import("m");
    replay_rule(1, false);
    assert_rows("SELECT status, round(welfare, 3) FROM run_days", "optimal 1088.077");
    assert_rows("SELECT order_id FROM block_results WHERE accepted = 1", "o3");
}

/* With no valid choice to compare with, the search must not go on splitting prices. */
TEST(ON_SQLITE, a_day_without_a_valid_choice_is_soon_known_for_one) {
    dayclear_replay_options options = run_named("r");
    dayclear_replay_summary summary;
    import_random_days(7, 460, WITH_SLOPES);
    options.rule = "no-prb";
    options.gap = 1e-8;
    options.from = options.to = date_of(458);
    assert_int_equal(dayclear_replay(db(), &options, &summary), DAYCLEAR_FAILED);
    assert_rows("SELECT substr(message, 1, 19) FROM run_days", "no choice of orders");
}
