/* What the participants other than committed units can supply in a period. Cuts take that as given.
 */
#include "commitment/rows/cover.h"

#include <string.h>

/* The most that a link sends, either way. */
static double most_sent_mw(const dc_branch *link) {
    return fmax(dc_flow_limit_mw(link, 1, false), dc_flow_limit_mw(link, -1, false));
}

/* A link with an efficiency above 1 delivers more than it takes. */
double dc_other_supply_mw(const dc_subproblems *subproblems, int period) {
    const dc_pool *pool = subproblems->pool;
    const dc_branch *branches = dc_branches_in(pool, period);
    double mw = 0;
    for (const dc_subproblem *a = subproblems->list.at;
         a < subproblems->list.at + subproblems->list.count; a++) {
        if (a->kind == DC_SUBPROBLEM_STORAGE)
            mw += pool->storages.at[a->index].periods[period].discharge_mw;
        else if (a->kind == DC_SUBPROBLEM_LINK && a->period == period)
            mw += 2 * fmax(0, -branches[a->index].loss) * most_sent_mw(&branches[a->index]);
        else if (a->kind == DC_SUBPROBLEM_RENEWABLE && a->period == period)
            mw += pool->units.at[a->index].periods[period].max_mw;
        else if (a->kind == DC_SUBPROBLEM_BID && a->period == period &&
                 pool->bids.at[a->index].side == DC_SELL)
            mw += pool->bids.at[a->index].quantity_mw;
    }
    return mw;
}

typedef struct {
    double *low, *high;
} ranges;

static void widen(ranges r, int bus, double low_mw, double high_mw) {
    r.low[bus] += low_mw;
    r.high[bus] += high_mw;
}

static void add_range(const dc_pool *pool, const dc_subproblem *own, int period, ranges r) {
    if (own->kind == DC_SUBPROBLEM_STORAGE) {
        const dc_storage *storage = &pool->storages.at[own->index];
        widen(r, storage->bus, -storage->periods[period].charge_mw,
              storage->periods[period].discharge_mw);
    } else if (own->kind == DC_SUBPROBLEM_RENEWABLE) {
        const dc_unit *unit = &pool->units.at[own->index];
        widen(r, unit->bus, unit->periods[period].min_mw, unit->periods[period].max_mw);
    } else if (own->kind == DC_SUBPROBLEM_BID) {
        const dc_bid *bid = &pool->bids.at[own->index];
        bool sells = bid->side == DC_SELL;
        widen(r, bid->bus, sells ? 0 : -bid->quantity_mw, sells ? bid->quantity_mw : 0);
    } else if (own->kind == DC_SUBPROBLEM_LINK) {
        const dc_branch *link = &dc_branches_in(pool, period)[own->index];
        double mw = most_sent_mw(link);
        widen(r, link->from, -mw, (1 - link->loss) * mw);
        widen(r, link->to, -mw, (1 - link->loss) * mw);
    }
}

void dc_other_supply_range(const dc_subproblems *subproblems, int period, double *low_mw,
                           double *high_mw) {
    const dc_pool *pool = subproblems->pool;
    memset(low_mw, 0, (size_t)pool->bus_count * sizeof *low_mw);
    memset(high_mw, 0, (size_t)pool->bus_count * sizeof *high_mw);
    for (const dc_subproblem *own = subproblems->list.at;
         own < subproblems->list.at + subproblems->list.count; own++)
        if (own->kind == DC_SUBPROBLEM_STORAGE || own->period == period)
            add_range(pool, own, period, (ranges){low_mw, high_mw});
}
