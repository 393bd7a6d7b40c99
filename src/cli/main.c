/* Finds the command, runs it, and turns its status into a message and an exit code. */
#include "cli/cli.h"

#include <signal.h>
#include <string.h>

static const cli_command *const commands[] = {
    &cli_import, &cli_replay, &cli_price,  &cli_study, &cli_scenario, &cli_compare, &cli_report,
    &cli_query,  &cli_verify, &cli_status, &cli_runs,  &cli_delete,   &cli_export,  &cli_migrate};

static void print_overview(FILE *out) {
    (void)fputs(
        "dayclear replays electricity market days from an exchange's files, and stores the\n"
        "results for SQL.\n\nUsage: dayclear COMMAND [OPTION...]\n\nCommands:\n",
        out);
    for (size_t i = 0; i < DC_COUNT(commands); i++)
        (void)fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    (void)fputs(
        "\nExample:\n  dayclear import ~/downloads/jepx\n  dayclear replay --run base\n"
        "  dayclear query \"select day, avg(abs(error)) from price_errors group by day\"\n\n"
        "dayclear COMMAND --help explains a command; dayclear --version names the release.\n",
        out);
}

static void print_options(const cli_option *options) {
    for (; options && options->name; options++) {
        char head[64];
        dc_format(head, sizeof head, "%s %s", options->name, options->value ? options->value : "");
        printf("  %-22s %s", head, options->help);
        if (options->choices)
            printf(": %s", dc_list_choices(options->choices, (char[DC_NAME_SIZE]){0}));
        if (options->usual)
            printf(" (default: %s)", options->usual);
        puts("");
    }
}

static void print_help(const cli_command *command) {
    printf("Usage: dayclear %s %s%s[OPTION...]\n\n%s\n\nOptions:\n", command->name,
           command->arguments, *command->arguments ? " " : "", command->details);
    print_options(command->options);
    print_options(cli_common_options);
    for (const dc_engine *const *engine = command->engines; engine && *engine; engine++) {
        printf("\nOptions of %s:\n", (*engine)->name);
        print_options((*engine)->options);
    }
    printf("\nExample:\n  %s\n", command->example);
}

static void on_note(void *context, const char *note) {
    (void)context;
    cli_say("dayclear: %s", note);
}

dc_status cli_open(cli *c) {
    if (c->db)
        return DAYCLEAR_OK;
    dayclear_open_options options;
    dayclear_open_options_init(&options);
    options.database = cli_text(c, "--db");
    options.schema = cli_text(c, "--schema");
    options.on_note = on_note;
    DC_TRY(dayclear_open(&options, &c->db));
    cli_interrupt_on_signal(c->db);
    return DAYCLEAR_OK;
}

/* The command's name is the first argument that is not a common option or its value. */
static int find_name(char **arguments, int count) {
    int at = 0;
    while (at < count &&
           (dc_starts_with(arguments[at], "--db") || dc_starts_with(arguments[at], "--schema")))
        at += strchr(arguments[at], '=') ? 1 : 2;
    return at;
}

static dc_status run_command(cli *c, char **arguments, int count, int name_at) {
    const cli_command *command = c->command;
    DC_TRY(cli_parse(c, arguments, name_at));
    DC_TRY(cli_parse(c, arguments + name_at + 1, count - name_at - 1));
    if (cli_text(c, "--help")) {
        print_help(command);
        return DAYCLEAR_OK;
    }
    if (c->words.count < command->least_words)
        return DC_MISUSE(&c->error, "%s needs %s", command->name, command->arguments);
    if (c->words.count > command->most_words)
        return DC_MISUSE(&c->error, "%s does not expect \"%s\"", command->name,
                         c->words.at[command->most_words]);
    cli_watch_signals(command->when_interrupted);
    return command->run(c);
}

static dc_status run(cli *c, char **arguments, int count) {
    int at = find_name(arguments, count);
    if (at >= count) {
        print_overview(stderr);
        return DC_MISUSE(&c->error, "name a command");
    }
    bool help = dc_choice((const char *const[]){"help", "--help", "-h", NULL}, arguments[at]) >= 0;
    const char *name = help && at + 1 < count ? arguments[at + 1] : arguments[at];
    for (size_t i = 0; i < DC_COUNT(commands); i++)
        c->command = strcmp(commands[i]->name, name) == 0 ? commands[i] : c->command;
    if (help && c->command)
        print_help(c->command);
    else if (help)
        print_overview(stdout);
    else if (strcmp(name, "--version") == 0)
        puts("dayclear " DAYCLEAR_VERSION);
    else if (c->command)
        return run_command(c, arguments, count, at);
    else
        return DC_MISUSE(&c->error, "there is no command \"%s\"", name);
    return DAYCLEAR_OK;
}

static void explain(const cli *c, dc_status status) {
    const char *message = *c->error.message ? c->error.message : dayclear_message(c->db);
    const char *advice =
        c->command && status == DAYCLEAR_INTERRUPTED ? c->command->when_interrupted : NULL;
    cli_say("dayclear: %s%s%s", message, advice ? "; " : "", advice ? advice : "");
    if (status == DAYCLEAR_MISUSE)
        cli_say("Try dayclear %s%s--help.", c->command ? c->command->name : "",
                c->command ? " " : "");
}

/* A closed pipe, as after `| head`, ends the program only once the database has been closed: else
 * SQLite's log would stay behind. `how` is as for pthread_sigmask. */
static void mask_closed_pipe(int how) {
    sigset_t closed_pipe;
    if (sigemptyset(&closed_pipe) == 0 && sigaddset(&closed_pipe, SIGPIPE) == 0)
        (void)pthread_sigmask(how, &closed_pipe, NULL);
}

static bool pipe_was_closed(void) {
    sigset_t pending;
    return sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE) == 1;
}

int main(int argc, char **argv) {
    mask_closed_pipe(SIG_BLOCK);
    cli c = {0};
    c.arena.error = &c.error;
    (void)setvbuf(stderr, NULL, _IOLBF, 0);
    dc_status status = run(&c, argv + 1, argc - 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == DAYCLEAR_OK)
        status = DC_FAIL_SYSTEM(&c.error, "cannot write the output");
    if (status != DAYCLEAR_OK && !c.explained && !pipe_was_closed())
        explain(&c, status);
    cli_interrupt_on_signal(NULL);
    dayclear_close(c.db);
    dc_arena_free(&c.arena);
    mask_closed_pipe(SIG_UNBLOCK);
    return status == DAYCLEAR_INTERRUPTED ? CLI_SIGNAL_EXIT_BASE + cli_signal_received()
                                          : (int)status;
}
