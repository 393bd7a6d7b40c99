/* Runs an engine and the pricing rules on one day. */
#include "clearing/clear_day.h"

#include "auction/auction.h"
#include "clearing/pool_engine.h"
#include "market/price_limits.h"
#include "pricing/price_check.h"

#include <assert.h>

/* The arguments of an engine or a pricing rule, for its thread. */
typedef struct {
    const dc_day *day;
    const dc_clearing *clearing;
    dc_arena *arena;
    dc_outcome *outcome;
    const dc_engine *engine;
    int rule;
    dc_settlement *settlement;
} solver_call;

static dc_status call_engine(void *context) {
    const solver_call *call = context;
    return call->engine->clear(call->day, call->clearing, call->arena, call->outcome);
}

static dc_status call_pricing_rule(void *context) {
    const solver_call *call = context;
    return dc_settle(call->rule, call->day, call->outcome, call->clearing, call->arena,
                     call->settlement);
}

const dc_engine *dc_default_engine(bool pool) {
    return pool ? &dc_pool_engine : &dc_auction;
}

dc_status dc_clear_day(const dc_engine *engine, const dc_day *day, const dc_clearing *clearing,
                       const dc_ticker *ticker, dc_arena *arena, dc_outcome *outcome) {
    solver_call call = {day, clearing, arena, outcome, .engine = engine};
    *outcome = (dc_outcome){0};
    DC_TRY(dc_run_isolated(call_engine, &call, ticker, arena->error));
    DC_TRY(dc_check_prices(day, arena, outcome));
    return dc_settle_marginal(day, arena, outcome);
}

void dc_remark_on_inputs(const dc_day *day, bool what_if, dc_outcome *outcome) {
    if (what_if && day->basis != DC_BASIS_BOOK)
        DC_REMARK(outcome, "the exchange's decisions on blocks and complex orders stay as they "
                           "were, whatever the scenario");
    if (day->basis == DC_BASIS_MATCHED)
        DC_REMARK(outcome, "rejections of complex orders taken from the matched rows");
    dc_remark_on_price_limits(day, outcome);
    if (day->curveless)
        DC_REMARK(outcome,
                  "areas belong to a zone that has no orders, first %s; is a file cut short?",
                  day->curveless);
    if (day->borders)
        DC_REMARK(outcome, "border flows fixed at published values: %s", day->borders);
}

dc_status dc_apply_pricing_rules(dc_rule_set rules, const dc_day *day, const dc_clearing *clearing,
                                 dc_settlement_sink sink, dc_arena *arena, dc_outcome *outcome) {
    assert(outcome->marginal); /* every other rule starts from it */
    for (int rule = 0; dc_pricing_names[rule]; rule++) {
        dc_settlement settlement;
        if (!(rules >> rule & 1))
            continue;
        solver_call call = {day, clearing, arena, outcome, .rule = rule, .settlement = &settlement};
        dc_status status = dc_run_isolated(call_pricing_rule, &call, NULL, arena->error);
        if (status == DAYCLEAR_OK) {
            DC_TRY(sink.take(sink.context, &settlement));
            if (*settlement.message)
                DC_REMARK(outcome, "under %s pricing, %s", settlement.rule, settlement.message);
        } else if (status == DAYCLEAR_INTERRUPTED) {
            return status;
        } else {
            outcome->status = DC_DAY_FAILED;
            DC_REMARK(outcome, "it is stored without %s prices: %s", dc_pricing_names[rule],
                      arena->error->message);
        }
    }
    return DAYCLEAR_OK;
}
