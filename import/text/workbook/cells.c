/* Writes a workbook's cells to its scratch file as text, within the limits of bounds.h. */
#include "import/text/workbook/cells.h"

#include "import/text/bounds.h"
#include "import/text/reader.h"
#include "import/text/scratch.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

/* A sheet's name becomes the last part of a path, and is stored. */
dc_status dc_cells_add_sheet(dc_cells *cells, const char *name, bool hidden) {
    dc_workbook *workbook = cells->workbook;
    size_t size = strlen(name);
    dc_trim(&name, &size);
    if (workbook->sheets.count == DC_MAX_SHEETS)
        return DC_FAIL(cells->error, "more sheets than the limit of %d", DC_MAX_SHEETS);
    char own[DC_NAME_SIZE];
    dc_format(own, sizeof own, "%.*s", (int)size, name);
    for (char *slash = strchr(own, '/'); slash; slash = strchr(slash, '/'))
        *slash = '_';
    bool usable = dc_is_name(own) && own[strspn(own, ".")] != '\0';
    for (size_t i = 0; usable && i < workbook->sheets.count; i++)
        usable = strcmp(workbook->sheets.at[i].name, own) != 0;
    if (!usable)
        dc_format(own, sizeof own, "[%zu]", workbook->sheets.count + 1);
    dc_sheet sheet = {dc_arena_text(&workbook->arena, own), hidden};
    return sheet.name ? DC_PUSH(&workbook->arena, &workbook->sheets, sheet) : DAYCLEAR_FAILED;
}

dc_status dc_cells_add_string(dc_cells *cells, const char *text, size_t size) {
    uint32_t start = (uint32_t)cells->strings.size;
    if (cells->strings.size + cells->string_starts.size + size > DC_MAX_SHARED_STRING_BYTES)
        return DC_FAIL(cells->error, "the workbook has more text than the limit of %d MiB",
                       DC_MAX_SHARED_STRING_BYTES >> 20);
    DC_TRY(dc_buffer_append(&cells->string_starts, &start, sizeof start, cells->error));
    DC_TRY(dc_buffer_append(&cells->strings, text, size, cells->error));
    return dc_buffer_append(&cells->strings, "", 1, cells->error);
}

dc_status dc_cells_add_format(dc_cells *cells, unsigned id, const char *code) {
    if (cells->formats.count == DC_MAX_NUMBER_FORMATS)
        return DC_FAIL(cells->error, "more number formats than the limit of %d",
                       DC_MAX_NUMBER_FORMATS);
    return DC_PUSH(&cells->workbook->arena, &cells->formats,
                   (dc_number_format){id, dc_number_style_of(id, code)});
}

dc_status dc_cells_add_style(dc_cells *cells, unsigned format_id) {
    dc_number_style style = dc_number_style_of(format_id, NULL);
    if (cells->styles.count == DC_MAX_CELL_STYLES)
        return DC_FAIL(cells->error, "more cell styles than the limit of %d", DC_MAX_CELL_STYLES);
    for (size_t i = 0; i < cells->formats.count; i++)
        if (cells->formats.at[i].id == format_id)
            style = cells->formats.at[i].style;
    return DC_PUSH(&cells->workbook->arena, &cells->styles, style);
}

dc_number_style dc_cells_style(const dc_cells *cells, size_t index) {
    return index < cells->styles.count ? cells->styles.at[index] : DC_SHOWS_NUMBER;
}

void dc_cells_start_sheet(dc_cells *cells, size_t index) {
    cells->sheet = &cells->workbook->sheets.at[index];
    cells->sheet->start = cells->workbook->written;
    cells->sheet->from_1904 = cells->from_1904;
    cells->row = 0;
    cells->rows_started = 0;
}

/* Shared strings can make a sheet far larger than its file, so this counts as unpacking too. */
static dc_status write_rows(dc_cells *cells) {
    size_t size = cells->rows.size;
    cells->rows.size = 0;
    DC_TRY(dc_unpacking_count(cells->unpacking, size));
    /* A write that failed earlier may have left a part of its bytes. */
    if (lseek(cells->workbook->fd, cells->workbook->written, SEEK_SET) < 0)
        return DC_FAIL_SYSTEM(cells->error, "cannot write a temporary file in $TMPDIR");
    DC_TRY(dc_scratch_write(cells->workbook->fd, cells->rows.bytes, size, cells->error));
    cells->workbook->written += (int64_t)size;
    return DAYCLEAR_OK;
}

static dc_status end_row(dc_cells *cells) {
    dc_sheet *sheet = cells->sheet;
    if (cells->columns == 0)
        return DAYCLEAR_OK;
    size_t size = cells->rows.size - cells->row_start;
    dc_row_head head = {(uint32_t)(size - sizeof head), cells->row};
    memcpy(cells->rows.bytes + cells->row_start, &head, sizeof head);
    sheet->width = cells->columns > sheet->width ? cells->columns : sheet->width;
    sheet->longest_row = size > sheet->longest_row ? size : sheet->longest_row;
    cells->columns = 0;
    return cells->rows.size >= DC_BLOCK_SIZE ? write_rows(cells) : DAYCLEAR_OK;
}

static dc_status complete(void *workbook) {
    return dc_workbook_complete(workbook);
}

dc_status dc_cells_end_row(dc_cells *cells, bool *enough) {
    *enough = cells->first_rows_only && cells->rows_started >= DC_FIRST_ROWS;
    cells->sheet->complete = *enough ? complete : NULL;
    return end_row(cells);
}

dc_status dc_cells_end_sheet(dc_cells *cells) {
    DC_TRY(end_row(cells));
    DC_TRY(write_rows(cells));
    cells->sheet->size = cells->workbook->written - cells->sheet->start;
    cells->sheet = NULL;
    return DAYCLEAR_OK;
}

static dc_status start_row(dc_cells *cells, int row) {
    DC_TRY(end_row(cells));
    cells->row = row;
    cells->rows_started++;
    cells->row_start = cells->rows.size;
    return dc_buffer_append(&cells->rows, &(dc_row_head){0}, sizeof(dc_row_head), cells->error);
}

static bool is_blank(const char *text, size_t size) {
    dc_trim(&text, &size);
    return size == 0;
}

dc_status dc_cells_put(dc_cells *cells, dc_cell_place place, dc_cell_kind kind, const char *text,
                       size_t size) {
    enum { KIND_AND_NUL = 2 };
    if (is_blank(text, size))
        return DAYCLEAR_OK;
    if (place.row < cells->row ||
        (place.row == cells->row && (cells->columns == 0 || place.column < cells->columns)))
        return DC_DAMAGED(cells, "its cells are out of order");
    if (place.column >= DC_MAX_CELLS)
        return DC_FAIL(cells->error, "more columns than the limit of %d", DC_MAX_CELLS);
    if (place.row > cells->row)
        DC_TRY(start_row(cells, place.row));
    size_t gap = KIND_AND_NUL * (place.column - cells->columns);
    size_t more = gap + size + KIND_AND_NUL;
    if (cells->rows.size - cells->row_start + more > DC_MAX_ROW_BYTES)
        return DC_FAIL(cells->error, "the row is longer than the limit of %d MiB",
                       DC_MAX_ROW_BYTES >> 20);
    DC_TRY(dc_buffer_reserve(&cells->rows, more, cells->error));
    char *to = cells->rows.bytes + cells->rows.size;
    _Static_assert(DC_CELL_TEXT == 0, "two zero bytes make an empty cell");
    memset(to, 0, gap);
    to[gap] = (char)kind;
    *(char *)mempcpy(to + gap + 1, text, size) = '\0';
    cells->rows.size += more;
    cells->columns = place.column + 1;
    return DAYCLEAR_OK;
}

dc_status dc_cells_put_shared(dc_cells *cells, dc_cell_place place, size_t index) {
    uint32_t start = 0;
    if (index >= cells->string_starts.size / sizeof start)
        return DC_DAMAGED(cells, "a cell's text is missing");
    memcpy(&start, cells->string_starts.bytes + index * sizeof start, sizeof start);
    const char *text = cells->strings.bytes + start;
    return dc_cells_put(cells, place, DC_CELL_TEXT, text, strlen(text));
}

dc_status dc_cells_put_uncomputed(dc_cells *cells, dc_cell_place place) {
    return dc_cells_put(cells, place, DC_CELL_UNCOMPUTED, DC_UNCOMPUTED_TEXT,
                        strlen(DC_UNCOMPUTED_TEXT));
}

dc_status dc_cells_put_flag(dc_cells *cells, dc_cell_place place, bool flag) {
    const char *text = flag ? "TRUE" : "FALSE";
    return dc_cells_put(cells, place, DC_CELL_TEXT, text, strlen(text));
}

/* The shortest text that reads back as the value. printf would take a quarter of a sheet's time, so
 * the usual numbers, with few decimals, are spelt here. */
static const char *spell_number(double value, char text[DC_NUMBER_SIZE]) {
    enum { DECIMALS = 6, MILLION = 1000000 };
    const double exact_in_millionths = 1e9;
    /* A whole number may be an order's name, which is not written with an exponent. */
    const double longest_name = 1e20;
    int64_t rest = fabs(value) < exact_in_millionths ? llround(fabs(value) * MILLION) : 0;
    if ((double)rest / MILLION != fabs(value)) {
        if (value != nearbyint(value) || fabs(value) >= longest_name)
            return dc_format_number(value, text);
        dc_format(text, DC_NUMBER_SIZE, "%.0f", value);
        return text;
    }
    int decimals = DECIMALS;
    for (; decimals > 0 && rest % 10 == 0; decimals--)
        rest /= 10;
    char *first = text + DC_NUMBER_SIZE - 1;
    *first = '\0';
    for (int digits = 0; rest > 0 || digits <= decimals; digits++, rest /= 10) {
        if (digits == decimals && digits > 0)
            *--first = '.';
        *--first = (char)('0' + rest % 10);
    }
    if (value < 0)
        *--first = '-';
    return first;
}

static bool spell_serial(dc_cells *cells, double serial, dc_number_style style) {
    if (style == DC_SHOWS_NUMBER)
        return false;
    if (style == cells->serial_style && serial == cells->serial)
        return true;
    bool dated = dc_serial_text(serial, cells->from_1904, style, cells->serial_text);
    cells->serial = serial;
    cells->serial_style = dated ? style : DC_SHOWS_NUMBER;
    return dated;
}

dc_status dc_cells_put_number(dc_cells *cells, dc_cell_place place, double value,
                              dc_number_style style) {
    char spare[DC_NUMBER_SIZE];
    if (!isfinite(value))
        return dc_cells_put(cells, place, DC_CELL_ERROR, "#NUM!", strlen("#NUM!"));
    bool dated = spell_serial(cells, value, style);
    const char *text = dated ? cells->serial_text : spell_number(value, spare);
    return dc_cells_put(cells, place, dated ? DC_CELL_TEXT : DC_CELL_NUMBER, text, strlen(text));
}

void dc_cells_free(dc_cells *cells) {
    dc_buffer_free(&cells->strings);
    dc_buffer_free(&cells->string_starts);
    dc_buffer_free(&cells->rows);
}
