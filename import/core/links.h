/* The links between a day's blocks. */
#ifndef DC_IMPORT_CORE_LINKS_H
#define DC_IMPORT_CORE_LINKS_H

#include "base/memory.h"
#include "market/input.h"

/* Checks that every parent is a block of the part, and that the links form no cycle other than a
 * loop: two blocks that name each other. The part must be sorted by order. */
dc_status dc_links_check(const dc_part *part, dc_arena *arena);

#endif
