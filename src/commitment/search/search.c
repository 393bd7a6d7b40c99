/* The stages of a search: the root, a first dive, cuts, and then heuristics and branching by turns.
 */
#include "commitment/commitment.h"

#include "base/calendar.h"
#include "commitment/master/choice.h"
#include "commitment/search/independent_periods.h"
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Heuristics and branching take turns. Their effort is counted in rounds of column generation and
 * not in time, so that results repeat. The longer the heuristics fail, the more the tree gets. */
static dc_status close_gap(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    long improving = 0;
    long branching = 0;
    long misses = 0;
    bool exhausted = false;
    if (!dc_uc_is_proven(s) && !dc_relaxation_is_late(r) &&
        (r->subproblems.unit_count <= DC_MOST_UNITS_TO_CUT || (r->by_patterns && r->grid.factors)))
        DC_TRY(dc_uc_cut_root(s));
    while (!exhausted && !dc_relaxation_is_late(r)) {
        dc_uc_set_tolerance(s);
        dc_uc_show_progress(s, s->cost);
        long rounds = r->rounds;
        double cost = s->cost;
        if (dc_uc_is_proven(s)) {
            exhausted = !s->pending;
            DC_TRY(dc_uc_dispatch_incumbent(s));
        } else if (r->work >= s->compact_work) {
            DC_TRY(dc_uc_search_compact(s));
        } else if (!isinf(cost) && improving * (misses + DC_MISS_OFFSET) <=
                                       DC_HEURISTIC_EFFORT * (branching + DC_TREE_CREDIT_ROUNDS)) {
            DC_TRY(dc_uc_improve(s, misses));
            improving += r->rounds - rounds;
            misses = s->cost < cost - s->tolerance * fabs(cost) ? 0 : misses + 1;
        } else {
            DC_TRY(dc_uc_branch(s, &exhausted));
            branching += r->rounds - rounds;
        }
    }
    return DAYCLEAR_OK;
}

static void set_deadlines(dc_uc_search *s, const dc_clearing *clearing, double deadline) {
    dc_relaxation *r = &s->relaxation;
    const dc_pool *pool = r->pool;
    double started = dc_started(clearing);
    s->time_limit_end = deadline;
    s->dispatch_deadline = deadline + DC_FINISH_OVERRUN_PART * dc_allowed_overrun_s(clearing);
    if (((size_t)pool->bus_count + pool->units.count) * (size_t)pool->period_count <
        DC_LEAST_SLOW_DISPATCH)
        return;
    s->dispatch_deadline -= DC_POOL_FINISH_PER_LOAD * (dc_seconds() - started);
    r->deadline = started + DC_FIRST_SCHEDULE_PART * (deadline - started);
}

/* Whether being on wherever it can is never worse for the unit than being off. */
static bool has_no_choice(const dc_pool *pool, const dc_unit *unit) {
    for (const dc_unit_period *own = unit->periods; own < unit->periods + pool->period_count; own++)
        if (own->available && !own->must_run &&
            (own->min_mw != 0 || dc_offer_cost_per_h(own->offer, 0) > 0 ||
             dc_offer_start_cost(own->offer, INFINITY) > 0))
            return false;
    return true;
}

/* Such a day is an LP, whose duals prove its bound. Should they not, the search goes on. */
static dc_status dispatch_if_nothing_to_commit(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    const dc_pool *pool = r->pool;
    bool is_lp = true;
    for (int i = 0; is_lp && i < r->subproblems.unit_count; i++) {
        const dc_unit *unit = &pool->units.at[r->subproblems.list.at[i].index];
        for (int period = 0; period < pool->period_count; period++)
            dc_fixings_of(r, i)[period] = unit->periods[period].available ? DC_FIX_ON : DC_FIX_OFF;
        is_lp = has_no_choice(pool, unit);
        if (is_lp)
            DC_TRY(dc_relaxation_has_column(r, i, &is_lp));
    }
    memcpy(s->best, r->fixed, s->fixing_count);
    memset(r->fixed, DC_FREE, s->fixing_count);
    s->pending = is_lp;
    return dc_uc_dispatch_incumbent(s);
}

static bool is_plain(dc_commitment_options options) {
    return !options.extra && options.master == DC_BEST_MASTER;
}

/* The search points into itself, so it must not be moved. Release it even if this fails. */
static dc_status start(const dc_pool *pool, dc_commitment_options options,
                       const dc_clearing *clearing, double deadline, dc_arena *scratch,
                       dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    *s = (dc_uc_search){.gap = fmax(clearing->gap, DC_LEAST_POOL_GAP),
                        .absolute_gap = clearing->absolute_gap / pool->period_h,
                        .bound = -INFINITY,
                        .cost = INFINITY,
                        .dispatch_cost = INFINITY,
                        .progress = clearing->progress,
                        .rounding_work = DC_FIRST_ROUNDING_WORK,
                        .rounding_share = DC_FIRST_ROUNDING_SHARE,
                        .best_arena = {.error = scratch->error},
                        .trial_arena = {.error = scratch->error}};
    DC_TRY(dc_relaxation_open_with_rows(pool, options.extra, clearing->stop, deadline, scratch, r));
    r->jobs = clearing->jobs;
    dc_uc_set_tolerance(s);
    uint8_t **fixings[] = {&s->best, &s->dispatched, &s->saved, &s->root_modes};
    s->fixing_count = (size_t)r->subproblems.switched_count * (size_t)pool->period_count;
    for (size_t i = 0; i < DC_COUNT(fixings); i++)
        DC_TRY(DC_ALLOC(scratch, *fixings[i], s->fixing_count));
    DC_TRY(DC_ALLOC(scratch, s->shares, 2 * pool->period_count));
    set_deadlines(s, clearing, deadline);
    DC_TRY(dispatch_if_nothing_to_commit(s));
    s->compact_work = is_plain(options) && dc_uc_suits_compact(s) ? 0 : INFINITY;
    if (!dc_uc_is_proven(s) && s->compact_work == 0)
        DC_TRY(dc_uc_search_compact(s));
    if (!dc_uc_is_proven(s) && (isinf(s->dispatch_cost) || !dc_relaxation_is_late(r))) {
        DC_TRY(dc_relaxation_choose_master(r, options.master, s->gap));
        dc_uc_set_tolerance(s);
        DC_TRY(dc_uc_dive_from_root(s));
    }
    s->rounding_work = INFINITY;
    /* Out of time: with its penalties, any commitment is a schedule. */
    return isinf(s->cost) ? dc_uc_round_up(s) : DAYCLEAR_OK;
}

static dc_status finish(dc_uc_search *s) {
    DC_TRY(close_gap(s));
    if (dc_uc_needs_first_schedule(s)) {
        DC_TRY(dc_uc_dispatch_incumbent(s));
        DC_TRY(close_gap(s));
    }
    DC_TRY(dc_uc_dispatch_incumbent(s));
    s->bound = fmin(s->bound, s->cost);
    dc_uc_show_progress(s, s->cost);
    return DAYCLEAR_OK;
}

static void release(dc_uc_search *s, dc_arena *scratch) {
    dc_relaxation_free(&s->relaxation);
    dc_arena_free(&s->best_arena);
    dc_arena_free(&s->trial_arena);
    dc_arena_free(scratch);
}

/* Searches one period alone, fixes it as that search commits it, and adds that search's bound. */
static dc_status search_period(dc_uc_search *whole, const dc_clearing *clearing, int period,
                               double *bound) {
    dc_relaxation *r = &whole->relaxation;
    dc_arena scratch = {.error = r->arena->error};
    dc_uc_search s = {0};
    dc_pool single;
    dc_clearing own = *clearing;
    own.progress = NULL;
    own.absolute_gap /= r->pool->period_count;
    dc_status status = dc_pool_period(r->pool, period, &scratch, &single);
    status = status == DAYCLEAR_OK ? start(&single, (dc_commitment_options){0}, &own,
                                           whole->time_limit_end, &scratch, &s)
                                   : status;
    status = status == DAYCLEAR_OK ? finish(&s) : status;
    for (int unit = 0; status == DAYCLEAR_OK && unit < r->subproblems.unit_count; unit++)
        dc_fixings_of(r, unit)[period] = s.best[unit];
    *bound += s.bound;
    release(&s, &scratch);
    return status;
}

static dc_status search_independent_periods(dc_uc_search *s, const dc_clearing *clearing) {
    const dc_pool *pool = s->relaxation.pool;
    double bound = 0;
    if (dc_uc_is_proven(s) || pool->period_count == 1 || !dc_periods_are_independent(pool))
        return DAYCLEAR_OK;
    for (int period = 0; period < pool->period_count; period++)
        DC_TRY(search_period(s, clearing, period, &bound));
    s->bound = fmax(s->bound, bound);
    return dc_uc_submit_and_dispatch(s);
}

/* The best dispatch's memory becomes the caller's. */
static void conclude(dc_uc_search *s, dc_arena *arena, dc_schedule *schedule) {
    assert(!s->pending && s->cost == s->dispatch_cost && s->bound <= s->cost);
    double gap = (s->cost - s->bound) / dc_uc_scale(s, s->cost);
    *schedule = s->dispatch.schedule;
    schedule->proven =
        gap <= fmax(s->gap, s->absolute_gap / dc_uc_scale(s, s->cost)) * (1 + DC_GAP_ROUNDING);
    schedule->bound = fmin(s->bound * s->relaxation.pool->period_h, schedule->objective);
    schedule->gap = gap;
    dc_arena_adopt(arena, &s->best_arena);
}

dc_status dc_commit_with_options(const dc_pool *pool, dc_commitment_options options,
                                 const dc_clearing *clearing, dc_arena *arena,
                                 dc_schedule *schedule) {
    dc_arena scratch = {.error = arena->error};
    dc_uc_search s;
    dc_status status = start(pool, options, clearing, dc_deadline(clearing), &scratch, &s);
    status = status == DAYCLEAR_OK && is_plain(options) ? search_independent_periods(&s, clearing)
                                                        : status;
    status = status == DAYCLEAR_OK ? finish(&s) : status;
    if (status == DAYCLEAR_OK)
        conclude(&s, arena, schedule);
    release(&s, &scratch);
    return status;
}

dc_status dc_commit_with_rows(const dc_pool *pool, const dc_row_family *extra,
                              const dc_clearing *clearing, dc_arena *arena, dc_schedule *schedule) {
    return dc_commit_with_options(pool, (dc_commitment_options){extra}, clearing, arena, schedule);
}

dc_status dc_commit(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                    dc_schedule *schedule) {
    return dc_commit_with_rows(pool, NULL, clearing, arena, schedule);
}
