/* Sources that give each order's head (its id, zone, side and conditions) in one file and its steps
 * in another. The heads are stored as order terms, so the two may come in any order, or in separate
 * calls with the heads first. */
#ifndef DC_IMPORT_CORE_TERMS_H
#define DC_IMPORT_CORE_TERMS_H

#include "import/core/table.h"

/* The day's stored heads, by id. If there are none, the file waits for `heads_file`. */
dc_status dc_terms_load(dc_table *table, dc_date date, const char *heads_file, dc_part *terms);

/* A step in the table's present row, with all that its order's head says. The id is in `column`. */
dc_status dc_terms_step(dc_table *table, const dc_part *terms, int column, const char *id,
                        int period, dc_record *step);

#endif
