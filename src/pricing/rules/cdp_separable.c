/* Copositive pricing without a quadratic price, problem (14) of Guo, Bodur and Taylor. It separates
 * by unit, and each unit's lifted set is its convex hull (their Lemma 3). So its prices are the
 * convex-hull prices, and it covers every pool. */
#include "pricing/copositive/payments.h"
#include "pricing/rules/rule.h"

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(dc_convex_hull_pricing.set_prices(task, settlement));
    return dc_copositive_start(task, settlement);
}

/* The availability payment is minus the unit's best profit (K9). */
static void take_back_best_profits(const dc_pricing_task *task, dc_settlement *settlement) {
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        settlement->copositive->availability_revenue[i] =
            -dc_statement_profit(*own) - own->lost_opportunity;
    }
    dc_pay_availability(task, settlement);
}

const dc_pricing_rule dc_cdp_separable_pricing = {
    .pools_only = true, .set_prices = set_prices, .finish = take_back_best_profits};
