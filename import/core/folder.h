/* The files beside the one being read, for sources in which one file cannot be understood without
 * another. The folder may be on disk or in an archive, or be a workbook with a sheet for each file.
 */
#ifndef DC_IMPORT_CORE_FOLDER_H
#define DC_IMPORT_CORE_FOLDER_H

#include "import/core/format.h"
#include "import/text/walk.h"
#include "market/lookup.h"

struct dc_folder {
    const char *path;
    const dc_walk *walk;  /* NULL if it came through a pipe, and cannot be opened again */
    const char *encoding; /* as the user stated it; may be NULL */
    dc_arena *arena;
};

/* The paths of its files. */
dc_status dc_folder_list(const dc_folder *folder, dc_names *paths);

/* The path whose name, without endings such as .csv.gz, is `stem` in any case; else NULL. */
const char *dc_path_with_stem(const dc_names *paths, const char *stem);

/* The header of one of its files, whatever its columns are. */
dc_status dc_folder_header(const dc_folder *folder, const char *path, dc_sample_row *header);

/* Calls `read` with the table turned to one of its folder's files, and then turns it back. What
 * `read` stages belongs to the table's own file. With a NULL format, any header will do. An error
 * names the other file. */
dc_status dc_table_read_other(dc_table *table, const char *path, const dc_format_spec *format,
                              dc_status (*read)(dc_table *));

/* The same for the file with that stem, if there is one. */
dc_status dc_table_read_beside(dc_table *table, const char *stem, const dc_format_spec *format,
                               dc_status (*read)(dc_table *));

#endif
