/* A replay's options: what they may be, and how a run records them. */
#ifndef DC_REPLAY_OPTIONS_H
#define DC_REPLAY_OPTIONS_H

#include "replay/plan.h"

dc_status dc_options_check(const dayclear_replay_options *options, dc_error *error);
dc_status dc_options_check_market(const dayclear_replay_options *options, const dc_run *run,
                                  dc_error *error);

/* Sets the plan's engine: the study if one is named, else the engine that the plan already has,
 * else the one for the market and the rule. Fails if it does not suit the market. */
dc_status dc_options_choose_engine(const dayclear_replay_options *options, dc_plan *plan,
                                   dc_error *error);

/* Checks the engine's own options, and gives them to the plan's clearing. */
dc_status dc_options_read_own(dc_arena *arena, const dayclear_replay_options *options,
                              dc_plan *plan);

/* Records in the plan's run every option that can change a result. The range of days, the pricing
 * rules, the jobs and the shard cannot. The exception is --from for an engine that carries state,
 * as each day then depends on where the replay began. */
dc_status dc_options_record(dc_arena *arena, const dayclear_replay_options *options, dc_plan *plan);

/* The reverse: reads the named run's options back, and sets the plan's run id and sweep value. */
dc_status dc_options_recall(dc_store *store, dc_arena *arena, dayclear_replay_options *options,
                            dc_plan *plan);

#endif
