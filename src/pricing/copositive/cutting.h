/* A copositive programme, by the cutting planes of Guo, Bodur and Taylor, section 5. */
#ifndef DC_PRICING_COPOSITIVE_CUTTING_H
#define DC_PRICING_COPOSITIVE_CUTTING_H

#include "pricing/copositive/copositivity.h"

/* The most of gains'y, such that the first matrix plus y times the others is copositive. */
typedef struct {
    int order, count;
    const double *matrices; /* [1 + variable][row][column] */
    const double *gains;    /* [variable] */
    double box;             /* on the size of each variable */
    int side_count;
    const double
        *sides; /* [side][1 + variable]: its constant plus y times the rest is not negative */
    const double *known; /* a vector at which a best matrix is near 0; may be NULL */
    double tolerance;    /* of the value */
    dc_lp_limits limits; /* of each exact test */

    /* The caller sets these to what it knows. `y` changes only with `value`, for a certified
     * matrix. */
    double *y;
    double value, bound; /* the latter holds within the box */
    bool box_binds;
    long cuts, exact_tests;
} dc_copositive_programme;

dc_status dc_cut_planes(dc_copositive_programme *programme, dc_arena *arena);

#endif
