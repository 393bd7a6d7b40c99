/* The DC power flow in bus angles: one set of angles for the intact grid, and one for each N-1
 * outage.
 *
 * The tiny reactance that stands in for 0 would put huge factors on nearly equal angles, which LP
 * solvers cannot bear. So this states its limit. The buses that such ties join share the angle of
 * one of them. The others' columns hold potentials, from that one's 0, whose differences are the
 * ties' flows. */
#include "formulation/milp.h"

#include <math.h>

enum { INTACT = DC_NONE };

/* A link's net flow is the first less the second, which may be DC_NONE. */
typedef struct {
    int forward, reverse;
} link_columns;

typedef struct {
    dc_milp *milp;
    const dc_pool *pool;
    const dc_branch *branches; /* in the period being added */
    int *island;               /* [bus]: its parent in a union-find */
    int *group;     /* [bus]: the same over the ties; the group of an island's root has the angle
                       0 */
    int *injection; /* [period][bus]: the column of what goes into the AC lines */
    int *angle;     /* [bus]: columns, for the period and outage being added */
    int *outflow;   /* [bus]: rows, likewise */
    double *shifted_mw;  /* [bus]: the outflow that phase shifters cause */
    link_columns *links; /* [period][branch] */
} grid;

static int root_of(int *island, int bus) {
    while (island[bus] != bus) {
        island[bus] = island[island[bus]];
        bus = island[bus];
    }
    return bus;
}

static bool conducts(const grid *g, int branch, int outage) {
    return branch != outage && dc_conducts(&g->branches[branch]);
}

/* A phase shift needs a difference of angles. */
static bool is_tie(const dc_branch *line) {
    return line->zero_reactance && line->shift_mw == 0;
}

static void join(int *parent, const dc_branch *line) {
    int root = root_of(parent, line->from);
    parent[root_of(parent, line->to)] = root;
}

/* False if the outage splits an island. */
static bool find_islands(grid *g, int outage) {
    const dc_branch *branches = g->branches;
    for (int bus = 0; bus < g->pool->bus_count; bus++)
        g->island[bus] = g->group[bus] = bus;
    for (int i = 0; i < (int)g->pool->branches.count; i++) {
        if (!conducts(g, i, outage))
            continue;
        join(g->island, &branches[i]);
        if (is_tie(&branches[i]))
            join(g->group, &branches[i]);
    }
    return outage == INTACT ||
           root_of(g->island, branches[outage].from) == root_of(g->island, branches[outage].to);
}

static void put_flow(grid *g, int row, const dc_branch *line, double sign) {
    const int ends[] = {line->from, line->to};
    const int roots[] = {root_of(g->group, line->from), root_of(g->group, line->to)};
    for (int end = 0; end < 2; end++) {
        double factor = end == 0 ? sign : -sign;
        if (is_tie(line) && ends[end] != roots[end])
            dc_milp_put(g->milp, row, g->angle[ends[end]], factor);
        if (roots[0] != roots[1])
            dc_milp_put(g->milp, row, g->angle[roots[end]], factor / line->reactance);
    }
}

/* A line's limit: (C11) in the intact grid, and (C12) after an outage. */
static void add_limit(grid *g, int period, int branch, int outage) {
    const dc_branch *line = &g->branches[branch];
    double limit_mw = dc_flow_limit_mw(line, 1, outage != INTACT);
    double reverse_limit_mw = dc_flow_limit_mw(line, -1, outage != INTACT);
    if (isinf(limit_mw) && isinf(reverse_limit_mw))
        return;
    dc_milp_index at = {branch, period, outage};
    int row = dc_milp_add_row(g->milp, DC_EQ_LIMIT, at, -reverse_limit_mw - line->shift_mw,
                              limit_mw - line->shift_mw);
    put_flow(g, row, line, 1);
    for (int sign = -1; sign <= 1; sign += 2) {
        dc_milp_column overload = {sign < 0 ? DC_VAR_OVERLOAD : DC_VAR_OVERLOAD_BACK, at, 0,
                                   INFINITY, g->pool->penalties.overload * g->pool->period_h};
        dc_milp_put(g->milp, row, dc_milp_add_column(g->milp, overload), sign);
    }
}

/* Each bus's injection leaves over its lines. These are the flows of (C11), without the PTDFs. */
static void add_flows(grid *g, int period, int outage) {
    const dc_pool *pool = g->pool;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        dc_milp_index at = {bus, period, outage};
        dc_milp_column angle = {DC_VAR_ANGLE, at, -INFINITY, INFINITY};
        bool is_reference = bus == root_of(g->group, root_of(g->island, bus));
        g->angle[bus] = is_reference ? DC_NONE : dc_milp_add_column(g->milp, angle);
        g->outflow[bus] =
            dc_milp_add_row(g->milp, DC_EQ_OUTFLOW, at, g->shifted_mw[bus], g->shifted_mw[bus]);
        dc_milp_put(g->milp, g->outflow[bus], g->injection[dc_bus_slot(pool, period, bus)], 1);
    }
    for (int branch = 0; branch < (int)pool->branches.count; branch++) {
        const dc_branch *line = &g->branches[branch];
        if (!conducts(g, branch, outage))
            continue;
        put_flow(g, g->outflow[line->from], line, -1);
        put_flow(g, g->outflow[line->to], line, 1);
        add_limit(g, period, branch, outage);
    }
}

static link_columns *link_in(const grid *g, int period, int branch) {
    return &g->links[(size_t)period * g->pool->branches.count + (size_t)branch];
}

/* (C26), on the angles of the intact grid. */
static void add_interface(grid *g, int period, int index) {
    const dc_interface_period *own = &g->pool->interfaces.at[index].periods[period];
    const dc_interface_member *members = own->members.at;
    double shifted_mw = 0;
    if (isinf(own->limit_mw) && isinf(own->reverse_limit_mw))
        return;
    for (size_t i = 0; i < own->members.count; i++)
        if (conducts(g, members[i].branch, INTACT))
            shifted_mw += members[i].factor * g->branches[members[i].branch].shift_mw;
    dc_milp_row limits = {DC_EQ_INTERFACE,
                          {index, period, DC_NONE},
                          -own->reverse_limit_mw - shifted_mw,
                          own->limit_mw - shifted_mw};
    int row = dc_milp_add_soft_row(g->milp, limits, DC_VAR_INTERFACE_OVERLOAD,
                                   own->penalty * g->pool->period_h);
    for (size_t i = 0; i < own->members.count; i++) {
        const dc_branch *branch = &g->branches[members[i].branch];
        if (dc_conducts(branch))
            put_flow(g, row, branch, members[i].factor);
        if (!branch->link)
            continue;
        dc_milp_put(g->milp, row, link_in(g, period, members[i].branch)->forward,
                    members[i].factor);
        dc_milp_put(g->milp, row, link_in(g, period, members[i].branch)->reverse,
                    -members[i].factor);
    }
}

/* Takes up the lines as they are in some period. False if that outage is not secured then. */
static bool take_lines(grid *g, const dc_branch *branches, int outage) {
    g->branches = branches;
    if ((outage != INTACT && (!dc_conducts(&branches[outage]) || branches[outage].exempt)) ||
        !find_islands(g, outage))
        return false;
    for (int bus = 0; bus < g->pool->bus_count; bus++)
        g->shifted_mw[bus] = 0;
    for (int branch = 0; branch < (int)g->pool->branches.count; branch++)
        if (conducts(g, branch, outage)) {
            g->shifted_mw[branches[branch].from] += branches[branch].shift_mw;
            g->shifted_mw[branches[branch].to] -= branches[branch].shift_mw;
        }
    return true;
}

static void add_contingency(grid *g, int outage) {
    const dc_pool *pool = g->pool;
    bool secured = false;
    for (int period = 0; period < pool->period_count; period++) {
        if (period == 0 || dc_branches_in(pool, period) != g->branches)
            secured = take_lines(g, dc_branches_in(pool, period), outage);
        if (secured)
            add_flows(g, period, outage);
        for (int i = 0; outage == INTACT && i < (int)pool->interfaces.count; i++)
            add_interface(g, period, i);
    }
}

/* (C25). A link without loss or tariff needs only its net flow. */
static link_columns add_link(grid *g, int period, int branch, const int *balances) {
    const dc_branch *link = &dc_branches_in(g->pool, period)[branch];
    dc_milp_index at = {branch, period, DC_NONE};
    double limit_mw = dc_flow_limit_mw(link, 1, false);
    double reverse_mw = dc_flow_limit_mw(link, -1, false);
    double cost = link->tariff * g->pool->period_h;
    bool split = !dc_link_is_plain(link) && reverse_mw > 0;
    link_columns own = {
        dc_milp_add_column(
            g->milp, (dc_milp_column){DC_VAR_LINK, at, split ? 0 : -reverse_mw, limit_mw, cost}),
        DC_NONE};
    if (split)
        own.reverse = dc_milp_add_column(
            g->milp, (dc_milp_column){DC_VAR_LINK_BACK, at, 0, reverse_mw, cost});
    dc_milp_put(g->milp, balances[link->from], own.forward, -1);
    dc_milp_put(g->milp, balances[link->to], own.forward, 1 - link->loss);
    dc_milp_put(g->milp, balances[link->to], own.reverse, -1);
    dc_milp_put(g->milp, balances[link->from], own.reverse, 1 - link->loss);
    if (split) {
        int row = dc_milp_add_row(g->milp, DC_EQ_LINK_BOTH_WAYS, at, -INFINITY, limit_mw);
        dc_milp_put(g->milp, row, own.forward, 1);
        dc_milp_put(g->milp, row, own.reverse, limit_mw / reverse_mw);
    }
    return own;
}

/* What each bus's balance (C9) sends into the AC lines, and the flows of the DC links. */
static void add_injections(grid *g, int period, const int *balances) {
    const dc_pool *pool = g->pool;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        int column = dc_milp_add_column(
            g->milp,
            (dc_milp_column){DC_VAR_INJECTION, {bus, period, DC_NONE}, -INFINITY, INFINITY});
        g->injection[dc_bus_slot(pool, period, bus)] = column;
        dc_milp_put(g->milp, balances[bus], column, -1);
    }
    for (int branch = 0; branch < (int)pool->branches.count; branch++)
        if (pool->branches.at[branch].link)
            *link_in(g, period, branch) = add_link(g, period, branch, balances);
}

dc_status dc_milp_add_network(dc_milp *milp, const dc_pool *pool, const dc_milp_markets *markets) {
    grid g = {milp, pool};
    if (pool->branches.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(milp->arena, g.island, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.group, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.injection, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(milp->arena, g.links, (size_t)pool->period_count * pool->branches.count));
    DC_TRY(DC_ALLOC(milp->arena, g.angle, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.outflow, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.shifted_mw, pool->bus_count));
    for (int period = 0; period < pool->period_count; period++)
        add_injections(&g, period, &markets->balance[dc_bus_slot(pool, period, 0)]);
    add_contingency(&g, INTACT);
    for (int outage = 0; pool->outages && outage < (int)pool->branches.count; outage++)
        if (!pool->branches.at[outage].link)
            add_contingency(&g, outage);
    return DAYCLEAR_OK;
}
