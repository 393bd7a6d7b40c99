/* dayclear report: writes a run as one page of HTML. */
#include "cli/cli.h"

#include <string.h>

static dc_status fill(cli *c, const void *options, FILE *out) {
    return dayclear_report(c->db, options, out);
}

static dc_status run(cli *c) {
    const char *path = cli_text(c, "--output");
    DC_VECTOR(const char *) periods = {0};
    dayclear_report_options options;
    for (size_t i = 0; i < c->given.count; i++)
        if (strcmp(c->given.at[i].name, "--period") == 0)
            DC_TRY(DC_PUSH(&c->arena, &periods, c->given.at[i].value));
    dayclear_report_options_init(&options);
    options.run = cli_text(c, "--run");
    options.against = cli_text(c, "--against");
    options.location = cli_text(c, "--location");
    options.periods = periods.at;
    options.period_count = periods.count;
    DC_TRY(cli_check_target(c, path));
    DC_TRY(cli_open(c));
    if (!path || strcmp(path, "-") == 0)
        return fill(c, &options, stdout);
    DC_TRY(cli_write_file(c, fill, &options, path));
    printf("The report is in %s.\n", path);
    return DAYCLEAR_OK;
}

static const cli_option options[] = {
    {"--run", "NAME", "the run"},
    {"--against", "NAME", "show how it differs from this run"},
    {"--output", "FILE", "or -o: the page (default: standard output)"},
    {"--location", "NAME", "chart this zone's or bus's price (default: the market's)"},
    {"--period", "DAY:N", "draw this period's curves; may be repeated (default: the extremes)"},
    {0}};

const cli_command cli_report = {
    "report",
    "",
    "write a run as one page of HTML",
    "Writes one page that needs no network and no script. It has the charts and tables that\n"
    "apply to the run.",
    "dayclear report --run cold-snap --against base -o cold-snap.html",
    0,
    0,
    options,
    NULL,
    run};
