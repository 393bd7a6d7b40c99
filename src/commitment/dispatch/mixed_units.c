/* A unit of the master, as a convex combination of its patterns (C22). Where they all agree, a
 * period is as in the dispatch. In a mixed period, each limit is the weighted sum of theirs. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/tolerances.h"

#include <math.h>

typedef struct {
    dc_dispatch_lp *l;
    size_t index;
    const dc_unit *unit;
    const dc_patterns *patterns;
    int period;
    const dc_unit_period *limits;
    dc_unit_columns *place;
    dc_output_limits widest;
} mixed_period;

static dc_status add_weights(dc_dispatch_lp *l, size_t index) {
    dc_patterns *all = &l->patterns[index];
    const dc_pattern *heaviest = all->at;
    for (dc_pattern *own = all->at; own < all->at + all->count; own++) {
        DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_PATTERN,
                                        index * DC_MOST_PATTERNS + (size_t)own->number));
        own->column = dc_backend_add_column(l->lp, 0, all->size_mw, -own->cost / all->size_mw);
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){own->column, 1}));
        heaviest = own->weight > heaviest->weight ? own : heaviest;
    }
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_CONVEXITY, index));
    int row = dc_dispatch_end_row(l, all->size_mw, all->size_mw);
    dc_pwl_start_basic(l->lp->pwl, heaviest->column, row);
    return DAYCLEAR_OK;
}

/* Takes from the row the weighted range of output from from_mw above the minimum, at most width_mw
 * wide. The range ends at each pattern's limit with reserve, or else at that without. */
static dc_status subtract_range(const mixed_period *m, double from_mw, double width_mw,
                                bool with_reserve) {
    const dc_patterns *all = m->patterns;
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++) {
        dc_output_limits caps = own->limits[m->period];
        double mw = dc_lesser(width_mw, (with_reserve ? caps.top_mw : caps.most_mw) -
                                            m->limits->min_mw - from_mw);
        if (dc_pattern_is_on(own, m->period) && mw > DC_DP_ROUNDING_MW)
            DC_TRY(DC_PUSH(m->l->arena, &m->l->terms, (dc_term){own->column, -mw / all->size_mw}));
    }
    return DAYCLEAR_OK;
}

static dc_status add_pieces(mixed_period *m) {
    dc_dispatch_lp *l = m->l;
    dc_pwl_cost curve;
    DC_TRY(dc_dispatch_curve(l, m->limits, m->widest.most_mw, &curve));
    m->place->pieces = (dc_stack){dc_pwl_variable_count(l->lp->pwl), curve.count};
    for (int i = 0; i < curve.count; i++)
        dc_backend_add_column(l->lp, 0, curve.breaks[i + 1] - curve.breaks[i], -curve.slopes[i]);
    for (int i = 0; i < curve.count; i++) {
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){m->place->pieces.first + i, 1}));
        DC_TRY(subtract_range(m, curve.breaks[i], curve.breaks[i + 1] - curve.breaks[i], false));
        dc_dispatch_end_row(l, -INFINITY, 0);
    }
    return DAYCLEAR_OK;
}

/* One column holds the whole output, so that each dense linking row has just one term for it. */
static dc_status add_total(const mixed_period *m) {
    dc_dispatch_lp *l = m->l;
    const dc_patterns *all = m->patterns;
    int column =
        dc_backend_add_column(l->lp, fmin(0, m->limits->min_mw), fmax(0, m->widest.most_mw), 0);
    m->place->output = (dc_stack){column, 1};
    DC_TRY(
        dc_dispatch_add_source(l, column, dc_power_variable(l->pool, m->period, m->unit->bus), 1));
    dc_dispatch_attribute(l, m->period, 1, (int)m->index, DC_OWN_POWER);
    DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){column, -1}));
    DC_TRY(dc_dispatch_add_stack(l, m->place->pieces, 1));
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        if (dc_pattern_is_on(own, m->period) && m->limits->min_mw != 0)
            DC_TRY(DC_PUSH(l->arena, &l->terms,
                           (dc_term){own->column, m->limits->min_mw / all->size_mw}));
    dc_pwl_start_basic(l->lp->pwl, column, dc_dispatch_end_row(l, 0, 0));
    return DAYCLEAR_OK;
}

/* A column for the share in which the unit is on, in MW of its size. */
static dc_status add_state(const mixed_period *m) {
    dc_dispatch_lp *l = m->l;
    const dc_patterns *all = m->patterns;
    int column = dc_backend_add_column(l->lp, 0, all->size_mw, 0);
    dc_source_column source = {column, dc_power_variable(l->pool, m->period, m->unit->bus), 0,
                               dc_own_variable(l->pool, m->period, (int)m->index, DC_OWN_ON),
                               1 / all->size_mw};
    DC_TRY(DC_PUSH(l->arena, &l->sources[m->period], source));
    DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){column, -1}));
    for (const dc_pattern *own = all->at; own < all->at + all->count; own++)
        if (dc_pattern_is_on(own, m->period))
            DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){own->column, 1}));
    dc_pwl_start_basic(l->lp->pwl, column, dc_dispatch_end_row(l, 0, 0));
    return DAYCLEAR_OK;
}

/* (C4), for the offers in one direction. */
static dc_status add_reserve(const mixed_period *m, bool down, dc_stack *stack) {
    dc_dispatch_lp *l = m->l;
    double room_mw = (down ? m->widest.most_mw : m->widest.top_mw) - m->limits->min_mw;
    DC_TRY(dc_dispatch_add_reserve(l, m->unit, m->period, down, room_mw, stack));
    if (stack->count == 0)
        return DAYCLEAR_OK;
    if (!down)
        dc_dispatch_attribute(l, m->period, stack->count, (int)m->index, DC_OWN_RESERVE_UP);
    bool has_limits = false;
    for (int i = 0; i < stack->count; i++)
        has_limits = has_limits || dc_pwl_upper_bound(l->lp->pwl, stack->first + i) < room_mw;
    for (int column = stack->first; has_limits && column < stack->first + stack->count; column++) {
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){column, 1}));
        DC_TRY(subtract_range(m, 0, dc_pwl_upper_bound(l->lp->pwl, column), !down));
        dc_dispatch_end_row(l, -INFINITY, 0);
    }
    DC_TRY(dc_dispatch_add_stack(l, *stack, 1));
    DC_TRY(dc_dispatch_add_stack(l, m->place->pieces, down ? -1 : 1));
    if (!down)
        DC_TRY(subtract_range(m, 0, INFINITY, true));
    m->place->room_rows[down] = dc_dispatch_end_row(l, -INFINITY, 0);
    return DAYCLEAR_OK;
}

static dc_status add_mixed_period(mixed_period *m) {
    dc_dispatch_lp *l = m->l;
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_MIXED_PERIOD, (size_t)(m->place - l->units)));
    m->place->mixed = true;
    DC_TRY(add_pieces(m));
    DC_TRY(add_total(m));
    if (dc_dispatch_names(l, (int)m->index))
        DC_TRY(add_state(m));
    DC_TRY(add_reserve(m, false, &m->place->up));
    DC_TRY(add_reserve(m, true, &m->place->down));
    dc_dispatch_start_period(l, m->index, m->period);
    for (int i = 0; i < m->patterns->count; i++)
        if (!dc_pattern_is_on(&m->patterns->at[i], m->period))
            return dc_dispatch_add_offline(l, m->index, m->period, m->patterns);
    return DAYCLEAR_OK;
}

/* Sets whether any pattern is on, and the widest limits. Returns whether the patterns differ. */
static bool compare_patterns(mixed_period *m) {
    const dc_pattern *first = m->patterns->at;
    dc_output_limits model = first->limits[m->period];
    bool differ = false;
    m->place->on = false;
    m->widest = (dc_output_limits){-INFINITY, -INFINITY};
    for (const dc_pattern *own = first; own < first + m->patterns->count; own++) {
        dc_output_limits caps = own->limits[m->period];
        differ = differ || own->modes[m->period] != first->modes[m->period] ||
                 caps.top_mw != model.top_mw || caps.most_mw != model.most_mw;
        if (!dc_pattern_is_on(own, m->period))
            continue;
        m->place->on = true;
        m->widest.top_mw = fmax(m->widest.top_mw, caps.top_mw);
        m->widest.most_mw = fmax(m->widest.most_mw, caps.most_mw);
    }
    return differ;
}

dc_status dc_dispatch_add_patterns(dc_dispatch_lp *l, size_t index) {
    const dc_unit *unit = &l->pool->units.at[index];
    dc_patterns *all = &l->patterns[index];
    all->at->column = DC_NONE;
    if (all->count > 1)
        DC_TRY(add_weights(l, index));
    for (int period = 0; period < l->pool->period_count; period++) {
        mixed_period m = {
            l, index, unit, all, period, &unit->periods[period], dc_columns_of(l, index, period)};
        if (compare_patterns(&m))
            DC_TRY(add_mixed_period(&m));
        else if (m.place->on)
            DC_TRY(dc_dispatch_add_on_period(l, index, period, m.widest));
        else
            DC_TRY(dc_dispatch_add_offline(l, index, period, NULL));
    }
    return DAYCLEAR_OK;
}
