/* Our reading of the time-zone data, against the C library's. */
#include "tests/support.h"

#include "base/civil.h"
#include "base/timezone.h"

#include <time.h>

enum { FIRST_YEAR = 1900, LAST_YEAR = 2199 };

static int their_offset(dc_instant instant) {
    struct tm fields;
    assert_non_null(localtime_r(&(time_t){instant}, &fields));
    return (int)fields.tm_gmtoff;
}

static int checked_offset(const dc_timezone *zone, const char *name, dc_instant instant) {
    int offset = dc_timezone_offset(zone, instant);
    assert_that(offset == their_offset(instant), "%s at %lld: %d is not %d", name,
                (long long)instant, offset, their_offset(instant));
    return offset;
}

/* Steps through the years, and halves each step over which the offset changes down to a second. */
static long compare_zone(const char *name, int first_year, int step_days) {
    const dc_timezone *zone = NULL;
    dc_arena arena = {.error = &t.error};
    long changes = 0;
    assert_ok(dc_timezone_load(name, &arena, &zone));
    assert_int_equal(setenv("TZ", name, 1), 0);
    tzset();
    dc_instant step = (dc_instant)step_days * DC_DAY_S;
    dc_instant last = dc_days_of_civil(LAST_YEAR, 12, 31) * DC_DAY_S;
    for (dc_instant at = dc_days_of_civil(first_year, 1, 1) * DC_DAY_S; at < last; at += step) {
        int before = checked_offset(zone, name, at);
        if (before == dc_timezone_offset(zone, at + step))
            continue;
        dc_instant early = at;
        dc_instant late = at + step;
        while (late - early > 1) {
            dc_instant middle = early + (late - early) / 2;
            *(dc_timezone_offset(zone, middle) == before ? &early : &late) = middle;
        }
        checked_offset(zone, name, early);
        checked_offset(zone, name, late);
        changes++;
    }
    dc_arena_free(&arena);
    assert_int_equal(unsetenv("TZ"), 0);
    tzset();
    return changes;
}

TEST(ON_SQLITE, every_zone_has_the_offsets_of_the_c_library) {
    long zones = 0;
    long changes = 0;
    shell("awk '$1 == \"Z\" { print $2 }' /usr/share/zoneinfo/tzdata.zi > zones");
    char *rest = file_text("zones");
    for (char *name = strsep(&rest, "\n"); *name; name = strsep(&rest, "\n"), zones++)
        changes += compare_zone(name, FIRST_YEAR, 100);
    assert_true(zones > 300 && changes > 50000);
}

static void put_zone(const char *rule, size_t missing_bytes) {
    /* Version 2: no transition and one type, and then one transition, in 1970, to that type. */
    enum { SECOND = 54, RULE = SECOND + 44 + 9 + 6 + 4 };
    char bytes[RULE + 100] = "TZif2";
    memcpy(bytes + SECOND, bytes, sizeof "TZif2");
    bytes[39] = bytes[SECOND + 35] = bytes[SECOND + 39] = 1;
    bytes[43] = bytes[SECOND + 43] = 4;
    dc_format(bytes + RULE, sizeof bytes - RULE, "\n%s\n", rule);
    put_bytes(text("zoneinfo/Zone%zu", strlen(rule)), bytes,
              RULE + strlen(rule) + 2 - missing_bytes);
    assert_int_equal(setenv("TZDIR", text("%s/zoneinfo", t.folder), 1), 0);
}

TEST(ON_SQLITE, every_form_of_the_yearly_rule_is_read) {
    const char *rules[] = {"AAA-1BBB,J59,J300", "AAA3BBB,J60/0,280/25",
                           "<+0530>-5:30<+06>-6,M10.1.0/-1:30,M2.5.3/167"};
    for (size_t i = 0; i < DC_COUNT(rules); i++) {
        put_zone(rules[i], 0);
        long changes = compare_zone(text("Zone%zu", strlen(rules[i])), LAST_YEAR - 199, 10);
        assert_int_equal(unsetenv("TZDIR"), 0);
        assert_int_equal(changes, 400);
    }
}

TEST(ON_SQLITE, damaged_time_zone_data_is_refused) {
    const char *rule = "CET-1CEST,M3.5.0,M10.5.0/3";
    for (size_t missing = 0; missing < 140; missing++) {
        put_zone(rule, missing);
        dc_status status = dc_timezone_check(text("Zone%zu", strlen(rule)), &t.error);
        assert_int_equal(unsetenv("TZDIR"), 0);
        assert_int_equal(status, missing ? DAYCLEAR_FAILED : DAYCLEAR_OK);
    }
    assert_contains(t.error.message, "is damaged");
}

TEST(ON_SQLITE, every_date_is_that_of_the_c_library) {
    for (int64_t day = dc_days_of_civil(FIRST_YEAR, 1, 1);
         day < dc_days_of_civil(LAST_YEAR + 1, 1, 1); day++) {
        struct tm fields;
        char ours[DC_INSTANT_SIZE];
        char theirs[DC_INSTANT_SIZE];
        dc_date date = 0;
        time_t instant = day * DC_DAY_S + llabs(day);
        instant = instant < (day + 1) * DC_DAY_S ? instant : day * DC_DAY_S;
        assert_true(strftime(theirs, sizeof theirs, "%FT%TZ", gmtime_r(&instant, &fields)) > 0);
        assert_string_equal(dc_instant_text(instant, ours), theirs);
        assert_true(dc_date_of(fields.tm_year + 1900, fields.tm_mon + 1, fields.tm_mday, &date));
        assert_int_equal(date, day);
    }
}
