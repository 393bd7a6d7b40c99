/* Complementarity pairs: either a limit binds, or its dual is zero (A10, A11). The relaxation
 * leaves these conditions out, and the search enforces them by branching. The pairs are, in this
 * order: each direction of each line in each period, the flow-based limits, and the upper and lower
 * end of each curtailable block's ratio. A line with more than a capacity is never branched on. */
#ifndef DC_AUCTION_RELAXATION_COMPLEMENTARITY_H
#define DC_AUCTION_RELAXATION_COMPLEMENTARITY_H

#include "auction/relaxation/hull.h"
#include "auction/relaxation/model.h"

/* A pair's state, which may also be DC_OPEN. */
enum { DC_DUAL_IS_ZERO, DC_LIMIT_BINDS };

typedef struct {
    const dc_book *book;
    const dc_model *model;
    const dc_hull *hulls;
    int first_spread;  /* a row for each line and period: the spread of its prices */
    int first_shadow;  /* a column for each limit */
    int first_surplus; /* a row for each curtailable block: its surplus for each MW */
    dc_state *state;   /* [pair] as the LP has them */
} dc_complementarity;

dc_status dc_complementarity_add(const dc_book *book, dc_model *model, const dc_hull *hulls,
                                 dc_complementarity *complementarity);
void dc_complementarity_move(dc_complementarity *complementarity, const dc_state *state);

/* How far the LP's solution is from each state, if it gains by being in neither. */
bool dc_complementarity_is_violated(const dc_complementarity *complementarity, int pair,
                                    double distance[2]);

/* Narrows a box of prices by the lines whose dual is fixed at zero. */
void dc_complementarity_narrow(const dc_book *book, const dc_state *state, double *low,
                               double *high);

#endif
