/* Days, instants, and how a time zone cuts a day into periods. */
#ifndef DC_BASE_CALENDAR_H
#define DC_BASE_CALENDAR_H

#include "base/error.h"

#include <stdint.h>

enum { DC_DATE_SIZE = 16, DC_INSTANT_SIZE = 32, DC_DAY_S = 86400, DC_MAX_PERIODS = 312 };

typedef int32_t dc_date;    /* days since 1970-01-01 */
typedef int64_t dc_instant; /* seconds since then, in UTC */

/* False for a day that does not exist or lies outside the years 1900 to 2199. */
bool dc_date_of(int year, int month, int day, dc_date *date);

/* Exactly YYYY-MM-DD. */
bool dc_date_read(const char *text, dc_date *date);
char *dc_date_text(dc_date date, char out[DC_DATE_SIZE]);

/* YYYY-MM-DDTHH:MM:SSZ */
char *dc_instant_text(dc_instant instant, char out[DC_INSTANT_SIZE]);

/* A day on a time zone's clock. */
typedef struct {
    dc_instant start, end;
    dc_instant change; /* when the clocks change; `end` if they do not */
    int offset_before_s, offset_after_s;
} dc_local_day;

/* Fails unless the system's time-zone data has the name. */
dc_status dc_timezone_check(const char *timezone, dc_error *error);

dc_status dc_local_day_of(const char *timezone, dc_date date, dc_local_day *day, dc_error *error);

static inline int dc_period_count(const dc_local_day *day, int period_minutes) {
    return period_minutes > 0 ? (int)((day->end - day->start) / 60 / period_minutes) : 0;
}

/* A steady clock, for durations. */
double dc_seconds(void);

#endif
