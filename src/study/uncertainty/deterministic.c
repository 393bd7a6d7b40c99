/* The forecast is taken for true. */
#include "study/uncertainty/hedge.h"

static dc_status pose(dc_hedge *hedge) {
    return dc_hedge_add_path(hedge, hedge->wind.forecast_mw, 1);
}

const dc_method dc_deterministic = {pose, dc_hedge_refine_all};
