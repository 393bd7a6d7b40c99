/* The matrices of a MATPOWER case file. The file is read as data and never run. */
#ifndef DC_IMPORT_FORMATS_MATPOWER_CASE_FILE_H
#define DC_IMPORT_FORMATS_MATPOWER_CASE_FILE_H

#include "import/text/reader.h"

typedef struct {
    int line;
    DC_VECTOR(double) cell; /* may be infinite or NAN */
} dc_matrix_row;

typedef struct {
    const char *name;
    int line; /* 0: the case has none */
    DC_VECTOR(dc_matrix_row) rows;
} dc_matrix;

typedef enum {
    DC_CASE_BASE_MVA,
    DC_CASE_BUS,
    DC_CASE_GEN,
    DC_CASE_GENCOST,
    DC_CASE_BRANCH,
    DC_CASE_DCLINE,
    DC_CASE_MATRICES
} dc_case_matrix;

/* `reader` gives whole lines. The rows of each matrix are equally long. */
dc_status dc_matpower_parse(dc_reader *reader, dc_arena *arena, dc_matrix out[DC_CASE_MATRICES]);

#endif
