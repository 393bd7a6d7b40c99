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
    const char *dialect; /* opens the comments that are code for this database */
    bool unpacks_arrays; /* whether plain SQL can read DC_REALS */
    const char *has_version;
    const char *begin[DC_MIGRATE + 1];

    /* Must not write: the database may turn out to be a newer release's. */
    dc_status (*connect)(dc_store *store);
    dc_status (*prepare_writes)(dc_store *store);
    void (*disconnect)(dc_store *store);
    dc_status (*script)(dc_store *store, const char *sql);
    dc_status (*run)(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                     const dc_receiver *receiver);
    dc_status (*insert)(dc_store *store, const char *target, size_t columns, dc_values values);
    /* Appends the statements that create or replace a view, up to its SELECT. */
    dc_status (*view_head)(dc_store *store, const char *name, dc_buffer *sql);
    /* Leaves the store's error as it is. */
    void (*rollback)(dc_store *store);
} dc_backend;

extern const dc_backend dc_sqlite, dc_postgres;

/* Brings a connected database up to this release's schema. */
dc_status dc_store_migrate(dc_store *store);

static inline bool dc_store_stopped(const dc_store *store) {
    return store->address.stop && *store->address.stop;
}

#endif
