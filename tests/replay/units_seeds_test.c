/* Seeded markets whose units, curves and reserve change by period and by day. Each is replayed
 * under every rule, verified, and priced again from the store. */
#include "tests/commitment/random_pool.h"
#include "tests/replay/priced_twice.h"

enum { DAYS = 2, PERIODS = 24, UNITS = 4, ROWS = 5 };

static int pick(dc_random *random, int low, int high) {
    return dc_random_int(random, low, high);
}

/* Adds a cell, which is empty half of the time. */
static const char *maybe(dc_random *random, const char *csv, int low, int high) {
    return pick(random, 0, 1) ? text("%s,%d", csv, pick(random, low, high)) : text("%s,", csv);
}

/* The day and period of the row of that number: the first is for all times. */
static const char *when(dc_random *random, int row) {
    const char *day = row % 2 ? "" : text("2024-01-0%d", pick(random, 1, DAYS));
    return row == 0 ? "," : text("%s,%d", day, 6 * row - pick(random, 0, 5));
}

static const char *add_unit(dc_random *random, int unit, const char *csv) {
    int lowest_mw = unit == 0 ? -40 : 0;
    int min_up_h = pick(random, 0, 3);
    for (int row = 0; row < ROWS; row++) {
        int min_mw = lowest_mw + pick(random, 0, 25);
        csv = text("%s%s,g%d,A,%d,%d", csv, when(random, row), unit, min_up_h, min_mw);
        csv = text("%s,%d", csv, min_mw + pick(random, 5, 70));
        csv = text("%s,%d", csv, pick(random, -5, 60));
        csv = maybe(random, csv, 0, 200); /* startup_cost */
        csv = maybe(random, csv, 0, 200); /* shutdown_cost */
        csv = maybe(random, csv, 5, 40);  /* ramp_mw_per_h */
        csv = maybe(random, csv, 10, 50); /* startup_mw */
        csv = maybe(random, csv, 10, 50); /* shutdown_mw */
        csv = maybe(random, csv, 0, 1);   /* ramp_limits_start */
        csv = text("%s\n", maybe(random, csv, -1, 2));
    }
    return csv;
}

static void put_units(dc_random *random) {
    const char *units =
        "day,period,unit,bus,min_up_h,min_mw,max_mw,marginal_cost,startup_cost,shutdown_cost,"
        "ramp_mw_per_h,startup_mw,shutdown_mw,ramp_limits_start,co2_t_per_mwh\n"
        "2024-01-01,7,guest,A,,5,30,1,10,10,,,,,\n";
    const char *curves = "day,period,unit,output_mw,cost_per_h\n";
    const char *starts = "day,period,unit,off_h,cost\n";
    const char *limits = "day,period,unit,max_mw,min_mw\n";
    for (int unit = 0; unit < UNITS; unit++)
        units = add_unit(random, unit, units);
    for (int row = 0; row < ROWS; row++) {
        const char *time = when(random, row);
        for (int mw = -20; mw <= 80; mw += 25)
            curves = text("%s%s,g%d,%d,%d\n", curves, time, row % 2, mw, pick(random, -200, 400));
        starts = text("%s%s,g2,0,20\n%s,g2,2,%d\n", starts, time, time, pick(random, 20, 300));
        limits = text("%s2024-01-01,%d,g%d,0,\n", limits, 4 * row + 2, pick(random, 0, UNITS - 1));
        limits = text("%s2024-01-02,%d,g0,0,-15\n", limits, 4 * row + 1);
    }
    put_file("m/units.csv", units);
    put_file("m/cost_curves.csv", curves);
    put_file("m/startup_costs.csv", starts);
    put_file("m/availability.csv", limits);
}

static void put_reserve(dc_random *random) {
    const char *products = "day,period,product,direction,counts_toward,response_minutes,offline\n";
    const char *offers = "day,period,unit,product,max_mw,price,offline_mw\n";
    for (int row = 0; row < ROWS; row++) {
        const char *time = when(random, row);
        products = maybe(random, text("%s%s,fast,up,slow", products, time), 10, 60);
        products = maybe(random, text("%s,\n%s,slow,up,", products, time), 10, 60);
        products = text("%s,%d\n%s,lower,down,,,\n", products, pick(random, 0, 3) > 0, time);
        for (int unit = row > 0 ? 0 : 1; unit < UNITS; unit++) {
            offers = maybe(random, text("%s%s,g%d,slow", offers, time, unit), 0, 20);
            offers = maybe(random, offers, 0, 9);
            offers = text("%s\n", maybe(random, offers, 0, 30));
        }
    }
    put_file("m/reserve_products.csv", products);
    put_file("m/reserve_offers.csv", offers);
}

static void put_series(dc_random *random) {
    static const char *const products[] = {"fast", "slow", "lower"};
    const char *demand = "day,period,bus,demand_mw\n";
    const char *required = "day,period,product,requirement_mw\n";
    for (int slot = 0; slot < DAYS * PERIODS; slot++) {
        const char *time = text("2024-01-0%d,%d", slot / PERIODS + 1, slot % PERIODS + 1);
        demand = text("%s%s,A,%d\n", demand, time, pick(random, 5, 90));
        for (size_t i = 0; i < DC_COUNT(products); i++)
            required =
                text("%s%s,%s,%g\n", required, time, products[i], fmax(0, pick(random, -15, 20)));
    }
    put_file("m/demand.csv", demand);
    put_file("m/reserve_requirements.csv", required);
}

TEST(ON_SQLITE, units_that_change_by_period_verify_and_are_priced_again_alike) {
    seeds range = seeds_to_try(2);
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_random random = {(uint64_t)seed};
        dayclear_replay_options options = run_named("once");
        fresh_database();
        put_file("m/market.csv", "key,value\nshortage_penalty,400\nsurplus_penalty,100\n"
                                 "reserve_penalty,60\ncarbon_price,8\nnonconvex_curves,envelope\n");
        put_units(&random);
        put_reserve(&random);
        put_series(&random);
        import("m");
        options.gap = 0.1;
        options.look_ahead_h = seed % 3 * 4;
        price_at_once_and_later(seed, options);
    }
}
