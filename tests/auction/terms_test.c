/* Small days with known results, for the further terms of European orders and networks. */
#include "tests/support.h"

#define LIMITS "key,value\nprice_floor,-500\nprice_cap,4000\n"
#define LINES "day,period,from_zone,to_zone,capacity_mw,loss,tariff,ramp_mw_per_h,line\n"
#define BLOCKS                                                                                     \
    "day,order_id,zone,side,price,first_period,last_period,quantity_mw,min_ratio,parent,"          \
    "exclusive_group\n"
#define LONG_ORDERS "day,period,period_minutes,zone,side,price,quantity_mw,price_end\n"

/* In the files below, @ stands for the day. */
static void put(const char *name, const char *content) {
    const char *dated = content;
    while (strchr(dated, '@'))
        dated = replaced(dated, "@", "2025-11-03");
    put_file(text("m/%s.csv", name), dated);
}

/* Also prices the day by the convex hull, so that verify checks both settlements. */
static void clear(const char *settings, const char *rule) {
    dayclear_replay_options options = run_named("r");
    put("market", text(LIMITS "%s", settings));
    import("m");
    options.gap = 0;
    options.rule = rule;
    options.pricing = "convex-hull";
    replay_with(options);
    assert_rows("SELECT status FROM run_days", "optimal");
}

static void assert_prices(const char *expected) {
    assert_rows("SELECT price FROM prices WHERE pricing = 'marginal' ORDER BY location, period",
                expected);
}

static void assert_welfare(double expected) {
    assert_near(number("SELECT welfare FROM run_days"), expected, 1e-6);
}

static void put_quarter_hours(const char *hourly) {
    const char *orders = text(LONG_ORDERS "%s", hourly);
    const int prices[] = {20, 40, 50, 60};
    for (int period = 1; period <= 4; period++)
        orders = text("%s@,%d,15,Z,buy,500,100,\n@,%d,15,Z,sell,5,110,\n@,%d,15,Z,sell,%d,100,\n",
                      orders, period, period, period, prices[period - 1]);
    put("orders", orders);
}

TEST(ON_BOTH, an_hourly_order_is_judged_at_the_mean_of_its_prices) {
    put_quarter_hours("@,1,60,Z,buy,45,30,\n@,1,60,Z,buy,42,7,\n");
    clear("", NULL);
    assert_prices("20; 40; 50; 60");
    assert_rows(
        "SELECT accepted_mw, price, period_h FROM order_results WHERE order_price IN (45, 42) "
        "ORDER BY order_price",
        "0 42.5 1; 30 42.5 1");
    assert_rows("SELECT DISTINCT bought_mw FROM zone_results", "130");
}

TEST(ON_SQLITE, an_hourly_linear_order_meets_the_mean_price) {
    put_quarter_hours("@,1,60,Z,buy,50,40,40\n");
    clear("", NULL);
    assert_prices("20; 40; 50; 60");
    assert_near(number("SELECT accepted_mw FROM order_results WHERE period_h = 1"), 30, 1e-6);
}

TEST(ON_BOTH, a_line_loses_a_share_of_what_is_sent) {
    put("orders", ORDERS "@,1,A,sell,48,1000\n@,1,B,buy,100,96\n");
    put("capacities", LINES "@,1,A,B,500,0.04,,,\n");
    clear("", NULL);
    assert_prices("48; 50");
    assert_rows("SELECT flow_mw, shadow_price FROM flows", "100 0");
    assert_welfare(4800);
}

TEST(ON_SQLITE, a_tariff_keeps_prices_apart_and_costs_welfare) {
    put("orders",
        ORDERS "@,1,A,sell,48,1000\n@,1,B,buy,100,96\n@,2,A,sell,48,100\n@,2,A,buy,100,10\n"
               "@,2,B,sell,50,100\n@,2,B,buy,100,10\n");
    put("capacities", LINES "@,1,A,B,500,,3,,\n@,2,A,B,500,,3,,\n");
    clear("", NULL);
    assert_prices("48; 48; 51; 50");
    assert_rows("SELECT flow_mw, congestion_rent FROM flows ORDER BY period", "96 288; 0 0");
    assert_welfare(96 * 49 + 520 + 500);
}

/* Sending both ways would waste power, for which a negative price pays. */
TEST(ON_SQLITE, a_lossy_line_runs_one_way_at_negative_prices) {
    const char *orders = ORDERS;
    const char *lines = LINES;
    for (int period = 1; period <= 24; period++) {
        orders = text("%s@,%d,A,sell,-50,1000\n@,%d,A,buy,100,100\n@,%d,B,sell,-51,1000\n"
                      "@,%d,B,buy,100,300\n",
                      orders, period, period, period, period);
        lines = text("%s@,%d,A,B,200,0.1,,,\n@,%d,B,A,100,0.1,,,\n", lines, period, period);
    }
    put("orders", orders);
    put("capacities", lines);
    clear("", NULL);
    assert_rows("SELECT DISTINCT flow_mw FROM flows", "200");
    assert_welfare(24 * (400 * 100 + 300 * 50 + 120 * 51));
}

TEST(ON_BOTH, a_ramp_ties_a_lines_periods_together) {
    put("orders", ORDERS "@,1,A,sell,10,1000\n@,2,A,sell,10,1000\n@,1,B,sell,50,1000\n"
                         "@,2,B,sell,50,1000\n@,1,B,buy,500,100\n@,2,B,buy,500,300\n");
    put("capacities", LINES "@,1,A,B,500,,,100,\n@,2,A,B,500,,,100,\n");
    clear("", NULL);
    assert_prices("10; 10; -30; 50");
    assert_rows("SELECT flow_mw FROM flows ORDER BY period", "100; 200");
    assert_rows("SELECT period, line, shadow_price FROM limit_prices WHERE pricing = 'marginal'",
                "2 A-B (ramp up) 40");
    assert_welfare(192000);
}

TEST(ON_SQLITE, ramps_that_cannot_meet_the_capacities_are_named) {
    dayclear_replay_options options = run_named("r");
    dayclear_replay_summary summary;
    put("orders",
        ORDERS "@,1,A,sell,10,1000\n@,2,A,sell,10,1000\n@,1,B,buy,50,500\n@,2,B,buy,50,500\n");
    put("capacities", LINES "@,1,A,B,0,,,100,\n@,2,A,B,500,,,100,\n@,2,B,A,-300,,,100,\n");
    import("m");
    assert_fails(dayclear_replay(db(), &options, &summary),
                 "period 1: line A-B cannot meet its later limits within its ramps");
}

TEST(ON_BOTH, a_negative_capacity_forces_a_flow_against_the_prices) {
    put("orders",
        ORDERS "@,1,A,buy,100,500\n@,1,A,sell,10,1000\n@,1,C,buy,100,500\n@,1,C,sell,50,1000\n");
    put("capacities", CAPACITIES "@,1,A,C,-250\n@,1,C,A,300\n");
    clear("", NULL);
    assert_prices("10; 50");
    assert_rows("SELECT flow_mw, congestion_rent FROM flows", "-250 -10000");
    assert_welfare(60000);
}

TEST(ON_SQLITE, the_line_with_less_loss_fills_first) {
    put("orders", ORDERS "@,1,A,sell,45,1000\n@,1,B,buy,100,188\n");
    put("capacities", LINES "@,1,A,B,500,0.1,,,old\n@,1,A,B,100,0.02,,,new\n");
    clear("", NULL);
    assert_prices("45; 50");
    assert_rows("SELECT line, flow_mw, shadow_price FROM flows ORDER BY line",
                "new 100 4; old 100 0");
}

TEST(ON_BOTH, a_net_position_keeps_to_its_limit_and_its_ramp) {
    put("orders", ORDERS "@,1,A,sell,10,1000\n@,2,A,sell,10,1000\n@,1,B,sell,50,1000\n"
                         "@,2,B,sell,50,1000\n@,1,B,buy,500,300\n@,2,B,buy,500,300\n");
    put("capacities", CAPACITIES "@,1,A,B,500\n@,2,A,B,500\n");
    put("net_position_limits", "day,period,zone,max_mw,ramp_mw_per_h\n@,1,A,120,\n@,2,A,,30\n");
    clear("", NULL);
    assert_prices("10; 10; 50; 50");
    assert_rows("SELECT flow_mw, shadow_price FROM flows ORDER BY period", "120 0; 150 0");
    assert_rows(
        "SELECT line, shadow_price FROM limit_prices WHERE pricing = 'marginal' ORDER BY period",
        "A (max net position) 80; A (net position ramp up) 40");
}

TEST(ON_BOTH, a_zones_price_stays_at_its_own_cap) {
    put("orders", ORDERS "@,1,A,sell,10,100\n@,1,A,buy,3500,50\n@,1,B,buy,2000,150\n");
    put("capacities", CAPACITIES "@,1,A,B,500\n");
    put("zones", "zone,price_cap\nA,1000\n");
    clear("", NULL);
    assert_prices("1000; 2000");
    assert_rows("SELECT bought_mw, curtailed_mw FROM zone_results ORDER BY zone", "0 50; 100 0");
}

TEST(ON_BOTH, a_groups_ratios_may_add_up_to_one) {
    put("orders",
        ORDERS "@,1,A,buy,100,50\n@,2,A,buy,100,50\n@,1,A,sell,90,100\n@,2,A,sell,90,100\n");
    put("blocks", BLOCKS "@,b1,A,sell,10,1,1,100,0.5,,g\n@,b2,A,sell,10,2,2,100,0.5,,g\n");
    clear("exclusive_groups,ratio-sum\n", NULL);
    assert_rows("SELECT accepted_ratio FROM block_results", "0.5; 0.5");
    assert_welfare(9000);
}

TEST(ON_BOTH, a_child_needs_both_parents_and_may_carry_either) {
    put("orders",
        ORDERS "@,1,A,sell,90,100\n@,1,A,buy,100,60\n@,2,A,sell,90,100\n@,2,A,buy,100,60\n");
    put("blocks", BLOCKS "@,p1,A,sell,10,1,1,10,,,\n@,p2,A,sell,95,1,1,10,,,\n"
                         "@,c,A,sell,10,1,1,10,,p1,\n@,c,A,sell,10,2,2,10,,p2,\n");
    clear("", "no-pab");
    assert_rows("SELECT reason FROM block_results ORDER BY order_id",
                "in the money; in the money; carried by its descendants");
    assert_welfare(3550);
}

TEST(ON_BOTH, a_loop_is_taken_and_judged_together) {
    put("orders",
        ORDERS "@,1,A,sell,10,100\n@,1,A,buy,100,50\n@,2,A,sell,90,100\n@,2,A,buy,100,50\n");
    put("blocks", BLOCKS "@,a,A,buy,0,1,1,10,,b,\n@,b,A,sell,50,2,2,10,,a,\n"
                         "@,c,A,buy,0,1,1,10,,d,\n@,d,A,sell,85,2,2,10,,c,\n");
    clear("", "no-pab");
    assert_rows("SELECT reason FROM block_results ORDER BY order_id",
                "carried by the other block of its loop; in the money; "
                "its loop is out of the money; its loop is out of the money");
    assert_welfare(5300);
}

TEST(ON_BOTH, a_rejected_scalable_order_keeps_its_scheduled_stop) {
    put("orders", ORDERS "@,1,A,buy,100,50\n@,1,A,sell,90,100\n");
    put("complex_orders",
        "day,period,order_id,zone,side,type,price,quantity_mw,min_mw,scheduled_stop,"
        "fixed_term\n@,1,s,A,sell,scalable,10,20,5,1,100000\n");
    clear("", NULL);
    assert_rows("SELECT accepted FROM block_results", "0");
    assert_rows("SELECT accepted_mw FROM order_results WHERE order_id = 's'", "20");
    assert_welfare(2100);
}

static void put_flow_based_shortage(const char *purchase_in_c, int margin_mw) {
    put("orders",
        text(ORDERS "@,1,A,sell,10,1000\n@,1,B,buy,4000,100\n@,1,C,buy,%s\n", purchase_in_c));
    put("flow_limits", text("day,period,line,zone,shift_factor,margin_mw\n@,1,L,A,0,%d\n"
                            "@,1,L,B,-0.5,%d\n@,1,L,C,-0.1,%d\n",
                            margin_mw, margin_mw, margin_mw));
}

TEST(ON_BOTH, price_takers_are_served_before_any_other_order) {
    put_flow_based_shortage("3000,1000", 50);
    clear("curtailment,shared\n", NULL);
    assert_rows("SELECT bought_mw FROM zone_results ORDER BY zone", "0; 100; 0");
    assert_prices("10; 4000; 3000");
}

TEST(ON_SQLITE, zones_are_curtailed_alike_whatever_their_shift_factors) {
    put_flow_based_shortage("4000,100", 30);
    clear("curtailment,shared\n", NULL);
    assert_rows("SELECT round(curtailed_mw, 6) FROM zone_results ORDER BY zone", "0; 50; 50");
    assert_prices("10; 4000; 4000");
}

TEST(ON_SQLITE, price_takers_are_matched_locally_first) {
    put("orders", ORDERS "@,1,A,sell,10,80\n@,1,A,buy,4000,100\n@,1,B,buy,4000,100\n"
                         "@,1,C,buy,4000,300\n@,1,D,sell,10,40\n");
    put("capacities", CAPACITIES "@,1,A,B,500\n@,1,D,A,500\n@,1,B,C,500\n");
    clear("curtailment,shared\n", NULL);
    assert_rows("SELECT round(bought_mw, 6) FROM zone_results ORDER BY zone", "80; 10; 30; 0");
}

/* Divided, the block would serve everyone. Whole, it is more than the zones can take. */
TEST(ON_SQLITE, zones_are_curtailed_alike_when_a_block_cannot_serve_them) {
    put("orders", ORDERS "@,1,A,sell,10,30\n@,1,A,buy,4000,100\n@,1,B,buy,4000,100\n"
                         "@,1,C,sell,10,70\n");
    put("blocks", BLOCKS "@,b,C,sell,20,1,1,500,1,,\n");
    put("capacities", CAPACITIES "@,1,C,A,500\n@,1,C,B,500\n");
    clear("curtailment,shared\n", NULL);
    assert_rows("SELECT round(bought_mw, 6) FROM zone_results ORDER BY zone", "50; 50; 0");
}
