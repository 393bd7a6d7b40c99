/* Keeps the auxiliary columns in the basis and their definitions' variables out of it. No pivot
 * changes that, but a factorisation may, when it completes a first basis or mends a singular one.
 */
#include "solver/piecewise/state.h"

/* The entering column is solved, in `column`. */
static dc_status exchange(dc_pwl *lp, int position, int entering) {
    if (position == DC_NONE || fabs(lp->column.value[position]) < DC_PWL_SINGULAR)
        return dc_pwl_give_up(lp);
    lp->variables.at[lp->basic[position]].position = DC_NONE;
    lp->variables.at[entering].position = position;
    lp->basic[position] = entering;
    return dc_factors_update(&lp->factors, position, &lp->column);
}

/* In place of the variable that gives the largest pivot, other than an auxiliary column. */
static dc_status bring_in(dc_pwl *lp, int column) {
    int best = DC_NONE;
    dc_pwl_solve_column(lp, column);
    DC_SPARSE_EACH(position, &lp->column) {
        const dc_pwl_variable *v = &lp->variables.at[lp->basic[position]];
        if ((!v->auxiliary || v->row != DC_NONE) &&
            (best == DC_NONE || fabs(lp->column.value[position]) > fabs(lp->column.value[best])))
            best = position;
    }
    return exchange(lp, best, column);
}

/* In favour of the ordinary row's variable that gives the largest pivot. */
static dc_status take_out(dc_pwl *lp, int position) {
    const dc_sparse_vector *duals = &lp->duals_step;
    int best = DC_NONE;
    double largest = 0;
    dc_pwl_price_row(lp, position);
    DC_SPARSE_EACH(place, duals) {
        int variable = lp->slack_of_row.at[lp->factors.row_at[place]];
        const dc_pwl_variable *v = &lp->variables.at[variable];
        if (!v->auxiliary && v->position == DC_NONE && fabs(duals->value[place]) > largest) {
            largest = fabs(duals->value[place]);
            best = variable;
        }
    }
    if (best == DC_NONE)
        return dc_pwl_give_up(lp);
    dc_pwl_solve_column(lp, best);
    return exchange(lp, position, best);
}

/* No solve need give an auxiliary column's value, nor the dual of a definition that has no other
 * columns. */
static void prune_factors(dc_pwl *lp) {
    dc_factors *f = &lp->factors;
    dc_sparse_vector *unpriced = &lp->duals_step;
    dc_sparse_clear(&lp->definitions);
    dc_sparse_clear(unpriced);
    for (int place = 0; place < lp->row_count; place++) {
        int row = f->row_at[place];
        if (lp->variables.at[lp->basic[place]].auxiliary)
            dc_sparse_mark(&f->unwanted, place);
        if (!lp->variables.at[lp->slack_of_row.at[row]].auxiliary)
            continue;
        dc_sparse_mark(&lp->definitions, place);
        if (lp->active_rows.start[row] == lp->active_rows.start[row + 1])
            dc_sparse_mark(unpriced, place);
    }
    f->has_unwanted = true;
    dc_triangle_prune(&f->upper, &f->unwanted, &lp->moves);
    dc_triangle_prune(&f->lower_rows, unpriced, &lp->moves);
}

dc_status dc_pwl_settle_auxiliaries(dc_pwl *lp, bool *changed) {
    const dc_pwl_variable *all = lp->variables.at;
    *changed = false;
    if (!lp->has_auxiliaries)
        return DAYCLEAR_OK;
    for (int i = 0; i < lp->variable_count; i++)
        if (all[i].auxiliary && all[i].row == DC_NONE && all[i].position == DC_NONE)
            DC_TRY(bring_in(lp, i));
    for (int i = 0; i < lp->variable_count; i++)
        if (all[i].auxiliary && all[i].row != DC_NONE && all[i].position != DC_NONE)
            DC_TRY(take_out(lp, all[i].position));
    *changed = lp->factors.etas.count > 0;
    if (!*changed)
        prune_factors(lp);
    return DAYCLEAR_OK;
}
