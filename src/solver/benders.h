/* Benders decomposition inside one branch and bound. It minimises a mixed-integer programme, part
 * of whose cost is known only through the cuts that the caller adds.
 *
 * At each node it solves the LP, asks the caller to assess the solution and add cuts, and repeats
 * until no cut matters. All rows are kept in a pool. A row enters the LP when it is violated, and
 * leaves when it has long been slack.
 *
 * What must hold: each cut is valid in the whole tree; the permanent rows alone keep the LP
 * bounded; and `rows` and each constraint's `lp_row` are each other's inverse. */
#ifndef DC_SOLVER_BENDERS_H
#define DC_SOLVER_BENDERS_H

#include "solver/benders_tolerances.h"
#include "solver/sum.h"

/* `block`, here and in a constraint, is a label for the caller's own use. */
typedef struct {
    double lower, upper, cost;
    double branching_weight; /* above 0 for a binary; scales its fractionality */
    int block;
} dc_variable;

typedef enum {
    DC_ROW_PERMANENT, /* always in the LP; these must keep it bounded */
    DC_ROW_CUT,       /* in the next LP, and afterwards only while it is needed */
    DC_ROW_LAZY       /* in the LP only once it is violated */
} dc_row_policy;

typedef struct {
    const dc_term *terms; /* scaled */
    size_t count;
    double lower, upper, scale;
    int block;
    dc_row_policy policy;
    int lp_row; /* DC_NONE while it is not in the LP */
    int age;    /* checks in a row at which it was slack */
} dc_constraint;

/* Fixes the variables from `first` up to, but not including, `end`. */
typedef struct {
    int first, end;
    double value;
} dc_fixing;

typedef struct {
    dc_fixing fixings[2];
} dc_tree_branch;

/* The most promising first. */
typedef struct {
    int count;
    dc_tree_branch at[3];
} dc_branches;

typedef struct dc_benders {
    dc_arena *arena;
    /* Sets *cost to the true cost of `x`, or to an upper bound on it, and adds the cuts that `x`
     * violates. It may round binaries where that changes nothing. */
    dc_status (*assess)(void *context, struct dc_benders *benders, double *cost);
    void *context;
    dc_lp_limits limits; /* its stop, deadline and gap */
    /* Gives branches that exclude `x` but no feasible solution, or none if `x` is feasible. If
     * NULL, the search branches on a binary. */
    void (*split)(void *context, const struct dc_benders *benders, dc_branches *branches);

    DC_VECTOR(dc_variable) variables;
    DC_VECTOR(dc_constraint) constraints;
    dc_sum sum;                /* the terms of the next row */
    DC_VECTOR(double) x, best; /* of the last LP, and the best solution */
    DC_VECTOR(double) fixed;   /* [variable]: NAN where it is free */
    double cost;               /* of the best solution; INFINITY while there is none */
    long solves;

    dc_lp *lp;
    DC_VECTOR(int) rows;      /* [LP row]: its constraint */
    DC_VECTOR(int) to_delete; /* scratch */
    bool stale;               /* the LP has rows that the last solve lacked */
    /* A solve that lasts beyond this time is abandoned, and with it the search; 0 for never. */
    double abandon_s;
    bool abandoned;
    /* Of dc_benders_dive_when_fixed: whether it is running, and what its duals prove without the
     * fixings. */
    bool seeks_first;
    double first_bound;
} dc_benders;

/* The first five fields must be set. Close it even if this fails. */
dc_status dc_benders_open(dc_benders *benders);
void dc_benders_close(dc_benders *benders);

dc_status dc_benders_add_variable(dc_benders *benders, dc_variable variable, int *index);

/* Adds a row with the terms in `sum`, and empties that. */
dc_status dc_benders_add_row(dc_benders *benders, double lower, double upper, int block,
                             dc_row_policy policy);

/* Whether the LP's estimate is far enough below the true cost for a cut to change the LP. */
bool dc_benders_is_short(double estimate, double cost);

/* NAN frees the variable. */
void dc_benders_fix(dc_benders *benders, int variable, double value);
void dc_benders_free_all(dc_benders *benders);

/* A dive where nearly all binaries are fixed. Lazy rows would take dozens of rounds to come in, so
 * all are added and presolved. Those that are slack leave at the next solve. From its first
 * solution on, solves are abandoned at the deadline. */
dc_status dc_benders_dive_when_fixed(dc_benders *benders);

bool dc_benders_is_late(const dc_benders *benders);

/* A node whose bound reaches this can be pruned. */
double dc_benders_cutoff(const dc_benders *benders);

/* The next three respect the fixed variables, and record every feasible solution that they find. */

/* Solves the relaxation, with rounds of cuts. Sets *bound, to INFINITY if it is infeasible. Stops
 * early once the bound reaches the cutoff. */
dc_status dc_benders_relax(dc_benders *benders, double cutoff, double *bound);

/* A diving heuristic: rounds binaries up, a few at a time, and leaves them fixed. */
dc_status dc_benders_dive(dc_benders *benders);

/* Branch and bound over at most this many nodes; 0 is no limit. */
dc_status dc_benders_branch(dc_benders *benders, long most_nodes, double *bound);

/* The constraint's dual in the last LP: the cost of raising its unscaled bounds by one. */
double dc_benders_dual(const dc_benders *benders, size_t constraint);

void dc_benders_split(const dc_benders *benders, dc_branches *branches);

/* A binary's fractionality; 0 for any other variable. */
double dc_benders_fraction(const dc_benders *benders, size_t variable);

#endif
