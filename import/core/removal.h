/* Removing imported rows. A removed part counts as replaced: it stays for the runs built on it. */
#ifndef DC_IMPORT_CORE_REMOVAL_H
#define DC_IMPORT_CORE_REMOVAL_H

#include "store/parts.h"

/* The columns of the statement held_parts. */
enum { DC_HELD_ID, DC_HELD_KIND, DC_HELD_DAY, DC_HELD_FILE, DC_HELD_ROWS };

/* The work behind dayclear_delete_inputs. */
dc_status dc_delete_inputs(dc_store *store, const dayclear_delete_inputs_options *options,
                           long *rows);

#endif
