/* The copositive dual, restricted to a positive semidefinite matrix plus one without negative
 * entries (K10); see appendix A of Guo, Bodur and Taylor. That split proves the matrix
 * copositive. */
#ifndef DC_PRICING_COPOSITIVE_RESTRICTION_H
#define DC_PRICING_COPOSITIVE_RESTRICTION_H

#include "pricing/copositive/lift.h"

typedef struct {
    bool revenue_adequate; /* each unit's payment for output covers its cost */
    bool linear;           /* the quadratic multipliers are held at 0 */
    double margin;         /* by which the semidefinite part must be definite */
    dc_lp_limits limits;
} dc_restriction;

/* Fails, and names the alternative, if the programme would be too large. */
dc_status dc_restriction_check(const dc_lift *lift);

/* The value is -INFINITY unless the result is certified. *bound_binding says that the rows' penalty
 * reached its bound, and so held the value down. */
dc_status dc_restriction_solve(const dc_lift *lift, dc_restriction restriction,
                               dc_multipliers *multipliers, bool *bound_binding);

#endif
