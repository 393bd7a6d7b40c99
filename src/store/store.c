/* Connections, transactions and batches of rows, over either backend. */
#include "store/backend.h"

#include "base/text.h"
#include "statements.h"

#include <string.h>

enum { BATCH_VALUES = 32768 };

bool dc_is_server_url(const char *database) {
    return dc_starts_with(database, "postgresql://") || dc_starts_with(database, "postgres://");
}

static dc_status connect_and_migrate(dc_store *store) {
    store->older_format = 0;
    dc_status status = store->backend->connect(store);
    if (status == DAYCLEAR_OK)
        status = dc_store_migrate(store);
    if (status != DAYCLEAR_OK)
        dc_store_close(store);
    return status;
}

dc_status dc_store_open(dc_store *store, const dc_address *address, dc_error *error) {
    const char *database = address->database;
    bool postgres = dc_is_server_url(database);
    *store = (dc_store){postgres ? &dc_postgres : &dc_sqlite, .address = *address, .error = error};
    /* A mistyped address must not become a file with a password in its name. */
    if (!postgres && (!*database || strstr(database, "://") || strstr(database, "password=") ||
                      strstr(database, "dbname=") || dc_starts_with(database, "postgresql:") ||
                      strcmp(database, ":memory:") == 0))
        return DC_MISUSE(error, "the database must be a file path or a postgresql:// URL");
    return connect_and_migrate(store);
}

void dc_store_close(dc_store *store) {
    if (store->connection)
        store->backend->disconnect(store);
    store->connection = NULL;
}

void dc_store_note(const dc_store *store, const char *format, ...) {
    dc_error note;
    va_list arguments;
    va_start(arguments, format);
    dc_error_vset(&note, format, arguments);
    va_end(arguments);
    if (store->address.on_note)
        store->address.on_note(store->address.context, note.message);
}

dc_status dc_store_check_writable(dc_store *store) {
    if (store->address.read_only)
        return DC_FAIL(store->error, "the database was opened for reading only");
    if (store->older_format)
        return DC_FAIL(store->error,
                       "the database is an earlier release's (schema %lld), and permission to "
                       "upgrade it is denied: let its owner run dayclear migrate",
                       (long long)store->older_format);
    return store->connection ? DAYCLEAR_OK : connect_and_migrate(store);
}

static dc_status reconnect_if_outdated(dc_store *store) {
    if (store->connection && store->backend->is_outdated && store->backend->is_outdated(store))
        dc_store_close(store);
    return store->connection ? DAYCLEAR_OK : connect_and_migrate(store);
}

dc_status dc_store_begin(dc_store *store, dc_access access) {
    DC_TRY(access == DC_READ ? reconnect_if_outdated(store) : dc_store_check_writable(store));
    store->last_id = 0;
    store->in_transaction = true;
    return store->backend->begin(store, access);
}

void dc_store_rollback(dc_store *store) {
    if (store->connection)
        store->backend->rollback(store);
    store->in_transaction = false;
}

dc_status dc_store_end(dc_store *store, dc_status status) {
    if (status == DAYCLEAR_OK && store->last_id)
        status = store->backend->run(store, dc_sql_set_last_id, DC_VALUES(dc_int(store->last_id)),
                                     DC_OWN_STATEMENT, &(dc_receiver){0});
    /* A private upgrade may live in the transaction, and must not outlast it. */
    if (status == DAYCLEAR_OK && !store->older_format)
        status = store->backend->script(store, "COMMIT");
    dc_store_rollback(store);
    return status != DAYCLEAR_OK && dc_store_stopped(store) ? DC_INTERRUPTED(store->error) : status;
}

void dc_store_gather_statistics(dc_store *store) {
    if (!store->backend->gather_statistics || dc_store_stopped(store))
        return;
    dc_error of_the_load = *store->error;
    if (dc_store_check_writable(store) == DAYCLEAR_OK &&
        store->backend->gather_statistics(store) == DAYCLEAR_FAILED)
        dc_store_note(store, "queries may be slow until ANALYZE is run: %s", store->error->message);
    dc_store_rollback(store);
    *store->error = of_the_load;
}

static dc_status take_last_id(void *context, dc_values row) {
    *(int64_t *)context = dc_as_int(row.at[1]);
    return DAYCLEAR_OK;
}

dc_status dc_store_new_id(dc_store *store, int64_t *id) {
    dc_receiver receiver = {.on_row = take_last_id, .context = &store->last_id};
    if (!store->last_id)
        DC_TRY(
            store->backend->run(store, dc_sql_version, DC_NO_VALUES, DC_OWN_STATEMENT, &receiver));
    *id = ++store->last_id;
    return DAYCLEAR_OK;
}

/* Every statement needs a transaction, as that carries the settings which it relies on. */
static dc_status run_own(dc_store *store, dc_access access, const char *sql, dc_values arguments,
                         const dc_receiver *receiver) {
    if (store->in_transaction)
        return store->backend->run(store, sql, arguments, DC_OWN_STATEMENT, receiver);
    return DC_TRANSACT(store, access,
                       store->backend->run(store, sql, arguments, DC_OWN_STATEMENT, receiver));
}

dc_status dc_store_run(dc_store *store, const char *sql, dc_values arguments) {
    return run_own(store, DC_SAVE, sql, arguments, &(dc_receiver){0});
}

/* The values gather outside the arena, where a growing vector would leave its old copies behind. */
typedef struct {
    dc_arena *arena;
    dc_result *result;
    dc_buffer values;
} collector;

static dc_status collect_row(void *context, dc_values row) {
    collector *to = context;
    for (size_t i = 0; i < row.count; i++) {
        dc_value value = row.at[i];
        if (value.type == DC_TEXT) {
            value.text = dc_arena_text(to->arena, value.text);
            DC_TRY(DC_CHECK(value.text));
        }
        if (value.type == DC_REALS) {
            value.reals = dc_arena_copy(to->arena, value.reals, value.count, sizeof(double));
            DC_TRY(DC_CHECK(value.reals));
        }
        DC_TRY(dc_buffer_append(&to->values, &value, sizeof value, to->arena->error));
    }
    to->result->columns = row.count;
    to->result->rows++;
    return DAYCLEAR_OK;
}

static dc_status keep_values(const collector *from) {
    dc_result *result = from->result;
    size_t count = from->values.size / sizeof(dc_value);
    if (count == 0)
        return DAYCLEAR_OK;
    result->values.at = dc_arena_copy(from->arena, from->values.bytes, count, sizeof(dc_value));
    result->values.count = result->values.capacity = count;
    return DC_CHECK(result->values.at);
}

dc_status dc_store_select(dc_store *store, dc_arena *arena, const char *sql, dc_values arguments,
                          dc_result *result) {
    *result = (dc_result){0};
    dc_result collected = {0};
    collector rows = {arena, &collected};
    dc_receiver receiver = {.on_row = collect_row, .context = &rows};
    dc_status status = run_own(store, DC_READ, sql, arguments, &receiver);
    if (status == DAYCLEAR_OK)
        status = keep_values(&rows);
    if (status == DAYCLEAR_OK)
        *result = collected;
    dc_buffer_free(&rows.values);
    return status;
}

dc_status dc_batch_add(dc_batch *batch, dc_values row) {
    batch->columns = row.count;
    for (size_t i = 0; i < row.count; i++)
        DC_TRY(DC_PUSH(batch->arena, &batch->values, row.at[i]));
    return batch->values.count + row.count > BATCH_VALUES ? dc_batch_flush(batch) : DAYCLEAR_OK;
}

dc_status dc_batch_flush(dc_batch *batch) {
    dc_values values = {batch->values.at, batch->values.count};
    batch->values.count = 0;
    if (values.count == 0)
        return DAYCLEAR_OK;
    return batch->store->backend->insert(batch->store, batch->target, batch->columns, values);
}
