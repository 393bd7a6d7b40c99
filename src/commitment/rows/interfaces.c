/* Limits on weighted sums of flows (C26). As for a line, a limit gets a row only once it is
 * violated. A row's place is the interface, and its direction the sign of the flow that it limits.
 * The AC lines count by their PTDFs, and the links by the interface's own variable. */
#include "commitment/rows/rows.h"
#include "commitment/tolerances.h"
#include "market/flows.h"

static bool is_used(const dc_pool *pool) {
    return pool->interfaces.count > 0;
}

static dc_status name_those_with_links(dc_rows *rows, int period) {
    const dc_pool *pool = rows->pool;
    for (int i = 0; i < (int)pool->interfaces.count; i++) {
        const dc_interface_period *own = &pool->interfaces.at[i].periods[period];
        for (size_t at = 0; at < own->members.count; at++)
            if (pool->branches.at[own->members.at[at].branch].link)
                dc_rows_name_owner(rows, dc_interface_owner(pool, i));
    }
    return DAYCLEAR_OK;
}

/* DC_NONE if the interface never has a link. */
static int link_variable(const dc_rows *rows, int period, int interface) {
    int owner = dc_interface_owner(rows->pool, interface);
    return rows->subproblems->named_in_rows[owner]
               ? dc_own_variable(rows->pool, period, owner, DC_OWN_LINK_FLOW)
               : DC_NONE;
}

static double limit_mw(const dc_interface_period *own, int direction) {
    return direction > 0 ? own->limit_mw : own->reverse_limit_mw;
}

static bool has_row(const dc_rows *rows, const dc_linking_row *wanted) {
    for (size_t i = 0; i < rows->by_period[wanted->period].count; i++) {
        const dc_linking_row *row = &rows->list.at[rows->by_period[wanted->period].at[i]];
        if (row->family == wanted->family && row->place == wanted->place &&
            row->direction == wanted->direction)
            return true;
    }
    return false;
}

/* The row comes with the overload as its right-hand side, to which its present value is added. */
static dc_status add_limit(dc_rows *rows, const double *supplied, dc_linking_row row) {
    const dc_pool *pool = rows->pool;
    double *ptdf = rows->injection_mw; /* free again, now that the flows are known */
    int links = link_variable(rows, row.period, row.place);
    dc_grid_interface_ptdf(dc_grid_in(rows->grid, row.period),
                           &pool->interfaces.at[row.place].periods[row.period], ptdf);
    for (int bus = 0; bus < pool->bus_count; bus++)
        DC_TRY(dc_rows_put(rows, dc_power_variable(pool, row.period, bus),
                           ptdf[bus] * -row.direction));
    if (links != DC_NONE)
        DC_TRY(dc_rows_put(rows, links, -row.direction));
    for (size_t i = 0; i < rows->terms.count; i++)
        row.rhs += rows->terms.at[i].value * supplied[rows->terms.at[i].index];
    return dc_rows_add(rows, row);
}

static dc_status separate_one(dc_rows *rows, const double *supplied, int period, int interface) {
    const dc_interface_period *own = &rows->pool->interfaces.at[interface].periods[period];
    int links = link_variable(rows, period, interface);
    double mw = links == DC_NONE ? 0 : supplied[links];
    for (size_t i = 0; i < own->members.count; i++)
        if (!rows->pool->branches.at[own->members.at[i].branch].link)
            mw += own->members.at[i].factor * rows->flow_mw[own->members.at[i].branch];
    int direction = mw > own->limit_mw ? 1 : -1;
    dc_linking_row row = {&dc_interface_rows, period,    direction * mw - limit_mw(own, direction),
                          own->penalty,       interface, DC_NONE,
                          direction};
    return row.rhs > DC_LEAST_VIOLATION_MW && !has_row(rows, &row) ? add_limit(rows, supplied, row)
                                                                   : DAYCLEAR_OK;
}

static dc_status separate(dc_rows *rows, const double *supplied) {
    for (int period = 0; period < rows->pool->period_count; period++) {
        dc_rows_find_flows(rows, supplied, period);
        for (int i = 0; i < (int)rows->pool->interfaces.count; i++)
            DC_TRY(separate_one(rows, supplied, period, i));
    }
    return DAYCLEAR_OK;
}

static dc_status report(const dc_row_result *result) {
    const dc_pool *pool = result->rows->pool;
    const dc_linking_row *row = result->row;
    const dc_interface_period *own = &pool->interfaces.at[row->place].periods[row->period];
    double mw = dc_interface_flow_mw(pool, result->schedule->flow_mw, row->period, row->place);
    dc_violation overload = {DC_OVERLOAD,
                             row->period,
                             dc_interface_place(pool, row->place),
                             DC_NONE,
                             row->direction * mw - limit_mw(own, row->direction),
                             row->penalty};
    if (result->dual > DC_LEAST_SHADOW_PRICE)
        result->schedule
            ->interface_price[(size_t)row->period * pool->interfaces.count + (size_t)row->place] +=
            row->direction * result->dual;
    return dc_record_violation(pool, overload, result->arena, result->schedule);
}

const dc_row_family dc_interface_rows = {.is_used = is_used,
                                         .add_period_rows = name_those_with_links,
                                         .separate = separate,
                                         .report = report};
