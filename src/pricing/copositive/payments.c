/* Turns the copositive dual into prices and payments. */
#include "pricing/copositive/payments.h"

#include "commitment/search/independent_periods.h"
#include "pricing/copositive/dual.h"
#include "pricing/copositive/restriction.h"
#include "pricing/tolerances.h"

#include <assert.h>

/* Independent periods are lifted one by one, as the sum of copositive matrices is copositive.
 * Otherwise the part is the whole day. */
static dc_status lift_part(const dc_pool *pool, const dc_schedule *schedule, int first,
                           dc_arena *arena, dc_lift *lift) {
    dc_pool *alone = NULL;
    if (dc_periods_are_independent(pool)) {
        DC_TRY(DC_ALLOC(arena, alone, 1));
        DC_TRY(dc_pool_period(pool, first, arena, alone));
    }
    DC_TRY(dc_lift_build(alone ? alone : pool, schedule, first, arena, lift));
    return dc_restriction_check(lift);
}

dc_status dc_check_full_form(const dc_pool *pool, dc_arena *arena) {
    dc_lift lift;
    DC_TRY(dc_lift_check(pool, arena->error));
    return lift_part(pool, NULL, 0, arena, &lift);
}

/* The linear, the quadratic and the published price (K4). */
static void take_prices(const dc_pricing_task *task, const dc_lift *lift, int first,
                        const dc_multipliers *y, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_copositive *c = s->copositive;
    for (int t = 0; t < lift->pool->period_count; t++) {
        double per_mwh = lift->scale / (lift->size_mw[t] * pool->period_h);
        double quadratic = -y->quadratic[t] * per_mwh / lift->size_mw[t];
        c->quadratic_price[first + t] = quadratic;
        c->linear_price[first + t] = y->linear[t] * per_mwh - 2 * quadratic * lift->demand_mw[t];
        for (int bus = 0; bus < pool->bus_count; bus++) {
            size_t slot = dc_bus_slot(pool, first + t, bus);
            s->price[slot] = s->energy_price[slot] =
                c->linear_price[first + t] + quadratic * lift->demand_mw[t];
        }
    }
}

/* Each unit is paid for the constants of its own rows, and the rest of the dual value is shared by
 * cost (K6). */
static dc_status add_availability_payments(const dc_pricing_task *task, const dc_lift *lift,
                                           int first, const dc_multipliers *y, dc_copositive *c) {
    size_t units = lift->pool->units.count;
    double rest = y->value;
    double size = 0;
    for (size_t i = 0; i < lift->rows.count; i++) {
        const dc_lifted_row *row = &lift->rows.at[i];
        for (size_t at = 0; at < row->form.count; at++) {
            double due = row->form.at[at].index == 0 ? -y->shadow[i] * row->form.at[at].value : 0;
            c->availability_revenue[row->unit] += due * lift->scale;
            rest -= due;
        }
        if (row->availability)
            DC_TRY(DC_PUSH(task->arena, &c->availability,
                           (dc_availability_price){
                               first + row->period, lift->pool->units.at[row->unit].name,
                               -y->shadow[i] * lift->scale, -y->penalty[i] * lift->scale}));
    }
    for (size_t unit = 0; unit < units; unit++) {
        size += fabs(lift->unit_cost[unit]);
        for (int t = 0; t < lift->pool->period_count; t++) {
            double rates[2];
            dc_lift_payment(lift, unit, t, rates);
            c->availability_revenue[unit] -= rates[1] * y->quadratic[t] * lift->scale;
            rest -= rates[0] * y->linear[t];
        }
    }
    for (size_t unit = 0; unit < units; unit++)
        c->availability_revenue[unit] +=
            rest * lift->scale *
            (size > 0 ? fabs(lift->unit_cost[unit]) / size : 1.0 / (double)units);
    return DAYCLEAR_OK;
}

static dc_status solve_part(const dc_pricing_task *task, bool revenue_adequate, dc_lp_limits limits,
                            int *first, dc_arena *scratch, dc_settlement *s) {
    dc_copositive *c = s->copositive;
    dc_lift lift;
    dc_copositive_dual dual;
    DC_TRY(lift_part(task->pool, task->schedule, *first, scratch, &lift));
    DC_TRY(dc_solve_copositive(&lift, revenue_adequate, limits, &dual));
    assert(isfinite(dual.multipliers.value));
    take_prices(task, &lift, *first, &dual.multipliers, s);
    DC_TRY(add_availability_payments(task, &lift, *first, &dual.multipliers, c));
    c->dual_value += dual.multipliers.value * lift.scale;
    c->certificate = dual.by_milp ? "milp" : c->certificate;
    c->bound_binding = c->bound_binding || dual.bound_binding;
    c->cuts += dual.cuts;
    *first += lift.pool->period_count;
    return DAYCLEAR_OK;
}

dc_status dc_copositive_start(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(DC_ALLOC(task->arena, settlement->copositive, 1));
    return DC_ALLOC(task->arena, settlement->copositive->availability_revenue,
                    task->pool->units.count + task->pool->storages.count);
}

dc_status dc_price_full_form(const dc_pricing_task *task, bool revenue_adequate,
                             dc_settlement *settlement) {
    const dc_pool *pool = task->pool;
    dc_arena scratch = {.error = task->arena->error};
    dc_lp_limits limits = {task->clearing->stop, dc_deadline(task->clearing)};
    DC_TRY(dc_lift_check(pool, scratch.error));
    if (task->schedule->violations.count &&
        task->schedule->violations.at[0].period < pool->period_count)
        return DC_FAIL(
            scratch.error,
            "the full copositive form does not cover a shortage or a surplus; %settlement",
            DC_SEPARABLE_ADVICE);
    DC_TRY(dc_copositive_start(task, settlement));
    DC_TRY(DC_ALLOC(task->arena, settlement->copositive->linear_price, pool->period_count));
    DC_TRY(DC_ALLOC(task->arena, settlement->copositive->quadratic_price, pool->period_count));
    settlement->copositive->certificate = "semidefinite";
    dc_status status = DAYCLEAR_OK;
    for (int first = 0; status == DAYCLEAR_OK && first < pool->period_count;
         dc_arena_reset(&scratch))
        status = solve_part(task, revenue_adequate, limits, &first, &scratch, settlement);
    dc_arena_free(&scratch);
    return status;
}

void dc_pay_availability(const dc_pricing_task *task, dc_settlement *settlement) {
    dc_settlement *s = settlement;
    dc_copositive *c = s->copositive;
    bool linear = true;
    s->primal_value = -task->outcome->welfare;
    s->dual_value = c->certificate ? c->dual_value : s->dual_value;
    double noise = DC_HALF_CENT + (c->certificate ? DC_COPOSITIVE_GAP : DC_COP_SEPARABLE_NOISE) *
                                      fabs(s->primal_value);
    for (size_t i = 0; i < s->statements.count; i++) {
        dc_statement *own = &s->statements.at[i];
        own->availability_revenue = c->availability_revenue[i];
        s->seller_revenue += own->availability_revenue;
        s->load_payment += own->availability_revenue;
        s->make_whole -= own->make_whole;
        own->make_whole = fmax(0, -dc_statement_profit(*own));
        s->make_whole += own->make_whole;
        c->deviating_units += own->lost_opportunity > noise;
        c->subsidy += own->lost_opportunity;
    }
    s->make_whole = fmax(0, s->make_whole);
    for (int t = 0; c->quadratic_price && t < task->pool->period_count; t++)
        linear = linear && c->quadratic_price[t] == 0;
    c->gap = fmax(0, s->primal_value - s->dual_value) / fmax(1, fabs(s->primal_value));
    c->tight = c->gap <= DC_COPOSITIVE_GAP;
    c->linear = linear;
    if (c->certificate && !c->tight)
        dc_append(s->message, sizeof s->message, "; ",
                  "the best certified dual is %.3g%% below the schedule's cost", 100 * c->gap);
}
