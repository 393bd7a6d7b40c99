/* A sparse matrix, stored by lines: by columns, or by rows. */
#ifndef DC_SOLVER_PIECEWISE_MATRIX_H
#define DC_SOLVER_PIECEWISE_MATRIX_H

#include "base/memory.h"
#include "solver/lp.h"

typedef struct {
    int *start; /* [line], and one more: where its terms begin */
    DC_VECTOR(dc_term) terms;
} dc_matrix;

/* NOLINTBEGIN(bugprone-macro-parentheses): `term` is declared */
#define DC_MATRIX_EACH(term, matrix, line)                                                         \
    for (const dc_term *term = (matrix)->terms.at + (matrix)->start[line],                         \
                       *term##_end = (matrix)->terms.at + (matrix)->start[(line) + 1];             \
         (term) < term##_end; (term)++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* Empty, and with room for `lines`. */
dc_status dc_matrix_new(dc_arena *arena, int lines, dc_matrix *matrix);

/* Makes room for so many terms in all, and keeps none. */
dc_status dc_matrix_reserve(dc_arena *arena, dc_matrix *matrix, size_t count);

/* `to` has `to_lines` lines, and is overwritten. */
dc_status dc_matrix_transpose(dc_arena *arena, const dc_matrix *from, int from_lines, dc_matrix *to,
                              int to_lines);

#endif
