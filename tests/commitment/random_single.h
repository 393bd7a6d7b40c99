/* Single-period instances as Gao, Fang, Lu and Xing draw them. */
#ifndef DC_TESTS_RANDOM_SINGLE_H
#define DC_TESTS_RANDOM_SINGLE_H

#include "base/random.h"
#include "commitment/single_period/single.h"

/* Returns the demand. In a degenerate instance half of the units are linear, and half have no fixed
 * cost. */
static inline double random_simple_units(dc_random *random, bool degenerate, dc_simple_unit *units,
                                         int count) {
    double total_mw = 0;
    for (int i = 0; i < count; i++) {
        dc_simple_unit *unit = &units[i];
        unit->quadratic = dc_random_between(random, 0, 0.05) * !(degenerate && i < count / 2);
        unit->linear = dc_random_between(random, 20, 80);
        unit->fixed = dc_random_between(random, 200, 1000) *
                      !(degenerate && i >= count / 4 && i < 3 * (long)count / 4);
        total_mw += unit->max_mw = dc_random_between(random, 100, 300);
    }
    return dc_random_between(random, 0, total_mw);
}

#endif
