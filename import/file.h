/* Importing one file: read it whole, then store it in one transaction. */
#ifndef DC_IMPORT_FILE_H
#define DC_IMPORT_FILE_H

#include "import/table.h"
#include "import/walk.h"

/* A file whose format is known. */
typedef struct {
    const dc_file *file;
    const dc_ids *siblings;
    dc_source text;
    dc_table table;
    bool changed;
} dc_file_import;

/* The path from the root, also for a member of an archive, in valid UTF-8. */
dc_status dc_full_path(const char *path, dc_arena *arena, const char **out);

/* The table must be open; for market.csv, also read. */
dc_status dc_file_import_settings(dc_file_import *import, const char *market);
dc_status dc_file_import_table(dc_file_import *import, const char *market);

#endif
