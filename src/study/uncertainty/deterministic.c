/* The method that takes the forecast for true (U9). */
#include "study/uncertainty/hedge.h"

static dc_status formulate(dc_hedge *hedge) {
    return dc_hedge_add_path(hedge, hedge->wind.forecast_mw, 1);
}

const dc_method dc_deterministic = {formulate, dc_hedge_refine_all};
