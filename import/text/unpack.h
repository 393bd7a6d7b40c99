/* Compressed files and zip, 7z or tar archives, unpacked a member at a time and within bounds. */
#ifndef DC_IMPORT_TEXT_UNPACK_H
#define DC_IMPORT_TEXT_UNPACK_H

#include "base/error.h"

#include <stdatomic.h>
#include <stdint.h>

typedef enum {
    DC_PLAIN,
    DC_GZIP,
    DC_COMPRESSED /* in another way */,
    DC_ARCHIVE,
    DC_XLSX,
    DC_XLS,
    DC_OTHER_SPREADSHEET,
} dc_packing;

/* Shared by everything that comes out of one file on disk. */
typedef struct {
    int64_t packed_bytes, unpacked_bytes;
    const atomic_bool *stop;
    dc_error *error;
    bool in_workbook; /* messages then speak of a workbook, not of an archive */
} dc_unpacking;

/* By the file's content, whatever its name. */
dc_status dc_packing_of(dc_unpacking *unpacking, int fd, dc_packing *packing);

/* Fails if these further bytes break a limit, or the user has interrupted. */
dc_status dc_unpacking_count(dc_unpacking *unpacking, size_t size);

/* The length of a name without an ending such as .gz or .xz. */
size_t dc_uncompressed_length(const char *name);

/* Each of these writes to `to`, an empty scratch file. */
dc_status dc_unpack_gzip(dc_unpacking *unpacking, int from, int to);
dc_status dc_unpack_compressed(dc_unpacking *unpacking, int from, int to);
dc_status dc_unpack_pipe(dc_unpacking *unpacking, int from, int to);

typedef struct archive dc_archive;

/* Close the archive even if this fails. */
dc_status dc_archive_open(dc_unpacking *unpacking, int fd, dc_archive **archive);
void dc_archive_close(dc_archive *archive);

/* Moves to the next regular file. *name is NULL at the end, and lasts until the next call. */
dc_status dc_archive_next(dc_unpacking *unpacking, dc_archive *archive, const char **name);
dc_status dc_archive_unpack(dc_unpacking *unpacking, dc_archive *archive, int to);

/* The next bytes of that file. *got is 0 at its end. */
dc_status dc_archive_read(dc_unpacking *unpacking, dc_archive *archive, void *bytes, size_t size,
                          size_t *got);

#endif
