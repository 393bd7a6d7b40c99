/* Semidefinite programmes: the least cost of free variables y, such that in each block the constant
 * entries plus y times the variables' make a positive semidefinite matrix. Everything counts from
 * 0. */
#ifndef DC_SOLVER_SDP_H
#define DC_SOLVER_SDP_H

#include "base/memory.h"

#include <stdatomic.h>

enum { DC_SDP_CONSTANT = -1 };

typedef struct {
    int order;
    bool diagonal;      /* a list of inequalities */
    const double *dual; /* once solved: [row][column], or [row] if it is diagonal */
} dc_sdp_block;

/* Stands for its mirror image too. Entries in one place add up. */
typedef struct {
    int variable, block, row, column;
    double value;
} dc_sdp_entry;

/* Start one as {.arena = ...}. Each variable needs an entry that is not 0. */
typedef struct {
    dc_arena *arena;
    DC_VECTOR(double) costs; /* [variable] */
    DC_VECTOR(dc_sdp_block) blocks;
    DC_VECTOR(dc_sdp_entry) entries;
    const atomic_bool *stop; /* may be NULL */
    double deadline_s;       /* by dc_seconds; 0: none */
    double precision;        /* relative; 0: all that it can reach */
    const double *start;     /* a y that makes every block positive definite; may be NULL */

    const double *y;
} dc_sdp;

/* ROUGH: it stopped short of its precision, with the best that it had. */
typedef enum { DC_SDP_SOLVED, DC_SDP_ROUGH, DC_SDP_INFEASIBLE, DC_SDP_UNBOUNDED } dc_sdp_outcome;

/* Safe on any number of threads at once. */
dc_status dc_sdp_solve(dc_sdp *sdp, dc_sdp_outcome *outcome);

#endif
