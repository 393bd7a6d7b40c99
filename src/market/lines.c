/* From the rows of capacities to an auction's lines, with their limits, losses, tariffs and ramps.
 */
#include "market/assemble.h"

#include "base/rounding.h"
#include "market/lookup.h"

#include <string.h>

/* One direction of a line, with the name that its rows give it, or NULL. */
static dc_line way_of(const dc_day *day, const dc_record *row) {
    return (dc_line){dc_day_zone(day, row->capacity.from_zone),
                     dc_day_zone(day, row->capacity.to_zone), row->capacity.line};
}

static dc_line opposite(dc_line way) {
    return (dc_line){way.to, way.from, way.name};
}

static int compare_ways(const void *a, const void *b) {
    const dc_line *left = a;
    const dc_line *right = b;
    return left->from != right->from ? DC_COMPARE(left->from, right->from)
           : left->to != right->to   ? DC_COMPARE(left->to, right->to)
                                     : dc_compare_text(left->name, right->name);
}

static int find_way(const dc_line *ways, size_t count, dc_line way) {
    size_t at = dc_lower_bound(&way, ways, count, sizeof way, compare_ways);
    return at < count && compare_ways(&way, &ways[at]) == 0 ? (int)at : DC_NONE;
}

/* A line runs from the zone whose name sorts first, unless only the other way has a limit. */
static dc_status list_lines(const dc_records *rows, dc_arena *arena, dc_day *day) {
    dc_line *ways = NULL;
    DC_TRY(DC_ALLOC(arena, ways, rows->count));
    for (size_t i = 0; i < rows->count; i++)
        ways[i] = way_of(day, &rows->at[i]);
    dc_sort(ways, rows->count, sizeof *ways, compare_ways);
    for (size_t i = 0; i < rows->count; i++) {
        dc_line way = ways[i];
        if ((i == 0 || compare_ways(&ways[i - 1], &way) != 0) &&
            (way.from < way.to || find_way(ways, rows->count, opposite(way)) == DC_NONE))
            DC_TRY(DC_PUSH(arena, &day->lines, way));
    }
    return DAYCLEAR_OK;
}

const char *dc_name_of_ends(const dc_day *day, const dc_line *line, dc_arena *arena) {
    const char *from = day->zones[line->from];
    const char *to = day->zones[line->to];
    return strchr(from, '-') || strchr(to, '-') ? dc_arena_format(arena, "(%s)-(%s)", from, to)
                                                : dc_arena_format(arena, "%s-%s", from, to);
}

/* A line without a name is called after its ends. Where lines would share a name, those that stated
 * it become "A-B (name)". */
static dc_status name_lines(dc_arena *arena, dc_day *day) {
    const char **plain = NULL;
    DC_TRY(DC_ALLOC(arena, plain, day->lines.count));
    for (size_t i = 0; i < day->lines.count; i++) {
        const dc_line *line = &day->lines.at[i];
        plain[i] = line->name ? line->name : dc_name_of_ends(day, line, arena);
        DC_TRY(DC_CHECK(plain[i]));
    }
    for (size_t i = 0; i < day->lines.count; i++) {
        dc_line *line = &day->lines.at[i];
        bool shared = false;
        for (size_t other = 0; line->name && other < day->lines.count; other++)
            shared = shared || (other != i && strcmp(plain[i], plain[other]) == 0);
        line->name = shared ? dc_name_of_ends(day, line, arena) : plain[i];
        DC_TRY(DC_CHECK(line->name));
        if (shared)
            line->name = dc_arena_format(arena, "%s (%s)", line->name, plain[i]);
        DC_TRY(DC_CHECK(line->name));
    }
    return DAYCLEAR_OK;
}

/* A line's rows in one period, by direction; NULL where there is none. */
typedef struct {
    const dc_record *row[2];
} both_ways;

static dc_status pair_rows(const dc_records *rows, dc_arena *arena, const dc_day *day,
                           both_ways **pairs) {
    DC_TRY(DC_ALLOC(arena, *pairs, dc_line_slot(day, day->period_count, 0)));
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        dc_line way = way_of(day, row);
        int line = find_way(day->lines.at, day->lines.count, way);
        int direction = line == DC_NONE ? DC_REVERSE : DC_FORWARD;
        if (direction == DC_REVERSE)
            line = find_way(day->lines.at, day->lines.count, opposite(way));
        if (row->period <= day->period_count)
            (*pairs)[dc_line_slot(day, row->period - 1, (size_t)line)].row[direction] = row;
    }
    return DAYCLEAR_OK;
}

/* A direction without a row carries only what the other direction forces on it. */
static double capacity_of(const dc_record *row, const dc_record *opposite_row) {
    return row            ? row->capacity.capacity_mw
           : opposite_row ? fmax(0, -opposite_row->capacity.capacity_mw)
                          : 0;
}

static dc_status set_capacity(const dc_day *day, both_ways pair, dc_capacity *capacity,
                              dc_error *error) {
    const dc_record *forward = pair.row[DC_FORWARD];
    const dc_record *reverse = pair.row[DC_REVERSE];
    *capacity = (dc_capacity){forward || reverse, capacity_of(forward, reverse),
                              capacity_of(reverse, forward)};
    if (forward && reverse && dc_exceeds(-capacity->reverse_mw, capacity->forward_mw))
        return DC_FAIL(error,
                       "on %s in period %d, no flow fits the capacities of %g MW from %s to %s and "
                       "%g MW back: a negative one forces at least that flow the other way",
                       day->date, forward->period, capacity->forward_mw,
                       forward->capacity.from_zone, forward->capacity.to_zone,
                       capacity->reverse_mw);
    if (-capacity->reverse_mw > capacity->forward_mw)
        capacity->forward_mw = -capacity->reverse_mw;
    return DAYCLEAR_OK;
}

static dc_line_terms terms_of(const dc_day *day, both_ways pair) {
    dc_line_terms terms = {0};
    double stated_ramp[2];
    for (int way = DC_FORWARD; way <= DC_REVERSE; way++) {
        const dc_record *row = pair.row[way];
        terms.loss[way] = row ? dc_given_or(row->capacity.loss, 0) : 0;
        terms.tariff[way] = row ? dc_given_or(row->capacity.tariff, 0) : 0;
        stated_ramp[way] = row ? row->capacity.ramp_mw_per_h : NAN;
    }
    for (int way = DC_FORWARD; way <= DC_REVERSE; way++)
        terms.ramp_mw[way] =
            dc_given_or(stated_ramp[way], dc_given_or(stated_ramp[!way], INFINITY)) * day->period_h;
    return terms;
}

static bool any_has_terms(const dc_records *rows) {
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++)
        if (row->capacity.loss > 0 || row->capacity.tariff > 0 ||
            !isnan(row->capacity.ramp_mw_per_h))
            return true;
    return false;
}

dc_status dc_day_add_lines(const dc_day_inputs *inputs, dc_arena *arena, dc_day *day) {
    const dc_records *rows = &inputs->records[DC_CAPACITIES];
    both_ways *pairs = NULL;
    DC_TRY(list_lines(rows, arena, day));
    size_t slots = dc_line_slot(day, day->period_count, 0);
    DC_TRY(DC_ALLOC(arena, day->capacities, slots));
    if (rows->count == 0)
        return DAYCLEAR_OK;
    DC_TRY(pair_rows(rows, arena, day, &pairs));
    if (any_has_terms(rows))
        DC_TRY(DC_ALLOC(arena, day->line_terms, slots));
    for (size_t slot = 0; slot < slots; slot++) {
        DC_TRY(set_capacity(day, pairs[slot], &day->capacities[slot], arena->error));
        if (day->line_terms)
            day->line_terms[slot] = terms_of(day, pairs[slot]);
    }
    return name_lines(arena, day);
}
