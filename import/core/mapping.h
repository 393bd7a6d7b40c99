/* A format described by data: which column is what, in which units. The native tables and GME's
 * are mappings too. */
#ifndef DC_IMPORT_CORE_MAPPING_H
#define DC_IMPORT_CORE_MAPPING_H

#include "import/core/table.h"

/* A mapping's columns: these, and then the fields of its kind. */
enum {
    DC_DAY_COLUMN,
    DC_PERIOD_COLUMN,
    DC_START_COLUMN,
    DC_MINUTES_COLUMN,
    DC_BASIS_COLUMN,
    DC_COUNT_COLUMN,   /* of a pool: the periods of an over-long day */
    DC_REVERSE_COLUMN, /* of capacities: the limit the other way */
    DC_BUY_COLUMN,     /* of orders: a volume for each side, in place of `side` */
    DC_SELL_COLUMN,
    DC_FIRST_FIELD_COLUMN
};

typedef enum { DC_STEPS, DC_CUMULATIVE, DC_CUMULATIVE_LINEAR } dc_volumes;

typedef struct {
    dc_format_spec format; /* first, so that a table's format is its mapping */
    dc_kind kind;
    const char *constant[DC_MAX_COLUMNS]; /* what stands in for a column that the file lacks */
    const char *side_words[3];
    dc_basis basis;
    dc_volumes volumes;
    int volume_shift; /* a power of ten */
    bool energy;      /* volumes are for the period, not the hour */
    bool flip_flows;
    int volume_sign; /* where the sign tells the side: +1 if sales are positive, -1 if purchases */
    int period_offset; /* 1 where the file counts from 0 */
    bool switches;     /* to quarter-hours, on this day: */
    dc_date quarter_hours_from;
} dc_mapping;

dc_status dc_mapping_native(dc_kind kind, dc_arena *arena, const dc_format_spec **format);

/* Reads a mapping file. The format, and its name, live in the arena. */
dc_status dc_mapping_read(dc_source source, const char *name, bool users, dc_arena *arena,
                          const dc_format_spec **format);

/* NULL unless the format is a mapping's. */
const dc_mapping *dc_mapping_of(const dc_format_spec *format);

/* The two steps of every mapping's format. */
dc_status dc_mapped_read(dc_table *table);
dc_status dc_mapped_finish(dc_table *table, dc_part *part, dc_arena *arena);

#endif
