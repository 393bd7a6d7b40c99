/* One interface to SQLite and PostgreSQL. Statements use $1, $2, ... and run unchanged on both. */
#ifndef DC_STORE_STORE_H
#define DC_STORE_STORE_H

#include "base/memory.h"
#include "base/value.h"

#include <stdatomic.h>

/* Its strings and flag must outlive every store opened with it. */
typedef struct {
    const char *database;
    const char *schema;      /* may be NULL */
    const atomic_bool *stop; /* ends waits and long statements */
    void (*on_note)(void *context, const char *note);
    void *context;
    bool read_only; /* neither create nor upgrade the database, and refuse every write */
    void (*on_warning)(void *context, const char *warning); /* see dc_store_warn */
} dc_address;

/* A connection. It serves one thread, and reports to the error it was opened with. */
typedef struct {
    const struct dc_backend *backend;
    void *connection;
    dc_address address;
    dc_error *error;
    int64_t last_id; /* of this transaction; 0 until it takes one */
    bool in_transaction;
    /* The schema version of an older database that may not be upgraded, and is read through a
     * private upgrade: a temporary one that only this connection sees. Else 0. */
    int64_t older_format;
} dc_store;

bool dc_is_server_url(const char *database);

/* Connects and migrates. Close the store even if this fails. */
dc_status dc_store_open(dc_store *store, const dc_address *address, dc_error *error);
void dc_store_close(dc_store *store);

void dc_store_note(const dc_store *store, const char *format, ...) DC_PRINTF(2, 3);

typedef enum {
    DC_READ,   /* one snapshot; waits for nobody */
    DC_SAVE,   /* adds outcomes: may overlap other saves, but no write */
    DC_WRITE,  /* changes inputs or runs, alone */
    DC_MIGRATE /* changes the schema, alone */
} dc_access;

/* Whatever this returns, pass the work's status to dc_store_end. */
dc_status dc_store_begin(dc_store *store, dc_access access);

/* Commits if `status` is OK, else rolls back. Returns the first failure. */
dc_status dc_store_end(dc_store *store, dc_status status);

/* Runs `work`, an expression that gives a status, in a transaction. */
#define DC_TRANSACT(store, access, work)                                                           \
    dc_store_end(store, dc_store_begin(store, access) == DAYCLEAR_OK ? (work) : DAYCLEAR_FAILED)

/* Needs DC_WRITE. */
dc_status dc_store_new_id(dc_store *store, int64_t *id);

/* After a load: brings the planner's statistics up to date. A failure is only a note. */
void dc_store_gather_statistics(dc_store *store);

/* Outside a transaction, this makes a DC_SAVE of its own, and dc_store_select a DC_READ. */
dc_status dc_store_run(dc_store *store, const char *sql, dc_values arguments);

typedef struct {
    DC_VECTOR(dc_value) values;
    size_t rows, columns;
} dc_result;

/* The whole result, copied into the arena: for at most a day's rows. */
dc_status dc_store_select(dc_store *store, dc_arena *arena, const char *sql, dc_values arguments,
                          dc_result *result);

static inline const dc_value *dc_row(const dc_result *result, size_t row) {
    return &result->values.at[row * result->columns];
}

/* A user's statement, outside any transaction. */
dc_status dc_store_query(dc_store *store, const char *sql, const dayclear_query_options *options);

/* Rows on their way into a table. Their texts and arrays must last until dc_batch_flush. Each
 * value's type must be its column's, as PostgreSQL's binary COPY converts nothing. */
typedef struct {
    dc_store *store;
    dc_arena *arena;
    const char *target; /* "table (column, ...)" */
    DC_VECTOR(dc_value) values;
    size_t columns;
} dc_batch;

dc_status dc_batch_add(dc_batch *batch, dc_values row);
dc_status dc_batch_flush(dc_batch *batch);

#endif
