/* Lines by period, links, interfaces, storage, budgets and caps, from files to verified results. */
#include "tests/support.h"

#include <math.h>

#define DEMAND "day,period,bus,demand_mw\n"
#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"
#define TWO_UNITS UNITS "\ncheap,A,0,200,10\ndear,B,0,200,50\n"
#define LINES "line,from_bus,to_bus,reactance,limit_mw"
#define LINKS "link,from_bus,to_bus,limit_mw"
#define STORAGE "unit,bus,charge_mw,discharge_mw,capacity_mwh"
#define TRIANGLE "AB,A,B,0.1,500\nAC,A,C,0.1,60\nCB,C,B,0.1,500\n"
#define TWO_HOURS_AT_B DEMAND "2024-01-01,1,B,100\n2024-01-01,2,B,100\n"

static dayclear_replay_options exactly(const char *run) {
    dayclear_replay_options options = run_named(run);
    options.gap = 0;
    options.pricing = "relaxed,convex-hull,aic,cdp-separable";
    return options;
}

static double cost_with(dayclear_replay_options options) {
    replay_with(options);
    return number(text("SELECT sum(cost) FROM run_days WHERE run = '%s'", options.run));
}

static double import_and_cost(void) {
    import("m");
    return cost_with(exactly("base"));
}

static double cost_of_scenario(const char *name, const char *csv) {
    dayclear_replay_options options = exactly(name);
    store_scenario(name, csv);
    options.scenario = name;
    return cost_with(options);
}

/* assert_near would work out its argument twice. */
static void expect(double cost, double expected) {
    assert_near(cost, expected, 1e-4);
}

static void put_flat_demand(const char *bus, int days, double mw) {
    const char *lines = DEMAND;
    for (int day = 1; day <= days; day++)
        for (int period = 1; period <= 24; period++)
            lines = text("%s2024-01-%02d,%d,%s,%g\n", lines, day, period, bus, mw);
    put_file("m/demand.csv", lines);
}

TEST(ON_BOTH, a_rating_holds_in_its_period_alone) {
    put_file("m/demand.csv", TWO_HOURS_AT_B);
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/lines.csv", "day,period," LINES "\n,,L,A,B,0.1,100\n2024-01-01,2,L,A,B,0.1,40\n");
    expect(import_and_cost(), 4400);
    assert_rows("SELECT flow_mw FROM flows ORDER BY period", "100; 40");
    expect(cost_of_scenario("half",
                            "action,target,first_period,last_period,value\nscale,lines,1,1,0.5\n"),
           6400);
    expect(
        cost_of_scenario(
            "cable", "action,target,name,zone,to_zone,first_period,value\nadd,line,K,A,B,2,30\n"),
        3200);
}

TEST(ON_BOTH, a_line_that_is_out_for_an_hour_changes_that_hours_flows) {
    put_file("m/demand.csv", TWO_HOURS_AT_B);
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/lines.csv", LINES "\n" TRIANGLE);
    expect(import_and_cost(), 2000);
    expect(cost_of_scenario("out",
                            "action,target,name,first_period,last_period\nremove,lines,AB,2,2\n"),
           3600);
    assert_rows("SELECT flow_mw FROM flows WHERE run = 'out' AND period = 2 ORDER BY line",
                "0; 60; 60");
    expect(cost_of_scenario("apart", "action,target,name,first_period\nremove,lines,AB|CB,2\n"),
           6000);
    assert_rows("SELECT price FROM prices WHERE run = 'apart' AND period = 2 AND location = 'B' "
                "AND pricing = 'marginal'",
                "50");

    /* The loss of AB leaves 60 MW; once AB is out, the others are bridges. */
    dayclear_replay_options options = exactly("secure");
    options.scenario = "out";
    options.outages = true;
    expect(cost_with(options), 5200);
    assert_contains(rows("SELECT message FROM run_days WHERE run = 'secure'"),
                    "split the grid: AC, CB");
}

TEST(ON_SQLITE, the_look_ahead_sees_a_links_outage) {
    const char *demand = DEMAND;
    for (int period = 1; period <= 24; period++)
        demand = text("%s2024-01-01,%d,B,0\n2024-01-02,%d,B,%d\n", demand, period, period,
                      period == 1 ? 100 : 0);
    put_file("m/demand.csv", demand);
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/links.csv", "day," LINKS "\n,K,A,B,200\n2024-01-02,K,A,B,0\n");
    put_file("m/storage.csv", STORAGE ",discharge_cost\nbat,B,100,100,100,0.01\n");
    expect(import_and_cost(), 1001);
}

TEST(ON_SQLITE, a_limit_may_be_one_sided_or_force_a_flow) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,B,100\n");
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/lines.csv", LINES ",reverse_limit_mw\nL,B,A,0.1,,30\n");
    put_file("m/links.csv", LINKS ",reverse_limit_mw\nK,B,A,80,0\n");
    expect(import_and_cost(), 3800);
    assert_rows("SELECT flow_mw, shadow_price FROM flows ORDER BY line", "0 40; -30 40");
    expect(cost_of_scenario("forced",
                            "action,target,name,field,value\nset,lines,K,reverse_limit_mw,-20\n"),
           4600);
    expect(cost_of_scenario("wider", "action,target,value\nscale,lines,2\n"), 2600);
}

TEST(ON_BOTH, a_link_loses_a_share_either_way) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,B,90\n");
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/links.csv", LINKS ",efficiency\nK,A,B,150,0.9\n");
    expect(import_and_cost(), 1000);
    expect(number("SELECT price FROM prices WHERE location = 'B' AND pricing = 'marginal'"),
           100 / 9.0);
    assert_rows("SELECT flow_mw, loss_mw FROM flows", "100 10");
    expect(cost_of_scenario("tariff", "action,target,field,value\nset,lines,tariff,8\n"), 1800);
    assert_rows("SELECT tariff_paid FROM flows WHERE run = 'tariff'", "800");

    fresh_database();
    put_file("m/links.csv", LINKS ",efficiency\nK,B,A,150,0.9\n");
    expect(import_and_cost(), 1000);
    assert_rows("SELECT flow_mw, loss_mw FROM flows", "-100 10");
}

TEST(ON_BOTH, an_interface_limits_a_sum_of_flows) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,B,200\n");
    put_file("m/units.csv", TWO_UNITS);
    put_file("m/lines.csv", LINES "\nL1,A,B,0.1,100\nL2,A,B,0.1,100\n");
    put_file("m/interfaces.csv", "interface,line,limit_mw\ncut,L1,120\ncut,L2,120\n");
    expect(import_and_cost(), 5200);
    assert_rows("SELECT flow_mw, shadow_price, congestion_rent FROM flows WHERE line = 'cut'",
                "120 40 4800");
    assert_rows("SELECT DISTINCT line, shadow_price FROM limit_prices", "cut 40");
    expect(cost_of_scenario("wide", "action,target,value\nset,interfaces,150\n"), 4000);
    expect(cost_of_scenario("none", "action,target,first_period\nremove,interfaces,\n"), 2000);
    expect(cost_of_scenario("lifted", "action,target,last_period\nremove,interfaces,1\n"), 2000);
    expect(cost_of_scenario("one", "action,target,name\nremove,lines,L2\n"), 6000);
    expect(cost_of_scenario("soft", "action,target,field,value\nset,interfaces,penalty,2\n"), 2160);
    assert_rows("SELECT kind, location, mw, penalty FROM violations", "overload cut 80 2");
}

TEST(ON_BOTH, storage_holds_the_reserve_that_it_has_energy_for) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,100\n");
    put_file("m/units.csv", UNITS "\ngas,A,0,100,20\n");
    put_file("m/storage.csv", STORAGE ",initial_mwh\nbat,A,50,50,100,100\n");
    put_file("m/reserve_products.csv", "product,direction\nspin,up\n");
    put_file("m/reserve_offers.csv", "unit,product\nbat,spin\ngas,spin\n");
    put_file("m/reserve_requirements.csv",
             "day,period,product,requirement_mw\n2024-01-01,1,spin,30\n");
    expect(import_and_cost(), 2000);
    assert_rows("SELECT count(*) FROM violations", "0");
    assert_true(number("SELECT reserve_mw FROM reserve_results WHERE unit = 'bat'") >= 30);
    cost_of_scenario("low", "action,target,field,value\nset,storage,initial_mwh,10\n");
    cost_of_scenario("out", "action,target,last_period\nremove,storage,1\n");
    cost_of_scenario("gone", "action,target\nremove,storage\n");
    assert_rows("SELECT run, kind, mw FROM violations ORDER BY run",
                "gone reserve 30; low reserve 20; out reserve 30");
}

TEST(ON_SQLITE, storage_leaks_and_follows_its_availability) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,0\n2024-01-01,2,A,100\n");
    put_file("m/units.csv", UNITS ",renewable\nsun,A,0,100,0,1\ngas,A,0,200,50,0\n");
    put_file("m/availability.csv", "day,period,unit,max_mw\n2024-01-01,2,sun,0\n");
    put_file("m/storage.csv", STORAGE ",standing_loss\nbat,A,100,100,100,0.1\n");
    expect(import_and_cost(), 500);
    expect(cost_of_scenario(
               "dear", "action,target,field,first_period,value\nset,storage,discharge_cost,2,10\n"),
           1400);

    fresh_database();
    put_file("m/availability.csv",
             "day,period,unit,max_mw\n2024-01-01,2,sun,0\n2024-01-01,2,bat,60\n");
    expect(import_and_cost(), 2000);
}

TEST(ON_SQLITE, a_cyclic_store_chooses_its_first_level) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,100\n2024-01-01,2,A,0\n");
    put_file("m/units.csv", UNITS ",renewable\nsun,A,0,100,0,1\ngas,A,0,200,50,0\n");
    put_file("m/availability.csv", "day,period,unit,max_mw\n2024-01-01,1,sun,0\n");
    put_file("m/storage.csv", STORAGE ",cyclic\nbat,A,100,100,70,1\n");
    expect(import_and_cost(), 1500);
    assert_rows("SELECT stored_mwh FROM dispatch WHERE unit = 'bat' ORDER BY period", "0; 70");
}

TEST(ON_BOTH, a_reservoir_spills_only_once_it_is_full) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,50\n2024-01-01,2,A,50\n2024-01-01,3,A,50\n");
    put_file("m/units.csv", UNITS "\ngas,A,0,200,50\n");
    put_file("m/storage.csv", STORAGE "\nlake,A,0,40,100\n");
    put_file("m/inflows.csv",
             "day,period,unit,inflow_mw\n2024-01-01,1,lake,100\n2024-01-01,2,lake,100\n");
    expect(import_and_cost(), 1500);
    assert_rows("SELECT stored_mwh, spill_mw FROM dispatch WHERE unit = 'lake' ORDER BY period",
                "60 0; 100 20; 60 0");
    expect(cost_of_scenario("dry", "action,target,value\nscale,inflows,0.25\n"), 5000);
    assert_int_equal(command("report", "--run", "base", "--output", "report.html").status, 0);
    assert_contains(file_text("report.html"), "spilled, MWh");
}

TEST(ON_BOTH, a_unit_keeps_to_its_energy_for_the_day) {
    put_file("m/demand.csv", DEMAND
             "2024-01-01,1,A,100\n2024-01-01,2,A,100\n2024-01-01,3,A,100\n2024-01-01,4,A,100\n");
    put_file("m/units.csv", UNITS ",max_energy_mwh\nhydro,A,0,100,0,150\ngas,A,0,200,50,\n");
    expect(import_and_cost(), 12500);
    assert_rows(
        "SELECT DISTINCT kind, name, used, remaining, shadow_price, rent FROM budget_results",
        "energy hydro 150 0 50 7500");
    expect(number("SELECT max(lost_opportunity) FROM pricing_summary"), 0);
    expect(cost_of_scenario("less", "action,target,name,from_day,to_day,value\nadd,energy_budget,"
                                    "hydro,2024-01-01,2024-01-01,100\n"),
           15000);
    dayclear_replay_options options = run_named("cdp");
    options.pricing = "cdp";
    assert_int_not_equal(dayclear_replay(db(), &options, NULL), DAYCLEAR_OK);
    assert_contains(dayclear_message(db()), "an energy budget");
}

static const char *used_by_day(const char *run) {
    return rows(text("SELECT round(used) FROM budget_results WHERE run = '%s' AND pricing = "
                     "'marginal' ORDER BY day",
                     run));
}

/* Gas is dear on the last of three days, and hydro cannot run on the first. */
static void import_three_days(void) {
    put_flat_demand("A", 3, 100);
    put_file("m/units.csv", "day," UNITS "\n,hydro,A,0,100,0\n,gas,A,0,200,50\n2024-01-01,hydro,A,"
                            "0,0,0\n2024-01-03,gas,A,0,200,80\n");
    put_file("m/energy_budgets.csv",
             "unit,first_day,last_day,max_mwh\nhydro,2024-01-01,2024-01-03,900\n");
    import("m");
}

TEST(ON_BOTH, what_is_left_of_a_budget_carries_over) {
    dayclear_replay_options options = exactly("blind");
    import_three_days();
    options.look_ahead_h = 0;
    replay_with(options);
    assert_string_equal(used_by_day("blind"), "0; 450; 450");
    replay_with(exactly("ahead"));
    assert_string_equal(used_by_day("ahead"), "0; 0; 900");

    options.run = "resumed";
    options.to = "2024-01-02";
    replay_with(options);
    options.to = NULL;
    replay_with(options);
    assert_string_equal(results_of("resumed"), results_of("blind"));

    /* The second chain takes the days before it to have used an even share. */
    options.run = "chains";
    options.chain_days = 2;
    options.jobs = 2;
    replay_with(options);
    assert_string_equal(used_by_day("chains"), "0; 450; 300");
    assert_contains(
        rows("SELECT message FROM run_days WHERE run = 'chains' AND day = '2024-01-03'"),
        "an even share of: energy of hydro");
}

TEST(ON_SQLITE, a_minimum_of_energy_has_a_negative_price) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,100\n");
    put_file("m/units.csv", UNITS "\ncheap,A,0,200,10\ndear,A,0,60,50\n");
    put_file("m/energy_budgets.csv",
             "unit,first_day,last_day,max_mwh,min_mwh\ndear,2024-01-01,2024-01-01,500,40\n");
    expect(import_and_cost(), 2600);
    assert_rows("SELECT DISTINCT day_min, day_max, shadow_price FROM budget_results", "40 500 -40");
    cost_of_scenario("twice", "action,target,value\nscale,energy_budgets,2\n");
    assert_rows("SELECT kind, location, mw FROM violations",
                "budget energy of dear, 2024-01-01 to 2024-01-01 20");
    assert_contains(rows("SELECT message FROM run_days WHERE run = 'twice'"),
                    "misses its share of: energy of dear");
}

TEST(ON_BOTH, an_emission_cap_has_a_shadow_price) {
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,100\n");
    put_file("m/buses.csv", "bus,region\nA,North\nB,South\n");
    put_file("m/units.csv", UNITS ",co2_t_per_mwh\ncoal,A,0,200,20,1\ngas,B,0,200,50,0.4\n");
    put_file("m/emission_caps.csv", "first_day,last_day,cap_t\n2024-01-01,2024-01-02,140\n");
    expect(import_and_cost(), 3500);
    assert_rows("SELECT DISTINCT kind, used, remaining, shadow_price, rent FROM budget_results",
                "emission 70 70 50 3500");
    assert_rows("SELECT DISTINCT price FROM prices", "70");
    expect(number("SELECT max(lost_opportunity) FROM pricing_summary"), 0);
    expect(cost_of_scenario("north", "action,target,zone,from_day,to_day,value\nremove,emission_"
                                     "caps,,,,\nadd,emission_cap,north,2024-01-01,2024-01-01,30\n"),
           4100);
    assert_rows("SELECT DISTINCT name, shadow_price FROM budget_results WHERE run = 'north'",
                "North 30");
    cost_of_scenario("tight", "action,target,value\nset,emission_caps,60\n");
    assert_rows("SELECT kind, mw FROM violations", "budget 10");
    assert_int_equal(command("report", "--run", "base", "--output", "report.html").status, 0);
    assert_contains(file_text("report.html"), "t of CO2, 2024-01-01 to 2024-01-02");
}
