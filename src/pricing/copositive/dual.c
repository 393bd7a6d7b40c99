/* Solves the copositive dual. The semidefinite restriction gives a first solution. Cutting planes
 * then narrow the gap, if the matrix is small enough for the exact test to certify what they
 * find. */
#include "pricing/copositive/dual.h"

#include "pricing/copositive/cutting.h"
#include "pricing/copositive/restriction.h"

#include <math.h>

/* A term of (K2): a multiplier, with the one or two products that it multiplies. */
typedef struct {
    double *multiplier;
    dc_product products[2];
} term;

typedef DC_VECTOR(term) terms;

/* The value first, then each period's linear and quadratic multiplier, then the binaries' and the
 * rows'. */
static dc_status list_terms(const dc_lift *lift, dc_multipliers *y, terms *all) {
    dc_arena *arena = lift->arena;
    DC_TRY(DC_PUSH(arena, all, (term){&y->value, {{dc_one, dc_one, -1}}}));
    for (int t = 0; t < lift->pool->period_count; t++) {
        dc_form balance = lift->balances[t];
        DC_TRY(DC_PUSH(arena, all, (term){&y->linear[t], {{dc_one, balance, -1}}}));
        DC_TRY(DC_PUSH(arena, all, (term){&y->quadratic[t], {{balance, balance, 1}}}));
    }
    for (size_t i = 0; i < lift->variables.count + lift->rows.count; i++) {
        size_t row = i - lift->variables.count;
        dc_form own;
        DC_TRY(dc_form_of(arena, (int)i, &own));
        if (i >= lift->variables.count) {
            DC_TRY(DC_FORM(arena, &own, {1, own}, {-1, lift->rows.at[row].form}));
            DC_TRY(DC_PUSH(arena, all, (term){&y->shadow[row], {{dc_one, own, 1}}}));
            DC_TRY(DC_PUSH(arena, all, (term){&y->penalty[row], {{own, own, 1}}}));
        } else if (lift->variables.at[i].binary) {
            DC_TRY(DC_PUSH(arena, all, (term){&y->delta[i], {{own, own, 1}, {dc_one, own, -1}}}));
        }
    }
    return DAYCLEAR_OK;
}

/* The cost's matrix, and then each term's. */
static dc_status make_matrices(const dc_lift *lift, const terms *all, size_t order,
                               double **matrices) {
    DC_TRY(DC_ALLOC(lift->arena, *matrices, (1 + all->count) * order * order));
    for (size_t i = 0; i < lift->costs.count; i++)
        dc_add_product(lift->costs.at[i], order, *matrices);
    for (size_t i = 0; i < 2 * all->count; i++)
        dc_add_product(all->at[i / 2].products[i % 2], order,
                       *matrices + (1 + i / 2) * order * order);
    return DAYCLEAR_OK;
}

dc_status dc_copositive_matrix(const dc_lift *lift, const dc_multipliers *multipliers,
                               double **matrix) {
    size_t order = lift->variables.count + lift->rows.count;
    dc_multipliers y = *multipliers;
    terms all = {0};
    DC_TRY(make_matrices(lift, &all, order, matrix));
    DC_TRY(list_terms(lift, &y, &all));
    for (size_t i = 0; i < 2 * all.count; i++) {
        dc_product product = all.at[i / 2].products[i % 2];
        product.weight *= *all.at[i / 2].multiplier;
        dc_add_product(product, order, *matrix);
    }
    return DAYCLEAR_OK;
}

/* Revenue adequacy (K7), over the terms in the order of list_terms. */
static dc_status make_adequacy_rows(const dc_lift *lift, size_t count, double **constraints) {
    DC_TRY(DC_ALLOC(lift->arena, *constraints, lift->pool->units.count * (count + 1)));
    for (size_t unit = 0; unit < lift->pool->units.count; unit++) {
        double *constraint = *constraints + unit * (count + 1);
        constraint[0] = -lift->unit_cost[unit] / lift->scale;
        for (int t = 0; t < lift->pool->period_count; t++)
            dc_lift_payment(lift, unit, t, &constraint[2 + 2 * t]);
    }
    return DAYCLEAR_OK;
}

dc_status dc_improve_by_cuts(const dc_lift *lift, bool revenue_adequate, dc_lp_limits limits,
                             dc_copositive_dual *dual) {
    size_t order = lift->variables.count + lift->rows.count;
    terms all = {0};
    double *matrices = NULL;
    double *constraints = NULL;
    double *vectors = NULL;
    DC_TRY(list_terms(lift, &dual->multipliers, &all));
    DC_TRY(make_matrices(lift, &all, order, &matrices));
    DC_TRY(make_adequacy_rows(lift, all.count, &constraints));
    DC_TRY(DC_ALLOC(lift->arena, vectors, order + 2 * all.count));
    double *objective = vectors + order;
    objective[0] = 1;
    for (size_t i = 0; i < order; i++)
        vectors[i] =
            fmax(0, i < lift->variables.count
                        ? lift->variables.at[i].value
                        : dc_form_value(lift, lift->rows.at[i - lift->variables.count].form));
    limits.most_nodes = DC_COP_MAX_TEST_NODES;
    dc_copositive_programme p = {(int)order,
                                 (int)all.count,
                                 matrices,
                                 objective,
                                 DC_COP_MULTIPLIER_BOUND,
                                 revenue_adequate ? (int)lift->pool->units.count : 0,
                                 constraints,
                                 vectors,
                                 DC_COPOSITIVE_GAP,
                                 limits,
                                 objective + all.count,
                                 dual->multipliers.value,
                                 lift->cost / lift->scale};
    /* If GLPK cannot solve a master, what was certified until then still stands. */
    if (dc_solve_by_cutting_planes(&p, lift->arena) == DAYCLEAR_INTERRUPTED)
        return DAYCLEAR_INTERRUPTED;
    dual->cuts = p.cuts;
    dual->exact_tests = p.exact_tests;
    if (p.value <= dual->multipliers.value)
        return DAYCLEAR_OK;
    dual->by_milp = true;
    dual->bound_binding = p.box_binds;
    for (size_t i = 0; i < all.count; i++)
        *all.at[i].multiplier = p.y[i];
    return DAYCLEAR_OK;
}

/* Makes up what rounding has left short in (K7). A larger quadratic multiplier pays every unit with
 * output more, and keeps the matrix copositive. */
static dc_status cover_shortfalls(const dc_lift *lift, dc_multipliers *y) {
    double more = 0;
    for (size_t unit = 0; unit < lift->pool->units.count; unit++) {
        double shortfall = lift->unit_cost[unit] / lift->scale;
        double rate = 0;
        for (int t = 0; t < lift->pool->period_count; t++) {
            double rates[2];
            dc_lift_payment(lift, unit, t, rates);
            shortfall -= rates[0] * y->linear[t] + rates[1] * y->quadratic[t];
            rate += rates[1];
        }
        if (shortfall > DC_COP_SHORTFALL_ROUNDING && rate < DC_COP_SMALLEST_PAYMENT_RATE)
            return DC_FAIL(lift->arena->error,
                           "unit %s has costs but no output, so no uniform price can cover them; "
                           "cdp and rcdp-availability can",
                           lift->pool->units.at[unit].name);
        more = shortfall > DC_COP_SHORTFALL_ROUNDING
                   ? fmax(more, shortfall / rate * (1 + DC_COP_SHORTFALL_MARGIN))
                   : more;
    }
    for (int t = 0; t < lift->pool->period_count; t++)
        y->quadratic[t] += more;
    return DAYCLEAR_OK;
}

/* Tries ever wider margins until a matrix is certified. */
static dc_status solve_restriction(const dc_lift *lift, dc_restriction r,
                                   dc_copositive_dual *dual) {
    static const double margins[] = DC_COP_DEFINITE_MARGINS;
    dual->multipliers.value = -INFINITY;
    for (size_t i = 0; i < DC_COUNT(margins) && isinf(dual->multipliers.value); i++) {
        r.margin = margins[i];
        DC_TRY(dc_restriction_solve(lift, r, &dual->multipliers, &dual->bound_binding));
    }
    return DAYCLEAR_OK;
}

dc_status dc_solve_copositive(const dc_lift *lift, bool revenue_adequate, dc_lp_limits limits,
                              dc_copositive_dual *dual) {
    double cost = lift->cost / lift->scale;
    double largest_quadratic = 0;
    dc_copositive_dual linear = {0};
    *dual = linear;
    if (revenue_adequate) {
        DC_TRY(dc_multipliers_new(lift, &linear.multipliers));
        DC_TRY(cover_shortfalls(lift, &linear.multipliers));
    }
    DC_TRY(solve_restriction(lift, (dc_restriction){revenue_adequate, .limits = limits}, dual));
    if (isinf(dual->multipliers.value))
        return DC_FAIL(lift->arena->error,
                       "no copositive matrix could be certified in the time; %s",
                       DC_SEPARABLE_ADVICE);
    /* The paper's Theorem 2 needs a quadratic price of exactly 0, so that is tried if it is near.
     */
    for (int t = 0; t < lift->pool->period_count; t++)
        largest_quadratic = fmax(largest_quadratic, dual->multipliers.quadratic[t]);
    if (largest_quadratic < DC_COP_SMALL_QUADRATIC)
        DC_TRY(solve_restriction(lift, (dc_restriction){revenue_adequate, true, .limits = limits},
                                 &linear));
    if (largest_quadratic < DC_COP_SMALL_QUADRATIC &&
        linear.multipliers.value > dual->multipliers.value - DC_COP_LINEAR_DUAL_LOSS)
        *dual = linear;
    if (cost - dual->multipliers.value > DC_COPOSITIVE_GAP &&
        lift->variables.count + lift->rows.count <= DC_COP_MAX_ORDER_TO_TEST)
        DC_TRY(dc_improve_by_cuts(lift, revenue_adequate, limits, dual));
    return revenue_adequate ? cover_shortfalls(lift, &dual->multipliers) : DAYCLEAR_OK;
}
