/* Building, changing and reading a piecewise-linear programme. */
#include "solver/piecewise/state.h"

#include <assert.h>
#include <string.h>

static void note(dc_pwl *lp, dc_status status) {
    lp->out_of_memory = lp->out_of_memory || status != DAYCLEAR_OK;
}

dc_status dc_pwl_new(dc_arena *arena, dc_pwl **lp) {
    DC_TRY(DC_ALLOC(arena, *lp, 1));
    (*lp)->lasting = arena;
    (*lp)->arena = arena;
    return DC_PUSH(arena, &(*lp)->row_starts, 0);
}

static int add_variable(dc_pwl *lp, double lower, double upper, double cost, int row) {
    dc_pwl_variable v = {.position = row, .row = row, .weight = 1, .bounds = {lower, upper}, cost};
    note(lp, DC_PUSH(lp->lasting, &lp->variables, v));
    return lp->variable_count++;
}

int dc_pwl_add_column(dc_pwl *lp, double lower, double upper, double cost) {
    assert(isfinite(lower) && isfinite(upper) && lower <= upper);
    return add_variable(lp, lower, upper, cost, DC_NONE);
}

int dc_pwl_add_piecewise_column(dc_pwl *lp, dc_pwl_cost cost) {
    int column = dc_pwl_add_column(lp, cost.breaks[0], cost.breaks[cost.count], 0);
    if (!lp->out_of_memory) {
        lp->variables.at[column].cost = cost;
        lp->variables.at[column].piecewise = true;
    }
    return column;
}

int dc_pwl_add_row(dc_pwl *lp, double lower, double upper, const dc_term *terms, size_t count,
                   bool lazy) {
    /* An infinite bound becomes one that the sum cannot reach. */
    double reach = 1;
    for (size_t i = 0; i < count && !lp->out_of_memory; i++) {
        const dc_pwl_variable *v = &lp->variables.at[terms[i].index];
        reach += (v->auxiliary ? 1 : fabs(terms[i].value)) *
                 fmax(fabs(v->bounds[0]), fabs(v->bounds[1]));
        note(lp, DC_PUSH(lp->lasting, &lp->rows.terms, terms[i]));
    }
    int variable = add_variable(lp, isinf(lower) ? fmin(upper, 0) - reach : lower,
                                isinf(upper) ? fmax(lower, 0) + reach : upper, 0, lp->row_count);
    lp->row_count++;
    if (!lp->out_of_memory)
        lp->variables.at[variable].lazy = lazy;
    note(lp, DC_PUSH(lp->lasting, &lp->rows.terms, (dc_term){variable, -1}));
    note(lp, DC_PUSH(lp->lasting, &lp->row_starts, (int)lp->rows.terms.count));
    note(lp, DC_PUSH(lp->lasting, &lp->slack_of_row, variable));
    note(lp, DC_PUSH(lp->lasting, &lp->active, !lazy));
    return variable;
}

int dc_pwl_add_soft_row(dc_pwl *lp, double target, const double slopes[2], const dc_term *terms,
                        size_t count) {
    int row = dc_pwl_add_row(lp, -INFINITY, INFINITY, terms, count, false);
    double *breaks = NULL;
    note(lp, DC_ALLOC(lp->lasting, breaks, 3));
    if (lp->out_of_memory)
        return row;
    dc_pwl_variable *v = &lp->variables.at[row];
    breaks[0] = fmin(v->bounds[0], target - 1);
    breaks[1] = target;
    breaks[2] = fmax(v->bounds[1], target + 1);
    v->cost = (dc_pwl_cost){breaks, slopes, 2};
    v->piecewise = true;
    v->at = 1;
    return row;
}

static void make_auxiliary(dc_pwl *lp, int variable, int position) {
    if (lp->out_of_memory)
        return;
    lp->variables.at[variable].auxiliary = true;
    lp->variables.at[variable].position = position;
    lp->has_auxiliaries = true;
}

int dc_pwl_add_auxiliary_column(dc_pwl *lp, double reach) {
    int column = dc_pwl_add_column(lp, -reach, reach, 0);
    make_auxiliary(lp, column, 0);
    return column;
}

void dc_pwl_add_definition(dc_pwl *lp, double sum, const dc_term *terms, size_t count) {
    make_auxiliary(lp, dc_pwl_add_row(lp, sum, sum, terms, count, false), DC_NONE);
}

dc_status dc_pwl_finish(dc_pwl *lp) {
    if (lp->out_of_memory)
        return DC_NO_MEMORY(lp->arena->error);
    lp->rows.start = lp->row_starts.at;
    for (int i = 0; i < lp->variable_count; i++) {
        dc_pwl_variable *v = &lp->variables.at[i];
        v->cost = v->piecewise ? v->cost : (dc_pwl_cost){v->bounds, &v->slope, 1};
    }
    dc_sparse_vector *by_row[] = {&lp->scores, &lp->duals_step, &lp->column, &lp->moves,
                                  &lp->definitions};
    for (size_t i = 0; i < DC_COUNT(by_row); i++)
        DC_TRY(dc_sparse_new(lp->arena, lp->row_count, by_row[i]));
    DC_TRY(dc_sparse_new(lp->arena, lp->variable_count, &lp->prices_step));
    DC_TRY(DC_ALLOC(lp->arena, lp->tableau_terms, lp->variable_count));
    DC_TRY(DC_ALLOC(lp->arena, lp->pricing, lp->variable_count));
    DC_TRY(DC_ALLOC(lp->arena, lp->heap, lp->variable_count));
    DC_TRY(DC_ALLOC(lp->arena, lp->basic, lp->variable_count));
    DC_TRY(dc_matrix_new(lp->arena, lp->variable_count, &lp->columns));
    DC_TRY(dc_matrix_new(lp->arena, lp->row_count, &lp->active_rows));
    return dc_factors_new(lp->arena, lp->row_count, lp->variable_count, &lp->factors);
}

dc_status dc_pwl_finish_in(dc_pwl *lp, dc_arena *work) {
    dc_arena_reset(work);
    lp->arena = work;
    memset(&lp->passed, 0, sizeof lp->passed);
    return dc_pwl_finish(lp);
}

void dc_pwl_set_bounds(dc_pwl *lp, int variable, double lower, double upper) {
    dc_pwl_variable *v = &lp->variables.at[variable];
    assert(!v->piecewise && lower <= upper);
    v->bounds[0] = lower;
    v->bounds[1] = upper;
}

static int nearest(const double *numbers, int count, double wanted) {
    int at =
        (int)dc_lower_bound(&wanted, numbers, (size_t)count, sizeof wanted, dc_compare_numbers);
    return at == count || (at > 0 && wanted - numbers[at - 1] < numbers[at] - wanted) ? at - 1 : at;
}

void dc_pwl_set_cost(dc_pwl *lp, int column, dc_pwl_cost cost, double price) {
    dc_pwl_variable *v = &lp->variables.at[column];
    assert(cost.count > 0);
    v->cost = cost;
    v->piecewise = true;
    v->at = v->position == DC_NONE ? nearest(cost.breaks, cost.count + 1, v->value)
                                   : nearest(cost.slopes, cost.count, price);
    lp->prices_stale = true;
}

void dc_pwl_note_new_slopes(dc_pwl *lp) {
    lp->prices_stale = true;
}

void dc_pwl_start_basic(dc_pwl *lp, int column, int row) {
    if (lp->out_of_memory)
        return;
    lp->variables.at[column].position = 0;
    if (row != DC_NONE)
        lp->variables.at[row].position = DC_NONE;
}

void dc_pwl_start_at(dc_pwl *lp, int variable, int place, bool basic) {
    if (lp->out_of_memory)
        return;
    dc_pwl_variable *v = &lp->variables.at[variable];
    int last = (v->piecewise ? v->cost.count : 1) - basic;
    v->at = place < last ? place : last;
    v->position = basic ? 0 : DC_NONE;
}

void dc_pwl_start_as(dc_pwl *lp, int variable, const dc_pwl *other, int other_variable) {
    dc_pwl_variable *v = &lp->variables.at[variable];
    const dc_pwl_variable *model = &other->variables.at[other_variable];
    assert(!lp->factorised);
    int last = v->cost.count - (model->position != DC_NONE);
    v->at = model->at < last ? model->at : last;
    v->position = model->position;
    v->weight = model->weight;
    if (v->row != DC_NONE)
        lp->active.at[v->row] = !v->lazy || model->row == DC_NONE || other->active.at[model->row];
}

static double cost_at_value(const dc_pwl_variable *v) {
    const double *breaks = v->cost.breaks;
    if (!v->piecewise)
        return v->slope * v->value;
    if (v->row != DC_NONE)
        return v->cost.slopes[v->value > breaks[1]] * (v->value - breaks[1]);
    double cost = 0;
    for (int i = 0; i < v->cost.count && v->value > breaks[i]; i++)
        cost += v->cost.slopes[i] * (fmin(v->value, breaks[i + 1]) - breaks[i]);
    return cost;
}

double dc_pwl_objective(const dc_pwl *lp) {
    double sum = 0;
    for (int i = 0; i < lp->variable_count; i++)
        sum += cost_at_value(&lp->variables.at[i]);
    return sum;
}

int dc_pwl_variable_count(const dc_pwl *lp) {
    return lp->variable_count;
}

double dc_pwl_value(const dc_pwl *lp, int variable) {
    return lp->variables.at[variable].value;
}

double dc_pwl_price(const dc_pwl *lp, int variable) {
    return variable < lp->prices_step.size ? lp->pricing[variable].price : 0;
}

bool dc_pwl_is_basic(const dc_pwl *lp, int variable) {
    return lp->variables.at[variable].position != DC_NONE;
}

int dc_pwl_place_of(const dc_pwl *lp, int variable) {
    return lp->variables.at[variable].at;
}

double dc_pwl_first_slope(const dc_pwl *lp, int column) {
    return lp->out_of_memory ? 0 : lp->variables.at[column].slope;
}

double dc_pwl_upper_bound(const dc_pwl *lp, int column) {
    return lp->out_of_memory ? 0 : lp->variables.at[column].bounds[1];
}

dc_pwl_cost dc_pwl_cost_of(const dc_pwl *lp, int variable) {
    return lp->variables.at[variable].cost;
}

double dc_pwl_best_profit(const dc_pwl *lp, int first) {
    long double profit = 0;
    for (int i = first; i < lp->variable_count; i++) {
        const dc_pwl_variable *v = &lp->variables.at[i];
        double margin = lp->pricing[i].price - v->slope;
        profit += margin * v->bounds[margin > 0];
    }
    return (double)profit;
}

dc_status dc_pwl_activate_tight_rows(dc_pwl *lp, double tolerance) {
    int count = 0;
    DC_TRY(dc_pwl_activate_rows(lp, tolerance, &count));
    return count > 0 ? dc_pwl_refresh(lp) : DAYCLEAR_OK;
}

size_t dc_pwl_tableau_row(dc_pwl *lp, int basic_variable, const dc_term **terms) {
    size_t count = 0;
    dc_pwl_price_row(lp, lp->variables.at[basic_variable].position);
    DC_SPARSE_EACH(i, &lp->prices_step)
        if (!dc_pwl_is_basic(lp, i) && fabs(lp->prices_step.value[i]) > DC_PWL_SINGULAR)
            lp->tableau_terms[count++] = (dc_term){i, lp->prices_step.value[i]};
    *terms = lp->tableau_terms;
    return count;
}
