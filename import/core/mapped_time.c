/* Reads a row's day and period: directly where the period is a count, and otherwise by the clock.
 */
#include "import/core/mapped_time.h"

#include <string.h>

enum { HOUR_MINUTES = 60, QUARTER_MINUTES = 15, DAY_HOURS = 24 };

static const dc_mapping *mapping_of(const dc_table *table) {
    return (const dc_mapping *)table->layout.format;
}

static bool has(const dc_table *table, int column) {
    return dc_cell_position(table, column) >= 0;
}

static int column_if_present(const dc_table *table, int column) {
    return has(table, column) ? column : DC_NONE;
}

static bool is_blank(const dc_table *table, int column) {
    return dc_cell_is_empty(table, column) || strcmp(dc_cell(table, column), "-") == 0;
}

bool dc_row_is_empty(const dc_table *table) {
    const dc_mapping *mapping = mapping_of(table);
    bool has_numbers = false;
    if (table->wide_column)
        return is_blank(table, mapping->wide.cell_column);
    for (int column = 0; column < DC_MAX_COLUMNS; column++) {
        if (mapping->format.columns[column].type != DC_NUMBER_COLUMN || !has(table, column))
            continue;
        if (!is_blank(table, column))
            return false;
        has_numbers = true;
    }
    return has_numbers;
}

static int usual_minutes(const dc_table *table, dc_date date) {
    const dc_mapping *mapping = mapping_of(table);
    return mapping->switches && date >= mapping->quarter_hours_from
               ? QUARTER_MINUTES
               : table->settings.period_minutes;
}

/* Leaves *minutes as it is unless the row has its own. */
static dc_status read_own_minutes(dc_table *table, int *minutes) {
    return dc_cell_is_empty(table, DC_MINUTES_COLUMN)
               ? DAYCLEAR_OK
               : dc_cell_minutes(table, DC_MINUTES_COLUMN, minutes);
}

/* A standing row without a day holds for every day, whatever --date says. */
static dc_status read_standing_day(dc_table *table, dc_when *when) {
    *when = (dc_when){DC_EVERY_DAY, 0, table->settings.period_minutes, 1};
    return dc_cell_is_empty(table, DC_DAY_COLUMN) ? DAYCLEAR_OK
                                                  : dc_cell_date(table, DC_DAY_COLUMN, &when->date);
}

/* The columns that say what a row is about. */
static uint64_t series_of(const dc_mapping *mapping) {
    uint64_t series = 0;
    int column = DC_FIRST_FIELD_COLUMN;
    for (const dc_field *field = dc_kinds[mapping->kind].fields; field->name; field++, column++)
        if (dc_field_is_text(field) || field->type == DC_FIELD_SIDE)
            series |= (uint64_t)1 << column;
    return series;
}

static dc_time_columns time_columns(const dc_table *table) {
    const dc_mapping *mapping = mapping_of(table);
    dc_time_columns columns = {
        .day = DC_DAY_COLUMN,
        .start = column_if_present(table, DC_START_COLUMN),
        .end = column_if_present(table, DC_END_COLUMN),
        .hour = column_if_present(table, DC_HOUR_COLUMN),
        .minute = column_if_present(table, DC_MINUTE_COLUMN),
        .series = series_of(mapping),
        .timezone = mapping->file_timezone,
        .quarter_hours_from = mapping->switches ? &mapping->quarter_hours_from : NULL,
        .hours_from_1 = mapping->first_period_stated,
        .long_ranges = true,
        .advice = mapping->format.users ? "if the times are ends, write column.end for column.start"
                                        : "if the times are ends, head the column \"end\""};
    if (table->clock.proof_line[DC_HAS_LABELS]) {
        columns.start = columns.end = DC_NONE;
        columns.hour = DC_PERIOD_COLUMN;
        columns.hours_from_1 = true;
    }
    if (mapping->period_offset && columns.hour >= 0) {
        columns.start = columns.hour;
        columns.hour = DC_NONE;
    }
    return columns;
}

/* An order or a published figure may be for an hour in a market of quarter-hours. Any other input
 * for that hour holds in each of its periods, and a flexible order's duration counts in them. */
static void divide_long_period(const dc_table *table, dc_when *when) {
    dc_kind kind = mapping_of(table)->kind;
    int parts = when->period_minutes / usual_minutes(table, when->date);
    if (parts < 2 || dc_kinds[kind].aside ||
        (dc_kind_is_orders(kind) && kind != DC_FLEXIBLE_ORDERS))
        return;
    when->period = parts * (when->period - 1) + 1;
    when->period_count *= parts;
    when->period_minutes /= parts;
}

static dc_status read_by_clock(dc_table *table, dc_when *when) {
    dc_time_columns columns = time_columns(table);
    DC_TRY(read_own_minutes(table, &columns.period_minutes));
    DC_TRY(dc_row_when(table, &columns, dc_row_is_empty(table), when));
    if (when->period_count > 0 && dc_range_gives_last_period(table) && !when->is_range)
        return DC_BAD_CELL(table, DC_NO_COLUMN,
                           "the order needs last_period, an end, or a range of time");
    if (!columns.period_minutes)
        divide_long_period(table, when);
    return DAYCLEAR_OK;
}

/* Has the file read again, with its periods taken for labels on the clock. */
static dc_status turn_to_labels(dc_table *table, dc_when *when) {
    dc_clock_learn(table, DC_HAS_LABELS);
    when->period_count = 0;
    return DAYCLEAR_OK;
}

/* An exchange that numbers its hours by the clock has an hour 24 on the short day, and perhaps an
 * empty row for the hour that is skipped. */
static dc_status check_short_day(dc_table *table, dc_when *when) {
    dc_local_day day;
    DC_TRY(dc_market_day(table, when->date, &day));
    bool by_clock = dc_period_count(&day, HOUR_MINUTES) < DAY_HOURS &&
                    (when->period == DAY_HOURS || dc_row_is_empty(table));
    return by_clock ? turn_to_labels(table, when) : DAYCLEAR_OK;
}

static dc_status read_counted(dc_table *table, dc_when *when) {
    const dc_mapping *mapping = mapping_of(table);
    bool quarter = false;
    dc_spelled_time label;
    DC_TRY(dc_kinds[mapping->kind].standing ? read_standing_day(table, when)
                                            : dc_cell_date(table, DC_DAY_COLUMN, &when->date));
    if (dc_cell_period(table, DC_PERIOD_COLUMN, &when->period, &quarter) != DAYCLEAR_OK)
        return dc_spell_time(dc_cell(table, DC_PERIOD_COLUMN), &label) && label.start.has_time
                   ? turn_to_labels(table, when)
                   : DAYCLEAR_FAILED;
    when->period_count = 1;
    when->period_minutes = usual_minutes(table, when->date);
    DC_TRY(read_own_minutes(table, &when->period_minutes));
    when->period_minutes = quarter ? QUARTER_MINUTES : when->period_minutes;
    when->period += quarter ? 0 : mapping->period_offset;
    if (when->period == 0 &&
        (dc_kinds[mapping->kind].period_optional || dc_kinds[mapping->kind].standing))
        return DC_BAD_CELL(table, DC_PERIOD_COLUMN,
                           "there is no period 0; leave the cell empty for all periods");
    return mapping->format.users && when->date != DC_EVERY_DAY &&
                   when->period_minutes == HOUR_MINUTES
               ? check_short_day(table, when)
               : DAYCLEAR_OK;
}

/* A file may label its hours by the clock, and yet count the periods of later days of
 * quarter-hours. */
static dc_status is_counted_among_labels(dc_table *table, bool *counted) {
    const dc_mapping *mapping = mapping_of(table);
    int minutes = HOUR_MINUTES;
    dc_date date = 0;
    long period = 0;
    bool quarter = false;
    if (!dc_spell_period(dc_cell(table, DC_PERIOD_COLUMN), &period, &quarter))
        return DAYCLEAR_OK;
    DC_TRY(dc_cell_date(table, DC_DAY_COLUMN, &date));
    minutes = mapping->switches && date >= mapping->quarter_hours_from ? QUARTER_MINUTES : minutes;
    DC_TRY(read_own_minutes(table, &minutes));
    *counted = quarter || minutes != HOUR_MINUTES;
    return DAYCLEAR_OK;
}

static bool has_no_period(const dc_table *table) {
    for (int column = DC_PERIOD_COLUMN; column <= DC_HOUR_COLUMN; column++)
        if (!dc_cell_is_empty(table, column))
            return false;
    return true;
}

dc_status dc_mapped_when(dc_table *table, dc_when *when) {
    const dc_kind_info *kind = &dc_kinds[mapping_of(table)->kind];
    bool may_lack_period = kind->standing || kind->period_optional;
    if (may_lack_period && has_no_period(table))
        return read_standing_day(table, when);
    bool counted = has(table, DC_PERIOD_COLUMN) && !table->clock.proof_line[DC_HAS_LABELS];
    if (table->clock.proof_line[DC_HAS_LABELS])
        DC_TRY(is_counted_among_labels(table, &counted));
    if (counted && has(table, DC_DAY_COLUMN))
        return read_counted(table, when);
    if (has(table, DC_START_COLUMN) || has(table, DC_END_COLUMN) || has(table, DC_HOUR_COLUMN) ||
        table->clock.proof_line[DC_HAS_LABELS])
        return read_by_clock(table, when);
    if (!counted)
        return DC_FAIL(table->error, "line %d: the column %s is missing", table->layout.header.line,
                       table->layout.format->columns[DC_PERIOD_COLUMN].names);
    return read_counted(table, when);
}
