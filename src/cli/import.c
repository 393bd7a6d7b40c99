/* dayclear import: reads files into a market, and prints a line for each. */
#include "cli/cli.h"

#include <stdint.h>
#include <string.h>

typedef struct {
    long files, refused, mappings_shown;
} file_counts;

/* A folder may hold a file of one layout for each day of a year. */
enum { MOST_MAPPINGS_SHOWN = 5 };

static void show_mapping(const char *text) {
    cli_say("A mapping to start from. Check it, fill in the empty values that apply, and save it "
            "beside the file as NAME.mapping.csv:");
    cli_say("%s", "");
    while (*text) {
        size_t length = strcspn(text, "\n");
        cli_say("%.*s", (int)length, text);
        text += length + (text[length] == '\n');
    }
    cli_say("%s", "");
}

static void on_file(void *context, const dayclear_file_report *file) {
    file_counts *seen = context;
    seen->files += !file->revised;
    if (file->outcome == DAYCLEAR_FILE_REFUSED) {
        seen->refused++;
        cli_say("dayclear: %s", file->message);
        if (file->starting_mapping && seen->mappings_shown++ < MOST_MAPPINGS_SHOWN)
            show_mapping(file->starting_mapping);
        return;
    }
    if (file->outcome == DAYCLEAR_FILE_SKIPPED) {
        cli_say("%s: skipped: %s", file->path, file->message);
        return;
    }
    cli_put_text(stdout, file->path);
    if (file->outcome == DAYCLEAR_FILE_UNCHANGED)
        printf(": unchanged in market %s\n", file->market);
    else if (file->rows == 0)
        printf(": settings of market %s\n", file->market);
    else if (file->days == 0)
        printf(": %ld row%s for every day into market %s (%s)\n", file->rows, dc_plural(file->rows),
               file->market, file->format);
    else
        printf(": %ld row%s for %ld day%s into market %s (%s)\n", file->rows, dc_plural(file->rows),
               file->days, dc_plural(file->days), file->market, file->format);
    if (file->message)
        cli_say("%s: note: %s", file->path, file->message);
}

static dc_status run(cli *c) {
    DC_VECTOR(const char *) mappings = {0};
    for (size_t i = 0; i < c->given.count; i++)
        if (strcmp(c->given.at[i].name, "--mapping") == 0)
            DC_TRY(DC_PUSH(&c->arena, &mappings, c->given.at[i].value));
    dayclear_import_options options;
    dayclear_import_options_init(&options);
    options.market = cli_text(c, "--market");
    options.format = cli_text(c, "--format");
    options.date = cli_text(c, "--date");
    options.decimal = cli_text(c, "--decimal");
    options.date_order = cli_text(c, "--date-order");
    options.encoding = cli_text(c, "--encoding");
    options.replace = cli_text(c, "--replace") != NULL;
    options.strict = cli_text(c, "--strict") != NULL;
    options.prune = cli_text(c, "--prune") != NULL;
    options.angle_limits = cli_text(c, "--angle-limits") != NULL;
    options.mappings = mappings.at;
    options.mapping_count = mappings.count;
    options.on_file = on_file;
    file_counts seen = {0};
    options.context = &seen;
    DC_TRY(cli_open(c));
    dc_status status = dayclear_import(c->db, c->words.at, c->words.count, &options);
    c->explained = status == DAYCLEAR_FAILED && seen.refused > 0;
    if (c->explained && seen.files > 1)
        cli_say("dayclear: %ld of %ld files refused; nothing of those is stored", seen.refused,
                seen.files);
    return status;
}

static const cli_option options[] = {
    {"--market", "NAME", "the market to import into (default: the exchange's or folder's name)"},
    {"--format", "NAME", "read only this format or family, such as jepx, omie, gme or native"},
    {"--mapping", "FILE", "a mapping file that describes another layout; may be repeated"},
    {"--date", "YYYY-MM-DD", "the day of a file that has no dates"},
    {"--replace", NULL, "let a changed day overwrite the stored one; its runs become stale"},
    {"--prune", NULL, "as --replace, and remove what these files and folders no longer have"},
    {"--strict", NULL, "refuse a file that raises a warning"},
    {"--angle-limits", NULL, "MATPOWER: keep to the limits on angle differences too"},
    {"--decimal", "MARK", "point or comma, where a number such as 1.500 is ambiguous"},
    {"--date-order", "ORDER", "dmy, mdy or ymd, where a date such as 03/04/2024 is ambiguous"},
    {"--encoding", "NAME", "for text that is not Unicode, Latin-1 or Shift-JIS"},
    {0}};

const cli_command cli_import = {
    "import",
    "PATH...",
    "read an exchange's files or a native folder",
    "Reads CSV files, workbooks, folders and archives, compressed or not, in any order. The format "
    "is found from\n"
    "the content. Each file is stored whole or not at all, and the same file twice changes\n"
    "nothing.",
    "dayclear import ~/downloads/jepx",
    1,
    SIZE_MAX,
    options,
    "finished files are stored; run the same command again for the rest",
    run};
