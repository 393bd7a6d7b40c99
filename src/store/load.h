/* From the store to a day in memory. */
#ifndef DC_STORE_LOAD_H
#define DC_STORE_LOAD_H

#include "market/day.h"
#include "store/store.h"

typedef struct {
    int64_t id;
    const char *input_digest;
    dc_day day;
} dc_stored_day;

/* Reads one snapshot into the arena. `offered` leaves out what was read off matched rows. */
dc_status dc_day_load(dc_store *store, dc_arena *arena, const dc_settings *settings, int64_t day_id,
                      bool offered, dc_stored_day *stored);

#endif
