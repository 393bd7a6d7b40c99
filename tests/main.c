/* Runs every test, or those whose file or name holds the argument, on each of its databases. */
#include "tests/support.h"

#include <stdio.h>
#include <unistd.h>

enum { MOST_TESTS = 1024 };

static struct {
    const char *file, *name;
    int databases;
    CMUnitTestFunction function;
} tests[MOST_TESTS];
static size_t test_count;

void register_test(const char *file, const char *name, int databases, CMUnitTestFunction function) {
    if (test_count == MOST_TESTS)
        abort();
    tests[test_count].file = file;
    tests[test_count].name = name;
    tests[test_count].databases = databases;
    tests[test_count++].function = function;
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

int main(int argc, char **argv) {
    static struct CMUnitTest group[MOST_TESTS];
    static char root[4096];
    if (!getenv("DAYCLEAR_TEST_PG") || !getenv("DAYCLEAR_BUILD") || !getcwd(root, sizeof root)) {
        (void)fputs("Run the tests with make test.\n", stderr);
        return 2;
    }
    t.root = root;
    size_t run = 0;
    size_t failed = 0;
    for (int database = ON_SQLITE; database <= ON_POSTGRES; database++) {
        size_t count = 0;
        for (size_t i = 0; i < test_count; i++)
            if ((tests[i].databases & database) &&
                (argc < 2 || strstr(tests[i].file, argv[1]) || strstr(tests[i].name, argv[1])))
                group[count++] = (struct CMUnitTest){
                    tests[i].name, tests[i].function,
                    database == ON_SQLITE ? on_sqlite : on_postgres, clean_up, NULL};
        printf("On %s:\n", database == ON_SQLITE ? "SQLite" : "PostgreSQL");
        int failures = count ? _cmocka_run_group_tests("dayclear", group, count, NULL, NULL) : 0;
        failed += failures < 0 ? count : (size_t)failures;
        run += count;
    }
    (void)fflush(stderr);
    printf("%zu passed, %zu failed\n", run - failed, failed);
    return failed > 0 || run == 0;
}
