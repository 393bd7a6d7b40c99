/* Chosen contingencies, lines of zero reactance, and limits on angles. Every run is verified too.
 */
#include "tests/support.h"

#include "base/random.h"
#include "tests/export/mps_optimum.h"
#include "tests/sizes.h"

#define LINES "line,from_bus,to_bus,reactance,limit_mw,contingency\n"

static void import_grid(const char *lines, double demand_mw) {
    put_file("m/lines.csv", text(LINES "%s", lines));
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost\ncheap,A,0,200,10\ndear,B,0,200,50\n");
    put_file("m/demand.csv", text("day,period,bus,demand_mw\n2024-01-01,1,B,%g\n", demand_mw));
    import("m");
}

static double cost_of(const char *run, bool outages, const char *scenario) {
    dayclear_replay_options options = run_named(run);
    options.gap = 0;
    options.outages = outages;
    options.scenario = scenario;
    replay_with(options);
    return number(text("SELECT cost FROM run_days WHERE run = '%s'", run));
}

static double whole_milp_cost(bool outages) {
    assert_int_equal(
        command("export", "--mps", "d.mps", "--day", "2024-01-01", outages ? "--outages" : NULL)
            .status,
        0);
    return mps_optimum("d.mps");
}

static const char *flows_of(const char *run) {
    return rows(text("SELECT line, round(CAST(flow_mw AS NUMERIC), 2) FROM flows WHERE run = '%s' "
                     "ORDER BY 1",
                     run));
}

static void assert_verify_says(const char *run, const char *what) {
    assert_contains(command("verify", "--run", run).out, what);
}

TEST(ON_BOTH, only_the_listed_contingencies_are_secured) {
    import_grid("L1,A,B,0.1,100,yes\nL2,A,B,0.1,150,no\nspur,B,C,0.1,5,no\n", 150);
    assert_near(cost_of("chosen", true, NULL), 1500, 1e-6);
    assert_rows("SELECT message FROM run_days", "null");
    assert_near(whole_milp_cost(true), 1500, 1e-6);
    store_scenario("all", "action,target,field,value\nset,lines,contingency,1\n");
    assert_near(cost_of("all", true, "all"), 100 * 10 + 50 * 50, 1e-6);
    execute("UPDATE dc_lines SET contingency = NULL");
    assert_verify_says("chosen", "after the loss of L2, L1 carries 150 MW at a limit of 100");
}

TEST(ON_SQLITE, a_scenario_can_exempt_a_line) {
    import_grid("L1,A,B,0.1,100,\nL2,A,B,0.1,150,\n", 150);
    assert_near(cost_of("base", true, NULL), 3500, 1e-6);
    store_scenario("fewer", "action,target,name,field,value\nset,lines,L2,contingency,0\n");
    assert_near(cost_of("fewer", true, "fewer"), 1500, 1e-6);
    store_scenario("half", "action,target,field,value\nset,lines,contingency,0.5\n");
    dayclear_replay_options options = run_named("half");
    options.scenario = "half";
    assert_fails(dayclear_replay(db(), &options, NULL), "0 or 1");
    execute("UPDATE dc_lines SET contingency = 0");
    assert_verify_says("base", "the loss of L2 is no contingency, yet has results");
}

TEST(ON_BOTH, a_line_of_zero_reactance_has_a_flow_and_a_limit) {
    import_grid("tie,A,B,0,500,\n", 100);
    assert_near(cost_of("base", false, NULL), 1000, 1e-6);
    assert_string_equal(flows_of("base"), "tie 100");
    store_scenario("narrow", "action,target,value\nset,lines,60\n");
    assert_near(cost_of("narrow", false, "narrow"), 60 * 10 + 40 * 50, 1e-6);
    assert_rows("SELECT price FROM prices WHERE run = 'narrow' ORDER BY location", "10; 50");
}

TEST(ON_SQLITE, lines_of_zero_reactance_share_a_loop_as_equal_lines_do) {
    import_grid("AB,A,B,0,500,\nAC,A,C,0,500,\nCB,C,B,0,500,\nlong,A,B,0.1,500,\n", 90);
    assert_near(cost_of("base", false, NULL), 900, 1e-6);
    assert_string_equal(flows_of("base"), "AB 60; AC 30; CB 30; long 0");
    execute("UPDATE dc_flows SET flow_mw = flow_mw + CASE line WHEN 'AB' THEN 0.01 WHEN 'long' "
            "THEN 0 ELSE -0.01 END");
    assert_verify_says("base", "the rest of its loop");
}

TEST(ON_SQLITE, the_loss_of_a_line_of_zero_reactance_can_be_secured) {
    import_grid("tie,A,B,0,500,\nAC,A,C,0.1,30,\nCB,C,B,0.3,500,\n", 100);
    assert_near(cost_of("base", true, NULL), 30 * 10 + 70 * 50, 1e-3);
    assert_string_equal(flows_of("base"), "AC 0; CB 0; tie 30");
}

/* A ring with chords, in which a third of the lines have no reactance. */
static const char *random_lines(dc_random *random) {
    enum { BUSES = 6, CHORDS = 4 };
    const char *lines = "";
    for (int i = 0; i < BUSES + CHORDS; i++) {
        int from = i % BUSES;
        int to = (from + (i < BUSES ? 1 : dc_random_int(random, 1, BUSES - 1))) % BUSES;
        double reactance = dc_random_int(random, 0, 2) ? dc_random_between(random, 0.01, 0.4) : 0;
        int limit_mw = dc_random_int(random, 30, 150);
        lines = text("%sL%d,%c,%c,%g,%d,%d\n", lines, i, 'A' + from, 'A' + to, reactance, limit_mw,
                     dc_random_int(random, 0, 1));
    }
    return lines;
}

/* The MILP has the limit of a vanishing reactance, and the engine a millionth of the mean, which is
 * up to 4e-5 of the least here. */
TEST(ON_SQLITE, seeded_grids_with_zero_reactances_agree_with_the_whole_milp) {
    for (int seed = 1; seed <= case_count(sized(6, 2)); seed++) {
        dc_random random = {(uint64_t)seed};
        bool outages = seed % 2;
        fresh_database();
        import_grid(random_lines(&random), 180);
        double ours = cost_of("base", outages, NULL);
        double whole = whole_milp_cost(outages);
        assert_that(fabs(ours - whole) < 1e-4 * ours, "seed %d: %.10g, but %.10g", seed, ours,
                    whole);
    }
}

/* Two buses and one line of 0.5 per unit, which carries 200 MW at one radian. */
static dc_status import_case(const char *shift_and_angles, bool angle_limits) {
    put_file("case.m", text("mpc.baseMVA = 100;\nmpc.bus = [1 3 0 0 0 0 1; 2 1 100 0 0 0 1];\n"
                            "mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];\n"
                            "mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];\n"
                            "mpc.branch = [1 2 0 0.5 0 90 0 95 0 %s];\n",
                            shift_and_angles));
    return try_import("case.m", .date = "2024-01-01", .replace = true,
                      .angle_limits = angle_limits);
}

TEST(ON_SQLITE, a_cases_angle_limits_are_read_on_request) {
    static const char limits[] =
        "SELECT round(limit_mw, 2), round(emergency_limit_mw, 2) FROM lines";
    static const char *const cases[][2] = {{"0 1 0 0", "90 95"},
                                           {"0 1 -360 360", "90 95"},
                                           {"0 1", "90 95"},
                                           {"0 1 -26.5 26.5", "90 92.5"},
                                           {"0 1 -Inf 18", "62.83 62.83"},
                                           {"9 1 -18 18", "31.42 31.42"}};
    assert_ok(import_case("0 1 -18 18", false));
    assert_rows(limits, "90 95");
    assert_int_equal(
        command("import", "case.m", "--date", "2024-01-01", "--replace", "--angle-limits").status,
        0);
    assert_near(cost_of("base", false, NULL), 5000 - 40 * 20 * M_PI, 1e-4);
    assert_rows("SELECT count(*) FROM warnings", "0");
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(import_case(cases[i][0], true));
        assert_rows(limits, cases[i][1]);
    }
    assert_contains(rows("SELECT message FROM warnings"), "tighter angle limit holds both ways: 1");
    assert_fails(import_case("0 1 5 18", true), "line 5, column 12: the angle limits of L1");
}
