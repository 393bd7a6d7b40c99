/* Workbooks. Opening one streams its sheets to a scratch file, in the form of sheet.h, where they
 * are cheap to read again. Of a long sheet it takes only the first rows, which are enough to pass
 * over an unchanged file or one of no use. The rest follows when a reader gets that far. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_WORKBOOK_H
#define DC_IMPORT_TEXT_WORKBOOK_WORKBOOK_H

#include "base/digest.h"
#include "base/memory.h"
#include "import/text/sheet.h"
#include "import/text/unpack.h"

typedef struct {
    int fd; /* the scratch file */
    DC_VECTOR(dc_sheet) sheets;
    dc_arena arena;
    int64_t written;
    /* Its source, which stays open as long as it does. */
    dc_unpacking *unpacking;
    int source_fd;
    dc_packing packing;
    char sha256[DC_DIGEST_SIZE]; /* of its file; empty unless it has opened */
} dc_workbook;

enum { DC_FIRST_ROWS = 200, DC_KEPT_WORKBOOKS = 8 };

/* The workbooks closed last, oldest first. A sheet that waits for another is visited again, and its
 * workbook then need not be parsed again. */
typedef struct {
    dc_workbook at[DC_KEPT_WORKBOOKS];
    size_t count;
} dc_workbook_cache;

/* `packing` is DC_XLSX or DC_XLS, and `cache` may be NULL. Close the workbook even if this fails.
 */
dc_status dc_workbook_open(dc_workbook *workbook, dc_unpacking *unpacking, int fd,
                           dc_packing packing, dc_workbook_cache *cache);
/* Writes all rows of all sheets, and so finds any damage. */
dc_status dc_workbook_complete(dc_workbook *workbook);

void dc_workbook_close(dc_workbook *workbook, dc_workbook_cache *cache);

void dc_workbook_cache_free(dc_workbook_cache *cache);

#endif
