/* dayclear verify: rechecks a stored run, and prints its violations. */
#include "cli/cli.h"

enum { MOST_SHOWN = 50 };

static void on_violation(void *context, const char *day, const char *what) {
    long *shown = context;
    ++*shown;
    if (*shown > MOST_SHOWN)
        return;
    printf("%s: ", day);
    cli_put_text(stdout, what);
    puts("");
}

static dc_status run(cli *c) {
    dayclear_verify_options options;
    dayclear_verify_summary summary;
    long shown = 0;
    dayclear_verify_options_init(&options);
    options.run = cli_text(c, "--run");
    options.on_violation = on_violation;
    options.context = &shown;
    if (!options.run)
        return DC_MISUSE(&c->error, "verify needs --run NAME");
    DC_TRY(cli_open(c));
    dc_status status = dayclear_verify(c->db, &options, &summary);
    if (status == DAYCLEAR_OK || summary.days_checked)
        printf("Run %s: %ld day%s and %ld order%s checked, %ld violation%s.\n", options.run,
               summary.days_checked, dc_plural(summary.days_checked), summary.orders_checked,
               dc_plural(summary.orders_checked), summary.violations,
               dc_plural(summary.violations));
    if (summary.days_stale)
        cli_say("Note: the run is stale; %ld of its days were checked against inputs that have "
                "since changed.",
                summary.days_stale);
    return status;
}

static const cli_option options[] = {{"--run", "NAME", "the run to check"}, {0}};

const cli_command cli_verify = {
    "verify",
    "--run NAME",
    "recheck a stored run against its inputs",
    "Checks each day's balances, limits, orders, prices and welfare from the stored inputs, and "
    "in\n"
    "a pool every unit's limits, times, reserve and costs, across midnight too. It uses code that\n"
    "the engines do not share. Fails on any violation, and on any failed day.",
    "dayclear verify --run base",
    0,
    0,
    options,
    NULL,
    run};
