/* The agents among which the pool is decomposed, and each one's best answer to prices. */
#ifndef DC_COMMITMENT_SUBPROBLEM_SUBPROBLEMS_H
#define DC_COMMITMENT_SUBPROBLEM_SUBPROBLEMS_H

#include "commitment/subproblem/period_cost.h"
#include "commitment/subproblem/unit_dp.h"

typedef enum {
    DC_SUBPROBLEM_UNIT,
    DC_SUBPROBLEM_STORAGE,
    /* These act in one period. */
    DC_SUBPROBLEM_RENEWABLE,
    DC_SUBPROBLEM_BID,
    DC_SUBPROBLEM_LINK,
    DC_SUBPROBLEM_BUS,    /* its shortage or surplus */
    DC_SUBPROBLEM_PRODUCT /* its shortage, as cuts see it; rows have their own slack */
} dc_subproblem_kind;

typedef struct {
    dc_subproblem_kind kind;
    int index, period;
    int twin; /* the first agent that is the same in all but name; at worst itself */
} dc_subproblem;

typedef struct {
    const dc_pool *pool;
    dc_arena *arena;
    DC_VECTOR(dc_subproblem) list; /* in the order of their kinds */
    int *order;                    /* every agent, with twins side by side */
    int unit_count;
    int moded_count; /* units and storage */
    /* Renewables that have no choice are no agents. */
    double *load_mw; /* [period][bus]: demand less their output */
    double fixed_cost;
    double *spill_mw; /* [period][bus] */

    bool itemised; /* own goods are sold */
    dc_programme *programme;
    dc_piece_buffer shop;
    dc_unit_stage stage;
    dc_convex *levels; /* [period]: storage's least loss before it, by stored energy */
    dc_master_column course;
} dc_subproblems;

dc_status dc_subproblems_list(const dc_pool *pool, dc_arena *arena, dc_subproblems *agents);

/* Sets each agent's twin, and the order. */
dc_status dc_subproblems_group_identical(dc_subproblems *agents);

/* As dc_programme_solve, for any agent. */
dc_status dc_subproblem_solve(dc_subproblems *agents, int agent, const double *prices,
                              const uint8_t *barred, dc_master_column *course);

/* A part of the above. Unless a mode is barred, storage may share a period between the two. */
void dc_storage_respond(dc_subproblems *agents, const dc_storage *storage, const double *prices,
                        const uint8_t *barred, dc_master_column *course);

#endif
