/* Finds and stores the precision to which a file publishes its prices. */
#include "store/price_steps.h"

#include "statements.h"

/* Saving a file often drops trailing zeros, so its prices are taken to have two decimals at least.
 */
static const double COARSEST_STEP = 0.01;

dc_status dc_price_step_save(dc_store *store, const dc_delivery *delivery, int price_shift) {
    if (delivery->rows_stored == 0)
        return DAYCLEAR_OK;
    return dc_store_run(
        store, dc_sql_save_price_step,
        DC_VALUES(dc_int(delivery->id), dc_real(COARSEST_STEP * pow(10, price_shift))));
}
