/* Reserve is held only as offered, meets its requirement, and has a price only where it is scarce.
 */
#include "verify/pool.h"

#include <string.h>

enum { HELD_PRODUCT = 2, HELD_MW };
enum { BUS_REGION = 1 };
enum { OFFER_MW = 2, OFFER_PRICE };

static double *held_mw(const dc_audit_pool *pool, const dc_value *product, int period) {
    size_t index = dc_audit_index(&pool->products, product);
    return &pool->held_mw[(size_t)(period - 1) * pool->products.rows + index];
}

static bool is_in_region(const dc_audit_pool *pool, const dc_value *product, dc_value bus) {
    const dc_value *declared = dc_audit_row_of(&pool->regions, dc_as_text(bus));
    return product[DC_PRODUCT_REGION].type == DC_NULL ||
           (declared &&
            strcmp(dc_as_text(declared[BUS_REGION]), dc_as_text(product[DC_PRODUCT_REGION])) == 0);
}

static bool is_down(const dc_value *product) {
    return strcmp(dc_as_text(product[DC_PRODUCT_DIRECTION]), "down") == 0;
}

/* The most that the unit offers of the product and can ramp to. */
static double offered_mw(const dc_audit_pool *pool, const dc_value *product, const dc_value *unit,
                         bool renewable, const double ramps_mw[2], double *price) {
    const dc_value *offer =
        dc_audit_find(&pool->offers, DC_VALUES(product[DC_ROW_NAME], unit[DC_ROW_NAME]));
    bool open_to_unit =
        offer || (!renewable && !dc_audit_row_of(&pool->offers, dc_as_text(product[DC_ROW_NAME])));
    if (!open_to_unit || !is_in_region(pool, product, unit[DC_RESOURCE_BUS]))
        return 0;
    *price = offer ? dc_audit_number(offer[OFFER_PRICE], 0) : 0;
    /* Without a response time the second argument is NAN, which fmin ignores. */
    return fmin(offer ? dc_audit_number(offer[OFFER_MW], INFINITY) : INFINITY,
                ramps_mw[is_down(product)] * dc_as_real(product[DC_PRODUCT_MINUTES]) / 60);
}

/* NAN if it is not stored. */
static double price_of(const dc_result *prices, dc_value product, int period) {
    const dc_value *row = dc_audit_find(prices, DC_VALUES(product, dc_int(period)));
    return row ? dc_as_real(row[DC_RESERVE_PRICE]) : NAN;
}

static int compare_gains(const void *a, const void *b) {
    return DC_COMPARE(((const dc_audit_reserve_sale *)b)->gain,
                      ((const dc_audit_reserve_sale *)a)->gain);
}

size_t dc_audit_reserve_sales(const dc_audit_pool *pool, const dc_value *unit, int period,
                              const double ramps_mw[2], dc_audit_reserve_sale *sales) {
    size_t count = 0;
    for (size_t i = 0; i < pool->products.rows; i++) {
        const dc_value *product = dc_row(&pool->products, i);
        double asked = 0;
        double max_mw = offered_mw(pool, product, unit, false, ramps_mw, &asked);
        double gain = price_of(&pool->reserve_prices, product[DC_ROW_NAME], period) - asked;
        if (max_mw > 0 && gain > 0)
            sales[count++] = (dc_audit_reserve_sale){is_down(product), max_mw, gain};
    }
    dc_sort(sales, count, sizeof *sales, compare_gains);
    return count;
}

double dc_audit_reserve_revenue(const dc_audit_pool *pool, const dc_result *prices,
                                const char *unit, int period) {
    dc_result rows = dc_audit_rows_of(&pool->reserves, unit);
    double revenue = 0;
    for (const dc_value *row = dc_audit_row_in(&rows, unit, period);
         row && row < dc_row(&rows, rows.rows) && dc_as_int(row[DC_ROW_PERIOD]) == period;
         row += rows.columns)
        revenue += dc_as_real(row[HELD_MW]) * price_of(prices, row[HELD_PRODUCT], period);
    return revenue;
}

dc_audit_reserve dc_audit_take_reserve(dc_audit_pool *pool, const dc_value *unit, int period,
                                       bool renewable, const double ramps_mw[2]) {
    const char *name = dc_as_text(unit[DC_ROW_NAME]);
    dc_result rows = dc_audit_rows_of(&pool->reserves, name);
    dc_audit_reserve total = {0};
    for (const dc_value *row = dc_audit_row_in(&rows, name, period);
         row && row < dc_row(&rows, rows.rows) && dc_as_int(row[DC_ROW_PERIOD]) == period;
         row += rows.columns) {
        const dc_value *product = dc_audit_row_of(&pool->products, dc_as_text(row[HELD_PRODUCT]));
        if (!product)
            continue;
        double mw = dc_as_real(row[HELD_MW]);
        double price = 0;
        double most_mw = offered_mw(pool, product, unit, renewable, ramps_mw, &price);
        if (dc_audit_exceeds(mw, most_mw) || dc_audit_exceeds(0, mw))
            dc_audit_report(pool->audit, "period %d: %s holds %g MW of %s, but offers 0 to %g",
                            period, name, mw, dc_as_text(row[HELD_PRODUCT]), most_mw);
        *(is_down(product) ? &total.down_mw : &total.up_mw) += mw;
        total.cost_per_h += price * mw;
        *held_mw(pool, product, period) += mw;
    }
    return total;
}

dc_audit_reserve dc_audit_take_storage_reserve(dc_audit_pool *pool, const dc_value *storage,
                                               int period) {
    return dc_audit_take_reserve(pool, storage, period, true, (const double[]){INFINITY, INFINITY});
}

static void check_requirement(dc_audit_pool *pool, const dc_value *product, int period) {
    dc_audit *audit = pool->audit;
    const char *name = dc_as_text(product[DC_ROW_NAME]);
    const dc_value *input = dc_audit_row_in(&pool->requirements, name, period);
    const dc_value *result = dc_audit_row_in(&pool->reserve_prices, name, period);
    double required_mw = input ? dc_as_real(input[DC_REQUIREMENT_MW]) : 0;
    double mw = *held_mw(pool, product, period);
    double lack_mw = dc_audit_violation_mw(pool, period, "reserve", name, "");
    if (dc_audit_differs(lack_mw, fmax(0, required_mw - mw)))
        dc_audit_report(
            audit, "period %d: %g MW of %s are held and %g required, but %g are reported short",
            period, mw, name, required_mw, lack_mw);
    if (!result || dc_as_real(result[DC_RESERVE_REQUIRED_MW]) != required_mw) {
        dc_audit_report(audit, "period %d: no price is stored for the %g MW of %s", period,
                        required_mw, name);
        return;
    }
    double price = dc_as_real(result[DC_RESERVE_PRICE]);
    double penalty = dc_audit_settings(pool)->reserve_penalty;
    double low = dc_audit_exceeds(lack_mw, 0) ? penalty : 0;
    double high = dc_audit_exceeds(mw, required_mw) ? 0
                  : dc_audit_exceeds(mw, 0)         ? penalty
                                                    : INFINITY;
    if (price < low - DC_AUDIT_PRICE || price > high + DC_AUDIT_PRICE)
        dc_audit_report(audit, "period %d: the price of %s is %g, not from %g to %g", period, name,
                        price, low, high);
}

void dc_audit_requirements(dc_audit_pool *pool) {
    for (size_t i = 0; i < pool->reserves.rows; i++) {
        const dc_value *row = dc_row(&pool->reserves, i);
        long period = (long)dc_as_int(row[DC_ROW_PERIOD]);
        if (period < 1 || period > pool->periods ||
            (!dc_audit_row_of(&pool->units, dc_as_text(row[DC_ROW_NAME])) &&
             !dc_audit_row_of(&pool->storage, dc_as_text(row[DC_ROW_NAME]))) ||
            !dc_audit_row_of(&pool->products, dc_as_text(row[HELD_PRODUCT])))
            dc_audit_report(pool->audit, "period %ld: %s cannot hold %s", period,
                            dc_as_text(row[DC_ROW_NAME]), dc_as_text(row[HELD_PRODUCT]));
    }
    for (size_t i = 0; i < pool->products.rows; i++)
        for (int period = 1; period <= pool->periods; period++)
            check_requirement(pool, dc_row(&pool->products, i), period);
}
