/* The master's simplex against GLPK, on seeded problems that grow and change between solves as they
 * do in column generation. */
#include "tests/commitment/random_pool.h"

#include "commitment/master/simplex.h"

enum { PERIODS = 3, BUSES = 6, VARIABLES = PERIODS * BUSES, MOST_ROWS = 80 };

static const double tolerance = 1e-6;

typedef struct {
    dc_random random;
    /* With small whole numbers, repeated rows and columns, rows that the keys meet exactly, and
     * boxes that are points, most steps are ties. */
    bool degenerate;
    dc_arena arena;
    dc_pool pool;
    dc_grid grid;
    dc_subproblems subproblems;
    dc_rows rows;
    dc_simplex simplex;
    double demand_mw[VARIABLES], prices[VARIABLES];
    double matrix[MOST_ROWS][VARIABLES]; /* the test's own copy of the rows */
    double low[MOST_ROWS], high[MOST_ROWS], duals[MOST_ROWS];
} problem;

static const dc_row_family random_rows = {.is_cut = true};

static double draw(problem *p, int low, int high) {
    return p->degenerate ? dc_random_int(&p->random, low, high)
                         : dc_random_between(&p->random, low, high);
}

static bool repeats(problem *p) {
    return p->degenerate && dc_random_int(&p->random, 0, 2) == 0;
}

static double activity(const problem *p, size_t row, const dc_entry *entry) {
    double sum = 0;
    for (int i = 0; i < entry->column.count; i++)
        sum += p->matrix[row][entry->column.terms[i].index] * entry->column.terms[i].value;
    return sum;
}

static double cost_of(const problem *p, const dc_entry *entry) {
    return entry->column.cost + (entry->excluded ? p->simplex.exclusion_cost : 0);
}

static void add_column(problem *p, int subproblem) {
    dc_combination *known = &p->simplex.basis.combinations[subproblem];
    dc_entry *entry = NULL;
    assert_ok(DC_ALLOC(&p->arena, entry, 1));
    *entry = (dc_entry){{draw(p, 0, 10)}, subproblem, .basic = !known->key, .weight = !known->key};
    assert_ok(DC_ALLOC(&p->arena, entry->column.terms, VARIABLES));
    for (int variable = 0; variable < VARIABLES; variable++)
        if (dc_random_int(&p->random, 0, 2) == 0)
            dc_column_add(&entry->column, variable, draw(p, -1, 2));
    if (known->key && repeats(p))
        entry->column = known->key->column;
    known->key = known->key ? known->key : entry;
    assert_ok(DC_PUSH(&p->arena, &known->entries, entry));
}

static void add_row(problem *p) {
    size_t row = p->rows.list.count;
    bool copy = repeats(p);
    double rhs = p->degenerate ? 0 : draw(p, -2, 2);
    assert_true(row < MOST_ROWS);
    for (int variable = 0; variable < VARIABLES; variable++) {
        p->matrix[row][variable] = copy ? p->matrix[row - 1][variable] : draw(p, -1, 1);
        assert_ok(dc_rows_put(&p->rows, variable, p->matrix[row][variable]));
    }
    for (int i = 0; i < p->simplex.basis.subproblem_count; i++)
        rhs += activity(p, row, p->simplex.basis.combinations[i].key);
    assert_ok(dc_rows_add(&p->rows, (dc_linking_row){&random_rows, 0, rhs, INFINITY}));
}

/* A copper plate, whose balances are the first rows. */
static void open_problem(problem *p, int seed, bool degenerate, int subproblems) {
    *p = (problem){{(uint64_t)seed}, degenerate, {.error = &t.error}};
    p->pool = (dc_pool){PERIODS, PERIODS, 1, .bus_count = BUSES, .demand_mw = p->demand_mw};
    for (int variable = 0; variable < VARIABLES; variable++) {
        p->demand_mw[variable] = draw(p, 0, 1);
        p->matrix[variable / BUSES][variable] = 1;
    }
    assert_ok(dc_grid_open(&p->pool, &p->arena, &p->grid));
    assert_ok(dc_subproblems_list(&p->pool, &p->arena, &p->subproblems));
    assert_ok(dc_rows_start(&p->grid, &p->subproblems, &p->arena, &p->rows));
    p->simplex =
        (dc_simplex){{&p->rows, subproblems}, &p->arena, p->low, p->high, p->duals, p->prices,
                     .exclusion_cost = 100};
    assert_ok(DC_ALLOC(&p->arena, p->simplex.basis.combinations, subproblems));
}

static void change_problem(problem *p, int new_rows) {
    for (int i = 0; i < p->simplex.basis.subproblem_count; i++) {
        dc_combination *known = &p->simplex.basis.combinations[i];
        for (int count = dc_random_int(&p->random, !known->key, 3); count > 0; count--)
            add_column(p, i);
        /* As after a fixing: basic columns are excluded too, and a new one is not. */
        if (dc_random_int(&p->random, 0, 9) == 0 && known->key) {
            known->key->excluded = true;
            add_column(p, i);
        }
    }
    for (int i = 0; i < new_rows; i++)
        add_row(p);
    for (size_t row = 0; row < p->rows.list.count; row++) {
        p->low[row] = draw(p, -5, 1);
        p->high[row] = p->low[row] + (repeats(p) ? 0 : draw(p, 0, 10));
    }
}

/* An excluded column may stay in the basis, but never enters. */
static bool is_usable(const dc_entry *entry) {
    return entry->basic || !entry->excluded;
}

static double glpk_optimum(const problem *p) {
    size_t rows = p->rows.list.count;
    dc_term terms[MOST_ROWS + 1];
    dc_lp *lp = NULL;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    assert_ok(dc_lp_new(&t.error, &lp));
    for (int row = 0; row < (int)rows; row++) {
        dc_term slacks[] = {{dc_lp_add_column(lp, 0, INFINITY, -p->high[row]), 1}, {0, -1}};
        slacks[1].index = dc_lp_add_column(lp, 0, INFINITY, p->low[row]);
        dc_lp_add_row(lp, p->rows.list.at[row].rhs, p->rows.list.at[row].rhs, slacks, 2);
    }
    for (int i = 0; i < p->simplex.basis.subproblem_count; i++) {
        const dc_combination *known = &p->simplex.basis.combinations[i];
        terms[rows] = (dc_term){dc_lp_add_row(lp, 1, 1, NULL, 0), 1};
        for (size_t k = 0; k < known->entries.count; k++) {
            const dc_entry *entry = known->entries.at[k];
            for (size_t row = 0; row < rows; row++)
                terms[row] = (dc_term){(int)row, activity(p, row, entry)};
            if (is_usable(entry))
                dc_lp_set_column(lp, dc_lp_add_column(lp, 0, INFINITY, -cost_of(p, entry)), terms,
                                 rows + 1);
        }
    }
    assert_ok(dc_lp_solve(lp, &outcome));
    assert_int_equal(outcome, DC_LP_OPTIMAL);
    double optimum = -dc_lp_objective(lp);
    dc_lp_free(lp);
    return optimum;
}

/* The cost of the weights, which must be convex combinations, and of what they miss the rows by. */
static double primal_value(const problem *p) {
    double value = 0;
    double sums[MOST_ROWS] = {0};
    for (int i = 0; i < p->simplex.basis.subproblem_count; i++) {
        const dc_combination *known = &p->simplex.basis.combinations[i];
        double total = 0;
        for (size_t k = 0; k < known->entries.count; k++) {
            const dc_entry *entry = known->entries.at[k];
            assert_true(entry->basic ? entry->weight > -tolerance : entry->weight == 0);
            total += entry->weight;
            value += entry->weight * cost_of(p, entry);
            for (size_t row = 0; row < p->rows.list.count; row++)
                sums[row] += entry->weight * activity(p, row, entry);
        }
        assert_near(total, 1, tolerance);
    }
    for (size_t row = 0; row < p->rows.list.count; row++) {
        double slack = p->rows.list.at[row].rhs - sums[row];
        value += slack * (slack > 0 ? p->high[row] : p->low[row]);
    }
    return value;
}

/* The Lagrangian at the duals, which must lie in their box. */
static double dual_value(const problem *p) {
    double value = 0;
    for (size_t row = 0; row < p->rows.list.count; row++) {
        assert_true(p->duals[row] > p->low[row] - tolerance &&
                    p->duals[row] < p->high[row] + tolerance);
        value += p->duals[row] * p->rows.list.at[row].rhs;
    }
    for (int i = 0; i < p->simplex.basis.subproblem_count; i++) {
        const dc_combination *known = &p->simplex.basis.combinations[i];
        double least = INFINITY;
        for (size_t k = 0; k < known->entries.count; k++)
            if (is_usable(known->entries.at[k]))
                least = fmin(least, dc_entry_net_cost(&p->simplex, known->entries.at[k]));
        value += least;
    }
    return value;
}

static void check_solves(int seed, bool degenerate, int subproblems, int rounds, int new_rows) {
    problem p;
    open_problem(&p, seed, degenerate, subproblems);
    for (int round = 0; round < rounds; round++) {
        change_problem(&p, round % 2 ? 0 : new_rows);
        assert_ok(dc_simplex_solve(&p.simplex, tolerance / 100));
        double optimum = glpk_optimum(&p);
        double primal = primal_value(&p);
        double dual = dual_value(&p);
        assert_that(fmax(fabs(primal - optimum), fabs(dual - optimum)) <=
                        tolerance * (1 + fabs(optimum)),
                    "seed %d, solve %d: primal %.10g and dual %.10g, not %.10g", seed, round,
                    primal, dual, optimum);
    }
    free(p.simplex.basis.inverse);
    dc_arena_free(&p.simplex.difference_arena);
    dc_arena_free(&p.arena);
}

TEST(ON_SQLITE, the_simplex_agrees_with_glpk) {
    seeds range = seeds_to_try(200);
    for (int seed = range.first; seed <= range.last; seed++)
        check_solves(seed, false, 1 + seed % 12, 6, seed % 5);
}

TEST(ON_SQLITE, the_simplex_agrees_with_glpk_on_degenerate_problems) {
    seeds range = seeds_to_try(200);
    for (int seed = range.first; seed <= range.last; seed++)
        check_solves(seed, true, 1 + seed % 12, 6, seed % 5);
}

/* The inverse outgrows its memory, and the rows outnumber the variables, so they are dependent. */
TEST(ON_SQLITE, the_simplex_agrees_with_glpk_as_its_basis_grows) {
    seeds range = seeds_to_try(4);
    for (int seed = range.first; seed <= range.last; seed++)
        check_solves(seed, seed % 2, 40, 8, 18);
}
