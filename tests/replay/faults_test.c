/* Kills, full disks and lost servers: the database holds whole days only, and the same command
 * ends with the results of an undisturbed one. */
#include "tests/support.h"

#include "base/calendar.h"
#include "base/random.h"
#include "tests/sizes.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { DAYS = 16 };

static void make_example(int days, int regions) {
    shell("\"$DAYCLEAR_BUILD/make-example\" example %d %d 4", days, regions);
}

static void prepare_reference(void) {
    make_example(DAYS, 1);
    import("example");
    replay("reference");
}

/* Counts the rows that differ from the reference on the days stored, or stand without their day. */
static void assert_whole_days(const char *run) {
    static const char *const tables[][2] = {
        {"dc_run_days", "status, welfare, bound"},
        {"dc_run_parts", "part_id"},
        {"dc_zone_results", "period, zone, price, margin_price, sell_ratio, buy_ratio"},
        {"dc_prices", "period, location, price, price_low"},
        {"dc_flows", "period, line, flow_mw"}};
    const char *id = text("(SELECT id FROM dc_runs WHERE name = '%s')", run);
    char *sql = "SELECT 0";
    for (size_t i = 0; i < DC_COUNT(tables); i++)
        sql = text("%s + (SELECT count(*) FROM (SELECT 1 FROM %s WHERE run_id = %s OR (run_id = "
                   "(SELECT id FROM dc_runs "
                   "WHERE name = 'reference') AND day_id IN (SELECT day_id FROM dc_run_days WHERE "
                   "run_id = %s)) "
                   "GROUP BY day_id, %s HAVING count(*) <> 2 OR count(DISTINCT run_id) <> 2) odd)",
                   sql, tables[i][0], id, id, tables[i][1]);
    assert_rows(sql, "0");
}

static double days_of(const char *run) {
    return number(text("SELECT count(*) FROM run_days WHERE run = '%s'", run));
}

static void assert_resumes(const char *run) {
    assert_whole_days(run);
    replay(run);
    assert_whole_days(run);
    assert_true(days_of(run) == days_of("reference"));
}

static long kills_wanted(void) {
    const char *kills = getenv("DAYCLEAR_KILLS");
    return kills ? strtol(kills, NULL, 10) : sized(15, 8);
}

/* Whether the kill came in time; if not, the program must have succeeded. */
static bool killed_within(pid_t program, double seconds, dc_random *random) {
    usleep((useconds_t)(1e6 * seconds * dc_random_unit(random)));
    assert_int_equal(kill(program, SIGKILL), 0);
    ending ended = finish(program);
    assert_that(ended.status == 0 || ended.status == -SIGKILL, "%s", ended.err);
    return ended.status != 0;
}

TEST(ON_BOTH, a_replay_survives_kills) {
    prepare_reference();
    dc_random random = {3};
    double started = dc_seconds();
    assert_int_equal(command("replay", "--run", "killed", "--jobs", "2").status, 0);
    double seconds = dc_seconds() - started;
    long midway = 0;
    for (long kills = 0; kills < kills_wanted() || midway == 0;) {
        assert_ok(dayclear_delete_run(db(), "killed"));
        while (killed_within(start("replay", "--run", "killed", "--jobs", "2"), seconds, &random)) {
            kills++;
            assert_whole_days("killed");
            midway += days_of("killed") > 0 && days_of("killed") < DAYS;
            seconds *= 1.01;
        }
        assert_true(days_of("killed") == DAYS);
        assert_resumes("killed");
        seconds *= 0.95;
    }
    print_message("%ld kills left a run half done\n", midway);
}

TEST(ON_BOTH, an_import_survives_kills) {
    make_example(DAYS, 1);
    dc_random random = {4};
    double started = dc_seconds();
    assert_int_equal(command("import", "example").status, 0);
    double seconds = dc_seconds() - started;
    const char *counts = "SELECT (SELECT count(*) FROM orders), (SELECT count(*) FROM capacities)";
    const char *all = rows(counts);
    const char *whole_files = text("[0 0] [0 %s] [%s]", strchr(all, ' ') + 1, all);
    for (long kills = 0; kills < kills_wanted() / 2;) {
        fresh_database();
        kills += killed_within(start("import", "example"), seconds, &random);
        assert_contains(whole_files, text("[%s]", rows(counts)));
        import("example");
        assert_rows(counts, all);
    }
}

static void wait_for_days(const char *run, double days) {
    for (double started = dc_seconds(); days_of(run) < days; usleep(500))
        assert_true(dc_seconds() - started < 120);
}

TEST(ON_BOTH, four_workers_store_each_day_once_though_one_is_killed) {
    const int days = sized(40, 20);
    make_example(days, sized(2, 1));
    import("example");
    replay("reference");
    const char *const shards[] = {"1/4", "2/4", "3/4", "4/4"};
    /* First each with a share of its own, then all after the same days. */
    for (int shared = 0; shared < 2; shared++) {
        const char *run = shared ? "overlapping" : "sharded";
        pid_t workers[5];
        for (int i = 0; i < 4; i++)
            workers[i] =
                start("replay", "--run", run, "--jobs", "1", "--shard", shared ? "1/1" : shards[i]);
        wait_for_days(run, 4);
        assert_int_equal(kill(workers[3], SIGKILL), 0);
        (void)finish(workers[3]);
        assert_whole_days(run);
        workers[3] =
            start("replay", "--run", run, "--jobs", "1", "--shard", shared ? "1/1" : shards[3]);
        for (int i = 0; i < 4; i++) {
            ending ended = finish(workers[i]);
            assert_that(ended.status == 0, "%s", ended.err);
        }
        assert_true(days_of(run) == days);
        assert_resumes(run);
    }
}

TEST(ON_SQLITE, a_full_disk_leaves_whole_days_in_the_file) {
    prepare_reference();
    const char *full = text("FULL_DISK=full LD_PRELOAD=$DAYCLEAR_BUILD/full-disk.so "
                            "ASAN_OPTIONS=verify_asan_link_order=0 "
                            "\"$DAYCLEAR_BUILD/dayclear\" --db '%s'",
                            t.database);
    for (int kilobytes = 0; kilobytes <= 900; kilobytes += 300) {
        const char *run = text("full%d", kilobytes);
        shell("truncate -s %dK full; ! %s replay --run %s 2> err", kilobytes, full, run);
        assert_contains(file_text("err"), "disk is full");
        assert_true(days_of(run) < DAYS && (kilobytes < 900 || days_of(run) > 0));
        assert_resumes(run);
    }
    shell("truncate -s 200K full; ! %s import example/orders.csv --market other", full);
    assert_rows("SELECT count(*) FROM orders WHERE market = 'other'", "0");
}

static void on_fifth_day(void *context, const dayclear_day_report *report) {
    if (report->days_done == 5)
        shell("%s", (const char *)context);
}

static void survive(const char *run, const char *fault, const char *repair) {
    dayclear_replay_options options = run_named(run);
    options.jobs = 1;
    options.on_day = on_fifth_day;
    options.context = text("cd \"$DAYCLEAR_TEST_PG_DIR\"; %s", fault);
    dc_status status = dayclear_replay(db(), &options, NULL);
    const char *message = text("%s", dayclear_message(db()));
    shell("cd \"$DAYCLEAR_TEST_PG_DIR\"; %s", repair);
    assert_int_equal(status, DAYCLEAR_FAILED);
    assert_contains(message, "PostgreSQL: ");
    dayclear_close(t.handle);
    t.handle = NULL;
    assert_true(days_of(run) == 5);
    assert_resumes(run);
}

TEST(ON_POSTGRES, a_dropped_connection_a_restart_or_a_full_disk_leaves_whole_days) {
    prepare_reference();
    survive("dropped",
            "psql \"$DAYCLEAR_TEST_PG\" -c \"SELECT pg_terminate_backend(pid), pg_sleep(0.1) FROM "
            "pg_stat_activity "
            "WHERE application_name = 'dayclear'\"",
            "true");
    survive("restarted", "sh control restart -m immediate", "true");
    survive("full", "touch full",
            "sh control stop -m immediate || true; rm full; sleep 0.5; sh control start");
}

TEST(ON_POSTGRES, a_server_crash_amid_writes_leaves_whole_days) {
    make_example(sized(60, 30), sized(2, 1));
    import("example");
    replay("reference");
    pid_t program = start("replay", "--run", "crashed", "--jobs", "3");
    wait_for_days("crashed", 3);
    shell("sh \"$DAYCLEAR_TEST_PG_DIR/control\" restart -m immediate");
    ending ended = finish(program);
    assert_that(ended.status == 0 ||
                    (ended.status == 1 && strstr(ended.err, "the same command resumes")),
                "%s", ended.err);
    dayclear_close(t.handle);
    t.handle = NULL;
    assert_resumes("crashed");
}

TEST(ON_BOTH, a_busy_database_is_waited_for_and_can_be_read) {
    prepare_reference();
    dc_store *store = &db()->store;
    assert_ok(dc_store_begin(store, DC_WRITE));
    pid_t waiting = start("replay", "--run", "waited");
    assert_contains(command("query", "SELECT count(*) FROM run_days").out, "16");
    usleep(200000);
    assert_ok(dc_store_end(store, DAYCLEAR_OK));
    assert_int_equal(finish(waiting).status, 0);
    assert_true(days_of("waited") == DAYS);
    assert_resumes("waited");
}

/* The lock is never released meanwhile, so only the signal can end the program. */
TEST(ON_BOTH, ctrl_c_ends_a_wait_and_says_how_to_resume) {
    const int days = sized(200, 50);
    make_example(days, 1);
    import("example");
    dc_store *store = &db()->store;
    pid_t program = start("replay", "--run", "stopped", "--jobs", "2");
    wait_for_days("stopped", 1);
    assert_int_equal(kill(program, SIGINT), 0);
    assert_ok(dc_store_begin(store, DC_WRITE));
    ending ended = finish(program);
    assert_ok(dc_store_end(store, DAYCLEAR_OK));
    assert_int_equal(ended.status, 130);
    assert_contains(ended.err, "run the same command again to resume");
    assert_true(replay("stopped").days_cleared > 0 && days_of("stopped") == days);
}

static void interrupt(void *context, const dayclear_day_report *report) {
    if (report->days_done == 2)
        dayclear_interrupt(context);
}

TEST(ON_BOTH, an_interrupted_handle_can_go_on) {
    prepare_reference();
    dayclear_replay_options options = run_named("stopped");
    options.jobs = 1;
    options.on_day = interrupt;
    options.context = db();
    assert_int_equal(dayclear_replay(db(), &options, NULL), DAYCLEAR_INTERRUPTED);
    assert_true(days_of("stopped") == 2);
    assert_resumes("stopped");
}
