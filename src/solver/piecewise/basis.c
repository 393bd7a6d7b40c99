/* Computes the solution of a basis from scratch, which also clears the errors that pivots add up.
 */
#include "solver/piecewise/state.h"

static void drop_auxiliary_terms(dc_pwl *lp) {
    dc_matrix *active = &lp->active_rows;
    int kept = 0;
    for (int row = 0, at = 0; row < lp->row_count; row++) {
        for (; at < active->start[row + 1]; at++)
            if (!lp->variables.at[active->terms.at[at].index].auxiliary)
                active->terms.at[kept++] = active->terms.at[at];
        active->start[row + 1] = kept;
    }
    active->terms.count = (size_t)kept;
}

dc_status dc_pwl_load_rows(dc_pwl *lp) {
    dc_matrix *active = &lp->active_rows;
    size_t count = 0;
    for (int row = 0; row < lp->row_count; row++)
        count += (size_t)(lp->active.at[row] ? lp->rows.start[row + 1] - lp->rows.start[row] : 1);
    DC_TRY(dc_matrix_reserve(lp->arena, active, count));
    for (int row = 0; row < lp->row_count; row++) {
        int end = lp->rows.start[row + 1];
        for (int at = lp->active.at[row] ? lp->rows.start[row] : end - 1; at < end; at++)
            active->terms.at[active->terms.count++] = lp->rows.terms.at[at];
        active->start[row + 1] = (int)active->terms.count;
    }
    lp->factorised = false;
    DC_TRY(dc_matrix_transpose(lp->arena, active, lp->row_count, &lp->columns, lp->variable_count));
    if (lp->has_auxiliaries)
        drop_auxiliary_terms(lp);
    return DAYCLEAR_OK;
}

static dc_status factorise(dc_pwl *lp) {
    int count = 0;
    for (int i = 0; i < lp->variable_count; i++) {
        if (lp->variables.at[i].position != DC_NONE)
            lp->basic[count++] = i;
        lp->variables.at[i].position = DC_NONE;
    }
    DC_TRY(dc_factorise(&lp->factors, &lp->columns, lp->slack_of_row.at, lp->basic, count));
    for (int position = 0; position < lp->row_count; position++) {
        dc_pwl_variable *v = &lp->variables.at[lp->basic[position]];
        v->position = position;
        /* A row's variable may have taken a dependent column's place. */
        v->at -= v->at == v->cost.count;
    }
    lp->prices_stale = true;
    return DAYCLEAR_OK;
}

static void compute_prices(dc_pwl *lp) {
    dc_sparse_vector *duals = &lp->duals_step;
    double largest = 0;
    dc_sparse_clear(duals);
    for (int position = 0; position < lp->row_count; position++) {
        const dc_pwl_variable *v = &lp->variables.at[lp->basic[position]];
        double slope = v->cost.slopes[v->at] + v->shift;
        if (slope != 0)
            dc_sparse_add(duals, position, slope);
    }
    dc_factors_solve_transposed(&lp->factors, duals);
    for (int i = 0; i < lp->variable_count; i++) {
        double price = 0;
        if (lp->variables.at[i].auxiliary)
            continue;
        DC_MATRIX_EACH(term, &lp->columns, i)
            price += term->value * duals->value[lp->factors.place_of_row[term->index]];
        lp->pricing[i].price = price;
        largest = fabs(price) > largest ? fabs(price) : largest;
    }
    lp->price_noise = fmax(2 * DC_PWL_DUAL_TOLERANCE, DC_PWL_RELATIVE_DUAL_TOLERANCE * largest);
    lp->prices_stale = false;
}

/* Moves a nonbasic variable no further than its price demands. */
static void follow_price(dc_pwl_variable *v, double price, double noise) {
    price -= v->shift;
    while (v->at < v->cost.count && price > v->cost.slopes[v->at] + noise)
        v->at++;
    while (v->at > 0 && price < v->cost.slopes[v->at - 1] - noise)
        v->at--;
    v->value = v->cost.breaks[v->at];
}

void dc_pwl_add_to(const dc_pwl *lp, int variable, double factor, dc_sparse_vector *v) {
    DC_MATRIX_EACH(term, &lp->columns, variable)
        dc_sparse_add(v, lp->factors.place_of_row[term->index], factor * term->value);
}

void dc_pwl_solve_column(dc_pwl *lp, int variable) {
    dc_sparse_clear(&lp->column);
    dc_pwl_add_to(lp, variable, 1, &lp->column);
    dc_factors_solve(&lp->factors, &lp->column);
}

static void compute_values(dc_pwl *lp) {
    dc_sparse_vector *sums = &lp->column;
    dc_sparse_clear(sums);
    for (int i = 0; i < lp->variable_count; i++) {
        dc_pwl_variable *v = &lp->variables.at[i];
        if (v->position == DC_NONE)
            follow_price(v, lp->pricing[i].price, lp->price_noise);
        dc_pwl_find_next_slopes(lp, i);
        if (v->position == DC_NONE && v->value != 0)
            dc_pwl_add_to(lp, i, -v->value, sums);
    }
    dc_factors_solve(&lp->factors, sums);
    for (int position = 0; position < lp->row_count; position++) {
        lp->variables.at[lp->basic[position]].value = sums->value[position];
        dc_pwl_score(lp, position);
    }
}

dc_status dc_pwl_refresh(dc_pwl *lp) {
    for (int attempt = 0; !lp->factorised; attempt++) {
        bool changed = false;
        if (attempt == DC_PWL_FACTORISATION_ATTEMPTS)
            return dc_pwl_give_up(lp);
        DC_TRY(factorise(lp));
        DC_TRY(dc_pwl_settle_auxiliaries(lp, &changed));
        lp->factorised = !changed;
    }
    if (lp->prices_stale)
        compute_prices(lp);
    compute_values(lp);
    return DAYCLEAR_OK;
}

dc_status dc_pwl_activate_rows(dc_pwl *lp, double margin, int *count) {
    *count = 0;
    for (int row = 0; row < lp->row_count; row++) {
        dc_pwl_variable *own = &lp->variables.at[lp->slack_of_row.at[row]];
        if (lp->active.at[row])
            continue;
        double sum = 0;
        own->value = 0;
        DC_MATRIX_EACH(term, &lp->rows, row)
            sum += term->value * lp->variables.at[term->index].value;
        own->value = sum;
        lp->active.at[row] = sum < own->bounds[0] + margin || sum > own->bounds[1] - margin;
        *count += lp->active.at[row];
    }
    return *count > 0 ? dc_pwl_load_rows(lp) : DAYCLEAR_OK;
}

/* Once a row of the tableau has had as many terms as it has places, finding its nonzeros at the end
 * is cheaper than marking each term. */
void dc_pwl_price_row(dc_pwl *lp, int position) {
    const dc_matrix *rows = &lp->active_rows;
    dc_sparse_vector *prices = &lp->prices_step;
    long marks_left = lp->variable_count;
    dc_sparse_clear(&lp->duals_step);
    dc_sparse_clear(prices);
    dc_sparse_add(&lp->duals_step, position, 1);
    dc_factors_solve_transposed(&lp->factors, &lp->duals_step);
    DC_SPARSE_EACH(place, &lp->duals_step) {
        int row = lp->factors.row_at[place];
        double dual = lp->duals_step.value[place];
        marks_left -= rows->start[row + 1] - rows->start[row];
        if (marks_left >= 0) {
            DC_MATRIX_EACH(term, rows, row)
                dc_sparse_add(prices, term->index, dual * term->value);
        } else {
            DC_MATRIX_EACH(term, rows, row)
                prices->value[term->index] += dual * term->value;
        }
    }
    if (marks_left < 0)
        dc_sparse_mark_nonzeros(prices);
}

/* A saved basis holds this for a basic variable, and the breakpoint of any other. */
enum { SAVED_AS_BASIC = -1 };

void dc_pwl_save_basis(const dc_pwl *lp, signed char *basis) {
    for (int i = 0; i < lp->variable_count; i++) {
        const dc_pwl_variable *v = &lp->variables.at[i];
        basis[i] = (signed char)(v->position == DC_NONE ? v->at : SAVED_AS_BASIC);
    }
}

void dc_pwl_restore_basis(dc_pwl *lp, const signed char *basis) {
    for (int i = 0; i < lp->variable_count; i++) {
        dc_pwl_variable *v = &lp->variables.at[i];
        bool basic = basis[i] == SAVED_AS_BASIC;
        v->at = basic ? 0 : basis[i] > 0;
        if (basic != (v->position != DC_NONE)) {
            v->position = basic ? 0 : DC_NONE;
            lp->factorised = false;
        }
    }
}
