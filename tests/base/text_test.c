#include "tests/support.h"

#include "base/calendar.h"
#include "base/random.h"

TEST(ON_SQLITE, numbers_print_short_and_read_back_exactly) {
    char out[DC_NUMBER_SIZE];
    assert_string_equal(dc_format_number(0.1, out), "0.1");
    assert_string_equal(dc_format_number(-0.0, out), "0");
    dc_random random = {1};
    for (int i = 0; i < 2000; i++) {
        double value = dc_random_between(&random, -1, 1) * pow(10, dc_random_int(&random, -9, 9));
        double back = 0;
        assert_true(dc_read_number(dc_format_number(value, out), &back) && back == value);
    }
}

TEST(ON_SQLITE, text_is_cut_between_characters) {
    char out[6];
    dc_format(out, sizeof out, "%s", "a東京");
    assert_string_equal(out, "a東");
}

TEST(ON_SQLITE, messages_hide_passwords) {
    dc_error error;
    dc_error_set(&error, "%s", "postgresql://ann:p@ss/word@db/x?password=hunter2&a=b");
    assert_string_equal(error.message, "postgresql://ann:***@db/x?password=***&a=b");
}

TEST(ON_SQLITE, days_have_the_length_of_their_time_zone) {
    const struct {
        const char *zone, *day, *start;
        int quarters;
    } cases[] = {{"Europe/Madrid", "2023-03-26", "2023-03-25T23:00:00Z", 92},
                 {"Europe/Madrid", "2025-10-26", "2025-10-25T22:00:00Z", 100},
                 {"Asia/Kathmandu", "2024-01-01", "2023-12-31T18:15:00Z", 96},
                 {"America/Sao_Paulo", "2018-11-04", "2018-11-04T03:00:00Z", 92},
                 {"America/Sao_Paulo", "2019-02-16", "2019-02-16T02:00:00Z", 100},
                 {"Australia/Lord_Howe", "2024-10-06", "2024-10-05T13:30:00Z", 94}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        dc_date date = 0;
        dc_local_day day;
        char start[DC_INSTANT_SIZE];
        assert_true(dc_date_read(cases[i].day, &date));
        assert_ok(dc_local_day_of(cases[i].zone, date, &day, &t.error));
        assert_string_equal(dc_instant_text(day.start, start), cases[i].start);
        assert_int_equal(dc_period_count(&day, 15), cases[i].quarters);
    }
    assert_int_equal(dc_timezone_check("Europe/Atlantis", &t.error), DAYCLEAR_FAILED);
}
