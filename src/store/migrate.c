/* Applies the numbered migrations, and then rebuilds the views, in one transaction. A database of
 * another program or of a newer release is refused before anything is written, and users' own
 * tables, views and triggers are kept. */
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

static dc_status refuse_if_foreign(dc_store *store, dc_arena *arena) {
    dc_result found = {0};
    if (store->backend->is_foreign)
        DC_TRY(dc_store_select(store, arena, store->backend->is_foreign, DC_NO_VALUES, &found));
    if (found.rows == 0)
        return DAYCLEAR_OK;
    return DC_FAIL(store->error,
                   "%s is not a dayclear database (it has %s) and is left untouched: name another "
                   "file with --db",
                   store->address.database, dc_as_text(dc_row(&found, 0)[0]));
}

/* 0 for a database that is yet to be created. */
static dc_status read_version(dc_store *store, dc_arena *arena, int64_t *version) {
    dc_result result;
    *version = 0;
    DC_TRY(dc_store_select(store, arena, store->backend->has_version, DC_NO_VALUES, &result));
    if (result.rows == 0)
        return refuse_if_foreign(store, arena);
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
    for (const char *open = strstr(text, dialect); open && strstr(open, "*/");
         open = strstr(text, dialect)) {
        const char *code = open + strlen(dialect);
        const char *close = strstr(code, "*/");
        DC_TRY(dc_buffer_append(sql, text, (size_t)(open - text), store->error));
        DC_TRY(dc_buffer_append(sql, code, (size_t)(close - code), store->error));
        text = close + 2;
    }
    return dc_buffer_format(sql, store->error, "%s;\n", text);
}

static dc_status append_migrations(dc_store *store, int64_t version, dc_buffer *sql) {
    for (const dc_embedded *migration = &dc_migrations[version]; migration->name; migration++)
        DC_TRY(append_in_dialect(store, migration->text, sql));
    return DAYCLEAR_OK;
}

dc_status dc_store_upgrade_text(dc_store *store, int64_t format, dc_buffer *text) {
    DC_TRY(append_migrations(store, format, text));
    return dc_buffer_format(text, store->error, "%s%s", dc_sql_set_version, dc_sql_add_own_view);
}

static const char *place_of(const dc_store *store) {
    if (store->backend != &dc_postgres)
        return store->address.database;
    return store->address.schema ? store->address.schema : "the default schema";
}

static bool is_listed(const dc_result *names, const char *name) {
    for (size_t i = 0; i < names->rows; i++)
        if (strcmp(dc_as_text(dc_row(names, i)[0]), name) == 0)
            return true;
    return false;
}

static dc_status append_view(dc_store *store, const dc_embedded *view, dc_buffer *sql) {
    /* A private upgrade skips this: it is repeated often, and no later upgrade builds on it. */
    if (!store->older_format)
        DC_TRY(dc_store_run(store, dc_sql_add_own_view, DC_VALUES(dc_text(dc_view_name(view)))));
    DC_TRY(store->backend->view_head(store, dc_view_name(view), sql));
    return append_in_dialect(store, view->text, sql);
}

static dc_status rebuild_views(dc_store *store, dc_arena *arena, bool is_new, dc_buffer *sql) {
    dc_result taken;
    dc_result triggers = {0};
    if (is_new)
        DC_TRY(dc_store_run(store, dc_sql_forget_own_views, DC_NO_VALUES));
    DC_TRY(dc_store_select(store, arena, store->backend->users_names, DC_NO_VALUES, &taken));
    if (store->backend->view_triggers)
        DC_TRY(
            dc_store_select(store, arena, store->backend->view_triggers, DC_NO_VALUES, &triggers));
    for (const dc_embedded *view = dc_views; view->name; view++) {
        const char *name = dc_view_name(view);
        if (!is_listed(&taken, name))
            DC_TRY(append_view(store, view, sql));
        else if (is_new)
            return DC_FAIL(store->error,
                           "%s already has a table or view named %s, and is left untouched: name "
                           "another schema with --schema",
                           place_of(store), name);
        else if (!store->older_format)
            dc_store_note(store, "the new view %s is left out, as one of your own has that name",
                          name);
    }
    for (size_t i = 0; i < triggers.rows; i++)
        DC_TRY(dc_buffer_format(sql, store->error, "%s;\n", dc_as_text(dc_row(&triggers, i)[0])));
    return store->backend->script(store, sql->bytes);
}

static dc_status upgrade(dc_store *store, dc_arena *arena, dc_buffer *sql) {
    /* Another program may have migrated while this one waited for the lock. */
    int64_t version = 0;
    DC_TRY(read_version(store, arena, &version));
    if (version == latest_version())
        return DAYCLEAR_OK;
    DC_TRY(append_migrations(store, version, sql));
    DC_TRY(store->backend->script(store, sql->bytes));
    sql->size = 0;
    DC_TRY(rebuild_views(store, arena, version == 0, sql));
    return dc_store_run(store, dc_sql_set_version, DC_VALUES(dc_int(latest_version())));
}

dc_status dc_store_upgrade(dc_store *store) {
    dc_arena arena = {.error = store->error};
    dc_buffer sql = {0};
    dc_status status = upgrade(store, &arena, &sql);
    dc_buffer_free(&sql);
    dc_arena_free(&arena);
    return status;
}

static dc_status create(dc_store *store) {
    if (store->address.read_only)
        return DC_FAIL(store->error, "there is no dayclear database in %s", place_of(store));
    if (store->backend->adopt)
        DC_TRY(store->backend->adopt(store, true));
    DC_TRY(DC_TRANSACT(store, DC_MIGRATE, dc_store_upgrade(store)));
    /* A mistyped name should not pass for an empty database. */
    dc_store_note(store, "created a new database in %s", place_of(store));
    return DAYCLEAR_OK;
}

static dc_status bring_up_to_date(dc_store *store, int64_t version) {
    bool in_place = false;
    if (!store->address.read_only)
        DC_TRY(store->backend->may_upgrade(store, &in_place));
    if (in_place)
        return DC_TRANSACT(store, DC_MIGRATE, dc_store_upgrade(store));
    dc_store_note(store,
                  "%s is an earlier release's, and stays so; reading it is slower until its owner "
                  "runs dayclear migrate",
                  place_of(store));
    store->older_format = version;
    return store->backend->upgrade_privately(store);
}

dc_status dc_store_migrate(dc_store *store) {
    dc_arena arena = {.error = store->error};
    int64_t version = 0;
    dc_status status = DC_TRANSACT(store, DC_READ, read_version(store, &arena, &version));
    dc_arena_free(&arena);
    DC_TRY(status);
    if (version == 0)
        return create(store);
    if (store->backend->adopt)
        DC_TRY(store->backend->adopt(store, false));
    return version < latest_version() ? bring_up_to_date(store, version) : DAYCLEAR_OK;
}
