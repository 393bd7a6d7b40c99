#include "tests/support.h"

#include "tests/template.h"

#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

fixture t;

int start_fixture(bool postgres) {
    t = (fixture){postgres, "/tmp/dayclear-test-XXXXXX", .root = t.root, .arena.error = &t.error};
    if (!mkdtemp(t.folder) || chdir(t.folder) != 0)
        return -1;
    fresh_database();
    return 0;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
    (void)facts;
    (void)kind;
    (void)place;
    return remove(path);
}

int end_fixture(void) {
    fail_allocation(0);
    dayclear_close(t.handle);
    dc_arena_free(&t.arena);
    return chdir(t.root) != 0 || nftw(t.folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0;
}

void fresh_database(void) {
    static int serial;
    dayclear_close(t.handle);
    t.handle = NULL;
    t.used = false;
    dc_format(t.schema, sizeof t.schema, "test_%d", ++serial);
    if (t.postgres)
        dc_format(t.database, sizeof t.database, "%s", getenv("DAYCLEAR_TEST_PG"));
    else
        dc_format(t.database, sizeof t.database, "%s/.%d.db", t.folder, serial);
}

static void on_note(void *context, const char *note) {
    (void)context;
    dc_append(t.notes, sizeof t.notes, "\n", "%s", note);
}

dayclear *db(void) {
    dayclear_open_options options = {t.database, t.postgres ? t.schema : NULL, on_note, NULL};
    if (t.handle)
        return t.handle;
    if (!t.used)
        copy_template();
    t.used = true;
    assert_ok(dayclear_open(&options, &t.handle));
    return t.handle;
}

char *text(const char *format, ...) {
    char *formatted = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&formatted, format, arguments);
    va_end(arguments);
    char *kept = length < 0 ? NULL : dc_arena_text(&t.arena, formatted);
    if (!kept)
        abort();
    free(formatted);
    return kept;
}

char *replaced(const char *original, const char *from, const char *to) {
    const char *at = strstr(original, from);
    assert_that(at, "no \"%s\" to replace", from);
    char *done = "";
    for (; at; at = strstr(original, from)) {
        done = text("%s%.*s%s", done, (int)(at - original), original, to);
        original = at + strlen(from);
    }
    return text("%s%s", done, original);
}

const char *sample(const char *name) {
    return text("%s/tests/samples/%s", t.root, name);
}

void put_bytes(const char *path, const void *bytes, size_t size) {
    for (const char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;)
        (void)mkdir(text("%.*s", (int)(slash - path), path), 0777);
    FILE *file = fopen(path, "wbe");
    assert_that(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0,
                "cannot write %s", path);
}

void put_file(const char *path, const char *content) {
    put_bytes(path, content, strlen(content));
}

char *file_text(const char *path) {
    struct stat facts;
    FILE *file = fopen(path, "rbe");
    assert_that(file && stat(path, &facts) == 0, "cannot open %s", path);
    char *content = dc_arena_alloc(&t.arena, (size_t)facts.st_size + 1, 1);
    assert_that(content &&
                    fread(content, 1, (size_t)facts.st_size, file) == (size_t)facts.st_size &&
                    fclose(file) == 0,
                "cannot read %s", path);
    return content;
}

void check_contains(const char *whole, const char *part, const char *file, int line) {
    if (strstr(whole, part))
        return;
    print_error("\"%s\" does not hold \"%s\"\n", whole, part);
    _fail(file, line);
}

static void on_file(void *context, const dayclear_file_report *file) {
    if (file->message)
        on_note(context, file->message);
}

dc_status import_with(const char *path, dayclear_import_options options) {
    options.on_file = on_file;
    return dayclear_import(db(), &path, 1, &options);
}

void store_scenario(const char *name, const char *csv) {
    put_file(".scenario.csv", csv);
    assert_ok(dayclear_import_scenario(db(), &(dayclear_scenario_options){".scenario.csv", name}));
}

dayclear_replay_options run_named(const char *run) {
    dayclear_replay_options options;
    dayclear_replay_options_init(&options);
    options.run = run;
    return options;
}

dayclear_replay_summary replay_with(dayclear_replay_options options) {
    dayclear_replay_summary summary;
    dayclear_verify_summary checked;
    assert_ok(dayclear_replay(db(), &options, &summary));
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = summary.run}, &checked));
    assert_true(checked.days_checked >= summary.days_cleared);
    return summary;
}

static bool on_row(void *context, const dayclear_cell *cells, size_t count) {
    dc_buffer *out = context;
    for (size_t i = 0; i < count; i++) {
        const char *gap = i ? " " : out->size ? "; " : "";
        double value = fabs(cells[i].real) < 1e-9 ? 0 : cells[i].real;
        bool numeric = cells[i].type == DAYCLEAR_INTEGER || cells[i].type == DAYCLEAR_REAL;
        if ((numeric ? dc_buffer_format(out, &t.error, "%s%.10g", gap, value)
                     : dc_buffer_format(out, &t.error, "%s%s", gap,
                                        cells[i].text ? cells[i].text : "null")) != DAYCLEAR_OK)
            abort();
    }
    return true;
}

char *rows(const char *sql) {
    dc_buffer out = {0};
    dc_status status =
        dayclear_query(db(), sql, &(dayclear_query_options){.on_row = on_row, .context = &out});
    char *all = text("%s", out.size ? out.bytes : "");
    dc_buffer_free(&out);
    assert_that(status == DAYCLEAR_OK, "%s in %s", dayclear_message(t.handle), sql);
    return all;
}

double number(const char *sql) {
    double value = 0;
    const char *result = rows(sql);
    assert_that(dc_read_number(result, &value), "%s gives \"%s\"", sql, result);
    return value;
}

void execute(const char *sql) {
    assert_ok(dayclear_query(db(), sql, &(dayclear_query_options){.write = true}));
}

char *results_of(const char *run) {
    static const char *const queries[] = {
        "day, status, welfare, cost, bound, basis, message FROM run_days",
        "day, period, location, pricing, start_utc, price, price_low, price_high FROM prices",
        "day, pricing, dual_value, make_whole, load_payment, congestion_rent FROM pricing_summary",
        "day, period, location, published_price, error FROM price_errors",
        "day, period, line, flow_mw, shadow_price FROM flows",
        "day, order_id, type, accepted_ratio, first_period, surplus, paradox FROM block_results",
        "day, period, order_id, offered_mw, accepted_mw, participant, price FROM order_results"};
    char *all = "";
    for (size_t i = 0; i < DC_COUNT(queries); i++)
        all =
            text("%s%s\n", all,
                 rows(text("SELECT %s WHERE run = '%s' ORDER BY 1, 2, 3, 4, 5", queries[i], run)));
    return all;
}

char *inputs(void) {
    char *all = rows(
        "SELECT day, period, order_id, zone, side, participant, price, price_end, quantity_mw, "
        "withdrawn_mw FROM orders ORDER BY 1, 2, 3, 7");
    static const char *const others[] = {"from_zone, to_zone, capacity_mw FROM capacities",
                                         "zone, external_zone, export_mw FROM border_flows",
                                         "area, zone FROM zone_areas",
                                         "location, price FROM published_prices",
                                         "from_zone, to_zone, flow_mw FROM published_flows"};
    for (size_t i = 0; i < DC_COUNT(others); i++)
        all = text("%s\n%s", all,
                   rows(text("SELECT day, period, %s ORDER BY 1, 2, 3, 4", others[i])));
    return all;
}

/* The program's output goes to files named after its pid. */
static pid_t spawn(const char *path, const char *const *arguments) {
    posix_spawn_file_actions_t actions;
    pid_t pid = 0;
    assert_true(posix_spawn_file_actions_init(&actions) == 0 &&
                posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0) == 0 &&
                posix_spawn_file_actions_addopen(&actions, 1, ".out", O_WRONLY | O_CREAT | O_TRUNC,
                                                 0600) == 0 &&
                posix_spawn_file_actions_addopen(&actions, 2, ".err", O_WRONLY | O_CREAT | O_TRUNC,
                                                 0600) == 0 &&
                posix_spawn(&pid, path, &actions, NULL, (char *const *)arguments, environ) == 0 &&
                posix_spawn_file_actions_destroy(&actions) == 0);
    assert_true(rename(".out", text(".out-%d", pid)) == 0 &&
                rename(".err", text(".err-%d", pid)) == 0);
    return pid;
}

pid_t start_program(const char *const *arguments) {
    const char *all[32] = {"dayclear", "--db", t.database, "--schema", t.schema};
    size_t count = t.postgres ? 5 : 3;
    t.used = true;
    while ((all[count++] = *arguments++) != NULL)
        assert_true(count < DC_COUNT(all));
    return spawn(text("%s/dayclear", getenv("DAYCLEAR_BUILD")), all);
}

ending finish(pid_t program) {
    int status = 0;
    assert_int_equal(waitpid(program, &status, 0), program);
    return (ending){WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                    file_text(text(".out-%d", program)), file_text(text(".err-%d", program))};
}

void shell(const char *format, ...) {
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    dc_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    ending ended = finish(spawn("/bin/sh", (const char *const[]){"sh", "-ec", line, NULL}));
    assert_that(ended.status == 0, "%s: %s%s", line, ended.out, ended.err);
}

static atomic_long allocations_left;
static atomic_bool allocation_failed;

bool fail_allocation(long n) {
    allocations_left = n;
    return atomic_exchange(&allocation_failed, false);
}

static bool may_allocate(void) {
    if (allocations_left <= 0 || --allocations_left > 0)
        return true;
    allocation_failed = true;
    return false;
}

/* The linker's --wrap sends our code's allocations here. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *wrapped_malloc(size_t size) __asm__("__wrap_malloc");
void *wrapped_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrapped_realloc(void *block, size_t size) __asm__("__wrap_realloc");

void *wrapped_malloc(size_t size) {
    return may_allocate() ? real_malloc(size) : NULL;
}

void *wrapped_calloc(size_t count, size_t size) {
    return may_allocate() ? real_calloc(count, size) : NULL;
}

void *wrapped_realloc(void *block, size_t size) {
    return may_allocate() ? real_realloc(block, size) : NULL;
}
