/* Assembles an auction's day: numbers its zones, and builds its curves, lines, flow-based limits
 * and border flows from the rows that name them. */
#include "market/assemble.h"

#include "market/price_limits.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef DC_VECTOR(const char *) name_list;

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Keeps the list sorted, with each name once. */
static dc_status add_name(dc_arena *arena, name_list *names, const char *name) {
    if (names->count && bsearch(&name, names->at, names->count, sizeof name, compare_names))
        return DAYCLEAR_OK;
    DC_TRY(DC_PUSH(arena, names, name));
    for (size_t i = names->count - 1; i > 0 && strcmp(names->at[i - 1], name) > 0; i--) {
        names->at[i] = names->at[i - 1];
        names->at[i - 1] = name;
    }
    return DAYCLEAR_OK;
}

void dc_unpack_name(const char **packed, char name[DC_NAME_SIZE]) {
    size_t length = *packed ? strcspn(*packed, DC_SEPARATOR) : 0;
    dc_format(name, DC_NAME_SIZE, "%.*s", (int)length, *packed ? *packed : "");
    *packed = *packed && (*packed)[length] ? *packed + length + 1 : NULL;
}

int dc_day_zone(const dc_day *day, const char *name) {
    const char **found = day->zone_count == 0 ? NULL
                                              : bsearch(&name, day->zones, (size_t)day->zone_count,
                                                        sizeof name, compare_names);
    return found ? (int)(found - day->zones) : DC_NONE;
}

static dc_status list_zones(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    name_list zones = {0};
    const dc_records *capacities = &inputs->records[DC_CAPACITIES];
    const dc_records *borders = &inputs->records[DC_BORDER_FLOWS];
    for (size_t i = 0; i < inputs->curves.count; i++)
        DC_TRY(add_name(arena, &zones, inputs->curves.at[i].zone));
    for (size_t i = 0; i < 2 * capacities->count; i++)
        DC_TRY(add_name(arena, &zones, capacities->at[i / 2].text[i % 2]));
    for (size_t i = 0; i < borders->count; i++)
        DC_TRY(add_name(arena, &zones, borders->at[i].border_flow.zone));
    for (int kind = DC_BLOCKS; kind <= DC_COMPLEX_ORDERS; kind++)
        for (size_t i = 0; i < inputs->records[kind].count; i++)
            DC_TRY(add_name(arena, &zones, inputs->records[kind].at[i].order.zone));
    for (size_t i = 0; i < inputs->records[DC_FLOW_LIMITS].count; i++)
        DC_TRY(add_name(arena, &zones, inputs->records[DC_FLOW_LIMITS].at[i].flow_limit.zone));
    day->zones = zones.at;
    day->zone_count = (int)zones.count;
    return DAYCLEAR_OK;
}

static int compare_curves(const void *a, const void *b) {
    const dc_curve *left = a;
    const dc_curve *right = b;
    return left->period != right->period ? DC_COMPARE(left->period, right->period)
           : left->zone != right->zone   ? DC_COMPARE(left->zone, right->zone)
                                         : DC_COMPARE(left->side, right->side);
}

static dc_status add_curves(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    for (size_t i = 0; i < inputs->curves.count; i++) {
        dc_curve curve = inputs->curves.at[i].curve;
        curve.zone = dc_day_zone(day, inputs->curves.at[i].zone);
        day->period_count = curve.period < day->period_count ? day->period_count : curve.period + 1;
        DC_TRY(DC_PUSH(arena, &day->curves, curve));
    }
    dc_sort(day->curves.at, day->curves.count, sizeof *day->curves.at, compare_curves);
    return DAYCLEAR_OK;
}

static void set_price_limits(const dc_settings *settings, dc_day *day) {
    day->floor_stated = !isnan(settings->price_floor);
    day->cap_stated = !isnan(settings->price_cap);
    dc_price_span span = dc_day_price_span(day);
    /* fmin and fmax pass over a limit that is not stated. */
    day->price_floor =
        day->floor_stated ? settings->price_floor : fmin(span.lowest, settings->price_cap);
    day->price_cap =
        day->cap_stated ? settings->price_cap : fmax(span.highest, settings->price_floor);
}

static int compare_lines(const void *a, const void *b) {
    const dc_line *left = a;
    const dc_line *right = b;
    return left->from != right->from ? DC_COMPARE(left->from, right->from)
                                     : DC_COMPARE(left->to, right->to);
}

static dc_line *find_line(dc_line *lines, size_t count, int from, int to) {
    dc_line key = {.from = from, .to = to};
    return count ? bsearch(&key, lines, count, sizeof key, compare_lines) : NULL;
}

/* "A-B", with names that hold a hyphen bracketed so that no two lines read the same. */
static const char *line_name(dc_arena *arena, const char *from, const char *to) {
    return strchr(from, '-') || strchr(to, '-') ? dc_arena_format(arena, "(%s)-(%s)", from, to)
                                                : dc_arena_format(arena, "%s-%s", from, to);
}

/* A line runs from the zone whose name sorts first, unless only the other way has a limit. */
static dc_status list_lines(const dc_records *capacities, dc_arena *arena, dc_day *day) {
    dc_line *ways = NULL;
    assert(day->zones || capacities->count == 0);
    DC_TRY(DC_ALLOC(arena, ways, capacities->count));
    for (size_t i = 0; i < capacities->count; i++)
        ways[i] = (dc_line){.from = dc_day_zone(day, capacities->at[i].capacity.from_zone),
                            .to = dc_day_zone(day, capacities->at[i].capacity.to_zone)};
    dc_sort(ways, capacities->count, sizeof *ways, compare_lines);
    for (size_t i = 0; i < capacities->count; i++) {
        dc_line line = ways[i];
        if ((i > 0 && compare_lines(&ways[i - 1], &line) == 0) ||
            (line.from > line.to && find_line(ways, capacities->count, line.to, line.from)))
            continue;
        line.name = line_name(arena, day->zones[line.from], day->zones[line.to]);
        DC_TRY(DC_CHECK(line.name));
        DC_TRY(DC_PUSH(arena, &day->lines, line));
    }
    return DAYCLEAR_OK;
}

static dc_status add_capacities(const dc_records *capacities, dc_arena *arena, dc_day *day) {
    DC_TRY(list_lines(capacities, arena, day));
    DC_TRY(DC_ALLOC(arena, day->capacities, dc_line_slot(day, day->period_count, 0)));
    for (size_t i = 0; i < capacities->count; i++) {
        const dc_record *row = &capacities->at[i];
        int tail = dc_day_zone(day, row->capacity.from_zone);
        int head = dc_day_zone(day, row->capacity.to_zone);
        const dc_line *forward = find_line(day->lines.at, day->lines.count, tail, head);
        const dc_line *line =
            forward ? forward : find_line(day->lines.at, day->lines.count, head, tail);
        if (row->period > day->period_count)
            continue;
        dc_capacity *capacity =
            &day->capacities[dc_line_slot(day, row->period - 1, (size_t)(line - day->lines.at))];
        capacity->stated = true;
        *(forward ? &capacity->forward_mw : &capacity->reverse_mw) = row->capacity.capacity_mw;
    }
    return DAYCLEAR_OK;
}

/* The records are one part's, so sorted by period and line. */
static dc_status add_flow_limits(const dc_records *rows, dc_arena *arena, dc_day *day) {
    DC_TRY(DC_ALLOC(arena, day->in_region, dc_zone_slot(day, day->period_count, 0)));
    for (size_t i = 0; i < rows->count && rows->at[i].period <= day->period_count; i++) {
        const dc_record *row = &rows->at[i];
        if (i == 0 || dc_record_compare_place(row - 1, row, 1) != 0) {
            dc_flow_limit limit = {row->period - 1, row->flow_limit.line, row->flow_limit.margin_mw,
                                   NULL};
            for (size_t line = 0; line < day->lines.count; line++)
                if (strcmp(day->lines.at[line].name, row->flow_limit.line) == 0)
                    limit.name = dc_arena_format(arena, "%s (flow-based)", row->flow_limit.line);
            DC_TRY(DC_CHECK(limit.name));
            DC_TRY(DC_ALLOC(arena, limit.shift_factors, day->zone_count));
            DC_TRY(DC_PUSH(arena, &day->limits, limit));
        }
        int zone = dc_day_zone(day, row->flow_limit.zone);
        day->limits.at[day->limits.count - 1].shift_factors[zone] = row->flow_limit.shift_factor;
        day->in_region[dc_zone_slot(day, row->period - 1, zone)] = true;
    }
    return DAYCLEAR_OK;
}

static int compare_pairs(const void *a, const void *b) {
    const dc_record *left = a;
    const dc_record *right = b;
    int order = strcmp(left->border_flow.zone, right->border_flow.zone);
    return order ? order
                 : strcmp(left->border_flow.external_zone, right->border_flow.external_zone);
}

static dc_status add_borders(dc_records *borders, dc_arena *arena, dc_day *day) {
    char names[DC_MESSAGE_SIZE / 2] = "";
    const dc_record *named = NULL;
    DC_TRY(DC_ALLOC(arena, day->border_export_mw, dc_zone_slot(day, day->period_count, 0)));
    dc_sort(borders->at, borders->count, sizeof *borders->at, compare_pairs);
    for (size_t i = 0; i < borders->count; i++) {
        const dc_record *row = &borders->at[i];
        if (row->period > day->period_count || row->border_flow.export_mw == 0)
            continue;
        int zone = dc_day_zone(day, row->border_flow.zone);
        day->border_export_mw[dc_zone_slot(day, row->period - 1, zone)] +=
            row->border_flow.export_mw;
        if (!named || compare_pairs(named, row) != 0)
            dc_append(names, sizeof names, ", ", "%s-%s", row->border_flow.zone,
                      row->border_flow.external_zone);
        named = row;
    }
    if (!named)
        return DAYCLEAR_OK;
    day->borders = dc_arena_text(arena, names);
    return DC_CHECK(day->borders);
}

static dc_status add_areas(const dc_records *areas, dc_arena *arena, dc_day *day) {
    for (size_t i = 0; i < areas->count; i++) {
        const dc_record *row = &areas->at[i];
        dc_zone_area area = {row->period - 1, dc_day_zone(day, row->zone_area.zone),
                             row->zone_area.area};
        dc_curve side = {.period = area.period, .zone = area.zone, .side = DC_BUY};
        size_t at =
            dc_lower_bound(&side, day->curves.at, day->curves.count, sizeof side, compare_curves);
        if (!day->curveless &&
            (at == day->curves.count || day->curves.at[at].period != area.period ||
             day->curves.at[at].zone != area.zone)) {
            day->curveless =
                dc_arena_format(arena, "%s in period %d", row->zone_area.zone, row->period);
            DC_TRY(DC_CHECK(day->curveless));
        }
        if (area.zone >= 0 && area.period < day->period_count)
            DC_TRY(DC_PUSH(arena, &day->areas, area));
    }
    return DAYCLEAR_OK;
}

dc_status dc_day_assemble(dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    *day = (dc_day){.date = inputs->date,
                    .period_h = inputs->period_minutes / 60.0,
                    .basis = inputs->basis,
                    .price_pick = inputs->settings->price_pick};
    DC_TRY(list_zones(inputs, arena, day));
    DC_TRY(add_curves(inputs, arena, day));
    DC_TRY(dc_day_add_orders(inputs, arena, day));
    set_price_limits(inputs->settings, day);
    DC_TRY(add_capacities(&inputs->records[DC_CAPACITIES], arena, day));
    DC_TRY(add_flow_limits(&inputs->records[DC_FLOW_LIMITS], arena, day));
    DC_TRY(add_borders(&inputs->records[DC_BORDER_FLOWS], arena, day));
    return add_areas(&inputs->records[DC_ZONE_AREAS], arena, day);
}
