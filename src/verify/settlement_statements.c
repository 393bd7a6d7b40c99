/* Checks that each unit, storage unit, block, flexible and complex order has one statement, with
 * its own participant, and with the money that its volumes earn at the rule's prices. */
#include "verify/settlement.h"

#include "statements.h"

#include <string.h>

typedef struct {
    dc_value participant, technology;
    double mwh, energy_revenue, reserve_revenue, availability_revenue, cost;
    double make_whole; /* NAN: only the day's total is checked */
    double least_lost;
} account;

static void check_statement(const dc_audit_ledger *b, const dc_value *row, const account *own) {
    const char *name = dc_as_text(row[DC_STATEMENT_RESOURCE]);
    double off =
        fabs(dc_as_real(row[DC_STATEMENT_ENERGY_REVENUE]) - own->energy_revenue) +
        fabs(dc_as_real(row[DC_STATEMENT_RESERVE_REVENUE]) - own->reserve_revenue) +
        fabs(dc_as_real(row[DC_STATEMENT_AVAILABILITY_REVENUE]) - own->availability_revenue) +
        fabs(dc_as_real(row[DC_STATEMENT_COST]) - own->cost) +
        (isnan(own->make_whole) ? 0
                                : fabs(dc_as_real(row[DC_STATEMENT_MAKE_WHOLE]) - own->make_whole));
    if (!dc_audit_same(row[DC_STATEMENT_PARTICIPANT], own->participant) ||
        !dc_audit_same(row[DC_STATEMENT_TECHNOLOGY], own->technology))
        dc_audit_report(b->audit, "the settlement of %s names another participant or technology",
                        name);
    if (dc_audit_differs(dc_as_real(row[DC_STATEMENT_MWH]), own->mwh))
        dc_audit_report(b->audit, "%s is settled for %.10g MWh, not %.10g", name,
                        dc_as_real(row[DC_STATEMENT_MWH]), own->mwh);
    if (!(off <= dc_audit_money_tolerance(b) &&
          dc_as_real(row[DC_STATEMENT_LOST]) >= own->least_lost))
        dc_audit_report(b->audit, "the settlement of %s is not what its %s to", name,
                        b->pool ? "dispatch comes" : "volumes come");
}

static account unit_account(const dc_audit_ledger *b, const dc_value *input, bool store,
                            const dc_value *statement) {
    const char *name = dc_as_text(input[DC_ROW_NAME]);
    dc_result rows = dc_audit_rows_of(&b->pool->dispatch, name);
    double hours = b->audit->period_h;
    account own = {input[DC_RESOURCE_PARTICIPANT],
                   store ? dc_text("storage") : input[DC_RESOURCE_TECHNOLOGY]};
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        const dc_audit_zone *bus =
            dc_audit_find_zone(b->audit, row[DC_ROW_PERIOD], row[DC_DISPATCH_BUS]);
        double mwh = dc_as_real(row[DC_DISPATCH_MW]) * hours;
        own.mwh += mwh;
        own.energy_revenue += mwh * dc_audit_zone_price(b, bus);
        own.reserve_revenue += hours * dc_audit_reserve_revenue(b->pool, &b->reserve_prices, name,
                                                                (int)dc_as_int(row[DC_ROW_PERIOD]));
        own.cost += dc_as_real(row[DC_DISPATCH_COST]) + dc_as_real(row[DC_DISPATCH_START_COST]);
    }
    /* Only a copositive rule pays for availability, and RCDP does not. */
    if (b->copositive && strcmp(b->audit->rule, "rcdp") != 0)
        own.availability_revenue = dc_as_real(statement[DC_STATEMENT_AVAILABILITY_REVENUE]);
    own.make_whole =
        fmax(0, own.cost - own.energy_revenue - own.reserve_revenue - own.availability_revenue);
    return own;
}

/* `settled` has a flag for each unit and then each storage unit. Returns false if the statement is
 * for neither, or is a second one. */
static bool settle_unit(dc_audit_ledger *b, const dc_value *statement, bool *settled) {
    const dc_audit_pool *pool = b->pool;
    const char *name = dc_as_text(statement[DC_STATEMENT_RESOURCE]);
    const dc_value *unit = dc_audit_row_of(&pool->units, name);
    const dc_value *input = unit ? unit : dc_audit_row_of(&pool->storage, name);
    if (!input)
        return false;
    size_t index = unit ? dc_audit_index(&pool->units, unit)
                        : pool->units.rows + dc_audit_index(&pool->storage, input);
    if (settled[index])
        return false;
    settled[index] = true;
    account own = unit_account(b, input, !unit, statement);
    double revenue = own.energy_revenue + own.reserve_revenue + own.availability_revenue;
    b->seller_revenue += revenue;
    b->load_payment += own.availability_revenue;
    b->reserve_payment += own.reserve_revenue;
    b->participants_revenue += revenue;
    b->participants_cost += own.cost;
    check_statement(b, statement, &own);
    return true;
}

/* Linked or grouped blocks choose together, so one of them can have a negative lost opportunity. */
static account order_account(const dc_audit_ledger *b, const dc_audit_order *order) {
    account own = {order->input[DC_IN_PARTICIPANT], dc_text(NULL), .make_whole = NAN, -INFINITY};
    for (size_t i = 0; i < order->steps.count; i++) {
        const dc_audit_step *step = &order->steps.at[i];
        double mwh = order->sign * step->accepted_mw * dc_audit_step_hours(b->audit, order);
        own.mwh += mwh;
        own.energy_revenue += mwh * dc_audit_zone_price(b, step->zone);
        own.cost += mwh * dc_audit_step_price(order, step);
    }
    if (order->accepted && dc_audit_same(order->input[DC_IN_TYPE], dc_text("scalable")))
        own.cost += dc_audit_number(order->input[DC_IN_FIXED], 0);
    /* A loss within the noise of the prices is not made whole. */
    double loss = own.cost - own.energy_revenue;
    if (b->marginal)
        own.make_whole = dc_as_real(order->verdict[DC_OUT_LOSS]);
    else if (order->block && !order->has_children && (loss <= 0 || loss > order->noise))
        own.make_whole = fmax(0, loss);
    return own;
}

static bool settle_order(const dc_audit_ledger *b, const dc_value *statement, size_t index) {
    const dc_audit *audit = b->audit;
    if (index >= audit->orders.count ||
        !dc_audit_same(statement[DC_STATEMENT_RESOURCE], dc_text(audit->orders.at[index].id)))
        return false;
    account own = order_account(b, &audit->orders.at[index]);
    check_statement(b, statement, &own);
    return true;
}

dc_status dc_audit_statements(dc_audit_ledger *ledger) {
    const dc_audit_pool *pool = ledger->pool;
    size_t due = pool ? pool->units.rows + pool->storage.rows : ledger->audit->orders.count;
    bool *settled = NULL;
    DC_TRY(DC_ALLOC(ledger->audit->arena, settled, due));
    DC_TRY(dc_audit_ledger_rows(ledger, dc_sql_verify_statements, &ledger->statements));
    bool matched = ledger->statements.rows == due;
    for (size_t i = 0; i < ledger->statements.rows; i++) {
        const dc_value *row = dc_row(&ledger->statements, i);
        bool known = pool ? settle_unit(ledger, row, settled) : settle_order(ledger, row, i);
        matched = matched && known && dc_as_int(row[DC_STATEMENT_NUMBER]) == (int64_t)i;
    }
    if (!matched)
        dc_audit_report(ledger->audit, "the settlements are not one for each %s",
                        pool ? "unit and store" : "block, flexible and complex order");
    return DAYCLEAR_OK;
}
