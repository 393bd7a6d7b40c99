/* Let t be the changes in price of the basic curves that lie on a slope, and T their tableau rows.
 * The nonbasic curves' prices then change by T't. With s the curves' slopes and r the volume by
 * which each falls short of its curve, all lie on their curves once
 *
 *     (diag(s_basic) + T diag(s_nonbasic) T') t = -r_basic - T r_nonbasic.
 *
 * The matrix is positive definite and nearly diagonal, so conjugate gradients solve it. */
#include "auction/relaxation/newton.h"

#include <math.h>
#include <string.h>

typedef struct {
    double slope;        /* MW for each unit of price; 0 off the curve's slopes */
    double shortfall_mw; /* the curve's volume at the LP's price, less the LP's */
} tangent;

typedef struct {
    int cell;
    const dc_term *terms; /* its tableau row, for the nonbasic curves on a slope */
    size_t term_count;
    double diagonal, step, residual, direction, product;
} unknown;

typedef struct {
    int count;
    tangent *tangents; /* [cell] */
    double *moves;     /* [cell] of the nonbasic curves' prices */
    DC_VECTOR(unknown) unknowns;
} newton;

static tangent tangent_of(const dc_pwl *lp, const dc_staircase *staircases, int cell) {
    if (!staircases[cell].sloped)
        return (tangent){0};
    const dc_net_curve *curve = staircases[cell].curve;
    double price = dc_pwl_price(lp, cell);
    size_t at = dc_net_curve_find(curve, price);
    const dc_point *left = &curve->points[at];
    if (at + 1 == curve->count || price <= left->price + DC_PRICE_ROUNDING ||
        price >= left[1].price - DC_PRICE_ROUNDING)
        return (tangent){0};
    double from_mw = dc_point_after_mw(left);
    double slope = (left[1].before_mw - from_mw) / (left[1].price - left->price);
    if (slope <= 0)
        return (tangent){0};
    return (tangent){slope, from_mw + slope * (price - left->price) - dc_pwl_value(lp, cell)};
}

dc_curve_error dc_measure_curve_error(const dc_pwl *lp, const dc_staircase *staircases, int count) {
    dc_curve_error error = {0, true, true};
    for (int cell = 0; cell < count; cell++) {
        tangent t = tangent_of(lp, staircases, cell);
        if (t.slope == 0)
            continue;
        bool exact = fabs(t.shortfall_mw) <= DC_CURVE_PRICE_TOLERANCE * t.slope;
        error.money += t.shortfall_mw * t.shortfall_mw / t.slope / 2;
        error.prices_exact = error.prices_exact && exact;
        error.close = error.close && (exact || fabs(t.shortfall_mw) <= DC_CURVE_TOLERANCE_MW);
    }
    return error;
}

static dc_status add_unknown(newton *n, dc_pwl *lp, int cell, dc_arena *scratch) {
    const dc_term *row = NULL;
    size_t length = dc_pwl_tableau_row(lp, cell, &row);
    DC_VECTOR(dc_term) terms = {0};
    unknown u = {cell, .diagonal = n->tangents[cell].slope,
                 .residual = -n->tangents[cell].shortfall_mw};
    for (size_t i = 0; i < length && row[i].index < n->count; i++) {
        tangent other = n->tangents[row[i].index];
        if (other.slope == 0)
            continue;
        DC_TRY(DC_PUSH(scratch, &terms, row[i]));
        u.diagonal += row[i].value * row[i].value * other.slope;
        u.residual -= row[i].value * other.shortfall_mw;
    }
    u.terms = terms.at;
    u.term_count = terms.count;
    return DC_PUSH(scratch, &n->unknowns, u);
}

/* Sets `moves` to T' times the unknowns' steps, or else their directions. */
static void move_nonbasic(newton *n, bool by_steps) {
    memset(n->moves, 0, (size_t)n->count * sizeof *n->moves);
    for (size_t i = 0; i < n->unknowns.count; i++) {
        const unknown *u = &n->unknowns.at[i];
        for (size_t at = 0; at < u->term_count; at++)
            n->moves[u->terms[at].index] +=
                u->terms[at].value * (by_steps ? u->step : u->direction);
    }
}

/* Sets each `product` to the matrix times the directions, and returns the curvature along them. */
static double multiply(newton *n) {
    double curvature = 0;
    move_nonbasic(n, false);
    for (size_t i = 0; i < n->unknowns.count; i++) {
        unknown *u = &n->unknowns.at[i];
        u->product = n->tangents[u->cell].slope * u->direction;
        for (size_t at = 0; at < u->term_count; at++) {
            dc_term term = u->terms[at];
            u->product += term.value * n->tangents[term.index].slope * n->moves[term.index];
        }
        curvature += u->product * u->direction;
    }
    return curvature;
}

static void solve_by_conjugate_gradients(newton *n) {
    unknown *all = n->unknowns.at;
    size_t count = n->unknowns.count;
    double before = 0;
    for (int round = 0; round < DC_MOST_GRADIENT_STEPS; round++) {
        double norm = 0;
        double largest = 0;
        for (size_t i = 0; i < count; i++) {
            norm += all[i].residual * all[i].residual / all[i].diagonal;
            largest = fmax(largest, fabs(all[i].residual) / n->tangents[all[i].cell].slope);
        }
        if (largest <= DC_NEWTON_PRICE_TOLERANCE)
            return;
        for (size_t i = 0; i < count; i++)
            all[i].direction = all[i].residual / all[i].diagonal +
                               (round > 0 ? norm / before * all[i].direction : 0);
        double curvature = multiply(n);
        if (!(curvature > 0))
            return;
        for (size_t i = 0; i < count; i++) {
            all[i].step += norm / curvature * all[i].direction;
            all[i].residual -= norm / curvature * all[i].product;
        }
        before = norm;
    }
}

dc_status dc_newton_refine(dc_pwl *lp, dc_staircase *staircases, int count, dc_arena *scratch) {
    newton n = {count};
    DC_TRY(DC_ALLOC(scratch, n.tangents, count));
    DC_TRY(DC_ALLOC(scratch, n.moves, count));
    for (int cell = 0; cell < count; cell++)
        n.tangents[cell] = tangent_of(lp, staircases, cell);
    for (int cell = 0; cell < count; cell++)
        if (n.tangents[cell].slope > 0 && dc_pwl_is_basic(lp, cell))
            DC_TRY(add_unknown(&n, lp, cell, scratch));
    solve_by_conjugate_gradients(&n);
    move_nonbasic(&n, true);
    for (size_t i = 0; i < n.unknowns.count; i++)
        n.moves[n.unknowns.at[i].cell] = n.unknowns.at[i].step;
    for (int cell = 0; cell < count; cell++) {
        tangent t = n.tangents[cell];
        double price = dc_pwl_price(lp, cell);
        bool settled = fabs(n.moves[cell]) <= DC_NEWTON_PRICE_TOLERANCE &&
                       fabs(t.shortfall_mw) <= DC_NEWTON_PRICE_TOLERANCE * t.slope;
        if (t.slope == 0 || settled)
            continue;
        double centre = price + n.moves[cell];
        dc_staircase_refine(&staircases[cell], centre, dc_pwl_is_basic(lp, cell), price);
        dc_pwl_set_cost(lp, cell, dc_staircase_cost(&staircases[cell]), centre);
    }
    return DAYCLEAR_OK;
}
