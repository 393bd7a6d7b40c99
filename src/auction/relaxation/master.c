#include "auction/relaxation/master.h"

#include "auction/relaxation/duality.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static dc_status add_cut(dc_master *m, dc_cut cut, int *row) {
    DC_TRY(DC_PUSH(m->book->arena, &m->cuts, cut));
    *row = dc_lp_add_row(m->model.lp, -INFINITY, INFINITY, NULL, 0);
    return DAYCLEAR_OK;
}

static dc_status add_step_cut(dc_master *m, size_t cell, double price) {
    int row = 0;
    DC_TRY(add_cut(m, (dc_cut){.conflict = DC_NONE}, &row));
    dc_step_cut_set_row(&m->book->cells[cell], &m->model, m->step_columns[cell], price, row);
    return DAYCLEAR_OK;
}

dc_status dc_master_build(const dc_book *book, const double *prices, double precision,
                          dc_master *master) {
    dc_master *m = master;
    dc_arena *arena = book->arena;
    *m = (dc_master){book, .precision = precision};
    DC_TRY(dc_model_build(book, true, arena, &m->model));
    dc_lp_use_as_bound(m->model.lp);
    DC_TRY(DC_ALLOC(arena, m->hulls, book->cell_count));
    DC_TRY(DC_ALLOC(arena, m->step_columns, book->cell_count));
    DC_TRY(DC_ALLOC(arena, m->gain, book->cell_count));
    DC_TRY(DC_ALLOC(arena, m->cut_price, book->cell_count));
    DC_TRY(DC_ALLOC(arena, m->best_vertex, book->cell_count));
    DC_TRY(DC_ALLOC(arena, m->state, book->bid_count));
    DC_TRY(DC_ALLOC(arena, m->accept, book->bid_count));
    memset(m->state, DC_OPEN, (size_t)book->bid_count);
    int impact_row = dc_duality_applies(book) ? dc_lp_add_row(m->model.lp, 0, 0, NULL, 0) : DC_NONE;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        DC_TRY(dc_hull_build(book, cell, precision / (double)book->cell_count, prices[cell],
                             impact_row, m->model.lp, &m->hulls[cell]));
        dc_step_columns_add(book, cell, &m->model, &m->step_columns[cell]);
        m->constant += m->hulls[cell].origin.welfare;
    }
    DC_TRY(dc_complementarity_add(book, &m->model, m->hulls, &m->complementarity));
    DC_TRY(dc_paradox_cuts_new(book, &m->model, m->hulls, impact_row, &m->paradox_cuts));
    m->paradox_cuts.state = m->state;
    m->paradox_cuts.accept = m->accept;
    m->first_cut_row = 1 + dc_lp_add_row(m->model.lp, -INFINITY, INFINITY, NULL, 0);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        if (m->step_columns[cell].supply >= 0)
            DC_TRY(add_step_cut(m, cell, prices[cell]));
    return DAYCLEAR_OK;
}

void dc_master_free(dc_master *master) {
    for (size_t i = 0; i < master->cuts.count; i++)
        free((void *)master->cuts.at[i].paradox.terms);
    dc_lp_free(master->model.lp);
}

static dc_status drop_old_cuts(dc_master *m) {
    if (m->old_row_capacity < m->cuts.count) {
        m->old_row_capacity = 2 * m->cuts.count;
        DC_TRY(DC_ALLOC(m->book->arena, m->old_rows, m->old_row_capacity));
    }
    size_t kept = 0;
    size_t dropped = 0;
    for (size_t i = 0; i < m->cuts.count; i++) {
        dc_cut cut = m->cuts.at[i];
        cut.age = dc_lp_is_slack(m->model.lp, m->first_cut_row + (int)i) ? cut.age + 1 : 0;
        if (cut.age <= DC_MOST_CUT_AGE) {
            m->cuts.at[kept++] = cut;
            continue;
        }
        m->old_rows[dropped++] = m->first_cut_row + (int)i;
        free((void *)cut.paradox.terms);
        if (cut.conflict >= 0)
            m->conflicts.at[cut.conflict].in_lp = false;
    }
    m->cuts.count = kept;
    dc_lp_delete_rows(m->model.lp, m->old_rows, dropped);
    return DAYCLEAR_OK;
}

/* The solver spends no time on a fixed column, so a rejected order's steps are fixed too. */
static void move_order(dc_master *m, int index, dc_state state) {
    const dc_book_order *bid = &m->book->bids[index];
    dc_lp_set_column_bounds(m->model.lp, m->model.accept[index], state == DC_ACCEPTED,
                            state != DC_REJECTED);
    for (size_t at = 0; bid->ramped && at < bid->leg_count; at++)
        if (m->model.leg[bid->first_leg + at] != DC_NONE)
            dc_lp_set_column_bounds(m->model.lp, m->model.leg[bid->first_leg + at], 0,
                                    state == DC_REJECTED ? 0 : bid->legs[at].free_mw);
}

dc_status dc_master_move(dc_master *master, const dc_state *state, const dc_span *spans,
                         const double *low, const double *high) {
    dc_master *m = master;
    dc_lp *lp = m->model.lp;
    for (int i = 0; i < m->book->bid_count; i++)
        if (state[i] != m->state[i])
            move_order(m, i, state[i]);
    memcpy(m->state, state, (size_t)m->book->bid_count);
    for (size_t cell = 0; cell < m->book->cell_count; cell++) {
        DC_TRY(dc_hull_restrict(&m->hulls[cell], lp, m->book->arena, spans[cell]));
        if (m->step_columns[cell].supply != DC_NONE)
            dc_step_columns_move(&m->book->cells[cell], &m->model, &m->step_columns[cell],
                                 low[cell], high[cell]);
    }
    dc_complementarity_move(&m->complementarity, state + m->book->bid_count);
    DC_TRY(drop_old_cuts(m));
    dc_surplus_bounds_move(&m->paradox_cuts.surplus_bounds, low, high);
    for (size_t i = 0; i < m->cuts.count; i++)
        if (m->cuts.at[i].paradox.count)
            dc_paradox_cut_set_row(&m->paradox_cuts, &m->cuts.at[i].paradox,
                                   m->first_cut_row + (int)i);
    return DAYCLEAR_OK;
}

static dc_status add_paradox_cut(dc_master *m, dc_paradox_cut cut) {
    int row = 0;
    DC_TRY(add_cut(m, (dc_cut){.conflict = DC_NONE}, &row));
    dc_mccormick *terms = malloc(cut.count * sizeof *terms);
    if (!terms)
        return DC_NO_MEMORY(m->book->arena->error);
    cut.terms = memcpy(terms, cut.terms, cut.count * sizeof *terms);
    m->cuts.at[m->cuts.count - 1].paradox = cut;
    dc_paradox_cut_set_row(&m->paradox_cuts, &cut, row);
    return DAYCLEAR_OK;
}

static dc_status add_conflict_cut(dc_master *m, size_t index) {
    dc_conflict *conflict = &m->conflicts.at[index];
    int row = 0;
    double accepted = 0;
    DC_TRY(add_cut(m, (dc_cut){.conflict = (int)index}, &row));
    for (size_t i = 0; i < conflict->count; i++) {
        dc_decision decision = conflict->decisions[i];
        dc_sum_add(&m->model.sum, m->model.accept[decision.bid], decision.accepted ? 1 : -1);
        accepted += decision.accepted;
    }
    dc_sum_set_row(&m->model.sum, m->model.lp, row, -INFINITY, accepted - 1);
    conflict->in_lp = true;
    return DAYCLEAR_OK;
}

dc_status dc_master_forbid(dc_master *master, const dc_state *state) {
    size_t count = 0;
    dc_decision *decisions = NULL;
    for (int i = 0; i < master->book->bid_count; i++)
        count += state[i] != DC_OPEN;
    DC_TRY(DC_ALLOC(master->book->arena, decisions, count));
    DC_TRY(
        DC_PUSH(master->book->arena, &master->conflicts, (dc_conflict){decisions, count, false}));
    for (int i = 0; i < master->book->bid_count; i++)
        if (state[i] != DC_OPEN)
            *decisions++ = (dc_decision){i, state[i] == DC_ACCEPTED};
    return add_conflict_cut(master, master->conflicts.count - 1);
}

static dc_status recall_conflicts(dc_master *m) {
    for (size_t i = m->conflicts.count, added = 0; i-- > 0 && added < DC_NO_GOODS_A_ROUND;) {
        const dc_conflict *conflict = &m->conflicts.at[i];
        double distance = conflict->in_lp;
        for (size_t at = 0; at < conflict->count && distance < 1; at++) {
            dc_decision decision = conflict->decisions[at];
            distance += decision.accepted ? 1 - m->accept[decision.bid] : m->accept[decision.bid];
        }
        if (distance < DC_NO_GOOD_VIOLATED) {
            DC_TRY(add_conflict_cut(m, i));
            added++;
        }
    }
    return DAYCLEAR_OK;
}

/* Reads the solution, and returns what the vertices that are not in the LP could add to it. */
static double read_solution(dc_master *m, double *excess) {
    double gain = 0;
    for (int i = 0; i < m->book->bid_count; i++)
        m->accept[i] = dc_lp_value(m->model.lp, m->model.accept[i]);
    for (size_t cell = 0; cell < m->book->cell_count; cell++) {
        m->gain[cell] = dc_hull_gain(&m->hulls[cell], m->model.lp, &m->best_vertex[cell]);
        gain += m->gain[cell];
        if (m->step_columns[cell].supply < 0)
            continue;
        double over = dc_step_cut_violation(&m->book->cells[cell], &m->model, m->step_columns[cell],
                                            m->accept, &m->cut_price[cell]);
        m->cut_price[cell] = over > DC_STEP_CUT_SHARE * m->precision / (double)m->book->cell_count
                                 ? m->cut_price[cell]
                                 : NAN;
        *excess += fmax(0, over);
    }
    return gain;
}

/* Adds the vertices that the solution lacks and the cuts that it violates; *changed says whether
 * there were any. */
static dc_status add_columns_and_cuts(dc_master *m, bool vertices, bool step_columns,
                                      bool *changed) {
    size_t cuts = m->cuts.count;
    *changed = false;
    if (!m->rule_relaxed)
        DC_TRY(dc_paradox_cuts_separate(&m->paradox_cuts));
    for (size_t i = 0; i < m->paradox_cuts.found.count; i++)
        DC_TRY(add_paradox_cut(m, m->paradox_cuts.found.at[i]));
    DC_TRY(recall_conflicts(m));
    for (size_t cell = 0; cell < m->book->cell_count; cell++) {
        dc_hull *hull = &m->hulls[cell];
        if (step_columns && m->step_columns[cell].supply >= 0 && !isnan(m->cut_price[cell]))
            DC_TRY(add_step_cut(m, cell, m->cut_price[cell]));
        if (!vertices || m->gain[cell] <= 0 || hull->vertices.at[m->best_vertex[cell]].active)
            continue;
        DC_TRY(dc_hull_add(hull, m->model.lp, m->book->arena, m->best_vertex[cell]));
        *changed = true;
    }
    *changed = *changed || m->cuts.count > cuts;
    return dc_sum_status(&m->model.sum);
}

dc_status dc_master_solve(dc_master *master, double cutoff, double *bound) {
    dc_master *m = master;
    bool changed = true;
    *bound = INFINITY;
    dc_lp_limit(m->model.lp, m->limits);
    for (int round = 0; changed; round++) {
        dc_lp_outcome outcome = DC_LP_INFEASIBLE;
        double excess = 0;
        if (m->limits.stop && *m->limits.stop)
            return DC_INTERRUPTED(m->book->arena->error);
        DC_TRY(dc_sum_status(&m->model.sum));
        DC_TRY(dc_lp_solve(m->model.lp, &outcome));
        m->solves++;
        *bound = outcome == DC_LP_STOPPED ? *bound : -INFINITY;
        if (outcome == DC_LP_INFEASIBLE || outcome == DC_LP_STOPPED)
            return DAYCLEAR_OK;
        if (outcome != DC_LP_OPTIMAL)
            return DC_FAIL_NUMERICALLY(m->book->arena->error,
                                       "the search's bound is lost to rounding");
        double gain = read_solution(m, &excess);
        *bound = m->constant + dc_lp_objective(m->model.lp) + gain;
        if (*bound <= cutoff || round == DC_MOST_CUT_ROUNDS || dc_seconds() > m->limits.deadline_s)
            return DAYCLEAR_OK;
        /* Far above the cutoff, a node will be split whatever its last few decimals. */
        double enough = isfinite(cutoff)
                            ? fmax(m->precision, DC_NODE_PRECISION_SHARE * (*bound - cutoff))
                            : m->precision;
        DC_TRY(add_columns_and_cuts(m, gain > enough, excess > enough, &changed));
    }
    return DAYCLEAR_OK;
}
