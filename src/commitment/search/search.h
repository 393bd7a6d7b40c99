/* The state of the branch-and-price search, which its dives, neighbourhood search and tree share.
 * Money is counted for one hour, as in the relaxation. */
#ifndef DC_COMMITMENT_SEARCH_SEARCH_H
#define DC_COMMITMENT_SEARCH_SEARCH_H

#include "base/random.h"
#include "commitment/dispatch/dispatch.h"
#include "commitment/master/relaxation.h"
#include "market/clearing.h"

typedef struct {
    dc_relaxation relaxation;
    double gap, tolerance; /* of the search, and of each relaxation */
    double absolute_gap;   /* for an hour, as the costs here are */
    double bound;
    dc_duals root_duals, centres[2];
    uint8_t *root_modes; /* [unit][period]: the modes with weight at the root */
    size_t fixing_count;

    /* The incumbent, as fixings. A dispatch is slow, so it is put off until it is needed. While it
     * is `pending`, the cost is the master's. */
    uint8_t *best;
    double cost;
    bool pending;
    bool dispatch_at_once; /* the master has understated a cost, as storage can make it */
    dc_dispatch dispatch;  /* the best so far */
    double dispatch_cost;
    uint8_t *dispatched;
    dc_arena best_arena, trial_arena; /* of that dispatch, and of the next */

    /* The relaxation's deadline leaves time for a last dispatch before this one. */
    double dispatch_deadline, longest_dispatch_s, time_limit_end;

    double rounding_work;  /* the relaxation's work at which it is next rounded up */
    double rounding_share; /* of dc_uc_rounding_cost, that rounding up is expected to add */
    double compact_work;   /* that at which branch and cut has its next turn; INFINITY: never */
    long compact_pivots;   /* the limit of its last turn */
    dc_progress *progress; /* may be NULL */

    double *shares; /* [period]: scratch */
    uint8_t *saved; /* scratch, for fixings */
    dc_random random;
    struct dc_tree *tree;
} dc_uc_search;

/* What a gap is relative to at this cost. */
double dc_uc_scale(const dc_uc_search *s, double cost);

/* The bound that would prove this cost to be within the gap. */
double dc_uc_cutoff_for(const dc_uc_search *s, double cost);

/* A node whose bound reaches this is within the gap, and is pruned. */
double dc_uc_cutoff(const dc_uc_search *search);

bool dc_uc_is_proven(const dc_uc_search *search);

/* Tells the caller the bound, and the cost of the best schedule. */
void dc_uc_show_progress(const dc_uc_search *search, double cost);

/* The cost that depends on a subproblem's mode in the period; positive. */
double dc_uc_branching_weight(const dc_uc_search *search, int subproblem, int period);

/* Submits each unit's column of largest weight as a candidate commitment, at this cost. A unit that
 * is fixed in every period follows its fixings instead. */
dc_status dc_uc_submit(dc_uc_search *search, double cost);

/* The same where the cost is not known, so that it is dispatched at once. */
dc_status dc_uc_submit_and_dispatch(dc_uc_search *search);

/* Dispatches the incumbent, if that is pending. */
dc_status dc_uc_dispatch_incumbent(dc_uc_search *search);

/* The smaller the remaining gap, the more exactly a relaxation is solved. */
void dc_uc_set_tolerance(dc_uc_search *s);

/* Whether the time to find a first schedule has run out without one. */
bool dc_uc_needs_first_schedule(const dc_uc_search *s);

/* Solves the root, and finds a first schedule from it. */
dc_status dc_uc_dive_from_root(dc_uc_search *s);

/* Rounds of cuts at the root, while they pay. */
dc_status dc_uc_cut_root(dc_uc_search *s);

/* From a solved relaxation, fixes units until none is fractional, and submits the result. */
dc_status dc_uc_dive(dc_uc_search *search);

/* The same after solving under the present fixings, from the root's duals. */
dc_status dc_uc_dive_from_root_duals(dc_uc_search *search);

/* From a relaxation without fixings, fixes whole patterns until few units are fractional, and dives
 * from there. */
dc_status dc_uc_round_in_stages(dc_uc_search *search);

/* Submits a commitment with each unit on wherever it is partly on: costly, but quick to find. */
dc_status dc_uc_round_up(dc_uc_search *search);

/* About the most that this could add: the added units' starts and their minimum output. */
double dc_uc_rounding_cost(dc_uc_search *search);

/* Until the first dive ends, rounds up a solved relaxation if that promises to be within the gap,
 * and each time the work has doubled. It keeps the fixings. */
dc_status dc_uc_round_up_if_due(dc_uc_search *search);

/* Large neighbourhood search: frees a part of the incumbent, and dives again. The more tries have
 * missed in a row, the larger the part. */
dc_status dc_uc_improve(dc_uc_search *search, long misses);

/* Frees all units, and lifts the limits that the tree has put on their counts. */
void dc_uc_clear_fixings(dc_uc_search *search);

/* Dives from the open node with the lowest bound, unless there is none or that has been done. */
dc_status dc_uc_dive_from_tree(dc_uc_search *search, bool *dived);

/* Goes down the tree from the node with the lowest bound, and raises the bound if it can. */
dc_status dc_uc_branch(dc_uc_search *search, bool *exhausted);

/* Whether branch and cut on the whole MILP is the better method for the pool. */
bool dc_uc_suits_compact(const dc_uc_search *search);

/* Gives that a turn. Neither method is always the better, so each turn is longer than the last, and
 * branch and price gets about as long in between. */
dc_status dc_uc_search_compact(dc_uc_search *search);

#endif
