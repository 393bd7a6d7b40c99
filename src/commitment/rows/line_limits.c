/* Limits on AC flows, in the intact grid (C11) and after an N-1 outage (C12). Few of them bind, so
 * a limit gets a row only once it is violated. A row's place is the line, its outage the lost line
 * or DC_NONE, and its direction the sign of the flow that it limits. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"

static double limit_mw(const dc_branch *line, int outage) {
    return outage == DC_NONE ? line->limit_mw : line->emergency_limit_mw;
}

static bool has_row(const dc_rows *rows, int period, int line, int outage, int direction) {
    for (size_t i = 0; i < rows->by_period[period].count; i++) {
        const dc_linking_row *row = &rows->list.at[rows->by_period[period].at[i]];
        if (dc_is_line_limit_row(row) && row->place == line && row->outage == outage &&
            row->direction == direction)
            return true;
    }
    return false;
}

/* The most violated limit that has no row, with the overload as its rhs. Its place may be DC_NONE.
 */
static dc_linking_row most_violated(const dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    int count = (int)pool->branches.count;
    dc_linking_row worst = {&dc_line_limit_rows, period, DC_LEAST_VIOLATION_MW,
                            pool->penalties.overload, DC_NONE};
    for (int outage = DC_NONE; outage < (pool->outages ? count : 0); outage++) {
        for (int i = 0; (outage == DC_NONE || rows->grid->lodf[outage]) && i < count; i++) {
            const dc_branch *line = &pool->branches.at[i];
            double mw = dc_grid_flow_after(rows->grid, rows->flow_mw, i, outage);
            double overload_mw = fabs(mw) - limit_mw(line, outage);
            int direction = mw > 0 ? 1 : -1;
            if (overload_mw <= worst.rhs || line->link ||
                has_row(rows, period, i, outage, direction))
                continue;
            worst = (dc_linking_row){worst.family, period,   overload_mw, worst.penalty, i,
                                     outage,       direction};
        }
    }
    return worst;
}

/* The row says that the flow against `direction` must rise from its present value by the overload.
 */
static dc_status add_limit(dc_rows *rows, const double *supplied, dc_linking_row limit) {
    const dc_pool *pool = rows->pool;
    double *ptdf = rows->injection_mw; /* free again, now that the flows are known */
    dc_grid_ptdf(rows->grid, limit.place, limit.outage, ptdf);
    for (int bus = 0; bus < pool->bus_count; bus++) {
        int variable = dc_power_variable(pool, limit.period, bus);
        double coefficient = ptdf[bus] * -limit.direction;
        limit.rhs += coefficient * supplied[variable];
        DC_TRY(dc_rows_put(rows, variable, coefficient));
    }
    return dc_rows_add(rows, limit);
}

/* One row a period: relieving the worst overload often relieves the others. */
static dc_status separate(dc_rows *rows, const double *supplied) {
    for (int period = 0; rows->grid->factors && period < rows->pool->period_count; period++) {
        dc_rows_find_flows(rows, supplied, period);
        dc_linking_row limit = most_violated(rows, period);
        if (limit.place != DC_NONE)
            DC_TRY(add_limit(rows, supplied, limit));
    }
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
    double mw =
        dc_grid_flow_after(result->rows->grid, &schedule->flow_mw[first], row->place, row->outage);
    dc_violation overload = {DC_OVERLOAD,
                             row->period,
                             row->place,
                             row->outage,
                             row->direction * mw -
                                 limit_mw(&pool->branches.at[row->place], row->outage),
                             row->penalty};
    DC_TRY(dc_record_violation(pool, overload, result->arena, schedule));
    if (row->outage == DC_NONE)
        schedule->shadow_price[first + (size_t)row->place] += dual;
    else if (dual > DC_LEAST_SHADOW_PRICE)
        DC_TRY(record_outage_flow(
            result, (dc_outage_flow){row->period, row->place, row->outage, mw, dual}));
    return DAYCLEAR_OK;
}

const dc_row_family dc_line_limit_rows = {.separate = separate, .report = report};
