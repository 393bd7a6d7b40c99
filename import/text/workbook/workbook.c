/* Opens a workbook with the parser of its file format, or takes it from the cache. */
#include "import/text/workbook/workbook.h"

#include "import/text/scratch.h"
#include "import/text/workbook/cells.h"

#include <string.h>
#include <unistd.h>

static dc_status parse(dc_workbook *workbook, bool first_rows_only) {
    dc_unpacking *unpacking = workbook->unpacking;
    dc_error *error = unpacking->error;
    dc_cells cells = {workbook, unpacking, error, first_rows_only};
    unpacking->in_workbook = true;
    dc_status status = workbook->packing == DC_XLSX ? dc_xlsx_read(&cells, workbook->source_fd)
                                                    : dc_xls_read(&cells, workbook->source_fd);
    unpacking->in_workbook = false;
    if (status == DAYCLEAR_FAILED && cells.sheet && cells.row > 0)
        dc_error_set(error, "sheet %s, near row %d: %s", cells.sheet->name, cells.row,
                     error->message);
    else if (status == DAYCLEAR_FAILED && cells.sheet)
        dc_error_set(error, "sheet %s: %s", cells.sheet->name, error->message);
    dc_cells_free(&cells);
    return status;
}

static dc_status hash(int fd, char sha256[DC_DIGEST_SIZE], dc_error *error) {
    dc_digest digest;
    int64_t size = 0;
    dc_digest_start(&digest);
    DC_TRY(dc_digest_file(&digest, fd, 0, INT64_MAX, &size, error));
    dc_digest_finish(&digest, sha256);
    return DAYCLEAR_OK;
}

static bool is_complete(const dc_workbook *workbook) {
    for (size_t i = 0; i < workbook->sheets.count; i++)
        if (workbook->sheets.at[i].complete)
            return false;
    return true;
}

/* Readers point to the sheets, so these stay where they are, and as they are if this fails. */
dc_status dc_workbook_complete(dc_workbook *workbook) {
    if (is_complete(workbook))
        return DAYCLEAR_OK;
    __typeof__(workbook->sheets) known = workbook->sheets;
    workbook->sheets = (__typeof__(known)){0};
    char sha256[DC_DIGEST_SIZE];
    dc_status status = parse(workbook, false);
    if (status == DAYCLEAR_OK)
        status = hash(workbook->source_fd, sha256, workbook->unpacking->error);
    if (status == DAYCLEAR_OK &&
        (workbook->sheets.count != known.count || strcmp(sha256, workbook->sha256) != 0))
        status = DC_FAIL(workbook->unpacking->error, "the file changed while it was read");
    if (status == DAYCLEAR_OK)
        memcpy(known.at, workbook->sheets.at, known.count * sizeof *known.at);
    workbook->sheets = known;
    return status;
}

static dc_workbook take_out(dc_workbook_cache *cache, size_t index) {
    dc_workbook workbook = cache->at[index];
    cache->count--;
    memmove(&cache->at[index], &cache->at[index + 1], (cache->count - index) * sizeof workbook);
    return workbook;
}

dc_status dc_workbook_open(dc_workbook *workbook, dc_unpacking *unpacking, int fd,
                           dc_packing packing, dc_workbook_cache *cache) {
    char sha256[DC_DIGEST_SIZE];
    *workbook = (dc_workbook){.fd = -1, .arena = {.error = unpacking->error}};
    DC_TRY(hash(fd, sha256, unpacking->error));
    for (size_t i = 0; cache && i < cache->count && workbook->fd < 0; i++)
        if (strcmp(cache->at[i].sha256, sha256) == 0)
            *workbook = take_out(cache, i);
    workbook->unpacking = unpacking;
    workbook->source_fd = fd;
    workbook->packing = packing;
    if (workbook->fd < 0) {
        DC_TRY(dc_scratch_open(&workbook->fd, unpacking->error));
        DC_TRY(parse(workbook, true));
    }
    for (size_t i = 0; i < workbook->sheets.count; i++)
        workbook->sheets.at[i].workbook = workbook;
    memcpy(workbook->sha256, sha256, sizeof sha256);
    return DAYCLEAR_OK;
}

static void discard(dc_workbook workbook) {
    if (workbook.fd >= 0)
        close(workbook.fd);
    dc_arena_free(&workbook.arena);
}

void dc_workbook_close(dc_workbook *workbook, dc_workbook_cache *cache) {
    if (!cache || !*workbook->sha256) {
        discard(*workbook);
        return;
    }
    if (cache->count == DC_KEPT_WORKBOOKS)
        discard(take_out(cache, 0));
    cache->at[cache->count++] = *workbook;
}

void dc_workbook_cache_free(dc_workbook_cache *cache) {
    while (cache->count > 0)
        discard(take_out(cache, 0));
}
