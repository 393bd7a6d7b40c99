/* Reads the lines and links of each period, and checks each one's stored flow against its limits.
 */
#include "verify/pool.h"
#include "verify/records.h"

/* A phase shift goes with a reactance that is per unit on this base. */
static const double base_mva = 100;

/* The model's rule: a reactance of 0 counts as this share of the others' mean, or as the least of
 * them if that is smaller. */
static const double zero_reactance_share = 1e-6;

static double reactance_for_zero(const dc_records *lines) {
    double total = 0;
    double least = INFINITY;
    double others = 0;
    for (size_t i = 0; i < lines->count; i++) {
        double size = fabs(lines->at[i].branch.reactance);
        if (size == 0)
            continue;
        total += size;
        least = fmin(least, size);
        others++;
    }
    return others > 0 ? fmin(least, zero_reactance_share * total / others) : 1;
}

static dc_audit_flow_range range_of(double limit_mw, double reverse_limit_mw) {
    return (dc_audit_flow_range){-dc_audit_or(reverse_limit_mw, limit_mw), limit_mw};
}

/* One that is out of service keeps its ranges of 0 to 0. */
static void read_branch(const dc_record *row, double for_zero, dc_audit_branch *branch) {
    branch->absent = !row;
    if (!row)
        return;
    const dc_branch_row *input = &row->branch;
    if (branch->link) {
        branch->efficiency = dc_audit_or(input->efficiency, 1);
        branch->tariff = dc_audit_or(input->tariff, 0);
    }
    if (input->in_service == 0)
        return;
    branch->normal = range_of(dc_audit_or(input->limit_mw, INFINITY), input->reverse_limit_mw);
    if (branch->link)
        return;
    branch->conducts = true;
    branch->emergency = range_of(dc_audit_or(input->emergency_limit_mw, branch->normal.high_mw),
                                 input->reverse_limit_mw);
    branch->reactance = input->reactance == 0 ? for_zero : input->reactance;
    branch->listed = input->contingency != 0;
    branch->shift_mw =
        -(dc_audit_or(input->phase_shift_deg, 0) * M_PI / 180) * base_mva / branch->reactance;
}

/* Only a link with a loss or a tariff stores those. They show whether it also sent against its net
 * flow, which it may within the convex hull of its limits. */
static double take_sent_mw(const dc_audit_pool *pool, const dc_audit_branch *branch,
                           const dc_value *row) {
    double mw = dc_as_real(row[DC_FLOW_ROW_MW]);
    double loss_mw = dc_as_real(row[DC_FLOW_ROW_LOSS_MW]);
    double paid = dc_as_real(row[DC_FLOW_ROW_TARIFF_PAID]);
    double tariff = branch->tariff * pool->audit->period_h;
    bool plain = branch->efficiency == 1 && tariff == 0;
    double sent_mw = plain                     ? fabs(mw)
                     : branch->efficiency != 1 ? loss_mw / (1 - branch->efficiency)
                                               : paid / tariff;
    double forward_mw = (sent_mw + mw) / 2;
    double reverse_mw = (sent_mw - mw) / 2;
    bool right = plain ? isnan(loss_mw) && isnan(paid)
                       : !dc_audit_exceeds(fabs(mw), sent_mw) &&
                             !dc_audit_differs(loss_mw, (1 - branch->efficiency) * sent_mw) &&
                             dc_audit_same_money(paid, tariff * sent_mw);
    if (right && dc_audit_exceeds(fmin(forward_mw, reverse_mw), 0))
        right = branch->normal.low_mw < 0 &&
                !dc_audit_exceeds(forward_mw +
                                      reverse_mw * branch->normal.high_mw / -branch->normal.low_mw,
                                  branch->normal.high_mw);
    if (!right || row[DC_FLOW_ROW_RENT].type != DC_NULL)
        dc_audit_report(pool->audit,
                        "period %ld: %s has a loss, a tariff or a rent that does not fit its flow",
                        (long)dc_as_int(row[DC_ROW_PERIOD]), branch->name);
    return right ? sent_mw : fabs(mw);
}

static void add_to_buses(dc_audit_pool *pool, const dc_audit_branch *branch, int period) {
    dc_audit_bus *from = &pool->buses[dc_audit_slot(pool, period, branch->from)];
    dc_audit_bus *to = &pool->buses[dc_audit_slot(pool, period, branch->to)];
    double forward_mw = (branch->sent_mw[period] + branch->flow_mw[period]) / 2;
    double reverse_mw = (branch->sent_mw[period] - branch->flow_mw[period]) / 2;
    double forced_mw = branch->link ? fmax(0, branch->normal.low_mw) : 0;
    from->surplus_mw += branch->efficiency * reverse_mw - forward_mw;
    to->surplus_mw += branch->efficiency * forward_mw - reverse_mw;
    from->charge_mw += forced_mw;
    to->spillable_mw += branch->efficiency * forced_mw;
    pool->cost += branch->tariff * branch->sent_mw[period] * pool->audit->period_h;
}

static void take_flow(dc_audit_pool *pool, const dc_audit_branch *branch, int period) {
    const dc_value *row = dc_audit_row_in(&pool->flows, branch->name, period);
    if (!row || dc_audit_bus_of(pool, row[DC_FLOW_ROW_FROM]) != branch->from ||
        dc_audit_bus_of(pool, row[DC_FLOW_ROW_TO]) != branch->to) {
        dc_audit_report(pool->audit, "period %d: no flow is stored between the ends of %s", period,
                        branch->name);
        return;
    }
    double mw = dc_as_real(row[DC_FLOW_ROW_MW]);
    double price = dc_audit_number(row[DC_FLOW_ROW_SHADOW_PRICE], 0);
    double excess_mw = dc_audit_excess_mw(branch->normal, mw);
    double limit_mw = fabs(mw - branch->normal.high_mw) == fabs(excess_mw) ? branch->normal.high_mw
                                                                           : -branch->normal.low_mw;
    double overload_mw = dc_audit_violation_mw(pool, period, "overload", branch->name, "");
    branch->flow_mw[period] = mw;
    branch->shadow_price[period] = price;
    branch->sent_mw[period] = take_sent_mw(pool, branch, row);
    add_to_buses(pool, branch, period);
    if (dc_audit_differs(overload_mw, fmax(0, excess_mw)) || (!branch->conducts && overload_mw > 0))
        dc_audit_report(pool->audit,
                        "period %d: %s carries %g MW at a limit of %g, but is reported %g over it",
                        period, branch->name, mw, limit_mw, overload_mw);
    bool binds =
        excess_mw >= -DC_AUDIT_BINDING_MW || dc_audit_exceeds(branch->sent_mw[period], fabs(mw));
    if (price < -DC_AUDIT_PRICE ||
        (price > DC_AUDIT_PRICE && (!binds || (!branch->link && !branch->conducts))))
        dc_audit_report(pool->audit, "period %d: %s has the shadow price %g, at %g MW of %g",
                        period, branch->name, price, mw, limit_mw);
}

static dc_status list_branches(dc_audit_pool *pool, const dc_result *inputs, bool link) {
    dc_arena *arena = pool->audit->arena;
    for (size_t i = 0; i < inputs->rows; i++) {
        const dc_value *input = dc_row(inputs, i);
        dc_audit_branch branch = {
            dc_as_text(input[DC_ROW_NAME]), dc_audit_bus_of(pool, input[DC_BRANCH_FROM]),
            dc_audit_bus_of(pool, input[DC_BRANCH_TO]), link, .efficiency = 1};
        DC_TRY(DC_ALLOC(arena, branch.flow_mw, pool->periods + 1));
        DC_TRY(DC_ALLOC(arena, branch.shadow_price, pool->periods + 1));
        DC_TRY(DC_ALLOC(arena, branch.sent_mw, pool->periods + 1));
        DC_TRY(DC_PUSH(arena, &pool->branches, branch));
    }
    return DAYCLEAR_OK;
}

static dc_status open_network(dc_audit_pool *pool, int period) {
    double for_zero = reactance_for_zero(dc_stored_rows_in(&pool->audit->stored, DC_LINES, period));
    DC_TRY(DC_ALLOC(pool->audit->arena, pool->networks[period], 1));
    dc_audit_grid *network = pool->networks[period];
    network->first = period;
    DC_TRY(DC_ALLOC(pool->audit->arena, network->island, pool->bus_names.count));
    DC_TRY(DC_ALLOC(pool->audit->arena, network->branches, pool->branches.count));
    for (size_t i = 0; i < pool->branches.count; i++) {
        dc_audit_branch *branch = &network->branches[i];
        *branch = pool->branches.at[i];
        read_branch(
            dc_audit_in_force(pool->audit, branch->link ? DC_LINKS : DC_LINES, period, branch->name)
                .at,
            for_zero, branch);
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_open_networks(dc_audit_pool *pool) {
    size_t due = pool->interface_flows;
    DC_TRY(list_branches(pool, &pool->lines, false));
    DC_TRY(list_branches(pool, &pool->links, true));
    DC_TRY(DC_ALLOC(pool->audit->arena, pool->networks, pool->periods + 1));
    for (int period = 1; period <= pool->periods; period++) {
        pool->networks[period] = pool->networks[period - 1];
        if (dc_audit_rows_change(pool->audit, DC_LINES, period) ||
            dc_audit_rows_change(pool->audit, DC_LINKS, period))
            DC_TRY(open_network(pool, period));
        pool->networks[period]->last = period;
        for (size_t i = 0; i < pool->branches.count; i++) {
            const dc_audit_branch *branch = dc_audit_branch_in(pool, period, i);
            due += !branch->absent;
            if (!branch->absent)
                take_flow(pool, branch, period);
        }
    }
    if (pool->flows.rows > due)
        dc_audit_report(pool->audit, "a flow is stored for a line or period that the day lacks");
    return DAYCLEAR_OK;
}

double dc_audit_branch_gain(const dc_audit_pool *pool, const dc_audit_nodal_prices *prices,
                            int period, size_t branch, int direction) {
    const dc_audit_branch *own = dc_audit_branch_in(pool, period, branch);
    const double *price = &prices->price[dc_audit_slot(pool, period, 0)];
    return own->efficiency * price[direction > 0 ? own->to : own->from] -
           price[direction > 0 ? own->from : own->to] - own->tariff -
           direction * prices->toll[dc_audit_branch_slot(pool, period, branch)];
}
