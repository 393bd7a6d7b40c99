/* The sizes of costly tests. A sanitizer makes them several times slower, and looks for faults of
 * memory, which a small case shows as well as a large one. */
#ifndef DC_TESTS_SIZES_H
#define DC_TESTS_SIZES_H

#include <stdlib.h>

#ifdef DC_SANITIZE
#define sized(plain, sanitized) (sanitized)
#else
#define sized(plain, sanitized) (plain)
#endif

/* How many seeded cases a property test tries: the usual count, times $DAYCLEAR_DAYS_TIMES. */
static inline int case_count(int usual) {
    const char *factor = getenv("DAYCLEAR_DAYS_TIMES");
    return usual * (factor ? (int)strtol(factor, NULL, 10) : 1);
}

#endif
