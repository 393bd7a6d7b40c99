/* Reads a row's time in three steps: its labels give a start on the file's clock; the time zone and
 * the order of the rows make that an instant; and the market's calendar makes that a period.
 *
 * A "reading" is what a clock shows, in seconds since 1970-01-01 00:00 on that clock. */
#include "import/core/clock.h"

#include "base/civil.h"
#include "import/core/table.h"

#include <string.h>

enum { CALENDAR_ENTRIES = 4096, HOUR_S = 3600, LONGEST_PERIOD = 60, QUARTER_HOUR = 15 };

/* A row's time on its way to a period. */
typedef struct {
    dc_table *table;
    const dc_time_columns *columns;
    int column; /* for messages */
    bool empty;
    dc_spelled_date start, end; /* their marks and offsets */
    dc_instant start_reading, end_reading;
    bool has_end, by_end; /* it is a range; it is labelled by its end alone */
    int minutes;          /* 0 until known */
    bool counted;         /* the start is hours since midnight, whatever the clock shows */
    bool exists;
    dc_instant instant;
} row_time;

static dc_status day_in(dc_table *table, const char *timezone, dc_calendar_entry **calendar,
                        dc_date date, dc_local_day *day) {
    if (!*calendar)
        DC_TRY(DC_ALLOC(table->arena, *calendar, CALENDAR_ENTRIES));
    dc_calendar_entry *entry = &(*calendar)[(uint32_t)date % CALENDAR_ENTRIES];
    if (!entry->known || entry->date != date) {
        DC_TRY(dc_local_day_of(timezone, date, &entry->day, table->error));
        entry->known = true;
        entry->date = date;
    }
    *day = entry->day;
    return DAYCLEAR_OK;
}

dc_status dc_market_day(dc_table *table, dc_date date, dc_local_day *day) {
    return day_in(table, table->settings.timezone, &table->clock.market_calendar, date, day);
}

static const char *timezone_of(const row_time *r) {
    return r->columns->timezone ? r->columns->timezone : r->table->settings.timezone;
}

static dc_date date_of(dc_instant reading) {
    return (dc_date)dc_floor_divide(reading, DC_DAY_S);
}

/* The day on the file's clock that has the reading. */
static dc_status file_day(const row_time *r, dc_instant reading, dc_local_day *day) {
    dc_clock *clock = &r->table->clock;
    return day_in(r->table, timezone_of(r),
                  r->columns->timezone ? &clock->file_calendar : &clock->market_calendar,
                  date_of(reading), day);
}

static int usual_minutes(const row_time *r, dc_date date) {
    const dc_time_columns *columns = r->columns;
    if (columns->period_minutes)
        return columns->period_minutes;
    return columns->quarter_hours_from && date >= *columns->quarter_hours_from
               ? QUARTER_HOUR
               : r->table->settings.period_minutes;
}

/* ---- From labels to a reading ---- */

static bool knows(const dc_table *table, dc_label_fact fact) {
    return table->clock.proof_line[fact] != 0;
}

void dc_clock_learn(dc_table *table, dc_label_fact fact) {
    dc_clock *clock = &table->clock;
    if (knows(table, fact) || clock->start_again)
        return;
    /* These two were judged with the hours counted from 1. */
    if (fact == DC_HAS_HOUR_0)
        clock->proof_line[DC_SKIPS_HOUR] = clock->proof_line[DC_COUNTS_HOURS] = 0;
    clock->proof_line[fact] = table->reader.line;
    clock->start_again = true;
}

void dc_clock_rewind(dc_clock *clock) {
    clock->start_again = false;
    clock->repeated = (dc_repeated_hours){0};
    memset(&clock->seen, 0, sizeof clock->seen);
}

static dc_status read_label(dc_table *table, int column, dc_recent_label *label) {
    char spare[DC_NUMBER_SIZE];
    const char *text = dc_cell_date_text(table, column, spare);
    if (*text && strcmp(text, label->text) == 0)
        return DAYCLEAR_OK;
    *label->text = '\0';
    if (!*text)
        return DC_BAD_CELL(table, column, "the time is missing");
    if (strlen(text) >= sizeof label->text || !dc_spell_time(text, &label->time))
        return DC_BAD_CELL(table, column,
                           "\"%.60s\" is not a time (write YYYY-MM-DD HH:MM), a range or an hour",
                           text);
    if (label->time.start.has_date)
        DC_TRY(dc_cell_settle_date(table, column, &label->time.start, &label->start_date));
    if (label->time.form == DC_RANGE && label->time.end.has_date)
        DC_TRY(dc_cell_settle_date(table, column, &label->time.end, &label->end_date));
    memcpy(label->text, text, strlen(text) + 1);
    return DAYCLEAR_OK;
}

static void set_end(row_time *r, const dc_spelled_date *end, dc_date date) {
    enum { FIVE_MINUTES_S = 300 };
    r->has_end = true;
    r->end = *end;
    date = end->has_date ? date : date_of(r->start_reading);
    r->end_reading = (dc_instant)date * DC_DAY_S + end->time_s;
    /* An end such as 00:59 or 00:59:59 names the period's last minute or second. */
    int short_s = FIVE_MINUTES_S - end->time_s % FIVE_MINUTES_S;
    r->end_reading += short_s == 1 || short_s == 60 ? short_s : 0;
    r->end_reading += !end->has_date && end->time_s == 0 ? DC_DAY_S : 0;
}

/* In a column that may hold starts or ends, 0 shows starts and 24 ends. Without either, a time is a
 * start, and a number an end. */
static dc_status judge_hour_label(row_time *r, const dc_spelled_time *time) {
    dc_table *table = r->table;
    bool numbered = time->form == DC_HOUR_NUMBER;
    if (numbered && r->columns->hours_from_1) {
        r->by_end = true;
        return DAYCLEAR_OK;
    }
    if (time->start.time_s == 0 && !time->start.has_date)
        dc_clock_learn(table, DC_HAS_HOUR_0);
    if (time->start.time_s == DC_DAY_S && !numbered)
        dc_clock_learn(table, DC_HAS_HOUR_24);
    if (knows(table, DC_HAS_HOUR_0) && knows(table, DC_HAS_HOUR_24))
        return DC_BAD_CELL(table, r->column,
                           "the file has both 00:00 (line %d) and 24:00 (line %d), so its times "
                           "may be starts or ends; write 24:00 or 00:00 throughout",
                           table->clock.proof_line[DC_HAS_HOUR_0],
                           table->clock.proof_line[DC_HAS_HOUR_24]);
    r->by_end = numbered ? !knows(table, DC_HAS_HOUR_0) : knows(table, DC_HAS_HOUR_24);
    if (numbered && r->by_end && !table->clock.seen.hour_number_line)
        table->clock.seen.hour_number_line = table->reader.line;
    table->clock.seen.counts_from_1 |=
        time->start.time_s == HOUR_S || time->start.time_s >= DC_DAY_S;
    return DAYCLEAR_OK;
}

/* Numbered hours either follow the clock through a change, or count on from midnight. */
static dc_status place_numbered_hour(row_time *r, dc_date date) {
    dc_table *table = r->table;
    dc_instant midnight = (dc_instant)date * DC_DAY_S;
    dc_instant since_s = r->start_reading - midnight;
    dc_local_day day;
    DC_TRY(file_day(r, midnight, &day));
    dc_instant length_s = day.end - day.start;
    dc_instant change_s = day.change - day.start;
    bool skipped = since_s >= change_s && since_s < change_s + DC_DAY_S - length_s;
    r->exists = since_s >= 0 && (since_s < DC_DAY_S || since_s < length_s);
    if (r->exists && !r->empty && since_s >= length_s)
        dc_clock_learn(table, DC_SKIPS_HOUR);
    if (r->exists && !r->empty && (since_s >= DC_DAY_S || skipped))
        dc_clock_learn(table, DC_COUNTS_HOURS);
    bool by_clock = knows(table, DC_HAS_MARKS) || knows(table, DC_SKIPS_HOUR);
    r->counted = knows(table, DC_COUNTS_HOURS) && !by_clock;
    r->instant = day.start + since_s;
    r->exists = r->exists && (!r->counted || since_s < length_s);
    if (!r->exists && !r->empty)
        return DC_BAD_CELL(table, r->column, "there is no hour %.40s: the day has %d hours in %s",
                           dc_cell(table, r->column), (int)(length_s / HOUR_S), timezone_of(r));
    if (r->exists && since_s >= DC_DAY_S && by_clock && !r->empty)
        return DC_BAD_CELL(
            table, r->column,
            "hour %.40s is ambiguous, as the hours follow the clock on line %d; "
            "write the repeated hour with a B, as in 3B",
            dc_cell(table, r->column),
            table->clock.proof_line[knows(table, DC_HAS_MARKS) ? DC_HAS_MARKS : DC_SKIPS_HOUR]);
    r->exists = r->exists && (r->counted || since_s < DC_DAY_S);
    return DAYCLEAR_OK;
}

static dc_status add_minute(row_time *r) {
    int minute = 0;
    bool quarter = false;
    DC_TRY(dc_cell_period(r->table, r->columns->minute, &minute, &quarter));
    if (quarter || minute >= 60)
        return DC_BAD_CELL(r->table, r->columns->minute, "\"%.40s\" is not a minute from 0 to 59",
                           dc_cell(r->table, r->columns->minute));
    r->start_reading += (dc_instant)60 * minute;
    r->minutes = 0;
    return DAYCLEAR_OK;
}

static dc_status start_from_hour(row_time *r, dc_date date) {
    r->minutes = LONGEST_PERIOD;
    r->start_reading -= r->by_end ? HOUR_S : 0;
    if (r->columns->minute >= 0)
        DC_TRY(add_minute(r));
    return place_numbered_hour(r, date);
}

static dc_status start_from_moment(row_time *r) {
    dc_table *table = r->table;
    if (!r->by_end && r->start.time_s == DC_DAY_S)
        return DC_BAD_CELL(table, r->column, "%.40s is the end of a period, not its start%s%s",
                           dc_cell(table, r->column), r->columns->advice ? "; " : "",
                           r->columns->advice ? r->columns->advice : "");
    if (r->by_end && !r->start.has_date && r->start.time_s == 0)
        return DC_BAD_CELL(table, r->column,
                           "%.40s is ambiguous: it may end this day or the one before; write 24:00",
                           dc_cell(table, r->column));
    if (r->by_end) {
        r->minutes = usual_minutes(r, date_of(r->start_reading - 1));
        r->start_reading -= (dc_instant)60 * r->minutes;
    }
    return DAYCLEAR_OK;
}

static dc_status read_labels(row_time *r) {
    dc_table *table = r->table;
    dc_clock *clock = &table->clock;
    const dc_time_columns *columns = r->columns;
    const dc_spelled_time *time = &clock->first.time;
    DC_TRY(read_label(table, r->column, &clock->first));
    dc_date date = clock->first.start_date;
    if (!time->start.has_date)
        DC_TRY(dc_cell_date(table, columns->day, &date));
    r->start = time->start;
    r->start_reading = (dc_instant)date * DC_DAY_S + time->start.time_s;
    clock->seen.column = r->column;
    clock->seen.has_time |= time->start.has_time;
    if (!time->start.has_time && !clock->seen.bare_date_line)
        clock->seen.bare_date_line = table->reader.line;
    if (time->start.occurrence == DC_SECOND_OCCURRENCE)
        dc_clock_learn(table, DC_HAS_MARKS);
    if (time->form == DC_RANGE) {
        set_end(r, &time->end, clock->first.end_date);
    } else if (columns->start >= 0 && columns->end >= 0) {
        DC_TRY(read_label(table, columns->end, &clock->second));
        set_end(r, &clock->second.time.start, clock->second.start_date);
        clock->seen.has_time = true;
    }
    if (r->has_end)
        return DAYCLEAR_OK;
    r->by_end = time->form == DC_HOUR_ENDING || r->column == columns->end;
    if (r->column == columns->hour && !r->by_end)
        DC_TRY(judge_hour_label(r, time));
    return time->form == DC_MOMENT ? start_from_moment(r) : start_from_hour(r, date);
}

/* ---- From a reading to an instant ---- */

/* Whether the clock shows the reading before its change, and after. Both hold in a repeated hour,
 * and neither in a skipped one. */
static bool shows_before(const dc_local_day *day, dc_instant reading) {
    return reading - day->offset_before_s < day->change;
}

static bool shows_after(const dc_local_day *day, dc_instant reading) {
    return reading - day->offset_after_s >= day->change;
}

/* A name such as CST means different things in different countries, and CET is often written all
 * year, so it must be what the file's clock shows. */
static dc_status check_abbreviation(const row_time *r, const dc_local_day *day) {
    dc_instant end = r->instant + (dc_instant)60 * r->minutes;
    bool fits_before = r->instant < day->change && r->start.offset_s == day->offset_before_s;
    bool fits_after =
        (r->by_end ? end : r->instant) >= day->change && r->start.offset_s == day->offset_after_s;
    if (fits_before || fits_after || r->empty)
        return DAYCLEAR_OK;
    return DC_BAD_CELL(r->table, r->column,
                       "%.60s is not a time in %s; set the market's timezone, or file_timezone in "
                       "a mapping",
                       dc_cell(r->table, r->column), timezone_of(r));
}

static dc_status place_in_repeat(row_time *r, const dc_local_day *day) {
    dc_repeat_query query = {r->column,
                             r->columns->series,
                             date_of(r->start_reading),
                             (int)(r->start_reading - day->offset_after_s - day->change),
                             day->offset_before_s - day->offset_after_s,
                             r->empty};
    /* "02:45 - 02:00" ends after the change, so it starts before. */
    if (r->has_end && r->end_reading <= r->start_reading && !r->start.occurrence)
        r->start.occurrence = DC_FIRST_OCCURRENCE;
    if (r->start.has_offset)
        r->start.occurrence = r->instant < day->change ? DC_FIRST_OCCURRENCE : DC_SECOND_OCCURRENCE;
    return dc_repeated_hour_place(r->table, &query, &r->start.occurrence);
}

/* The period before the clocks go forward ends at 02:00 in some files, and at 03:00 in others. */
static bool ends_at_change(const row_time *r, const dc_local_day *day) {
    dc_instant end = r->start_reading + (dc_instant)60 * r->minutes;
    return r->by_end && r->minutes > 0 && end - day->offset_after_s == day->change &&
           r->table->clock.seen.last_end != day->change + day->offset_before_s;
}

static dc_status find_instant(row_time *r) {
    dc_local_day day;
    r->instant = r->start_reading - r->start.offset_s;
    DC_TRY(file_day(r, r->start_reading, &day));
    if (r->start.has_offset && r->start.offset_s != day.offset_before_s &&
        r->start.offset_s != day.offset_after_s && !r->start.abbreviated)
        return DAYCLEAR_OK;
    bool before = shows_before(&day, r->start_reading);
    bool after = shows_after(&day, r->start_reading);
    bool marked_second = r->start.occurrence == DC_SECOND_OCCURRENCE;
    if (day.offset_before_s > day.offset_after_s)
        DC_TRY(place_in_repeat(r, &day));
    if (r->start.has_offset)
        return r->start.abbreviated ? check_abbreviation(r, &day) : DAYCLEAR_OK;
    if (!before && !after && !r->empty && ends_at_change(r, &day)) {
        r->instant = day.change - (dc_instant)60 * r->minutes;
        return DAYCLEAR_OK;
    }
    r->exists = marked_second ? before && after : before || after;
    if (!r->exists && !r->empty)
        return DC_BAD_CELL(r->table, r->column,
                           marked_second ? "%.60s is marked as a repeated hour, but in %s the "
                                           "clocks do not repeat it; is the timezone right?"
                                         : "%.60s comes never in %s, as the clocks skip it; is the "
                                           "timezone right?",
                           dc_cell(r->table, r->column), timezone_of(r));
    r->table->clock.seen.counts_from_1 |= marked_second && r->exists;
    if (r->by_end && !r->empty)
        r->table->clock.seen.last_end = r->start_reading + (dc_instant)60 * r->minutes;
    bool late = after && (!before || r->start.occurrence == DC_SECOND_OCCURRENCE);
    r->instant = r->start_reading - (late ? day.offset_after_s : day.offset_before_s);
    return DAYCLEAR_OK;
}

/* A range's end is the first instant after its start at which either the old or the new time shows
 * it: the hour before the clocks change may end at 02:00 or at 03:00. */
static dc_status find_length(const row_time *r, dc_instant *length_s) {
    dc_local_day day;
    if (r->end.has_offset) {
        *length_s = r->end_reading - r->end.offset_s - r->instant;
        return DAYCLEAR_OK;
    }
    *length_s = r->end_reading - r->start_reading;
    if (r->start.has_offset && !r->start.abbreviated)
        return DAYCLEAR_OK;
    DC_TRY(file_day(r, r->start_reading, &day));
    bool in_repeat = shows_after(&day, r->start_reading);
    bool crosses = in_repeat ? r->instant + *length_s > day.change || *length_s <= 0
                             : r->instant + *length_s >= day.change;
    if (r->instant < day.change && crosses && shows_after(&day, r->end_reading))
        *length_s = r->end_reading - day.offset_after_s - r->instant;
    return DAYCLEAR_OK;
}

/* ---- From an instant to a period ---- */

/* A range as long as a period may be is one period. Any other is cut into the usual periods, or
 * into shorter ones where those do not fit. */
static dc_status divide_range(const row_time *r, const dc_local_day *day, dc_when *when) {
    dc_instant length_s = 0;
    DC_TRY(find_length(r, &length_s));
    const char *text = dc_cell(r->table, r->column);
    if (length_s <= 0 && r->empty) {
        when->period_count = 0;
        return DAYCLEAR_OK;
    }
    if (length_s <= 0 || r->instant + length_s > day->end)
        return DC_BAD_CELL(r->table, r->column, "the range from %.60s %s", text,
                           length_s <= 0 ? "does not end after its start"
                                         : "runs past the end of the market's day");
    int usual = usual_minutes(r, when->date);
    static const int lengths[] = {LONGEST_PERIOD, 30, QUARTER_HOUR, 5};
    for (size_t i = 0; i < DC_COUNT(lengths); i++) {
        int minutes = lengths[i];
        dc_instant period_s = (dc_instant)60 * minutes;
        /* A range is cut into five minutes only where those are the usual length. */
        bool divides = minutes <= usual && (minutes >= QUARTER_HOUR || minutes == usual);
        bool allowed = length_s == period_s || (r->columns->long_ranges && divides);
        if (allowed && length_s % period_s == 0 && (r->instant - day->start) % period_s == 0) {
            when->period_minutes = minutes;
            when->period_count = (int)(length_s / period_s);
            return DAYCLEAR_OK;
        }
    }
    return DC_BAD_CELL(r->table, r->column,
                       "the range from %.60s is not %s of 5, 15, 30 or 60 minutes", text,
                       r->columns->long_ranges ? "made of periods" : "a period");
}

/* A lone stamp does not show its period's length, so hourly ones may be taken for quarter-hours. */
static void note_spacing(const row_time *r, const dc_when *when) {
    dc_clock *clock = &r->table->clock;
    if (r->has_end || r->columns->period_minutes || when->period_minutes == LONGEST_PERIOD)
        return;
    int per_hour = LONGEST_PERIOD / when->period_minutes;
    int hour_s = r->start.time_s;
    clock->seen.is_within_hour |= when->period % per_hour != (r->by_end ? 0 : 1);
    clock->seen.has_other_hour |= clock->seen.short_minutes && hour_s != clock->seen.last_hour_s;
    clock->seen.short_minutes = when->period_minutes;
    clock->seen.last_hour_s = hour_s;
}

static dc_status find_period(const row_time *r, dc_when *when) {
    dc_local_day day;
    when->date = date_of(r->start_reading);
    DC_TRY(dc_market_day(r->table, when->date, &day));
    for (int step = 0; step < 2 && (r->instant < day.start || r->instant >= day.end); step++) {
        when->date += r->instant < day.start ? -1 : 1;
        DC_TRY(dc_market_day(r->table, when->date, &day));
    }
    when->period_count = 1;
    when->is_range = r->has_end;
    when->period_minutes = r->minutes ? r->minutes : usual_minutes(r, when->date);
    if (r->has_end)
        DC_TRY(divide_range(r, &day, when));
    dc_instant period_s = (dc_instant)60 * when->period_minutes;
    if ((r->instant - day.start) % period_s != 0)
        return DC_BAD_CELL(r->table, r->column,
                           "%.40s is not the %s of a period of %d minutes; period_minutes, in "
                           "market.csv or a mapping, sets another length",
                           dc_cell(r->table, r->column), r->by_end ? "end" : "start",
                           when->period_minutes);
    when->period = (int)((r->instant - day.start) / period_s) + 1;
    note_spacing(r, when);
    return DAYCLEAR_OK;
}

static dc_status read_when(row_time *r, dc_when *when) {
    DC_TRY(read_labels(r));
    if (r->exists && !r->counted)
        DC_TRY(find_instant(r));
    return r->exists ? find_period(r, when) : DAYCLEAR_OK;
}

dc_status dc_row_when(dc_table *table, const dc_time_columns *columns, bool empty, dc_when *when) {
    int column = columns->start >= 0 ? columns->start
                 : columns->end >= 0 ? columns->end
                                     : columns->hour;
    row_time r = {table, columns, column, empty, .exists = true};
    *when = (dc_when){0};
    dc_status status = read_when(&r, when);
    if (!table->clock.start_again)
        return status;
    *when = (dc_when){0};
    return DAYCLEAR_OK;
}

dc_status dc_clock_finish(dc_table *table) {
    const dc_clock *clock = &table->clock;
    /* R and spreadsheets write midnight as a bare date, but a file of nothing else has no times. */
    if (clock->seen.bare_date_line && !clock->seen.has_time) {
        table->reader.line = clock->seen.bare_date_line;
        return DC_BAD_CELL(table, clock->seen.column, "the dates have no time of day");
    }
    if (clock->seen.hour_number_line && !clock->seen.counts_from_1) {
        table->reader.line = clock->seen.hour_number_line;
        return DC_BAD_CELL(table, clock->seen.column,
                           "the hours are ambiguous: they may count from 0 or from 1; head the "
                           "column hour_beginning or hour_ending, or map it as column.start or "
                           "column.end");
    }
    if (clock->seen.has_other_hour && !clock->seen.is_within_hour)
        DC_TRY(dc_delivery_warn(&table->delivery,
                                "all times are whole hours, but each is read as a period of %d "
                                "minutes; for hours, give period_minutes as 60",
                                clock->seen.short_minutes));
    return dc_repeated_hours_check(table);
}
