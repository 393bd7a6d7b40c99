#include "tests/support.h"

#include "import/text/spelling.h"

TEST(ON_SQLITE, numbers_in_every_spelling) {
    const struct {
        const char *text;
        double with_point, with_comma;
        dc_convention proves;
    } cases[] = {{"(2,5)", -2.5, -2.5, DC_COMMA},
                 {"7-", -7, -7, DC_NO_CONVENTION},
                 {"12", 12, 12, DC_NO_CONVENTION},
                 {"-0.5", -0.5, -0.5, DC_POINT},
                 {"1.500", 1.5, 1500, DC_NO_CONVENTION},
                 {"1,500", 1500, 1.5, DC_NO_CONVENTION},
                 {"0,500", 0.5, 0.5, DC_COMMA},
                 {"1234.567", 1234.567, 1234.567, DC_POINT},
                 {"1.500,25", 1500.25, 1500.25, DC_COMMA},
                 {"1,234,567", 1234567, 1234567, DC_POINT},
                 {"1 500,250", 1500.25, 1500.25, DC_COMMA},
                 {"1'500", 1500, 1500, DC_NO_CONVENTION},
                 {"1.500e3", 1500, 1500, DC_POINT},
                 {"−7", -7, -7, DC_NO_CONVENTION},
                 {"0.30000000000000004", 0.1 + 0.2, 0.1 + 0.2, DC_POINT}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        dc_spelled_number n;
        assert_that(dc_spell_number(cases[i].text, 0, &n) &&
                        n.value[DC_POINT] == cases[i].with_point &&
                        n.value[DC_COMMA] == cases[i].with_comma && n.proves == cases[i].proves,
                    "%s", cases[i].text);
    }
    const char *const others[] = {"",      "-",       ".",   "NaN",  "inf", "1e999", "0x10",
                                  "1.2.3", "12,34.5", "1 2", "5 MW", "1e",  "--1"};
    for (size_t i = 0; i < DC_COUNT(others); i++)
        assert_that(!dc_spell_number(others[i], 0, &(dc_spelled_number){0}), "%s", others[i]);
}

TEST(ON_SQLITE, a_change_of_unit_adds_no_rounding) {
    dc_spelled_number n;
    assert_true(dc_spell_number("8.57", 3, &n) && n.value[DC_POINT] == 8570);
}

TEST(ON_SQLITE, dates_in_every_spelling) {
    const char *const same[] = {
        "2024-01-31",        "2024/1/31", "20240131",    "31.01.2024", "31.01.24",
        "31/01/2024",        "1/31/2024", "31 Jan 2024", "31-JAN-24",  "January 31, 2024",
        "2024年1月31日",     "45322",     "20,240,131",  "20240131.0", "2024-01-31 00:00:00",
        "1/31/2024 12:00 AM"};
    for (size_t i = 0; i < DC_COUNT(same); i++) {
        dc_spelled_date d;
        char day[DC_DATE_SIZE];
        assert_that(dc_spell_date(same[i], &d) && !d.depends && d.time_s == 0, "%s", same[i]);
        assert_string_equal(dc_date_text(d.date[DC_NO_CONVENTION], day), "2024-01-31");
    }
    const char *const others[] = {"",         "2023-02-29",  "2024-13-01", "31/31/2024",
                                  "24/31/31", "2024-01-31x", "12",         "2024-01-31T25:00"};
    for (size_t i = 0; i < DC_COUNT(others); i++)
        assert_that(!dc_spell_date(others[i], &(dc_spelled_date){0}), "%s", others[i]);
}
