/* Checks of records against themselves and each other. */
#ifndef DC_IMPORT_CORE_CONSISTENCY_H
#define DC_IMPORT_CORE_CONSISTENCY_H

#include "base/memory.h"
#include "market/input.h"

/* Brings a record to its normal form. Returns NULL, or what is wrong, with the name of the field
 * at fault in *field. */
const char *dc_record_normalise(dc_kind kind, dc_record *record, const char **field);

/* Fails unless two records for the same thing agree. */
dc_status dc_repeat_check(dc_kind kind, const dc_record *a, const dc_record *b, dc_error *error);

/* Checks the rows that make up each order or limit, and the links between orders. An order's terms
 * may be given on any of its rows, and are copied to all. Reorders the records. */
dc_status dc_part_normalise(dc_part *part, int period_count, dc_arena *arena);

#endif
