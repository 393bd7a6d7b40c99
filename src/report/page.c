/* Writes escaped text, readable numbers and tables as HTML. */
#include "report/page.h"

#include <string.h>

/* A larger number has more digits than a double holds, and is written with an exponent. */
static const double LARGEST_PLAIN = 1e15;
/* A number below the first gets five decimals, and one below the second gets eight. */
static const double SMALL = 0.1;
static const double TINY = 1e-4;
/* A column with nothing larger is rounding, and is shown as zeros. */
static const double COLUMN_NOISE = 1e-6;
/* Keeps a column of zeros from dividing its bars by zero. */
static const double LEAST_BAR_SCALE = 1e-9;

enum { DECIMALS_BY_CELL = -1 };

static void put_text(FILE *out, const char *text) {
    for (; text && *text; text++) {
        if (strchr("&<>\"'", *text) || (unsigned char)*text < ' ')
            (void)fprintf(out, "&#%d;", *text);
        else
            (void)fputc(*text, out);
    }
}

void dc_put(const dc_page *page, const char *markup, ...) {
    va_list texts;
    va_start(texts, markup);
    for (const char *hole = strstr(markup, "%s"); hole; hole = strstr(markup, "%s")) {
        (void)fwrite(markup, 1, (size_t)(hole - markup), page->out);
        put_text(page->out, va_arg(texts, const char *));
        markup = hole + strlen("%s");
    }
    (void)fputs(markup, page->out);
    va_end(texts);
}

/* Digit by digit, as printf would follow the caller's locale. */
static char *with_decimals(double number, int decimals, char out[DC_NUMBER_SIZE]) {
    char reversed[DC_NUMBER_SIZE];
    long long digits = llround(fabs(number) * pow(10, decimals));
    size_t length = 0;
    bool negative = number < 0 && digits > 0;
    for (int place = -decimals; place <= 0 || digits > 0; place++, digits /= 10) {
        if (length > 0 && place >= 0 && place % 3 == 0)
            reversed[length++] = place ? ',' : '.';
        reversed[length++] = (char)('0' + digits % 10);
    }
    char *end = stpcpy(out, negative ? "−" : "");
    while (length > 0)
        *end++ = reversed[--length];
    *end = '\0';
    return out;
}

char *dc_readable(double number, char out[DC_NUMBER_SIZE]) {
    double size = fabs(number);
    *out = '\0';
    if (isnan(number))
        return out;
    if (size >= LARGEST_PLAIN)
        return dc_format_number(number, out);
    int decimals = size >= 1000 ? 0 : size >= SMALL ? 2 : size >= TINY ? 5 : 8;
    with_decimals(number, decimals, out);
    for (char *last = out + strlen(out) - 1;
         decimals >= 0 && strchr(out, '.') && strchr("0.", *last); decimals--)
        *last-- = '\0';
    return out;
}

static void put_cell(const dc_page *page, dc_value cell, int decimals, double bar_scale) {
    char number[DC_NUMBER_SIZE];
    double value = dc_as_real(cell);
    if (isnan(value) || fabs(value) >= LARGEST_PLAIN) {
        dc_put(page, "<td>%s</td>", isnan(value) ? dc_as_text(cell) : dc_readable(value, number));
    } else {
        dc_put(page, "<td class=\"n\">%s</td>",
               decimals == DECIMALS_BY_CELL ? dc_readable(value, number)
                                            : with_decimals(value, decimals, number));
    }
    if (bar_scale > 0)
        (void)fprintf(page->out, "<td class=\"bar\"><i class=\"%s\" style=\"width:%d%%\"></i></td>",
                      value < 0 ? "down" : "up",
                      isnan(value) ? 0 : (int)(100 * fabs(value) / bar_scale));
}

static double largest_in(const dc_result *rows, size_t column) {
    double largest = 0;
    for (size_t i = 0; i < rows->rows; i++)
        largest = fmax(largest, fabs(dc_as_real(dc_row(rows, i)[column])));
    return largest;
}

/* The decimals for a whole column. In a column of very small numbers each cell has its own. */
static int decimals_in(const dc_result *rows, size_t column) {
    double largest = largest_in(rows, column);
    bool whole = true;
    for (size_t i = 0; i < rows->rows; i++)
        whole = whole && !(fabs(remainder(dc_as_real(dc_row(rows, i)[column]), 1)) > 0);
    return whole || largest >= 10000 || largest < COLUMN_NOISE ? 0
           : largest >= SMALL                                  ? 2
                                                               : DECIMALS_BY_CELL;
}

void dc_put_table(const dc_page *page, const char *const *headings, const dc_result *rows,
                  int bar_column) {
    if (rows->rows == 0)
        return;
    dc_put(page, "<table><thead><tr>");
    for (size_t column = 0; headings[column]; column++) {
        dc_type type = dc_row(rows, 0)[column].type;
        dc_put(page, "<th class=\"%s\">%s</th>", type == DC_TEXT || type == DC_NULL ? "" : "n",
               headings[column]);
        dc_put(page, (int)column == bar_column ? "<td></td>" : "");
    }
    dc_put(page, "</tr></thead><tbody>\n");
    for (size_t i = 0; i < rows->rows; i++) {
        dc_put(page, "<tr>");
        for (size_t column = 0; headings[column]; column++)
            put_cell(page, dc_row(rows, i)[column], decimals_in(rows, column),
                     (int)column == bar_column ? fmax(LEAST_BAR_SCALE, largest_in(rows, column))
                                               : 0);
        dc_put(page, "</tr>\n");
    }
    dc_put(page, "</tbody></table>\n");
}

const char *dc_in_unit(const dc_page *page, const char *what, const char *unit) {
    const char *both = dc_arena_format(page->arena, "%s, %s", what, unit);
    return both ? both : what;
}

dc_status dc_page_select(const dc_page *page, const char *sql, dc_result *rows) {
    return dc_store_select(page->store, page->arena, sql, DC_VALUES(dc_int(page->run.id)), rows);
}
