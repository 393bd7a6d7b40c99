/* Tries each separator on a file's first rows, and each row as each format's header. The format
 * that explains most columns wins even if it misses one: that is an error, not another format. */
#include "base/c_locale.h"
#include "import/core/format.h"
#include "import/text/scratch.h"

#include <stdlib.h>
#include <string.h>

enum {
    OPENING_BYTES = 4096,
    SAMPLE_ROWS = 32,
    SAMPLE_BYTES = 1 << 18,
    RECOGNISED = 2 * DC_MAX_COLUMNS * DC_MAX_COLUMNS
};

typedef struct {
    dc_layout layout;
    const dc_sample_row *rows; /* the sample that the header is in */
    int score;
    const char *missing, *twice; /* a column's names */
} candidate;

bool dc_format_is_named(const dc_format_spec *format, const char *name) {
    return !name || dc_equal_any_case(format->name, name) ||
           dc_equal_any_case(format->source, name);
}

static dc_status keep_row(const dc_reader *reader, dc_arena *arena, dc_sample *rows) {
    dc_sample_row row = {.line = reader->line, .count = reader->count};
    DC_TRY(DC_ALLOC(arena, row.cell, row.count));
    DC_TRY(DC_ALLOC(arena, row.key, row.count));
    for (size_t i = 0; i < row.count; i++) {
        char key[DC_NAME_SIZE];
        row.cell[i] = dc_arena_text(arena, reader->cell[i]);
        DC_TRY(DC_CHECK(row.cell[i]));
        DC_TRY(DC_CHECK(row.key[i] = dc_arena_text(arena, dc_key_of(row.cell[i], key))));
    }
    return DC_PUSH(arena, rows, row);
}

dc_status dc_sample_take(dc_source source, char delimiter, dc_arena *arena, dc_sample *rows,
                         dc_error *flaw) {
    dc_reader reader;
    dc_status status = dc_reader_open(&reader, source, delimiter, arena->error);
    reader.error = flaw;
    while (status == DAYCLEAR_OK && rows->count < SAMPLE_ROWS && reader.offset <= SAMPLE_BYTES &&
           dc_reader_next(&reader) == DAYCLEAR_OK && reader.count > 0)
        status = keep_row(&reader, arena, rows);
    dc_reader_close(&reader);
    return status;
}

static int unheaded_position(const char *number, const dc_sample_row *header) {
    long at = strtol(number, NULL, 10) - 1;
    return at >= 0 && (size_t)at < header->count && !*header->cell[at] ? (int)at : DC_NONE;
}

/* An earlier name in "a|b" outranks a later one. */
int dc_column_position(const char *names, const dc_sample_row *header, bool *twice) {
    char key[DC_NAME_SIZE];
    int at = *names == '#' ? unheaded_position(names + 1, header) : DC_NONE;
    if (*names == '#' && dc_is_digit(names[1]))
        return at;
    while (at < 0 && dc_next_key(&names, key)) {
        for (size_t i = 0; *key && i < header->count; i++) {
            if (strcmp(header->key[i], key) == 0) {
                *twice = *twice || at >= 0;
                at = (int)i;
            }
        }
    }
    return at;
}

/* Skipping the rows of data makes detection several times faster. A header may hold numbers too, so
 * the first row with some is still tried: *early is true until then. */
static bool may_be_header(const dc_sample_row *row, bool *early) {
    size_t words = 0;
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++)
        *(dc_is_digit(row->key[i][0]) ? &numbers : &words) += row->key[i][0] != '\0';
    bool one_column = row->count == 1 && !strpbrk(row->cell[0], ",;\t|");
    bool may = words >= 2 ? *early || numbers < 2 : *early && one_column;
    *early = *early && numbers < 2;
    return may;
}

static bool has_wide_column(const dc_sample_row *row, const dc_layout *layout) {
    const char *wanted = layout->format->headings;
    for (size_t at = 0; at < row->count; at++) {
        bool spare = *row->cell[at] && (!wanted || dc_key_among(row->key[at], wanted));
        for (int i = 0; i < DC_MAX_COLUMNS; i++)
            spare = spare && layout->column[i] != (int)at;
        if (spare)
            return true;
    }
    return false;
}

/* Any table may have such a column, so it says little about what the table holds. */
static bool is_optional_period(const dc_column *column) {
    return column->optional && column->names && dc_starts_with(column->names, "period");
}

/* A format with one required column, such as buses.csv, would match any table with a day and a bus.
 * So its columns of time count only if it explains the whole header. */
static bool has_evidence(const dc_sample_row *row, const candidate *c, int found) {
    const dc_column *columns = c->layout.format->columns;
    int needed = 0;
    int days = 0;
    int named = 0;
    int numbers = 0;
    if (c->layout.format->wide)
        return has_wide_column(row, &c->layout);
    for (int i = 0; i < DC_MAX_COLUMNS; i++) {
        needed += columns[i].names && !columns[i].optional;
        days += (columns[i].type == DC_DATE_COLUMN || is_optional_period(&columns[i])) &&
                c->layout.column[i] >= 0;
        numbers += columns[i].type == DC_NUMBER_COLUMN && c->layout.column[i] >= 0;
    }
    if (c->layout.format->needs_a_number && numbers == 0)
        return false;
    for (size_t i = 0; i < row->count; i++)
        named += *row->cell[i] != '\0';
    return needed == 1 ? found == named || found - days >= 2 : found >= 2;
}

static void match_header(const dc_sample_row *row, candidate *c) {
    const dc_format_spec *format = c->layout.format;
    int found = 0;
    int missing = 0;
    int periods = 0;
    c->layout.header = *row;
    for (int i = 0; i < DC_MAX_COLUMNS; i++) {
        const dc_column *column = &format->columns[i];
        c->layout.column[i] = DC_NONE;
        if (!column->names)
            continue;
        bool twice = false;
        c->layout.column[i] = dc_column_position(column->names, row, &twice);
        c->twice = twice ? column->names : c->twice;
        bool counts = c->layout.column[i] >= 0;
        for (int earlier = 0; earlier < i; earlier++)
            counts = counts && c->layout.column[earlier] != c->layout.column[i];
        found += counts;
        periods += counts && is_optional_period(column);
        if (c->layout.column[i] < 0 && !column->optional && missing++ == 0)
            c->missing = column->names;
    }
    if (missing && dc_starts_with(format->name, DC_NATIVE "-"))
        found -= periods;
    /* A user's mapping outranks the rest, unless it would take any headings for its own. */
    bool preferred = format->users && !missing && !format->any_table;
    if (found > missing && has_evidence(row, c, found))
        c->score = DC_MAX_COLUMNS * found - missing + (preferred ? 2 * RECOGNISED : 0);
}

bool dc_header_fits(const dc_format_spec *format, const dc_sample_row *header) {
    candidate c = {.layout.format = format};
    match_header(header, &c);
    return !c.missing && (!format->wide || c.score > 0);
}

static void consider(const dc_format_spec *format, char delimiter, const dc_sample *rows,
                     candidate *best) {
    bool early = true;
    for (size_t i = 0; i < (format->recognise && rows->count ? 1 : rows->count); i++) {
        candidate c = {.layout = {.format = format, .delimiter = delimiter}, .rows = rows->at};
        early = early || format->users;
        if (format->recognise)
            c.score = format->recognise(rows->at, rows->count) ? RECOGNISED : 0;
        else if (format->wide || may_be_header(&rows->at[i], &early))
            match_header(&rows->at[i], &c);
        if (c.score > best->score)
            *best = c;
    }
}

static dc_status join_title(const candidate *best, dc_arena *arena, dc_layout *layout) {
    char title[DC_MESSAGE_SIZE] = "";
    for (const dc_sample_row *row = best->rows; layout->header.line > row->line; row++)
        for (size_t i = 0; i < row->count; i++)
            dc_append(title, sizeof title, " ", "%s", row->key[i]);
    const char *first = best->rows->cell[0];
    layout->first_cell = *title && strlen(first) > 20 ? first : NULL;
    layout->title = dc_arena_text(arena, title);
    return DC_CHECK(layout->title);
}

static const dc_format_spec *format_by_opening(const char *start, const dc_formats *formats,
                                               const char *name) {
    const dc_format_spec *format = NULL;
    for (size_t i = 0; i < formats->count; i++)
        if (formats->at[i]->opens && dc_format_is_named(formats->at[i], name) &&
            formats->at[i]->opens(start))
            format = formats->at[i];
    return format;
}

const char *dc_markup_of(const char *start) {
    static const char spaces[] = " \t\r\n";
    start += dc_starts_with(start, "\xEF\xBB\xBF") ? 3 : 0;
    start += strspn(start, spaces);
    const char *next = *start ? start + 1 + strspn(start + 1, spaces) : start;
    if (!*next)
        return NULL;
    if ((*start == '{' && strchr("\"}", *next)) ||
        (*start == '[' && (strchr("\"{[]-", *next) || dc_is_digit(*next))))
        return "JSON";
    if (*start == '<' && (strchr("?!", *next) || strstr(start, "</") || strstr(start, "/>")))
        return dc_find_any_case(start, "<html") ? "HTML" : "XML";
    return NULL;
}

dc_status dc_refuse_header(const dc_sample_row *header, char delimiter, const char *name,
                           dc_error *error) {
    char line[DC_NAME_SIZE];
    dc_format(line, sizeof line, "%s", header->cell[0]);
    for (size_t i = 1; i < header->count; i++)
        dc_append(line, sizeof line, "", "%c%s", delimiter, header->cell[i]);
    return DC_FAIL(error,
                   "line %d: \"%.100s\" is not the header of %s%s; a mapping file "
                   "(--mapping) can describe a new layout",
                   header->line, line, name ? "the format " : "any known format", name ? name : "");
}

dc_status dc_detect(dc_source source, const dc_formats *formats, const char *name, dc_arena *arena,
                    dc_layout *layout) {
    candidate best = {0};
    dc_error flaw = {""};
    dc_sample rows = {0};
    char start[OPENING_BYTES] = "";
    size_t got = 0;
    if (!source.text && !source.sheet)
        DC_TRY(dc_read_at(source.fd, 0, start, sizeof start - 1, &got, arena->error));
    *layout = (dc_layout){format_by_opening(start, formats, name), '\n', .title = ""};
    if (layout->format)
        return DAYCLEAR_OK;
    for (const char *delimiter = ",;\t|\n"; *delimiter; delimiter++) {
        rows = (dc_sample){0};
        DC_TRY(dc_sample_take(source, *delimiter, arena, &rows, &flaw));
        for (size_t i = 0; i < formats->count; i++)
            if (dc_format_is_named(formats->at[i], name) &&
                formats->at[i]->fixed_width == (*delimiter == '\n'))
                consider(formats->at[i], *delimiter, &rows, &best);
    }
    *layout = best.layout;
    layout->unfit = best.score == 0 || best.missing || best.twice;
    const char *markup = layout->unfit ? dc_markup_of(start) : NULL;
    if (markup) {
        layout->format = NULL;
        return DC_FAIL(arena->error, "the file is %s, and not of %s%s; convert it to CSV", markup,
                       name ? "the format " : "any known format", name ? name : "");
    }
    if (best.score == 0 && (*flaw.message || rows.count == 0))
        return DC_FAIL(arena->error, "%s", *flaw.message ? flaw.message : "the file is empty");
    if (best.score == 0)
        return dc_refuse_header(&rows.at[0], '\n', name, arena->error);
    const char *names = best.missing ? best.missing : best.twice;
    if (names)
        return DC_FAIL(arena->error, "line %d: the column %.*s %s (format %s)", layout->header.line,
                       (int)strcspn(names, "|"), names,
                       best.missing ? "is missing" : "stands twice", layout->format->name);
    return join_title(&best, arena, layout);
}
