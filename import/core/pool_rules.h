/* What a pool's rows must satisfy, within one file. */
#ifndef DC_IMPORT_CORE_POOL_RULES_H
#define DC_IMPORT_CORE_POOL_RULES_H

#include "market/rows.h"

/* Checks each row, and each unit's curve and start-up costs, whose repeated points it drops. */
dc_status dc_pool_part_normalise(dc_part *part, dc_error *error);

#endif
