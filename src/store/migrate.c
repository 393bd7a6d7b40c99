/* Applies the numbered migrations, and then rebuilds the views, in one transaction. */
#include "store/backend.h"

#include "base/embedded.h"
#include "statements.h"

#include <string.h>

static int64_t latest_version(void) {
    int64_t count = 0;
    while (dc_migrations[count].name)
        count++;
    return count;
}

static dc_status read_version(dc_store *store, dc_arena *arena, int64_t *version) {
    dc_result result;
    *version = 0;
    DC_TRY(dc_store_select(store, arena, store->backend->has_version, DC_NO_VALUES, &result));
    if (result.rows == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_store_select(store, arena, "SELECT version FROM dc_version", DC_NO_VALUES, &result));
    *version = result.rows == 1 ? dc_as_int(dc_row(&result, 0)[0]) : 0;
    if (*version < 1)
        return DC_FAIL(store->error, "the database is damaged: dc_version does not hold a version");
    if (*version > latest_version())
        return DC_FAIL(store->error,
                       "the database was written by a newer dayclear (schema %lld; this one knows "
                       "%lld) and is left untouched: upgrade dayclear",
                       (long long)*version, (long long)latest_version());
    return DAYCLEAR_OK;
}

/* Appends the text with this database's comments turned into code. */
static dc_status append_in_dialect(dc_store *store, const char *text, dc_buffer *sql) {
    const char *dialect = store->backend->dialect;
    for (const char *open; (open = strstr(text, dialect)) != NULL && strstr(open, "*/");) {
        const char *code = open + strlen(dialect);
        const char *close = strstr(code, "*/");
        DC_TRY(dc_buffer_append(sql, text, (size_t)(open - text), store->error));
        DC_TRY(dc_buffer_append(sql, code, (size_t)(close - code), store->error));
        text = close + 2;
    }
    return dc_buffer_format(sql, store->error, "%s;\n", text);
}

static dc_status upgrade(dc_store *store, dc_arena *arena, dc_buffer *sql) {
    /* Another program may have migrated while this one waited for the lock. */
    int64_t version = 0;
    DC_TRY(read_version(store, arena, &version));
    if (version == latest_version())
        return DAYCLEAR_OK;
    for (const dc_embedded *migration = &dc_migrations[version]; migration->name; migration++)
        DC_TRY(append_in_dialect(store, migration->text, sql));
    for (const dc_embedded *view = dc_views; view->name; view++) {
        DC_TRY(store->backend->view_head(store, dc_view_name(view), sql));
        DC_TRY(append_in_dialect(store, view->text, sql));
    }
    DC_TRY(store->backend->script(store, sql->bytes));
    return dc_store_run(store, dc_sql_set_version, DC_VALUES(dc_int(latest_version())));
}

dc_status dc_store_migrate(dc_store *store) {
    dc_arena arena = {.error = store->error};
    dc_buffer sql = {0};
    int64_t version = 0;
    dc_status status = read_version(store, &arena, &version);
    if (status == DAYCLEAR_OK && store->backend->prepare_writes)
        status = store->backend->prepare_writes(store);
    if (status == DAYCLEAR_OK && version < latest_version())
        status = DC_TRANSACT(store, DC_MIGRATE, upgrade(store, &arena, &sql));
    /* A mistyped name should not pass for an empty database. */
    if (status == DAYCLEAR_OK && version == 0)
        dc_store_note(store, "created a new database in %s",
                      store->address.schema            ? store->address.schema
                      : store->backend == &dc_postgres ? "the default schema"
                                                       : store->address.database);
    dc_buffer_free(&sql);
    dc_arena_free(&arena);
    return status;
}
