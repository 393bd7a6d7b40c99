/* Opens a workbook with the parser of its file format. */
#include "import/text/workbook/workbook.h"

#include "import/text/scratch.h"
#include "import/text/workbook/cells.h"

#include <unistd.h>

dc_status dc_workbook_open(dc_workbook *workbook, dc_unpacking *unpacking, int fd,
                           dc_packing packing) {
    dc_error *error = unpacking->error;
    *workbook = (dc_workbook){.fd = -1, .arena = {.error = error}};
    DC_TRY(dc_scratch_open(&workbook->fd, error));
    dc_cells cells = {workbook, unpacking, error};
    dc_status status = packing == DC_XLSX ? dc_xlsx_read(&cells, fd) : dc_xls_read(&cells, fd);
    if (status == DAYCLEAR_FAILED && cells.sheet && cells.row > 0)
        dc_error_set(error, "sheet %s, near row %d: %s", cells.sheet->name, cells.row,
                     error->message);
    else if (status == DAYCLEAR_FAILED && cells.sheet)
        dc_error_set(error, "sheet %s: %s", cells.sheet->name, error->message);
    dc_cells_free(&cells);
    return status;
}

void dc_workbook_close(dc_workbook *workbook) {
    if (workbook->fd >= 0)
        close(workbook->fd);
    dc_arena_free(&workbook->arena);
}
