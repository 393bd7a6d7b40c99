/* Checks what a copositive rule adds to its settlement. Its matrix is not stored, so its
 * certificate cannot be checked. */
#include "verify/settlement.h"

#include "statements.h"

#include <string.h>

static bool is_separable(const dc_audit_ledger *b) {
    return strcmp(b->audit->rule, "cdp-separable") == 0;
}

static void check_gap(const dc_audit_ledger *b) {

    double cost = -b->welfare;
    double left = cost - dc_audit_total(b, DC_TOTAL_DUAL_VALUE);
    double gap = fmax(0, left) / fmax(1, fabs(cost));
    bool tight = dc_as_int(b->stored[DC_TOTAL_TIGHT]) == 1;
    if (!(fabs(gap - dc_audit_total(b, DC_TOTAL_GAP)) <= DC_AUDIT_COPOSITIVE_GAP_ROUNDING) ||
        (tight ? gap > DC_AUDIT_TIGHT_GAP + DC_AUDIT_COPOSITIVE_GAP_ROUNDING
               : gap < DC_AUDIT_TIGHT_GAP - DC_AUDIT_COPOSITIVE_GAP_ROUNDING))
        dc_audit_report(b->audit, "the gap is %g and not as stored", gap);
    if (-left > dc_audit_money_tolerance(b) + DC_AUDIT_DUAL_ROUNDING * fabs(cost))
        dc_audit_report(b->audit, "the primal value is beyond the dual value");
}

static void check_certificate(const dc_audit_ledger *b) {
    dc_value certificate = b->stored[DC_TOTAL_CERTIFICATE];
    if (is_separable(b) ? certificate.type != DC_NULL
                        : !dc_audit_same(certificate, dc_text("semidefinite")) &&
                              !dc_audit_same(certificate, dc_text("milp")))
        dc_audit_report(b->audit, "\"%s\" is no certificate of the rule", dc_as_text(certificate));
    if (strcmp(b->audit->rule, "rcdp") == 0)
        dc_audit_expect(b, "the make-whole", dc_audit_total(b, DC_TOTAL_MAKE_WHOLE), 0);
    else if (!is_separable(b))
        dc_audit_expect(b, "the units' revenue", dc_audit_total(b, DC_TOTAL_SELLER_REVENUE),
                        dc_audit_total(b, DC_TOTAL_DUAL_VALUE));
}

static void check_deviations(const dc_audit_ledger *b) {

    double noise =
        DC_AUDIT_HALF_CENT +
        (is_separable(b) ? DC_AUDIT_SEPARABLE_PRECISION : DC_AUDIT_TIGHT_GAP) * fabs(b->welfare);
    double subsidy = 0;
    long deviating = 0;
    for (size_t i = 0; i < b->statements.rows; i++) {
        double lost = dc_as_real(dc_row(&b->statements, i)[DC_STATEMENT_LOST]);
        subsidy += lost;
        deviating += lost > noise;
    }
    dc_audit_expect(b, "the subsidy", dc_audit_total(b, DC_TOTAL_SUBSIDY), subsidy);
    dc_audit_expect(b, "the number of deviating units", dc_audit_total(b, DC_TOTAL_DEVIATING_UNITS),
                    (double)deviating);
}

static dc_status check_balance_prices(const dc_audit_ledger *b) {
    enum { PERIOD, LINEAR_PRICE, QUADRATIC_PRICE };
    const dc_audit_pool *pool = b->pool;
    dc_result rows;
    bool linear = true;
    DC_TRY(dc_audit_ledger_rows(b, dc_sql_verify_balance_prices, &rows));
    bool whole = rows.rows == (is_separable(b) ? 0 : (size_t)pool->periods);
    for (int period = 1; whole && period <= (int)rows.rows; period++) {
        const dc_value *row = dc_row(&rows, (size_t)period - 1);
        double demand_mw = 0;
        for (int bus = 0; bus < (int)pool->bus_names.count; bus++)
            demand_mw += pool->buses[dc_audit_slot(pool, period, bus)].demand_mw;
        dc_audit_expect(b, "a price", b->prices.price[dc_audit_slot(pool, period, 0)],
                        dc_as_real(row[LINEAR_PRICE]) +
                            dc_as_real(row[QUADRATIC_PRICE]) * demand_mw);
        whole = dc_as_int(row[PERIOD]) == period;
        linear = linear && dc_as_real(row[QUADRATIC_PRICE]) == 0;
    }
    if (!whole)
        dc_audit_report(b->audit, "the linear and quadratic prices are not one for each period");
    else if (dc_as_int(b->stored[DC_TOTAL_LINEAR]) != linear)
        dc_audit_report(b->audit, "the prices are %slinear, but not stored as such",
                        linear ? "" : "not ");
    return DAYCLEAR_OK;
}

static dc_status check_availability_prices(const dc_audit_ledger *b) {
    dc_result rows;
    DC_TRY(dc_audit_ledger_rows(b, dc_sql_verify_availability_prices, &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        if (!dc_audit_find(&b->pool->dispatch, DC_VALUES(row[DC_ROW_NAME], row[DC_ROW_PERIOD])))
            dc_audit_report(b->audit, "period %ld: %s has an availability price, but no dispatch",
                            (long)dc_as_int(row[DC_ROW_PERIOD]), dc_as_text(row[DC_ROW_NAME]));
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_copositive(const dc_audit_ledger *ledger) {
    bool stored = ledger->stored[DC_TOTAL_TIGHT].type != DC_NULL;
    if (stored != ledger->copositive)
        dc_audit_report(ledger->audit, "%s copositive result is stored", stored ? "a" : "no");
    if (!stored || !ledger->copositive)
        return DAYCLEAR_OK;
    check_gap(ledger);
    check_certificate(ledger);
    check_deviations(ledger);
    DC_TRY(check_balance_prices(ledger));
    return check_availability_prices(ledger);
}
