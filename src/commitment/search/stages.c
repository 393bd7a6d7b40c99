/* Rounding in stages, for relaxations with many fractional units. A dive would fix a few periods at
 * a time, and other units would turn fractional in their place. A stage instead fixes whole
 * patterns, for the larger of the fractional units and for all whole units of that size. The
 * smaller units then make up for its errors, in a master that shrinks with each stage. */
#include "commitment/rows/counts.h"
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_uc_search *search;
    dc_term *units;    /* with their branching weights, the largest first */
    double *excess_mw; /* [period]: the capacity that this stage's roundings have added */
    uint8_t *trial;    /* [period] */
} stages;

/* The excess in the period once the unit, whose shares are known, has this fixing. */
static double excess_with(const stages *g, int unit, int period, uint8_t fixing) {
    const dc_relaxation *r = &g->search->relaxation;
    const dc_unit_period *limits =
        &r->pool->units.at[r->subproblems.list.at[unit].index].periods[period];
    double added = (fixing == DC_FIX_ON) - g->search->shares[period];
    return g->excess_mw[period] + (limits->available ? added * limits->max_mw : 0);
}

/* A lack of capacity costs more than an excess. */
static double error_of(const stages *g, int unit, const uint8_t *fixings) {
    double error = 0;
    for (int period = 0; period < g->search->relaxation.pool->period_count; period++) {
        double mw = excess_with(g, unit, period, fixings[period]);
        double change_mw = mw - g->excess_mw[period];
        error += (mw * mw + DC_OWN_ERROR_WEIGHT * change_mw * change_mw) *
                 (mw < 0 ? DC_LACK_ERROR_WEIGHT : 1);
    }
    return error;
}

/* Tries its heaviest pattern, and being on wherever its share is above each of some thresholds. */
static dc_status fix_unit(stages *g, int unit) {
    dc_uc_search *s = g->search;
    dc_relaxation *r = &s->relaxation;
    int periods = r->pool->period_count;
    uint8_t *fixings = dc_fixings_of(r, unit);
    double weight = 0;
    const uint8_t *modes = dc_relaxation_heaviest(r, unit, &weight);
    dc_relaxation_shares(r, unit, DC_ON, s->shares);
    for (int period = 0; period < periods; period++)
        fixings[period] = dc_fixing_to(modes[period]);
    for (int step = 1; dc_relaxation_is_fractional(r, unit) && step < DC_ROUNDING_THRESHOLDS;
         step++) {
        dc_master_column column;
        for (int period = 0; period < periods; period++)
            g->trial[period] =
                s->shares[period] * DC_ROUNDING_THRESHOLDS > step ? DC_FIX_ON : DC_FIX_OFF;
        if (error_of(g, unit, g->trial) >= error_of(g, unit, fixings))
            continue;
        DC_TRY(dc_subproblem_solve(&r->subproblems, unit, r->prices, g->trial, &column));
        if (!isinf(column.cost))
            memcpy(fixings, g->trial, (size_t)periods);
    }
    for (int period = 0; period < periods; period++)
        g->excess_mw[period] = excess_with(g, unit, period, fixings[period]);
    return DAYCLEAR_OK;
}

static dc_status solve_stage(dc_uc_search *s) {
    return dc_relaxation_solve(&s->relaxation, DC_STAGE_TOLERANCE_SHARE * s->gap + s->tolerance,
                               s->cost);
}

/* A unit that was rounded down may be the only one that can serve its place. */
static bool exceeds_gap(const dc_uc_search *s) {
    double allowed = fmax(s->gap, DC_TYPICAL_DIVE_GAP) * fabs(s->bound);
    return s->relaxation.value > s->bound + allowed;
}

static dc_status free_units_fixed_off(dc_uc_search *s) {
    for (size_t i = 0; i < s->fixing_count; i++)
        if (s->relaxation.fixed[i] == DC_FIX_OFF)
            s->relaxation.fixed[i] = DC_FREE;
    return solve_stage(s);
}

static dc_status run_stages(stages *g) {
    dc_uc_search *s = g->search;
    dc_relaxation *r = &s->relaxation;
    int count = dc_relaxation_fractional_count(r);
    int end = (int)(DC_MOST_STAGED_SHARE * r->subproblems.unit_count);
    for (int next = 0; next < end && count > DC_FRACTIONAL_TO_DIVE && !dc_relaxation_is_late(r);) {
        memset(g->excess_mw, 0, (size_t)r->pool->period_count * sizeof *g->excess_mw);
        for (int left = (int)ceil(DC_STAGE_SHARE * count); left > 0 && next < end; next++) {
            left -= dc_relaxation_is_fractional(r, g->units[next].index);
            DC_TRY(fix_unit(g, g->units[next].index));
        }
        DC_TRY(solve_stage(s));
        if (exceeds_gap(s))
            return free_units_fixed_off(s);
        count = dc_relaxation_fractional_count(r);
    }
    return DAYCLEAR_OK;
}

dc_status dc_uc_round_in_stages(dc_uc_search *search) {
    dc_relaxation *r = &search->relaxation;
    int units = r->subproblems.unit_count;
    stages g = {search};
    DC_TRY(DC_ALLOC(r->arena, g.units, units));
    DC_TRY(DC_ALLOC(r->arena, g.excess_mw, r->pool->period_count));
    DC_TRY(DC_ALLOC(r->arena, g.trial, r->pool->period_count));
    for (int unit = 0; unit < units; unit++) {
        g.units[unit].index = unit;
        for (int period = 0; period < r->pool->period_count; period++)
            g.units[unit].value += dc_uc_branching_weight(search, unit, period);
    }
    dc_sort(g.units, (size_t)units, sizeof *g.units, dc_compare_largest_first);
    DC_TRY(run_stages(&g));
    return dc_uc_dive(search);
}
