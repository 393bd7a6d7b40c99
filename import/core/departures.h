/* What a source's file holds, and the market does not hold in the same way. Each such departure is
 * counted while the file is read, and then becomes a warning that names it. */
#ifndef DC_IMPORT_CORE_DEPARTURES_H
#define DC_IMPORT_CORE_DEPARTURES_H

#include "import/core/format.h"

#define DC_LEFT_OUT "is left out"

typedef struct {
    const char *key, *treatment, *first_owner;
    long count;
} dc_departure;

/* Notes that the key or column of a unit or other owner is treated so, as in DC_LEFT_OUT. The
 * treatment must outlast the table. */
dc_status dc_depart(dc_table *table, const char *key, const char *owner, const char *treatment);

/* Called for every table once it has been read. */
dc_status dc_warn_of_departures(dc_table *table);

#endif
