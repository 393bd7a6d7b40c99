/* The best commitment so far, its dispatch, and the cutoff that it sets. */
#include "base/calendar.h"
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

double dc_uc_scale(const dc_uc_search *s, double cost) {
    return fmax(fabs(cost), 1 / s->relaxation.pool->period_h);
}

double dc_uc_cutoff_for(const dc_uc_search *s, double cost) {
    return isinf(cost) ? INFINITY : cost - fmax(s->gap * dc_uc_scale(s, cost), s->absolute_gap);
}

double dc_uc_cutoff(const dc_uc_search *search) {
    return dc_uc_cutoff_for(search, search->cost);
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
        s->dispatch_at_once || s->dispatch_cost > s->cost + s->tolerance * dc_uc_scale(s, s->cost);
    s->cost = s->dispatch_cost;
    s->pending = false;
    dc_uc_show_progress(s, s->cost);
    return DAYCLEAR_OK;
}
