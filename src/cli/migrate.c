/* dayclear migrate: creates or upgrades the database. */
#include "cli/cli.h"

#include "statements.h"

static bool on_version(void *context, const dayclear_cell *cells, size_t count) {
    (void)context;
    (void)count;
    printf("The database is at schema version %lld.\n", cells[0].integer);
    return true;
}

static dc_status run(cli *c) {
    DC_TRY(cli_open(c));
    /* Opening has done the work. Asking to write makes this fail if the user could only upgrade a
     * private copy. */
    return dayclear_query(c->db, dc_sql_version,
                          &(dayclear_query_options){.write = true, .on_row = on_version});
}

const cli_command cli_migrate = {
    "migrate",
    "",
    "create the database or bring it up to date",
    "Creates the tables and views, or upgrades those of an earlier release. Every command does "
    "this\n"
    "on opening, if it may; use it to let the owner do so before read-only users connect.",
    "dayclear migrate --db postgresql://db.example.org/markets --schema dayclear",
    0,
    0,
    NULL,
    NULL,
    run};
