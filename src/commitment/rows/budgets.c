/* Energy budgets and emission caps (C27). A row's place is the budget, and its direction is 1 for
 * the maximum and -1 for the minimum. It is reported in its last period on the kept day, or else in
 * its last. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"

static bool is_used(const dc_pool *pool) {
    return pool->budgets.count > 0;
}

static dc_status add_limit(dc_rows *rows, int index, int direction) {
    const dc_pool *pool = rows->pool;
    const dc_budget *budget = &pool->budgets.at[index];
    double limit = direction > 0 ? budget->max : budget->min;
    bool runs_on = budget->first_period < pool->kept_count && budget->end_period > pool->kept_count;
    if (isinf(limit))
        return DAYCLEAR_OK;
    for (size_t i = 0; i < budget->terms.count; i++) {
        const dc_budget_term *term = &budget->terms.at[i];
        DC_TRY(dc_rows_put_unit(rows, term->unit, term->period, DC_OWN_POWER,
                                -direction * term->weight));
    }
    return dc_rows_add(rows, (dc_linking_row){&dc_budget_rows,
                                              (runs_on ? pool->kept_count : budget->end_period) - 1,
                                              -direction * limit / pool->period_h, budget->penalty,
                                              index, DC_NONE, direction});
}

static dc_status add_horizon_rows(dc_rows *rows) {
    for (int i = 0; i < (int)rows->pool->budgets.count; i++) {
        DC_TRY(add_limit(rows, i, 1));
        DC_TRY(add_limit(rows, i, -1));
    }
    return DAYCLEAR_OK;
}

static double used_in(const dc_pool *pool, const dc_schedule *schedule, const dc_budget *budget,
                      bool kept) {
    double used = 0;
    for (size_t i = 0; i < budget->terms.count; i++) {
        const dc_budget_term *term = &budget->terms.at[i];
        if ((term->period < pool->kept_count) == kept)
            used += term->weight * schedule->units[term->unit].output_mw[term->period];
    }
    return used * pool->period_h;
}

/* The kept day answers only for what it misses alone. The look-ahead bears the rest, which costs
 * the same but is no violation yet. */
static dc_status report(const dc_row_result *result) {
    const dc_pool *pool = result->rows->pool;
    const dc_linking_row *row = result->row;
    const dc_budget *budget = &pool->budgets.at[row->place];
    dc_schedule *schedule = result->schedule;
    dc_budget_result *own = &schedule->budgets[row->place];
    double limit = row->direction > 0 ? budget->max : budget->min;
    double later = used_in(pool, schedule, budget, false);
    own->used = used_in(pool, schedule, budget, true);
    double missed = fmax(0, row->direction * (own->used + later - limit));
    double missed_today = missed;
    if (budget->end_period > pool->kept_count)
        missed_today = row->direction > 0 && row->period < pool->kept_count
                           ? fmin(missed, fmax(0, own->used - limit))
                           : 0;
    double missed_later = missed - missed_today;
    *(row->direction > 0 ? &own->max : &own->min) = limit - later + row->direction * missed_later;
    if (result->dual > DC_LEAST_SHADOW_PRICE)
        own->shadow_price += row->direction * result->dual;
    if (missed_later > DC_LEAST_VIOLATION_MW * pool->period_h)
        schedule->period_cost[budget->end_period - 1] += missed_later * row->penalty;
    dc_violation violation = {
        DC_BUDGET_MISSED, row->period, row->place, DC_NONE, missed_today / pool->period_h,
        row->penalty};
    return dc_record_violation(pool, violation, result->arena, schedule);
}

const dc_row_family dc_budget_rows = {
    .is_used = is_used, .add_horizon_rows = add_horizon_rows, .report = report};
