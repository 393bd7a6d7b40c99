/* From a day to a priced outcome: picks the engine, runs it, and then applies the pricing rules.
 * Nothing here knows of the database, of other days or of the studies.
 *
 * Engines and pricing rules run on a thread of their own, apart from the host's GLPK (see
 * solver/isolate.h). Results live in the arena, and messages go to the arena's error. */
#ifndef DC_CLEARING_CLEAR_DAY_H
#define DC_CLEARING_CLEAR_DAY_H

#include "pricing/pricing.h"
#include "solver/isolate.h"

/* Unit commitment for a pool, and the auction for an order book. */
const dc_engine *dc_default_engine(bool pool);

/* Runs the engine, checks its prices, and settles the day at marginal prices. On DAYCLEAR_FAILED
 * the outcome is of no use. `ticker` may be NULL. */
dc_status dc_clear_day(const dc_engine *engine, const dc_day *day, const dc_clearing *clearing,
                       const dc_ticker *ticker, dc_arena *arena, dc_outcome *outcome);

/* Adds to the outcome's message what a reader should know about the day's inputs. `what_if` says
 * whether a scenario has changed them. */
void dc_remark_on_inputs(const dc_day *day, bool what_if, dc_outcome *outcome);

/* Receives each settlement as soon as it is made, on the caller's thread. */
typedef struct {
    dc_status (*take)(void *context, const dc_settlement *settlement);
    void *context;
} dc_settlement_sink;

/* Settles a cleared day under each rule of the set. A rule that fails marks the outcome as failed,
 * with a remark, and the other rules still run. Only an interrupt or the sink's failure is
 * returned. */
dc_status dc_apply_pricing_rules(dc_rule_set rules, const dc_day *day, const dc_clearing *clearing,
                                 dc_settlement_sink sink, dc_arena *arena, dc_outcome *outcome);

#endif
