/* The welfare problem (A1 to A9) as one LP, in which an open order may be accepted in any ratio. It
 * bounds the welfare of every selection that agrees with the decided orders, whatever the rule.
 * With all orders decided it is the clearing of that selection.
 *
 * Column c is cell c's net supply, so its price is the cell's. Costs are minus welfare. */
#ifndef DC_AUCTION_RELAXATION_WELFARE_LP_H
#define DC_AUCTION_RELAXATION_WELFARE_LP_H

#include "auction/orders/book.h"
#include "auction/relaxation/staircase.h"

/* The free volume of a complex order's leg. The share on offer is base + slope * acceptance. */
typedef struct {
    int column;
    size_t leg;
    double mw, base, slope;
    bool ramped; /* then no curve holds it, and only this LP can clear it */
} dc_step_column;

typedef struct {
    int column;      /* its ratio times scale_mw, so that all columns are in MW */
    double scale_mw; /* about its volume in one period */
    dc_state state;
    DC_VECTOR(dc_step_column) steps;
} dc_order_columns;

typedef struct {
    const dc_book *book;
    dc_pwl *lp;
    dc_staircase *staircases; /* [cell] */
    dc_order_columns *orders; /* [bid] */
    int *balance;             /* [cell] rows */
    int *region;              /* [period] rows of the net positions' sum, or DC_NONE */
    int *position;            /* [cell] columns; DC_NONE outside the flow-based region */
    int *flow;                /* [period][line] columns */
    int *limit;               /* [limit] rows */
    long solves;
} dc_welfare_lp;

/* All orders start open. In warm_start.c. */
dc_status dc_welfare_lp_build(const dc_book *book, dc_arena *arena, dc_welfare_lp *w);

/* The same with the book's staircases given, and a starting basis that takes no solving. */
dc_status dc_welfare_lp_build_cold(const dc_book *book, dc_staircase *staircases, dc_arena *arena,
                                   dc_welfare_lp *w);

/* From state[bid]. */
void dc_welfare_lp_decide(dc_welfare_lp *w, const dc_state *state);

/* Linear orders may leave the bound too high by `precision`; at 0 they are cleared exactly. */
dc_status dc_welfare_lp_solve(dc_welfare_lp *w, dc_lp_limits limits, double precision,
                              dc_lp_outcome *outcome);

/* The Lagrangian bound at the last duals, on the true curves. It holds after a stopped solve too.
 */
double dc_welfare_lp_bound(const dc_welfare_lp *w);

double dc_welfare_lp_ratio(const dc_welfare_lp *w, int bid);

/* The order's reduced profit: what that bound gains for each unit of its ratio. */
double dc_welfare_lp_profit(const dc_welfare_lp *w, int bid);

/* Sets acceptance[bid], which is 0 or 1 where the order's own terms and its group's allow its
 * ratio, and else between them. */
void dc_welfare_lp_acceptances(const dc_welfare_lp *w, double *acceptance);

#endif
