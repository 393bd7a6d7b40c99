/* Reads and writes dates, and finds where a day starts and ends on a time zone's clock. */
#include "base/calendar.h"

#include "base/civil.h"
#include "base/text.h"
#include "base/timezone.h"

#include <time.h>

/* Every offset and clock change in use since 1980 falls on a quarter-hour. */
enum { STEP_S = 900, WIDEST_OFFSET_S = 15 * 3600, WIDEST_CHANGE_S = 2 * 3600 };

static const double NANOSECOND_S = 1e-9;

bool dc_date_of(int year, int month, int day, dc_date *date) {
    if (year < 1900 || year > 2199 || month < 1 || month > 12 || day < 1 || day > 31)
        return false;
    *date = (dc_date)dc_days_of_civil(year, month, day);
    return dc_civil_of_days(*date).day == day;
}

bool dc_date_read(const char *text, dc_date *date) {
    int fields[3] = {0};
    int field = 0;
    for (const char *shape = "0000-00-00"; *shape; shape++, text++) {
        if (*shape == '-' ? *text != '-' : !dc_is_digit(*text))
            return false;
        if (*shape == '-')
            field++;
        else
            fields[field] = 10 * fields[field] + (*text - '0');
    }
    return *text == '\0' && dc_date_of(fields[0], fields[1], fields[2], date);
}

char *dc_date_text(dc_date date, char out[DC_DATE_SIZE]) {
    dc_civil civil = dc_civil_of_days(date);
    dc_format(out, DC_DATE_SIZE, "%04d-%02d-%02d", civil.year, civil.month, civil.day);
    return out;
}

char *dc_instant_text(dc_instant instant, char out[DC_INSTANT_SIZE]) {
    char day[DC_DATE_SIZE];
    int64_t date = dc_floor_divide(instant, DC_DAY_S);
    int second = (int)(instant - date * DC_DAY_S);
    dc_format(out, DC_INSTANT_SIZE, "%sT%02d:%02d:%02dZ", dc_date_text((dc_date)date, day),
              second / 3600, second / 60 % 60, second % 60);
    return out;
}

dc_status dc_timezone_check(const char *zone_name, dc_error *error) {
    dc_arena arena = {.error = error};
    const dc_timezone *zone = NULL;
    dc_status status = dc_timezone_load(zone_name, &arena, &zone);
    dc_arena_free(&arena);
    return status;
}

/* The day's first instant. It is searched for, because in some zones the clocks skip midnight. */
static dc_instant start_of(const dc_timezone *zone, dc_date date) {
    dc_instant midnight = (dc_instant)date * DC_DAY_S;
    dc_instant instant =
        midnight - dc_timezone_offset(zone, midnight - WIDEST_OFFSET_S) - WIDEST_CHANGE_S;
    while (instant + dc_timezone_offset(zone, instant) < midnight)
        instant += STEP_S;
    return instant;
}

static dc_local_day measure(const dc_timezone *zone, dc_date date) {
    dc_local_day day = {.start = start_of(zone, date), .end = start_of(zone, date + 1)};
    day.offset_before_s = dc_timezone_offset(zone, day.start);
    day.offset_after_s = dc_timezone_offset(zone, day.end - 1);
    day.change = day.offset_before_s == day.offset_after_s ? day.end : day.start;
    while (day.change < day.end && dc_timezone_offset(zone, day.change) == day.offset_before_s)
        day.change += STEP_S;
    return day;
}

dc_status dc_local_day_of(const char *zone_name, dc_date date, dc_local_day *day, dc_error *error) {
    dc_arena arena = {.error = error};
    const dc_timezone *zone = NULL;
    dc_status status = dc_timezone_load(zone_name, &arena, &zone);
    if (status == DAYCLEAR_OK)
        *day = measure(zone, date);
    dc_arena_free(&arena);
    return status;
}

double dc_seconds(void) {
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        return 0;
    return (double)now.tv_sec + NANOSECOND_S * (double)now.tv_nsec;
}
