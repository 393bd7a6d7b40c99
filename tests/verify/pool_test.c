/* verify on pool markets: it finds what has been tampered with, and nothing in an honest run. */
#include "tests/support.h"

#include "base/random.h"
#include "tests/sizes.h"

static void on_violation(void *context, const char *day, const char *what) {
    const char **wanted = context;
    if (*wanted && strstr(text("%s: %s", day, what), *wanted))
        *wanted = NULL;
}

/* The line from A to C fills from period 4, when gas runs to the day's end. D is short in 6. */
static void import_triangle(void) {
    const char *demand = "day,period,bus,demand_mw\n";
    const char *wind = "day,period,unit,max_mw\n";
    const char *needs = "day,period,product,requirement_mw\n";
    for (int hour = 0; hour < 20; hour++) {
        int period = hour % 10 + 1;
        const char *when = text("2024-01-0%d,%d", hour / 10 + 1, period);
        demand = text("%s%s,C,%d\n%s,D,%d\n", demand, when, period >= 4 ? 330 : 150, when,
                      period == 6 ? 100 : 10);
        wind = text("%s%s,wind,40\n", wind, when);
        needs = text("%s%s,spin,10\n%s,fall,5\n", needs, when, when);
    }
    put_file("m/demand.csv", demand);
    put_file("m/market.csv", "key,value\nshortage_penalty,300\n");
    put_file("m/availability.csv", wind);
    put_file("m/reserve_requirements.csv", needs);
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,min_up_h,min_down_h,ramp_mw_per_h,"
             "initial_on_h,initial_mw,must_run,renewable\n"
             "coal,A,50,300,20,1,4,4,200,10,150,,\ngas,C,20,200,50,,2,2,,-8,,,\n"
             "oil,D,5,20,90,,,,,,,1,\nwind,B,0,60,0,,,,,,,,1\n");
    put_file("m/cost_curves.csv", "unit,output_mw,cost_per_h\ngas,20,0\ngas,60,0\ngas,200,70\n");
    put_file("m/startup_costs.csv", "unit,off_h,cost\ngas,0,10\ngas,5,40\n");
    put_file("m/storage.csv", "unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency,"
                              "discharge_cost\nbattery,C,10,10,20,0.9,1\n");
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw,emergency_limit_mw\n"
                            "AB,A,B,0.1,,\nAC,A,C,0.1,150,200\nBC,B,C,0.1,400,\n");
    put_file("m/links.csv", "link,from_bus,to_bus,limit_mw\nAD,A,D,30\n");
    put_file("m/reserve_products.csv",
             "product,direction,response_minutes\nspin,up,10\nfall,down,\n");
    put_file("m/reserve_offers.csv", "unit,product,max_mw,price\ncoal,spin,20,2\n");
    put_file("m/orders.csv", ORDERS "2024-01-01,3,B,buy,45,10\n2024-01-01,3,B,buy,5,10\n");
    import("m");
}

/* Each case is a table, what to set in it (NULL: empty it), and what verify must then say. */
static void assert_found(const char *const (*cases)[3], size_t count) {
    for (size_t i = 0; i < count; i++) {
        const char *wanted = cases[i][2];
        execute(text("CREATE TABLE saved AS SELECT * FROM dc_%s", cases[i][0]));
        execute(cases[i][1] ? text("UPDATE dc_%s SET %s", cases[i][0], cases[i][1])
                            : text("DELETE FROM dc_%s", cases[i][0]));
        assert_fails(
            dayclear_verify(db(), &(dayclear_verify_options){"base", on_violation, &wanted}, NULL),
            "violation");
        assert_that(!wanted, "nothing says \"%s\": %s", wanted, dayclear_message(db()));
        execute(text("DELETE FROM dc_%s", cases[i][0]));
        execute(text("INSERT INTO dc_%s SELECT * FROM saved", cases[i][0]));
        execute("DROP TABLE saved");
    }
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL));
}

static void replay_closely(bool outages) {
    dayclear_replay_options options = run_named("base");
    options.gap = 1e-3;
    options.time_limit_s = 5;
    options.outages = outages;
    replay_with(options);
}

TEST(ON_BOTH, verify_holds_a_pools_schedule_against_each_input) {
    const char *const cases[][3] = {
        {"units", "min_up_h = 8", "01-02: period 1: gas stops after 7 h"},
        {"units", "min_down_h = 12", "01-01: period 4: gas starts after 11 h"},
        {"units", "ramp_down_mw_per_h = 1", "MW beyond its ramp to a stop"},
        {"units", "ramp_down_mw_per_h = 1", "01-02: period 1: coal is"},
        {"units", "ramp_up_mw_per_h = 1", "MW beyond its ramp up"},
        {"units", "startup_mw = 0", "MW beyond its start limit"},
        {"units", "shutdown_mw = 0", "01-02: period 1: gas is"},
        {"units", "max_mw = 60", "MW beyond its maximum"},
        {"units", "min_mw = max_mw", "MW beyond its minimum"},
        {"units", "must_run = 1", "period 1: gas is off, though it must run"},
        {"units", "quadratic_cost = 0.01", "the cost of coal is stored as"},
        {"units", "marginal_cost = marginal_cost - 1", "coal would gain by more output"},
        {"units", "bus = 'B'", "coal is not at bus A"},
        {"availability", "max_mw = 39", "wind is 1 MW beyond its maximum"},
        {"availability", "max_mw = 0, unit = 'oil'", "oil is on while unavailable"},
        {"cost_curves", "cost_per_h = 2 * cost_per_h", "the cost of gas"},
        {"startup_costs", "off_h = off_h / 2",
         "01-02: period 4: the start-up cost of gas is stored as 10, not 40"},
        {"storage", "charge_efficiency = 1", "but its output leaves"},
        {"storage", "discharge_mw = 0.5", "battery discharges"},
        {"storage", "capacity_mwh = 19", "outside its capacity"},
        {"storage", "final_mwh = 5", "01-02: battery ends with"},
        {"storage", "discharge_cost = 2", "the cost of battery"},
        {"reserve_offers", "max_mw = 9", "coal holds 10 MW of spin, but offers 0 to 9"},
        {"reserve_offers", "unit = 'gas'", "but offers 0 to 0"},
        {"reserve_products", "response_minutes = 1.5", "but offers 0 to 5"},
        {"reserve_products", "region = 'north'", "but offers 0 to 0"},
        {"reserve_requirements", "requirement_mw = 11", "10 MW of spin are held and 11 required"},
        {"demand", "demand_mw = 40 WHERE bus = 'D'", "shortage of 50 MW, but can have only 40"},
        {"demand", "demand_mw = demand_mw + 1", "C does not balance"},
        {"lines", "limit_mw = 149", "AC carries 150 MW at a limit of 149"},
        {"lines", "limit_mw = 151", "AC has the shadow price"},
        {"lines", "reactance = 0.11 WHERE line = 'AB'", "the rest of its loop"},
        {"lines", "phase_shift_deg = 1", "the rest of its loop"},
        {"links", "limit_mw = 29", "AD carries 30 MW at a limit of 29"}};
    import_triangle();
    replay_closely(false);
    assert_found(cases, DC_COUNT(cases));
}

/* Each case is checked before those above it, so none needs undoing. */
static void assert_totals_checked(void) {
    const char *const cases[][2] = {
        {"status = 'optimal', bound = horizon_cost / 2, gap = 0.5",
         "called optimal at a gap of 0.5"},
        {"bound = horizon_cost + 1", "the gap"},
        {"horizon_cost = horizon_cost + 1", "the horizon is the day"},
        {"welfare = welfare + 1", "welfare and cost are stored as"},
        {"welfare = welfare - 1, cost = cost + 1", "welfare and cost are stored as"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        execute(text("UPDATE dc_run_days SET %s", cases[i][0]));
        assert_fails(dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL),
                     cases[i][1]);
    }
}

TEST(ON_BOTH, verify_finds_tampering_with_a_pools_results) {
    const char *const cases[][3] = {
        {"dispatch", NULL, "no dispatch is stored for coal"},
        {"dispatch", "committed = 0", "beyond its output of 0 while off"},
        {"dispatch", "output_mw = output_mw - 1 WHERE unit = 'wind'", "wind would gain by more"},
        {"dispatch", "stored_mwh = stored_mwh + 1 WHERE period = 10",
         "01-02: period 1: battery holds"},
        {"dispatch", "startup_cost = 0", "the start-up cost of gas is stored as 0, not 40"},
        {"reserve_results", NULL, "0 MW of spin are held"},
        {"reserve_results", "product = 'other' WHERE product = 'spin'", "coal cannot hold other"},
        {"reserve_prices", NULL, "no price is stored for the 10 MW of spin"},
        {"reserve_prices", "price = -1", "the price of spin is -1"},
        {"flows", NULL, "no flow is stored"},
        {"flows", "shadow_price = 0", "the price at C is not what its neighbours"},
        {"flows", "shadow_price = 0", "the prices at the ends of AD"},
        {"prices", NULL, "no price is stored for A"},
        {"prices", "energy_price = price", "the energy price at A"},
        {"prices", "price = 90 WHERE location = 'D'", "falls short of its shortage penalty"},
        {"zone_results", "margin_price = 1", "wrongly accepted or rejected"},
        {"zone_results", "bought_mw = 1", "the result of B is not"},
        {"zone_results", NULL, "0 orders have a result, but 2 were imported"},
        {"violations", NULL, "period 6: D does not balance, by -50 MW"},
        {"violations", "penalty = 1", "is not the market's shortage_penalty"},
        {"violations", "kind = 'overload'", "D can have no overload"},
        {"violations", "kind = 'surplus'", "surplus of 50 MW, but can have only 20"}};
    import_triangle();
    replay_closely(false);
    assert_found(cases, DC_COUNT(cases));
    assert_totals_checked();
}

TEST(ON_BOTH, verify_works_out_the_flows_after_each_outage) {
    const char *const cases[][3] = {
        {"lines", "emergency_limit_mw = 199",
         "after the loss of BC, AC carries 200 MW at a limit of 199"},
        {"lines", "emergency_limit_mw = 201", "AC is stored with 200 MW at the shadow price"},
        {"outage_flows", "flow_mw = 1", "is stored with 1 MW"},
        {"outage_flows", "outage = 'AD' WHERE outage = 'BC'", "no outage of AD"}};
    import_triangle();
    replay_closely(true);
    assert_found(cases, DC_COUNT(cases));
}

/* ---- Seeded markets, in which the loader and verify must read every corner alike ---- */

enum { UNITS = 4, DAYS = 3 };

static dc_random dice;

static int roll(int low, int high) {
    return dc_random_int(&dice, low, high);
}

/* A comma, and then a number or, as often, nothing. */
static const char *maybe(int low, int high) {
    return roll(0, 1) ? text(",%d", roll(low, high)) : ",";
}

static const char *random_unit(const char *day, int unit) {
    int min_mw = roll(0, 40);
    int max_mw = min_mw + roll(20, 90);
    const char *row = text("%s,u%d,b%d,%d,%d", day, unit, unit % 3, min_mw, max_mw);
    row = text("%s,%d", row, roll(10, 60));
    row = text("%s,%s", row, roll(0, 5) ? "" : "0.05");
    /* No-load and start-up costs, minimum times, ramps, and start and stop limits. */
    static const int most[] = {300, 500, 9, 9, 60, 60, 70, 70};
    for (size_t i = 0; i < DC_COUNT(most); i++)
        row = text("%s%s", row, maybe(1, most[i]));
    row = text("%s,%d,0", row, roll(0, 5) == 0);
    if (roll(0, 1))
        return text("%s,%d,\n", row, -roll(1, 6));
    row = text("%s,%d", row, roll(1, 6));
    return text("%s%s\n", row, maybe(min_mw, max_mw));
}

static void put_random_fleet(void) {
    const char *units =
        "day,unit,bus,min_mw,max_mw,marginal_cost,quadratic_cost,no_load_cost,startup_cost,"
        "min_up_h,min_down_h,ramp_up_mw_per_h,ramp_down_mw_per_h,startup_mw,shutdown_mw,must_run,"
        "renewable,"
        "initial_on_h,initial_mw\n,wind,b1,0,50,-5,,,,,,,,,,,1,,\n";
    for (int unit = 0; unit < UNITS; unit++)
        units = text("%s%s", units, random_unit("", unit));
    put_file("m/units.csv", text("%s%s", units, random_unit("2024-01-02", 0)));
    put_file("m/cost_curves.csv", "day,unit,output_mw,cost_per_h\n,u1,10,0\n,u1,50,40\n,u1,70,200\n"
                                  "2024-01-03,u1,0,10\n2024-01-03,u1,40,90\n");
    put_file("m/startup_costs.csv", "unit,off_h,cost\nu2,2,50\nu2,4.5,200\nu2,26,600\n");
    put_file("m/storage.csv",
             text("unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency,"
                  "discharge_efficiency,initial_mwh,final_mwh\ns,b2,15,20,60,0.9,0.8,10%s\n",
                  maybe(0, 30)));
    put_file("m/buses.csv", "bus,region\nb0,north\nb1,north\nb2,south\n");
    put_file("m/reserve_products.csv",
             "product,direction,region,response_minutes\nspin,up,north,20\nfall,down,,\n");
    put_file("m/reserve_offers.csv", "day,unit,product,max_mw,price\n,u0,fall,8,1\n,u2,fall,,\n,"
                                     "wind,fall,,3\n2024-01-02,u0,fall,4,2\n");
}

static void put_random_series(void) {
    const char *demand = "day,period,bus,demand_mw\n";
    const char *limits = "day,period,unit,max_mw,min_mw,must_run\n";
    const char *needs = "day,period,product,requirement_mw\n";
    const char *orders = "day,period,zone,side,price,price_end,quantity_mw\n";
    for (int day = 1; day <= DAYS; day++)
        for (int period = 1, last = roll(0, 2) ? 24 : roll(2, 23); period <= last; period++) {
            const char *when = text("2024-01-%02d,%d", day, period);
            for (int bus = 0; bus < 3; bus++)
                demand =
                    text("%s%s,b%d,%d\n", demand, when, bus, roll(-2, 30) + 25 * (period % 12 > 5));
            limits = text("%s%s,wind,%d,,\n", limits, when, roll(0, 50));
            static const char *const changes[] = {"0,,", "25,,", "60,45,", "70,,1", "150,,0"};
            int change = roll(0, 20);
            if (change < (int)DC_COUNT(changes))
                limits = text("%s%s,u%d,%s\n", limits, when, roll(0, UNITS - 1), changes[change]);
            needs = text("%s%s,spin,%d\n%s,fall,4\n", needs, when, roll(0, 8), when);
            if (period % 5 == 1)
                orders = text("%s%s,b0,buy,40,%s,15\n%s,b2,sell,35,,10\n", orders, when,
                              roll(0, 3) ? "" : "20", when);
        }
    put_file("m/demand.csv", demand);
    put_file("m/availability.csv", limits);
    put_file("m/reserve_requirements.csv", needs);
    put_file("m/orders.csv", orders);
}

TEST(ON_SQLITE, verify_accepts_honest_runs_of_seeded_pools) {
    for (int seed = 1; seed <= case_count(sized(8, 3)); seed++) {
        dice = (dc_random){(uint64_t)seed};
        fresh_database();
        shell("rm -rf m");
        put_random_fleet();
        put_random_series();
        put_file("m/market.csv",
                 text("key,value\nshortage_penalty,%d\n", roll(0, 1) ? 300 : 10000));
        if (seed % 4)
            put_file("m/lines.csv",
                     "line,from_bus,to_bus,reactance,limit_mw,emergency_limit_mw,phase_shift_deg\n"
                     "l0,b0,b1,0.1,60,80,\nl1,b1,b2,0.2,40,70,0.5\nl2,b2,b0,0.15,,,\nl3,b2,spur,0."
                     "1,5,,\n");
        import("m");
        dayclear_replay_options options = run_named("base");
        options.gap = 0.05;
        options.time_limit_s = 0.2;
        options.outages = seed % 3 == 0;
        options.look_ahead_h = 3 * roll(0, 2);
        options.chain_days = roll(0, 2);
        options.warm_up_days = roll(0, 1);
        dc_status status = dayclear_replay(db(), &options, NULL);
        if (status == DAYCLEAR_OK)
            status = dayclear_verify(db(), &(dayclear_verify_options){.run = "base"}, NULL);
        assert_that(status == DAYCLEAR_OK, "seed %d: %s", seed, dayclear_message(db()));
    }
}
