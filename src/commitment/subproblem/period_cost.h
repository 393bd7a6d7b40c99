/* One period of a unit that is on: its net cost at given prices as a function of its output, with
 * the best reserve under (C4). This is a stage of the recursion (C17). */
#ifndef DC_COMMITMENT_SUBPROBLEM_PERIOD_COST_H
#define DC_COMMITMENT_SUBPROBLEM_PERIOD_COST_H

#include "commitment/subproblem/column.h"
#include "commitment/subproblem/convex_function.h"

#include <math.h>

typedef struct {
    int variable;
    double max_mw, price;
    double gain; /* of a MW; never negative */
} dc_reserve_sale;

typedef struct {
    const dc_unit_period *limits;
    int variable;
    /* The reserve worth selling, best first: up, and then down. */
    int up_count, down_count;
    dc_reserve_sale *sales;
    dc_convex net_cost; /* of the output and the downward reserve */
} dc_unit_stage;

/* The most for output plus reserve, ramps aside. */
static inline double dc_capacity_mw(const dc_unit_period *limits, bool starts, bool stops) {
    return dc_lesser(dc_lesser(limits->max_mw, starts ? limits->start_mw : INFINITY),
                     stops ? limits->stop_with_reserve_mw : INFINITY);
}

/* The stage's `sales` must have room for all of the unit's reserve offers. `own` has the prices of
 * the unit's own variables in the period, or is NULL. */
void dc_stage_prepare(dc_piece_buffer *buffer, const dc_pool *pool, const dc_unit *unit, int period,
                      const double *prices, const double *own, dc_unit_stage *stage);

/* p -> the net cost of upward reserve, of at most min(top_mw - p, most_mw); for p from from_mw. */
dc_convex dc_stage_headroom(dc_piece_buffer *buffer, const dc_unit_stage *stage, double from_mw,
                            double top_mw, double most_mw);

/* p -> the period's whole net cost, where output plus reserve may reach top_mw; for p up to to_mw.
 */
dc_convex dc_stage_net_cost(dc_piece_buffer *buffer, const dc_unit_stage *stage, double top_mw,
                            double to_mw);

/* Adds the output, the best reserve that goes with it, and their cost. Returns the reserve up. */
double dc_stage_record(const dc_unit_stage *stage, double output_mw, double top_mw,
                       dc_master_column *column);

/* The net cost of the best reserve that the unit can hold while it is off (C29); never positive.
 * `sales` is scratch, with room for all of its offers. */
double dc_offline_net_cost(const dc_pool *pool, const dc_unit *unit, int period,
                           const double *prices, dc_reserve_sale *sales);

/* Adds that reserve and its cost. */
void dc_offline_record(const dc_pool *pool, const dc_unit *unit, int period, const double *prices,
                       dc_reserve_sale *sales, dc_master_column *column);

/* The linear piece of the cost curve that starts at from_mw. Returns its slope. */
double dc_offer_piece(const dc_offer *offer, double from_mw, double *to_mw);

#endif
