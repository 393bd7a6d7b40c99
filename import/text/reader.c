/* Reads the rows of CSV and of sheets. libcsv is fed a line at a time, which gives line numbers and
 * lets the caller pull rows. */
#include "import/text/reader.h"

#include "base/text.h"
#include "import/text/bounds.h"
#include "import/text/scratch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* No row is longer than its file, and most files are small. */
static size_t longest_row(dc_source source) {
    struct stat facts;
    if (source.sheet)
        return source.sheet->complete ? DC_MAX_ROW_BYTES : source.sheet->longest_row;
    if (source.text)
        return strnlen(source.text, DC_MAX_ROW_BYTES - 2) + 2;
    return fstat(source.fd, &facts) == 0 && facts.st_size < DC_MAX_ROW_BYTES - 2
               ? (size_t)facts.st_size + 2
               : DC_MAX_ROW_BYTES;
}

dc_status dc_reader_open(dc_reader *reader, dc_source source, char delimiter, dc_error *error) {
    *reader = (dc_reader){.source = source,
                          .error = error,
                          .longest_row = longest_row(source),
                          .whole_lines = delimiter == '\n'};
    reader->window = malloc(reader->longest_row + DC_BLOCK_SIZE + 1);
    reader->cell_bytes = malloc(reader->longest_row + DC_MAX_CELLS + 8);
    reader->cell = malloc(DC_MAX_CELLS * sizeof *reader->cell);
    reader->kinds = source.sheet ? calloc(DC_MAX_CELLS, 1) : NULL;
    if ((source.sheet && !reader->kinds) || !reader->window || !reader->cell_bytes ||
        !reader->cell || csv_init(&reader->parser, 0) != 0)
        return DC_NO_MEMORY(error);
    reader->window[0] = '\0';
    reader->first_rows_size = source.sheet && source.sheet->complete ? source.sheet->size : 0;
    csv_set_delim(&reader->parser, (unsigned char)delimiter);
    csv_set_blk_size(&reader->parser, 4096);
    return DAYCLEAR_OK;
}

void dc_reader_close(dc_reader *reader) {
    if (reader->parser.free_func)
        csv_free(&reader->parser);
    free(reader->window);
    free(reader->cell_bytes);
    free(reader->cell);
    free(reader->kinds);
    *reader = (dc_reader){0};
}

/* The length of the space at `text`, if any: ASCII, no-break, ideographic, or a stray byte-order
 * mark where files were joined. */
static size_t space_length(const char *text, size_t size) {
    if (size == 0 || (text[0] > ' ' && text[0] < 0x7F))
        return 0;
    if (text[0] == ' ' || text[0] == '\t')
        return 1;
    if (size >= 2 && memcmp(text, "\xC2\xA0", 2) == 0)
        return 2;
    return size >= 3 &&
                   (memcmp(text, "\xE3\x80\x80", 3) == 0 || memcmp(text, "\xEF\xBB\xBF", 3) == 0)
               ? 3
               : 0;
}

static size_t trailing_space_length(const char *text, size_t size) {
    if (size == 0 || (text[size - 1] > ' ' && text[size - 1] < 0x7F))
        return 0;
    for (size_t length = 1; length <= 3 && length <= size; length++)
        if (space_length(text + size - length, length) == length)
            return length;
    return 0;
}

void dc_trim(const char **text, size_t *size) {
    for (size_t space = space_length(*text, *size); space > 0; space = space_length(*text, *size)) {
        *text += space;
        *size -= space;
    }
    for (size_t space = trailing_space_length(*text, *size); space > 0;
         space = trailing_space_length(*text, *size))
        *size -= space;
}

static void on_cell(void *bytes, size_t size, void *context) {
    dc_reader *reader = context;
    const char *text = bytes;
    if (reader->count == DC_MAX_CELLS) {
        reader->overfull = true;
        return;
    }
    dc_trim(&text, &size);
    char *cell = reader->cell_bytes + reader->cell_size;
    if (size)
        memcpy(cell, text, size);
    cell[size] = '\0';
    reader->cell[reader->count++] = cell;
    reader->cell_size += size + 1;
}

static void on_row_end(int terminator, void *context) {
    (void)terminator;
    ((dc_reader *)context)->row_ended = true;
}

static dc_status refill(dc_reader *reader) {
    reader->filled -= reader->next;
    memmove(reader->window, reader->window + reader->next, reader->filled);
    reader->next = 0;
    char *to = reader->window + reader->filled;
    size_t got = 0;
    if (reader->source.text) {
        got = strnlen(reader->source.text + reader->offset, DC_BLOCK_SIZE);
        memcpy(to, reader->source.text + reader->offset, got);
    } else {
        int64_t start = reader->source.sheet ? reader->source.sheet->start : 0;
        DC_TRY(dc_read_at(reader->source.fd, start + reader->offset, to, DC_BLOCK_SIZE, &got,
                          reader->error));
    }
    to[got] = '\0';
    if (reader->offset == 0 && dc_starts_with(to, "\xEF\xBB\xBF"))
        reader->next = 3;
    reader->filled += got;
    reader->offset += (int64_t)got;
    reader->exhausted = got < DC_BLOCK_SIZE;
    return DAYCLEAR_OK;
}

/* Makes the next line whole in the window, and measures it with its end; 0 at the file's end. */
static dc_status find_line(dc_reader *reader, size_t room, size_t *size) {
    for (;;) {
        const char *start = reader->window + reader->next;
        size_t length = strcspn(start, "\r\n");
        size_t left = reader->filled - reader->next;
        if (length + 1 >= room)
            return DC_FAIL(reader->error, "line %d: the row is longer than the limit of %d MiB%s",
                           reader->line, DC_MAX_ROW_BYTES >> 20,
                           room < reader->longest_row ? "; is a quote left open?" : "");
        if (length < left && start[length] == '\0')
            return DC_FAIL(reader->error, "line %d: the text holds a NUL byte",
                           reader->lines_read + 1);
        /* Two bytes to spare tell CR from CRLF. */
        if (length + 1 < left || reader->exhausted) {
            *size = length + (length < left) + (start[length] == '\r' && start[length + 1] == '\n');
            reader->unterminated = length == left;
            return DAYCLEAR_OK;
        }
        DC_TRY(refill(reader));
    }
}

static dc_status feed(dc_reader *reader, const char *bytes, size_t size) {
    if (csv_parse(&reader->parser, bytes, size, on_cell, on_row_end, reader) != size)
        return csv_error(&reader->parser) == CSV_EPARSE
                   ? DC_FAIL(reader->error, "line %d: a quote is left open", reader->line)
                   : DC_NO_MEMORY(reader->error);
    if (reader->overfull)
        return DC_FAIL(reader->error, "line %d: more columns than the limit of %d", reader->line,
                       DC_MAX_CELLS);
    return DAYCLEAR_OK;
}

static void take_line(dc_reader *reader, const char *line) {
    size_t length = strcspn(line, "\r\n");
    length = line + strspn(line, " \t") >= line + length ? 0 : length;
    *(char *)mempcpy(reader->cell_bytes, line, length) = '\0';
    reader->cell[reader->count++] = reader->cell_bytes;
    reader->cell_size = length + 1;
    reader->row_ended = true;
}

/* Leaves row_ended unset at the end of the file. */
static dc_status read_row(dc_reader *reader) {
    reader->count = reader->cell_size = 0;
    reader->row_ended = false;
    for (size_t taken = 0, size = 0; !reader->row_ended; taken += size) {
        reader->line = taken ? reader->line : reader->lines_read + 1;
        DC_TRY(find_line(reader, reader->longest_row - taken, &size));
        if (size == 0)
            return taken ? DC_FAIL(reader->error,
                                   "line %d: a quote is left open, or the file is cut short",
                                   reader->line)
                         : DAYCLEAR_OK;
        if (++reader->lines_read > DC_MAX_LINES)
            return DC_FAIL(reader->error, "more lines than the limit of %d", DC_MAX_LINES);
        const char *line = reader->window + reader->next;
        reader->next += size;
        if (reader->whole_lines) {
            take_line(reader, line);
            break;
        }
        /* A stray quote within a line is text, but two must not quietly join their lines. */
        if (csv_set_opts(&reader->parser, taken ? CSV_STRICT : 0) != 0)
            return DC_FAIL(reader->error, "libcsv refused an option");
        DC_TRY(feed(reader, line, size));
        if (reader->unterminated)
            DC_TRY(feed(reader, "\n", 1));
        /* libcsv reports no row for a blank line. */
        if (!taken && !reader->row_ended && reader->count == 0 && !memchr(line, '"', size))
            reader->row_ended = true;
    }
    return DAYCLEAR_OK;
}

/* ---- Sheets ---- */

/* Moves past the next bytes of a sheet, which stay in the window until the next call. */
static dc_status take_bytes(dc_reader *reader, size_t size, char **bytes) {
    while (reader->filled - reader->next < size) {
        if (reader->exhausted)
            return DC_FAIL(reader->error, "a temporary file in $TMPDIR is cut short");
        DC_TRY(refill(reader));
    }
    *bytes = reader->window + reader->next;
    reader->next += size;
    return DAYCLEAR_OK;
}

static void split_sheet_row(dc_reader *reader, char *bytes, const char *end) {
    const dc_sheet *sheet = reader->source.sheet;
    for (; bytes < end; reader->count++) {
        dc_cell_kind kind = (dc_cell_kind)*bytes++;
        const char *text = bytes;
        size_t size = strlen(text);
        char *next = bytes + size + 1;
        dc_trim(&text, &size);
        bytes[(size_t)(text - bytes) + size] = '\0';
        if (kind == DC_CELL_FORMULA_ZERO)
            kind = sheet->zeros_uncomputed ? DC_CELL_UNCOMPUTED : DC_CELL_NUMBER;
        reader->cell[reader->count] = kind == DC_CELL_UNCOMPUTED ? DC_UNCOMPUTED_TEXT : text;
        reader->kinds[reader->count] = (unsigned char)kind;
        bytes = next;
    }
    for (; reader->count < sheet->width; reader->count++) {
        reader->cell[reader->count] = "";
        reader->kinds[reader->count] = DC_CELL_TEXT;
    }
}

static void join_sheet_row(dc_reader *reader, const char *bytes, const char *end) {
    char *to = reader->cell_bytes;
    for (; bytes < end; bytes += strlen(bytes + 1) + 2) {
        to = stpcpy(to, bytes + 1);
        *to++ = ',';
    }
    to[-1] = '\0';
    reader->cell[reader->count++] = reader->cell_bytes;
}

/* The window may reach past the first rows of a sheet, which was all there was when it was filled.
 */
static dc_status pass_first_rows(dc_reader *reader, int64_t position) {
    const dc_sheet *sheet = reader->source.sheet;
    if (sheet->complete)
        DC_TRY(sheet->complete(sheet->workbook));
    reader->offset = position;
    reader->filled = reader->next = 0;
    reader->exhausted = false;
    reader->first_rows_size = 0;
    return DAYCLEAR_OK;
}

static dc_status read_sheet_row(dc_reader *reader) {
    dc_row_head head;
    char *bytes = NULL;
    reader->count = 0;
    int64_t position = reader->offset - (int64_t)(reader->filled - reader->next);
    if (position > 0 && position == reader->first_rows_size)
        DC_TRY(pass_first_rows(reader, position));
    if (position >= reader->source.sheet->size)
        return DAYCLEAR_OK;
    DC_TRY(take_bytes(reader, sizeof head, &bytes));
    memcpy(&head, bytes, sizeof head);
    DC_TRY(take_bytes(reader, head.size, &bytes));
    reader->line = reader->lines_read = head.row;
    if (reader->whole_lines)
        join_sheet_row(reader, bytes, bytes + head.size);
    else
        split_sheet_row(reader, bytes, bytes + head.size);
    return DAYCLEAR_OK;
}

bool dc_reader_fault(const dc_reader *reader, size_t at, dc_error *cause) {
    char name[DC_CELL_NAME_SIZE];
    dc_cell_kind kind = dc_reader_kind(reader, at);
    if (kind == DC_CELL_ERROR)
        dc_error_set(cause, "the cell %s holds the error %.40s",
                     dc_sheet_cell_name(at, reader->line, name), reader->cell[at]);
    else if (kind == DC_CELL_UNCOMPUTED)
        dc_error_set(cause,
                     "the cell %s holds a formula without its value; recalculate the workbook in a "
                     "spreadsheet program and save it",
                     dc_sheet_cell_name(at, reader->line, name));
    return kind == DC_CELL_ERROR || kind == DC_CELL_UNCOMPUTED;
}

const char *dc_reader_date_text(const dc_reader *reader, size_t at, char spare[DC_NUMBER_SIZE]) {
    enum { SERIAL_IN_1954 = 20000, SERIAL_IN_2119 = 80000 };
    const char *text = at < reader->count ? reader->cell[at] : "";
    double serial = 0;
    return dc_reader_kind(reader, at) == DC_CELL_NUMBER && dc_read_number(text, &serial) &&
                   serial >= SERIAL_IN_1954 && serial <= SERIAL_IN_2119 &&
                   dc_serial_text(serial, reader->source.sheet->from_1904, DC_SHOWS_DATE_AND_TIME,
                                  spare)
               ? spare
               : text;
}

dc_status dc_reader_next(dc_reader *reader) {
    if (reader->source.sheet)
        return read_sheet_row(reader);
    for (reader->after_separators = false;; reader->after_separators |= reader->count > 1) {
        DC_TRY(read_row(reader));
        if (!reader->row_ended || reader->cell_size != reader->count)
            return DAYCLEAR_OK;
    }
}
