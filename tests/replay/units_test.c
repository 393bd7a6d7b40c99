/* Units' costs by period, stops, pumps, curves, carbon and reserve, from files to verified results.
 */
#include "tests/support.h"

#include <math.h>

#define DEMAND "day,period,bus,demand_mw\n"
#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"
#define CURVES "unit,output_mw,cost_per_h\n"
#define REQUIRED "day,period,product,requirement_mw\n"
#define DAY "2024-01-01"

static dayclear_replay_options exactly(const char *run) {
    dayclear_replay_options options = run_named(run);
    options.gap = 0;
    options.pricing = "relaxed,convex-hull,aic,cdp-separable";
    return options;
}

static void expect_of(dayclear_replay_options options, double expected) {
    replay_with(options);
    double cost = number(text("SELECT sum(cost) FROM run_days WHERE run = '%s'", options.run));
    assert_near(cost, expected, 1e-4);
}

static void expect_cost(double expected) {
    import("m");
    expect_of(exactly("base"), expected);
}

static void expect_of_scenario(const char *name, const char *csv, double expected) {
    dayclear_replay_options options = exactly(name);
    store_scenario(name, csv);
    options.scenario = name;
    expect_of(options, expected);
}

/* One number for each period of the first day. */
static void put_demand(const char *mw) {
    const char *csv = DEMAND;
    char *end = NULL;
    for (int period = 1; *mw; period++, mw = end)
        csv = text("%s" DAY ",%d,A,%g\n", csv, period, strtod(mw, &end));
    put_file("m/demand.csv", csv);
}

static void put_flat_demand(int days, int periods, double mw) {
    const char *csv = DEMAND;
    for (int day = 1; day <= days; day++)
        for (int period = 1; period <= periods; period++)
            csv = text("%s2024-01-%02d,%d,A,%g\n", csv, day, period, mw);
    put_file("m/demand.csv", csv);
}

static void expect_failed_day(const char *run, const char *cause) {
    assert_int_not_equal(command("replay", "--run", run).status, 0);
    assert_contains(rows(text("SELECT message FROM run_days WHERE run = '%s'", run)), cause);
}

TEST(ON_BOTH, a_carbon_price_changes_the_merit_order) {
    put_demand("100");
    put_file("m/market.csv", "key,value\ncarbon_price,50\n");
    put_file("m/units.csv", UNITS ",co2_t_per_mwh\ncoal,A,0,100,20,1\ngas,A,0,100,40,0.4\n");
    expect_cost(6000);
    assert_rows("SELECT unit, co2_t FROM dispatch ORDER BY 1", "coal 0; gas 40");
    assert_int_equal(command("report", "--run", "base", "--output", "r.html").status, 0);
    assert_contains(file_text("r.html"), "The units emit 40");
    expect_of_scenario("low", "action,target,field,value\nset,market,carbon_price,10\n", 3000);
    expect_of_scenario(
        "capture", "action,target,name,field,value\nscale,units,coal,co2_t_per_mwh,0.1\n", 2500);
    execute("UPDATE dc_dispatch SET co2_t = NULL");
    assert_contains(command("verify", "--run", "base").out, "gas emits 40 t, not 0");
}

TEST(ON_BOTH, a_unit_that_is_off_holds_offline_reserve) {
    put_demand("100");
    put_file("m/units.csv", UNITS ",startup_cost\nbase,A,0,100,20,0\nct,A,20,50,80,500\n");
    put_file("m/reserve_products.csv",
             "product,direction,response_minutes,offline\nnonspin,up,30,yes\n");
    put_file("m/reserve_requirements.csv", REQUIRED DAY ",1,nonspin,30\n");
    expect_cost(2000);
    assert_rows("SELECT committed FROM dispatch WHERE unit = 'ct'", "0");
    assert_rows("SELECT unit FROM reserve_results", "ct");
    put_file("offers.csv", "unit,product,price,offline_mw\nct,nonspin,2,29.5\n");
    import("offers.csv");
    expect_of(exactly("short"), 2000 + 2 * 29.5 + 1000 * 0.5);
    expect_of_scenario("out", "action,target,name,first_period,last_period\nremove,units,ct,1,1\n",
                       32000);
    put_file("down.csv", "product,direction,offline\nlower,down,1\n");
    assert_fails(try_import("down.csv"), "only upward reserve");
}

TEST(ON_BOTH, reserve_counts_toward_slower_products_and_earns_their_prices) {
    put_demand("50");
    put_file("m/units.csv", UNITS "\nfast,A,0,100,20\nslow,A,0,100,30\n");
    put_file("m/reserve_products.csv",
             "product,direction,counts_toward\nreg,up,spin\nspin,up,all\nall,up,\n");
    put_file("m/reserve_offers.csv", "unit,product,price\nfast,reg,5\nslow,spin,9\nslow,all,2\n");
    put_file("m/reserve_requirements.csv", REQUIRED DAY ",1,spin,10\n" DAY ",1,all,25\n");
    expect_cost(1000 + 10 * 5 + 15 * 2);
    assert_rows("SELECT product, price FROM reserve_prices WHERE pricing = 'marginal' ORDER BY 1",
                "all 2; reg 5; spin 5");
    const char *const faults[][2] = {
        {"reg,up,spin|none\nspin,up,\nall,up,\n", "unknown product \"none\""},
        {"reg,up,spin\nspin,up,all\nall,up, reg \n", "back to itself"},
        {"reg,down,spin\nspin,up,\nall,up,\n", "the other direction"}};
    for (size_t i = 0; i < DC_COUNT(faults); i++) {
        put_file("m/reserve_products.csv",
                 text("product,direction,counts_toward\n%s", faults[i][0]));
        import("m", .replace = true);
        expect_failed_day(text("bad%zu", i), faults[i][1]);
    }
}

TEST(ON_BOTH, a_pump_takes_what_must_run) {
    put_demand("5");
    put_file("m/units.csv", UNITS ",must_run\ng,A,10,10,10,1\npump,A,-10,-5,0,0\n");
    expect_cost(100);
    assert_rows("SELECT output_mw FROM dispatch WHERE unit = 'pump'", "-5");
    expect_of_scenario(
        "out", "action,target,name,first_period,last_period\nremove,units,pump,1,1\n", 50100);
    expect_of_scenario("small", "action,target,name,value\nset,units,pump,4\n", 10100);
    assert_contains(command("replay", "--run", "full", "--pricing", "cdp").err,
                    "min_mw is negative");
}

TEST(ON_SQLITE, a_pump_that_must_run_may_be_short_and_its_square_counts) {
    put_demand("0");
    put_file("m/units.csv", UNITS ",must_run,quadratic_cost\ng,A,0,4,10,,\npump,A,-10,-6,0,1,1\n");
    expect_cost(40 + 36 + 2 * 10000);
}

TEST(ON_BOTH, a_curve_may_fall_at_first) {
    put_demand("80");
    put_file("m/units.csv", UNITS "\nbio,A,0,100,0\ngas,A,0,100,25\n");
    put_file("m/cost_curves.csv", CURVES "bio,0,0\nbio,50,-1000\nbio,100,500\n");
    expect_cost(-250);
}

TEST(ON_BOTH, a_curve_that_is_not_convex_counts_by_its_envelope_on_request) {
    const char *note = "at most 93.75 an hour below them (unit cc at 50 MW)";
    put_demand("75");
    put_file("m/units.csv", UNITS "\ncc,A,20,100,0\n");
    put_file("m/cost_curves.csv", CURVES "cc,20,600\ncc,50,1500\ncc,100,2750\n");
    assert_fails(try_import("m/cost_curves.csv"), "nonconvex_curves");
    put_file("m/market.csv", "key,value\nnonconvex_curves,envelope\n");
    expect_cost(2078.125);
    assert_contains(t.notes, note);
    assert_contains(rows("SELECT message FROM run_days"), note);
    put_file("m/market.csv", "key,value\nnonconvex_curves,refuse\n");
    import("m/market.csv", .replace = true);
    assert_contains(command("replay", "--run", "strict").err, "the cost curve is not convex");
}

TEST(ON_BOTH, a_period_may_last_five_minutes) {
    put_flat_demand(1, 12, 100);
    put_file("m/market.csv", "key,value\nperiod_minutes,5\n");
    put_file("m/units.csv", UNITS "\ng,A,0,200,20\n");
    expect_cost(2000);
}

TEST(ON_BOTH, files_for_late_periods_of_five_minutes_overlap_only_where_they_do) {
    put_flat_demand(1, 288, 12);
    put_file("m/market.csv", "key,value\nperiod_minutes,5\n");
    put_file("m/units.csv", UNITS "\ng,A,0,200,20\nh,A,0,200,50\n");
    put_file("m/early.csv", "day,period,unit,max_mw\n" DAY ",1,g,0\n");
    put_file("m/late.csv", "day,period,unit,max_mw\n" DAY ",257,g,0\n");
    put_file("m/clock.csv", "start,end,unit,max_mw\n" DAY " 23:50," DAY " 23:55,g,0\n");
    put_file("again.csv", "day,period,unit,max_mw\n" DAY ",2,g,5\n" DAY ",257,g,5\n");
    expect_cost(288 * 20 + 3 * 30);
    assert_fails(try_import("again.csv"), "late.csv");
    assert_rows("SELECT period FROM availability ORDER BY 1", "1; 257; 287");
}

TEST(ON_BOTH, a_shutdown_cost_keeps_a_unit_on_or_is_paid_when_it_stops) {
    put_demand("50 50");
    put_file("m/units.csv",
             UNITS ",shutdown_cost,initial_on_h\ncheap,A,0,100,10,,\nold,A,10,100,30,500,5\n");
    expect_cost(1400);
    expect_of_scenario("less", "action,target,name,field,value\nset,units,old,shutdown_cost,300\n",
                       1300);
    assert_rows("SELECT cost FROM dispatch WHERE run = 'less' AND unit = 'old' ORDER BY period",
                "300; 0");
    dayclear_replay_options options = exactly("copositive");
    options.scenario = "less";
    options.pricing = "cdp";
    expect_of(options, 1300);
    assert_int_equal(command("study", "commitment", "--method", "deterministic", "--run", "study",
                             "--scenario", "less")
                         .status,
                     0);
    assert_rows("SELECT cost FROM run_days WHERE run = 'study'", "1300");
    assert_int_equal(command("verify", "--run", "study").status, 0);
}

TEST(ON_SQLITE, a_start_limit_need_not_heed_the_ramp) {
    put_demand("80");
    put_file("m/units.csv",
             UNITS ",ramp_mw_per_h,startup_mw\ng,A,10,100,10,5,70\ndear,A,0,100,50,,\n");
    expect_cost(150 + 65 * 50);
    expect_of_scenario("free", "action,target,field,value\nset,units,ramp_limits_start,0\n",
                       700 + 10 * 50);
}

TEST(ON_BOTH, a_row_for_one_period_takes_the_place_of_the_days) {
    put_flat_demand(2, 3, 10);
    put_file("m/units.csv",
             "day,period," UNITS "\n,,g,A,0,50,10\n,2,g,A,0,50,20\n" DAY ",3,g,A,0,50,30\n"
             "2024-01-02,,g,A,0,50,40\n2024-01-02,1,visitor,A,0,4,1\n");
    put_file("m/cost_curves.csv", "day,period," CURVES DAY ",1,g,0,7\n");
    expect_cost(107 + 200 + 300 + 4 + 240 + 800);
    assert_rows("SELECT available_mw FROM dispatch WHERE unit = 'visitor' ORDER BY period",
                "4; 0; 0");
    assert_rows("SELECT for_period FROM units WHERE day IS NULL ORDER BY marginal_cost", "null; 2");
    const char *before = inputs();
    assert_int_equal(command("export", "--output", "out").status, 0);
    fresh_database();
    import("out");
    assert_string_equal(inputs(), before);
}

TEST(ON_SQLITE, some_columns_hold_for_a_whole_day) {
    put_demand("10 10");
    put_file("moved.csv", "day,period," UNITS "\n,,g,A,0,50,10\n,2,g,B,0,50,10\n");
    assert_fails(try_import("moved.csv"),
                 "line 3, column bus: unit g: its bus holds for a whole day");
    put_file("zero.csv", "day,period," UNITS "\n,0,g,A,0,50,10\n");
    assert_fails(try_import("zero.csv"), "there is no period 0");
    put_file("owners.csv", "day,period,bidder,owner\n" DAY ",1,g,Volt\n");
    assert_fails(try_import("owners.csv", .strict = true), "holds for whole days");
    put_file("m/units.csv", UNITS ",min_up_h\ng,A,0,50,10,2\n");
    put_file("m/units-hourly.csv", "day,period," UNITS ",min_up_h\n" DAY ",2,g,A,0,50,10,3\n");
    import("m");
    assert_contains(command("replay").err, "its min_up_h holds for a whole day");
}

TEST(ON_BOTH, the_look_ahead_sees_a_later_periods_cost) {
    put_flat_demand(2, 24, 10);
    put_file("m/units.csv",
             "day,period," UNITS ",min_down_h,no_load_cost,initial_on_h\n"
             ",,a,A,0,10,10,,,\n2024-01-02,1,a,A,0,10,500,,,\n,,b,A,0,10,20,30,1,1\n");
    import("m");
    dayclear_replay_options options = exactly("blind");
    options.look_ahead_h = 0;
    expect_of(options, 4700 + 5000);
    options = exactly("seeing");
    options.look_ahead_h = 1;
    expect_of(options, 4700 + 200 + 25);
}

TEST(ON_BOTH, a_scenario_changes_units_in_single_periods) {
    const char *head = "action,target,name,field,first_period,last_period,value\n";
    put_demand("10 10 10");
    put_file("m/units.csv", "day,period," UNITS ",fuel_price\n,,g,A,0,20,10,2\n" DAY
                            ",3,g,A,0,20,20,4\n,,peak,A,0,20,100,\n");
    put_file("m/cost_curves.csv", CURVES "g,0,6\n");
    expect_cost(418);
    expect_of_scenario("a", text("%sshift,units,g,marginal_cost,2,3,5\n", head), 518);
    expect_of_scenario("b", text("%sscale,fuel,g,,2,2,2\n", head), 524);
    expect_of_scenario("c", text("%sset,fuel,g,,,,4\n", head), 212 + 212 + 206);
    expect_of_scenario("d", text("%sscale,units,g,,,,0.25\n", head), 200 + 4.5 + 1500);
    expect_of_scenario("e", text("%sset,units,g,max_mw,1,1,4\n", head), 418 + 6 * 90);
    expect_of_scenario("f", text("%sremove,units,g,,,,\n", head), 3000);
    store_scenario("g", text("%sset,units,g,min_up_h,1,1,4\n", head));
    assert_contains(command("replay", "--run", "g", "--scenario", "g").err,
                    "holds for a whole day");
}

TEST(ON_SQLITE, the_commitment_study_names_what_it_cannot_heed) {
    const char *const cases[][3] = {
        {"units-more.csv", UNITS "\npump,A,-5,0,0\n", "a unit whose min_mw is negative"},
        {"units-more.csv", UNITS ",max_energy_mwh\nriver,A,0,5,0,3\n", "an energy budget"},
        {"emission_caps.csv", "first_day,last_day,cap_t\n" DAY "," DAY ",9\n", "an emission cap"},
        {"inflows.csv", "day,period,unit,inflow_mw\n" DAY ",1,lake,9\n",
         "storage that has an inflow"},
        {"reserve_offers.csv", "unit,product\nlake,spin\n", "storage that offers reserve"},
        {"products.csv", "day,product,direction,offline\n" DAY ",spin,up,1\n", "offline reserve"}};
    put_demand("10");
    put_file("m/units.csv", UNITS ",co2_t_per_mwh\ng,A,0,50,10,1\n");
    put_file("m/storage.csv", "unit,bus,charge_mw,discharge_mw,capacity_mwh\nlake,A,0,5,20\n");
    put_file("m/reserve_products.csv", "product,direction\nspin,up\n");
    put_file("m/reserve_requirements.csv", REQUIRED DAY ",1,spin,5\n");
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        fresh_database();
        import("m");
        put_file(cases[i][0], cases[i][1]);
        import(cases[i][0]);
        assert_int_not_equal(command("study", "commitment", "--method", "deterministic").status, 0);
        assert_contains(rows("SELECT message FROM run_days"),
                        text("the commitment study does not cover a day with %s", cases[i][2]));
    }
}
