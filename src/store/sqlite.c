/* The store on SQLite. */
#include "store/backend.h"

#include "base/calendar.h"
#include "base/text.h"
#include "statements.h"

#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "arrays are stored as they lie in memory");

enum { CACHED_STATEMENTS = 64, ROWS_PER_INSERT = 24 };

typedef struct {
    sqlite3 *db;
    sqlite3_stmt *cache[CACHED_STATEMENTS];
    size_t next_slot;
    double busy_since_s;
    bool said_busy;
} connection;

static sqlite3 *db_of(const dc_store *store) {
    return ((connection *)store->connection)->db;
}

static dc_status fail(dc_store *store) {
    if (dc_store_stopped(store))
        return DC_INTERRUPTED(store->error);
    int code = sqlite3_errcode(db_of(store)) & 0xFF;
    int system =
        code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(db_of(store)) : 0;
    char cause[128];
    if (code == SQLITE_ERROR)
        return DC_FAIL(store->error, "%s", sqlite3_errmsg(db_of(store)));
    return DC_FAIL(store->error, "%s: %s%s%s", store->address.database,
                   sqlite3_errmsg(db_of(store)), system ? ": " : "",
                   system ? strerror_r(system, cause, sizeof cause) : "");
}

/* Waits without limit: the other writer may be importing years of data. */
static int wait_while_busy(void *context, int attempts) {
    dc_store *store = context;
    connection *c = store->connection;
    if (attempts == 0)
        c->busy_since_s = dc_seconds();
    if (!c->said_busy && dc_seconds() - c->busy_since_s > 5) {
        c->said_busy = true;
        dc_store_note(store, "waiting for another program to release %s", store->address.database);
    }
    usleep(attempts < 200 ? 200 : 10000);
    return !dc_store_stopped(store);
}

static int on_progress(void *context) {
    return dc_store_stopped(context);
}

static dc_status script(dc_store *store, const char *sql) {
    return sqlite3_exec(db_of(store), sql, NULL, NULL, NULL) == SQLITE_OK ? DAYCLEAR_OK
                                                                          : fail(store);
}

static dc_status connect(dc_store *store) {
    if (store->address.schema)
        return DC_MISUSE(store->error, "a schema applies to PostgreSQL only");
    connection *c = store->connection = calloc(1, sizeof *c);
    if (!c)
        return DC_NO_MEMORY(store->error);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(store->address.database, &c->db, flags, NULL) != SQLITE_OK ||
        sqlite3_busy_handler(c->db, wait_while_busy, store) != SQLITE_OK)
        return fail(store);
    sqlite3_progress_handler(c->db, 20000, on_progress, store);
    return script(store, dc_sql_sqlite_setup);
}

static dc_status prepare_writes(dc_store *store) {
    if (sqlite3_db_readonly(db_of(store), "main") == 1)
        return DAYCLEAR_OK;
    /* Two programs that switch a new file's journal at once get no busy handler. */
    for (int attempts = 0;; attempts++) {
        int code = sqlite3_exec(db_of(store), dc_sql_sqlite_prepare_writes, NULL, NULL, NULL);
        if (code == SQLITE_OK)
            return DAYCLEAR_OK;
        if (code != SQLITE_BUSY || !wait_while_busy(store, attempts))
            return fail(store);
    }
}

static void disconnect(dc_store *store) {
    connection *c = store->connection;
    for (size_t i = 0; i < CACHED_STATEMENTS; i++)
        sqlite3_finalize(c->cache[i]);
    sqlite3_close_v2(c->db);
    free(c);
}

/* The statement stays the connection's. */
static dc_status prepare_own(dc_store *store, const char *sql, sqlite3_stmt **statement) {
    connection *c = store->connection;
    for (size_t i = 0; i < CACHED_STATEMENTS; i++) {
        *statement = c->cache[i];
        if (*statement && strcmp(sqlite3_sql(*statement), sql) == 0)
            return DAYCLEAR_OK;
    }
    if (sqlite3_prepare_v2(c->db, sql, -1, statement, NULL) != SQLITE_OK)
        return fail(store);
    sqlite3_finalize(c->cache[c->next_slot]);
    c->cache[c->next_slot] = *statement;
    c->next_slot = (c->next_slot + 1) % CACHED_STATEMENTS;
    return DAYCLEAR_OK;
}

/* The caller finalizes the statement. */
static dc_status prepare_users(dc_store *store, const char *sql, dc_origin origin,
                               sqlite3_stmt **statement) {
    const char *rest = NULL;
    if (sqlite3_prepare_v2(db_of(store), sql, -1, statement, &rest) != SQLITE_OK)
        return fail(store);
    if (!*statement)
        return DC_FAIL(store->error, "the query is empty");
    sqlite3_stmt *second = NULL;
    bool more = sqlite3_prepare_v2(db_of(store), rest, -1, &second, NULL) != SQLITE_OK || second;
    sqlite3_finalize(second);
    if (more)
        return DC_FAIL(store->error, "give one statement at a time");
    if (origin == DC_USER_READS && !sqlite3_stmt_readonly(*statement))
        return DC_FAIL(store->error,
                       "the statement would change the database; --write allows that");
    return DAYCLEAR_OK;
}

static int bind(sqlite3_stmt *statement, int at, const dc_value *value) {
    switch (value->type) {
    case DC_INTEGER:
        return sqlite3_bind_int64(statement, at, value->integer);
    case DC_REAL:
        return sqlite3_bind_double(statement, at, value->real);
    case DC_TEXT:
        return sqlite3_bind_text(statement, at, value->text, -1, SQLITE_STATIC);
    case DC_REALS:
        return sqlite3_bind_blob64(statement, at, value->reals, value->count * sizeof(double),
                                   SQLITE_STATIC);
    case DC_NULL:
        break;
    }
    return sqlite3_bind_null(statement, at);
}

/* To SQLite "$2" is a name, numbered by where it first appears. */
static dc_status bind_arguments(dc_store *store, sqlite3_stmt *statement, dc_values arguments) {
    for (int at = 1; at <= sqlite3_bind_parameter_count(statement); at++) {
        const char *name = sqlite3_bind_parameter_name(statement, at);
        long number = name && name[0] == '$' ? strtol(name + 1, NULL, 10) : 0;
        if (number < 1 || (size_t)number > arguments.count)
            return DC_FAIL(store->error, "no value for the parameter %s", name ? name : "?");
        if (bind(statement, at, &arguments.at[number - 1]) != SQLITE_OK)
            return fail(store);
    }
    return DAYCLEAR_OK;
}

/* False when out of memory. */
static bool read_column(sqlite3_stmt *statement, int column, dc_value *value) {
    sqlite3_value *cell = sqlite3_column_value(statement, column);
    switch (sqlite3_value_type(cell)) {
    case SQLITE_INTEGER:
        *value = dc_int(sqlite3_value_int64(cell));
        return true;
    case SQLITE_FLOAT:
        *value = dc_real(sqlite3_value_double(cell));
        return true;
    case SQLITE_TEXT:
        *value = dc_text((const char *)sqlite3_value_text(cell));
        return value->type == DC_TEXT;
    case SQLITE_BLOB:
        *value =
            dc_reals(sqlite3_value_blob(cell), (size_t)sqlite3_value_bytes(cell) / sizeof(double));
        return true;
    default:
        *value = dc_text(NULL);
        return true;
    }
}

static dc_status step_rows(dc_store *store, sqlite3_stmt *statement, const dc_receiver *receiver,
                           const char **names, dc_value *row) {
    int columns = sqlite3_column_count(statement);
    int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        return fail(store);
    if (receiver->on_columns) {
        for (int i = 0; i < columns; i++)
            if (!(names[i] = sqlite3_column_name(statement, i)))
                return DC_NO_MEMORY(store->error);
        DC_TRY(receiver->on_columns(receiver->context, names, (size_t)columns));
    }
    for (; code == SQLITE_ROW; code = sqlite3_step(statement)) {
        for (int i = 0; i < columns; i++)
            if (!read_column(statement, i, &row[i]))
                return DC_NO_MEMORY(store->error);
        if (receiver->on_row)
            DC_TRY(receiver->on_row(receiver->context, (dc_values){row, (size_t)columns}));
    }
    return code == SQLITE_DONE ? DAYCLEAR_OK : fail(store);
}

static dc_status run(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                     const dc_receiver *receiver) {
    sqlite3_stmt *statement = NULL;
    dc_status status = origin == DC_OWN_STATEMENT ? prepare_own(store, sql, &statement)
                                                  : prepare_users(store, sql, origin, &statement);
    size_t columns = (size_t)sqlite3_column_count(statement);
    const char **names = calloc(columns + 1, sizeof *names);
    dc_value *row = calloc(columns + 1, sizeof *row);
    if (status == DAYCLEAR_OK)
        status =
            names && row ? bind_arguments(store, statement, arguments) : DC_NO_MEMORY(store->error);
    if (status == DAYCLEAR_OK)
        status = step_rows(store, statement, receiver, names, row);
    free(names);
    free(row);
    if (origin == DC_OWN_STATEMENT)
        sqlite3_reset(statement);
    else
        sqlite3_finalize(statement);
    return status;
}

/* OR FAIL spares a statement journal; any failure rolls back the whole transaction anyway. */
static dc_status prepare_insert(dc_store *store, const char *target, size_t columns, size_t rows,
                                dc_buffer *sql, sqlite3_stmt **statement) {
    sql->size = 0;
    DC_TRY(dc_buffer_format(sql, store->error, "INSERT OR FAIL INTO %s VALUES ", target));
    for (size_t i = 0; i < rows * columns; i++) {
        const char *mark = i == 0 ? "(?" : i % columns ? ",?" : "),(?";
        DC_TRY(dc_buffer_append(sql, mark, strlen(mark), store->error));
    }
    DC_TRY(dc_buffer_append(sql, ")", 1, store->error));
    return prepare_own(store, sql->bytes, statement);
}

static dc_status insert_each(dc_store *store, sqlite3_stmt *statement, size_t width,
                             dc_values *values) {
    for (; values->count >= width; values->at += width, values->count -= width) {
        for (size_t i = 0; i < width; i++)
            if (bind(statement, (int)i + 1, &values->at[i]) != SQLITE_OK)
                return fail(store);
        dc_status status = sqlite3_step(statement) == SQLITE_DONE ? DAYCLEAR_OK : fail(store);
        sqlite3_reset(statement);
        DC_TRY(status);
    }
    return DAYCLEAR_OK;
}

static dc_status insert(dc_store *store, const char *target, size_t columns, dc_values values) {
    const size_t rows_at_once[] = {ROWS_PER_INSERT, 1};
    dc_buffer sql = {0};
    dc_status status = DAYCLEAR_OK;
    for (size_t i = 0; i < DC_COUNT(rows_at_once) && status == DAYCLEAR_OK; i++) {
        sqlite3_stmt *statement = NULL;
        if (values.count < rows_at_once[i] * columns)
            continue;
        status = prepare_insert(store, target, columns, rows_at_once[i], &sql, &statement);
        if (status == DAYCLEAR_OK)
            status = insert_each(store, statement, rows_at_once[i] * columns, &values);
    }
    dc_buffer_free(&sql);
    return status;
}

static dc_status view_head(dc_store *store, const char *name, dc_buffer *sql) {
    return dc_buffer_format(sql, store->error, "DROP VIEW IF EXISTS %s;\nCREATE VIEW %s AS\n", name,
                            name);
}

static void rollback(dc_store *store) {
    /* If this fails too, closing the connection rolls back. */
    if (!sqlite3_get_autocommit(db_of(store)))
        (void)sqlite3_exec(db_of(store), "ROLLBACK", NULL, NULL, NULL);
}

const dc_backend dc_sqlite = {
    .dialect = "/*sqlite",
    .has_version = dc_sql_sqlite_has_version,
    .begin = {"BEGIN", "BEGIN IMMEDIATE", "BEGIN IMMEDIATE", "BEGIN IMMEDIATE"},
    .connect = connect,
    .prepare_writes = prepare_writes,
    .disconnect = disconnect,
    .script = script,
    .run = run,
    .insert = insert,
    .view_head = view_head,
    .rollback = rollback,
};
