/* A format described by data: which column is what, in which units. The native tables and GME's
 * are mappings too. */
#ifndef DC_IMPORT_CORE_MAPPING_H
#define DC_IMPORT_CORE_MAPPING_H

#include "import/core/table.h"

enum { DC_MAX_FILTERS = 4 };

/* A mapping's columns: these, and then the fields of its kind. */
enum {
    DC_DAY_COLUMN,
    DC_PERIOD_COLUMN,
    DC_START_COLUMN,
    DC_END_COLUMN,
    DC_HOUR_COLUMN,
    DC_MINUTE_COLUMN, /* of the hour */
    DC_MINUTES_COLUMN,
    DC_BASIS_COLUMN,
    DC_COUNT_COLUMN,   /* of a pool: the periods of an over-long day */
    DC_REVERSE_COLUMN, /* of capacities: the limit the other way */
    DC_BUY_COLUMN,     /* of orders: a volume for each side, in place of `side` */
    DC_SELL_COLUMN,
    DC_FIRST_FILTER_COLUMN,
    DC_FIRST_FIELD_COLUMN = DC_FIRST_FILTER_COLUMN + DC_MAX_FILTERS
};

_Static_assert(DC_FIRST_FIELD_COLUMN + DC_MAX_FIELDS <= DC_MAX_COLUMNS, "raise DC_MAX_COLUMNS");

typedef struct {
    const char *values; /* "a|b*" */
    bool drops;         /* the rows that have one of them; else it keeps only those */
} dc_filter;

/* Of a table with a column for each zone, unit or period. */
typedef struct {
    int heading_column, cell_column; /* what the headings give, and what the cells; else DC_NONE */
    const char *skipped;             /* "a|b": headings that are not read; may be NULL */
    DC_VECTOR(dc_pair) chosen;       /* if any: the key of each heading to read, and its meaning */
} dc_wide_spec;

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
    bool first_period_stated;
    const char *file_timezone; /* of times without an offset; NULL: the market's */
    const char *files;         /* "a*|b*": the names of the files that it reads; NULL: any */
    const char *sheet;         /* the same for a workbook's sheets */
    dc_filter filters[DC_MAX_FILTERS];
    dc_wide_spec wide;
} dc_mapping;

dc_status dc_mapping_native(dc_kind kind, dc_arena *arena, const dc_format_spec **format);

/* A column under its native name; without a name where the kind has none such. */
dc_column dc_native_column(dc_kind kind, int column);

static inline bool dc_is_time_column(int column) {
    return column >= DC_PERIOD_COLUMN && column <= DC_HOUR_COLUMN;
}

/* Whether a range of time can stand in for the field. */
static inline bool dc_is_last_period(dc_kind kind, const dc_field *field) {
    return dc_kind_is_orders(kind) && field->type == DC_FIELD_PERIOD &&
           field->slot == DC_NUMBER_SLOT(order.last_period);
}

/* Reads a mapping file. The format, and its name, live in the arena. */
dc_status dc_mapping_read(dc_source source, const char *name, bool users, dc_arena *arena,
                          const dc_format_spec **format);

/* NULL unless the format is a mapping's. */
const dc_mapping *dc_mapping_of(const dc_format_spec *format);

/* The two steps of every mapping's format. */
dc_status dc_mapped_read(dc_table *table);
dc_status dc_mapped_finish(dc_table *table, dc_part *part, dc_arena *arena);

#endif
