/* Which days a replay clears, and in which order they must come. */
#ifndef DC_REPLAY_PLAN_H
#define DC_REPLAY_PLAN_H

#include "base/digest.h"
#include "market/block_response.h"
#include "pricing/pricing.h"
#include "store/runs.h"

/* Days that one worker clears in order, as indexes into the plan's days. A day that carries no
 * state is a chain by itself. */
typedef struct {
    size_t warm_up; /* from here up to `first`, days are cleared only for their state */
    size_t first, end;
    bool continues; /* it starts from the stored state of the day before `first` */
    bool finished;  /* a single day that is already cleared, and needs only more pricing rules */
} dc_chain;

typedef struct {
    dc_run run;
    const dc_engine *engine;
    dc_clearing clearing;
    dc_rule_set rules;
    double sweep_value; /* NAN: there is no sweep */
    char scenario_digest[DC_DIGEST_SIZE];
    const char *fit; /* the name of the block response; NULL: there is none */
    dc_block_response response;
    bool carries_flows;         /* an auction with ramps: each day keeps its state at midnight */
    dc_run_days days;           /* all the days that the market has */
    DC_VECTOR(dc_chain) chains; /* this shard's chains in the range of days */
    int shard_offset; /* shifts which shard gets which chain, so that a sweep spreads over all
                         shards */
    long days_due, days_kept;
} dc_plan;

/* One plan, or one for each value of a sweep. */
typedef struct {
    const char *name; /* of the run, or the part before the @ */
    dc_plan *at;
    size_t count;
} dc_plans;

/* Checks the options, starts or resumes the runs, and lays out the work. `engine` may be NULL for
 * the one that suits the market. */
dc_status dc_plan_replay(dc_store *store, dc_arena *arena, const dayclear_replay_options *options,
                         const dc_engine *engine, dc_plans *plans);

#endif
