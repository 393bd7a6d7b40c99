/* The store on PostgreSQL: its transactions.
 *
 * A pooler such as PgBouncer may run each transaction in another server session, and lend that to
 * another client afterwards. So every transaction makes its own settings, which end with it, and
 * behind a pooler whatever a user's statement leaves in the session is removed before the session
 * is given back. */
#include "store/postgres.h"

#include "statements.h"

static PGTransactionStatusType transaction_state(const dc_store *store) {
    return PQtransactionStatus(dc_postgres_of(store)->link);
}

/* Sends the settings between the two texts, in one round trip. */
static dc_status with_settings(dc_store *store, const char *before, const char *after) {
    dc_buffer sql = {0};
    dc_status status = dc_buffer_format(&sql, store->error, "%s;\n%s%s", before,
                                        dc_postgres_of(store)->settings.bytes, after);
    if (status == DAYCLEAR_OK)
        status = dc_postgres_script(store, sql.bytes);
    dc_buffer_free(&sql);
    return status;
}

static void rollback(dc_store *store) {
    dc_postgres_connection *c = dc_postgres_of(store);
    PGTransactionStatusType state = transaction_state(store);
    /* If this fails, the connection is gone and the server has rolled back. */
    if (state == PQTRANS_INTRANS || state == PQTRANS_INERROR)
        PQclear(PQexec(c->link, c->pooled && c->ran_users_sql ? dc_sql_postgres_rollback_users_sql
                                                              : "ROLLBACK"));
    c->ran_users_sql = false;
}

/* The first column of a statement's rows, joined. */
typedef struct {
    dc_buffer text;
    dc_error *error;
} joined_rows;

static dc_status join_row(void *context, dc_values row) {
    joined_rows *to = context;
    return dc_buffer_format(&to->text, to->error, "%s", dc_as_text(row.at[0]));
}

static dc_status select_text(dc_store *store, const char *sql, dc_values arguments,
                             joined_rows *to) {
    to->error = store->error;
    return dc_postgres_run(store, sql, arguments, DC_OWN_STATEMENT,
                           &(dc_receiver){.on_row = join_row, .context = to});
}

/* Temporary tables hide those that the migrations name, and temporary views hide ours. The upgrade
 * then acts on these alone, and is rolled back with the read. */
static dc_status begin_shadowed_read(dc_store *store) {
    dc_buffer migrations = {0};
    joined_rows copying = {0};
    dc_status status = dc_store_upgrade_text(store, store->older_format, &migrations);
    if (status == DAYCLEAR_OK)
        status = with_settings(store, "BEGIN ISOLATION LEVEL REPEATABLE READ READ WRITE", "");
    if (status == DAYCLEAR_OK)
        status = select_text(store, dc_sql_postgres_shadow_tables,
                             DC_VALUES(dc_text(migrations.bytes)), &copying);
    if (status == DAYCLEAR_OK && copying.text.size > 0)
        status = dc_postgres_script(store, copying.text.bytes);
    dc_buffer_free(&migrations);
    dc_buffer_free(&copying.text);
    DC_TRY(status);
    DC_TRY(dc_postgres_script(store, dc_sql_postgres_create_temporarily));
    DC_TRY(dc_store_upgrade(store));
    DC_TRY(dc_postgres_script(store, dc_sql_postgres_guard_shadows));
    return dc_postgres_script(store, "SET TRANSACTION READ ONLY");
}

static dc_status begin(dc_store *store, dc_access access) {
    static const char *const locks[] = {[DC_SAVE] = dc_sql_postgres_lock_for_save,
                                        [DC_WRITE] = dc_sql_postgres_lock_for_write,
                                        [DC_MIGRATE] = dc_sql_postgres_lock_for_migration};
    if (access != DC_READ)
        return with_settings(store, "BEGIN ISOLATION LEVEL READ COMMITTED", locks[access]);
    if (dc_postgres_of(store)->shadowed)
        return begin_shadowed_read(store);
    return with_settings(store, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", "");
}

static dc_status gives_a_row(dc_store *store, const char *sql, bool *gives) {
    dc_arena arena = {.error = store->error};
    dc_result found;
    dc_status status = dc_store_select(store, &arena, sql, DC_NO_VALUES, &found);
    *gives = found.rows > 0;
    dc_arena_free(&arena);
    return status;
}

static dc_status may_upgrade(dc_store *store, bool *may) {
    return gives_a_row(store, dc_sql_postgres_may_upgrade, may);
}

/* Without temporary objects, as on a standby, the earlier release's views are read as they are. */
static dc_status upgrade_privately(dc_store *store) {
    bool possible = false;
    DC_TRY(gives_a_row(store, dc_sql_postgres_may_shadow, &possible));
    dc_postgres_of(store)->shadowed = possible;
    if (!possible)
        dc_store_note(store, "without temporary tables, only what that release had can be read");
    return DAYCLEAR_OK;
}

/* For a statement that cannot run in a transaction, such as VACUUM. */
static dc_status write_alone(dc_store *store, const char *sql, dc_values arguments,
                             const dc_receiver *receiver) {
    dc_postgres_connection *c = dc_postgres_of(store);
    rollback(store);
    if (c->pooled && c->has_own_settings)
        return DC_FAIL(store->error,
                       "%s, and behind a connection pooler only a transaction can choose the "
                       "schema: connect to the server itself",
                       store->error->message);
    if (c->pooled)
        return dc_postgres_run(store, sql, arguments, DC_USER_WRITES, receiver);
    DC_TRY(with_settings(store, "BEGIN", dc_sql_postgres_keep_search_path));
    dc_status status = dc_postgres_run(store, sql, arguments, DC_USER_WRITES, receiver);
    /* If this fails, the connection is gone. */
    PQclear(PQexec(c->link, "RESET search_path"));
    return status;
}

static dc_status begin_users_write(dc_store *store, joined_rows *ending) {
    DC_TRY(dc_postgres_script(store, "BEGIN"));
    if (dc_postgres_of(store)->pooled)
        DC_TRY(select_text(store, dc_sql_postgres_restore_session, DC_NO_VALUES, ending));
    DC_TRY(dc_buffer_format(&ending->text, store->error, "COMMIT"));
    return with_settings(store, "", "");
}

static dc_status write_and_commit(dc_store *store, const char *sql, dc_values arguments,
                                  const dc_receiver *receiver, const char *ending) {
    dc_status status = dc_postgres_run(store, sql, arguments, DC_USER_WRITES, receiver);
    if (dc_postgres_failed_with(store, DC_ACTIVE_TRANSACTION) ||
        dc_postgres_failed_with(store, DC_INVALID_TRANSACTION_TERMINATION))
        return write_alone(store, sql, arguments, receiver);
    /* A statement that ran to its end counts, even if its rows were not all wanted. */
    if (status != DAYCLEAR_INTERRUPTED && transaction_state(store) == PQTRANS_INTRANS)
        DC_TRY(dc_postgres_script(store, ending));
    return status;
}

static dc_status run(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                     const dc_receiver *receiver) {
    if (origin != DC_OWN_STATEMENT)
        dc_postgres_of(store)->ran_users_sql = true;
    if (origin != DC_USER_WRITES)
        return dc_postgres_run(store, sql, arguments, origin, receiver);
    joined_rows ending = {0};
    dc_status status = begin_users_write(store, &ending);
    if (status == DAYCLEAR_OK)
        status = write_and_commit(store, sql, arguments, receiver, ending.text.bytes);
    dc_buffer_free(&ending.text);
    return status;
}

/* Replacing, not dropping, keeps grants and users' own views; it allows new columns at the end. */
static dc_status view_head(dc_store *store, const char *name, dc_buffer *sql) {
    return dc_buffer_format(sql, store->error, "CREATE OR REPLACE VIEW %s AS\n", name);
}

static dc_status gather_statistics(dc_store *store) {
    joined_rows analyses = {0};
    /* A load that lost its connection has said so. */
    if (transaction_state(store) != PQTRANS_IDLE)
        return DAYCLEAR_OK;
    dc_status status = with_settings(store, "BEGIN ISOLATION LEVEL READ COMMITTED", "");
    if (status == DAYCLEAR_OK)
        status = select_text(store, dc_sql_postgres_due_analyses, DC_NO_VALUES, &analyses);
    if (status == DAYCLEAR_OK)
        status = dc_buffer_format(&analyses.text, store->error, "COMMIT");
    if (status == DAYCLEAR_OK)
        status = dc_postgres_script(store, analyses.text.bytes);
    dc_buffer_free(&analyses.text);
    return status;
}

const dc_backend dc_postgres = {
    .dialect = "/*postgres",
    .unpacks_arrays = true,
    .has_version = dc_sql_postgres_has_version,
    .users_names = dc_sql_postgres_users_names,
    .connect = dc_postgres_connect,
    .disconnect = dc_postgres_disconnect,
    .begin = begin,
    .rollback = rollback,
    .script = dc_postgres_script,
    .run = run,
    .insert = dc_postgres_insert,
    .view_head = view_head,
    .gather_statistics = gather_statistics,
    .may_upgrade = may_upgrade,
    .upgrade_privately = upgrade_privately,
};
