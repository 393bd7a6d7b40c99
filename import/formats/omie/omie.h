/* What the formats of OMIE, the market of Spain and Portugal, have in common. */
#ifndef DC_IMPORT_FORMATS_OMIE_OMIE_H
#define DC_IMPORT_FORMATS_OMIE_OMIE_H

#include "import/core/table.h"

/* As days since 1970. */
enum {
    DC_OMIE_PORTUGAL_JOINS = 13695, /* 2007-07-01 */
    DC_OMIE_NO_MORE_CENTS = 14975,  /* 2011-01-01: prices moved from cent/kWh during 2010 */
    DC_OMIE_QUARTER_HOURS = 20362   /* 2025-10-01 */
};

extern const dc_pair dc_omie_settings[];

static inline int dc_omie_period_minutes(dc_date date) {
    return date >= DC_OMIE_QUARTER_HOURS ? 15 : 60;
}

/* Refuses a file of an intraday auction, which has the layout of the day-ahead market's. `title` is
 * the key of the title on that line, and may be empty. */
dc_status dc_omie_check_day_ahead(dc_table *table, const char *title, int line);

/* Whether the row is the one of separators that closes a file, with something in a column that a
 * user has added. */
bool dc_omie_is_closing_row(const dc_table *table);

/* What a row of a curve file is. Files have stated the type since October 2025. */
enum { DC_OMIE_OFFERED, DC_OMIE_MATCHED, DC_OMIE_STATES };
typedef enum { DC_OMIE_UNTYPED, DC_OMIE_SIMPLE, DC_OMIE_COMPLEX, DC_OMIE_FLOW } dc_omie_type;

/* A record's mark holds both. */
static inline int8_t dc_omie_mark(int state, dc_omie_type type) {
    return (int8_t)(state + DC_OMIE_STATES * (int)type);
}

static inline bool dc_omie_is_matched(const dc_record *row) {
    return row->mark % DC_OMIE_STATES == DC_OMIE_MATCHED;
}

static inline dc_omie_type dc_omie_type_of(const dc_record *row) {
    return (dc_omie_type)(row->mark / DC_OMIE_STATES);
}

/* Sets a day's offered rows against its matched ones. `orders` starts as both and ends as the
 * offered rows alone, with what complex conditions withdrew; `flows` gets the border flows.
 * *unmatched is a period that has no matched rows though others do, or 0. */
dc_status dc_omie_match(dc_part *orders, dc_part *flows, int *unmatched, dc_arena *arena);

#endif
