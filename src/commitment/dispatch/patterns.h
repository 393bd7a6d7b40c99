/* A pattern is one unit's states over the horizon, on or off, that its minimum times allow. Unlike
 * a Dantzig-Wolfe column it leaves the outputs open, so a unit needs only a few. */
#ifndef DC_COMMITMENT_DISPATCH_PATTERNS_H
#define DC_COMMITMENT_DISPATCH_PATTERNS_H

#include "commitment/subproblem/period_cost.h"
#include "commitment/tolerances.h"

/* The most for a unit's output plus upward reserve, and for its output alone. */
typedef struct {
    double top_mw, most_mw;
} dc_output_limits;

static inline dc_output_limits dc_output_limits_of(const dc_unit_period *limits, bool starts,
                                                   bool stops) {
    double top_mw = dc_capacity_mw(limits, starts, stops);
    return (dc_output_limits){top_mw, dc_lesser(top_mw, stops ? limits->stop_mw : INFINITY)};
}

typedef struct {
    uint8_t *modes;           /* [period] */
    dc_output_limits *limits; /* [period]; 0 while it is off */
    double cost;              /* of its starts and stops, and of running at the minimum */
    int number;               /* stays the same while the unit's other patterns come and go */
    bool excluded;            /* it conflicts with the fixings */
    int idle_solves;          /* since it last had weight */
    double weight;
    int column; /* in the LP, if the unit has a choice; else DC_NONE */
} dc_pattern;

typedef struct {
    dc_pattern at[DC_MOST_PATTERNS];
    int count;
    /* A pattern's column is its weight times this, which keeps the matrix's entries near 1. */
    double size_mw;
} dc_patterns;

/* NULL if the unit does not have it. */
dc_pattern *dc_patterns_find(dc_patterns *patterns, const dc_pool *pool, const uint8_t *modes);

/* There must be room for it. */
dc_status dc_patterns_add(dc_patterns *patterns, const dc_pool *pool, const dc_unit *unit,
                          const uint8_t *modes, dc_arena *arena);

/* The last pattern takes its place. */
void dc_patterns_remove(dc_patterns *patterns, int index);

static inline bool dc_pattern_is_on(const dc_pattern *pattern, int period) {
    return pattern->modes[period] == DC_ON;
}

#endif
