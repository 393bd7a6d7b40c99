/* Reads the shared strings and the worksheets of an .xlsx workbook (ECMA-376, part 1, 18.3 and
 * 18.4). A sheet's `dimension` is often wrong, and is not used. */
#include "import/text/workbook/xlsx_cells.h"

#include "base/calendar.h"
#include "import/text/bounds.h"
#include "import/text/workbook/xml.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#define DIGITS "0123456789"

typedef enum { NUMBER, SHARED_STRING, STRING, BOOLEAN, ERROR, ISO_DATE } value_type;

typedef struct {
    dc_cells *cells;
    bool in_data, in_phonetic_guide;
    dc_cell_place place;
    size_t next_column;
    value_type type;
    size_t style;
    bool has_formula, has_value;
} part;

/* Most names have one letter, so this seldom gets as far as strcmp. */
static bool is(const char *name, const char *wanted) {
    return name[0] == wanted[0] && (name[1] ? strcmp(name, wanted) == 0 : !wanted[1]);
}

bool dc_xlsx_index(const char *text, size_t *index) {
    enum { MOST_DIGITS = 9 };
    size_t digits = 0;
    for (*index = 0; digits < MOST_DIGITS && dc_is_digit(text[digits]); digits++)
        *index = 10 * *index + (size_t)(text[digits] - '0');
    return digits > 0 && !text[digits];
}

/* ---- Strings ---- */

/* A character that XML cannot hold is written as _x000D_, and a real "_x" as _x005F_x. */
static void unescape(dc_buffer *text) {
    enum { ESCAPE_SIZE = sizeof "_x000D_" - 1, HEX_DIGITS = 4, HEX = 16 };
    char *to = strstr(text->bytes, "_x");
    if (!to)
        return;
    for (const char *from = to; *from;) {
        bool escape = dc_starts_with(from, "_x") &&
                      strspn(from + 2, DIGITS "ABCDEFabcdef") == HEX_DIGITS &&
                      from[ESCAPE_SIZE - 1] == '_';
        int letter = escape ? (int)strtol(from + 2, NULL, HEX) : 0;
        if (letter && utf8proc_codepoint_valid(letter)) {
            to += utf8proc_encode_char(letter, (utf8proc_uint8_t *)to);
            from += ESCAPE_SIZE;
        } else {
            *to++ = *from++;
        }
    }
    *to = '\0';
    text->size = (size_t)(to - text->bytes);
}

static void clear_text(dc_xml *xml) {
    xml->text.size = 0;
    xml->text.bytes[0] = '\0';
}

/* A string is the text of all its runs, less the reading aid that Japanese input adds. */
static void pass_string_tag(dc_xml *xml, const char *name, bool opens) {
    part *p = xml->context;
    if (is(name, "t"))
        xml->collecting = opens && !p->in_phonetic_guide;
    else if (is(name, "rPh"))
        p->in_phonetic_guide = opens;
}

static dc_status on_string_start(dc_xml *xml, const char *name, const char **attributes) {
    (void)attributes;
    pass_string_tag(xml, name, true);
    return DAYCLEAR_OK;
}

static dc_status on_string_end(dc_xml *xml, const char *name) {
    const part *p = xml->context;
    pass_string_tag(xml, name, false);
    if (!is(name, "si"))
        return DAYCLEAR_OK;
    unescape(&xml->text);
    DC_TRY(dc_cells_add_string(p->cells, xml->text.bytes, xml->text.size));
    clear_text(xml);
    return DAYCLEAR_OK;
}

dc_status dc_xlsx_read_strings(dc_cells *cells, dc_archive *archive) {
    dc_xml xml = {on_string_start, on_string_end, &(part){cells}};
    return dc_xml_parse(&xml, cells->unpacking, archive);
}

/* ---- Values ---- */

/* Most numbers are already as short as they can be, but for a ".0", and need not be converted.
 * Returns the length to keep, or 0. */
static size_t plain_number_length(const char *text, size_t size) {
    const char *digits = text + (*text == '-');
    const char *end = digits;
    while (dc_is_digit(*end))
        end++;
    const char *point = end;
    for (end += *end == '.'; dc_is_digit(*end);)
        end++;
    if (*end || point == digits || size > DBL_DIG || (*digits == '0' && point > digits + 1))
        return 0;
    while (end > point && (end[-1] == '0' || end[-1] == '.'))
        end--;
    bool negative_zero = *text == '-' && *digits == '0' && end == point;
    return negative_zero ? 0 : (size_t)(end - text);
}

static dc_status put_number(part *p, const char *text, size_t size) {
    dc_number_style style = dc_cells_style(p->cells, p->style);
    size_t plain = style == DC_SHOWS_NUMBER ? plain_number_length(text, size) : 0;
    double value = 0;
    if (plain)
        return dc_cells_put(p->cells, p->place, DC_CELL_NUMBER, text, plain);
    return dc_read_number(text, &value)
               ? dc_cells_put_number(p->cells, p->place, value, style)
               : dc_cells_put(p->cells, p->place, DC_CELL_TEXT, text, size);
}

/* "13:00:00", with any decimals, as a share of the day. */
static bool read_clock(const char *text, double *share) {
    enum { HOUR_S = 3600, MINUTE_S = 60, MINUTE_AT = 3, SECOND_AT = 6 };
    double seconds = 0;
    if (strspn(text, DIGITS) != 2 || text[2] != ':' || strspn(text + MINUTE_AT, DIGITS) != 2 ||
        text[SECOND_AT - 1] != ':' || !dc_read_number(text + SECOND_AT, &seconds))
        return false;
    seconds += HOUR_S * (double)strtol(text, NULL, 10) +
               MINUTE_S * (double)strtol(text + MINUTE_AT, NULL, 10);
    *share = seconds / DC_DAY_S;
    return true;
}

/* A strict workbook writes dates in ISO 8601, with the rounding noise of their serial numbers. */
static dc_status put_iso_date(part *p, const char *text, size_t size) {
    enum { DAY_SIZE = sizeof "2024-01-31" - 1 };
    char day[DC_DATE_SIZE];
    char spelled[DC_NUMBER_SIZE];
    dc_date date = 0;
    double share = 0;
    dc_format(day, sizeof day, "%.*s", (int)DAY_SIZE, text);
    bool dated = dc_date_read(day, &date);
    const char *clock = strchr(text, 'T') ? strchr(text, 'T') + 1 : text;
    bool date_alone = dated && dc_cells_style(p->cells, p->style) == DC_SHOWS_DATE;
    if (!read_clock(clock, &share) ||
        !dc_serial_text(share + (dated ? date + DC_SERIAL_OF_1970 : 0), false,
                        date_alone ? DC_SHOWS_DATE : DC_SHOWS_DATE_AND_TIME, spelled))
        return dc_cells_put(p->cells, p->place, DC_CELL_TEXT, text, size);
    return dc_cells_put(p->cells, p->place, DC_CELL_TEXT, spelled, strlen(spelled));
}

static dc_status put_value(part *p, dc_buffer *value) {
    const char *text = value->bytes;
    size_t index = 0;
    if (p->type == STRING) {
        unescape(value);
        return dc_cells_put(p->cells, p->place, DC_CELL_TEXT, text, value->size);
    }
    text += *text > ' ' ? 0 : strspn(text, " \t\r\n");
    size_t size = value->size - (size_t)(text - value->bytes);
    while (size > 0 && (unsigned char)text[size - 1] <= ' ')
        value->bytes[(size_t)(text - value->bytes) + --size] = '\0';
    if (size == 0)
        return DAYCLEAR_OK;
    switch (p->type) {
    case SHARED_STRING:
        return dc_cells_put_shared(p->cells, p->place,
                                   dc_xlsx_index(text, &index) ? index : SIZE_MAX);
    case BOOLEAN:
        return dc_cells_put_flag(p->cells, p->place, is(text, "1") || is(text, "true"));
    case ERROR:
        return dc_cells_put(p->cells, p->place, DC_CELL_ERROR, text, size);
    case ISO_DATE:
        return put_iso_date(p, text, size);
    default:
        return put_number(p, text, size);
    }
}

/* Only a formula of text can have an empty value. */
static dc_status put_formula(part *p, dc_buffer *value) {
    if (!p->has_value || (value->size == 0 && p->type != STRING))
        return dc_cells_put_uncomputed(p->cells, p->place);
    bool zero = p->type == NUMBER && is(value->bytes, "0");
    p->cells->has_computed_formula = p->cells->has_computed_formula || !zero;
    /* Midnight is not told from the 0 of a writer that computes nothing. */
    return zero && dc_cells_style(p->cells, p->style) != DC_SHOWS_TIME
               ? dc_cells_put(p->cells, p->place, DC_CELL_FORMULA_ZERO, "0", 1)
               : put_value(p, value);
}

/* ---- Worksheets ---- */

static dc_status read_reference(part *p, const char *text) {
    enum { LETTERS = 26, MOST_LETTERS = 3 };
    size_t column = 0;
    size_t row = 0;
    for (int i = 0; i < MOST_LETTERS && *text >= 'A' && *text <= 'Z'; i++)
        column = LETTERS * column + (size_t)(*text++ - 'A' + 1);
    if (column == 0 || !dc_xlsx_index(text, &row))
        return DC_DAMAGED(p->cells, "a cell's address is not valid");
    p->place = (dc_cell_place){(int)row, column - 1};
    return DAYCLEAR_OK;
}

static value_type type_named(const char *name) {
    if (is(name, "s"))
        return SHARED_STRING;
    if (is(name, "str") || is(name, "inlineStr"))
        return STRING;
    return is(name, "b") ? BOOLEAN : is(name, "e") ? ERROR : is(name, "d") ? ISO_DATE : NUMBER;
}

/* A cell or a row without an address follows the one before. */
static dc_status start_cell(part *p, const char **attributes) {
    p->place.column = p->next_column;
    p->type = NUMBER;
    p->style = 0;
    p->has_formula = p->has_value = false;
    for (; *attributes; attributes += 2) {
        if (is(attributes[0], "r"))
            DC_TRY(read_reference(p, attributes[1]));
        else if (is(attributes[0], "t"))
            p->type = type_named(attributes[1]);
        else if (is(attributes[0], "s") && !dc_xlsx_index(attributes[1], &p->style))
            p->style = 0;
    }
    p->next_column = p->place.column + 1;
    return DAYCLEAR_OK;
}

static dc_status start_row(part *p, const char **attributes) {
    const char *number = dc_xml_attribute(attributes, "r");
    size_t row = (size_t)p->place.row + 1;
    if ((*number && !dc_xlsx_index(number, &row)) || row > DC_MAX_LINES)
        return DC_DAMAGED(p->cells, "a row's number is not valid");
    p->place.row = (int)row;
    p->next_column = 0;
    return DAYCLEAR_OK;
}

static dc_status on_sheet_start(dc_xml *xml, const char *name, const char **attributes) {
    part *p = xml->context;
    if (!p->in_data) {
        p->in_data = is(name, "sheetData");
    } else if (is(name, "c")) {
        clear_text(xml);
        return start_cell(p, attributes);
    } else if (is(name, "v") || is(name, "is")) {
        clear_text(xml);
        p->has_value = true;
        p->type = is(name, "is") ? STRING : p->type;
        xml->collecting = is(name, "v");
    } else if (is(name, "f")) {
        p->has_formula = true;
    } else if (is(name, "row")) {
        DC_TRY(dc_cells_end_row(p->cells, &xml->enough));
        return start_row(p, attributes);
    } else {
        pass_string_tag(xml, name, true);
    }
    return DAYCLEAR_OK;
}

static dc_status on_sheet_end(dc_xml *xml, const char *name) {
    part *p = xml->context;
    xml->collecting = false;
    if (p->in_data && is(name, "c"))
        return p->has_formula ? put_formula(p, &xml->text) : put_value(p, &xml->text);
    p->in_data = p->in_data && !is(name, "sheetData");
    pass_string_tag(xml, name, false);
    return DAYCLEAR_OK;
}

dc_status dc_xlsx_read_sheet(dc_cells *cells, dc_archive *archive) {
    dc_xml xml = {on_sheet_start, on_sheet_end, &(part){cells}};
    return dc_xml_parse(&xml, cells->unpacking, archive);
}
