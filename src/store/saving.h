/* A day on its way into the store; private to save.c and save_pool.c. */
#ifndef DC_STORE_SAVING_H
#define DC_STORE_SAVING_H

#include "market/pool_outcome.h"
#include "store/store.h"

#define DC_FLOWS_TARGET                                                                            \
    "dc_flows (run_id, day_id, period, line, from_location, to_location, flow_mw, shadow_price)"

typedef struct {
    dc_store *store;
    dc_arena *arena;
    dc_value run_id, day_id;
    const dc_day *day;
    const dc_outcome *outcome;
} dc_saving;

/* The kept periods' dispatch, reserves, flows and violations. */
dc_status dc_save_pool(const dc_saving *s);

#endif
