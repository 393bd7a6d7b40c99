/* What the formats of OMIE, the market of Spain and Portugal, have in common. */
#ifndef DC_IMPORT_OMIE_H
#define DC_IMPORT_OMIE_H

#include "import/table.h"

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

/* What a row of a curve file is; a record's mark. */
enum { DC_OMIE_OFFERED, DC_OMIE_MATCHED };

/* Sets a day's offered rows against its matched ones. `orders` starts as both and ends as the
 * offered rows alone, with what complex conditions withdrew; `flows` gets the border flows.
 * *unmatched is a period that has no matched rows though others do, or 0. */
dc_status dc_omie_match(dc_part *orders, dc_part *flows, int *unmatched, dc_arena *arena);

#endif
