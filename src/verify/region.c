/* Checks flow-based limits. The region's net positions add up to zero, their flows by the PTDFs
 * stay within each margin (RAM), and the shadow prices of the binding limits explain the zones'
 * prices. */
#include "verify/network.h"

#include "base/text.h"
#include "statements.h"

#include <string.h>

enum { PERIOD, LINE, ZONE, SHIFT_FACTOR, MARGIN };

static double position_mw(const dc_audit_zone *zone) {
    return zone->sold_mw - zone->bought_mw - zone->export_mw;
}

/* A limit that shares a line's name is stored with a suffix. */
static const dc_value *find_flow(const dc_result *flows, const dc_value *limit) {
    char suffixed[2 * DC_NAME_SIZE];
    const dc_value *flow = dc_audit_find(flows, DC_VALUES(limit[PERIOD], limit[LINE]));
    dc_format(suffixed, sizeof suffixed, "%s (flow-based)", dc_as_text(limit[LINE]));
    return flow ? flow : dc_audit_find(flows, DC_VALUES(limit[PERIOD], dc_text(suffixed)));
}

/* Checks the limit whose rows start at *next, and adds what it takes off each zone's price. Returns
 * whether it has a result. */
static bool check_limit(dc_audit *audit, size_t *next, double *discount) {
    const dc_value *limit = dc_row(&audit->flow_limits, *next);
    const dc_value *stored = find_flow(&audit->limit_flows, limit);
    double shadow_price = stored ? dc_as_real(stored[DC_LIMIT_SHADOW_PRICE]) : 0;
    double flow_mw = 0;
    bool cleared = false;
    for (; *next < audit->flow_limits.rows; ++*next) {
        const dc_value *row = dc_row(&audit->flow_limits, *next);
        if (dc_as_int(row[PERIOD]) != dc_as_int(limit[PERIOD]) ||
            strcmp(dc_as_text(row[LINE]), dc_as_text(limit[LINE])) != 0)
            break;
        dc_audit_zone *zone = dc_audit_find_zone(audit, row[PERIOD], row[ZONE]);
        if (!zone)
            continue;
        cleared = true;
        zone->in_region = true;
        flow_mw += dc_as_real(row[SHIFT_FACTOR]) * position_mw(zone);
        discount[zone - audit->zones] += dc_as_real(row[SHIFT_FACTOR]) * shadow_price;
    }
    double room_mw = dc_as_real(limit[MARGIN]) - flow_mw;
    const char *problem =
        !cleared ? NULL
        : !stored || stored[DC_LIMIT_OF_LINE].type != DC_NULL ||
                fabs(dc_as_real(stored[DC_LIMIT_FLOW_MW]) - flow_mw) > DC_AUDIT_REGION_MW
            ? "is not the one stored"
        : room_mw < -DC_AUDIT_REGION_MW ? "is over its margin"
        : !(shadow_price >= 0) ||
                (shadow_price > audit->price_slack && room_mw > DC_AUDIT_REGION_MW)
            ? "does not call for its shadow price"
            : NULL;
    if (problem)
        dc_audit_report(audit, "period %ld: the flow of %g MW on %s %s",
                        (long)dc_as_int(limit[PERIOD]), flow_mw, dc_as_text(limit[LINE]), problem);
    if (stored)
        audit->limit_room_mw[dc_audit_index(&audit->limit_flows, stored)] = room_mw;
    return stored != NULL;
}

dc_status dc_audit_region(dc_audit *audit) {
    size_t matched = 0;
    double *discount = NULL;
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_limit_flows,
                                    dc_sql_verify_point_limit_flows, &audit->limit_flows));
    DC_TRY(DC_ALLOC(audit->arena, audit->limit_room_mw, audit->limit_flows.rows));
    DC_TRY(DC_ALLOC(audit->arena, discount, audit->zone_count));
    for (size_t next = 0; next < audit->flow_limits.rows;)
        matched += check_limit(audit, &next, discount);
    if (matched < audit->limit_flows.rows)
        dc_audit_report(audit, "a flow is stored for a flow-based limit that the day lacks");
    double sum_mw = 0;
    double reference_price = NAN;
    for (size_t i = 0; i < audit->zone_count; i++) {
        dc_audit_zone *zone = &audit->zones[i];
        double price = dc_audit_network_price(audit, &audit->network->duals, zone) + discount[i];
        reference_price = isnan(reference_price) && zone->in_region ? price : reference_price;
        if (zone->in_region && fabs(price - reference_price) > audit->price_slack)
            dc_audit_report(audit,
                            "period %ld: the price in %s does not follow from the shadow prices",
                            (long)zone->key.period, zone->key.name);
        zone->region_mw = zone->in_region ? position_mw(zone) : 0;
        sum_mw += zone->region_mw;
        zone->export_mw += zone->region_mw;
        if (i + 1 < audit->zone_count && zone[1].key.period == zone->key.period)
            continue;
        if (fabs(sum_mw) > DC_AUDIT_REGION_MW)
            dc_audit_report(audit, "period %ld: the region's net positions add up to %g MW",
                            (long)zone->key.period, sum_mw);
        sum_mw = 0;
        reference_price = NAN;
    }
    return DAYCLEAR_OK;
}
