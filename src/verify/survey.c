/* What an auction's inputs say of the day as a whole: its periods, each zone's floor and cap, and
 * which of the rules that tie prices together it has. */
#include "verify/network.h"

#include <string.h>

/* The columns of a zone's limits. Those on its price have period 0. */
enum { ZONE, PERIOD, FIRST_LIMIT, LIMITS_FLOOR = FIRST_LIMIT, LIMITS_CAP };
enum { LOWEST, HIGHEST };

typedef DC_VECTOR(const char *) zone_names;

static void widen(double range[2], double price) {
    range[LOWEST] = fmin(range[LOWEST], price);
    range[HIGHEST] = fmax(range[HIGHEST], price);
}

static void extend(dc_audit *audit, int64_t last_period) {
    audit->periods = last_period > audit->periods ? last_period : audit->periods;
}

static void survey_orders(dc_audit *audit) {
    const dc_day_inputs *inputs = &audit->stored.inputs;
    double range[2] = {INFINITY, -INFINITY};
    audit->periods = 0;
    for (size_t i = 0; i < inputs->curves.count; i++) {
        const dc_curve *curve = &inputs->curves.at[i].curve;
        extend(audit, curve->period + 1 + curve->extra_periods);
        audit->coupled = audit->coupled || curve->extra_periods > 0;
        for (size_t order = 0; order < curve->count; order++) {
            widen(range, curve->price[order]);
            widen(range, curve->price_end[order]);
        }
    }
    for (dc_kind kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++) {
        for (size_t i = 0; i < inputs->records[kind].count; i++) {
            const dc_record *row = &inputs->records[kind].at[i];
            int length = dc_record_length(row, inputs->period_minutes);
            bool complex = kind == DC_COMPLEX_ORDERS;
            extend(audit, complex ? row->period + length - 1 : (int64_t)row->order.last_period);
            audit->coupled = audit->coupled || (complex && length > 1);
            widen(range, row->order.price);
        }
    }
    memcpy(audit->order_prices, range, sizeof range);
}

static void survey_lines(dc_audit *audit) {
    const dc_records *rows = &audit->stored.inputs.records[DC_CAPACITIES];
    for (size_t i = 0; i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        audit->has_ramps = audit->has_ramps || !isnan(row->capacity.ramp_mw_per_h);
        audit->coupled = audit->coupled || row->capacity.loss > 0 || row->capacity.tariff > 0;
    }
}

static bool is_listed(const zone_names *zones, const char *name) {
    for (size_t i = 0; i < zones->count; i++)
        if (strcmp(zones->at[i], name) == 0)
            return true;
    return false;
}

static dc_status list_zone(const dc_audit *audit, zone_names *zones, const char *name) {
    return is_listed(zones, name) ? DAYCLEAR_OK : DC_PUSH(audit->arena, zones, name);
}

/* The zones that the day's orders and network name. A limit on any other limits nothing. */
static dc_status list_zones(const dc_audit *audit, zone_names *zones) {
    static const struct {
        dc_kind kind;
        int slot;
    } named[] = {{DC_BLOCKS, DC_TEXT_SLOT(order.zone)},
                 {DC_FLEXIBLE_ORDERS, DC_TEXT_SLOT(order.zone)},
                 {DC_COMPLEX_ORDERS, DC_TEXT_SLOT(order.zone)},
                 {DC_CAPACITIES, DC_TEXT_SLOT(capacity.from_zone)},
                 {DC_CAPACITIES, DC_TEXT_SLOT(capacity.to_zone)},
                 {DC_BORDER_FLOWS, DC_TEXT_SLOT(border_flow.zone)},
                 {DC_FLOW_LIMITS, DC_TEXT_SLOT(flow_limit.zone)}};
    const dc_day_inputs *inputs = &audit->stored.inputs;
    for (size_t i = 0; i < inputs->curves.count; i++)
        DC_TRY(list_zone(audit, zones, inputs->curves.at[i].zone));
    for (size_t i = 0; i < DC_COUNT(named); i++) {
        const dc_records *rows = &inputs->records[named[i].kind];
        for (size_t row = 0; row < rows->count; row++)
            DC_TRY(list_zone(audit, zones, rows->at[row].text[named[i].slot]));
    }
    return DAYCLEAR_OK;
}

/* Keeps the rows that are for one of the day's zones and periods, and state any limit. */
static dc_status keep_stated(const dc_audit *audit, const zone_names *zones, const dc_result *all,
                             dc_result *kept) {
    for (size_t i = 0; i < all->rows; i++) {
        const dc_value *row = dc_row(all, i);
        bool states = false;
        for (size_t column = FIRST_LIMIT; column < all->columns; column++)
            states = states || row[column].type != DC_NULL;
        bool in_day = dc_as_int(row[PERIOD]) <= audit->periods;
        if (states && in_day && is_listed(zones, dc_as_text(row[ZONE])))
            DC_TRY(dc_audit_add_row(audit->arena, kept, (dc_values){row, all->columns}));
    }
    return DAYCLEAR_OK;
}

/* What a zone does not state comes from the market. If that states no floor or cap either, the
 * day's lowest or highest order price serves as one. */
dc_price_limits dc_audit_price_limits(const dc_audit *audit, const char *zone) {
    const dc_settings *settings = audit->stored.inputs.settings;
    const dc_value *own = dc_audit_find(&audit->zone_limits, DC_VALUES(dc_text(zone)));
    double floor =
        own ? dc_audit_number(own[LIMITS_FLOOR], settings->price_floor) : settings->price_floor;
    double cap = own ? dc_audit_number(own[LIMITS_CAP], settings->price_cap) : settings->price_cap;
    return (dc_price_limits){.floor = isnan(floor) ? fmin(audit->order_prices[LOWEST], cap) : floor,
                             .cap = isnan(cap) ? fmax(audit->order_prices[HIGHEST], floor) : cap,
                             .floor_stated = !isnan(floor),
                             .cap_stated = !isnan(cap)};
}

static void find_widest_limits(dc_audit *audit, const zone_names *zones) {
    dc_price_limits first = dc_audit_price_limits(audit, zones->count ? zones->at[0] : "");
    audit->price_floor = first.floor;
    audit->price_cap = first.cap;
    for (size_t i = 1; i < zones->count; i++) {
        dc_price_limits own = dc_audit_price_limits(audit, zones->at[i]);
        audit->price_floor = fmin(audit->price_floor, own.floor);
        audit->price_cap = fmax(audit->price_cap, own.cap);
    }
}

static dc_status survey_zones(dc_audit *audit) {
    zone_names zones = {0};
    dc_result prices;
    dc_result positions;
    DC_TRY(dc_audit_table(audit, DC_ZONES, DC_COLUMNS("zone", "period", "price_floor", "price_cap"),
                          &prices));
    DC_TRY(dc_audit_table(audit, DC_POSITION_LIMITS,
                          DC_COLUMNS("zone", "period", "min_mw", "max_mw", "ramp_mw_per_h"),
                          &positions));
    if (prices.rows + positions.rows > 0)
        DC_TRY(list_zones(audit, &zones));
    audit->zone_limits = audit->position_limits = (dc_result){0};
    DC_TRY(keep_stated(audit, &zones, &prices, &audit->zone_limits));
    DC_TRY(keep_stated(audit, &zones, &positions, &audit->position_limits));
    for (size_t i = 0; i < audit->position_limits.rows; i++)
        audit->has_ramps = audit->has_ramps ||
                           dc_row(&audit->position_limits, i)[DC_POSITION_RAMP].type != DC_NULL;
    find_widest_limits(audit, &zones);
    return DAYCLEAR_OK;
}

dc_status dc_audit_survey(dc_audit *audit) {
    audit->coupled = audit->has_ramps = false;
    survey_orders(audit);
    survey_lines(audit);
    DC_TRY(survey_zones(audit));
    audit->shares_curtailment = audit->stored.inputs.settings->curtailment == DC_CURTAIL_SHARED;
    audit->clips = audit->shares_curtailment || audit->zone_limits.rows > 0;
    audit->coupled =
        audit->coupled || audit->has_ramps || audit->clips || audit->position_limits.rows > 0;
    return DAYCLEAR_OK;
}
