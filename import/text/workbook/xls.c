/* Reads Excel's binary format. */
#include "import/text/workbook/cells.h"

dc_status dc_xls_read(dc_cells *cells, int fd) {
    (void)fd;
    return DC_FAIL(cells->error, "an .xls or a protected workbook; save it as .xlsx first");
}
