/* dayclear price: adds pricing rules to a finished run. */
#include "cli/cli.h"

static dc_status run(cli *c) {
    dayclear_replay_options options;
    dayclear_replay_options_init(&options);
    options.price_only = true;
    options.run = cli_text(c, "--run");
    options.pricing = cli_text(c, "--pricing");
    options.from = cli_text(c, "--from");
    options.to = cli_text(c, "--to");
    if (!options.run || !options.pricing)
        return DC_MISUSE(&c->error, "price needs --run and --pricing");
    return cli_run_days(c, &options);
}

static const cli_option options[] = {
    {"--run", "NAME", "the run"},
    {"--pricing", "RULES", CLI_PRICING_HELP},
    {"--from", "DAY", "the first day, as YYYY-MM-DD"},
    {"--to", "DAY", "the last day"},
    {"--jobs", "N", "days to price at once (default: the cores)"},
    {"--shard", "I/N", "take only the I-th of N shares of the days"},
    {0}};

const cli_command cli_price = {
    "price",
    "",
    "add pricing rules to a finished run",
    "Prices and settles a run's stored schedules under more rules, without clearing them again.\n"
    "Days that have a rule keep it. The results are in the views prices, settlements and\n"
    "pricing_summary.",
    "dayclear price --run base --pricing relaxed,convex-hull,aic",
    0,
    0,
    options,
    "finished days are stored; run the same command again to resume",
    run};
