/* The last decimal of published prices, to which price_errors rounds ours. */
#ifndef DC_STORE_PRICE_STEPS_H
#define DC_STORE_PRICE_STEPS_H

#include "store/parts.h"

/* Records it for a file whose parts are stored. The file's prices were multiplied by ten to the
 * `price_shift` to be for a MWh. */
dc_status dc_price_step_save(dc_store *store, const dc_delivery *delivery, int price_shift);

#endif
