/* The one reader of tables: rows of trimmed cells from CSV in UTF-8 or from a workbook's sheet,
 * with their line or row numbers. */
#ifndef DC_IMPORT_TEXT_READER_H
#define DC_IMPORT_TEXT_READER_H

#include "base/memory.h"
#include "import/text/sheet.h"

#include <csv.h>
#include <stdint.h>

/* A file, or where `text` is set, that string, or where `sheet` is set, that part of the file. */
typedef struct {
    int fd;
    const char *text;
    const dc_sheet *sheet;
} dc_source;

typedef struct {
    /* The present row. It lasts until the next is read. */
    int line;
    size_t count;          /* 0 at the end of the file */
    const char **cell;     /* each may be empty, but not all */
    bool after_separators; /* a row of bare separators came since the last row */
    bool unterminated;     /* the file ends in this row, without a line end */

    dc_source source;
    dc_error *error;
    struct csv_parser parser;
    char *window, *cell_bytes;
    unsigned char *kinds; /* of a sheet's cells */
    size_t longest_row, next, filled, cell_size;
    int64_t offset;
    int64_t first_rows_size; /* of a sheet that was not complete when it was opened; else 0 */
    int lines_read;
    bool whole_lines, exhausted, row_ended, overfull;
} dc_reader;

/* With '\n' for a delimiter, each line is one cell, spaces and quotes included. A sheet has
 * no use for any other delimiter, and each of its rows is as wide as its widest.
 * Close the reader even if this fails. */
dc_status dc_reader_open(dc_reader *reader, dc_source source, char delimiter, dc_error *error);
void dc_reader_close(dc_reader *reader);

/* Passes over rows that hold nothing but spaces and separators. */
dc_status dc_reader_next(dc_reader *reader);

static inline dc_cell_kind dc_reader_kind(const dc_reader *reader, size_t at) {
    return reader->kinds && at < reader->count ? (dc_cell_kind)reader->kinds[at] : DC_CELL_TEXT;
}

/* Whether the cell is a sheet's, and holds an error or a formula without a value. If so, `cause`
 * names the cell and says which. */
bool dc_reader_fault(const dc_reader *reader, size_t at, dc_error *cause);

/* The cell's text, where a date is expected. A sheet's plain number is taken for a serial number
 * in its workbook's date system, if that gives a likely date. The result may point into `spare`. */
const char *dc_reader_date_text(const dc_reader *reader, size_t at, char spare[DC_NUMBER_SIZE]);

/* Narrows a text to what lies between the spaces at its ends. */
void dc_trim(const char **text, size_t *size);

#endif
