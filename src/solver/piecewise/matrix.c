#include "solver/piecewise/matrix.h"

#include <string.h>

dc_status dc_matrix_new(dc_arena *arena, int lines, dc_matrix *matrix) {
    *matrix = (dc_matrix){.terms.capacity = 1};
    DC_TRY(DC_ALLOC(arena, matrix->terms.at, matrix->terms.capacity));
    return DC_ALLOC(arena, matrix->start, lines + 1);
}

dc_status dc_matrix_reserve(dc_arena *arena, dc_matrix *matrix, size_t count) {
    matrix->terms.count = 0;
    if (matrix->terms.capacity >= count)
        return DAYCLEAR_OK;
    /* Most matrices never grow, so the first room is tight. */
    matrix->terms.capacity =
        count > 2 * matrix->terms.capacity ? count : 2 * matrix->terms.capacity;
    return DC_ALLOC(arena, matrix->terms.at, matrix->terms.capacity);
}

dc_status dc_matrix_transpose(dc_arena *arena, const dc_matrix *from, int from_lines, dc_matrix *to,
                              int to_lines) {
    memset(to->start, 0, (size_t)(to_lines + 1) * sizeof *to->start);
    for (int line = 0; line < from_lines; line++)
        DC_MATRIX_EACH(term, from, line)
            to->start[term->index]++;
    for (int line = 0; line < to_lines; line++)
        to->start[line + 1] += to->start[line];
    DC_TRY(dc_matrix_reserve(arena, to, (size_t)to->start[to_lines]));
    to->terms.count = (size_t)to->start[to_lines];
    for (int line = from_lines - 1; line >= 0; line--)
        DC_MATRIX_EACH(term, from, line)
            to->terms.at[--to->start[term->index]] = (dc_term){line, term->value};
    return DAYCLEAR_OK;
}
