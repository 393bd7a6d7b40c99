/* Importing over several calls: the same data, changed data, and more data. */
#include "tests/support.h"

static const char *const two_days = ORDERS "2024-01-01,1,A,sell,10,50\n2024-01-01,1,A,buy,90,20\n"
                                           "2024-01-02,1,A,sell,20,50\n2024-01-02,1,A,buy,90,20\n";

TEST(ON_BOTH, the_same_file_twice_changes_nothing) {
    put_file("o.csv", two_days);
    import("o.csv");
    replay("base");
    const char *before = rows("SELECT * FROM dc_version, imports");
    import("o.csv");
    import("o.csv", .replace = true);
    assert_rows("SELECT * FROM dc_version, imports", before);
    assert_rows("SELECT stale_days FROM runs", "0");
    shell("sha256sum o.csv > sum");
    assert_contains(file_text("sum"), rows("SELECT sha256 FROM imports"));
    assert_contains(rows("SELECT file FROM imports"), "/o.csv");
}

TEST(ON_BOTH, a_changed_day_needs_replace_and_makes_runs_stale) {
    put_file("o.csv", two_days);
    import("o.csv");
    replay("base");
    const char *results = results_of("base");
    const char *held = inputs();
    put_file("new.csv",
             text("%s2023-12-31,1,A,sell,1,1\n", replaced(two_days, "sell,20", "sell,25")));
    assert_fails(try_import("new.csv"), "the orders of 2024-01-02 differ");
    assert_string_equal(inputs(), held);
    import("new.csv", .replace = true);
    assert_contains(t.notes, "run base is stale");
    assert_rows("SELECT day, stale FROM run_days ORDER BY 1", "2024-01-01 0; 2024-01-02 1");
    assert_string_equal(results_of("base"), results);
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL));
    dayclear_replay_options options = run_named("base");
    assert_fails(dayclear_replay(db(), &options, NULL), "first 2024-01-02 (orders from");
    replay("new");
    assert_rows("SELECT price FROM prices WHERE day = '2024-01-02' ORDER BY run", "20; 25");
    assert_ok(dayclear_delete_run(db(), "base"));
    assert_rows("SELECT count(*) FROM dc_parts", "3");
}

TEST(ON_BOTH, files_come_in_any_order_over_several_calls) {
    import(sample("native"));
    replay("base");
    const char *expected = results_of("base");
    fresh_database();
    const char *const names[] = {"published_prices", "orders", "market", "capacities"};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        put_file(text("%zu/%s.csv", i, names[i]),
                 file_text(sample(text("native/%s.csv", names[i]))));
        import(text("%zu", i), .market = "m");
    }
    replay("base");
    assert_string_equal(results_of("base"), expected);
}

TEST(ON_BOTH, files_that_share_no_place_make_one_day) {
    put_file("sales.csv", ORDERS "2024-01-01,1,A,sell,10,50\n");
    put_file("purchases.csv", ORDERS "2024-01-01,1,A,buy,90,20\n");
    put_file("later.csv", ORDERS "2024-01-01,2,A,buy,90,20\n2024-01-01,2,A,sell,30,50\n");
    put_file("prices.csv", "day,period,location,price\n2024-01-01,1,A,10\n");
    import("sales.csv");
    import("purchases.csv");
    replay("first");
    import("prices.csv");
    assert_rows("SELECT stale FROM run_days", "0");
    import("later.csv");
    assert_rows("SELECT stale FROM run_days", "1");
    replay("second");
    assert_rows("SELECT price FROM prices WHERE run = 'second' ORDER BY period", "10; 30");
}

TEST(ON_BOTH, files_of_one_call_never_replace_each_other) {
    put_file("m/a.csv", ORDERS "2024-01-01,1,A,sell,10,100\n2024-01-01,24,A,sell,10,100\n");
    put_file("m/b.csv", ORDERS "2024-01-01,12,A,sell,40,100\n");
    import("m");
    put_file("m/c.csv", ORDERS "2024-01-01,24,A,sell,70,100\n");
    assert_fails(try_import("m", .replace = true), "m/a.csv, in the same import");
    assert_rows("SELECT period, price FROM orders ORDER BY 1", "1 10; 12 40; 24 10");
}

TEST(ON_BOTH, days_that_vanish_from_a_file_are_kept_and_named) {
    put_file("o.csv", two_days);
    import("o.csv");
    put_file("o.csv", ORDERS "2024-01-02,1,A,sell,30,50\n");
    import("o.csv", .replace = true);
    assert_contains(t.notes, "o.csv gave, first for 2024-01-02; the orders that this file once "
                             "gave for 2024-01-01 are kept");
}

TEST(ON_BOTH, the_calendar_does_not_move_under_a_run) {
    put_file("m/orders.csv", two_days);
    import("m");
    replay("base");
    put_file("m/market.csv", "key,value\ntimezone,Asia/Tokyo\n");
    assert_fails(try_import("m", .replace = true),
                 "would move the periods of market m under its run base");
}

TEST(ON_BOTH, changed_settings_need_replace) {
    put_file("m/market.csv", "key,value\nprice_cap,100\n");
    put_file("m/orders.csv", two_days);
    import("m", .market = "chosen");
    replay("base");
    put_file("m/market.csv", "key,value\nprice_cap,200\n");
    assert_fails(try_import("m"), "this changes market chosen (price_cap from 100 to 200)");
    import("m", .replace = true);
    assert_rows("SELECT stale_days FROM runs", "2");
    dayclear_replay_options options = run_named("base");
    assert_fails(dayclear_replay(db(), &options, NULL), "price_cap was 100 and is now 200");
}

TEST(ON_SQLITE, a_table_alone_finds_its_settings) {
    put_file("m/market.csv", "key,value\nperiod_minutes,15\n");
    put_file("m/orders.csv", ORDERS "2024-01-01,96,A,sell,10,50\n");
    import("m/orders.csv");
    assert_rows("SELECT market, period_minutes FROM markets", "m 15");
}

TEST(ON_SQLITE, a_refused_file_does_not_hold_up_the_others) {
    put_file("d/a.csv", "what,ever\n");
    put_file("d/b.csv", two_days);
    assert_fails(try_import("d"), "d/a.csv");
    assert_rows("SELECT count(*) FROM orders", "4");
    put_file("e/market.csv", "key,value\ntimezone,Nowhere\n");
    put_file("e/orders.csv", two_days);
    assert_fails(try_import("e"), "Nowhere");
    assert_contains(t.notes, "not read, as its market.csv was refused");
}

TEST(ON_SQLITE, exchanges_do_not_mix) {
    import(sample("jepx"), .market = "m");
    assert_fails(try_import(sample("gme"), .market = "m"),
                 "the file is in Europe/Rome and EUR, but market m in Asia/Tokyo");
    import(sample("gme"));
    assert_rows("SELECT market FROM markets ORDER BY 1", "gme; m");
}
