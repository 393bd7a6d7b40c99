/* dayclear query: runs one SQL statement, or a saved query. */
#include "cli/cli.h"

#include "base/embedded.h"

#include <string.h>

/* A saved query opens with a line of comment that says what it gives. */
static void list_saved(void) {
    for (const dc_embedded *query = dc_queries; query->name; query++)
        printf("%-20s %.*s\n", query->name, (int)strcspn(query->text + 3, "\n"), query->text + 3);
}

static dc_status find_saved(cli *c, const char *name, const char **sql) {
    for (const dc_embedded *query = dc_queries; query->name; query++)
        *sql = strcmp(query->name, name) == 0 ? query->text : *sql;
    return *sql ? DAYCLEAR_OK
                : DC_MISUSE(&c->error, "there is no saved query \"%s\"; --list shows them", name);
}

static dc_status read_input(cli *c, const char **sql) {
    dc_buffer text = {0};
    char block[4096];
    dc_status status = dc_buffer_append(&text, "", 0, &c->error);
    while (status == DAYCLEAR_OK) {
        size_t got = fread(block, 1, sizeof block, stdin);
        if (got == 0)
            break;
        status = dc_buffer_append(&text, block, got, &c->error);
    }
    if (status == DAYCLEAR_OK && ferror(stdin))
        status = DC_FAIL_SYSTEM(&c->error, "cannot read the query");
    if (status == DAYCLEAR_OK) {
        *sql = dc_arena_text(&c->arena, text.bytes);
        status = DC_CHECK(*sql);
    }
    dc_buffer_free(&text);
    return status;
}

static dc_status run(cli *c) {
    const char *saved = cli_text(c, "--saved");
    const char *sql = c->words.count ? c->words.at[0] : NULL;
    if (cli_text(c, "--list")) {
        list_saved();
        return DAYCLEAR_OK;
    }
    if (!sql == !saved)
        return DC_MISUSE(&c->error, "query needs either SQL or --saved NAME");
    if (saved)
        DC_TRY(find_saved(c, saved, &sql));
    else if (strcmp(sql, "-") == 0)
        DC_TRY(read_input(c, &sql));
    if (cli_text(c, "--show")) {
        (void)fputs(sql, stdout);
        return DAYCLEAR_OK;
    }
    dayclear_query_options options;
    dayclear_query_options_init(&options);
    options.write = cli_text(c, "--write") != NULL;
    return cli_print_query(c, sql, &options, cli_text(c, "--format"), stdout);
}

static const cli_option options[] = {
    {"--format", "FORMAT", "table (default), csv or json"},
    {"--saved", "NAME", "run a ready-made query"},
    {"--list", NULL, "list the ready-made queries"},
    {"--show", NULL, "print the query's SQL instead of running it"},
    {"--write", NULL, "allow a statement that changes the database"},
    {0}};

const cli_command cli_query = {
    "query",
    "SQL",
    "run SQL on the results",
    "Runs one SQL statement; - reads it from standard input. The main views are run_days, prices,\n"
    "price_errors, order_results and flows.",
    "dayclear query \"select day, avg(abs(error)) from price_errors group by day\"",
    0,
    1,
    options,
    NULL,
    run};
