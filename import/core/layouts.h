/* Finds the layouts in which a file is read. */
#ifndef DC_IMPORT_CORE_LAYOUTS_H
#define DC_IMPORT_CORE_LAYOUTS_H

#include "import/core/user_mappings.h"

/* Where it fails for a table's header, `layouts` has a starting mapping. */
dc_status dc_layouts_find(const dc_user_mappings *mappings, const dc_formats *formats,
                          const dc_file *file, dc_source text,
                          const dayclear_import_options *options, dc_arena *arena,
                          dc_layouts *layouts);

#endif
