/* The stages of a search: presolve, the root and its cuts, a sub-MIP, and the tree. A sub-MIP and a
 * restart both go through the same stages, on a copy with narrower bounds. */
#include "solver/mip/state.h"

#include <limits.h>
#include <string.h>

void dc_mip_report_bound(const dc_mip_search *s, double open_bound) {
    const dc_mip_task *task = s->shared->task;
    if (!s->is_sub && task->take_bound)
        task->take_bound(task->context, fmin(s->shared->cost, fmin(open_bound, s->closed_bound)));
}

static dc_mip_search empty_search(dc_mip_shared *shared, bool is_sub) {
    return (dc_mip_search){shared, is_sub, .arena.error = shared->error,
                           .lp_arena.error = shared->error, .closed_bound = INFINITY};
}

static void release(dc_mip_search *s) {
    dc_arena_free(&s->arena);
    dc_arena_free(&s->lp_arena);
}

static dc_status copy_programme(dc_mip_search *s, const dc_mip *mip) {
    s->mip.constant = mip->constant;
    for (size_t i = 0; i < mip->columns.count; i++)
        DC_TRY(DC_PUSH(&s->arena, &s->mip.columns, mip->columns.at[i]));
    for (size_t i = 0; i < mip->rows.count; i++)
        DC_TRY(dc_mip_copy_row(&s->arena, mip->rows.at[i], &s->mip));
    return DC_ALLOC(&s->arena, s->solution, s->shared->column_count);
}

/* The other's cuts become rows. */
static dc_status inherit(dc_mip_search *s, const dc_mip_search *other) {
    DC_TRY(copy_programme(s, &other->mip));
    for (size_t i = 0; i < other->cuts.count; i++)
        if (other->cuts.at[i].slack_rounds == 0)
            DC_TRY(dc_mip_copy_row(&s->arena, other->cuts.at[i].row, &s->mip));
    memcpy(s->solution, other->solution, s->shared->column_count * sizeof *s->solution);
    return DAYCLEAR_OK;
}

static dc_status search_sub(dc_mip_search *s, bool near_incumbent);

/* *open is false if there is nothing left to search. */
static dc_status solve_root(dc_mip_search *s, size_t known_cuts, bool *open) {
    bool integral = false;
    DC_TRY(dc_mip_load_lp(s, known_cuts));
    DC_TRY(dc_mip_solve_lp(s, LONG_MAX, &s->root_bound, open));
    dc_mip_read_values(s);
    for (int i = 0; i < dc_mip_column_count(s); i++)
        s->root_costs[i] = dc_mip_reduced_cost(s, i);
    if (*open)
        DC_TRY(dc_mip_submit_if_integral(s, s->root_bound, &integral));
    dc_mip_report_bound(s, s->root_bound);
    *open = *open && !integral && s->root_bound < dc_mip_cutoff(s->shared);
    return DAYCLEAR_OK;
}

static dc_status cut_root(dc_mip_search *s, bool *open) {
    double first = s->root_bound;
    int most = !s->is_sub               ? DC_MIP_MOST_CUT_ROUNDS
               : isinf(s->shared->cost) ? 0
                                        : DC_MIP_SUB_CUT_ROUNDS;
    int idle = 0;
    for (int round = 0; *open && round < most && idle < DC_MIP_MOST_IDLE_ROUNDS; round++) {
        double before = s->root_bound;
        size_t known = s->cuts.count;
        /* A solution should come early, and may be within the gap. */
        if (round % DC_MIP_ROUNDS_PER_SUB == 0 && isinf(s->shared->cost))
            DC_TRY(search_sub(s, false));
        if (s->root_bound >= dc_mip_cutoff(s->shared))
            break;
        DC_TRY(dc_mip_separate(s));
        if (s->cuts.count == known)
            break;
        DC_TRY(solve_root(s, known, open));
        double scale = fmin(before - first, dc_mip_cutoff(s->shared) - before);
        idle = s->root_bound - before > DC_MIP_IDLE_SHARE * scale ? 0 : idle + 1;
        *open = *open && !dc_mip_is_at_limit(s->shared);
    }
    /* Only the cuts that bind go into the tree. */
    for (size_t i = 0; i < s->cuts.count; i++)
        s->cuts.at[i].slack_rounds = DC_MIP_MOST_SLACK_ROUNDS;
    return *open && s->cuts.count ? solve_root(s, s->cuts.count, open) : DAYCLEAR_OK;
}

static dc_status search(dc_mip_search *s, bool *restart) {
    bool open = false;
    *restart = false;
    DC_TRY(dc_mip_presolve(&s->mip, &s->arena, s->solution, &open));
    if (!open) {
        dc_mip_report_bound(s, INFINITY);
        return DAYCLEAR_OK;
    }
    double **arrays[] = {&s->lower, &s->upper, &s->root_costs};
    for (size_t i = 0; i < DC_COUNT(arrays); i++)
        DC_TRY(DC_ALLOC(&s->arena, *arrays[i], s->mip.columns.count));
    for (int i = 0; i < dc_mip_column_count(s); i++)
        if (s->mip.columns.at[i].integer)
            DC_TRY(DC_PUSH(&s->arena, &s->integers, i));
    DC_TRY(solve_root(s, 0, &open));
    DC_TRY(cut_root(s, &open));
    if (!open)
        return DAYCLEAR_OK;
    DC_TRY(search_sub(s, false));
    if (s->shared->found && s->root_bound < dc_mip_cutoff(s->shared))
        DC_TRY(search_sub(s, true));
    dc_mip_report_bound(s, s->root_bound);
    return dc_mip_search_tree(s, restart);
}

/* Fixes the columns on which the LP agrees with the incumbent (RINS: Danna, Rothberg and Le Pape).
 * Or else each column may only be rounded (RENS: Berthold). Returns how many are
 * fixed. */
static double fix_neighbourhood(dc_mip_search *sub, const dc_mip_search *s, bool near_incumbent) {
    double fixed = 0;
    for (size_t i = 0; i < s->integers.count; i++) {
        dc_mip_column *column = &sub->mip.columns.at[s->integers.at[i]];
        double value = s->values[s->integers.at[i]];
        if (!near_incumbent || fabs(value - s->shared->best[column->origin]) < DC_MIP_AT_BOUND) {
            column->lower = floor(value + DC_MIP_AT_BOUND);
            column->upper = ceil(value - DC_MIP_AT_BOUND);
        }
        fixed += column->lower == column->upper;
    }
    return fixed;
}

static dc_status search_sub(dc_mip_search *s, bool near_incumbent) {
    dc_mip_shared *shared = s->shared;
    if (s->is_sub)
        return DAYCLEAR_OK;
    dc_mip_search sub = empty_search(shared, true);
    long pivots = shared->pivots;
    double cost = shared->cost;
    bool restart = false;
    dc_status status = inherit(&sub, s);
    if (status == DAYCLEAR_OK && fix_neighbourhood(&sub, s, near_incumbent) >=
                                     DC_MIP_LEAST_FIXED_SHARE * (double)s->integers.count)
        status = search(&sub, &restart);
    release(&sub);
    /* Its presolve counts too. */
    shared->sub_pivots += shared->pivots - pivots + (long)s->integers.count;
    shared->sub_misses = shared->cost < cost ? 0 : shared->sub_misses + 1;
    return status;
}

dc_status dc_mip_search_neighbourhood(dc_mip_search *s) {
    const dc_mip_shared *shared = s->shared;
    double share = DC_MIP_SUB_EFFORT / (1 + shared->sub_misses);
    return (double)shared->sub_pivots > share * (double)shared->pivots
               ? DAYCLEAR_OK
               : search_sub(s, shared->found && shared->sub_misses % 2 == 0);
}

static dc_status prepare(dc_mip_search *s, const dc_mip *mip) {
    bool feasible = false;
    DC_TRY(copy_programme(s, mip));
    for (int i = 0; i < dc_mip_column_count(s); i++)
        s->mip.columns.at[i].origin = i;
    DC_TRY(dc_mip_eliminate_free_columns(&s->mip, &s->arena));
    DC_TRY(dc_mip_presolve(&s->mip, &s->arena, s->solution, &feasible));
    if (!feasible)
        return DC_FAIL_NUMERICALLY(s->arena.error, "the MIP has no solution");
    return dc_mip_scale(&s->mip, &s->arena);
}

static dc_status search_with_restarts(dc_mip_shared *shared, const dc_mip *mip) {
    dc_mip_search s = empty_search(shared, false);
    dc_status status = prepare(&s, mip);
    for (bool restart = true; status == DAYCLEAR_OK && restart;) {
        status = search(&s, &restart);
        if (status != DAYCLEAR_OK || !restart)
            break;
        dc_mip_search next = empty_search(shared, false);
        next.closed_bound = s.closed_bound;
        status = inherit(&next, &s);
        release(&s);
        s = next;
    }
    release(&s);
    return status;
}

dc_status dc_mip_solve(const dc_mip *mip, const dc_mip_task *task, dc_error *error) {
    dc_arena arena = {.error = error};
    dc_mip_shared shared = {task, error, mip->columns.count, task->known_cost};
    dc_status status = DC_ALLOC(&arena, shared.best, shared.column_count);
    status =
        status == DAYCLEAR_OK ? DC_ALLOC(&arena, shared.pseudocosts, shared.column_count) : status;
    status = status == DAYCLEAR_OK ? search_with_restarts(&shared, mip) : status;
    dc_arena_free(&arena);
    return dc_failed_numerically(status, error) ? DAYCLEAR_OK : status;
}
