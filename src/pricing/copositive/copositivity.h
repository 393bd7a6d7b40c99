/* Whether x'Mx is never negative for x >= 0. Matrices are symmetric, and stored whole. */
#ifndef DC_PRICING_COPOSITIVE_COPOSITIVITY_H
#define DC_PRICING_COPOSITIVE_COPOSITIVITY_H

#include "base/memory.h"
#include "solver/lp.h"

double dc_quadratic_form(int order, const double *matrix, const double *x);

/* Moves a non-negative x to a local minimum on the simplex, and gives the value there. */
dc_status dc_minimise_locally(int order, const double *matrix, dc_arena *arena, double *x,
                              double *value);

typedef enum { DC_COPOSITIVE, DC_NOT_COPOSITIVE, DC_UNDECIDED } dc_copositivity;

/* Tests exactly whether x'Mx stays above `least` on the simplex. If not, x is a counterexample. */
dc_status dc_test_copositivity(int order, const double *matrix, double least, dc_lp_limits limits,
                               dc_arena *arena, double *x, dc_copositivity *verdict);

#endif
