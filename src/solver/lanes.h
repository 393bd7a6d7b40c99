/* Dense arithmetic on several numbers at a time. The result is the same on every processor. */
#ifndef DC_SOLVER_LANES_H
#define DC_SOLVER_LANES_H

#include <stddef.h>

enum { DC_LANES = 4 };

static inline size_t dc_padded_count(size_t count) {
    return (count + DC_LANES - 1) / DC_LANES * DC_LANES;
}

/* Both arrays are padded to whole lanes, `from` with zeros. */
void dc_add_multiple(double *to, const double *from, double factor, int count);

#endif
