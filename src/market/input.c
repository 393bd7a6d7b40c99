#include "market/input.h"

#include "base/c_locale.h"

#include <math.h>

#define ORDER_FIELDS                                                                               \
    {"order_id", DC_FIELD_NAME, DC_ORDER_ID, false}, {"zone", DC_FIELD_LOCATION, DC_PLACE, false}, \
        {"side", DC_FIELD_SIDE, 0, false}, {                                                       \
        "participant", DC_FIELD_NAME, DC_PARTICIPANT, true                                         \
    }
#define OFFER_FIELDS                                                                               \
    {"price", DC_FIELD_PRICE, DC_PRICE, false}, {                                                  \
        "quantity_mw", DC_FIELD_VOLUME, DC_QUANTITY, false                                         \
    }
#define TERM_FIELDS                                                                                \
    {"fixed_term", DC_FIELD_NUMBER, DC_FIXED_TERM, true},                                          \
        {"variable_term", DC_FIELD_PRICE, DC_VARIABLE_TERM, true},                                 \
        {"ramp_up_mw_per_h", DC_FIELD_NUMBER, DC_RAMP_UP, true}, {                                 \
        "ramp_down_mw_per_h", DC_FIELD_NUMBER, DC_RAMP_DOWN, true                                  \
    }
#define UNIT_NUMBER(name, type, optional)                                                          \
    { #name, type, DC_RECORD_NUMBERS + offsetof(dc_unit_numbers, name) / sizeof(double), optional }
#define UNIT_FIELD                                                                                 \
    { "unit", DC_FIELD_NAME, DC_PLACE, false }
#define END_FIELDS                                                                                 \
    {"from_bus", DC_FIELD_LOCATION, DC_FROM_BUS, false}, {                                         \
        "to_bus", DC_FIELD_LOCATION, DC_TO_BUS, false                                              \
    }

_Static_assert(offsetof(dc_unit_numbers, fuel_price) == (DC_UNIT_NUMBERS - 1) * sizeof(double),
               "every number of a unit has a slot");

const dc_kind_info dc_kinds[DC_KIND_COUNT] = {
    [DC_ORDERS] = {"orders", .places = 1,
                   .fields = {{"zone", DC_FIELD_LOCATION, DC_PLACE, false},
                              {"side", DC_FIELD_SIDE, 0, false},
                              {"price", DC_FIELD_PRICE, DC_PRICE, false},
                              {"quantity_mw", DC_FIELD_VOLUME, DC_QUANTITY, false},
                              {"price_end", DC_FIELD_PRICE, DC_PRICE_END, true},
                              {"order_id", DC_FIELD_NAME, DC_ORDER_ID, true},
                              {"participant", DC_FIELD_NAME, DC_PARTICIPANT, true},
                              {"withdrawn_mw", DC_FIELD_VOLUME, DC_WITHDRAWN, true}}},
    [DC_BLOCKS] = {"blocks", .places = 1, .whole = true, .period_name = "first_period",
                   .fields = {{"last_period", DC_FIELD_PERIOD, DC_LAST_PERIOD, false},
                              ORDER_FIELDS,
                              OFFER_FIELDS,
                              {"min_ratio", DC_FIELD_NUMBER, DC_MIN_RATIO, true},
                              {"parent", DC_FIELD_NAME, DC_PARENT, true},
                              {"exclusive_group", DC_FIELD_NAME, DC_GROUP, true},
                              {"published_status", DC_FIELD_NAME, DC_VERDICT, true}}},
    [DC_FLEXIBLE_ORDERS] = {"flexible_orders", .places = 1, .whole = true,
                            .period_name = "first_period",
                            .fields = {{"last_period", DC_FIELD_PERIOD, DC_LAST_PERIOD, false},
                                       {"duration", DC_FIELD_PERIOD, DC_DURATION, false},
                                       ORDER_FIELDS,
                                       OFFER_FIELDS}},
    [DC_COMPLEX_ORDERS] = {"complex_orders", .places = 1, .whole = true,
                           .fields = {ORDER_FIELDS,
                                      {"type", DC_FIELD_TYPE, DC_TYPE, false},
                                      OFFER_FIELDS,
                                      {"min_mw", DC_FIELD_VOLUME, DC_MIN_MW, true},
                                      {"scheduled_stop", DC_FIELD_NUMBER, DC_STOP, true},
                                      TERM_FIELDS}},
    [DC_FLOW_LIMITS] = {"flow_limits", .places = 2, .unique = true, .whole = true,
                        .fields = {{"line", DC_FIELD_NAME, DC_PLACE, false},
                                   {"zone", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                   {"shift_factor", DC_FIELD_NUMBER, DC_SHIFT_FACTOR, false},
                                   {"margin_mw", DC_FIELD_VOLUME, DC_MARGIN, false}}},
    [DC_ORDER_TERMS] = {"order_terms", .places = 1, .aside = true, .whole = true,
                        .fields = {ORDER_FIELDS, TERM_FIELDS}},
    [DC_SOURCE_NOTES] = {"source_notes", .places = 2, .unique = true, .aside = true,
                         .standing = true,
                         .fields = {{"name", DC_FIELD_NAME, DC_PLACE, false},
                                    {"subject", DC_FIELD_NAME, DC_NOTE_SUBJECT, false},
                                    {"label", DC_FIELD_NAME, DC_NOTE_LABEL, true},
                                    {"place", DC_FIELD_NAME, DC_NOTE_PLACE, true},
                                    {"value_1", DC_FIELD_NUMBER, 0, true},
                                    {"value_2", DC_FIELD_NUMBER, 1, true},
                                    {"value_3", DC_FIELD_NUMBER, 2, true},
                                    {"value_4", DC_FIELD_NUMBER, 3, true}}},
    [DC_CAPACITIES] = {"capacities", .places = 2, .unique = true,
                       .fields = {{"from_zone", DC_FIELD_LOCATION, DC_PLACE, false},
                                  {"to_zone", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                  {"capacity_mw", DC_FIELD_VOLUME, DC_VALUE, false}}},
    [DC_BORDER_FLOWS] = {"border_flows", .places = 2, .unique = true,
                         .fields = {{"zone", DC_FIELD_LOCATION, DC_PLACE, false},
                                    {"external_zone", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                    {"export_mw", DC_FIELD_FLOW, DC_VALUE, false}}},
    [DC_ZONE_AREAS] = {"zone_areas", .places = 1, .unique = true,
                       .fields = {{"area", DC_FIELD_LOCATION, DC_PLACE, false},
                                  {"zone", DC_FIELD_LOCATION, DC_OTHER_PLACE, false}}},
    [DC_PUBLISHED_PRICES] = {"published_prices", .places = 1, .unique = true, .aside = true,
                             .fields = {{"location", DC_FIELD_LOCATION, DC_PLACE, false},
                                        {"price", DC_FIELD_PRICE, DC_VALUE, false}}},
    [DC_PUBLISHED_FLOWS] = {"published_flows", .places = 2, .unique = true, .aside = true,
                            .fields = {{"from_zone", DC_FIELD_LOCATION, DC_PLACE, false},
                                       {"to_zone", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                       {"flow_mw", DC_FIELD_FLOW, DC_VALUE, false}}},
    [DC_BUSES] = {"buses", .places = 1, .unique = true, .standing = true,
                  .fields = {{"bus", DC_FIELD_LOCATION, DC_PLACE, false},
                             {"region", DC_FIELD_NAME, DC_REGION, true}}},
    [DC_LINES] = {"lines", .places = 1, .unique = true, .standing = true,
                  .fields = {{"line", DC_FIELD_NAME, DC_PLACE, false},
                             END_FIELDS,
                             {"reactance", DC_FIELD_NUMBER, DC_REACTANCE, false},
                             {"limit_mw", DC_FIELD_VOLUME, DC_LIMIT_MW, true},
                             {"emergency_limit_mw", DC_FIELD_VOLUME, DC_EMERGENCY_LIMIT_MW, true},
                             {"phase_shift_deg", DC_FIELD_NUMBER, DC_PHASE_SHIFT_DEG, true}}},
    [DC_LINKS] = {"links", .places = 1, .unique = true, .standing = true,
                  .fields = {{"link", DC_FIELD_NAME, DC_PLACE, false},
                             END_FIELDS,
                             {"limit_mw", DC_FIELD_VOLUME, DC_LIMIT_MW, false}}},
    [DC_UNITS] = {"units", .places = 1, .unique = true, .standing = true,
                  .fields = {UNIT_FIELD,
                             {"bus", DC_FIELD_LOCATION, DC_BUS, false},
                             UNIT_NUMBER(min_mw, DC_FIELD_VOLUME, false),
                             UNIT_NUMBER(max_mw, DC_FIELD_VOLUME, false),
                             UNIT_NUMBER(marginal_cost, DC_FIELD_PRICE, false),
                             UNIT_NUMBER(quadratic_cost, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(no_load_cost, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(startup_cost, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(min_up_h, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(min_down_h, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(ramp_mw_per_h, DC_FIELD_VOLUME, true),
                             UNIT_NUMBER(ramp_up_mw_per_h, DC_FIELD_VOLUME, true),
                             UNIT_NUMBER(ramp_down_mw_per_h, DC_FIELD_VOLUME, true),
                             UNIT_NUMBER(startup_mw, DC_FIELD_VOLUME, true),
                             UNIT_NUMBER(shutdown_mw, DC_FIELD_VOLUME, true),
                             UNIT_NUMBER(must_run, DC_FIELD_FLAG, true),
                             UNIT_NUMBER(renewable, DC_FIELD_FLAG, true),
                             UNIT_NUMBER(initial_on_h, DC_FIELD_NUMBER, true),
                             UNIT_NUMBER(initial_mw, DC_FIELD_VOLUME, true),
                             {"participant", DC_FIELD_NAME, DC_PARTICIPANT, true},
                             {"fuel", DC_FIELD_NAME, DC_FUEL, true},
                             UNIT_NUMBER(fuel_price, DC_FIELD_NUMBER, true)}},
    [DC_STORAGE] = {"storage", .places = 1, .unique = true, .standing = true,
                    .fields = {UNIT_FIELD,
                               {"bus", DC_FIELD_LOCATION, DC_BUS, false},
                               {"charge_mw", DC_FIELD_VOLUME, DC_CHARGE_MW, false},
                               {"discharge_mw", DC_FIELD_VOLUME, DC_DISCHARGE_MW, false},
                               {"capacity_mwh", DC_FIELD_VOLUME, DC_CAPACITY_MWH, false},
                               {"charge_efficiency", DC_FIELD_NUMBER, DC_CHARGE_EFFICIENCY, true},
                               {"discharge_efficiency", DC_FIELD_NUMBER, DC_DISCHARGE_EFFICIENCY,
                                true},
                               {"discharge_cost", DC_FIELD_PRICE, DC_DISCHARGE_COST, true},
                               {"initial_mwh", DC_FIELD_VOLUME, DC_INITIAL_MWH, true},
                               {"final_mwh", DC_FIELD_VOLUME, DC_FINAL_MWH, true},
                               {"participant", DC_FIELD_NAME, DC_PARTICIPANT, true}}},
    [DC_COST_CURVES] = {"cost_curves", .places = 1, .standing = true,
                        .fields = {UNIT_FIELD,
                                   {"output_mw", DC_FIELD_VOLUME, DC_OUTPUT_MW, false},
                                   {"cost_per_h", DC_FIELD_NUMBER, DC_COST_PER_H, false}}},
    [DC_STARTUP_COSTS] = {"startup_costs", .places = 1, .standing = true,
                          .fields = {UNIT_FIELD,
                                     {"off_h", DC_FIELD_NUMBER, DC_OFF_H, false},
                                     {"cost", DC_FIELD_NUMBER, DC_STARTUP_COST, false}}},
    [DC_RESERVE_PRODUCTS] = {"reserve_products", .places = 1, .unique = true, .standing = true,
                             .fields = {{"product", DC_FIELD_NAME, DC_PLACE, false},
                                        {"direction", DC_FIELD_DIRECTION, DC_DIRECTION, false},
                                        {"region", DC_FIELD_NAME, DC_REGION, true},
                                        {"response_minutes", DC_FIELD_NUMBER, DC_RESPONSE_MINUTES,
                                         true}}},
    [DC_RESERVE_OFFERS] = {"reserve_offers", .places = 2, .unique = true, .standing = true,
                           .fields = {UNIT_FIELD,
                                      {"product", DC_FIELD_NAME, DC_PRODUCT, false},
                                      {"max_mw", DC_FIELD_VOLUME, DC_OFFER_MW, true},
                                      {"price", DC_FIELD_PRICE, DC_OFFER_PRICE, true}}},
    [DC_DEMAND] = {"demand", .places = 1, .unique = true,
                   .fields = {{"bus", DC_FIELD_LOCATION, DC_PLACE, false},
                              {"demand_mw", DC_FIELD_FLOW, DC_VALUE, false}}},
    [DC_AVAILABILITY] = {"availability", .places = 1, .unique = true,
                         .fields = {UNIT_FIELD,
                                    {"max_mw", DC_FIELD_VOLUME, DC_AVAILABLE_MAX_MW, false},
                                    {"min_mw", DC_FIELD_VOLUME, DC_AVAILABLE_MIN_MW, true},
                                    {"must_run", DC_FIELD_FLAG, DC_AVAILABLE_MUST_RUN, true}}},
    [DC_RESERVE_REQUIREMENTS] = {"reserve_requirements", .places = 1, .unique = true,
                                 .fields = {{"product", DC_FIELD_NAME, DC_PLACE, false},
                                            {"requirement_mw", DC_FIELD_VOLUME, DC_VALUE, false}}},
    [DC_ACTUALS] = {"actuals", .places = 1, .unique = true, .aside = true,
                    .fields = {{"unit", DC_FIELD_NAME, DC_PLACE, false},
                               {"actual_mw", DC_FIELD_VOLUME, DC_VALUE, false}}},
    [DC_AVAILABILITY_SCENARIOS] =
        {"availability_scenarios", .places = 2, .unique = true, .aside = true,
         .fields = {{"unit", DC_FIELD_NAME, DC_PLACE, false},
                    {"scenario", DC_FIELD_NAME, DC_CASE, false},
                    {"available_mw", DC_FIELD_VOLUME, DC_VALUE, false},
                    {"probability", DC_FIELD_NUMBER, DC_PROBABILITY, true},
                    {"distribution", DC_FIELD_NAME, DC_DISTRIBUTION, true}}},
    [DC_AVAILABILITY_COVARIANCE] = {"availability_covariance", .places = 1, .aside = true,
                                    .fields = {{"unit", DC_FIELD_NAME, DC_PLACE, false},
                                               {"other_period", DC_FIELD_PERIOD, DC_OTHER_PERIOD,
                                                false},
                                               {"covariance", DC_FIELD_NUMBER, DC_VALUE, false}}},
    [DC_AVAILABILITY_DISTRIBUTIONS] = {"availability_distributions", .places = 2, .unique = true,
                                       .aside = true,
                                       .fields = {{"unit", DC_FIELD_NAME, DC_PLACE, false},
                                                  {"distribution", DC_FIELD_NAME, DC_CASE, false},
                                                  {"mean_mw", DC_FIELD_VOLUME, DC_VALUE, false},
                                                  {"uniform", DC_FIELD_FLAG, DC_UNIFORM, true}}},
    [DC_BALANCING_OFFERS] = {"balancing_offers", .places = 1, .unique = true, .aside = true,
                             .standing = true,
                             .fields = {{"unit", DC_FIELD_NAME, DC_PLACE, false},
                                        {"up_price", DC_FIELD_PRICE, DC_UP_PRICE, false},
                                        {"down_price", DC_FIELD_PRICE, DC_DOWN_PRICE, false},
                                        {"holding_price", DC_FIELD_PRICE, DC_HOLDING_PRICE, true},
                                        {"up_mw", DC_FIELD_VOLUME, DC_UP_MW, true},
                                        {"down_mw", DC_FIELD_VOLUME, DC_DOWN_MW, true}}},
    [DC_OWNERS] = {"owners", .places = 1, .unique = true, .aside = true, .standing = true,
                   .fields = {{"bidder", DC_FIELD_NAME, DC_PLACE, false},
                              {"owner", DC_FIELD_NAME, DC_OTHER_PLACE, false}}},
    [DC_BIDDER_COSTS] = {"bidder_costs", .places = 1, .unique = true, .aside = true,
                         .standing = true,
                         .fields = {{"bidder", DC_FIELD_NAME, DC_PLACE, false},
                                    {"marginal_cost", DC_FIELD_PRICE, DC_VALUE, false}}},
    [DC_DEMAND_SCENARIOS] = {"demand_scenarios", .places = 2, .unique = true, .aside = true,
                             .fields = {{"zone", DC_FIELD_LOCATION, DC_PLACE, false},
                                        {"scenario", DC_FIELD_NAME, DC_CASE, false},
                                        {"change_mw", DC_FIELD_FLOW, DC_VALUE, false},
                                        {"probability", DC_FIELD_NUMBER, DC_PROBABILITY, true},
                                        {"hours", DC_FIELD_NUMBER, DC_HOURS, true}}},
    [DC_SITES] = {"sites", .places = 1, .unique = true, .aside = true, .standing = true,
                  .fields = {{"site", DC_FIELD_NAME, DC_PLACE, false},
                             {"fixed_cost", DC_FIELD_NUMBER, DC_FIXED_COST, false},
                             {"capacity_mw", DC_FIELD_VOLUME, DC_SITE_MW, false},
                             {"zone", DC_FIELD_LOCATION, DC_BUS, true},
                             {"offer_price", DC_FIELD_PRICE, DC_SITE_PRICE, true}}},
    [DC_DELIVERY_COSTS] = {"delivery_costs", .places = 2, .unique = true, .aside = true,
                           .standing = true,
                           .fields = {{"site", DC_FIELD_NAME, DC_PLACE, false},
                                      {"location", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                      {"delivery_cost", DC_FIELD_NUMBER, DC_VALUE, false}}},
    [DC_SITE_DEMAND] = {"site_demand", .places = 1, .unique = true, .aside = true, .standing = true,
                        .fields = {{"location", DC_FIELD_LOCATION, DC_PLACE, false},
                                   {"unmet_cost", DC_FIELD_NUMBER, DC_UNMET_COST, false},
                                   {"mean_mw", DC_FIELD_VOLUME, DC_MEAN_MW, true},
                                   {"low_mw", DC_FIELD_VOLUME, DC_LOW_MW, true},
                                   {"high_mw", DC_FIELD_VOLUME, DC_HIGH_MW, true}}},
    [DC_DEMAND_MOMENTS] = {"demand_moments", .places = 2, .unique = true, .aside = true,
                           .standing = true,
                           .fields = {{"location", DC_FIELD_LOCATION, DC_PLACE, false},
                                      {"other_location", DC_FIELD_LOCATION, DC_OTHER_PLACE, false},
                                      {"second_moment", DC_FIELD_NUMBER, DC_VALUE, false}}},
    [DC_DEMAND_SAMPLES] = {"demand_samples", .places = 2, .unique = true, .aside = true,
                           .standing = true,
                           .fields = {{"location", DC_FIELD_LOCATION, DC_PLACE, false},
                                      {"sample", DC_FIELD_NAME, DC_CASE, false},
                                      {"demand_mw", DC_FIELD_VOLUME, DC_VALUE, false},
                                      {"probability", DC_FIELD_NUMBER, DC_PROBABILITY, true}}},
};

dc_kind dc_kind_named(const char *name) {
    int kind = 0;
    while (kind < DC_KIND_COUNT && !dc_equal_any_case(dc_kinds[kind].name, name))
        kind++;
    return (dc_kind)kind;
}

dc_record dc_record_new(int line, int period) {
    dc_record record = {.line = line, .period = (int16_t)period};
    for (int i = 0; i < DC_RECORD_NUMBERS; i++)
        record.number[i] = NAN;
    return record;
}

dc_record dc_unit_record_new(int line, dc_unit_numbers *numbers) {
    for (int i = 0; i < DC_UNIT_NUMBERS; i++)
        numbers->number[i] = NAN;
    return (dc_record){.line = line, .unit = numbers};
}

int dc_record_compare_place(const dc_record *a, const dc_record *b, int places) {
    int order = DC_COMPARE(a->period, b->period);
    for (int i = 0; i < places && order == 0; i++)
        order = dc_compare_text(a->text[i], b->text[i]);
    return order ? order : DC_COMPARE(a->side, b->side);
}

static int compare_numbers(double a, double b) {
    return isnan(a) || isnan(b) ? !isnan(a) - !isnan(b) : DC_COMPARE(a, b);
}

int dc_record_compare(const dc_record *a, const dc_record *b, int places) {
    int order = dc_record_compare_place(a, b, places);
    for (int i = 0; i < DC_RECORD_NUMBERS && order == 0; i++)
        order = compare_numbers(a->number[i], b->number[i]);
    for (int i = places; i < DC_RECORD_TEXTS && order == 0; i++)
        order = dc_compare_text(a->text[i], b->text[i]);
    return order;
}

const dc_field *dc_record_difference(dc_kind kind, const dc_record *a, const dc_record *b) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++) {
        int slot = field->slot;
        if (field->type == DC_FIELD_SIDE ? a->side != b->side
            : dc_field_is_text(field)
                ? dc_compare_text(a->text[slot], b->text[slot])
                : compare_numbers(dc_record_number(a, slot), dc_record_number(b, slot)))
            return field;
    }
    return NULL;
}

static int compare_units(const void *one, const void *other) {
    const dc_record *a = one;
    const dc_record *b = other;
    int order = dc_record_compare_place(a, b, 1);
    return order ? order : DC_COMPARE(a->line, b->line);
}

static int compare_by_place(const void *a, const void *b) {
    return dc_record_compare(a, b, 1);
}

static int compare_by_pair(const void *a, const void *b) {
    return dc_record_compare(a, b, 2);
}

char *dc_part_day_text(const dc_part *part, char out[DC_DATE_SIZE]) {
    if (part->date != DC_EVERY_DAY)
        return dc_date_text(part->date, out);
    dc_format(out, DC_DATE_SIZE, "every day");
    return out;
}

int dc_part_last_period(const dc_part *part) {
    int last = part->records[part->count - 1].period;
    for (size_t i = 0; dc_kinds[part->kind].period_name && i < part->count; i++)
        last = (int)fmax(last, part->records[i].number[DC_LAST_PERIOD]);
    return last;
}

void dc_part_sort(dc_part *part) {
    dc_sort(part->records, part->count, sizeof *part->records,
            part->kind == DC_UNITS             ? compare_units
            : dc_kinds[part->kind].places == 2 ? compare_by_pair
                                               : compare_by_place);
}

size_t dc_part_group_end(const dc_part *part, size_t from) {
    size_t end = from + 1;
    while (end < part->count && dc_record_compare_place(&part->records[from], &part->records[end],
                                                        dc_kinds[part->kind].places) == 0)
        end++;
    return end;
}

dc_status dc_part_underlay(dc_part *part, const dc_part *under, dc_arena *arena) {
    if (part->count == 0) {
        part->records = under->records;
        part->count = under->count;
        return DAYCLEAR_OK;
    }
    dc_record *merged = NULL;
    size_t count = 0;
    DC_TRY(DC_ALLOC(arena, merged, part->count + under->count));
    for (size_t own = 0, other = 0; own < part->count || other < under->count;) {
        int order = own == part->count ? 1
                    : other == under->count
                        ? -1
                        : dc_record_compare_place(&part->records[own], &under->records[other],
                                                  dc_kinds[part->kind].places);
        if (order == 0)
            other++;
        else
            merged[count++] = order < 0 ? part->records[own++] : under->records[other++];
    }
    part->records = merged;
    part->count = count;
    return DAYCLEAR_OK;
}

static int compare_by_order(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = dc_compare_text(left->text[DC_ORDER_ID], right->text[DC_ORDER_ID]);
    return order ? order : dc_record_compare(left, right, 1);
}

void dc_records_sort_by_order(dc_record *records, size_t count) {
    dc_sort(records, count, sizeof *records, compare_by_order);
}

size_t dc_records_order_end(const dc_record *records, size_t count, size_t from) {
    size_t end = from + 1;
    while (end < count &&
           dc_compare_text(records[from].text[DC_ORDER_ID], records[end].text[DC_ORDER_ID]) == 0)
        end++;
    return end;
}

static int compare_id(const void *id, const void *record) {
    return dc_compare_text(id, ((const dc_record *)record)->text[DC_ORDER_ID]);
}

const dc_record *dc_record_find_order(const dc_record *records, size_t count, const char *id) {
    size_t at = dc_lower_bound(id, records, count, sizeof *records, compare_id);
    return at < count && compare_id(id, &records[at]) == 0 ? &records[at] : NULL;
}
