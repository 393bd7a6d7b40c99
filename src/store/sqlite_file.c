/* Opens an SQLite file, also where the file or its folder is read-only.
 *
 * To read a file in WAL mode, SQLite creates FILE-wal (the log) and FILE-shm (its index) unless
 * they exist. In a read-only folder that fails. Beside a read-only file they would stay behind, and
 * lock the file's owner out. So such a reader uses the two only if a writer has made them, and else
 * reads the file "unshared", unknown to any writer that starts later. That is correct for as long
 * as no checkpoint moves the writer's log into the file:
 *
 * - the reader's shared lock on the file prevents the checkpoint of a writer that closes;
 * - dayclear's writers put off their other checkpoints while a reader has locked the folder;
 * - after any other program's checkpoint, the reader fails before it hands over another row. */
#include "store/sqlite_file.h"

#include "base/calendar.h"
#include "base/text.h"
#include "statements.h"
#include "store/backend.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* For RETURNING and sqrt. The Debian package's dependency is read from this line. */
#define LEAST_SQLITE "3.35.0"
enum { LEAST_SQLITE_NUMBER = 3035000 };

enum {
    CHECKPOINT_PAGES = 1000, /* SQLite's default */
    STEPS_BETWEEN_STOP_CHECKS = 20000,
    SILENT_WAIT_S = 5,
    SHORT_WAITS = 200,
    SHORT_WAIT_US = 200,
    LONG_WAIT_US = 10000,
    READ_VERSION_OFFSET = 19, /* in the file's header */
    READ_VERSION_OF_WAL = 2
};

static dc_file_stamp stamp_of(const char *path) {
    struct stat facts;
    if (stat(path, &facts) != 0 || facts.st_size == 0)
        return (dc_file_stamp){0};
    return (dc_file_stamp){facts.st_size, facts.st_mtim.tv_sec, facts.st_mtim.tv_nsec};
}

static bool has_changed(const char *path, dc_file_stamp then) {
    dc_file_stamp now = stamp_of(path);
    return now.size != then.size || now.modified_s != then.modified_s ||
           now.modified_ns != then.modified_ns;
}

static void take_stamps(dc_sqlite_file *file) {
    file->stamp = stamp_of(file->path);
    file->log_stamp = stamp_of(file->log_path);
}

static bool is_allowed(const char *path, int use) {
    return faccessat(AT_FDCWD, path, use, AT_EACCESS) == 0;
}

bool dc_sqlite_is_outdated(const dc_sqlite_file *file) {
    return file->mode != DC_SQLITE_SHARED &&
           (has_changed(file->path, file->stamp) || has_changed(file->log_path, file->log_stamp));
}

static dc_status check_unchanged(const dc_sqlite_file *file) {
    if (file->mode != DC_SQLITE_UNSHARED || !has_changed(file->path, file->stamp))
        return DAYCLEAR_OK;
    return DC_FAIL(file->store->error,
                   "%s was changed by another program while it was being read; try again",
                   file->store->address.database);
}

dc_status dc_sqlite_check_consistent(dc_sqlite_file *file) {
    int pages_read = 0;
    int unused = 0;
    if (file->mode != DC_SQLITE_UNSHARED)
        return DAYCLEAR_OK;
    int code = sqlite3_db_status(file->db, SQLITE_DBSTATUS_CACHE_MISS, &pages_read, &unused, 0);
    if (code == SQLITE_OK && pages_read == file->pages_checked)
        return DAYCLEAR_OK;
    file->pages_checked = pages_read;
    return check_unchanged(file);
}

dc_status dc_sqlite_fail(dc_sqlite_file *file) {
    dc_store *store = file->store;
    if (dc_store_stopped(store))
        return DC_INTERRUPTED(store->error);
    DC_TRY(check_unchanged(file));
    int code = sqlite3_errcode(file->db) & 0xFF;
    int system =
        code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(file->db) : 0;
    char cause[128];
    if (code == SQLITE_ERROR)
        return DC_FAIL(store->error, "%s", sqlite3_errmsg(file->db));
    return DC_FAIL(store->error, "%s%s: %s%s%s",
                   file->mode == DC_SQLITE_COPY ? "the temporary copy of " : "",
                   store->address.database, sqlite3_errmsg(file->db), system ? ": " : "",
                   system ? strerror_r(system, cause, sizeof cause) : "");
}

static dc_status check(dc_sqlite_file *file, int code) {
    return code == SQLITE_OK ? DAYCLEAR_OK : dc_sqlite_fail(file);
}

/* Waits without limit: the other writer may be importing years of data. */
static int wait_while_busy(void *context, int attempts) {
    dc_sqlite_file *file = context;
    if (attempts == 0)
        file->busy_since_s = dc_seconds();
    if (!file->said_busy && dc_seconds() - file->busy_since_s > SILENT_WAIT_S) {
        file->said_busy = true;
        dc_store_note(file->store, "waiting for another program to release %s",
                      file->store->address.database);
    }
    usleep(attempts < SHORT_WAITS ? SHORT_WAIT_US : LONG_WAIT_US);
    return !dc_store_stopped(file->store);
}

static int on_progress(void *context) {
    return dc_store_stopped(context);
}

static dc_status open_connection(dc_sqlite_file *file, const char *name, int flags) {
    DC_TRY(check(file, sqlite3_open_v2(name, &file->db, flags | SQLITE_OPEN_NOMUTEX, NULL)));
    sqlite3_progress_handler(file->db, STEPS_BETWEEN_STOP_CHECKS, on_progress, file->store);
    DC_TRY(check(file, sqlite3_busy_handler(file->db, wait_while_busy, file)));
    return check(file, sqlite3_exec(file->db, dc_sql_sqlite_setup, NULL, NULL, NULL));
}

static dc_status checkpoint_on_close(dc_sqlite_file *file, bool wanted) {
    return check(file,
                 sqlite3_db_config(file->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, !wanted, NULL));
}

/* Returns the descriptor that holds the lock, or -1. */
static int lock_folder(const dc_sqlite_file *file, int kind, bool *held_by_another) {
    int folder = open(file->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool locked = folder >= 0 && flock(folder, kind | LOCK_NB) == 0;
    *held_by_another = folder >= 0 && !locked && errno == EWOULDBLOCK;
    if (folder >= 0 && !locked)
        (void)close(folder);
    return locked ? folder : -1;
}

static void unlock_folder(dc_sqlite_file *file) {
    if (file->locked_folder >= 0)
        (void)close(file->locked_folder);
    file->locked_folder = -1;
}

static void release_locks(dc_sqlite_file *file) {
    sqlite3_close_v2(file->lock_holder);
    file->lock_holder = NULL;
    unlock_folder(file);
}

/* Takes the place of SQLite's automatic checkpoint, which ignores a failure too. */
static int checkpoint_if_unread(void *context, sqlite3 *db, const char *schema, int log_pages) {
    bool being_read = false;
    if (log_pages < CHECKPOINT_PAGES)
        return SQLITE_OK;
    int folder = lock_folder(context, LOCK_EX, &being_read);
    if (folder >= 0)
        (void)close(folder);
    if (!being_read)
        (void)sqlite3_wal_checkpoint(db, schema);
    return SQLITE_OK;
}

/* Goes through SQLite's descriptor, as closing one of our own would drop the process's locks. */
static dc_status lock_and_read_header(dc_sqlite_file *file, bool *uses_log) {
    sqlite3_file *raw = NULL;
    unsigned char read_version = 0;
    DC_TRY(check(file, sqlite3_file_control(file->db, "main", SQLITE_FCNTL_FILE_POINTER, &raw)));
    int code = raw->pMethods->xLock(raw, SQLITE_LOCK_SHARED);
    for (int attempts = 0; code == SQLITE_BUSY && wait_while_busy(file, attempts); attempts++)
        code = raw->pMethods->xLock(raw, SQLITE_LOCK_SHARED);
    if (code == SQLITE_OK)
        code = raw->pMethods->xRead(raw, &read_version, 1, READ_VERSION_OFFSET);
    *uses_log = read_version == READ_VERSION_OF_WAL;
    if (code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ)
        return DAYCLEAR_OK;
    return dc_store_stopped(file->store)
               ? DC_INTERRUPTED(file->store->error)
               : DC_FAIL(file->store->error, "%s: %s", file->store->address.database,
                         sqlite3_errstr(code));
}

static dc_status open_for_reading(dc_sqlite_file *file, const char *parameters) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, "file:");
    for (const char *c = file->path; *c; c++)
        sqlite3_str_appendf(text, strchr("%?#", *c) ? "%%%02X" : "%c", *c);
    sqlite3_str_appendf(text, "?%s", parameters);
    char *uri = sqlite3_str_finish(text);
    dc_status status = uri ? open_connection(file, uri, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI)
                           : DC_NO_MEMORY(file->store->error);
    sqlite3_free(uri);
    return status;
}

/* For a log whose index is lost, as in a backup: exclusive mode builds an index in memory, and this
 * VFS does not insist on the lock, which needs a writable file. */
static dc_status open_with_private_index(dc_sqlite_file *file) {
    DC_TRY(open_for_reading(file, "vfs=unix-none"));
    DC_TRY(checkpoint_on_close(file, false));
    return check(file, sqlite3_exec(file->db, dc_sql_sqlite_private_index, NULL, NULL, NULL));
}

static dc_status reopen_protected(dc_sqlite_file *file) {
    bool uses_log = false;
    bool unused = false;
    DC_TRY(lock_and_read_header(file, &uses_log));
    file->lock_holder = file->db;
    file->db = NULL;
    /* Without this lock a checkpoint is still noticed. */
    file->locked_folder = lock_folder(file, LOCK_SH, &unused);
    take_stamps(file);
    if (!uses_log) {
        release_locks(file);
        return open_for_reading(file, "mode=ro");
    }
    /* The lock on the file keeps the writer from deleting these two. */
    if (is_allowed(file->log_path, F_OK) && is_allowed(file->index_path, F_OK)) {
        unlock_folder(file);
        return open_for_reading(file, "readonly_shm=1");
    }
    file->mode = DC_SQLITE_UNSHARED;
    return file->log_stamp.size > 0 ? open_with_private_index(file)
                                    : open_for_reading(file, "immutable=1");
}

static void find_paths(dc_sqlite_file *file) {
    const char *path = sqlite3_db_filename(file->db, "main");
    dc_format(file->path, sizeof file->path, "%s", path ? path : "");
    dc_format(file->log_path, sizeof file->log_path, "%s-wal", file->path);
    dc_format(file->index_path, sizeof file->index_path, "%s-shm", file->path);
    dc_format(file->folder, sizeof file->folder, "%.*s",
              (int)(dc_base_name(file->path) - file->path), file->path);
}

static bool is_protected(const dc_sqlite_file *file) {
    bool may_log = is_allowed(file->folder, W_OK) || is_allowed(file->log_path, W_OK);
    return *file->path && (sqlite3_db_readonly(file->db, "main") == 1 || !may_log);
}

dc_status dc_sqlite_open(dc_sqlite_file *file, dc_store *store) {
    *file = (dc_sqlite_file){.store = store, .locked_folder = -1};
    if (sqlite3_libversion_number() < LEAST_SQLITE_NUMBER)
        return DC_FAIL(store->error, "dayclear needs SQLite %s or later, and this is %s",
                       LEAST_SQLITE, sqlite3_libversion());
    /* Even a reader opens for writing if it may, because only then does SQLite remove the log
     * afterwards. */
    int flags = SQLITE_OPEN_READWRITE | (store->address.read_only ? 0 : SQLITE_OPEN_CREATE);
    DC_TRY(open_connection(file, store->address.database, flags));
    find_paths(file);
    if (is_protected(file))
        return reopen_protected(file);
    take_stamps(file);
    sqlite3_wal_hook(file->db, checkpoint_if_unread, file);
    /* The log that is there may be another program's. */
    return checkpoint_on_close(file, file->log_stamp.size == 0);
}

dc_status dc_sqlite_adopt(dc_sqlite_file *file) {
    return checkpoint_on_close(file, file->mode == DC_SQLITE_SHARED);
}

dc_status dc_sqlite_prepare_writes(dc_sqlite_file *file) {
    if (sqlite3_db_readonly(file->db, "main") == 1)
        return DAYCLEAR_OK;
    /* Two programs that switch a new file's journal at once get no busy handler. */
    for (int attempts = 0;; attempts++) {
        int code = sqlite3_exec(file->db, dc_sql_sqlite_prepare_writes, NULL, NULL, NULL);
        if (code != SQLITE_BUSY || !wait_while_busy(file, attempts))
            return check(file, code);
    }
}

static dc_status fill_copy(dc_sqlite_file *file, sqlite3 *source) {
    /* Under an empty name, SQLite makes a temporary file and unlinks it at once. */
    DC_TRY(open_connection(file, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE));
    sqlite3_backup *backup = sqlite3_backup_init(file->db, "main", source, "main");
    if (!backup)
        return dc_sqlite_fail(file);
    int code = sqlite3_backup_step(backup, -1);
    DC_TRY(check(file, sqlite3_backup_finish(backup)));
    return code == SQLITE_DONE ? DAYCLEAR_OK : dc_sqlite_fail(file);
}

dc_status dc_sqlite_copy(dc_sqlite_file *file) {
    dc_sqlite_file source = *file;
    file->db = NULL;
    file->mode = DC_SQLITE_COPY;
    dc_status status = fill_copy(file, source.db);
    if (status == DAYCLEAR_OK)
        status = check_unchanged(&source);
    sqlite3_close_v2(source.db);
    release_locks(file);
    return status;
}

void dc_sqlite_close(dc_sqlite_file *file) {
    sqlite3_close_v2(file->db);
    release_locks(file);
}
