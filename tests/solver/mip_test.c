/* Branch and cut against enumeration, on seeded programmes with integer columns, semi-continuous
 * outputs, free columns and unbounded slacks. */
#include "base/random.h"
#include "solver/mip/mip.h"
#include "tests/sizes.h"
#include "tests/support.h"

#include <math.h>

enum { BINARIES = 6, INTEGERS = BINARIES + 1, LARGEST_INTEGER = 3, DENSE_ROWS = 4 };

/* After the integer columns: an output for each binary, a free column, and two slacks a row. */
enum { OUTPUTS = INTEGERS, FREE = OUTPUTS + BINARIES, SLACKS, COLUMNS = SLACKS + 2 * DENSE_ROWS };

typedef struct {
    dc_random random;
    dc_arena arena;
    dc_mip mip;
    dc_lp *lp; /* the same, for the continuous columns under given integer ones */
    double cost, bound;
} problem;

static double draw(problem *p, int low, int high) {
    return dc_random_int(&p->random, low, high);
}

static void add_column(problem *p, dc_mip_column column) {
    assert_ok(DC_PUSH(&p->arena, &p->mip.columns, column));
    dc_lp_add_column(p->lp, column.lower, column.upper, -column.cost);
}

static void add_row(problem *p, double lower, double upper, const double entries[COLUMNS]) {
    dc_mip_row row = {lower, upper, .lazy = draw(p, 0, 3) == 0};
    assert_ok(DC_ALLOC(&p->arena, row.terms, COLUMNS));
    for (int i = 0; i < COLUMNS; i++)
        if (entries[i] != 0)
            row.terms[row.count++] = (dc_term){i, entries[i]};
    assert_ok(DC_PUSH(&p->arena, &p->mip.rows, row));
    dc_lp_add_row(p->lp, lower, upper, row.terms, (size_t)row.count);
}

static void add_columns(problem *p) {
    for (int i = 0; i < INTEGERS; i++)
        add_column(p, (dc_mip_column){0, i < BINARIES ? 1 : LARGEST_INTEGER, draw(p, -20, 90), true,
                                      DC_NONE});
    for (int i = 0; i < BINARIES; i++)
        add_column(p, (dc_mip_column){0, draw(p, 1, 40), draw(p, -3, 6), false, i});
    add_column(p, (dc_mip_column){-INFINITY, INFINITY, 0, false, DC_NONE});
    for (int i = SLACKS; i < COLUMNS; i++)
        add_column(p, (dc_mip_column){0, INFINITY, draw(p, 5, 60), false, DC_NONE});
}

static void add_rows(problem *p) {
    double sum[COLUMNS] = {[FREE] = -2};
    for (int i = 0; i < BINARIES; i++) {
        double limit[COLUMNS] = {0};
        limit[i] = -p->mip.columns.at[OUTPUTS + i].upper;
        limit[OUTPUTS + i] = 1;
        add_row(p, -INFINITY, 0, limit);
        sum[OUTPUTS + i] = draw(p, 0, 1);
    }
    add_row(p, 3, 3, sum);
    for (int row = 0; row < DENSE_ROWS; row++) {
        double entries[COLUMNS] = {0};
        double rhs = draw(p, 10, 90);
        for (int i = 0; i < SLACKS; i++)
            entries[i] = draw(p, 0, 1) * (i < INTEGERS ? draw(p, -9, 45) : draw(p, -1, 2));
        entries[SLACKS + 2 * row] = 1;
        entries[SLACKS + 2 * row + 1] = -1;
        add_row(p, rhs, row == 0 ? INFINITY : rhs + (row - 1) * draw(p, 0, 4), entries);
    }
}

static double cost_at(problem *p, const double *values) {
    dc_lp_outcome outcome = DC_LP_STOPPED;
    for (int i = 0; i < INTEGERS; i++)
        dc_lp_set_column_bounds(p->lp, i, values[i], values[i]);
    assert_ok(dc_lp_solve(p->lp, &outcome));
    assert_int_equal(outcome, DC_LP_OPTIMAL);
    return -dc_lp_objective(p->lp);
}

static double enumerate(problem *p) {
    double least = INFINITY;
    for (int code = 0; code < (LARGEST_INTEGER + 1) << BINARIES; code++) {
        double values[INTEGERS] = {[BINARIES] = code >> BINARIES};
        for (int i = 0; i < BINARIES; i++)
            values[i] = code >> i & 1;
        least = fmin(least, cost_at(p, values));
    }
    return least;
}

static dc_status take_solution(void *context, const double *values, double cost) {
    problem *p = context;
    assert_true(cost < p->cost && cost_at(p, values) <= cost + 1e-4);
    p->cost = cost;
    return DAYCLEAR_OK;
}

static void take_bound(void *context, double bound) {
    problem *p = context;
    p->bound = fmax(p->bound, bound);
}

static void check(problem *p, int seed, double gap, double known_cost, double optimum) {
    dc_mip_task task = {{.gap = gap}, 0, known_cost, 0, 0, p, take_solution, take_bound};
    p->cost = known_cost;
    p->bound = -INFINITY;
    assert_ok(dc_mip_solve(&p->mip, &task, &t.error));
    assert_that(p->bound <= optimum + 1e-6 && p->cost >= optimum - 1e-4 &&
                    p->cost - p->bound <= gap * fmax(1, fabs(p->cost)) + 1e-6,
                "seed %d, gap %g: %.10g to %.10g, but the optimum is %.10g", seed, gap, p->bound,
                p->cost, optimum);
}

TEST(ON_SQLITE, branch_and_cut_agrees_with_enumeration) {
    for (int seed = 1; seed <= case_count(sized(100, 30)); seed++) {
        problem p = {{(uint64_t)seed}, {.error = &t.error}};
        assert_ok(dc_lp_new(&t.error, &p.lp));
        add_columns(&p);
        add_rows(&p);
        double optimum = enumerate(&p);
        check(&p, seed, 0, INFINITY, optimum);
        check(&p, seed, 0.1, INFINITY, optimum);
        check(&p, seed, 0.01, optimum + draw(&p, 0, 20), optimum);
        dc_lp_free(p.lp);
        dc_arena_free(&p.arena);
    }
}
