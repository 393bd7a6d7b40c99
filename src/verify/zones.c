/* Checks the rest of a zone's result: the as-offered cost and value of its orders, from which the
 * views derive the surpluses, and its curtailed demand. */
#include "verify/audit.h"

/* Whether a complex order's step counts as curtailed depends on its conditions. */
static void check_curtailment(dc_audit *audit, const dc_audit_zone *zone) {
    bool capped = !audit->pool && !isnan(audit->stored.inputs.settings->price_cap);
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

void dc_audit_zone_totals(dc_audit *audit) {
    for (const dc_audit_zone *zone = audit->zones; zone < audit->zones + audit->zone_count;
         zone++) {
        if (!zone->stored)
            continue;
        check_curtailment(audit, zone);
        check_surpluses(audit, zone);
        bool counts = dc_audit_counts_in_totals(audit, zone);
        if (counts != (dc_as_int(zone->stored[DC_ZONE_REPEATED]) == 0))
            dc_audit_report(audit, "period %ld: %s is wrongly %s the settlement",
                            (long)zone->key.period, zone->key.name,
                            counts ? "left out of" : "counted in");
    }
}
