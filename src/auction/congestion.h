/* In the search's LP, prices are not tied to flows and ratios. The search ties them one gate at a
 * time. A gate is either full or earns no premium. The gates are, in this order: each direction of
 * each line in each period, the flow-based limits, and the upper and lower end of each curtailable
 * block's ratio. */
#ifndef DC_AUCTION_CONGESTION_H
#define DC_AUCTION_CONGESTION_H

#include "auction/hull.h"
#include "auction/model.h"

/* A gate's state, which may also be DC_OPEN. */
enum { DC_NO_PREMIUM, DC_FULL };

typedef struct {
    const dc_book *book;
    const dc_model *model;
    const dc_hull *hulls;
    int first_spread; /* a row for each line and period: the price at its end less that at its start
                       */
    int first_shadow; /* a column for each limit */
    int first_surplus; /* a row for each curtailable block: its surplus for each MW */
    dc_state *state;   /* [gate] as the LP has them */
} dc_congestion;

dc_status dc_congestion_add(const dc_book *book, dc_model *model, const dc_hull *hulls,
                            dc_congestion *congestion);
void dc_congestion_move(dc_congestion *congestion, const dc_state *state);

/* How far the LP's solution is from each state, if it gains by being in neither. */
bool dc_congestion_is_broken(const dc_congestion *congestion, int gate, double distance[2]);

/* Narrows a box of prices by the lines that earn no premium. */
void dc_congestion_narrow(const dc_book *book, const dc_state *state, double *low, double *high);

#endif
