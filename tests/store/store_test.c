#include "tests/support.h"

#include "base/embedded.h"

#include <sys/stat.h>

static dc_status try_open(const char *database, const char *schema) {
    dayclear_close(t.handle);
    return dayclear_open(&(dayclear_open_options){database, .schema = t.postgres ? schema : NULL},
                         &t.handle);
}

TEST(ON_BOTH, a_newer_database_is_refused_untouched) {
    import(sample("native"));
    execute("UPDATE dc_version SET version = 999");
    dayclear_close(t.handle);
    t.handle = NULL;
    if (!t.postgres)
        shell("sqlite3 '%s' 'PRAGMA journal_mode = DELETE'; cp '%s' before", t.database,
              t.database);
    assert_fails(try_open(t.database, t.schema), "written by a newer dayclear");
    assert_int_equal(dayclear_delete_market(t.handle, "native", true), DAYCLEAR_MISUSE);
    if (!t.postgres)
        shell("cmp '%s' before", t.database);
}

TEST(ON_SQLITE, another_kind_of_file_is_left_alone) {
    put_file("notes.txt", "These are somebody's notes, and no database.\n");
    assert_fails(try_open("notes.txt", NULL), "notes.txt: file is not a database");
    assert_contains(file_text("notes.txt"), "somebody's notes");
    assert_int_equal(try_open("mysql://ann:secret@localhost/x", NULL), DAYCLEAR_MISUSE);
}

TEST(ON_BOTH, programs_may_migrate_at_once) {
    pid_t programs[6];
    for (size_t i = 0; i < DC_COUNT(programs); i++)
        programs[i] = start("migrate");
    for (size_t i = 0; i < DC_COUNT(programs); i++) {
        ending ended = finish(programs[i]);
        assert_that(ended.status == 0, "%s", ended.err);
    }
    assert_rows("SELECT count(*) FROM dc_version", "1");
}

static char *every_view_and_query(void) {
    char *all = "";
    for (const dc_embedded *view = dc_views; view->name; view++)
        all = text("%s%s %s, ", all, dc_view_name(view),
                   rows(text("SELECT count(*) FROM %s", dc_view_name(view))));
    for (const dc_embedded *query = dc_queries; query->name; query++)
        all = text("%s\n%s: %s", all, query->name, rows(query->text));
    return all;
}

TEST(ON_BOTH, every_view_and_query_runs_and_counts_no_row_twice) {
    assert_contains(every_view_and_query(), "prices 0, price_errors 0");
    import(sample("native"));
    replay("a");
    replay("b");
    const char *all = every_view_and_query();
    assert_contains(all, "orders 8, capacities 4");
    assert_contains(all, "run_days 2, runs 2");
    assert_contains(all, "prices 8, price_errors 8, zone_results 8, order_results 16, flows 4");
    assert_contains(all, "congestion: a North-South 2 1 275 17250; b North-South 2 1 275 17250");
    assert_contains(all, "accuracy: a marginal 2024-01-15 4 3 3 0.313 0; b");
    assert_contains(all, "top-sellers: a Hydro 1300 5750 4.42; b Hydro");
}

TEST(ON_SQLITE, the_views_work_in_the_plain_shell) {
    import(sample("native"));
    replay("base");
    shell("test \"$(sqlite3 '%s' 'SELECT sum(accepted_mw) FROM order_results')\" = 3600.0",
          t.database);
}

TEST(ON_POSTGRES, both_databases_give_the_same_results) {
    const char *results[2] = {"", ""};
    for (int postgres = 1; postgres >= 0; postgres--) {
        t.postgres = postgres;
        const char *const names[] = {"native", "jepx", "omie", "gme", "mapped", "blocks"};
        for (size_t i = 0; i < DC_COUNT(names); i++) {
            fresh_database();
            import(sample(names[i]));
            replay("base");
            results[postgres] = text("%s%s%s", results[postgres], inputs(), results_of("base"));
        }
    }
    assert_string_equal(results[0], results[1]);
}

TEST(ON_BOTH, users_text_stays_text) {
    const char *market = "m'); DROP TABLE dc_runs; --";
    put_file(
        "o.csv",
        "day,period,zone,side,price,quantity_mw,order_id,participant\n"
        "2024-01-01,1,\"A\\.'\"\"$1\",sell,1,1,\\N,\"{two,\nlines}\"\n2024-01-01,1,B,buy,1,1,,\n");
    import("o.csv", .market = market);
    replay("r\"; --");
    assert_rows("SELECT run, market FROM runs", text("r\"; -- %s", market));
    assert_rows("SELECT zone, order_id, participant FROM order_results ORDER BY 1",
                "A\\.'\"$1 \\N {two,\nlines}; B B-buy-1-1 B-buy-1-1");
}

TEST(ON_BOTH, a_query_only_reads_unless_told) {
    import(sample("native"));
    const dayclear_query_options reading = {0};
    assert_fails(dayclear_query(db(), "DELETE FROM dc_markets", &reading), "--write");
    assert_int_equal(dayclear_query(db(), "SELECT 1; DELETE FROM dc_markets", &reading),
                     DAYCLEAR_FAILED);
    assert_fails(dayclear_query(db(), "SELECT * FROM nowhere", &reading), "nowhere");
    assert_fails(dayclear_query(db(), " -- nothing", &reading), "empty");
    assert_int_equal(dayclear_query(db(), "COPY dc_markets TO STDOUT", &reading), DAYCLEAR_FAILED);
    assert_rows("SELECT count(*), 1 = 1 FROM markets; -- a comment", "1 1");
}

TEST(ON_BOTH, deleting_leaves_nothing_behind) {
    import(sample("omie"));
    replay("base");
    assert_fails(dayclear_delete_run(db(), "other"), "no run \"other\"");
    assert_fails(dayclear_delete_market(db(), "omie", false), "--with-runs");
    assert_ok(dayclear_delete_market(db(), "omie", true));
    assert_rows("SELECT (SELECT count(*) FROM dc_order_rows) + (SELECT count(*) FROM dc_prices) + "
                "(SELECT count(*) FROM dc_periods) + (SELECT count(*) FROM dc_imports)",
                "0");
}

TEST(ON_POSTGRES, a_read_only_role_can_query_verify_and_export) {
    import(sample("native"));
    replay("base");
    execute("CREATE ROLE analyst LOGIN");
    execute(text("GRANT USAGE ON SCHEMA %s TO analyst", t.schema));
    execute(text("GRANT SELECT ON ALL TABLES IN SCHEMA %s TO analyst", t.schema));
    dc_format(t.database, sizeof t.database, "%s",
              replaced(t.database, "user=dayclear", "user=analyst"));
    assert_contains(command("query", "--saved", "accuracy").out, "2024-01-15");
    assert_contains(command("status").out, "Market native");
    assert_int_equal(command("verify", "--run", "base").status, 0);
    assert_int_equal(command("export", "-o", "copy").status, 0);
    assert_contains(command("delete", "--run", "base").err, "permission denied");
}

TEST(ON_POSTGRES, the_schema_may_come_from_the_url_and_have_any_name) {
    assert_ok(try_open(text("%s&options=-csearch_path%%3Dby_url", t.database), NULL));
    assert_ok(try_open(t.database, "Odd, \"name\""));
    assert_rows("SELECT schemaname FROM pg_tables WHERE tablename = 'dc_version' AND schemaname "
                "NOT LIKE 'test%' ORDER BY 1",
                "Odd, \"name\"; by_url");
}

TEST(ON_POSTGRES, passwords_are_honoured_and_never_shown) {
    const char *socket = replaced(getenv("DAYCLEAR_TEST_PG_DIR"), "/", "%2F");
    execute("CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'sesame'");
    const char *const wrong[] = {"hunter2", "hun%zzter2", "hun@ter2", "hun/ter2"};
    for (size_t i = 0; i < DC_COUNT(wrong); i++) {
        const char *url = text("postgresql://guarded:%s@%s/postgres", wrong[i], socket);
        const ending endings[] = {command("status", "--db", url), command("status", url),
                                  command("import", url)};
        for (size_t e = 0; e < DC_COUNT(endings); e++)
            assert_that(endings[e].status > 0 && !strstr(endings[e].err, "ter2") &&
                            !strstr(endings[e].err, "hun"),
                        "%s", endings[e].err);
    }
    put_file("pgpass", "*:*:*:guarded:sesame\n");
    assert_int_equal(chmod("pgpass", 0600), 0);
    shell("PGPASSFILE=pgpass PGUSER=guarded PGDATABASE=postgres PGHOST=$DAYCLEAR_TEST_PG_DIR "
          "DAYCLEAR_SCHEMA=%s "
          "DAYCLEAR_DB=postgresql:// \"$DAYCLEAR_BUILD/dayclear\" status",
          t.schema);
}
