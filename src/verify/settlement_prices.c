/* A rule prices each zone, area, bus and reserve product of the day, and nothing else. */
#include "verify/settlement.h"

#include "statements.h"

enum { PERIOD, LOCATION, PRICE, LOW, HIGH, ENERGY_PRICE };

/* As in the views, a zone whose prices are stored only under its areas is settled at its marginal
 * price. */
static void take_prices(dc_audit_ledger *b, const dc_result *rows) {
    const dc_audit *audit = b->audit;
    for (size_t i = 0; i < audit->zone_count; i++)
        b->prices.price[i] = audit->zones[i].price[DC_AT_PRICE];
    for (size_t i = 0; i < rows->rows; i++) {
        const dc_value *row = dc_row(rows, i);
        const dc_audit_zone *zone = dc_audit_find_zone(audit, row[PERIOD], row[LOCATION]);
        if (zone)
            b->prices.price[zone - audit->zones] = dc_as_real(row[PRICE]);
        if (zone && b->pool)
            b->prices.energy_price[zone - audit->zones] = dc_as_real(row[ENERGY_PRICE]);
    }
}

/* Only an auction's marginal prices have a range, and only a pool's prices an energy part. */
static void check_row(const dc_audit_ledger *b, const dc_value *row, bool *priced) {
    const dc_audit_zone *zone = dc_audit_find_location(b->audit, row[PERIOD], row[LOCATION]);
    bool ranged = b->marginal && !b->pool;
    const char *problem =
        !zone ? "is for a place or period that the day lacks"
        : dc_as_real(row[PRICE]) != dc_audit_zone_price(b, zone)             ? "is not its zone's"
        : !ranged && (row[LOW].type != DC_NULL || row[HIGH].type != DC_NULL) ? "cannot have a range"
        : !b->pool && row[ENERGY_PRICE].type != DC_NULL ? "cannot have an energy price"
                                                        : NULL;
    if (problem)
        dc_audit_report(b->audit, "period %ld: the price at %s %s", (long)dc_as_int(row[PERIOD]),
                        dc_as_text(row[LOCATION]), problem);
    if (zone)
        priced[zone - b->audit->zones] = true;
}

static dc_status check_places(const dc_audit_ledger *b, const dc_result *rows) {
    dc_audit *audit = b->audit;
    bool *priced = NULL;
    DC_TRY(DC_ALLOC(audit->arena, priced, audit->zone_count));
    for (size_t i = 0; i < rows->rows; i++)
        check_row(b, dc_row(rows, i), priced);
    /* A zone without a marginal price has been reported. */
    for (size_t i = 0; !b->marginal && i < audit->zone_count; i++)
        if (!priced[i])
            dc_audit_report(audit, "period %ld: no price is stored for %s",
                            (long)audit->zones[i].key.period, audit->zones[i].key.name);
    for (size_t i = 0; i < audit->areas.rows; i++) {
        const dc_value *area = dc_row(&audit->areas, i);
        /* An area with a book of its own is a zone. */
        if (!dc_audit_find_zone(audit, area[PERIOD], area[LOCATION]) &&
            dc_audit_find_location(audit, area[PERIOD], area[LOCATION]) &&
            !dc_audit_find(rows, DC_VALUES(area[PERIOD], area[LOCATION])))
            dc_audit_report(audit, "period %ld: no price is stored for %s",
                            (long)dc_as_int(area[PERIOD]), dc_as_text(area[LOCATION]));
    }
    return DAYCLEAR_OK;
}

/* The operator's lost opportunity is what it pays beyond the requirement's worth, plus any penalty.
 * `price` is the requirement's own shadow price. */
static void check_reserve_price(dc_audit_ledger *b, const char *product, int period, double price) {
    const dc_value *input = dc_audit_row_in(&b->pool->requirements, product, period);
    const dc_value *row = dc_audit_row_in(&b->reserve_prices, product, period);
    double required_mw = input ? dc_as_real(input[DC_REQUIREMENT_MW]) : 0;
    double penalty = dc_audit_settings(b->pool)->reserve_penalty;
    double short_mw = dc_audit_violation_mw(b->pool, period, "reserve", product, "");
    if (!b->marginal &&
        (!row || dc_as_real(row[DC_RESERVE_REQUIRED_MW]) != required_mw || price < -DC_AUDIT_PRICE))
        dc_audit_report(b->audit, "period %d: no price of 0 or more is stored for the %g MW of %s",
                        period, required_mw, product);
    b->reserve_lost +=
        (short_mw * penalty - required_mw * fmin(penalty, price)) * b->audit->period_h;
}

static dc_status check_reserve_prices(dc_audit_ledger *b) {
    const dc_audit_pool *pool = b->pool;
    DC_TRY(dc_audit_ledger_rows(b, dc_sql_verify_rule_reserve_prices, &b->reserve_prices));
    for (int period = 1; period <= pool->periods; period++) {
        double *prices = NULL;
        DC_TRY(dc_audit_requirement_prices(pool, &b->reserve_prices, period, &prices));
        for (size_t i = 0; i < pool->products.rows; i++)
            check_reserve_price(b, dc_as_text(dc_row(&pool->products, i)[DC_ROW_NAME]), period,
                                prices[i]);
    }
    if (b->reserve_prices.rows > pool->products.rows * (size_t)pool->periods)
        dc_audit_report(b->audit,
                        "a reserve price is stored for a product or period that the day lacks");
    return DAYCLEAR_OK;
}

/* The views settle long orders at a stored mean price, which under marginal pricing is their own.
 */
static dc_status check_long_prices(const dc_audit_ledger *b) {
    enum { MEAN_PRICE = 3 };
    dc_audit *audit = b->audit;
    dc_result rows;
    DC_TRY(dc_audit_ledger_rows(b, dc_sql_verify_long_prices, &rows));
    bool right = rows.rows == (b->marginal ? 0 : audit->long_count);
    for (size_t i = audit->zone_count; i < audit->zone_count + audit->long_count; i++) {
        const dc_audit_zone *zone = &audit->zones[i];
        double mean = dc_audit_mean_price(audit, zone, b->prices.price);
        const dc_value *row =
            dc_audit_find(&rows, DC_VALUES(dc_int(zone->key.period), dc_text(zone->key.name),
                                           dc_int(zone->extra_periods)));
        b->prices.price[i] = mean;
        right = right &&
                (b->marginal || (row && dc_audit_close(dc_as_real(row[MEAN_PRICE]), mean, mean)));
    }
    if (!right)
        dc_audit_report(audit, "the prices stored for long orders are not their periods' means");
    return DAYCLEAR_OK;
}

dc_status dc_audit_rule_prices(dc_audit_ledger *ledger) {
    const dc_audit *audit = ledger->audit;
    dc_result rows;
    DC_TRY(ledger->pool ? dc_audit_new_nodal_prices(ledger->pool, &ledger->prices)
                        : DC_ALLOC(audit->arena, ledger->prices.price,
                                   audit->zone_count + audit->long_count));
    DC_TRY(dc_audit_ledger_rows(ledger, dc_sql_verify_rule_prices, &rows));
    take_prices(ledger, &rows);
    DC_TRY(check_places(ledger, &rows));
    for (size_t i = 0; i < audit->zone_count; i++)
        if (!dc_audit_counts_in_totals(audit, &audit->zones[i]))
            ledger->prices.price[i] = 0;
    return ledger->pool ? check_reserve_prices(ledger) : check_long_prices(ledger);
}
