/* Writes CSV cells so that both a spreadsheet and import read them back as they were. */
#include "export/csv.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

void dc_csv_text(FILE *out, bool first, const char *text) {
    bool guarded = dc_looks_like_formula(text);
    /* Semicolons and tabs separate cells in some spreadsheets' locales. */
    bool quoted = text[strcspn(text, ",;\t\"\r\n")] || text[0] == ' ' || dc_ends_with(text, " ");
    (void)fputs(first ? "" : ",", out);
    (void)fputs(quoted ? guarded ? "\"'" : "\"" : guarded ? "'" : "", out);
    for (const char *quote = strchr(text, '"'); quote; quote = strchr(text, '"')) {
        (void)fprintf(out, "%.*s\"\"", (int)(quote - text), text);
        text = quote + 1;
    }
    (void)fputs(text, out);
    (void)fputs(quoted ? "\"" : "", out);
}

void dc_csv_number(FILE *out, bool first, double value) {
    char text[DC_NUMBER_SIZE];
    (void)fputs(first ? "" : ",", out);
    (void)fputs(isnan(value) ? "" : dc_format_number(value, text), out);
}

void dc_csv_end_row(FILE *out) {
    (void)fputc('\n', out);
}
