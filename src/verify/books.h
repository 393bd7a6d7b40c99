/* A day's settlement under each pricing rule. */
#ifndef DC_VERIFY_BOOKS_H
#define DC_VERIFY_BOOKS_H

#include "verify/pool.h"

/* The last check of a day. `pool` is NULL for an auction. */
dc_status dc_audit_books(dc_audit *audit, const dc_audit_pool *pool, double welfare);

/* ---- Its parts ---- */

/* The columns of a rule's totals. Those from the certificate on are a copositive rule's. */
enum {
    DC_BOOKS_RULE,
    DC_BOOKS_DUAL_VALUE,
    DC_BOOKS_PRIMAL_VALUE,
    DC_BOOKS_MAKE_WHOLE,
    DC_BOOKS_LOST,
    DC_BOOKS_NETWORK_LOST,
    DC_BOOKS_RESERVE_LOST,
    DC_BOOKS_LOAD_PAYMENT,
    DC_BOOKS_EXPORT_PAYMENT,
    DC_BOOKS_SELLER_REVENUE,
    DC_BOOKS_CONGESTION_RENT,
    DC_BOOKS_RESERVE_PAYMENT,
    DC_BOOKS_MESSAGE,
    DC_BOOKS_CERTIFICATE,
    DC_BOOKS_TIGHT,
    DC_BOOKS_GAP,
    DC_BOOKS_LINEAR,
    DC_BOOKS_DEVIATING_UNITS,
    DC_BOOKS_SUBSIDY
};

/* The columns of a unit's, store's or order's statement. */
enum {
    DC_OWN_RESOURCE,
    DC_OWN_NUMBER,
    DC_OWN_PARTICIPANT,
    DC_OWN_TECHNOLOGY,
    DC_OWN_MWH,
    DC_OWN_ENERGY_REVENUE,
    DC_OWN_RESERVE_REVENUE,
    DC_OWN_AVAILABILITY_REVENUE,
    DC_OWN_COST,
    DC_OWN_MAKE_WHOLE,
    DC_OWN_LOST
};

/* One rule's books. */
typedef struct {
    dc_audit *audit;
    const dc_audit_pool *pool;
    double welfare;
    const dc_value *stored;
    bool marginal, copositive;
    dc_result statements, reserve_prices;
    dc_audit_nodal_prices prices; /* an auction has only `price`, which is 0 where not settled */

    /* Summed by the audit. */
    double turnover;
    double load_payment, export_payment, seller_revenue, congestion_rent, reserve_payment;
    double participants_revenue, participants_cost;
    double network_lost, reserve_lost, load_lost;
    bool beyond_penalties; /* some price is, so load_lost is only the least that it can be */
} dc_audit_ledger;

/* The rule's rows. */
dc_status dc_audit_ledger_rows(const dc_audit_ledger *books, const char *sql, dc_result *rows);

static inline double dc_audit_total(const dc_audit_ledger *books, int column) {
    return dc_as_real(books->stored[column]);
}

/* A cent, and what adding up large sums can lose. */
static inline double dc_audit_money_tolerance(const dc_audit_ledger *books) {
    static const double cent = 0.01;
    static const double lost_share = 1e-11;
    return cent + lost_share * books->turnover;
}

void dc_audit_expect(const dc_audit_ledger *books, const char *what, double stored,
                     double expected);

static inline double dc_audit_zone_price(const dc_audit_ledger *books, const dc_audit_zone *zone) {
    return zone ? books->prices.price[zone - books->audit->zones] : 0;
}

/* In the order in which they must run. */
dc_status dc_audit_rule_prices(dc_audit_ledger *books);
dc_status dc_audit_rule_network(dc_audit_ledger *books);
dc_status dc_audit_statements(dc_audit_ledger *books);
dc_status dc_audit_copositive(const dc_audit_ledger *books);

#endif
