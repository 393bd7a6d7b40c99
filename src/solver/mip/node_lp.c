/* The LP relaxation of a node: loading and solving it, and what follows from its solution. */
#include "solver/mip/state.h"

#include "base/calendar.h"

#include <string.h>

double dc_mip_cutoff(const dc_mip_shared *shared) {
    const dc_mip_task *task = shared->task;
    double allowed = fmax(task->limits.gap * fmax(1, fabs(shared->cost)), task->absolute_gap);
    allowed = fmax(0, (1 - DC_MIP_GAP_MARGIN) * allowed - task->cost_error);
    return isinf(shared->cost) ? INFINITY : shared->cost - allowed;
}

bool dc_mip_is_at_limit(const dc_mip_shared *shared) {
    const dc_mip_task *task = shared->task;
    return (task->most_pivots > 0 && shared->pivots >= task->most_pivots) ||
           (task->limits.deadline_s > 0 && dc_seconds() > task->limits.deadline_s);
}

/* Lists in `before` each variable's number in the last LP, or DC_NONE. */
static void delete_slack_cuts(dc_mip_search *s, size_t known_cuts, int *before) {
    int first_cut = dc_mip_column_count(s) + (int)s->mip.rows.count;
    size_t kept = 0;
    for (int i = 0; i < first_cut; i++)
        before[i] = s->lp ? i : DC_NONE;
    for (size_t i = 0; i < s->cuts.count; i++) {
        dc_mip_cut cut = s->cuts.at[i];
        int variable = i < known_cuts ? first_cut + (int)i : DC_NONE;
        bool slack = variable != DC_NONE && dc_pwl_is_basic(s->lp, variable);
        cut.slack_rounds = slack ? cut.slack_rounds + 1 : 0;
        if (cut.slack_rounds <= DC_MIP_MOST_SLACK_ROUNDS) {
            before[(size_t)first_cut + kept] = variable;
            s->cuts.at[kept++] = cut;
        }
    }
    s->cuts.count = kept;
}

static dc_status build_lp(dc_mip_search *s, size_t known_cuts) {
    dc_pwl *lp = NULL;
    int *before = NULL;
    int columns = dc_mip_column_count(s);
    DC_TRY(DC_ALLOC(&s->lp_arena, before, columns + dc_mip_row_count(s)));
    DC_TRY(DC_ALLOC(&s->lp_arena, s->values, columns + dc_mip_row_count(s)));
    delete_slack_cuts(s, known_cuts, before);
    DC_TRY(dc_pwl_new(&s->lp_arena, &lp));
    for (int i = 0; i < columns; i++) {
        const dc_mip_column *column = &s->mip.columns.at[i];
        s->lower[i] = column->lower;
        s->upper[i] = column->upper;
        dc_pwl_add_column(lp, column->lower, column->upper, DC_MIP_COST_SCALE * column->cost);
    }
    for (int i = 0; i < dc_mip_row_count(s); i++) {
        const dc_mip_row *row = dc_mip_row_at(s, i);
        dc_pwl_add_row(lp, row->lower, row->upper, row->terms, (size_t)row->count, row->lazy);
    }
    DC_TRY(dc_pwl_finish(lp));
    for (int i = 0; i < columns + dc_mip_row_count(s); i++)
        if (before[i] != DC_NONE)
            dc_pwl_start_as(lp, i, s->lp, before[i]);
    s->lp = lp;
    return DAYCLEAR_OK;
}

dc_status dc_mip_load_lp(dc_mip_search *s, size_t known_cuts) {
    dc_arena last = s->lp_arena;
    s->lp_arena = (dc_arena){.error = last.error};
    dc_status status = build_lp(s, known_cuts);
    dc_arena_free(&last);
    return status;
}

void dc_mip_set_bounds(dc_mip_search *s, int column, double lower, double upper) {
    s->lower[column] = lower;
    s->upper[column] = upper;
    dc_pwl_set_bounds(s->lp, column, lower, upper);
}

dc_status dc_mip_solve_lp(dc_mip_search *s, long most_pivots, double *bound, bool *solved) {
    dc_mip_shared *shared = s->shared;
    const dc_lp_limits *limits = &shared->task->limits;
    dc_lp_outcome outcome = DC_LP_STOPPED;
    long pivots = dc_pwl_pivot_count(s->lp);
    double cutoff = DC_MIP_COST_SCALE * (dc_mip_cutoff(shared) - s->mip.constant);
    if (limits->stop && *limits->stop)
        return DC_INTERRUPTED(shared->error);
    DC_TRY(dc_pwl_solve_node(s->lp, *limits, most_pivots, cutoff, &outcome));
    shared->pivots += 1 + dc_pwl_pivot_count(s->lp) - pivots;
    *solved = outcome == DC_LP_OPTIMAL;
    *bound = outcome == DC_LP_INFEASIBLE
                 ? INFINITY
                 : s->mip.constant - dc_pwl_best_profit(s->lp, 0) / DC_MIP_COST_SCALE;
    return DAYCLEAR_OK;
}

void dc_mip_read_values(dc_mip_search *s) {
    for (int i = 0; i < dc_pwl_variable_count(s->lp); i++)
        s->values[i] = dc_pwl_value(s->lp, i);
}

double dc_mip_reduced_cost(const dc_mip_search *s, int column) {
    return s->mip.columns.at[column].cost - dc_pwl_price(s->lp, column) / DC_MIP_COST_SCALE;
}

dc_status dc_mip_submit_if_integral(dc_mip_search *s, double cost, bool *integral) {
    dc_mip_shared *shared = s->shared;
    *integral = true;
    for (size_t i = 0; *integral && i < s->integers.count; i++) {
        double value = s->values[s->integers.at[i]];
        s->solution[s->mip.columns.at[s->integers.at[i]].origin] = floor(value + 0.5);
        *integral = dc_mip_fractionality(value) <= DC_MIP_INTEGRALITY;
    }
    if (!*integral || cost >= shared->cost)
        return DAYCLEAR_OK;
    shared->cost = cost;
    shared->found = true;
    memcpy(shared->best, s->solution, shared->column_count * sizeof *shared->best);
    return shared->task->take_solution(shared->task->context, s->solution, cost);
}

void dc_mip_narrow(dc_mip_search *s, double bound, double reduced_cost, double *lower,
                   double *upper) {
    double room = dc_mip_cutoff(s->shared) - bound;
    if (room <= 0 || fabs(reduced_cost) * (*upper - *lower) <= room)
        return;
    double steps = floor(room / fabs(reduced_cost));
    s->closed_bound = fmin(s->closed_bound, bound + (steps + 1) * fabs(reduced_cost));
    if (reduced_cost > 0)
        *upper = *lower + steps;
    else
        *lower = *upper - steps;
}

double dc_mip_fix_by_root_costs(dc_mip_search *s) {
    double fixed = 0;
    for (size_t i = 0; i < s->integers.count; i++) {
        dc_mip_column *column = &s->mip.columns.at[s->integers.at[i]];
        dc_mip_narrow(s, s->root_bound, s->root_costs[s->integers.at[i]], &column->lower,
                      &column->upper);
        fixed += column->lower == column->upper;
    }
    return fixed / fmax(1, (double)s->integers.count);
}
