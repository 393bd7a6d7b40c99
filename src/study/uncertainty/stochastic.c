/* The cost that the scenarios expect: Gourtani's Sto-UC. */
#include "study/uncertainty/hedge.h"

static dc_status pose(dc_hedge *hedge) {
    return dc_hedge_add_estimates(hedge, &hedge->wind.samples, 1);
}

const dc_method dc_stochastic = {pose, dc_hedge_refine_all};
