/* Solves the dispatch by row generation. Few ramps and line limits bind, so each joins the LP only
 * once it is violated, and so do the tangents to quadratic costs. */
#include "commitment/dispatch/dispatch_lp.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* (C5) */
static dc_status add_violated_ramps(dc_dispatch_lp *l, size_t index, int period, bool *changed) {
    const dc_unit *unit = &l->pool->units.at[index];
    const dc_unit_period *limits = &unit->periods[period];
    dc_unit_columns *now = dc_columns_of(l, index, period);
    if (!now->on || !(period ? now[-1].on : unit->initial.on))
        return DAYCLEAR_OK;
    dc_stack before = period ? now[-1].output : (dc_stack){.base_mw = unit->initial.output_mw};
    double rise = dc_stack_mw(l, now->output) - dc_stack_mw(l, before);
    double base_rise = now->output.base_mw - before.base_mw;
    if (now->rise_row == DC_NONE &&
        rise + dc_stack_mw(l, now->up) > limits->ramp_up_mw + DC_DISPATCH_FEASIBILITY_MW) {
        DC_TRY(dc_dispatch_add_stack(l, now->output, 1));
        DC_TRY(dc_dispatch_add_stack(l, now->up, 1));
        DC_TRY(dc_dispatch_add_stack(l, before, -1));
        now->rise_row = dc_dispatch_end_row(l, -INFINITY, limits->ramp_up_mw - base_rise);
        *changed = true;
    }
    if (now->fall_row == DC_NONE && -rise > limits->ramp_down_mw + DC_DISPATCH_FEASIBILITY_MW) {
        DC_TRY(dc_dispatch_add_stack(l, now->output, -1));
        DC_TRY(dc_dispatch_add_stack(l, before, 1));
        now->fall_row = dc_dispatch_end_row(l, -INFINITY, limits->ramp_down_mw + base_rise);
        *changed = true;
    }
    return DAYCLEAR_OK;
}

static dc_status add_tangent(dc_dispatch_lp *l, const dc_square *square, bool *changed) {
    double mw = dc_stack_mw(l, square->stack);
    double cost = square->factor * mw * mw;

    if (cost - dc_lp_value(l->lp, square->column) <=
        DC_TANGENT_ERROR + DC_RELATIVE_TANGENT_ERROR * cost)
        return DAYCLEAR_OK;
    DC_TRY(dc_dispatch_add_stack(l, square->stack, -2 * square->factor * mw));
    DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){square->column, 1}));
    dc_dispatch_end_row(l, -cost, INFINITY);
    *changed = true;
    return DAYCLEAR_OK;
}

/* Enforces (C8). The net change of energy can always be reached in one mode, so the LP stays
 * feasible. */
static void fix_storage_mode(dc_dispatch_lp *l, const dc_storage *storage, int column,
                             bool *changed) {
    double in_mw = dc_lp_value(l->lp, column + DC_CHARGE);
    double out_mw = dc_lp_value(l->lp, column + DC_DISCHARGE);
    if (fmin(in_mw, out_mw) <= DC_DISPATCH_FEASIBILITY_MW)
        return;
    bool fills = in_mw * storage->charge_efficiency >= out_mw / storage->discharge_efficiency;
    dc_lp_set_column_bounds(l->lp, column + (fills ? DC_DISCHARGE : DC_CHARGE), 0, 0);
    *changed = true;
}

static dc_status add_violated_linking_rows(dc_dispatch_lp *l, bool *changed) {
    const dc_pool *pool = l->pool;
    memcpy(l->supplied, l->base_mw, (size_t)l->rows->variable_count * sizeof *l->supplied);
    for (int period = 0; period < pool->period_count; period++) {
        for (size_t i = 0; i < l->sources[period].count; i++) {
            const dc_source_column *source = &l->sources[period].at[i];
            double value = dc_lp_value(l->lp, source->column);
            l->supplied[source->variable] += source->sign * value;
            if (source->own_variable != DC_NONE)
                l->supplied[source->own_variable] += value;
        }
    }
    DC_TRY(dc_rows_separate(l->rows, l->supplied));
    *changed = *changed || l->linking_rows.count < l->rows->list.count;
    return dc_dispatch_add_linking_rows(l);
}

static dc_status add_violated(dc_dispatch_lp *l, bool *changed) {
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;
    *changed = false;
    for (size_t i = 0; i < pool->units.count; i++)
        for (int period = 0; !pool->units.at[i].renewable && period < pool->period_count; period++)
            DC_TRY(add_violated_ramps(l, i, period, changed));
    for (size_t i = 0; i < l->squares.count; i++)
        DC_TRY(add_tangent(l, &l->squares.at[i], changed));
    DC_TRY(add_violated_linking_rows(l, changed));
    /* Fixing a storage mode is a heuristic and cannot be undone, so it comes last. */
    bool converged = !*changed;
    for (size_t i = 0; converged && i < pool->storages.count * periods; i++)
        fix_storage_mode(l, &pool->storages.at[i / periods], l->storages[i], changed);
    return DAYCLEAR_OK;
}

static dc_status solve(dc_dispatch_lp *l, bool *solved) {
    bool changed = true;
    for (int round = 0; changed; round++) {
        dc_lp_outcome outcome = DC_LP_OPTIMAL;
        if (round == DC_MOST_DISPATCH_ROUNDS)
            return DC_FAIL(l->arena->error, "the dispatch does not settle");
        DC_TRY(dc_lp_solve(l->lp, &outcome));
        *solved = outcome == DC_LP_OPTIMAL;
        if (!*solved)
            return l->allow_imbalance
                       ? DC_FAIL(l->arena->error,
                                 "no dispatch fits the commitment, even with penalties")
                       : DAYCLEAR_OK;
        DC_TRY(add_violated(l, &changed));
    }
    return DAYCLEAR_OK;
}

static bool would_pay_penalty(const dc_dispatch_lp *l) {
    const dc_pool *pool = l->pool;
    for (int period = 0; period < pool->period_count; period++) {
        for (int bus = 0; bus < pool->bus_count; bus++) {
            double price = l->prices[dc_power_variable(pool, period, bus)];
            if (price > pool->penalties.shortage || price < -pool->penalties.surplus)
                return true;
        }
    }
    return false;
}

static dc_status attempt(dc_dispatch_lp *l, const uint8_t *fixed, dc_arena *arena,
                         dc_dispatch *dispatch, bool *solved) {
    DC_TRY(dc_dispatch_build(l, fixed));
    DC_TRY(solve(l, solved));
    if (!*solved)
        return DAYCLEAR_OK;
    dispatch->duals = (dc_duals){0};
    for (size_t row = 0; row < l->linking_rows.count; row++)
        DC_TRY(
            DC_PUSH(arena, &dispatch->duals, 0 - dc_lp_dual(l->lp, l->linking_rows.at[row].row)));
    dc_rows_price(l->rows, dispatch->duals.at, l->prices);
    *solved = l->allow_imbalance || !would_pay_penalty(l);
    return *solved ? dc_dispatch_read(l, dispatch->duals.at, arena, &dispatch->schedule)
                   : DAYCLEAR_OK;
}

/* Shortage and surplus columns at every bus would slow each pivot. They are added only if the LP is
 * infeasible without them, or a price passes their penalty. */
dc_status dc_dispatch_solve(const dc_subproblems *subproblems, dc_rows *rows, const uint8_t *fixed,
                            const atomic_bool *stop, dc_arena *arena, dc_dispatch *dispatch) {
    dc_status status = DAYCLEAR_OK;
    bool solved = false;
    for (bool allow_imbalance = false; status == DAYCLEAR_OK && !solved; allow_imbalance = true) {
        dc_arena scratch = {.error = arena->error};
        dc_dispatch_lp model = {subproblems->pool, subproblems, rows, &scratch,
                                .allow_imbalance = allow_imbalance};
        status = dc_lp_new(arena->error, &model.lp);
        if (status == DAYCLEAR_OK) {
            dc_lp_limit(model.lp, (dc_lp_limits){.stop = stop});
            status = attempt(&model, fixed, arena, dispatch, &solved);
        }
        dc_lp_free(model.lp);
        dc_arena_free(&scratch);
    }
    return status;
}
