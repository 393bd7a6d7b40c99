/* The clearing rules, on books small enough to work out by hand. */
#include "tests/support.h"

#define RANGES "SELECT location, price, price_low, price_high FROM prices ORDER BY 1"
#define ACCEPTED(side)                                                                             \
    "SELECT accepted_mw FROM order_results WHERE side = '" side                                    \
    "' ORDER BY zone, order_price, offered_mw"

/* Each part is rows for one period, without the day and period, each ended by a space. */
static void clear(const char *settings, const char *orders, const char *capacities,
                  const char *borders) {
    const char *const files[][3] = {
        {"orders", "day,period,zone,side,price,quantity_mw,price_end\n", orders},
        {"capacities", CAPACITIES, capacities},
        {"border_flows", BORDER_FLOWS, borders}};
    fresh_database();
    put_file("m/market.csv", text("key,value\n%s", settings));
    for (size_t i = 0; i < DC_COUNT(files); i++) {
        char *content = text("%s", files[i][1]);
        for (const char *row = files[i][2]; *row; row += strcspn(row, " ") + 1)
            content = text("%s2024-01-01,1,%.*s\n", content, (int)strcspn(row, " "), row);
        put_file(text("m/%s.csv", files[i][0]), content);
    }
    import("m");
    replay("base");
    assert_rows("SELECT status, gap FROM run_days", "optimal 0");
}

TEST(ON_BOTH, ties_are_shared_pro_rata) {
    clear("", "A,sell,30,100, A,buy,90,100, A,sell,30,300, ", "", "");
    assert_rows(ACCEPTED("sell"), "25; 75");
    assert_rows("SELECT welfare, cost, bound FROM run_days", "6000 3000 6000");
}

TEST(ON_BOTH, ties_across_zones_are_shared_as_far_as_the_lines_allow) {
    const char *orders = "A,sell,30,100, B,sell,30,300, A,buy,90,100, ";
    clear("", orders, "B,A,500 A,B,500 ", "");
    assert_rows(ACCEPTED("sell"), "25; 75");
    clear("", orders, "B,A,40 ", "");
    assert_rows(ACCEPTED("sell"), "60; 40");
    assert_rows("SELECT line, from_location, flow_mw, shadow_price FROM flows", "B-A B 40 0");
}

TEST(ON_BOTH, the_market_picks_within_the_range) {
    clear("", "A,sell,20,10, A,buy,50,10, A,buy,50,10, ", "", "");
    assert_rows(RANGES, "A 50 50 50");
    assert_rows(ACCEPTED("buy"), "5; 5");
    const char *const picks[][2] = {
        {"low", "A 20 20 50"}, {"mid", "A 35 20 50"}, {"high", "A 50 20 50"}};
    for (size_t i = 0; i < DC_COUNT(picks); i++) {
        clear(text("price_pick,%s\n", picks[i][0]), "A,sell,20,10, A,buy,50,10, ", "", "");
        assert_rows(RANGES, picks[i][1]);
    }
}

TEST(ON_SQLITE, orders_at_one_price_trade_all_they_can) {
    clear("", "A,sell,20,10, A,buy,20,25, ", "", "");
    assert_rows("SELECT sold_mw, price FROM zone_results", "10 20");
}

TEST(ON_BOTH, curves_that_do_not_cross) {
    clear("price_floor,-500\nprice_cap,4000\n", "A,sell,60,10, A,buy,40,10, B,sell,5,1, ", "", "");
    assert_rows(RANGES, "A 50 40 60; B -247.5 -500 5");
    assert_rows("SELECT max(accepted_mw) FROM order_results", "0");
    assert_contains(rows("SELECT message FROM run_days"), "no transfer limits");
}

TEST(ON_BOTH, demand_at_the_cap_is_curtailed_pro_rata_and_reported) {
    clear("price_cap,3000\n", "A,sell,60,100, A,buy,3000,150, A,buy,9999,50, A,sell,3001,500, ", "",
          "");
    assert_rows(RANGES, "A 3000 3000 3000");
    assert_rows(ACCEPTED("buy"), "75; 25");
    assert_rows("SELECT curtailed_mw FROM zone_results", "100");
    assert_contains(rows("SELECT message FROM run_days"),
                    "100 MWh of demand curtailed at the price cap, first in A, period 1");
}

TEST(ON_BOTH, linear_orders_pin_the_price) {
    clear("price_pick,low\n", "A,sell,-40,100,60 A,buy,20,50,-30 ", "", "");
    assert_rows(RANGES, "A -10 -10 -10");
    assert_rows("SELECT welfare FROM run_days", "900");
}

TEST(ON_SQLITE, a_slope_as_narrow_as_rounding_is_a_step) {
    clear("", "A,sell,0.3,100,0.30000000000000004 A,buy,50,40, ", "", "");
    assert_rows(ACCEPTED("sell"), "40");
}

TEST(ON_SQLITE, a_crumb_of_a_step_does_not_pin_the_price) {
    clear("", "A,sell,20,100, A,sell,30,50, A,buy,90,100.005, ", "", "");
    assert_rows(RANGES, "A 25 20 30");
    clear("", "A,sell,20,100, A,sell,30,50, A,buy,90,100.015, ", "", "");
    assert_rows(RANGES, "A 30 30 30");
    /* Two joined zones may each be out by the tolerance. */
    clear("", "A,sell,20,100, A,sell,30,50, B,buy,90,100.015, ", "A,B,500 ", "");
    assert_rows(RANGES, "A 25 20 30; B 25 20 30");
}

TEST(ON_BOTH, power_passes_through_a_zone_without_orders) {
    clear("", "A,sell,10,500, C,sell,70,500, C,buy,900,200, ", "A,B,150 B,C,80 ",
          "A,X,30 C,Y,-20 ");
    assert_rows(RANGES, "A 10 10 10; B 10 10 10; C 70 70 70");
    assert_rows(ACCEPTED("sell"), "110; 100");
    assert_rows("SELECT line, flow_mw, shadow_price, congestion_rent FROM flows ORDER BY 1",
                "A-B 80 0 0; B-C 80 60 4800");
}
