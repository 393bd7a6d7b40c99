/* Commitment for a single period (C21), after Gao, Fang, Lu and Xing, "A Polynomial-time Algorithm
 * with Tight Error Bounds for Single-period Unit Commitment Problem". Step numbers are those of
 * their approximation algorithm. */
#ifndef DC_COMMITMENT_SINGLE_PERIOD_SINGLE_H
#define DC_COMMITMENT_SINGLE_PERIOD_SINGLE_H

#include "market/outcome.h"

/* Any output above 0 costs quadratic * MW^2 + linear * MW + fixed; none of them is negative. */
typedef struct {
    double quadratic, linear, fixed, max_mw;
} dc_simple_unit;

typedef enum { DC_UNDECIDED, DC_DECIDED_ON, DC_DECIDED_OFF } dc_decision;

/* The slope of the convex envelope of a unit's cost: level at from_price up to knee_mw, and then
 * rising to to_price at its maximum. */
typedef struct {
    double from_price, to_price, knee_mw;
} dc_envelope;

typedef struct {
    const dc_simple_unit *units;
    int count;
    double demand_mw;
    bool plain_step; /* the paper's step 6 as first stated, not as modified */

    uint8_t *decisions; /* [unit] */
    dc_envelope *envelopes;
    int *list;               /* scratch */
    double *keys, *other_mw; /* scratch */

    /* Of the last solve. */
    double price; /* the multiplier: without decisions, the convex-hull price */
    double bound; /* INFINITY if the units cannot meet the demand */
    double cost;
    double *mw;
    int split; /* the fractional unit of the relaxation, or DC_NONE */
} dc_single;

/* The units stay the caller's. */
dc_status dc_single_open(const dc_simple_unit *units, int count, double demand_mw, dc_arena *arena,
                         dc_single *single);

void dc_single_decide(dc_single *single, int unit, dc_decision decision);

/* Steps 1 to 6 under the decisions. The cost exceeds the bound by less than the split unit's fixed
 * cost. */
void dc_single_round(dc_single *single);

/* The whole approximation algorithm, in O(n log n). No unit may be decided. */
void dc_single_approximate(dc_single *single);

/* Goes on from there by branch and bound: to the optimum if that comes soon, and else until the
 * clearing's gap or the deadline. Leaves the price as it was. */
dc_status dc_single_search(dc_single *single, const dc_clearing *clearing, double deadline,
                           dc_arena *arena);

/* The most that the unit can earn at the price if it is on; negative for a loss. */
double dc_simple_profit(const dc_simple_unit *unit, double price);

#endif
