#include "tests/template.h"

#include "tests/support.h"

#include <libpq-fe.h>
#include <sys/stat.h>
#include <unistd.h>

/* The first PostgreSQL that must be told to copy a template's files, which is the faster way. */
enum { SERVER_WITH_STRATEGIES = 150000 };

static void create_with_library(const char *database, const char *schema) {
    dayclear *handle = NULL;
    dc_status status = dayclear_open(&(dayclear_open_options){database, schema}, &handle);
    assert_that(status == DAYCLEAR_OK, "%s", dayclear_message(handle));
    dayclear_close(handle);
}

static void copy_on_sqlite(void) {
    static char *bytes;
    static size_t size;
    if (access(t.database, F_OK) == 0)
        return;
    if (bytes) {
        put_bytes(t.database, bytes, size);
        return;
    }
    struct stat facts;
    create_with_library(t.database, NULL);
    assert_int_equal(stat(t.database, &facts), 0);
    size = (size_t)facts.st_size;
    bytes = malloc(size);
    assert_that(bytes, "no memory for the template");
    memcpy(bytes, file_text(t.database), size);
}

static const char *url_of(const char *database) {
    const char *usual = getenv("DAYCLEAR_TEST_PG");
    assert_that(usual, "DAYCLEAR_TEST_PG is not set");
    return replaced(usual, "///postgres?", text("///%s?", database));
}

/* Returns the number of rows. */
static int run_on(PGconn *link, const char *sql) {
    PGresult *result = PQexec(link, sql);
    ExecStatusType status = PQresultStatus(result);
    int row_count = PQntuples(result);
    PQclear(result);
    assert_that(status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK, "%s in %s",
                PQerrorMessage(link), sql);
    return row_count;
}

static int run_in(const char *database, const char *sql) {
    PGconn *link = PQconnectdb(url_of(database));
    int row_count = run_on(link, sql);
    PQfinish(link);
    return row_count;
}

static void copy_on_postgres(void) {
    static bool has_template;
    if (strcmp(t.database, url_of("postgres")) != 0 ||
        run_in("postgres", text("SELECT FROM pg_namespace WHERE nspname = '%s'", t.schema)) > 0)
        return;
    PGconn *link = PQconnectdb(url_of("template1"));
    if (!has_template) {
        run_on(link, "CREATE DATABASE blank");
        create_with_library(url_of("blank"), "blank");
        has_template = true;
    }
    run_on(link, "DROP DATABASE postgres WITH (FORCE)");
    run_on(link, text("CREATE DATABASE postgres TEMPLATE blank %s",
                      PQserverVersion(link) >= SERVER_WITH_STRATEGIES ? "STRATEGY FILE_COPY" : ""));
    PQfinish(link);
    run_in("postgres", text("ALTER SCHEMA blank RENAME TO %s", t.schema));
}

void copy_template(void) {
    if (t.postgres)
        copy_on_postgres();
    else
        copy_on_sqlite();
}
