/* A unit's list of patterns, with the cost and the limits of each. */
#include "commitment/dispatch/patterns.h"

#include <assert.h>
#include <string.h>

dc_pattern *dc_patterns_find(dc_patterns *patterns, const dc_pool *pool, const uint8_t *modes) {
    for (dc_pattern *own = patterns->at; own < patterns->at + patterns->count; own++)
        if (memcmp(own->modes, modes, (size_t)pool->period_count) == 0)
            return own;
    return NULL;
}

static bool was_on(const dc_unit *unit, const dc_pattern *pattern, int period) {
    return period ? dc_pattern_is_on(pattern, period - 1) : unit->initial.on;
}

static double cost_of(const dc_pool *pool, const dc_unit *unit, const dc_pattern *pattern) {
    double off_h = unit->initial.on ? 0 : unit->initial.hours;
    double cost = 0;
    for (int period = 0; period < pool->period_count; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        bool on = dc_pattern_is_on(pattern, period);
        if (on)
            cost += dc_offer_cost_per_h(limits->offer, limits->min_mw);
        if (on && !was_on(unit, pattern, period))
            cost += dc_offer_start_cost(limits->offer, off_h) / pool->period_h;
        if (!on && was_on(unit, pattern, period))
            cost += limits->offer->stop_cost / pool->period_h;
        off_h = on ? 0 : off_h + pool->period_h;
    }
    return cost;
}

/* (C6), and what the ramps (C5) leave of the range after a start and before a stop. */
static void set_limits(const dc_pool *pool, const dc_unit *unit, dc_pattern *pattern) {
    dc_output_limits *own = pattern->limits;
    int periods = pool->period_count;
    for (int period = 0; period < periods; period++) {
        const dc_unit_period *limits = &unit->periods[period];
        own[period] = (dc_output_limits){0};
        if (!dc_pattern_is_on(pattern, period))
            continue;
        bool starts = !was_on(unit, pattern, period);
        bool stops = period + 1 < periods && !dc_pattern_is_on(pattern, period + 1);
        double before_mw = period ? own[period - 1].most_mw : unit->initial.output_mw;
        double reach_mw = starts ? INFINITY : fmax(limits->min_mw, before_mw + limits->ramp_up_mw);
        own[period] = dc_output_limits_of(limits, starts, stops);
        own[period].top_mw = dc_lesser(own[period].top_mw, reach_mw);
        own[period].most_mw = dc_lesser(own[period].most_mw, reach_mw);
    }
    for (int period = periods - 2; period >= 0; period--) {
        if (!dc_pattern_is_on(pattern, period) || !dc_pattern_is_on(pattern, period + 1))
            continue;
        double reach_mw = own[period + 1].most_mw + unit->periods[period + 1].ramp_down_mw;
        own[period].most_mw =
            dc_lesser(own[period].most_mw, fmax(unit->periods[period].min_mw, reach_mw));
    }
}

static double size_of(const dc_pool *pool, const dc_unit *unit) {
    double size_mw = 1;
    for (const dc_unit_period *own = unit->periods; own < unit->periods + pool->period_count; own++)
        if (own->available)
            size_mw = fmax(size_mw, fmax(own->max_mw, -own->min_mw));
    return size_mw;
}

dc_status dc_patterns_add(dc_patterns *patterns, const dc_pool *pool, const dc_unit *unit,
                          const uint8_t *modes, dc_arena *arena) {
    assert(patterns->count < DC_MOST_PATTERNS);
    dc_pattern *own = &patterns->at[patterns->count];
    if (!own->limits) {
        own->number = patterns->count;
        patterns->size_mw = size_of(pool, unit);
        DC_TRY(DC_ALLOC(arena, own->modes, pool->period_count));
        DC_TRY(DC_ALLOC(arena, own->limits, pool->period_count));
    }
    *own = (dc_pattern){own->modes, own->limits, .number = own->number,
                        .weight = patterns->count == 0, .column = DC_NONE};
    patterns->count++;
    memcpy(own->modes, modes, (size_t)pool->period_count);
    own->cost = cost_of(pool, unit, own);
    set_limits(pool, unit, own);
    return DAYCLEAR_OK;
}

/* The removed one's memory serves the next. */
void dc_patterns_remove(dc_patterns *patterns, int index) {
    dc_pattern removed = patterns->at[index];
    patterns->at[index] = patterns->at[--patterns->count];
    patterns->at[patterns->count] = removed;
}
