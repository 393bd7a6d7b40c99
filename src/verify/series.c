/* Lists an auction's lines and limited net positions, with their terms in each period, from the
 * inputs. */
#include "verify/network.h"

#include "base/text.h"

#include <string.h>

/* The columns of a capacity. The first three tell one direction of a line. */
enum { FROM, TO, LINE, PERIOD, MW, LOSS, TARIFF, RAMP };

static dc_status add_series(dc_audit *audit, dc_audit_series series) {
    double limit_mw = series.from ? 0 : INFINITY;
    DC_TRY(DC_ALLOC(audit->arena, series.at, audit->periods + 2));
    for (int64_t period = 0; period <= audit->periods + 1; period++)
        series.at[period] = (dc_audit_transport){0, {limit_mw, limit_mw}, {INFINITY, INFINITY}};
    return DC_PUSH(audit->arena, &audit->network->series, series);
}

static dc_audit_series *last_series(const dc_audit *audit) {
    return &audit->network->series.at[audit->network->series.count - 1];
}

/* A direction without a row carries only what the other forces on it, and has the other's ramp. */
static void set_terms(const dc_audit *audit, const dc_value *const rows[2],
                      dc_audit_transport *now) {
    for (int way = DC_FORWARD; way <= DC_REVERSE; way++) {
        const dc_value *own = rows[way];
        const dc_value *other = rows[!way];
        double other_ramp = other ? dc_audit_number(other[RAMP], INFINITY) : INFINITY;
        now->stated = now->stated || own;
        now->limit_mw[way] = own     ? dc_as_real(own[MW])
                             : other ? fmax(0, -dc_as_real(other[MW]))
                                     : 0;
        now->loss[way] = own ? dc_audit_number(own[LOSS], 0) : 0;
        now->tariff[way] = own ? dc_audit_number(own[TARIFF], 0) : 0;
        now->ramp_mw[way] =
            (own ? dc_audit_number(own[RAMP], other_ramp) : other_ramp) * audit->period_h;
    }
}

static bool is_same_way(const dc_value *a, const dc_value *b) {
    return dc_audit_same(a[FROM], b[FROM]) && dc_audit_same(a[TO], b[TO]) &&
           dc_audit_same(a[LINE], b[LINE]);
}

/* Returns the row at *next if it is for this direction and period, and moves past it. */
static const dc_value *take_row(const dc_result *rows, const dc_value *first, int64_t period,
                                size_t *next) {
    const dc_value *row = first && *next < rows->rows ? dc_row(rows, *next) : NULL;
    if (!row || dc_as_int(row[PERIOD]) != period || !is_same_way(row, first))
        return NULL;
    ++*next;
    return row;
}

/* `forward` and `reverse` are the first rows of each direction; the latter may be NULL. */
static dc_status add_line(dc_audit *audit, const dc_result *rows, const dc_value *forward,
                          const dc_value *reverse) {
    size_t next[] = {dc_audit_index(rows, forward), reverse ? dc_audit_index(rows, reverse) : 0};
    const char *name = forward[LINE].type == DC_TEXT ? forward[LINE].text : NULL;
    DC_TRY(add_series(audit,
                      (dc_audit_series){name, dc_as_text(forward[FROM]), dc_as_text(forward[TO])}));
    for (int64_t period = 1; period <= audit->periods; period++) {
        const dc_value *const both[] = {take_row(rows, forward, period, &next[DC_FORWARD]),
                                        take_row(rows, reverse, period, &next[DC_REVERSE])};
        set_terms(audit, both, &last_series(audit)->at[period]);
    }
    return DAYCLEAR_OK;
}

const char *dc_audit_name_of_ends(const char *from, const char *to, char name[3 * DC_NAME_SIZE]) {
    if (strchr(from, '-') || strchr(to, '-'))
        dc_format(name, 3 * (size_t)DC_NAME_SIZE, "(%s)-(%s)", from, to);
    else
        dc_format(name, 3 * (size_t)DC_NAME_SIZE, "%s-%s", from, to);
    return name;
}

/* A line that states another line's name has its ends put before it. The series are so far only
 * lines. */
static dc_status name_lines(dc_audit *audit) {
    dc_audit_series *lines = audit->network->series.at;
    size_t count = audit->network->series.count;
    char ends[3 * DC_NAME_SIZE];
    const char **wanted = NULL;
    DC_TRY(DC_ALLOC(audit->arena, wanted, count));
    for (size_t i = 0; i < count; i++) {
        wanted[i] = dc_arena_text(
            audit->arena, lines[i].name ? lines[i].name
                                        : dc_audit_name_of_ends(lines[i].from, lines[i].to, ends));
        DC_TRY(DC_CHECK(wanted[i]));
    }
    for (size_t i = 0; i < count; i++) {
        size_t alike = 0;
        for (size_t other = 0; lines[i].name && other < count; other++)
            alike += strcmp(wanted[i], wanted[other]) == 0;
        lines[i].name =
            alike > 1 ? dc_arena_format(audit->arena, "%s (%s)",
                                        dc_audit_name_of_ends(lines[i].from, lines[i].to, ends),
                                        wanted[i])
                      : wanted[i];
        DC_TRY(DC_CHECK(lines[i].name));
    }
    return DAYCLEAR_OK;
}

/* A line runs from the zone whose name sorts first, unless only the other way has rows. */
static dc_status list_lines(dc_audit *audit) {
    dc_result rows;
    DC_TRY(dc_audit_table(audit, DC_CAPACITIES,
                          DC_COLUMNS("from_zone", "to_zone", "line", "period", "capacity_mw",
                                     "loss", "tariff", "ramp_mw_per_h"),
                          &rows));
    for (size_t i = 0; i < rows.rows; i++) {
        const dc_value *row = dc_row(&rows, i);
        if (i > 0 && is_same_way(dc_row(&rows, i - 1), row))
            continue;
        const dc_value *reverse = dc_audit_find(&rows, DC_VALUES(row[TO], row[FROM], row[LINE]));
        if (!reverse || reverse > row)
            DC_TRY(add_line(audit, &rows, row, reverse));
    }
    return name_lines(audit);
}

static dc_status list_positions(dc_audit *audit) {
    const dc_result *rows = &audit->position_limits;
    for (size_t i = 0; i < rows->rows; i++) {
        const dc_value *row = dc_row(rows, i);
        if (i == 0 || !dc_audit_same(dc_row(rows, i - 1)[DC_POSITION_ZONE], row[DC_POSITION_ZONE]))
            DC_TRY(add_series(audit, (dc_audit_series){dc_as_text(row[DC_POSITION_ZONE])}));
        double ramp_mw = dc_audit_number(row[DC_POSITION_RAMP], INFINITY) * audit->period_h;
        last_series(audit)->at[dc_as_int(row[DC_POSITION_PERIOD])] =
            (dc_audit_transport){.limit_mw = {dc_audit_number(row[DC_POSITION_MAX], INFINITY),
                                              -dc_audit_number(row[DC_POSITION_MIN], -INFINITY)},
                                 .ramp_mw = {ramp_mw, ramp_mw}};
    }
    return DAYCLEAR_OK;
}

/* An outage overrides a ramp over midnight: the earlier value moves to the nearest one from which
 * the ramps can meet every limit of the day. */
static void find_start(const dc_audit *audit, const dc_audit_series *series) {
    double mw = dc_audit_earlier_mw(audit, series);
    double rise_mw = 0;
    double fall_mw = 0;
    for (int64_t period = 1; period <= audit->periods && !isnan(mw); period++) {
        const dc_audit_transport *now = &series->at[period];
        rise_mw += now->ramp_mw[DC_FORWARD];
        fall_mw += now->ramp_mw[DC_REVERSE];
        mw = fmax(fmin(mw, now->limit_mw[DC_FORWARD] + fall_mw),
                  -now->limit_mw[DC_REVERSE] - rise_mw);
    }
    series->at[0].mw = mw;
}

dc_status dc_audit_list_series(dc_audit *audit) {
    DC_TRY(DC_ALLOC(audit->arena, audit->network, 1));
    DC_TRY(list_lines(audit));
    DC_TRY(list_positions(audit));
    for (size_t i = 0; i < audit->network->series.count; i++)
        find_start(audit, &audit->network->series.at[i]);
    return DAYCLEAR_OK;
}
