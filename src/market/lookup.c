/* Finds a pool's rows by name, lists its buses, and checks that a day's rows refer only to what the
 * day has. */
#include "market/lookup.h"

#include "market/cost_curve.h"
#include "market/standing.h"

#include <string.h>

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void dc_sort_names(dc_names *names) {
    size_t distinct = 0;
    dc_sort(names->at, names->count, sizeof *names->at, compare_names);
    for (size_t i = 0; i < names->count; i++)
        if (distinct == 0 || strcmp(names->at[distinct - 1], names->at[i]) != 0)
            names->at[distinct++] = names->at[i];
    names->count = distinct;
}

int dc_name_index(const char *const *names, size_t count, const char *name) {
    size_t at = dc_lower_bound(&name, names, count, sizeof name, compare_names);
    return at < count && strcmp(names[at], name) == 0 ? (int)at : DC_NONE;
}

static int compare_places(const void *a, const void *b) {
    return dc_record_compare_place(a, b, 1);
}

dc_records dc_rows_of(const dc_records *rows, int period, const char *name) {
    dc_record key = {.period = (int16_t)period, .text = {name}};
    size_t from = dc_lower_bound(&key, rows->at, rows->count, sizeof key, compare_places);
    size_t end = from;
    while (end < rows->count && compare_places(&key, &rows->at[end]) == 0)
        end++;
    return (dc_records){end > from ? &rows->at[from] : NULL, end - from, 0};
}

int dc_row_index(const dc_records *rows, const char *name) {
    dc_records found = dc_rows_of(rows, 0, name);
    return found.at ? (int)(found.at - rows->at) : DC_NONE;
}

/* A column of one kind's rows. */
typedef struct {
    dc_kind kind;
    int slot;
} column;

static dc_status add_names(const dc_day_inputs *day, const column *columns, size_t count,
                           dc_arena *arena, dc_names *names) {
    for (const column *c = columns; c < columns + count; c++)
        for (size_t i = 0; i < day->records[c->kind].count; i++)
            DC_TRY(DC_PUSH(arena, names, day->records[c->kind].at[i].text[c->slot]));
    return DAYCLEAR_OK;
}

dc_status dc_list_buses(const dc_day_inputs *day, dc_arena *arena, dc_names *buses) {
    static const column declaring[] = {{DC_BUSES, DC_TEXT_SLOT(place)},
                                       {DC_LINES, DC_TEXT_SLOT(branch.from_bus)},
                                       {DC_LINES, DC_TEXT_SLOT(branch.to_bus)},
                                       {DC_LINKS, DC_TEXT_SLOT(branch.from_bus)},
                                       {DC_LINKS, DC_TEXT_SLOT(branch.to_bus)}};
    static const column using[] = {{DC_UNITS, DC_TEXT_SLOT(resource.bus)},
                                   {DC_STORAGE, DC_TEXT_SLOT(resource.bus)},
                                   {DC_DEMAND, DC_TEXT_SLOT(place)}};
    *buses = (dc_names){0};
    DC_TRY(add_names(day, declaring, DC_COUNT(declaring), arena, buses));
    if (!dc_has_network(day)) {
        DC_TRY(add_names(day, using, DC_COUNT(using), arena, buses));
        for (size_t i = 0; i < day->curves.count; i++)
            DC_TRY(DC_PUSH(arena, buses, day->curves.at[i].zone));
    }
    dc_sort_names(buses);
    return DAYCLEAR_OK;
}

static dc_status check_bus(const dc_names *buses, const char *bus, const char *what,
                           const char *name, dc_error *fault) {
    if (dc_name_index(buses->at, buses->count, bus) >= 0)
        return DAYCLEAR_OK;
    return DC_FAIL(fault,
                   "%s%s is at the unknown bus %s: no line or link reaches it, and buses.csv does "
                   "not declare it",
                   what, name, bus);
}

dc_status dc_check_load_buses(const dc_day_inputs *day, const dc_names *buses, dc_error *fault) {
    const dc_records *demand = &day->records[DC_DEMAND];
    for (size_t i = 0; i < demand->count; i++)
        DC_TRY(check_bus(buses, demand->at[i].place, "demand", "", fault));
    for (size_t i = 0; i < day->curves.count; i++)
        DC_TRY(check_bus(buses, day->curves.at[i].zone, "an order", "", fault));
    return DAYCLEAR_OK;
}

/* The kinds whose rows a column with each flag may name. */
static const struct {
    dc_field_flag flag;
    dc_kind kind;
} namings[] = {{DC_NAMES_UNIT, DC_UNITS},
               {DC_NAMES_STORAGE, DC_STORAGE},
               {DC_NAMES_BRANCH, DC_LINES},
               {DC_NAMES_BRANCH, DC_LINKS},
               {DC_NAMES_PRODUCT, DC_RESERVE_PRODUCTS}};

static bool is_known(const dc_day_inputs *day, const dc_field *field, const char *name) {
    for (size_t i = 0; i < DC_COUNT(namings); i++)
        if (dc_field_has(field, namings[i].flag) &&
            dc_row_index(&day->records[namings[i].kind], name) != DC_NONE)
            return true;
    return false;
}

static dc_status check_column(const dc_day_inputs *day, dc_kind kind, const dc_field *field,
                              dc_error *fault) {
    if (!dc_field_has(field, DC_NAMES_UNIT | DC_NAMES_STORAGE | DC_NAMES_BRANCH | DC_NAMES_PRODUCT))
        return DAYCLEAR_OK;
    for (size_t i = 0; i < day->records[kind].count; i++) {
        const char *name = day->records[kind].at[i].text[field->slot];
        if (name && !is_known(day, field, name))
            return DC_FAIL(fault, "a row of %s names the unknown %s %s", dc_kinds[kind].name,
                           field->name, name);
    }
    return DAYCLEAR_OK;
}

/* Checks the kinds that name a reserve product, or else the others. A study checks its own. */
static dc_status check_references(const dc_day_inputs *day, bool of_reserve, dc_error *fault) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++) {
        if (dc_kinds[kind].aside || (dc_kind_field(kind, DC_NAMES_PRODUCT) != NULL) != of_reserve)
            continue;
        for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
            DC_TRY(check_column(day, kind, field, fault));
    }
    return DAYCLEAR_OK;
}

/* The two kinds share a column of the results. */
static dc_status check_apart(const dc_day_inputs *day, dc_kind one, dc_kind other,
                             dc_error *fault) {
    for (size_t i = 0; i < day->records[other].count; i++) {
        const char *name = day->records[other].at[i].place;
        if (dc_row_index(&day->records[one], name) >= 0)
            return DC_FAIL(fault, "%s is among both the %s and the %s; rename one", name,
                           dc_kinds[one].name, dc_kinds[other].name);
    }
    return DAYCLEAR_OK;
}

/* The setting may have changed since the curves were imported. */
static dc_status check_convexity(const dc_records *points, dc_error *fault) {
    for (size_t from = 0; from < points->count;) {
        dc_records curve = dc_rows_of(points, 0, points->at[from].place);
        DC_TRY(dc_cost_curve_check(curve, fault));
        from += curve.count;
    }
    return DAYCLEAR_OK;
}

static dc_status check_cost_curves(const dc_day_inputs *day, dc_error *fault) {
    if (day->settings->nonconvex_curves == DC_CURVES_ENVELOPE)
        return DAYCLEAR_OK;
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        if (period == 1 || dc_standing_changes(day, DC_COST_CURVES, period))
            DC_TRY(check_convexity(dc_standing_rows(day, DC_COST_CURVES, period), fault));
    return DAYCLEAR_OK;
}

dc_status dc_check_pool_day(const dc_day_inputs *day, const dc_names *buses, dc_error *fault) {
    for (dc_kind kind = 0; kind < DC_KIND_COUNT; kind++)
        if (!dc_kind_is_pool_or_study(kind) && day->records[kind].count > 0)
            return DC_FAIL(fault,
                           "it has %s, which only an auction can clear, and a market with units is "
                           "a pool",
                           dc_kinds[kind].name);
    if (day->standing_fault)
        return DC_FAIL(fault, "%s", day->standing_fault);
    if (day->records[DC_UNITS].count == 0)
        return DC_FAIL(fault, "it has no units: the market's are all dated for other days");
    for (dc_kind kind = DC_UNITS; kind <= DC_STORAGE; kind++)
        for (size_t i = 0; i < day->records[kind].count; i++) {
            const dc_record *row = &day->records[kind].at[i];
            DC_TRY(check_bus(buses, row->resource.bus, "unit ", row->place, fault));
        }
    DC_TRY(dc_check_load_buses(day, buses, fault));
    DC_TRY(check_apart(day, DC_UNITS, DC_STORAGE, fault));
    DC_TRY(check_apart(day, DC_LINES, DC_LINKS, fault));
    DC_TRY(check_apart(day, DC_LINES, DC_INTERFACES, fault));
    DC_TRY(check_apart(day, DC_LINKS, DC_INTERFACES, fault));
    DC_TRY(check_cost_curves(day, fault));
    DC_TRY(check_references(day, false, fault));
    return check_references(day, true, fault);
}
