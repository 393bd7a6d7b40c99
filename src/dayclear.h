/* dayclear: a database-backed electricity market simulator. This is the one public header.
 *
 * Every call returns a status and leaves its message on the handle. The library never prints and
 * never exits. A handle serves one thread at a time. Fill an options struct with its initialiser
 * first: later releases add fields, and the shared library's name then changes. Strings are UTF-8
 * and stay the caller's; strings handed to a callback last until it returns.
 *
 * The library leaves the process's environment, time zone, locale and signals as they are, and its
 * results do not depend on the locale or the time zone.
 *
 * SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef DAYCLEAR_H
#define DAYCLEAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These are the only names that the shared library exports. */
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

#define DAYCLEAR_VERSION "0.2.0"

typedef enum {
    DAYCLEAR_OK = 0,
    DAYCLEAR_FAILED = 1,     /* bad data, a failed day, a database or system error */
    DAYCLEAR_MISUSE = 2,     /* an argument or option that can never be right */
    DAYCLEAR_INTERRUPTED = 3 /* dayclear_interrupt was called; stored days are whole */
} dayclear_status;

/* ---- The database ---- */

typedef struct dayclear dayclear;

typedef struct {
    const char *database; /* a file path or a postgresql:// URL; NULL: $DAYCLEAR_DB, dayclear.db */
    const char *schema;   /* PostgreSQL only; NULL: $DAYCLEAR_SCHEMA, else the search path's */
    /* Remarks for the user, such as a wait for a busy file. May come from a worker thread. */
    void (*on_note)(void *context, const char *note);
    void *context;
    /* Doubts about the input that may make a result wrong; they are stored too. NULL: on_note gets
     * them, after "warning: ". May come from a worker thread. */
    void (*on_warning)(void *context, const char *warning);
    bool read_only; /* change nothing in the database or its folder; calls that write fail */
} dayclear_open_options;

void dayclear_open_options_init(dayclear_open_options *options);

/* Opens the database, creating and migrating it as needed; one from a newer release is refused
 * untouched. Even on failure *handle holds the message and must be closed. */
dayclear_status dayclear_open(const dayclear_open_options *options, dayclear **handle);

void dayclear_close(dayclear *handle);

/* Why the last call failed. It never holds a password. */
const char *dayclear_message(const dayclear *handle);

/* Makes the running call, or else the next, return DAYCLEAR_INTERRUPTED soon. Safe in a signal
 * handler and from any thread. */
void dayclear_interrupt(dayclear *handle);

/* ---- Import ---- */

typedef enum {
    DAYCLEAR_FILE_IMPORTED,
    DAYCLEAR_FILE_UNCHANGED,
    DAYCLEAR_FILE_SKIPPED,
    DAYCLEAR_FILE_REFUSED
} dayclear_file_outcome;

typedef struct {
    const char *path; /* a member of an archive is ARCHIVE/MEMBER */
    dayclear_file_outcome outcome;
    const char *format;  /* NULL where not recognised */
    const char *market;  /* NULL where not reached */
    const char *message; /* why it was skipped or refused */
    long days;           /* days of which something was stored */
    long rows;
    /* The file's second report: a later file of the call showed it to be wrong. It is refused after
     * all, and what it stored has been removed. */
    bool revised;
    /* For a table that was refused for its header: the text of a mapping file to start from. Else
     * NULL. */
    const char *starting_mapping;
} dayclear_file_report;

typedef struct {
    const char *market;
    const char *format;          /* NULL: detect it */
    const char *date;            /* YYYY-MM-DD, for a file that has no dates */
    const char *decimal;         /* "point" or "comma"; NULL: infer it */
    const char *date_order;      /* "dmy", "mdy" or "ymd"; NULL: infer it */
    const char *encoding;        /* an iconv name; NULL: detect it */
    const char *const *mappings; /* paths of mapping files */
    size_t mapping_count;
    bool replace; /* let a changed day take the stored one's place */
    void (*on_file)(void *context, const dayclear_file_report *report);
    void *context;
    bool strict; /* a warning refuses the file */
    /* As `replace`, and also remove what files at or below the paths once gave and no longer have.
     * Nothing is removed if a file is refused. */
    bool prune;
    bool angle_limits; /* read a MATPOWER case's limits on angle differences, as limits on flow */
} dayclear_import_options;

void dayclear_import_options_init(dayclear_import_options *options);

/* Imports files, folders and archives, each file in one transaction. A refused file stores nothing
 * and fails the call with its message, but does not hold up the others. */
dayclear_status dayclear_import(dayclear *handle, const char *const *paths, size_t path_count,
                                const dayclear_import_options *options);

/* ---- Scenarios ---- */

typedef struct {
    const char *path; /* of a CSV file of changes */
    const char *name;
    bool replace;                                /* other changes under that name */
    const char *decimal, *date_order, *encoding; /* as for import */
} dayclear_scenario_options;

void dayclear_scenario_options_init(dayclear_scenario_options *options);

/* Stores a scenario. Rows inserted into the table scenario_changes make one just as well. */
dayclear_status dayclear_import_scenario(dayclear *handle,
                                         const dayclear_scenario_options *options);

/* ---- Replay ---- */

#define DAYCLEAR_MOST_SWEEP 1000

/* As on the command line: {"--epsilon", "0.1"}. A switch has the value "". */
typedef struct {
    const char *name, *value;
} dayclear_option;

typedef struct {
    const char *run;
    const char *day;
    const char *status; /* "optimal", "feasible" or "failed" */
    const char *message;
    long days_done; /* by this call, this day included */
    long days_due;
    long violations; /* a pool's shortages, surpluses and overloads, as in the view of that name */
} dayclear_day_report;

typedef struct {
    const char *run;
    const char *day;
    /* The best welfare so far, its bound, and their relative gap. Each is NAN while it is not
     * known. */
    double objective, bound, gap;
    double seconds; /* spent on this day */
    bool is_cost;   /* in a pool, the objective is the horizon's cost, and its bound lies below */
} dayclear_progress_report;

typedef struct {
    const char *market;   /* NULL: the only one */
    const char *run;      /* NULL: the study's name, the scenario's, or else the market's */
    const char *from;     /* first day; NULL: the first held */
    const char *to;       /* last day; NULL: the last held */
    const char *scenario; /* NULL: none */
    /* Each value makes a run, named RUN@VALUE, in which it is that of the scenario's changes that
     * have none. */
    const double *sweep;
    size_t sweep_count;
    /* "welfare", "no-pab", "no-prb" or "compromise"; NULL: the market's, or "welfare" with a cap.
     */
    const char *rule;
    const char *study;              /* as for the command of that name; NULL: a plain replay */
    const dayclear_option *options; /* the study's own, or the compromise rule's */
    size_t option_count;
    /* Rules to price under besides "marginal", with commas between them: "relaxed", "convex-hull",
     * "aic", "cdp", "rcdp", "rcdp-availability", "cdp-separable". Finished days that lack one get
     * it. May be NULL. */
    const char *pricing;
    /* Clear nothing, only price. Of the rest, just the run, the days, the jobs, the shard and the
     * callback then count: the run has its own. */
    bool price_only;
    double max_loss;     /* of accepted orders in a day; negative: no cap */
    double max_missed;   /* surplus of rejected orders in a day; negative: no cap */
    double gap;          /* relative; negative: the engine's default */
    double time_limit_s; /* for one day; 0: none; negative: the engine's default */
    bool offered;        /* clear curves as offered, without what the matched rows tell */
    double look_ahead_h; /* pools: solved past each day's end, and not kept; negative: 24 */
    bool outages;        /* pools: limits must also hold after the loss of any one line */
    int jobs;            /* 0: one for each core */
    int shard;           /* this call takes share `shard` of `shard_count` */
    int shard_count;
    int chain_days;   /* where days carry state: start a new chain this often; 0: never */
    int warm_up_days; /* days cleared, and not stored, ahead of each chain */
    /* Called as each day is stored, from any thread but one call at a time. */
    void (*on_day)(void *context, const dayclear_day_report *report);
    void *context;
    /* A day is optimal once its bound is within this sum of money, or within `gap`. With this set,
     * a negative `gap` stands for 0. Negative: none. Not for studies. */
    double absolute_gap;
    /* Called about twice a second while a day is being cleared, in the same way as on_day. */
    void (*on_progress)(void *context, const dayclear_progress_report *report);
    /* A run of the study "response", by which blocks answer the scenario; NULL: they stay. */
    const char *block_response;
} dayclear_replay_options;

typedef struct {
    char run[256];
    long days_cleared; /* by this call */
    long days_kept;    /* found finished */
    long days_priced;  /* of those, given more pricing rules */
    long days_failed;
    long prices_compared; /* with published ones, over the whole run */
    long prices_exact;    /* equal when rounded to the source's last decimal */
    long prices_in_range;
    double mean_abs_error;
    double max_abs_error;
    double mean_range_width; /* of the ranges that prices_in_range counts in; 0 in a pool */
    long days_stale; /* stored days whose inputs changed meanwhile; the run then cannot resume */
} dayclear_replay_summary;

void dayclear_replay_options_init(dayclear_replay_options *options);

/* Clears each day in its own transaction. The same call again keeps the finished days and retries
 * the failed ones; other options or changed inputs are refused. A market with units is a pool: the
 * rule, its caps and `offered` are a misuse there, as the options for pools are in an auction.
 * `summary` may be NULL. */
dayclear_status dayclear_replay(dayclear *handle, const dayclear_replay_options *options,
                                dayclear_replay_summary *summary);

/* ---- Verify ---- */

typedef struct {
    const char *run;
    void (*on_violation)(void *context, const char *day, const char *what);
    void *context;
} dayclear_verify_options;

typedef struct {
    long days_checked;
    long days_failed; /* stored as failed, so with nothing to check */
    long days_stale;  /* checked against the inputs they were cleared from */
    long orders_checked;
    long violations;
} dayclear_verify_summary;

void dayclear_verify_options_init(dayclear_verify_options *options);

/* Rechecks a stored run from the stored inputs. Any violation or failed day fails the call. */
dayclear_status dayclear_verify(dayclear *handle, const dayclear_verify_options *options,
                                dayclear_verify_summary *summary);

/* ---- Query ---- */

typedef enum { DAYCLEAR_NULL, DAYCLEAR_INTEGER, DAYCLEAR_REAL, DAYCLEAR_TEXT } dayclear_type;

typedef struct {
    dayclear_type type;
    long long integer;
    double real;      /* set for an integer too */
    const char *text; /* set for text only */
} dayclear_cell;

typedef struct {
    const char *const *parameters; /* bound as text to $1, $2, ... */
    size_t parameter_count;
    bool write; /* let the statement change the database */
    /* Called once, even where there are no rows. Either callback stops the query with false. */
    bool (*on_columns)(void *context, const char *const *names, size_t count);
    bool (*on_row)(void *context, const dayclear_cell *cells, size_t count);
    void *context;
} dayclear_query_options;

void dayclear_query_options_init(dayclear_query_options *options);

/* Runs one SQL statement and streams its rows. The callbacks must not use the handle. */
dayclear_status dayclear_query(dayclear *handle, const char *sql,
                               const dayclear_query_options *options);

/* ---- Report ---- */

typedef struct {
    const char *run;
    const char *against;        /* a run to compare it with; may be NULL */
    const char *location;       /* whose price is charted; NULL: the market's */
    const char *const *periods; /* as "YYYY-MM-DD:N", to draw the curves of; none: the extremes */
    size_t period_count;
} dayclear_report_options;

void dayclear_report_options_init(dayclear_report_options *options);

/* Writes one self-contained page of HTML. The stream stays open. */
dayclear_status dayclear_report(dayclear *handle, const dayclear_report_options *options,
                                FILE *out);

/* ---- Export and delete ---- */

/* Writes a market (NULL: the only one) as a native folder, which must be new or empty. */
dayclear_status dayclear_export_market(dayclear *handle, const char *market, const char *folder);

typedef struct {
    const char *market;  /* NULL: the only one */
    const char *day;     /* YYYY-MM-DD */
    double look_ahead_h; /* as for a replay; negative: 24 */
    bool outages;
} dayclear_mps_options;

void dayclear_mps_options_init(dayclear_mps_options *options);

/* Writes a pool market's day as one mixed-integer programme in free-format MPS. Its optimum is the
 * horizon_cost of a replay that begins on that day, at a gap of 0. The stream stays open. */
dayclear_status dayclear_export_mps(dayclear *handle, const dayclear_mps_options *options,
                                    FILE *out);

dayclear_status dayclear_delete_run(dayclear *handle, const char *run);

/* Runs keep their own copy of it. */
dayclear_status dayclear_delete_scenario(dayclear *handle, const char *scenario);

/* A market that has runs is deleted only `with_runs`. */
dayclear_status dayclear_delete_market(dayclear *handle, const char *market, bool with_runs);

/* Rows must match all that is given, and something besides the market must be. */
typedef struct {
    const char *market;    /* NULL: the only one */
    const char *kind;      /* such as "lines"; NULL: any */
    const char *file;      /* the file, folder or archive that they came from; NULL: any */
    const char *from, *to; /* YYYY-MM-DD; with either, rows that hold for every day are kept */
} dayclear_delete_inputs_options;

void dayclear_delete_inputs_options_init(dayclear_delete_inputs_options *options);

/* Removes imported rows, and fails if none match. Runs that were built on them become stale, and
 * can still be queried and verified. `rows` gets their number, and may be NULL. */
dayclear_status dayclear_delete_inputs(dayclear *handle,
                                       const dayclear_delete_inputs_options *options, long *rows);

/* Dismisses the warnings of a market (NULL: the only one), until an import raises them again. */
dayclear_status dayclear_delete_warnings(dayclear *handle, const char *market);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
