/* The one CSV reader: rows of trimmed cells from UTF-8 text, with their line numbers. */
#ifndef DC_IMPORT_TEXT_READER_H
#define DC_IMPORT_TEXT_READER_H

#include "base/memory.h"

#include <csv.h>
#include <stdint.h>

/* A file, or where `text` is set, that string. */
typedef struct {
    int fd;
    const char *text;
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
    size_t longest_row, next, filled, cell_size;
    int64_t offset;
    int lines_read;
    bool whole_lines, exhausted, row_ended, overfull;
} dc_reader;

/* With '\n' for a delimiter, each line is one cell, spaces and quotes included.
 * Close the reader even if this fails. */
dc_status dc_reader_open(dc_reader *reader, dc_source source, char delimiter, dc_error *error);
void dc_reader_close(dc_reader *reader);

/* Passes over rows that hold nothing but spaces and separators. */
dc_status dc_reader_next(dc_reader *reader);

#endif
