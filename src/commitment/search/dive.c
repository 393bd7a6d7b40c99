/* Finding schedules: a dive rounds the relaxation a little at a time and solves it again. */
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

/* A unit that is partly on, and the largest share in which it is. */
typedef struct {
    int unit;
    double share;
    double priority;
} fractional_unit;

static bool has_one_column(const dc_relaxation *r, int unit) {
    double weight = 0;
    (void)dc_relaxation_heaviest(r, unit, &weight);
    return weight > 1 - DC_LEAST_WEIGHT / 2;
}

static double largest_fraction(dc_uc_search *s, int unit) {
    double largest = 0;
    if (has_one_column(&s->relaxation, unit))
        return 0;
    dc_relaxation_shares(&s->relaxation, unit, DC_ON, s->shares);
    for (int period = 0; period < s->relaxation.pool->period_count; period++)
        if (s->shares[period] > fmax(largest, DC_LEAST_WEIGHT) &&
            s->shares[period] < 1 - DC_LEAST_WEIGHT && !dc_fixings_of(&s->relaxation, unit)[period])
            largest = s->shares[period];
    return largest;
}

/* Lists the units to fix first: those that are nearly on, and large ones, whose rounding the small
 * can still make up for. Returns how many units are fractional. */
static int list_fractional_units(dc_uc_search *s,
                                 fractional_unit fractional[DC_MOST_FIXED_AT_ONCE]) {
    int count = 0;
    for (int unit = 0; unit < s->relaxation.subproblems.unit_count; unit++) {
        fractional_unit d = {unit, largest_fraction(s, unit)};
        if (d.share == 0)
            continue;

        double perturbation =
            isinf(s->cost) ? 1 : dc_random_between(&s->random, DC_LEAST_PERTURBATION, 1);
        d.priority = perturbation * d.share *
                     dc_uc_branching_weight(s, unit, s->relaxation.pool->period_count - 1);
        int at = count < DC_MOST_FIXED_AT_ONCE ? count : DC_MOST_FIXED_AT_ONCE;
        for (; at > 0 && fractional[at - 1].priority < d.priority; at--)
            if (at < DC_MOST_FIXED_AT_ONCE)
                fractional[at] = fractional[at - 1];
        if (at < DC_MOST_FIXED_AT_ONCE)
            fractional[at] = d;
        count++;
    }
    return count;
}

/* Fixes the unit on wherever its share is near that; in just one period if it cannot be in all. */
static dc_status fix_on(dc_uc_search *s, fractional_unit d) {
    dc_relaxation *r = &s->relaxation;
    uint8_t *fixings = dc_fixings_of(r, d.unit);
    const uint8_t *before = &s->saved[fixings - r->fixed];
    bool possible = false;
    dc_relaxation_shares(r, d.unit, DC_ON, s->shares);
    for (int period = 0; period < r->pool->period_count; period++)
        if (!fixings[period] && s->shares[period] < 1 - DC_LEAST_WEIGHT &&
            s->shares[period] > DC_FIXED_ALONG_SHARE * d.share)
            fixings[period] = DC_FIX_ON;
    DC_TRY(dc_relaxation_has_column(r, d.unit, &possible));
    for (int period = 0, kept = 0; !possible && period < r->pool->period_count; period++)
        if (fixings[period] != before[period] && kept++)
            fixings[period] = DC_FREE;
    return DAYCLEAR_OK;
}

/* Reverses the fixings that were made since they were saved. */
static void reverse(dc_uc_search *s) {
    for (size_t i = 0; i < s->fixing_count; i++)
        if (s->relaxation.fixed[i] != s->saved[i])
            s->relaxation.fixed[i] = dc_fixing_to(s->relaxation.fixed[i]);
}

static double value_within(const dc_relaxation *r, double cutoff) {
    return r->bound >= cutoff ? INFINITY : r->value;
}

/* Solves with the new fixings and with their reverse in turn, each up to a rising allowance, and
 * keeps the first that comes in under it. The costlier side is thus seldom solved to the end.
 * Fixing a unit off often just moves its share to the next, so each reversal favours fixing the
 * next one on. */
static dc_status probe_both_ways(dc_uc_search *s, double cutoff, int *reversals) {
    dc_relaxation *r = &s->relaxation;
    double before = r->value;
    double allowance =
        DC_FIRST_ALLOWANCE * fmax(s->gap, DC_LEAST_PROBE_GAP) * fmax(1, fabs(before));
    int failures = 0;
    int turn = 0;
    DC_TRY(dc_relaxation_save(r, &s->centres[1]));
    for (; !dc_relaxation_is_late(r); turn++) {
        double limit =
            fmin(cutoff, before + allowance * (turn % 2 ? 1 : pow(DC_REVERSAL_FACTOR, *reversals)));
        DC_TRY(dc_relaxation_solve(r, s->tolerance, limit));
        failures = r->bound >= cutoff || (r->bound < limit && isinf(r->value)) ? failures + 1 : 0;
        if (!isinf(value_within(r, limit)) || failures == 2)
            break;
        DC_TRY(dc_relaxation_save(r, &s->centres[turn % 2]));
        DC_TRY(dc_relaxation_set_centre(r, &s->centres[1 - turn % 2]));
        reverse(s);
        allowance *= 2;
    }
    *reversals = turn % 2 ? *reversals + 1 : *reversals / 2;
    return DAYCLEAR_OK;
}

static dc_status round_once(dc_uc_search *s, const fractional_unit *fractional, int count,
                            double cutoff, int *reversals) {
    dc_relaxation *r = &s->relaxation;
    int taken = 0;
    memcpy(s->saved, r->fixed, s->fixing_count);
    do
        DC_TRY(fix_on(s, fractional[taken++]));
    while (taken < DC_MOST_FIXED_AT_ONCE && taken < count / DC_FRACTIONAL_PER_FIXED &&
           fractional[taken].share > DC_NEARLY_ON_SHARE && fractional->share > DC_NEARLY_ON_SHARE);

    DC_TRY(taken > 1 ? dc_relaxation_solve(r, s->tolerance, cutoff)
                     : probe_both_ways(s, cutoff, reversals));
    return DAYCLEAR_OK;
}

dc_status dc_uc_dive(dc_uc_search *search) {
    dc_relaxation *r = &search->relaxation;
    double cutoff =
        isinf(search->cost) ? INFINITY : search->cost - search->tolerance * fabs(search->cost);
    int reversals = 0;
    while (!isinf(value_within(r, cutoff)) && !dc_relaxation_is_late(r)) {
        fractional_unit fractional[DC_MOST_FIXED_AT_ONCE];
        int count = list_fractional_units(search, fractional);
        if (count == 0)
            return dc_uc_submit(search, r->value);
        DC_TRY(dc_uc_round_up_if_due(search));
        if (dc_uc_is_proven(search))
            break;
        DC_TRY(round_once(search, fractional, count, cutoff, &reversals));
    }
    return DAYCLEAR_OK;
}

dc_status dc_uc_dive_from_root_duals(dc_uc_search *search) {
    DC_TRY(dc_relaxation_set_centre(&search->relaxation, &search->root_duals));
    DC_TRY(dc_relaxation_solve(&search->relaxation, search->tolerance, search->cost));
    return dc_uc_dive(search);
}

double dc_uc_rounding_cost(dc_uc_search *search) {
    const dc_relaxation *r = &search->relaxation;
    double cost = 0;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        const dc_unit *own = &r->pool->units.at[r->subproblems.list.at[unit].index];
        double start_cost = 0;
        if (has_one_column(r, unit))
            continue;
        dc_relaxation_shares(r, unit, DC_ON, search->shares);
        for (int period = 0; period < r->pool->period_count; period++) {
            const dc_unit_period *limits = &own->periods[period];
            double added = 1 - search->shares[period];
            if (search->shares[period] <= DC_LEAST_WEIGHT)
                continue;
            cost += added * fabs(dc_offer_cost_per_h(limits->offer, limits->min_mw));
            start_cost = fmax(start_cost, added * dc_offer_start_cost(limits->offer, INFINITY));
        }
        cost += start_cost / r->pool->period_h;
    }
    return cost;
}

/* The unit's best column that is on wherever it is partly on, and elsewhere as `rest` says. */
static dc_status solve_rounded_up(dc_uc_search *s, int unit, uint8_t rest,
                                  dc_master_column *column) {
    dc_relaxation *r = &s->relaxation;
    uint8_t *fixings = dc_fixings_of(r, unit);
    for (int period = 0; period < r->pool->period_count; period++)
        fixings[period] = s->shares[period] > DC_LEAST_WEIGHT ? DC_FIX_ON : rest;
    return dc_subproblem_solve(&r->subproblems, unit, r->prices, fixings, column);
}

/* A master that has not converged may lack capacity, so the prices may then add to it. */
dc_status dc_uc_round_up(dc_uc_search *search) {
    dc_relaxation *r = &search->relaxation;
    for (int unit = 0; unit < r->subproblems.unit_count; unit++) {
        uint8_t *fixings = dc_fixings_of(r, unit);
        dc_master_column column;
        dc_relaxation_shares(r, unit, DC_ON, search->shares);
        DC_TRY(solve_rounded_up(search, unit, isinf(r->value) ? DC_FREE : DC_FIX_OFF, &column));
        if (isinf(column.cost))
            DC_TRY(solve_rounded_up(search, unit, DC_FREE, &column));
        for (int period = 0; period < r->pool->period_count; period++)
            fixings[period] = isinf(column.cost) ? DC_FREE : dc_fixing_to(column.modes[period]);
    }
    return dc_uc_submit_and_dispatch(search);
}
