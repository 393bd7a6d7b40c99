/* The MIP solver's tolerances and tuning constants. They apply to the scaled programme, in which a
 * row's largest entry and a continuous column's range are about 1. */
#ifndef DC_SOLVER_MIP_TOLERANCES_H
#define DC_SOLVER_MIP_TOLERANCES_H

/* A value this near to an integer is one. */
#define DC_MIP_INTEGRALITY 1e-8
/* Presolve takes a smaller violation or range for rounding, and a larger for infeasibility. */
#define DC_MIP_ROUNDING 1e-10
#define DC_MIP_INFEASIBILITY 1e-6
/* A sum that is this much smaller than its parts is what is left where they cancel. */
#define DC_MIP_CANCELLATION 1e-11
/* A free column is eliminated only by an entry of at least this share of its largest. */
#define DC_MIP_ELIMINATION_PIVOT 0.1
#define DC_MIP_MOST_PRESOLVE_PASSES 20
/* The simplex sees costs times this, so that its dual tolerance is not lost in their rounding. */
#define DC_MIP_COST_SCALE 0x1p-10
/* The search aims this share inside the gap, so that the caller's own sums find it within too. */
#define DC_MIP_GAP_MARGIN 1e-4

/* ---- Cuts ---- */

/* A variable nearer to a bound is at it. */
#define DC_MIP_AT_BOUND 1e-6
/* Rounding is weak or unstable with a remainder outside these shares of the divisor, or with a
 * divisor below this share of the largest coefficient. */
#define DC_MIP_LEAST_REMAINDER 0.005
#define DC_MIP_MOST_REMAINDER 0.995
#define DC_MIP_LEAST_DIVISOR 1e-4
/* So many coefficients are tried as the divisor, and then the best is halved so many times. */
#define DC_MIP_MOST_DIVISORS 8
#define DC_MIP_DIVISOR_HALVINGS 3
/* A coefficient below this share of a cut's largest is moved to its right-hand side. */
#define DC_MIP_LEAST_CUT_ENTRY 1e-6
/* Each cut is relaxed by this, against rounding in its derivation. */
#define DC_MIP_CUT_SAFETY 1e-9
/* A cut is kept if its violation over its norm exceeds this, and its cosine with each better cut of
 * the round is below that. */
#define DC_MIP_LEAST_EFFICACY 1e-4
#define DC_MIP_MOST_PARALLELISM 0.8
#define DC_MIP_MOST_CUT_TERMS 150
#define DC_MIP_MOST_CUTS_PER_ROUND 200
#define DC_MIP_MOST_TABLEAU_ROWS 200
/* At most so many rows are added to the first, each to cancel a continuous column. */
#define DC_MIP_MOST_AGGREGATIONS 6
/* A cut is deleted once it has been slack for more rounds. */
#define DC_MIP_MOST_SLACK_ROUNDS 2
/* Cutting ends after so many rounds, or so many in a row that each gained less than this share of
 * both the gap and the gain so far. */
#define DC_MIP_MOST_CUT_ROUNDS 60
#define DC_MIP_SUB_CUT_ROUNDS 5
#define DC_MIP_MOST_IDLE_ROUNDS 5
#define DC_MIP_IDLE_SHARE 0.005

/* ---- The tree ---- */

/* A column's pseudocosts are trusted after so many observations each way. Until then it is tried by
 * strong branching, for a limited number of pivots, and until so many in a row were no better. */
#define DC_MIP_RELIABLE_COUNT 2
#define DC_MIP_STRONG_PIVOTS 40
#define DC_MIP_STRONG_LOOKAHEAD 4
/* In the product score a smaller gain, as a share of the objective, counts as this. */
#define DC_MIP_LEAST_GAIN 1e-8
/* Unless strong branching knows better, a plunge rounds up from this fraction on. A unit too many
 * usually costs less than one too few. */
#define DC_MIP_UP_SHARE 0.2
/* A plunge goes on while its bound is within this share of the way from the least to the cutoff. */
#define DC_MIP_PLUNGE_SHARE 0.5
/* Open nodes keep their bases in at most so many bytes. */
#define DC_MIP_MOST_BASIS_BYTES 50000000
/* The search starts again once reduced costs have fixed this share of the integer columns, unless
 * its tree has more nodes than this. */
#define DC_MIP_RESTART_SHARE 0.25
#define DC_MIP_MOST_RESTART_NODES 1000
/* A sub-MIP needs this share of the integer columns fixed, and ends after so many nodes. */
#define DC_MIP_LEAST_FIXED_SHARE 0.3
#define DC_MIP_SUB_NODES 100
#define DC_MIP_FIRST_SUB_NODES 500
/* Until there is a solution, a sub-MIP is tried once in so many rounds of cuts. */
#define DC_MIP_ROUNDS_PER_SUB 4
/* In the tree, sub-MIPs may take this share of the pivots, divided by 1 plus their misses in a row.
 */
#define DC_MIP_SUB_EFFORT 0.6

#endif
