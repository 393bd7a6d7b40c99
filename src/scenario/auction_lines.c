/* Changes to an auction's lines: their capacities, losses, tariffs and ramps, and the margins of
 * flow-based limits. */
#include "base/c_locale.h"
#include "market/horizon.h"
#include "market/lookup.h"
#include "scenario/editing.h"

#include <string.h>

/* A line answers to what the results call it: "A-B" either way round, or else its own name or
 * "A-B (name)". */
static bool selects_name(const dc_editing *e, const char *from, const char *to, const char *own) {
    char name[4 * DC_NAME_SIZE];
    dc_format(name, sizeof name, "%s-%s", from, to);
    if (own)
        dc_append(name, sizeof name, " ", "(%s)", own);
    return dc_selects(e, DC_CHANGE_NAME, name) || (own && dc_selects(e, DC_CHANGE_NAME, own));
}

static bool selects_row(const dc_editing *e, const dc_record *row, bool both_ways) {
    const char *from = row->capacity.from_zone;
    const char *to = row->capacity.to_zone;
    const char *own = row->capacity.line;
    return dc_selects_period(e, row->period) &&
           (dc_selects_way(e, from, to) || (both_ways && dc_selects_way(e, to, from))) &&
           (selects_name(e, from, to, own) || selects_name(e, to, from, own));
}

/* A change without a field never forces a flow, or more of one than scaling does. A line that is
 * removed stops at once, whatever its ramp. */
static void alter_capacity(dc_editing *e, dc_record *row) {
    const dc_change *change = e->change;
    double before_mw = row->capacity.capacity_mw;
    double least_mw = change->text[DC_CHANGE_FIELD] || change->action == DC_SCALE ? -INFINITY
                      : change->action == DC_SHIFT ? fmin(0, before_mw)
                                                   : 0;
    row->capacity.capacity_mw = fmax(least_mw, dc_changed(change, before_mw));
    if (change->action == DC_REMOVE)
        row->capacity.ramp_mw_per_h = NAN;
    e->selected = true;
}

/* An absent loss or tariff is 0. An absent ramp is no limit, and so can only be set. */
static dc_status alter_term(dc_editing *e, dc_record *row, int slot) {
    double *term = &row->number[slot];
    bool is_ramp = slot == DC_NUMBER_SLOT(capacity.ramp_mw_per_h);
    double after = dc_changed(e->change, is_ramp ? *term : dc_given_or(*term, 0));
    if (isnan(after))
        return DAYCLEAR_OK;
    if (after < 0 && e->change->action == DC_SET)
        return DC_FAIL(e->arena->error, "the value %g is negative", after);
    *term = fmax(0, after);
    e->selected = true;
    return row->capacity.loss >= 1
               ? DC_FAIL(e->arena->error,
                         "the loss from %s to %s would be %g, but is a share below 1",
                         row->capacity.from_zone, row->capacity.to_zone, row->capacity.loss)
               : DAYCLEAR_OK;
}

dc_status dc_alter_capacity_rows(dc_editing *e, bool both_ways) {
    const dc_records *rows = &e->day->records[DC_CAPACITIES];
    const dc_field *field = NULL;
    if (e->change->text[DC_CHANGE_FIELD])
        DC_TRY(dc_find_field(e, DC_CAPACITIES, &field));
    for (size_t i = 0; i < rows->count; i++) {
        if (!selects_row(e, &rows->at[i], both_ways))
            continue;
        if (field && field->slot != DC_NUMBER_SLOT(capacity.capacity_mw))
            DC_TRY(alter_term(e, &rows->at[i], field->slot));
        else
            alter_capacity(e, &rows->at[i]);
    }
    return DAYCLEAR_OK;
}

dc_status dc_alter_auction_lines(dc_editing *e) {
    const char *const *asked = e->change->text;
    const dc_records *limits = &e->day->records[DC_FLOW_LIMITS];
    bool of_margins =
        !asked[DC_CHANGE_FIELD] && !asked[DC_CHANGE_ZONE] && !asked[DC_CHANGE_TO_ZONE];
    for (size_t i = 0; of_margins && i < limits->count; i++) {
        dc_record *row = &limits->at[i];
        if (!dc_selects_period(e, row->period) || !dc_selects(e, DC_CHANGE_NAME, row->place))
            continue;
        row->flow_limit.margin_mw = fmax(0, dc_changed(e->change, row->flow_limit.margin_mw));
        e->selected = true;
    }
    return dc_alter_capacity_rows(e, true);
}

static dc_record way_in(int period, const char *from, const char *to, const char *line) {
    dc_record row = dc_record_new(0, period);
    row.capacity.from_zone = from;
    row.capacity.to_zone = to;
    row.capacity.line = line;
    return row;
}

static dc_record *find_way(const dc_records *rows, const dc_record *key) {
    for (size_t i = 0; i < rows->count; i++)
        if (dc_record_compare_place(&rows->at[i], key, dc_kinds[DC_CAPACITIES].places) == 0)
            return &rows->at[i];
    return NULL;
}

/* A direction without a row had only the flow that the other forced on it. */
static dc_status widen_both_ways(dc_editing *e, dc_record ways[2]) {
    dc_records *rows = &e->day->records[DC_CAPACITIES];
    dc_record *held[] = {find_way(rows, &ways[0]), find_way(rows, &ways[1])};
    for (int way = 0; way < 2; way++)
        ways[way].capacity.capacity_mw =
            e->change->value + (held[!way] ? fmax(0, -held[!way]->capacity.capacity_mw) : 0);
    for (int way = 0; way < 2; way++)
        if (held[way])
            held[way]->capacity.capacity_mw += e->change->value;
    for (int way = 0; way < 2; way++)
        if (!held[way])
            DC_TRY(DC_PUSH(e->arena, rows, ways[way]));
    e->selected = true;
    return DAYCLEAR_OK;
}

/* The day's spelling of the change's name, if a line between the zones has it; else NULL. */
static const char *find_line_name(const dc_editing *e, const char *from, const char *to) {
    const dc_records *rows = &e->day->records[DC_CAPACITIES];
    const char *name = e->change->text[DC_CHANGE_NAME];
    for (size_t i = 0; name && i < rows->count; i++) {
        const dc_record *row = &rows->at[i];
        bool joins = (strcmp(row->place, from) == 0 && strcmp(row->other_place, to) == 0) ||
                     (strcmp(row->place, to) == 0 && strcmp(row->other_place, from) == 0);
        if (joins && row->capacity.line && dc_equal_any_case(row->capacity.line, name))
            return row->capacity.line;
    }
    return NULL;
}

dc_status dc_add_auction_line(dc_editing *e, const char *from, const char *to, bool parallel) {
    const char *line = find_line_name(e, from, to);
    int periods = dc_pool_day_periods(e->day);
    if (parallel && line)
        return DC_FAIL(e->arena->error, "the name %s is taken", line);
    line = parallel ? e->change->text[DC_CHANGE_NAME] : line;
    for (int period = 1; period <= periods; period++) {
        dc_record ways[] = {way_in(period, from, to, line), way_in(period, to, from, line)};
        if (dc_selects_period(e, period))
            DC_TRY(widen_both_ways(e, ways));
    }
    return DAYCLEAR_OK;
}
