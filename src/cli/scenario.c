/* dayclear scenario: stores, lists and shows what-if scenarios. */
#include "cli/cli.h"

#include "statements.h"

#include <string.h>

dc_status cli_store_scenario(cli *c, const char *path, const char **name) {
    dayclear_scenario_options options;
    dayclear_scenario_options_init(&options);
    const char *base = dc_base_name(path);
    int length = (int)(strrchr(base, '.') > base ? strrchr(base, '.') - base : (long)strlen(base));
    options.path = path;
    options.name = cli_text(c, "--name");
    options.replace = cli_text(c, "--replace") != NULL;
    options.decimal = cli_text(c, "--decimal");
    options.date_order = cli_text(c, "--date-order");
    options.encoding = cli_text(c, "--encoding");
    if (!options.name)
        options.name = dc_arena_format(&c->arena, "%.*s", length, base);
    DC_TRY(DC_CHECK(options.name));
    *name = options.name;
    return dayclear_import_scenario(c->db, &options);
}

static dc_status run(cli *c) {
    const char *name = cli_text(c, "--name");
    DC_TRY(cli_open(c));
    if (c->words.count) {
        DC_TRY(cli_store_scenario(c, c->words.at[0], &name));
        printf("Stored scenario %s.\n", name);
        return DAYCLEAR_OK;
    }
    return cli_print_query(c, name ? dc_sql_scenario_changes : dc_sql_list_scenarios,
                           &(dayclear_query_options){&name, .parameter_count = name != NULL},
                           cli_text(c, "--format"), stdout);
}

static const cli_option options[] = {
    {"--name", "NAME", "the scenario (default: the file's name); without a file, show its changes"},
    {"--replace", NULL, "let the file take the place of other changes under that name"},
    {"--decimal", "MARK", "point or comma, where the file leaves that open"},
    {"--date-order", "ORDER", "dmy, mdy or ymd, likewise"},
    {"--encoding", "NAME", "the file's encoding (default: detected)"},
    {"--format", "FORMAT", "table (default), csv or json"},
    {0}};

const cli_command cli_scenario = {
    "scenario",
    "[FILE]",
    "store or list what-if scenarios",
    "Stores a CSV file or sheet of changes as a scenario, for replay --scenario. Without a file, "
    "lists\n"
    "the scenarios. A change has an action (scale, shift, set, remove, add), a target (orders,\n"
    "blocks, demand, units, fuel_price, storage, lines, capacities, border_flows, reserve,\n"
    "net_position_limits, zones, market), a value, and any of field, name, zone, to_zone,\n"
    "participant, technology, side, from_day, to_day, first_period and last_period to say\n"
    "what it acts on:\n"
    "\n"
    "  action,target,zone,name,value\n"
    "  scale,demand,North,,1.05\n"
    "  remove,units,,coal-2,",
    "dayclear scenario cold-snap.csv",
    0,
    1,
    options,
    NULL,
    run};
