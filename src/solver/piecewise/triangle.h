/* A triangular factor, and the solves with it. */
#ifndef DC_SOLVER_PIECEWISE_TRIANGLE_H
#define DC_SOLVER_PIECEWISE_TRIANGLE_H

#include "solver/piecewise/matrix.h"
#include "solver/piecewise/vector.h"

/* A line holds what its place takes from the others. */
typedef struct {
    dc_matrix lines;                      /* without the diagonal */
    const double *diagonal;               /* NULL for a unit one */
    DC_VECTOR(unsigned char) bit_of_term; /* [term]: its line's place in its word of marks */
} dc_triangle;

/* Call once the lines are complete. It divides each by its diagonal entry. */
dc_status dc_triangle_finish(dc_arena *arena, dc_triangle *triangle, int size);

/* For lines that name only earlier places. Drops the terms that lead only to unwanted places, whose
 * results are then void. `needed` is scratch. */
void dc_triangle_prune(dc_triangle *triangle, const dc_sparse_vector *unwanted,
                       dc_sparse_vector *needed);

/* In place, for lines that name only later places, or only earlier ones. */
void dc_triangle_solve_forwards(const dc_triangle *triangle, dc_sparse_vector *v);
void dc_triangle_solve_backwards(const dc_triangle *triangle, dc_sparse_vector *v);

#endif
