/* The part of a walk that is within a workbook. */
#ifndef DC_IMPORT_TEXT_WALK_SHEETS_H
#define DC_IMPORT_TEXT_WALK_SHEETS_H

#include "import/text/walk.h"

/* If the file's `sheet` is set, only the sheet of that name is visited. */
dc_status dc_walk_sheets(const dc_walk *walk, dc_unpacking *unpacking, dc_file file,
                         dc_packing packing);

#endif
