/* The method that minimises the worst cost, if the wind may go to its most extreme sample in a
 * limited number of periods (U13). As in column-and-constraint generation (Wei, "Tutorials on
 * Advanced Optimization Methods", section C.2.3), each worst case that is found gets a row. All the
 * rows share three estimates for each period. */
#include "study/uncertainty/hedge.h"

enum { FORECAST, LOWEST, HIGHEST, PATHS };

/* A period's worst wind: what it costs beyond the forecast, and the estimates of both. */
typedef struct {
    double extra_cost;
    size_t forecast_estimate, estimate;
} deviation;

static dc_status add_extreme(dc_hedge *hedge, double direction) {
    const dc_samples *samples = &hedge->wind.samples;
    double *path =
        dc_arena_copy(hedge->arena, hedge->wind.forecast_mw, (size_t)samples->size, sizeof *path);
    DC_TRY(DC_CHECK(path));
    for (size_t i = 0; i < samples->count; i++)
        for (int t = 0; t < samples->size; t++)
            path[t] = direction * fmax(direction * path[t], direction * dc_sample(samples, i)[t]);
    return dc_hedge_add_path(hedge, path, 0);
}

static dc_status formulate(dc_hedge *hedge) {
    deviation *deviations = NULL;
    int worst = 0;
    DC_TRY(DC_ALLOC(hedge->arena, deviations, hedge->pool->period_count));
    hedge->state = deviations;
    DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 1, &worst));
    DC_TRY(dc_hedge_add_path(hedge, hedge->wind.forecast_mw, 0));
    DC_TRY(add_extreme(hedge, -1));
    DC_TRY(add_extreme(hedge, 1));
    dc_sum_add(&hedge->benders.sum, worst, 1);
    dc_hedge_subtract_estimates(hedge, 0);
    return dc_benders_add_row(&hedge->benders, 0, INFINITY, DC_NONE, DC_ROW_PERMANENT);
}

static int compare_deviations(const void *a, const void *b) {
    const deviation *left = a;
    const deviation *right = b;
    return left->extra_cost != right->extra_cost
               ? DC_COMPARE(right->extra_cost, left->extra_cost)
               : DC_COMPARE(left->forecast_estimate, right->forecast_estimate);
}

static dc_status assess(dc_hedge *hedge, double *cost) {
    size_t periods = (size_t)hedge->pool->period_count;
    double budget = dc_option_number(hedge->clearing, "--budget", 0);
    deviation *deviations = hedge->state;
    *cost = 0;
    for (size_t t = 0; t < periods; t++) {
        double costs[PATHS];
        size_t worst = FORECAST;
        for (size_t path = 0; path < PATHS; path++) {
            DC_TRY(dc_hedge_refine(hedge, path * periods + t, 1, &costs[path]));
            worst = costs[path] > costs[worst] ? path : worst;
        }
        deviations[t] = (deviation){costs[worst] - costs[FORECAST], t, worst * periods + t};
        *cost += costs[FORECAST];
    }
    dc_sort(deviations, periods, sizeof *deviations, compare_deviations);
    for (size_t i = 0; i < periods; i++) {
        deviations[i].estimate =
            (double)i < budget ? deviations[i].estimate : deviations[i].forecast_estimate;
        *cost += (double)i < budget ? deviations[i].extra_cost : 0;
    }
    if (!dc_benders_is_short(hedge->benders.x.at[hedge->first_stage_count], *cost))
        return DAYCLEAR_OK;
    dc_sum_add(&hedge->benders.sum, (int)hedge->first_stage_count, 1);
    for (size_t i = 0; i < periods; i++)
        dc_sum_add(&hedge->benders.sum, hedge->estimates.at[deviations[i].estimate].column, -1);
    return dc_benders_add_row(&hedge->benders, 0, INFINITY, DC_NONE, DC_ROW_CUT);
}

const dc_method dc_robust = {formulate, assess};
