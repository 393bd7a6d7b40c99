/* dayclear export: writes a view as CSV, a market as a folder, or a pool's day as MPS. */
#include "cli/cli.h"

#include "base/calendar.h"
#include "statements.h"
#include "store/view_query.h"

#include <string.h>

enum { LONGEST_VIEW_NAME = 63 /* PostgreSQL's limit */ };

static const struct {
    const char *option, *column, *relation;
} filters[] = {{"--run", "run", "="},
               {"--market", "market", "="},
               {"--from", "day", ">="},
               {"--to", "day", "<="}};

typedef struct {
    size_t count;
    bool has[DC_COUNT(filters)];
} view_columns;

static bool on_columns(void *context, const char *const *names, size_t count) {
    view_columns *columns = context;
    columns->count = count;
    for (size_t i = 0; i < count; i++)
        for (size_t f = 0; f < DC_COUNT(filters); f++)
            columns->has[f] = columns->has[f] || strcmp(names[i], filters[f].column) == 0;
    return true;
}

/* Only the view's name, once checked, goes into the text; the filters' values are bound. */
static dc_status compose(cli *c, const char *view, dc_view_query *query, const char **values,
                         size_t *count) {
    view_columns columns = {0};
    dc_date date = 0;
    if (!*view || strlen(view) > LONGEST_VIEW_NAME ||
        view[strspn(view, "abcdefghijklmnopqrstuvwxyz0123456789_")])
        return DC_MISUSE(&c->error, "\"%s\" is not the name of a view", view);
    DC_TRY(cli_open(c));
    *query = dc_view_columns_query(view);
    DC_TRY(
        dayclear_query(c->db, query->sql,
                       &(dayclear_query_options){.on_columns = on_columns, .context = &columns}));
    *query = dc_view_rows_query(view);
    for (size_t f = 0; f < DC_COUNT(filters); f++) {
        const char *value = cli_text(c, filters[f].option);
        if (!value)
            continue;
        if (strcmp(filters[f].column, "day") == 0 && !dc_date_read(value, &date))
            return DC_MISUSE(&c->error, "%s: \"%s\" is not a day in the form YYYY-MM-DD",
                             filters[f].option, value);
        values[(*count)++] = value;
        if (columns.has[f])
            dc_view_query_compare(query, filters[f].column, filters[f].relation, *count);
        else if (strcmp(filters[f].column, "market") == 0 && columns.has[0])
            dc_view_query_runs_of_market(query, *count);
        else
            return DC_MISUSE(&c->error, "%s does not apply: %s has no column %s", filters[f].option,
                             view, filters[f].column);
    }
    dc_view_query_sort(query, columns.count);
    return DAYCLEAR_OK;
}

typedef struct {
    dc_view_query query;
    dayclear_query_options options;
} selection;

static dc_status fill_csv(cli *c, const void *what, FILE *out) {
    const selection *rows = what;
    return cli_print_query(c, rows->query.sql, &rows->options, "csv", out);
}

static dc_status fill_mps(cli *c, const void *what, FILE *out) {
    return dayclear_export_mps(c->db, what, out);
}

static bool on_found(void *context, const dayclear_cell *cells, size_t count) {
    (void)cells;
    (void)count;
    *(bool *)context = true;
    return true;
}

static dc_status check_run(cli *c) {
    const char *run_name = cli_text(c, "--run");
    bool found = false;
    if (run_name)
        DC_TRY(dayclear_query(
            c->db, dc_sql_find_run,
            &(dayclear_query_options){&run_name, 1, .on_row = on_found, .context = &found}));
    return found || !run_name
               ? DAYCLEAR_OK
               : DC_FAIL(&c->error, "no run \"%s\"; dayclear runs lists them", run_name);
}

static dc_status export_mps(cli *c, const char *path) {
    if (c->words.count || cli_text(c, "--output") || cli_text(c, "--run") ||
        cli_text(c, "--from") || cli_text(c, "--to"))
        return DC_MISUSE(&c->error,
                         "--mps goes only with --day, --market, --look-ahead and --outages");
    dayclear_mps_options options;
    dayclear_mps_options_init(&options);
    options.market = cli_text(c, "--market");
    options.day = cli_text(c, "--day");
    options.outages = cli_text(c, "--outages") != NULL;
    DC_TRY(cli_number(c, "--look-ahead", 0, &options.look_ahead_h));
    DC_TRY(cli_check_target(c, path));
    DC_TRY(cli_open(c));
    return strcmp(path, "-") == 0 ? fill_mps(c, &options, stdout)
                                  : cli_write_file(c, fill_mps, &options, path);
}

static dc_status run(cli *c) {
    if (cli_text(c, "--mps"))
        return export_mps(c, cli_text(c, "--mps"));
    if (cli_text(c, "--day") || cli_text(c, "--look-ahead") || cli_text(c, "--outages"))
        return DC_MISUSE(&c->error, "--day, --look-ahead and --outages go with --mps FILE");
    const char *path = cli_text(c, "--output");
    if (c->words.count == 0) {
        if (!path || cli_text(c, "--run") || cli_text(c, "--from") || cli_text(c, "--to"))
            return DC_MISUSE(&c->error,
                             "export needs a view, or for a whole market just --output FOLDER");
        DC_TRY(cli_open(c));
        return dayclear_export_market(c->db, cli_text(c, "--market"), path);
    }
    const char *values[DC_COUNT(filters)];
    selection rows = {.options.parameters = values};
    DC_TRY(cli_check_target(c, path));
    DC_TRY(compose(c, c->words.at[0], &rows.query, values, &rows.options.parameter_count));
    DC_TRY(check_run(c));
    return path ? cli_write_file(c, fill_csv, &rows, path) : fill_csv(c, &rows, stdout);
}

static const cli_option options[] = {
    {"--output", "PATH", "or -o: the file (default: standard output) or folder"},
    {"--market", "NAME", "the market to export, or whose rows to keep"},
    {"--run", "NAME", "keep only this run's rows"},
    {"--from", "DAY", "keep only rows from this day on"},
    {"--to", "DAY", "keep only rows up to this day"},
    {"--mps", "FILE", "write a pool's day as a MILP (-: to standard output)"},
    {"--day", "DAY", "with --mps: the day"},
    {"--look-ahead", "HOURS", "with --mps: go this far past the day's end (default: 24)"},
    {"--outages", NULL, "with --mps: keep within limits after the loss of any one line"},
    {0}};

const cli_command cli_export = {
    "export",
    "[VIEW]",
    "write a view as CSV, a market as a native folder, or a day as MPS",
    "Writes a view as CSV. Without a view, writes a market as a native folder that imports to the\n"
    "same results. Text that a spreadsheet would take for a formula gets a leading apostrophe.\n"
    "\n"
    "With --mps, writes a pool's day as one mixed-integer programme, for any solver. It starts "
    "from\n"
    "the units' stated initial state, as a replay that begins on that day does.",
    "dayclear export prices --run base -o prices.csv\n  dayclear export --market omie -o "
    "omie-native\n  dayclear export --market rts-gmlc --day 2020-07-06 --mps day.mps",
    0,
    1,
    options,
    NULL,
    run};
