/* A cell's simple orders in the relaxation. Their curve is a path through volume, price and
 * welfare, and the LP takes any convex combination of its vertices, which enter by column
 * generation. So the LP knows what a higher or lower price would cost in welfare. */
#ifndef DC_AUCTION_RELAXATION_HULL_H
#define DC_AUCTION_RELAXATION_HULL_H

#include "auction/orders/book.h"
#include "solver/lp.h"

typedef struct {
    double supply_mw, price;
    double welfare; /* raised, so that chords on a slope lie above the true curve */
    double impact;  /* (price - origin's) * (supply - origin's), lowered likewise; see duality.h */
    bool active;    /* its column is in the LP, and not fixed at 0 */
    int age;        /* nodes since the LP last used it */
    int column;     /* DC_NONE until it has one */
} dc_vertex;

/* The vertices that a node of the search allows, both ends included. */
typedef struct {
    int32_t first, last;
} dc_span;

typedef struct {
    DC_VECTOR(dc_vertex) vertices;
    DC_VECTOR(int32_t) in_lp;
    dc_span span;
    dc_vertex origin;              /* columns are measured from here, to keep them small */
    int balance, convexity, price; /* rows; the last is DC_NONE where no rule needs prices */
    int impact;                    /* a row that all cells share, or DC_NONE */
    int price_column;
} dc_hull;

/* Builds the path, on which a chord is nowhere more than `error` off. Adds its rows to the LP. */
dc_status dc_hull_build(const dc_book *book, size_t cell, double error, double origin_price,
                        int impact_row, dc_lp *lp, dc_hull *hull);

/* The least span that holds all of `span`'s path between two prices. Empty if first > last. */
dc_span dc_hull_narrow(const dc_hull *hull, dc_span span, double low, double high);

dc_status dc_hull_restrict(dc_hull *hull, dc_lp *lp, dc_arena *arena, dc_span span);

/* The rest look at the LP's last solution. */

/* What the cell's best vertex would add to the objective at the present duals. */
double dc_hull_gain(const dc_hull *hull, const dc_lp *lp, int32_t *best);

dc_status dc_hull_add(dc_hull *hull, dc_lp *lp, dc_arena *arena, int32_t vertex);

/* Reduced-cost fixing: drops the ends of the span on which the bound would fall by more than
 * `slack`. *least_fall is lowered to the least such fall. */
dc_span dc_hull_trim(const dc_hull *hull, const dc_lp *lp, double slack, double *least_fall);

/* A combination of vertices that are not neighbours has a price that is off the curve. Returns what
 * the solution gains by that, and sets a vertex between them to branch on. */
double dc_hull_violation(const dc_hull *hull, const dc_lp *lp, int32_t *between);

#endif
