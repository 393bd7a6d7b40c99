/* The root of the search: its relaxation, the way to a first schedule, and its cuts. */
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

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

void dc_uc_set_tolerance(dc_uc_search *s) {
    double left = isinf(s->cost) ? INFINITY : (s->cost - s->bound) / dc_uc_scale(s, s->cost);
    double share = s->relaxation.by_patterns ? DC_PATTERN_TOLERANCE_SHARE : DC_TOLERANCE_SHARE;
    s->tolerance =
        fmin(share * fmax(s->gap, fmin(left, DC_TYPICAL_DIVE_GAP)), DC_LOOSEST_TOLERANCE);
}

dc_status dc_uc_cut_root(dc_uc_search *s) {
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
        dc_uc_set_tolerance(s);
        DC_TRY(solve_root(s));
        idle += s->bound - before <
                DC_IDLE_CUT_SHARE * fmin(s->cost - s->bound, s->gap * fabs(s->bound));
    }
    return DAYCLEAR_OK;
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
    bool promising = dc_uc_cutoff_for(s, value + s->rounding_share * most) <= s->bound;
    if (!promising && r->work < s->rounding_work)
        return DAYCLEAR_OK;
    DC_TRY(secure_schedule(s));
    if (promising)
        s->rounding_share = fmax(DC_ROUNDING_SHARE_GROWTH * s->rounding_share,
                                 fmin(1, (s->cost - value) / fmax(most, 1)));
    return DAYCLEAR_OK;
}

bool dc_uc_needs_first_schedule(const dc_uc_search *s) {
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
        interrupted =
            isinf(r->value) && (r->work >= s->rounding_work || dc_uc_needs_first_schedule(s));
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
    r->averaging_rounds = DC_ROOT_AVERAGING_ROUNDS;
    DC_TRY(solve_root(s));
    r->averaging_rounds = 0;
    s->tolerance = tolerance;
    if (isinf(r->value))
        return DAYCLEAR_OK;
    if (dc_relaxation_fractional_count(r) < DC_LEAST_FRACTIONAL_FOR_STAGES)
        return secure_schedule(s);
    s->rounding_work = fmax(s->rounding_work, DC_ROUNDING_INTERVAL_GROWTH * r->work);
    DC_TRY(dc_uc_round_in_stages(s));
    if (dc_uc_needs_first_schedule(s))
        DC_TRY(secure_schedule(s));
    dc_uc_clear_fixings(s);
    return dc_relaxation_set_centre(r, &s->root_duals);
}

dc_status dc_uc_dive_from_root(dc_uc_search *s) {
    dc_relaxation *r = &s->relaxation;
    if (r->by_patterns)
        DC_TRY(start_with_patterns(s));
    if (!dc_uc_is_proven(s))
        DC_TRY(solve_first_root(s));
    if (!dc_uc_is_proven(s))
        DC_TRY(dc_uc_dive(s));
    if (!dc_uc_needs_first_schedule(s))
        return DAYCLEAR_OK;
    bool interrupted = isinf(s->cost);
    DC_TRY(secure_schedule(s));
    if (!interrupted || dc_uc_is_proven(s) || dc_relaxation_is_late(r))
        return DAYCLEAR_OK;
    DC_TRY(dc_relaxation_solve(r, s->tolerance, s->cost));
    return dc_uc_dive(s);
}
