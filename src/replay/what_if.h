/* A run's scenario: finding it, and making sure that it does something. */
#ifndef DC_REPLAY_WHAT_IF_H
#define DC_REPLAY_WHAT_IF_H

#include "replay/plan.h"

/* Gives the plan's run the options' scenario, at the plan's value of the sweep. */
dc_status dc_what_if_load(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                          dc_plan *plan);

/* For a new run. Fails if some change selects nothing on any day from `from` to `to`. Otherwise
 * stores a copy of the scenario with the run. */
dc_status dc_what_if_start(dc_store *store, dc_arena *arena, const dc_plan *plan, dc_date from,
                           dc_date to);

#endif
