/* Checks that each interface's flow is the weighted sum of its members', and keeps its limits. */
#include "verify/pool.h"
#include "verify/records.h"

#include <string.h>

dc_audit_interface dc_audit_interface_in(const dc_audit_pool *pool, const char *name, int period) {
    dc_audit_interface own = {
        dc_audit_in_force(pool->audit, DC_INTERFACES, period, name), {NAN, INFINITY}, NAN};
    for (size_t i = 0; i < own.members.count; i++) {
        own.range.low_mw = fmax(own.range.low_mw, -own.members.at[i].interface.reverse_limit_mw);
        own.range.high_mw = fmin(own.range.high_mw, own.members.at[i].interface.limit_mw);
        own.penalty = fmax(own.penalty, own.members.at[i].interface.penalty);
    }
    own.range.low_mw = fmin(own.range.high_mw, dc_audit_or(own.range.low_mw, -own.range.high_mw));
    own.penalty = dc_audit_or(own.penalty, dc_audit_settings(pool)->overload_penalty);
    return own;
}

void dc_audit_add_toll(const dc_audit_pool *pool, const dc_audit_interface *interface, int period,
                       double price, dc_audit_nodal_prices *prices) {
    for (size_t i = 0; i < interface->members.count; i++) {
        const dc_record *member = &interface->members.at[i];
        const dc_value *line = dc_audit_row_of(&pool->lines, member->interface.line);
        const dc_value *link = dc_audit_row_of(&pool->links, member->interface.line);
        if (!line && !link)
            continue;
        size_t branch = line ? dc_audit_index(&pool->lines, line)
                             : pool->lines.rows + dc_audit_index(&pool->links, link);
        prices->toll[dc_audit_branch_slot(pool, period, branch)] +=
            price * dc_audit_or(member->interface.factor, 1);
    }
}

static double sum_mw(const dc_audit_pool *pool, const dc_audit_interface *own, int period) {
    double mw = 0;
    for (size_t i = 0; i < own->members.count; i++) {
        const dc_value *flow =
            dc_audit_row_in(&pool->flows, own->members.at[i].interface.line, period);
        mw += flow ? dc_audit_or(own->members.at[i].interface.factor, 1) *
                         dc_as_real(flow[DC_FLOW_ROW_MW])
                   : 0;
    }
    return mw;
}

static void check_interface(dc_audit_pool *pool, const char *name, int period) {
    dc_audit_interface own = dc_audit_interface_in(pool, name, period);
    const dc_value *row = dc_audit_row_in(&pool->flows, name, period);
    double mw = sum_mw(pool, &own, period);
    bool right = row && !dc_audit_differs(dc_as_real(row[DC_FLOW_ROW_MW]), mw);
    for (int column = DC_FLOW_ROW_FROM; right && column <= DC_FLOW_ROW_RENT; column++)
        right = row[column].type == DC_NULL;
    pool->interface_flows++;
    if (!right) {
        dc_audit_report(pool->audit,
                        "period %d: the interface %s is not stored with its lines' %g MW", period,
                        name, mw);
        return;
    }
    double excess_mw = dc_audit_excess_mw(own.range, mw);
    double overload_mw = dc_audit_violation_mw(pool, period, "overload", name, "");
    double price = dc_as_real(row[DC_FLOW_ROW_SHADOW_PRICE]);
    if (dc_audit_differs(overload_mw, fmax(0, excess_mw)))
        dc_audit_report(
            pool->audit,
            "period %d: %s carries %g MW, outside %g to %g, but is reported %g over that", period,
            name, mw, own.range.low_mw, own.range.high_mw, overload_mw);
    if (!(price >= 0) || (price > DC_AUDIT_PRICE && excess_mw < -DC_AUDIT_BINDING_MW))
        dc_audit_report(pool->audit, "period %d: %s has the shadow price %g, at %g MW", period,
                        name, price, mw);
}

void dc_audit_interfaces(dc_audit_pool *pool) {
    for (int period = 1; period <= pool->periods; period++) {
        const dc_records *rows = dc_stored_rows_in(&pool->audit->stored, DC_INTERFACES, period);
        for (size_t i = 0; i < rows->count; i++)
            if (i == 0 || strcmp(rows->at[i].place, rows->at[i - 1].place) != 0)
                check_interface(pool, rows->at[i].place, period);
    }
}
