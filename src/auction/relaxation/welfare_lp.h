/* The welfare problem (A1 to A9, A17 to A22) as one LP, in which an open order may be accepted in
 * any ratio. It bounds the welfare of every selection that agrees with the decided orders, whatever
 * the rule. With all orders decided it is the clearing of that selection.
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

/* The arc of a lossy line that is held at 0, so that the line carries power one way only. */
enum { DC_FORWARD_CLOSED = DC_FORWARD, DC_REVERSE_CLOSED = DC_REVERSE, DC_NEITHER_CLOSED };
typedef unsigned char dc_closure;

typedef struct {
    const dc_book *book;
    dc_pwl *lp;
    dc_staircase *staircases; /* [cell] */
    dc_order_columns *orders; /* [bid] */
    int *balance;             /* [cell] rows */
    int *region;              /* [period] rows of the net positions' sum, or DC_NONE */
    int *network;       /* [variable of the network] columns; DC_NONE for one that the day lacks */
    int *position;      /* [cell] its part for the flow-based region */
    int *spread;        /* [long cell] columns: the volume that it gives to its periods */
    int *limit;         /* rows: the flow-based limits, and then the side limits */
    dc_closure *closed; /* [two-way loss] */
    long solves;
} dc_welfare_lp;

/* A caller's own columns and lazy rows, which come last. */
typedef struct {
    dc_status (*add)(void *context, const dc_welfare_lp *w);
    void *context;
} dc_lp_addition;

/* All orders start open. The addition may be NULL. In warm_start.c. */
dc_status dc_welfare_lp_build(const dc_book *book, const dc_lp_addition *addition, dc_arena *arena,
                              dc_welfare_lp *w);

/* The same with the book's staircases given, and a starting basis that takes no solving. */
dc_status dc_welfare_lp_build_cold(const dc_book *book, dc_staircase *staircases,
                                   const dc_lp_addition *addition, dc_arena *arena,
                                   dc_welfare_lp *w);

/* From state[bid]. Opens every line both ways. */
void dc_welfare_lp_decide(dc_welfare_lp *w, const dc_state *state);

/* `line` counts among the network's two-way losses. */
void dc_welfare_lp_close(dc_welfare_lp *w, size_t line, dc_closure closure);

/* Linear orders may leave the bound too high by `precision`; at 0 they are cleared exactly. */
dc_status dc_welfare_lp_solve(dc_welfare_lp *w, dc_lp_limits limits, double precision,
                              dc_lp_outcome *outcome);

/* The Lagrangian bound at the last duals, on the true curves. It holds after a stopped solve too.
 */
double dc_welfare_lp_bound(const dc_welfare_lp *w);

double dc_welfare_lp_ratio(const dc_welfare_lp *w, int bid);

static inline double dc_welfare_lp_arc_mw(const dc_welfare_lp *w, size_t slot, int arc) {
    return dc_pwl_value(w->lp, w->network[dc_arc_variable(slot, arc)]);
}

/* The order's reduced profit: what that bound gains for each unit of its ratio. */
double dc_welfare_lp_profit(const dc_welfare_lp *w, int bid);

/* Sets acceptance[bid], which is 0 or 1 where the order's own terms and its group's allow its
 * ratio, and else between them. */
void dc_welfare_lp_acceptances(const dc_welfare_lp *w, double *acceptance);

#endif
