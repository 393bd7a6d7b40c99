/* dayclear runs: lists the stored runs. */
#include "cli/cli.h"

#include "statements.h"

static dc_status run(cli *c) {
    const char *market = cli_text(c, "--market");
    return cli_print_query(c, dc_sql_list_runs,
                           &(dayclear_query_options){&market, .parameter_count = 1},
                           cli_text(c, "--format"), stdout);
}

static const cli_option options[] = {{"--market", "NAME", "list only this market's runs"},
                                     {"--format", "FORMAT", "table (default), csv or json"},
                                     {0}};

const cli_command cli_runs = {
    "runs",
    "",
    "list the stored runs",
    "Lists each run with its days and its state: complete, partial, with failed days, or stale\n"
    "because its inputs have changed since.",
    "dayclear runs --market gme",
    0,
    0,
    options,
    NULL,
    run};
