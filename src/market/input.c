#include "market/input.h"

#include "base/memory.h"

#include <math.h>
#include <string.h>
#include <strings.h>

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
    [DC_PUBLISHED_PRICES] = {"published_prices", .places = 1, .unique = true, .published = true,
                             .fields = {{"location", DC_FIELD_LOCATION, DC_PLACE, false},
                                        {"price", DC_FIELD_PRICE, DC_VALUE, false}}},
    [DC_PUBLISHED_FLOWS] = {"published_flows", .places = 2, .unique = true, .published = true,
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

static const char *settle_order(dc_record *order, const char **field) {
    double *number = order->number;
    number[DC_PRICE_END] = number[DC_PRICE_END] == number[DC_PRICE] ? NAN : number[DC_PRICE_END];
    number[DC_WITHDRAWN] = number[DC_WITHDRAWN] == 0 ? NAN : number[DC_WITHDRAWN];
    *field = "price_end";
    if (dc_supply_sign((dc_side)order->side) * (number[DC_PRICE_END] - number[DC_PRICE]) < 0)
        return order->side == DC_SELL ? "a sale's price_end cannot be below its price"
                                      : "a purchase's price_end cannot be above its price";
    *field = "withdrawn_mw";
    return number[DC_WITHDRAWN] > number[DC_QUANTITY] ? "more is withdrawn than is offered" : NULL;
}

const char *dc_record_settle(dc_kind kind, dc_record *record, const char **field) {
    if (kind == DC_ORDERS)
        return settle_order(record, field);
    *field = dc_kinds[kind].fields[DC_OTHER_PLACE].name;
    if (dc_kinds[kind].places == 2 &&
        strcmp(record->text[DC_PLACE], record->text[DC_OTHER_PLACE]) == 0)
        return "both ends are the same zone";
    return NULL;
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
