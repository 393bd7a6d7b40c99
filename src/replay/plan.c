/* Turns a replay's options into runs, and each run's days into chains for the workers. */
#include "replay/plan.h"

#include "market/horizon.h"
#include "replay/options.h"
#include "replay/what_if.h"
#include "store/block_response.h"
#include "store/markets.h"
#include "store/warnings.h"

typedef struct {
    dc_date from, to;
} day_range;

static dc_status read_range(const dayclear_replay_options *options, day_range *range,
                            dc_error *error) {
    *range = (day_range){INT32_MIN, INT32_MAX};
    if (options->from && !dc_date_read(options->from, &range->from))
        return DC_MISUSE(error, "--from: \"%s\" is not a day in the form YYYY-MM-DD",
                         options->from);
    if (options->to && !dc_date_read(options->to, &range->to))
        return DC_MISUSE(error, "--to: \"%s\" is not a day in the form YYYY-MM-DD", options->to);
    return range->from <= range->to ? DAYCLEAR_OK : DC_MISUSE(error, "--from is after --to");
}

/* Whether the day takes the state of the one before. An auction's does only if it has ramps. */
static bool follows(const dc_plan *plan, size_t day) {
    const dc_run_days *days = &plan->days;
    return day > 0 && (plan->engine->carries_state || days->at[day].ramped) &&
           days->at[day - 1].date + 1 == days->at[day].date && !days->at[day - 1].overlong &&
           !days->at[day].overlong;
}

static void mark_ramped_days(dc_plan *plan) {
    const dc_scenario *scenario = &plan->run.scenario;
    for (dc_run_day *day = plan->days.at; day < plan->days.at + plan->days.count; day++) {
        char date[DC_DATE_SIZE];
        dc_date_text(day->date, date);
        for (size_t i = 0; i < scenario->changes.count; i++) {
            const dc_change *change = &scenario->changes.at[i];
            day->ramped = day->ramped ||
                          (dc_compare_text(change->text[DC_CHANGE_FIELD], "ramp_mw_per_h") == 0 &&
                           dc_change_covers_day(change, date));
        }
        day->ramped = day->ramped && !plan->run.pool;
        plan->carries_flows = plan->carries_flows || day->ramped;
    }
}

static dc_chain chain_from(const dc_plan *plan, const dayclear_replay_options *options,
                           size_t first, dc_date to) {
    const dc_run_days *days = &plan->days;
    dc_chain chain = {first, first, first + 1};
    if (options->price_only)
        return chain;
    while (chain.end < days->count && days->at[chain.end].date <= to && follows(plan, chain.end) &&
           chain.end - first != (size_t)options->chain_days)
        chain.end++;
    while (first - chain.warm_up < (size_t)options->warm_up_days && follows(plan, chain.warm_up))
        chain.warm_up--;
    return chain;
}

/* A day that was imported after the next one was cleared would leave a break in the carried state.
 * An auction goes on after a failed day, and so must be resumable with such a break. */
static dc_status check_resumable(dc_store *store, const dc_plan *plan, const dc_chain *chain) {
    for (size_t i = chain->first + 1; i < chain->end; i++) {
        char earlier[DC_DATE_SIZE];
        if (!plan->days.at[i].finished || plan->days.at[i - 1].finished)
            continue;
        dc_date_text(plan->days.at[i - 1].date, earlier);
        if (plan->engine->carries_state)
            return DC_FAIL(store->error,
                           "run %s cannot be resumed: %s is new, and the day after it was cleared "
                           "without its state; choose another name with --run, or delete it first",
                           plan->run.name, earlier);
        dc_store_note(store,
                      "run %s: the day after %s was cleared without its flows, so no ramp holds "
                      "over that midnight; a new run would keep them",
                      plan->run.name, earlier);
    }
    return DAYCLEAR_OK;
}

/* Adds the chain if any of its days is still to be cleared. A cleared day that lacks a pricing rule
 * depends on no other day, so it becomes a chain by itself. */
static dc_status add_chain(dc_arena *arena, const dayclear_replay_options *options, dc_chain chain,
                           dc_plan *plan) {
    long due = 0;
    for (size_t i = chain.first; i < chain.end; i++) {
        due += !plan->days.at[i].finished && !options->price_only;
        plan->days_kept += plan->days.at[i].finished;
    }
    plan->days_due += due;
    if (due > 0)
        DC_TRY(DC_PUSH(arena, &plan->chains, chain));
    for (size_t i = chain.first; i < chain.end; i++) {
        if (plan->days.at[i].finished && (plan->rules & ~plan->days.at[i].priced)) {
            plan->days_due++;
            DC_TRY(DC_PUSH(arena, &plan->chains, (dc_chain){i, i, i + 1, .finished = true}));
        }
    }
    return DAYCLEAR_OK;
}

/* Assigns chains to shards in turn, and keeps this shard's. Finished chains count too, so that a
 * shard gets the same chains on every attempt. */
static dc_status assign_chains(dc_store *store, dc_arena *arena,
                               const dayclear_replay_options *options, day_range range,
                               dc_plan *plan) {
    size_t day = 0;
    int chain_count = 0;
    while (day < plan->days.count && plan->days.at[day].date < range.from)
        day++;
    while (plan->engine->one_day && day + 1 < plan->days.count &&
           plan->days.at[day + 1].date <= range.to)
        day++;
    while (day < plan->days.count && plan->days.at[day].date <= range.to) {
        dc_chain chain = chain_from(plan, options, day, range.to);
        /* An auction's run records no --from: a later range joins the days that it has. */
        chain.continues = chain_count == 0 && plan->carries_flows && follows(plan, day) &&
                          plan->days.at[day - 1].finished;
        day = chain.end;
        chain_count++;
        if ((chain_count + plan->shard_offset) % options->shard_count !=
            options->shard % options->shard_count)
            continue;
        DC_TRY(check_resumable(store, plan, &chain));
        DC_TRY(add_chain(arena, options, chain, plan));
    }
    if (chain_count == 0)
        return DC_FAIL(arena->error, "market %s has no %s%s; dayclear status shows what it holds",
                       plan->run.market.name, plan->run.pool ? "demand" : "orders",
                       options->from || options->to ? " on those days" : "");
    return DAYCLEAR_OK;
}

/* A run that carries state resumes with its recorded --from, if all the days between that and the
 * new --from are already cleared. */
static dc_status keep_first_day(dc_store *store, dc_arena *arena, dc_run *run,
                                dayclear_replay_options *options, day_range *range) {
    const char *recorded = NULL;
    dc_date began = INT32_MIN;
    dc_run_days days;
    DC_TRY(dc_run_find_beginning(store, arena, run, &recorded));
    if (!run->id || (recorded && !dc_date_read(recorded, &began)))
        return DAYCLEAR_OK;
    DC_TRY(dc_run_list_days(store, arena, run, &days));
    for (size_t i = 0; i < days.count; i++)
        if (!days.at[i].finished && (days.at[i].date < began) != (days.at[i].date < range->from))
            return DAYCLEAR_OK;
    options->from = recorded;
    range->from = began;
    return DAYCLEAR_OK;
}

static dc_status name_run(dc_arena *arena, const dayclear_replay_options *options, dc_plan *plan,
                          const char **stem) {
    char value[DC_NUMBER_SIZE];
    dc_run *run = &plan->run;
    run->name = *stem = options->run        ? options->run
                        : options->study    ? options->study
                        : options->scenario ? options->scenario
                                            : run->market.name;
    if (options->sweep_count == 0)
        return DAYCLEAR_OK;
    run->name = dc_arena_format(arena, "%s@%s", *stem, dc_format_number(plan->sweep_value, value));
    DC_TRY(DC_CHECK(run->name));
    return dc_is_name(run->name)
               ? DAYCLEAR_OK
               : DC_MISUSE(arena->error, "the run's name is too long for a sweep");
}

/* A run keeps the parameters that it began with, whatever becomes of the fit. */
static dc_status choose_response(dc_store *store, dc_arena *arena,
                                 const dayclear_replay_options *options, dc_plan *plan) {
    plan->fit = options->block_response;
    if (!plan->fit)
        return DAYCLEAR_OK;
    plan->run.needs = (dc_study_needs){DC_BLOCK_TOTALS, DC_BLOCK_TOTALS};
    return options->price_only
               ? DAYCLEAR_OK
               : dc_fit_load(store, arena, plan->fit, &plan->run.market, &plan->response);
}

/* Settles the market, the engine, its settings and the scenario. */
static dc_status configure(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                           dc_plan *plan) {
    dc_run *run = &plan->run;
    DC_TRY(dc_market_choose(store, arena, options->market, &run->market));
    run->offered = options->offered;
    DC_TRY(dc_market_is_pool(store, arena, &run->market, &run->pool));
    DC_TRY(dc_options_check_market(options, run, store->error));
    DC_TRY(dc_pricing_check(plan->rules, &run->market, run->pool, store->error));
    DC_TRY(dc_options_choose_engine(options, plan, store->error));
    if (plan->engine->own_model && (plan->rules != DC_MARGINAL_ONLY || options->outages))
        return DC_MISUSE(store->error, "study %s takes no other pricing rule, and no --outages",
                         plan->engine->name);
    run->horizon = (dc_horizon_options){options->look_ahead_h >= 0 ? options->look_ahead_h
                                        : plan->engine->own_model  ? 0
                                                                   : DC_DEFAULT_LOOK_AHEAD_H,
                                        options->outages};
    /* A cap replaces the market's rule, since under that rule the cap would often never bind. */
    bool unruled = options->max_loss >= 0 || options->max_missed >= 0 || plan->engine->unruled;
    int named = options->rule ? dc_choice(dc_rule_names, options->rule) : DC_NONE;
    plan->clearing =
        (dc_clearing){.rule = named != DC_NONE ? (dc_rule)named
                              : unruled        ? DC_RULE_WELFARE
                                               : run->market.settings.rule,
                      .max_loss = options->max_loss < 0 ? INFINITY : options->max_loss,
                      .max_missed = options->max_missed < 0 ? INFINITY : options->max_missed,
                      .gap = options->gap >= 0            ? options->gap
                             : options->absolute_gap >= 0 ? 0
                                                          : plan->engine->default_gap,
                      .absolute_gap = fmax(0, options->absolute_gap),
                      .time_limit_s = options->time_limit_s < 0 ? plan->engine->default_time_limit_s
                                                                : options->time_limit_s,
                      .stop = store->address.stop};
    DC_TRY(dc_options_read_own(arena, options, plan));
    if (plan->engine->check)
        DC_TRY(plan->engine->check(&plan->clearing, store->error));
    if (plan->engine->needs)
        run->needs = plan->engine->needs(&plan->clearing);
    DC_TRY(choose_response(store, arena, options, plan));
    return dc_what_if_load(store, arena, options, plan);
}

/* Refuses a pricing rule that cannot price this pool, before any day is cleared. If the first day
 * cannot be assembled, that is reported when it is cleared. */
static dc_status check_rules_on_first_day(dc_store *store, dc_arena *scratch, const dc_plan *plan) {
    dc_stored_day stored;
    dc_pool pool;
    dc_look_ahead_extent extent;
    if (!plan->run.pool || plan->rules == DC_MARGINAL_ONLY || plan->chains.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(dc_inputs_load(store, scratch, &plan->run, plan->days.at[plan->chains.at[0].first].id,
                          NULL, &stored));
    if (dc_pool_assemble(&(dc_horizon){.days = {&stored.inputs, 1}}, NULL, scratch, &pool,
                         &extent) != DAYCLEAR_OK)
        return DAYCLEAR_OK;
    return dc_pricing_check_day(plan->rules, &pool, scratch);
}

/* Copies to the run the import warnings of every day that it uses: those already cleared, those
 * asked for, and their warm-up and look-ahead days. */
static dc_status record_warnings(dc_store *store, const dayclear_replay_options *options,
                                 day_range range, const dc_plan *plan) {
    day_range used = {INT32_MAX, INT32_MIN};
    for (const dc_run_day *day = plan->days.at; day < plan->days.at + plan->days.count; day++) {
        if (day->finished ||
            (!options->price_only && range.from <= day->date && day->date <= range.to))
            used = (day_range){day->date < used.from ? day->date : used.from, day->date};
    }
    if (used.from > used.to)
        return DAYCLEAR_OK;
    double ahead_h = plan->run.pool ? plan->run.horizon.look_ahead_h : 0;
    return dc_run_record_warnings(store, &plan->run, used.from - options->warm_up_days,
                                  used.to + (dc_date)ceil(ahead_h * 3600 / DC_DAY_S));
}

static dc_status plan_run(dc_store *store, dc_arena *arena, dayclear_replay_options options,
                          day_range range, dc_plan *plan, const char **stem) {
    dc_run *run = &plan->run;
    bool created = false;
    if (options.price_only)
        DC_TRY(dc_options_recall(store, arena, &options, plan));
    DC_TRY(configure(store, arena, &options, plan));
    DC_TRY(name_run(arena, &options, plan, stem));
    if (plan->engine->carries_state && !options.price_only)
        DC_TRY(keep_first_day(store, arena, run, &options, &range));
    DC_TRY(dc_options_record(arena, &options, plan));
    DC_TRY(dc_run_start(store, arena, run, &created));
    DC_TRY(dc_run_list_days(store, arena, run, &plan->days));
    mark_ramped_days(plan);
    for (unsigned rule = 0; dc_pricing_names[rule]; rule++)
        if (plan->rules >> rule & 1)
            DC_TRY(dc_run_mark_priced(store, arena, run, dc_pricing_names[rule], 1U << rule,
                                      &plan->days));
    DC_TRY(assign_chains(store, arena, &options, range, plan));
    DC_TRY(record_warnings(store, &options, range, plan));
    dc_arena scratch = {.error = store->error};
    dc_status status = check_rules_on_first_day(store, &scratch, plan);
    dc_arena_free(&scratch);
    DC_TRY(status);
    return created ? dc_what_if_start(store, arena, plan, range.from, range.to) : DAYCLEAR_OK;
}

static dc_status plan_runs(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                           day_range range, dc_plans *plans) {
    for (size_t i = 0; i < plans->count; i++)
        DC_TRY(plan_run(store, arena, *options, range, &plans->at[i], &plans->name));
    return DAYCLEAR_OK;
}

dc_status dc_plan_replay(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                         const dc_engine *engine, dc_plans *plans) {
    day_range range;
    dc_rule_set rules = 0;
    DC_TRY(dc_options_check(options, store->error));
    DC_TRY(dc_pricing_read(options->pricing, &rules, store->error));
    DC_TRY(read_range(options, &range, store->error));
    plans->count = options->sweep_count ? options->sweep_count : 1;
    DC_TRY(DC_ALLOC(arena, plans->at, plans->count));
    for (size_t i = 0; i < plans->count; i++)
        plans->at[i] =
            (dc_plan){.engine = engine,
                      .rules = rules,
                      .sweep_value = options->sweep_count ? options->sweep[i] + 0.0 : NAN,
                      .shard_offset = (int)i};
    DC_TRY(DC_TRANSACT(store, DC_WRITE, plan_runs(store, arena, options, range, plans)));
    return dc_run_give_warnings(store, arena, &plans->at->run);
}
