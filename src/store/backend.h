/* What a database must provide to the store. */
#ifndef DC_STORE_BACKEND_H
#define DC_STORE_BACKEND_H

#include "store/store.h"

typedef struct {
    /* Either may be NULL. What they are handed lasts until they return. */
    dc_status (*on_columns)(void *context, const char *const *names, size_t count);
    dc_status (*on_row)(void *context, dc_values row);
    void *context;
} dc_receiver;

typedef enum { DC_OWN_STATEMENT, DC_USER_READS, DC_USER_WRITES } dc_origin;

typedef struct dc_backend {
    const char *dialect;       /* opens the comments that are code for this database */
    bool unpacks_arrays;       /* whether plain SQL can read DC_REALS */
    const char *has_version;   /* gives a row if the table dc_version is there */
    const char *is_foreign;    /* gives a row if a database without it is in use; may be NULL */
    const char *users_names;   /* gives the names that a view of ours may not take */
    const char *view_triggers; /* gives the SQL that replacing our views loses; may be NULL */

    /* Must not write: the database may turn out to be another program's, or a newer release's. */
    dc_status (*connect)(dc_store *store);
    /* Told that the database is ours, or is empty and about to be. May be NULL. */
    dc_status (*adopt)(dc_store *store, bool is_new);
    /* Whether the connection shows an earlier state, and must be made anew. May be NULL. */
    bool (*is_outdated)(const dc_store *store);
    void (*disconnect)(dc_store *store);

    dc_status (*begin)(dc_store *store, dc_access access);
    /* Leaves the store's error as it is. */
    void (*rollback)(dc_store *store);
    dc_status (*script)(dc_store *store, const char *sql);
    /* DC_USER_WRITES comes outside any transaction, and the others inside one. */
    dc_status (*run)(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                     const dc_receiver *receiver);
    dc_status (*insert)(dc_store *store, const char *target, size_t columns, dc_values values);
    /* Appends the statements that create or replace a view, up to its SELECT. */
    dc_status (*view_head)(dc_store *store, const char *name, dc_buffer *sql);
    dc_status (*gather_statistics)(dc_store *store); /* may be NULL */

    dc_status (*may_upgrade)(dc_store *store, bool *may);
    /* Lets an older database be read as if it were upgraded, and leaves it as it is. */
    dc_status (*upgrade_privately)(dc_store *store);
} dc_backend;

extern const dc_backend dc_sqlite, dc_postgres;

/* Brings a connected database up to this release's format, or a private copy if it may not. */
dc_status dc_store_migrate(dc_store *store);

/* Applies the migrations that are due and rebuilds the views, in the open transaction. */
dc_status dc_store_upgrade(dc_store *store);

/* Appends a text that names every table which an upgrade from `format` changes or refers to. */
dc_status dc_store_upgrade_text(dc_store *store, int64_t format, dc_buffer *text);

/* Fails with the reason if the store is for reading only. */
dc_status dc_store_check_writable(dc_store *store);

/* Ends the transaction, if there is one, and leaves the store's error as it is. */
void dc_store_rollback(dc_store *store);

static inline bool dc_store_stopped(const dc_store *store) {
    return store->address.stop && *store->address.stop;
}

#endif
