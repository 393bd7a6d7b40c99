/* Removing stored rows, passing over unchanged files, and replays that an import overtakes. */
#include "tests/support.h"

#define DAY(day, price)                                                                            \
    "2024-01-0" #day ",1,A,sell," #price ",50\n2024-01-0" #day ",1,A,buy,90,20\n"
#define DAYS "SELECT DISTINCT day FROM orders ORDER BY 1"

static void verify(const char *run) {
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = run}, NULL));
}

TEST(ON_BOTH, prune_removes_what_files_and_folders_no_longer_have) {
    put_file("m/orders.csv", ORDERS DAY(1, 10) DAY(2, 20));
    put_file("m/capacities.csv", CAPACITIES "2024-01-02,1,A,B,5\n");
    put_file("m/old.csv", ORDERS DAY(3, 30));
    put_file("m/emptied.csv", ORDERS DAY(4, 40));
    put_file("m2.csv", ORDERS DAY(5, 50));
    import("m");
    import("m2.csv");
    replay("base");
    const char *results = results_of("base");
    put_file("m/orders.csv", ORDERS DAY(2, 20));
    put_file("m/emptied.csv", ORDERS);
    put_file("m/junk.csv", "what,ever\n");
    shell("rm m/capacities.csv; mv m/old.csv m/renamed.csv");
    assert_fails(try_import("m", .prune = true), "junk.csv");
    assert_rows("SELECT count(DISTINCT day) FROM orders", "5");
    shell("rm m/junk.csv");
    assert_contains(command("import", "m", "--prune").err, "removed 2 rows that");
    assert_rows(DAYS, "2024-01-02; 2024-01-03; 2024-01-05");
    assert_rows("SELECT count(*) FROM capacities", "0");
    assert_rows("SELECT stale FROM run_days ORDER BY day", "1; 1; 0; 1; 0");
    assert_string_equal(results_of("base"), results);
    verify("base");
    assert_int_equal(replay("new").days_cleared, 3);
}

TEST(ON_BOTH, rows_are_deleted_by_day_file_and_kind) {
    long count = 0;
    put_file("a.csv", ORDERS DAY(1, 10) DAY(2, 20) DAY(3, 30));
    put_file("b.csv", ORDERS DAY(4, 40));
    import("a.csv");
    import("b.csv");
    dayclear_delete_inputs_options day = {.from = "2024-01-02", .to = "2024-01-02"};
    assert_ok(dayclear_delete_inputs(db(), &day, &count));
    assert_int_equal(count, 2);
    assert_fails(dayclear_delete_inputs(db(), &day, NULL), "holds no such rows");
    shell("rm b.csv");
    assert_string_equal(command("delete", "--file", "b.csv").out, "Deleted 2 imported rows.\n");
    assert_rows(DAYS, "2024-01-01; 2024-01-03");
    assert_rows("SELECT count(DISTINCT day) FROM periods", "2");
    assert_int_equal(command("delete", "--kind", "order").status, 2);
    assert_int_equal(command("delete", "--kind", "orders", "--run", "base").status, 2);
    assert_int_equal(dayclear_delete_inputs(db(), &(dayclear_delete_inputs_options){0}, NULL),
                     DAYCLEAR_MISUSE);
    import("a.csv");
    assert_rows(DAYS, "2024-01-01; 2024-01-02; 2024-01-03");
}

TEST(ON_BOTH, a_pool_run_outlives_its_inputs) {
    const char *demand = "day,period,bus,demand_mw\n";
    for (int hour = 0; hour < 48; hour++)
        demand = text("%s2024-01-0%d,%d,B,100\n", demand, 1 + hour / 24, 1 + hour % 24);
    put_file("m/demand.csv", demand);
    put_file("m/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost\ncheap,A,0,200,10\ndear,B,0,200,50\n");
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw\nL,A,B,0.1,40\n");
    import("m");
    replay("grid");
    assert_int_equal(command("delete", "--market", "m", "--kind", "lines").status, 0);
    assert_int_equal(command("delete", "--from", "2024-01-02").status, 0);
    replay("plate");
    assert_rows("SELECT run, cost, stale FROM run_days ORDER BY 1",
                "grid 81600 1; grid 81600 1; plate 24000 0");
    verify("grid");
    assert_int_equal(command("delete", "--file", "m").status, 0);
    verify("grid");
    verify("plate");
}

/* Reading a file of short days makes a note; passing over it makes none. */
static bool is_parsed(const char *path, dayclear_import_options options) {
    t.notes[0] = '\0';
    assert_ok(import_with(path, options));
    return strstr(t.notes, "up to period 1") != NULL;
}
#define PARSED(path, ...) is_parsed(path, (dayclear_import_options){.context = NULL, __VA_ARGS__})

TEST(ON_BOTH, an_unchanged_file_is_not_parsed) {
    put_file("o.csv", ORDERS DAY(1, 10) DAY(2, 20));
    assert_true(PARSED("o.csv"));
    assert_false(PARSED("o.csv"));
    assert_false(PARSED("o.csv", .prune = true, .strict = true));
    assert_contains(command("import", "o.csv").out, "unchanged");
    put_file("new.csv", ORDERS DAY(2, 25));
    import("new.csv", .replace = true);
    assert_fails(try_import("o.csv"), "differ");
    assert_true(PARSED("o.csv", .replace = true));
    assert_rows("SELECT price FROM orders WHERE side = 'sell' ORDER BY day", "10; 20");
    assert_true(PARSED("o.csv", .market = "other"));
}

TEST(ON_BOTH, the_same_bytes_are_parsed_again_when_they_would_read_otherwise) {
    const char *map = "o.map";
    put_file("o.csv", "period;zone;side;price;quantity_mw\n1;A;sell;1.500;5\n");
    import("o.csv", .market = "m", .date = "2024-01-01", .decimal = "point");
    import("o.csv", .market = "m", .date = "2024-01-02", .decimal = "point");
    import("o.csv", .market = "m", .date = "2024-01-02", .decimal = "comma", .replace = true);
    assert_rows("SELECT price FROM orders ORDER BY day", "1.5; 1500");
    put_file("p.csv", "Date,Hour,Price\n2024-01-01,1,7\n");
    for (int cents = 0; cents < 2; cents++) {
        put_file(map,
                 text("key,value\ntable,published_prices\ncolumn.day,Date\ncolumn.period,Hour\n"
                      "value.location,A\ncolumn.price,Price\nprice_unit,%s\n",
                      cents ? "cent-per-kWh" : "per-MWh"));
        import("p.csv", .market = "m", .mappings = &map, .mapping_count = 1, .replace = true);
        assert_rows("SELECT price FROM published_prices", cents ? "70" : "7");
    }
}

TEST(ON_SQLITE, an_unchanged_file_is_checked_again_against_a_changed_network) {
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw\nL,A,B,0.1,40\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,B,100\n");
    import("m");
    put_file("m/lines.csv", replaced(file_text("m/lines.csv"), ",B,", ",C,"));
    assert_fails(try_import("m", .replace = true), "unknown bus \"B\"");
}

static void import_beside(void *other, const dayclear_day_report *report) {
    const char *path = "new.csv";
    if (report->days_done == 1)
        assert_int_equal(
            dayclear_import(other, &path, 1, &(dayclear_import_options){.replace = true}),
            DAYCLEAR_OK);
}

TEST(ON_BOTH, a_replay_tells_that_an_import_made_it_stale) {
    dayclear *other = NULL;
    dayclear_replay_summary summary;
    put_file("o.csv", ORDERS DAY(1, 10) DAY(2, 20));
    put_file("new.csv", ORDERS DAY(1, 15));
    import("o.csv");
    assert_ok(
        dayclear_open(&(dayclear_open_options){t.database, t.postgres ? t.schema : NULL}, &other));
    dayclear_replay_options options = run_named("base");
    options.jobs = 1;
    options.on_day = import_beside;
    options.context = other;
    assert_ok(dayclear_replay(db(), &options, &summary));
    dayclear_close(other);
    assert_int_equal(summary.days_stale, 1);
    assert_contains(t.notes, "run base is stale");
}

/* The triggers stand in for an import at the worst moment: the first day changes once it is stored,
 * and the second cannot be. */
TEST(ON_SQLITE, a_stale_replay_does_not_promise_to_resume) {
    put_file("o.csv", ORDERS DAY(1, 10) DAY(2, 20));
    import("o.csv");
    execute(
        "CREATE TRIGGER fail BEFORE INSERT ON dc_run_days WHEN EXISTS (SELECT 1 FROM dc_run_days "
        "WHERE run_id = NEW.run_id) BEGIN SELECT RAISE(ABORT, 'second day'); END");
    assert_contains(command("replay", "--run", "a", "--jobs", "1").err, "the same command resumes");
    execute("CREATE TRIGGER change AFTER INSERT ON dc_run_days BEGIN UPDATE dc_days SET "
            "input_digest = 'new' WHERE id = NEW.day_id; END");
    ending ended = command("replay", "--run", "b", "--jobs", "1");
    assert_int_equal(ended.status, 1);
    assert_contains(ended.err, "cannot be resumed");
    assert_null(strstr(ended.err, "resumes"));
}
