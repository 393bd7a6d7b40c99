/* Reads the TZif format of RFC 8536: a list of transitions, and for the time after the last a
 * yearly rule in the syntax of POSIX's TZ, such as CET-1CEST,M3.5.0,M10.5.0/3. */
#include "base/timezone.h"

#include "base/civil.h"
#include "base/text.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_FILE_BYTES = 1 << 15, /* the largest zone has under 4 KiB */
    HEADER_BYTES = 44,
    COUNTS_AT = 20,
    TYPE_BYTES = 6, /* an offset of four bytes, and two that we do not need */
    HOUR_S = 3600,
    MOST_RULE_HOURS = 167,
    MOST_OFFSET_S = 26 * HOUR_S,
    WEEKDAY_OF_1970 = 4 /* a Thursday; Sunday is 0 */
};

typedef unsigned char byte;

/* When the clocks change each year. */
typedef struct {
    enum { WEEKDAY_OF_MONTH, DAY_WITHOUT_LEAP_DAY, DAY_FROM_ZERO } form; /* Mm.w.d, Jn or n */
    int month, week, day;
    int time_s; /* on the clock that holds before the change */
} yearly_change;

struct dc_timezone {
    size_t transition_count, time_bytes;
    const byte *times, *type_of_transition, *types;
    bool has_rule, has_summer_time;
    int standard_s, summer_s;
    yearly_change to_summer, to_standard;
};

static int64_t big_endian(const byte *at, size_t size) {
    int64_t value = at[0] < 0x80 ? at[0] : at[0] - 0x100;
    for (size_t i = 1; i < size; i++)
        value = value * 0x100 + at[i];
    return value;
}

/* ---- The yearly rule. Each reader moves *at past what it has read. ---- */

static bool skip(const char **at, char mark) {
    bool found = **at == mark;
    *at += found;
    return found;
}

static bool read_integer(const char **at, int least, int most, int *value) {
    const char *start = *at;
    for (*value = 0; dc_is_digit(**at) && *value <= most; ++*at)
        *value = 10 * *value + (**at - '0');
    return *at > start && *value >= least && *value <= most;
}

static bool read_abbreviation(const char **at) {
    if (skip(at, '<')) {
        *at += strcspn(*at, ">");
        return skip(at, '>');
    }
    size_t length = strcspn(*at, "0123456789+-,\n");
    *at += length;
    return length > 0;
}

/* [+-]h[:mm[:ss]] */
static bool read_time(const char **at, int *time_s) {
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    bool negative = !skip(at, '+') && skip(at, '-');
    bool valid = read_integer(at, 0, MOST_RULE_HOURS, &hours) &&
                 (!skip(at, ':') || read_integer(at, 0, 59, &minutes)) &&
                 (!skip(at, ':') || read_integer(at, 0, 59, &seconds));
    *time_s = (negative ? -1 : 1) * (hours * HOUR_S + minutes * 60 + seconds);
    return valid;
}

/* POSIX counts offsets westwards. */
static bool read_offset(const char **at, int *offset_s) {
    bool valid = read_time(at, offset_s);
    *offset_s = -*offset_s;
    return valid && abs(*offset_s) <= MOST_OFFSET_S;
}

static bool read_change(const char **at, yearly_change *change) {
    bool valid = skip(at, ',');
    change->time_s = 2 * HOUR_S;
    if (skip(at, 'M')) {
        change->form = WEEKDAY_OF_MONTH;
        valid = valid && read_integer(at, 1, 12, &change->month) && skip(at, '.') &&
                read_integer(at, 1, 5, &change->week) && skip(at, '.') &&
                read_integer(at, 0, 6, &change->day);
    } else {
        change->form = skip(at, 'J') ? DAY_WITHOUT_LEAP_DAY : DAY_FROM_ZERO;
        valid = valid && read_integer(at, 0, 365, &change->day);
    }
    return valid && (!skip(at, '/') || read_time(at, &change->time_s));
}

/* The rule stands between two line breaks, and may be empty. */
static bool read_rule(const char *at, dc_timezone *zone) {
    if (!skip(&at, '\n'))
        return false;
    zone->has_rule = *at != '\n';
    if (zone->has_rule && !(read_abbreviation(&at) && read_offset(&at, &zone->standard_s)))
        return false;
    zone->has_summer_time = *at != '\n';
    zone->summer_s = zone->standard_s + HOUR_S;
    return !zone->has_summer_time ||
           (read_abbreviation(&at) && (*at == ',' || read_offset(&at, &zone->summer_s)) &&
            read_change(&at, &zone->to_summer) && read_change(&at, &zone->to_standard) &&
            *at == '\n');
}

static int64_t day_of_change(const yearly_change *change, int year) {
    enum { FIRST_OF_MARCH = 60 };
    if (change->form == DAY_WITHOUT_LEAP_DAY)
        return change->day < FIRST_OF_MARCH
                   ? dc_days_of_civil(year, 1, change->day)
                   : dc_days_of_civil(year, 3, 1 + change->day - FIRST_OF_MARCH);
    if (change->form == DAY_FROM_ZERO)
        return dc_days_of_civil(year, 1, 1 + change->day);
    int64_t first = dc_days_of_civil(year, change->month, 1);
    int64_t to_weekday = ((change->day - WEEKDAY_OF_1970 - first) % 7 + 7) % 7;
    int64_t day = first + to_weekday + 7 * (int64_t)(change->week - 1);
    /* The fifth week means the last. */
    return dc_civil_of_days(day).month == change->month ? day : day - 7;
}

static dc_instant instant_of_change(const yearly_change *change, int year, int offset_before_s) {
    return day_of_change(change, year) * DC_DAY_S + change->time_s - offset_before_s;
}

static int offset_by_rule(const dc_timezone *zone, dc_instant instant) {
    if (!zone->has_summer_time)
        return zone->standard_s;
    int year = dc_civil_of_days(dc_floor_divide(instant, DC_DAY_S)).year;
    dc_instant start = instant_of_change(&zone->to_summer, year, zone->standard_s);
    dc_instant end = instant_of_change(&zone->to_standard, year, zone->summer_s);
    bool summer =
        start <= end ? instant >= start && instant < end : instant >= start || instant < end;
    return summer ? zone->summer_s : zone->standard_s;
}

/* ---- The transitions ---- */

static int64_t offset_of_type(const dc_timezone *zone, size_t type) {
    return big_endian(zone->types + type * TYPE_BYTES, 4);
}

static bool has_valid_types(const dc_timezone *zone, size_t type_count) {
    for (size_t i = 0; i < zone->transition_count; i++)
        if (zone->type_of_transition[i] >= type_count)
            return false;
    for (size_t type = 0; type < type_count; type++)
        if (llabs(offset_of_type(zone, type)) > MOST_OFFSET_S)
            return false;
    return type_count > 0;
}

/* Reads a header and its data. Returns their end, or NULL if they are damaged. */
static const byte *read_block(const byte *at, const byte *end, size_t time_bytes,
                              dc_timezone *zone) {
    enum { UTC_FLAGS, STANDARD_FLAGS, LEAP_SECONDS, TRANSITIONS, TYPES, LETTERS, COUNTS };
    if (end - at < HEADER_BYTES)
        return NULL;
    size_t count[COUNTS];
    for (size_t i = 0; i < COUNTS; i++) {
        count[i] = (size_t)big_endian(at + COUNTS_AT + 4 * i, 4);
        if (count[i] > MOST_FILE_BYTES)
            return NULL;
    }
    size_t size = HEADER_BYTES + count[TRANSITIONS] * (time_bytes + 1) + count[TYPES] * TYPE_BYTES +
                  count[LETTERS] + count[LEAP_SECONDS] * (time_bytes + 4) + count[STANDARD_FLAGS] +
                  count[UTC_FLAGS];
    if (size > (size_t)(end - at))
        return NULL;
    *zone = (dc_timezone){count[TRANSITIONS], time_bytes, .times = at + HEADER_BYTES};
    zone->type_of_transition = zone->times + count[TRANSITIONS] * time_bytes;
    zone->types = zone->type_of_transition + count[TRANSITIONS];
    return has_valid_types(zone, count[TYPES]) ? at + size : NULL;
}

/* From version 2 on, the data stands twice: with times of four bytes, and of eight. */
static bool read_zone(const byte *bytes, size_t size, dc_timezone *zone) {
    const byte *next = read_block(bytes, bytes + size, 4, zone);
    bool is_version_1 = bytes[4] == 0;
    if (!next || is_version_1)
        return next != NULL;
    next = read_block(next, bytes + size, 8, zone);
    return next && read_rule((const char *)next, zone);
}

/* Leaves *size 0 if there is no such file. */
static dc_status read_file(const char *name, byte *bytes, size_t *size, dc_error *error) {
    const char *folder = getenv("TZDIR");
    char path[PATH_MAX];
    dc_format(path, sizeof path, "%s/%s", folder && *folder ? folder : "/usr/share/zoneinfo", name);
    FILE *file = name[0] == '/' || strchr(name, '.') ? NULL : fopen(path, "rbe");
    *size = file ? fread(bytes, 1, MOST_FILE_BYTES, file) : 0;
    return file && fclose(file) != 0 ? DC_FAIL_SYSTEM(error, path) : DAYCLEAR_OK;
}

dc_status dc_timezone_load(const char *name, dc_arena *arena, const dc_timezone **zone) {
    static const dc_timezone utc = {.has_rule = true};
    *zone = &utc;
    if (strcmp(name, "UTC") == 0)
        return DAYCLEAR_OK;
    dc_timezone *loaded = NULL;
    byte *bytes = NULL;
    size_t size = 0;
    DC_TRY(DC_ALLOC(arena, loaded, 1));
    DC_TRY(DC_ALLOC(arena, bytes, MOST_FILE_BYTES + 1)); /* a zero ends the rule's text */
    DC_TRY(read_file(name, bytes, &size, arena->error));
    if (memcmp(bytes, "TZif", 4) != 0)
        return DC_FAIL(arena->error,
                       "the system's time-zone data has no \"%s\" (write it like Europe/Madrid)",
                       name);
    if (!read_zone(bytes, size, loaded))
        return DC_FAIL(arena->error, "the system's time-zone data for %s is damaged", name);
    *zone = loaded;
    return DAYCLEAR_OK;
}

int dc_timezone_offset(const dc_timezone *zone, dc_instant instant) {
    size_t passed = 0;
    for (size_t end = zone->transition_count; passed < end;) {
        size_t middle = (passed + end) / 2;
        if (big_endian(zone->times + middle * zone->time_bytes, zone->time_bytes) <= instant)
            passed = middle + 1;
        else
            end = middle;
    }
    if (passed == zone->transition_count && zone->has_rule)
        return offset_by_rule(zone, instant);
    return (int)offset_of_type(zone, passed ? zone->type_of_transition[passed - 1] : 0);
}
