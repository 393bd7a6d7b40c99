/* Checks a day's settlement under each pricing rule. */
#ifndef DC_VERIFY_SETTLEMENT_H
#define DC_VERIFY_SETTLEMENT_H

#include "verify/network.h"
#include "verify/pool.h"

/* The last check of a day. `pool` is NULL for an auction. */
dc_status dc_audit_settlement(dc_audit *audit, const dc_audit_pool *pool, double welfare);

/* ---- Its parts ---- */

/* The columns of a rule's totals. Those from the certificate on are a copositive rule's. */
enum {
    DC_TOTAL_RULE,
    DC_TOTAL_DUAL_VALUE,
    DC_TOTAL_PRIMAL_VALUE,
    DC_TOTAL_MAKE_WHOLE,
    DC_TOTAL_LOST,
    DC_TOTAL_NETWORK_LOST,
    DC_TOTAL_RESERVE_LOST,
    DC_TOTAL_LOAD_PAYMENT,
    DC_TOTAL_EXPORT_PAYMENT,
    DC_TOTAL_SELLER_REVENUE,
    DC_TOTAL_CONGESTION_RENT,
    DC_TOTAL_RESERVE_PAYMENT,
    DC_TOTAL_MESSAGE,
    DC_TOTAL_CERTIFICATE,
    DC_TOTAL_TIGHT,
    DC_TOTAL_GAP,
    DC_TOTAL_LINEAR,
    DC_TOTAL_DEVIATING_UNITS,
    DC_TOTAL_SUBSIDY
};

/* The columns of the statement of a unit, a storage unit or an order. */
enum {
    DC_STATEMENT_RESOURCE,
    DC_STATEMENT_NUMBER,
    DC_STATEMENT_PARTICIPANT,
    DC_STATEMENT_TECHNOLOGY,
    DC_STATEMENT_MWH,
    DC_STATEMENT_ENERGY_REVENUE,
    DC_STATEMENT_RESERVE_REVENUE,
    DC_STATEMENT_AVAILABILITY_REVENUE,
    DC_STATEMENT_COST,
    DC_STATEMENT_MAKE_WHOLE,
    DC_STATEMENT_LOST
};

/* The settlement under one rule, as stored and as recomputed. */
typedef struct {
    dc_audit *audit;
    const dc_audit_pool *pool;
    double welfare;
    const dc_value *stored;
    bool marginal, copositive;
    dc_result statements, reserve_prices;
    dc_audit_nodal_prices prices; /* an auction has only `price`, which is 0 where not settled */
    dc_audit_duals duals;         /* an auction's */

    /* Summed by the audit. */
    double turnover;
    double load_payment, export_payment, seller_revenue, congestion_rent, reserve_payment;
    double participants_revenue, participants_cost;
    double network_lost, reserve_lost, budget_lost, load_lost;
    bool beyond_penalties; /* some price is beyond a penalty, so load_lost is only a lower bound */
} dc_audit_ledger;

/* Runs a query for this run, day and rule. */
dc_status dc_audit_ledger_rows(const dc_audit_ledger *ledger, const char *sql, dc_result *rows);

static inline double dc_audit_total(const dc_audit_ledger *ledger, int column) {
    return dc_as_real(ledger->stored[column]);
}

static inline double dc_audit_money_tolerance(const dc_audit_ledger *ledger) {
    return DC_AUDIT_CENT + DC_AUDIT_TURNOVER_SHARE * ledger->turnover;
}

void dc_audit_expect(const dc_audit_ledger *ledger, const char *what, double stored,
                     double expected);

static inline double dc_audit_zone_price(const dc_audit_ledger *ledger, const dc_audit_zone *zone) {
    return zone ? ledger->prices.price[zone - ledger->audit->zones] : 0;
}

/* In the order in which they must run. */
dc_status dc_audit_rule_prices(dc_audit_ledger *ledger);
dc_status dc_audit_rule_network(dc_audit_ledger *ledger);
dc_status dc_audit_statements(dc_audit_ledger *ledger);
dc_status dc_audit_participant_totals(const dc_audit_ledger *ledger);
dc_status dc_audit_copositive(const dc_audit_ledger *ledger);

#endif
