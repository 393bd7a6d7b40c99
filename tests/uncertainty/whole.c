/* The two-stage test day, and its extensive form: one MILP with every scenario written out. */
#include "tests/uncertainty/whole.h"

#include "base/random.h"
#include "solver/sum.h"

#include <math.h>

static void put_units(const char *folder, const small_day *day) {
    const char *units = "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost,startup_cost,"
                        "ramp_mw_per_h,min_up_h,renewable\nwind,A,0,40,0,,,,,1\n";
    const char *offers = "unit,up_price,down_price,holding_price,up_mw,down_mw\n";
    for (const small_unit *u = day->units; u < day->units + UNITS; u++) {
        units = text("%sg%td,A,%g,%g,%g,%g,%g,%g,%d,\n", units, u - day->units, u->min_mw,
                     u->max_mw, u->cost, u->no_load, u->start, u->ramp_mw, u->min_up);
        offers = text("%sg%td,%g,%g,%g,%g,%g\n", offers, u - day->units, u->up_price, u->down_price,
                      u->holding, u->reserve_mw, u->reserve_mw);
    }
    put_file(text("%s/units.csv", folder), units);
    put_file(text("%s/balancing_offers.csv", folder), offers);
}

small_day put_small_day(const char *folder, uint64_t seed, double spread) {
    dc_random r = {seed};
    small_day day = {.cover = seed % 3 == 0};
    const char *demand = "day,period,bus,demand_mw\n";
    const char *forecast = "day,period,unit,max_mw\n";
    const char *scenarios = "day,period,unit,scenario,available_mw,distribution\n";
    for (small_unit *u = day.units; u < day.units + UNITS; u++) {
        *u = (small_unit){dc_random_int(&r, 3, 12),  dc_random_int(&r, 25, 50),
                          dc_random_int(&r, 15, 45), dc_random_int(&r, 0, 150),
                          dc_random_int(&r, 0, 200), dc_random_int(&r, 8, 30)};
        u->up_price = u->cost + dc_random_int(&r, 0, 8);
        u->down_price = u->cost - dc_random_int(&r, 0, 8);
        u->holding = dc_random_int(&r, 0, 4);
        u->reserve_mw = dc_random_int(&r, 4, 15);
        u->min_up = dc_random_int(&r, 1, 2);
    }
    for (int at = 0; at < PERIODS; at++) {
        day.demand_mw[at] = dc_random_int(&r, 25, 75);
        day.forecast_mw[at] = dc_random_int(&r, 14, 26);
        demand = text("%s2024-01-01,%d,A,%g\n", demand, at + 1, day.demand_mw[at]);
        forecast = text("%s2024-01-01,%d,wind,%g\n", forecast, at + 1, day.forecast_mw[at]);
        for (int s = 0; s < SCENARIOS; s++) {
            day.wind_mw[s][at] = s % 2 ? 2 * day.forecast_mw[at] - day.wind_mw[s - 1][at]
                                       : day.forecast_mw[at] + spread * dc_random_int(&r, -12, 12);
            scenarios = text("%s2024-01-01,%d,wind,s%d,%g,d%d\n", scenarios, at + 1, s,
                             day.wind_mw[s][at], s / 2);
        }
    }
    put_units(folder, &day);
    put_file(text("%s/demand.csv", folder), demand);
    put_file(text("%s/availability.csv", folder), forecast);
    put_file(text("%s/scenarios.csv", folder), scenarios);
    put_file(text("%s/market.csv", folder),
             "key,value\nshortage_penalty,300\nsurplus_penalty,300\nreserve_penalty,100\n");
    return day;
}

typedef struct {
    int on, start, mw, up, down;
} columns;

typedef struct {
    const small_day *day;
    dc_lp *lp;
    dc_sum sum;
    columns at[UNITS][PERIODS];
} model;

static int column(const model *m, double lower, double upper, double cost) {
    return dc_lp_add_column(m->lp, lower, upper, -cost);
}

static void put_terms(model *m, const dc_term *terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        dc_sum_add(&m->sum, terms[i].index, terms[i].value);
}

#define PUT(m, ...) put_terms(m, (dc_term[]){__VA_ARGS__}, DC_COUNT(((dc_term[]){__VA_ARGS__})))
#define AT_MOST(m, most, ...)                                                                      \
    (PUT(m, __VA_ARGS__), dc_sum_add_row(&(m)->sum, (m)->lp, -INFINITY, most))

/* A unit starts at, and stops from, up to its minimum plus a ramp. */
static void add_unit(model *m, const small_unit *u, columns *c) {
    for (int at = 0; at < PERIODS; at++, c++) {
        *c = (columns){column(m, 0, 1, u->no_load), column(m, 0, 1, u->start),
                       column(m, 0, u->max_mw, u->cost), column(m, 0, u->reserve_mw, u->holding),
                       column(m, 0, u->reserve_mw, u->holding)};
        dc_lp_set_integer(m->lp, c->on);
        AT_MOST(m, 0, {c->mw, 1}, {c->up, 1}, {c->on, -u->max_mw});
        AT_MOST(m, 0, {c->mw, -1}, {c->down, 1}, {c->on, u->min_mw});
        if (at == 0) {
            AT_MOST(m, 0, {c->on, 1}, {c->start, -1});
            AT_MOST(m, u->min_mw + u->ramp_mw, {c->mw, 1}, {c->up, 1});
            continue;
        }
        AT_MOST(m, 0, {c->on, 1}, {c[-1].on, -1}, {c->start, -1});
        AT_MOST(m, u->min_up > 1 ? 0 : 1, {c[-1].start, 1}, {c->on, -1});
        for (int way = 0; way < 2; way++) {
            const columns *high = c - way;
            const columns *low = c - 1 + way;
            AT_MOST(m, u->min_mw + u->ramp_mw, {high->mw, 1}, {high->up, 1}, {low->mw, -1},
                    {low->down, 1}, {low->on, u->min_mw});
        }
    }
}

/* Adds all units' output with their reserve up [1] or down [-1], but for one unit's. */
static void put_reach(model *m, int at, int way, int but, double factor) {
    for (int i = 0; i < UNITS; i++)
        if (i != but)
            PUT(m, {m->at[i][at].mw, factor},
                {way > 0 ? m->at[i][at].up : m->at[i][at].down, factor * way});
}

/* Returns a column that is at least the period's cost. */
static int add_period(model *m, int at, double wind_mw) {
    int cost = column(m, -INFINITY, INFINITY, 0);
    int shed = column(m, 0, INFINITY, 0);
    int surplus = column(m, 0, INFINITY, 0);
    int spill = column(m, 0, wind_mw, 0);
    int up[UNITS];
    int down[UNITS];
    double net_mw = m->day->demand_mw[at] - wind_mw;
    for (int i = 0; i < UNITS; i++) {
        up[i] = column(m, 0, INFINITY, 0);
        down[i] = column(m, 0, INFINITY, 0);
        AT_MOST(m, 0, {up[i], 1}, {m->at[i][at].up, -1});
        AT_MOST(m, 0, {down[i], 1}, {m->at[i][at].down, -1});
        if (m->day->cover) {
            put_reach(m, at, 1, i, -1);
            AT_MOST(m, -net_mw, {shed, -1});
        }
    }
    for (int i = 0; i < UNITS; i++)
        PUT(m, {m->at[i][at].mw, 1}, {up[i], 1}, {down[i], -1});
    PUT(m, {shed, 1}, {surplus, -1}, {spill, -1});
    dc_sum_add_row(&m->sum, m->lp, net_mw, net_mw);
    for (int i = 0; i < UNITS; i++)
        PUT(m, {up[i], m->day->units[i].up_price}, {down[i], -m->day->units[i].down_price});
    AT_MOST(m, 0, {shed, SHED_COST}, {surplus, SHED_COST}, {spill, SPILL_COST}, {cost, -1});
    return cost;
}

/* Returns a column that is at least the cost of a whole day's wind, and counts `weight` times. */
static int add_path(model *m, const double *wind_mw, double weight) {
    int total = column(m, -INFINITY, INFINITY, weight);
    int costs[PERIODS];
    for (int at = 0; at < PERIODS; at++)
        costs[at] = add_period(m, at, wind_mw[at]);
    AT_MOST(m, 0, {costs[0], 1}, {costs[1], 1}, {costs[2], 1}, {total, -1});
    return total;
}

static double extreme_mw(const small_day *day, int at, int way) {
    double mw = way * day->forecast_mw[at];
    for (int s = 0; s < SCENARIOS; s++)
        mw = fmax(mw, way * day->wind_mw[s][at]);
    return way * mw;
}

/* Bounds `worst` by each day that has one of three values in each period, less a charge for its
 * distance from the first. */
static void add_all_paths(model *m, double values[3][PERIODS], double budget, int worst,
                          int multiplier) {
    int costs[3][PERIODS];
    for (int i = 0; i < 3 * PERIODS; i++)
        costs[i % 3][i / 3] = add_period(m, i / 3, values[i % 3][i / 3]);
    for (int path = 0; path < 27; path++) {
        const int picks[] = {path % 3, path / 3 % 3, path / 9};
        if ((picks[0] > 0) + (picks[1] > 0) + (picks[2] > 0) > budget)
            continue;
        for (int at = 0; at < PERIODS; at++)
            PUT(m, {costs[picks[at]][at], 1},
                {multiplier, -fabs(values[picks[at]][at] - values[0][at])});
        AT_MOST(m, 0, {worst, -1});
    }
}

static void add_robust(model *m, double budget) {
    double values[3][PERIODS];
    for (int i = 0; i < 3 * PERIODS; i++)
        values[i % 3][i / 3] =
            i % 3 ? extreme_mw(m->day, i / 3, 2 * (i % 3) - 3) : m->day->forecast_mw[i / 3];
    add_all_paths(m, values, budget, column(m, -INFINITY, INFINITY, 1), column(m, 0, 0, 0));
}

static void add_wasserstein(model *m, double share) {
    double error = 0;
    for (int i = 0; i < SCENARIOS * PERIODS; i++)
        error += fabs(m->day->wind_mw[i / PERIODS][i % PERIODS] - m->day->forecast_mw[i % PERIODS]);
    int multiplier = column(m, 0, INFINITY, share * error / SCENARIOS);
    for (int s = 0; s < SCENARIOS; s++) {
        const double *mw = m->day->wind_mw[s];
        double values[3][PERIODS] = {{mw[0], mw[1], mw[2]}, {0}, {WIND_MW, WIND_MW, WIND_MW}};
        add_all_paths(m, values, PERIODS, column(m, -INFINITY, INFINITY, 1.0 / SCENARIOS),
                      multiplier);
    }
}

static void add_moment(model *m) {
    int level = column(m, -INFINITY, INFINITY, 1);
    for (int at = 0; at < PERIODS; at++)
        column(m, -INFINITY, INFINITY, 0);
    for (int s = 0; s < SCENARIOS; s++) {
        int cost = add_path(m, m->day->wind_mw[s], 0);
        for (int at = 0; at < PERIODS; at++)
            PUT(m, {level + 1 + at, m->day->forecast_mw[at] - m->day->wind_mw[s][at]});
        AT_MOST(m, 0, {cost, 1}, {level, -1});
    }
}

/* Rockafellar and Uryasev's form of each limit on the value at risk. */
static void add_chance(model *m, double risk) {
    add_path(m, m->day->forecast_mw, 1);
    for (int i = 0; i < 2 * PERIODS; i++) {
        int at = i / 2;
        int way = i % 2 ? 1 : -1;
        int level = column(m, -INFINITY, INFINITY, 0);
        if (extreme_mw(m->day, at, way) == m->day->forecast_mw[at])
            continue;
        for (int s = 0; s < SCENARIOS; s++) {
            put_reach(m, at, way, -1, -way);
            int beyond = column(m, 0, INFINITY, 0);
            AT_MOST(m, way * (m->day->wind_mw[s][at] - m->day->demand_mw[at]), {level, -1},
                    {beyond, -1});
        }
        for (int s = 0; s < SCENARIOS; s++)
            PUT(m, {level + 1 + s, 1 / (risk * SCENARIOS)});
        int lack = column(m, 0, INFINITY, way > 0 ? 100 : SPILL_COST);
        AT_MOST(m, 0, {level, 1}, {lack, -1});
    }
}

static void add_method(model *m, const char *method, double setting) {
    int worst = strcmp(method, "mixture") == 0 ? column(m, -INFINITY, INFINITY, 1) : -1;
    for (int s = 0; worst >= 0 && s < SCENARIOS; s += 2) {
        const int costs[] = {add_path(m, m->day->wind_mw[s], 0),
                             add_path(m, m->day->wind_mw[s + 1], 0)};
        AT_MOST(m, 0, {costs[0], 0.5}, {costs[1], 0.5}, {worst, -1});
    }
    for (int s = 0; strcmp(method, "stochastic") == 0 && s < SCENARIOS; s++)
        add_path(m, m->day->wind_mw[s], 1.0 / SCENARIOS);
    if (strcmp(method, "deterministic") == 0)
        add_path(m, m->day->forecast_mw, 1);
    if (strcmp(method, "moment") == 0)
        add_moment(m);
    if (strcmp(method, "robust") == 0)
        add_robust(m, setting);
    if (strcmp(method, "wasserstein") == 0)
        add_wasserstein(m, setting);
    if (strcmp(method, "chance") == 0)
        add_chance(m, setting);
}

double solve_whole(const small_day *day, const char *method, double setting) {
    model m = {day, .sum.arena = &t.arena};
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_new(&t.error, &m.lp));
    for (int i = 0; i < UNITS; i++)
        add_unit(&m, &day->units[i], m.at[i]);
    add_method(&m, method, setting);
    assert_ok(dc_lp_solve(m.lp, &outcome));
    double cost = outcome == DC_LP_OPTIMAL ? -dc_lp_objective(m.lp) : NAN;
    dc_lp_free(m.lp);
    return cost;
}
