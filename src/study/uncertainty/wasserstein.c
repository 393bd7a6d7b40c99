/* The method that minimises the mean cost under the worst distribution within a Wasserstein
 * distance of the samples (Wei, "Tutorials on Advanced Optimization Methods", section C.4.3). The
 * distance is the mean energy moved. In the dual (U14), a multiplier charges for each MWh of it.
 * Costs are convex in the wind, so a sample either stays, or moves to no wind or to the full
 * capacity. */
#include "study/uncertainty/hedge.h"

/* The ends of the range of the wind: none, and the full capacity. */
enum { ENDS = 2 };

typedef struct {
    double radius_mwh;
    double *costs;         /* [period][sample, then no wind, then all] */
    dc_wind_point *points; /* [sample]: of the last move */
    int multiplier;        /* a column, followed by each period's estimate */
} ball;

/* Moves each sample to where its cost, less the charge for the distance, is highest. Returns the
 * mean of that, and adds the mean distance to *moved_mwh. */
static double move_samples(const dc_hedge *hedge, int period, double multiplier,
                           double *moved_mwh) {
    const ball *b = hedge->state;
    const dc_samples *samples = &hedge->wind.samples;
    const double *costs = &b->costs[(size_t)period * (samples->count + ENDS)];
    const double ends_mw[] = {0, hedge->wind.capacity_mw};
    double total = 0;
    for (size_t i = 0; i < samples->count; i++) {
        double mw = dc_sample(samples, i)[period];
        double best = costs[i];
        b->points[i] = (dc_wind_point){mw, samples->probability[i]};
        for (size_t end = 0; end < ENDS && period < hedge->pool->kept_count; end++) {
            double net = costs[samples->count + end] -
                         multiplier * fabs(ends_mw[end] - mw) * hedge->pool->period_h;
            b->points[i].mw = net > best ? ends_mw[end] : b->points[i].mw;
            best = net > best ? net : best;
        }
        total += samples->probability[i] * best;
        *moved_mwh += samples->probability[i] * fabs(b->points[i].mw - mw) * hedge->pool->period_h;
    }
    return total;
}

static dc_status cut(dc_hedge *hedge, int period, double moved_mwh, dc_row_policy policy) {
    const ball *b = hedge->state;
    size_t count = hedge->wind.samples.count;
    const dc_wind_point *points = dc_arena_copy(hedge->arena, b->points, count, sizeof *points);
    DC_TRY(DC_CHECK(points));
    dc_sum_add(&hedge->benders.sum, b->multiplier + 1 + period, 1);
    dc_sum_add(&hedge->benders.sum, b->multiplier, moved_mwh);
    return dc_hedge_cut(hedge, period, points, count, policy);
}

static dc_status formulate(dc_hedge *hedge) {
    const dc_samples *samples = &hedge->wind.samples;
    ball *b = NULL;
    DC_TRY(DC_ALLOC(hedge->arena, b, 1));
    hedge->state = b;
    DC_TRY(DC_ALLOC(hedge->arena, b->costs, (size_t)samples->size * (samples->count + ENDS)));
    DC_TRY(DC_ALLOC(hedge->arena, b->points, samples->count));
    for (size_t i = 0; i < samples->count; i++)
        for (int t = 0; t < samples->size; t++)
            b->radius_mwh += samples->probability[i] * hedge->pool->period_h *
                             fabs(dc_sample(samples, i)[t] - hedge->wind.forecast_mw[t]);
    b->radius_mwh *= dc_option_number(hedge->clearing, "--radius", 0);
    DC_TRY(dc_hedge_add_variable(hedge, 0, b->radius_mwh, &b->multiplier));
    for (int t = 0, column = 0; t < samples->size; t++) {
        double moved_mwh = 0;
        DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 1, &column));
        (void)move_samples(hedge, t, 0, &moved_mwh);
        DC_TRY(cut(hedge, t, 0, DC_ROW_PERMANENT));
    }
    return DAYCLEAR_OK;
}

/* Every multiplier gives an upper bound. The least is where the distance moved equals the
 * radius. */
static double least_bound(const dc_hedge *hedge) {
    const ball *b = hedge->state;
    const dc_recourse *any = hedge->recourses;
    double low = 0;
    double high =
        DC_WASSERSTEIN_PENALTY_MULTIPLE * (any->shed_cost + any->surplus_cost + any->spill_cost);
    double least = INFINITY;
    for (int i = 0; i < DC_WASSERSTEIN_BISECTIONS; i++) {
        double multiplier = (low + high) / 2;
        double moved_mwh = 0;
        double bound = multiplier * b->radius_mwh;
        for (int t = 0; t < hedge->pool->period_count; t++)
            bound += move_samples(hedge, t, multiplier, &moved_mwh);
        least = fmin(least, bound);
        *(moved_mwh > b->radius_mwh ? &low : &high) = multiplier;
    }
    return least;
}

static dc_status assess(dc_hedge *hedge, double *cost) {
    const ball *b = hedge->state;
    const dc_samples *samples = &hedge->wind.samples;
    for (int t = 0; t < samples->size; t++) {
        const double *x = &hedge->benders.x.at[b->multiplier];
        double *costs = &b->costs[(size_t)t * (samples->count + ENDS)];
        double moved_mwh = 0;
        for (size_t i = 0; i < samples->count + ENDS; i++)
            costs[i] = dc_recourse_cost(&hedge->recourses[t],
                                        i < samples->count    ? dc_sample(samples, i)[t]
                                        : i == samples->count ? 0
                                                              : hedge->wind.capacity_mw);
        double worst = move_samples(hedge, t, *x, &moved_mwh);
        if (dc_benders_is_short(x[1 + t], worst))
            DC_TRY(cut(hedge, t, moved_mwh, DC_ROW_CUT));
    }
    *cost = least_bound(hedge);
    return DAYCLEAR_OK;
}

const dc_method dc_wasserstein = {formulate, assess};
