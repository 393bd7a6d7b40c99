/* A copositive programme, by the cutting planes of Guo, Bodur and Taylor, section 5. */
#ifndef DC_PRICING_COPOSITIVE_CUTTING_H
#define DC_PRICING_COPOSITIVE_CUTTING_H

#include "pricing/copositive/copositivity.h"

/* Maximises objective'y, such that the first matrix plus y times the others is copositive. */
typedef struct {
    int order, count;
    const double *matrices;  /* [1 + variable][row][column] */
    const double *objective; /* [variable] */
    double box;              /* on the size of each variable */
    int constraint_count;
    /* [constraint][1 + variable]: its constant plus y times the rest must not be negative. */
    const double *constraints;
    const double *known; /* an x with x'Mx near 0 at the optimum: the first cut; may be NULL */
    double tolerance;    /* of the value */
    dc_lp_limits limits; /* of each exact test */

    /* On entry, the best that the caller knows. `y` and `value` change together, and only for a
     * certified matrix. */
    double *y;
    double value, bound; /* the latter holds within the box */
    bool box_binds;
    long cuts, exact_tests;
} dc_copositive_programme;

dc_status dc_solve_by_cutting_planes(dc_copositive_programme *programme, dc_arena *arena);

#endif
