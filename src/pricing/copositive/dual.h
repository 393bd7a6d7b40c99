/* The copositive dual of a lifted day: problems (12) and (15) of Guo, Bodur and Taylor. */
#ifndef DC_PRICING_COPOSITIVE_DUAL_H
#define DC_PRICING_COPOSITIVE_DUAL_H

#include "pricing/copositive/lift.h"

/* A relative gap within which a certified dual is optimal. */
#define DC_COPOSITIVE_GAP 1e-4

typedef struct {
    dc_multipliers multipliers; /* always certified */
    bool by_milp;               /* and not by the semidefinite split */
    bool bounded;
    long cuts, exact_tests;
} dc_copositive_dual;

dc_status dc_solve_copositive(const dc_lift *lift, bool adequate, dc_lp_limits limits,
                              dc_copositive_dual *dual);

/* Its second step: improves on the dual, whose value must be finite. */
dc_status dc_improve_by_cuts(const dc_lift *lift, bool adequate, dc_lp_limits limits,
                             dc_copositive_dual *dual);

/* The whole matrix, over the variables and then the slacks. */
dc_status dc_copositive_matrix(const dc_lift *lift, const dc_multipliers *multipliers,
                               double **matrix);

#endif
