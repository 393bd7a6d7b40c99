/* The rules on paradoxically accepted and rejected blocks (PAB, PRB), as sums of money.
 *
 * An accepted order's loss is what it lacks to break even, once its accepted descendants have given
 * it what they earn. A rejected order's missed surplus is the most it could have earned. An
 * exclusive group misses only if all of it is rejected, and then as much as its best member.
 * A loop misses as one order. Children, and orders with an income or ramp condition or a scheduled
 * stop, never miss. A minimum income condition
 * (MIC) holds under every rule. */
#ifndef DC_AUCTION_PRICES_RULES_H
#define DC_AUCTION_PRICES_RULES_H

#include "auction/prices/fixed_clearing.h"
#include "auction/prices/transfers.h"

typedef struct {
    double *surplus;       /* [bid] as accepted; if rejected, what it could have earned */
    double *loss, *missed; /* [bid] */
    double *carried;       /* [bid] what its descendants give it, in a tree */
    dc_transfers transfers;
    double total_loss, total_missed;
    bool valid;
} dc_surpluses;

dc_status dc_surpluses_new(const dc_book *book, dc_surpluses *surpluses);

/* Each order's surplus, loss and missed surplus in a clearing (A12 to A14). Pass one array twice
 * for given prices. With two ends of a box, each order gets the end that suits the rule best, so an
 * invalid result holds for all prices between them. */
void dc_surpluses_of_clearing(const dc_book *book, const dc_fixed_clearing *fixed,
                              const double *low, const double *high, dc_surpluses *surpluses);

/* The same for any volumes, and orders that may still be open. Those count for no loss or miss. */
void dc_surpluses_in_box(const dc_book *book, const dc_state *state, const double *low,
                         const double *high, dc_surpluses *surpluses);

/* How much an order adds to the breach of the rule: its paradox for each MW, or 0. */
double dc_breaks_rule(const dc_book *book, const dc_surpluses *surpluses, int bid);

/* The most that the order can earn at prices in the box, if accepted. */
double dc_best_surplus(const dc_book_order *bid, const double *low, const double *high);

/* What the order could earn by choosing its volumes, at the prices in the box that suit it least.
 */
double dc_least_potential(const dc_book_order *bid, const double *low, const double *high);

#endif
