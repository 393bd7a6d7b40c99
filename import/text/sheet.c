/* What spreadsheets have in common, whatever their file format: the names of cells, number
 * formats, and dates as serial numbers. */
#include "import/text/sheet.h"

#include "base/c_locale.h"
#include "base/calendar.h"

#include <math.h>
#include <string.h>

char *dc_sheet_cell_name(size_t column, int row, char out[DC_CELL_NAME_SIZE]) {
    enum { LETTERS = 26 };
    char letters[DC_CELL_NAME_SIZE] = "";
    char *first = letters + sizeof letters - 1;
    for (size_t rest = column + 1; rest > 0; rest = (rest - 1) / LETTERS)
        *--first = (char)('A' + (rest - 1) % LETTERS);
    dc_format(out, DC_CELL_NAME_SIZE, "%s%d", first, row);
    return out;
}

/* From ECMA-376, part 1, 18.8.30. Those above 22, but for 45 to 47, are East Asian and Thai. */
static dc_number_style built_in_style(unsigned id) {
    static const struct {
        unsigned first, last;
        dc_number_style style;
    } ranges[] = {
        {14, 17, DC_SHOWS_DATE}, {18, 21, DC_SHOWS_TIME},          {22, 22, DC_SHOWS_DATE_AND_TIME},
        {27, 31, DC_SHOWS_DATE}, {32, 35, DC_SHOWS_TIME},          {36, 36, DC_SHOWS_DATE},
        {45, 47, DC_SHOWS_TIME}, {50, 58, DC_SHOWS_DATE},          {71, 74, DC_SHOWS_DATE},
        {75, 76, DC_SHOWS_TIME}, {77, 77, DC_SHOWS_DATE_AND_TIME}, {78, 80, DC_SHOWS_TIME},
        {81, 81, DC_SHOWS_DATE}};
    for (size_t i = 0; i < DC_COUNT(ranges); i++)
        if (id >= ranges[i].first && id <= ranges[i].last)
            return ranges[i].style;
    return DC_SHOWS_NUMBER;
}

/* The length of the part of a format that is shown as it stands, or is a colour or a locale. */
static size_t literal_length(const char *code) {
    if (strchr("\\_*", *code))
        return code[1] ? 2 : 1;
    if (*code != '"' && *code != '[')
        return 0;
    size_t inside = strcspn(code + 1, *code == '"' ? "\"" : "]");
    bool elapsed_time = *code == '[' && inside > 0 && strspn(code + 1, "hHmMsS") == inside;
    return elapsed_time ? 0 : 1 + inside + (code[1 + inside] != '\0');
}

dc_number_style dc_number_style_of(unsigned id, const char *code) {
    if (!code)
        return built_in_style(id);
    bool date = false;
    bool time = false;
    bool month_or_minute = false;
    /* Only the first section counts, which is for positive numbers. */
    for (size_t literal = 0; *code && *code != ';'; code += literal ? literal : 1) {
        literal = literal_length(code);
        if (literal)
            continue;
        /* Some writers leave a unit without quotes, as in 0.0 MWh. Only seconds have decimals. */
        if (strchr("#?", *code) || (*code == '0' && !time) ||
            dc_equal_any_case_n(code, "General", strlen("General")))
            return DC_SHOWS_NUMBER;
        date = date || strchr("dDyY", *code);
        time = time || strchr("hHsS", *code);
        month_or_minute = month_or_minute || strchr("mM", *code);
    }
    if (time)
        return date ? DC_SHOWS_DATE_AND_TIME : DC_SHOWS_TIME;
    return date || month_or_minute ? DC_SHOWS_DATE : DC_SHOWS_NUMBER;
}

enum {
    HOUR_S = 3600,
    MINUTE_S = 60,
    SERIAL_OF_1970_FROM_1904 = 24107,
    /* Spreadsheets count a 29 February 1900 that never was. No market has a day before it. */
    FIRST_SERIAL = 61,
    SERIAL_OF_2200 = 109575,
    /* Shown as a time, less than this many days is a time of day, such as 25:00, or a duration. */
    LONGEST_DURATION_DAYS = 366
};

static void spell_time(int64_t seconds, char out[DC_NUMBER_SIZE]) {
    dc_format(out, DC_NUMBER_SIZE, "%02d:%02d", (int)(seconds / HOUR_S),
              (int)(seconds % HOUR_S / MINUTE_S));
    if (seconds % MINUTE_S)
        dc_append(out, DC_NUMBER_SIZE, ":", "%02d", (int)(seconds % MINUTE_S));
}

bool dc_serial_text(double serial, bool from_1904, dc_number_style style,
                    char out[DC_NUMBER_SIZE]) {
    if (style == DC_SHOWS_NUMBER || !(serial >= 0 && serial < SERIAL_OF_2200))
        return false;
    /* A column that is filled by adding 1/24 drifts by fractions of a second. */
    int64_t seconds = llround(serial * DC_DAY_S);
    if ((style == DC_SHOWS_TIME && serial < LONGEST_DURATION_DAYS) ||
        (style == DC_SHOWS_DATE_AND_TIME && seconds <= DC_DAY_S)) {
        spell_time(seconds, out);
        return true;
    }
    if (serial < FIRST_SERIAL)
        return false;
    int days = (int)(seconds / DC_DAY_S);
    int clock = (int)(seconds % DC_DAY_S);
    dc_date_text(days - (from_1904 ? SERIAL_OF_1970_FROM_1904 : DC_SERIAL_OF_1970), out);
    if (style != DC_SHOWS_DATE || clock)
        dc_append(out, DC_NUMBER_SIZE, " ", "%02d:%02d:%02d", clock / HOUR_S,
                  clock % HOUR_S / MINUTE_S, clock % MINUTE_S);
    return true;
}
