/* The tolerances and tuning constants of the Benders search. A tolerance says what counts as equal,
 * so a wrong one can give a wrong result. A tuning constant changes only the time taken. */
#ifndef DC_SOLVER_BENDERS_TOLERANCES_H
#define DC_SOLVER_BENDERS_TOLERANCES_H

/* ---- Tolerances ---- */

/* The arithmetic cannot tell a smaller gap from none. */
#define DC_LEAST_BENDERS_GAP 1e-7
/* A scaled row enters the LP if it is violated by more. This is above the LP's own tolerance. */
#define DC_BENDERS_FEASIBILITY_TOLERANCE 1e-6
/* A binary this near to 0 or 1 is whole. */
#define DC_BENDERS_INTEGRALITY_TOLERANCE 1e-9
/* An estimate needs a cut if it is short by this much, plus this share of the cost. A cut for less
 * would already hold within the LP's tolerance. */
#define DC_BENDERS_LEAST_SHORTFALL 1e-4
#define DC_BENDERS_LEAST_RELATIVE_SHORTFALL 2e-8

/* ---- Tuning ---- */

/* Cuts at a node stop once its cost and bound agree within this share of the gap. A wider gap
 * counts as the second, since weak cuts early on make the tree larger. */
#define DC_BENDERS_NODE_GAP_SHARE 0.1
#define DC_BENDERS_MOST_NODE_GAP 2e-3
/* At a fractional node they also stop within this share of its distance from the cutoff. */
#define DC_BENDERS_CUTOFF_DISTANCE_SHARE 0.3
/* Above this value a binary is first tried at 1, which more often leads to a feasible solution. */
#define DC_BENDERS_BRANCH_UP_FIRST 0.4
/* A dive rounds up every binary above this threshold, which falls each round so that it ends. */
#define DC_BENDERS_DIVE_THRESHOLD 0.9
#define DC_BENDERS_DIVE_THRESHOLD_STEP 0.03

enum {
    DC_BENDERS_ROUNDS_BETWEEN_AGEING = 8, /* rows also age at the start of each node */
    DC_BENDERS_MOST_ROW_AGE = 15,         /* an older slack row leaves the LP */
    DC_BENDERS_MOST_ROUNDS = 1000,        /* of cuts at one node */
};

#endif
