#include "commitment/master/choice.h"

#include "commitment/dispatch/dispatch.h"
#include "commitment/master/relaxation.h"
#include "commitment/subproblem/envelope.h"
#include "commitment/tolerances.h"

/* It becomes a renewable, which has no ramps and no minimum times. */
static dc_status relax_unit(const dc_pool *pool, dc_unit *unit, dc_arena *arena) {
    double run_h = fmax(unit->min_up_periods * pool->period_h, DC_TYPICAL_RUN_H);
    unit->renewable = true;
    unit->reserves.count = 0;
    unit->periods =
        dc_arena_copy(arena, unit->periods, (size_t)pool->period_count, sizeof *unit->periods);
    DC_TRY(DC_CHECK(unit->periods));
    for (int period = 0; period < pool->period_count; period++) {
        dc_unit_period *limits = &unit->periods[period];
        bool held = period < unit->initial.held_periods;
        const dc_offer *envelope = NULL;
        limits->available = limits->available && (unit->initial.on || !held);
        if (!limits->available || limits->must_run || held || limits->min_mw < 0)
            continue;
        double start_cost = unit->initial.on ? 0 : dc_offer_start_cost(limits->offer, run_h);
        DC_TRY(dc_offer_envelope(limits, limits->max_mw, start_cost / run_h, arena, &envelope));
        limits->offer = envelope ? envelope : limits->offer;
        limits->min_mw = 0;
    }
    return DAYCLEAR_OK;
}

static dc_status guess(dc_relaxation *r, dc_arena *arena) {
    dc_pool pool = *r->pool;
    dc_subproblems subproblems = r->subproblems;
    dc_dispatch dispatch;
    subproblems.pool = &pool;
    pool.units.at = dc_arena_copy(arena, pool.units.at, pool.units.count, sizeof(dc_unit));
    DC_TRY(DC_CHECK(pool.units.at));
    for (dc_unit *unit = pool.units.at; unit < pool.units.at + pool.units.count; unit++)
        if (!unit->renewable)
            DC_TRY(relax_unit(&pool, unit, arena));
    DC_TRY(dc_dispatch_solve(&subproblems, &r->rows, dc_fixings_of(r, subproblems.unit_count),
                             (dc_lp_limits){r->stop, r->deadline}, arena, &dispatch));
    for (size_t row = 0; row < dispatch.duals.count; row++)
        if (dc_is_reserve_row(&r->rows.list.at[row]))
            dispatch.duals.at[row] = 0;
    return dispatch.stopped ? DAYCLEAR_OK : dc_relaxation_set_centre(r, &dispatch.duals);
}

static dc_status guess_duals(dc_relaxation *r) {
    dc_arena scratch = {.error = r->arena->error};
    dc_status status = guess(r, &scratch);
    dc_arena_free(&scratch);
    return status;
}

static bool has_squares(const dc_pool *pool) {
    for (const dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++)
        for (int period = 0; period < pool->period_count; period++)
            if (unit->periods[period].available && unit->periods[period].offer->quadratic_cost > 0)
                return true;
    for (size_t i = 0; i < pool->bids.count; i++)
        if (pool->bids.at[i].price_end != pool->bids.at[i].price)
            return true;
    return false;
}

static bool has_many_rows(const dc_relaxation *r) {
    size_t limits = 0;
    for (size_t row = 0; row < r->row_count; row++)
        limits += r->rows.list.at[row].family->separate && r->centre[row] > 0;
    return limits > DC_MOST_DENSE_LIMITS || r->row_count > DC_MOST_DENSE_ROWS;
}

dc_status dc_relaxation_choose_master(dc_relaxation *r, dc_master_choice choice, double gap) {
    if (r->pool->branches.count > 0)
        DC_TRY(guess_duals(r));
    r->by_patterns = choice == DC_BEST_MASTER
                         ? has_many_rows(r) && (gap >= DC_LEAST_CHORD_GAP || !has_squares(r->pool))
                         : choice == DC_PATTERN_MASTER;
    return DAYCLEAR_OK;
}
