/* A cell is one zone in one period, or in one long period. It holds the simple orders there as one
 * curve, and complex orders' steps join that curve while they are on offer.
 *
 * A long cell counts each volume once for each of its periods. Its price is the mean of theirs, so
 * volume times price is money there as in any other cell. */
#ifndef DC_AUCTION_ORDERS_CELL_H
#define DC_AUCTION_ORDERS_CELL_H

#include "auction/curves/curve.h"

/* What is known of an order's acceptance. */
enum { DC_REJECTED, DC_ACCEPTED, DC_OPEN };
typedef unsigned char dc_state;

/* A complex order's free volume in one leg, as a step on its cell's curve. The share of it that is
 * on offer is base + slope * u, where u is the order's acceptance. */
typedef struct {
    int bid;
    size_t leg, point;
    double sign, price, mw;
    double base, slope;
} dc_free_step;

typedef struct {
    int period, zone, length; /* its first period, and how many it has */
    dc_price_limits limits;
    dc_net_curve simple; /* the simple orders, with a point at each free step's price too */
    double *surplus;     /* [point] of the simple orders at its price */
    DC_VECTOR(dc_free_step) free_steps; /* by price */
    /* With the free steps of the last selection, and where that was cleared. A zone's are those of
     * its period's coupling. */
    dc_net_curve *offered;
    dc_margin *margin;
} dc_cell;

/* Fills in the cell from its `offered` curve, which is built from `orders` and has no free steps
 * yet. Orders of other zones are passed over. */
dc_status dc_cell_build(const dc_day *day, const dc_curve *orders, size_t count, dc_arena *arena,
                        dc_cell *cell);

/* Puts on its curve the free steps that the selection offers. */
void dc_cell_offer_steps(dc_cell *cell, const dc_state *accepted);

/* The welfare of a cell's simple orders at a margin, less its penalty. */
double dc_cell_welfare(const dc_cell *cell, dc_margin margin);

/* What they earn at any price, also beyond the floor and the cap. */
double dc_cell_surplus(const dc_cell *cell, double price);

/* ---- Price-taking orders: sales at the floor and purchases at the cap ---- */

/* The point of the curve that holds them; NULL if the zone states no such limit. */
dc_point *dc_cell_price_takers(const dc_cell *cell, dc_side side);

/* Moves volumes of them to each rank of priority, the lowest first. */
void dc_cell_prioritise(dc_cell *cell, dc_side side, const double rank_mw[DC_PRIORITY_RANKS]);

/* What the objective is charged for the volumes with priority that a margin leaves unserved. */
double dc_cell_penalty(const dc_cell *cell, dc_margin margin);

/* The margin within the zone's floor and cap at which its simple orders trade the same. */
dc_margin dc_cell_margin_within_limits(const dc_cell *cell, dc_margin margin);

#endif
