/* A pool's DC load flow: its islands, flows and PTDFs (C11), and its LODFs for N-1 outages (C12).
 * Periods share a grid if their lines differ in nothing but their limits. The grid that is opened
 * is the first period's, and dc_grid_in gives any other's. */
#ifndef DC_NETWORK_GRID_H
#define DC_NETWORK_GRID_H

#include "market/pool.h"

typedef struct dc_grid {
    const dc_pool *pool;
    const dc_branch *lines; /* in its first period; the limits of others may differ */
    int first_period;
    int island_count;
    int *island;    /* [bus]: links do not join islands */
    int *reference; /* [island]: its first bus, which takes up any imbalance */
    /* With outages, the lines whose loss is secured, and those that should be but whose loss would
     * split their island. Both rise. */
    DC_VECTOR(int) outages, bridges;
    /* [branch] of a secured line: the share of a transfer between its ends that others carry. */
    double *bypass;
    double *angles;
    struct dc_grid_factors *factors; /* NULL without AC lines */
    struct dc_grid **later;          /* [period], in the first grid: NULL where it holds itself */
} dc_grid;

/* Free the grid even if this fails. */
dc_status dc_grid_open(const dc_pool *pool, dc_arena *arena, dc_grid *grid);
void dc_grid_free(dc_grid *grid);

static inline dc_grid *dc_grid_in(dc_grid *first, int period) {
    return first->later[period] ? first->later[period] : first;
}

/* The AC lines' flows, from each bus's net injection. Links' flows are left as they are. */
void dc_grid_flows(dc_grid *grid, const double *injection_mw, double *flow_mw);

/* Fills [place in `outages`] with the line's outage distribution factors: the share of each lost
 * line's flow that it takes on. That takes one solve. */
void dc_grid_lodfs(const dc_grid *grid, int branch, double *lodf);

/* A line's flow after the outage, which may be DC_NONE, from the flows of the intact grid. */
double dc_grid_flow_after(const dc_grid *grid, const double *flow_mw, int branch, int outage);

/* Fills [bus] with the power transfer distribution factors of that flow: what a MW adds to it that
 * is injected at the bus and withdrawn at the reference. Returns the LODF, or 0. */
double dc_grid_ptdf(dc_grid *grid, int branch, int outage, double *factors);

/* The same for the AC lines of an interface together. */
void dc_grid_interface_ptdf(const dc_grid *grid, const dc_interface_period *interface,
                            double *factors);

/* The energy component of the LMP: the mean of the island's prices, weighted by demand. Both arrays
 * are [period][bus]. */
void dc_grid_energy_prices(dc_grid *first, int period, const double *price, double *energy_price);

#endif
