/* The rules of Guo, Bodur and Taylor, "Copositive Duality for Discrete Energy Markets".
 * docs/copositive.md says how the dual becomes payments. */
#include "commitment/search/independent_periods.h"
#include "pricing/copositive/dual.h"
#include "pricing/copositive/restriction.h"
#include "pricing/task.h"

#include <string.h>

/* Periods that nothing joins are lifted one by one: the sum of their matrices is copositive. */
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

static void take_prices(const dc_pricing_task *task, const dc_lift *lift, int first,
                        const dc_multipliers *y, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_copositive *c = s->copositive;
    for (int t = 0; t < lift->pool->period_count; t++) {
        double per_mwh = lift->scale / (lift->size_mw[t] * pool->period_h);
        double quadratic = c->quadratic_price[first + t] =
            -y->steepness[t] * per_mwh / lift->size_mw[t];
        c->linear_price[first + t] = y->price[t] * per_mwh - 2 * quadratic * lift->demand_mw[t];
        for (int bus = 0; bus < pool->bus_count; bus++) {
            size_t slot = dc_bus_slot(pool, first + t, bus);
            s->price[slot] = s->energy_price[slot] =
                c->linear_price[first + t] + quadratic * lift->demand_mw[t];
        }
    }
}

/* Each row takes back its own part of the corner's multiplier, and the rest goes by cost. */
static dc_status share_value(const dc_pricing_task *task, const dc_lift *lift, int first,
                             const dc_multipliers *y, dc_copositive *c) {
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
            c->availability_revenue[unit] -= rates[1] * y->steepness[t] * lift->scale;
            rest -= rates[0] * y->price[t];
        }
    }
    for (size_t unit = 0; unit < units; unit++)
        c->availability_revenue[unit] +=
            rest * lift->scale *
            (size > 0 ? fabs(lift->unit_cost[unit]) / size : 1.0 / (double)units);
    return DAYCLEAR_OK;
}

static dc_status solve_part(const dc_pricing_task *task, bool adequate, dc_lp_limits limits,
                            int *first, dc_arena *scratch, dc_settlement *s) {
    dc_copositive *c = s->copositive;
    dc_lift lift;
    dc_copositive_dual dual;
    DC_TRY(lift_part(task->pool, task->schedule, *first, scratch, &lift));
    DC_TRY(dc_solve_copositive(&lift, adequate, limits, &dual));
    take_prices(task, &lift, *first, &dual.multipliers, s);
    DC_TRY(share_value(task, &lift, *first, &dual.multipliers, c));
    c->dual_value += dual.multipliers.value * lift.scale;
    c->certificate = dual.by_milp ? "milp" : c->certificate;
    c->bound_binding = c->bound_binding || dual.bounded;
    c->cuts += dual.cuts;
    *first += lift.pool->period_count;
    return DAYCLEAR_OK;
}

static dc_status open_books(const dc_pricing_task *task, dc_settlement *s) {
    DC_TRY(DC_ALLOC(task->arena, s->copositive, 1));
    return DC_ALLOC(task->arena, s->copositive->availability_revenue,
                    task->pool->units.count + task->pool->storages.count);
}

static dc_status price_in_full(const dc_pricing_task *task, bool adequate, dc_settlement *s) {
    const dc_pool *pool = task->pool;
    dc_arena scratch = {.error = task->arena->error};
    dc_lp_limits limits = {task->clearing->stop, dc_deadline(task->clearing)};
    DC_TRY(dc_lift_check(pool, scratch.error));
    if (task->schedule->violations.count &&
        task->schedule->violations.at[0].period < pool->period_count)
        return DC_FAIL(scratch.error,
                       "the full copositive form does not cover a shortage or a surplus; %s",
                       DC_SEPARABLE_ADVICE);
    DC_TRY(open_books(task, s));
    DC_TRY(DC_ALLOC(task->arena, s->copositive->linear_price, pool->period_count));
    DC_TRY(DC_ALLOC(task->arena, s->copositive->quadratic_price, pool->period_count));
    s->copositive->certificate = "semidefinite";
    dc_status status = DAYCLEAR_OK;
    for (int first = 0; status == DAYCLEAR_OK && first < pool->period_count;
         dc_arena_reset(&scratch))
        status = solve_part(task, adequate, limits, &first, &scratch, s);
    dc_arena_free(&scratch);
    return status;
}

dc_status dc_price_cdp(const dc_pricing_task *task, dc_settlement *settlement) {
    return price_in_full(task, false, settlement);
}

dc_status dc_price_rcdp(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(price_in_full(task, true, settlement));
    memset(settlement->copositive->availability_revenue, 0,
           task->pool->units.count * sizeof(double));
    return DAYCLEAR_OK;
}

/* Each unit's lifted set is its convex hull (Lemma 3), so these are the convex-hull prices. */
dc_status dc_price_separably(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(dc_price_convex_hull(task, settlement));
    return open_books(task, settlement);
}

static double profit_of(const dc_statement *own) {
    return own->energy_revenue + own->reserve_revenue + own->availability_revenue - own->cost;
}

void dc_close_copositive(const dc_pricing_task *task, dc_settlement *settlement) {
    dc_settlement *s = settlement;
    dc_copositive *c = s->copositive;
    bool linear = true;
    s->primal_value = -task->outcome->welfare;
    s->dual_value = c->certificate ? c->dual_value : s->dual_value;
    double noise = 0.005 + (c->certificate ? DC_COPOSITIVE_GAP : 1e-6) * fabs(s->primal_value);
    for (size_t i = 0; i < s->statements.count; i++) {
        dc_statement *own = &s->statements.at[i];
        own->availability_revenue = c->availability_revenue[i];
        s->seller_revenue += own->availability_revenue;
        s->load_payment += own->availability_revenue;
        s->make_whole -= own->make_whole;
        s->make_whole += own->make_whole = fmax(0, -profit_of(own));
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

/* The availability prices take back each unit's best profit. */
void dc_close_separable(const dc_pricing_task *task, dc_settlement *settlement) {
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        settlement->copositive->availability_revenue[i] = -profit_of(own) - own->lost_opportunity;
    }
    dc_close_copositive(task, settlement);
}

/* Appendix C. A penalty on a unit's row moves money to it from the corner and keeps the matrix
 * copositive, so every split of the value is a dual. This one pays each its cost, less its share of
 * the gap. */
void dc_close_at_cost(const dc_pricing_task *task, dc_settlement *settlement) {
    double gap = -task->outcome->welfare - settlement->copositive->dual_value;
    double size = 0;
    for (size_t i = 0; i < settlement->statements.count; i++)
        size += fabs(settlement->statements.at[i].cost);
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        double share =
            size > 0 ? fabs(own->cost) / size : 1.0 / (double)settlement->statements.count;
        settlement->copositive->availability_revenue[i] = -profit_of(own) - gap * share;
    }
    dc_close_copositive(task, settlement);
}
