/* What joins an auction's day to its neighbours: the flows and net positions that it inherited,
 * from which its ramps start, and those that it carried on. */
#include "verify/network.h"

#include "base/calendar.h"
#include "base/text.h"
#include "statements.h"

#include <string.h>

enum { INHERITED, CARRIED };

/* The columns of a state. A zone's row has no ends. */
enum { FROM, TO, NAME, MW };

/* Each line of the text has a name and a number, and for a line its two ends, separated by tabs. */
static dc_status read_state(const dc_audit *audit, dc_value text, dc_result *rows, bool *readable) {
    char *rest = dc_arena_text(audit->arena, dc_as_text(text));
    *rows = (dc_result){0};
    DC_TRY(DC_CHECK(rest));
    while (rest && *rest) {
        char *fields = strsep(&rest, "\n");
        const char *name = strsep(&fields, "\t");
        const char *number = strsep(&fields, "\t");
        const char *from = strsep(&fields, "\t");
        double mw = 0;
        if (number && dc_read_number(number, &mw) && !from == !fields)
            DC_TRY(dc_audit_add_row(
                audit->arena, rows,
                DC_VALUES(dc_text(from), dc_text(fields), dc_text(name), dc_real(mw))));
        else
            *readable = false;
    }
    dc_audit_sort(rows);
    return DAYCLEAR_OK;
}

static const dc_value *find_value(const dc_result *state, const char *from, const char *to,
                                  const char *name) {
    return dc_audit_find(state, DC_VALUES(dc_text(from), dc_text(to), dc_text(name)));
}

/* The day before may have had the line the other way round. */
double dc_audit_earlier_mw(const dc_audit *audit, const dc_audit_series *series) {
    char ends[3 * DC_NAME_SIZE];
    const dc_value *row = find_value(&audit->inherited, series->from, series->to, series->name);
    if (row || !series->from)
        return row ? dc_as_real(row[MW]) : NAN;
    bool unnamed = strcmp(series->name, dc_audit_name_of_ends(series->from, series->to, ends)) == 0;
    row =
        find_value(&audit->inherited, series->to, series->from,
                   unnamed ? dc_audit_name_of_ends(series->to, series->from, ends) : series->name);
    return row ? -dc_as_real(row[MW]) : NAN;
}

/* A day may start without a state. One from a warm-up comes from days that are not stored. */
static dc_status check_source(dc_audit *audit, dc_value inherited) {
    char yesterday[DC_DATE_SIZE];
    dc_date today = 0;
    dc_result before;
    if (inherited.type == DC_NULL || dc_run_option_of(&audit->run, "--warm-up") ||
        !dc_date_read(audit->day, &today))
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(
        audit->store, audit->arena, dc_sql_verify_carried_on,
        DC_VALUES(audit->run_id, audit->day_id, dc_text(dc_date_text(today - 1, yesterday))),
        &before));
    if (before.rows == 0 || !dc_audit_same(dc_row(&before, 0)[0], inherited))
        dc_audit_report(audit,
                        "the state that the day inherited is not what the day before carried");
    return DAYCLEAR_OK;
}

dc_status dc_audit_inherited(dc_audit *audit) {
    dc_result states;
    bool readable = true;
    DC_TRY(dc_audit_stored(audit, dc_sql_verify_states, &states));
    const dc_value *row = dc_row(&states, 0);
    DC_TRY(read_state(audit, row[INHERITED], &audit->inherited, &readable));
    DC_TRY(read_state(audit, row[CARRIED], &audit->carried, &readable));
    if (readable)
        return check_source(audit, row[INHERITED]);
    dc_audit_report(audit, "an auction's day inherits and carries only flows and net positions");
    return DAYCLEAR_OK;
}

static bool has_value(const dc_value *row, double mw) {
    return row && fabs(dc_as_real(row[MW]) - mw) <= DC_AUDIT_REGION_MW;
}

/* A zone without a result in the last period has the net position 0. */
static bool matches_last_period(const dc_audit *audit) {
    const dc_result *state = &audit->carried;
    size_t lines = 0;
    bool same = true;
    for (size_t i = 0; i < audit->network->series.count; i++) {
        const dc_audit_series *own = &audit->network->series.at[i];
        lines += own->from != NULL;
        same = same && has_value(find_value(state, own->from, own->to, own->name),
                                 own->at[audit->periods].mw);
    }
    for (size_t i = 0; i < audit->zone_count; i++)
        same = same && (audit->zones[i].key.period != audit->periods ||
                        find_value(state, NULL, NULL, audit->zones[i].key.name));
    for (size_t i = 0; i < state->rows; i++) {
        const dc_value *row = dc_row(state, i);
        const dc_audit_zone *zone = dc_audit_find_zone(audit, dc_int(audit->periods), row[NAME]);
        if (row[FROM].type == DC_NULL)
            same = same && has_value(row, zone ? zone->sold_mw - zone->bought_mw : 0);
        else
            lines--;
    }
    return same && lines == 0;
}

/* A day with ramps must leave a state if its orders end at midnight, and any other such day may. */
void dc_audit_carried(dc_audit *audit) {
    bool whole = audit->periods == audit->stored.inputs.calendar_periods;
    bool right = audit->carried.rows > 0 ? whole && matches_last_period(audit)
                                         : !(whole && audit->has_ramps);
    if (!right)
        dc_audit_report(
            audit,
            "the state carried to the next day is not the last period's flows and net positions");
}
