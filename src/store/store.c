#include "store/backend.h"

#include "base/text.h"
#include "statements.h"

#include <string.h>

enum { BATCH_VALUES = 32768 };

bool dc_is_server_url(const char *database) {
    return dc_starts_with(database, "postgresql://") || dc_starts_with(database, "postgres://");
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
    DC_TRY(store->backend->connect(store));
    return dc_store_migrate(store);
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

dc_status dc_store_begin(dc_store *store, dc_access access) {
    store->last_id = 0;
    return store->backend->script(store, store->backend->begin[access]);
}

dc_status dc_store_end(dc_store *store, dc_status status) {
    if (status == DAYCLEAR_OK && store->last_id)
        status = dc_store_run(store, dc_sql_set_last_id, DC_VALUES(dc_int(store->last_id)));
    if (status == DAYCLEAR_OK)
        status = store->backend->script(store, "COMMIT");
    if (status == DAYCLEAR_OK)
        return DAYCLEAR_OK;
    store->backend->rollback(store);
    return dc_store_stopped(store) ? DC_INTERRUPTED(store->error) : status;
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

dc_status dc_store_run(dc_store *store, const char *sql, dc_values arguments) {
    return store->backend->run(store, sql, arguments, DC_OWN_STATEMENT, &(dc_receiver){0});
}

typedef struct {
    dc_arena *arena;
    dc_result *result;
} collector;

static dc_status collect_row(void *context, dc_values row) {
    collector *to = context;
    for (size_t i = 0; i < row.count; i++) {
        dc_value value = row.at[i];
        if (value.type == DC_TEXT)
            DC_TRY(DC_CHECK(value.text = dc_arena_text(to->arena, value.text)));
        if (value.type == DC_REALS)
            DC_TRY(DC_CHECK(
                value.reals = dc_arena_copy(to->arena, value.reals, value.count, sizeof(double))));
        DC_TRY(DC_PUSH(to->arena, &to->result->values, value));
    }
    to->result->columns = row.count;
    to->result->rows++;
    return DAYCLEAR_OK;
}

dc_status dc_store_select(dc_store *store, dc_arena *arena, const char *sql, dc_values arguments,
                          dc_result *result) {
    *result = (dc_result){0};
    dc_receiver receiver = {.on_row = collect_row, .context = &(collector){arena, result}};
    return store->backend->run(store, sql, arguments, DC_OWN_STATEMENT, &receiver);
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
