/* Where the tree branches: on one unit's or storage unit's mode in a period, or on the number of
 * units of one size that are on in it. Places are ranked by pseudocosts, which are learnt from the
 * rises of the relaxation's value that earlier branchings gave. */
#ifndef DC_COMMITMENT_SEARCH_BRANCHING_H
#define DC_COMMITMENT_SEARCH_BRANCHING_H

#include "commitment/rows/counts.h"
#include "commitment/search/search.h"
#include "commitment/tolerances.h"

typedef enum { DC_DOWN, DC_UP, DC_SIDES } dc_branch_side;

typedef struct {
    int owner; /* a subproblem, or else switched_count plus a size class */
    int period;
    double value;  /* its share, or its count, in the relaxation */
    double weight; /* the cost at stake, by which pseudocosts are divided */
    double score;
} dc_branching;

typedef struct {
    double sum[DC_SIDES];
    int count[DC_SIDES];
} dc_pseudocost;

typedef struct {
    dc_counts counts;
    dc_pseudocost *pseudocosts; /* [owner][block of periods] */
    dc_pseudocost all;
    double *values, *fractions;                            /* [period]: scratch */
    dc_branching candidates[DC_MOST_BRANCHING_CANDIDATES]; /* best first */
    int candidate_count;
} dc_brancher;

dc_status dc_brancher_open(dc_uc_search *search, dc_brancher *brancher);

/* Lists the best candidates in the solved relaxation: units and their counts, or else storage. */
void dc_brancher_list(dc_uc_search *search, dc_brancher *brancher, bool storage);

/* Whether both sides have been tried near the place. */
bool dc_brancher_is_reliable(const dc_uc_search *search, const dc_brancher *brancher,
                             dc_branching place);

void dc_brancher_learn(const dc_uc_search *search, dc_brancher *brancher, dc_branching place,
                       dc_branch_side side, double rise);

/* The score of a place whose sides raise the value by so much. */
double dc_branching_score(const dc_uc_search *search, const double rises[DC_SIDES]);

/* Adds one side's decision to the relaxation's fixings and rows. */
dc_status dc_brancher_apply(dc_uc_search *search, dc_brancher *brancher, dc_branching place,
                            dc_branch_side side);

#endif
