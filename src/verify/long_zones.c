/* Orders that last several of the day's periods are checked in a long zone of their own, at the
 * mean of those periods' prices. Their volumes and money then count in each of the periods. */
#include "verify/audit.h"

#include <stdlib.h>

/* A long zone's result starts as a zone's does, but has this in place of its sales. */
enum { EXTRA_PERIODS = DC_ZONE_SOLD_MW };

static int compare_long_zones(const void *a, const void *b) {
    const dc_audit_zone *left = a;
    const dc_audit_zone *right = b;
    int order = dc_audit_compare(a, b);
    return order ? order : DC_COMPARE(left->extra_periods, right->extra_periods);
}

dc_audit_zone *dc_audit_find_long_zone(const dc_audit *audit, int64_t period, dc_value name,
                                       int64_t extra_periods) {
    if (extra_periods == 0)
        return dc_audit_find_zone(audit, dc_int(period), name);
    dc_audit_zone key = {{period, dc_as_text(name), NULL}, .extra_periods = extra_periods};
    return bsearch(&key, audit->zones + audit->zone_count, audit->long_count, sizeof key,
                   compare_long_zones);
}

double dc_audit_mean_price(const dc_audit *audit, const dc_audit_zone *zone, const double *price) {
    double sum = 0;
    for (int64_t i = 0; i <= zone->extra_periods; i++)
        sum += price[zone->parts[i] - audit->zones];
    return sum / (double)(zone->extra_periods + 1);
}

/* False unless each of its periods has a result. */
static bool find_parts(const dc_audit *audit, dc_audit_zone *zone) {
    double price = 0;
    double length = (double)(zone->extra_periods + 1);
    for (int64_t i = 0; i <= zone->extra_periods; i++) {
        dc_audit_zone *part =
            dc_audit_find_zone(audit, dc_int(zone->key.period + i), dc_text(zone->key.name));
        if (!part)
            return false;
        zone->parts[i] = part;
        price += part->price[DC_AT_PRICE];
        zone->dual += part->dual;
        zone->clipped = zone->clipped || part->clipped;
        zone->tolerance_mw = fmax(zone->tolerance_mw, part->tolerance_mw);
        zone->limits = part->limits;
    }
    zone->dual /= length;
    /* The ends of the periods' ranges need not come together, so a mean price has no range. */
    for (int i = 0; i < DC_PRICES_TRIED; i++)
        zone->price[i] = price / length;
    return true;
}

static dc_status open_long_zone(dc_audit *audit, const dc_value *row) {
    dc_audit_zone zone = {{dc_as_int(row[DC_ZONE_PERIOD]), dc_as_text(row[DC_ZONE_NAME]), NULL},
                          .stored = row,
                          .margin = dc_audit_margin(row),
                          .extra_periods = dc_as_int(row[EXTRA_PERIODS])};
    bool fits = zone.extra_periods > 0 && zone.extra_periods < audit->periods &&
                zone.key.period <= audit->periods;
    if (fits)
        DC_TRY(DC_ALLOC(audit->arena, zone.parts, zone.extra_periods + 1));
    if (!fits || !find_parts(audit, &zone)) {
        dc_audit_report(audit, "period %ld: the long orders of %s cover periods without a result",
                        (long)zone.key.period, zone.key.name);
        return DAYCLEAR_OK;
    }
    double mean = zone.price[DC_AT_PRICE];
    if (!dc_audit_close(dc_as_real(row[DC_ZONE_PRICE]), mean, mean))
        dc_audit_report(audit,
                        "period %ld: the long orders of %s have the price %g, not the mean of %g",
                        (long)zone.key.period, zone.key.name, dc_as_real(row[DC_ZONE_PRICE]), mean);
    audit->zones[audit->zone_count + audit->long_count++] = zone;
    return DAYCLEAR_OK;
}

dc_status dc_audit_open_long_zones(dc_audit *audit, const dc_result *rows) {
    const dc_day_inputs *inputs = &audit->stored.inputs;
    audit->long_count = 0;
    for (size_t i = 0; i < rows->rows; i++)
        DC_TRY(open_long_zone(audit, dc_row(rows, i)));
    dc_sort(audit->zones + audit->zone_count, audit->long_count, sizeof *audit->zones,
            compare_long_zones);
    for (size_t i = 0; i < inputs->curves.count; i++) {
        const dc_named_curve *named = &inputs->curves.at[i];
        if (named->curve.extra_periods == 0)
            continue;
        dc_audit_zone *zone = dc_audit_find_long_zone(
            audit, named->curve.period + 1, dc_text(named->zone), named->curve.extra_periods);
        if (zone)
            zone->has_orders = true;
        else
            dc_audit_report(audit, "period %d: the long orders of %s have no result",
                            named->curve.period + 1, named->zone);
    }
    return DAYCLEAR_OK;
}

static void add_to_part(const dc_audit_zone *zone, dc_audit_zone *part) {
    part->sold_mw += zone->sold_mw;
    part->bought_mw += zone->bought_mw;
    part->offered_mw += zone->offered_mw;
    part->value += zone->value;
    part->cost += zone->cost;
    part->unserved_mw += zone->unserved_mw;
    part->complex_at_cap_mw += zone->complex_at_cap_mw;
    for (dc_side side = DC_BUY; side <= DC_SELL; side++) {
        part->simple[side].offered_mw += zone->simple[side].offered_mw;
        part->simple[side].accepted_mw += zone->simple[side].accepted_mw;
        part->simple[side].taker_mw += zone->simple[side].taker_mw;
        part->simple[side].unserved_mw += zone->simple[side].unserved_mw;
    }
}

void dc_audit_close_long_zones(dc_audit *audit) {
    for (size_t i = 0; i < audit->long_count; i++) {
        const dc_audit_zone *zone = &audit->zones[audit->zone_count + i];
        if (!zone->has_orders)
            dc_audit_report(audit, "period %ld: %s has a result for long orders that it lacks",
                            (long)zone->key.period, zone->key.name);
        for (int64_t part = 0; part <= zone->extra_periods; part++)
            add_to_part(zone, zone->parts[part]);
    }
}
