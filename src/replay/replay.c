/* Shares a replay's chains of days among worker threads, each with its own database connection.
 *
 * A day that cannot be cleared is stored as failed, and the replay goes on. A database error ends
 * the replay instead. Either way the database holds only whole days. Other processes may work on
 * the same run: the first to store a day wins, and the others take its state from the database. */
#include "replay/replay.h"

#include "clearing/clear_day.h"
#include "clearing/responding_blocks.h"
#include "market/carried.h"
#include "replay/plan.h"
#include "store/block_response.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>

typedef struct {
    const dc_plan *plan;
    const dc_chain *chain;
} job;

/* What the workers share. The lock guards everything after it, and the callbacks. */
typedef struct {
    DC_VECTOR(job) jobs;
    long days_due;
    const dayclear_replay_options *options;
    dc_address address;
    int jobs_per_day; /* the cores that are left over when there are fewer chains than jobs */
    atomic_size_t next_job;
    atomic_bool halted;
    pthread_mutex_t lock;
    dayclear_replay_summary *summary;
    long days_done;
    dc_status status;
    dc_error error, first_failure;
} worker_pool;

typedef struct {
    worker_pool *workers;
    dc_store *store;
    dc_arena day_arena, chain_arena;
    const dc_plan *plan;    /* of the current chain */
    const char *carried;    /* the state that the day before left, in chain_arena */
    const char *failed_day; /* the chain's first failed day, or an auction's day before; or NULL */
    const char *date;       /* of the day in hand */
    double started_s;
    dc_progress progress;
    bool is_pool;
    dc_stored_day unchanged; /* under a block response: the day in hand without the scenario */
    dc_zone_responses responses;
} worker;

static double known_or_nan(double value) {
    return isfinite(value) ? value : NAN;
}

static void report_progress(void *context) {
    worker *w = context;
    const dayclear_replay_options *options = w->workers->options;
    dayclear_progress_report report = {w->plan->run.name,
                                       w->date,
                                       known_or_nan(w->progress.objective),
                                       known_or_nan(w->progress.bound),
                                       .seconds = dc_seconds() - w->started_s,
                                       .is_cost = w->is_pool};
    report.gap = fabs(report.bound - report.objective) / fmax(1, fabs(report.objective));
    pthread_mutex_lock(&w->workers->lock);
    options->on_progress(options->context, &report);
    pthread_mutex_unlock(&w->workers->lock);
}

static dc_status run_engine(worker *w, dc_day *day, dc_outcome *outcome) {
    dc_clearing clearing = w->plan->clearing;
    dc_ticker ticker = {report_progress, w};
    clearing.jobs = w->workers->jobs_per_day;
    clearing.started_s = w->started_s;
    clearing.progress = &w->progress;
    w->date = day->date;
    w->is_pool = day->horizon != NULL;
    w->progress.objective = NAN;
    w->progress.bound = NAN;
    if (w->plan->fit)
        DC_TRY(dc_let_blocks_respond(&w->plan->response, &w->unchanged.day, day, &clearing,
                                     &w->day_arena, &w->responses));
    return dc_clear_day(w->plan->engine, day, &clearing,
                        w->workers->options->on_progress ? &ticker : NULL, &w->day_arena, outcome);
}

/* A day that cannot be cleared gets a failed outcome, and so do the later days of a pool's chain.
 * An auction's next day starts without a state. */
static dc_status clear(worker *w, dc_day *day, dc_outcome *outcome) {
    const dc_plan *plan = w->plan;
    day->carried = w->carried;
    if (plan->carries_flows)
        DC_TRY(dc_carried_read_flows(w->carried, &w->day_arena, day));
    if (plan->carries_flows && plan->fit)
        DC_TRY(dc_carried_read_flows(w->carried, &w->day_arena, &w->unchanged.day));
    w->responses.count = 0;
    dc_status status =
        w->failed_day && !plan->carries_flows
            ? DC_FAIL(w->store->error, "it follows on %s, which failed", w->failed_day)
            : run_engine(w, day, outcome);
    if (status == DAYCLEAR_INTERRUPTED)
        return status;
    if (status != DAYCLEAR_OK) {
        *outcome = (dc_outcome){.status = DC_DAY_FAILED};
        DC_REMARK(outcome, "%s", w->store->error->message);
    }
    if (status == DAYCLEAR_OK && plan->fit)
        DC_TRY(dc_note_block_response(day, plan->fit, &w->responses, &w->day_arena, outcome));
    dc_remark_on_inputs(day, plan->run.scenario.name && w->responses.count == 0, outcome);
    if (plan->carries_flows && w->failed_day) {
        DC_REMARK(outcome, "no ramp holds over midnight, as %s failed", w->failed_day);
        w->failed_day = NULL;
    }
    if (status == DAYCLEAR_OK && plan->carries_flows)
        return dc_carried_write_flows(day, &w->day_arena, outcome);
    if (status == DAYCLEAR_OK || w->failed_day)
        return DAYCLEAR_OK;
    w->failed_day = dc_arena_text(&w->chain_arena, day->date);
    return DC_CHECK(w->failed_day);
}

static dc_status keep_state(worker *w, const char *state) {
    w->carried = state ? dc_arena_text(&w->chain_arena, state) : NULL;
    return DC_CHECK(w->carried || !state);
}

static dc_status load(worker *w, size_t index, dc_stored_day *stored) {
    dc_arena_reset(&w->day_arena);
    return dc_day_load(w->store, &w->day_arena, &w->plan->run, w->plan->days.at[index].id, stored);
}

static dc_status load_unchanged(worker *w, size_t index) {
    const dc_run *own = &w->plan->run;
    dc_run *run = NULL;
    DC_TRY(DC_ALLOC(&w->day_arena, run, 1));
    *run = (dc_run){.market = own->market, .offered = own->offered};
    return dc_day_load(w->store, &w->day_arena, run, w->plan->days.at[index].id, &w->unchanged);
}

/* Gives a cleared day the flows by which its blocks answered the scenario. */
static dc_status recall_response(worker *w, dc_stored_day *stored) {
    DC_TRY(DC_TRANSACT(w->store, DC_READ,
                       dc_response_recall(w->store, &w->day_arena, &w->plan->run, stored)));
    DC_TRY(dc_day_assemble(&stored->inputs, &w->day_arena, &stored->day));
    stored->day.inputs = &stored->inputs;
    return DAYCLEAR_OK;
}

static dc_status load_and_clear(worker *w, size_t index, dc_stored_day *stored,
                                dc_outcome *outcome) {
    w->started_s = dc_seconds();
    DC_TRY(load(w, index, stored));
    if (w->plan->fit)
        DC_TRY(load_unchanged(w, index));
    DC_TRY(clear(w, &stored->day, outcome));
    return keep_state(w, outcome->carried);
}

/* Adds the day to `count`, or to the failed days, and reports it to the caller. `outcome` is NULL
 * for a day that another process stored first. */
static void count_day(const worker *w, const char *day, const dc_outcome *outcome, long *count) {
    worker_pool *workers = w->workers;
    bool failed = outcome && outcome->status == DC_DAY_FAILED;
    pthread_mutex_lock(&workers->lock);
    workers->days_done++;
    if (failed && workers->summary->days_failed == 0)
        dc_error_set(&workers->first_failure, "%s: %s", day, outcome->message);
    ++*(failed ? &workers->summary->days_failed : count);
    if (outcome && workers->options->on_day)
        workers->options->on_day(workers->options->context,
                                 &(dayclear_day_report){w->plan->run.name, day,
                                                        dc_day_status_name(outcome->status),
                                                        outcome->message, workers->days_done,
                                                        workers->days_due, outcome->violations});
    pthread_mutex_unlock(&workers->lock);
}

/* If the day is already in the database, continues the chain from its stored state. */
static dc_status adopt_stored_day(worker *w, size_t index, bool *finished) {
    const dc_plan *plan = w->plan;
    const char *state = NULL;
    DC_TRY(dc_run_finished(w->store, &w->day_arena, &plan->run, plan->days.at[index].id, finished,
                           &state));
    if (!*finished)
        return DAYCLEAR_OK;
    if (!plan->days.at[index].finished)
        count_day(w, NULL, NULL, &w->workers->summary->days_kept);
    w->failed_day = NULL;
    return keep_state(w, state);
}

typedef struct {
    worker *worker;
    const dc_stored_day *stored;
    const dc_outcome *outcome;
} cleared_day;

static dc_status save_settlement(void *context, const dc_settlement *settlement) {
    const cleared_day *day = context;
    worker *w = day->worker;
    return dc_settlement_save(w->store, &w->day_arena, &w->plan->run, day->stored, day->outcome,
                              settlement);
}

/* Prices the day under the plan's rules that are not yet in the database. Each is saved by itself,
 * so one that fails loses neither the day nor the other rules. */
static dc_status add_rules(worker *w, dc_rule_set saved, const dc_stored_day *stored,
                           dc_outcome *outcome) {
    cleared_day day = {w, stored, outcome};
    return dc_apply_pricing_rules(w->plan->rules & ~saved, &stored->day, &w->plan->clearing,
                                  (dc_settlement_sink){save_settlement, &day}, &w->day_arena,
                                  outcome);
}

/* Adds pricing rules to a day that was cleared earlier. */
static dc_status price_day(worker *w, size_t index) {
    const dc_plan *plan = w->plan;
    dc_stored_day stored;
    dc_outcome outcome;
    DC_TRY(load(w, index, &stored));
    if (plan->fit)
        DC_TRY(recall_response(w, &stored));
    DC_TRY(dc_outcome_load(w->store, &w->day_arena, &plan->run, &stored, &outcome));
    DC_TRY(dc_settle_marginal(&stored.day, &w->day_arena, &outcome));
    DC_TRY(add_rules(w, plan->days.at[index].priced, &stored, &outcome));
    count_day(w, stored.day.date, &outcome, &w->workers->summary->days_priced);
    return DAYCLEAR_OK;
}

static dc_status find_first_state(worker *w, const dc_chain *chain) {
    dc_stored_day stored;
    dc_outcome outcome;
    bool finished = false;
    if (chain->continues)
        return adopt_stored_day(w, chain->first - 1, &finished);
    for (size_t early = chain->warm_up; early < chain->first; early++)
        DC_TRY(load_and_clear(w, early, &stored, &outcome));
    return DAYCLEAR_OK;
}

static dc_status replay_day(worker *w, const dc_chain *chain, size_t index) {
    dc_stored_day stored;
    dc_outcome outcome;
    bool done = false;
    DC_TRY(adopt_stored_day(w, index, &done));
    if (done)
        return DAYCLEAR_OK;
    if (index == chain->first)
        DC_TRY(find_first_state(w, chain));
    DC_TRY(load_and_clear(w, index, &stored, &outcome));
    DC_TRY(dc_outcome_save(w->store, &w->day_arena, &w->plan->run, &stored, &outcome,
                           dc_seconds() - w->started_s, &done));
    if (done && outcome.status != DC_DAY_FAILED)
        DC_TRY(add_rules(w, DC_MARGINAL_ONLY, &stored, &outcome));
    if (!done)
        DC_TRY(adopt_stored_day(w, index, &done));
    else
        count_day(w, stored.day.date, &outcome, &w->workers->summary->days_cleared);
    /* Another process stored the day first, but as failed. */
    if (!done)
        count_day(w, stored.day.date,
                  &(dc_outcome){DC_DAY_FAILED, .message = "it failed in another worker"}, NULL);
    return DAYCLEAR_OK;
}

static dc_status replay_chains(worker *w) {
    worker_pool *workers = w->workers;
    for (size_t next = workers->next_job++; next < workers->jobs.count;
         next = workers->next_job++) {
        const dc_chain *chain = workers->jobs.at[next].chain;
        w->plan = workers->jobs.at[next].plan;
        dc_arena_reset(&w->chain_arena);
        w->carried = w->failed_day = NULL;
        for (size_t day = chain->first; day < chain->end && !workers->halted; day++) {
            if (workers->address.stop && *workers->address.stop)
                return DC_INTERRUPTED(w->store->error);
            DC_TRY(chain->finished ? price_day(w, day) : replay_day(w, chain, day));
        }
    }
    return DAYCLEAR_OK;
}

static void work(worker_pool *workers, dc_store *store) {
    worker w = {workers, store, .day_arena.error = store->error, .chain_arena.error = store->error};
    dc_status status = replay_chains(&w);
    dc_arena_free(&w.day_arena);
    dc_arena_free(&w.chain_arena);
    pthread_mutex_lock(&workers->lock);
    if (status != DAYCLEAR_OK && workers->status == DAYCLEAR_OK) {
        workers->status = status;
        workers->error = *store->error;
        workers->halted = true;
    }
    pthread_mutex_unlock(&workers->lock);
}

/* A thread that cannot connect, for example because the server has no connections left, leaves its
 * share of the work to the others. */
static void *run_thread(void *shared) {
    worker_pool *workers = shared;
    dc_error error;
    dc_store store;
    if (dc_store_open(&store, &workers->address, &error) == DAYCLEAR_OK)
        work(workers, &store);
    else if (!(workers->address.stop && *workers->address.stop))
        dc_store_note(&store, "going on with one job fewer: %s", error.message);
    dc_store_close(&store);
    return NULL;
}

static size_t job_count(const dayclear_replay_options *options) {
    cpu_set_t cores;
    if (options->jobs > 0)
        return (size_t)options->jobs;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

static dc_status run_workers(dc_store *store, dc_arena *arena, worker_pool *workers) {
    size_t allowed = job_count(workers->options);
    size_t jobs = allowed < workers->jobs.count ? allowed : workers->jobs.count;
    workers->jobs_per_day = jobs > 0 ? (int)(allowed / jobs) : 1;
    size_t started = 0;
    pthread_t *threads = NULL;
    DC_TRY(DC_ALLOC(arena, threads, jobs));
    while (started + 1 < jobs && pthread_create(&threads[started], NULL, run_thread, workers) == 0)
        started++;
    work(workers, store);
    while (started > 0)
        pthread_join(threads[--started], NULL);
    if (workers->status != DAYCLEAR_OK)
        *store->error = workers->error;
    return workers->status;
}

static dc_status replay(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                        const dc_engine *engine, dayclear_replay_summary *summary) {
    dc_plans plans;
    worker_pool workers = {
        .options = options, store->address, .lock = PTHREAD_MUTEX_INITIALIZER, .summary = summary};
    DC_TRY(dc_plan_replay(store, arena, options, engine, &plans));
    dc_format(summary->run, sizeof summary->run, "%s", plans.name);
    for (const dc_plan *plan = plans.at; plan < plans.at + plans.count; plan++) {
        summary->days_kept += plan->days_kept;
        workers.days_due += plan->days_due;
        for (size_t i = 0; i < plan->chains.count; i++)
            DC_TRY(DC_PUSH(arena, &workers.jobs, (job){plan, &plan->chains.at[i]}));
    }
    DC_TRY(run_workers(store, arena, &workers));
    /* A what-if or a study is not meant to match what was published. */
    if (!plans.at->run.scenario.name && !options->study)
        DC_TRY(dc_run_compare(store, arena, &plans.at->run, summary));
    if (summary->days_failed > 0)
        return DC_FAIL(store->error, "%ld day%s failed, such as %s", summary->days_failed,
                       dc_plural(summary->days_failed), workers.first_failure.message);
    return DAYCLEAR_OK;
}

dc_status dc_replay(dc_store *store, const dayclear_replay_options *options,
                    const dc_engine *engine, dayclear_replay_summary *summary) {
    dc_arena arena = {.error = store->error};
    *summary = (dayclear_replay_summary){0};
    dc_status status = replay(store, &arena, options, engine, summary);
    dc_arena_free(&arena);
    return status;
}
