/* Mid-sized seeded days of coupled zones: against a whole MILP in GLPK, and under the promises
 * about time, gaps and jobs. */
#include "tests/support.h"

#include "base/random.h"
#include "solver/lp.h"

#include <stdio.h>

enum { MOST_CELLS = 1200 };

typedef struct {
    int zones, periods, steps, blocks, region, limits;
    bool linear;
    double grid_mw; /* volumes are multiples of it, so a coarse one makes prices not unique */
} shape;

/* Writes a day's files and builds its MILP side by side. Rows 0 and up are the cells' balances. */
typedef struct {
    shape shape;
    dc_random random;
    dc_lp *milp;
    FILE *file;
} maker;

static void begin_file(maker *m, const char *name, const char *header) {
    assert_true(!m->file || fclose(m->file) == 0);
    m->file = name ? fopen(text("m/%s.csv", name), "w") : NULL;
    assert_true(!name || (m->file && fprintf(m->file, "%s\n", header) > 0));
}

#define WRITE(m, ...) assert_true(fprintf((m)->file, "2025-01-15," __VA_ARGS__) > 0)

static double volume_mw(maker *m, double most_mw) {
    return m->shape.grid_mw *
           dc_random_int(&m->random, 1, (int)fmax(1, most_mw / m->shape.grid_mw));
}

static int cell_of(const maker *m, int period, int zone) {
    return period * m->shape.zones + zone;
}

static void add_simple_orders(maker *m) {
    begin_file(m, "orders", "day,period,zone,side,price,price_end,quantity_mw");
    for (int cell = 0; cell < m->shape.zones * m->shape.periods; cell++) {
        int zone = cell % m->shape.zones;
        dc_lp_add_row(m->milp, 0, 0, NULL, 0);
        for (int i = 0; i < 2 * m->shape.steps; i++) {
            double sign = i % 2 ? 1 : -1;
            double price =
                dc_random_int(&m->random, 0, 10000) / 100.0 + (sign > 0 ? 7 * (zone % 6) : 20);
            double end =
                price + (m->shape.linear && i % 5 ? sign * dc_random_int(&m->random, 1, 15) : 0);
            double mw = volume_mw(m, 1200.0 / m->shape.steps);
            WRITE(m, "%d,Z%d,%s,%.2f,%.2f,%g\n", cell / m->shape.zones + 1, zone,
                  sign > 0 ? "sell" : "buy", price, end, mw);
            dc_lp_set_column(m->milp, dc_lp_add_column(m->milp, 0, mw, -sign * price),
                             &(dc_term){cell, sign}, 1);
        }
    }
}

static void add_lines(maker *m) {
    begin_file(m, "capacities", "day,period,from_zone,to_zone,capacity_mw");
    for (int zone = m->shape.region > 1 ? m->shape.region : 1; zone < m->shape.zones; zone++) {
        for (int way = 0; way < (zone > 1 ? 4 : 2); way++) {
            int ends[] = {zone, zone - 1 - way / 2};
            double mw = volume_mw(m, 80);
            for (int period = 0; period < m->shape.periods; period++) {
                dc_term terms[] = {{cell_of(m, period, ends[way % 2]), -1},
                                   {cell_of(m, period, ends[1 - way % 2]), 1}};
                WRITE(m, "%d,Z%d,Z%d,%g\n", period + 1, ends[way % 2], ends[1 - way % 2], mw);
                dc_lp_set_column(m->milp, dc_lp_add_column(m->milp, 0, mw, 0), terms, 2);
            }
        }
    }
}

static void add_region(maker *m) {
    static dc_term terms[MOST_CELLS];
    begin_file(m, "flow_limits", "day,period,line,zone,shift_factor,margin_mw");
    for (int period = 0; period < m->shape.periods; period++) {
        int sum = dc_lp_add_row(m->milp, 0, 0, NULL, 0);
        for (int zone = 0; zone < m->shape.region; zone++) {
            terms[zone].index = dc_lp_add_column(m->milp, -INFINITY, INFINITY, 0);
            dc_lp_set_column(m->milp, terms[zone].index,
                             (dc_term[]){{cell_of(m, period, zone), -1}, {sum, 1}}, 2);
        }
        for (int limit = 0; limit < m->shape.limits; limit++) {
            double margin_mw = 10 + volume_mw(m, 60);
            for (int zone = 0; zone < m->shape.region; zone++) {
                terms[zone].value = dc_random_int(&m->random, -40, 40) / 100.0;
                WRITE(m, "%d,L%d,Z%d,%g,%g\n", period + 1, limit, zone, terms[zone].value,
                      margin_mw);
            }
            dc_lp_add_row(m->milp, -INFINITY, margin_mw, terms, (size_t)m->shape.region);
        }
    }
}

typedef struct {
    int accept, ratio;
} block_columns;

static void at_most(const maker *m, dc_term a, dc_term b, double upper) {
    dc_lp_add_row(m->milp, -INFINITY, upper, (dc_term[]){a, b}, 2);
}

/* Of each ten blocks, the second is the first's child, and the last two exclude each other. */
static block_columns add_block(maker *m, int index, block_columns before) {
    static dc_term terms[MOST_CELLS];
    int zone = (index % 10 == 1 || index % 10 == 9 ? index - 1 : index) * 7 / 3 % m->shape.zones;
    double sign = index / 10 % 4 == 3 ? -1 : 1;
    int first = dc_random_int(&m->random, 0, m->shape.periods - 1);
    int last = dc_random_int(&m->random, first, m->shape.periods - 1);
    double price = dc_random_int(&m->random, 5000, 8000) / 100.0;
    double mw = volume_mw(m, 50);
    double min_ratio = dc_random_unit(&m->random) < 0.25 ? 0.5 : 1;
    WRITE(m, "B%d,Z%d,%s,%.2f,%d,%d,%g,%g,%s,%s\n", index, zone, sign > 0 ? "sell" : "buy", price,
          first + 1, last + 1, mw, min_ratio, index % 10 == 1 ? text("B%d", index - 1) : "",
          index % 10 >= 8 ? text("G%d", index / 10) : "");
    block_columns own = {.accept = dc_lp_add_column(m->milp, 0, 1, 0)};
    own.ratio = dc_lp_add_column(m->milp, 0, 1, -sign * price * mw * (last - first + 1));
    for (int period = first; period <= last; period++)
        terms[period - first] = (dc_term){cell_of(m, period, zone), sign * mw};
    dc_lp_set_column(m->milp, own.ratio, terms, (size_t)last + 1 - (size_t)first);
    dc_lp_set_integer(m->milp, own.accept);
    at_most(m, (dc_term){own.ratio, 1}, (dc_term){own.accept, -1}, 0);
    at_most(m, (dc_term){own.ratio, -1}, (dc_term){own.accept, min_ratio}, 0);
    if (index % 10 == 1)
        at_most(m, (dc_term){own.ratio, 1}, (dc_term){before.ratio, -1}, 0);
    if (index % 10 == 9)
        at_most(m, (dc_term){own.accept, 1}, (dc_term){before.accept, 1}, 1);
    return own;
}

/* Imports the day into a fresh database. Returns the MILP, which ignores any slopes. */
static dc_lp *make_day(shape s, uint64_t seed) {
    maker m = {s, {seed}};
    block_columns last = {0};
    shell("rm -rf m");
    put_file("m/market.csv", "key,value\nprice_floor,-100\nprice_cap,1000\n");
    assert_ok(dc_lp_new(&t.error, &m.milp));
    add_simple_orders(&m);
    if (s.region < s.zones)
        add_lines(&m);
    if (s.region > 0)
        add_region(&m);
    begin_file(&m, "blocks",
               "day,order_id,zone,side,price,first_period,last_period,quantity_mw,"
               "min_ratio,parent,exclusive_group");
    for (int i = 0; i < s.blocks; i++)
        last = add_block(&m, i, last);
    begin_file(&m, NULL, NULL);
    fresh_database();
    import("m");
    return m.milp;
}

static double result(const char *run, const char *column) {
    return number(text("SELECT %s FROM run_days WHERE run = '%s'", column, run));
}

static dayclear_replay_options under(const char *rule, double gap) {
    dayclear_replay_options options = run_named(rule);
    options.rule = rule;
    options.gap = gap;
    return options;
}

TEST(ON_SQLITE, mid_sized_days_agree_with_a_milp_under_welfare) {
    for (int seed = 0; seed < 9; seed++) {
        dc_lp_outcome outcome = DC_LP_INFEASIBLE;
        shape s = {6, 8, 8, 40, .region = seed % 3 * 3, 6, .grid_mw = seed < 3 ? 10 : 0.5};
        dc_lp *milp = make_day(s, (uint64_t)seed);
        assert_ok(dc_lp_solve(milp, &outcome));
        double optimum = dc_lp_objective(milp);
        dc_lp_free(milp);
        assert_int_equal(outcome, DC_LP_OPTIMAL);
        replay_with(under("welfare", 0));
        assert_rows("SELECT status FROM run_days", "optimal");
        assert_near(result("welfare", "welfare"), optimum, 2e-7 * optimum);
        assert_true(result("welfare", "bound") > optimum - 1e-3);
    }
}

TEST(ON_SQLITE, coupled_days_verify_under_each_rule_with_steps_and_slopes) {
    for (int seed = 0; seed < 6; seed++) {
        shape s = {9, 12, 12, 50, .region = seed % 3 * 4, 10, seed >= 3, seed % 2 ? 5 : 0.1};
        dc_lp_free(make_day(s, (uint64_t)seed));
        replay_with(under("no-pab", 1e-3));
        replay_with(under("no-prb", 1e-3));
        assert_rows("SELECT DISTINCT status FROM run_days", "optimal");
    }
}

TEST(ON_BOTH, an_absolute_gap_replaces_the_default_relative_one) {
    /* Too hard for the first nodes, which ignore the gap. */
    dc_lp_free(make_day((shape){6, 8, 8, 40, 3, 6, false, 0.5}, 4));
    replay_with(under("no-pab", 0));
    assert_int_equal(
        command("replay", "--run", "loose", "--rule", "no-pab", "--absolute-gap", "5000").status,
        0);
    assert_rows("SELECT status, absolute_gap > 1, absolute_gap <= 5000, abs(absolute_gap - (bound "
                "- welfare)) < 1e-6 "
                "FROM run_days WHERE run = 'loose' AND gap > 1e-6",
                "optimal 1 1 1");
    assert_true(result("loose", "bound") >= result("no-pab", "welfare"));
    assert_rows("SELECT name, value FROM run_options WHERE run = 'loose' AND name LIKE '%gap' "
                "ORDER BY value",
                "--gap 0; --absolute-gap 5000");
    assert_contains(
        command("replay", "--run", "loose", "--rule", "no-pab", "--absolute-gap", "1").err,
        "--absolute-gap");
    assert_int_equal(command("replay", "--run", "bad", "--absolute-gap", "-1").status,
                     DAYCLEAR_MISUSE);
}

TEST(ON_SQLITE, a_large_day_has_the_same_result_on_any_number_of_jobs) {
    dayclear_replay_options options = under("no-pab", 1e-3);
    dc_lp_free(make_day((shape){20, 24, 60, 60, 6, 10, true, 0.1}, 1));
    for (options.jobs = 1; options.jobs <= 3; options.jobs += 2) {
        options.run = text("jobs%d", options.jobs);
        assert_ok(dayclear_replay(db(), &options, NULL));
    }
    const char *sql =
        "SELECT welfare, bound, period, location, price, price_low, price_high FROM run_days "
        "JOIN prices USING (run) WHERE run = '%s' ORDER BY 3, 4";
    assert_string_equal(rows(replaced(sql, "%s", "jobs1")), rows(replaced(sql, "%s", "jobs3")));
}

TEST(ON_SQLITE, a_coupled_day_out_of_time_keeps_a_valid_outcome_and_a_true_bound) {
    dc_lp_free(make_day((shape){6, 8, 8, 40, 3, 6, false, 0.5}, 5));
    replay_with(under("no-pab", 0));
    dayclear_replay_options options = under("no-pab", 0);
    options.run = "short";
    options.time_limit_s = 1e-9;
    replay_with(options);
    assert_rows("SELECT status, message FROM run_days WHERE run = 'short'",
                "feasible stopped at the time limit");
    assert_true(result("short", "welfare") <= result("no-pab", "welfare") + 1e-6);
    assert_true(result("short", "bound") >= result("no-pab", "welfare"));
}

TEST(ON_SQLITE, a_pool_takes_an_absolute_gap_too) {
    dayclear_replay_options options = run_named("r");
    options.gap = -1;
    options.absolute_gap = 5;
    import(sample("pool"));
    replay_with(options);
    assert_rows("SELECT DISTINCT status, absolute_gap <= 5, absolute_gap = horizon_cost - bound "
                "FROM run_days",
                "optimal 1 1");
}

typedef struct {
    dayclear_progress_report last;
    int count;
} watched;

static void watch(void *context, const dayclear_progress_report *report) {
    watched *seen = context;
    seen->last = *report;
    seen->count++;
    if (!isnan(report->gap))
        dayclear_interrupt(db());
}

/* No search closes this day's gap, so it runs until the callback ends it. */
TEST(ON_SQLITE, a_long_day_reports_its_progress) {
    watched seen = {0};
    dayclear_replay_options options = under("no-prb", 0);
    dc_lp_free(make_day((shape){12, 24, 10, 400, 8, 10, false, 0.1}, 1));
    options.on_progress = watch;
    options.context = &seen;
    assert_int_equal(dayclear_replay(db(), &options, NULL), DAYCLEAR_INTERRUPTED);
    assert_true(seen.count > 0 && seen.last.seconds > 0);
    assert_true(seen.last.objective > 0 && seen.last.bound > seen.last.objective);
    assert_near(seen.last.gap, seen.last.bound / seen.last.objective - 1, 1e-12);
}
