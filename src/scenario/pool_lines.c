/* Changes to a pool's lines, links and interfaces. */
#include "market/rows.h"
#include "market/standing.h"
#include "scenario/standing_rows.h"

static bool selects_name(const dc_editing *e, const dc_record *row) {
    return dc_selects(e, DC_CHANGE_NAME, row->place);
}

static bool selects_branch(const dc_editing *e, const dc_record *row) {
    const char *one = row->branch.from_bus;
    const char *other = row->branch.to_bus;
    return selects_name(e, row) && (dc_selects_way(e, one, other) || dc_selects_way(e, other, one));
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

/* For some periods only, it goes out of service. */
static dc_status remove_branch(dc_editing *e, dc_record *row) {
    e->selected = true;
    if (dc_change_has_periods(e->change)) {
        row->branch.in_service = 0;
        return DAYCLEAR_OK;
    }
    row->mark = 1;
    dc_drop_rows_naming(e, DC_NAMES_BRANCH, row->place);
    return keep_buses(e, row);
}

/* A reverse limit keeps its ratio to the limit, so that a one-way link stays one. */
static void alter_limits(dc_editing *e, double *limit_mw, double *reverse_limit_mw) {
    double before_mw = *limit_mw;
    if (isnan(before_mw) && e->change->action != DC_SET) {
        *reverse_limit_mw = dc_changed(e->change, *reverse_limit_mw);
        e->selected = e->selected || !isnan(*reverse_limit_mw);
        return;
    }
    *limit_mw = fmax(fmin(0, before_mw), dc_changed(e->change, before_mw));
    if (isfinite(before_mw) && before_mw != 0)
        *reverse_limit_mw *= *limit_mw / before_mw;
    e->selected = true;
}

static const dc_field *field_of(const dc_editing *e, dc_kind kind) {
    for (const dc_field *field = dc_kinds[kind].fields; field->name; field++)
        if (!dc_field_is_text(field) && dc_change_is_of(e->change, field->name))
            return field;
    return NULL;
}

/* What a field counts as where it is not given. */
static double default_of(const dc_editing *e, double limit_mw) {
    const dc_change *change = e->change;
    return dc_change_is_of(change, "reverse_limit_mw") ? limit_mw
           : dc_change_is_of(change, "tariff")         ? 0
           : dc_change_is_of(change, "penalty")        ? e->day->settings->overload_penalty
           : dc_change_is_of(change, "in_service") || dc_change_is_of(change, "efficiency") ||
                   dc_change_is_of(change, "factor")
               ? 1
               : NAN;
}

static bool is_of_limit(const dc_change *change) {
    return !change->text[DC_CHANGE_FIELD] || dc_change_is_of(change, "limit_mw");
}

/* A field that only lines have passes over links, and the other way round. */
static dc_status alter_branch(dc_editing *e, dc_kind kind, dc_record *row) {
    dc_branch_row *branch = &row->branch;
    const dc_field *field = field_of(e, kind);
    if (e->change->action == DC_REMOVE)
        return remove_branch(e, row);
    if (!is_of_limit(e->change) && field)
        return dc_alter_number(e, kind, field, default_of(e, branch->limit_mw), row);
    if (!is_of_limit(e->change))
        return field_of(e, kind == DC_LINES ? DC_LINKS : DC_LINES) ? DAYCLEAR_OK
                                                                   : dc_find_field(e, kind, &field);
    double before_mw = branch->limit_mw;
    alter_limits(e, &branch->limit_mw, &branch->reverse_limit_mw);
    if (!isnan(branch->limit_mw))
        branch->emergency_limit_mw *= before_mw > 0 ? branch->limit_mw / before_mw : NAN;
    if (branch->emergency_limit_mw < branch->limit_mw)
        branch->emergency_limit_mw = branch->limit_mw;
    return dc_pool_row_check(kind, row, e->arena->error);
}

dc_status dc_alter_pool_lines(dc_editing *e) {
    for (dc_kind kind = DC_LINES; kind <= DC_LINKS; kind++) {
        dc_records *rows = &e->day->records[kind];
        DC_TRY(dc_split_selected(e, kind, selects_branch));
        for (size_t i = 0; i < rows->count; i++)
            if (dc_selects_rows_period(e, &rows->at[i]) && selects_branch(e, &rows->at[i]))
                DC_TRY(alter_branch(e, kind, &rows->at[i]));
        dc_drop_marked(rows);
    }
    return e->selected && !dc_has_network(e->day)
               ? DC_FAIL(e->arena->error, "no line would be left, and the buses would become one; "
                                          "set a limit of 0 instead")
               : DAYCLEAR_OK;
}

/* With periods, it is out of service in the others. */
dc_status dc_add_pool_line(dc_editing *e, const char *from, const char *to) {
    const dc_change *change = e->change;
    dc_kind kind = isnan(change->reactance) ? DC_LINKS : DC_LINES;
    dc_records *rows = &e->day->records[kind];
    dc_record row = dc_record_new(0, 0);
    if (!change->text[DC_CHANGE_NAME])
        return DC_FAIL(e->arena->error, "a pool's line needs a name");
    if (!dc_has_network(e->day))
        return DC_FAIL(e->arena->error, "the market has no network, so its buses are one already");
    if (dc_row_index(&e->day->records[DC_INTERFACES], change->text[DC_CHANGE_NAME]) != DC_NONE)
        return DC_FAIL(e->arena->error, "the name %s is taken", change->text[DC_CHANGE_NAME]);
    row.place = change->text[DC_CHANGE_NAME];
    row.branch.from_bus = from;
    row.branch.to_bus = to;
    row.branch.limit_mw = change->value;
    row.branch.reactance = change->reactance;
    DC_TRY(dc_add_row(e, kind, row));
    if (!dc_change_has_periods(change))
        return DAYCLEAR_OK;
    DC_TRY(dc_standing_split(e->day, kind, row.place, change->first_period, change->last_period,
                             e->arena));
    dc_rows_of(rows, 0, row.place).at->branch.in_service = 0;
    return DAYCLEAR_OK;
}

/* One that is removed for some periods has no limits in those. */
static dc_status alter_interface(dc_editing *e, dc_record *row) {
    const dc_field *field = NULL;
    if (e->change->action == DC_REMOVE) {
        row->interface.limit_mw = row->interface.reverse_limit_mw = INFINITY;
        row->mark = (int8_t)!dc_change_has_periods(e->change);
        e->selected = true;
        return DAYCLEAR_OK;
    }
    if (is_of_limit(e->change)) {
        alter_limits(e, &row->interface.limit_mw, &row->interface.reverse_limit_mw);
        return dc_pool_row_check(DC_INTERFACES, row, e->arena->error);
    }
    DC_TRY(dc_find_field(e, DC_INTERFACES, &field));
    return dc_alter_number(e, DC_INTERFACES, field, default_of(e, row->interface.limit_mw), row);
}

dc_status dc_alter_interfaces(dc_editing *e) {
    dc_records *rows = &e->day->records[DC_INTERFACES];
    DC_TRY(dc_need_market(e, true, "change its lines instead"));
    DC_TRY(dc_split_selected(e, DC_INTERFACES, selects_name));
    for (size_t i = 0; i < rows->count; i++)
        if (dc_selects_rows_period(e, &rows->at[i]) && selects_name(e, &rows->at[i]))
            DC_TRY(alter_interface(e, &rows->at[i]));
    dc_drop_marked(rows);
    return DAYCLEAR_OK;
}
