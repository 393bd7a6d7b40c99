/* The buses, units, products and regions that a pool's rows name, against those its market holds.
 */
#ifndef DC_IMPORT_CORE_REFERENCES_H
#define DC_IMPORT_CORE_REFERENCES_H

#include "import/core/table.h"

/* The order in which kinds are imported, from 0: a kind refers only to names that kinds of a lower
 * rank define. */
int dc_reference_rank(dc_kind kind);

/* Refuses a name that is unknown or taken. While the market has no network, no units, no products
 * or no regions, any such name passes, as its file may yet come. Uses the table's `state`, and
 * sets its `pool`. */
dc_status dc_references_check(dc_table *table, const dc_part *part, dc_arena *arena);

#endif
