/* The piecewise-linear simplex against GLPK, which gets one column for each piece. Small whole
 * numbers make most of these programmes degenerate. */
#include "tests/support.h"

#include "base/random.h"
#include "solver/piecewise/piecewise.h"

enum { MOST_COLUMNS = 60, MOST_ROWS = 40, MOST_PIECES = 6 };

typedef struct {
    double breaks[MOST_PIECES + 1], slopes[MOST_PIECES];
    int pieces;
} cost;

typedef struct {
    int columns, rows;
    cost costs[MOST_COLUMNS];
    double matrix[MOST_ROWS][MOST_COLUMNS], lower[MOST_ROWS], upper[MOST_ROWS];
} programme;

static double draw(dc_random *random, int low, int high, bool whole) {
    return whole ? dc_random_int(random, low, high) : dc_random_between(random, low, high);
}

static void draw_cost(dc_random *random, bool whole, cost *c) {
    c->pieces = dc_random_unit(random) < 0.5 ? 1 : dc_random_int(random, 2, MOST_PIECES);
    c->breaks[0] = draw(random, -4, 0, whole);
    for (int i = 0; i < c->pieces; i++) {
        c->breaks[i + 1] = c->breaks[i] + draw(random, 0, c->pieces == 1 ? 8 : 3, whole);
        c->slopes[i] =
            i == 0 ? draw(random, -2, 1, whole) : c->slopes[i - 1] + draw(random, 0, 2, whole);
    }
}

/* The rows hold at a point within the bounds, until later changes move those. */
static void draw_programme(dc_random *random, programme *p) {
    bool whole = dc_random_unit(random) < 0.7;
    double point[MOST_COLUMNS] = {0};
    *p = (programme){dc_random_int(random, 1, MOST_COLUMNS), dc_random_int(random, 1, MOST_ROWS)};
    double density = dc_random_between(random, 0.03, 0.4);
    for (int j = 0; j < p->columns; j++) {
        draw_cost(random, whole, &p->costs[j]);
        point[j] = p->costs[j].breaks[dc_random_int(random, 0, p->costs[j].pieces)];
    }
    for (int i = 0; i < p->rows; i++) {
        double sum = 0;
        for (int j = 0; j < p->columns; j++) {
            p->matrix[i][j] = dc_random_unit(random) < density ? draw(random, -2, 2, whole) / 2 : 0;
            sum += p->matrix[i][j] * point[j];
        }
        int kind = dc_random_int(random, 0, 2);
        p->lower[i] = kind == 0 ? -INFINITY : kind == 1 ? sum : sum - draw(random, 0, 1, whole);
        p->upper[i] = kind == 2 ? INFINITY : sum;
    }
}

static void set_costs(const programme *p, dc_pwl *lp) {
    for (int j = 0; j < p->columns; j++)
        if (p->costs[j].pieces > 1)
            dc_pwl_set_cost(
                lp, j, (dc_pwl_cost){p->costs[j].breaks, p->costs[j].slopes, p->costs[j].pieces},
                0);
}

static dc_pwl *build(const programme *p, dc_arena *arena) {
    dc_pwl *lp = NULL;
    assert_ok(dc_pwl_new(arena, &lp));
    for (const cost *c = p->costs; c < p->costs + p->columns; c++)
        dc_pwl_add_column(lp, c->breaks[0], c->breaks[c->pieces], c->slopes[0]);
    for (int i = 0; i < p->rows; i++) {
        dc_term terms[MOST_COLUMNS];
        size_t count = 0;
        for (int j = 0; j < p->columns; j++)
            if (p->matrix[i][j] != 0)
                terms[count++] = (dc_term){j, p->matrix[i][j]};
        dc_pwl_add_row(lp, p->lower[i], p->upper[i], terms, count, i % 3 == 0);
    }
    assert_ok(dc_pwl_finish(lp));
    set_costs(p, lp);
    return lp;
}

/* Each row is one auxiliary column. Their definitions are sums of two rows, in a ring. The first
 * basis has a random number of variables. */
static dc_pwl *build_with_auxiliaries(const programme *p, dc_random *random, dc_arena *arena) {
    dc_pwl *lp = NULL;
    assert_ok(dc_pwl_new(arena, &lp));
    for (const cost *c = p->costs; c < p->costs + p->columns; c++)
        dc_pwl_add_column(lp, c->breaks[0], c->breaks[c->pieces], c->slopes[0]);
    for (int i = 0; i < p->rows; i++)
        dc_pwl_add_auxiliary_column(lp, 1000);
    double extra = dc_random_unit(random);
    double missing = dc_random_unit(random);
    for (int i = 0; i < p->rows; i++) {
        int next = (i + 1) % p->rows;
        double share = next == i ? 0 : 0.5;
        dc_term terms[MOST_COLUMNS + 2] = {{p->columns + i, -1}, {p->columns + next, -share}};
        size_t count = next == i ? 1 : 2;
        for (int j = 0; j < p->columns; j++) {
            terms[count] = (dc_term){j, p->matrix[i][j] + share * p->matrix[next][j]};
            count += terms[count].value != 0;
        }
        dc_pwl_add_definition(lp, 0, terms, count);
        int row =
            dc_pwl_add_row(lp, p->lower[i], p->upper[i], &(dc_term){p->columns + i, 1}, 1, false);
        if (dc_random_unit(random) < extra)
            dc_pwl_start_basic(lp, dc_random_int(random, 0, p->columns - 1),
                               dc_random_unit(random) < missing ? row : DC_NONE);
    }
    assert_ok(dc_pwl_finish(lp));
    set_costs(p, lp);
    return lp;
}

/* Each cost counts from its first breakpoint. NAN if there is no solution. */
static double optimum_by_glpk(const programme *p) {
    dc_lp *lp = NULL;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int i = 0; i < p->rows; i++) {
        double at_start = 0;
        for (int j = 0; j < p->columns; j++)
            at_start += p->matrix[i][j] * p->costs[j].breaks[0];
        dc_lp_add_row(lp, p->lower[i] - at_start, p->upper[i] - at_start, NULL, 0);
    }
    for (int j = 0; j < p->columns; j++) {
        const cost *c = &p->costs[j];
        dc_term terms[MOST_ROWS];
        for (int i = 0; i < p->rows; i++)
            terms[i] = (dc_term){i, p->matrix[i][j]};
        for (int at = 0; at < c->pieces; at++) {
            int column = dc_lp_add_column(lp, 0, c->breaks[at + 1] - c->breaks[at], -c->slopes[at]);
            dc_lp_set_column(lp, column, terms, (size_t)p->rows);
        }
    }
    assert_ok(dc_lp_solve(lp, &outcome));
    double optimum = outcome == DC_LP_OPTIMAL ? -dc_lp_objective(lp) : NAN;
    dc_lp_free(lp);
    return optimum;
}

static double cost_at(const cost *c, double value) {
    double sum = 0;
    for (int i = 0; i < c->pieces; i++)
        sum += c->slopes[i] * fmax(0, fmin(value, c->breaks[i + 1]) - c->breaks[i]);
    return sum;
}

/* The values are feasible and cost the optimum, and the prices prove it. */
static void assert_optimal(const programme *p, const dc_pwl *lp, double optimum) {
    double primal = 0;
    double dual = -dc_pwl_best_profit(lp, p->columns);
    for (int j = 0; j < p->columns; j++) {
        const cost *c = &p->costs[j];
        double best = -INFINITY;
        assert_true(dc_pwl_value(lp, j) > c->breaks[0] - 1e-6);
        assert_true(dc_pwl_value(lp, j) < c->breaks[c->pieces] + 1e-6);
        primal += cost_at(c, dc_pwl_value(lp, j));
        for (int at = 0; at <= c->pieces; at++)
            best = fmax(best, dc_pwl_price(lp, j) * c->breaks[at] - cost_at(c, c->breaks[at]));
        dual -= best;
    }
    for (int i = 0; i < p->rows; i++) {
        double sum = 0;
        for (int j = 0; j < p->columns; j++)
            sum += p->matrix[i][j] * dc_pwl_value(lp, j);
        assert_true(sum > p->lower[i] - 1e-6 && sum < p->upper[i] + 1e-6);
    }
    assert_near(primal, optimum, 1e-5);
    assert_near(dual, optimum, 1e-5);
}

/* Fixes a column at one of its bounds, as a search would. */
static void branch(dc_random *random, programme *p, dc_pwl *lp) {
    int column = dc_random_int(random, 0, p->columns - 1);
    cost *c = &p->costs[column];
    if (c->pieces > 1)
        return;
    int side = dc_random_int(random, 0, 1);
    c->breaks[side] = c->breaks[!side];
    dc_pwl_set_bounds(lp, column, c->breaks[0], c->breaks[1]);
}

TEST(ON_SQLITE, the_piecewise_simplex_agrees_with_glpk) {
    static programme p;
    int solved = 0;
    int infeasible = 0;
    for (uint64_t seed = 1; seed <= 400; seed++) {
        dc_random random = {seed};
        dc_arena arena = {.error = &t.error};
        draw_programme(&random, &p);
        dc_pwl *lp = build(&p, &arena);
        for (int change = 0; change < 4; change++) {
            dc_lp_outcome outcome = DC_LP_STOPPED;
            double optimum = optimum_by_glpk(&p);
            assert_ok(dc_pwl_solve(lp, (dc_lp_limits){0}, &outcome));
            assert_that(outcome == (isnan(optimum) ? DC_LP_INFEASIBLE : DC_LP_OPTIMAL),
                        "seed %d, change %d", (int)seed, change);
            if (!isnan(optimum))
                assert_optimal(&p, lp, optimum);
            solved += !isnan(optimum);
            infeasible += isnan(optimum) != 0;
            branch(&random, &p, lp);
        }
        dc_arena_free(&arena);
    }
    assert_true(solved > 800 && infeasible > 50);
}

TEST(ON_SQLITE, auxiliary_columns_keep_the_optimum_from_any_first_basis) {
    static programme p;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        dc_random random = {seed};
        dc_arena arena = {.error = &t.error};
        dc_lp_outcome outcome = DC_LP_STOPPED;
        draw_programme(&random, &p);
        dc_pwl *lp = build_with_auxiliaries(&p, &random, &arena);
        assert_ok(dc_pwl_solve(lp, (dc_lp_limits){0}, &outcome));
        assert_that(outcome == DC_LP_OPTIMAL, "seed %d", (int)seed);
        assert_optimal(&p, lp, optimum_by_glpk(&p));
        dc_arena_free(&arena);
    }
}

TEST(ON_SQLITE, the_piecewise_simplex_mends_a_singular_starting_basis) {
    dc_pwl *lp = NULL;
    dc_lp_outcome outcome = DC_LP_STOPPED;
    assert_ok(dc_pwl_new(&t.arena, &lp));
    dc_term twins[] = {{dc_pwl_add_column(lp, 0, 4, 1), 1}, {dc_pwl_add_column(lp, 0, 4, 2), 1}};
    dc_pwl_start_basic(lp, twins[0].index, dc_pwl_add_row(lp, 5, INFINITY, twins, 2, false));
    dc_pwl_start_basic(lp, twins[1].index, dc_pwl_add_row(lp, -INFINITY, 7, twins, 2, false));
    assert_ok(dc_pwl_finish(lp));
    assert_ok(dc_pwl_solve(lp, (dc_lp_limits){0}, &outcome));
    assert_int_equal(outcome, DC_LP_OPTIMAL);
    assert_near(dc_pwl_value(lp, twins[0].index), 4, 1e-12);
    assert_near(dc_pwl_value(lp, twins[1].index), 1, 1e-12);
}
