/* Reading an SQLite file changes nothing, and needs no right to write. */
#include "tests/store/reader.h"

#include <dlfcn.h>

/* The folder's name has the characters that mean something in a URI. */
#define FOLDER "'kept 100%?#'"
#define FILE_IN_FOLDER FOLDER "/a.db"
#define PROTECT "chmod 444 " FILE_IN_FOLDER "; chmod 555 " FOLDER ";"
#define UNPROTECT "chmod 644 " FILE_IN_FOLDER "; chmod 755 " FOLDER ";"
#define SNAPSHOT "{ ls -A " FOLDER "; cksum " FOLDER "/*; }"

static void close_database(void) {
    dayclear_close(t.handle);
    t.handle = NULL;
}

static void fill_database(void) {
    shell("mkdir %s", FOLDER);
    dc_format(t.database, sizeof t.database, "%s/kept 100%%?#/a.db", t.folder);
    import(sample("native"));
    replay("native");
    replay("grid");
    import(sample("pool"), .market = "pool");
    close_database();
    shell("%s", UNPROTECT);
}

TEST(ON_SQLITE, reading_needs_no_right_to_write_and_leaves_no_trace) {
    static const char *const journals[] = {"wal", "delete"};
    static const struct {
        const char *file, *folder;
    } modes[] = {{"444", "555"}, {"444", "777"}, {"666", "555"}, {"666", "777"}};
    fill_database();
    const char *expected = read_everything("writer");
    assert_contains(expected, "Market pool");
    for (size_t j = 0; j < DC_COUNT(journals); j++) {
        shell("sqlite3 '%s' 'PRAGMA journal_mode = %s'; %s >before", t.database, journals[j],
              SNAPSHOT);
        for (size_t m = 0; m < DC_COUNT(modes); m++) {
            shell("chmod %s '%s'; chmod %s %s", modes[m].file, t.database, modes[m].folder, FOLDER);
            assert_string_equal(read_everything("reader"), expected);
            shell("%s %s | diff before -", UNPROTECT, SNAPSHOT);
        }
    }
}

TEST(ON_SQLITE, writing_to_a_read_only_file_fails_and_leaves_no_trace) {
    fill_database();
    with_reader(SNAPSHOT " >before; chmod 444 " FILE_IN_FOLDER "; chmod 777 " FOLDER ";"
                         "if reader delete --run grid 2>err; then exit 1; fi;" SNAPSHOT
                         "| diff before -");
    assert_contains(file_text("err"), "a.db: attempt to write a readonly database");
}

TEST(ON_SQLITE, a_closed_pipe_leaves_no_log_behind) {
    fill_database();
    with_reader("writer query 'WITH RECURSIVE n AS (SELECT 1 FROM runs UNION ALL SELECT 1 FROM n) "
                "SELECT * FROM n' --format csv 2>err | head -n 1; ls -A " FOLDER " >left");
    assert_string_equal(file_text("left"), "a.db\n");
    assert_string_equal(file_text("err"), "");
}

TEST(ON_SQLITE, a_read_only_reader_sees_what_is_only_in_the_log) {
    fill_database();
    execute("UPDATE dc_runs SET name = 'logged' WHERE name = 'grid'");
    with_reader("chmod 644 " FOLDER "/*;" PROTECT "reader runs >beside;" UNPROTECT
                "mkdir backup; cp " FILE_IN_FOLDER " " FILE_IN_FOLDER "-wal backup;"
                "chmod 444 backup/*; chmod 777 backup; cksum backup/* >before;"
                "reader runs --db backup/a.db >backed-up; cksum backup/* | diff before -");
    assert_contains(file_text("beside"), "logged");
    assert_contains(file_text("backed-up"), "logged");
}

/* The reader is held up by a full pipe in the middle of a table, while `write` changes every row.
 * That fills the log past the size at which SQLite moves it into the file. */
static void read_during(const char *write) {
    fill_database();
    execute("CREATE TABLE big AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n "
            "WHERE i < 12000) SELECT 'old' AS age, hex(zeroblob(500)) AS filling FROM n");
    close_database();
    with_reader(text("%s { reader query 'SELECT * FROM big' --format csv 2>err || true; } |"
                     "{ read -r header; %s %s \"UPDATE big SET age = 'new'\"; %s cut -d , -f 1; } |"
                     "uniq -c >ages; reader query 'SELECT DISTINCT age FROM big' >later; %s",
                     PROTECT, UNPROTECT, write, PROTECT, UNPROTECT));
    assert_null(strstr(file_text("ages"), "new"));
    assert_contains(file_text("later"), "new");
    assert_null(strstr(file_text("later"), "old"));
}

TEST(ON_SQLITE, a_read_only_reader_keeps_its_snapshot_when_a_writer_starts) {
    read_during("writer query --write");
    assert_string_equal(file_text("err"), "");
    assert_contains(file_text("ages"), "12000 old");
}

TEST(ON_SQLITE, a_read_only_reader_notices_another_programs_checkpoint) {
    read_during("sqlite3 " FILE_IN_FOLDER);
    assert_contains(file_text("err"), "changed by another program while it was being read");
}

static dc_status open_read_only(void) {
    dayclear_close(t.handle);
    return dayclear_open(
        &(dayclear_open_options){t.database, t.postgres ? t.schema : NULL, .read_only = true},
        &t.handle);
}

TEST(ON_BOTH, a_read_only_handle_creates_nothing_and_refuses_every_write) {
    assert_fails(open_read_only(), t.postgres ? "no dayclear database" : "No such file");
    assert_contains(command("status").err, "created a new database");
    assert_int_equal(command("import", sample("native")).status, 0);
    assert_ok(open_read_only());
    dayclear_replay_options options = run_named("base");
    assert_fails(try_import(sample("pool")), "for reading only");
    assert_fails(dayclear_replay(db(), &options, NULL), "for reading only");
    assert_fails(dayclear_delete_market(db(), "native", true), "for reading only");
    assert_fails(
        dayclear_query(db(), "DELETE FROM dc_markets", &(dayclear_query_options){.write = true}),
        "for reading only");
    assert_int_equal(command("replay", "--run", "later").status, 0);
    assert_rows("SELECT run, market FROM runs", "later native");
}

TEST(ON_SQLITE, another_programs_database_is_refused_untouched) {
    static const char *const contents[] = {
        "'CREATE TABLE notes (text)'", "'CREATE VIEW prices AS SELECT 1'",
        "'PRAGMA application_id = 7'",
        "'.dbconfig no_ckpt_on_close on' 'PRAGMA journal_mode = WAL' 'CREATE TABLE notes (text)'"};
    shell("cp -R '%s' native", sample("native"));
    for (size_t i = 0; i < DC_COUNT(contents); i++) {
        fresh_database();
        with_reader(text(
            "sqlite3 \"$DAYCLEAR_DB\" %s; sums() { cksum \"$DAYCLEAR_DB\"* | grep -v -e -shm; };"
            "sums >before; for words in status runs migrate 'import native' replay 'verify --run a'"
            "  'query --write VACUUM' 'delete --run a' 'export prices'; do"
            "  if writer $words 2>err; then exit 1; fi; grep 'is not a dayclear database' err; "
            "done; sums | diff before -",
            contents[i]));
    }
}

static int pretended_version;

/* Takes the place of the library's function, throughout the tests. */
int sqlite3_libversion_number(void);
int sqlite3_libversion_number(void) {
    int (*real)(void) = (int (*)(void))dlsym(RTLD_NEXT, "sqlite3_libversion_number");
    return pretended_version ? pretended_version : real();
}

TEST(ON_SQLITE, too_old_an_sqlite_is_refused) {
    pretended_version = 3034001;
    dc_status status = dayclear_open(&(dayclear_open_options){t.database}, &t.handle);
    pretended_version = 0;
    assert_fails(status, "needs SQLite 3.35.0 or later");
    shell("test ! -e '%s'", t.database);
}
