/* A day that cannot be cleared is stored as failed, and the replay goes on. Trouble with the
 * database ends the replay instead: what is stored by then is whole days. */
#include "replay/replay.h"

#include "market/price_limits.h"
#include "pricing/price_check.h"
#include "replay/plan.h"
#include "solver/isolate.h"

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
    atomic_size_t next_job;
    atomic_bool halted;
    pthread_mutex_t lock;
    dayclear_replay_summary *summary;
    long days_done;
    dc_status status;
    dc_error error, first_failure;
} crew;

typedef struct {
    crew *crew;
    dc_store *store;
    dc_arena day_arena, chain_arena;
    const dc_plan *plan;   /* of the chain in hand */
    const char *carried;   /* from the day before, in the chain's arena */
    const char *broken_on; /* the day on which the chain failed */
} worker;

static void remark_on_inputs(const dc_run *run, const dc_day *day, dc_outcome *outcome) {
    if (run->scenario.name && day->basis != DC_BASIS_BOOK)
        DC_REMARK(outcome, "the exchange's decisions on blocks and complex orders stay as they "
                           "were, whatever the scenario");
    if (day->basis == DC_BASIS_MATCHED)
        DC_REMARK(outcome, "rejections of complex orders taken from the matched rows");
    dc_remark_on_price_limits(day, outcome);
    if (day->curveless)
        DC_REMARK(outcome,
                  "areas belong to a zone that has no orders, first %s; is a file cut short?",
                  day->curveless);
    if (day->borders)
        DC_REMARK(outcome, "border flows fixed at published values: %s", day->borders);
}

/* The arguments of an engine or a pricing rule, which run isolated from the host's GLPK. */
typedef struct {
    worker *worker;
    const dc_day *day;
    dc_outcome *outcome;
    int rule;
    dc_settlement *settlement;
} solver_call;

static dc_status call_engine(void *context) {
    const solver_call *call = context;
    worker *w = call->worker;
    return w->plan->engine->clear(call->day, &w->plan->clearing, &w->day_arena, call->outcome);
}

static dc_status call_pricing_rule(void *context) {
    const solver_call *call = context;
    worker *w = call->worker;
    return dc_settle(call->rule, call->day, call->outcome, &w->plan->clearing, &w->day_arena,
                     call->settlement);
}

static dc_status clear(worker *w, dc_day *day, dc_outcome *outcome) {
    const dc_plan *plan = w->plan;
    day->carried = w->carried;
    *outcome = (dc_outcome){0};
    dc_status status =
        w->broken_on
            ? DC_FAIL(w->store->error, "it follows on %s, which failed", w->broken_on)
            : dc_run_isolated(call_engine, &(solver_call){w, day, outcome}, w->store->error);
    if (status == DAYCLEAR_OK) {
        dc_check_prices(day, outcome);
        status = dc_settle_marginal(day, &w->day_arena, outcome);
    }
    if (status == DAYCLEAR_INTERRUPTED)
        return status;
    if (status != DAYCLEAR_OK) {
        *outcome = (dc_outcome){.status = DC_DAY_FAILED};
        DC_REMARK(outcome, "%s", w->store->error->message);
    }
    remark_on_inputs(&plan->run, day, outcome);
    if (status != DAYCLEAR_OK && plan->engine->carries_state && !w->broken_on)
        DC_TRY(DC_CHECK(w->broken_on = dc_arena_text(&w->chain_arena, day->date)));
    return DAYCLEAR_OK;
}

static dc_status carry(worker *w, const char *state) {
    w->carried = state ? dc_arena_text(&w->chain_arena, state) : NULL;
    return DC_CHECK(w->carried || !state);
}

static dc_status load(worker *w, size_t index, dc_stored_day *stored) {
    dc_arena_reset(&w->day_arena);
    return dc_day_load(w->store, &w->day_arena, &w->plan->run, w->plan->days.at[index].id, stored);
}

static dc_status load_and_clear(worker *w, size_t index, dc_stored_day *stored,
                                dc_outcome *outcome) {
    DC_TRY(load(w, index, stored));
    DC_TRY(clear(w, &stored->day, outcome));
    return carry(w, outcome->carried);
}

/* Counts the day, as failed if it is. `outcome` is NULL for a day that another program stored
 * first. */
static void tally(const worker *w, const char *day, const dc_outcome *outcome, long *count) {
    crew *c = w->crew;
    bool failed = outcome && outcome->status == DC_DAY_FAILED;
    pthread_mutex_lock(&c->lock);
    c->days_done++;
    if (failed && c->summary->days_failed == 0)
        dc_error_set(&c->first_failure, "%s: %s", day, outcome->message);
    ++*(failed ? &c->summary->days_failed : count);
    if (outcome && c->options->on_day)
        c->options->on_day(c->options->context,
                           &(dayclear_day_report){
                               w->plan->run.name, day, dc_day_status_name(outcome->status),
                               outcome->message, c->days_done, c->days_due, outcome->violations});
    pthread_mutex_unlock(&c->lock);
}

/* If the day is in the database, takes its state from there. */
static dc_status take_over(worker *w, size_t index, bool *finished) {
    const dc_plan *plan = w->plan;
    const char *state = NULL;
    DC_TRY(dc_run_finished(w->store, &w->day_arena, &plan->run, plan->days.at[index].id, finished,
                           &state));
    if (!*finished)
        return DAYCLEAR_OK;
    if (!plan->days.at[index].finished)
        tally(w, NULL, NULL, &w->crew->summary->days_kept);
    w->broken_on = NULL;
    return carry(w, state);
}

/* Each rule is stored by itself, so one that fails costs neither the day nor the others. The
 * outcome is then marked as failed, for the tally. */
static dc_status add_rules(worker *w, dc_rule_set held, const dc_stored_day *stored,
                           dc_outcome *outcome) {
    const dc_plan *plan = w->plan;
    for (int rule = 0; dc_pricing_names[rule]; rule++) {
        dc_settlement settlement;
        if (!((plan->rules & ~held) >> rule & 1))
            continue;
        solver_call call = {w, &stored->day, outcome, rule, &settlement};
        dc_status status = dc_run_isolated(call_pricing_rule, &call, w->store->error);
        if (status == DAYCLEAR_OK) {
            DC_TRY(dc_settlement_save(w->store, &w->day_arena, &plan->run, stored, outcome,
                                      &settlement));
            if (*settlement.message)
                DC_REMARK(outcome, "under %s pricing, %s", settlement.rule, settlement.message);
        } else if (status == DAYCLEAR_INTERRUPTED) {
            return status;
        } else {
            outcome->status = DC_DAY_FAILED;
            DC_REMARK(outcome, "it is stored without %s prices: %s", dc_pricing_names[rule],
                      w->store->error->message);
        }
    }
    return DAYCLEAR_OK;
}

static dc_status price_day(worker *w, size_t index) {
    const dc_plan *plan = w->plan;
    dc_stored_day stored;
    dc_outcome outcome;
    DC_TRY(load(w, index, &stored));
    DC_TRY(dc_outcome_load(w->store, &w->day_arena, &plan->run, &stored, &outcome));
    DC_TRY(dc_settle_marginal(&stored.day, &w->day_arena, &outcome));
    DC_TRY(add_rules(w, plan->days.at[index].priced, &stored, &outcome));
    tally(w, stored.day.date, &outcome, &w->crew->summary->days_priced);
    return DAYCLEAR_OK;
}

static dc_status replay_day(worker *w, const dc_chain *chain, size_t index) {
    dc_stored_day stored;
    dc_outcome outcome;
    bool done = false;
    DC_TRY(take_over(w, index, &done));
    if (done)
        return DAYCLEAR_OK;
    for (size_t early = chain->warm_up; index == chain->first && early < index; early++)
        DC_TRY(load_and_clear(w, early, &stored, &outcome));
    double started = dc_seconds();
    DC_TRY(load_and_clear(w, index, &stored, &outcome));
    DC_TRY(dc_outcome_save(w->store, &w->day_arena, &w->plan->run, &stored, &outcome,
                           dc_seconds() - started, &done));
    if (done && outcome.status != DC_DAY_FAILED)
        DC_TRY(add_rules(w, DC_MARGINAL_ONLY, &stored, &outcome));
    if (!done)
        DC_TRY(take_over(w, index, &done));
    else
        tally(w, stored.day.date, &outcome, &w->crew->summary->days_cleared);
    /* The other program may have stored the day as failed. */
    if (!done)
        tally(w, stored.day.date,
              &(dc_outcome){DC_DAY_FAILED, .message = "it failed in another worker"}, NULL);
    return DAYCLEAR_OK;
}

static dc_status replay_chains(worker *w) {
    crew *c = w->crew;
    for (size_t next; (next = c->next_job++) < c->jobs.count;) {
        const dc_chain *chain = c->jobs.at[next].chain;
        w->plan = c->jobs.at[next].plan;
        dc_arena_reset(&w->chain_arena);
        w->carried = w->broken_on = NULL;
        for (size_t day = chain->first; day < chain->end && !c->halted; day++) {
            if (c->address.stop && *c->address.stop)
                return DC_INTERRUPTED(w->store->error);
            DC_TRY(chain->finished ? price_day(w, day) : replay_day(w, chain, day));
        }
    }
    return DAYCLEAR_OK;
}

static void work(crew *c, dc_store *store) {
    worker w = {c, store, .day_arena.error = store->error, .chain_arena.error = store->error};
    dc_status status = replay_chains(&w);
    dc_arena_free(&w.day_arena);
    dc_arena_free(&w.chain_arena);
    pthread_mutex_lock(&c->lock);
    if (status != DAYCLEAR_OK && c->status == DAYCLEAR_OK) {
        c->status = status;
        c->error = *store->error;
        c->halted = true;
    }
    pthread_mutex_unlock(&c->lock);
}

/* A helper that cannot connect, say for the server's limit on connections, leaves its share to the
 * others. */
static void *help(void *shared) {
    crew *c = shared;
    dc_error error;
    dc_store store;
    if (dc_store_open(&store, &c->address, &error) == DAYCLEAR_OK)
        work(c, &store);
    else if (!(c->address.stop && *c->address.stop))
        dc_store_note(&store, "going on with one job fewer: %s", error.message);
    dc_store_close(&store);
    return NULL;
}

static size_t worker_count(const crew *c) {
    cpu_set_t cores;
    int jobs = c->options->jobs;
    if (jobs == 0)
        jobs = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return (size_t)jobs < c->jobs.count ? (size_t)jobs : c->jobs.count;
}

static dc_status run_crew(dc_store *store, dc_arena *arena, crew *c) {
    size_t jobs = worker_count(c);
    size_t helpers = 0;
    pthread_t *threads = NULL;
    DC_TRY(DC_ALLOC(arena, threads, jobs));
    while (helpers + 1 < jobs && pthread_create(&threads[helpers], NULL, help, c) == 0)
        helpers++;
    work(c, store);
    while (helpers > 0)
        pthread_join(threads[--helpers], NULL);
    if (c->status != DAYCLEAR_OK)
        *store->error = c->error;
    return c->status;
}

static dc_status replay(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                        const dc_engine *engine, dayclear_replay_summary *summary) {
    dc_plans plans;
    crew c = {
        .options = options, store->address, .lock = PTHREAD_MUTEX_INITIALIZER, .summary = summary};
    DC_TRY(dc_plan_replay(store, arena, options, engine, &plans));
    dc_format(summary->run, sizeof summary->run, "%s", plans.name);
    for (const dc_plan *plan = plans.at; plan < plans.at + plans.count; plan++) {
        summary->days_kept += plan->days_kept;
        c.days_due += plan->days_due;
        for (size_t i = 0; i < plan->chains.count; i++)
            DC_TRY(DC_PUSH(arena, &c.jobs, (job){plan, &plan->chains.at[i]}));
    }
    DC_TRY(run_crew(store, arena, &c));
    /* A what-if or a study is not meant to match what was published. */
    if (!plans.at->run.scenario.name && !options->study)
        DC_TRY(dc_run_compare(store, arena, &plans.at->run, summary));
    if (summary->days_failed > 0)
        return DC_FAIL(store->error, "%ld day%s failed, such as %s", summary->days_failed,
                       dc_plural(summary->days_failed), c.first_failure.message);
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
