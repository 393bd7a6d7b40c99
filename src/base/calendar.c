#include "base/calendar.h"

#include "base/text.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Every offset and clock change in use since 1980 falls on a quarter-hour. */
enum { STEP_S = 900, WIDEST_OFFSET_S = 15 * 3600 };

bool dc_date_of(int year, int month, int day, dc_date *date) {
    if (year < 1900 || year > 2199 || month < 1 || month > 12 || day < 1 || day > 31)
        return false;
    struct tm fields = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *date = (dc_date)(timegm(&fields) / DC_DAY_S);
    return fields.tm_mday == day;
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
    char instant[DC_INSTANT_SIZE];
    dc_format(out, DC_DATE_SIZE, "%.10s", dc_instant_text((dc_instant)date * DC_DAY_S, instant));
    return out;
}

char *dc_instant_text(dc_instant instant, char out[DC_INSTANT_SIZE]) {
    time_t time = instant;
    struct tm fields;
    if (!gmtime_r(&time, &fields) ||
        strftime(out, DC_INSTANT_SIZE, "%Y-%m-%dT%H:%M:%SZ", &fields) == 0)
        out[0] = '\0';
    return out;
}

dc_status dc_timezone_check(const char *timezone, dc_error *error) {
    if (strcmp(timezone, "UTC") == 0)
        return DAYCLEAR_OK;
    /* The C library would take an unknown name for UTC without a word. */
    const char *folder = getenv("TZDIR");
    char path[1024];
    dc_format(path, sizeof path, "%s/%s", folder ? folder : "/usr/share/zoneinfo", timezone);
    FILE *file = timezone[0] == '/' || strchr(timezone, '.') ? NULL : fopen(path, "rbe");
    char magic[4];
    bool known = file && fread(magic, 1, 4, file) == 4 && memcmp(magic, "TZif", 4) == 0;
    if (file && fclose(file) != 0)
        return DC_FAIL_SYSTEM(error, path);
    if (!known)
        return DC_FAIL(error,
                       "the system's time-zone data has no \"%s\" (write it like "
                       "Europe/Madrid)",
                       timezone);
    return DAYCLEAR_OK;
}

static int offset_at(dc_instant instant) {
    time_t time = instant;
    struct tm fields;
    return localtime_r(&time, &fields) ? (int)fields.tm_gmtoff : 0;
}

/* A search, not mktime: in some zones the clocks skip midnight. */
static dc_instant start_of(dc_date date) {
    dc_instant midnight = (dc_instant)date * DC_DAY_S;
    dc_instant instant = midnight - offset_at(midnight - WIDEST_OFFSET_S) - 7200;
    while (instant + offset_at(instant) < midnight)
        instant += STEP_S;
    return instant;
}

static dc_local_day measure(dc_date date) {
    dc_local_day day = {.start = start_of(date), .end = start_of(date + 1)};
    day.offset_before_s = offset_at(day.start);
    day.offset_after_s = offset_at(day.end - 1);
    day.change = day.offset_before_s == day.offset_after_s ? day.end : day.start;
    while (day.change < day.end && offset_at(day.change) == day.offset_before_s)
        day.change += STEP_S;
    return day;
}

dc_status dc_local_day_of(const char *timezone, dc_date date, dc_local_day *day, dc_error *error) {
    static pthread_mutex_t environment = PTHREAD_MUTEX_INITIALIZER;
    if (pthread_mutex_lock(&environment) != 0)
        return DC_FAIL(error, "cannot lock the time zone");
    const char *before = getenv("TZ");
    char *saved = before ? strdup(before) : NULL;
    bool done = (saved || !before) && setenv("TZ", timezone, 1) == 0;
    if (done) {
        tzset();
        *day = measure(date);
        done = (saved ? setenv("TZ", saved, 1) : unsetenv("TZ")) == 0;
        tzset();
    }
    free(saved);
    pthread_mutex_unlock(&environment);
    return done ? DAYCLEAR_OK : DC_NO_MEMORY(error);
}

double dc_seconds(void) {
    struct timespec now;
    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        return 0;
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
