/* dayclear compare: prints how one run differs from another. */
#include "cli/cli.h"

#include "statements.h"

#include <string.h>

typedef struct {
    char problem[DC_MESSAGE_SIZE];
    bool named; /* the market's orders or units have owners worth listing */
} comparison_check;

static bool on_check(void *context, const dayclear_cell *cells, size_t count) {
    comparison_check *found = context;
    dc_format(found->problem, sizeof found->problem, "%s",
              count && cells[0].type == DAYCLEAR_TEXT ? cells[0].text : "");
    found->named = count > 1 && cells[1].integer > 0;
    return true;
}

static dc_status run(cli *c) {
    static const struct {
        const char *name, *title, *sql;
    } parts[] = {
        {"totals", "Totals over the days that both have", dc_sql_compare_totals},
        {"prices", "Mean marginal prices, where they moved most", dc_sql_compare_prices},
        {"flows", "Mean flows, where they moved most", dc_sql_compare_flows},
        {"pricing", "Payments and uplift", dc_sql_compare_pricing},
        {"surplus", "Who gains and who loses, at marginal prices", dc_sql_compare_surplus},
        {"participants", "The participants that gain and lose most", dc_sql_compare_participants}};
    const char *only = cli_text(c, "--only");
    const char *format = cli_text(c, "--format");
    size_t chosen = 0;
    while (only && chosen < DC_COUNT(parts) && strcmp(parts[chosen].name, only) != 0)
        chosen++;
    if (chosen == DC_COUNT(parts))
        return DC_MISUSE(&c->error,
                         "--only is totals, prices, flows, pricing, surplus or participants");
    if (format && strcmp(format, "table") != 0 && !only)
        return DC_MISUSE(&c->error, "--format %s is for one table: name it with --only", format);
    comparison_check found = {""};
    dayclear_query_options query = {c->words.at, 2, .on_row = on_check, .context = &found};
    DC_TRY(cli_open(c));
    DC_TRY(dayclear_query(c->db, dc_sql_compare_check, &query));
    if (*found.problem)
        return DC_FAIL(&c->error, "%s", found.problem);
    for (size_t i = chosen; i < (only ? chosen + 1 : DC_COUNT(parts) - !found.named); i++) {
        if (!only)
            printf("%s%s\n", i ? "\n" : "", parts[i].title);
        DC_TRY(cli_print_query(c, parts[i].sql, &query, format, stdout));
    }
    return DAYCLEAR_OK;
}

static const cli_option options[] = {
    {"--only", "TABLE", "one of totals, prices, flows, pricing, surplus and participants"},
    {"--format", "FORMAT", "table (default), or with --only csv or json"},
    {0}};

const cli_command cli_compare = {
    "compare",
    "A B",
    "show what changes from one run to another",
    "Shows how run B differs from run A, over the days that both have cleared. The details are in\n"
    "the views day_changes, price_changes, flow_changes, pricing_changes, surplus_changes and\n"
    "participant_changes, where run is B and against is A.",
    "dayclear compare base cold-snap",
    2,
    2,
    options,
    NULL,
    run};
