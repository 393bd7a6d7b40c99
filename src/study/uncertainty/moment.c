/* The method that minimises the mean cost under the worst distribution on the samples that has a
 * given mean: Gourtani's SIP-UC, his (3.3.8). By duality that cost is the height, at the mean, of
 * the lowest plane above all the samples' costs (U12). A sample gets its row once its cost is above
 * the plane. */
#include "study/uncertainty/hedge.h"

typedef struct {
    dc_samples support;
    dc_same_mean set;
    double *mean, *costs, *above; /* [period], [sample], [sample] */
    int *first;                   /* [sample]: its first estimate; DC_NONE until it has a row */
    int level;                    /* a column, followed by each period's slope */
} moment;

/* The sample's distance from the mean, in units of DC_MOMENT_UNIT_MW. */
static double error_of(const moment *m, size_t sample, int period) {
    double mw = dc_sample(&m->support, sample)[period] - m->mean[period];
    return fabs(mw) > DC_MOMENT_SMALLEST_ERROR_MW ? mw / DC_MOMENT_UNIT_MW : 0;
}

static dc_status add_sample(dc_hedge *hedge, size_t sample) {
    moment *m = hedge->state;
    size_t first = hedge->estimates.count;
    m->first[sample] = (int)first;
    DC_TRY(dc_hedge_add_path(hedge, dc_sample(&m->support, sample), 0));
    dc_sum_add(&hedge->benders.sum, m->level, 1);
    for (int t = 0; t < m->support.size; t++)
        dc_sum_add(&hedge->benders.sum, m->level + 1 + t, error_of(m, sample, t));
    dc_hedge_subtract_estimates(hedge, first);
    return dc_benders_add_row(&hedge->benders, 0, INFINITY, DC_NONE, DC_ROW_PERMANENT);
}

static dc_status open_set(dc_hedge *hedge, moment *m) {
    DC_TRY(dc_wind_support(&hedge->wind, &m->support));
    DC_TRY(DC_ALLOC(hedge->arena, m->mean, m->support.size));
    DC_TRY(DC_ALLOC(hedge->arena, m->costs, m->support.count));
    DC_TRY(DC_ALLOC(hedge->arena, m->above, m->support.count));
    DC_TRY(DC_ALLOC(hedge->arena, m->first, m->support.count));
    for (size_t i = 0; i < m->support.count; i++)
        m->first[i] = DC_NONE;
    dc_samples_mean(&m->support, m->mean);
    m->mean = hedge->wind.source == DC_FROM_SCENARIOS ? hedge->wind.forecast_mw : m->mean;
    dc_status status =
        dc_same_mean_open(&m->support, m->mean, 1, "the forecast", hedge->arena, &m->set);
    hedge->method_lp = m->set.lp;
    return status;
}

/* Starts with the samples of one distribution that has the mean. Without them the plane could tilt
 * without limit, and the LP would be unbounded. */
static dc_status formulate(dc_hedge *hedge) {
    moment *m = NULL;
    double widest = 0;
    int slope = 0;
    DC_TRY(DC_ALLOC(hedge->arena, m, 1));
    hedge->state = m;
    DC_TRY(open_set(hedge, m));
    DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 1, &m->level));
    for (int t = 0; t < m->support.size; t++) {
        DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, 0, &slope));
        for (size_t i = 0; i < m->support.count; i++)
            m->costs[i] += fabs(error_of(m, i, t));
    }
    DC_TRY(dc_same_mean_worst(&m->set, m->costs, hedge->arena->error, &widest));
    for (size_t i = 0; i < m->support.count; i++)
        if (m->set.weights[i] > 0)
            DC_TRY(add_sample(hedge, i));
    return DAYCLEAR_OK;
}

static dc_status assess(dc_hedge *hedge, double *cost) {
    moment *m = hedge->state;
    for (size_t i = 0; i < m->support.count; i++) {
        const double *plane = &hedge->benders.x.at[m->level];
        double height = *plane;
        m->costs[i] = 0;
        for (int t = 0; t < m->support.size; t++) {
            m->costs[i] += dc_recourse_cost(&hedge->recourses[t], dc_sample(&m->support, i)[t]);
            height += plane[1 + t] * error_of(m, i, t);
        }
        bool above = dc_benders_is_short(height, m->costs[i]);
        m->above[i] = above && m->first[i] == DC_NONE ? m->costs[i] - height : 0;
        if (above && m->first[i] != DC_NONE)
            DC_TRY(dc_hedge_refine(hedge, (size_t)m->first[i], (size_t)m->support.size, cost));
    }
    DC_TRY(dc_same_mean_worst(&m->set, m->costs, hedge->arena->error, cost));
    for (int added = 0; added < DC_MOMENT_SCENARIOS_PER_ROUND; added++) {
        size_t best = 0;
        for (size_t i = 1; i < m->support.count; i++)
            best = m->above[i] * (DC_MOMENT_BASE_WEIGHT + m->set.weights[i]) >
                           m->above[best] * (DC_MOMENT_BASE_WEIGHT + m->set.weights[best])
                       ? i
                       : best;
        if (m->above[best] > 0)
            DC_TRY(add_sample(hedge, best));
        m->above[best] = 0;
    }
    return DAYCLEAR_OK;
}

const dc_method dc_moment = {formulate, assess};
