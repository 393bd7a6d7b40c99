/* dayclear study: runs a study on a market's days. */
#include "cli/cli.h"

#include "study/studies.h"

static dc_status run(cli *c) {
    dayclear_replay_options options;
    DC_TRY(cli_read_replay_options(c, &options));
    options.study = c->words.at[0];
    return cli_run_days(c, &options);
}

static const cli_option options[] = {
    {"--market", "NAME", "the market (default: the only one)"},
    {"--run", "NAME", "the name to store the results under (default: the study's)"},
    {"--from", "DAY", "the first day, as YYYY-MM-DD"},
    {"--to", "DAY", "the last day"},
    {"--scenario", "NAME", "make this scenario's changes first"},
    {"--sweep", "FROM:TO:STEP", "or A,B,C: a run for each value, in the changes that have none"},
    {"--gap", "G", "the relative gap within which a day is optimal (default: the study's)"},
    {"--time-limit", "SECONDS", "the time that one day may take (default: 600; 0: no limit)"},
    {"--look-ahead", "HOURS", "commitment: solve this far past each day's end (default: 0)"},
    {"--chain-days", "N", "commitment: start an independent chain every N days"},
    {"--warm-up", "N", "commitment: decide N days ahead of each chain, only for their state"},
    {"--jobs", "N", "days to work on at once (default: the cores)"},
    {"--shard", "I/N", "take only the I-th of N shares of the days"},
    {0}};

const cli_command cli_study = {
    "study",
    "KIND",
    "run a study on the market's days",
    "Runs a study day by day. It is stored, resumed, sharded and verified as a replay is.\n"
    "\n"
    "  frontier    an auction's best trade-offs of welfare, loss and missed surplus\n"
    "  commitment  a pool's units committed under uncertain wind, and what that came to cost\n"
    "  strategy    what a producer in an auction could have gained by its bids\n"
    "  siting      where to build supply for uncertain demand\n"
    "  response    how the blocks behind published curves answer a change of price",
    "dayclear study frontier --run frontier --from 2025-04-01 --to 2025-04-01",
    1,
    1,
    options,
    "finished days are stored; run the same command again to resume",
    run,
    dc_studies};
