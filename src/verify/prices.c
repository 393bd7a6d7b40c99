/* Checks that each zone has a price, stored for it or for its areas. The price must lie within the
 * floor and the cap, and be the market's pick from its range. */
#include "verify/audit.h"

#include "statements.h"

#include <string.h>

enum { PERIOD, LOCATION, PRICE, LOW, HIGH };

static dc_status load_zones(dc_audit *audit) {
    dc_result rows;
    dc_result long_rows;
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_zones, dc_sql_verify_point_zones, &rows));
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_long_zones, dc_sql_verify_point_long_zones,
                                    &long_rows));
    DC_TRY(DC_ALLOC(audit->arena, audit->zones, rows.rows + long_rows.rows));
    audit->zone_count = rows.rows;
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        double price = dc_as_real(row[DC_ZONE_PRICE]);
        audit->zones[i] =
            (dc_audit_zone){{dc_as_int(row[DC_ZONE_PERIOD]), dc_as_text(row[DC_ZONE_NAME]), NULL},
                            {price, price, price},
                            row,
                            .limits = dc_audit_price_limits(audit, dc_as_text(row[DC_ZONE_NAME])),
                            .margin = dc_audit_margin(row),
                            .dual = dc_audit_number(row[DC_ZONE_SHADOW_PRICE], price),
                            .clipped = row[DC_ZONE_SHADOW_PRICE].type != DC_NULL};
    }
    dc_sort(audit->zones, audit->zone_count, sizeof *audit->zones, dc_audit_compare);
    /* Lines can bring every zone's allowed imbalance to one zone. */
    for (size_t first = 0, end = 0; first < audit->zone_count; first = end) {
        while (end < audit->zone_count &&
               audit->zones[end].key.period == audit->zones[first].key.period)
            end++;
        for (size_t i = first; i < end; i++)
            audit->zones[i].tolerance_mw = DC_AUDIT_ZONE_MW * (double)(end - first);
    }
    return dc_audit_open_long_zones(audit, &long_rows);
}

static bool is_within_limits(const dc_audit *audit, dc_price_limits limits, double low,
                             double high) {
    bool floor_holds = !audit->unlimited || (audit->clips && limits.floor_stated);
    bool cap_holds = !audit->unlimited || (audit->clips && limits.cap_stated);
    return (!floor_holds || limits.floor <= low) && (!cap_holds || high <= limits.cap);
}

static void check_price(dc_audit *audit, dc_audit_zone *zone, const dc_value *row) {
    long period = (long)dc_as_int(row[PERIOD]);
    const char *location = dc_as_text(row[LOCATION]);
    double price = dc_as_real(row[PRICE]);
    double low = dc_as_real(row[LOW]);
    double high = dc_as_real(row[HIGH]);
    if (!zone || price != zone->price[DC_AT_PRICE]) {
        dc_audit_report(audit, "period %ld: the price %g at %s is not the one its zone cleared at",
                        period, price, location);
        return;
    }
    if (zone->published && (low != zone->price[DC_AT_LOW] || high != zone->price[DC_AT_HIGH]))
        dc_audit_report(audit, "period %ld: the range at %s is not that of the rest of its zone",
                        period, location);
    zone->published = true;
    zone->price[DC_AT_LOW] = low;
    zone->price[DC_AT_HIGH] = high;
    double pick = strcmp(audit->price_pick, "low") == 0    ? low
                  : strcmp(audit->price_pick, "high") == 0 ? high
                                                           : (low + high) / 2;
    if (!(low <= high && is_within_limits(audit, zone->limits, low, high)))
        dc_audit_report(
            audit, "period %ld: the prices %g to %g at %s are not within the floor and the cap",
            period, low, high, location);
    /* Prices that a rule or a limit ties together cannot each be at their own pick. */
    else if (audit->searched ? price < low || price > high : !dc_audit_close(price, pick, price))
        dc_audit_report(audit, "period %ld: the price %g at %s is not the %s one of %g to %g",
                        period, price, location, audit->price_pick, low, high);
}

dc_status dc_audit_prices(dc_audit *audit) {
    dc_result prices;
    DC_TRY(load_zones(audit));
    DC_TRY(
        dc_audit_stored_or_point(audit, dc_sql_verify_prices, dc_sql_verify_point_prices, &prices));
    DC_TRY(
        dc_audit_table(audit, DC_ZONE_AREAS, DC_COLUMNS("period", "area", "zone"), &audit->areas));
    for (size_t i = 0; i < prices.rows; i++) {
        const dc_value *row = dc_row(&prices, i);
        check_price(audit, dc_audit_find_location(audit, row[PERIOD], row[LOCATION]), row);
    }
    for (const dc_audit_zone *zone = audit->zones; zone < audit->zones + audit->zone_count; zone++)
        if (!zone->published)
            dc_audit_report(audit, "period %ld: no price is stored for %s", (long)zone->key.period,
                            zone->key.name);
    return DAYCLEAR_OK;
}
