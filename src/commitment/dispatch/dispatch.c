/* Few ramps and line limits bind, so each joins the programme only once it is broken, and so do the
 * tangents to quadratic costs. */
#include "commitment/dispatch/dispatch_lp.h"

#include <math.h>
#include <string.h>

enum { MOST_ROUNDS = 500 };

static const double breach_mw = 1e-7;

static dc_status mend_ramps(dc_layout_lp *l, size_t index, int period, bool *mended) {
    const dc_unit *unit = &l->pool->units.at[index];
    const dc_unit_period *limits = &unit->periods[period];
    dc_unit_place *now = dc_place_of(l, index, period);
    if (!now->on || !(period ? now[-1].on : unit->initial.on))
        return DAYCLEAR_OK;
    dc_stack before = period ? now[-1].output : (dc_stack){.base_mw = unit->initial.output_mw};
    double rise = dc_stack_mw(l, now->output) - dc_stack_mw(l, before);
    double base_rise = now->output.base_mw - before.base_mw;
    if (now->rise_row < 0 && rise + dc_stack_mw(l, now->up) > limits->ramp_up_mw + breach_mw) {
        DC_TRY(dc_layout_add_stack(l, now->output, 1));
        DC_TRY(dc_layout_add_stack(l, now->up, 1));
        DC_TRY(dc_layout_add_stack(l, before, -1));
        now->rise_row = dc_layout_end_row(l, -INFINITY, limits->ramp_up_mw - base_rise);
        *mended = true;
    }
    if (now->fall_row < 0 && -rise > limits->ramp_down_mw + breach_mw) {
        DC_TRY(dc_layout_add_stack(l, now->output, -1));
        DC_TRY(dc_layout_add_stack(l, before, 1));
        now->fall_row = dc_layout_end_row(l, -INFINITY, limits->ramp_down_mw + base_rise);
        *mended = true;
    }
    return DAYCLEAR_OK;
}

static dc_status mend_square(dc_layout_lp *l, const dc_square *square, bool *mended) {
    double mw = dc_stack_mw(l, square->stack);
    double cost = square->factor * mw * mw;
    /* Any nearer, and the solver would not see the new row as broken. */
    if (cost - dc_lp_value(l->lp, square->column) <= 2e-7 + 2e-10 * cost)
        return DAYCLEAR_OK;
    DC_TRY(dc_layout_add_stack(l, square->stack, -2 * square->factor * mw));
    DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){square->column, 1}));
    dc_layout_end_row(l, -cost, INFINITY);
    *mended = true;
    return DAYCLEAR_OK;
}

/* What it stores on balance can always be stored in one mode. */
static void mend_storage(dc_layout_lp *l, const dc_storage *storage, int column, bool *mended) {
    double in_mw = dc_lp_value(l->lp, column + DC_CHARGE);
    double out_mw = dc_lp_value(l->lp, column + DC_DISCHARGE);
    if (fmin(in_mw, out_mw) <= breach_mw)
        return;
    bool fills = in_mw * storage->charge_efficiency >= out_mw / storage->discharge_efficiency;
    dc_lp_set_column_bounds(l->lp, column + (fills ? DC_DISCHARGE : DC_CHARGE), 0, 0);
    *mended = true;
}

static dc_status mend_limits(dc_layout_lp *l, bool *mended) {
    const dc_pool *pool = l->pool;
    memcpy(l->supply_mw, l->base_mw,
           (size_t)dc_power_variable(pool, pool->period_count, 0) * sizeof *l->supply_mw);
    for (int period = 0; period < pool->period_count; period++) {
        for (size_t i = 0; i < l->sources[period].count; i++) {
            const dc_source_column *source = &l->sources[period].at[i];
            l->supply_mw[source->good] += source->sign * dc_lp_value(l->lp, source->column);
        }
    }
    DC_TRY(dc_rows_watch(l->rows, l->supply_mw));
    *mended = *mended || l->tying_rows.count < l->rows->list.count;
    return dc_layout_tie(l);
}

static dc_status mend(dc_layout_lp *l, bool *mended) {
    const dc_pool *pool = l->pool;
    size_t periods = (size_t)pool->period_count;
    *mended = false;
    for (size_t i = 0; i < pool->units.count; i++)
        for (int period = 0; !pool->units.at[i].renewable && period < pool->period_count; period++)
            DC_TRY(mend_ramps(l, i, period, mended));
    for (size_t i = 0; i < l->squares.count; i++)
        DC_TRY(mend_square(l, &l->squares.at[i], mended));
    DC_TRY(mend_limits(l, mended));
    /* Last, since it is a guess. */
    bool settled = !*mended;
    for (size_t i = 0; settled && i < pool->storages.count * periods; i++)
        mend_storage(l, &pool->storages.at[i / periods], l->storages[i], mended);
    return DAYCLEAR_OK;
}

static dc_status solve(dc_layout_lp *l, bool *solved) {
    bool mended = true;
    for (int round = 0; mended; round++) {
        dc_lp_outcome outcome = DC_LP_OPTIMAL;
        if (round == MOST_ROUNDS)
            return DC_FAIL(l->arena->error, "the dispatch does not settle");
        DC_TRY(dc_lp_solve(l->lp, &outcome));
        *solved = outcome == DC_LP_OPTIMAL;
        if (!*solved)
            return l->lenient ? DC_FAIL(l->arena->error,
                                        "no dispatch fits the commitment, even with penalties")
                              : DAYCLEAR_OK;
        DC_TRY(mend(l, &mended));
    }
    return DAYCLEAR_OK;
}

static bool would_pay_penalty(const dc_layout_lp *l) {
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

static dc_status attempt(dc_layout_lp *l, const uint8_t *barred, dc_arena *arena,
                         dc_dispatch *dispatch, bool *solved) {
    DC_TRY(dc_layout_build(l, barred));
    DC_TRY(solve(l, solved));
    if (!*solved)
        return DAYCLEAR_OK;
    dispatch->duals = (dc_duals){0};
    for (size_t row = 0; row < l->tying_rows.count; row++)
        DC_TRY(DC_PUSH(arena, &dispatch->duals, 0 - dc_lp_dual(l->lp, l->tying_rows.at[row])));
    dc_rows_price(l->rows, dispatch->duals.at, l->prices);
    *solved = l->lenient || !would_pay_penalty(l);
    return *solved ? dc_layout_read(l, dispatch->duals.at, arena, &dispatch->schedule)
                   : DAYCLEAR_OK;
}

/* Two columns for every bus would slow each pivot, so the first attempt does without. */
dc_status dc_dispatch_solve(const dc_subproblems *agents, dc_rows *rows, const uint8_t *barred,
                            const atomic_bool *stop, dc_arena *arena, dc_dispatch *dispatch) {
    dc_status status = DAYCLEAR_OK;
    bool solved = false;
    for (bool lenient = false; status == DAYCLEAR_OK && !solved; lenient = true) {
        dc_arena scratch = {.error = arena->error};
        dc_layout_lp layout = {agents->pool, agents, rows, &scratch, .lenient = lenient};
        status = dc_lp_new(arena->error, &layout.lp);
        if (status == DAYCLEAR_OK) {
            dc_lp_heed(layout.lp, stop);
            status = attempt(&layout, barred, arena, dispatch, &solved);
        }
        dc_lp_free(layout.lp);
        dc_arena_free(&scratch);
    }
    return status;
}
