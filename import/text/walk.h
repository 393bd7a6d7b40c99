/* Turns paths, folders, archives and workbooks into a sequence of plain, seekable files.
 * A workbook with one table is one file. In any other, each sheet is a file, as in an archive. */
#ifndef DC_IMPORT_TEXT_WALK_H
#define DC_IMPORT_TEXT_WALK_H

#include "import/text/workbook/workbook.h"

#include <stdatomic.h>

typedef struct {
    const char *path;      /* as the user would write it */
    int fd;                /* the content, unpacked */
    int packed_fd;         /* what the path names: differs from `fd` if compressed */
    bool named;            /* given by the user, not found in a folder or archive */
    bool piped;            /* it cannot be walked again */
    const dc_sheet *sheet; /* the part of `fd` that holds it; NULL unless it is a sheet */
    /* For one of several sheets, or one that the user chose, the path is WORKBOOK/SHEET. */
    bool within_workbook, last_sheet;
    bool has_market_sheet; /* its workbook has a sheet of settings */
} dc_file;

typedef struct {
    /* Any status but OK ends the walk. */
    dc_status (*on_file)(void *context, const dc_file *file);
    /* What could not be opened or unpacked; the cause is in the error. The walk goes on. */
    void (*on_unreadable)(void *context, const char *path);
    void (*on_skipped)(void *context, const char *path, const char *why);
    void *context;
    const atomic_bool *stop;
    dc_error *error;
    /* If set, a file that is not wanted, and holds none that is, is not unpacked. */
    bool (*wants)(void *context, const char *path);
    dc_workbook_cache *workbooks; /* may be NULL */
    bool one_file;                /* a folder or an archive is an error */
} dc_walk;

/* In each list, folder or archive, the files that say how to read the others come first:
 * market.csv and NAME.mapping.csv. A path may go on from a workbook to one of its sheets. */
dc_status dc_walk_paths(const dc_walk *walk, const char *const *paths, size_t count);

#endif
