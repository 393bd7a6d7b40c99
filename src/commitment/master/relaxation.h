/* The Dantzig-Wolfe relaxation, in which an agent may blend its courses. Its value is the
 * convex-hull bound, and its duals are the convex-hull prices. */
#ifndef DC_COMMITMENT_MASTER_RELAXATION_H
#define DC_COMMITMENT_MASTER_RELAXATION_H

#include "commitment/master/simplex.h"
#include "commitment/subproblem/subproblems.h"

#include <stdatomic.h>

typedef struct {
    const dc_pool *pool;
    dc_arena *arena;
    const atomic_bool *stop; /* may be NULL */
    double deadline;         /* by dc_seconds */
    dc_grid grid;
    dc_subproblems agents;
    dc_rows rows;
    dc_simplex simplex;
    uint8_t *barred; /* [agent with modes][period]; the search's to set between solves */

    bool thorough; /* keep to the tolerance however many rounds that takes */

    /* [row]. The centre holds the best duals so far, and the master's stay within reach of it. */
    size_t row_count, row_room;
    double *centre, *reach, *low, *high, *duals, *trial;
    double price_scale;
    double *prices, *supply_mw; /* [good] */

    /* Of the last solve. */
    double bound; /* valid wherever the bars hold; INFINITY if they leave an agent no course */
    double value; /* the blend's cost; INFINITY unless it meets every row */
    long rounds;  /* of all solves */
} dc_relaxation;

/* Free it even if this fails. */
dc_status dc_relaxation_open(const dc_pool *pool, const atomic_bool *stop, double deadline,
                             dc_arena *arena, dc_relaxation *relaxation);
void dc_relaxation_free(dc_relaxation *relaxation);

/* Puts own goods on sale. The known courses lack them, and are forgotten. */
dc_status dc_relaxation_itemise(dc_relaxation *relaxation);

bool dc_relaxation_is_late(const dc_relaxation *relaxation);

/* Goes on from the centre until the value is within the relative tolerance of the bound, the bound
 * reaches the cutoff, or time is up. */
dc_status dc_relaxation_solve(dc_relaxation *relaxation, double tolerance, double cutoff);

/* Copy the centre out, and back in. */
dc_status dc_relaxation_save(const dc_relaxation *relaxation, dc_duals *duals);
dc_status dc_relaxation_set_centre(dc_relaxation *relaxation, const dc_duals *duals);

/* The bound that these duals prove without any bars. */
dc_status dc_relaxation_prove(dc_relaxation *relaxation, const dc_duals *duals, double *bound);

/* Whether the unit's bars leave it any course. */
dc_status dc_relaxation_has_course(dc_relaxation *r, int unit, bool *has);

/* Whether the two agents are twins under the same bars. */
bool dc_relaxation_are_alike(const dc_relaxation *r, int one, int other);

/* Fills [period] with the weight of the agent's courses that are in the mode. */
void dc_relaxation_shares(const dc_relaxation *relaxation, int agent, int mode, double *shares);

static inline uint8_t *dc_bars_of(const dc_relaxation *relaxation, int agent) {
    return &relaxation->barred[(size_t)agent * (size_t)relaxation->pool->period_count];
}

#endif
