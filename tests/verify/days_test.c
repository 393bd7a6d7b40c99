/* verify tells a day that was deleted from one that was never cleared, and finds falsified figures
 * behind the public views on both databases. */
#include "tests/support.h"

static dc_status verify(const char *run) {
    return dayclear_verify(db(), &(dayclear_verify_options){.run = run}, NULL);
}

static void import_three_auctions(void) {
    const char *orders = ORDERS;
    for (int day = 1; day <= 3; day++)
        orders =
            text("%s2024-01-0%d,1,A,sell,10,50\n2024-01-0%d,1,A,buy,100,80\n", orders, day, day);
    put_file("m/orders.csv", orders);
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,100\n");
    import("m");
}

static void import_three_pool_days(void) {
    put_file(
        "m/demand.csv",
        "day,period,bus,demand_mw\n2024-01-01,1,A,60\n2024-01-02,1,A,130\n2024-01-03,1,A,70\n");
    put_file("m/units.csv", "unit,bus,participant,min_mw,max_mw,marginal_cost,no_load_cost\n"
                            "coal,A,Big,20,100,20,100\ngas,A,Small,10,100,50,200\n");
    import("m");
}

static void delete_day(int day) {
    execute(text("DELETE FROM dc_run_days WHERE day_id IN (SELECT id FROM dc_days WHERE day = "
                 "'2024-01-0%d')",
                 day));
}

static void assert_each_deleted_day_is_missed(void) {
    for (int day = 1; day <= 3; day++) {
        replay("base");
        delete_day(day);
        assert_fails(
            verify("base"),
            text("2024-01-0%d: the day's results under marginal pricing were saved, but are gone",
                 day));
        assert_ok(dayclear_delete_run(db(), "base"));
    }
    replay("base");
    delete_day(3);
    assert_int_equal(replay("base").days_cleared, 1);
}

TEST(ON_BOTH, verify_notices_an_auctions_deleted_first_middle_or_last_day) {
    import_three_auctions();
    assert_each_deleted_day_is_missed();
}

TEST(ON_BOTH, verify_notices_a_pools_deleted_first_middle_or_last_day) {
    import_three_pool_days();
    assert_each_deleted_day_is_missed();
}

TEST(ON_BOTH, verify_passes_a_run_that_never_had_some_days) {
    import_three_auctions();
    dayclear_replay_options options = run_named("ranged");
    options.from = options.to = "2024-01-02";
    assert_int_equal(replay_with(options).days_cleared, 1);
    options = run_named("sharded");
    options.shard = 1;
    options.shard_count = 2;
    assert_int_equal(replay_with(options).days_cleared, 2);
    put_file("later/orders.csv", ORDERS "2024-01-04,1,A,sell,10,50\n2024-01-04,1,A,buy,100,80\n");
    import("later", .market = "m");
    assert_ok(verify("sharded"));
}

/* Each case is a statement, and what verify must then say. */
static void assert_noticed(const char *rules, const char *const (*cases)[2], size_t count) {
    dayclear_replay_options options = run_named("base");
    options.pricing = rules;
    for (size_t i = 0; i < count; i++) {
        replay_with(options);
        execute(cases[i][0]);
        assert_fails(verify("base"), cases[i][1]);
        assert_ok(dayclear_delete_run(db(), "base"));
    }
}

TEST(ON_BOTH, verify_recomputes_an_auctions_surpluses_curtailment_and_settlements) {
    const char *const cases[][2] = {
        {"UPDATE dc_zone_results SET sale_cost = sale_cost + 1", "the surpluses of A"},
        {"UPDATE dc_zone_results SET purchase_value = purchase_value + 1", "the surpluses of A"},
        {"UPDATE dc_zone_results SET curtailed_mw = 0", "go without 20"},
        {"UPDATE dc_statements SET participant = 'Other'", "names another participant"},
        {"UPDATE dc_statements SET energy_mwh = 11", "b is settled for 11 MWh, not 10"}};
    import_three_auctions();
    put_file("b/blocks.csv", "day,order_id,zone,side,price,first_period,last_period,quantity_"
                             "mw\n2024-01-01,b,A,sell,5,1,1,10\n");
    import("b", .market = "m");
    assert_noticed(NULL, cases, DC_COUNT(cases));
}

TEST(ON_BOTH, verify_recomputes_a_pools_dispatch_and_settlements_under_each_rule) {
    const char *const cases[][2] = {
        {"UPDATE dc_statements SET participant = 'Big'", "gas names another participant"},
        {"UPDATE dc_statements SET energy_mwh = 1 WHERE resource = 'coal'", "1 MWh, not 60"},
        {"UPDATE dc_dispatch SET available_mw = 90", "coal has 100 MW available, not 90"},
        {"UPDATE dc_dispatch SET commitment_price = 0 WHERE committed = 1",
         "of coal is stored as 0, not 100"},
        {"UPDATE dc_dispatch SET commitment_price = 0 WHERE committed = 0",
         "of gas is stored as 0, not 500"},
        {"UPDATE dc_prices SET energy_price = 1 WHERE pricing = 'convex-hull'",
         "under convex-hull pricing, period 1: the energy price at A is 1"},
        {"UPDATE dc_pricings SET primal_value = primal_value + 1", "the primal value is 1.00 from"},
        {"UPDATE dc_pricings SET primal_value = 1 WHERE pricing = 'marginal'", "the rule has none"},
        {"DELETE FROM dc_pricings WHERE pricing = 'convex-hull'",
         "convex-hull pricing were saved"}};
    import_three_pool_days();
    assert_noticed("convex-hull", cases, DC_COUNT(cases));
}

TEST(ON_SQLITE, verify_checks_a_day_that_is_too_large_to_read_through_the_views) {
    enum { STEPS = 50001, PRICES = 97 };
    dc_buffer orders = {0};
    assert_ok(dc_buffer_format(&orders, &t.error, "%s", ORDERS));
    for (int i = 0; i < STEPS; i++)
        assert_ok(dc_buffer_format(&orders, &t.error,
                                   "2024-01-01,1,A,sell,%d,1\n2024-01-01,1,A,buy,%d,2\n",
                                   i % PRICES, i % PRICES));
    put_file("m/orders.csv", orders.bytes);
    dc_buffer_free(&orders);
    import("m");
    replay("base");
    execute("UPDATE dc_pricings SET make_whole = 5");
    assert_fails(verify("base"), "the make-whole is 5.00, but should be 0.00");
    execute("UPDATE dc_zone_results SET margin_price = margin_price + 2");
    assert_fails(verify("base"), "wrongly accepted or rejected, such as order at the margin");
}
