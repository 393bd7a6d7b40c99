/* Copositive pricing, after Guo, Bodur and Taylor, "Copositive Duality for Discrete Energy
 * Markets"; docs/models/copositive.md states the model. This is what its four rules share.
 *
 * The day is written as variables and rows (lift.h). Its dual asks for a copositive matrix
 * (dual.h). A semidefinite restriction finds a first one (restriction.h), and for a small day
 * cutting planes (cutting.h) improve it, with an exact test (copositivity.h). The multipliers then
 * become prices and availability payments.
 *
 * What must hold: only a matrix that is proven copositive gives prices, so the dual value is always
 * a lower bound on the cost of any schedule. */
#ifndef DC_PRICING_COPOSITIVE_PAYMENTS_H
#define DC_PRICING_COPOSITIVE_PAYMENTS_H

#include "pricing/task.h"

/* Fails, and names the alternative, if the full form does not cover the pool or it is too large. */
dc_status dc_check_full_form(const dc_pool *pool, dc_arena *arena);

/* Allocates settlement->copositive, with availability payments of 0. */
dc_status dc_copositive_start(const dc_pricing_task *task, dc_settlement *settlement);

/* Starts likewise, and sets the prices (K4) and the availability payments (K6). If
 * `revenue_adequate`, the prices alone cover each unit's cost (K7). */
dc_status dc_price_full_form(const dc_pricing_task *task, bool revenue_adequate,
                             dc_settlement *settlement);

/* Adds the availability payments to the statements and the totals, and finds the gap. */
void dc_pay_availability(const dc_pricing_task *task, dc_settlement *settlement);

#endif
