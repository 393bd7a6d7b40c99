/* The linking rows (C13), in the LP's columns. */
#include "commitment/dispatch/dispatch_lp.h"

#include "commitment/dispatch/angles.h"
#include "commitment/tolerances.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static double coefficient_in(const dc_row_segment *segment, int variable) {
    return dc_segment_covers(segment, variable) ? segment->coefficients[variable - segment->first]
                                                : 0;
}

/* Adds the row's terms in one period's columns, and takes its constant terms from *rhs. */
static dc_status add_period_terms(dc_dispatch_lp *l, const dc_linking_row *row, int period,
                                  double *rhs) {
    dc_row_segment system = {0};
    dc_row_segment own = {0};
    for (size_t i = 0; i < row->segments.count; i++) {
        const dc_row_segment *segment = &row->segments.at[i];
        if (segment->period != period)
            continue;
        *(segment->first < dc_system_variable_count(l->pool) ? &system : &own) = *segment;
        for (int at = 0; at < segment->count; at++)
            *rhs -= segment->coefficients[at] * l->base_mw[segment->first + at];
    }
    for (size_t i = 0; i < l->sources[period].count; i++) {
        const dc_source_column *source = &l->sources[period].at[i];
        dc_term term = {source->column,
                        source->sign * coefficient_in(&system, source->variable) +
                            source->own_factor * coefficient_in(&own, source->own_variable)};
        /* A link's two ends are consecutive sources of one column. */
        if (l->terms.count && l->terms.at[l->terms.count - 1].index == term.index)
            term.value += l->terms.at[--l->terms.count].value;
        if (fabs(term.value) > DC_LEAST_DISPATCH_COEFFICIENT)
            DC_TRY(DC_PUSH(l->arena, &l->terms, term));
    }
    return DAYCLEAR_OK;
}

static dc_status add_terms(dc_dispatch_lp *l, const dc_linking_row *row, double *rhs) {
    if (dc_dispatch_is_in_angles(l, row))
        return dc_dispatch_add_angle_terms(l, row, rhs);
    for (int period = row->first_period; period <= row->last_period; period++)
        DC_TRY(add_period_terms(l, row, period, rhs));
    return DAYCLEAR_OK;
}

/* The master's row may be missed either way, at the prices that its box sets. */
static dc_status end_soft_row(dc_dispatch_lp *l, size_t index, dc_dispatch_row *made) {
    DC_TRY(DC_ALLOC(l->arena, made->slopes, 2));
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_LINKING_ROW, index));
    made->row =
        dc_pwl_add_soft_row(l->lp->pwl, made->rhs, made->slopes, l->terms.at, l->terms.count);
    l->lp->grown = true;
    return DAYCLEAR_OK;
}

static dc_status end_row(dc_dispatch_lp *l, size_t index, dc_dispatch_row *made) {
    const dc_linking_row *row = &l->rows->list.at[index];
    if (!row->family->is_equality) {
        DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_OTHER, 0));
        made->slack = dc_backend_add_column(l->lp, 0, INFINITY, -row->penalty);
        DC_TRY(DC_PUSH(l->arena, &l->terms, (dc_term){made->slack, 1}));
    }
    DC_TRY(dc_backend_begin_section(l->lp, DC_SECTION_LINKING_ROW, index));
    made->row = dc_backend_add_row(
        l->lp, made->rhs, row->family->is_equality ? made->rhs : INFINITY, l->terms.at,
        l->terms.count, row->family->separate && !dc_dispatch_is_in_angles(l, row));
    return DAYCLEAR_OK;
}

static dc_status add_linking_row(dc_dispatch_lp *l, size_t index) {
    const dc_linking_row *row = &l->rows->list.at[index];
    dc_dispatch_row *made = &l->linking_rows.at[index];
    made->rhs = row->rhs;
    DC_TRY(add_terms(l, row, &made->rhs));
    DC_TRY(l->patterns ? end_soft_row(l, index, made) : end_row(l, index, made));
    l->terms.count = 0;
    return DAYCLEAR_OK;
}

static bool applies(const dc_dispatch_lp *l, size_t index) {
    const dc_linking_row *row = &l->rows->list.at[index];
    return !row->family->is_cut || (l->patterns && row->penalty > 0);
}

dc_status dc_dispatch_add_linking_rows(dc_dispatch_lp *model) {
    dc_dispatch_lp *l = model;
    for (size_t index = l->linking_rows.count; index < l->rows->list.count; index++) {
        const dc_dispatch_row *before = l->earlier && index < l->earlier->linking_rows.count
                                            ? &l->earlier->linking_rows.at[index]
                                            : NULL;
        bool seems_slack = !l->earlier && l->guess && l->guess[index] == 0;
        int idle = before ? before->idle_solves : seems_slack ? INT_MAX / 2 : 0;
        DC_TRY(DC_PUSH(l->arena, &l->linking_rows,
                       (dc_dispatch_row){DC_NONE, DC_NONE, .idle_solves = idle}));
        const dc_row_family *family = l->rows->list.at[index].family;
        if (applies(l, index) &&
            (idle <= DC_MOST_IDLE_ROW_SOLVES || !(family->separate || family->is_cut)))
            DC_TRY(add_linking_row(l, index));
    }
    return DAYCLEAR_OK;
}

void dc_dispatch_find_supplied(dc_dispatch_lp *model) {
    dc_dispatch_lp *l = model;
    memcpy(l->supplied, l->base_mw, (size_t)l->rows->variable_count * sizeof *l->supplied);
    for (int period = 0; period < l->pool->period_count; period++) {
        for (size_t i = 0; i < l->sources[period].count; i++) {
            const dc_source_column *source = &l->sources[period].at[i];
            double value = dc_backend_value(l->lp, source->column);
            l->supplied[source->variable] += source->sign * value;
            if (source->own_variable != DC_NONE)
                l->supplied[source->own_variable] += source->own_factor * value;
        }
    }
}

/* Fills [row]. Most of a large grid's buses supply nothing, so this goes by variable. */
static dc_status find_activities(const dc_dispatch_lp *l, dc_arena *arena, double **activities) {
    DC_VECTOR(dc_term) terms = {0};
    for (int variable = 0; variable < l->rows->variable_count; variable++)
        if (l->supplied[variable] != 0)
            DC_TRY(DC_PUSH(arena, &terms, (dc_term){variable, l->supplied[variable]}));
    DC_TRY(DC_ALLOC(arena, *activities, l->rows->list.count));
    dc_rows_add_up(l->rows, &(dc_master_column){0, (int)terms.count, terms.at}, 1, *activities);
    return DAYCLEAR_OK;
}

static dc_status restore_rows(dc_dispatch_lp *l, dc_arena *scratch, double *violation_mw) {
    double *activities = NULL;
    for (size_t index = 0; index < l->linking_rows.count; index++) {
        dc_dispatch_row *made = &l->linking_rows.at[index];
        if (made->row != DC_NONE || !applies(l, index))
            continue;
        if (!activities)
            DC_TRY(find_activities(l, scratch, &activities));
        double mw = l->rows->list.at[index].rhs - activities[index];
        if (mw <= DC_DISPATCH_FEASIBILITY_MW)
            continue;
        made->idle_solves = 0;
        DC_TRY(add_linking_row(l, index));
        *violation_mw += l->rows->list.at[index].family->is_branching ? INFINITY : mw;
    }
    return DAYCLEAR_OK;
}

dc_status dc_dispatch_restore_violated_rows(dc_dispatch_lp *model, double *violation_mw) {
    dc_arena scratch = {.error = model->arena->error};
    dc_status status = restore_rows(model, &scratch, violation_mw);
    dc_arena_free(&scratch);
    return status;
}
