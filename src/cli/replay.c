/* dayclear replay: clears a market's days, and stores the results. */
#include "base/c_locale.h"
#include "cli/cli.h"

#include "study/studies.h"

static dc_status read_sweep(cli *c, dayclear_replay_options *options) {
    const char *text = cli_text(c, "--sweep");
    double *values = NULL;
    if (!text)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(&c->arena, values, DAYCLEAR_MOST_SWEEP));
    options->sweep = values;
    return dc_read_sweep(text, values, DAYCLEAR_MOST_SWEEP, &options->sweep_count)
               ? DAYCLEAR_OK
               : DC_MISUSE(&c->error,
                           "--sweep is FROM:TO:STEP or a list with commas, of up to %d values",
                           DAYCLEAR_MOST_SWEEP);
}

/* A CSV file, a workbook, or WORKBOOK/SHEET. */
static bool names_a_file(const char *scenario) {
    static const char *const patterns[] = {"*.csv", "*.xls", "*.xls[xm]", "*.xls/*", "*.xls[xm]/*"};
    for (size_t i = 0; i < DC_COUNT(patterns); i++)
        if (dc_match_any_case(patterns[i], scenario))
            return true;
    return false;
}

dc_status cli_read_replay_options(cli *c, dayclear_replay_options *options) {
    dayclear_replay_options_init(options);
    options->market = cli_text(c, "--market");
    options->run = cli_text(c, "--run");
    options->from = cli_text(c, "--from");
    options->to = cli_text(c, "--to");
    options->scenario = cli_text(c, "--scenario");
    DC_TRY(read_sweep(c, options));
    options->block_response = cli_text(c, "--block-response");
    options->rule = cli_text(c, "--rule");
    options->pricing = cli_text(c, "--pricing");
    options->offered = cli_text(c, "--offered") != NULL;
    options->outages = cli_text(c, "--outages") != NULL;
    DC_TRY(cli_number(c, "--look-ahead", 0, &options->look_ahead_h));
    DC_TRY(cli_number(c, "--max-loss", 0, &options->max_loss));
    DC_TRY(cli_number(c, "--max-missed", 0, &options->max_missed));
    DC_TRY(cli_number(c, "--gap", 0, &options->gap));
    DC_TRY(cli_number(c, "--absolute-gap", 0, &options->absolute_gap));
    DC_TRY(cli_number(c, "--time-limit", 0, &options->time_limit_s));
    DC_TRY(cli_count(c, "--chain-days", 1, &options->chain_days));
    DC_TRY(cli_count(c, "--warm-up", 0, &options->warm_up_days));
    options->options = c->passed.at;
    options->option_count = c->passed.count;
    if (!options->scenario || !names_a_file(options->scenario))
        return DAYCLEAR_OK;
    DC_TRY(cli_open(c));
    return cli_store_scenario(c, options->scenario, &options->scenario);
}

static dc_status run(cli *c) {
    dayclear_replay_options options;
    DC_TRY(cli_read_replay_options(c, &options));
    return cli_run_days(c, &options);
}

static const cli_option options[] = {
    {"--market", "NAME", "the market (default: the only one)"},
    {"--run", "NAME", "the name to store the results under (default: the scenario's or market's)"},
    {"--from", "DAY", "the first day, as YYYY-MM-DD"},
    {"--to", "DAY", "the last day"},
    {"--scenario", "NAME", "make this scenario's changes; a .csv or .xlsx file is stored first"},
    {"--sweep", "FROM:TO:STEP", "or A,B,C: a run for each value, in the changes that have none"},
    {"--block-response", "FIT", "let blocks answer the scenario, by this run of study response"},
    {"--rule", "RULE", "welfare, no-pab, no-prb or compromise (default: the market's)"},
    {"--max-loss", "X", "cap a day's loss of accepted orders, in place of the market's rule"},
    {"--max-missed", "X", "cap a day's missed surplus of rejected orders, likewise"},
    {"--pricing", "RULES", CLI_PRICING_HELP},
    {"--gap", "G", "the relative gap within which a day is optimal (default: 1e-6; pools: 0.01)"},
    {"--absolute-gap", "X", "or the gap in money; given alone, it replaces the default of --gap"},
    {"--time-limit", "SECONDS", "the time that one day may take (default: 600; 0: no limit)"},
    {"--offered", NULL, "clear OMIE's curves as offered, taking nothing from the matched rows"},
    {"--look-ahead", "HOURS", "pools: solve this far past each day's end (default: 24)"},
    {"--outages", NULL, "pools: keep within limits after the loss of any one line"},
    {"--jobs", "N", "threads for days, or for one large day (default: the cores)"},
    {"--shard", "I/N", "take only the I-th of N shares of the days"},
    {"--chain-days", "N", "where days carry state, start an independent chain every N days"},
    {"--warm-up", "N", "clear N days ahead of each chain, only for their state"},
    {0}};

static const dc_engine *const engines[] = {&dc_compromise, NULL};

const cli_command cli_replay = {
    "replay",
    "",
    "clear the market's days and store the results",
    "Clears each day and stores it in a transaction of its own. The same command again keeps the\n"
    "finished days and clears the rest. A run's name stands for its options and inputs: if\n"
    "either has changed, the replay is refused.\n"
    "\n"
    "A market with units is a pool: its days are committed in order, each from the state that\n"
    "the day before left. --rule, its caps and --offered are for auctions only.",
    "dayclear replay --run base --from 2025-04-01 --to 2025-04-07",
    0,
    0,
    options,
    "finished days are stored; run the same command again to resume",
    run,
    engines};
