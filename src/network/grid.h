/* A pool's DC network: its islands, flows and shift factors, also after the loss of a line. */
#ifndef DC_NETWORK_GRID_H
#define DC_NETWORK_GRID_H

#include "market/pool.h"

typedef struct {
    const dc_pool *pool;
    int island_count;
    int *island;    /* [bus]: links do not join islands */
    int *reference; /* [island]: its first bus, which takes up any imbalance */
    /* With outages, [lost branch][branch]: the share of the lost one's flow that the other takes
     * on. NULL for a link, and for a line whose loss would split its island. */
    double **takeover;
    double *angles;
    struct dc_grid_factors *factors; /* NULL without AC lines */
} dc_grid;

/* Free the grid even if this fails. */
dc_status dc_grid_open(const dc_pool *pool, dc_arena *arena, dc_grid *grid);
void dc_grid_free(dc_grid *grid);

/* The AC lines' flows, from each bus's net injection. Links' flows are left as they are. */
void dc_grid_flows(dc_grid *grid, const double *injection_mw, double *flow_mw);

/* From the flows of the whole grid; `outage` is -1 for none. */
static inline double dc_grid_flow_after(const dc_grid *grid, const double *flow_mw, int branch,
                                        int outage) {
    return flow_mw[branch] + (outage < 0 ? 0 : grid->takeover[outage][branch] * flow_mw[outage]);
}

/* What a MW at each bus adds to that flow. */
void dc_grid_ptdf(dc_grid *grid, int branch, int outage, double *factors);

/* Gives each bus the mean of its island's prices, weighted by demand. Both are [period][bus]. */
void dc_grid_energy_prices(const dc_grid *grid, int period, const double *price,
                           double *energy_price);

#endif
