/* What the parts of the search for a commitment share: the relaxation, the best schedule and the
 * bound. Money is by the hour, as in the relaxation. */
#ifndef DC_COMMITMENT_SEARCH_SEARCH_H
#define DC_COMMITMENT_SEARCH_SEARCH_H

#include "base/random.h"
#include "commitment/dispatch/dispatch.h"
#include "commitment/master/relaxation.h"

typedef struct {
    dc_relaxation relaxation;
    double gap, tolerance; /* of the search, and of each relaxation */
    double bound;
    dc_duals root_duals, centres[2];
    uint8_t *root_modes; /* [unit][period]: those that the root's blend uses */
    size_t bar_count;

    /* The best commitment, as bars. A dispatch takes long, so it waits until it is needed; until
     * then the cost is its blend's. */
    uint8_t *best;
    double cost;
    bool pending;
    bool wary;            /* a blend has proved cheaper than its dispatch, as storage can make it */
    dc_dispatch dispatch; /* the best so far */
    double dispatch_cost;
    uint8_t *dispatched;
    dc_arena arenas[2]; /* of that dispatch, and of the next */

    double *shares; /* [period]: scratch */
    uint8_t *saved; /* scratch, for bars */
    dc_random random;
    struct dc_tree *tree;
} dc_quest;

/* A weight below this is rounding. */
#define DC_TRACE_WEIGHT 1e-6

/* Of the gap: how exactly a relaxation is solved. */
#define DC_TOLERANCE_SHARE (1.0 / 30)

/* A bound from which on nothing need be searched. */
double dc_quest_cutoff(const dc_quest *quest);

/* The money that hangs on an agent's mode in the period; positive. */
double dc_quest_stake(const dc_quest *quest, int agent, int period);

/* Offers each unit's heaviest course as a commitment, at this cost if it is not NAN. A unit whose
 * every period is barred follows its bars instead. */
dc_status dc_quest_offer(dc_quest *quest, double cost);

/* Dispatches the best commitment, if that is still to do. */
dc_status dc_quest_settle(dc_quest *quest);

/* From a solved relaxation, bars modes until no unit blends two commitments, and offers that. */
dc_status dc_quest_dive(dc_quest *quest);

/* The same under the present bars, from the root's duals. */
dc_status dc_quest_dive_afresh(dc_quest *quest);

/* Offers to run each unit wherever any of its blend does: dear, but quick. */
dc_status dc_quest_round_up(dc_quest *quest);

/* Frees a part of the best commitment, and dives again. The more such tries have failed in a row,
 * the larger the part. */
dc_status dc_quest_improve(dc_quest *quest, long misses);

/* Dives from the open node with the lowest bound, unless there is none or that has been done. */
dc_status dc_quest_dive_from_tree(dc_quest *quest, bool *dived);

/* Goes down the tree from the node with the lowest bound, and raises the bound if it can. */
dc_status dc_quest_branch(dc_quest *quest, bool *exhausted);

#endif
