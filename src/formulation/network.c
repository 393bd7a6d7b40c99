/* The network by bus angles: one set of them for the intact grid, and one for each outage. */
#include "formulation/milp.h"

#include <math.h>

enum { INTACT = -1 };

typedef struct {
    dc_milp *milp;
    const dc_pool *pool;
    int *island;    /* [bus]: leads towards the bus whose angle is 0 */
    int *injection; /* [period][bus]: the column of what goes into the AC lines */
    int *angle;     /* [bus]: columns, of the period and outage in hand */
    int *outflow;   /* [bus]: rows, likewise */
    double *shifted_mw;
} grid;

static int root_of(int *island, int bus) {
    while (island[bus] != bus)
        bus = island[bus] = island[island[bus]];
    return bus;
}

static bool conducts(const dc_pool *pool, int branch, int outage) {
    return branch != outage && !pool->branches.at[branch].link;
}

/* False if the outage splits an island. */
static bool find_islands(grid *g, int outage) {
    const dc_branch *branches = g->pool->branches.at;
    for (int bus = 0; bus < g->pool->bus_count; bus++)
        g->island[bus] = bus;
    for (int i = 0; i < (int)g->pool->branches.count; i++)
        if (conducts(g->pool, i, outage)) {
            int root = root_of(g->island, branches[i].from);
            g->island[root_of(g->island, branches[i].to)] = root;
        }
    return outage == INTACT ||
           root_of(g->island, branches[outage].from) == root_of(g->island, branches[outage].to);
}

static void put_flow(grid *g, int row, const dc_branch *line, double sign) {
    dc_milp_put(g->milp, row, g->angle[line->from], sign / line->reactance);
    dc_milp_put(g->milp, row, g->angle[line->to], -sign / line->reactance);
}

static void add_limit(grid *g, int period, int branch, int outage) {
    const dc_branch *line = &g->pool->branches.at[branch];
    double limit_mw = outage == INTACT ? line->limit_mw : line->emergency_limit_mw;
    if (isinf(limit_mw))
        return;
    int row = dc_milp_add_row(g->milp, DC_MILP_NAME("limit", branch + 1, period + 1, outage + 1),
                              -limit_mw - line->shift_mw, limit_mw - line->shift_mw);
    put_flow(g, row, line, 1);
    for (int sign = -1; sign <= 1; sign += 2) {
        dc_milp_column overload = {DC_MILP_NAME(sign < 0 ? "overload" : "overload_back", branch + 1,
                                                period + 1, outage + 1),
                                   0, INFINITY, g->pool->penalties.overload * g->pool->period_h};
        dc_milp_put(g->milp, row, dc_milp_add_column(g->milp, overload), sign);
    }
}

static void add_flows(grid *g, int period, int outage) {
    const dc_pool *pool = g->pool;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        dc_milp_column angle = {DC_MILP_NAME("angle", bus + 1, period + 1, outage + 1), -INFINITY,
                                INFINITY};
        g->angle[bus] = g->island[bus] == bus ? -1 : dc_milp_add_column(g->milp, angle);
        g->outflow[bus] =
            dc_milp_add_row(g->milp, DC_MILP_NAME("outflow", bus + 1, period + 1, outage + 1),
                            g->shifted_mw[bus], g->shifted_mw[bus]);
        dc_milp_put(g->milp, g->outflow[bus], g->injection[dc_bus_slot(pool, period, bus)], 1);
    }
    for (int branch = 0; branch < (int)pool->branches.count; branch++) {
        const dc_branch *line = &pool->branches.at[branch];
        if (!conducts(pool, branch, outage))
            continue;
        put_flow(g, g->outflow[line->from], line, -1);
        put_flow(g, g->outflow[line->to], line, 1);
        add_limit(g, period, branch, outage);
    }
}

static void add_state(grid *g, int outage) {
    const dc_pool *pool = g->pool;
    if (!find_islands(g, outage))
        return;
    for (int bus = 0; bus < pool->bus_count; bus++)
        g->shifted_mw[bus] = 0;
    for (int branch = 0; branch < (int)pool->branches.count; branch++)
        if (conducts(pool, branch, outage)) {
            const dc_branch *line = &pool->branches.at[branch];
            g->shifted_mw[line->from] += line->shift_mw;
            g->shifted_mw[line->to] -= line->shift_mw;
        }
    for (int period = 0; period < pool->period_count; period++)
        add_flows(g, period, outage);
}

static void add_injections(grid *g, int period, const int *balances) {
    const dc_pool *pool = g->pool;
    for (int bus = 0; bus < pool->bus_count; bus++) {
        int column = dc_milp_add_column(
            g->milp,
            (dc_milp_column){DC_MILP_NAME("injection", bus + 1, period + 1), -INFINITY, INFINITY});
        g->injection[dc_bus_slot(pool, period, bus)] = column;
        dc_milp_put(g->milp, balances[bus], column, -1);
    }
    for (int branch = 0; branch < (int)pool->branches.count; branch++) {
        const dc_branch *link = &pool->branches.at[branch];
        if (!link->link)
            continue;
        int column = dc_milp_add_column(
            g->milp, (dc_milp_column){DC_MILP_NAME("link", branch + 1, period + 1), -link->limit_mw,
                                      link->limit_mw});
        dc_milp_put(g->milp, balances[link->from], column, -1);
        dc_milp_put(g->milp, balances[link->to], column, 1);
    }
}

dc_status dc_milp_add_network(dc_milp *milp, const dc_pool *pool, const dc_milp_markets *markets) {
    grid g = {milp, pool};
    if (pool->branches.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(milp->arena, g.island, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.injection, dc_bus_slot(pool, pool->period_count, 0)));
    DC_TRY(DC_ALLOC(milp->arena, g.angle, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.outflow, pool->bus_count));
    DC_TRY(DC_ALLOC(milp->arena, g.shifted_mw, pool->bus_count));
    for (int period = 0; period < pool->period_count; period++)
        add_injections(&g, period, &markets->balance[dc_bus_slot(pool, period, 0)]);
    add_state(&g, INTACT);
    for (int outage = 0; pool->outages && outage < (int)pool->branches.count; outage++)
        if (!pool->branches.at[outage].link)
            add_state(&g, outage);
    return DAYCLEAR_OK;
}
