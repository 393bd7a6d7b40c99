/* Importing one file: read it whole, then store it in one transaction. */
#ifndef DC_IMPORT_CORE_FILE_H
#define DC_IMPORT_CORE_FILE_H

#include "import/core/table.h"
#include "import/text/walk.h"

/* A file whose format is known. */
typedef struct {
    const dc_file *file;
    const dc_ids *siblings;
    dc_source text;
    const char *mapping_sha256; /* of the user's mapping that reads it; else NULL */
    const char *settings_file;  /* that set up the same market earlier in the call; may be NULL */
    dc_table table;
    bool changed;
} dc_file_import;

/* Puts a question mark for each byte that is not UTF-8, which a database would refuse. */
void dc_make_valid_text(char *text);

/* The path from the root, also for a member of an archive, in valid UTF-8. */
dc_status dc_full_path(const char *path, dc_arena *arena, const char **out);

/* Whether the path is `top`, or lies in that folder or archive. */
bool dc_path_is_within(const char *path, const char *top);

/* Whether what the user gave as WORKBOOK/SHEET is the file that is reported under `path`. */
bool dc_path_names_sheet(const char *given, const char *path);

/* Of what the path names: for one of several sheets, that sheet's cells. */
dc_status dc_file_hash(const dc_file *file, char sha256[DC_DIGEST_SIZE], int64_t *bytes,
                       dc_error *error);

/* Rewords an error about a sheet: it has rows, not lines, and is named if the path does not. */
void dc_file_locate_error(const dc_file *file, dc_error *error);

/* The table must be open; for market.csv, also read. */
dc_status dc_file_import_settings(dc_file_import *import, const char *market);

/* A file that was read before in the same way, and whose rows are all still held, is not parsed. */
dc_status dc_file_import_table(dc_file_import *import, const char *market);

#endif
