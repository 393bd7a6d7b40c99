/* The first release's database, where it may not be upgraded and where users have added to it. */
#include "tests/store/reader.h"

static void run_sql(const char *sql) {
    put_file("script.sql", sql);
    shell(t.postgres ? "psql -XqAt -F ' ' -v ON_ERROR_STOP=1 '%s' -c 'SET search_path = %s' -f "
                       "script.sql >answer"
                     : "sqlite3 -bail -separator ' ' '%s' <script.sql >answer # %s",
          t.database, t.schema);
}

static void restore_format_1(void) {
    shell("tar -xf '%s/tests/released/0.1.0/%s.tar.xz'", t.root,
          t.postgres ? "postgres" : "sqlite");
    if (t.postgres)
        shell("sed s/released_schema/%s/g released.sql | psql -Xq1 -v ON_ERROR_STOP=1 '%s'",
              t.schema, t.database);
    else
        shell("install -m 644 released.db '%s'", t.database);
}

static void assert_format_1(void) {
    run_sql("SELECT version FROM dc_version");
    assert_string_equal(file_text("answer"), "1\n");
}

static void become(const char *from, const char *to) {
    dc_format(t.database, sizeof t.database, "%s",
              replaced(t.database, text("user=%s", from), text("user=%s", to)));
}

static void become_analyst(void) {
    run_sql(text("CREATE ROLE %s LOGIN; ALTER ROLE %s SET default_transaction_read_only = on;"
                 "GRANT USAGE ON SCHEMA %s TO %s; GRANT SELECT ON ALL TABLES IN SCHEMA %s TO %s",
                 t.schema, t.schema, t.schema, t.schema, t.schema, t.schema));
    become("dayclear", t.schema);
}

TEST(ON_BOTH, an_earlier_format_is_read_without_the_right_to_upgrade_it) {
    restore_format_1();
    if (t.postgres)
        become_analyst();
    else
        shell("chmod 444 '%s'", t.database);
    const char *as_it_is = read_everything("reader");
    with_reader(
        "for words in migrate 'delete --run grid'; do"
        "  if reader $words 2>err; then exit 1; fi; grep 'permission to upgrade' err; done");
    if (t.postgres)
        become(t.schema, "dayclear");
    else
        shell("cmp released.db '%s'; test ! -e '%s-wal'; chmod 644 '%s'", t.database, t.database,
              t.database);
    assert_format_1();
    assert_string_equal(read_everything("writer"), as_it_is);
}

TEST(ON_BOTH, a_read_only_handle_follows_an_earlier_format_without_upgrading_it) {
    restore_format_1();
    assert_ok(dayclear_open(
        &(dayclear_open_options){t.database, t.postgres ? t.schema : NULL, .read_only = true},
        &t.handle));
    const char *count = "SELECT count(*) FROM runs WHERE run = 'renamed'";
    assert_rows(count, "0");
    assert_fails(dayclear_query(db(), "DELETE FROM dc_runs", &(dayclear_query_options){0}),
                 "--write");
    run_sql("UPDATE dc_runs SET name = 'renamed' WHERE name = 'grid'");
    assert_rows(count, "1");
    assert_format_1();
    assert_int_equal(command("delete", "--run", "renamed").status, 0);
    assert_rows(count, "0");
}

TEST(ON_SQLITE, a_reading_command_that_upgrades_keeps_the_journal_mode) {
    restore_format_1();
    run_sql("PRAGMA journal_mode = DELETE");
    assert_int_equal(command("runs").status, 0);
    run_sql("PRAGMA journal_mode; SELECT version > 1 FROM dc_version");
    assert_string_equal(file_text("answer"), "delete\n1\n");
}

TEST(ON_BOTH, an_upgrade_keeps_what_users_have_built) {
    restore_format_1();
    run_sql("CREATE TABLE remarks (run TEXT); INSERT INTO remarks VALUES ('grid');"
            "CREATE VIEW remarked AS SELECT run, market FROM runs JOIN remarks USING (run);"
            "CREATE VIEW remarked_markets AS SELECT market FROM remarked;");
    if (!t.postgres)
        run_sql("CREATE TRIGGER remark INSTEAD OF DELETE ON runs "
                "BEGIN DELETE FROM remarks WHERE run = OLD.run; END;");
    assert_rows("SELECT market FROM remarked_markets", "native");
    if (!t.postgres) {
        execute("DELETE FROM runs");
        assert_rows("SELECT count(*) FROM remarks", "0");
    }
}

TEST(ON_POSTGRES, a_new_database_never_replaces_a_users_view) {
    run_sql(text("CREATE SCHEMA %s; CREATE VIEW prices AS SELECT 7 AS mine", t.schema));
    assert_contains(command("status").err, "already has a table or view named prices");
    run_sql("ALTER VIEW prices RENAME TO my_prices");
    assert_rows("SELECT mine, (SELECT count(*) FROM prices) FROM my_prices", "7 0");
}

TEST(ON_POSTGRES, an_upgrade_stays_in_the_schema_that_holds_the_tables) {
    restore_format_1();
    shell("PGOPTIONS=-csearch_path=public,%s \"$DAYCLEAR_BUILD/dayclear\" migrate --db '%s'",
          t.schema, t.database);
    assert_rows("SELECT count(*) FROM pg_class WHERE relnamespace = CAST('public' AS regnamespace) "
                "AND relname IN ('prices', 'dc_own_views')",
                "0");
}

TEST(ON_SQLITE, a_view_never_takes_the_name_of_a_users_table) {
    restore_format_1();
    run_sql("DROP VIEW site_results; CREATE TABLE Site_Results AS SELECT 7 AS mine");
    assert_contains(command("migrate").err, "view site_results is left out");
    assert_rows("SELECT mine FROM site_results", "7");
}
