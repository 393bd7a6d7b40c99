/* The copositive dual restricted to a positive semidefinite matrix plus one without negative
 * entries (Guo, Bodur and Taylor, appendix A). That split is its certificate. */
#ifndef DC_PRICING_COPOSITIVE_RESTRICTION_H
#define DC_PRICING_COPOSITIVE_RESTRICTION_H

#include "pricing/copositive/lift.h"

typedef struct {
    bool adequate; /* each unit's payment for output covers its cost */
    bool linear;   /* no steepness */
    double margin; /* by which the semidefinite part must be definite */
    dc_lp_limits limits;
} dc_restriction;

/* Fails, with the alternative, if the programme would be too large. */
dc_status dc_restriction_check(const dc_lift *lift);

/* The value is -INFINITY unless the result is certified. *bounded says that a penalty is at its
 * bound, and the value the lower for it. */
dc_status dc_restriction_solve(const dc_lift *lift, dc_restriction restriction,
                               dc_multipliers *multipliers, bool *bounded);

#endif
