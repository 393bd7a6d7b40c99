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

static double scale_of(const dc_uc_search *s, double cost) {
    return fmax(fabs(cost), 1 / s->relaxation.pool->period_h);
}

static double cutoff_for(const dc_uc_search *s, double cost) {
    return isinf(cost) ? INFINITY : cost - fmax(s->gap * scale_of(s, cost), s->absolute_gap);
}

double dc_uc_cutoff(const dc_uc_search *search) {
    return cutoff_for(search, search->cost);
}

bool dc_uc_is_proven(const dc_uc_search *search) {
    return search->bound >= dc_uc_cutoff(search);
}

void dc_uc_show_progress(const dc_uc_search *search, double cost) {
    double hours = search->relaxation.pool->period_h;
    if (search->progress) {
        search->progress->objective = cost * hours;
        search->progress->bound = fmin(cost, search->bound) * hours;
    }
}

/* Makes the relaxation's commitment the pending incumbent. */
static void take_commitment(dc_uc_search *search) {
    const dc_relaxation *r = &search->relaxation;
    size_t periods = (size_t)r->pool->period_count;
    memcpy(search->best, r->fixed, search->fixing_count);
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        uint8_t *fixings = &search->best[(size_t)unit * periods];
        if (!memchr(fixings, DC_FREE, periods))
            continue;
        double weight = 0;
        const uint8_t *modes = dc_relaxation_heaviest(r, unit, &weight);
        for (size_t period = 0; period < periods; period++)
            fixings[period] = dc_fixing_to(modes[period]);
    }
    search->pending = true;
}

dc_status dc_uc_submit(dc_uc_search *search, double cost) {
    if (cost >= search->cost)
        return DAYCLEAR_OK;
    if (search->dispatch_at_once || search->relaxation.by_patterns)
        return dc_uc_submit_and_dispatch(search);
    take_commitment(search);
    search->cost = cost;
    return DAYCLEAR_OK;
}

dc_status dc_uc_submit_and_dispatch(dc_uc_search *search) {
    DC_TRY(dc_uc_dispatch_incumbent(search));
    take_commitment(search);
    search->cost = INFINITY;
    return dc_uc_dispatch_incumbent(search);
}

/* Where commitment hardly matters, the dispatch's duals give a better Lagrangian bound than the
 * master's. */
static dc_status try_dispatch_prices(dc_uc_search *s) {
    double bound = 0;
    DC_TRY(dc_relaxation_lagrangian(&s->relaxation, &s->dispatch.duals, &bound));
    s->bound = fmax(s->bound, bound);
    return DAYCLEAR_OK;
}

static void leave_time_to_dispatch(dc_uc_search *s) {
    s->relaxation.deadline =
        fmin(s->time_limit_end, s->dispatch_deadline - DC_DISPATCH_RESERVE * s->longest_dispatch_s);
}

/* A schedule comes first, so the first dispatch gives one even if it is out of time. */
static dc_status dispatch_in_time(dc_uc_search *s, dc_dispatch *dispatch) {
    dc_relaxation *r = &s->relaxation;
    double started = dc_seconds();
    dc_lp_limits limits = {r->stop, s->dispatch_deadline,
                           .first_solution = isinf(s->dispatch_cost)};
    DC_TRY(dc_dispatch_solve_from(&r->subproblems, &r->rows, s->best, dc_relaxation_last_lp(r),
                                  limits, &s->trial_arena, dispatch));
    s->longest_dispatch_s = fmax(s->longest_dispatch_s, dc_seconds() - started);
    leave_time_to_dispatch(s);
    return DAYCLEAR_OK;
}

dc_status dc_uc_dispatch_incumbent(dc_uc_search *search) {
    dc_uc_search *s = search;
    dc_relaxation *r = &s->relaxation;
    dc_dispatch dispatch;
    if (!s->pending)
        return DAYCLEAR_OK;
    dc_arena_reset(&s->trial_arena);
    DC_TRY(dispatch_in_time(s, &dispatch));
    if (!dispatch.stopped && dispatch.schedule.objective / r->pool->period_h < s->dispatch_cost) {
        dc_arena spare = s->best_arena;
        s->best_arena = s->trial_arena;
        s->trial_arena = spare;
        s->dispatch = dispatch;
        s->dispatch_cost = dispatch.schedule.objective / r->pool->period_h;
        memcpy(s->dispatched, s->best, s->fixing_count);
        DC_TRY(try_dispatch_prices(s));
    }
    memcpy(s->best, s->dispatched, s->fixing_count);
    s->dispatch_at_once =
        s->dispatch_at_once || s->dispatch_cost > s->cost + s->tolerance * scale_of(s, s->cost);
    s->cost = s->dispatch_cost;
    s->pending = false;
    dc_uc_show_progress(s, s->cost);
    return DAYCLEAR_OK;
}

static dc_status solve_root(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    DC_TRY(dc_relaxation_solve(r, s->tolerance, dc_uc_cutoff(s)));
    if (isinf(r->bound))
        return DC_FAIL(r->arena->error, "a unit's own limits leave it no schedule");
    s->bound = fmax(s->bound, r->bound);
    dc_uc_show_progress(s, s->cost);
    DC_TRY(dc_relaxation_save(r, &s->root_duals));
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        uint8_t *modes = &s->root_modes[(size_t)unit * (size_t)r->pool->period_count];
        dc_relaxation_shares(r, unit, DC_ON, s->shares);
        for (int period = 0; period < r->pool->period_count; period++)
            modes[period] = (uint8_t)((s->shares[period] > DC_LEAST_WEIGHT ? DC_ON : 0) |
                                      (s->shares[period] < 1 - DC_LEAST_WEIGHT ? DC_OFF : 0));
    }
    return DAYCLEAR_OK;
}

/* The smaller the remaining gap, the more exactly a relaxation is solved. */
static void set_tolerance(dc_uc_search *s) {
    double left = isinf(s->cost) ? INFINITY : (s->cost - s->bound) / scale_of(s, s->cost);
    double share = s->relaxation.by_patterns ? DC_PATTERN_TOLERANCE_SHARE : DC_TOLERANCE_SHARE;
    s->tolerance =
        fmin(share * fmax(s->gap, fmin(left, DC_TYPICAL_DIVE_GAP)), DC_LOOSEST_TOLERANCE);
}

/* Rounds of cuts at the root, while they pay. */
static dc_status cut_root(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    memset(r->fixed, DC_FREE, s->fixing_count);
    DC_TRY(dc_relaxation_prepare_cuts(r));
    DC_TRY(dc_relaxation_set_centre(r, &s->root_duals));
    DC_TRY(solve_root(s));
    for (int idle = 0;
         idle < DC_MOST_IDLE_CUT_ROUNDS && !dc_uc_is_proven(s) && !dc_relaxation_is_late(r);) {
        double before = s->bound;
        size_t rows = r->rows.list.count;
        DC_TRY(dc_rows_separate_cuts(&r->rows, r->supplied));
        if (r->rows.list.count == rows)
            break;
        set_tolerance(s);
        DC_TRY(solve_root(s));
        idle += s->bound - before <
                DC_IDLE_CUT_SHARE * fmin(s->cost - s->bound, s->gap * fabs(s->bound));
    }
    return DAYCLEAR_OK;
}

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
        DC_TRY(cut_root(s));
    while (!exhausted && !dc_relaxation_is_late(r)) {
        set_tolerance(s);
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

/* Interrupts a slow search for a schedule, and leaves its fixings as they were. */
static dc_status secure_schedule(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    s->rounding_work = DC_ROUNDING_INTERVAL_GROWTH * fmax(s->rounding_work, r->work);
    if (s->pending)
        return dc_uc_dispatch_incumbent(s);
    memcpy(s->saved, r->fixed, s->fixing_count);
    DC_TRY(dc_uc_round_up(s));
    memcpy(r->fixed, s->saved, s->fixing_count);
    return DAYCLEAR_OK;
}

dc_status dc_uc_round_up_if_due(dc_uc_search *search) {
    dc_uc_search *s = search;
    const dc_relaxation *r = &s->relaxation;
    if (isinf(s->rounding_work))
        return DAYCLEAR_OK;
    double most = dc_uc_rounding_cost(s);
    double value = r->value;
    bool promising = cutoff_for(s, value + s->rounding_share * most) <= s->bound;
    if (!promising && r->work < s->rounding_work)
        return DAYCLEAR_OK;
    DC_TRY(secure_schedule(s));
    if (promising)
        s->rounding_share = fmax(DC_ROUNDING_SHARE_GROWTH * s->rounding_share,
                                 fmin(1, (s->cost - value) / fmax(most, 1)));
    return DAYCLEAR_OK;
}

static bool needs_first_schedule(const dc_uc_search *s) {
    return isinf(s->dispatch_cost) && dc_relaxation_is_late(&s->relaxation);
}

/* A large fleet's rounding may be within the gap long before the root has converged. */
static dc_status solve_first_root(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    bool interrupted = true;
    r->pause_gap = s->gap;
    while (interrupted) {
        r->pause_work = s->rounding_work;
        DC_TRY(solve_root(s));
        r->pause_work = INFINITY;
        interrupted = isinf(r->value) && (r->work >= s->rounding_work || needs_first_schedule(s));
        if (!dc_uc_is_proven(s) && (interrupted || r->rounds > DC_SLOW_ROOT_ROUNDS))
            DC_TRY(secure_schedule(s));
        interrupted = interrupted && !dc_uc_is_proven(s) && !dc_relaxation_is_late(r);
    }
    return DAYCLEAR_OK;
}

/* With many fractional units a pivot of the pattern master is slow. So its root is first solved
 * roughly and rounded in stages, which may be within the gap already. */
static dc_status start_with_patterns(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    double tolerance = s->tolerance;
    s->tolerance = fmax(tolerance, DC_ROUGH_ROOT_SHARE * s->gap);
    r->rough = true;
    DC_TRY(solve_root(s));
    r->rough = false;
    s->tolerance = tolerance;
    if (isinf(r->value))
        return DAYCLEAR_OK;
    if (dc_uc_fractional_count(s) < DC_LEAST_FRACTIONAL_FOR_STAGES)
        return secure_schedule(s);
    s->rounding_work = fmax(s->rounding_work, DC_ROUNDING_INTERVAL_GROWTH * r->work);
    DC_TRY(dc_uc_round_in_stages(s));
    if (needs_first_schedule(s))
        DC_TRY(secure_schedule(s));
    dc_uc_clear_fixings(s);
    return dc_relaxation_set_centre(r, &s->root_duals);
}

static dc_status dive_from_root(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    if (r->by_patterns)
        DC_TRY(start_with_patterns(s));
    if (!dc_uc_is_proven(s))
        DC_TRY(solve_first_root(s));
    if (!dc_uc_is_proven(s))
        DC_TRY(dc_uc_dive(s));
    if (!needs_first_schedule(s))
        return DAYCLEAR_OK;
    bool interrupted = isinf(s->cost);
    DC_TRY(secure_schedule(s));
    if (!interrupted || dc_uc_is_proven(s) || dc_relaxation_is_late(r))
        return DAYCLEAR_OK;
    DC_TRY(dc_relaxation_solve(r, s->tolerance, s->cost));
    return dc_uc_dive(s);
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
    set_tolerance(s);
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
        set_tolerance(s);
        DC_TRY(dive_from_root(s));
    }
    s->rounding_work = INFINITY;
    /* Out of time: with its penalties, any commitment is a schedule. */
    return isinf(s->cost) ? dc_uc_round_up(s) : DAYCLEAR_OK;
}

static dc_status finish(dc_uc_search *s) {
    DC_TRY(close_gap(s));
    if (needs_first_schedule(s)) {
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
    double gap = (s->cost - s->bound) / scale_of(s, s->cost);
    *schedule = s->dispatch.schedule;
    schedule->proven =
        gap <= fmax(s->gap, s->absolute_gap / scale_of(s, s->cost)) * (1 + DC_GAP_ROUNDING);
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
