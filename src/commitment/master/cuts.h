/* Rows that every whole commitment meets, and a blend may not. */
#ifndef DC_COMMITMENT_MASTER_CUTS_H
#define DC_COMMITMENT_MASTER_CUTS_H

#include "commitment/master/relaxation.h"

/* Adds, for each period, the cuts that the solved blend breaks most. Own goods must be on sale. */
dc_status dc_cuts_add(dc_relaxation *relaxation);

#endif
