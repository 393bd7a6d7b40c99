/* The choice between the two masters. The Dantzig-Wolfe master has cheap pivots while few rows
 * bind, whatever the fleet's size. With many, its dense basis and its hundreds of rounds lose to
 * the pattern master. */
#ifndef DC_COMMITMENT_MASTER_CHOICE_H
#define DC_COMMITMENT_MASTER_CHOICE_H

#include "base/error.h"

struct dc_relaxation;

typedef enum { DC_BEST_MASTER, DC_DANTZIG_WOLFE_MASTER, DC_PATTERN_MASTER } dc_master_choice;

/* For a search to this relative gap. On a grid it first dispatches the units' envelopes, period by
 * period. That LP is quick, it finds most of the limits that bind, and its duals become the centre.
 */
dc_status dc_relaxation_choose_master(struct dc_relaxation *r, dc_master_choice choice, double gap);

#endif
