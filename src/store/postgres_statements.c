/* Sends statements to PostgreSQL and receives their rows, without blocking, so that a stop is
 * noticed. */
#include "store/postgres.h"

#include "base/text.h"
#include "store/postgres_wire.h"

#include <errno.h>
#include <poll.h>
#include <string.h>

enum { POLL_MS = 50, COPY_CHUNK = 1 << 20 };

static PGconn *link_of(const dc_store *store) {
    return dc_postgres_of(store)->link;
}

dc_status dc_postgres_fail(dc_store *store, const PGresult *result) {
    if (dc_store_stopped(store))
        return DC_INTERRUPTED(store->error);
    const char *state = result ? PQresultErrorField(result, PG_DIAG_SQLSTATE) : NULL;
    const char *text = result ? PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY) : NULL;
    text = text ? text : PQerrorMessage(link_of(store));
    dc_format(dc_postgres_of(store)->sqlstate, DC_SQLSTATE_SIZE, "%s", state ? state : "");
    if (dc_postgres_failed_with(store, DC_UNKNOWN_PREPARED_STATEMENT))
        dc_postgres_forget_prepared(store);
    bool read_only = dc_postgres_failed_with(store, DC_READ_ONLY_TRANSACTION);
    return DC_FAIL(store->error, "PostgreSQL: %.*s%s", (int)strcspn(text, "\n"), text,
                   read_only ? " (a query needs --write to change the database)" : "");
}

static void cancel(dc_store *store) {
    /* If the request is lost, the statement merely runs to its end. */
    char cause[256];
    PGcancel *request = PQgetCancel(link_of(store));
    if (request)
        (void)PQcancel(request, cause, sizeof cause);
    PQfreeCancel(request);
}

static PGresult *next_result(dc_store *store) {
    while (PQisBusy(link_of(store))) {
        struct pollfd socket = {.fd = PQsocket(link_of(store)), .events = POLLIN};
        int ready = poll(&socket, 1, POLL_MS);
        if (ready == 0 && dc_store_stopped(store))
            cancel(store);
        if ((ready < 0 && errno != EINTR) || !PQconsumeInput(link_of(store)))
            break;
    }
    return PQgetResult(link_of(store));
}

typedef struct {
    const dc_receiver *receiver;
    dc_arena arena; /* one result's */
    bool described;
} reception;

static dc_status hand_over(const PGresult *result, reception *to) {
    const dc_receiver *receiver = to->receiver;
    size_t columns = (size_t)PQnfields(result);
    const char **names = NULL;
    dc_value *row = NULL;
    dc_arena_reset(&to->arena);
    if (!to->described && receiver->on_columns) {
        DC_TRY(DC_ALLOC(&to->arena, names, columns));
        for (size_t i = 0; i < columns; i++)
            names[i] = PQfname(result, (int)i);
        DC_TRY(receiver->on_columns(receiver->context, names, columns));
    }
    to->described = true;
    DC_TRY(DC_ALLOC(&to->arena, row, columns));
    for (int at = 0; receiver->on_row && at < PQntuples(result); at++) {
        for (int i = 0; i < (int)columns; i++) {
            const char *bytes = PQgetvalue(result, at, i);
            if (PQgetisnull(result, at, i))
                row[i] = dc_text(NULL);
            else if (PQfformat(result, i) == 0)
                row[i] = dc_wire_read_text(PQftype(result, i), bytes);
            else
                DC_TRY(dc_wire_read_binary(PQftype(result, i), bytes,
                                           (size_t)PQgetlength(result, at, i), &to->arena,
                                           &row[i]));
        }
        DC_TRY(receiver->on_row(receiver->context, (dc_values){row, columns}));
    }
    return DAYCLEAR_OK;
}

/* Leaves a COPY that a user's statement started. */
static dc_status refuse_copy(dc_store *store, ExecStatusType kind) {
    char *data = NULL;
    if (kind == PGRES_COPY_IN && PQputCopyEnd(link_of(store), "refused") != 1)
        return dc_postgres_fail(store, NULL);
    while (kind == PGRES_COPY_OUT && PQgetCopyData(link_of(store), &data, 0) > 0)
        PQfreemem(data);
    return DC_FAIL(store->error, "COPY is not a query; use SELECT with --format csv");
}

static dc_status receive_one(dc_store *store, const PGresult *result, reception *to) {
    ExecStatusType kind = PQresultStatus(result);
    if (kind == PGRES_EMPTY_QUERY)
        return DC_FAIL(store->error, "the query is empty");
    if (kind != PGRES_SINGLE_TUPLE && kind != PGRES_TUPLES_OK && kind != PGRES_COMMAND_OK)
        return dc_postgres_fail(store, result);
    dc_status status = dc_store_stopped(store) && kind == PGRES_SINGLE_TUPLE
                           ? DC_INTERRUPTED(store->error)
                           : hand_over(result, to);
    if (status != DAYCLEAR_OK && kind == PGRES_SINGLE_TUPLE)
        cancel(store);
    return status;
}

/* A user's statement can. */
static bool drops_prepared_statements(PGresult *result) {
    const char *command = PQcmdStatus(result);
    return dc_compare_text(command, "DEALLOCATE ALL") == 0 ||
           dc_compare_text(command, "DISCARD ALL") == 0;
}

/* Reads every result, even after a failure, so that the connection can be used again. */
static dc_status receive(dc_store *store, const dc_receiver *receiver) {
    reception to = {receiver, .arena = {.error = store->error}};
    dc_status status = DAYCLEAR_OK;
    for (bool more = true; more;) {
        PGresult *result = next_result(store);
        ExecStatusType kind = PQresultStatus(result);
        if (kind == PGRES_COPY_IN || kind == PGRES_COPY_OUT)
            status = refuse_copy(store, kind);
        else if (result && status == DAYCLEAR_OK)
            status = receive_one(store, result, &to);
        if (kind == PGRES_COMMAND_OK && drops_prepared_statements(result))
            dc_postgres_forget_prepared(store);
        more = result && PQstatus(link_of(store)) == CONNECTION_OK;
        PQclear(result);
    }
    dc_arena_free(&to.arena);
    if (status == DAYCLEAR_OK && PQstatus(link_of(store)) != CONNECTION_OK)
        return dc_postgres_fail(store, NULL);
    return status;
}

dc_status dc_postgres_await(dc_store *store) {
    return receive(store, &(dc_receiver){0});
}

dc_status dc_postgres_script(dc_store *store, const char *sql) {
    return PQsendQuery(link_of(store), sql) ? dc_postgres_await(store)
                                            : dc_postgres_fail(store, NULL);
}

/* Our own statements are prepared, and their rows come in binary. */
static dc_status send_statement(dc_store *store, const char *sql, dc_values arguments, bool own,
                                dc_arena *arena) {
    Oid *types = NULL;
    const char **texts = NULL;
    DC_TRY(DC_ALLOC(arena, types, arguments.count));
    DC_TRY(DC_ALLOC(arena, texts, arguments.count));
    for (size_t i = 0; i < arguments.count; i++) {
        const dc_value *value = &arguments.at[i];
        char number[DC_NUMBER_SIZE];
        types[i] = dc_wire_type(value);
        if (value->type == DC_INTEGER || value->type == DC_REAL) {
            texts[i] = value->type == DC_INTEGER
                           ? dc_arena_format(arena, "%lld", (long long)value->integer)
                           : dc_arena_text(arena, dc_format_number(value->real, number));
            DC_TRY(DC_CHECK(texts[i]));
        } else if (value->type == DC_TEXT) {
            texts[i] = value->text;
        }
    }
    const char *name = NULL;
    int count = (int)arguments.count;
    if (own)
        DC_TRY(dc_postgres_prepare(store, sql, types, arguments.count, &name));
    int sent = name ? PQsendQueryPrepared(link_of(store), name, count, texts, NULL, NULL, own)
                    : PQsendQueryParams(link_of(store), sql, count, types, texts, NULL, NULL, own);
    if (!sent || !PQsetSingleRowMode(link_of(store)))
        return dc_postgres_fail(store, NULL);
    return DAYCLEAR_OK;
}

dc_status dc_postgres_run(dc_store *store, const char *sql, dc_values arguments, dc_origin origin,
                          const dc_receiver *receiver) {
    dc_arena arena = {.error = store->error};
    dc_postgres_of(store)->sqlstate[0] = '\0';
    dc_status status = send_statement(store, sql, arguments, origin == DC_OWN_STATEMENT, &arena);
    dc_arena_free(&arena);
    return status == DAYCLEAR_OK ? receive(store, receiver) : status;
}

static dc_status copy_in(dc_store *store, const char *target, const dc_buffer *data) {
    char sql[1024];
    dc_format(sql, sizeof sql, "COPY %s FROM STDIN (FORMAT binary)", target);
    if (!PQsendQuery(link_of(store), sql))
        return dc_postgres_fail(store, NULL);
    PGresult *result = next_result(store);
    dc_status status =
        PQresultStatus(result) == PGRES_COPY_IN ? DAYCLEAR_OK : dc_postgres_fail(store, result);
    PQclear(result);
    if (status != DAYCLEAR_OK) {
        PQclear(next_result(store));
        return status;
    }
    for (size_t sent = 0; sent < data->size; sent += COPY_CHUNK) {
        size_t size = data->size - sent < COPY_CHUNK ? data->size - sent : COPY_CHUNK;
        if (PQputCopyData(link_of(store), data->bytes + sent, (int)size) != 1)
            return dc_postgres_fail(store, NULL);
    }
    return PQputCopyEnd(link_of(store), NULL) == 1 ? dc_postgres_await(store)
                                                   : dc_postgres_fail(store, NULL);
}

dc_status dc_postgres_insert(dc_store *store, const char *target, size_t columns,
                             dc_values values) {
    dc_buffer data = {0};
    dc_status status = dc_wire_copy(&data, columns, values, store->error);
    if (status == DAYCLEAR_OK)
        status = copy_in(store, target, &data);
    dc_buffer_free(&data);
    return status;
}
