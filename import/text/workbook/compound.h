/* The container of an .xls workbook, and of any encrypted one: a compound file, as in [MS-CFB]. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_COMPOUND_H
#define DC_IMPORT_TEXT_WORKBOOK_COMPOUND_H

#include "import/text/unpack.h"

#define DC_PROTECTED_WORKBOOK                                                                      \
    "the workbook is protected by a password; save a copy without one, and import that"

/* Writes the stream of the workbook's records to `to`, an empty scratch file. */
dc_status dc_compound_unpack_workbook(dc_unpacking *unpacking, int from, int to, size_t *size);

/* A whole number of up to four bytes, the lowest first. */
static inline uint32_t dc_little_endian(const unsigned char *bytes, size_t size) {
    uint32_t value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value;
}

#endif
