/* Copositive duality pricing (CDP), Definition 1 of Guo, Bodur and Taylor. Units are paid for
 * output (K5) and for availability (K6), and in all they get the dual value. */
#include "pricing/copositive/payments.h"
#include "pricing/rules/rule.h"

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    return dc_price_full_form(task, false, settlement);
}

const dc_pricing_rule dc_cdp_pricing = {.pools_only = true,
                                        .check = dc_check_full_form,
                                        .set_prices = set_prices,
                                        .finish = dc_pay_availability};
