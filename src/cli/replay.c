#include "cli/cli.h"

#include "base/calendar.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    double started_s, drawn_s;
    long unproven_days, violated_days;
    char remark[DC_MESSAGE_SIZE], remark_day[DC_DATE_SIZE];
    bool remark_has_violations;
    long remarked_days;
} progress;

/* The remark to show is the earliest of a day with violations, or else the earliest of all. */
static bool outranks(const dayclear_day_report *report, const progress *p) {
    bool violated = report->violations > 0;
    return violated != p->remark_has_violations ? violated : strcmp(report->day, p->remark_day) < 0;
}

static void on_day(void *context, const dayclear_day_report *report) {
    progress *p = context;
    double now_s = dc_seconds();
    p->unproven_days += strcmp(report->status, "feasible") == 0;
    p->violated_days += report->violations > 0;
    if (strcmp(report->status, "failed") == 0) {
        cli_say("dayclear: %s failed: %s", report->day, report->message);
    } else if (*report->message && (p->remarked_days++ == 0 || outranks(report, p))) {
        p->remark_has_violations = report->violations > 0;
        dc_format(p->remark, sizeof p->remark, "%s", report->message);
        dc_format(p->remark_day, sizeof p->remark_day, "%s", report->day);
    }
    if (now_s - p->drawn_s >= 0.1 || report->days_done == report->days_due) {
        cli_show_progress(report->days_done, report->days_due, now_s - p->started_s);
        p->drawn_s = now_s;
    }
}

static dc_status read_shard(cli *c, dayclear_replay_options *options) {
    const char *text = cli_text(c, "--shard");
    if (!text)
        return DAYCLEAR_OK;
    char *end = NULL;
    long shard = dc_is_digit(*text) ? strtol(text, &end, 10) : -1;
    long count = end && *end == '/' && dc_is_digit(end[1]) ? strtol(end + 1, &end, 10) : -1;
    if (count < 1 || count > 1000000 || shard > count || *end)
        return DC_MISUSE(&c->error, "--shard is I/N, with I from 1 to N");
    options->shard = (int)shard;
    options->shard_count = (int)count;
    return DAYCLEAR_OK;
}

static dc_status read_options(cli *c, dayclear_replay_options *options) {
    dayclear_replay_options_init(options);
    options->market = cli_text(c, "--market");
    options->run = cli_text(c, "--run");
    options->from = cli_text(c, "--from");
    options->to = cli_text(c, "--to");
    options->rule = cli_text(c, "--rule");
    options->pricing = cli_text(c, "--pricing");
    options->offered = cli_text(c, "--offered") != NULL;
    options->outages = cli_text(c, "--outages") != NULL;
    DC_TRY(cli_number(c, "--look-ahead", 0, &options->look_ahead_h));
    DC_TRY(cli_number(c, "--max-loss", 0, &options->max_loss));
    DC_TRY(cli_number(c, "--max-missed", 0, &options->max_missed));
    DC_TRY(cli_number(c, "--gap", 0, &options->gap));
    DC_TRY(cli_number(c, "--time-limit", 0, &options->time_limit_s));
    DC_TRY(cli_count(c, "--jobs", 1, &options->jobs));
    DC_TRY(cli_count(c, "--chain-days", 1, &options->chain_days));
    DC_TRY(cli_count(c, "--warm-up", 0, &options->warm_up_days));
    return read_shard(c, options);
}

static void print_summary(const dayclear_replay_summary *s, const progress *p) {
    printf("Run %s: %ld day%s cleared in %.2f s", s->run, s->days_cleared,
           dc_plural(s->days_cleared), dc_seconds() - p->started_s);
    if (p->unproven_days)
        printf(" (%ld not proven within the gap)", p->unproven_days);
    if (p->violated_days)
        printf(", %ld with violations", p->violated_days);
    if (s->days_kept)
        printf(", %ld kept from before", s->days_kept);
    if (s->days_failed)
        printf(", %ld failed", s->days_failed);
    puts(".");
    if (s->prices_compared)
        printf("Against %ld published prices: %ld exact, %ld within the clearing range; mean error "
               "%.3f, "
               "largest %.2f.\n",
               s->prices_compared, s->prices_exact, s->prices_in_range, s->mean_abs_error,
               s->max_abs_error);
    if (p->remarked_days)
        cli_say("Note on %s%s: %s.", p->remark_day,
                p->remarked_days > 1 ? " (run_days.message has each day's)" : "", p->remark);
}

static dc_status run(cli *c) {
    dayclear_replay_options options;
    dayclear_replay_summary summary;
    progress p = {.started_s = dc_seconds()};
    DC_TRY(read_options(c, &options));
    options.on_day = on_day;
    options.context = &p;
    DC_TRY(cli_open(c));
    dc_status status = dayclear_replay(c->db, &options, &summary);
    cli_hide_progress();
    if (!*summary.run)
        return status;
    print_summary(&summary, &p);
    if (status == DAYCLEAR_FAILED)
        return DC_FAIL(&c->error, "%s; finished days are stored, and the same command resumes",
                       dayclear_message(c->db));
    return status;
}

static const cli_option options[] = {
    {"--market", "NAME", "the market (default: the only one)"},
    {"--run", "NAME", "the name to store the results under (default: the market's)"},
    {"--from", "DAY", "the first day, as YYYY-MM-DD"},
    {"--to", "DAY", "the last day"},
    {"--rule", "RULE", "welfare, no-pab or no-prb (default: the market's)"},
    {"--max-loss", "X", "cap a day's loss of accepted orders, in place of the market's rule"},
    {"--max-missed", "X", "cap a day's missed surplus of rejected orders, likewise"},
    {"--pricing", "RULE", "marginal"},
    {"--gap", "G", "the relative gap within which a day is optimal (default: 1e-6; pools: 0.01)"},
    {"--time-limit", "SECONDS",
     "the time that one day's search may take (default: 600; 0: no limit)"},
    {"--offered", NULL, "clear OMIE's curves as offered, taking nothing from the matched rows"},
    {"--look-ahead", "HOURS", "pools: solve this far past each day's end (default: 24)"},
    {"--outages", NULL, "pools: keep within limits after the loss of any one line"},
    {"--jobs", "N", "days to clear at once (default: the cores)"},
    {"--shard", "I/N", "take only the I-th of N shares of the days"},
    {"--chain-days", "N", "where days carry state, start an independent chain every N days"},
    {"--warm-up", "N", "clear N days ahead of each chain, only for their state"},
    {0}};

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
    run};
