/* The two parts of an .xlsx workbook that hold its cells. Each call parses the member that the
 * archive is at. */
#ifndef DC_IMPORT_TEXT_WORKBOOK_XLSX_CELLS_H
#define DC_IMPORT_TEXT_WORKBOOK_XLSX_CELLS_H

#include "import/text/workbook/cells.h"

dc_status dc_xlsx_read_strings(dc_cells *cells, dc_archive *archive);
dc_status dc_xlsx_read_sheet(dc_cells *cells, dc_archive *archive);

/* False unless the text is a whole number of at most nine digits. */
bool dc_xlsx_index(const char *text, size_t *index);

#endif
