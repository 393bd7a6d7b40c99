/* A solve goes through the vector's marks word by word. A network's factors have two or three terms
 * a line, and a loop over each line spends its time on mispredicted branches. So where a word is
 * mostly marked, one loop without branches runs over the terms of all its lines. */
#include "solver/piecewise/triangle.h"

#include "solver/piecewise/tolerances.h"

#include <math.h>

dc_status dc_triangle_finish(dc_arena *arena, dc_triangle *triangle, int size) {
    dc_matrix *lines = &triangle->lines;
    if (triangle->bit_of_term.capacity < lines->terms.count) {
        triangle->bit_of_term.capacity = 2 * lines->terms.count;
        DC_TRY(DC_ALLOC(arena, triangle->bit_of_term.at, triangle->bit_of_term.capacity));
    }
    for (int line = 0; line < size; line++) {
        for (int at = lines->start[line]; at < lines->start[line + 1]; at++) {
            triangle->bit_of_term.at[at] = (unsigned char)(line % DC_WORD_BITS);
            if (triangle->diagonal)
                lines->terms.at[at].value /= triangle->diagonal[line];
        }
    }
    return DAYCLEAR_OK;
}

void dc_triangle_prune(dc_triangle *triangle, const dc_sparse_vector *unwanted,
                       dc_sparse_vector *needed) {
    dc_matrix *lines = &triangle->lines;
    int kept = 0;
    dc_sparse_clear(needed);
    for (int line = 0, at = 0; line < unwanted->size; line++) {
        for (; at < lines->start[line + 1]; at++) {
            lines->terms.at[kept] = lines->terms.at[at];
            triangle->bit_of_term.at[kept] = triangle->bit_of_term.at[at];
            kept += dc_sparse_is_marked(needed, lines->terms.at[at].index);
        }
        lines->start[line + 1] = kept;
        if (kept > lines->start[line] || !dc_sparse_is_marked(unwanted, line))
            dc_sparse_mark(needed, line);
    }
    dc_sparse_clear(needed);
}

static inline void substitute(const dc_triangle *triangle, int at, dc_sparse_vector *v) {
    double value = v->value[at];
    if (fabs(value) < DC_PWL_ZERO) {
        dc_sparse_remove(v, at);
        return;
    }
    if (triangle->diagonal)
        v->value[at] = value / triangle->diagonal[at];
    DC_MATRIX_EACH(term, &triangle->lines, at)
        dc_sparse_add(v, term->index, -value * term->value);
}

static inline int end_of_word(const dc_sparse_vector *v, int first) {
    return first + DC_WORD_BITS < v->size ? first + DC_WORD_BITS : v->size;
}

static inline bool is_mostly_marked(const dc_triangle *triangle, const dc_sparse_vector *v,
                                    int first) {
    uint64_t bits = v->marks[first / DC_WORD_BITS];
    if (!(bits & (bits >> 1) & (bits >> 2)))
        return false;
    int terms = triangle->lines.start[end_of_word(v, first)] - triangle->lines.start[first];
    return terms + DC_WORD_BITS < DC_PWL_TERMS_PER_LINE_VISIT * __builtin_popcountll(bits);
}

/* `step` is 1 or -1. */
static inline void substitute_word(const dc_triangle *triangle, int first, int step,
                                   dc_sparse_vector *v) {
    const dc_term *terms = triangle->lines.terms.at;
    const unsigned char *bit_of_term = triangle->bit_of_term.at;
    double *values = v->value;
    uint64_t *marks = v->marks;
    int end = end_of_word(v, first);
    int low = triangle->lines.start[first];
    int high = triangle->lines.start[end];
    for (int at = step > 0 ? low : high - 1, left = high - low; left > 0; at += step, left--) {
        double value = values[first + bit_of_term[at]];
        unsigned index = (unsigned)terms[at].index;
        values[index] -= value * terms[at].value;
        marks[index / DC_WORD_BITS] |= (uint64_t)(fabs(value) > 0) << (index % DC_WORD_BITS);
    }
    for (uint64_t bits = marks[first / DC_WORD_BITS]; bits; bits &= bits - 1) {
        int at = first + __builtin_ctzll(bits);
        if (fabs(values[at]) < DC_PWL_ZERO)
            dc_sparse_remove(v, at);
        else if (triangle->diagonal)
            values[at] /= triangle->diagonal[at];
    }
}

void dc_triangle_solve_forwards(const dc_triangle *triangle, dc_sparse_vector *v) {
    for (int at = dc_sparse_next(v, 0); at != DC_NONE;) {
        int first = at - at % DC_WORD_BITS;
        const uint64_t *marks = &v->marks[first / DC_WORD_BITS];
        if (is_mostly_marked(triangle, v, first)) {
            substitute_word(triangle, first, 1, v);
        } else {
            for (uint64_t bits = *marks; bits;) {
                int bit = __builtin_ctzll(bits);
                substitute(triangle, first + bit, v);
                bits = *marks & (~UINT64_C(1) << bit);
            }
        }
        at = dc_sparse_next(v, end_of_word(v, first));
    }
}

void dc_triangle_solve_backwards(const dc_triangle *triangle, dc_sparse_vector *v) {
    for (int at = dc_sparse_previous(v, v->size); at != DC_NONE;) {
        int first = at - at % DC_WORD_BITS;
        const uint64_t *marks = &v->marks[first / DC_WORD_BITS];
        if (is_mostly_marked(triangle, v, first)) {
            substitute_word(triangle, first, -1, v);
        } else {
            for (uint64_t bits = *marks; bits;) {
                int bit = DC_WORD_BITS - 1 - __builtin_clzll(bits);
                substitute(triangle, first + bit, v);
                bits = *marks & ((UINT64_C(1) << bit) - 1);
            }
        }
        at = dc_sparse_previous(v, first);
    }
}
