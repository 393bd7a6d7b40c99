/* What the views show of long orders, parallel lines, losses and limits by zone. */
#include "tests/support.h"

static void clear_sample(const char *pricing) {
    dayclear_replay_options options = run_named("r");
    options.pricing = pricing;
    options.gap = 0;
    replay_with(options);
}

/* With a price held at a zone's cap, the convex hull would keep the marginal prices. */
static void import_without_caps(void) {
    shell("cp -r '%s' m && rm m/zones.csv", sample("coupled"));
    import("m");
}

TEST(ON_BOTH, long_orders_have_their_own_period_and_the_mean_price_of_each_rule) {
    import_without_caps();
    clear_sample("convex-hull");
    assert_rows("SELECT order_id, period, period_h, first_period, last_period, accepted_mw FROM "
                "order_results "
                "WHERE order_id IN ('hydro', 'peaker', 'pump') ORDER BY 1",
                "hydro 1 1 1 4 30; peaker 2 0.5 3 4 10; pump 1 1 1 4 20");
    assert_rows(
        "SELECT count(*) FROM order_results o WHERE abs(price - (SELECT avg(price) FROM prices "
        "WHERE pricing = 'marginal' AND location = zone AND period BETWEEN first_period AND "
        "last_period)) > 1e-9",
        "0");
    const char *rules[] = {"marginal", "convex-hull"};
    double revenue[2];
    for (size_t i = 0; i < DC_COUNT(rules); i++) {
        revenue[i] = number(
            text("SELECT revenue FROM settlements WHERE participant = 'Hydro' AND pricing = '%s'",
                 rules[i]));
        assert_near(
            revenue[i],
            30 *
                number(text("SELECT avg(price) FROM prices WHERE location = 'B' AND pricing = '%s'",
                            rules[i])),
            1e-6);
    }
    assert_true(fabs(revenue[0] - revenue[1]) > 1);
    assert_rows("SELECT period, sold_mw, period_h FROM participant_shares WHERE participant = "
                "'Hydro' ORDER BY 1",
                "1 30 0.25; 2 30 0.25; 3 30 0.25; 4 30 0.25");
    assert_near(number("SELECT sum(sold_mw) FROM participant_shares WHERE period = 3"),
                number("SELECT sum(sold_mw) FROM zone_results WHERE period = 3"), 1e-6);
}

TEST(ON_BOTH, zones_show_their_limits_and_lines_their_losses) {
    import(sample("coupled"));
    clear_sample(NULL);
    assert_rows("SELECT zone, price, shadow_price, price_cap, curtailed_mw FROM zone_results WHERE "
                "period = 1 AND zone = 'A'",
                "A 10 10 4000 0");
    assert_rows("SELECT max(price), avg(shadow_price), max(price_cap), min(curtailed_mw) FROM "
                "zone_results WHERE zone = 'C'",
                "1000 2000 1000 50");
    assert_rows("SELECT flow_mw, loss_mw, tariff_paid, congestion_rent FROM flows WHERE line = "
                "'dc' AND period = 2",
                "20 1 5 187.5");
    assert_near(number("SELECT sum(congestion_rent) FROM flows"),
                number("SELECT congestion_rent FROM pricing_summary WHERE pricing = 'marginal'"),
                1e-6);
}

TEST(ON_BOTH, a_rule_that_is_added_later_settles_the_new_terms_alike) {
    const char *totals = "SELECT round(CAST(dual_value AS NUMERIC), 4), "
                         "round(CAST(network_lost_opportunity AS NUMERIC), 4) "
                         "FROM pricing_summary ORDER BY pricing";
    import(sample("coupled"));
    clear_sample("convex-hull");
    const char *at_once = rows(totals);
    assert_ok(dayclear_delete_run(db(), "r"));
    clear_sample(NULL);
    clear_sample("convex-hull");
    assert_rows(totals, at_once);
}

TEST(ON_BOTH, changes_of_surplus_add_up_to_that_of_welfare_despite_tariffs) {
    dayclear_replay_options options = run_named("more");
    import(sample("coupled"));
    clear_sample(NULL);
    store_scenario("more", "action,target,zone,value\nscale,demand,B,1.5\n");
    options.scenario = "more";
    replay_with(options);
    assert_true(
        number("SELECT abs(change) FROM surplus_changes WHERE run = 'more' AND name = 'tariffs'") >
        1);
    assert_near(number("SELECT sum(change) FROM surplus_changes WHERE run = 'more'"),
                number("SELECT welfare_change FROM day_changes WHERE run = 'more'"), 1e-6);
}

TEST(ON_BOTH, published_flows_are_held_against_all_of_a_borders_lines) {
    put_file("m/orders.csv", "day,period,period_minutes,zone,side,price,quantity_mw\n"
                             "2025-11-03,1,30,B,sell,10,500\n2025-11-03,2,30,B,sell,10,500\n"
                             "2025-11-03,1,30,A,buy,90,100\n2025-11-"
                             "03,2,30,A,buy,90,140\n"
                             "2025-11-03,1,60,C,buy,90,10\n");
    /* The first line runs from A, and the second from B. */
    put_file("m/capacities.csv", "day,period,from_zone,to_zone,capacity_mw,line\n"
                                 "2025-11-03,1,A,B,80,x\n2025-11-03,1,B,A,80,x\n2025-11-03,1,B,A,"
                                 "80,y\n2025-11-03,1,B,C,80,z\n");
    put_file("m/published_flows.csv",
             "day,period,period_minutes,from_zone,to_zone,flow_mw\n"
             "2025-11-03,1,60,B,A,125\n2025-11-03,1,60,A,B,2\n"
             "2025-11-03,3,15,B,C,8\n2025-11-03,4,15,B,C,14\n2025-11-03,1,15,B,C,8\n");
    import("m");
    replay("r");
    assert_rows("SELECT period, line, from_location, flow_mw, published_flow_mw, error_mw FROM "
                "flow_errors ORDER BY 1",
                "1 A-B A -120 -123 3; 2 z B 10 11 -1");
}

TEST(ON_SQLITE, the_report_draws_a_period_that_only_long_orders_have) {
    import(sample("coupled"));
    clear_sample(NULL);
    assert_int_equal(command("report", "--run", "r", "--location", "C", "--period", "2025-11-03:3",
                             "--output", "r.html")
                         .status,
                     0);
    assert_contains(file_text("r.html"), "period 3, C: 100 MW at");
}
