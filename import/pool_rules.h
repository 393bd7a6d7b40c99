/* What a pool's rows must satisfy, within one file. */
#ifndef DC_IMPORT_POOL_RULES_H
#define DC_IMPORT_POOL_RULES_H

#include "market/input.h"

/* Checks each row, and each unit's curve and start-up costs, whose repeated points it drops. */
dc_status dc_pool_part_settle(dc_part *part, dc_error *error);

/* "line L, column FIELD: unit NAME: ...". Returns DAYCLEAR_FAILED. */
dc_status dc_pool_row_refuse(dc_kind kind, const dc_record *row, const char *field, dc_error *error,
                             const char *format, ...) DC_PRINTF(5, 6);

#endif
