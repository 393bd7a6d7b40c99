/* The subproblems (C15) into which a pool is decomposed, and the best column of each at given
 * prices. */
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
    DC_SUBPROBLEM_BUS,    /* its shortage or surplus; on a large grid, that of the next buses too */
    DC_SUBPROBLEM_PRODUCT /* its shortage, which cuts need as a variable */
} dc_subproblem_kind;

typedef struct {
    dc_subproblem_kind kind;
    int index, period;
    int first_identical; /* the first that differs in name alone; may be itself */
} dc_subproblem;

typedef struct {
    const dc_pool *pool;
    dc_arena *arena;
    DC_VECTOR(dc_subproblem) list; /* in the order of their kinds */
    int *order;                    /* all of them, with identical ones side by side */
    int unit_count;
    int switched_count; /* those with modes: units and storage */
    /* A renewable whose output is fixed is no subproblem, but part of these two. */
    double *net_load_mw; /* [period][bus]: demand less their output */
    double fixed_cost;
    double *max_surplus_mw; /* [period][bus] */

    bool *named_in_rows; /* [owner]: a row of the model has terms in its own variables */
    bool for_cuts;       /* cuts may name any unit, and the shortage */
    dc_unit_dp *dp;
    dc_piece_buffer buffer;
    dc_unit_stage stage;
    dc_convex *levels; /* [period]: scratch; the least net cost before it, by stored energy */
    struct dc_storage_solver **storage_solvers; /* [storage]; NULL until its LP is needed */
    dc_master_column column;
} dc_subproblems;

static inline bool dc_renewable_has_choice(const dc_unit_period *limits) {
    return limits->available && limits->min_mw < limits->max_mw;
}

/* Whether a shortage of the product supplies its linking variable. That of a product which counts
 * toward others must not, as it would meet their requirements too. Its row's slack serves. */
static inline bool dc_has_shortage_column(const dc_pool *pool, int product, int period) {
    const dc_reserve_product *own = &pool->products.at[product];
    return !own->down && !own->counts_toward && own->requirement_mw[period] > 0;
}

dc_status dc_subproblems_list(const dc_pool *pool, dc_arena *arena, dc_subproblems *subproblems);

/* Sets `first_identical` and `order`. A unit that a row names is identical to no other, so call
 * this once the rows have started. */
dc_status dc_subproblems_group_identical(dc_subproblems *subproblems);

/* As dc_unit_dp_solve, for any subproblem. */
dc_status dc_subproblem_solve(dc_subproblems *subproblems, int subproblem, const double *prices,
                              const uint8_t *fixed, dc_master_column *column);

/* The same for a storage unit. In a period that is not fixed, it may combine charging and
 * discharging. */
void dc_storage_solve(dc_subproblems *subproblems, const dc_storage *storage, const double *prices,
                      const uint8_t *fixed, dc_master_column *column);

/* That recursion has no room for reserve, a cyclic level or both modes at once. Such a storage unit
 * is solved as an LP. */
static inline bool dc_storage_needs_lp(const dc_storage *storage) {
    return storage->reserve_count > 0 || storage->cyclic || storage->simultaneous;
}

dc_status dc_storage_solve_lp(dc_subproblems *subproblems, int storage, const double *prices,
                              const uint8_t *fixed, dc_master_column *column);

#endif
