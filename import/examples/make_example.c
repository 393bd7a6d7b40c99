/* Writes an invented market as a native folder: a windy north, an industrial centre, a sunny south
 * and an island, from March 2025, a month with a 23-hour day.
 *
 *     make-example FOLDER [DAYS [REGIONS [BIDDERS]]]
 *
 * For tests and benchmarks, REGIONS joins copies of the four zones into a mesh, and BIDDERS sets
 * the number of small traders in each zone. */
#include "base/calendar.h"
#include "base/random.h"
#include "base/text.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define TIMEZONE "Europe/Berlin"

enum { NORTH, CENTRE, SOUTH, ISLAND, ZONES, PRICE_CAP = 4000 };

static const struct {
    const char *name;
    double peak_mw, wind_mw, solar_mw;
} zones[ZONES] = {{"North", 7000, 9000, 1200},
                  {"Centre", 16000, 3000, 6000},
                  {"South", 9000, 1800, 12000},
                  {"Island", 1300, 700, 900}};

/* A plant offers its output on a slope, from its cost to `spread` above it. */
static const struct {
    const char *name;
    int zone;
    double mw, cost, gas_share, spread;
} plants[] = {{"run-of-river", NORTH, 1500, -5, 0, 0}, {"reservoir", NORTH, 4500, 45, 0, 70},
              {"gas", NORTH, 2200, 30, 1.7, 12},       {"nuclear", CENTRE, 5200, -20, 0, 28},
              {"coal", CENTRE, 3800, 88, 0, 14},       {"gas", CENTRE, 6500, 28, 1.7, 22},
              {"peaker", CENTRE, 2500, 55, 2.7, 90},   {"biomass", SOUTH, 600, 38, 0, 0},
              {"gas", SOUTH, 6800, 31, 1.8, 25},       {"peaker", SOUTH, 1500, 60, 2.8, 110},
              {"oil", ISLAND, 1100, 165, 0, 60}};

static const struct {
    int from, to;
    double mw;
} lines[] = {
    {NORTH, CENTRE, 3200}, {CENTRE, SOUTH, 2600}, {NORTH, SOUTH, 700}, {SOUTH, ISLAND, 450}};

typedef struct {
    FILE *orders, *capacities;
    dc_random random;
    int regions, bidders;
    char day[DC_DATE_SIZE];
    int period;
    double hour, wind, sun, gas_price, activity;
} writer;

static const char *zone_name(const writer *w, int region, int zone, char out[32]) {
    dc_format(out, 32, "%s", zones[zone].name);
    if (w->regions > 1)
        dc_append(out, 32, "", "%d", region + 1);
    return out;
}

static void offer(const writer *w, const char *zone, const char *side, const char *who, double mw,
                  double price, double price_end) {
    if (mw >= 0.1)
        (void)fprintf(w->orders, "%s,%d,%s,%s,%.2f,%.1f,%.2f,%s %s\n", w->day, w->period, zone,
                      side, price, mw, price_end, zone, who);
}

static double bell(double hour, double centre, double width) {
    return exp(-pow((hour - centre) / width, 2));
}

static void write_zone(writer *w, int region, int zone) {
    char name[32];
    zone_name(w, region, zone, name);
    double shape = 0.62 + 0.27 * bell(w->hour, 10.5, 4) + 0.36 * bell(w->hour, 19, 2.6);
    double load_mw =
        zones[zone].peak_mw * shape * w->activity * dc_random_between(&w->random, 0.97, 1.03);
    double wind = fmin(1, w->wind * dc_random_between(&w->random, 0.75, 1.25));
    double sun = w->sun * fmax(0, sin(M_PI * (w->hour - 6.5) / 12));
    offer(w, name, "buy", "retail", 0.92 * load_mw, PRICE_CAP, PRICE_CAP);
    offer(w, name, "buy", "industry", 0.08 * load_mw, 420, 140);
    offer(w, name, "buy", "pumping", 0.05 * zones[zone].peak_mw, 45, 5);
    offer(w, name, "sell", "wind", zones[zone].wind_mw * wind, -12, 3);
    offer(w, name, "sell", "solar", zones[zone].solar_mw * sun, -1, -1);
    for (size_t i = 0; i < DC_COUNT(plants); i++) {
        double cost = plants[i].cost + plants[i].gas_share * w->gas_price;
        if (plants[i].zone == zone)
            offer(w, name, "sell", plants[i].name, plants[i].mw, cost, cost + plants[i].spread);
    }
    for (int i = 0; i < w->bidders; i++) {
        char trader[32];
        double price = dc_random_between(&w->random, -10, 190);
        dc_format(trader, sizeof trader, "trader %d", i + 1);
        offer(w, name, i % 2 ? "buy" : "sell", trader,
              0.1 + dc_random_unit(&w->random) * 0.1 * zones[zone].peak_mw / w->bidders, price,
              price);
    }
}

static void connect(writer *w, int region, int zone, int other_region, int other_zone, double mw) {
    char from[32];
    char to[32];
    zone_name(w, region, zone, from);
    zone_name(w, other_region, other_zone, to);
    (void)fprintf(w->capacities, "%s,%d,%s,%s,%.0f\n%s,%d,%s,%s,%.0f\n", w->day, w->period, from,
                  to, mw, w->day, w->period, to, from, 0.85 * mw);
}

static void write_period(writer *w) {
    w->wind = fmin(0.95, fmax(0.03, w->wind + 0.04 * (0.38 - w->wind) +
                                        dc_random_between(&w->random, -0.09, 0.09)));
    for (int region = 0; region < w->regions; region++) {
        for (int zone = 0; zone < ZONES; zone++)
            write_zone(w, region, zone);
        for (size_t i = 0; i < DC_COUNT(lines); i++)
            connect(w, region, lines[i].from, region, lines[i].to, lines[i].mw);
        if (region > 0) {
            connect(w, region - 1, NORTH, region, NORTH, 600);
            connect(w, region - 1, SOUTH, region, CENTRE, 900);
        }
    }
}

static dc_status write_days(writer *w, int days, dc_error *error) {
    dc_date first = 0;
    (void)dc_date_of(2025, 3, 1, &first);
    (void)fputs("day,period,zone,side,price,quantity_mw,price_end,participant\n", w->orders);
    (void)fputs("day,period,from_zone,to_zone,capacity_mw\n", w->capacities);
    for (dc_date date = first; date < first + days; date++) {
        dc_local_day local;
        DC_TRY(dc_local_day_of(TIMEZONE, date, &local, error));
        dc_date_text(date, w->day);
        w->sun = dc_random_between(&w->random, 0.3, 0.9);
        w->gas_price += 0.1 * (40 - w->gas_price) + dc_random_between(&w->random, -1.5, 1.5);
        w->activity = (date + 3) % 7 >= 5 ? 0.84 : 1;
        int periods = dc_period_count(&local, 60);
        for (w->period = 1; w->period <= periods; w->period++) {
            w->hour = w->period - 0.5 + (w->period > 2 ? 24 - periods : 0);
            write_period(w);
        }
    }
    return DAYCLEAR_OK;
}

static FILE *create(const char *folder, const char *name) {
    char path[4096];
    dc_format(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, "we");
}

static bool finish(FILE *file) {
    bool written = file && !ferror(file);
    return file && fclose(file) == 0 && written;
}

static int argument(int argc, char **argv, int at, int otherwise) {
    long value = at < argc ? strtol(argv[at], NULL, 10) : otherwise;
    return value >= 1 && value <= 50000 ? (int)value : 0;
}

int main(int argc, char **argv) {
    int days = argument(argc, argv, 2, 31);
    writer w = {.regions = argument(argc, argv, 3, 1),
                .bidders = argument(argc, argv, 4, 24),
                .wind = 0.4,
                .gas_price = 42};
    if (argc < 2 || !days || !w.regions || !w.bidders) {
        (void)fputs("usage: make-example FOLDER [DAYS [REGIONS [BIDDERS]]]\n", stderr);
        return 2;
    }
    dc_error error = {""};
    FILE *market =
        mkdir(argv[1], 0777) == 0 || errno == EEXIST ? create(argv[1], "market.csv") : NULL;
    w.orders = create(argv[1], "orders.csv");
    w.capacities = create(argv[1], "capacities.csv");
    bool done =
        market && w.orders && w.capacities &&
        fprintf(market,
                "key,value\ntimezone," TIMEZONE "\ncurrency,EUR\nprice_floor,-500\nprice_cap,%d\n",
                PRICE_CAP) > 0 &&
        write_days(&w, days, &error) == DAYCLEAR_OK;
    done = finish(market) && done;
    done = finish(w.orders) && done;
    done = finish(w.capacities) && done;
    if (!done && !*error.message)
        dc_error_set_system(&error, argv[1]);
    if (!done)
        (void)fprintf(stderr, "make-example: %s\n", error.message);
    return !done;
}
