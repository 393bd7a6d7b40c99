/* The free steps of complex orders in the relaxation, by Benders decomposition. A cell has two
 * columns, its free steps' net supply and welfare, and a cut for each price at which they are
 * tried. */
#ifndef DC_AUCTION_RELAXATION_STEP_CUTS_H
#define DC_AUCTION_RELAXATION_STEP_CUTS_H

#include "auction/relaxation/model.h"

typedef struct {
    int supply, welfare; /* columns; DC_NONE for a cell without free steps */
    int first_row;       /* of two: the least and the most supply */
    bool has_rows;
    size_t steps_below[2]; /* the prices that those rows were set for */
} dc_step_columns;

void dc_step_columns_add(const dc_book *book, size_t cell, dc_model *model,
                         dc_step_columns *columns);

/* Keeps the supply to what the accepted orders give at prices from `low` to `high`. */
void dc_step_columns_move(const dc_cell *cell, dc_model *model, dc_step_columns *columns,
                          double low, double high);

/* By how much the LP's solution overstates the free steps' welfare, and the price that shows it. */
double dc_step_cut_violation(const dc_cell *cell, const dc_model *model, dc_step_columns columns,
                             const double *accept, double *price);

/* At any price, welfare is at most the steps' surplus less what their supply is paid. */
void dc_step_cut_set_row(const dc_cell *cell, dc_model *model, dc_step_columns columns,
                         double price, int row);

#endif
