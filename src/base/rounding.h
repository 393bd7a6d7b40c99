/* Comparisons of input against its limits. A number that another program computed, such as
 * 0.30000000000000004 for 0.1 * 3, may pass a limit that it was meant to meet. */
#ifndef DC_BASE_ROUNDING_H
#define DC_BASE_ROUNDING_H

#include <math.h>
#include <stdbool.h>

/* Relative to the limit, or absolute below 1: far above the error of arithmetic in doubles, and far
 * below anything that a market meters. */
#define DC_INPUT_ROUNDING 1e-9

/* Whether the value is above the limit by more than rounding. False if either is absent. */
static inline bool dc_exceeds(double value, double limit) {
    return value - limit > DC_INPUT_ROUNDING * fmax(1, fabs(limit));
}

/* Moves a value that rounding alone has put outside its limits onto the nearer one. A limit may be
 * absent. */
static inline void dc_snap_within(double *value, double low, double high) {
    if (*value < low && !dc_exceeds(-*value, -low))
        *value = low;
    if (*value > high && !dc_exceeds(*value, high))
        *value = high;
}

#endif
