/* The prices that support a clearing: those at which no simple order, step, line or limit would
 * gain by another volume (A10, A11). Where they are not unique, any that satisfy the rule will do.
 */
#ifndef DC_AUCTION_PRICES_SUPPORT_H
#define DC_AUCTION_PRICES_SUPPORT_H

#include "auction/prices/price_space.h"
#include "auction/prices/rules.h"

/* Finds the prices that support a balanced clearing, with volumes taken as equal within the
 * tolerance, before any rule. The clearing's ranges then hold them all. The space lives in the
 * clearing's scratch arena; free it even if this fails. */
dc_status dc_support_build(dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_price_space *space);

/* Whether a balanced clearing is valid. Leaves the surpluses as at one set of supporting prices. */
dc_status dc_check_selection(dc_book *book, dc_fixed_clearing *fixed, dc_surpluses *surpluses,
                             bool *valid);

#endif
