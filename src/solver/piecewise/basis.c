/* Computes the solution of a basis from scratch, which also clears the errors that pivots add up.
 */
#include "solver/piecewise/state.h"

dc_status dc_pwl_load_rows(dc_pwl *lp) {
    dc_matrix *active = &lp->active_rows;
    active->terms.count = 0;
    for (int row = 0; row < lp->row_count; row++) {
        int end = lp->rows.start[row + 1];
        for (int at = lp->active.at[row] ? lp->rows.start[row] : end - 1; at < end; at++)
            DC_TRY(DC_PUSH(lp->arena, &active->terms, lp->rows.terms.at[at]));
        active->start[row + 1] = (int)active->terms.count;
    }
    lp->factorised = false;
    return dc_matrix_transpose(lp->arena, active, lp->row_count, &lp->columns, lp->variable_count);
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
    lp->factorised = true;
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
        DC_MATRIX_EACH(term, &lp->columns, i)
            price += term->value * duals->value[lp->factors.place_of_row[term->index]];
        lp->variables.at[i].price = price;
        largest = fabs(price) > largest ? fabs(price) : largest;
    }
    lp->price_noise = fmax(2 * DC_PWL_DUAL_TOLERANCE, DC_PWL_RELATIVE_DUAL_TOLERANCE * largest);
    lp->prices_stale = false;
}

/* Moves a nonbasic variable no further than its price demands. */
static void follow_price(dc_pwl_variable *v, double noise) {
    double price = v->price - v->shift;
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

static void compute_values(dc_pwl *lp) {
    dc_sparse_vector *sums = &lp->column;
    dc_sparse_clear(sums);
    for (int i = 0; i < lp->variable_count; i++) {
        dc_pwl_variable *v = &lp->variables.at[i];
        if (v->position != DC_NONE)
            continue;
        follow_price(v, lp->price_noise);
        if (v->value != 0)
            dc_pwl_add_to(lp, i, -v->value, sums);
    }
    dc_factors_solve(&lp->factors, sums);
    for (int position = 0; position < lp->row_count; position++) {
        lp->variables.at[lp->basic[position]].value = sums->value[position];
        dc_pwl_score(lp, position);
    }
}

dc_status dc_pwl_refresh(dc_pwl *lp) {
    if (!lp->factorised)
        DC_TRY(factorise(lp));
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

void dc_pwl_price_row(dc_pwl *lp, int position) {
    dc_sparse_clear(&lp->duals_step);
    dc_sparse_clear(&lp->prices_step);
    dc_sparse_add(&lp->duals_step, position, 1);
    dc_factors_solve_transposed(&lp->factors, &lp->duals_step);
    DC_SPARSE_EACH(place, &lp->duals_step) {
        int row = lp->factors.row_at[place];
        double dual = lp->duals_step.value[place];
        DC_MATRIX_EACH(term, &lp->active_rows, row)
            dc_sparse_add(&lp->prices_step, term->index, dual * term->value);
    }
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
