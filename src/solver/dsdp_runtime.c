/* DSDP 5.8 prints its errors, exits on some, and has static variables. The build (dsdp.mk) links a
 * private copy of it against this file, which removes each of these faults:
 *
 *   output, exit, heap      its calls of the C library are renamed to the dc_dsdp_ functions here
 *   logs, timers, dtrsm2    have static variables, so they are defined here and its own not linked
 *   tables of functions     are static, and cleared and filled again whenever a problem is posed;
 *                           iterations only read them, so a read-write lock guards them */
#include "solver/dsdp_runtime.h"

#include "solver/dense.h"

#include <dsdp/dsdp5.h>
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <string.h>

/* After an overflow DSDP retries a factorisation for ever. A sound iteration needs under 200. */
enum { MOST_FACTORISATIONS = 1000 };
enum { OTHER_EVENT, FACTORISATION };

static pthread_rwlock_t tables = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;

static _Thread_local struct {
    jmp_buf on_failure;
    dc_arena *arena;
    bool locked;
    int factorisations; /* in this iteration */
} running;

static _Noreturn void fail(const char *where) {
    dc_error_set(running.arena->error, "the semidefinite solver failed in %s", where);
    longjmp(running.on_failure, 1);
}

static void unlock(void) {
    if (running.locked)
        pthread_rwlock_unlock(&tables);
    running.locked = false;
}

static void relock(int (*lock)(pthread_rwlock_t *)) {
    unlock();
    running.factorisations = 0;
    running.locked = lock(&tables) == 0;
    if (!running.locked)
        fail("its lock");
}

void dc_dsdp_lock_shared(void) {
    relock(pthread_rwlock_rdlock);
}

void dc_dsdp_lock_exclusive(void) {
    relock(pthread_rwlock_wrlock);
}

dc_status dc_dsdp_run(void (*task)(void *context), void *context, dc_arena *arena) {
    running.arena = arena;
    if (setjmp(running.on_failure) != 0) {
        unlock();
        return DAYCLEAR_FAILED;
    }
    dc_dsdp_lock_exclusive();
    task(context);
    unlock();
    return DAYCLEAR_OK;
}

/* NOLINTBEGIN(misc-unused-parameters, readability-non-const-parameter): DSDP sets the signatures */
#pragma GCC diagnostic ignored "-Wunused-parameter"

/* ---- In place of the C library ---- */

void *dc_dsdp_calloc(size_t count, size_t size) {
    void *memory = dc_arena_alloc(running.arena, count, size);
    if (!memory)
        longjmp(running.on_failure, 1);
    return memory;
}

void *dc_dsdp_malloc(size_t size) {
    return dc_dsdp_calloc(1, size);
}

void dc_dsdp_free(void *memory) {
}

void dc_dsdp_exit(int status) {
    fail("a sparse factorisation");
}

int dc_dsdp_printf(const char *format, ...) {
    return 0;
}

/* The compiler turns some calls of printf into these. */
int dc_dsdp___printf_chk(int flag, const char *format, ...) {
    return 0;
}

int dc_dsdp_puts(const char *text) {
    return 0;
}

int dc_dsdp_putchar(int character) {
    return character;
}

/* ---- In place of DSDP's errors, logs and timers ---- */

void DSDPError(const char *function, int line, const char *file) {
    fail(function);
}

int DSDPFError(void *object, const char *function, int line, const char *file, const char message[],
               ...) {
    fail(function);
}

void DSDPLogFInfo(void *object, int level, const char message[], ...) {
}

int DSDPEventLogInitialize(void) {
    return 0;
}

int DSDPEventLogRegister(const char *name, int *event) {
    *event = strstr(name, "Factor") ? FACTORISATION : OTHER_EVENT;
    return 0;
}

int DSDPEventLogBegin(int event) {
    running.factorisations += event == FACTORISATION;
    if (running.factorisations > MOST_FACTORISATIONS)
        fail("a factorisation, as its numbers overflow");
    return 0;
}

int DSDPEventLogEnd(int event) {
    return 0;
}

/* NOLINTEND(misc-unused-parameters, readability-non-const-parameter) */

/* ---- Linear algebra. Fortran passes each text's length last. ---- */

void trsm(const char *, const char *, const char *, const char *, const int *, const int *,
          const double *, const double *, const int *, double *, const int *, size_t, size_t,
          size_t, size_t) __asm__("dtrsm_");
void stev(const char *, const int *, double *, double *, double *, const int *, double *, int *,
          size_t) __asm__("dstev_");

/* DSDP's is a translation of this BLAS routine, with static loop counters. */
int dtrsm2(const char *side, const char *triangle, const char *transpose, const char *unit,
           const int *rows, const int *columns, const double *factor, const double *a,
           const int *a_stride, double *b, const int *b_stride) {
    trsm(side, triangle, transpose, unit, rows, columns, factor, a, a_stride, b, b_stride, 1, 1, 1,
         1);
    return 0;
}

/* DSDP calls this for each step's length. LAPACK may print and stop the process on a number that is
 * not finite, so those are refused first. */
void dc_dsdp_dstev_(const char *job, const int *order, double *diagonal, double *subdiagonal,
                    double *vectors, const int *stride, double *work, int *fault) {
    for (int i = 0; i < *order; i++)
        if (!isfinite(diagonal[i]) || (i > 0 && !isfinite(subdiagonal[i - 1])))
            fail("the length of a step");
    stev(job, order, diagonal, subdiagonal, vectors, stride, work, fault, 1);
}

void potrf(const char *, const int *, double *, const int *, int *, size_t) __asm__("dpotrf_");

/* In four sums, which the compiler makes into vectors. */
static double dot_in_fours(int size, const double *a, const double *b) {
    double sums[4] = {0};
    int i = 0;
    for (; i + 4 <= size; i += 4)
        for (int k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]) + dc_dot(size - i, a + i, b + i);
}

/* Cholesky's factorisation in skyline form: the zeros at the top of a column stay zero, and are
 * skipped. A day's Schur complement couples only neighbouring periods, yet DSDP hands it to LAPACK
 * as dense, where most of the time would go. */
void dc_dsdp_dpotrf_(const char *triangle, const int *order, double *matrix, const int *stride,
                     int *fault) {
    *fault = 0;
    if (*triangle != 'U')
        potrf(triangle, order, matrix, stride, fault, 1);
    for (int j = 0; *triangle == 'U' && j < *order && !*fault; j++) {
        double *column = dc_matrix_row(matrix, *stride, j);
        int top = 0;
        while (top < j && column[top] == 0)
            top++;
        for (int i = top; i < j; i++) {
            const double *earlier = dc_matrix_row(matrix, *stride, i);
            column[i] -= dot_in_fours(i - top, earlier + top, column + top);
            column[i] /= earlier[i];
        }
        double pivot = column[j] - dot_in_fours(j - top, column + top, column + top);
        if (pivot > 0)
            column[j] = sqrt(pivot);
        else
            *fault = j + 1;
    }
}
