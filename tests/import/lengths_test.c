/* Rows of 15, 30 and 60 minutes in one day. */
#include "tests/import/assembled.h"

#define DAY "2025-11-06"
#define TIMED_ORDERS "day,period,period_minutes,zone,side,price,quantity_mw\n"
#define TIMED_CAPACITIES "day,period,period_minutes,from_zone,to_zone,capacity_mw\n"
#define TIMED_BLOCKS                                                                               \
    "day,order_id,zone,side,price,first_period,last_period,period_minutes,quantity_mw,parent\n"
#define TIMED_PRICES "day,period,period_minutes,location,price\n"
#define GRID "SELECT min(period_minutes), count(*) FROM periods"

static void remove_file(const char *file) {
    assert_ok(dayclear_delete_inputs(db(), &(dayclear_delete_inputs_options){.file = file}, NULL));
}

TEST(ON_BOTH, every_kind_of_order_is_brought_to_the_shortest_periods) {
    import(sample("rules"));
    dc_day day = assembled(DAY, NULL);
    assert_near(day.period_h, 0.25, 0);
    assert_int_equal(day.period_count, 4);
    assert_contains(curves_of(day),
                    "South sell 4-4 400@72; Isle buy 1-4 35@200; Isle sell 1-4 50@140; North sell "
                    "1-4 300@12; South sell 1-2 40@55; South buy 1-4 60@90; South sell 3-4 40@58");
    assert_string_equal(orders_of(day),
                        "base 1:10 2:10 3:10 4:10; charge 1:6 <discharge; child 3:8 4:8 <base "
                        "<peak; discharge 4:6 <charge; early 1:12 2:12; late 3:12 4:12; peak 3:5 "
                        "4:5; pump 1:7 2:7; pump 3:7 4:7; coal 1:10 3:30");
    const dc_order *coal = &day.orders.at[day.orders.count - 1];
    assert_true(coal->extra_periods == 1 && coal->ramp_up_mw == 10 && coal->steps.at[0].stop);
    assert_int_equal(day.long_periods.count, 5);
    assert_int_equal(dc_long_slot(&day, 2, dc_day_zone(&day, "South"), 1), 4);
    assert_rows("SELECT order_id, period, period_minutes FROM orders WHERE zone = 'South' AND "
                "side = 'sell' AND period = 2 ORDER BY 1",
                "South-sell-2-1 2 15; South-sell-2-1-30min 2 30");
}

TEST(ON_BOTH, lengths_may_come_in_separate_imports_in_any_order) {
    put_file("60.csv", TIMED_ORDERS DAY ",2,60,A,sell,10,5\n");
    put_file("30.csv", TIMED_ORDERS DAY ",2,30,A,sell,10,5\n");
    put_file("15.csv", TIMED_ORDERS DAY ",2,15,A,sell,10,5\n");
    const char *const turns[][3] = {{"60.csv", "30.csv", "15.csv"}, {"15.csv", "60.csv", "30.csv"}};
    const char *digest = NULL;
    for (size_t i = 0; i < DC_COUNT(turns); i++) {
        fresh_database();
        for (size_t file = 0; file < DC_COUNT(turns[i]); file++)
            import(turns[i][file]);
        assert_string_equal(curves_of(assembled(DAY, NULL)),
                            "A sell 2-2 5@10; A sell 3-4 5@10; A sell 5-8 5@10");
        assert_rows(GRID, "15 96");
        digest = digest ? digest : rows("SELECT input_digest FROM dc_days");
        assert_rows("SELECT input_digest FROM dc_days", digest);
    }
    remove_file("15.csv");
    assert_rows(GRID, "30 48");
    remove_file("30.csv");
    assert_string_equal(curves_of(assembled(DAY, NULL)), "A sell 2-2 5@10");
    assert_rows(GRID, "60 24");
}

TEST(ON_SQLITE, the_days_on_which_clocks_change_have_all_their_hours) {
    put_file("m/market.csv", "key,value\ntimezone,Europe/Berlin\nperiod_minutes,15\n");
    put_file("m/orders.csv",
             TIMED_ORDERS "2025-10-26,25,60,A,buy,1,1\n2025-10-26,100,,A,sell,1,1\n"
                          "2025-03-30,23,60,A,buy,1,1\n2025-03-30,46,30,A,sell,1,1\n"
                          "2025-04-01,24,60,A,buy,1,1\n");
    import("m");
    assert_string_equal(curves_of(assembled("2025-10-26", NULL)),
                        "A sell 100-100 1@1; A buy 97-100 1@1");
    assert_string_equal(curves_of(assembled("2025-03-30", NULL)),
                        "A sell 46-46 1@1; A buy 45-46 1@1");
    assert_string_equal(curves_of(assembled("2025-04-01", NULL)), "A buy 24-24 1@1");
    put_file("b.csv", TIMED_BLOCKS "2025-03-30,a,A,sell,1,1,90,15,1,\n"
                                   "2025-03-30,b,A,sell,1,1,24,60,1,\n");
    assert_fails(try_import("b.csv"), "order b runs to period 24, past the day's end at 23");
}

TEST(ON_BOTH, hourly_rows_of_the_network_hold_in_each_quarter) {
    put_file("m/orders.csv", TIMED_ORDERS DAY ",8,15,A,sell,10,5\n" DAY ",8,15,B,buy,20,5\n");
    put_file("m/hours.csv", CAPACITIES DAY ",1,A,B,100\n");
    put_file("m/quarters.csv", TIMED_CAPACITIES DAY ",5,15,A,B,70\n" DAY ",2,15,B,A,30\n");
    put_file("m/borders.csv", BORDER_FLOWS DAY ",2,A,X,4\n");
    put_file("m/limits.csv", "day,period,line,zone,shift_factor,margin_mw\n" DAY
                             ",1,L,A,0.5,9\n" DAY ",1,L,B,0.1,9\n");
    import("m");
    dc_day day = assembled(DAY, NULL);
    assert_string_equal(lines_of(day, 2), "A-B 100/30");
    assert_string_equal(lines_of(day, 4), "A-B 100/0");
    assert_string_equal(lines_of(day, 5), "A-B 70/0");
    for (int period = 0; period < day.period_count; period++)
        assert_near(day.border_export_mw[dc_zone_slot(&day, period, 0)], period < 4 ? 0 : 4, 0);
    assert_int_equal(day.limits.count, 4);
    assert_true(day.limits.at[3].period == 3 && day.limits.at[3].shift_factors[1] == 0.1);
    put_file("more.csv", TIMED_CAPACITIES DAY ",4,15,A,B,1\n");
    assert_fails(try_import("more.csv"), "differ from those that market m holds");
    put_file("more.csv", TIMED_CAPACITIES DAY ",9,15,A,B,1\n" DAY ",3,60,A,B,2\n");
    assert_fails(try_import("more.csv"),
                 "line 2: its period of 15 minutes lies within that of line 3");
}

TEST(ON_BOTH, a_new_version_of_a_file_replaces_all_of_its_lengths) {
    put_file("o.csv", TIMED_ORDERS DAY ",1,60,A,sell,10,5\n" DAY ",1,15,A,buy,20,5\n");
    put_file("b.csv", TIMED_BLOCKS DAY ",p,A,sell,1,1,1,60,1,\n" DAY ",c,A,sell,1,2,2,15,1,p\n");
    import("o.csv");
    import("b.csv");
    put_file("copy.csv", file_text("b.csv"));
    import("copy.csv");
    assert_rows("SELECT count(*) FROM market_inputs", "4");
    put_file("o.csv", TIMED_ORDERS DAY ",1,60,A,sell,10,5\n" DAY ",1,15,A,buy,21,5\n");
    assert_fails(try_import("o.csv"), "--replace");
    import("o.csv", .replace = true);
    assert_string_equal(curves_of(assembled(DAY, NULL)), "A buy 1-1 5@21; A sell 1-4 5@10");
    put_file("o.csv", TIMED_ORDERS DAY ",1,60,A,sell,10,5\n");
    put_file("b.csv", TIMED_BLOCKS DAY ",p,A,sell,1,1,1,60,1,\n");
    assert_fails(try_import("o.csv"), "--replace");
    import("o.csv", .replace = true);
    import("b.csv", .replace = true);
    dc_day day = assembled(DAY, NULL);
    assert_string_equal(curves_of(day), "A sell 1-1 5@10");
    assert_string_equal(orders_of(day), "p 1:1");
    assert_rows(GRID, "60 24");
}

TEST(ON_BOTH, the_periods_of_a_day_do_not_move_under_a_run) {
    put_file("60.csv", ORDERS DAY ",1,A,sell,10,5\n" DAY ",1,A,buy,20,9\n");
    put_file("15.csv", TIMED_ORDERS DAY ",1,15,A,sell,12,1\n" DAY ",1,15,A,buy,20,9\n");
    import("60.csv");
    replay("hours");
    assert_fails(try_import("15.csv"), "but run hours cleared it in periods of 60");
    assert_ok(dayclear_delete_run(db(), "hours"));
    import("15.csv");
    remove_file("60.csv");
    replay("quarters");
    put_file("15.csv", replaced(file_text("15.csv"), ",15,", ",30,"));
    import("15.csv", .replace = true);
    assert_rows("SELECT stale FROM run_days", "1");
    assert_rows(GRID, "15 96");
    assert_ok(dayclear_delete_run(db(), "quarters"));
    assert_rows(GRID, "30 48");
}

TEST(ON_BOTH, published_prices_of_another_length_are_compared_by_their_means) {
    const char *orders = TIMED_ORDERS "2025-11-07,1,60,A,sell,30,9\n2025-11-07,1,60,A,buy,99,1\n";
    for (int quarter = 1; quarter <= 6; quarter++)
        orders = text("%s" DAY ",%d,15,A,sell,%d,9\n" DAY ",%d,15,A,buy,99,1\n", orders, quarter,
                      10 * quarter, quarter);
    put_file("prices.csv", TIMED_PRICES DAY ",1,60,A,25\n" DAY ",2,60,A,55\n"
                                            "2025-11-07,1,30,A,20\n2025-11-07,2,30,A,42\n");
    put_file("orders.csv", orders);
    import("prices.csv");
    import("orders.csv");
    replay("base");
    assert_rows("SELECT DISTINCT day, period_minutes FROM periods ORDER BY 1",
                DAY " 15; 2025-11-07 60");
    assert_rows("SELECT period, price, published_price, exact FROM price_errors ORDER BY day",
                "1 25 25 1; 1 30 31 0");
}

TEST(ON_SQLITE, lengths_that_cannot_mix_are_refused) {
    put_file("c.csv", "day,period,period_minutes,order_id,zone,side,type,price,quantity_mw\n" DAY
                      ",1,15,c,A,sell,gradient,1,1\n" DAY ",2,60,c,A,sell,gradient,1,1\n");
    assert_fails(try_import("c.csv"),
                 "line 3, column period_minutes: differs from another row of order c");
    put_file("b.csv", TIMED_BLOCKS DAY ",a,A,sell,1,1,1,60,1,\n" DAY ",a,A,sell,1,4,5,15,1,\n");
    assert_fails(try_import("b.csv"), "for the same period");
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\ng,A,0,9,1\n");
    put_file("m/demand.csv", "day,period,period_minutes,bus,demand_mw\n" DAY ",1,15,A,5\n");
    import("m");
    put_file("o.csv", TIMED_ORDERS DAY ",1,15,A,buy,9,1\n" DAY ",1,60,A,buy,9,1\n");
    assert_fails(try_import("o.csv"), "has periods of 60 minutes here, but of 15 in market m");
}

TEST(ON_BOTH, a_long_order_gets_its_withdrawn_volume_back_when_cleared_as_offered) {
    put_file("o.csv",
             "day,period,period_minutes,zone,side,price,quantity_mw,withdrawn_mw\n" DAY
             ",1,60,A,sell,10,30,25\n" DAY ",1,30,A,buy,50,20,\n" DAY ",2,30,A,buy,50,20,\n");
    import("o.csv");
    dayclear_replay_options options = run_named("offered");
    options.offered = true;
    replay_with(options);
    replay("base");
    assert_rows("SELECT run, welfare FROM run_days ORDER BY 1", "base 200; offered 800");
}
