/* What the files of the PostgreSQL backend share. */
#ifndef DC_STORE_POSTGRES_H
#define DC_STORE_POSTGRES_H

#include "store/backend.h"

#include <libpq-fe.h>
#include <string.h>

enum { DC_SQLSTATE_SIZE = 6, DC_PREPARED_NAME_SIZE = 32, DC_MOST_PREPARED = 256 };

#define DC_READ_ONLY_TRANSACTION "25006"
#define DC_ACTIVE_TRANSACTION "25001"
#define DC_INVALID_TRANSACTION_TERMINATION "2D000"
#define DC_UNKNOWN_PREPARED_STATEMENT "26000"

typedef struct {
    const char *sql;
    Oid *types; /* of its parameters */
    size_t type_count;
    char name[DC_PREPARED_NAME_SIZE];
} dc_prepared;

typedef struct {
    dc_arena arena;
    dc_prepared at[DC_MOST_PREPARED];
    size_t count;
    long names_given, uses;
} dc_prepared_statements;

typedef struct {
    PGconn *link;
    bool pooled;           /* behind a pooler: other clients use the same server sessions */
    dc_buffer settings;    /* the statements that open every transaction, after its BEGIN */
    bool has_own_settings; /* a schema, or startup options that a pooler does not pass on */
    bool ran_users_sql;    /* in this transaction */
    bool shadowed;         /* each read begins with a private upgrade */
    char sqlstate[DC_SQLSTATE_SIZE]; /* of the last failure */
    dc_prepared_statements prepared;
} dc_postgres_connection;

static inline dc_postgres_connection *dc_postgres_of(const dc_store *store) {
    return store->connection;
}

static inline bool dc_postgres_failed_with(const dc_store *store, const char *sqlstate) {
    return strcmp(dc_postgres_of(store)->sqlstate, sqlstate) == 0;
}

dc_status dc_postgres_connect(dc_store *store);
void dc_postgres_disconnect(dc_store *store);

/* Sets the store's error from the result, or from the connection if that is NULL. */
dc_status dc_postgres_fail(dc_store *store, const PGresult *result);

/* As in dc_backend, but they neither begin nor end a transaction. */
dc_status dc_postgres_script(dc_store *store, const char *sql);
dc_status dc_postgres_run(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                          const dc_receiver *receiver);
dc_status dc_postgres_insert(dc_store *store, const char *target, size_t columns, dc_values values);

/* Waits for the end of a request that gives no rows. */
dc_status dc_postgres_await(dc_store *store);

/* Names the prepared form of one of our own statements; NULL if it must be sent as text. */
dc_status dc_postgres_prepare(dc_store *store, const char *sql, const Oid *types, size_t count,
                              const char **name);

/* For when the session has lost them. */
void dc_postgres_forget_prepared(dc_store *store);

#endif
