/* Solves with the factors, and updates them. elimination.c computes them. */
#include "solver/piecewise/factors.h"

#include "solver/piecewise/tolerances.h"

#include <math.h>

/* One step of a triangular solve. `diagonal` is NULL for a unit one. */
static inline void substitute(const dc_matrix *factor, const double *diagonal, int at,
                              dc_sparse_vector *v) {
    double value = v->value[at];
    if (fabs(value) < DC_PWL_ZERO) {
        dc_sparse_remove(v, at);
        return;
    }
    if (diagonal) {
        value /= diagonal[at];
        v->value[at] = value;
    }
    DC_MATRIX_EACH(term, factor, at)
        dc_sparse_add(v, term->index, -value * term->value);
}

static void solve_forwards(const dc_matrix *factor, const double *diagonal, dc_sparse_vector *v) {
    DC_SPARSE_EACH(at, v)
        substitute(factor, diagonal, at, v);
}

static void solve_backwards(const dc_matrix *factor, const double *diagonal, dc_sparse_vector *v) {
    for (int at = dc_sparse_previous(v, v->size); at != DC_NONE; at = dc_sparse_previous(v, at))
        substitute(factor, diagonal, at, v);
}

void dc_factors_solve(const dc_factors *factors, dc_sparse_vector *v) {
    solve_forwards(&factors->lower, NULL, v);
    solve_backwards(&factors->upper, factors->diagonal, v);
    for (size_t i = 0; i < factors->etas.count; i++) {
        const dc_eta *eta = &factors->etas.at[i];
        if (fabs(v->value[eta->position]) < DC_PWL_ZERO)
            continue;
        double value = v->value[eta->position] / eta->pivot;
        v->value[eta->position] = value;
        for (size_t at = eta->first; at < eta->end; at++) {
            const dc_eta_term *term = &factors->eta_terms.at[at];
            dc_sparse_add(v, term->position, -value * term->value);
        }
    }
}

/* Passes a change of the vector on to each eta's product with it. */
static void add_to_products(dc_factors *factors, int position, double change) {
    for (int at = factors->latest_term[position]; at != DC_NONE;) {
        const dc_eta_term *term = &factors->eta_terms.at[at];
        factors->etas.at[term->eta].product += change * term->value;
        at = term->earlier;
    }
}

void dc_factors_solve_transposed(dc_factors *factors, dc_sparse_vector *v) {
    for (size_t i = 0; i < factors->etas.count; i++)
        factors->etas.at[i].product = 0;
    DC_SPARSE_EACH(at, v)
        add_to_products(factors, at, v->value[at]);
    for (size_t i = factors->etas.count; i-- > 0;) {
        const dc_eta *eta = &factors->etas.at[i];
        double before = v->value[eta->position];
        if (before == 0 && eta->product == 0)
            continue;
        double after = (before - eta->product) / eta->pivot;
        v->value[eta->position] = after;
        dc_sparse_mark(v, eta->position);
        add_to_products(factors, eta->position, after - before);
    }
    solve_forwards(&factors->upper_rows, factors->diagonal, v);
    solve_backwards(&factors->lower_rows, NULL, v);
}

dc_status dc_factors_update(dc_factors *factors, int position, const dc_sparse_vector *solved) {
    dc_eta eta = {position, solved->value[position], .first = factors->eta_terms.count};
    DC_SPARSE_EACH(at, solved) {
        if (at == position || fabs(solved->value[at]) < DC_PWL_ZERO)
            continue;
        dc_eta_term term = {solved->value[at], at, (int)factors->etas.count,
                            factors->latest_term[at]};
        DC_TRY(DC_PUSH(factors->arena, &factors->eta_terms, term));
        factors->latest_term[at] = (int)factors->eta_terms.count - 1;
    }
    eta.end = factors->eta_terms.count;
    return DC_PUSH(factors->arena, &factors->etas, eta);
}
