/* libFuzzer target: any bytes, as a file to import and as a mapping. What imports is also replayed,
 * and must then verify. */
#include "dayclear.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static char folder[] = "/tmp/dayclear-fuzz-XXXXXX";
static char database[64];
static char input[64];
static dayclear *db;

static void require(bool holds) {
    if (holds)
        return;
    (void)fprintf(stderr, "%s\n", dayclear_message(db));
    abort();
}

static void clean_up(void) {
    dayclear_close(db);
    (void)remove(database);
    (void)remove(input);
    (void)remove(folder);
}

static void set_up(void) {
    require(mkdtemp(folder) && snprintf(database, sizeof database, "%s/db", folder) > 0 &&
            snprintf(input, sizeof input, "%s/input", folder) > 0 && atexit(clean_up) == 0);
    require(dayclear_open(&(dayclear_open_options){.database = database}, &db) == DAYCLEAR_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    if (!db)
        set_up();
    FILE *file = fopen(input, "wbe");
    require(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    const char *path = input;
    dayclear_import_options options = {.market = "m", .date = "2024-03-31"};
    if (memmem(bytes, size, "table", 5)) {
        options.mappings = &path;
        options.mapping_count = 1;
    }
    if (dayclear_import(db, &path, 1, &options) == DAYCLEAR_OK) {
        dayclear_replay_options replay;
        dayclear_verify_summary checked;
        dayclear_replay_options_init(&replay);
        replay.jobs = 1;
        (void)dayclear_replay(db, &replay, NULL);
        (void)dayclear_verify(db, &(dayclear_verify_options){.run = "m"}, &checked);
        require(checked.violations == 0);
    } else {
        /* Only the database's own errors, such as a broken constraint, name its file. */
        require(!strstr(dayclear_message(db), database));
    }
    (void)dayclear_delete_market(db, "m", true);
    return 0;
}
