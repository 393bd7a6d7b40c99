/* A guess of the duals on a congested grid, where the merit order says little about prices. */
#ifndef DC_COMMITMENT_MASTER_FIRST_DUALS_H
#define DC_COMMITMENT_MASTER_FIRST_DUALS_H

#include "commitment/master/relaxation.h"

/* Sets the centre to the duals of a dispatch in which each unit offers its envelope, period by
 * period. That LP is quick, and it finds most of the limits that bind. */
dc_status dc_relaxation_guess_duals(dc_relaxation *r);

#endif
