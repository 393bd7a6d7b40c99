/* Revenue-adequate copositive duality pricing (RCDP), Definition 2 of Guo, Bodur and Taylor. Units
 * are paid for output alone, at prices that cover each one's cost (K7). */
#include "pricing/copositive/payments.h"
#include "pricing/rules/rule.h"

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(dc_price_full_form(task, true, settlement));
    for (size_t unit = 0; unit < task->pool->units.count; unit++)
        settlement->copositive->availability_revenue[unit] = 0;
    return DAYCLEAR_OK;
}

const dc_pricing_rule dc_rcdp_pricing = {.pools_only = true,
                                         .check = dc_check_full_form,
                                         .set_prices = set_prices,
                                         .finish = dc_pay_availability};
