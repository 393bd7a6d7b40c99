/* From the store to a day in memory, as a run has it. */
#ifndef DC_STORE_LOAD_H
#define DC_STORE_LOAD_H

#include "market/clearing.h"
#include "scenario/scenario.h"
#include "store/store.h"

/* An option is named as the user knows it: "--gap", "price_cap". One that is off is left out, so a
 * run stays resumable when a later release adds options. */
typedef dayclear_option dc_run_option;

typedef struct {
    int64_t id;
    const char *name;
    dc_market market;
    bool offered; /* --offered: ignore what was inferred from matched rows */
    bool pool;
    dc_horizon_options horizon; /* of a pool */
    dc_scenario scenario;
    dc_study_needs needs;
    dc_options options;
} dc_run;

typedef struct {
    int64_t id;
    const char *input_digest;
} dc_later_day;

typedef struct {
    int64_t id;
    const char *input_digest;
    DC_VECTOR(int64_t) parts;      /* its own, and the standing ones */
    DC_VECTOR(dc_later_day) later; /* the later days of its horizon */
    dc_day_inputs inputs;          /* with the scenario's changes */
    dc_day day;
} dc_stored_day;

/* Reads one snapshot into the arena; the day borrows from the run. It is left to the engine to
 * assemble a pool's horizon, as faults in that fail the day and not the replay. */
dc_status dc_day_load(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                      dc_stored_day *stored);

/* These two go only as far as the inputs, and need a transaction. The first is of the day as it
 * stands, and sets selected[change] as dc_scenario_apply does. The second is of the parts that the
 * run's stored day was built on. */
dc_status dc_inputs_load(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                         bool *selected, dc_stored_day *stored);
dc_status dc_inputs_recall(dc_store *store, dc_arena *arena, const dc_run *run, int64_t day_id,
                           dc_stored_day *stored);

/* Whether the market has units. Fails for one that has demand without them. */
dc_status dc_market_is_pool(dc_store *store, dc_arena *arena, const dc_market *market, bool *pool);

/* The day's rows of a standing kind that are in force in a period, from 1. They are sorted, and the
 * pointer changes only where the rows do. */
const dc_records *dc_stored_rows_in(const dc_stored_day *stored, dc_kind kind, int period);

#endif
