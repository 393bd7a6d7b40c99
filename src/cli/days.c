/* Working through a run's days, with progress and a summary. */
#include "cli/cli.h"

#include "base/calendar.h"

#include <stdlib.h>
#include <string.h>

static const double REDRAW_INTERVAL_S = 0.1;

enum { MOST_SHARDS = 1000000 };

static const double LONG_DAY_S = 1;

typedef struct {
    double started_s, drawn_s;
    long unproven_days, violated_days;
    char remark[DC_MESSAGE_SIZE], remark_day[DC_DATE_SIZE];
    bool remark_has_violations;
    long remarked_days;
    bool sweeps;
    long days_done, days_due; /* as of the last day that ended */
} progress;

/* The remark to show is the earliest of a day with violations, or else the earliest of all. */
static bool outranks(const dayclear_day_report *report, const progress *p) {
    bool violated = report->violations > 0;
    return violated != p->remark_has_violations ? violated : strcmp(report->day, p->remark_day) < 0;
}

static void on_day(void *context, const dayclear_day_report *report) {
    progress *p = context;
    double now_s = dc_seconds();
    p->days_done = report->days_done;
    p->days_due = report->days_due;
    p->unproven_days += strcmp(report->status, "feasible") == 0;
    p->violated_days += report->violations > 0;
    if (strcmp(report->status, "failed") == 0) {
        cli_say("dayclear: %s%s%s failed: %s", report->day, p->sweeps ? " of run " : "",
                p->sweeps ? report->run : "", report->message);
    } else if (*report->message && (p->remarked_days++ == 0 || outranks(report, p))) {
        p->remark_has_violations = report->violations > 0;
        dc_format(p->remark, sizeof p->remark, "%s", report->message);
        dc_format(p->remark_day, sizeof p->remark_day, "%s", report->day);
    }
    if (now_s - p->drawn_s >= REDRAW_INTERVAL_S || report->days_done == report->days_due) {
        cli_show_progress(report->days_done, report->days_due, now_s - p->started_s);
        p->drawn_s = now_s;
    }
}

/* A day that is soon over would only make the bar flicker. */
static void on_progress(void *context, const dayclear_progress_report *report) {
    const progress *p = context;
    if (report->seconds >= LONG_DAY_S && dc_seconds() - p->drawn_s >= LONG_DAY_S)
        cli_show_search(report, p->days_done, p->days_due);
}

static dc_status read_shard(cli *c, dayclear_replay_options *options) {
    const char *text = cli_text(c, "--shard");
    if (!text)
        return DAYCLEAR_OK;
    char *end = NULL;
    long shard = dc_is_digit(*text) ? strtol(text, &end, 10) : -1;
    long count = end && *end == '/' && dc_is_digit(end[1]) ? strtol(end + 1, &end, 10) : -1;
    if (count < 1 || count > MOST_SHARDS || shard > count || *end)
        return DC_MISUSE(&c->error, "--shard is I/N, with I from 1 to N");
    options->shard = (int)shard;
    options->shard_count = (int)count;
    return DAYCLEAR_OK;
}

static void print_accuracy(const dayclear_replay_summary *s) {
    printf("Against %ld published prices: %ld exact, %ld within the clearing range; mean error "
           "%.3f, largest %.2f.",
           s->prices_compared, s->prices_exact, s->prices_in_range, s->mean_abs_error,
           s->max_abs_error);
    if (s->mean_range_width > 0)
        printf(" The range is %.2f wide on average.", s->mean_range_width);
    putchar('\n');
}

static void print_summary(const dayclear_replay_summary *s, const progress *p,
                          const dayclear_replay_options *options) {
    bool price_only = options->price_only;
    long days = price_only ? s->days_priced : s->days_cleared;
    long kept = s->days_kept - (price_only ? s->days_priced + s->days_failed : 0);
    if (options->sweep_count)
        printf("%zu run%s %s@VALUE", options->sweep_count, dc_plural((long)options->sweep_count),
               s->run);
    else
        printf("Run %s", s->run);
    printf(": %ld day%s %s in %.2f s", days, dc_plural(days), price_only ? "priced" : "cleared",
           dc_seconds() - p->started_s);
    if (p->unproven_days && !s->days_priced)
        printf(" (%ld not proven within the gap)", p->unproven_days);
    if (p->violated_days)
        printf(", %ld with violations", p->violated_days);
    if (kept)
        printf(", %ld kept from before", kept);
    if (s->days_priced && !price_only)
        printf(" (%ld given more pricing rules)", s->days_priced);
    if (s->days_failed)
        printf(", %ld failed", s->days_failed);
    puts(".");
    if (s->prices_compared && !price_only)
        print_accuracy(s);
    if (p->remarked_days)
        cli_say("Note on %s%s: %s.", p->remark_day,
                p->remarked_days > 1 ? " (the views' message columns have each day's)" : "",
                p->remark);
}

dc_status cli_run_days(cli *c, dayclear_replay_options *options) {
    dayclear_replay_summary summary;
    progress p = {.started_s = dc_seconds(), .sweeps = options->sweep_count > 0};
    DC_TRY(cli_count(c, "--jobs", 1, &options->jobs));
    DC_TRY(read_shard(c, options));
    options->on_day = on_day;
    options->on_progress = on_progress;
    options->context = &p;
    DC_TRY(cli_open(c));
    dc_status status = dayclear_replay(c->db, options, &summary);
    cli_hide_progress();
    if (!*summary.run)
        return status;
    print_summary(&summary, &p, options);
    if (status != DAYCLEAR_OK && summary.days_stale > 0) {
        c->explained = true;
        cli_say("dayclear: %s; the run is stale and cannot be resumed: choose another name with "
                "--run, or delete it first",
                dayclear_message(c->db));
        return status;
    }
    if (status == DAYCLEAR_FAILED)
        return DC_FAIL(&c->error, "%s; finished days are stored, and the same command resumes",
                       dayclear_message(c->db));
    return status;
}
