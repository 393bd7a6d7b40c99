/* What every test uses. A test runs in a folder of its own, on an empty database. */
#ifndef DC_TESTS_SUPPORT_H
#define DC_TESTS_SUPPORT_H

#include "base/text.h"
#include "handle.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

#include <cmocka.h>

/* What a test needs. One that adds IN_BROWSER is run by make test-browser, not by make test. */
enum { ON_SQLITE = 1, ON_POSTGRES = 2, ON_BOTH = 3, IN_BROWSER = 4 };

void register_test(const char *file, const char *name, int needs, CMUnitTestFunction function);

#define TEST(needs, name)                                                                          \
    static void name(void);                                                                        \
    static void run_##name(void **state) {                                                         \
        (void)state;                                                                               \
        name();                                                                                    \
    }                                                                                              \
    __attribute__((constructor)) static void register_##name(void) {                               \
        register_test(__FILE__, #name, needs, run_##name);                                         \
    }                                                                                              \
    static void name(void)

/* The running test's. */
typedef struct {
    bool postgres;
    char folder[256];
    char database[512], schema[64];
    const char *root; /* of the checkout */
    dayclear *handle; /* opened by db() */
    dc_arena arena;
    dc_error error;
    char notes[4096]; /* remarks of the library, and on files */
    bool used;        /* whether db() or the program has been at the database */
} fixture;

extern fixture t;

int start_fixture(bool postgres);
int end_fixture(void);

dayclear *db(void);

/* Moves on to another empty database of the same kind. The earlier one may then be deleted. */
void fresh_database(void);

/* Lasts until the test ends. */
char *text(const char *format, ...) DC_PRINTF(1, 2);
char *replaced(const char *original, const char *from, const char *to);
const char *sample(const char *name);

/* Creates the folders on the way. */
void put_file(const char *path, const char *content);
void put_bytes(const char *path, const void *bytes, size_t size);
char *file_text(const char *path);
void shell(const char *format, ...) DC_PRINTF(1, 2);

#define ORDERS "day,period,zone,side,price,quantity_mw\n"
#define CAPACITIES "day,period,from_zone,to_zone,capacity_mw\n"
#define BORDER_FLOWS "day,period,zone,external_zone,export_mw\n"

/* After the path come any options, as designated initialisers. */
dc_status import_with(const char *path, dayclear_import_options options);
#define try_import(path, ...)                                                                      \
    import_with(path, (dayclear_import_options){.context = NULL, __VA_ARGS__})
#define import(...) assert_ok(try_import(__VA_ARGS__))

void store_scenario(const char *name, const char *csv);

dayclear_replay_options run_named(const char *run);

/* Replays, and verifies the run. */
dayclear_replay_summary replay_with(dayclear_replay_options options);
#define replay(run) replay_with(run_named(run))

/* Cells joined by spaces and rows by "; ", with numbers to ten digits. */
char *rows(const char *sql);
double number(const char *sql);
void execute(const char *sql);

/* Everything that a run stores, but for its name and times. */
char *results_of(const char *run);

/* Everything that the database holds of its inputs. */
char *inputs(void);

/* The program, started on the test's database. The arguments end with NULL. */
pid_t start_program(const char *const *arguments);
#define start(...) start_program((const char *const[]){__VA_ARGS__, NULL})

typedef struct {
    int status; /* the exit code, or minus the signal */
    const char *out, *err;
} ending;

ending finish(pid_t program);
#define command(...) finish(start(__VA_ARGS__))

/* Makes the n-th allocation of our own code from now fail; 0 for none. Returns whether the last
 * such failure came about. */
bool fail_allocation(long n);

#define assert_that(condition, ...)                                                                \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg("%s", text(__VA_ARGS__));                                                     \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_ok(status)                                                                          \
    assert_that((status) == DAYCLEAR_OK, "%s %s", dayclear_message(t.handle), t.error.message)
#define assert_rows(sql, expected) assert_string_equal(rows(sql), expected)

void check_contains(const char *whole, const char *part, const char *file, int line);
#define assert_contains(whole, part) check_contains(whole, part, __FILE__, __LINE__)

#define assert_fails(status, part)                                                                 \
    do {                                                                                           \
        assert_int_equal(status, DAYCLEAR_FAILED);                                                 \
        assert_contains(dayclear_message(t.handle), part);                                         \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    assert_that(fabs((actual) - (expected)) <= (tolerance), "%.12g is not %.12g",                  \
                (double)(actual), (double)(expected))

#endif
