/* Finds the best first stage. Heuristics and the Lagrangian bound come first, and the full branch
 * and bound only if they leave a gap. Each step is limited by counts and not by the clock, so that
 * a search within its time limit is repeatable. */
#include "commitment/commitment.h"
#include "study/uncertainty/lagrangian.h"

#include <assert.h>

typedef struct {
    dc_hedge *hedge;
    double *root;   /* [variable]: the root LP's solution */
    double *choice; /* [variable]: the periods' own best solutions */
    dc_row_multipliers multipliers;
    double step, last_bound;
} search_state;

static bool is_over(const dc_hedge *h) {
    return h->bound >= dc_benders_cutoff(&h->benders) || dc_benders_is_late(&h->benders);
}

/* An ordinary pool on the forecast, with reserve for the lowest sample. */
static dc_status forecast_pool(const dc_hedge *h, dc_pool *pool) {
    const dc_samples *samples = &h->wind.samples;
    double *requirement_mw = NULL;
    *pool = *h->pool;
    DC_TRY(DC_ALLOC(h->arena, requirement_mw, pool->period_count));
    pool->units.at = dc_arena_copy(h->arena, pool->units.at, pool->units.count, sizeof(dc_unit));
    DC_TRY(DC_CHECK(pool->units.at));
    pool->products.at = dc_arena_copy(h->arena, pool->products.at, pool->products.count,
                                      sizeof(dc_reserve_product));
    DC_TRY(DC_CHECK(pool->products.at));
    pool->products.at[DC_UP].requirement_mw = requirement_mw;
    for (size_t i = 0; i < pool->units.count; i++)
        pool->units.at[i].periods = h->wind.pool->units.at[i].periods;
    for (int t = 0; t < pool->period_count; t++) {
        requirement_mw[t] = h->margin_up_mw[t];
        for (size_t i = 0; i < samples->count; i++)
            requirement_mw[t] =
                fmax(requirement_mw[t], h->wind.forecast_mw[t] - dc_sample(samples, i)[t]);
    }
    return DAYCLEAR_OK;
}

/* Commits by the ordinary engine. The cuts made at that schedule save the root LP its first rounds,
 * which are the least stable and the slowest. */
static dc_status find_first_schedule(dc_hedge *h) {
    dc_clearing clearing = {.gap = DC_HEDGE_FIRST_GAP,
                            .time_limit_s = h->clearing->time_limit_s * DC_HEDGE_FIRST_TIME_SHARE,
                            h->clearing->stop};
    dc_pool pool;
    dc_schedule schedule;
    DC_TRY(forecast_pool(h, &pool));
    DC_TRY(dc_commit(&pool, &clearing, h->arena, &schedule));
    for (size_t i = 0; i < pool.units.count; i++) {
        for (int t = 0; t < pool.period_count; t++) {
            int on = dc_columns_of(h, i, t)->on;
            if (h->benders.variables.at[on].branching_weight > 0)
                dc_benders_fix(&h->benders, on, schedule.units[i].on[t]);
        }
    }
    DC_TRY(dc_benders_dive_when_fixed(&h->benders));
    dc_benders_free_all(&h->benders);
    return isfinite(h->benders.cost) ? DAYCLEAR_OK
                                     : DC_FAIL(h->arena->error, "no dispatch fits the commitment");
}

/* Fixes the binaries on which two solutions agree, except in the periods from `first` to before
 * `end`. Frees all others. */
static void fix_agreed(dc_hedge *h, const double *values, const double *others, int first,
                       int end) {
    dc_benders *b = &h->benders;
    for (size_t i = 0; i < h->first_stage_count; i++) {
        const dc_variable *v = &b->variables.at[i];
        bool agreed = fabs(values[i] - others[i]) < DC_HEDGE_SAME_BINARY &&
                      (v->block < first || v->block >= end);
        if (v->branching_weight > 0)
            dc_benders_fix(b, (int)i, agreed ? round(values[i]) : NAN);
    }
}

/* A short branch and bound over the binaries on which the best solution and `others` differ, and
 * those of the periods from `first` to before `end`. */
static dc_status search_neighbourhood(dc_hedge *h, const double *others, int first, int end) {
    dc_benders *b = &h->benders;
    double gap = b->limits.gap;
    double bound = 0;
    if (is_over(h))
        return DAYCLEAR_OK;
    fix_agreed(h, b->best.at, others, first, end);
    b->limits.gap = fmax(gap / DC_HEDGE_NEIGHBOURHOOD_GAP_DIVISOR, DC_LEAST_BENDERS_GAP);
    dc_status status = dc_benders_branch(b, DC_HEDGE_NEIGHBOURHOOD_NODES, &bound);
    b->limits.gap = gap;
    return status;
}

/* Finds the bound (U16). Then fixes the periods' own solutions together, and moves the multipliers
 * towards that LP's duals. A step that lowers the bound is kept, but the next is shorter. */
static dc_status lagrangian_round(search_state *s) {
    dc_hedge *h = s->hedge;
    double bound = 0;
    DC_TRY(dc_lagrangian_bound(h, &s->multipliers, s->choice, &bound));
    s->step *= bound > s->last_bound ? DC_HEDGE_STEP_GROWTH : DC_HEDGE_STEP_SHRINKAGE;
    s->last_bound = bound;
    h->bound = fmax(h->bound, bound);
    if (is_over(h))
        return DAYCLEAR_OK;
    fix_agreed(h, s->choice, s->choice, 0, 0);
    DC_TRY(dc_benders_relax(&h->benders, INFINITY, &bound));
    if (isinf(bound)) {
        fix_agreed(h, s->choice, h->benders.best.at, 0, 0);
        DC_TRY(dc_benders_relax(&h->benders, INFINITY, &bound));
    }
    return isfinite(bound) ? dc_step_to_duals(h, s->step, &s->multipliers) : DAYCLEAR_OK;
}

/* Once there is a schedule and a bound, no LP need be finished. */
static dc_status solve_root(search_state *s) {
    dc_hedge *h = s->hedge;
    dc_benders *b = &h->benders;
    DC_TRY(find_first_schedule(h));
    DC_TRY(dc_benders_relax(b, dc_benders_cutoff(b), &h->bound));
    h->bound = fmax(h->bound, b->first_bound);
    if (!b->abandoned)
        DC_TRY(dc_step_to_duals(h, 1, &s->multipliers));
    s->root = dc_arena_copy(h->arena, b->x.at, h->first_stage_count, sizeof(double));
    DC_TRY(DC_CHECK(s->root));
    DC_TRY(DC_ALLOC(h->arena, s->choice, h->first_stage_count));
    return is_over(h) ? DAYCLEAR_OK : dc_benders_dive(b);
}

static dc_status raise_lagrangian_bound(search_state *s) {
    dc_hedge *h = s->hedge;
    for (int round = 0, stalled = 0; round < DC_HEDGE_MAX_LAGRANGIAN_ROUNDS &&
                                     stalled < DC_HEDGE_MAX_STALLED_ROUNDS && !is_over(h);
         round++) {
        double gap = h->benders.cost - h->bound;
        DC_TRY(lagrangian_round(s));
        stalled = h->benders.cost - h->bound > DC_HEDGE_STALLED_GAP_SHARE * gap ? stalled + 1 : 0;
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_search(dc_hedge *hedge) {
    dc_hedge *h = hedge;
    search_state s = {h, .step = DC_HEDGE_FIRST_STEP, -INFINITY};
    double bound = 0;
    assert(h->first_stage_count <= h->benders.variables.count);
    h->bound = -INFINITY;
    DC_TRY(solve_root(&s));
    if (h->pool->units.count > DC_HEDGE_LARGE_FLEET)
        DC_TRY(search_neighbourhood(h, s.root, 0, 0));
    DC_TRY(raise_lagrangian_bound(&s));
    DC_TRY(search_neighbourhood(h, s.choice, 0, 0));
    for (int first = 0; first < h->pool->period_count; first += DC_HEDGE_WINDOW_PERIODS / 2)
        DC_TRY(search_neighbourhood(h, h->benders.best.at, first, first + DC_HEDGE_WINDOW_PERIODS));
    dc_benders_free_all(&h->benders);
    if (!is_over(h)) {
        DC_TRY(dc_benders_branch(&h->benders, 0, &bound));
        h->bound = fmax(h->bound, bound);
    }
    h->bound = fmin(h->bound, h->benders.cost);
    return DAYCLEAR_OK;
}
