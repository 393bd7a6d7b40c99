#include "solver/lanes.h"

#include <stdlib.h>

typedef double lanes __attribute__((vector_size(DC_LANES * sizeof(double)), aligned(8), may_alias));

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(DC_SANITIZE)
__attribute__((target_clones("avx2", "default")))
#endif
static void
add_multiple(double *to, const double *from, double factor, int count) {
    for (int i = 0; i < count; i += DC_LANES)
        *(lanes *)&to[i] += factor * *(const lanes *)&from[i];
}

void dc_add_multiple(double *to, const double *from, double factor, int count) {
    add_multiple(to, from, factor, count);
}
