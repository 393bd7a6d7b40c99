/* Changes to the network, to reserve and to the market's settings. */
#include "market/horizon.h"
#include "market/lookup.h"
#include "market/rows.h"
#include "scenario/editing.h"

#include <string.h>

static bool selects_ends(const dc_editing *e, const char *one, const char *other) {
    return dc_selects_way(e, one, other) || dc_selects_way(e, other, one);
}

static void alter_limit(dc_editing *e, double *limit_mw) {
    *limit_mw = fmax(0, dc_changed(e->change, *limit_mw));
    e->selected = true;
}

/* Declares the buses at the ends of a removed line, so that they stay in the network. */
static dc_status keep_buses(dc_editing *e, const dc_record *line) {
    const char *const ends[] = {line->branch.from_bus, line->branch.to_bus};
    for (size_t end = 0; end < DC_COUNT(ends); end++) {
        dc_record bus = dc_record_new(0, 0);
        bus.place = ends[end];
        if (dc_row_index(&e->day->records[DC_BUSES], bus.place) < 0)
            DC_TRY(dc_add_row(e, DC_BUSES, bus));
    }
    return DAYCLEAR_OK;
}

static dc_status alter_branch(dc_editing *e, dc_kind kind, dc_record *row) {
    const dc_field *field = NULL;
    if (e->change->action == DC_REMOVE) {
        e->selected = true;
        row->mark = 1;
        return keep_buses(e, row);
    }
    if (e->change->text[DC_CHANGE_FIELD] && !dc_change_is_of(e->change, "limit_mw")) {
        DC_TRY(dc_find_field(e, DC_LINES, &field));
        if (kind == DC_LINES)
            row->number[field->slot] = dc_changed(e->change, row->number[field->slot]);
        e->selected = e->selected || kind == DC_LINES;
    } else if (!isnan(row->branch.limit_mw) || e->change->action == DC_SET) {
        double before_mw = row->branch.limit_mw;
        alter_limit(e, &row->branch.limit_mw);
        row->branch.emergency_limit_mw *= before_mw > 0 ? row->branch.limit_mw / before_mw : NAN;
        if (row->branch.emergency_limit_mw < row->branch.limit_mw)
            row->branch.emergency_limit_mw = row->branch.limit_mw;
    }
    return dc_pool_row_check(kind, row, e->arena->error);
}

static dc_status alter_branches(dc_editing *e) {
    if (dc_change_has_periods(e->change))
        return DC_FAIL(e->arena->error, "a pool's line is the same for a whole day");
    for (dc_kind kind = DC_LINES; kind <= DC_LINKS; kind++) {
        dc_records *rows = &e->day->records[kind];
        for (size_t i = 0; i < rows->count; i++) {
            if (dc_selects(e, DC_CHANGE_NAME, rows->at[i].place) &&
                selects_ends(e, rows->at[i].branch.from_bus, rows->at[i].branch.to_bus))
                DC_TRY(alter_branch(e, kind, &rows->at[i]));
        }
        dc_drop_marked(rows);
    }
    return e->selected && !dc_has_network(e->day)
               ? DC_FAIL(e->arena->error, "no line would be left, and the buses would become one; "
                                          "set a limit of 0 instead")
               : DAYCLEAR_OK;
}

dc_status dc_alter_lines(dc_editing *e) {
    return e->pool ? alter_branches(e) : dc_alter_auction_lines(e);
}

/* For the kinds with one number for a period and a place, or a pair of places. */
static void alter_series(dc_editing *e, dc_kind kind) {
    const dc_records *rows = &e->day->records[kind];
    for (size_t i = 0; i < rows->count; i++) {
        dc_record *row = &rows->at[i];
        if (!dc_selects_period(e, row->period) ||
            !(dc_kinds[kind].places == 2 ? dc_selects_way(e, row->place, row->other_place)
                                         : dc_selects(e, DC_CHANGE_NAME, row->place)))
            continue;
        double after = dc_changed(e->change, row->value);
        row->value = kind == DC_BORDER_FLOWS ? after : fmax(0, after);
        e->selected = true;
    }
}

dc_status dc_alter_capacities(dc_editing *e) {
    return e->pool ? alter_branches(e) : dc_alter_capacity_rows(e, false);
}

dc_status dc_alter_border_flows(dc_editing *e) {
    alter_series(e, DC_BORDER_FLOWS);
    return dc_need_market(e, false, "change its demand instead");
}

dc_status dc_alter_reserve(dc_editing *e) {
    alter_series(e, DC_RESERVE_REQUIREMENTS);
    return dc_need_market(e, true, "it has no reserve");
}

static dc_status add_branch(dc_editing *e, const char *from, const char *to) {
    const dc_change *change = e->change;
    dc_record row = dc_record_new(0, 0);
    if (!change->text[DC_CHANGE_NAME] || dc_change_has_periods(change))
        return DC_FAIL(e->arena->error, "a pool's line needs a name, and takes no periods");
    if (!dc_has_network(e->day))
        return DC_FAIL(e->arena->error, "the market has no network, so its buses are one already");
    row.place = change->text[DC_CHANGE_NAME];
    row.branch.from_bus = from;
    row.branch.to_bus = to;
    row.branch.limit_mw = change->value;
    row.branch.reactance = change->reactance;
    return dc_add_row(e, isnan(change->reactance) ? DC_LINKS : DC_LINES, row);
}

static dc_status add_between_places(dc_editing *e, bool parallel) {
    const char *from = dc_find_place(e, DC_CHANGE_ZONE);
    const char *to = dc_find_place(e, DC_CHANGE_TO_ZONE);
    if (!from || !to)
        return DAYCLEAR_OK;
    if (strcmp(from, to) == 0)
        return DC_FAIL(e->arena->error, "both ends are at %s", to);
    return e->pool ? add_branch(e, from, to) : dc_add_auction_line(e, from, to, parallel);
}

dc_status dc_add_line(dc_editing *e) {
    return add_between_places(e, false);
}

dc_status dc_add_parallel_line(dc_editing *e) {
    return add_between_places(e, true);
}

bool dc_change_sets_word(const dc_change *change) {
    return change->target->alter == dc_alter_market &&
           (dc_change_is_of(change, "exclusive_groups") || dc_change_is_of(change, "curtailment"));
}

static dc_status set_word(dc_editing *e, dc_settings *settings) {
    bool of_groups = dc_change_is_of(e->change, "exclusive_groups");
    const char *const *words = of_groups ? dc_group_rule_names : dc_curtailment_names;
    int word = dc_choice(words, e->change->text[DC_CHANGE_NAME]);
    char list[DC_NAME_SIZE];
    if (word == DC_NONE)
        return DC_FAIL(e->arena->error, "the name is %s", dc_list_choices(words, list));
    if (of_groups)
        settings->exclusive_groups = (dc_group_rule)word;
    else
        settings->curtailment = (dc_curtailment)word;
    e->selected = true;
    return dc_need_market(e, false, "it has no blocks, and a penalty for shortage");
}

dc_status dc_alter_market(dc_editing *e) {
    dc_settings *s = dc_arena_copy(e->arena, e->day->settings, 1, sizeof *s);
    dc_error *error = e->arena->error;
    e->day->settings = s;
    DC_TRY(DC_CHECK(e->day->settings));
    if (dc_change_sets_word(e->change))
        return set_word(e, s);
    const char *const names[] = {
        "price_floor",      "price_cap", "shortage_penalty", "surplus_penalty", "reserve_penalty",
        "overload_penalty", NULL};
    double *const numbers[] = {&s->price_floor,     &s->price_cap,       &s->shortage_penalty,
                               &s->surplus_penalty, &s->reserve_penalty, &s->overload_penalty};
    char list[DC_NAME_SIZE];
    int at = dc_choice(names, e->change->text[DC_CHANGE_FIELD]);
    bool penalty = at >= 2;
    if (at < 0)
        return DC_FAIL(error, "the field is exclusive_groups, curtailment, %s",
                       dc_list_choices(names, list));
    DC_TRY(dc_need_market(e, penalty,
                          penalty ? "it has a price_floor and a price_cap"
                                  : "shortage_penalty and surplus_penalty bound its prices"));
    *numbers[at] = dc_changed(e->change, *numbers[at]);
    e->selected = true;
    if (isnan(*numbers[at]))
        return DC_FAIL(error, "the market states no %s, so it can only be set", names[at]);
    if (penalty ? *numbers[at] <= 0 : s->price_cap <= s->price_floor)
        return DC_FAIL(error, "%s",
                       penalty ? "a penalty must be above 0" : "the cap must be above the floor");
    return DAYCLEAR_OK;
}
