/* Parses the matrix assignments of a MATPOWER case, and refuses code that would change them. */
#include "import/formats/matpower/case_file.h"

#include "base/c_locale.h"
#include "base/text.h"
#include "import/text/bounds.h"

#include <math.h>
#include <string.h>

#define SPACES " \t"
#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"

static const char *const names[DC_CASE_MATRICES] = {"baseMVA", "bus",    "gen",
                                                    "gencost", "branch", "dcline"};

typedef struct {
    dc_arena *arena;
    dc_matrix *matrices;
    int line;
    dc_matrix *open; /* whose values are being read */
    bool bracketed;  /* else they end with the statement */
    bool in_row;
    int comment_depth;
    long values;
} parser;

static const char *past_spaces(const char *text) {
    return text + strspn(text, SPACES);
}

static bool ends_code(char c) {
    return c == '\0' || c == '%' || c == '#';
}

static bool spell(const char *word, double *value) {
    const char *bare = word + (*word == '-' || *word == '+');
    if (dc_equal_any_case(bare, "inf") || dc_equal_any_case(bare, "nan")) {
        *value = dc_equal_any_case(bare, "nan") ? NAN : *word == '-' ? -INFINITY : INFINITY;
        return true;
    }
    return bare[strspn(bare, "0123456789.eE+-")] == '\0' && dc_read_number(word, value);
}

static dc_status add_value(parser *p, const char *text, size_t length) {
    char word[64];
    double value = 0;
    dc_format(word, sizeof word, "%.*s", (int)length, text);
    if (length >= sizeof word || !spell(word, &value))
        return DC_FAIL(p->arena->error, "line %d: \"%.40s\" in mpc.%s is not a plain number",
                       p->line, word, p->open->name);
    if (++p->values > 10L * DC_MAX_DAY_ROWS)
        return DC_FAIL(p->arena->error, "line %d: more numbers than the limit of %ld", p->line,
                       10L * DC_MAX_DAY_ROWS);
    if (!p->in_row)
        DC_TRY(DC_PUSH(p->arena, &p->open->rows, (dc_matrix_row){.line = p->line}));
    p->in_row = true;
    return DC_PUSH(p->arena, &p->open->rows.at[p->open->rows.count - 1].cell, value);
}

/* Moves *text to the end of the matrix or of the line. */
static dc_status read_values(parser *p, const char **text) {
    const char *at = *text;
    *text = "";
    for (at += strspn(at, SPACES ","); !ends_code(*at); at += strspn(at, SPACES ",")) {
        size_t length = strcspn(at, SPACES ",;]%#");
        const char *dots = memmem(at, length, "...", 3);
        if (dots)
            return dots > at ? add_value(p, at, (size_t)(dots - at)) : DAYCLEAR_OK;
        if (length) {
            DC_TRY(add_value(p, at, length));
            at += length;
            continue;
        }
        p->in_row = false;
        if (*at++ == ']' || !p->bracketed) {
            *text = past_spaces(at);
            if (p->bracketed && !ends_code(**text) && !strchr(";,", **text))
                return DC_FAIL(p->arena->error,
                               "line %d: \"%.40s\" follows mpc.%s, but code is not run", p->line,
                               *text, p->open->name);
            p->open = NULL;
            return DAYCLEAR_OK;
        }
    }
    p->in_row = false;
    p->open = p->bracketed ? p->open : NULL;
    return DAYCLEAR_OK;
}

/* The matrix that a statement such as "mpc.bus = [" starts with, and in *rest what follows it. */
static dc_matrix *assigned(const parser *p, const char *text, const char **rest) {
    const char *field = text + strspn(text, LETTERS);
    if (field == text || *field++ != '.')
        return NULL;
    size_t length = strspn(field, LETTERS);
    *rest = past_spaces(field + length);
    for (int i = 0; i < DC_CASE_MATRICES; i++)
        if (strlen(names[i]) == length && strncmp(field, names[i], length) == 0)
            return &p->matrices[i];
    return NULL;
}

static const char *past_statement(const char *text) {
    for (bool quoted = false; *text && (quoted || !ends_code(*text)); text++) {
        quoted ^= *text == '\'';
        if (!quoted && *text == ';')
            return text + 1;
    }
    return "";
}

static dc_status read_statement(parser *p, const char **text) {
    const char *rest = NULL;
    dc_matrix *matrix = assigned(p, *text, &rest);
    if (!matrix) {
        *text = past_statement(*text);
        return DAYCLEAR_OK;
    }
    /* Some cases convert their units in code; to pass over it would misread them. */
    if (*rest != '=' || matrix->line)
        return DC_FAIL(p->arena->error,
                       "line %d: code that changes mpc.%s is not run; write the case out with "
                       "MATPOWER's savecase",
                       p->line, matrix->name);
    rest = past_spaces(rest + 1);
    matrix->line = p->line;
    p->open = matrix;
    p->bracketed = *rest == '[';
    *text = rest + p->bracketed;
    return DAYCLEAR_OK;
}

static dc_status read_line(parser *p, const char *text) {
    text = past_spaces(text);
    if (*text == '%' && text[1] && strchr("{}", text[1]) && !*past_spaces(text + 2)) {
        p->comment_depth += text[1] == '{' ? 1 : -(p->comment_depth > 0);
        return DAYCLEAR_OK;
    }
    for (; !p->comment_depth && !ends_code(*text); text = past_spaces(text))
        DC_TRY(p->open ? read_values(p, &text) : read_statement(p, &text));
    return DAYCLEAR_OK;
}

static dc_status check_widths(const dc_matrix *matrix, dc_error *error) {
    for (size_t i = 1; i < matrix->rows.count; i++) {
        const dc_matrix_row *row = &matrix->rows.at[i];
        if (row->cell.count != row[-1].cell.count)
            return DC_FAIL(
                error, "line %d: the row of mpc.%s has %zu columns, but that on line %d has %zu",
                row->line, matrix->name, row->cell.count, row[-1].line, row[-1].cell.count);
    }
    return DAYCLEAR_OK;
}

dc_status dc_matpower_parse(dc_reader *reader, dc_arena *arena, dc_matrix out[DC_CASE_MATRICES]) {
    parser p = {arena, out};
    for (int i = 0; i < DC_CASE_MATRICES; i++)
        out[i] = (dc_matrix){names[i]};
    for (;;) {
        DC_TRY(dc_reader_next(reader));
        if (reader->count == 0)
            break;
        p.line = reader->line;
        DC_TRY(read_line(&p, reader->cell[0]));
    }
    if (p.open)
        return DC_FAIL(arena->error, "line %d: mpc.%s is never closed: the file is cut short",
                       p.open->line, p.open->name);
    for (int i = 0; i < DC_CASE_MATRICES; i++)
        DC_TRY(check_widths(&out[i], arena->error));
    return DAYCLEAR_OK;
}
