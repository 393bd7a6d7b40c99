/* The piecewise-linear simplex's tolerances and tuning constants. They are absolute: the caller
 * scales its rows and columns so that the matrix's entries are at most about 1. */
#ifndef DC_SOLVER_PIECEWISE_TOLERANCES_H
#define DC_SOLVER_PIECEWISE_TOLERANCES_H

/* A basic variable may leave its piece by this much, plus this share of its value. */
#define DC_PWL_PRIMAL_TOLERANCE 1e-9
#define DC_PWL_RELATIVE_PRIMAL_TOLERANCE 1e-13
/* A violation that no pivot can mend is rounding up to this, and proves infeasibility beyond it. */
#define DC_PWL_INFEASIBILITY 1e-7
/* A nonbasic variable's price may be this far on the wrong side of a piece's slope. */
#define DC_PWL_DUAL_TOLERANCE 1e-9
/* Or this share of the largest price, whose rounding reaches all others. */
#define DC_PWL_RELATIVE_DUAL_TOLERANCE 2e-14
/* Smaller entries of a solved vector are dropped, to keep it sparse. */
#define DC_PWL_ZERO 1e-14
/* Smaller entries of a tableau row are rounding, and never pivots. */
#define DC_PWL_SMALLEST_PIVOT 1e-9
/* A pivot below this is taken only if no shorter step offers one that is much larger. */
#define DC_PWL_SAFE_PIVOT 1e-4
#define DC_PWL_BETTER_PIVOT_FACTOR 100
/* The pivot is computed from its row and from its column. A relative difference beyond this shows
 * that the factors have lost their accuracy. */
#define DC_PWL_PIVOT_AGREEMENT 1e-7
/* Threshold partial pivoting: a pivot of the LU factors is at least this share of its column's
 * largest entry. Below the second constant the basis counts as singular. */
#define DC_PWL_PIVOT_THRESHOLD 0.1
#define DC_PWL_SINGULAR 1e-11
/* Keeps rounding from driving a steepest-edge weight to zero. */
#define DC_PWL_LEAST_WEIGHT 1e-4
/* The size of the first perturbation of costs; each later one in a solve is smaller by the factor.
 */
#define DC_PWL_PERTURBATION 1e-6
#define DC_PWL_PERTURBATION_FACTOR 0.1

enum {
    /* The basis is factorised anew after this many updates, or after one for each so many rows if
     * that is more: a factorisation takes time in proportion to the rows. */
    DC_PWL_LEAST_UPDATES = 40,
    DC_PWL_ROWS_PER_UPDATE = 64,
    /* It is also factorised once the solves have read so many terms of updates for each variable
     * and each term of the matrix and the factors: that takes about as long as factorising. */
    DC_PWL_UPDATE_READS_PER_TERM = 60,
    /* In a solve, visiting one line on its own takes about as long as so many terms. */
    DC_PWL_TERMS_PER_LINE_VISIT = 12,
    /* The search for a pivot of the LU factors ends after so many of the shortest lines. */
    DC_PWL_MARKOWITZ_LINES = 4,
    /* A basis that still loses auxiliary columns after so many factorisations is given up. */
    DC_PWL_FACTORISATION_ATTEMPTS = 4,
    /* Costs are perturbed after this many pivots in a row that gain nothing. */
    DC_PWL_STALLED_PIVOTS = 200,
    /* A solve gives up after this many pivots, plus so many for each variable. */
    DC_PWL_LEAST_PIVOT_LIMIT = 20000,
    DC_PWL_PIVOTS_PER_VARIABLE = 50,
    DC_PWL_PIVOTS_BETWEEN_CLOCKS = 64,
    DC_PWL_PIVOTS_BETWEEN_BOUNDS = 8,
};

#endif
