/* Best responses against a grid of bids, each cleared as a period of an ordinary replay. */
#include "base/random.h"
#include "tests/commitment/random_pool.h"

#include <math.h>

enum { ZONES = 3, SALES = 2, CASES = 2, FRINGE = 7, PERIODS = 24, CAP = 100 };

static const double most_markup = 0.5, most_withheld = 0.5;

typedef struct {
    int zone;
    double price, mw, rise;
} order;

typedef struct {
    order own[SALES], fringe[FRINGE];
    double demand_mw[CASES][ZONES], limit_mw[2], weight;
    bool flow_based;
} market;

static market draw_market(int seed) {
    dc_random r = {(uint64_t)seed};
    market m = {.flow_based = seed % 3 == 0, .weight = seed % 4 == 3 ? 0.9 : 0};
    for (int i = 0; i < SALES; i++)
        m.own[i] = (order){dc_random_int(&r, 0, ZONES - 1), 4 * dc_random_int(&r, 4, 9),
                           4 * dc_random_int(&r, 3, 6)};
    for (int i = 0; i < FRINGE; i++)
        m.fringe[i] = i < ZONES
                          ? (order){i, dc_random_int(&r, 55, 80), 60}
                          : (order){dc_random_int(&r, 0, ZONES - 1), dc_random_int(&r, 15, 50),
                                    dc_random_int(&r, 3, 12), seed % 5 == 2 ? 9 : 0};
    for (int zone = 0; zone < ZONES; zone++) {
        m.demand_mw[0][zone] = dc_random_int(&r, 8, 20) + 0.3;
        m.demand_mw[1][zone] = m.demand_mw[0][zone] + dc_random_int(&r, seed % 2 ? -4 : 0, 5);
    }
    for (int i = 0; i < 2; i++)
        m.limit_mw[i] = dc_random_int(&r, 2, 12);
    return m;
}

typedef struct {
    const char *folder;
    FILE *orders, *network;
    int periods;
} writing;

static FILE *begin(const char *path, const char *header) {
    put_file(path, header);
    FILE *file = fopen(path, "a");
    assert_non_null(file);
    return file;
}

static writing begin_market(const market *m, const char *folder) {
    put_file(text("%s/market.csv", folder),
             text("key,value\nprice_floor,0\nprice_cap,%d\nprice_pick,high\n", CAP));
    return (writing){
        folder,
        begin(text("%s/orders.csv", folder),
              "day,period,zone,side,price,quantity_mw,price_end,participant,order_id\n"),
        begin(text("%s/network.csv", folder),
              m->flow_based ? "day,period,line,zone,shift_factor,margin_mw\n" : CAPACITIES)};
}

static void end_market(const writing *w) {
    assert_int_equal(fclose(w->orders) | fclose(w->network), 0);
    import(w->folder, .market = w->folder);
}

static void put_period(writing *w, const market *m, const double *demand_mw, const order *bids) {
    int day = w->periods / PERIODS;
    const char *when =
        text("2024-%02d-%02d,%d", 1 + day / 28, 1 + day % 28, 1 + w->periods++ % PERIODS);
    for (int zone = 0; zone < ZONES; zone++)
        (void)fprintf(w->orders, "%s,Z%d,buy,%d,%g,,,\n", when, zone, CAP, demand_mw[zone]);
    for (const order *o = m->fringe; o < m->fringe + FRINGE; o++)
        (void)fprintf(w->orders, "%s,Z%d,sell,%g,%g,%g,,\n", when, o->zone, o->price, o->mw,
                      o->price + o->rise);
    for (int i = 0; i < SALES; i++)
        if (bids[i].mw > 0)
            (void)fprintf(w->orders, "%s,Z%d,sell,%g,%g,,us,own%d\n", when, bids[i].zone,
                          bids[i].price, bids[i].mw, i);
    static const double factors[2][ZONES] = {{0.5, -0.25, 0}, {0.25, 0.5, 0}};
    for (int i = 0; i < 4; i++) {
        for (int zone = 0; m->flow_based && zone < ZONES; zone++)
            (void)fprintf(w->network, "%s,L%d,Z%d,%g,%g\n", when, i, zone,
                          factors[i / 2][zone] * (i % 2 ? -1 : 1), m->limit_mw[i / 2] / 2);
        if (!m->flow_based)
            (void)fprintf(w->network, "%s,Z%d,Z%d,%g\n", when, i / 2 + i % 2, i / 2 + 1 - i % 2,
                          m->limit_mw[i / 2]);
    }
}

/* Sets the bids of the n-th point, and returns false if they withhold too much. */
static bool grid_point(const market *m, int n, const int steps[2], order *bids) {
    double spare_mw = 0;
    for (int i = 0; i < SALES; i++) {
        bids[i] = m->own[i];
        bids[i].price *= 1 + most_markup * (n % (steps[0] + 1)) / fmax(1, steps[0]);
        n /= steps[0] + 1;
        bids[i].mw *= 1 - (n % (steps[1] + 1)) / fmax(1, steps[1]);
        n /= steps[1] + 1;
        spare_mw += bids[i].mw - (1 - most_withheld) * m->own[i].mw;
    }
    return spare_mw >= 0;
}

/* `steps` are of price and of volume. */
static double search_grid(const market *m, const char *name, const int steps[2]) {
    writing w = begin_market(m, name);
    order bids[SALES];
    for (int n = 0; n < pow((steps[0] + 1) * (steps[1] + 1), SALES); n++)
        for (int i = 0; i < CASES && grid_point(m, n, steps, bids); i++)
            put_period(&w, m, m->demand_mw[i], bids);
    end_market(&w);
    dayclear_replay_options options = run_named(name);
    options.market = name;
    assert_ok(dayclear_replay(db(), &options, NULL));
    return number(text("SELECT max(value) FROM (SELECT sum(accepted_mw * (%g + %g * (price - CASE "
                       "order_id WHEN 'own0' THEN %g ELSE %g END))) / %d AS value "
                       "FROM order_results WHERE run = '%s' AND participant = 'us' GROUP BY day, "
                       "(period - 1) / %d)",
                       m->weight, 1 - m->weight, m->own[0].price, m->own[1].price, CASES, name,
                       CASES));
}

static void import_market(const market *m, const char *name) {
    const char *cases = "day,period,zone,scenario,change_mw\n";
    writing w = begin_market(m, name);
    put_period(&w, m, m->demand_mw[0], m->own);
    for (int i = 0; i < CASES * ZONES; i++)
        cases = text("%s2024-01-01,1,Z%d,s%d,%g\n", cases, i % ZONES, i / ZONES,
                     m->demand_mw[i / ZONES][i % ZONES] - m->demand_mw[0][i % ZONES]);
    put_file(text("%s/demand_scenarios.csv", name), cases);
    end_market(&w);
}

static double measure(const char *run, const char *name) {
    return number(text("SELECT value FROM study_results WHERE run = '%s' AND case_name = "
                       "'strategic' AND measure = '%s'",
                       run, name));
}

static double respond(const market *m, const char *model, int seed, const int steps[2]) {
    const dayclear_option own[] = {{"--participant", "us"},
                                   {"--model", model},
                                   {"--weight", text("%g", m->weight)},
                                   {"--max-markup", text("%g", most_markup)},
                                   {"--max-withheld", text("%g", most_withheld)}};
    dayclear_replay_options options = run_named(model);
    options.study = "strategy";
    options.market = "m";
    options.options = own;
    options.option_count = DC_COUNT(own);
    replay_with(options);
    double paid =
        m->weight * measure(model, "volume_mwh") + (1 - m->weight) * measure(model, "profit");
    double bound = measure(model, "bound");
    double grid = search_grid(m, text("grid-%s", model), steps);
    double ticks = 0.03 * (m->own[0].mw + m->own[1].mw) + 0.08 * CAP;
    assert_that(grid <= bound + 0.01 && paid <= bound + 0.01 &&
                    paid >= grid - (1 - m->weight) * ticks - 0.05,
                "seed %d, %s: paid %.3f, bound %.3f, grid %.3f", seed, model, paid, bound, grid);
    return paid;
}

TEST(ON_SQLITE, no_bids_on_a_grid_beat_the_best_response_and_supply_functions_do_best) {
    seeds tried = seeds_to_try(8);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        market m = draw_market(seed);
        fresh_database();
        import_market(&m, "m");
        double cournot = respond(&m, "cournot", seed, (int[]){0, 16});
        double bertrand = respond(&m, "bertrand", seed, (int[]){16, 0});
        double both = respond(&m, "supply-function", seed, (int[]){4, 4});
        assert_that(both >= fmax(cournot, bertrand) - 1e-6, "seed %d: %.4f", seed, both);
        shell("rm -r m grid-*");
    }
}
