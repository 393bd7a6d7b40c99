/* Security-constrained unit commitment (SCUC): from a pool's horizon to a schedule with LMPs and a
 * proven bound. docs/models/commitment.md states the model, (C1) to (C12).
 *
 * The method is branch and price. Each unit finds its best schedule at given prices by dynamic
 * programming (subproblem/). A master (master/) combines those schedules, or only their on/off
 * patterns, to meet the linking rows (rows/), and its duals are the next prices. Dives, cuts and
 * branching (search/) turn the combination into one commitment, which an LP dispatches and prices
 * (dispatch/). A pool with few units goes to branch and cut on the whole MILP instead
 * (search/compact.c).
 *
 * What must hold: the bound is a Lagrangian (C16) from exact subproblems, so it is true however
 * inexact the master is, or else it comes from that MILP's duals; the objective is that of a
 * dispatch, never of the master; every commitment that each unit can follow has a dispatch, because
 * rows may be missed at a penalty; and nothing but the time limit depends on the clock. */
#ifndef DC_COMMITMENT_COMMITMENT_H
#define DC_COMMITMENT_COMMITMENT_H

#include "commitment/master/choice.h"
#include "market/outcome.h"
#include "market/pool.h"

struct dc_row_family;

/* Uses the clearing's gap, time limit and stop flag. The schedule lives in the arena. */
dc_status dc_commit(const dc_pool *pool, const dc_clearing *clearing, dc_arena *arena,
                    dc_schedule *schedule);

/* The same with one more family of linking rows, which may be NULL. The whole MILP lacks such a
 * family, so with one the method is always branch and price. */
dc_status dc_commit_with_rows(const dc_pool *pool, const struct dc_row_family *extra,
                              const dc_clearing *clearing, dc_arena *arena, dc_schedule *schedule);

/* Naming a master also makes the method branch and price. Tests check each master thus. */
typedef struct {
    const struct dc_row_family *extra;
    dc_master_choice master;
} dc_commitment_options;

dc_status dc_commit_with_options(const dc_pool *pool, dc_commitment_options options,
                                 const dc_clearing *clearing, dc_arena *arena,
                                 dc_schedule *schedule);

#endif
