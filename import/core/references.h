/* The buses, units, products and regions that a pool's rows name, against those its market holds.
 */
#ifndef DC_IMPORT_CORE_REFERENCES_H
#define DC_IMPORT_CORE_REFERENCES_H

#include "import/core/table.h"

/* A kind names only things that kinds of a lower rank define. The lowest is 0. */
int dc_reference_rank(dc_kind kind);

/* Refuses a name that is unknown or taken. While the market has no network, no units, no products
 * or no regions, any such name passes, as its file may yet come. Uses the table's `state`, and
 * sets its `pool`. */
dc_status dc_references_check(dc_table *table, const dc_part *part, dc_arena *arena);

#endif
