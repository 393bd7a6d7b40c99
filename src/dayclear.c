/* The public calls: each checks its handle and hands over to the part that does the work. */
#include "handle.h"

#include "export/folder.h"
#include "export/mps.h"
#include "import/core/removal.h"
#include "import/import.h"
#include "import/scenario_file.h"
#include "replay/replay.h"
#include "replay/stale.h"
#include "report/report.h"
#include "store/markets.h"
#include "store/runs.h"
#include "store/scenarios.h"
#include "store/warnings.h"
#include "verify/verify.h"

#include <stdlib.h>

void dayclear_open_options_init(dayclear_open_options *options) {
    *options = (dayclear_open_options){0};
}

void dayclear_import_options_init(dayclear_import_options *options) {
    *options = (dayclear_import_options){0};
}

void dayclear_scenario_options_init(dayclear_scenario_options *options) {
    *options = (dayclear_scenario_options){0};
}

void dayclear_replay_options_init(dayclear_replay_options *options) {
    *options = (dayclear_replay_options){.max_loss = -1,
                                         .max_missed = -1,
                                         .gap = -1,
                                         .absolute_gap = -1,
                                         .time_limit_s = -1,
                                         .look_ahead_h = -1,
                                         .shard = 1,
                                         .shard_count = 1};
}

void dayclear_verify_options_init(dayclear_verify_options *options) {
    *options = (dayclear_verify_options){0};
}

void dayclear_query_options_init(dayclear_query_options *options) {
    *options = (dayclear_query_options){0};
}

void dayclear_report_options_init(dayclear_report_options *options) {
    *options = (dayclear_report_options){0};
}

void dayclear_mps_options_init(dayclear_mps_options *options) {
    *options = (dayclear_mps_options){.look_ahead_h = -1};
}

void dayclear_delete_inputs_options_init(dayclear_delete_inputs_options *options) {
    *options = (dayclear_delete_inputs_options){0};
}

static const char *or_variable(const char *given, const char *variable, const char *otherwise) {
    const char *value = getenv(variable);
    return given ? given : value && *value ? value : otherwise;
}

dayclear_status dayclear_open(const dayclear_open_options *options, dayclear **handle) {
    dayclear *h = *handle = calloc(1, sizeof *h);
    if (!h)
        return DAYCLEAR_FAILED;
    h->arena.error = &h->error;
    const char *database = or_variable(options->database, "DAYCLEAR_DB", "dayclear.db");
    bool server = dc_is_server_url(database);
    const char *schema =
        server ? or_variable(options->schema, "DAYCLEAR_SCHEMA", NULL) : options->schema;
    dc_address address = {dc_arena_text(&h->arena, database),
                          schema ? dc_arena_text(&h->arena, schema) : NULL,
                          &h->stop,
                          options->on_note,
                          options->context,
                          .read_only = options->read_only,
                          .on_warning = options->on_warning};
    DC_TRY(DC_CHECK(address.database && (address.schema || !schema)));
    DC_TRY(dc_store_open(&h->store, &address, &h->error));
    h->open = true;
    return DAYCLEAR_OK;
}

void dayclear_close(dayclear *handle) {
    if (!handle)
        return;
    dc_store_close(&handle->store);
    dc_arena_free(&handle->arena);
    free(handle);
}

const char *dayclear_message(const dayclear *handle) {
    return handle ? handle->error.message : "out of memory";
}

void dayclear_interrupt(dayclear *handle) {
    handle->stop = true;
}

/* An interruption is used up by the call that it ends. */
static dc_status conclude(dayclear *handle, dc_status status) {
    if (status == DAYCLEAR_INTERRUPTED)
        handle->stop = false;
    if (status == DAYCLEAR_OK)
        handle->error.message[0] = '\0';
    return status;
}

/* Even a load that fails may have stored much. */
static dc_status after_load(dayclear *handle, dc_status status) {
    if (status == DAYCLEAR_OK || status == DAYCLEAR_FAILED)
        dc_store_gather_statistics(&handle->store);
    return status;
}

#define CALL(handle, work)                                                                         \
    (!(handle) || !(handle)->open                                                                  \
         ? DAYCLEAR_MISUSE                                                                         \
         : conclude(handle, (handle)->stop ? DC_INTERRUPTED(&(handle)->error) : (work)))

dayclear_status dayclear_import(dayclear *handle, const char *const *paths, size_t path_count,
                                const dayclear_import_options *options) {
    return CALL(handle, after_load(handle, dc_import(&handle->store, paths, path_count, options)));
}

dayclear_status dayclear_import_scenario(dayclear *handle,
                                         const dayclear_scenario_options *options) {
    return CALL(handle, dc_import_scenario(&handle->store, options));
}

static dc_status replay(dayclear *handle, const dayclear_replay_options *options,
                        dayclear_replay_summary *summary) {
    dc_status status = dc_replay(&handle->store, options, NULL, summary);
    return after_load(handle, dc_replay_count_stale(&handle->store, options, summary, status));
}

dayclear_status dayclear_replay(dayclear *handle, const dayclear_replay_options *options,
                                dayclear_replay_summary *summary) {
    dayclear_replay_summary unwanted;
    summary = summary ? summary : &unwanted;
    *summary = (dayclear_replay_summary){0};
    return CALL(handle, replay(handle, options, summary));
}

dayclear_status dayclear_verify(dayclear *handle, const dayclear_verify_options *options,
                                dayclear_verify_summary *summary) {
    dayclear_verify_summary unwanted;
    summary = summary ? summary : &unwanted;
    *summary = (dayclear_verify_summary){0};
    return CALL(handle, dc_verify(&handle->store, options, summary));
}

dayclear_status dayclear_query(dayclear *handle, const char *sql,
                               const dayclear_query_options *options) {
    return CALL(handle, dc_store_query(&handle->store, sql, options));
}

dayclear_status dayclear_report(dayclear *handle, const dayclear_report_options *options,
                                FILE *out) {
    return CALL(handle, dc_report(&handle->store, options, out));
}

dayclear_status dayclear_export_market(dayclear *handle, const char *market, const char *folder) {
    return CALL(handle, dc_export_folder(&handle->store, market, folder));
}

dayclear_status dayclear_export_mps(dayclear *handle, const dayclear_mps_options *options,
                                    FILE *out) {
    return CALL(handle, dc_export_mps(&handle->store, options, out));
}

typedef enum { A_RUN, A_MARKET, A_SCENARIO, WARNINGS } deletable;

static dc_status delete_named(dayclear *handle, const char *name, deletable what, bool with_runs) {
    dc_store *store = &handle->store;
    dc_arena arena = {.error = store->error};
    if (!name && what != WARNINGS)
        return DC_MISUSE(store->error, "name what is to be deleted");
    dc_status status =
        DC_TRANSACT(store, DC_WRITE,
                    what == A_MARKET     ? dc_market_delete(store, &arena, name, with_runs)
                    : what == WARNINGS   ? dc_warnings_delete(store, &arena, name)
                    : what == A_SCENARIO ? dc_scenario_delete(store, &arena, name)
                                         : dc_run_delete(store, &arena, name));
    dc_arena_free(&arena);
    return status;
}

dayclear_status dayclear_delete_run(dayclear *handle, const char *run) {
    return CALL(handle, delete_named(handle, run, A_RUN, false));
}

dayclear_status dayclear_delete_market(dayclear *handle, const char *market, bool with_runs) {
    return CALL(handle, delete_named(handle, market, A_MARKET, with_runs));
}

dayclear_status dayclear_delete_scenario(dayclear *handle, const char *scenario) {
    return CALL(handle, delete_named(handle, scenario, A_SCENARIO, false));
}

dayclear_status dayclear_delete_inputs(dayclear *handle,
                                       const dayclear_delete_inputs_options *options, long *rows) {
    return CALL(handle, dc_delete_inputs(&handle->store, options, rows));
}

dayclear_status dayclear_delete_warnings(dayclear *handle, const char *market) {
    return CALL(handle, delete_named(handle, market, WARNINGS, false));
}
