/* Bounds on input, each far above real use. docs/import.md states them. */
#ifndef DC_IMPORT_TEXT_BOUNDS_H
#define DC_IMPORT_TEXT_BOUNDS_H

#include <stdint.h>

enum {
    DC_MAX_ROW_BYTES = 1 << 20,
    DC_MAX_CELLS = 4096,
    DC_MAX_LINES = 1000000000,
    DC_MAX_DAY_ROWS = 5000000,
    DC_MAX_LOCATIONS = 20000,
    DC_MAX_SHEETS = 4096,
    DC_MAX_SHARED_STRING_BYTES = 512 << 20, /* a workbook's, which are held in memory */
    DC_MAX_NUMBER_FORMATS = 4096,
    DC_MAX_CELL_STYLES = 1 << 18,
    DC_MAX_XML_TAG_BYTES = 8 << 20,
    DC_MAX_NESTING = 3, /* archives within archives */
    DC_MAX_UNPACK_RATIO = 250,
    DC_FREE_UNPACK_BYTES = 64 << 20 /* below this, any ratio will do */
};

#define DC_MAX_FILE_BYTES ((int64_t)32 << 30)
#define DC_MAX_MAGNITUDE 1e9

/* A smaller number is read as 0: nothing so small is meant, and dividing by it could overflow. */
#define DC_MIN_MAGNITUDE 1e-30

#endif
