/* Changes to long orders, to lines' terms, to zones' limits and to the two settings. */
#include "tests/import/assembled.h"

#define DAY "2025-11-06"
#define CHANGES "action,target,field,name,zone,to_zone,first_period,last_period,value\n"
#define ISLE "Isle-North -10/20 0/0 0/0 inf/inf; "

static dc_day changed(const char *changes) {
    return assembled(DAY, text(CHANGES "%s\n", changes));
}

static void import_two_lengths(void) {
    put_file("o.csv",
             "day,period,period_minutes,zone,side,price,quantity_mw\n" DAY ",1,30,A,buy,50,20\n" DAY
             ",1,15,A,buy,60,10\n" DAY ",2,15,A,buy,60,30\n" DAY ",2,30,A,sell,5,9\n");
    import("o.csv");
}

TEST(ON_BOTH, a_shift_in_mw_reaches_its_total_in_every_period) {
    import_two_lengths();
    /* The totals go from 30 and 50 to 50 and 70. The long order grows by half, as their mean does.
     */
    assert_string_equal(curves_of(changed("shift,demand,,,,,,,20")),
                        "A buy 1-1 20@60; A buy 2-2 40@60; A buy 1-2 30@50; A sell 3-4 9@5");
}

TEST(ON_SQLITE, a_long_order_is_selected_by_its_name_or_by_all_of_its_periods) {
    import_two_lengths();
    assert_string_equal(curves_of(changed("shift,orders,,,,,2,4,1")),
                        "A buy 1-1 10@60; A buy 2-2 30@61; A buy 1-2 20@50; A sell 3-4 9@6");
    assert_string_equal(curves_of(changed("remove,orders,,A-buy-1-1-30min,,,,,")),
                        "A buy 1-1 10@60; A buy 2-2 30@60; A sell 3-4 9@5");
    assert_contains(curves_of(assembled(DAY, "action,target,name,zone,side,price,value\n"
                                             "add,order,new,A,buy,7,1\n")),
                    "A buy 4-4 1@7");
}

TEST(ON_SQLITE, removing_any_parent_removes_the_child_and_a_loop_goes_whole) {
    import(sample("rules"));
    assert_string_equal(
        orders_of(changed("remove,blocks,,peak|discharge|pump|early,,,,,\nscale,blocks,,,,,3,4,2")),
        "base 1:10 2:10 3:10 4:10; late 3:24 4:24; coal 1:10 3:60");
}

TEST(ON_BOTH, each_term_of_a_line_can_be_changed) {
    import(sample("rules"));
    const char *const cases[][2] = {
        {"scale,lines,loss,cable,,,,,2",
         "80/80 0/0 0/0 inf/inf; cable 50/50 0.05/0.05 1.5/0 25/25"},
        {"shift,capacities,tariff,,South,North,,,2", "80/80 0/0 0/2 inf/inf; cable 50/50 "
                                                     "0.025/0.025 1.5/2 25/25"},
        {"scale,lines,ramp_mw_per_h,,,,2,2,2", "inf/inf; cable 50/50 0.025/0.025 1.5/0 50/50"},
        {"set,lines,ramp_mw_per_h,South-North,,,,,8", "80/80 0/0 0/0 2/2; cable 50/50"},
        {"remove,lines,,cable,,,,,", "80/80 0/0 0/0 inf/inf; cable 0/0 0.025/0.025 1.5/0 inf/inf"},
        {"scale,lines,,,North,South,,,0.5", ISLE "North-South 40/40 0/0 0/0 inf/inf; cable 25/25"},
        {"scale,lines,,,Isle,,,,2", "Isle-North -20/40"},
        {"shift,lines,,,Isle,,,,-5", "Isle-North -10/15"},
        {"set,capacities,capacity_mw,cable,South,,,,-30", "cable 50/-30"},
        {"add,line,,CABLE,South,North,,,5", "80/80 0/0 0/0 inf/inf; cable 55/55"},
        {"add,line,,,South,North,,,5", "85/85 0/0 0/0 inf/inf; cable 50/50"},
        {"add,parallel_line,,new,South,North,,,5\nset,lines,loss,new,,,,,0.1",
         "25/25; new 5/5 0.1/0.1 0/0 inf/inf"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++)
        assert_contains(lines_of(changed(cases[i][0]), 2), cases[i][1]);
}

TEST(ON_BOTH, the_limits_of_zones_and_the_settings_can_be_changed) {
    import(sample("rules"));
    assert_string_equal(price_limits_of(changed("scale,zones,price_cap,,North|South,,,,0.5")),
                        "Isle 0 4000; North -500 2000; South -500 1500");
    assert_string_equal(
        price_limits_of(changed("remove,zones,,,South,,,,\nset,market,price_cap,,,,,,900")),
        "Isle 0 900; North -500 900; South -500 900");
    dc_day day = changed("scale,net_position_limits,,,,,,,2\n"
                         "set,net_position_limits,min_mw,,South,,2,2,-70");
    assert_string_equal(positions_of(day, 1),
                        "Isle -inf inf inf; North -100 280 50; South -inf inf inf");
    assert_contains(positions_of(day, 2), "South -70 inf inf");
    assert_null(changed("remove,net_position_limits,,,,,,,").position_limits);
    day = changed("set,market,curtailment,welfare,,,,,");
    assert_true(day.groups_by_ratio && !day.shares_curtailment);
    assert_false(changed("set,market,exclusive_groups,one,,,,,").groups_by_ratio);
}

TEST(ON_SQLITE, a_change_that_breaks_a_rule_is_refused) {
    import(sample("rules"));
    const char *const cases[][2] = {
        {"scale,lines,loss,,,,,,40", "would be 1, but is a share below 1"},
        {"set,lines,tariff,,,,,,-1", "the value -1 is negative"},
        {"set,lines,reactance,,,,,,1", "capacity_mw, loss, tariff, ramp_mw_per_h"},
        {"set,capacities,,,North,Isle,,,5", "no flow fits the capacities"},
        {"add,parallel_line,,Cable,North,South,,,5", "the name cable is taken"},
        {"set,zones,price_cap,,Isle,,,,-1", "the cap of zone Isle must be above its floor"},
        {"set,net_position_limits,min_mw,,,,,,150", "min_mw of zone North would be above"},
        {"shift,net_position_limits,,,,,,,1", "the field is one of min_mw, max_mw, ramp_mw_per_h"},
        {"set,market,curtailment,fair,,,,,", "the name is welfare or shared"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        dc_day day;
        assert_int_equal(try_assemble(DAY, text(CHANGES "%s\n", cases[i][0]), &day),
                         DAYCLEAR_FAILED);
        assert_contains(t.error.message, cases[i][1]);
    }
    put_file("s.csv", CHANGES "set,market,curtailment,,,,,,1\n");
    assert_fails(dayclear_import_scenario(db(), &(dayclear_scenario_options){"s.csv", "s"}),
                 "set market needs a name");
}

TEST(ON_BOTH, a_changed_day_clears_as_one_that_was_imported_so) {
    shell("cp -r '%s' m", sample("rules"));
    import("m");
    store_scenario("s", CHANGES "scale,lines,loss,,,,,,2\nset,zones,price_cap,,Isle,,,,120\n"
                                "scale,net_position_limits,,,,,,,0.5\n"
                                "shift,orders,,North-sell-1-1-60min,,,,,3\n"
                                "set,market,exclusive_groups,one,,,,,\n");
    dayclear_replay_options options = run_named("r");
    options.scenario = "s";
    options.gap = 0;
    replay_with(options);
    const char *expected = results_of("r");
    shell("cd m && sed -i 's/0.025/0.05/; s/^Isle,0,$/Isle,0,120/; s/-50,140/-25,70/; "
          "s/sell,12,/sell,15,/; s/ratio-sum/one/' *.csv");
    fresh_database();
    import("m");
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    fresh_database();
    import("out");
    options.scenario = NULL;
    replay_with(options);
    assert_string_equal(results_of("r"), expected);
}
