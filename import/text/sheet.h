/* A sheet of a workbook, after its cells have been written to a scratch file as text. Each row
 * that has cells is a dc_row_head, and then for each column up to its last cell one byte of
 * dc_cell_kind and a text that ends in NUL. */
#ifndef DC_IMPORT_TEXT_SHEET_H
#define DC_IMPORT_TEXT_SHEET_H

#include "base/text.h"

#include <stdint.h>

typedef enum {
    DC_CELL_TEXT,       /* also a date, as 2024-01-31 or 2024-01-31 13:00:00, or a time, as 13:00 */
    DC_CELL_NUMBER,     /* with a decimal point, and no mark for thousands */
    DC_CELL_ERROR,      /* such as #DIV/0! */
    DC_CELL_UNCOMPUTED, /* a formula that was saved without its value */
    DC_CELL_FORMULA_ZERO /* in the scratch file only; read as a number, or as uncomputed */
} dc_cell_kind;

#define DC_UNCOMPUTED_TEXT "=?"

typedef struct {
    uint32_t size; /* of the cells that follow */
    int32_t row;
} dc_row_head;

typedef struct {
    const char *name;
    bool hidden;
    bool from_1904;        /* its serial numbers count days from 1904, not from 1900 */
    bool zeros_uncomputed; /* its writer put 0 for each formula, and left the work to Excel */
    int64_t start, size;   /* its rows in the scratch file; the size is 0 for an empty sheet */
    size_t width, longest_row;
    /* Set while only its first rows have been written. It writes them all, at another start. */
    dc_status (*complete)(void *workbook);
    void *workbook;
} dc_sheet;

enum { DC_CELL_NAME_SIZE = 24, DC_SERIAL_OF_1970 = 25569 };

/* "C12". The column counts from 0 and the row from 1. Returns `out`. */
char *dc_sheet_cell_name(size_t column, int row, char out[DC_CELL_NAME_SIZE]);

/* What a number format shows of a serial number. */
typedef enum {
    DC_SHOWS_NUMBER,
    DC_SHOWS_DATE,
    DC_SHOWS_TIME,
    DC_SHOWS_DATE_AND_TIME
} dc_number_style;

/* `code` is the format's text, such as "dd/mm/yyyy". If NULL, the id is that of a built-in one. */
dc_number_style dc_number_style_of(unsigned id, const char *code);

/* Spells a serial number as a date or a time. False if it is neither. */
bool dc_serial_text(double serial, bool from_1904, dc_number_style style, char out[DC_NUMBER_SIZE]);

#endif
