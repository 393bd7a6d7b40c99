/* The promises to the users of each release: their programs keep working, and their databases open
 * whole. Every test goes through the folders that record.sh has added beside this file. */
#include "tests/support.h"

#include <glob.h>
#include <math.h>

/* A view's sums may be added up in another order. */
static const double SUM_TOLERANCE = 1e-9;

/* Two searches at a gap of 0 agree this well, relatively. */
static const double OPTIMUM_TOLERANCE = 1e-6;

typedef struct {
    char **at;
    size_t count;
} pieces;

static pieces split(const char *whole, const char *separators) {
    pieces all = {dc_arena_alloc(&t.arena, strlen(whole) + 1, sizeof(char *)), 0};
    assert_non_null(all.at);
    for (char *rest = text("%s", whole); rest && *rest;)
        all.at[all.count++] = strsep(&rest, separators);
    return all;
}

static pieces paths(const char *pattern) {
    glob_t found;
    assert_that(glob(pattern, 0, NULL, &found) == 0, "nothing matches %s", pattern);
    char *list = "";
    for (size_t i = 0; i < found.gl_pathc; i++)
        list = text("%s%s\n", list, found.gl_pathv[i]);
    globfree(&found);
    return split(list, "\n");
}

static void for_each_release(void (*check)(const char *release)) {
    pieces releases = paths(text("%s/tests/released/*/", t.root));
    for (size_t i = 0; i < releases.count; i++) {
        fresh_database();
        shell("rm -rf ./*; tar -xf '%s/inputs.tar.xz'; tar -xf '%s/%s.tar.xz'", releases.at[i],
              releases.at[i], t.postgres ? "postgres" : "sqlite");
        check(releases.at[i]);
    }
}

/* A dump holds no statistics, without which PostgreSQL takes minutes over the views of changes. */
static void restore_database(void) {
    if (t.postgres)
        shell("sed -n 's/^CREATE TABLE \\([^ ]*\\).*/ANALYZE \\1;/p' released.sql >analyze.sql;"
              "sed s/released_schema/%s/g released.sql analyze.sql | psql -Xq1 -v ON_ERROR_STOP=1 "
              "'%s'",
              t.schema, t.database);
    else
        shell("cp released.db '%s'", t.database);
}

/* Runs a shell line in which $program works on the test's database. */
static void with_program(const char *line) {
    shell("export DAYCLEAR_DB='%s' %s; program=\"$DAYCLEAR_BUILD/dayclear\"; %s", t.database,
          t.postgres ? text("DAYCLEAR_SCHEMA=%s", t.schema) : "", line);
}

static bool same_cell(const char *a, const char *b, double tolerance) {
    double x = 0;
    double y = 0;
    return strcmp(a, b) == 0 || (dc_read_number(a, &x) && dc_read_number(b, &y) &&
                                 fabs(x - y) <= tolerance * fmax(1, fabs(x)));
}

static void assert_same_cells(const char *what, const char *expected, const char *actual,
                              const char *separators, double tolerance) {
    pieces then = split(expected, separators);
    pieces now = split(actual, separators);
    for (size_t i = 0; i < then.count && i < now.count; i++)
        assert_that(same_cell(then.at[i], now.at[i], tolerance),
                    "%s, cell %zu: \"%s\" is now \"%s\"", what, i + 1, then.at[i], now.at[i]);
    assert_that(then.count == now.count, "%s: %zu cells are now %zu", what, then.count, now.count);
}

static void assert_views_unchanged(const char *release) {
    with_program(text("sh '%s/tests/released/views.sh' \"$program\" '%s/interface.txt' now", t.root,
                      release));
    pieces files = paths("views/*.csv");
    for (size_t i = 0; i < files.count; i++)
        assert_same_cells(files.at[i], file_text(files.at[i]),
                          file_text(replaced(files.at[i], "views/", "now/")), ",\r\n",
                          SUM_TOLERANCE);
}

static void check_interface(const char *release) {
    shell("sh '%s/tests/released/interface.sh' '%s' \"$DAYCLEAR_BUILD\" >now.txt;"
          "grep -vxFf now.txt '%s/interface.txt' >gone.txt || [ $? = 1 ]",
          t.root, t.root, release);
    assert_string_equal(file_text("gone.txt"), "");
}

TEST(ON_SQLITE, no_released_name_has_gone_and_no_released_migration_has_changed) {
    for_each_release(check_interface);
}

static void check_views(const char *release) {
    restore_database();
    assert_views_unchanged(release);
    assert_int_equal(number("SELECT version FROM dc_version"),
                     paths(text("%s/migrations/*.sql", t.root)).count);
    if (!t.postgres) {
        /* SQLite 3.40 sees nulls that are not there, in a table whose key is not its first columns.
         */
        shell("sqlite3 '%s' 'PRAGMA integrity_check(100000)' 'PRAGMA foreign_key_check' >checks;"
              "sed '/^ok$/d; /^NULL value in /d' checks >faults",
              t.database);
        assert_string_equal(file_text("faults"), "");
    }
}

TEST(ON_BOTH, a_released_database_shows_every_view_unchanged) {
    for_each_release(check_views);
}

static void check_price_steps(const char *release) {
    (void)release;
    restore_database();
    assert_rows("SELECT run, price_step, sum(exact) FROM price_errors "
                "WHERE run IN ('jepx', 'native') GROUP BY 1, 2 ORDER BY 1",
                "jepx 10 6; native 0.01 3");
}

TEST(ON_BOTH, released_prices_have_their_sources_last_decimal) {
    for_each_release(check_price_steps);
}

static void check_runs_verify(const char *release) {
    (void)release;
    restore_database();
    pieces runs = split(replaced(rows("SELECT run FROM runs"), "; ", ";"), ";");
    for (size_t i = 0; i < runs.count; i++) {
        const char *run = runs.at[i];
        bool failed = strcmp(run, "failed") == 0;
        dayclear_verify_summary summary = {0};
        dc_status status = dayclear_verify(db(), &(dayclear_verify_options){.run = run}, &summary);
        assert_that(status == (failed ? DAYCLEAR_FAILED : DAYCLEAR_OK) && summary.violations == 0,
                    "run %s: %s", run, command("verify", "--run", run).out);
        assert_true(summary.days_checked > 0);
        assert_int_equal(summary.days_failed, failed);
        assert_int_equal(summary.days_stale, strcmp(run, "stale") == 0);
    }
}

TEST(ON_BOTH, every_released_run_verifies) {
    for_each_release(check_runs_verify);
}

static void assert_same_runs(const char *expected, const char *actual) {
    static const char *const queries[] = {
        "day, status, cost, horizon_cost FROM run_days", "day, period, location, price FROM prices",
        "day, period, unit, output_mw, startup_cost, stored_mwh FROM dispatch"};
    for (size_t i = 0; i < DC_COUNT(queries); i++)
        assert_same_cells(
            queries[i],
            rows(text("SELECT %s WHERE run = '%s' ORDER BY 1, 2, 3", queries[i], expected)),
            rows(text("SELECT %s WHERE run = '%s' ORDER BY 1, 2, 3", queries[i], actual)), "; ",
            OPTIMUM_TOLERANCE);
}

static void check_resuming(const char *release) {
    (void)release;
    restore_database();
    dayclear_replay_options options = run_named("half");
    options.market = "days";
    options.gap = 0;
    options.look_ahead_h = 6;
    dayclear_replay_summary summary = replay_with(options);
    assert_true(summary.days_kept == 2 && summary.days_cleared == 2);
    assert_same_runs("whole", "half");
}

TEST(ON_BOTH, a_half_finished_released_run_resumes_to_the_undisturbed_result) {
    for_each_release(check_resuming);
}

/* This fails if a digest of inputs, or the record of a run's options, is spelled anew. */
static void check_work_is_kept(const char *release) {
    (void)release;
    static const char *const state =
        "SELECT run, day, status, stale, seconds FROM run_days ORDER BY 1, 2";
    /* Earlier releases passed over RTS-GMLC's pointers, whose notes change no day. */
    static const char *const parts =
        "SELECT p.id, p.replaced FROM dc_parts p JOIN dc_imports i ON i.id = p.import_id "
        "WHERE i.format <> 'rts-pointers' OR p.kind <> 'source_notes' ORDER BY 1";
    restore_database();
    const char *runs_before = rows(state);
    const char *parts_before = rows(parts);
    /* With another last line a file has another hash, so its rows are compared. */
    with_program("rm -r markets/troubled; for file in markets/*/*.csv; do echo >>$file; done;"
                 "for folder in markets/*; do \"$program\" import $folder --market ${folder#*/};"
                 "done");
    assert_string_equal(rows(parts), parts_before);
    with_program("while read -r words; do \"$program\" $words --jobs 1; done <runs.txt");
    import("later/next-day.csv", .market = "days");
    assert_string_equal(rows(state), runs_before);
}

TEST(ON_BOTH, released_inputs_and_runs_are_recognised_when_given_again) {
    for_each_release(check_work_is_kept);
}

static void check_commands(const char *release) {
    (void)release;
    static const char *const days = "SELECT run, day, status, stale FROM run_days ORDER BY 1, 2";
    static const char *const optima =
        "SELECT run, day, welfare FROM run_days JOIN runs USING (run) WHERE scenario IS NULL AND "
        "gap < 1e-6 AND run NOT IN (SELECT run FROM study_results) ORDER BY 1, 2";
    restore_database();
    const char *days_then = rows(days);
    const char *optima_then = rows(optima);
    fresh_database();
    with_program("sh fill.sh \"$program\"");
    assert_string_equal(rows(days), days_then);
    assert_same_cells("welfare", optima_then, rows(optima), "; ", OPTIMUM_TOLERANCE);
}

TEST(ON_SQLITE, a_released_script_still_reaches_its_results) {
    for_each_release(check_commands);
}
