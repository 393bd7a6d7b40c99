/* What a study adds to a day's outcome. */
#ifndef DC_MARKET_STUDY_H
#define DC_MARKET_STUDY_H

#include "base/memory.h"

#include <math.h>

typedef struct {
    const char *case_name, *name;
    double value;
} dc_measure;

/* A unit's first stage in one period. */
typedef struct {
    int period;
    const char *unit;
    double scheduled_mw, up_mw, down_mw;
    double available_mw; /* the actual availability, if it was uncertain; else NAN */
} dc_hedged;

typedef struct {
    const char *case_name;
    int period;
    const char *location;
    double price;
} dc_case_price;

/* A change that a study adds to a scenario. Periods count from 1; 0, NULL and NAN are not given. */
typedef struct {
    const char *scenario; /* what follows the run's name in the scenario's */
    const char *action, *target, *name, *zone, *participant, *side;
    bool dated; /* for the study's day alone */
    int period;
    double value, price;
} dc_proposal;

typedef struct {
    double loss, missed;
} dc_paradox_sums;

/* The loss and the missed surplus that a day may have: each within its cap, and the loss plus
 * miss_rate times the missed surplus within max_weighted_sum. A cap may be infinite. */
typedef struct {
    double max_loss, max_missed, miss_rate, max_weighted_sum;
} dc_allowance;

#define DC_ANY_PARADOX ((dc_allowance){INFINITY, INFINITY, 0, INFINITY})

/* A slice of the frontier: one selection of orders, with the trade-off between loss and missed
 * surplus that its clearing prices allow. The corners are sorted by rising loss. */
typedef struct {
    double welfare;
    DC_VECTOR(dc_paradox_sums) corners;
    const unsigned char *choice;
} dc_tradeoff;

typedef DC_VECTOR(const unsigned char *) dc_tabu;

/* Asks for the selection of most welfare whose loss and missed surplus, at some clearing prices,
 * are within the allowance. It may not be one of `tabu`. */
typedef struct {
    dc_allowance allowance;
    double least_welfare;
    const dc_tradeoff *start; /* a known solution, to improve on; may be NULL */
    dc_tabu tabu;
} dc_request;

typedef struct {
    const dc_tradeoff *slice; /* NULL: none was found */
    double bound;
    bool timed_out;
} dc_finding;

/* A nondominated edge, or a point if its ends are equal. The first end has the lower loss. */
typedef struct {
    const dc_tradeoff *slice;
    dc_paradox_sums ends[2];
    const struct dc_outcome *outcomes[2];
} dc_edge;

typedef DC_VECTOR(dc_edge) dc_edges;

#endif
