/* Gaussian elimination of a basis's nucleus by Markowitz's rule: of the entries that are large
 * enough, each pivot is one whose row and column are short, so that the factors stay sparse. */
#ifndef DC_SOLVER_PIECEWISE_MARKOWITZ_H
#define DC_SOLVER_PIECEWISE_MARKOWITZ_H

#include "solver/piecewise/matrix.h"

typedef struct dc_markowitz dc_markowitz;

typedef struct {
    int column; /* DC_NONE once there is no pivot left */
    int row;
    double value;
    const dc_term *terms; /* the column, with all earlier pivots applied to it */
    int count;
} dc_markowitz_pivot;

dc_status dc_markowitz_new(dc_arena *arena, int row_count, dc_markowitz **markowitz);

/* Takes the columns that are not done. Only the rows whose place is DC_NONE may have a pivot. */
dc_status dc_markowitz_start(dc_markowitz *m, const dc_matrix *columns, int count, const bool *done,
                             const int *place_of_row);

/* One step. A column that depends on earlier ones is passed over. The terms last until the next. */
dc_status dc_markowitz_next(dc_markowitz *m, dc_markowitz_pivot *pivot);

#endif
