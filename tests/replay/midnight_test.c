/* An auction's ramps over midnight. A's power costs 10 and B's 50. B needs 600 MW in each hour but
 * the day's last, in which it needs 100, so a line that ramps by 100 MW starts a day at 200. */
#include "tests/support.h"

#define LINES "day,period,from_zone,to_zone,capacity_mw,ramp_mw_per_h\n"

static void put_orders(int day, int periods) {
    const char *orders = ORDERS;
    for (int period = 1; period <= periods; period++)
        orders = text("%s2025-11-%02d,%d,A,sell,10,1000\n2025-11-%02d,%d,B,sell,50,1000\n2025-11-%"
                      "02d,%d,B,buy,500,%d\n",
                      orders, day, period, day, period, day, period, period == 24 ? 100 : 600);
    put_file(text("m/%d/orders.csv", day), orders);
}

/* `terms` are the ends, the capacity and the ramp. */
static void put_line(int day, const char *terms, const char *reverse_terms) {
    const char *lines = LINES;
    for (int period = 1; period <= 24; period++) {
        lines = text("%s2025-11-%02d,%d,%s\n", lines, day, period, terms);
        if (reverse_terms)
            lines = text("%s2025-11-%02d,%d,%s\n", lines, day, period, reverse_terms);
    }
    put_file(text("m/%d/capacities.csv", day), lines);
}

static void put_days(int count, const char *terms) {
    for (int day = 1; day <= count; day++) {
        put_orders(day, 24);
        put_line(day, terms, NULL);
    }
}

static const char *first_flows(const char *run) {
    return rows(
        text("SELECT flow_mw FROM flows WHERE run = '%s' AND period = 1 ORDER BY day", run));
}

static void assert_violation(const char *sql, const char *what) {
    replay("spoilt");
    execute(sql);
    assert_contains(command("verify", "--run", "spoilt").out, what);
    assert_ok(dayclear_delete_run(db(), "spoilt"));
}

TEST(ON_BOTH, a_lines_ramp_holds_over_midnight_however_the_days_are_cleared) {
    dayclear_replay_options options = run_named("whole");
    put_days(3, "A,B,500,100");
    import("m", .market = "m");
    options.jobs = 3;
    replay_with(options);
    assert_string_equal(first_flows("whole"), "500; 200; 200");

    options = run_named("in steps");
    options.to = "2025-11-01";
    replay_with(options);
    options.from = options.to = "2025-11-02";
    replay_with(options);
    replay("in steps");
    assert_string_equal(results_of("in steps"), results_of("whole"));

    assert_int_equal(command("price", "--run", "whole", "--pricing", "convex-hull").status, 0);
    assert_int_equal(command("verify", "--run", "whole").status, 0);
    assert_rows("SELECT day, shadow_price FROM limit_prices WHERE pricing = 'convex-hull' AND "
                "period = 1 ORDER BY 1",
                "2025-11-02 120; 2025-11-03 120");
}

TEST(ON_SQLITE, chains_of_an_auction_may_be_cut_warmed_up_and_sharded) {
    dayclear_replay_options options = run_named("cut");
    put_days(4, "A,B,500,100");
    import("m", .market = "m");
    options.chain_days = options.shard_count = options.shard = 2;
    assert_int_equal(replay_with(options).days_cleared, 2);
    options.shard = 1;
    replay_with(options);
    assert_string_equal(first_flows("cut"), "500; 200; 500; 200");
    options = run_named("warm");
    options.chain_days = options.warm_up_days = 1;
    replay_with(options);
    assert_string_equal(first_flows("warm"), "500; 200; 200; 200");
}

TEST(ON_SQLITE, only_a_day_with_ramps_waits_for_the_one_before) {
    dayclear_replay_options options = run_named("r");
    put_days(3, "A,B,500,");
    put_line(3, "A,B,500,100", NULL);
    import("m", .market = "m");
    options.shard_count = 2;
    options.shard = 1;
    assert_int_equal(replay_with(options).days_cleared, 1);
    replay("r");
    assert_string_equal(first_flows("r"), "500; 500; 200");
}

TEST(ON_BOTH, a_standing_ramp_of_a_net_position_holds_over_midnight) {
    put_days(2, "A,B,500,");
    put_file("m/net_position_limits.csv", "zone,ramp_mw_per_h\nB,150\n");
    import("m", .market = "m");
    replay("r");
    assert_string_equal(first_flows("r"), "500; 250");
}

TEST(ON_SQLITE, a_scenarios_ramp_holds_over_midnight) {
    dayclear_replay_options options = run_named("slow");
    put_days(2, "A,B,500,");
    import("m", .market = "m");
    replay("base");
    assert_rows("SELECT count(carried) FROM dc_run_days", "0");
    store_scenario("slow", "action,target,field,value\nset,lines,ramp_mw_per_h,50\n");
    options.scenario = "slow";
    replay_with(options);
    assert_string_equal(first_flows("slow"), "500; 150");
}

TEST(ON_SQLITE, a_line_is_known_again_if_it_points_the_other_way) {
    put_days(2, "A,B,500,100");
    put_line(2, "A,B,500,100", "B,A,500,100");
    shell("sed -i 's/,A,/,C,/' m/*/*.csv");
    import("m", .market = "m");
    replay("r");
    assert_rows("SELECT line, flow_mw FROM flows WHERE period = 1 ORDER BY day",
                "C-B 500; B-C -200");
}

TEST(ON_SQLITE, an_outage_overrides_the_ramp_and_a_short_day_leaves_no_state) {
    put_days(3, "A,B,500,10");
    put_line(2, "A,B,20,10", NULL);
    put_orders(2, 23);
    import("m", .market = "m");
    replay("r");
    assert_string_equal(first_flows("r"), "330; 20; 330");
}

TEST(ON_BOTH, the_day_after_a_failed_one_starts_without_a_state) {
    dayclear_replay_options options = run_named("r");
    dayclear_replay_summary summary;
    put_days(4, "A,B,500,100");
    put_file("m/2/border_flows.csv", BORDER_FLOWS "2025-11-02,1,A,X,5000\n");
    import("m", .market = "m");
    assert_fails(dayclear_replay(db(), &options, &summary), "1 day failed");
    assert_string_equal(first_flows("r"), "500; 500; 200");
    assert_rows("SELECT day FROM run_days WHERE message LIKE '%midnight, as 2025-11-02 failed%'",
                "2025-11-03");
    put_file("m/2/border_flows.csv", BORDER_FLOWS "2025-11-02,1,A,X,5\n");
    import("m/2/border_flows.csv", .market = "m", .replace = true);
    assert_int_equal(replay("r").days_cleared, 1);
    assert_contains(t.notes, "the day after 2025-11-02 was cleared without its flows");
    assert_string_equal(first_flows("r"), "500; 200; 500; 200");
}

TEST(ON_SQLITE, verify_finds_tampering_with_the_state_at_midnight) {
    put_days(2, "A,B,500,100");
    import("m", .market = "m");
    assert_violation("UPDATE dc_run_days SET inherited = replace(inherited, '100', '90')",
                     "is not what the day before carried");
    assert_violation("UPDATE dc_run_days SET inherited = replace(inherited, '100', '90')",
                     "period 1: the limit A-B (ramp up) is passed by 10 MW");
    assert_violation("UPDATE dc_run_days SET inherited = NULL",
                     "period 1: A-B (ramp up) is no limit of the day");
    assert_violation("UPDATE dc_run_days SET carried = replace(carried, '-100', '-90')",
                     "is not the last period's flows");
    assert_violation("UPDATE dc_run_days SET carried = NULL", "is not the last period's flows");
}
