/* An auction's carried state has a row for each zone and then each line, with tabs between its
 * fields, which no name can hold:
 *
 *   ZONE  NET_POSITION_MW
 *   LINE  FLOW_MW  FROM_ZONE  TO_ZONE */
#include "market/assemble.h"
#include "market/carried.h"

#include <string.h>

static dc_status write_rows(const dc_day *day, const dc_outcome *outcome, dc_buffer *rows,
                            dc_error *error) {
    int last = day->period_count - 1;
    char number[DC_NUMBER_SIZE];
    for (int zone = 0; zone < day->zone_count; zone++) {
        const dc_zone_result *own = &outcome->zones[dc_zone_slot(day, last, zone)];
        DC_TRY(dc_buffer_format(rows, error, "%s\t%s\n", day->zones[zone],
                                dc_format_number(own->sold_mw - own->bought_mw, number)));
    }
    for (size_t i = 0; i < day->lines.count; i++) {
        const dc_line *line = &day->lines.at[i];
        double mw = outcome->flows[dc_line_slot(day, last, i)].flow_mw + 0.0;
        DC_TRY(dc_buffer_format(rows, error, "%s\t%s\t%s\t%s\n", line->name,
                                dc_format_number(mw, number), day->zones[line->from],
                                day->zones[line->to]));
    }
    return DAYCLEAR_OK;
}

dc_status dc_carried_write_flows(const dc_day *day, dc_arena *arena, dc_outcome *outcome) {
    dc_buffer rows = {0};
    if (day->period_count != day->inputs->calendar_periods || !outcome->zones)
        return DAYCLEAR_OK;
    dc_status status = write_rows(day, outcome, &rows, arena->error);
    if (status == DAYCLEAR_OK) {
        outcome->carried = dc_arena_text(arena, rows.bytes ? rows.bytes : "");
        status = DC_CHECK(outcome->carried);
    }
    dc_buffer_free(&rows);
    return status;
}

/* A line may point the other way than the day before, and one without a name then has another. */
static dc_status take_flow(dc_line earlier, double mw, dc_arena *arena, dc_day *day) {
    if (earlier.from == DC_NONE || earlier.to == DC_NONE)
        return DAYCLEAR_OK;
    const char *unnamed = dc_name_of_ends(day, &earlier, arena);
    DC_TRY(DC_CHECK(unnamed));
    const char *turned = strcmp(earlier.name, unnamed) == 0
                             ? dc_name_of_ends(day, &(dc_line){earlier.to, earlier.from}, arena)
                             : earlier.name;
    DC_TRY(DC_CHECK(turned));
    for (size_t i = 0; i < day->lines.count; i++) {
        const dc_line *line = &day->lines.at[i];
        if (line->from == earlier.from && line->to == earlier.to &&
            strcmp(line->name, earlier.name) == 0)
            day->earlier_flow_mw[i] = mw;
        if (line->from == earlier.to && line->to == earlier.from && strcmp(line->name, turned) == 0)
            day->earlier_flow_mw[i] = -mw;
    }
    return DAYCLEAR_OK;
}

static dc_status read_row(char *row, dc_arena *arena, dc_day *day) {
    const char *name = strsep(&row, "\t");
    const char *number = strsep(&row, "\t");
    const char *from = strsep(&row, "\t");
    const char *to = row;
    double mw = 0;
    if (!number || !dc_read_number(number, &mw) || (from && !to))
        return DC_FAIL(arena->error, "the database is damaged: the carried state of %s", name);
    if (from)
        return take_flow((dc_line){dc_day_zone(day, from), dc_day_zone(day, to), name}, mw, arena,
                         day);
    int zone = dc_day_zone(day, name);
    if (zone != DC_NONE)
        day->earlier_position_mw[zone] = mw;
    return DAYCLEAR_OK;
}

dc_status dc_carried_read_flows(const char *text, dc_arena *arena, dc_day *day) {
    if (!text)
        return DAYCLEAR_OK;
    char *rest = dc_arena_text(arena, text);
    DC_TRY(DC_CHECK(rest));
    DC_TRY(DC_ALLOC(arena, day->earlier_flow_mw, day->lines.count));
    DC_TRY(DC_ALLOC(arena, day->earlier_position_mw, day->zone_count));
    for (size_t i = 0; i < day->lines.count; i++)
        day->earlier_flow_mw[i] = NAN;
    for (int zone = 0; zone < day->zone_count; zone++)
        day->earlier_position_mw[zone] = NAN;
    while (rest && *rest)
        DC_TRY(read_row(strsep(&rest, "\n"), arena, day));
    return DAYCLEAR_OK;
}
