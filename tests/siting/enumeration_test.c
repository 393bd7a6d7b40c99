/* Each method against every choice of sites, valued by LPs of the test's own. */
#include "base/random.h"
#include "study/siting/envelope.h"
#include "study/siting/transport.h"
#include "tests/commitment/random_pool.h"

enum { SITES = 4, PLACES = 2, SAMPLES = 8, GRID = 41, UNMET = 60, HIGH = 80 };

typedef struct {
    double fixed[SITES], capacity_mw[SITES], delivery[SITES][PLACES];
    double samples_mw[SAMPLES][PLACES], mean_mw[PLACES];
} plan;

static plan import_plan(int seed) {
    dc_random r = {(uint64_t)seed};
    plan p = {0};
    const char *sites = "site,fixed_cost,capacity_mw\n";
    const char *costs = "site,location,delivery_cost\n";
    const char *samples = "location,sample,demand_mw\n";
    for (int i = 0; i < SITES; i++) {
        p.fixed[i] = dc_random_int(&r, 100, 600);
        p.capacity_mw[i] = dc_random_int(&r, 10, 50);
        sites = text("%ss%d,%g,%g\n", sites, i, p.fixed[i], p.capacity_mw[i]);
        for (int at = 0; at < PLACES; at++) {
            p.delivery[i][at] = dc_random_int(&r, 2, 30);
            costs = text("%ss%d,L%d,%g\n", costs, i, at, p.delivery[i][at]);
        }
    }
    for (int i = 0; i < SAMPLES * PLACES; i++) {
        double mw = p.samples_mw[i / PLACES][i % PLACES] = dc_random_int(&r, 20, 45);
        p.mean_mw[i % PLACES] += mw / SAMPLES;
        samples = text("%sL%d,k%d,%g\n", samples, i % PLACES, i / PLACES, mw);
    }
    fresh_database();
    put_file("m/orders.csv", ORDERS "2024-01-01,1,L0,buy,50,10\n2024-01-01,1,L0,sell,20,20\n");
    put_file("m/sites.csv", sites);
    put_file("m/delivery_costs.csv", costs);
    put_file("m/demand_samples.csv", samples);
    put_file("m/site_demand.csv",
             text("location,unmet_cost,high_mw\nL0,%d,%d\nL1,%d,%d\n", UNMET, HIGH, UNMET, HIGH));
    import("m");
    return p;
}

static double solve(dc_lp *lp) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_solve(lp, &outcome));
    assert_int_equal(outcome, DC_LP_OPTIMAL);
    return dc_lp_objective(lp);
}

/* The columns are the prices of demand and then of capacity. */
static dc_lp *open_dual(const plan *p, unsigned built) {
    dc_lp *lp = NULL;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int at = 0; at < PLACES; at++)
        (void)dc_lp_add_column(lp, 0, UNMET, 0);
    for (int i = 0; i < SITES; i++) {
        int rent = dc_lp_add_column(lp, 0, INFINITY, -p->capacity_mw[i] * (built >> i & 1));
        for (int at = 0; at < PLACES; at++)
            (void)dc_lp_add_row(lp, -INFINITY, p->delivery[i][at], (dc_term[]){{at, 1}, {rent, -1}},
                                2);
    }
    return lp;
}

static double deliver(dc_lp *dual, const double *mw) {
    for (int at = 0; at < PLACES; at++)
        dc_lp_set_profit(dual, at, mw[at]);
    return solve(dual);
}

/* The moments of a point: 1, its deviations, and their products. */
static void find_moments(const plan *p, const double *mw, dc_term terms[6]) {
    double x = mw[0] - p->mean_mw[0];
    double y = mw[1] - p->mean_mw[1];
    const double values[] = {1, x, y, x * x, x * y, y * y};
    for (int i = 0; i < 6; i++)
        terms[i] = (dc_term){i, values[i]};
}

/* Over the distributions on the samples, or on a grid, that share so many of the samples' moments.
 */
static double find_worst(const plan *p, dc_lp *dual, size_t moments, int grid,
                         double most_probability) {
    dc_lp *lp = NULL;
    dc_term terms[6];
    assert_ok(dc_lp_new(&t.error, &lp));
    for (size_t k = 0; k < moments; k++) {
        double sum = 0;
        for (int i = 0; i < SAMPLES; i++) {
            find_moments(p, p->samples_mw[i], terms);
            sum += terms[k].value / SAMPLES;
        }
        (void)dc_lp_add_row(lp, sum, sum, NULL, 0);
    }
    for (int i = 0; i < (grid ? grid * grid : SAMPLES); i++) {
        int across = grid ? i / grid : 0;
        const double point_mw[] = {across * HIGH / (grid - 1.0),
                                   (i - across * grid) * HIGH / (grid - 1.0)};
        const double *mw = grid ? point_mw : p->samples_mw[i];
        find_moments(p, mw, terms);
        dc_lp_set_column(lp, dc_lp_add_column(lp, 0, most_probability, deliver(dual, mw)), terms,
                         moments);
    }
    double worst = solve(lp);
    dc_lp_free(lp);
    return worst;
}

typedef struct {
    const char *method, *option, *value;
    size_t moments; /* 0: the mean alone */
    int grid;
    double most_probability;
    double above; /* the share by which the grid may fall short */
} model;

static double enumerate(const plan *p, const model *m) {
    double least = INFINITY;
    for (unsigned built = 0; built < 1 << SITES; built++) {
        dc_lp *dual = open_dual(p, built);
        double fixed = 0;
        for (int i = 0; i < SITES; i++)
            fixed += p->fixed[i] * (built >> i & 1);
        double cost = fixed + deliver(dual, p->mean_mw);
        if (m->moments && cost < least)
            cost = fixed + find_worst(p, dual, m->moments, m->grid, m->most_probability);
        least = fmin(least, cost);
        dc_lp_free(dual);
    }
    return least;
}

static double study(const model *m, const char *run) {
    const dayclear_option own[] = {
        {"--method", m->method}, {"--level", "0.5"}, {"--trials", "2"}, {m->option, m->value}};
    dayclear_replay_options options = run_named(run);
    options.study = "siting";
    options.gap = m->above > 0 ? 1e-4 : 0;
    options.options = own;
    options.option_count = m->option ? 4 : 3;
    replay_with(options);
    assert_rows("SELECT DISTINCT status FROM run_days", "optimal");
    return number(
        text("SELECT value FROM study_results WHERE run = '%s' AND measure = 'total_cost'", run));
}

TEST(ON_SQLITE, every_method_agrees_with_enumeration_of_the_sites) {
    static const model models[] = {{"deterministic"},
                                   {"stochastic", .moments = 1, 0, 1.0 / SAMPLES},
                                   {"first-moment", "--approximation", "cvar", 3, 0, 2.0 / SAMPLES},
                                   {"first-moment", "--support", "samples", 3, 0, 1},
                                   {"second-moment", .moments = 6, GRID, 1, 0.005},
                                   {"first-moment", .moments = 3, 5, 1}};
    seeds tried = seeds_to_try(6);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        plan p = import_plan(seed);
        double found = 0;
        for (const model *m = models; m < models + DC_COUNT(models); m++) {
            double expected = enumerate(&p, m);
            found = study(m, text("r%td", m - models));
            assert_that(found > expected * (1 - 1e-6 - m->above / 50) &&
                            found < expected * (1 + 1e-6 + m->above),
                        "seed %d, model %td: %.4f, not %.4f", seed, m - models, found, expected);
        }
        assert_true(study(&(model){"first-moment", "--approximation", "ldr"}, "ldr") >
                    found - 1e-3);
    }
}

enum { WIDE = 6, DEMANDS = 40 };

typedef struct {
    const dc_candidates *candidates;
    double demand_mw[DEMANDS][WIDE], highest[DEMANDS];
} survey;

static dc_status note_vertex(void *context, const double *site_price, const double *price) {
    survey *s = context;
    for (int i = 0; i < DEMANDS; i++) {
        double value = dc_dot(WIDE, price, s->demand_mw[i]);
        for (int site = 0; site < SITES; site++)
            value -= site_price[site] * s->candidates->sites[site].capacity_mw;
        s->highest[i] = fmax(s->highest[i], value);
    }
    return DAYCLEAR_OK;
}

/* Few costs make many ties, and some are as high as that of unmet demand. */
TEST(ON_SQLITE, the_highest_plane_among_the_dual_vertices_is_the_cost_of_any_demand) {
    seeds tried = seeds_to_try(40);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        dc_random r = {(uint64_t)seed};
        dc_site sites[SITES];
        dc_location locations[WIDE];
        double costs[SITES][WIDE];
        const double built[SITES] = {1, 1, seed % 2, 1};
        dc_candidates c = {SITES, WIDE, sites, locations};
        survey s = {&c};
        dc_transport transport;
        bool all = false;
        for (int i = 0; i < SITES * WIDE; i++) {
            if (i < WIDE)
                locations[i] = (dc_location){.unmet_cost = dc_random_int(&r, 4, seed % 3 ? 9 : 90)};
            costs[i / WIDE][i % WIDE] =
                fmin(dc_random_int(&r, 0, seed % 3 ? 6 : 40), locations[i % WIDE].unmet_cost);
            sites[i / WIDE] = (dc_site){.capacity_mw = dc_random_int(&r, 5, 40),
                                        .delivery_cost = costs[i / WIDE]};
        }
        for (int i = 0; i < DEMANDS * WIDE; i++)
            s.demand_mw[i / WIDE][i % WIDE] = 60 * pow(dc_random_unit(&r), 3);
        assert_ok(
            dc_enumerate_vertices(&c, built, (dc_lp_limits){0}, &t.arena, note_vertex, &s, &all));
        assert_true(all);
        assert_ok(dc_transport_open(&c, &t.arena, &transport));
        dc_transport_set_sites(&transport, built);
        for (int i = 0; i < DEMANDS; i++) {
            double cost = 0;
            assert_ok(dc_transport_solve(&transport, s.demand_mw[i], &cost));
            assert_near(s.highest[i], cost, 1e-5);
        }
        dc_lp_free(transport.lp);
    }
}
