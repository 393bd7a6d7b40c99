/* Limits on AC flows, in the intact grid (C11) and after an N-1 outage (C12). Few of them bind, so
 * a limit gets a row only once it is violated. A row's place is the line, its outage the lost line
 * or DC_NONE, and its direction the sign of the flow that it limits. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"

static bool is_row_of(const dc_linking_row *row, const dc_overload *limit) {
    return dc_is_line_limit_row(row) && row->place == limit->line && row->outage == limit->outage &&
           row->direction == limit->direction;
}

typedef struct {
    const dc_rows *rows;
    int period;
} period_rows;

static bool has_row(const void *context, const dc_overload *limit) {
    const period_rows *own = context;
    for (size_t i = 0; i < own->rows->by_period[own->period].count; i++)
        if (is_row_of(&own->rows->list.at[own->rows->by_period[own->period].at[i]], limit))
            return true;
    return false;
}

/* The row says that the flow against `direction` must rise from its present value by the overload.
 * A limit's rows in all periods of one grid share their coefficients. */
static dc_status add_limit(dc_rows *rows, const double *supplied, int period, dc_overload limit) {
    const dc_pool *pool = rows->pool;
    const double *supplied_mw = &supplied[dc_power_variable(pool, period, 0)];
    dc_linking_row row = {&dc_line_limit_rows,      period,     limit.overload_mw,
                          pool->penalties.overload, limit.line, limit.outage,
                          limit.direction};
    dc_grid *grid = dc_grid_in(rows->grid, period);
    for (size_t i = 0; i < rows->list.count; i++) {
        if (!is_row_of(&rows->list.at[i], &limit) ||
            dc_grid_in(rows->grid, rows->list.at[i].period) != grid)
            continue;
        for (int bus = 0; bus < pool->bus_count; bus++)
            row.rhs += rows->list.at[i].segments.at->coefficients[bus] * supplied_mw[bus];
        row.lodf = rows->list.at[i].lodf;
        return dc_rows_repeat(rows, row, (int)i);
    }
    double *ptdf = rows->injection_mw; /* free again, now that the flows are known */
    row.lodf = dc_grid_ptdf(grid, limit.line, limit.outage, ptdf);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        ptdf[bus] *= -limit.direction;
        row.rhs += ptdf[bus] * supplied_mw[bus];
    }
    return dc_rows_add_over_buses(rows, row, ptdf);
}

static dc_status screen(dc_rows *rows, int period, const double *flow_mw, dc_known_limits known,
                        const dc_screening **screening) {
    const dc_grid *grid = dc_grid_in(rows->grid, period);
    if (!rows->screenings[grid->first_period])
        DC_TRY(dc_screening_new(grid, rows->arena, &rows->screenings[grid->first_period]));
    *screening = rows->screenings[grid->first_period];
    return dc_screen(rows->screenings[grid->first_period], dc_branches_in(rows->pool, period),
                     flow_mw, known);
}

static dc_status separate_period(dc_rows *rows, const double *supplied, int period) {
    const dc_pool *pool = rows->pool;
    const dc_screening *screening = NULL;
    size_t most = 1 + (size_t)pool->bus_count / DC_BUSES_PER_NEW_LIMIT;
    most += most > 1 ? rows->by_period[period].count / DC_ROWS_PER_NEW_LIMIT : 0;
    most = most < DC_MOST_NEW_LIMITS ? most : DC_MOST_NEW_LIMITS;
    dc_rows_find_flows(rows, supplied, period);
    DC_TRY(screen(rows, period, rows->flow_mw,
                  (dc_known_limits){has_row, &(period_rows){rows, period}}, &screening));
    for (size_t i = 0; i < screening->found.count && i < most; i++)
        DC_TRY(add_limit(rows, supplied, period, screening->found.at[i]));
    return DAYCLEAR_OK;
}

static dc_status separate(dc_rows *rows, const double *supplied) {
    for (int period = 0; !rows->adds_no_line_limits && period < rows->pool->period_count; period++)
        if (dc_grid_in(rows->grid, period)->factors)
            DC_TRY(separate_period(rows, supplied, period));
    return DAYCLEAR_OK;
}

/* A limit of 0 can bind in both directions, whose shadow prices add up. */
static dc_status record_outage_flow(const dc_row_result *result, dc_outage_flow flow) {
    for (size_t i = result->schedule->outage_flows.count; i-- > 0;) {
        dc_outage_flow *listed = &result->schedule->outage_flows.at[i];
        if (listed->period == flow.period && listed->branch == flow.branch &&
            listed->outage == flow.outage) {
            listed->shadow_price += flow.shadow_price;
            return DAYCLEAR_OK;
        }
    }
    return DC_PUSH(result->arena, &result->schedule->outage_flows, flow);
}

static dc_status report(const dc_row_result *result) {
    const dc_pool *pool = result->rows->pool;
    const dc_linking_row *row = result->row;
    dc_schedule *schedule = result->schedule;
    size_t first = (size_t)row->period * pool->branches.count;
    double dual = fmax(0, result->dual);
    if (dual == 0 && result->shortfall == 0)
        return DAYCLEAR_OK;
    double mw = dc_grid_flow_after(dc_grid_in(result->rows->grid, row->period),
                                   &schedule->flow_mw[first], row->place, row->outage);
    double limit_mw = dc_flow_limit_mw(&dc_branches_in(pool, row->period)[row->place],
                                       row->direction, row->outage != DC_NONE);
    dc_violation overload = {
        DC_OVERLOAD, row->period, row->place, row->outage, row->direction * mw - limit_mw,
        row->penalty};
    DC_TRY(dc_record_violation(pool, overload, result->arena, schedule));
    if (row->outage == DC_NONE)
        schedule->shadow_price[first + (size_t)row->place] += dual;
    else if (dual > DC_LEAST_SHADOW_PRICE)
        DC_TRY(record_outage_flow(
            result, (dc_outage_flow){row->period, row->place, row->outage, mw, dual}));
    return DAYCLEAR_OK;
}

typedef struct {
    period_rows rows;
    dc_arena *arena;
    dc_schedule *schedule;
    dc_status *status;
} overload_report;

static bool report_unless_it_has_row(const void *context, const dc_overload *limit) {
    const overload_report *own = context;
    const dc_pool *pool = own->rows.rows->pool;
    dc_violation overload = {DC_OVERLOAD,   own->rows.period,   limit->line,
                             limit->outage, limit->overload_mw, pool->penalties.overload};
    if (*own->status == DAYCLEAR_OK && !has_row(&own->rows, limit))
        *own->status = dc_record_violation(pool, overload, own->arena, own->schedule);
    return true;
}

dc_status dc_rows_report_other_overloads(dc_rows *rows, int period, dc_arena *arena,
                                         dc_schedule *schedule) {
    dc_status status = DAYCLEAR_OK;
    overload_report context = {{rows, period}, arena, schedule, &status};
    const dc_screening *screening = NULL;
    if (dc_grid_in(rows->grid, period)->factors)
        DC_TRY(screen(rows, period, &schedule->flow_mw[(size_t)period * rows->pool->branches.count],
                      (dc_known_limits){report_unless_it_has_row, &context}, &screening));
    return status;
}

/* Once there are too many, it lets the screening prune again. */
static bool count_overload(const void *context, const dc_overload *limit) {
    long *left = *(long *const *)context;
    (void)limit;
    (*left)--;
    return *left >= 0;
}

dc_status dc_rows_have_few_overloads(dc_rows *rows, const double *supplied, bool *few) {
    long left = DC_MOST_LISTED_OVERLOADS;
    long *context = &left;
    for (int period = 0; left >= 0 && period < rows->pool->period_count; period++) {
        const dc_screening *screening = NULL;
        if (!dc_grid_in(rows->grid, period)->factors)
            continue;
        dc_rows_find_flows(rows, supplied, period);
        DC_TRY(screen(rows, period, rows->flow_mw, (dc_known_limits){count_overload, &context},
                      &screening));
    }
    *few = left >= 0;
    return DAYCLEAR_OK;
}

const dc_row_family dc_line_limit_rows = {.separate = separate, .report = report};
