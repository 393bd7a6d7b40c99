/* Makes an LP over staircases exact for linear orders.
 *
 * Once the basis says which lines are congested and which blocks are marginal, the true prices
 * solve a linear system. One Newton step finds them, and the staircases are refined around them. If
 * the basis was right, it is then optimal as it stands; if not, the simplex corrects it, and
 * another step follows. */
#ifndef DC_AUCTION_RELAXATION_NEWTON_H
#define DC_AUCTION_RELAXATION_NEWTON_H

#include "auction/relaxation/staircase.h"

/* How far an LP's solution is from the true curves. */
typedef struct {
    double money;      /* by which its Lagrangian bound may be too high */
    bool prices_exact; /* each price fits its volume */
    bool close;        /* or else its volume fits its price */
} dc_curve_error;

/* In both, the staircases are the LP's first `count` columns. */
dc_curve_error dc_measure_curve_error(const dc_pwl *lp, const dc_staircase *staircases, int count);
dc_status dc_newton_refine(dc_pwl *lp, dc_staircase *staircases, int count, dc_arena *scratch);

#endif
