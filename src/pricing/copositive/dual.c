/* The semidefinite restriction is the start. Cutting planes then go for the rest of the gap, if the
 * matrix is small enough for the exact test to certify what they find. */
#include "pricing/copositive/dual.h"

#include "pricing/copositive/cutting.h"
#include "pricing/copositive/restriction.h"

#include <math.h>

enum { MOST_ORDER_TO_TEST = 24, MOST_NODES = 20000 };

/* On each multiplier of the cutting planes, with the schedule's cost as 1. */
static const double box = 100;

/* A multiplier, with the one or two products that it weighs. */
typedef struct {
    double *multiplier;
    dc_product products[2];
} term;

typedef DC_VECTOR(term) terms;

/* The value first, and then each period's price and steepness. */
static dc_status list_terms(const dc_lift *lift, dc_multipliers *y, terms *all) {
    dc_arena *arena = lift->arena;
    DC_TRY(DC_PUSH(arena, all, (term){&y->value, {{dc_one, dc_one, -1}}}));
    for (int t = 0; t < lift->pool->period_count; t++) {
        dc_form balance = lift->balances[t];
        DC_TRY(DC_PUSH(arena, all, (term){&y->price[t], {{dc_one, balance, -1}}}));
        DC_TRY(DC_PUSH(arena, all, (term){&y->steepness[t], {{balance, balance, 1}}}));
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

static dc_status make_adequacy(const dc_lift *lift, size_t count, double **sides) {
    DC_TRY(DC_ALLOC(lift->arena, *sides, lift->pool->units.count * (count + 1)));
    for (size_t unit = 0; unit < lift->pool->units.count; unit++) {
        double *side = *sides + unit * (count + 1);
        side[0] = -lift->unit_cost[unit] / lift->scale;
        for (int t = 0; t < lift->pool->period_count; t++)
            dc_lift_payment(lift, unit, t, &side[2 + 2 * t]);
    }
    return DAYCLEAR_OK;
}

dc_status dc_improve_by_cuts(const dc_lift *lift, bool adequate, dc_lp_limits limits,
                             dc_copositive_dual *dual) {
    size_t order = lift->variables.count + lift->rows.count;
    terms all = {0};
    double *matrices = NULL;
    double *sides = NULL;
    double *vectors = NULL;
    DC_TRY(list_terms(lift, &dual->multipliers, &all));
    DC_TRY(make_matrices(lift, &all, order, &matrices));
    DC_TRY(make_adequacy(lift, all.count, &sides));
    DC_TRY(DC_ALLOC(lift->arena, vectors, order + 2 * all.count));
    double *gains = vectors + order;
    gains[0] = 1;
    for (size_t i = 0; i < order; i++)
        vectors[i] =
            fmax(0, i < lift->variables.count
                        ? lift->variables.at[i].value
                        : dc_form_value(lift, lift->rows.at[i - lift->variables.count].form));
    limits.most_nodes = MOST_NODES;
    dc_copositive_programme p = {(int)order,
                                 (int)all.count,
                                 matrices,
                                 gains,
                                 box,
                                 adequate ? (int)lift->pool->units.count : 0,
                                 sides,
                                 vectors,
                                 DC_COPOSITIVE_GAP,
                                 limits,
                                 gains + all.count,
                                 dual->multipliers.value,
                                 lift->cost / lift->scale};
    /* A master that GLPK cannot solve costs only the rest of the improvement. */
    if (dc_cut_planes(&p, lift->arena) == DAYCLEAR_INTERRUPTED)
        return DAYCLEAR_INTERRUPTED;
    dual->cuts = p.cuts;
    dual->exact_tests = p.exact_tests;
    if (p.value <= dual->multipliers.value)
        return DAYCLEAR_OK;
    dual->by_milp = true;
    dual->bounded = p.box_binds;
    for (size_t i = 0; i < all.count; i++)
        *all.at[i].multiplier = p.y[i];
    return DAYCLEAR_OK;
}

/* More steepness keeps the matrix copositive and pays more, so it mends what rounding has left
 * short. */
static dc_status make_adequate(const dc_lift *lift, dc_multipliers *y) {
    double more = 0;
    for (size_t unit = 0; unit < lift->pool->units.count; unit++) {
        double short_by = lift->unit_cost[unit] / lift->scale;
        double rate = 0;
        for (int t = 0; t < lift->pool->period_count; t++) {
            double rates[2];
            dc_lift_payment(lift, unit, t, rates);
            short_by -= rates[0] * y->price[t] + rates[1] * y->steepness[t];
            rate += rates[1];
        }
        if (short_by > 1e-12 && rate < 1e-9)
            return DC_FAIL(lift->arena->error,
                           "unit %s has costs but no output, so no uniform price can cover them; "
                           "cdp and rcdp-availability can",
                           lift->pool->units.at[unit].name);
        more = short_by > 1e-12 ? fmax(more, short_by / rate * (1 + 1e-6)) : more;
    }
    for (int t = 0; t < lift->pool->period_count; t++)
        y->steepness[t] += more;
    return DAYCLEAR_OK;
}

/* A wider margin costs value, but outlasts a rougher solution. */
static dc_status restrict_dual(const dc_lift *lift, dc_restriction r, dc_copositive_dual *dual) {
    static const double margins[] = {2e-7, 1e-5, 1e-3};
    dual->multipliers.value = -INFINITY;
    for (size_t i = 0; i < DC_COUNT(margins) && isinf(dual->multipliers.value); i++) {
        r.margin = margins[i];
        DC_TRY(dc_restriction_solve(lift, r, &dual->multipliers, &dual->bounded));
    }
    return DAYCLEAR_OK;
}

dc_status dc_solve_copositive(const dc_lift *lift, bool adequate, dc_lp_limits limits,
                              dc_copositive_dual *dual) {
    double cost = lift->cost / lift->scale;
    double steepest = 0;
    dc_copositive_dual linear = {0};
    *dual = linear;
    if (adequate) {
        DC_TRY(dc_multipliers_new(lift, &linear.multipliers));
        DC_TRY(make_adequate(lift, &linear.multipliers));
    }
    DC_TRY(restrict_dual(lift, (dc_restriction){adequate, .limits = limits}, dual));
    if (isinf(dual->multipliers.value))
        return DC_FAIL(lift->arena->error,
                       "no copositive matrix could be certified in the time; %s",
                       DC_SEPARABLE_ADVICE);
    /* Theorem 2 asks for no steepness at all, which an interior point never quite has. */
    for (int t = 0; t < lift->pool->period_count; t++)
        steepest = fmax(steepest, dual->multipliers.steepness[t]);
    if (steepest < 0.05)
        DC_TRY(restrict_dual(lift, (dc_restriction){adequate, true, .limits = limits}, &linear));
    if (steepest < 0.05 &&
        linear.multipliers.value > dual->multipliers.value - DC_COPOSITIVE_GAP / 10)
        *dual = linear;
    if (cost - dual->multipliers.value > DC_COPOSITIVE_GAP &&
        lift->variables.count + lift->rows.count <= MOST_ORDER_TO_TEST)
        DC_TRY(dc_improve_by_cuts(lift, adequate, limits, dual));
    return adequate ? make_adequate(lift, &dual->multipliers) : DAYCLEAR_OK;
}
