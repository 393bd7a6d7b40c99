/* A worker of tests/tools/run-tests.sh: run-tests FOLDER [--browser] [WORD].
 *
 * It goes through the tests whose file or name holds the word, on each of their databases. All
 * workers share the folder. A worker claims a test by creating a file there, so each test runs
 * once, and writes into it "passed" or "failed", the test's CPU seconds and its name. */
#include "tests/support.h"

#include <errno.h>
#include <sqlite3.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MOST_TESTS = 4096, PATH_SIZE = 4096, MICROSECONDS_A_SECOND = 1000000 };

typedef struct {
    const char *file, *name;
    int needs;
    CMUnitTestFunction function;
} test_case;

static test_case tests[MOST_TESTS];
static size_t test_count;

void register_test(const char *file, const char *name, int needs, CMUnitTestFunction function) {
    if (test_count == MOST_TESTS)
        abort();
    tests[test_count++] = (test_case){file, name, needs, function};
}

static int on_sqlite(void **state) {
    (void)state;
    return start_fixture(false);
}

static int on_postgres(void **state) {
    (void)state;
    return start_fixture(true);
}

static int clean_up(void **state) {
    (void)state;
    return end_fixture();
}

static double cpu_seconds_of(int who) {
    struct rusage used;
    if (getrusage(who, &used) != 0)
        abort();
    return (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
           (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec) / MICROSECONDS_A_SECOND;
}

/* Of this process and the programs that it ran, but not of the database server. */
static double cpu_seconds(void) {
    return cpu_seconds_of(RUSAGE_SELF) + cpu_seconds_of(RUSAGE_CHILDREN);
}

/* Returns false if the test's record could not be written. */
static bool run_if_unclaimed(const char *folder, size_t index, bool postgres) {
    const test_case *test = &tests[index];
    const char *database = postgres ? "PostgreSQL" : "SQLite";
    char path[PATH_SIZE];
    dc_format(path, sizeof path, "%s/%zu-%s.test", folder, index, database);
    FILE *record = fopen(path, "wxe");
    if (!record)
        return errno == EEXIST;
    /* This line stands if the test ends the process. */
    bool written =
        fprintf(record, "failed 0 %s %s on %s\n", test->file, test->name, database) > 0 &&
        fflush(record) == 0;
    char title[PATH_SIZE];
    dc_format(title, sizeof title, "%s on %s", test->name, database);
    struct CMUnitTest unit = {title, test->function, postgres ? on_postgres : on_sqlite, clean_up};
    double started = cpu_seconds();
    bool passed = _cmocka_run_group_tests("dayclear", &unit, 1, NULL, NULL) == 0;
    written = written && fseek(record, 0, SEEK_SET) == 0 &&
              fprintf(record, "%s %.2f %s %s\n", passed ? "passed" : "failed",
                      cpu_seconds() - started, test->file, title) > 0;
    return fclose(record) == 0 && written;
}

static bool is_chosen(const test_case *test, int database, bool browser, const char *word) {
    return (test->needs & database) && ((test->needs & IN_BROWSER) != 0) == browser &&
           (strstr(test->file, word) || strstr(test->name, word));
}

int main(int argc, char **argv) {
    static char root[PATH_SIZE];
    if (argc < 2 || !getenv("DAYCLEAR_TEST_PG") || !getenv("DAYCLEAR_BUILD") ||
        !getcwd(root, sizeof root)) {
        (void)fputs("Run the tests with make test.\n", stderr);
        return 2;
    }
    t.root = root;
    /* SQLite's count of its memory takes a lock at each allocation, and no test reads it. */
    if (sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) != SQLITE_OK)
        abort();
    bool browser = argc > 2 && strcmp(argv[2], "--browser") == 0;
    int word_at = browser ? 3 : 2;
    const char *word = argc > word_at ? argv[word_at] : "";
    for (int database = ON_SQLITE; database <= ON_POSTGRES; database++)
        for (size_t i = 0; i < test_count; i++)
            if (is_chosen(&tests[i], database, browser, word) &&
                !run_if_unclaimed(argv[1], i, database == ON_POSTGRES)) {
                perror(argv[1]);
                return 1;
            }
    return 0;
}
