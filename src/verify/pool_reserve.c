/* Reserve is held only as offered, meets its requirement, and has a price only where it is scarce.
 */
#include "verify/pool.h"

#include "verify/records.h"

#include <string.h>

enum { HELD_PRODUCT = 2, HELD_MW };

static double *held_mw(const dc_audit_pool *pool, const dc_value *product, int period) {
    size_t index = dc_audit_index(&pool->products, product);
    return &pool->held_mw[(size_t)(period - 1) * pool->products.rows + index];
}

static dc_records rows_in(const dc_audit_pool *pool, dc_kind kind, int period, dc_value name) {
    return dc_audit_in_force(pool->audit, kind, period, dc_as_text(name));
}

static bool is_in_region(const dc_audit_pool *pool, const dc_audit_holder *holder,
                         const char *region) {
    if (!region)
        return true;
    const dc_record *bus =
        rows_in(pool, DC_BUSES, holder->period, holder->input[DC_RESOURCE_BUS]).at;
    return bus && dc_compare_text(bus->bus.region, region) == 0;
}

static const dc_record *offer_for(const dc_audit_pool *pool, const dc_audit_holder *holder,
                                  const char *product) {
    dc_records offers =
        rows_in(pool, DC_RESERVE_OFFERS, holder->period, holder->input[DC_ROW_NAME]);
    for (size_t i = 0; i < offers.count; i++)
        if (strcmp(offers.at[i].reserve_offer.product, product) == 0)
            return &offers.at[i];
    return NULL;
}

static bool is_down(const dc_value *product) {
    return strcmp(dc_as_text(product[DC_PRODUCT_DIRECTION]), "down") == 0;
}

/* The most that the unit offers of the product and can ramp to. */
static double offered_mw(const dc_audit_pool *pool, const dc_value *product,
                         const dc_audit_holder *holder, double *price) {
    const char *name = dc_as_text(product[DC_ROW_NAME]);
    const dc_record *terms =
        rows_in(pool, DC_RESERVE_PRODUCTS, holder->period, product[DC_ROW_NAME]).at;
    const dc_record *offer = offer_for(pool, holder, name);
    bool open_to_unit = offer || (!holder->by_name_only && !dc_audit_row_of(&pool->offers, name));
    if (!terms || !open_to_unit || !is_in_region(pool, holder, terms->product.region))
        return 0;
    *price = offer ? dc_audit_or(offer->reserve_offer.price, 0) : 0;
    /* Without a response time the second argument is NAN, which fmin ignores. */
    double on_mw = fmin(offer ? dc_audit_or(offer->reserve_offer.max_mw, INFINITY) : INFINITY,
                        holder->ramps_mw[is_down(product)] * terms->product.response_minutes / 60);
    if (!holder->off)
        return on_mw;
    if (terms->product.offline != 1)
        return 0;
    return dc_audit_or(offer ? offer->reserve_offer.offline_mw : NAN,
                       fmin(on_mw, holder->start_mw));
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

size_t dc_audit_reserve_sales(const dc_audit_pool *pool, const dc_audit_holder *holder,
                              dc_audit_reserve_sale *sales) {
    size_t count = 0;
    for (size_t i = 0; i < pool->products.rows; i++) {
        const dc_value *product = dc_row(&pool->products, i);
        double asked = 0;
        double max_mw = offered_mw(pool, product, holder, &asked);
        double gain = price_of(&pool->reserve_prices, product[DC_ROW_NAME], holder->period) - asked;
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

static void count_toward_requirements(dc_audit_pool *pool, const dc_value *product, int period,
                                      double mw) {
    const bool *meets =
        &pool->meets[dc_audit_index(&pool->products, product) * pool->products.rows];
    for (size_t i = 0; i < pool->products.rows; i++)
        *held_mw(pool, dc_row(&pool->products, i), period) += meets[i] ? mw : 0;
}

dc_audit_reserve dc_audit_take_reserve(dc_audit_pool *pool, const dc_audit_holder *holder) {
    const char *name = dc_as_text(holder->input[DC_ROW_NAME]);
    int period = holder->period;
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
        double most_mw = offered_mw(pool, product, holder, &price);
        if (dc_audit_exceeds(mw, most_mw) || dc_audit_exceeds(0, mw))
            dc_audit_report(pool->audit, "period %d: %s holds %g MW of %s, but offers 0 to %g",
                            period, name, mw, dc_as_text(row[HELD_PRODUCT]), most_mw);
        *(is_down(product) ? &total.down_mw : &total.up_mw) += mw;
        total.cost_per_h += price * mw;
        count_toward_requirements(pool, product, period, mw);
    }
    return total;
}

dc_audit_reserve dc_audit_take_storage_reserve(dc_audit_pool *pool, const dc_value *storage,
                                               int period) {
    return dc_audit_take_reserve(pool,
                                 &(dc_audit_holder){storage, period, true, {INFINITY, INFINITY}});
}

/* Whether a list with a bar between its names has this one. Spaces around a name do not count. */
static bool lists(const char *list, const char *name) {
    for (const char *at = list; *at; at += strcspn(at, "|"), at += *at == '|') {
        at += strspn(at, " ");
        const char *rest = dc_starts_with(at, name) ? at + strlen(name) : NULL;
        if (rest && strspn(rest, " ") == strcspn(rest, "|"))
            return true;
    }
    return false;
}

/* A breadth-first search from each product. */
dc_status dc_audit_nest_products(dc_audit_pool *pool) {
    size_t count = pool->products.rows;
    size_t *queue = NULL;
    DC_TRY(DC_ALLOC(pool->audit->arena, pool->meets, count * count));
    DC_TRY(DC_ALLOC(pool->audit->arena, queue, count));
    for (size_t held = 0; held < count; held++) {
        bool *meets = &pool->meets[held * count];
        meets[held] = true;
        queue[0] = held;
        for (size_t next = 0, end = 1; next < end; next++) {
            const char *list =
                dc_as_text(dc_row(&pool->products, queue[next])[DC_PRODUCT_COUNTS_TOWARD]);
            for (size_t other = 0; other < count; other++) {
                if (meets[other] ||
                    !lists(list, dc_as_text(dc_row(&pool->products, other)[DC_ROW_NAME])))
                    continue;
                meets[other] = true;
                queue[end++] = other;
            }
        }
    }
    return DAYCLEAR_OK;
}

/* Each sweep settles one more level of the nesting. */
dc_status dc_audit_requirement_prices(const dc_audit_pool *pool, const dc_result *prices,
                                      int period, double **shadow_prices) {
    size_t count = pool->products.rows;
    bool changed = true;
    DC_TRY(DC_ALLOC(pool->audit->arena, *shadow_prices, count));
    for (size_t sweep = 0; changed && sweep < count; sweep++) {
        changed = false;
        for (size_t held = 0; held < count; held++) {
            double own = dc_audit_or(
                price_of(prices, dc_row(&pool->products, held)[DC_ROW_NAME], period), 0);
            for (size_t other = 0; other < count; other++)
                own -= other != held && pool->meets[held * count + other] ? (*shadow_prices)[other]
                                                                          : 0;
            changed = changed || own != (*shadow_prices)[held];
            (*shadow_prices)[held] = own;
        }
    }
    return DAYCLEAR_OK;
}

/* `price` is the requirement's own shadow price. */
static void check_requirement(dc_audit_pool *pool, const dc_value *product, int period,
                              double price) {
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
    double penalty = dc_audit_settings(pool)->reserve_penalty;
    double low = dc_audit_exceeds(lack_mw, 0) ? penalty : 0;
    double high = dc_audit_exceeds(mw, required_mw) ? 0
                  : dc_audit_exceeds(mw, 0)         ? penalty
                                                    : INFINITY;
    if (price < low - DC_AUDIT_PRICE || price > high + DC_AUDIT_PRICE)
        dc_audit_report(audit, "period %d: the price of %s is %g, not from %g to %g", period, name,
                        price, low, high);
}

dc_status dc_audit_requirements(dc_audit_pool *pool) {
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
    for (int period = 1; period <= pool->periods; period++) {
        double *prices = NULL;
        DC_TRY(dc_audit_requirement_prices(pool, &pool->reserve_prices, period, &prices));
        for (size_t i = 0; i < pool->products.rows; i++)
            check_requirement(pool, dc_row(&pool->products, i), period, prices[i]);
    }
    return DAYCLEAR_OK;
}
