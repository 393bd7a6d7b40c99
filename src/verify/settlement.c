/* Recomputes every total of a settlement from the stored prices and the volumes already checked. */
#include "verify/settlement.h"

#include "statements.h"

#include <string.h>

enum { SUM_DAY, SUM_RULE, SUM_ENERGY, SUM_RESERVE, SUM_COST, SUM_MAKE_WHOLE, SUM_LOST };

dc_status dc_audit_ledger_rows(const dc_audit_ledger *ledger, const char *sql, dc_result *rows) {
    const dc_audit *audit = ledger->audit;
    return dc_store_select(audit->store, audit->arena, sql,
                           DC_VALUES(audit->run_id, audit->day_id, dc_text(audit->rule)), rows);
}

void dc_audit_expect(const dc_audit_ledger *ledger, const char *what, double stored,
                     double expected) {
    if (!(fabs(stored - expected) <=
          dc_audit_money_tolerance(ledger) + DC_AUDIT_SUM_ROUNDING * fabs(expected)))
        dc_audit_report(ledger->audit, "%s is %.2f, but should be %.2f", what, stored, expected);
}

static void expect_total(const dc_audit_ledger *b, const char *what, int column, double expected) {
    dc_audit_expect(b, what, dc_audit_total(b, column), expected);
}

/* Returns the demand that is served at the bus, with any surplus. */
static double add_bus(dc_audit_ledger *b, size_t slot) {
    const dc_audit_key *key = &b->audit->zones[slot].key;
    const dc_settings *settings = dc_audit_settings(b->pool);
    double price = b->prices.price[slot];
    double short_mw = dc_audit_violation_mw(b->pool, (int)key->period, "shortage", key->name, "");
    double spilt_mw = dc_audit_violation_mw(b->pool, (int)key->period, "surplus", key->name, "");
    double above = price - settings->shortage_penalty;
    double below = -settings->surplus_penalty - price;
    b->load_lost -= (short_mw * above + spilt_mw * below) * b->audit->period_h;
    b->beyond_penalties = b->beyond_penalties || above > 0 || below > 0;
    return b->pool->buses[slot].demand_mw - short_mw + spilt_mw;
}

static void add_zones(dc_audit_ledger *b, const dc_result *borders) {
    enum { PERIOD, ZONE, EXPORT_MW };
    const dc_audit *audit = b->audit;
    for (size_t i = 0; i < audit->zone_count; i++) {
        const dc_audit_zone *zone = &audit->zones[i];
        double rate = b->prices.price[i] * audit->period_h;
        double load_mw = zone->bought_mw + (b->pool ? add_bus(b, i) : 0);
        b->load_payment += rate * load_mw;
        b->seller_revenue += rate * zone->sold_mw;
        b->participants_revenue += rate * (zone->sold_mw - zone->bought_mw);
        if (dc_audit_counts_in_totals(audit, zone))
            b->participants_cost += (zone->cost - zone->value) * audit->period_h;
        b->turnover += fabs(rate) * (fabs(load_mw) + zone->sold_mw) + fabs(zone->value);
    }
    for (size_t i = 0; i < borders->rows; i++) {
        const dc_value *row = dc_row(borders, i);
        b->export_payment +=
            dc_audit_zone_price(b, dc_audit_find_zone(audit, row[PERIOD], row[ZONE])) *
            dc_as_real(row[EXPORT_MW]) * audit->period_h;
    }
}

static void check_payments(const dc_audit_ledger *b) {
    expect_total(b, "the load payment", DC_TOTAL_LOAD_PAYMENT,
                 b->load_payment + b->reserve_payment);
    expect_total(b, "the export payment", DC_TOTAL_EXPORT_PAYMENT, b->export_payment);
    expect_total(b, "the sellers' revenue", DC_TOTAL_SELLER_REVENUE, b->seller_revenue);
    expect_total(b, "the congestion rent", DC_TOTAL_CONGESTION_RENT, b->congestion_rent);
    expect_total(b, "the reserve payment", DC_TOTAL_RESERVE_PAYMENT, b->reserve_payment);
    dc_audit_expect(
        b, "what the books take in",
        dc_audit_total(b, DC_TOTAL_LOAD_PAYMENT) + dc_audit_total(b, DC_TOTAL_EXPORT_PAYMENT),
        dc_audit_total(b, DC_TOTAL_SELLER_REVENUE) + dc_audit_total(b, DC_TOTAL_CONGESTION_RENT));
}

static void check_view(const dc_audit_ledger *b, const dc_result *all_sums,
                       dc_audit_uplift uplift) {
    static const dc_value none[SUM_LOST + 1];
    const dc_value *found =
        dc_audit_find(all_sums, DC_VALUES(dc_text(b->audit->day), b->stored[DC_TOTAL_RULE]));
    const dc_value *sums = found ? found : none;
    dc_audit_expect(b, "the participants' revenue",
                    dc_audit_number(sums[SUM_ENERGY], 0) + dc_audit_number(sums[SUM_RESERVE], 0),
                    b->participants_revenue);
    dc_audit_expect(b, "the participants' cost", dc_audit_number(sums[SUM_COST], 0),
                    b->participants_cost);
    dc_audit_expect(b, "the participants' make-whole", dc_audit_number(sums[SUM_MAKE_WHOLE], 0),
                    uplift.make_whole);
    dc_audit_expect(b, "the participants' lost opportunity", dc_audit_number(sums[SUM_LOST], 0),
                    uplift.lost_opportunity);
}

static dc_audit_uplift participants_uplift(const dc_audit_ledger *b) {
    dc_audit_account simple = {0};
    dc_audit_simple_accounts(b->audit, b->prices.price, NULL, &simple);
    dc_audit_uplift sum = simple.uplift;
    for (size_t i = 0; i < b->statements.rows; i++) {
        sum.make_whole += dc_as_real(dc_row(&b->statements, i)[DC_STATEMENT_MAKE_WHOLE]);
        sum.lost_opportunity += dc_as_real(dc_row(&b->statements, i)[DC_STATEMENT_LOST]);
    }
    return sum;
}

static void check_uplift(const dc_audit_ledger *b, dc_audit_uplift uplift) {
    expect_total(b, "the make-whole", DC_TOTAL_MAKE_WHOLE, uplift.make_whole);
    expect_total(b, "the network's lost opportunity", DC_TOTAL_NETWORK_LOST,
                 fmax(0, b->network_lost));
    expect_total(b, "the reserve's lost opportunity", DC_TOTAL_RESERVE_LOST,
                 fmax(0, b->reserve_lost + b->reserve_payment));
    double lost = uplift.lost_opportunity + dc_audit_total(b, DC_TOTAL_NETWORK_LOST) +
                  dc_audit_total(b, DC_TOTAL_RESERVE_LOST) + b->budget_lost;
    expect_total(b, "the lost opportunity", DC_TOTAL_LOST,
                 b->beyond_penalties ? fmax(lost, dc_audit_total(b, DC_TOTAL_LOST))
                                     : lost + b->load_lost);
}

/* The convex hull's optimal combination is not stored. Its value must lie between the dual value
 * and the outcome's own. It must equal the dual value, unless the rule's message says that the
 * search stopped early. */
static void check_hull_value(const dc_audit_ledger *b) {

    double sign = b->pool ? 1 : -1; /* a pool's values are costs, an auction's welfare */
    double primal = sign * dc_audit_total(b, DC_TOTAL_PRIMAL_VALUE);
    double gap = primal - sign * dc_audit_total(b, DC_TOTAL_DUAL_VALUE);
    double noise = dc_audit_money_tolerance(b) + DC_AUDIT_DUAL_ROUNDING * fabs(b->welfare);
    if (!(gap >= -noise))
        dc_audit_report(b->audit, "the primal value is beyond the dual value");
    else if (primal > -b->welfare + noise)
        dc_audit_report(b->audit, "the primal value is worse than the day's own outcome");
    else if (b->stored[DC_TOTAL_MESSAGE].type == DC_NULL &&
             gap > noise + DC_AUDIT_HULL_GAP * fabs(b->welfare))
        dc_audit_report(
            b->audit, "the primal value is %.2f from the dual value, and no message says so", gap);
}

static void check_values(const dc_audit_ledger *b) {
    if (b->stored[DC_TOTAL_CERTIFICATE].type == DC_NULL)
        expect_total(b, "the dual value", DC_TOTAL_DUAL_VALUE,
                     (b->pool ? -1 : 1) * (b->welfare + dc_audit_total(b, DC_TOTAL_LOST)));
    if (b->copositive)
        expect_total(b, "the primal value", DC_TOTAL_PRIMAL_VALUE, -b->welfare);
    else if (strcmp(b->audit->rule, "convex-hull") == 0)
        check_hull_value(b);
    else if (b->stored[DC_TOTAL_PRIMAL_VALUE].type != DC_NULL)
        dc_audit_report(b->audit, "a primal value is stored, but the rule has none");
}

static dc_status check_rule(dc_audit_ledger *b, const dc_result *borders, const dc_result *sums) {
    DC_TRY(dc_audit_rule_prices(b));
    add_zones(b, borders);
    DC_TRY(dc_audit_rule_network(b));
    DC_TRY(dc_audit_statements(b));
    DC_TRY(dc_audit_participant_totals(b));
    if (b->pool)
        DC_TRY(dc_audit_budget_results(b->pool, b->marginal, &b->budget_lost));
    check_payments(b);
    dc_audit_uplift uplift = participants_uplift(b);
    if (b->audit->reads_views)
        check_view(b, sums, uplift);
    check_uplift(b, uplift);
    check_values(b);
    return dc_audit_copositive(b);
}

dc_status dc_audit_settlement(dc_audit *audit, const dc_audit_pool *pool, double welfare) {
    dc_result rules;
    dc_result unsettled;
    dc_result sums = {0};
    dc_result borders;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_pricings, &rules));
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_unsettled_rules, &unsettled));
    if (audit->reads_views)
        DC_TRY(dc_audit_results(audit, dc_sql_verify_statement_sums, &audit->batch.statement_sums,
                                &sums));
    DC_TRY(dc_audit_table(audit, DC_BORDER_FLOWS, DC_COLUMNS("period", "zone", "export_mw"),
                          &borders));
    for (size_t i = 0; i < rules.rows; i++) {
        dc_audit_ledger ledger = {audit, pool, welfare, dc_row(&rules, i)};
        audit->rule = dc_as_text(ledger.stored[DC_TOTAL_RULE]);
        ledger.marginal = strcmp(audit->rule, "marginal") == 0;
        ledger.copositive = pool && strstr(audit->rule, "cdp");
        DC_TRY(check_rule(&ledger, &borders, &sums));
    }
    audit->rule = NULL;
    if (!dc_audit_find(&rules, DC_VALUES(dc_text("marginal"))))
        dc_audit_report(audit, "the day has no settlement at its marginal prices");
    for (size_t i = 0; i < unsettled.rows; i++)
        dc_audit_report(audit, "the day has rows under %s pricing, but no settlement",
                        dc_as_text(dc_row(&unsettled, i)[0]));
    return DAYCLEAR_OK;
}
