/* What the name of a file or a sheet says of it. */
#ifndef DC_IMPORT_TEXT_FILE_NAME_H
#define DC_IMPORT_TEXT_FILE_NAME_H

#include "import/text/walk.h"

/* The endings of a table's file, ended by NULL. */
extern const char *const dc_table_endings[];

/* The name that says what the file holds, without endings such as .csv.gz. Returns `stem`. */
char *dc_file_stem(const dc_file *file, char stem[DC_NAME_SIZE]);

/* Whether it is called NAME.mapping.csv, or the like as a workbook or a sheet. */
bool dc_file_is_mapping(const dc_file *file);

bool dc_name_is_mapping_sheet(const char *stem);
bool dc_name_is_workbook(const char *path);

/* market.csv, NAME.mapping.csv and their like, which say how to read other files. */
bool dc_name_comes_first(const char *path);

/* Hidden files, documents and scripts, which a folder's import skips. */
bool dc_name_is_clutter(const char *path);

#endif
