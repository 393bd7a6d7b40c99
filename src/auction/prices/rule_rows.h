/* The rule on paradoxes (A13 to A15) as rows on a clearing's supporting prices. An order that has
 * no paradox anywhere in the clearing's ranges gets no row. */
#ifndef DC_AUCTION_PRICES_RULE_ROWS_H
#define DC_AUCTION_PRICES_RULE_ROWS_H

#include "auction/prices/fixed_clearing.h"
#include "auction/prices/price_space.h"

/* The columns of the total loss and the total missed surplus. */
typedef struct {
    int loss, missed;
} dc_total_columns;

/* Keeps the prices that satisfy the book's rule, if there are any so far, and solves. */
dc_status dc_add_rule_rows(const dc_book *book, const dc_fixed_clearing *fixed,
                           dc_price_space *space);

/* The same with a column for each total, capped or not. */
dc_status dc_add_total_columns(const dc_book *book, const dc_fixed_clearing *fixed,
                               dc_price_space *space, dc_total_columns *totals);

#endif
