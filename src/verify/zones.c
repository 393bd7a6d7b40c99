/* Checks the rest of a zone's result: the as-offered cost and value of its orders, from which the
 * views derive the surpluses, its curtailed demand, and its floor and cap. */
#include "verify/audit.h"

/* Whether a complex order's step counts as curtailed depends on its conditions. */
static void check_curtailment(dc_audit *audit, const dc_audit_zone *zone) {
    bool capped = zone->limits.cap_stated;
    double least_mw = capped ? zone->unserved_mw : 0;
    double most_mw = capped ? least_mw + zone->complex_at_cap_mw : 0;
    double stored_mw = dc_as_real(zone->stored[DC_ZONE_CURTAILED_MW]);
    if (!dc_audit_close(stored_mw, fmax(least_mw, fmin(stored_mw, most_mw)), zone->offered_mw))
        dc_audit_report(audit,
                        "period %ld: %g MW are stored as curtailed in %s, but its orders at the "
                        "cap go without %g",
                        (long)zone->key.period, stored_mw, zone->key.name, least_mw);
}

static void check_surpluses(dc_audit *audit, const dc_audit_zone *zone) {
    double cost = zone->cost * audit->period_h;
    double value = zone->value * audit->period_h;
    if (!dc_audit_same_money(cost, dc_as_real(zone->stored[DC_ZONE_SALE_COST])) ||
        !dc_audit_same_money(value, dc_as_real(zone->stored[DC_ZONE_PURCHASE_VALUE])))
        dc_audit_report(audit,
                        "period %ld: the surpluses of %s do not follow from its orders, whose "
                        "sales ask %.12g and whose purchases bid %.12g",
                        (long)zone->key.period, zone->key.name, cost, value);
}

static void check_limits(dc_audit *audit, const dc_audit_zone *zone) {
    dc_price_limits limits = zone->limits;
    bool by_zone = audit->zone_limits.rows > 0;
    double price = zone->price[DC_AT_PRICE];
    bool held = (limits.cap_stated && price == limits.cap && zone->dual > price) ||
                (limits.floor_stated && price == limits.floor && zone->dual < price);
    if (!dc_audit_same(zone->stored[DC_ZONE_FLOOR], dc_real(by_zone ? limits.floor : NAN)) ||
        !dc_audit_same(zone->stored[DC_ZONE_CAP], dc_real(by_zone ? limits.cap : NAN)))
        dc_audit_report(audit,
                        "period %ld: the floor and the cap stored for %s are not its inputs'",
                        (long)zone->key.period, zone->key.name);
    if (zone->stored[DC_ZONE_SHADOW_PRICE].type != DC_NULL && !(audit->clips && held))
        dc_audit_report(audit,
                        "period %ld: %s has the shadow price %g, but its price is not held at a "
                        "floor or a cap short of that",
                        (long)zone->key.period, zone->key.name,
                        dc_as_real(zone->stored[DC_ZONE_SHADOW_PRICE]));
}

void dc_audit_zone_totals(dc_audit *audit) {
    for (const dc_audit_zone *zone = audit->zones; zone < audit->zones + audit->zone_count;
         zone++) {
        if (!zone->stored)
            continue;
        check_curtailment(audit, zone);
        check_surpluses(audit, zone);
        check_limits(audit, zone);
        bool counts = dc_audit_counts_in_totals(audit, zone);
        if (counts != (dc_as_int(zone->stored[DC_ZONE_REPEATED]) == 0))
            dc_audit_report(audit, "period %ld: %s is wrongly %s the settlement",
                            (long)zone->key.period, zone->key.name,
                            counts ? "left out of" : "counted in");
    }
}
