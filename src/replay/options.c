/* Checks a replay's options, and records them with the run or reads them back. */
#include "replay/options.h"

#include "clearing/clear_day.h"
#include "store/block_response.h"
#include "study/studies.h"

#include <string.h>

enum { MAX_JOBS = 1024 };

/* In dayclear_replay_options, a negative number asks for the default. */
enum { NOT_GIVEN = -1 };

static bool is_compromise(const dayclear_replay_options *options) {
    return dc_compare_text(options->rule, dc_compromise.name) == 0;
}

dc_status dc_options_check(const dayclear_replay_options *options, dc_error *error) {
    const dc_engine *study = NULL;
    if (options->study)
        DC_TRY(dc_study_named(options->study, &study, error));
    if (study && (options->rule || options->max_loss >= 0 || options->max_missed >= 0))
        return DC_MISUSE(error, "a study takes no --rule and no caps");
    if (study && options->block_response)
        return DC_MISUSE(error, "a study takes no --block-response");
    if (study && study->fits_range && options->scenario)
        return DC_MISUSE(error, "study %s fits on the days as they were, and takes no --scenario",
                         study->name);
    if (options->run && !dc_is_name(options->run))
        return DC_MISUSE(error, "--run needs a name of 1 to %d bytes, without control characters",
                         DC_NAME_SIZE - 1);
    if (options->rule && dc_choice(dc_rule_names, options->rule) < 0 && !is_compromise(options))
        return DC_MISUSE(error, "--rule is welfare, no-pab, no-prb or compromise");
    if (!(options->gap <= 1))
        return DC_MISUSE(error, "--gap is relative, from 0 to 1");
    if (!isfinite(options->absolute_gap))
        return DC_MISUSE(error, "--absolute-gap is a sum of money");
    if (options->study && options->absolute_gap > 0)
        return DC_MISUSE(error, "a study takes no --absolute-gap");
    if (isnan(options->max_loss) || isnan(options->max_missed))
        return DC_MISUSE(error, "--max-loss and --max-missed are sums of money");
    if (!isfinite(options->time_limit_s))
        return DC_MISUSE(error, "--time-limit is a number of seconds");
    if (!(options->look_ahead_h <= DC_MOST_LOOK_AHEAD_H))
        return DC_MISUSE(error, "--look-ahead is from 0 to %d hours", DC_MOST_LOOK_AHEAD_H);
    if (options->jobs < 0 || options->jobs > MAX_JOBS)
        return DC_MISUSE(error, "--jobs is from 1 to %d", MAX_JOBS);
    if (options->shard_count < 1 || options->shard < 0 || options->shard > options->shard_count)
        return DC_MISUSE(error, "--shard is I/N, with I from 1 to N");
    if (options->sweep_count > 0 &&
        (!options->scenario || options->sweep_count > DAYCLEAR_MOST_SWEEP))
        return DC_MISUSE(error, "--sweep needs --scenario, and takes up to %d values",
                         DAYCLEAR_MOST_SWEEP);
    for (size_t i = 0; i < options->sweep_count; i++)
        if (!isfinite(options->sweep[i]))
            return DC_MISUSE(error, "--sweep takes numbers");
    if (options->chain_days < 0 || options->warm_up_days < 0)
        return DC_MISUSE(error, "--chain-days and --warm-up count days");
    return DAYCLEAR_OK;
}

dc_status dc_options_check_market(const dayclear_replay_options *options, const dc_run *run,
                                  dc_error *error) {
    const char *for_auctions = options->rule              ? "--rule"
                               : options->max_loss >= 0   ? "--max-loss"
                               : options->max_missed >= 0 ? "--max-missed"
                               : options->offered         ? "--offered"
                               : options->block_response  ? DC_BLOCK_RESPONSE_OPTION
                                                          : NULL;
    const char *for_pools = options->look_ahead_h >= 0 ? "--look-ahead"
                            : options->outages         ? "--outages"
                                                       : NULL;
    if (run->pool && for_auctions)
        return DC_MISUSE(error, "%s is for auctions, and market %s is a pool, as it has units",
                         for_auctions, run->market.name);
    if (!run->pool && for_pools)
        return DC_MISUSE(error, "%s is for pools, and market %s has no units", for_pools,
                         run->market.name);
    return DAYCLEAR_OK;
}

dc_status dc_options_choose_engine(const dayclear_replay_options *options, dc_plan *plan,
                                   dc_error *error) {
    const dc_run *run = &plan->run;
    if (options->study)
        DC_TRY(dc_study_named(options->study, &plan->engine, error));
    else if (!plan->engine)
        plan->engine =
            !run->pool && is_compromise(options) ? &dc_compromise : dc_default_engine(run->pool);
    if (plan->engine->market != (run->pool ? DC_FOR_AUCTIONS : DC_FOR_POOLS))
        return DAYCLEAR_OK;
    return DC_MISUSE(error, "study %s is for %s, and market %s %s", plan->engine->name,
                     run->pool ? "auctions" : "pools", run->market.name,
                     run->pool ? "is a pool, as it has units" : "has no units");
}

/* Checks one of an engine's options, and rewrites its value in the form that the run records. */
static dc_status check_value(dc_arena *arena, const dc_option_spec *spec, const char **value) {
    char text[DC_NAME_SIZE];
    double number = 0;
    if (spec->choices && dc_choice(spec->choices, *value) < 0)
        return DC_MISUSE(arena->error, "%s is %s", spec->name,
                         dc_list_choices(spec->choices, text));
    *value = !spec->value    ? "set"
             : spec->choices ? spec->choices[dc_choice(spec->choices, *value)]
                             : *value;
    if (spec->least == spec->most)
        return **value ? DAYCLEAR_OK : DC_MISUSE(arena->error, "%s needs a value", spec->name);
    if (!dc_read_number(*value, &number) || !isfinite(number) || number < spec->least ||
        number > spec->most || (spec->whole && number != floor(number))) {
        dc_format(text, sizeof text, isinf(spec->most) ? " up" : " to %.10g", spec->most);
        return DC_MISUSE(arena->error, "%s: \"%s\" is not a %snumber from %.10g%s", spec->name,
                         *value, spec->whole ? "whole " : "", spec->least, text);
    }
    *value = dc_arena_text(arena, dc_format_number(number, text));
    return DC_CHECK(*value);
}

dc_status dc_options_read_own(dc_arena *arena, const dayclear_replay_options *options,
                              dc_plan *plan) {
    const dc_engine *engine = plan->engine;
    dc_options *own = &plan->clearing.options;
    for (const dc_option_spec *spec = engine->options; spec && spec->name; spec++) {
        const char *value = dc_option_in(options->options, options->option_count, spec->name);
        value = value ? value : spec->usual;
        if (!value && spec->required)
            return DC_MISUSE(arena->error, "study %s needs %s", engine->name, spec->name);
        if (!value)
            continue;
        DC_TRY(check_value(arena, spec, &value));
        DC_TRY(DC_PUSH(arena, own, (dayclear_option){spec->name, value}));
    }
    if (engine->fits_range && options->from)
        DC_TRY(DC_PUSH(arena, own, (dayclear_option){"--from", options->from}));
    for (size_t i = 0; !options->price_only && i < options->option_count; i++)
        if (!dc_option_text(&plan->clearing, options->options[i].name))
            return DC_MISUSE(arena->error, "%s is not an option of %s%s", options->options[i].name,
                             options->study ? "study " : "this rule",
                             options->study ? options->study : "");
    return DAYCLEAR_OK;
}

static dc_status record_option(dc_arena *arena, dc_run *run, const char *name, const char *value) {
    if (!value || !*value)
        return DAYCLEAR_OK;
    const char *copy = dc_arena_text(arena, value);
    DC_TRY(DC_CHECK(copy));
    return DC_PUSH(arena, &run->options, (dc_run_option){name, copy});
}

static dc_status record_number(dc_arena *arena, dc_run *run, const char *name, double value,
                               bool set) {
    char text[DC_NUMBER_SIZE];
    return record_option(arena, run, name, set ? dc_format_number(value, text) : NULL);
}

dc_status dc_options_record(dc_arena *arena, const dayclear_replay_options *options,
                            dc_plan *plan) {
    dc_run *run = &plan->run;
    dc_setting settings[DC_SETTING_COUNT];
    /* price_floor and price_cap are recorded as numbers, and their schedules as separate options.
     */
    dc_settings nominal = run->market.settings;
    DC_TRY(record_option(arena, run, "floor_schedule",
                         dc_limit_schedule_names[nominal.floor_schedule]));
    DC_TRY(
        record_option(arena, run, "cap_schedule", dc_limit_schedule_names[nominal.cap_schedule]));
    nominal.floor_schedule = nominal.cap_schedule = DC_LIMIT_FIXED;
    dc_settings_spell(&nominal, settings);
    for (int i = 0; i < DC_SETTING_COUNT; i++)
        if (!settings[i].implied && strcmp(settings[i].key, "rule") != 0 &&
            (run->pool || !dc_ends_with(settings[i].key, "_penalty")))
            DC_TRY(record_option(arena, run, settings[i].key, settings[i].value));
    DC_TRY(record_option(arena, run, "--market", run->market.name));
    DC_TRY(record_option(arena, run, "--rule",
                         run->pool                ? NULL
                         : is_compromise(options) ? options->rule
                                                  : dc_rule_names[plan->clearing.rule]));
    DC_TRY(record_option(arena, run, "--study", options->study));
    for (size_t i = 0; i < plan->clearing.options.count; i++)
        DC_TRY(DC_PUSH(arena, &run->options, plan->clearing.options.at[i]));
    DC_TRY(record_number(arena, run, "--look-ahead", run->horizon.look_ahead_h, run->pool));
    DC_TRY(record_option(arena, run, "--outages", options->outages ? "set" : NULL));
    DC_TRY(record_option(arena, run, "--scenario", run->scenario.name));
    DC_TRY(record_option(arena, run, "scenario_sha256", plan->scenario_digest));
    DC_TRY(record_number(arena, run, "--sweep", plan->sweep_value, !isnan(plan->sweep_value)));
    DC_TRY(record_option(arena, run, DC_BLOCK_RESPONSE_OPTION, plan->fit));
    for (int i = 0; plan->fit && i < DC_RESPONSE_PARAMETERS; i++)
        DC_TRY(record_number(arena, run, dc_response_parameter_names[i], plan->response.value[i],
                             isfinite(plan->response.value[i])));
    DC_TRY(record_option(arena, run, "--offered", options->offered ? "set" : NULL));
    DC_TRY(record_option(arena, run, "--from", plan->engine->carries_state ? options->from : NULL));
    DC_TRY(record_number(arena, run, "--gap", plan->clearing.gap, true));
    DC_TRY(record_number(arena, run, "--absolute-gap", options->absolute_gap,
                         options->absolute_gap > 0));
    DC_TRY(record_number(arena, run, "--time-limit", options->time_limit_s,
                         options->time_limit_s >= 0));
    DC_TRY(record_number(arena, run, "--max-loss", options->max_loss,
                         isfinite(plan->clearing.max_loss)));
    DC_TRY(record_number(arena, run, "--max-missed", options->max_missed,
                         isfinite(plan->clearing.max_missed)));
    DC_TRY(record_number(arena, run, "--chain-days", options->chain_days, options->chain_days > 0));
    return record_number(arena, run, "--warm-up", options->warm_up_days, options->warm_up_days > 0);
}

dc_status dc_options_recall(dc_store *store, dc_arena *arena, dayclear_replay_options *options,
                            dc_plan *plan) {
    dc_run run = {.name = options->run};
    if (!run.name)
        return DC_MISUSE(store->error, "name the run with --run");
    DC_TRY(dc_run_recall(store, arena, &run));
    plan->run.id = run.id;
    plan->sweep_value = dc_run_number_of(&run, "--sweep", NAN);
    options->scenario = dc_run_option_of(&run, "--scenario");
    options->block_response = dc_run_option_of(&run, DC_BLOCK_RESPONSE_OPTION);
    plan->response = dc_recorded_response(&run);
    options->study = dc_run_option_of(&run, "--study");
    options->options = run.options.at;
    options->option_count = run.options.count;
    options->market = dc_run_option_of(&run, "--market");
    options->rule = dc_run_option_of(&run, "--rule");
    options->from = dc_run_option_of(&run, "--from");
    options->outages = dc_run_option_of(&run, "--outages") != NULL;
    options->offered = dc_run_option_of(&run, "--offered") != NULL;
    options->look_ahead_h = dc_run_number_of(&run, "--look-ahead", NOT_GIVEN);
    options->gap = dc_run_number_of(&run, "--gap", NOT_GIVEN);
    options->absolute_gap = dc_run_number_of(&run, "--absolute-gap", NOT_GIVEN);
    options->time_limit_s = dc_run_number_of(&run, "--time-limit", NOT_GIVEN);
    options->max_loss = dc_run_number_of(&run, "--max-loss", NOT_GIVEN);
    options->max_missed = dc_run_number_of(&run, "--max-missed", NOT_GIVEN);
    options->chain_days = (int)dc_run_number_of(&run, "--chain-days", 0);
    options->warm_up_days = (int)dc_run_number_of(&run, "--warm-up", 0);
    return DAYCLEAR_OK;
}
