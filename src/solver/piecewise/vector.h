/* A mostly zero vector: dense values, and one bit for each place that may not be zero. Scanning the
 * bits visits those places in order, which is all that a sparse triangular solve needs. */
#ifndef DC_SOLVER_PIECEWISE_VECTOR_H
#define DC_SOLVER_PIECEWISE_VECTOR_H

#include "base/memory.h"

#include <stdint.h>

enum { DC_WORD_BITS = 64 };

typedef struct {
    double *value;
    uint64_t *marks;
    int size;
} dc_sparse_vector;

static inline dc_status dc_sparse_new(dc_arena *arena, int size, dc_sparse_vector *v) {
    v->size = size;
    DC_TRY(DC_ALLOC(arena, v->value, size));
    return DC_ALLOC(arena, v->marks, size / DC_WORD_BITS + 1);
}

static inline void dc_sparse_mark(dc_sparse_vector *v, int at) {
    v->marks[(unsigned)at / DC_WORD_BITS] |= UINT64_C(1) << ((unsigned)at % DC_WORD_BITS);
}

static inline void dc_sparse_add(dc_sparse_vector *v, int at, double value) {
    v->value[at] += value;
    dc_sparse_mark(v, at);
}

static inline void dc_sparse_remove(dc_sparse_vector *v, int at) {
    v->value[at] = 0;
    v->marks[(unsigned)at / DC_WORD_BITS] &= ~(UINT64_C(1) << ((unsigned)at % DC_WORD_BITS));
}

/* The first marked place from `from` on, which may be the size; or DC_NONE. */
static inline int dc_sparse_next(const dc_sparse_vector *v, int from) {
    unsigned word = (unsigned)from / DC_WORD_BITS;
    uint64_t bits = v->marks[word] & (~UINT64_C(0) << ((unsigned)from % DC_WORD_BITS));
    while (!bits) {
        if (word == (unsigned)v->size / DC_WORD_BITS)
            return DC_NONE;
        bits = v->marks[++word];
    }
    return (int)word * DC_WORD_BITS + __builtin_ctzll(bits);
}

/* The last marked place before `end`, or DC_NONE. */
static inline int dc_sparse_previous(const dc_sparse_vector *v, int end) {
    unsigned word = (unsigned)end / DC_WORD_BITS;
    uint64_t bits = v->marks[word] & ((UINT64_C(1) << ((unsigned)end % DC_WORD_BITS)) - 1);
    while (!bits) {
        if (word == 0)
            return DC_NONE;
        bits = v->marks[--word];
    }
    return (int)word * DC_WORD_BITS + DC_WORD_BITS - 1 - __builtin_clzll(bits);
}

/* Visits the marked places in rising order, also those that the loop marks ahead of itself. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `at` is declared */
#define DC_SPARSE_EACH(at, v)                                                                      \
    for (int at = dc_sparse_next(v, 0); (at) != DC_NONE; (at) = dc_sparse_next(v, (at) + 1))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void dc_sparse_clear(dc_sparse_vector *v) {
    for (int word = 0; word <= v->size / DC_WORD_BITS; word++) {
        for (uint64_t bits = v->marks[word]; bits; bits &= bits - 1)
            v->value[word * DC_WORD_BITS + __builtin_ctzll(bits)] = 0;
        v->marks[word] = 0;
    }
}

#endif
