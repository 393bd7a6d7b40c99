/* The method that minimises the cost on the forecast, with reserve for the conditional value at
 * risk (CVaR) of each period's error (U15). That keeps the chance of an error beyond the reserve
 * within --risk (Wei, "Tutorials on Advanced Optimization Methods", appendix C). */
#include "study/uncertainty/hedge.h"

static int compare_points(const void *a, const void *b) {
    return DC_COMPARE(((const dc_wind_point *)a)->mw, ((const dc_wind_point *)b)->mw);
}

/* The mean of the lowest share `risk`. */
static double tail_mean(dc_wind_point *points, size_t count, double risk) {
    double sum = 0;
    double left = risk;
    dc_sort(points, count, sizeof *points, compare_points);
    for (size_t i = 0; i < count && left > 0; i++) {
        sum += fmin(left, points[i].weight) * points[i].mw;
        left -= points[i].weight;
    }
    return sum / risk;
}

static dc_status formulate(dc_hedge *hedge) {
    const dc_samples *samples = &hedge->wind.samples;
    double risk = dc_option_number(hedge->clearing, "--risk", 1);
    dc_wind_point *errors = NULL;
    DC_TRY(DC_ALLOC(hedge->arena, errors, samples->count));
    for (int t = 0; t < samples->size; t++) {
        for (int direction = -1; direction <= 1; direction += 2) {
            double *margin_mw = direction > 0 ? &hedge->margin_up_mw[t] : &hedge->margin_down_mw[t];
            for (size_t i = 0; i < samples->count; i++)
                errors[i] = (dc_wind_point){
                    direction * (dc_sample(samples, i)[t] - hedge->wind.forecast_mw[t]),
                    samples->probability[i]};
            *margin_mw = fmax(*margin_mw, -tail_mean(errors, samples->count, risk));
        }
    }
    return dc_deterministic.formulate(hedge);
}

const dc_method dc_chance = {formulate, dc_hedge_refine_all};
