/* Where the parser of each file format puts a workbook's sheets and cells. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_CELLS_H
#define DC_IMPORT_TEXT_WORKBOOK_CELLS_H

#include "import/text/workbook/workbook.h"

typedef struct {
    unsigned id;
    dc_number_style style;
} dc_number_format;

typedef struct {
    dc_workbook *workbook;
    dc_unpacking *unpacking;
    dc_error *error;
    bool first_rows_only;
    bool from_1904;
    bool has_computed_formula; /* one whose value is not 0 */

    dc_buffer strings;       /* the shared strings, each ended by NUL */
    dc_buffer string_starts; /* a uint32_t for each */
    DC_VECTOR(dc_number_format) formats;
    DC_VECTOR(dc_number_style) styles;

    /* The date spelt last, which the next row most often repeats. */
    double serial;
    dc_number_style serial_style;
    char serial_text[DC_NUMBER_SIZE];

    dc_sheet *sheet;
    size_t rows_started;
    dc_buffer rows;   /* not yet written; the last may be unfinished */
    size_t row_start; /* of the unfinished one */
    int row;
    size_t columns; /* in the unfinished row; 0 if there is none */
} dc_cells;

/* The row counts from 1 and the column from 0. */
typedef struct {
    int row;
    size_t column;
} dc_cell_place;

#define DC_DAMAGED(cells, cause) DC_FAIL((cells)->error, "the workbook is damaged (%s)", cause)

/* These describe the workbook, and come before its cells. Formats come before styles. */
dc_status dc_cells_add_sheet(dc_cells *cells, const char *name, bool hidden);
dc_status dc_cells_add_string(dc_cells *cells, const char *text, size_t size);
dc_status dc_cells_add_format(dc_cells *cells, unsigned id, const char *code);
dc_status dc_cells_add_style(dc_cells *cells, unsigned format_id);

void dc_cells_start_sheet(dc_cells *cells, size_t index);

/* After this the row takes no more cells. *enough says that the parser is to leave the rest of the
 * sheet for later. */
dc_status dc_cells_end_row(dc_cells *cells, bool *enough);

dc_status dc_cells_end_sheet(dc_cells *cells);

/* A sheet's cells come row by row, from left to right. */
dc_status dc_cells_put(dc_cells *cells, dc_cell_place place, dc_cell_kind kind, const char *text,
                       size_t size);
dc_status dc_cells_put_shared(dc_cells *cells, dc_cell_place place, size_t index);
dc_status dc_cells_put_uncomputed(dc_cells *cells, dc_cell_place place);
dc_status dc_cells_put_flag(dc_cells *cells, dc_cell_place place, bool flag);
dc_status dc_cells_put_number(dc_cells *cells, dc_cell_place place, double value,
                              dc_number_style style);

dc_number_style dc_cells_style(const dc_cells *cells, size_t index);

void dc_cells_free(dc_cells *cells);

/* The parsers. */
dc_status dc_xlsx_read(dc_cells *cells, int fd);
dc_status dc_xls_read(dc_cells *cells, int fd);

#endif
