/* The free steps of complex orders in the search's LP, by Benders decomposition: two columns for a
 * cell, its pool's net supply and welfare, and a cut for each price at which the steps are tried.
 */
#ifndef DC_AUCTION_CUT_POOL_H
#define DC_AUCTION_CUT_POOL_H

#include "auction/model.h"

typedef struct {
    int supply, welfare; /* columns; -1 for a cell without a pool */
} dc_cut_pool_columns;

/* Adds the columns, and the rows that keep the supply to what the accepted orders offer. */
void dc_cut_pool_add(const dc_book *book, size_t cell, dc_model *model,
                     dc_cut_pool_columns *columns);

/* By how much the LP's solution overrates the pool's welfare, and the price that shows it. */
double dc_cut_pool_excess(const dc_cell *cell, const dc_model *model, dc_cut_pool_columns columns,
                          const double *accept, double *price);

/* At any price, welfare is at most the steps' surplus less what their supply is paid. */
void dc_cut_pool_draw_cut(const dc_cell *cell, dc_model *model, dc_cut_pool_columns columns,
                          double price, int row);

#endif
