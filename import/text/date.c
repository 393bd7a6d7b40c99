/* Dates: "2024-01-31", "20240131", "31.01.2024", "1/31/2024", "31 Jan 2024", "2024年1月31日", a
 * spreadsheet's serial number; then perhaps a time, and an offset or the name of one. */
#include "import/text/spelling.h"

#include "base/c_locale.h"

#include <math.h>
#include <string.h>

/* Serial numbers from 1954 to 2118. */
enum { SERIAL_OF_1970 = 25569, FIRST_SERIAL = 20000, LAST_SERIAL = 80000 };

typedef struct {
    int value, digits; /* a month's name has no digits */
} field;

static bool read_digits(const char **text, int most, field *out) {
    *out = (field){0};
    for (; out->digits < most && dc_is_digit(**text); out->digits++)
        out->value = 10 * out->value + (*(*text)++ - '0');
    return out->digits > 0;
}

static size_t letters_at(const char *text) {
    size_t length = 0;
    while ((text[length] | 0x20) >= 'a' && (text[length] | 0x20) <= 'z')
        length++;
    return length;
}

/* The number, from 1, of the name that the text starts with, whole or cut short; else 0. */
static int number_of_name(const char *text, const char *const *names) {
    size_t length = letters_at(text);
    for (int i = 0; names[i] && length >= 3; i++)
        if (dc_equal_any_case_n(text, names[i], length))
            return i + 1;
    return 0;
}

static bool read_field(const char **text, field *out) {
    static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                         "june",     "july",     "august", "september", "october",
                                         "november", "december", NULL};
    if (read_digits(text, 8, out))
        return true;
    out->value = number_of_name(*text, months);
    *text += letters_at(*text);
    return out->value > 0;
}

static void skip_weekday(const char **text) {
    static const char *const days[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday",    NULL};
    if (number_of_name(*text, days)) {
        *text += letters_at(*text);
        *text += strspn(*text, "., ");
    }
}

static void skip_separator(const char **text) {
    *text +=
        dc_starts_with(*text, "年") || dc_starts_with(*text, "月") ? 3 : strspn(*text, "-/., ");
}

static void set_date(dc_spelled_date *out, dc_date date) {
    for (size_t i = 0; i < DC_COUNT(out->date); i++)
        out->date[i] = date;
}

static bool certain(dc_spelled_date *out, int year, int month, int day) {
    dc_date date = 0;
    bool exists = dc_date_of(year, month, day, &date);
    set_date(out, date);
    return exists;
}

static bool from_digits(int yyyymmdd, dc_spelled_date *out) {
    return certain(out, yyyymmdd / 10000, yyyymmdd / 100 % 100, yyyymmdd % 100);
}

/* Day and month as numbers, in an order still to be found. */
static bool either_way(dc_spelled_date *out, int year, int first, int second) {
    dc_date day_first = 0;
    dc_date month_first = 0;
    bool as_day = dc_date_of(year, second, first, &day_first);
    bool as_month = dc_date_of(year, first, second, &month_first);
    set_date(out, as_day ? day_first : month_first);
    out->date[DC_MONTH_FIRST] = as_month ? month_first : day_first;
    out->depends = as_day && as_month && first != second;
    out->proves = as_day == as_month ? DC_NO_CONVENTION : as_day ? DC_DAY_FIRST : DC_MONTH_FIRST;
    return as_day || as_month;
}

static int year_of(field year) {
    enum { EARLIEST_SHORT_YEAR = 80 };
    return year.digits == 4 ? year.value
                            : year.value + (year.value < EARLIEST_SHORT_YEAR ? 2000 : 1900);
}

/* Three numbers. With two digits, the year could as well stand first. */
static bool from_numbers(const field f[3], char separator, dc_spelled_date *out) {
    dc_date year_first = 0;
    bool as_year = f[0].digits == 2 && f[2].digits <= 2 &&
                   dc_date_of(year_of(f[0]), f[1].value, f[2].value, &year_first);
    bool year_last = (f[2].digits == 2 || f[2].digits == 4) &&
                     either_way(out, year_of(f[2]), f[0].value, f[1].value);
    if (!year_last) {
        set_date(out, year_first);
        out->proves = DC_YEAR_FIRST;
        return as_year;
    }
    /* With points the day comes first, unless something says otherwise. */
    out->depends = out->depends && separator != '.';
    out->year_may_lead = as_year && separator != '.';
    if (as_year)
        out->date[DC_YEAR_FIRST] = year_first;
    return separator != '.' || out->proves != DC_MONTH_FIRST;
}

static bool from_three_fields(const field f[3], char separator, dc_spelled_date *out) {
    if (f[0].digits == 4)
        return f[2].digits > 0 && certain(out, f[0].value, f[1].value, f[2].value);
    if (f[0].digits && f[1].digits)
        return f[2].digits > 0 && from_numbers(f, separator, out);
    if (f[2].digits != 4 && f[2].digits != 2)
        return false;
    if (!f[0].digits)
        return f[1].digits > 0 && certain(out, year_of(f[2]), f[0].value, f[1].value);
    return certain(out, year_of(f[2]), f[1].value, f[0].value);
}

/* A serial number's fraction is the time of day, cut to a few digits and so rounded to a minute. */
static bool from_serial(int serial, const char **text, dc_spelled_date *out) {
    enum { DAY_MINUTES = DC_DAY_S / 60 };
    int minutes = 0;
    if (**text == '.' || **text == ',') {
        field fraction;
        ++*text;
        if (!read_digits(text, 8, &fraction))
            return false;
        *text += strspn(*text, "0123456789");
        minutes = (int)lround(DAY_MINUTES * (double)fraction.value / pow(10, fraction.digits));
    }
    set_date(out, serial - SERIAL_OF_1970 + minutes / DAY_MINUTES);
    out->time_s = 60 * (minutes % DAY_MINUTES);
    out->has_time = out->time_s > 0;
    return serial >= FIRST_SERIAL && serial <= LAST_SERIAL;
}

static bool read_day(const char **text, dc_spelled_date *out) {
    field f[3];
    skip_weekday(text);
    if (!read_field(text, &f[0]))
        return false;
    if (f[0].digits == 8)
        return from_digits(f[0].value, out);
    if (f[0].digits == 5)
        return from_serial(f[0].value, text, out);
    char separator = **text;
    for (int i = 1; i < 3; i++) {
        skip_separator(text);
        if (!read_field(text, &f[i]))
            return false;
    }
    *text += dc_starts_with(*text, "日") ? 3 : 0;
    return from_three_fields(f, separator, out);
}

void dc_spell_occurrence(const char **text, dc_occurrence *occurrence) {
    static const char *const second[] = {"B", "X", "R", "DST"};
    const char *mark = *text + strspn(*text, " ");
    size_t length = *mark == '*' ? 1 : letters_at(mark);
    bool is_second = *mark == '*';
    for (size_t i = 0; i < DC_COUNT(second); i++)
        is_second |= length == strlen(second[i]) && dc_equal_any_case_n(mark, second[i], length);
    if (is_second || (length == 1 && dc_equal_any_case_n(mark, "A", 1))) {
        *occurrence = is_second ? DC_SECOND_OCCURRENCE : DC_FIRST_OCCURRENCE;
        *text = mark + length;
    }
}

/* The minutes or the seconds; 0 where they are left out. After a date, colons may be left out too.
 */
static bool read_sixtieths(const char **text, bool compact, field *out) {
    *out = (field){0};
    if (**text == ':') {
        ++*text;
        return read_digits(text, 2, out) && out->value < 60;
    }
    return !compact || !read_digits(text, 2, out) || (out->digits == 2 && out->value < 60);
}

static bool read_clock(const char **text, dc_spelled_date *out) {
    field hour;
    field minute;
    field second;
    if (!read_digits(text, 2, &hour))
        return false;
    dc_spell_occurrence(text, &out->occurrence);
    if (!read_sixtieths(text, out->has_date, &minute) ||
        !read_sixtieths(text, out->has_date, &second))
        return false;
    *text += **text == '.' && minute.digits ? 1 + strspn(*text + 1, "0") : 0;
    *text += strspn(*text, " ");
    bool afternoon = dc_equal_any_case_n(*text, "pm", 2);
    bool twelve_hours = afternoon || dc_equal_any_case_n(*text, "am", 2);
    if (twelve_hours ? hour.value > 12 : !minute.digits && !out->has_date)
        return false;
    if (twelve_hours) {
        hour.value = hour.value % 12 + 12 * afternoon;
        *text += 2;
    }
    dc_spell_occurrence(text, &out->occurrence);
    *text += strspn(*text, " ");
    out->has_time = true;
    out->time_s = 3600 * hour.value + 60 * minute.value + second.value;
    return out->time_s <= DC_DAY_S;
}

static bool read_abbreviation(const char *text, dc_spelled_date *out) {
    static const struct {
        const char *name;
        int hours;
    } names[] = {{"WET", 0},   {"WEST", 1},  {"BST", 1},  {"CET", 1},  {"CEST", 2},  {"MEZ", 1},
                 {"MESZ", 2},  {"EET", 2},   {"EEST", 3}, {"JST", 9},  {"AEST", 10}, {"AEDT", 11},
                 {"NZST", 12}, {"NZDT", 13}, {"AST", -4}, {"ADT", -3}, {"EST", -5},  {"EDT", -4},
                 {"CST", -6},  {"CDT", -5},  {"MST", -7}, {"MDT", -6}, {"PST", -8},  {"PDT", -7}};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        if (dc_equal_any_case(text, names[i].name)) {
            out->abbreviated = true;
            out->offset_s = 3600 * names[i].hours;
        }
    }
    return out->abbreviated;
}

static bool read_offset(const char *text, dc_spelled_date *out) {
    enum { WIDEST_HOURS = 14 };
    char bare[sizeof "UTC+01:00"];
    size_t length = strlen(text);
    out->has_offset = length > 0;
    if (*text == '(' && text[length - 1] == ')' && length - 2 < sizeof bare) {
        *(char *)mempcpy(bare, text + 1, length - 2) = '\0';
        text = bare;
    }
    text += dc_equal_any_case_n(text, "UTC", 3) || dc_equal_any_case_n(text, "GMT", 3) ? 3 : 0;
    if (!*text || dc_equal_any_case(text, "Z"))
        return true;
    if (*text != '-' && *text != '+')
        return read_abbreviation(text, out);
    int sign = *text++ == '-' ? -1 : 1;
    field hours;
    field minutes;
    if (!read_digits(&text, 2, &hours))
        return false;
    text += *text == ':';
    (void)read_digits(&text, 2, &minutes);
    out->offset_s = sign * (3600 * hours.value + 60 * minutes.value);
    return !*text && hours.value <= WIDEST_HOURS && minutes.value < 60;
}

bool dc_spell_clock(const char *text, dc_spelled_date *clock) {
    *clock = (dc_spelled_date){0};
    return read_clock(&text, clock) && read_offset(text, clock);
}

bool dc_spell_date(const char *text, dc_spelled_date *date) {
    *date = (dc_spelled_date){.has_date = true};
    /* Spreadsheets take 20240131 for a number, and format it as one. */
    enum { LEAST_OF_8_DIGITS = 10000000, LEAST_OF_9_DIGITS = 100000000 };
    dc_spelled_number number;
    if (dc_spell_number(text, 0, &number) && number.value[0] >= LEAST_OF_8_DIGITS &&
        number.value[0] < LEAST_OF_9_DIGITS) {
        return (int)number.value[0] == number.value[0] && from_digits((int)number.value[0], date);
    }
    bool compact = strspn(text, "0123456789") > strlen("20240131");
    if (!read_day(&text, date))
        return false;
    if (!*text)
        return true;
    if (!compact && !strchr("Tt, ", *text))
        return false;
    text += *text == 'T' || *text == 't' ? 1 : strspn(text, ", ");
    text += strspn(text, " ");
    return !date->has_time && read_clock(&text, date) && read_offset(text, date);
}
