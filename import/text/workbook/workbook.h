/* Workbooks. Opening one streams all of its sheets to a scratch file, in the form of sheet.h, so
 * that damage is found before any sheet is imported, and a sheet is cheap to read twice. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_WORKBOOK_H
#define DC_IMPORT_TEXT_WORKBOOK_WORKBOOK_H

#include "base/memory.h"
#include "import/text/sheet.h"
#include "import/text/unpack.h"

typedef struct {
    int fd; /* the scratch file */
    DC_VECTOR(dc_sheet) sheets;
    dc_arena arena;
} dc_workbook;

/* `packing` is DC_XLSX or DC_XLS. Close the workbook even if this fails. */
dc_status dc_workbook_open(dc_workbook *workbook, dc_unpacking *unpacking, int fd,
                           dc_packing packing);
void dc_workbook_close(dc_workbook *workbook);

#endif
