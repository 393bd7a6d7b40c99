/* One day under verification. */
#ifndef DC_VERIFY_AUDIT_H
#define DC_VERIFY_AUDIT_H

#include "store/store.h"

enum { DC_AT_PRICE, DC_AT_LOW, DC_AT_HIGH, DC_PRICES_TRIED };

/* Every row that the audit looks up starts with its key. */
typedef struct {
    int64_t period;
    const char *name, *other;
} dc_audit_key;

typedef struct {
    dc_audit_key key;
    double price[DC_PRICES_TRIED];
    double stored_sold_mw, stored_bought_mw;
    double tolerance_mw; /* by which its orders, or a line, may be at odds with the price */
    bool published, connected;
    /* Summed by the audit. */
    double sold_mw, bought_mw, export_mw, offered_mw;
    double value, cost; /* of accepted purchases and sales, for an hour */
    double misplaced_mw[DC_PRICES_TRIED];
    const char *misplaced_order;
} dc_audit_zone;

typedef struct {
    dc_store *store;
    dc_arena *arena;
    const dayclear_verify_options *options;
    dayclear_verify_summary *summary;
    dc_error first_violation;

    dc_value run_id, day_id;
    const char *day, *price_pick;
    double period_h, price_floor, price_cap;
    dc_audit_zone *zones; /* by key */
    size_t zone_count;
} dc_audit;

void dc_audit_report(dc_audit *audit, const char *format, ...) DC_PRINTF(2, 3);

/* Rows of a public view for the day, and rows of the inputs that the day was built on. */
dc_status dc_audit_results(dc_audit *audit, const char *sql, dc_result *rows);
dc_status dc_audit_inputs(dc_audit *audit, const char *sql, dc_result *rows);

int dc_audit_compare(const void *a, const void *b);

/* NULL if the zone has no result in the period. */
dc_audit_zone *dc_audit_find_zone(const dc_audit *audit, dc_value period, dc_value name);

/* Equal but for rounding, among numbers as large as `scale`. False for NAN. */
static inline bool dc_audit_close(double a, double b, double scale) {
    return fabs(a - b) <= 1e-6 + 1e-9 * fabs(scale);
}

/* The checks, in the order in which they must run. */
dc_status dc_audit_prices(dc_audit *audit);
dc_status dc_audit_orders(dc_audit *audit);
dc_status dc_audit_network(dc_audit *audit);

#endif
