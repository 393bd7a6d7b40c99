/* Time stamps, ranges and labels of hours in place of day and period. */
#include "tests/support.h"

#include "import/text/spelling.h"

#define STORED "SELECT day, period, price FROM published_prices ORDER BY day, period, location"
#define PERIODS "SELECT period, price FROM published_prices ORDER BY location, day, period"

static dc_status try_in(const char *settings, const char *name, const char *content) {
    static int folders;
    const char *folder = text("m%d", folders++);
    fresh_database();
    put_file(text("%s/market.csv", folder), text("key,value\n%s\n", settings));
    put_file(text("%s/%s", folder, name), content);
    return try_import(folder);
}

static dc_status try_berlin(const char *content) {
    return try_in("timezone,Europe/Berlin", "t.csv", content);
}

/* Prices 1, 2, ... under the labels, which are set off by bars. */
static char *prices_at(const char *header, const char *day, const char *labels) {
    char *content = text("%s,location,price\n", header);
    for (int price = 1; *labels; price++) {
        size_t length = strcspn(labels, "|");
        content = text("%s%s%.*s,A,%d\n", content, day, (int)length, labels, price);
        labels += length + (labels[length] == '|');
    }
    return content;
}

TEST(ON_SQLITE, labels_of_one_hour_in_every_spelling) {
    const char *const starts[] = {"2024-01-31 13:00",
                                  "2024-01-31T13:00:00.000",
                                  "31.01.2024, 13:00",
                                  "1/31/24 1:00 PM",
                                  "Wed, 31 Jan 2024 1 pm",
                                  "2024013113",
                                  "202401311300",
                                  "20240131T130000",
                                  "2024-01-31T13",
                                  "45322.5416666667",
                                  "45322,54167",
                                  "13:00",
                                  "13:00:00",
                                  "13 - 14",
                                  "13\u00A0-\u00A014",
                                  "13:00-14:00",
                                  "13:00 – 13:59",
                                  "13:00 to 14:00",
                                  "2024-01-31 13:00 - 14:00",
                                  "2024-01-31T13:00/2024-01-31T14:00"};
    for (size_t i = 0; i < DC_COUNT(starts); i++) {
        dc_spelled_time time;
        char day[DC_DATE_SIZE];
        assert_that(dc_spell_time(starts[i], &time) && time.start.time_s == 13 * 3600 &&
                        !time.start.has_offset,
                    "%s", starts[i]);
        if (time.start.has_date)
            assert_string_equal(dc_date_text(time.start.date[DC_NO_CONVENTION], day), "2024-01-31");
    }
    const char *const others[] = {"",         "-",         "24:01",
                                  "13:60",    "13:00 PM",  "26",
                                  "3C",       "1.5",       "1/2",
                                  "13:00 - ", "HE",        "2024-01-31 13:00 XYZ",
                                  "100",      "13:00 ()x", "2024-01-31 13:00+15"};
    for (size_t i = 0; i < DC_COUNT(others); i++)
        assert_that(!dc_spell_time(others[i], &(dc_spelled_time){0}), "%s", others[i]);
}

TEST(ON_BOTH, a_native_table_may_have_a_time_stamp) {
    import(sample("layouts/timestamp"));
    replay("base");
    assert_rows("SELECT cost FROM run_days", "4800");
}

TEST(ON_SQLITE, hour_ending_stamps_need_column_end) {
    shell("cp -R %s m", sample("layouts/hour-ending"));
    assert_fails(try_import("m"), "01/15/2024 24:00 is the end of a period, not its start; if the "
                                  "times are ends, write column.end for column.start");
    put_file("m/load.mapping.csv",
             replaced(file_text("m/load.mapping.csv"), "column.start", "column.end"));
    import("m");
    assert_rows("SELECT day, period, demand_mw FROM demand ORDER BY 2",
                "2024-01-15 1 50; 2024-01-15 2 60; 2024-01-15 24 70");
}

TEST(ON_BOTH, the_hour_3b_is_the_fourth_period) {
    import(sample("layouts/hour-3b/curves.csv"),
           .mappings = (const char *[]){sample("layouts/hour-3b/curves.map")}, .mapping_count = 1);
    replay("base");
    assert_rows("SELECT period, price FROM prices ORDER BY 1", "1 10; 2 20; 3 30; 4 40; 5 50");
}

TEST(ON_SQLITE, an_ordinary_day_by_any_labels) {
    const char *const cases[][3] = {
        {"timestamp", "2024-01-31 ", "00:00|01:00|23:00"},
        {"Date Time", "", "2024-01-31|2024-01-31 01:00:00|2024-01-31 23:00:00"},
        {"date", "31.01.2024 ", "00:00|01:00|23:00"},
        {"", "2024-01-31 ", "00:00:00+01:00|01:00:00+01:00|23:00:00+01:00"},
        {"time", "", "2024-01-30T23:00Z|2024-01-31T00:00Z|2024-01-31T22:00Z"},
        {"start_utc", "", "2024-01-30 23:00|2024-01-31 00:00|2024-01-31 22:00"},
        {"time", "2024-01-31 ", "00:00 CET|01:00 CET|23:00 (CET)"},
        {"time", "2024-01-31 ", "01:00|02:00|24:00"},
        {"end", "", "2024-01-31 01:00|2024-01-31 02:00|2024-02-01 00:00"},
        {"start,end", "", "2024-01-31 00:00,01:00|2024-01-31 01:00,02:00|2024-01-31 23:00,00:00"},
        {"date,period", "2024-01-31,", "1|2|24"},
        {"date,hour", "2024-01-31,", "1|2|24"},
        {"date,hour", "2024-01-31,", "0|1|23"},
        {"date,hour", "2024-01-31 00:00:00,", "0.0|1.0|23.0"},
        {"date,hour", "2024-01-31,", "01:00|02:00|24:00"},
        {"date,time", "2024-01-31,", "12:00 AM|1:00 AM|11:00 PM"},
        {"date,from,to", "2024-01-31,", "00:00,01:00|01:00,02:00|23:00,24:00"},
        {"day,hour_ending", "2024-01-31,", "1|2|24"},
        {"day,hour_beginning", "2024-01-31,", "0|1|23"},
        {"day,period", "2024-01-31,", "HE01|HE02|HE24"},
        {"day,period", "2024-01-31,", "00 - 01|01 - 02|23 - 00"},
        {"datetime,Hours", "31.01.2024,",
         "00\xC2\xA0-\xC2\xA0"
         "01|01-02|23-24"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(try_berlin(prices_at(cases[i][0], cases[i][1], cases[i][2])));
        assert_that(strcmp(rows(STORED), "2024-01-31 1 1; 2024-01-31 2 2; 2024-01-31 24 3") == 0,
                    "%s: %s", cases[i][2], rows(STORED));
    }
}

TEST(ON_SQLITE, the_repeated_hour_by_any_labels) {
    const char *const cases[][3] = {
        {"time", "2024-10-27 ", "01:00|02:00|02:00|03:00"},
        {"time", "2024-10-27 ", "01:00 CEST|02:00 CEST|02:00 CET|03:00 CET"},
        {"time", "2024-10-27 ", "01:00|02:00|02:00+01:00|03:00"},
        {"time", "2024-10-27 ", "01:00|2A:00|2B:00|03:00"},
        {"end", "2024-10-27 ", "02:00|03:00|03:00 DST|04:00"},
        {"end", "2024-10-27 ", "02:00|03:00|03:00|04:00"},
        {"day,hour", "2024-10-27,", "01 - 02|02 - 03|02 - 03|03 - 04"},
        {"day,hour", "2024-10-27,", "01:00 - 02:00|02:00 - 02:00|02:00 - 03:00|03:00 - 04:00"},
        {"day,hour", "2024-10-27,", "01 - 02A|02A - 02B|02B - 03|03 - 04"},
        {"day,hour_ending", "2024-10-27,", "2|3|3|4"},
        {"day,hour_ending", "2024-10-27,", "02|03|03X|04"},
        {"day,hour_beginning", "2024-10-27,", "1|2A|2B|3"},
        {"day,period", "2024-10-27,", "2|3A|3B|4"},
        {"day,period", "2024-10-27,", "2|3|3*|4"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(try_berlin(prices_at(cases[i][0], cases[i][1], cases[i][2])));
        assert_that(strcmp(rows(PERIODS), "2 1; 3 2; 4 3; 5 4") == 0, "%s: %s", cases[i][2],
                    rows(PERIODS));
    }
    assert_ok(try_berlin(prices_at("day,hour", "2024-10-27,", "3|4|5|25")));
    assert_rows(PERIODS, "3 1; 4 2; 5 3; 25 4");
    assert_ok(try_berlin(prices_at("time", "2024-10-27 ", "03:00|02:00|02:00|01:00")));
    assert_rows(PERIODS, "2 4; 3 3; 4 2; 5 1");
    assert_ok(try_in("timezone,America/Chicago", "t.csv",
                     prices_at("day,hour_ending", "2024-11-03,", "01|02|02X|03")));
    assert_rows(PERIODS, "1 1; 2 2; 3 3; 4 4");
}

TEST(ON_SQLITE, the_skipped_hour_by_any_labels) {
    const char *const cases[][3] = {{"time", "2024-03-31 ", "01:00|03:00|23:00"},
                                    {"end", "2024-03-31 ", "02:00|04:00|24:00"},
                                    {"end", "2024-03-31 ", "03:00|04:00|24:00"},
                                    {"day,hour", "2024-03-31,", "01 - 02|03 - 04|23 - 00"},
                                    {"day,hour", "2024-03-31,", "01 - 03|03 - 04|23 - 24"},
                                    {"day,hour", "2024-03-31,", "2|4|24"},
                                    {"day,hour_ending", "2024-03-31,", "2|3|23"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(try_berlin(prices_at(cases[i][0], cases[i][1], cases[i][2])));
        assert_that(strcmp(rows(PERIODS), "2 1; 3 2; 23 3") == 0, "%s: %s", cases[i][2],
                    rows(PERIODS));
    }
    assert_ok(try_berlin("time,location,price\n2024-03-31 02:00,A,\n2024-03-31 03:00,A,7\n"));
    assert_rows(PERIODS, "3 7");
}

TEST(ON_SQLITE, a_mapped_period_may_follow_the_clock_in_march) {
    put_file("m/p.mapping.csv",
             "key,value\ntable,published_prices\ntimezone,Europe/Berlin\n"
             "column.day,D\ncolumn.period,H\nvalue.location,A\ncolumn.price,P\n");
    put_file("m/p.csv", "D,H,P\n2024-03-31,2,1\n2024-03-31,3,\n2024-03-31,4,2\n2024-03-31,24,3\n");
    import("m");
    assert_rows(PERIODS, "2 1; 3 2; 23 3");
}

TEST(ON_SQLITE, unclear_times_are_refused_with_their_remedy) {
    const char *const cases[][4] = {
        {"time", "2024-10-27 ", "01:00|02:00|03:00",
         "line 3, column time: 2024-10-27 02:00 comes twice as the clocks go back, and the file "
         "has "
         "it only once; add its offset"},
        {"time", "2024-10-27 ", "02:00|02:00|02:00", "do not show where the second begins"},
        {"time", "2024-10-27 ", "05:00|02:00|02:00|07:00", "not in the order of time"},
        {"time", "2024-03-31 ", "02:00", "comes never in Europe/Berlin"},
        {"end", "2024-03-31 ", "02:00|03:00", "comes never"},
        {"time", "2024-07-01 ", "12:00 CET", "is not a time in Europe/Berlin"},
        {"time", "2024-01-31 ", "00:15", "not the start of a period of 60 minutes; period_minutes"},
        {"start", "2024-01-31 ", "24:00", "head the column \"end\""},
        {"timestamp", "", "2024-01-30|2024-01-31", "the dates have no time of day"},
        {"day,hour", "2024-01-31,", "8|9", "may count from 0 or from 1; head the column"},
        {"day,hour", "2024-01-31,", "0|24", "there is no hour 24"},
        {"day,hour", "2024-01-31,", "00:00|24:00", "has both 00:00 (line 2) and 24:00 (line 3)"},
        {"day,hour", "2024-01-31,", "1|25", "there is no hour 25: the day has 24 hours"},
        {"day,hour", "2024-01-31,", "1|3B", "the clocks do not repeat it"},
        {"day,hour", "2024-10-27,", "1|3|3B|25", "hour 25 is ambiguous"},
        {"day,hour", "2024-03-31,", "2|3|24", "comes never"},
        {"day,hour", "2024-01-31,", "05 - 04", "does not end after its start"},
        {"day,hour", "2024-01-31,", "05:00 - 05:10", "is not made of periods"},
        {"day,end", "2024-01-31,", "00:00", "it may end this day or the one before"},
        {"day,period", "2024-03-31,", "24", "there is no period 24"},
        {"start,end", "", "2024-01-31 23:00,2024-02-01 01:00", "past the end of the market's day"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_fails(try_berlin(prices_at(cases[i][0], cases[i][1], cases[i][2])), cases[i][3]);
        assert_rows(STORED, "");
    }
}

TEST(ON_SQLITE, several_orders_a_period_need_the_clock_to_go_back) {
    const char *const times[] = {"01:45", "02:00", "02:45", "02:00", "02:45", "03:00"};
    char *content = "time,zone,side,price,quantity_mw\n";
    for (size_t i = 0; i < 2 * DC_COUNT(times); i++)
        content = text("%s2024-10-27 %s,A,sell,%zu,1\n", content, times[i / 2], i);
    assert_ok(try_in("timezone,Europe/Berlin\nperiod_minutes,15", "t.csv", content));
    assert_rows("SELECT period, min(price), count(*) FROM orders GROUP BY 1 ORDER BY 1",
                "8 0 2; 9 2 2; 12 4 2; 13 6 2; 16 8 2; 17 10 2");
    assert_fails(try_berlin("time,zone,side,price,quantity_mw\n2024-10-27 01:00,A,sell,1,1\n"
                            "2024-10-27 01:00,A,sell,2,1\n2024-10-27 02:00,A,sell,1,1\n"
                            "2024-10-27 02:00,A,sell,2,1\n"),
                 "the rows do not show where the second begins");
}

TEST(ON_SQLITE, a_range_of_several_periods_holds_in_each) {
    assert_ok(try_in("timezone,Europe/Berlin", "t.csv",
                     "day,start,end,from_zone,to_zone,capacity_mw\n2024-10-27,00:00,03:00,A,B,1\n"
                     "2024-10-27,03:00,24:00,A,B,2\n2024-03-31,00:00,00:00,A,B,3\n"));
    assert_rows("SELECT capacity_mw, min(period), count(*) FROM capacities GROUP BY 1 ORDER BY 1",
                "1 1 4; 2 5 21; 3 1 23");
    assert_ok(try_in("period_minutes,15", "t.csv", "date,hour,bus,demand_mw\n2024-01-31,1,A,5\n"));
    assert_rows("SELECT period, demand_mw FROM demand ORDER BY 1", "1 5; 2 5; 3 5; 4 5");
    assert_ok(try_in("period_minutes,15", "t.csv",
                     "date,hour,minute,bus,demand_mw\n2024-01-31,0,45,A,5\n"));
    assert_rows("SELECT period FROM demand", "4");
}

TEST(ON_SQLITE, a_range_is_a_block_s_first_and_last_period) {
    assert_ok(try_in("timezone,UTC", "blocks.csv",
                     "order_id,zone,side,price,quantity_mw,start,end\n"
                     "peak,A,sell,40,10,2024-01-31 08:00,2024-01-31 20:00\n"));
    assert_rows("SELECT order_id, first_period, last_period FROM blocks", "peak 9 20");
}

TEST(ON_SQLITE, a_mapping_may_name_the_file_s_time_zone) {
    put_file("m/p.mapping.csv",
             "key,value\ntable,published_prices\ntimezone,Europe/Berlin\ncolumn.start,T\n"
             "file_timezone,Europe/Helsinki\nvalue.location,FI\ncolumn.price,P\n");
    put_file("m/p.csv", "T,P\n2024-10-27 00:00,1\n2024-10-27 03:00,2\n2024-10-27 03:00,3\n");
    import("m");
    assert_rows(STORED, "2024-10-26 24 1; 2024-10-27 3 2; 2024-10-27 4 3");
}

TEST(ON_SQLITE, two_digit_years) {
    const char *const clear[] = {"1/31/24,1", "31.01.24,1", "30/01/24,2|31/01/24,1",
                                 "31-01-24,1|01-02-24,2"};
    for (size_t i = 0; i < DC_COUNT(clear); i++) {
        assert_ok(try_berlin(prices_at("day,period", "", clear[i])));
        assert_rows("SELECT day FROM published_prices WHERE period = 1", "2024-01-31");
    }
    assert_fails(try_berlin(prices_at("day,period", "", "1/2/24,1")), "--date-order mdy");
    assert_fails(try_berlin(prices_at("day,period", "", "24/01/31,1")), "--date-order ymd");
    const char *const orders[][2] = {
        {"dmy", "2003-02-01"}, {"mdy", "2003-01-02"}, {"ymd", "2001-02-03"}};
    put_file("p.csv", prices_at("day,period", "", "01/02/03,1"));
    for (size_t i = 0; i < DC_COUNT(orders); i++) {
        fresh_database();
        import("p.csv", .date_order = orders[i][0]);
        assert_rows("SELECT day FROM published_prices", orders[i][1]);
    }
}

/* Three days around a change, in local time without offsets. The price is the period's place in
 * time, so it can be checked against the calendar. */
static char *local_series(const char *timezone, dc_date first, int minutes, bool by_place,
                          bool backwards) {
    enum { DAYS = 3, PLACES = 2, MOST = DAYS * DC_MAX_PERIODS };
    const char *labels[MOST];
    int count = 0;
    for (dc_date date = first; date < first + DAYS; date++) {
        dc_local_day day;
        assert_ok(dc_local_day_of(timezone, date, &day, &t.error));
        for (dc_instant at = day.start; at < day.end; at += (dc_instant)60 * minutes) {
            char stamp[DC_INSTANT_SIZE];
            dc_instant_text(at + (at < day.change ? day.offset_before_s : day.offset_after_s),
                            stamp);
            labels[count] = text("%.16s,%%c,%d", stamp, count);
            count++;
        }
    }
    dc_buffer content = {0};
    assert_ok(dc_buffer_format(&content, &t.error, "time,location,price\n"));
    for (int i = 0; i < PLACES * count; i++) {
        int index = by_place ? i % count : i / PLACES;
        const char *row = labels[backwards ? count - 1 - index : index];
        assert_ok(
            dc_buffer_format(&content, &t.error, "%s\n",
                             replaced(row, "%c", (by_place ? i / count : i % PLACES) ? "B" : "A")));
    }
    char *whole = text("%s", content.bytes);
    dc_buffer_free(&content);
    return whole;
}

TEST(ON_SQLITE, local_stamps_keep_their_order_through_any_change) {
    const char *const changes[][2] = {
        {"Europe/Berlin", "2024-10-26"},    {"Europe/London", "2024-03-30"},
        {"America/New_York", "2024-11-02"}, {"America/Santiago", "2024-04-05"},
        {"America/Havana", "2024-11-02"},   {"America/Santiago", "2024-09-07"},
        {"Australia/Sydney", "2024-04-06"}};
    for (size_t i = 0; i < 3 * DC_COUNT(changes); i++) {
        const char *timezone = changes[i / 3][0];
        int minutes = i % 2 ? 15 : 60;
        dc_date first = 0;
        assert_true(dc_date_read(changes[i / 3][1], &first));
        assert_ok(try_in(text("timezone,%s\nperiod_minutes,%d", timezone, minutes), "t.csv",
                         local_series(timezone, first, minutes, i % 3 == 1, i % 3 == 2)));
        assert_that(number("SELECT count(*) FROM (SELECT price, row_number() OVER (PARTITION BY "
                           "location ORDER BY day, period) - 1 AS place FROM published_prices) p "
                           "WHERE price <> place") == 0 &&
                        number("SELECT count(*) FROM published_prices") >= 142,
                    "case %zu", i);
    }
}

TEST(ON_SQLITE, hourly_stamps_among_quarter_hours_get_a_warning) {
    assert_ok(
        try_in("period_minutes,15", "t.csv", prices_at("time", "2024-01-31 ", "00:00|01:00")));
    assert_contains(rows("SELECT message FROM warnings"), "all times are whole hours");
    assert_ok(try_in("period_minutes,15", "t.csv",
                     prices_at("time", "2024-01-31 ", "00:00|00:15|01:00")));
    assert_rows("SELECT message FROM warnings", "");
}

TEST(ON_SQLITE, a_range_gives_an_order_its_own_length) {
    put_file("m/market.csv", "key,value\nperiod_minutes,15\n");
    put_file("m/orders.csv",
             "day,time,zone,side,price,quantity_mw\n2025-11-06,01:00 - 02:00,Z,buy,45,30\n"
             "2025-11-06,01:15 - 01:30,Z,sell,5,110\n");
    import("m");
    assert_rows("SELECT side, period, period_minutes FROM orders ORDER BY 1",
                "buy 2 60; sell 6 15");
}

TEST(ON_SQLITE, labelled_hours_may_give_way_to_counted_quarter_hours) {
    put_file("m/p.mapping.csv",
             "key,value\ntable,published_prices\ntimezone,Europe/Berlin\ncolumn.day,D\n"
             "column.period,H\nvalue.location,A\ncolumn.price,P\nquarter_hours_from,2025-10-01\n");
    put_file("m/p.csv",
             "D,H,P\n2024-10-27,3B,1\n2024-10-27,4,2\n2025-10-26,4,3\n2025-10-26,100,4\n");
    import("m");
    assert_rows(PERIODS, "4 1; 5 2; 4 3; 100 4");
}
