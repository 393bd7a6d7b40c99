/* Published answers, and what a user does with the rules. */
#include "tests/support.h"

#include <math.h>

#define DEMAND "day,period,bus,demand_mw\n"
#define ALL_RULES "relaxed,convex-hull,aic"

static dayclear_replay_options priced(const char *run, const char *rules) {
    dayclear_replay_options options = run_named(run);
    options.pricing = rules;
    options.gap = 0;
    return options;
}

static void put_demand(const int *mw, size_t count) {
    const char *all = DEMAND;
    for (size_t i = 0; i < count; i++)
        all = text("%s2024-01-01,%zu,A,%d\n", all, i + 1, mw[i]);
    put_file("m/demand.csv", all);
}

#define PUT_DEMAND(...) put_demand((const int[]){__VA_ARGS__}, DC_COUNT(((int[]){__VA_ARGS__})))

static const char *prices_under(const char *rule) {
    return rows(text("SELECT round(CAST(price AS NUMERIC), 3) FROM prices WHERE pricing = '%s' "
                     "ORDER BY day, period, location",
                     rule));
}

static double summary_of(const char *rule, const char *column) {
    return number(text("SELECT sum(%s) FROM pricing_summary WHERE pricing = '%s'", column, rule));
}

static double settled(const char *rule, const char *participant, const char *column) {
    return number(
        text("SELECT sum(%s) FROM settlements WHERE pricing = '%s' AND participant = '%s'", column,
             rule, participant));
}

/* Guo, Bodur and Taylor, case 1. */
TEST(ON_BOTH, two_coal_units_have_their_published_prices) {
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,initial_on_h,initial_mw\n"
             "g1,A,297,620,25,140.9,1,297\ng2,A,238,496,25.5,140.9,1,238\n");
    PUT_DEMAND(508, 644, 742, 776);
    import("m");
    replay_with(priced("base", ALL_RULES));
    assert_near(settled("marginal", "g2", "make_whole"), 497.9, 1e-6);
    assert_near(number("SELECT sum(committed * commitment_price + startup_cost) FROM dispatch"),
                497.9, 1e-6);
    assert_near(number("SELECT commitment_price FROM dispatch WHERE committed = 0"), 119, 1e-6);
    assert_string_equal(prices_under("convex-hull"), "25; 25.408; 25.5; 25.784");
    assert_near(summary_of("convex-hull", "dual_value"), 66943.11, 0.005);
    assert_near(summary_of("convex-hull", "gap"), 0, 1e-9);
    assert_near(settled("convex-hull", "g1", "profit"), 839.47, 0.005);
    assert_near(settled("convex-hull", "g2", "make_whole"), 95.19, 0.005);
    assert_string_equal(prices_under("relaxed"), "25; 25.784; 25.5; 25.5");
    assert_string_equal(prices_under("aic"), "25; 25.697; 25.697; 25.697");
    assert_near(summary_of("aic", "make_whole"), 0, 1e-6);
}

/* Hua and Baldick, example 2. */
TEST(ON_SQLITE, a_ramp_takes_the_convex_hull_price_past_the_relaxed_one) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,ramp_mw_per_h\n"
                            "g1,A,0,100,60,0,120\ng2,A,0,100,56,600,60\n");
    PUT_DEMAND(70, 100, 170);
    import("m");
    replay_with(priced("base", ALL_RULES));
    assert_string_equal(prices_under("marginal"), "60; 60; 60");
    assert_string_equal(prices_under("convex-hull"), "60; 60; 65.6");
    assert_string_equal(prices_under("relaxed"), "60; 60; 64");
    assert_near(summary_of("marginal", "lost_opportunity"), 560, 1e-6);
    assert_near(summary_of("convex-hull", "lost_opportunity"), 168, 1e-6);
}

/* Hogan and Ring. */
TEST(ON_SQLITE, scarfs_example_has_its_published_prices) {
    const char *units = "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost\n";
    for (int i = 0; i < 16; i++)
        units = text("%sg%d,A,%s\n", units, i,
                     i < 6    ? "0,16,3,53"
                     : i < 11 ? "0,7,2,30"
                              : "2,6,7,0");
    put_file("m/units.csv", units);
    PUT_DEMAND(1, 10, 22, 40, 61, 88, 145);
    import("m");
    replay_with(priced("base", ALL_RULES));
    assert_string_equal(prices_under("convex-hull"), "6.286; 6.286; 6.286; 6.313; 6.313; 6.313; 7");
    assert_string_equal(prices_under("relaxed"), prices_under("convex-hull"));
    assert_near(summary_of("convex-hull", "lost_opportunity"),
                25.714 + 2.143 + 3.714 + 2.438 + 3.875 + 2.438, 0.003);
    assert_near(number("SELECT price FROM prices WHERE pricing = 'aic' AND period = 1"), 32, 1e-9);
}

TEST(ON_SQLITE, relaxed_prices_follow_a_quadratic_cost) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,quadratic_cost,no_load_cost\n"
                            "a,A,10,200,20,0.05,500\nb,A,10,100,40,0.1,90\n");
    PUT_DEMAND(50, 150, 210, 260);
    import("m");
    replay_with(priced("base", ALL_RULES));
    /* The dispatch approximates a quadratic cost by tangents, to about 0.001 in price. */
    assert_rows("SELECT round(price, 2) FROM prices WHERE pricing IN ('relaxed', 'convex-hull') "
                "ORDER BY pricing, period",
                "30; 35; 46; 52; 30; 35; 46; 52");
}

/* The unit in the load pocket runs at its minimum, and the line into the pocket is full. */
TEST(ON_SQLITE, aic_raises_only_the_price_behind_a_full_line) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost\n"
                            "cheap,A,0,500,20,0\npocket,B,10,100,50,400\n");
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw\nAB,A,B,0.1,60\n");
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,100\n2024-01-01,1,B,100\n");
    import("m");
    replay_with(priced("base", ALL_RULES));
    assert_string_equal(prices_under("marginal"), "20; 50");
    assert_string_equal(prices_under("relaxed"), "20; 54");
    assert_string_equal(prices_under("aic"), "20; 60");
    assert_rows("SELECT round(shadow_price, 6) FROM limit_prices ORDER BY pricing",
                "40; 34; 30; 34");
    assert_near(summary_of("aic", "congestion_rent"), 2400, 1e-6);
}

TEST(ON_SQLITE, aic_reports_the_make_whole_that_remains) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,must_run\n"
                            "cheap,A,0,500,20,0,0\nidle,A,0,100,50,400,1\n");
    PUT_DEMAND(100);
    import("m");
    ending ended = command("replay", "--pricing", "aic");
    assert_contains(ended.err, "400.00 of make-whole remains, most of it for idle");
    assert_contains(rows("SELECT message FROM pricing_summary WHERE pricing = 'aic'"), "400.00");
}

static void put_week(void) {
    shell("cp -R '%s/import/examples/pool' m", t.root);
    const char *demand = DEMAND;
    const char *wind = "day,period,unit,max_mw\n";
    const char *reserve = "day,period,product,requirement_mw\n";
    const char *orders = "day,period,zone,side,price,quantity_mw,price_end\n";
    for (int hour = 0; hour < 72; hour++) {
        const char *when = text("2024-01-0%d,%d", 1 + hour / 24, 1 + hour % 24);
        demand = text("%s%s,Capital,%d\n", demand, when, 700 + 30 * abs(hour % 24 - 6));
        wind = text("%s%s,wind-coast,%d\n", wind, when, 300 + 7 * hour);
        reserve = text("%s%s,spinning,120\n", reserve, when);
        orders = text("%s%s,Harbour,buy,80,40,60\n", orders, when);
    }
    put_file("m/demand.csv", demand);
    put_file("m/availability.csv", wind);
    put_file("m/reserve_requirements.csv", reserve);
    put_file("m/orders.csv", orders);
    import("m");
}

static const char *books_of(const char *run) {
    return rows(text("SELECT day, pricing, participant, round(CAST(revenue AS NUMERIC), 3), "
                     "round(CAST(lost_opportunity AS NUMERIC), 3) FROM settlements "
                     "WHERE run = '%s' ORDER BY 1, 2, 3",
                     run));
}

TEST(ON_BOTH, rules_added_to_a_finished_pool_run_are_as_if_asked_at_once) {
    put_week();
    dayclear_replay_options options = priced("once", ALL_RULES);
    options.gap = 0.1;
    options.look_ahead_h = 3;
    options.chain_days = 2;
    options.warm_up_days = 1;
    options.outages = true;
    replay_with(options);
    options.run = "later";
    options.pricing = NULL;
    replay_with(options);
    const char *seconds = rows("SELECT seconds FROM run_days WHERE run = 'later' ORDER BY day");
    options.pricing = "aic";
    dayclear_replay_summary summary = replay_with(options);
    assert_true(summary.days_cleared == 0 && summary.days_kept == 3 && summary.days_priced == 3);
    ending ended = command("price", "--run", "later", "--pricing", ALL_RULES, "--to", "2024-01-02");
    assert_contains(ended.out, "2 days priced");
    assert_contains(command("price", "--run", "later", "--pricing", ALL_RULES).out, "1 day priced");
    assert_int_equal(command("verify", "--run", "later").status, 0);
    assert_rows("SELECT seconds FROM run_days WHERE run = 'later' ORDER BY day", seconds);
    assert_string_equal(books_of("later"), books_of("once"));
    assert_rows("SELECT count(*), count(DISTINCT pricing) FROM pricing_summary", "24 4");
}

/* Ceyhan, example 3. */
static void put_blocks(void) {
    put_file("m/orders.csv", ORDERS "2024-01-01,1,A,buy,50,50\n2024-01-01,1,A,sell,10,10\n"
                                    "2024-01-01,1,A,sell,20,10\n2024-01-01,1,A,sell,40,30\n");
    put_file("m/blocks.csv",
             "day,order_id,zone,side,price,first_period,last_period,quantity_mw,participant\n"
             "2024-01-01,small,A,sell,10,1,1,10,P\n2024-01-01,big,A,sell,29,1,1,50,P\n");
    import("m");
}

TEST(ON_BOTH, a_block_sets_the_convex_hull_price_of_an_order_book) {
    put_blocks();
    replay_with(priced("base", "convex-hull"));
    assert_string_equal(prices_under("marginal"), "40");
    assert_string_equal(prices_under("convex-hull"), "29");
    assert_near(settled("marginal", "P", "lost_opportunity"), 550, 1e-6);
    assert_near(settled("convex-hull", "A-sell-1-3", "make_whole"), 220, 1e-6);
    assert_rows("SELECT pricing, dual_value, lost_opportunity, load_payment FROM pricing_summary "
                "ORDER BY 1",
                "convex-hull 1520 220 1450; marginal 1850 550 2000");
}

TEST(ON_SQLITE, a_rule_that_does_not_apply_is_refused_before_any_work) {
    put_blocks();
    ending ended = command("replay", "--pricing", "convex-hull,aic");
    assert_int_equal(ended.status, 2);
    assert_contains(ended.err, "--pricing aic is for pools");
    assert_contains(command("replay", "--pricing", "marginal,").err, "there is no rule \"\"");
    assert_contains(command("price", "--run", "none", "--pricing", "aic").err, "no run \"none\"");
    assert_rows("SELECT count(*) FROM runs", "0");
}

TEST(ON_SQLITE, verify_finds_books_that_do_not_balance) {
    static const char *const cases[][2] = {
        {"dc_pricings SET load_payment = load_payment + 0.02", "the load payment"},
        {"dc_pricings SET congestion_rent = congestion_rent + 0.02", "what the books take in"},
        {"dc_pricings SET dual_value = dual_value - 1", "the dual value"},
        {"dc_pricings SET make_whole = make_whole + 1", "the make-whole"},
        {"dc_pricings SET primal_value = primal_value * 0.99", "primal value"},
        {"dc_prices SET price = price + 0.01", "under convex-hull pricing"},
        {"dc_reserve_prices SET price = price + 1", "the settlement of"},
        {"dc_statements SET make_whole = make_whole + 1", "the settlement of"}};
    put_week();
    dayclear_replay_options options = priced("r", "convex-hull");
    options.gap = 0.5;
    options.look_ahead_h = 0;
    options.to = "2024-01-01";
    replay_with(options);
    shell("sqlite3 '%s' '.backup honest.db'", t.database);
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        fresh_database();
        shell("cp honest.db '%s'", t.database);
        execute(text("UPDATE %s WHERE pricing = 'convex-hull'", cases[i][0]));
        ending ended = command("verify", "--run", options.run);
        assert_int_equal(ended.status, 1);
        assert_contains(text("%s%s", ended.out, ended.err), cases[i][1]);
    }
}
