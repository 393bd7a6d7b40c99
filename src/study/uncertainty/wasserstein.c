/* The cost that the worst distribution near the samples expects (Wei, "Tutorials on Advanced
 * Optimization Methods", C.4). The distance is the energy that must be moved. By duality each MWh
 * of it has a toll, and as costs are convex in the wind, a sample then stays, or goes to no wind or
 * to all there can be. */
#include "study/uncertainty/hedge.h"

enum { HALVINGS = 50 };

typedef struct {
    double radius_mwh;
    double *costs;         /* [period][sample, then no wind, then all] */
    dc_wind_point *points; /* [sample]: of the last move */
    int toll;              /* a column, followed by each period's estimate */
} ball;

/* The period's worst cost less the toll; *moved_mwh grows by the distance. */
static double move(const dc_hedge *hedge, int period, double toll, double *moved_mwh) {
    const ball *b = hedge->state;
    const dc_samples *samples = &hedge->wind.samples;
    const double *costs = &b->costs[(size_t)period * (samples->count + 2)];
    const double ends_mw[] = {0, hedge->wind.capacity_mw};
    double total = 0;
    for (size_t i = 0; i < samples->count; i++) {
        double mw = dc_sample(samples, i)[period];
        double best = costs[i];
        b->points[i] = (dc_wind_point){mw, samples->probability[i]};
        for (size_t end = 0; end < 2 && period < hedge->pool->kept_count; end++) {
            double net = costs[samples->count + end] -
                         toll * fabs(ends_mw[end] - mw) * hedge->pool->period_h;
            b->points[i].mw = net > best ? ends_mw[end] : b->points[i].mw;
            best = net > best ? net : best;
        }
        total += samples->probability[i] * best;
        *moved_mwh += samples->probability[i] * fabs(b->points[i].mw - mw) * hedge->pool->period_h;
    }
    return total;
}

static dc_status cut(dc_hedge *hedge, int period, double moved_mwh, dc_urgency urgency) {
    const ball *b = hedge->state;
    size_t count = hedge->wind.samples.count;
    const dc_wind_point *points = dc_arena_copy(hedge->arena, b->points, count, sizeof *points);
    DC_TRY(DC_CHECK(points));
    dc_sum_add(&hedge->benders.sum, b->toll + 1 + period, 1);
    dc_sum_add(&hedge->benders.sum, b->toll, moved_mwh);
    return dc_hedge_cut(hedge, period, points, count, urgency);
}

static dc_status pose(dc_hedge *hedge) {
    const dc_samples *samples = &hedge->wind.samples;
    ball *b = NULL;
    DC_TRY(DC_ALLOC(hedge->arena, b, 1));
    hedge->state = b;
    DC_TRY(DC_ALLOC(hedge->arena, b->costs, (size_t)samples->size * (samples->count + 2)));
    DC_TRY(DC_ALLOC(hedge->arena, b->points, samples->count));
    for (size_t i = 0; i < samples->count; i++)
        for (int t = 0; t < samples->size; t++)
            b->radius_mwh += samples->probability[i] * hedge->pool->period_h *
                             fabs(dc_sample(samples, i)[t] - hedge->wind.forecast_mw[t]);
    b->radius_mwh *= dc_option_number(hedge->clearing, "--radius", 0);
    DC_TRY(dc_hedge_add_variable(hedge, 0, b->radius_mwh, &b->toll));
    for (int t = 0, column = 0; t < samples->size; t++) {
        double moved_mwh = 0;
        DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 1, &column));
        (void)move(hedge, t, 0, &moved_mwh);
        DC_TRY(cut(hedge, t, 0, DC_LASTING));
    }
    return DAYCLEAR_OK;
}

/* Every toll gives an upper bound, and the least is where the distance meets the radius. */
static double least_bound(const dc_hedge *hedge) {
    const ball *b = hedge->state;
    const dc_recourse *any = hedge->recourses;
    double low = 0;
    double high = 4 * (any->shed_cost + any->surplus_cost + any->spill_cost);
    double least = INFINITY;
    for (int i = 0; i < HALVINGS; i++) {
        double toll = (low + high) / 2;
        double moved_mwh = 0;
        double bound = toll * b->radius_mwh;
        for (int t = 0; t < hedge->pool->period_count; t++)
            bound += move(hedge, t, toll, &moved_mwh);
        least = fmin(least, bound);
        *(moved_mwh > b->radius_mwh ? &low : &high) = toll;
    }
    return least;
}

static dc_status assess(dc_hedge *hedge, double *cost) {
    const ball *b = hedge->state;
    const dc_samples *samples = &hedge->wind.samples;
    for (int t = 0; t < samples->size; t++) {
        const double *x = &hedge->benders.x.at[b->toll];
        double *costs = &b->costs[(size_t)t * (samples->count + 2)];
        double moved_mwh = 0;
        for (size_t i = 0; i < samples->count + 2; i++)
            costs[i] = dc_recourse_cost(&hedge->recourses[t],
                                        i < samples->count    ? dc_sample(samples, i)[t]
                                        : i == samples->count ? 0
                                                              : hedge->wind.capacity_mw);
        double worst = move(hedge, t, *x, &moved_mwh);
        if (dc_benders_is_short(x[1 + t], worst))
            DC_TRY(cut(hedge, t, moved_mwh, DC_AT_ONCE));
    }
    *cost = least_bound(hedge);
    return DAYCLEAR_OK;
}

const dc_method dc_wasserstein = {pose, assess};
