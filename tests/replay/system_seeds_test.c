/* Seeded markets whose network, storage and budgets change by period and by day. Each is replayed
 * under every rule, verified, and priced again from the store. */
#include "tests/commitment/random_pool.h"
#include "tests/replay/priced_twice.h"

enum { DAYS = 3, PERIODS = 24, BUSES = 4 };

static int pick(dc_random *random, int low, int high) {
    return dc_random_int(random, low, high);
}

static const char *maybe(dc_random *random, int low, int high, double scale) {
    return pick(random, 0, 1) ? text("%g", scale * pick(random, low, high)) : "";
}

/* The day and period of the row of that number: the first is for all times. */
static const char *when(dc_random *random, int row) {
    return row == 0   ? ","
           : row == 1 ? text("2024-01-0%d,", pick(random, 2, DAYS))
                      : text("2024-01-0%d,%d", pick(random, 1, DAYS), 4 * row - pick(random, 0, 3));
}

static void put_network(dc_random *random) {
    static const char *const lines[] = {"AB,A,B", "BC,B,C", "AC,A,C", "CD,C,D"};
    const char *csv =
        "day,period,line,from_bus,to_bus,reactance,limit_mw,reverse_limit_mw,in_service\n";
    const char *links =
        "day,period,link,from_bus,to_bus,limit_mw,reverse_limit_mw,efficiency,tariff,in_service\n";
    const char *interfaces = "day,period,interface,line,limit_mw,factor,reverse_limit_mw,penalty\n";
    for (int row = 0; row <= PERIODS / 4; row++) {
        for (size_t i = 0; i < DC_COUNT(lines); i++) {
            csv = text("%s%s,%s", csv, when(random, row), lines[i]);
            csv = text("%s,%g", csv, 0.1 * pick(random, 1, 3));
            csv = text("%s,%d", csv, pick(random, 30, 120));
            csv = text("%s,%s", csv, maybe(random, 0, 90, 1));
            csv = text("%s,%d\n", csv, row == 0 || pick(random, 0, 2));
        }
        links = text("%s%s,K,A,D,40", links, when(random, row));
        links = text("%s,%s", links, maybe(random, -10, 40, 1));
        links = text("%s,%s", links, maybe(random, 80, 105, 0.01));
        links = text("%s,%s", links, maybe(random, -3, 8, 1));
        links = text("%s,%d\n", links, pick(random, 0, 4) > 0);
        const char *time = when(random, row);
        const char *terms = text("%d", pick(random, 0, 70));
        const char *penalty = maybe(random, 5, 50, 1);
        interfaces = text("%s%s,west,AB,%s,1,,%s\n%s,west,K,%s,0.5,,%s\n", interfaces, time, terms,
                          penalty, time, terms, penalty);
    }
    put_file("m/lines.csv", csv);
    put_file("m/links.csv", links);
    put_file("m/interfaces.csv", interfaces);
}

static void put_storage(dc_random *random) {
    const char *csv = "day,period,unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency,"
                      "standing_loss,min_mwh,charge_cost,in_service,cyclic,simultaneous\n";
    int cyclic = pick(random, 0, 1);
    int simultaneous = pick(random, 0, 1);
    for (int row = 0; row <= PERIODS / 4; row++) {
        csv = text("%s%s,lake,B,0,30", csv, when(random, row));
        csv = text("%s,%d,,,,,1,,\n", csv, pick(random, 40, 150));
        csv = text("%s%s,battery,C,20,20,60,0.9", csv, when(random, row));
        csv = text("%s,%s", csv, maybe(random, 0, 5, 0.01));
        csv = text("%s,%s", csv, maybe(random, 0, 30, 1));
        csv = text("%s,%s", csv, maybe(random, -4, 4, 1));
        csv = text("%s,%d,%d,%d\n", csv, pick(random, 0, 4) > 0, cyclic, simultaneous);
    }
    put_file("m/storage.csv", csv);
    put_file("m/reserve_products.csv", "product,direction\nraise,up\nlower,down\n");
    put_file("m/reserve_offers.csv",
             "unit,product,price\nbattery,raise,1\nbattery,lower,\ngas,raise,6\ncoal,lower,4\n");
}

static void put_series(dc_random *random) {
    const char *demand = "day,period,bus,demand_mw\n";
    const char *inflows = "day,period,unit,inflow_mw\n";
    const char *required = "day,period,product,requirement_mw\n";
    for (int slot = 0; slot < DAYS * PERIODS; slot++) {
        const char *time = text("2024-01-0%d,%d", slot / PERIODS + 1, slot % PERIODS + 1);
        for (int bus = 1; bus < BUSES; bus++)
            demand = text("%s%s,%c,%d\n", demand, time, 'A' + bus, pick(random, 5, 60));
        inflows = text("%s%s,lake,%d\n", inflows, time, pick(random, 0, 55));
        required = text("%s%s,%s,12\n", required, time, pick(random, 0, 1) ? "raise" : "lower");
    }
    put_file("m/demand.csv", demand);
    put_file("m/inflows.csv", inflows);
    put_file("m/reserve_requirements.csv", required);
}

static void put_market(dc_random *random) {
    put_network(random);
    put_storage(random);
    put_series(random);
    put_file("m/market.csv", "key,value\nshortage_penalty,400\nsurplus_penalty,100\noverload_"
                             "penalty,300\nreserve_penalty,150\n");
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,co2_t_per_mwh,max_energy_mwh\n"
             "coal,A,10,150,15,20,1,\ngas,C,0,120,45,,0.4,\nriver,D,0,30,2,,,300\n");
    put_file("m/emission_caps.csv", text("first_day,last_day,cap_t\n2023-12-31,2024-01-04,%d\n",
                                         pick(random, 1000, 6000)));
    put_file("m/energy_budgets.csv",
             text("unit,first_day,last_day,max_mwh,min_mwh\ngas,2024-01-02,2024-01-03,3000,%d\n",
                  pick(random, 0, 2500)));
}

TEST(ON_SQLITE, markets_that_change_by_period_verify_and_are_priced_again_alike) {
    seeds range = seeds_to_try(2);
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_random random = {(uint64_t)seed};
        dayclear_replay_options options = run_named("once");
        fresh_database();
        put_market(&random);
        import("m");
        options.look_ahead_h = seed % 3 * 4;
        options.outages = seed % 2;
        price_at_once_and_later(seed, options);
    }
}
