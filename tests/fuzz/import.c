/* The libFuzzer program for every target; run.sh lays out a target's files and starts it there.
 *
 * Each folder of the working directory is a sample: files that import together. An input is the
 * path of one of those files, a line break, and the bytes that take its place. It is imported into
 * a market that already holds the sample's other files, and all is then rolled back.
 *
 * Besides the sanitizers' reports, these are faults: text that is not UTF-8 in a message or on its
 * way to the database, an error of the database's own, and a replay that does not verify. */
#include "handle.h"

#include "base/text.h"
#include "base/utf8.h"
#include "import/formats/list.h"
#include "store/backend.h"
#include "tests/import/containers.h"

#include <glob.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

enum {
    MOST_FILES = 64,
    MOST_FILE_BYTES = 1 << 16,
    /* Detection and a replay each cost more than parsing, so only one input in so many has them. */
    DETECT_EVERY = 4,
    REPLAY_EVERY = 8,
    NOT_AN_INPUT = -1 /* tells libFuzzer to keep it out of the corpus */
};

static const char DATABASE[] = "fuzz.db";

typedef struct {
    const char *at[MOST_FILES];
    size_t count;
} path_list;

typedef struct {
    const char *path;
    char content[MOST_FILE_BYTES];
    size_t size;
    char format[DC_NAME_SIZE];
    bool passed_over;
    char market[DC_NUMBER_SIZE]; /* empty until its companions are stored */
    path_list with;              /* the sample's mappings, then this file */
    path_list dependants;        /* companions that are refused without this file */
} sample_file;

static sample_file files[MOST_FILES];
static size_t file_count;
static glob_t found;
static dayclear *db;
static dc_backend real_backend, nesting_backend;

static void require(bool holds, const char *what) {
    if (holds)
        return;
    (void)fprintf(stderr, "fault: %s\n", what);
    abort();
}

static void check_text(const char *text) {
    require(!text || dc_is_utf8(text), text);
}

static void check_note(void *context, const char *note) {
    (void)context;
    check_text(note);
}

/* Only the database's own errors, such as a broken constraint, start with its file. */
static dc_status checked(const dc_store *store, dc_status status) {
    require(status == DAYCLEAR_OK || !dc_starts_with(store->error->message, DATABASE),
            store->error->message);
    return status;
}

static void check_values(dc_values values) {
    for (size_t i = 0; i < values.count; i++)
        if (values.at[i].type == DC_TEXT)
            check_text(values.at[i].text);
}

/* ---- A back end whose transactions nest within one that is rolled back ---- */

static bool in_savepoint;

static dc_status nested_begin(dc_store *store, dc_access access) {
    (void)access;
    in_savepoint = true;
    return checked(store, real_backend.script(store, "SAVEPOINT nested"));
}

static dc_status nested_script(dc_store *store, const char *sql) {
    bool commits = strcmp(sql, "COMMIT") == 0;
    in_savepoint = in_savepoint && !commits;
    return checked(store, real_backend.script(store, commits ? "RELEASE nested" : sql));
}

static void nested_rollback(dc_store *store) {
    if (in_savepoint)
        require(real_backend.script(store, "ROLLBACK TO nested; RELEASE nested") == DAYCLEAR_OK,
                "cannot roll back");
    in_savepoint = false;
}

static dc_status checked_insert(dc_store *store, const char *target, size_t columns,
                                dc_values values) {
    check_values(values);
    return checked(store, real_backend.insert(store, target, columns, values));
}

static dc_status checked_run(dc_store *store, const char *sql, dc_values arguments,
                             dc_origin origin, const dc_receiver *receiver) {
    check_values(arguments);
    return checked(store, real_backend.run(store, sql, arguments, origin, receiver));
}

static void open_database(void) {
    dayclear_open_options options = {.database = DATABASE, .on_note = check_note};
    dc_status status = dayclear_open(&options, &db);
    require(status == DAYCLEAR_OK, dayclear_message(db));
    real_backend = *db->store.backend;
    nesting_backend = real_backend;
    nesting_backend.begin = nested_begin;
    nesting_backend.script = nested_script;
    nesting_backend.rollback = nested_rollback;
    nesting_backend.insert = checked_insert;
    nesting_backend.run = checked_run;
    db->store.backend = &nesting_backend;
}

/* ---- The built-in formats, whose mappings would take most of each input's time to read ---- */

dc_status read_formats(dc_arena *arena, dc_formats *formats) __asm__("__real_dc_formats_builtin");
dc_status kept_formats(dc_arena *arena, dc_formats *formats) __asm__("__wrap_dc_formats_builtin");

dc_status kept_formats(dc_arena *arena, dc_formats *formats) {
    static dc_error error;
    static dc_arena lasting = {.error = &error};
    static dc_formats kept;
    if (kept.count == 0)
        require(read_formats(&lasting, &kept) == DAYCLEAR_OK, error.message);
    for (size_t i = 0; i < kept.count; i++)
        DC_TRY(DC_PUSH(arena, formats, kept.at[i]));
    return DAYCLEAR_OK;
}

/* ---- Samples ---- */

static bool is_mapping(const char *path) {
    return dc_ends_with(path, ".mapping.csv");
}

static bool is_scenario(const char *path) {
    return dc_ends_with(path, ".scenario.csv");
}

static bool share_a_sample(const char *a, const char *b) {
    return strncmp(a, b, strcspn(a, "/") + 1) == 0;
}

static void add_path(path_list *list, const char *path) {
    require(list->count < MOST_FILES, "too many files");
    list->at[list->count++] = path;
}

static sample_file *file_at(const char *path, size_t length) {
    for (size_t i = 0; i < file_count; i++)
        if (strlen(files[i].path) == length && memcmp(files[i].path, path, length) == 0)
            return &files[i];
    return NULL;
}

/* Checksums and sectors would stop most changes short of a workbook's parser. So an input may be
 * just the parts or the records, and is given its container here. */
static bool write_workbook(const char *path, const char *bytes, size_t size) {
    enum { LOW_BYTE_OF_BOF = 0x09 };
    if (size > 0 && dc_ends_with(path, ".xlsx") && *bytes == '\f')
        return write_zip(path, bytes, size);
    return size > 0 && dc_ends_with(path, ".xls") && *bytes == LOW_BYTE_OF_BOF &&
           write_compound(path, "Workbook", bytes, size);
}

static void write_file(const char *path, const void *bytes, size_t size) {
    if (write_workbook(path, bytes, size))
        return;
    FILE *out = fopen(path, "wbe");
    require(out && fwrite(bytes, 1, size, out) == size && fclose(out) == 0, path);
}

static void find_files(void) {
    require(glob("*/*", GLOB_MARK, NULL, &found) == 0, "no samples in the working directory");
    int deeper = glob("*/*/*", GLOB_MARK | GLOB_APPEND, NULL, &found);
    require(deeper == 0 || deeper == GLOB_NOMATCH, "cannot list the samples");
    for (size_t i = 0; i < found.gl_pathc; i++) {
        if (dc_ends_with(found.gl_pathv[i], "/"))
            continue;
        require(file_count < MOST_FILES, "too many files");
        sample_file *file = &files[file_count++];
        file->path = found.gl_pathv[i];
        FILE *in = fopen(file->path, "rbe");
        require(in != NULL, file->path);
        file->size = fread(file->content, 1, sizeof file->content, in);
        require(feof(in) && fclose(in) == 0, file->path);
        (void)write_workbook(file->path, file->content, file->size);
    }
}

static void check_report(void *context, const dayclear_file_report *report) {
    (void)context;
    check_text(report->message);
    check_text(report->market);
}

static void note_dependant(void *context, const dayclear_file_report *report) {
    const sample_file *companion = file_at(report->path, strlen(report->path));
    if (companion && report->outcome == DAYCLEAR_FILE_REFUSED)
        add_path(&((sample_file *)context)->dependants, companion->path);
}

static void note_format(void *context, const dayclear_file_report *report) {
    sample_file *file = context;
    if (strcmp(report->path, file->path) != 0)
        return;
    file->passed_over = report->outcome == DAYCLEAR_FILE_SKIPPED;
    /* The format of a mapping among the paths cannot be asked for by name. */
    if (report->format && file->with.count == 1)
        dc_format(file->format, sizeof file->format, "%s", report->format);
}

static bool import(sample_file *file, const path_list *paths, const char *format,
                   void (*on_file)(void *, const dayclear_file_report *)) {
    dayclear_import_options options = {.market = file->market,
                                       .format = format,
                                       .date = getenv("FUZZ_DATE"),
                                       .replace = true,
                                       .on_file = on_file,
                                       .context = file};
    return paths->count == 0 ||
           dayclear_import(db, paths->at, paths->count, &options) == DAYCLEAR_OK;
}

static void store_companions(sample_file *file) {
    path_list companions = {0};
    dc_format(file->market, sizeof file->market, "m%td", file - files);
    for (const sample_file *other = files; other < files + file_count; other++) {
        if (other == file || !share_a_sample(file->path, other->path) || is_scenario(other->path))
            continue;
        /* A mapping is tried on the whole of its sample. */
        if (is_mapping(file->path) || is_mapping(other->path))
            add_path(&file->with, other->path);
        if (!is_mapping(file->path))
            add_path(&companions, other->path);
    }
    add_path(&file->with, file->path);
    (void)import(file, &companions, NULL, note_dependant);
}

/* ---- One input ---- */

static bool import_input(sample_file *file, bool detect) {
    if (is_scenario(file->path)) {
        dayclear_scenario_options scenario = {.path = file->path, .name = "changes"};
        return dayclear_import_scenario(db, &scenario) == DAYCLEAR_OK;
    }
    return import(file, &file->with, detect || !*file->format ? NULL : file->format,
                  check_report) &&
           import(file, &file->dependants, NULL, check_report);
}

static void on_violation(void *context, const char *day, const char *violation) {
    (void)context;
    (void)day;
    require(false, violation);
}

static void replay(const sample_file *file) {
    dayclear_replay_options options;
    dayclear_replay_options_init(&options);
    options.market = file->market;
    options.run = "run";
    options.scenario = is_scenario(file->path) ? "changes" : NULL;
    options.jobs = 1;
    options.look_ahead_h = 0;
    options.time_limit_s = 1;
    if (dayclear_replay(db, &options, NULL) != DAYCLEAR_OK)
        return;
    dayclear_verify_options verify = {.run = options.run, .on_violation = on_violation};
    (void)dayclear_verify(db, &verify, NULL);
}

static void begin(void) {
    require(real_backend.script(&db->store, "BEGIN") == DAYCLEAR_OK, dayclear_message(db));
}

/* A sample that no longer imports would leave its parser all but untried. */
static void prepare(sample_file *file) {
    store_companions(file);
    begin();
    if (!is_scenario(file->path))
        (void)import(file, &file->with, NULL, note_format);
    real_backend.rollback(&db->store);
    begin();
    require(import_input(file, false) || file->passed_over, dayclear_message(db));
    real_backend.rollback(&db->store);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (!db) {
        find_files();
        open_database();
    }
    const uint8_t *line_end = size ? memchr(bytes, '\n', size) : NULL;
    sample_file *file = line_end ? file_at((const char *)bytes, (size_t)(line_end - bytes)) : NULL;
    if (!file)
        return NOT_AN_INPUT;
    if (!*file->market)
        prepare(file);
    /* The bytes choose, so that an input that fails does so again. */
    unsigned sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    write_file(file->path, line_end + 1, size - (size_t)(line_end + 1 - bytes));
    begin();
    /* A scenario's changes are made in the replay, so it always has one. */
    if (import_input(file, sum % DETECT_EVERY == 0) &&
        (is_scenario(file->path) || sum % REPLAY_EVERY == 1))
        replay(file);
    check_text(dayclear_message(db));
    real_backend.rollback(&db->store);
    write_file(file->path, file->content, file->size);
    return 0;
}
