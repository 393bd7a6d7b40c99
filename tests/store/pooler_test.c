/* PostgreSQL behind PgBouncer in transaction mode. Each test starts its own, on a private socket.
 * It has a single server session, so whatever one client leaves there, the next one finds. */
#include "tests/support.h"

static const char *const SESSION_STATE =
    "SELECT pg_backend_pid(), current_user, current_setting('search_path'), current_setting('jit'),"
    " current_setting('work_mem'), current_setting('extra_float_digits'),"
    " current_setting('lock_timeout'), (SELECT count(*) FROM pg_prepared_statements),"
    " (SELECT count(*) FROM pg_cursors), (SELECT count(*) FROM pg_listening_channels()),"
    " (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'),"
    " (SELECT count(*) FROM pg_class WHERE relnamespace = pg_my_temp_schema())";

/* The pooler makes a setting of its own in each session, which must survive. */
static void start_pooler(const char *setting) {
    const char *server = getenv("DAYCLEAR_TEST_PG_DIR");
    put_file("pooler/users", "\"dayclear\" \"\"\n");
    put_file("pooler/ini",
             text("[databases]\npostgres = host=%s connect_query='SET lock_timeout = 60000'\n"
                  "[pgbouncer]\nlisten_addr =\nunix_socket_dir = %s/pooler\nlisten_port = 6432\n"
                  "auth_type = trust\nauth_file = users\npool_mode = transaction\n"
                  "default_pool_size = 1\n%s\n",
                  server, t.folder, setting));
    dc_format(t.database, sizeof t.database,
              "postgresql:///postgres?host=%s/pooler&port=6432&user=dayclear", t.folder);
    /* It runs as the server's user, as it refuses root. It ends when the test's folder goes, even
     * after a failure. */
    shell("chmod 755 .; cd pooler; chmod -R a+rwX .; PATH=$PATH:/usr/sbin;"
          "owner=$(stat -c %%U \"$DAYCLEAR_TEST_PG_DIR\");"
          "{ pgbouncer $(test $(id -u) != 0 || echo -u $owner) ini & "
          "  while test -e ini && kill -0 $PPID; do sleep 0.2; done; kill $!; } >log 2>&1 &"
          "for try in $(seq 600); do test -S .s.PGSQL.6432 && exit; sleep 0.05; done; cat log; "
          "exit 1");
}

static char *session_state(void) {
    shell("psql -XAt '%s' -c \"%s\" >state", t.database, SESSION_STATE);
    return file_text("state");
}

TEST(ON_POSTGRES, runs_through_a_pooler_stay_in_their_own_schema) {
    pid_t programs[12];
    const char *const schemas[] = {text("%s_even", t.schema), text("%s_odd", t.schema)};
    start_pooler("");
    const char *before = session_state();
    for (size_t i = 0; i < DC_COUNT(schemas); i++)
        assert_int_equal(command("import", sample("native"), "--schema", schemas[i]).status, 0);
    for (size_t i = 0; i < DC_COUNT(programs); i++)
        programs[i] = start("replay", "--run", text("%02zu", i), "--schema", schemas[i % 2]);
    for (size_t i = 0; i < DC_COUNT(programs); i++) {
        ending ended = finish(programs[i]);
        assert_that(ended.status == 0, "%s", ended.err);
    }
    assert_rows(text("SELECT run FROM %s.run_days ORDER BY 1", schemas[0]),
                "00; 02; 04; 06; 08; 10");
    assert_rows(text("SELECT run FROM %s.run_days ORDER BY 1", schemas[1]),
                "01; 03; 05; 07; 09; 11");
    assert_string_equal(session_state(), before);
}

TEST(ON_POSTGRES, a_pooler_gives_the_same_results_whatever_others_leave_in_its_session) {
    import(sample("blocks"));
    replay("base");
    const char *direct = text("%s%s", inputs(), results_of("base"));
    const char *other_schema = text("%s", t.schema);
    fresh_database();
    start_pooler("");
    db();
    shell("psql -X '%s' -c 'SET search_path = %s; SET extra_float_digits = -12'", t.database,
          other_schema);
    import(sample("blocks"));
    replay("base");
    assert_string_equal(text("%s%s", inputs(), results_of("base")), direct);
    assert_rows(text("SELECT run FROM %s.runs", t.schema), "base");
}

TEST(ON_POSTGRES, users_statements_leave_nothing_in_a_poolers_session) {
    static const char *const statements[] = {
        "SET search_path = elsewhere",
        "SELECT set_config('work_mem', '77MB', false)",
        "RESET ALL",
        "SET ROLE pg_monitor",
        "SET SESSION AUTHORIZATION pg_monitor",
        "PREPARE kept AS SELECT 1",
        "SELECT pg_advisory_lock(1)",
        "SELECT pg_advisory_lock(2), 1 / (2 - n) FROM generate_series(1, 2) n",
        "CREATE TEMPORARY TABLE dc_runs (id BIGINT)",
        "DECLARE kept CURSOR WITH HOLD FOR SELECT 1",
        "LISTEN news",
        "BEGIN",
        "COMMIT"};
    start_pooler("");
    const char *before = session_state();
    assert_contains(before, "|1min|");
    for (size_t i = 0; i < DC_COUNT(statements); i++) {
        for (int write = 0; write <= 1; write++) {
            dc_status status =
                dayclear_query(db(), statements[i], &(dayclear_query_options){.write = write});
            if (write && !strstr(statements[i], "1 / "))
                assert_ok(status);
            const char *after = session_state();
            assert_that(strcmp(after, before) == 0, "%s leaves %s", statements[i], after);
        }
    }
    execute("CREATE TABLE mine AS SELECT 'é' AS letter");
    assert_rows(text("SELECT letter FROM %s.mine", t.schema), "é");
    assert_fails(dayclear_query(db(), "VACUUM mine", &(dayclear_query_options){.write = true}),
                 "connect to the server itself");
}

static void check_startup_options(const char *setting) {
    start_pooler(setting);
    const char *before = session_state();
    shell("export DAYCLEAR_DB='%s'; program=\"$DAYCLEAR_BUILD/dayclear\";"
          "PGOPTIONS='-c search_path=%s --work-mem=77\\ MB' \"$program\" query 'SHOW work_mem' "
          ">shown;"
          "\"$program\" import '%s' --db \"$DAYCLEAR_DB&options=-csearch_path%%3D%s\"",
          t.database, t.schema, sample("native"), t.schema);
    assert_contains(file_text("shown"), "77MB");
    assert_rows("SELECT market FROM markets", "native");
    assert_string_equal(session_state(), before);
}

TEST(ON_POSTGRES, startup_options_hold_where_a_pooler_refuses_them) {
    check_startup_options("");
}

TEST(ON_POSTGRES, startup_options_hold_where_a_pooler_drops_them) {
    check_startup_options("ignore_startup_parameters = options");
}

TEST(ON_POSTGRES, without_a_pooler_users_keep_their_session_and_may_vacuum) {
    execute("CREATE TEMPORARY TABLE chosen AS SELECT 7 AS n");
    execute("SET work_mem = '77MB'");
    execute("SET search_path = elsewhere");
    import(sample("native"));
    execute("VACUUM dc_markets");
    execute("CREATE INDEX CONCURRENTLY by_currency ON dc_markets (currency)");
    execute("DO $$ BEGIN UPDATE dc_markets SET currency = 'CHF'; COMMIT; END $$");
    assert_rows("SELECT n, current_setting('work_mem'), currency FROM chosen, markets",
                "7 77MB CHF");
}
