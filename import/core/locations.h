/* A market's zones and buses. Names that differ only in case are one, spelled as first met. */
#ifndef DC_IMPORT_CORE_LOCATIONS_H
#define DC_IMPORT_CORE_LOCATIONS_H

#include "store/store.h"

typedef struct {
    const char *key, *name;
    bool stored;
} dc_location;

typedef struct {
    dc_arena *arena;
    DC_VECTOR(dc_location) known; /* by key */
    const char *recent;
} dc_locations;

dc_status dc_locations_load(dc_locations *locations, dc_store *store, int64_t market_id);

/* Needs DC_WRITE. */
dc_status dc_locations_save(const dc_locations *locations, dc_store *store, int64_t market_id);

/* *spelled is the market's spelling, and lives in the arena. */
dc_status dc_locations_add(dc_locations *locations, const char *name, bool stored,
                           const char **spelled);

/* A short cut for runs of rows in one zone: the last name added, if `text` is just that. */
const char *dc_locations_recent(const dc_locations *locations, const char *text);

#endif
