/* The ramps (C5). Few of them bind, so each gets its row only once it is violated. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/tolerances.h"

#include <math.h>

/* A unit's change of output into a period: its rise with upward reserve, or its fall. */
typedef struct {
    size_t index;
    const dc_unit *unit;
    int period;
    bool rises;
    dc_unit_columns *now;
    dc_stack before;
    double limit_mw;
    const dc_patterns *patterns; /* NULL unless the unit has a choice */
} ramp;

static int *row_of(dc_unit_columns *place, bool rises) {
    return rises ? &place->rise_row : &place->fall_row;
}

/* False if it cannot bind, or has its row. */
static bool find_ramp(const dc_dispatch_lp *l, size_t index, int period, bool rises, ramp *found) {
    const dc_unit *unit = &l->pool->units.at[index];
    dc_unit_columns *now = dc_columns_of(l, index, period);
    double limit_mw = rises ? unit->periods[period].ramp_up_mw : unit->periods[period].ramp_down_mw;
    if (!now->on || !(period ? now[-1].on : unit->initial.on) || *row_of(now, rises) != DC_NONE ||
        isinf(limit_mw))
        return false;
    dc_stack before = period ? now[-1].output : (dc_stack){.base_mw = unit->initial.output_mw};
    bool has_choice = l->patterns && l->patterns[index].count > 1;
    *found = (ramp){index, unit,   period,   rises,
                    now,   before, limit_mw, has_choice ? &l->patterns[index] : NULL};
    return true;
}

/* The most that the change can be under the pattern. */
static double limit_in(const ramp *r, const dc_pattern *pattern) {
    int period = r->period;
    double initial_mw = r->unit->initial.output_mw;
    bool on = dc_pattern_is_on(pattern, period);
    bool was_on = period == 0 || dc_pattern_is_on(pattern, period - 1);
    double least_before = !was_on ? 0 : period ? r->unit->periods[period - 1].min_mw : initial_mw;
    double most_before = period ? pattern->limits[period - 1].most_mw : initial_mw;
    double widest_mw = r->rises ? pattern->limits[period].top_mw - least_before
                                : most_before - (on ? r->unit->periods[period].min_mw : 0);
    return on && was_on ? dc_lesser(widest_mw, r->limit_mw) : widest_mw;
}

static double excess_mw(const dc_dispatch_lp *l, const ramp *r) {
    double rise_mw = dc_stack_mw(l, r->now->output) - dc_stack_mw(l, r->before);
    double change_mw = r->rises ? rise_mw + dc_stack_mw(l, r->now->up) : -rise_mw;
    double limit_mw = r->patterns ? 0 : r->limit_mw;
    for (int i = 0; r->patterns && i < r->patterns->count; i++)
        if (r->patterns->at[i].weight > 0)
            limit_mw += r->patterns->at[i].weight * limit_in(r, &r->patterns->at[i]);
    return change_mw - limit_mw;
}

/* The weights add up to 1, so only their limits' differences from the first need terms. */
static dc_status add_row(dc_dispatch_lp *l, const ramp *r) {
    double sign = r->rises ? 1 : -1;
    double limit_mw = r->patterns ? limit_in(r, r->patterns->at) : r->limit_mw;
    DC_TRY(dc_backend_begin_section(l->lp, r->rises ? DC_SECTION_RISE : DC_SECTION_FALL,
                                    (size_t)(r->now - l->units)));
    DC_TRY(dc_dispatch_add_stack(l, r->now->output, sign));
    if (r->rises)
        DC_TRY(dc_dispatch_add_stack(l, r->now->up, 1));
    DC_TRY(dc_dispatch_add_stack(l, r->before, -sign));
    for (int i = 1; r->patterns && i < r->patterns->count; i++) {
        double less_mw = limit_mw - limit_in(r, &r->patterns->at[i]);
        if (fabs(less_mw) > DC_DP_ROUNDING_MW)
            DC_TRY(DC_PUSH(l->arena, &l->terms,
                           (dc_term){r->patterns->at[i].column, less_mw / r->patterns->size_mw}));
    }
    double base_rise_mw = r->now->output.base_mw - r->before.base_mw;
    *row_of(r->now, r->rises) = dc_dispatch_end_row(l, -INFINITY, limit_mw - sign * base_rise_mw);
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_repeat_ramps(dc_dispatch_lp *l) {
    for (size_t index = 0; l->earlier && index < l->pool->units.count; index++) {
        for (int period = 0; period < l->pool->period_count; period++) {
            dc_unit_columns *earlier = dc_columns_of(l->earlier, index, period);
            ramp r;
            if (earlier->rise_row != DC_NONE && find_ramp(l, index, period, true, &r))
                DC_TRY(add_row(l, &r));
            if (earlier->fall_row != DC_NONE && find_ramp(l, index, period, false, &r))
                DC_TRY(add_row(l, &r));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status add_if_violated(dc_dispatch_lp *l, size_t index, int period, bool rises,
                                 double *violation_mw) {
    ramp r;
    if (!find_ramp(l, index, period, rises, &r))
        return DAYCLEAR_OK;
    double mw = excess_mw(l, &r);
    if (mw <= (l->patterns ? DC_MASTER_RAMP_MW : DC_DISPATCH_FEASIBILITY_MW))
        return DAYCLEAR_OK;
    *violation_mw += mw;
    return add_row(l, &r);
}

dc_status dc_dispatch_add_violated_ramps(dc_dispatch_lp *l, double *violation_mw) {
    const dc_pool *pool = l->pool;
    for (size_t i = 0; i < pool->units.count; i++) {
        for (int period = 0; !pool->units.at[i].renewable && period < pool->period_count;
             period++) {
            DC_TRY(add_if_violated(l, i, period, true, violation_mw));
            DC_TRY(add_if_violated(l, i, period, false, violation_mw));
        }
    }
    return DAYCLEAR_OK;
}
