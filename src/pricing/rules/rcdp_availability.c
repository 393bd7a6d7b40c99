/* The prices of CDP, with availability payments that leave each unit its cost, less its share of
 * the duality gap (K8). After appendix C of Guo, Bodur and Taylor. */
#include "pricing/copositive/payments.h"
#include "pricing/rules/rule.h"

static dc_status set_prices(const dc_pricing_task *task, dc_settlement *settlement) {
    return dc_price_full_form(task, false, settlement);
}

static void pay_costs(const dc_pricing_task *task, dc_settlement *settlement) {
    double gap = -task->outcome->welfare - settlement->copositive->dual_value;
    double total_cost = 0;
    for (size_t i = 0; i < settlement->statements.count; i++)
        total_cost += fabs(settlement->statements.at[i].cost);
    for (size_t i = 0; i < settlement->statements.count; i++) {
        const dc_statement *own = &settlement->statements.at[i];
        double share = total_cost > 0 ? fabs(own->cost) / total_cost
                                      : 1.0 / (double)settlement->statements.count;
        settlement->copositive->availability_revenue[i] = -dc_statement_profit(*own) - gap * share;
    }
    dc_pay_availability(task, settlement);
}

const dc_pricing_rule dc_rcdp_availability_pricing = {
    .pools_only = true, .check = dc_check_full_form, .set_prices = set_prices, .finish = pay_costs};
