/* The relaxation in which each unit may take a convex combination of its schedules, solved by
 * column generation with either of two masters (master.h). Without fixings or cuts, the
 * Dantzig-Wolfe master's value is the convex-hull bound, and its duals are the convex-hull prices.
 */
#ifndef DC_COMMITMENT_MASTER_RELAXATION_H
#define DC_COMMITMENT_MASTER_RELAXATION_H

#include "commitment/master/simplex.h"
#include "commitment/subproblem/subproblems.h"

#include <stdatomic.h>

typedef struct dc_relaxation {
    const dc_pool *pool;
    dc_arena *arena;
    const atomic_bool *stop; /* may be NULL */
    double deadline;         /* by dc_seconds */
    dc_grid grid;
    dc_subproblems subproblems;
    dc_rows rows;
    /* The master of the last solve, and the state of each. */
    const struct dc_master *master;
    dc_simplex simplex;
    struct dc_pattern_master *patterns;
    bool by_patterns; /* that master serves all solves that are not thorough */
    uint8_t *fixed;   /* [unit or storage][period]; the search sets it between solves */

    bool thorough; /* keep to the tolerance however many rounds that takes */
    /* If this is above 0, a solve of the pattern master is rough, and has at most so many rounds.
     * Its weights are not optimised but averaged, and its solution may violate some rows. */
    int averaging_rounds;
    /* Once `work` has reached the first, a solve ends unconverged within this relative gap. */
    double pause_work, pause_gap;
    int jobs; /* threads for the units; set it before the first solve */
    struct dc_round *round;

    /* [row]. The centre holds the duals with the best bound so far. The master's `duals` stay
     * within `radius` of it, from `low` to `high`, and the subproblems are solved at `smoothed`
     * (C18). */
    size_t row_count, row_capacity;
    double *centre, *radius, *low, *high, *duals, *smoothed;
    double *cap;     /* the most for its dual, given those of the rows that share its penalty */
    double *missed;  /* what the master lacks of the row's rhs; negative for an excess */
    double *unspent; /* scratch */
    double price_scale;
    /* [variable]: the prices at which the subproblems were solved, and those of the master. */
    double *prices, *master_prices, *supplied;

    /* Of the last solve. */
    double bound; /* valid under the fixings; INFINITY if they leave a unit no schedule */
    double value; /* the master's objective; INFINITY unless it has converged */
    long rounds;  /* of all solves */
    double work;  /* likewise; a pivot counts for its rows. It stands in for time, and repeats. */
} dc_relaxation;

/* Free it even if this fails. */
dc_status dc_relaxation_open(const dc_pool *pool, const atomic_bool *stop, double deadline,
                             dc_arena *arena, dc_relaxation *relaxation);

/* The same with one more family of rows, which may be NULL. */
dc_status dc_relaxation_open_with_rows(const dc_pool *pool, const dc_row_family *extra,
                                       const atomic_bool *stop, double deadline, dc_arena *arena,
                                       dc_relaxation *relaxation);
void dc_relaxation_free(dc_relaxation *relaxation);

/* From now on columns list their own variables, which cuts need. The known columns lack them, and
 * are deleted. */
dc_status dc_relaxation_prepare_cuts(dc_relaxation *relaxation);

bool dc_relaxation_is_late(const dc_relaxation *relaxation);

/* Goes on from the centre until the value is within the relative tolerance of the bound, the bound
 * reaches the cutoff, or time is up. */
dc_status dc_relaxation_solve(dc_relaxation *relaxation, double tolerance, double cutoff);

/* Copy the centre out, and back in. */
dc_status dc_relaxation_save(const dc_relaxation *relaxation, dc_duals *duals);
dc_status dc_relaxation_set_centre(dc_relaxation *relaxation, const dc_duals *duals);

/* The bound (C16) that these duals prove without any fixings. */
dc_status dc_relaxation_lagrangian(dc_relaxation *relaxation, const dc_duals *duals, double *bound);

/* Whether the unit's fixings leave it any schedule. */
dc_status dc_relaxation_has_column(dc_relaxation *r, int unit, bool *has);

/* Whether the two subproblems are identical, and have the same fixings. */
bool dc_relaxation_are_symmetric(const dc_relaxation *r, int one, int other);

/* Fills [period] with the weight of the subproblem's columns that are in the mode. */
void dc_relaxation_shares(const dc_relaxation *relaxation, int subproblem, int mode,
                          double *shares);

/* The modes of the unit's column of largest weight. */
const uint8_t *dc_relaxation_heaviest(const dc_relaxation *relaxation, int unit, double *weight);

/* Whether more than one of the unit's columns has weight, and of how many units that is so. */
bool dc_relaxation_is_fractional(const dc_relaxation *r, int unit);
int dc_relaxation_fractional_count(const dc_relaxation *r);

/* Whether the modes [period] conflict with the subproblem's fixings. */
bool dc_relaxation_excludes(const dc_relaxation *r, int subproblem, const uint8_t *modes);

/* The pattern master's last LP, from which a dispatch can start; NULL if there is none. */
const struct dc_dispatch_lp *dc_relaxation_last_lp(const dc_relaxation *relaxation);

static inline uint8_t *dc_fixings_of(const dc_relaxation *relaxation, int subproblem) {
    return &relaxation->fixed[(size_t)subproblem * (size_t)relaxation->pool->period_count];
}

#endif
