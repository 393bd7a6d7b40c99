/* Hands the rows of a user's statement to the public callbacks. */
#include "store/backend.h"

typedef struct {
    const dayclear_query_options *options;
    dc_arena *arena;
    dayclear_cell *cells;
    bool declined; /* a callback asked to stop */
} relay;

static dc_status relay_columns(void *context, const char *const *names, size_t count) {
    relay *to = context;
    DC_TRY(DC_ALLOC(to->arena, to->cells, count));
    to->declined =
        to->options->on_columns && !to->options->on_columns(to->options->context, names, count);
    return to->declined ? DAYCLEAR_FAILED : DAYCLEAR_OK;
}

static dayclear_cell cell_of(dc_value value) {
    switch (value.type) {
    case DC_INTEGER:
        return (dayclear_cell){DAYCLEAR_INTEGER, value.integer, (double)value.integer, NULL};
    case DC_REAL:
        return (dayclear_cell){DAYCLEAR_REAL, .real = value.real};
    case DC_TEXT:
        return (dayclear_cell){DAYCLEAR_TEXT, .text = value.text};
    case DC_REALS:
        return (dayclear_cell){DAYCLEAR_TEXT, .text = "(binary)"};
    case DC_NULL:
        break;
    }
    return (dayclear_cell){.type = DAYCLEAR_NULL};
}

static dc_status relay_row(void *context, dc_values row) {
    relay *to = context;
    for (size_t i = 0; i < row.count; i++)
        to->cells[i] = cell_of(row.at[i]);
    to->declined =
        to->options->on_row && !to->options->on_row(to->options->context, to->cells, row.count);
    return to->declined ? DAYCLEAR_FAILED : DAYCLEAR_OK;
}

static dc_status run_query(dc_store *store, const char *sql, relay *to) {
    const dayclear_query_options *options = to->options;
    dc_value *parameters = NULL;
    DC_TRY(DC_ALLOC(to->arena, parameters, options->parameter_count));
    for (size_t i = 0; i < options->parameter_count; i++)
        parameters[i] = dc_text(options->parameters[i]);
    DC_TRY(options->write ? dc_store_check_writable(store) : dc_store_begin(store, DC_READ));
    return store->backend->run(store, sql, (dc_values){parameters, options->parameter_count},
                               options->write ? DC_USER_WRITES : DC_USER_READS,
                               &(dc_receiver){relay_columns, relay_row, to});
}

dc_status dc_store_query(dc_store *store, const char *sql, const dayclear_query_options *options) {
    dc_arena arena = {.error = store->error};
    relay to = {.options = options, .arena = &arena};
    dc_status status = run_query(store, sql, &to);
    /* Ends our read, or a transaction that the statement itself left open. */
    dc_store_rollback(store);
    dc_arena_free(&arena);
    return to.declined ? DAYCLEAR_OK : status;
}
