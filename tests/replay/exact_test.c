/* What counts as an exact price, and as one in range. */
#include "tests/support.h"

#define SLOPES "day,period,zone,side,price,price_end,quantity_mw\n"
#define PUBLISHED "day,period,location,price\n"
#define VERDICTS "SELECT exact, in_range FROM price_errors ORDER BY period"

/* Period N clears at the N-th price, and at no other. */
static void import_prices(const char *const *prices) {
    char *orders = ORDERS;
    for (int i = 0; prices[i]; i++)
        orders = text("%s2024-05-06,%d,Z,sell,%s,100\n2024-05-06,%d,Z,buy,90000,50\n", orders,
                      i + 1, prices[i], i + 1);
    put_file("m/orders.csv", orders);
    import("m");
}
#define clearing_at(...) import_prices((const char *const[]){__VA_ARGS__, NULL})

TEST(ON_BOTH, a_price_that_rounds_to_another_cent_is_not_exact) {
    put_file("m/orders.csv",
             SLOPES "2024-05-06,1,Z,sell,0,100,1000\n2024-05-06,1,Z,buy,500,,400.08\n"
                    "2024-05-06,2,Z,sell,0,100,1000\n2024-05-06,2,Z,buy,500,,400.04\n");
    put_file("m/prices.csv", PUBLISHED "2024-05-06,1,Z,40.00\n2024-05-06,2,Z,40\n");
    import("m");
    dayclear_replay_summary summary = replay("base");
    assert_rows(VERDICTS, "0 0; 1 1");
    assert_true(summary.prices_exact == 1 && summary.prices_in_range == 1);
    assert_contains(command("query", "--saved", "accuracy", "--format", "csv").out,
                    "base,marginal,2024-05-06,2,1,1,0.006,");
}

TEST(ON_BOTH, a_half_rounds_away_from_zero) {
    clearing_at("40.005", "40.005", "-1.005", "-1.005", "0.005", "-0.004");
    put_file("m/prices.csv", PUBLISHED "2024-05-06,1,Z,40.01\n2024-05-06,2,Z,40\n"
                                       "2024-05-06,3,Z,-1.01\n2024-05-06,4,Z,-1\n"
                                       "2024-05-06,5,Z,0\n2024-05-06,6,Z,0\n");
    import("m");
    replay("base");
    assert_rows(VERDICTS, "1 1; 0 0; 1 1; 0 0; 0 0; 1 1");
}

TEST(ON_BOTH, the_finest_price_of_a_file_sets_its_last_decimal) {
    clearing_at("113.85", "20.002", "7.123451");
    put_file("m/prices.csv",
             PUBLISHED "2024-05-06,1,Z,113.84867\n2024-05-06,2,Z,20\n2024-05-06,3,Z,7.12345\n");
    import("m");
    replay("base");
    assert_rows("SELECT DISTINCT price_step FROM price_errors", "1e-05");
    assert_rows(VERDICTS, "0 0; 0 0; 1 1");
}

TEST(ON_BOTH, the_last_decimal_is_that_of_the_files_own_unit) {
    clearing_at("11204", "11206");
    put_file("kwh.map", "key,value\ntable,published_prices\nprice_unit,per-kWh\nvalue.location,Z\n"
                        "column.day,date\ncolumn.period,slot\ncolumn.price,yen\n");
    put_file("yen.csv", "date,slot,yen\n2024-05-06,1,11.2\n2024-05-06,2,11.2\n");
    import("yen.csv", .market = "m", .mappings = (const char *const[]){"kwh.map"},
           .mapping_count = 1);
    replay("base");
    assert_rows(VERDICTS, "1 1; 0 0");

    fresh_database();
    import(sample("jepx"));
    replay("base");
    assert_rows("SELECT DISTINCT price_step, exact FROM price_errors", "10 1");
}

TEST(ON_BOTH, the_width_of_the_range_stands_beside_the_prices_in_it) {
    put_file("m/orders.csv", ORDERS "2024-05-06,1,Z,sell,10,50\n2024-05-06,1,Z,buy,40,50\n");
    put_file("m/prices.csv", PUBLISHED "2024-05-06,1,Z,12\n");
    import("m");
    assert_contains(command("replay", "--run", "base").out,
                    "0 exact, 1 within the clearing range; mean error 13.000, largest 13.00. The "
                    "range is 30.00 wide on average.\n");
    assert_rows("SELECT exact, in_range, range_width FROM price_errors", "0 1 30");
    assert_contains(command("report", "--run", "base").out, "which is 30");
}

TEST(ON_BOTH, an_exact_price_of_a_pool_is_in_range) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\nG,Z,0,100,20\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-05-06,1,Z,50\n2024-05-06,2,Z,50\n");
    put_file("m/prices.csv", PUBLISHED "2024-05-06,1,Z,20\n2024-05-06,2,Z,21\n");
    import("m");
    replay("base");
    assert_rows(VERDICTS, "1 1; 0 0");
}
