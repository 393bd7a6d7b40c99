/* The method that minimises the mean cost under the worst of several distributions (U11):
 * Gourtani's Mix-UC, his (3.4.5). */
#include "study/uncertainty/hedge.h"

static dc_status formulate(dc_hedge *hedge) {
    dc_distributions distributions = {0};
    int worst = 0;
    DC_TRY(dc_wind_distributions(&hedge->wind, &distributions));
    DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 1, &worst));
    for (size_t i = 0; i < distributions.count; i++) {
        size_t first = hedge->estimates.count;
        DC_TRY(dc_hedge_add_estimates(hedge, &distributions.at[i], 0));
        dc_sum_add(&hedge->benders.sum, worst, 1);
        dc_hedge_subtract_estimates(hedge, first);
        DC_TRY(dc_benders_add_row(&hedge->benders, 0, INFINITY, DC_NONE, DC_ROW_PERMANENT));
    }
    return DAYCLEAR_OK;
}

static dc_status assess(dc_hedge *hedge, double *cost) {
    size_t periods = (size_t)hedge->pool->period_count;
    double worst = hedge->benders.x.at[hedge->first_stage_count];
    *cost = -INFINITY;
    for (size_t first = 0; first < hedge->estimates.count; first += periods) {
        double own = 0;
        for (const dc_estimate *e = &hedge->estimates.at[first];
             e < &hedge->estimates.at[first + periods]; e++)
            own += dc_recourse_expected_cost(&hedge->recourses[e->period], e->points, e->count);
        if (dc_benders_is_short(worst, own))
            DC_TRY(dc_hedge_refine(hedge, first, periods, &own));
        *cost = fmax(*cost, own);
    }
    return DAYCLEAR_OK;
}

const dc_method dc_mixture = {formulate, assess};
