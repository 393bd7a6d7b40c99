/* The table of kinds, and the sorting and comparing of records. */
#include "market/input.h"

#include "base/c_locale.h"

#include <math.h>

/* NOLINTBEGIN(bugprone-macro-parentheses): `row` names a member */
#define TEXT_FIELD(row, name, type, flags) {#name, type, DC_TEXT_SLOT(row.name), flags},
#define NUMBER_FIELD(row, name, type, flags) {#name, type, DC_NUMBER_SLOT(row.name), flags},
/* NOLINTEND(bugprone-macro-parentheses) */
#define OUTSIDE_NUMBER(row, name, type, flags)                                                     \
    {#name, type, DC_RECORD_NUMBERS + offsetof(dc_##row##_numbers, name) / sizeof(double), flags},

/* The columns of the kinds whose numbers lie outside the record. */
#define DC_UNIT_FIELDS(TEXT, NUMBER) DC_UNIT_COLUMNS(TEXT, OUTSIDE_NUMBER)
#define DC_STORAGE_FIELDS(TEXT, NUMBER) DC_STORAGE_COLUMNS(TEXT, OUTSIDE_NUMBER)

#define KIND_WITHOUT_ROW(constant, name, COLUMNS, ...)                                             \
    [constant] = {name, __VA_ARGS__, .fields = {COLUMNS(TEXT_FIELD, NUMBER_FIELD)}},
#define KIND(constant, name, COLUMNS, row, ...)                                                    \
    KIND_WITHOUT_ROW(constant, name, COLUMNS, __VA_ARGS__)

const dc_kind_info dc_kinds[DC_KIND_COUNT] = {DC_KINDS(KIND, KIND_WITHOUT_ROW)};

_Static_assert((int)DC_STORAGE_NUMBERS <= (int)DC_MAX_OUTSIDE_NUMBERS,
               "raise DC_MAX_OUTSIDE_NUMBERS");

dc_kind dc_kind_named(const char *name) {
    int kind = 0;
    while (kind < DC_KIND_COUNT && !dc_equal_any_case(dc_kinds[kind].name, name))
        kind++;
    return (dc_kind)kind;
}

const dc_field *dc_kind_field(dc_kind kind, dc_field_flag flag) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        if (dc_field_has(field, flag))
            return field;
    return NULL;
}

dc_record dc_record_new(int line, int period) {
    dc_record record = {.line = line, .period = (int16_t)period};
    for (int i = 0; i < DC_RECORD_NUMBERS; i++)
        record.number[i] = NAN;
    return record;
}

dc_record dc_kind_record_new(dc_kind kind, int line, int period, double *outside) {
    if (dc_kinds[kind].outside_numbers == 0)
        return dc_record_new(line, period);
    for (int i = 0; i < dc_kinds[kind].outside_numbers; i++)
        outside[i] = NAN;
    dc_record record = {.line = line, .period = (int16_t)period};
    record.outside = outside;
    return record;
}

dc_record dc_unit_record_new(int line, dc_unit_numbers *numbers) {
    return dc_kind_record_new(DC_UNITS, line, 0, numbers->number);
}

dc_record dc_storage_record_new(int line, dc_storage_numbers *numbers) {
    return dc_kind_record_new(DC_STORAGE, line, 0, numbers->number);
}

int dc_record_compare_place(const dc_record *a, const dc_record *b, int places) {
    int order = a->minutes != b->minutes ? DC_COMPARE(a->minutes, b->minutes)
                                         : DC_COMPARE(a->period, b->period);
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

bool dc_field_differs(const dc_field *field, const dc_record *a, const dc_record *b) {
    int slot = field->slot;
    return field->type == DC_FIELD_SIDE ? a->side != b->side
           : dc_field_is_text(field)
               ? dc_compare_text(a->text[slot], b->text[slot]) != 0
               : compare_numbers(dc_record_number(a, slot), dc_record_number(b, slot)) != 0;
}

const dc_field *dc_record_difference(dc_kind kind, const dc_record *a, const dc_record *b) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        if (dc_field_differs(field, a, b))
            return field;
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

static int compare_by_triple(const void *a, const void *b) {
    return dc_record_compare(a, b, 3);
}

char *dc_part_day_text(const dc_part *part, char out[DC_DATE_SIZE]) {
    if (part->date != DC_EVERY_DAY)
        return dc_date_text(part->date, out);
    dc_format(out, DC_DATE_SIZE, "every day");
    return out;
}

int dc_part_last_period(const dc_part *part) {
    const dc_record *end = part->records + part->count;
    bool spans = dc_kinds[part->kind].period_name != NULL;
    int last = 0;
    for (const dc_record *row = spans || end[-1].minutes ? part->records : end - 1; row < end;
         row++) {
        int own = spans ? (int)row->order.last_period : row->period;
        last = (int)fmax(last, own * dc_record_length(row, part->period_minutes));
    }
    return last;
}

void dc_part_sort(dc_part *part) {
    dc_sort(part->records, part->count, sizeof *part->records,
            dc_kinds[part->kind].outside_numbers ? compare_units
            : dc_kinds[part->kind].places == 3   ? compare_by_triple
            : dc_kinds[part->kind].places == 2   ? compare_by_pair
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
    int order = dc_compare_text(left->order.order_id, right->order.order_id);
    return order ? order : dc_record_compare(left, right, 1);
}

void dc_records_sort_by_order(dc_record *records, size_t count) {
    dc_sort(records, count, sizeof *records, compare_by_order);
}

size_t dc_records_order_end(const dc_record *records, size_t count, size_t from) {
    size_t end = from + 1;
    while (end < count &&
           dc_compare_text(records[from].order.order_id, records[end].order.order_id) == 0)
        end++;
    return end;
}

static int compare_id(const void *id, const void *record) {
    return dc_compare_text(id, ((const dc_record *)record)->order.order_id);
}

const dc_record *dc_record_find_order(const dc_record *records, size_t count, const char *id) {
    size_t at = dc_lower_bound(id, records, count, sizeof *records, compare_id);
    return at < count && compare_id(id, &records[at]) == 0 ? &records[at] : NULL;
}
