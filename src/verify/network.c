/* Flows keep to their limits and run towards the dearer zone, and each zone balances. */
#include "verify/audit.h"

#include "base/text.h"
#include "statements.h"

#include <stdlib.h>
#include <string.h>

/* The columns of a capacity and of a flow. A capacity has only the first four. */
enum { PERIOD, FROM, TO, MW, SHADOW_PRICE, NAME };

typedef struct {
    dc_audit_key key;
    double mw;
    bool has_flow;
} limit;

typedef struct {
    limit *at;
    size_t count;
} limits;

static dc_status load_limits(dc_audit *audit, limits *all) {
    dc_result rows;
    DC_TRY(dc_audit_table(audit, DC_CAPACITIES,
                          DC_COLUMNS("period", "from_zone", "to_zone", "capacity_mw"), &rows));
    DC_TRY(DC_ALLOC(audit->arena, all->at, rows.rows));
    for (all->count = 0; all->count < rows.rows; all->count++) {
        const dc_value *row = dc_row(&rows, all->count);
        all->at[all->count] =
            (limit){{dc_as_int(row[PERIOD]), dc_as_text(row[FROM]), dc_as_text(row[TO])},
                    dc_as_real(row[MW]),
                    false};
    }
    dc_sort(all->at, all->count, sizeof *all->at, dc_audit_compare);
    return DAYCLEAR_OK;
}

/* Checks one direction of a line, and returns its capacity (ATC). */
static double check_direction(dc_audit *audit, limits *all, dc_audit_zone *from,
                              const dc_audit_zone *to, double flow_mw) {
    dc_audit_key key = {from->key.period, from->key.name, to->key.name};
    limit *found = bsearch(&key, all->at, all->count, sizeof *all->at, dc_audit_compare);
    double limit_mw = found ? found->mw : 0;
    if (found)
        found->has_flow = true;
    from->export_mw += flow_mw;
    from->connected = true;
    if (flow_mw > limit_mw && !dc_audit_close(flow_mw, limit_mw, limit_mw))
        dc_audit_report(audit, "period %ld: %g MW flow from %s to %s, over the limit of %g",
                        (long)key.period, flow_mw, key.name, key.other, limit_mw);
    for (int i = 0; i < DC_PRICES_TRIED && limit_mw - flow_mw > from->tolerance_mw + DC_AUDIT_LP_MW;
         i++) {
        if (to->price[i] - from->price[i] > DC_AUDIT_SLACKS_ACROSS_A_LINE * audit->price_slack +
                                                DC_AUDIT_RELATIVE_ROUNDING * fabs(to->price[i])) {
            dc_audit_report(
                audit,
                "period %ld: %s at %g is dearer than %s at %g, yet the line could carry more",
                (long)key.period, key.other, to->price[i], key.name, from->price[i]);
            break;
        }
    }
    return limit_mw;
}

/* A line is named after its ends, which are bracketed if either holds a hyphen. */
static void check_name(dc_audit *audit, const dc_audit_line *line, const char *stored) {
    const char *from = line->from->key.name;
    const char *to = line->to->key.name;
    char name[3 * DC_NAME_SIZE];
    if (strchr(from, '-') || strchr(to, '-'))
        dc_format(name, sizeof name, "(%s)-(%s)", from, to);
    else
        dc_format(name, sizeof name, "%s-%s", from, to);
    if (strcmp(name, stored) != 0)
        dc_audit_report(audit, "period %ld: line %s is stored as %s", (long)line->from->key.period,
                        name, stored);
}

static dc_status check_flow(dc_audit *audit, limits *all, const dc_value *row) {
    dc_audit_zone *one = dc_audit_find_zone(audit, row[PERIOD], row[FROM]);
    dc_audit_zone *other = dc_audit_find_zone(audit, row[PERIOD], row[TO]);
    long period = (long)dc_as_int(row[PERIOD]);
    if (!one || !other) {
        dc_audit_report(audit, "period %ld: line %s ends in a zone without a result", period,
                        dc_as_text(row[NAME]));
        return DAYCLEAR_OK;
    }
    dc_audit_line line = {one, other, dc_as_real(row[MW])};
    line.forward_mw = check_direction(audit, all, one, other, line.flow_mw);
    line.reverse_mw = check_direction(audit, all, other, one, -line.flow_mw);
    check_name(audit, &line, dc_as_text(row[NAME]));
    double spread = fabs(other->price[DC_AT_PRICE] - one->price[DC_AT_PRICE]);
    if (!dc_audit_close(dc_as_real(row[SHADOW_PRICE]), spread, spread))
        dc_audit_report(audit,
                        "period %ld: line %s has the shadow price %g, but its ends differ by %g",
                        period, dc_as_text(row[NAME]), dc_as_real(row[SHADOW_PRICE]), spread);
    return DC_PUSH(audit->arena, &audit->lines, line);
}

static bool period_is_cleared(const dc_audit *audit, int64_t period) {
    size_t first = dc_lower_bound(&(dc_audit_key){period}, audit->zones, audit->zone_count,
                                  sizeof *audit->zones, dc_audit_compare);
    return first < audit->zone_count && audit->zones[first].key.period == period;
}

static dc_status add_borders(dc_audit *audit) {
    enum { ZONE = 1, EXPORT_MW };
    dc_result borders;
    DC_TRY(dc_audit_table(audit, DC_BORDER_FLOWS, DC_COLUMNS("period", "zone", "export_mw"),
                          &borders));
    for (size_t i = 0; i < borders.rows; i++) {
        const dc_value *row = dc_row(&borders, i);
        dc_audit_zone *zone = dc_audit_find_zone(audit, row[PERIOD], row[ZONE]);
        if (zone)
            zone->export_mw += dc_as_real(row[EXPORT_MW]);
        else if (dc_as_real(row[EXPORT_MW]) != 0 &&
                 period_is_cleared(audit, dc_as_int(row[PERIOD])))
            dc_audit_report(audit, "period %ld: %s has a border flow but no result",
                            (long)dc_as_int(row[PERIOD]), dc_as_text(row[ZONE]));
    }
    return DAYCLEAR_OK;
}

static void check_balance(dc_audit *audit, const dc_audit_zone *zone, double scale_mw) {
    if (!dc_audit_close(zone->sold_mw - zone->bought_mw, zone->export_mw, scale_mw))
        dc_audit_report(
            audit, "period %ld: %s does not balance: %.9g MW sold, %.9g bought and %.9g exported",
            (long)zone->key.period, zone->key.name, zone->sold_mw, zone->bought_mw,
            zone->export_mw);
    if (!dc_audit_close(zone->sold_mw, dc_as_real(zone->stored[DC_ZONE_SOLD_MW]), scale_mw) ||
        !dc_audit_close(zone->bought_mw, dc_as_real(zone->stored[DC_ZONE_BOUGHT_MW]), scale_mw))
        dc_audit_report(audit,
                        "period %ld: the volumes stored for %s are not the sum of its orders",
                        (long)zone->key.period, zone->key.name);
}

dc_status dc_audit_network(dc_audit *audit) {
    limits all;
    dc_result flows;
    DC_TRY(load_limits(audit, &all));
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_flows, dc_sql_verify_point_flows, &flows));
    memset(&audit->lines, 0, sizeof audit->lines);
    for (size_t i = 0; i < flows.rows; i++)
        DC_TRY(check_flow(audit, &all, dc_row(&flows, i)));
    for (const limit *l = all.at; l < all.at + all.count; l++)
        if (!l->has_flow && period_is_cleared(audit, l->key.period))
            dc_audit_report(audit, "period %ld: no flow is stored from %s to %s",
                            (long)l->key.period, l->key.name, l->key.other);
    DC_TRY(add_borders(audit));
    DC_TRY(dc_audit_region(audit));
    double scale_mw = 0;
    for (size_t i = 0; i < audit->zone_count; i++)
        scale_mw = fmax(scale_mw, audit->zones[i].offered_mw);
    for (size_t i = 0; i < audit->zone_count; i++)
        check_balance(audit, &audit->zones[i], scale_mw);
    return DAYCLEAR_OK;
}
