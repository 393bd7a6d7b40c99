/* A mostly zero vector: dense values, and one bit for each place that may not be zero. Scanning the
 * bits visits those places in order, which is all that a sparse triangular solve needs. */
#ifndef DC_SOLVER_PIECEWISE_VECTOR_H
#define DC_SOLVER_PIECEWISE_VECTOR_H

#include "base/memory.h"

#include <math.h>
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

static inline bool dc_sparse_is_marked(const dc_sparse_vector *v, int at) {
    return v->marks[(unsigned)at / DC_WORD_BITS] >> ((unsigned)at % DC_WORD_BITS) & 1;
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

/* The marked places of one word that a loop has yet to visit. */
typedef struct {
    uint64_t bits;
    int word;
} dc_sparse_cursor;

static inline int dc_sparse_advance(const dc_sparse_vector *v, dc_sparse_cursor *cursor) {
    while (!cursor->bits) {
        if (cursor->word == (int)((unsigned)v->size / DC_WORD_BITS))
            return DC_NONE;
        cursor->bits = v->marks[++cursor->word];
    }
    int at = cursor->word * DC_WORD_BITS + __builtin_ctzll(cursor->bits);
    cursor->bits &= cursor->bits - 1;
    return at;
}

/* Visits the marked places in rising order. The loop must mark no others. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `at` is declared */
#define DC_SPARSE_EACH(at, v)                                                                      \
    for (dc_sparse_cursor at##_cursor = {0, -1}; at##_cursor.word < 0;)                            \
        for (int at = dc_sparse_advance(v, &at##_cursor); (at) != DC_NONE;                         \
             (at) = dc_sparse_advance(v, &at##_cursor))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void dc_sparse_mark_nonzeros(dc_sparse_vector *v) {
    for (int first = 0; first < v->size; first += DC_WORD_BITS) {
        uint64_t bits = 0;
        for (int at = first + DC_WORD_BITS < v->size ? first + DC_WORD_BITS : v->size;
             at-- > first;)
            bits = bits << 1 | (fabs(v->value[at]) > 0);
        v->marks[first / DC_WORD_BITS] = bits;
    }
}

/* Removes the places that are marked in the other. */
static inline void dc_sparse_remove_all(dc_sparse_vector *v, const dc_sparse_vector *other) {
    for (int word = 0; word <= v->size / DC_WORD_BITS; word++) {
        for (uint64_t bits = v->marks[word] & other->marks[word]; bits; bits &= bits - 1)
            v->value[word * DC_WORD_BITS + __builtin_ctzll(bits)] = 0;
        v->marks[word] &= ~other->marks[word];
    }
}

static inline void dc_sparse_clear(dc_sparse_vector *v) {
    for (int word = 0; word <= v->size / DC_WORD_BITS; word++) {
        for (uint64_t bits = v->marks[word]; bits; bits &= bits - 1)
            v->value[word * DC_WORD_BITS + __builtin_ctzll(bits)] = 0;
        v->marks[word] = 0;
    }
}

#endif
