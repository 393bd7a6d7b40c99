/* The method that minimises the mean cost over the scenarios (U10): Gourtani's Sto-UC. */
#include "study/uncertainty/hedge.h"

static dc_status formulate(dc_hedge *hedge) {
    return dc_hedge_add_estimates(hedge, &hedge->wind.samples, 1);
}

const dc_method dc_stochastic = {formulate, dc_hedge_refine_all};
