/* Slopes of very few MW, on which rounding in a volume moves the price far; and the check of prices
 * that a replay makes before it stores a day as optimal. */
#include "tests/support.h"

#include "auction/auction.h"
#include "pricing/price_check.h"
#include "store/load.h"
#include "store/markets.h"

/* In periods 1 to 3 a block takes all the cheap supply, and the price lies on a slope from 1 to 80.
 * The block is at the money, so the four prices add up to 4 * 27. */
static void import_slopes(const double slope_mw[3]) {
    char *orders = "day,period,zone,side,price,price_end,quantity_mw\n"
                   "2024-05-06,4,Z,sell,10,,2000\n2024-05-06,4,Z,buy,500,,990\n";
    for (int period = 1; period <= 3; period++)
        orders = text("%s2024-05-06,%d,Z,sell,0,,1000\n2024-05-06,%d,Z,sell,1,80,%.8f\n"
                      "2024-05-06,%d,Z,sell,80,,100\n2024-05-06,%d,Z,buy,500,,990\n",
                      orders, period, period, slope_mw[period - 1], period, period);
    put_file("m/market.csv", "key,value\nprice_floor,-500\nprice_cap,4000\n");
    put_file("m/orders.csv", orders);
    put_file("m/blocks.csv", "day,order_id,zone,side,price,first_period,last_period,quantity_mw,"
                             "min_ratio\n2024-05-06,b,Z,buy,27,1,4,20,0\n");
    import("m");
}

TEST(ON_BOTH, a_thin_slope_leaves_the_other_prices_exact) {
    import_slopes((const double[]){0.0001, 0.0001, 0.0001});
    replay("base");
    assert_rows("SELECT status FROM run_days", "optimal");
    assert_rows("SELECT round(CAST(price AS numeric), 4) FROM prices ORDER BY period",
                "32.6667; 32.6667; 32.6667; 10");
}

TEST(ON_SQLITE, slopes_of_any_thinness_clear) {
    for (int digits = 0; digits <= 7; digits++) {
        double mw = pow(10, -digits);
        fresh_database();
        import_slopes((const double[]){mw, 2 * mw, 3 * mw});
        replay("base");
        assert_rows("SELECT status, price FROM run_days, prices WHERE period = 4", "optimal 10");
        assert_near(number("SELECT sum(price) FROM prices"), 4 * 27, 1e-4);
    }
}

/* The day's outcome, after one of its prices has been moved. */
static dc_outcome checked_with_price(size_t slot, double change) {
    dc_market market;
    dc_stored_day stored;
    dc_outcome outcome = {0};
    dc_clearing clearing = {DC_RULE_NO_PAB, INFINITY, INFINITY, 1e-6};
    assert_ok(dc_market_choose(&db()->store, &t.arena, NULL, &market));
    assert_ok(dc_day_load(&db()->store, &t.arena, &(dc_run){.market = market},
                          (int64_t)number("SELECT id FROM dc_days"), &stored));
    assert_ok(dc_auction.clear(&stored.day, &clearing, &t.arena, &outcome));
    outcome.zones[slot].price += change;
    assert_ok(dc_check_prices(&stored.day, &t.arena, &outcome));
    return outcome;
}

static void assert_not_optimal(size_t slot, double change, const char *cause) {
    dc_outcome outcome = checked_with_price(slot, change);
    assert_int_equal(outcome.status, DC_DAY_FEASIBLE);
    assert_contains(outcome.message, cause);
}

TEST(ON_SQLITE, prices_that_do_not_clear_the_orders_are_not_optimal) {
    import_slopes((const double[]){0.0001, 0.0001, 0.0001});
    assert_int_equal(checked_with_price(0, 0).status, DC_DAY_OPTIMAL);
    assert_not_optimal(3, -0.003, "in Z, period 4, are on the wrong side of 9.997");
    assert_not_optimal(0, 1, "block b would gain by another ratio");
}

TEST(ON_SQLITE, prices_may_differ_only_across_a_full_line) {
    put_file("m/orders.csv", ORDERS "2024-01-01,1,A,sell,10,50\n2024-01-01,1,B,buy,90,20\n");
    put_file("m/capacities.csv", CAPACITIES "2024-01-01,1,A,B,100\n");
    import("m");
    assert_not_optimal(1, 5, "though it is not full");
}

/* Each moved price still clears its own zone's orders. */
TEST(ON_SQLITE, a_lossy_line_must_be_full_towards_the_dearer_zone) {
    put_file("m/orders.csv", ORDERS "2024-01-01,1,A,sell,10,50\n2024-01-01,1,B,buy,90,18\n");
    put_file("m/capacities.csv", "day,period,from_zone,to_zone,capacity_mw,loss\n"
                                 "2024-01-01,1,A,B,20,0.1\n");
    import("m");
    double price = checked_with_price(1, 0).zones[1].price;
    assert_int_equal(checked_with_price(1, 12 - price).status, DC_DAY_OPTIMAL);
    assert_not_optimal(1, 11 - price, "they differ across");
}
