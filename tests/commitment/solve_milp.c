#include "tests/commitment/random_pool.h"

#include "solver/lp.h"

enum { FIRST_TANGENTS = 4, MOST_ROUNDS = 200 };

/* In money: what the tangents may leave out of one square. */
static const double square_tolerance = 1e-5;

static void load(const dc_milp *milp, dc_arena *arena, dc_lp *lp) {
    dc_term *terms = NULL;
    assert_ok(DC_ALLOC(arena, terms, milp->rows.count));
    for (size_t i = 0; i < milp->rows.count; i++)
        dc_lp_add_row(lp, milp->rows.at[i].lower, milp->rows.at[i].upper, NULL, 0);
    size_t next = 0;
    for (int i = 0; i < (int)milp->columns.count; i++) {
        const dc_milp_column *column = &milp->columns.at[i];
        size_t count = 0;
        for (; next < milp->entries.count && milp->entries.at[next].column == i; next++)
            terms[count++] = (dc_term){milp->entries.at[next].row, milp->entries.at[next].value};
        dc_lp_add_column(lp, column->lower, column->upper, -column->cost);
        dc_lp_set_column(lp, i, terms, count);
        if (column->integer)
            dc_lp_set_integer(lp, i);
    }
}

static void add_tangent(dc_lp *lp, const dc_milp *milp, int column, int square, double at) {
    double weight = milp->columns.at[column].quadratic_cost;
    dc_lp_add_row(lp, -weight * at * at, INFINITY,
                  (dc_term[]){{square, 1}, {column, -2 * weight * at}}, 2);
}

/* False if the tangents already meet the squares at the solution, which is left in `values`. */
static bool tighten(dc_lp *lp, const dc_milp *milp, const int *squares, double *values) {
    int count = (int)milp->columns.count;
    bool added = false;
    for (int i = 0; i < count; i++) {
        values[i] = dc_lp_value(lp, i);
        values[count + i] = squares[i] ? dc_lp_value(lp, squares[i]) : 0;
    }
    for (int i = 0; i < count; i++)
        if (milp->columns.at[i].quadratic_cost * values[i] * values[i] >
            values[count + i] + square_tolerance) {
            add_tangent(lp, milp, i, squares[i], values[i]);
            added = true;
        }
    return added;
}

/* At the `values`, or with NULL at their own bounds. */
static void bound_integers(dc_lp *lp, const dc_milp *milp, const double *values) {
    for (int i = 0; i < (int)milp->columns.count; i++)
        if (milp->columns.at[i].integer)
            dc_lp_set_column_bounds(lp, i, values ? round(values[i]) : milp->columns.at[i].lower,
                                    values ? round(values[i]) : milp->columns.at[i].upper);
}

/* Tangents gather with the integers fixed, where solving is cheap, until a search needs no more. */
static double converge(dc_lp *lp, const dc_milp *milp, const int *squares, double *values) {
    bool fixed = false;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        dc_lp_outcome outcome = DC_LP_INFEASIBLE;
        assert_ok(dc_lp_solve(lp, &outcome));
        if (outcome != DC_LP_OPTIMAL)
            return NAN;
        double cost = -dc_lp_objective(lp);
        bool added = tighten(lp, milp, squares, values);
        if (!added && !fixed)
            return cost;
        bound_integers(lp, milp, added ? values : NULL);
        fixed = added;
    }
    fail_msg("the tangents did not converge");
    return NAN;
}

double solve_milp(const dc_milp *milp) {
    dc_lp *lp = NULL;
    int *squares = NULL;
    double *values = NULL;
    assert_ok(DC_ALLOC(milp->arena, squares, milp->columns.count));
    assert_ok(DC_ALLOC(milp->arena, values, 2 * milp->columns.count));
    assert_ok(dc_lp_new(&t.error, &lp));
    dc_lp_want_precise_duals(lp);
    load(milp, milp->arena, lp);
    for (int i = 0; i < (int)milp->columns.count; i++) {
        if (milp->columns.at[i].quadratic_cost == 0)
            continue;
        squares[i] = dc_lp_add_column(lp, 0, INFINITY, -1);
        for (int k = 1; k <= FIRST_TANGENTS; k++)
            add_tangent(lp, milp, i, squares[i], milp->columns.at[i].upper * k / FIRST_TANGENTS);
    }
    double cost = converge(lp, milp, squares, values);
    dc_lp_free(lp);
    return cost;
}

/* Returns a row that buys all that it is given. */
static int add_buyer(dc_milp *milp, double price) {
    int row = dc_milp_add_row(milp, DC_EQ_OTHER, (dc_milp_index){0}, 0, 0);
    int bought = dc_milp_add_column(milp, (dc_milp_column){.lower = -INFINITY, INFINITY, -price});
    dc_milp_put(milp, row, bought, -1);
    return row;
}

double solve_lone_unit(const dc_pool *pool, const lone_prices *prices, const int *forced,
                       dc_arena *arena) {
    dc_milp milp = {.arena = arena};
    dc_milp_markets markets;
    size_t reserves = (size_t)pool->period_count * pool->products.count;
    assert_ok(DC_ALLOC(arena, markets.balance, pool->period_count));
    assert_ok(DC_ALLOC(arena, markets.reserve, reserves));
    for (int period = 0; period < pool->period_count; period++)
        markets.balance[period] = add_buyer(&milp, prices->energy[period] * pool->period_h);
    for (size_t i = 0; i < reserves; i++)
        markets.reserve[i] = add_buyer(&milp, prices->reserve[i] * pool->period_h);
    assert_ok(dc_milp_add_unit(&milp, pool, 0, &markets));
    for (int i = 0; forced && i < (int)milp.columns.count; i++) {
        dc_milp_index index = milp.columns.at[i].index;
        if (milp.columns.at[i].kind != DC_VAR_ON)
            continue;
        int state = forced[index.period];
        dc_milp_put(&milp, dc_milp_add_row(&milp, DC_EQ_OTHER, index, state > 0, state >= 0), i, 1);
    }
    assert_ok(dc_milp_finish(&milp));
    return solve_milp(&milp);
}
