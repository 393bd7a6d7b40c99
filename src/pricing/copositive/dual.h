/* The copositive dual of a lifted day (K3): problems (12) and (15) of Guo, Bodur and Taylor. */
#ifndef DC_PRICING_COPOSITIVE_DUAL_H
#define DC_PRICING_COPOSITIVE_DUAL_H

#include "pricing/copositive/lift.h"

typedef struct {
    dc_multipliers multipliers; /* always certified */
    bool by_milp;               /* certified by the exact test (K12), and not by the split (K10) */
    bool bound_binding;         /* a bound on the multipliers held the value down */
    long cuts, exact_tests;
} dc_copositive_dual;

/* Fails if no matrix could be certified within the limits. */
dc_status dc_solve_copositive(const dc_lift *lift, bool revenue_adequate, dc_lp_limits limits,
                              dc_copositive_dual *dual);

/* The second step of that: cutting planes improve on the dual, whose value must be finite. */
dc_status dc_improve_by_cuts(const dc_lift *lift, bool revenue_adequate, dc_lp_limits limits,
                             dc_copositive_dual *dual);

/* The whole matrix, over the variables and then the slacks. */
dc_status dc_copositive_matrix(const dc_lift *lift, const dc_multipliers *multipliers,
                               double **matrix);

#endif
