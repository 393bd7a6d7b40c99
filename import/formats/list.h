/* The built-in formats. Each is defined in its source's folder, and listed in list.c. */
#ifndef DC_IMPORT_FORMATS_LIST_H
#define DC_IMPORT_FORMATS_LIST_H

#include "import/core/format.h"

/* Appends every built-in format. */
dc_status dc_formats_builtin(dc_arena *arena, dc_formats *formats);

#endif
