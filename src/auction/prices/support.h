/* The prices that support a clearing: those at which no simple order, step, line or limit would
 * gain by another volume (A10, A11). Where they are not unique, any that satisfy the rule will do.
 */
#ifndef DC_AUCTION_PRICES_SUPPORT_H
#define DC_AUCTION_PRICES_SUPPORT_H

#include "auction/prices/rules.h"
#include "solver/sum.h"

/* An LP whose column c is cell c's price. */
typedef struct {
    dc_lp *lp;
    dc_sum sum;
    int *shadow;      /* [limit] columns; DC_NONE for a limit that does not bind */
    int loss, missed; /* columns for the two totals */
    bool feasible;
} dc_support;

/* Finds the prices that support a balanced clearing, with volumes taken as equal within the
 * tolerance, before any rule. Free the LP even if this fails. */
dc_status dc_support_build(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_support *support);

/* Adds the totals within their caps; unless `all`, only those that have a cap. */
dc_status dc_support_add_sums(const dc_book *book, const dc_fixed_clearing *fixed, bool all,
                              dc_support *support);

/* Keeps those that satisfy the rule. */
dc_status dc_support_add_rule(const dc_book *book, const dc_fixed_clearing *fixed,
                              dc_support *support);

/* Whether a balanced clearing is valid. Leaves the surpluses as at the middle of the cells' ranges.
 */
dc_status dc_check_selection(dc_book *book, dc_fixed_clearing *fixed, dc_surpluses *surpluses,
                             bool *valid);

#endif
