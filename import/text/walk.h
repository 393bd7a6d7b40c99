/* Turns paths, folders and archives into a sequence of plain, seekable files. */
#ifndef DC_IMPORT_TEXT_WALK_H
#define DC_IMPORT_TEXT_WALK_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    const char *path; /* as the user would write it */
    int fd;           /* the content, unpacked */
    int packed_fd;    /* what the path names: differs from `fd` if compressed */
    bool named;       /* given by the user, not found in a folder or archive */
    bool piped;       /* it cannot be walked again */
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
} dc_walk;

/* In each list, folder or archive, the files that say how to read the others come first:
 * market.csv and NAME.mapping.csv. */
dc_status dc_walk_paths(const dc_walk *walk, const char *const *paths, size_t count);

#endif
