/* Implements dense.h with LAPACK. LAPACK stores by columns, so its upper triangle is our lower one.
 * Fortran takes the length of each string as a hidden last argument. */
#include "solver/dense.h"

void potrf(const char *, const int *, double *, const int *, int *, size_t) __asm__("dpotrf_");
void gesv(const int *, const int *, double *, const int *, int *, double *, const int *,
          int *) __asm__("dgesv_");
void syev(const char *, const char *, const int *, double *, const int *, double *, double *,
          const int *, int *, size_t, size_t) __asm__("dsyev_");

bool dc_cholesky(int order, double *matrix) {
    int info = 0;
    if (order > 0)
        potrf("U", &order, matrix, &order, &info, 1);
    return info == 0;
}

bool dc_solve_dense(int order, double *matrix, int *pivots, double *right_side) {
    int info = 0;
    if (order > 0)
        gesv(&order, &(int){1}, matrix, &order, pivots, right_side, &order, &info);
    return info == 0;
}

dc_status dc_eigen(int order, double *matrix, dc_arena *arena, double *values) {
    int work_size = 3 * order;
    int info = 0;
    double *work = NULL;
    DC_TRY(DC_ALLOC(arena, work, work_size));
    if (order > 0)
        syev("V", "U", &order, matrix, &order, values, work, &work_size, &info, 1, 1);
    return info ? DC_FAIL(arena->error, "a matrix's eigenvalues could not be found") : DAYCLEAR_OK;
}
