/* dayclear delete: removes a run, a scenario, a market, or some imported rows. */
#include "cli/cli.h"

static dc_status delete_inputs(cli *c, const dayclear_delete_inputs_options *inputs) {
    long rows = 0;
    DC_TRY(cli_open(c));
    DC_TRY(dayclear_delete_inputs(c->db, inputs, &rows));
    printf("Deleted %ld imported row%s.\n", rows, dc_plural(rows));
    return DAYCLEAR_OK;
}

static dc_status delete_warnings(cli *c) {
    DC_TRY(cli_open(c));
    DC_TRY(dayclear_delete_warnings(c->db, cli_text(c, "--market")));
    puts("Dismissed the market's warnings.");
    return DAYCLEAR_OK;
}

static dc_status delete_whole(cli *c) {
    const char *run_name = cli_text(c, "--run");
    const char *market = cli_text(c, "--market");
    const char *scenario = cli_text(c, "--scenario");
    if (!!run_name + !!market + !!scenario != 1)
        return DC_MISUSE(&c->error,
                         "delete needs either --run NAME, --market NAME or --scenario NAME");
    DC_TRY(cli_open(c));
    DC_TRY(run_name   ? dayclear_delete_run(c->db, run_name)
           : scenario ? dayclear_delete_scenario(c->db, scenario)
                      : dayclear_delete_market(c->db, market, cli_text(c, "--with-runs") != NULL));
    printf("Deleted %s %s.\n",
           run_name   ? "run"
           : scenario ? "scenario"
                      : "market",
           run_name   ? run_name
           : scenario ? scenario
                      : market);
    return DAYCLEAR_OK;
}

static dc_status run(cli *c) {
    dayclear_delete_inputs_options inputs;
    dayclear_delete_inputs_options_init(&inputs);
    inputs.market = cli_text(c, "--market");
    inputs.kind = cli_text(c, "--kind");
    inputs.file = cli_text(c, "--file");
    inputs.from = cli_text(c, "--from");
    inputs.to = cli_text(c, "--to");
    bool rows = inputs.kind || inputs.file || inputs.from || inputs.to;
    bool warnings = cli_text(c, "--warnings") != NULL;
    bool whole = cli_text(c, "--run") || cli_text(c, "--scenario") || cli_text(c, "--with-runs");
    if (rows + warnings + whole > 1)
        return DC_MISUSE(&c->error, "--kind, --file, --from and --to go only with each other and "
                                    "with --market, and --warnings only with --market");
    return rows ? delete_inputs(c, &inputs) : warnings ? delete_warnings(c) : delete_whole(c);
}

static const cli_option options[] = {
    {"--run", "NAME", "delete this run's results"},
    {"--market", "NAME", "delete this market's imported data, or the part chosen below"},
    {"--scenario", "NAME", "delete this scenario; its runs keep their own copy"},
    {"--with-runs", NULL, "delete the market even if it has runs, and those too"},
    {"--kind", "KIND", "only the imported rows of this kind, such as lines"},
    {"--file", "PATH", "only the rows that came from this file, folder or archive"},
    {"--from", "DAY", "only the rows of this day and later ones"},
    {"--to", "DAY", "only the rows of this day and earlier ones"},
    {"--warnings", NULL, "only dismiss the market's warnings"},
    {0}};

const cli_command cli_delete = {
    "delete",
    "",
    "delete a run, a scenario, a market or some of its rows",
    "Deletes a run, which leaves the imported data as it is, a scenario, or a whole market.\n"
    "With --kind, --file, --from or --to, only the imported rows that match all of those go. The\n"
    "runs on them become stale, and can still be queried and verified.",
    "dayclear delete --run base",
    0,
    0,
    options,
    NULL,
    run};
