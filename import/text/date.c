/* Dates: "2024-01-31", "20240131", "31.01.2024", "1/31/2024", "31 Jan 2024", "2024年1月31日", a
 * spreadsheet's serial number; then perhaps a time and an offset. */
#include "import/text/spelling.h"

#include "base/c_locale.h"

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

static bool read_field(const char **text, field *out) {
    static const char *const months[] = {"january",   "february", "march",    "april",
                                         "may",       "june",     "july",     "august",
                                         "september", "october",  "november", "december"};
    if (read_digits(text, 8, out))
        return true;
    size_t length = 0;
    while (((*text)[length] | 0x20) >= 'a' && ((*text)[length] | 0x20) <= 'z')
        length++;
    for (int month = 0; month < 12 && length >= 3; month++)
        if (dc_equal_any_case_n(*text, months[month], length))
            out->value = month + 1;
    *text += length;
    return out->value > 0;
}

static void skip_separator(const char **text) {
    *text +=
        dc_starts_with(*text, "年") || dc_starts_with(*text, "月") ? 3 : strspn(*text, "-/., ");
}

static bool certain(dc_spelled_date *out, int year, int month, int day) {
    bool exists = dc_date_of(year, month, day, &out->date[0]);
    out->date[1] = out->date[2] = out->date[0];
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
    out->date[DC_NO_CONVENTION] = out->date[DC_DAY_FIRST] = as_day ? day_first : month_first;
    out->date[DC_MONTH_FIRST] = as_month ? month_first : day_first;
    out->depends = as_day && as_month && first != second;
    out->proves = as_day == as_month ? DC_NO_CONVENTION : as_day ? DC_DAY_FIRST : DC_MONTH_FIRST;
    return as_day || as_month;
}

static bool from_three_fields(const field f[3], char separator, dc_spelled_date *out) {
    if (f[0].digits == 4)
        return f[2].digits > 0 && certain(out, f[0].value, f[1].value, f[2].value);
    bool named = !f[0].digits || !f[1].digits;
    /* With two digits and no month's name, the year could as well stand first. */
    if (f[2].digits != 4 && !(f[2].digits == 2 && (named || separator == '.')))
        return false;
    int year = f[2].digits == 4 ? f[2].value : f[2].value + (f[2].value < 80 ? 2000 : 1900);
    if (!f[0].digits)
        return f[1].digits > 0 && certain(out, year, f[0].value, f[1].value);
    if (named)
        return certain(out, year, f[1].value, f[0].value);
    bool exists = either_way(out, year, f[0].value, f[1].value);
    /* With points the day comes first, unless something says otherwise. */
    out->depends = out->depends && separator != '.';
    return exists && (separator != '.' || out->proves != DC_MONTH_FIRST);
}

static bool read_day(const char **text, dc_spelled_date *out) {
    field f[3];
    if (!read_field(text, &f[0]))
        return false;
    if (f[0].digits == 8)
        return from_digits(f[0].value, out);
    if (f[0].digits == 5) {
        out->date[0] = out->date[1] = out->date[2] = f[0].value - SERIAL_OF_1970;
        return f[0].value >= FIRST_SERIAL && f[0].value <= LAST_SERIAL;
    }
    char separator = **text;
    for (int i = 1; i < 3; i++) {
        skip_separator(text);
        if (!read_field(text, &f[i]))
            return false;
    }
    *text += dc_starts_with(*text, "日") ? 3 : 0;
    return from_three_fields(f, separator, out);
}

static bool read_clock(const char **text, dc_spelled_date *out) {
    field hour;
    field minute;
    field second = {0};
    if (!read_digits(text, 2, &hour) || **text != ':' || (++*text, !read_digits(text, 2, &minute)))
        return false;
    if (**text == ':' && (++*text, !read_digits(text, 2, &second)))
        return false;
    *text += **text == '.' ? 1 + strspn(*text + 1, "0") : 0;
    *text += strspn(*text, " ");
    bool afternoon = dc_equal_any_case_n(*text, "pm", 2);
    if (afternoon || dc_equal_any_case_n(*text, "am", 2)) {
        hour.value = hour.value > 12 ? 24 : hour.value % 12 + 12 * afternoon;
        *text += 2 + strspn(*text + 2, " ");
    }
    out->has_time = true;
    out->time_s = 3600 * hour.value + 60 * minute.value + second.value;
    return hour.value < 24 && minute.value < 60 && second.value < 60;
}

static bool read_offset(const char *text, dc_spelled_date *out) {
    out->has_offset = *text != '\0';
    if (!*text || dc_equal_any_case(text, "Z") || dc_equal_any_case(text, "UTC"))
        return true;
    int sign = *text == '-' ? -1 : *text == '+';
    field hours;
    field minutes;
    text++;
    if (!sign || !read_digits(&text, 2, &hours))
        return false;
    text += *text == ':';
    (void)read_digits(&text, 2, &minutes);
    out->offset_s = sign * (3600 * hours.value + 60 * minutes.value);
    return !*text && hours.value <= 14 && minutes.value < 60;
}

bool dc_spell_date(const char *text, dc_spelled_date *date) {
    *date = (dc_spelled_date){0};
    /* Spreadsheets take 20240131 for a number, and format it as one. */
    enum { LEAST_OF_8_DIGITS = 10000000, LEAST_OF_9_DIGITS = 100000000 };
    dc_spelled_number number;
    if (dc_spell_number(text, 0, &number) && number.value[0] >= LEAST_OF_8_DIGITS &&
        number.value[0] < LEAST_OF_9_DIGITS) {
        return (int)number.value[0] == number.value[0] && from_digits((int)number.value[0], date);
    }
    if (!read_day(&text, date))
        return false;
    if (!*text)
        return true;
    if (*text != 'T' && *text != 't' && *text != ' ')
        return false;
    text += 1 + strspn(text + 1, " ");
    return read_clock(&text, date) && read_offset(text, date);
}
