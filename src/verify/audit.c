/* What all checks share: reporting a violation, reading results, and finding zones. */
#include "verify/audit.h"

#include "base/text.h"
#include "verify/pool.h"

#include <stdlib.h>

void dc_audit_report(dc_audit *audit, const char *format, ...) {
    dc_error what;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&what, format, arguments);
    va_end(arguments);
    if (audit->rule)
        dc_error_set(&what, "under %s pricing, %s", audit->rule, what.message);
    if (audit->piece)
        dc_error_set(&what, "piece %ld of the frontier: %s", audit->piece, what.message);
    if (audit->summary->violations++ == 0)
        dc_error_set(&audit->first_violation, "%s: %s", audit->day, what.message);
    if (audit->options->on_violation)
        audit->options->on_violation(audit->options->context, audit->day, what.message);
}

static bool is_in_day_order(const dc_result *rows) {
    for (size_t i = 1; i < rows->rows; i++)
        if (dc_compare_text(dc_as_text(dc_row(rows, i - 1)[0]), dc_as_text(dc_row(rows, i)[0])) > 0)
            return false;
    return true;
}

dc_status dc_audit_results(dc_audit *audit, const char *sql, dc_audit_view *view, dc_result *rows) {
    const dc_audit_batch *batch = &audit->batch;
    if (!view->read) {
        DC_TRY(dc_store_select(
            audit->store, batch->arena, sql,
            DC_VALUES(dc_text(audit->options->run), batch->first_day, batch->last_day),
            &view->rows));
        if (!is_in_day_order(&view->rows))
            dc_audit_sort(&view->rows);
        view->read = true;
    }
    *rows = dc_audit_rows_of(&view->rows, audit->day);
    return DAYCLEAR_OK;
}

dc_status dc_audit_stored(dc_audit *audit, const char *sql, dc_result *rows) {
    return dc_store_select(audit->store, audit->arena, sql, DC_VALUES(audit->run_id, audit->day_id),
                           rows);
}

dc_status dc_audit_stored_or_point(dc_audit *audit, const char *sql, const char *point_sql,
                                   dc_result *rows) {
    return audit->point
               ? dc_store_select(audit->store, audit->arena, point_sql,
                                 DC_VALUES(audit->run_id, audit->day_id, dc_int(audit->point)),
                                 rows)
               : dc_audit_stored(audit, sql, rows);
}

int dc_audit_compare(const void *a, const void *b) {
    const dc_audit_key *left = a;
    const dc_audit_key *right = b;
    int order = DC_COMPARE(left->period, right->period);
    order = order ? order : dc_compare_text(left->name, right->name);
    return order ? order : dc_compare_text(left->other, right->other);
}

dc_audit_zone *dc_audit_find_zone(const dc_audit *audit, dc_value period, dc_value name) {
    dc_audit_key key = {dc_as_int(period), dc_as_text(name), NULL};
    return bsearch(&key, audit->zones, audit->zone_count, sizeof *audit->zones, dc_audit_compare);
}

dc_audit_zone *dc_audit_find_location(const dc_audit *audit, dc_value period, dc_value name) {
    dc_audit_zone *zone = dc_audit_find_zone(audit, period, name);
    const dc_value *area = zone ? NULL : dc_audit_find(&audit->areas, DC_VALUES(period, name));
    enum { AREA_ZONE = 2 };
    return area ? dc_audit_find_zone(audit, period, area[AREA_ZONE]) : zone;
}

bool dc_audit_counts_in_totals(const dc_audit *audit, const dc_audit_zone *zone) {
    const dc_audit_zone *system =
        dc_audit_find_zone(audit, dc_int(zone->key.period), dc_text("SYSTEM"));
    return !system || system == zone || system->connected || audit->searched || audit->pool;
}

dc_status dc_audit_auction(dc_audit *audit) {
    DC_TRY(dc_audit_load_orders(audit));
    DC_TRY(dc_audit_prices(audit));
    DC_TRY(dc_audit_volumes(audit));
    DC_TRY(dc_audit_orders(audit));
    DC_TRY(dc_audit_rule(audit));
    DC_TRY(dc_audit_ratios(audit));
    DC_TRY(dc_audit_flows_and_balances(audit));
    dc_audit_zone_totals(audit);
    dc_audit_sharing(audit);
    return DAYCLEAR_OK;
}

double dc_audit_welfare(const dc_audit *audit, double *welfare, double *cost) {
    double value = 0;
    double scale = 0;
    *cost = 0;
    for (const dc_audit_zone *zone = audit->zones; zone < audit->zones + audit->zone_count;
         zone++) {
        double hours = dc_audit_counts_in_totals(audit, zone) ? audit->period_h : 0;
        value += zone->value * hours;
        *cost += zone->cost * hours;
        scale += (fabs(zone->value) + fabs(zone->cost)) * hours;
    }
    *welfare = value - *cost - audit->tariffs;
    return scale;
}
