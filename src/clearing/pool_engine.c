/* Clears a pool's day: assembles it, commits its units, and sums up the result. */
#include "clearing/pool_engine.h"

#include "commitment/commitment.h"
#include "commitment/single_period/single_day.h"
#include "market/carried.h"
#include "market/horizon.h"
#include "market/remarks.h"
#include "pricing/margins.h"

#include <math.h>

/* The defaults. Closing the last 1% of a commitment's gap can take far longer than the rest. */
static const double DEFAULT_GAP = 0.01;
static const double DEFAULT_TIME_LIMIT_S = 600;

/* Cost and welfare cover the day itself. Bound and gap cover the look-ahead too. */
static void sum_up(const dc_pool *pool, const dc_schedule *schedule, dc_outcome *outcome) {
    double value = 0;
    for (int period = 0; period < pool->kept_count; period++) {
        outcome->cost += schedule->period_cost[period];
        value += schedule->period_value[period];
    }
    for (size_t i = 0; i < schedule->violations.count; i++)
        outcome->violations += schedule->violations.at[i].period < pool->kept_count;
    outcome->welfare = value - outcome->cost;
    outcome->bound = schedule->bound;
    outcome->gap = fmax(0, schedule->gap);
    outcome->status = schedule->proven ? DC_DAY_OPTIMAL : DC_DAY_FEASIBLE;
}

dc_status dc_clear_pool(const dc_day *day, const dc_clearing *clearing, dc_committer commit,
                        dc_arena *arena, dc_outcome *outcome) {
    dc_pool_outcome *pooled = NULL;
    dc_look_ahead_extent extent;
    DC_TRY(DC_ALLOC(arena, pooled, 1));
    const dc_pool *pool = &pooled->pool;
    DC_TRY(dc_pool_assemble(day->horizon, day->carried, arena, &pooled->pool, &extent));
    DC_TRY(commit(day, clearing, arena, pooled, outcome));
    pooled->later_days = extent.later_days;
    outcome->pooled = pooled;
    sum_up(pool, &pooled->schedule, outcome);
    DC_TRY(dc_find_margins(pooled, arena));
    DC_TRY(dc_remark_on_schedule(pool, &pooled->schedule, arena, outcome));
    char note[DC_MESSAGE_SIZE];
    if (pool->envelopes.unit)
        DC_REMARK(outcome, "%s", dc_envelope_note(&pool->envelopes, note));
    if (extent.cut_short)
        DC_REMARK(outcome, "%s", extent.cut_short);
    if (day->horizon->days.at->overlong)
        return DAYCLEAR_OK;
    return dc_carried_write(pool, &pooled->schedule, arena, &outcome->carried);
}

static dc_status commit(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_pool_outcome *pooled, dc_outcome *outcome) {
    (void)day;
    if (!dc_pool_is_simple(&pooled->pool))
        return dc_commit(&pooled->pool, clearing, arena, &pooled->schedule);
    DC_REMARK(outcome, "each period is committed alone, by the single-period algorithm");
    return dc_commit_simply(&pooled->pool, clearing, arena, &pooled->schedule);
}

static dc_status clear_day(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                           dc_outcome *outcome) {
    return dc_clear_pool(day, clearing, commit, arena, outcome);
}

const dc_engine dc_pool_engine = {.carries_state = true,
                                  .default_gap = DEFAULT_GAP,
                                  .default_time_limit_s = DEFAULT_TIME_LIMIT_S,
                                  .clear = clear_day};
