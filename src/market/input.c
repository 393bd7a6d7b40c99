#include "market/input.h"

#include "base/memory.h"

#include <math.h>
#include <strings.h>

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
};

dc_kind dc_kind_named(const char *name) {
    int kind = 0;
    while (kind < DC_KIND_COUNT && strcasecmp(dc_kinds[kind].name, name) != 0)
        kind++;
    return (dc_kind)kind;
}

dc_record dc_record_new(int line, int period) {
    dc_record record = {.line = line, .period = (int16_t)period};
    for (int i = 0; i < DC_RECORD_NUMBERS; i++)
        record.number[i] = NAN;
    return record;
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

static int compare_by_place(const void *a, const void *b) {
    return dc_record_compare(a, b, 1);
}

static int compare_by_pair(const void *a, const void *b) {
    return dc_record_compare(a, b, 2);
}

int dc_part_last_period(const dc_part *part) {
    int last = part->records[part->count - 1].period;
    for (size_t i = 0; dc_kinds[part->kind].period_name && i < part->count; i++)
        last = (int)fmax(last, part->records[i].number[DC_LAST_PERIOD]);
    return last;
}

void dc_part_sort(dc_part *part) {
    dc_sort(part->records, part->count, sizeof *part->records,
            dc_kinds[part->kind].places == 2 ? compare_by_pair : compare_by_place);
}

size_t dc_part_group_end(const dc_part *part, size_t from) {
    size_t end = from + 1;
    while (end < part->count && dc_record_compare_place(&part->records[from], &part->records[end],
                                                        dc_kinds[part->kind].places) == 0)
        end++;
    return end;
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
