/* Seeded pseudo-random numbers, the same on every machine (SplitMix64). */
#ifndef DC_BASE_RANDOM_H
#define DC_BASE_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t state;
} dc_random;

/* From 0 up to, but not, 1. */
static inline double dc_random_unit(dc_random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}

static inline double dc_random_between(dc_random *random, double low, double high) {
    return low + (high - low) * dc_random_unit(random);
}

/* Both ends included. */
static inline int dc_random_int(dc_random *random, int low, int high) {
    return low + (int)(dc_random_unit(random) * (high - low + 1));
}

#endif
