/* Small dense matrices, square and stored whole. Each call overwrites its matrix. */
#ifndef DC_SOLVER_DENSE_H
#define DC_SOLVER_DENSE_H

#include "base/memory.h"

static inline double *dc_matrix_row(const double *matrix, int width, int index) {
    return (double *)&matrix[(size_t)index * (size_t)width];
}

static inline double dc_dot(int size, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

/* In fours, which the compiler makes into vectors. */
static inline void dc_add_scaled(int size, double factor, const double *restrict from,
                                 double *restrict to) {
    int i = 0;
    for (; i + 4 <= size; i += 4)
        for (int k = 0; k < 4; k++)
            to[i + k] += factor * from[i + k];
    for (; i < size; i++)
        to[i] += factor * from[i];
}

/* False unless it is positive definite. Else matrix[i * order + j], for j up to i, is the factor.
 */
bool dc_cholesky(int order, double *matrix);

/* Of a symmetric matrix. False if it is singular. `pivots` is scratch, of that order. */
bool dc_solve_dense(int order, double *matrix, int *pivots, double *right_side);

/* Of a symmetric matrix: its eigenvalues, rising, and in its rows their vectors. */
dc_status dc_eigen(int order, double *matrix, dc_arena *arena, double *values);

#endif
