/* A query's rows as a table, CSV or JSON. Write errors show in the stream's flag. */
#include "cli/cli.h"

#include "export/csv.h"

#include <jansson.h>
#include <math.h>
#include <string.h>
#include <utf8proc.h>

/* A table's columns are as wide as its first rows need; later rows stream. */
enum { MEASURED_ROWS = 2000, WIDEST_PADDING = 80 };

/* From here on a table shows 14 digits in place of 10, so that large sums keep their cents. */
static const double LEAST_LONG_NUMBER = 1e8;

typedef enum { TABLE, CSV, JSON } style;

typedef struct {
    FILE *out;
    style style;
    dc_arena *arena;
    size_t columns, rows;
    const char **names;
    int *widths;
    bool *numeric;
    DC_VECTOR(const char *) held;
    bool failed;
} printer;

static int width_of(const char *text) {
    int width = 0;
    while (*text) {
        utf8proc_int32_t letter = 0;
        utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)text, -1, &letter);
        width += size > 1 ? utf8proc_charwidth(letter) : 1;
        text += size > 1 ? size : 1;
    }
    return width;
}

static const char *table_text(const dayclear_cell *cell, char spare[DC_NUMBER_SIZE]) {
    spare[0] = '\0';
    if (cell->type == DAYCLEAR_INTEGER)
        dc_format(spare, DC_NUMBER_SIZE, "%lld", cell->integer);
    if (cell->type == DAYCLEAR_REAL)
        dc_format(spare, DC_NUMBER_SIZE, "%.*g", fabs(cell->real) < LEAST_LONG_NUMBER ? 10 : 14,
                  cell->real + 0.0);
    return cell->type == DAYCLEAR_TEXT ? cell->text : spare;
}

static void put_table_cell(const printer *p, size_t column, const char *text) {
    bool last = column + 1 == p->columns;
    int padding = p->widths[column] - width_of(text);
    padding = padding > 0 ? padding : 0;
    (void)fprintf(p->out, "%*s", p->numeric[column] ? padding : 0, "");
    cli_put_text(p->out, text);
    (void)fprintf(p->out, "%*s%s", p->numeric[column] || last ? 0 : padding, "",
                  last ? "\n" : "  ");
}

static dc_status hold(printer *p, size_t column, const char *text) {
    int width = width_of(text);
    if (width > p->widths[column] && width <= WIDEST_PADDING)
        p->widths[column] = width;
    const char *copy = dc_arena_text(p->arena, text);
    DC_TRY(DC_CHECK(copy));
    return DC_PUSH(p->arena, &p->held, copy);
}

static void release(printer *p) {
    for (size_t i = 0; i < p->held.count; i++)
        put_table_cell(p, i % p->columns, p->held.at[i]);
    p->held.count = 0;
}

static dc_status table_row(printer *p, const dayclear_cell *cells) {
    for (size_t i = 0; i < p->columns; i++) {
        char spare[DC_NUMBER_SIZE];
        if (p->rows >= MEASURED_ROWS) {
            release(p);
            put_table_cell(p, i, table_text(&cells[i], spare));
            continue;
        }
        p->numeric[i] =
            p->numeric[i] || cells[i].type == DAYCLEAR_INTEGER || cells[i].type == DAYCLEAR_REAL;
        DC_TRY(hold(p, i, table_text(&cells[i], spare)));
    }
    return DAYCLEAR_OK;
}

static void csv_row(const printer *p, const dayclear_cell *cells) {
    for (size_t i = 0; i < p->columns; i++) {
        if (cells[i].type == DAYCLEAR_INTEGER)
            (void)fprintf(p->out, "%s%lld", i ? "," : "", cells[i].integer);
        else if (cells[i].type == DAYCLEAR_TEXT)
            dc_csv_text(p->out, i == 0, cells[i].text);
        else
            dc_csv_number(p->out, i == 0, cells[i].type == DAYCLEAR_REAL ? cells[i].real : NAN);
    }
    dc_csv_end_row(p->out);
}

static dc_status put_json_text(const printer *p, const char *text) {
    json_t *string = json_string(text);
    bool written = string && json_dumpf(string, p->out, JSON_ENCODE_ANY) == 0;
    json_decref(string);
    return written || ferror(p->out)
               ? DAYCLEAR_OK
               : DC_FAIL(p->arena->error, "a text in the result is not UTF-8");
}

/* Numbers are spelled here, as jansson would print 0.1 with seventeen digits. */
static dc_status json_row(const printer *p, const dayclear_cell *cells) {
    (void)fputs(p->rows ? ",\n{" : "\n{", p->out);
    for (size_t i = 0; i < p->columns; i++) {
        char number[DC_NUMBER_SIZE];
        (void)fputs(i ? ", " : "", p->out);
        DC_TRY(put_json_text(p, p->names[i]));
        (void)fputs(": ", p->out);
        if (cells[i].type == DAYCLEAR_TEXT)
            DC_TRY(put_json_text(p, cells[i].text));
        else if (cells[i].type == DAYCLEAR_INTEGER)
            (void)fprintf(p->out, "%lld", cells[i].integer);
        else
            (void)fputs(cells[i].type == DAYCLEAR_REAL && isfinite(cells[i].real)
                            ? dc_format_number(cells[i].real, number)
                            : "null",
                        p->out);
    }
    (void)fputc('}', p->out);
    return DAYCLEAR_OK;
}

static dc_status start(printer *p, const char *const *names) {
    DC_TRY(DC_ALLOC(p->arena, p->names, p->columns));
    DC_TRY(DC_ALLOC(p->arena, p->widths, p->columns));
    DC_TRY(DC_ALLOC(p->arena, p->numeric, p->columns));
    for (size_t i = 0; i < p->columns; i++) {
        p->names[i] = dc_arena_text(p->arena, names[i]);
        DC_TRY(DC_CHECK(p->names[i]));
        if (p->style == TABLE)
            DC_TRY(hold(p, i, names[i]));
        if (p->style == CSV)
            dc_csv_text(p->out, i == 0, names[i]);
    }
    (void)fputs(p->style == JSON ? "[" : p->style == CSV && p->columns ? "\n" : "", p->out);
    return DAYCLEAR_OK;
}

static bool on_columns(void *context, const char *const *names, size_t count) {
    printer *p = context;
    p->columns = count;
    p->failed = start(p, names) != DAYCLEAR_OK;
    return !p->failed;
}

static bool on_row(void *context, const dayclear_cell *cells, size_t count) {
    (void)count;
    printer *p = context;
    if (p->style == CSV)
        csv_row(p, cells);
    else
        p->failed = (p->style == JSON ? json_row(p, cells) : table_row(p, cells)) != DAYCLEAR_OK;
    p->rows++;
    return !p->failed && !ferror(p->out);
}

dc_status cli_print_query(cli *c, const char *sql, const dayclear_query_options *options,
                          const char *format, FILE *out) {
    int chosen =
        format ? dc_choice((const char *const[]){"table", "csv", "json", NULL}, format) : TABLE;
    if (chosen < 0)
        return DC_MISUSE(&c->error, "--format is table, csv or json");
    DC_TRY(cli_open(c));
    printer p = {out, (style)chosen, .arena = &c->arena};
    dayclear_query_options printing = *options;
    printing.on_columns = on_columns;
    printing.on_row = on_row;
    printing.context = &p;
    DC_TRY(dayclear_query(c->db, sql, &printing));
    if (p.failed)
        return DAYCLEAR_FAILED;
    release(&p);
    (void)fputs(p.style != JSON ? "" : p.rows ? "\n]\n" : "]\n", out);
    return DAYCLEAR_OK;
}
