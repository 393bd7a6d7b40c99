/* One round of column generation: every subproblem is solved at the same duals. */
#ifndef DC_COMMITMENT_MASTER_ROUND_H
#define DC_COMMITMENT_MASTER_ROUND_H

#include "commitment/master/relaxation.h"

/* Close it even if this fails. */
dc_status dc_round_open(dc_relaxation *r);
void dc_round_close(dc_relaxation *r);

/* Sets the prices. Returns the part of the Lagrangian (C16) that belongs to no subproblem. */
double dc_round_set_prices(dc_relaxation *r, const double *duals);

/* Sets the bound to what the centre proves, and gives each subproblem a column that fits its
 * fixings. */
dc_status dc_round_at_centre(dc_relaxation *r);

/* Finds the Lagrangian at the smoothed duals, and adds each column whose reduced cost in the master
 * is below -least_gain. A better bound moves the centre there. */
dc_status dc_round_at_smoothed(dc_relaxation *r, double least_gain, bool *added, bool *better);

/* After a change of the centre, of what its duals price, or of the master. */
void dc_round_forget_centre(dc_relaxation *r);
void dc_round_forget_columns(dc_relaxation *r);
void dc_round_forget_fixings(dc_relaxation *r);

#endif
