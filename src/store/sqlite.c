/* The store on SQLite. */
#include "store/backend.h"

#include "statements.h"
#include "store/sqlite_file.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "arrays are stored as they lie in memory");

/* The cache holds all that an import, a replay and a verify use together. */
enum { CACHED_STATEMENTS = 256, ROWS_PER_INSERT = 24 };

typedef struct {
    dc_sqlite_file file;
    sqlite3_stmt *cache[CACHED_STATEMENTS];
    size_t next_slot;
    bool has_written;
} connection;

static dc_sqlite_file *file_of(const dc_store *store) {
    return &((connection *)store->connection)->file;
}

static sqlite3 *db_of(const dc_store *store) {
    return file_of(store)->db;
}

static dc_status fail(dc_store *store) {
    return dc_sqlite_fail(file_of(store));
}

static dc_status script(dc_store *store, const char *sql) {
    return sqlite3_exec(db_of(store), sql, NULL, NULL, NULL) == SQLITE_OK ? DAYCLEAR_OK
                                                                          : fail(store);
}

static dc_status connect(dc_store *store) {
    if (store->address.schema)
        return DC_MISUSE(store->error, "a schema applies to PostgreSQL only");
    store->connection = calloc(1, sizeof(connection));
    return store->connection ? dc_sqlite_open(file_of(store), store) : DC_NO_MEMORY(store->error);
}

/* Put off until the first write, so that reading leaves the file's journal mode as it is. */
static dc_status prepare_writes(dc_store *store) {
    connection *c = store->connection;
    if (!c->has_written)
        DC_TRY(dc_sqlite_prepare_writes(&c->file));
    c->has_written = true;
    return DAYCLEAR_OK;
}

static dc_status adopt(dc_store *store, bool is_new) {
    DC_TRY(dc_sqlite_adopt(file_of(store)));
    return is_new ? prepare_writes(store) : DAYCLEAR_OK;
}

static bool is_outdated(const dc_store *store) {
    return dc_sqlite_is_outdated(file_of(store));
}

static void forget_statements(connection *c) {
    for (size_t i = 0; i < CACHED_STATEMENTS; i++) {
        sqlite3_finalize(c->cache[i]);
        c->cache[i] = NULL;
    }
}

static void disconnect(dc_store *store) {
    forget_statements(store->connection);
    dc_sqlite_close(file_of(store));
    free(store->connection);
}

static dc_status begin(dc_store *store, dc_access access) {
    if (access == DC_SAVE || access == DC_WRITE)
        DC_TRY(prepare_writes(store));
    return script(store, access == DC_READ ? "BEGIN" : "BEGIN IMMEDIATE");
}

static dc_status may_upgrade(dc_store *store, bool *may) {
    *may = sqlite3_db_readonly(db_of(store), "main") == 0;
    return DAYCLEAR_OK;
}

static dc_status upgrade_privately(dc_store *store) {
    forget_statements(store->connection);
    DC_TRY(dc_sqlite_copy(file_of(store)));
    DC_TRY(begin(store, DC_MIGRATE));
    store->in_transaction = true;
    dc_status status = dc_store_upgrade(store);
    if (status == DAYCLEAR_OK)
        status = script(store, "COMMIT");
    dc_store_rollback(store);
    return status;
}

/* The connection caches and owns the statement. */
static dc_status prepare_own(dc_store *store, const char *sql, sqlite3_stmt **statement) {
    connection *c = store->connection;
    for (size_t i = 0; i < CACHED_STATEMENTS; i++) {
        *statement = c->cache[i];
        if (*statement && strcmp(sqlite3_sql(*statement), sql) == 0)
            return DAYCLEAR_OK;
    }
    if (sqlite3_prepare_v2(db_of(store), sql, -1, statement, NULL) != SQLITE_OK)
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
        for (int i = 0; i < columns; i++) {
            names[i] = sqlite3_column_name(statement, i);
            if (!names[i])
                return DC_NO_MEMORY(store->error);
        }
        DC_TRY(receiver->on_columns(receiver->context, names, (size_t)columns));
    }
    for (; code == SQLITE_ROW; code = sqlite3_step(statement)) {
        DC_TRY(dc_sqlite_check_consistent(file_of(store)));
        for (int i = 0; i < columns; i++)
            if (!read_column(statement, i, &row[i]))
                return DC_NO_MEMORY(store->error);
        if (receiver->on_row)
            DC_TRY(receiver->on_row(receiver->context, (dc_values){row, (size_t)columns}));
    }
    return code == SQLITE_DONE ? dc_sqlite_check_consistent(file_of(store)) : fail(store);
}

static dc_status run(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                     const dc_receiver *receiver) {
    sqlite3_stmt *statement = NULL;
    if (origin == DC_USER_WRITES)
        DC_TRY(prepare_writes(store));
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
    .is_foreign = dc_sql_sqlite_is_foreign,
    .users_names = dc_sql_sqlite_users_names,
    .view_triggers = dc_sql_sqlite_view_triggers,
    .connect = connect,
    .adopt = adopt,
    .is_outdated = is_outdated,
    .disconnect = disconnect,
    .begin = begin,
    .rollback = rollback,
    .script = script,
    .run = run,
    .insert = insert,
    .view_head = view_head,
    .may_upgrade = may_upgrade,
    .upgrade_privately = upgrade_privately,
};
