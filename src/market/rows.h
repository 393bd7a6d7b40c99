/* What each of a pool's or a study's rows must satisfy by itself, whether it comes from a file or a
 * scenario. */
#ifndef DC_MARKET_ROWS_H
#define DC_MARKET_ROWS_H

#include "market/input.h"

/* First moves any number that only rounding has put beyond a limit onto that limit. */
dc_status dc_pool_row_check(dc_kind kind, dc_record *row, dc_error *error);

/* "line L, column FIELD: unit NAME: ...", from the unit on if the row is from no file. Returns
 * DAYCLEAR_FAILED. */
dc_status dc_pool_row_refuse(dc_kind kind, const dc_record *row, const char *field, dc_error *error,
                             const char *format, ...) DC_PRINTF(5, 6);

typedef struct {
    dc_kind kind;
    const dc_record *row;
    dc_error *error;
} dc_row_check;

/* For a dc_row_check named s. */
#define DC_REFUSE_IF(condition, field, ...)                                                        \
    do {                                                                                           \
        if (condition)                                                                             \
            return dc_pool_row_refuse(s.kind, s.row, field, s.error, __VA_ARGS__);                 \
    } while (0)

#endif
