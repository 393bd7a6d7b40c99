/* The records of an .xls workbook (BIFF), and the numbers and strings within them, as in [MS-XLS].
 * Reading past a record's end gives zeros and sets `overrun`, so callers check once a record. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_BIFF_H
#define DC_IMPORT_TEXT_WORKBOOK_BIFF_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    const unsigned char *bytes; /* the whole stream */
    size_t size;
    unsigned code_page; /* of Excel 95's strings; 0 from Excel 97 on, whose strings are Unicode */
    dc_error *error;

    unsigned type;         /* of the present record */
    size_t start, at, end; /* its head, its next byte, and the next record */
    bool overrun;
    dc_buffer text; /* the last string read, in UTF-8 */
} dc_biff;

/* Moves to the record at this place in the stream. False if no whole record is there. */
bool dc_biff_seek(dc_biff *biff, size_t start);

static inline bool dc_biff_next(dc_biff *biff) {
    return dc_biff_seek(biff, biff->end);
}

/* Whether the record has bytes left, or is continued by the next. */
bool dc_biff_has_more(dc_biff *biff);

uint32_t dc_biff_whole(dc_biff *biff, size_t bytes);

/* `length_bytes` is the size of the count of characters that comes first. */
dc_status dc_biff_string(dc_biff *biff, size_t length_bytes);

#endif
