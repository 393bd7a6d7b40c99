/* Solves with the factors, and updates them. elimination.c computes them. */
#include "solver/piecewise/factors.h"

#include "solver/piecewise/tolerances.h"

#include <math.h>

static void apply_eta(dc_factors *factors, const dc_eta *eta, dc_sparse_vector *v) {
    double *values = v->value;
    double value = values[eta->position] / eta->pivot;
    const dc_term *terms = factors->eta_terms.at;
    const dc_eta_word *words = factors->eta_words.at;
    values[eta->position] = value;
    for (size_t at = eta->first; at < eta->end; at++)
        values[terms[at].index] -= value * terms[at].value;
    for (size_t at = eta->first_word, end = eta->end_word; at < end; at++)
        v->marks[words[at].word] |= words[at].bits;
    factors->eta_reads += eta->end - eta->first;
}

void dc_factors_solve(dc_factors *factors, dc_sparse_vector *v) {
    dc_triangle_solve_forwards(&factors->lower, v);
    dc_triangle_solve_backwards(&factors->upper, v);
    if (factors->has_unwanted)
        dc_sparse_remove_all(v, &factors->unwanted);
    const dc_eta *etas = factors->etas.at;
    for (size_t i = 0, count = factors->etas.count; i < count; i++)
        if (fabs(v->value[etas[i].position]) >= DC_PWL_ZERO)
            apply_eta(factors, &etas[i], v);
}

/* Passes a change of the vector on to each eta's product with it. */
static void add_to_products(dc_factors *factors, int position, double change) {
    for (int at = factors->latest_term[position]; at != DC_NONE;) {
        const dc_eta_link *link = &factors->eta_links.at[at];
        factors->etas.at[link->eta].product += change * factors->eta_terms.at[at].value;
        at = link->earlier;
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
    dc_triangle_solve_forwards(&factors->upper_rows, v);
    dc_triangle_solve_backwards(&factors->lower_rows, v);
}

static dc_status add_eta_term(dc_factors *factors, dc_term term, size_t first_word) {
    int word = term.index / DC_WORD_BITS;
    dc_eta_link link = {(int)factors->etas.count, factors->latest_term[term.index]};
    factors->latest_term[term.index] = (int)factors->eta_terms.count;
    DC_TRY(DC_PUSH(factors->arena, &factors->eta_terms, term));
    DC_TRY(DC_PUSH(factors->arena, &factors->eta_links, link));
    if (factors->eta_words.count == first_word ||
        factors->eta_words.at[factors->eta_words.count - 1].word != word)
        DC_TRY(DC_PUSH(factors->arena, &factors->eta_words, (dc_eta_word){0, word}));
    factors->eta_words.at[factors->eta_words.count - 1].bits |= UINT64_C(1)
                                                                << (term.index % DC_WORD_BITS);
    return DAYCLEAR_OK;
}

dc_status dc_factors_update(dc_factors *factors, int position, const dc_sparse_vector *solved) {
    dc_eta eta = {position, solved->value[position], .first = factors->eta_terms.count,
                  .first_word = factors->eta_words.count};
    DC_SPARSE_EACH(at, solved)
        if (at != position && fabs(solved->value[at]) >= DC_PWL_ZERO)
            DC_TRY(add_eta_term(factors, (dc_term){at, solved->value[at]}, eta.first_word));
    eta.end = factors->eta_terms.count;
    eta.end_word = factors->eta_words.count;
    return DC_PUSH(factors->arena, &factors->etas, eta);
}
