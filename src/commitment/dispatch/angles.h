/* Writes the line limits of a congested period in bus angles. Private to this folder. */
#ifndef DC_COMMITMENT_DISPATCH_ANGLES_H
#define DC_COMMITMENT_DISPATCH_ANGLES_H

#include "commitment/dispatch/dispatch_lp.h"

/* Adds angles for the periods that suit them: after the other columns, and before linking rows. */
dc_status dc_dispatch_add_angles(dc_dispatch_lp *l);

/* Whether a period without angles has gained so many limits that the LP is worth building anew. */
bool dc_dispatch_needs_angles(const dc_dispatch_lp *l);

bool dc_dispatch_is_in_angles(const dc_dispatch_lp *l, const dc_linking_row *row);

/* Adds such a row's terms, and takes its constant terms from *rhs. */
dc_status dc_dispatch_add_angle_terms(dc_dispatch_lp *l, const dc_linking_row *row, double *rhs);

#endif
