/* Pool markets from files to views. Every run that succeeds is verified too. */
#include "tests/support.h"

#include "base/embedded.h"
#include "tests/sizes.h"

#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"
#define DEMAND "day,period,bus,demand_mw\n"
#define LINES "line,from_bus,to_bus,reactance,limit_mw\n"
#define AVAILABILITY "day,period,unit,max_mw\n"

/* Rows of demand at bus A, on a day of January 2024. */
static const char *load(int day, int first, int last, double mw) {
    const char *all = "";
    for (int period = first; period <= last; period++)
        all = text("%s2024-01-%02d,%d,A,%g\n", all, day, period, mw);
    return all;
}

static void put_demand(const char *lines) {
    put_file("m/demand.csv", text(DEMAND "%s", lines));
}

static dayclear_replay_options exact(const char *run) {
    dayclear_replay_options options = run_named(run);
    options.gap = 0;
    return options;
}

static void clear_folder(void) {
    import("m");
    replay_with(exact("base"));
}

/* A column of one run's rows in order of time, to four places. */
static const char *series(const char *column, const char *view, const char *where) {
    return rows(text("SELECT round(CAST(%s AS NUMERIC), 4) FROM %s WHERE run = 'base' AND %s "
                     "ORDER BY day, period",
                     column, view, where));
}

#define assert_series(column, view, where, expected)                                               \
    assert_string_equal(series(column, view, where), expected)

static const char *pool_results(const char *run) {
    return text(
        "%s%s\n%s\n%s", results_of(run),
        rows(text("SELECT day, period, unit, committed, output_mw, cost, startup_cost, stored_mwh "
                  "FROM dispatch WHERE run = '%s' ORDER BY 1, 2, 3",
                  run)),
        rows(text("SELECT day, period, unit, product, reserve_mw FROM reserve_results "
                  "WHERE run = '%s' ORDER BY 1, 2, 3, 4",
                  run)),
        rows(text("SELECT c.day, rd.carried FROM dc_cleared c JOIN dc_run_days rd ON rd.run_id = "
                  "c.run_id AND rd.day_id = c.day_id WHERE c.run = '%s' ORDER BY 1",
                  run)));
}

/* Days on a triangle of buses with a little of everything. */
static void put_mixed_market(int days) {
    const char *demand = "";
    const char *wind = "";
    const char *reserve = "";
    for (int day = 1; day <= days; day++) {
        for (int period = 1; period <= 24; period++) {
            const char *when = text("2024-01-%02d,%d", day, period);
            demand = text("%s%s,C,%.3f\n", demand, when, 150 - 70 * cos(period / 3.8) + 7.1 * day);
            wind = text("%s%s,wind,%d\n", wind, when, (period * 7 + day * 13) % 40);
            reserve = text("%s%s,spin,15\n", reserve, when);
        }
    }
    put_demand(demand);
    put_file("m/availability.csv", text(AVAILABILITY "%s", wind));
    put_file("m/requirements.csv", text("day,period,product,requirement_mw\n%s", reserve));
    put_file("m/products.csv", "product,direction\nspin,up\n");
    put_file("m/units.csv", UNITS ",startup_cost,min_up_h,min_down_h,ramp_mw_per_h,renewable\n"
                                  "coal,A,40,150,20,900,30,8,25,0\ngas,B,20,120,45,200,3,2,60,0\n"
                                  "peaker,C,0,150,90,10,,,,0\nwind,B,0,40,0,,,,,1\n");
    put_file("m/storage.csv", "unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency\n"
                              "battery,C,10,10,33,0.93\n");
    put_file("m/lines.csv", LINES "AB,A,B,0.1,200\nAC,A,C,0.1,110\nBC,B,C,0.1,200\n");
    put_file("m/orders.csv", ORDERS "2024-01-01,3,B,buy,30,10\n2024-01-01,12,C,sell,25,5\n");
}

TEST(ON_BOTH, a_partly_loaded_unit_sets_the_price) {
    put_file("m/units.csv", UNITS ",no_load_cost,startup_cost\nG,A,10,100,20,5,300\n");
    put_demand(load(1, 1, 2, 60));
    clear_folder();
    assert_rows(
        "SELECT period, location, price, energy_price, congestion_price, price_low FROM prices "
        "ORDER BY 1",
        "1 A 20 20 0 null; 2 A 20 20 0 null");
    assert_rows(
        "SELECT unit, bus, participant, committed, output_mw, cost, startup_cost FROM dispatch "
        "ORDER BY period",
        "G A G 1 60 1205 300; G A G 1 60 1205 0");
    assert_rows("SELECT status, cost, welfare, horizon_cost, look_ahead_h, message FROM run_days",
                "optimal 2710 -2710 2710 0 null");
}

TEST(ON_BOTH, a_unit_that_stops_at_ten_stays_off_until_six_also_after_a_resume) {
    put_file("m/units.csv",
             UNITS ",min_down_h,initial_on_h\nbase,A,50,100,20,8,24\npeaker,A,0,100,70,,\n");
    put_demand(text("%s%s%s", load(1, 1, 22, 90), load(1, 23, 24, 10), load(2, 1, 8, 80)));
    import("m");
    dayclear_replay_options options = exact("base");
    options.to = "2024-01-01";
    replay_with(options);
    assert_int_equal(replay_with(exact("base")).days_kept, 1);
    assert_series("committed", "dispatch", "unit = 'base' AND (day = '2024-01-02' OR period > 21)",
                  "1; 0; 0; 0; 0; 0; 0; 0; 0; 1; 1");
}

TEST(ON_BOTH, a_ramp_holds_over_midnight) {
    put_file("m/units.csv", UNITS ",ramp_mw_per_h,initial_on_h,initial_mw\n"
                                  "base,A,0,300,20,20,9,100\npeaker,A,0,300,70,,,\n");
    put_demand(text("%s%s", load(1, 1, 24, 100), load(2, 1, 2, 200)));
    clear_folder();
    assert_series("output_mw", "dispatch", "unit = 'base' AND day = '2024-01-02'", "120; 140");
}

TEST(ON_BOTH, a_slow_unit_can_start_and_stop) {
    put_file("m/units.csv", UNITS ",ramp_mw_per_h\nslow,A,50,100,20,10\npeaker,A,0,100,70,\n");
    put_demand(text("%s%s", load(1, 1, 3, 90), load(1, 4, 4, 0)));
    clear_folder();
    assert_series("output_mw", "dispatch", "unit = 'slow'", "60; 70; 60; 0");
    assert_rows("SELECT count(*) FROM violations", "0");
}

TEST(ON_BOTH, a_binding_ramp_makes_the_price_before_it_negative) {
    put_file("m/units.csv", UNITS ",ramp_mw_per_h,initial_on_h,initial_mw\n"
                                  "base,A,0,300,20,20,9,100\npeaker,A,0,300,70,,,\n");
    put_demand(text("%s%s", load(1, 1, 1, 100), load(1, 2, 2, 200)));
    clear_folder();
    assert_series("price", "prices", "location = 'A'", "-30; 70");
    assert_series("ramp_price", "dispatch", "unit = 'base'", "0; 50");
}

TEST(ON_BOTH, a_full_battery_does_not_burn_energy_at_a_negative_price) {
    put_file("m/units.csv", UNITS ",renewable\nwind,A,0,200,-50,1\n");
    put_file("m/storage.csv", "unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency,"
                              "discharge_efficiency,initial_mwh\nbattery,A,20,20,40,0.9,0.9,40\n");
    put_demand(load(1, 1, 1, 100));
    clear_folder();
    assert_rows("SELECT unit, output_mw, stored_mwh FROM dispatch ORDER BY 1",
                "battery 0 40; wind 100 null");
    assert_series("price", "prices", "location = 'A'", "-50");
}

TEST(ON_BOTH, a_surplus_names_its_period_unit_and_size) {
    put_file("m/units.csv", UNITS ",must_run\nnuclear,A,100,100,5,1\ngas,A,0,100,50,0\n");
    put_demand(text("%s%s%s", load(1, 1, 1, 120), load(1, 2, 2, 50), load(1, 3, 3, 230)));
    import("m");
    ending e = command("replay", "--run", "base");
    assert_int_equal(e.status, 0);
    assert_contains(e.out, ", 1 with violations");
    assert_contains(e.err, "period 2: surplus of 50 MW");
    assert_int_equal(replay("base").days_kept, 1);
    assert_rows("SELECT message FROM run_days",
                "period 3: shortage of 30 MW at A; period 2: surplus of "
                "50 MW at A, with nuclear bound to run");
    assert_rows(
        "SELECT period, kind, location, outage, mw, penalty, cost FROM violations ORDER BY 1",
        "2 surplus A null 50 10000 500000; 3 shortage A null 30 10000 300000");
    assert_rows("SELECT cost FROM run_days", "807500");
}

TEST(ON_BOTH, a_day_that_cannot_be_cleared_spares_the_one_before_and_is_resumed) {
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    put_demand(text("%s%s%s", load(1, 1, 24, 50), load(2, 1, 24, 50), load(3, 1, 24, 50)));
    put_file("m/extra.csv", CAPACITIES "2024-01-02,1,A,B,10\n");
    import("m");
    assert_int_equal(command("replay", "--run", "base").status, 1);
    assert_rows("SELECT status, look_ahead_h FROM run_days ORDER BY day",
                "optimal 0; failed null; failed null");
    const char *messages = rows("SELECT message FROM run_days ORDER BY day");
    assert_contains(messages, "the look-ahead leaves out 2024-01-02");
    assert_contains(messages, "; it has capacities, which only an auction can clear");
    assert_contains(messages, "; it follows on 2024-01-02, which failed");
    assert_int_equal(command("replay", "--run", "base").status, 1);
    assert_rows("SELECT days, failed_days, stale_days FROM runs", "3 2 0");
}

TEST(ON_BOTH, a_day_without_its_units_fails_until_they_come) {
    put_file("m/units.csv", "day," UNITS "\n2024-01-01,G,A,0,100,20\n2024-01-03,G,A,0,100,40\n");
    put_demand(text("%s%s%s", load(1, 1, 24, 50), load(2, 1, 24, 50), load(3, 1, 24, 50)));
    import("m");
    dayclear_replay_options options = exact("base");
    assert_fails(dayclear_replay(db(), &options, NULL), "2024-01-02: it has no units");
    put_file("m/more.csv", "day," UNITS "\n2024-01-02,G,A,0,100,30\n");
    import("m");
    dayclear_replay_summary summary = replay_with(options);
    assert_true(summary.days_kept == 1 && summary.days_cleared == 2);
    assert_rows("SELECT cost, horizon_cost FROM run_days ORDER BY day",
                "24000 24000; 36000 84000; 48000 48000");
}

TEST(ON_BOTH, outages_skip_bridges_and_islands_are_priced_apart) {
    put_file("m/buses.csv", "bus,region\nA,\nB,\nC,\nD,\n");
    put_file("m/lines.csv", LINES "AB,A,B,0.1,100\nBC,B,C,0.1,100\n");
    put_file("m/units.csv", UNITS "\nmain,A,0,100,20\nisland,D,0,100,80\n");
    put_demand("2024-01-01,1,C,60\n2024-01-01,1,D,10\n");
    import("m");
    dayclear_replay_options options = exact("base");
    options.outages = true;
    replay_with(options);
    assert_rows("SELECT location, price, congestion_price FROM prices ORDER BY 1",
                "A 20 0; B 20 0; C 20 0; D 80 0");
    assert_rows("SELECT line, from_location, to_location, flow_mw FROM flows ORDER BY 1",
                "AB A B 60; BC B C 60");
    assert_rows("SELECT message FROM run_days",
                "outages skipped, as each would split the grid: AB, BC");
}

static dayclear_replay_options secure_market(const char *lines) {
    dayclear_replay_options options = exact("base");
    options.outages = true;
    fresh_database();
    put_file("m/lines.csv", text(LINES "%s", lines));
    put_file("m/units.csv", UNITS "\ncheap,A,0,200,20\ndear,C,0,200,50\n");
    put_demand("2024-01-01,1,C,100\n");
    import("m");
    return options;
}

TEST(ON_SQLITE, a_tiny_reactance_neither_feigns_nor_hides_a_split) {
    replay_with(secure_market("AC,A,C,1e-9,200\nAB,A,B,0.1,30\nBC,B,C,0.1,30\n"));
    assert_rows("SELECT message FROM run_days", "null");
    assert_series("output_mw", "dispatch", "unit = 'cheap'", "30");
    replay_with(
        secure_market("AB,A,B,3.3,200\nBC,B,C,1e-9,300\nCD,C,D,0.7,30\nBE,B,E,1.3e-9,30\n"));
    assert_rows("SELECT message FROM run_days",
                "outages skipped, as each would split the grid: AB, BC, BE, CD");
}

TEST(ON_SQLITE, reactances_that_cancel_fail_the_day_however_they_round) {
    dayclear_replay_options options =
        secure_market("AC,A,C,-0.9,200\nAB,A,B,0.3,300\nBC,B,C,0.6,300\n");
    options.outages = false;
    assert_fails(dayclear_replay(db(), &options, NULL), "reactances cancel out");
    options = secure_market("one,A,C,-0.1,200\ntwo,A,C,0.1,300\nthree,A,C,0.2,300\n");
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "after the loss of three, the lines' reactances cancel out");
}

TEST(ON_SQLITE, the_sample_with_every_file_clears_and_verifies) {
    import(sample("pool"));
    replay_with(exact("base"));
    assert_rows("SELECT status FROM run_days", "optimal; optimal");
}

TEST(ON_BOTH, an_outage_that_binds_is_stored_with_its_price) {
    put_file("m/lines.csv", LINES "big,A,B,0.1,100\nsmall,A,B,0.1,60\n");
    put_file("m/units.csv", UNITS "\ncheap,A,0,200,20\ndear,B,0,200,50\n");
    put_demand("2024-01-01,1,B,100\n");
    import("m");
    assert_int_equal(command("replay", "--run", "base", "--outages", "--look-ahead", "6").status,
                     0);
    assert_rows("SELECT line, outage, flow_mw, shadow_price FROM outage_flows", "small big 60 30");
    assert_rows("SELECT location, price, energy_price, congestion_price FROM prices ORDER BY 1",
                "A 20 50 -30; B 50 50 0");
    assert_rows(
        "SELECT name, value FROM run_options WHERE name IN ('--gap', '--look-ahead', '--outages', "
        "'--rule') ORDER BY 1",
        "--gap 0.01; --look-ahead 6; --outages set");
    assert_contains(command("replay", "--run", "base").err,
                    "--look-ahead was 6 and is now 24, --outages was set");
}

TEST(ON_BOTH, reserve_is_priced_at_what_its_unit_gives_up) {
    put_file("m/units.csv", UNITS "\ncheap,A,0,100,20\ndear,A,0,100,50\n");
    put_file("m/products.csv", "product,direction\nspin,up\n");
    put_file("m/offers.csv", "unit,product,max_mw,price\ncheap,spin,30,2\n");
    put_file("m/needs.csv",
             "day,period,product,requirement_mw\n2024-01-01,1,spin,20\n2024-01-01,2,spin,45\n");
    put_demand(load(1, 1, 2, 120));
    clear_folder();
    assert_rows("SELECT period, unit, product, reserve_mw FROM reserve_results ORDER BY 1",
                "1 cheap spin 20; 2 cheap spin 30");
    assert_rows("SELECT price, requirement_mw FROM reserve_prices ORDER BY period",
                "32 20; 1000 45");
    assert_rows("SELECT message FROM run_days", "period 2: reserve shortage of 15 MW in spin");
}

TEST(ON_BOTH, orders_at_the_margin_share_alike) {
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    put_demand(load(1, 1, 2, 50));
    put_file("m/orders.csv", "day,period,zone,side,price,price_end,quantity_mw,order_id\n"
                             "2024-01-01,1,A,buy,33.3,,60,a\n2024-01-01,1,A,buy,33.3,,20,b\n"
                             "2024-01-01,1,A,buy,90,,20,c\n2024-01-01,1,A,buy,10,,5,d\n"
                             "2024-01-01,1,A,sell,25,,10,e\n2024-01-01,2,A,buy,60,20,100,f\n");
    clear_folder();
    assert_rows(
        "SELECT order_id, accepted_mw, price FROM order_results WHERE period = 1 ORDER BY 1",
        "a 30 33.3; b 10 33.3; c 20 33.3; d 0 33.3; e 10 33.3");
    assert_near(number("SELECT accepted_mw FROM order_results WHERE period = 2"), 50, 1e-6);
    assert_near(number("SELECT price FROM order_results WHERE period = 2"), 40, 0.01);
    assert_near(number("SELECT welfare + cost FROM run_days"), 40 * 33.3 + 20 * 90 + 50 * 50, 0.01);
}

TEST(ON_BOTH, the_look_ahead_keeps_a_unit_on_for_the_next_day) {
    put_file("m/units.csv",
             UNITS ",no_load_cost,startup_cost,initial_on_h\nG,A,0,100,20,10,5000,1\n");
    put_demand(text("%s%s%s", load(1, 1, 23, 50), load(1, 24, 24, 0), load(2, 1, 24, 50)));
    clear_folder();
    dayclear_replay_options options = exact("blind");
    options.look_ahead_h = 0;
    replay_with(options);
    assert_rows(
        "SELECT run, cost, horizon_cost, look_ahead_h FROM run_days ORDER BY run, day",
        "base 23240 47480 24; base 24240 24240 0; blind 23230 23230 0; blind 29240 29240 0");
    assert_rows("SELECT count(*) FROM dispatch WHERE run = 'base'", "48");
}

TEST(ON_BOTH, times_are_in_hours_on_a_short_day_of_quarter_hours) {
    put_file("m/market.csv", "key,value\ntimezone,Europe/Madrid\nperiod_minutes,15\n");
    put_file("m/units.csv",
             UNITS ",min_down_h,initial_on_h\nbase,A,0,100,20,24,-0.5\npeaker,A,0,100,70,,\n");
    const char *demand = "2023-03-27,1,A,40\n2023-03-27,2,A,40\n2023-03-27,3,A,40\n";
    for (int period = 1; period <= 92; period++)
        demand = text("%s2023-03-26,%d,A,40\n", demand, period);
    put_demand(demand);
    clear_folder();
    assert_series("output_mw", "dispatch", "unit = 'base' AND day = '2023-03-27'", "0; 0; 40");
    assert_rows("SELECT cost, look_ahead_h FROM run_days ORDER BY day", "64400 0.75; 1600 0");
}

TEST(ON_BOTH, a_resumed_pool_is_the_same_as_an_unbroken_one) {
    const int days = sized(3, 2);
    put_mixed_market(days);
    import("m");
    replay("whole");
    dayclear_replay_options options = run_named("pieces");
    for (int day = 1; day <= days; day++) {
        options.to = text("2024-01-%02d", day);
        assert_int_equal(replay_with(options).days_cleared, 1);
    }
    assert_string_equal(pool_results("pieces"), pool_results("whole"));
}

TEST(ON_SQLITE, a_pool_does_not_depend_on_the_order_of_its_rows) {
    put_mixed_market(1);
    import("m");
    replay("base");
    const char *expected = pool_results("base");
    shell("mkdir turned && cd m && for f in *; do (head -1 $f; tail -n +2 $f | tac) > "
          "../turned/$f; done");
    fresh_database();
    import("turned");
    replay("base");
    assert_string_equal(pool_results("base"), expected);
}

TEST(ON_BOTH, a_pools_chains_begin_from_the_stated_state_or_a_warm_up) {
    put_file("m/units.csv", UNITS ",startup_cost\nG,A,10,100,20,500\n");
    put_demand(text("%s%s%s%s", load(1, 1, 24, 50), load(2, 1, 24, 50), load(3, 1, 24, 50),
                    load(5, 1, 24, 50)));
    import("m");
    dayclear_replay_options options = exact("cold");
    options.chain_days = options.jobs = 2;
    replay_with(options);
    options.run = "warm";
    options.warm_up_days = 1;
    replay_with(options);
    assert_rows(
        "SELECT run, day FROM dispatch WHERE startup_cost > 0 ORDER BY 1, 2",
        "cold 2024-01-01; cold 2024-01-03; cold 2024-01-05; warm 2024-01-01; warm 2024-01-05");
}

TEST(ON_BOTH, a_pools_day_goes_stale_with_its_look_ahead_and_standing_rows) {
    const char *first_days = text("%s%s", load(1, 1, 24, 50), load(2, 1, 24, 50));
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    put_demand(text("%s%s", first_days, load(3, 1, 24, 50)));
    import("m");
    dayclear_replay_options options = exact("base");
    options.to = "2024-01-02";
    replay_with(options);
    assert_rows("SELECT kind FROM run_inputs WHERE day = '2024-01-01' ORDER BY 1", "demand; units");
    put_demand(text("%s%s", first_days, load(3, 1, 24, 60)));
    import("m", .replace = true);
    assert_rows("SELECT stale FROM run_days ORDER BY day", "0; 1");
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "first 2024-01-02 (which looked ahead to 2024-01-03)");
    put_file("m/units.csv", UNITS "\nG,A,0,100,25\n");
    import("m", .replace = true);
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "2 days have changed, first 2024-01-01 (units from");
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL));
    assert_ok(dayclear_delete_market(db(), "m", true));
    assert_rows("SELECT count(*) FROM dc_dispatch", "0");
}

TEST(ON_BOTH, a_pools_run_grows_at_its_end_but_not_before_a_cleared_day) {
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    put_demand(load(2, 1, 24, 50));
    clear_folder();
    put_file("m/later.csv", text(DEMAND "%s", load(3, 1, 24, 50)));
    clear_folder();
    assert_rows("SELECT stale, look_ahead_h FROM run_days ORDER BY day", "0 0; 0 0");
    put_file("m/earlier.csv", text(DEMAND "%s", load(1, 1, 24, 50)));
    import("m");
    dayclear_replay_options options = exact("base");
    assert_fails(dayclear_replay(db(), &options, NULL), "2024-01-01 is new");
}

TEST(ON_BOTH, a_pools_run_goes_on_from_a_later_day_only_if_none_is_left_out) {
    put_file("m/units.csv", UNITS ",startup_cost\nG,A,10,100,20,500\n");
    put_demand(text("%s%s%s", load(1, 1, 24, 50), load(2, 1, 24, 50), load(3, 1, 24, 50)));
    import("m");
    dayclear_replay_options options = exact("base");
    options.from = options.to = "2024-01-01";
    replay_with(options);
    options.from = options.to = "2024-01-03";
    assert_fails(dayclear_replay(db(), &options, NULL),
                 "--from was 2024-01-01 and is now 2024-01-03");
    options.from = options.to = "2024-01-02";
    assert_int_equal(replay_with(options).days_cleared, 1);
    assert_int_equal(replay_with(exact("base")).days_cleared, 1);
    assert_rows("SELECT day FROM dispatch WHERE startup_cost > 0", "2024-01-01");
}

TEST(ON_BOTH, an_over_long_day_stands_alone) {
    const char *instance = file_text(sample("pglib-uc/2021-02-03_small.json"));
    put_file("m/2021-02-03.json", instance);
    put_file("m/2021-02-04.json", text("%s\n", instance));
    clear_folder();
    assert_rows(
        "SELECT count(*), count(DISTINCT cost), max(look_ahead_h), count(carried) FROM dc_run_days",
        "2 1 0 0");
    assert_rows("SELECT max(period), max(start_utc) FROM prices", "26 2021-02-05T01:00:00Z");
}

TEST(ON_BOTH, a_pools_views_and_queries_count_no_row_twice) {
    put_file("m/units.csv", "day," UNITS ",startup_cost,fuel\n,G,A,10,100,20,500,coal\n"
                            "2024-01-02,G,A,10,100,30,500,gas\n");
    put_file("m/products.csv", "product,direction\nspin,up\n");
    put_file("m/needs.csv", "day,period,product,requirement_mw\n2024-01-02,1,spin,55\n");
    put_demand(text("%s%s", load(1, 1, 24, 50), load(2, 1, 1, 50)));
    clear_folder();
    replay_with(exact("other"));
    assert_rows("SELECT (SELECT count(*) FROM dispatch), (SELECT count(*) FROM prices), "
                "(SELECT count(*) FROM reserve_prices), (SELECT count(*) FROM reserve_results), "
                "(SELECT count(*) FROM violations)",
                "50 50 50 2 2");
    const char *all = "";
    for (const dc_embedded *query = dc_queries; query->name; query++)
        all = text("%s\n%s: %s", all, query->name, rows(query->text));
    assert_contains(
        all, "generation-by-fuel: base 2024-01 coal 1200 24500; base 2024-01 gas 50 1500; other");
    assert_contains(all, "unit-totals: base G 25 1250 75500 26000; other");
    assert_contains(all, "reserve-totals: base spin 40 1000 55 55000; other");
    assert_contains(all, "violation-totals: base reserve spin 1 5 5 5000; other");
}

TEST(ON_BOTH, options_for_the_other_kind_of_market_are_wrong_usage) {
    put_file("auction/orders.csv", ORDERS "2024-01-01,1,A,sell,10,50\n");
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    put_demand(load(1, 1, 1, 50));
    import("auction");
    import("m", .market = "m");
    static const char *const cases[][4] = {
        {"m", "--rule", "no-pab", "--rule is for auctions, and market m is a pool"},
        {"m", "--max-loss", "5", "--max-loss is for auctions"},
        {"m", "--offered", NULL, "--offered is for auctions"},
        {"m", "--look-ahead", "1e9", "--look-ahead is from 0 to"},
        {"auction", "--look-ahead", "0",
         "--look-ahead is for pools, and market auction has no units"},
        {"auction", "--outages", NULL, "--outages is for pools"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        ending e = command("replay", "--market", cases[i][0], cases[i][1], cases[i][2]);
        assert_int_equal(e.status, 2);
        assert_contains(e.err, cases[i][3]);
    }
    assert_rows("SELECT count(*) FROM runs", "0");
}

TEST(ON_BOTH, demand_without_units_is_not_cleared_as_an_auction) {
    put_demand(load(1, 1, 1, 50));
    import("m");
    dayclear_replay_options options = run_named("base");
    assert_fails(dayclear_replay(db(), &options, NULL), "market m has demand but no units");
}

TEST(ON_SQLITE, a_store_with_nothing_to_charge_from_is_a_shortage) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\nG,A,0,5,20\n");
    put_file("m/storage.csv",
             "unit,bus,charge_mw,discharge_mw,capacity_mwh,final_mwh\nS,A,10,10,40,10\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,3\n");
    import("m");
    replay("base");
    assert_rows("SELECT kind, location, mw FROM violations", "shortage A 8");
}
