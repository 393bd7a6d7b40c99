/* The command: a thin shell over the library. */
#ifndef DC_CLI_CLI_H
#define DC_CLI_CLI_H

#include "market/outcome.h"

#include <stdio.h>

typedef dc_option_spec cli_option;

typedef struct cli_command cli_command;

/* One run of the program. */
typedef struct {
    const cli_command *command;
    DC_VECTOR(const char *) words; /* the arguments that are not options */
    dc_options given;
    dc_options passed; /* the given options that belong to an engine or a study */
    dayclear *db;      /* set by cli_open */
    dc_arena arena;
    dc_error error; /* printed at the end; if empty, the handle's message is */
    bool explained; /* the command has said why it failed */
} cli;

struct cli_command {
    const char *name, *arguments, *summary, *details, *example;
    size_t least_words, most_words;
    const cli_option *options; /* ended by a NULL name */
    const char *when_interrupted;
    dc_status (*run)(cli *c);
    const dc_engine *const
        *engines; /* their options are accepted too; a NULL-ended list, or NULL */
};

extern const cli_command cli_import, cli_replay, cli_price, cli_study, cli_scenario, cli_compare,
    cli_report, cli_query, cli_verify, cli_status, cli_runs, cli_delete, cli_export, cli_migrate;

/* Every command takes these. */
extern const cli_option cli_common_options[];

/* Sorts the arguments after the command's name into words and options. */
dc_status cli_parse(cli *c, char **arguments, int count);

/* The last value given; "" for a switch that is set; NULL if absent. */
const char *cli_text(const cli *c, const char *name);

/* These leave *value alone if the option is absent. */
dc_status cli_number(cli *c, const char *name, double least, double *value);
dc_status cli_count(cli *c, const char *name, int least, int *value);

/* Does nothing the second time. */
dc_status cli_open(cli *c);

/* Stores a scenario's file, and gives the name that it is stored under. The database must be open.
 */
dc_status cli_store_scenario(cli *c, const char *path, const char **name);

/* Reads the replay options from the command line. If the scenario is a file, stores it first. */
dc_status cli_read_replay_options(cli *c, dayclear_replay_options *options);

/* Reads --jobs and --shard, replays, and says how that went. */
dc_status cli_run_days(cli *c, dayclear_replay_options *options);

#define CLI_PRICING_HELP                                                                           \
    "a list with commas, of marginal, relaxed, convex-hull, aic, cdp, rcdp, rcdp-availability "    \
    "and cdp-separable"

/* As in a shell, the exit status after a signal is this plus the signal's number. */
enum { CLI_SIGNAL_EXIT_BASE = 128 };

/* Turns Ctrl-C and SIGTERM into an interruption of `db`, which may be NULL for none. */
void cli_watch_signals(const char *advice);
void cli_interrupt_on_signal(dayclear *db);
int cli_signal_received(void);

/* A line on standard error, after any progress bar has been wiped. */
void cli_say(const char *format, ...) DC_PRINTF(1, 2);
void cli_show_progress(long done, long due, double seconds);
void cli_show_search(const dayclear_progress_report *report, long done, long due);
void cli_hide_progress(void);

/* Text for a terminal: control characters become spaces. */
void cli_put_text(FILE *out, const char *text);

/* Refuses a database as an output file. Comes before cli_open, as closing any descriptor of the
 * database's file would drop its locks. `path` may be NULL. */
dc_status cli_check_target(cli *c, const char *path);

/* The file appears only once it is whole, so a failure leaves an earlier one as it was. */
dc_status cli_write_file(cli *c, dc_status (*fill)(cli *, const void *, FILE *), const void *what,
                         const char *path);

/* Runs a query and prints it as `format`: "table", "csv", "json", or NULL for the first. */
dc_status cli_print_query(cli *c, const char *sql, const dayclear_query_options *options,
                          const char *format, FILE *out);

#endif
