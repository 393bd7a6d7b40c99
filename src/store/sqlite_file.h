/* An open SQLite file, whether or not the file and its folder may be written. */
#ifndef DC_STORE_SQLITE_FILE_H
#define DC_STORE_SQLITE_FILE_H

#include "store/store.h"

#include <limits.h>
#include <sqlite3.h>

/* Changes whenever the file is written. All 0 for a file that is missing or empty. */
typedef struct {
    int64_t size, modified_s, modified_ns;
} dc_file_stamp;

typedef enum {
    DC_SQLITE_SHARED,   /* under SQLite's own locks, in step with every writer */
    DC_SQLITE_UNSHARED, /* without the log's shared index, which this user may not create */
    DC_SQLITE_COPY      /* a private copy */
} dc_sqlite_mode;

typedef struct {
    sqlite3 *db;
    dc_sqlite_mode mode;
    dc_store *store;
    char path[PATH_MAX], log_path[PATH_MAX], index_path[PATH_MAX], folder[PATH_MAX];
    dc_file_stamp stamp, log_stamp; /* from before the first read */
    sqlite3 *lock_holder;           /* holds a shared lock on the file; may be NULL */
    int locked_folder;              /* a descriptor; negative for none */
    int pages_checked;
    double busy_since_s;
    bool said_busy;
} dc_sqlite_file;

/* Writes nothing, but creates a missing file unless the store is read-only. Close it even if this
 * fails. */
dc_status dc_sqlite_open(dc_sqlite_file *file, dc_store *store);
void dc_sqlite_close(dc_sqlite_file *file);

/* Says that the file is dayclear's, so that closing it may move its log into it. */
dc_status dc_sqlite_adopt(dc_sqlite_file *file);

/* Gives the file a write-ahead log, unless it is read-only. */
dc_status dc_sqlite_prepare_writes(dc_sqlite_file *file);

/* Goes on with a temporary copy in the file's place. No statement may be left prepared. */
dc_status dc_sqlite_copy(dc_sqlite_file *file);

/* Whether a writer has committed something that this connection cannot see. */
bool dc_sqlite_is_outdated(const dc_sqlite_file *file);

/* Fails if what has been read may mix two states of the file. Call it before using each row. */
dc_status dc_sqlite_check_consistent(dc_sqlite_file *file);

/* Sets the store's error from SQLite's last one. */
dc_status dc_sqlite_fail(dc_sqlite_file *file);

#endif
