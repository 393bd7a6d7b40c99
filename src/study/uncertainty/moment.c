/* The cost that the worst distribution on the samples with a given mean expects: Gourtani's SIP-UC,
 * (3.3.8). By duality it is the least value, at the mean, of a plane that lies above every sample's
 * cost. A sample joins the programme once it rises above the plane. */
#include "study/uncertainty/hedge.h"

enum { JOINING_A_ROUND = 2 };

typedef struct {
    dc_samples support;
    dc_same_mean set;
    double *mean, *costs, *above; /* [period], [sample], [sample] */
    size_t *first;                /* [sample]: 1 + its first estimate, once it has joined */
    int level;                    /* a column, followed by each period's slope */
} moment;

/* In hundreds of MW, to bring the slopes' terms near the others in size. */
static double error_of(const moment *m, size_t sample, int period) {
    double mw = dc_sample(&m->support, sample)[period] - m->mean[period];
    return fabs(mw) > 1e-7 ? mw / 100 : 0;
}

static dc_status join(dc_hedge *hedge, size_t sample) {
    moment *m = hedge->state;
    size_t first = hedge->estimates.count;
    m->first[sample] = 1 + first;
    DC_TRY(dc_hedge_add_path(hedge, dc_sample(&m->support, sample), 0));
    dc_sum_add(&hedge->benders.sum, m->level, 1);
    for (int t = 0; t < m->support.size; t++)
        dc_sum_add(&hedge->benders.sum, m->level + 1 + t, error_of(m, sample, t));
    dc_hedge_subtract(hedge, first);
    return dc_benders_add_row(&hedge->benders, 0, INFINITY, -1, DC_LASTING);
}

static dc_status open_set(dc_hedge *hedge, moment *m) {
    DC_TRY(dc_wind_support(&hedge->wind, &m->support));
    DC_TRY(DC_ALLOC(hedge->arena, m->mean, m->support.size));
    DC_TRY(DC_ALLOC(hedge->arena, m->costs, m->support.count));
    DC_TRY(DC_ALLOC(hedge->arena, m->above, m->support.count));
    DC_TRY(DC_ALLOC(hedge->arena, m->first, m->support.count));
    dc_samples_mean(&m->support, m->mean);
    m->mean = hedge->wind.source == DC_FROM_SCENARIOS ? hedge->wind.forecast_mw : m->mean;
    dc_status status =
        dc_same_mean_open(&m->support, m->mean, 1, "the forecast", hedge->arena, &m->set);
    hedge->aside = m->set.lp;
    return status;
}

/* The samples of one distribution with the mean keep the plane from tipping without end. */
static dc_status pose(dc_hedge *hedge) {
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
            DC_TRY(join(hedge, i));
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
        m->above[i] = above && !m->first[i] ? m->costs[i] - height : 0;
        if (above && m->first[i])
            DC_TRY(dc_hedge_refine(hedge, m->first[i] - 1, (size_t)m->support.size, cost));
    }
    DC_TRY(dc_same_mean_worst(&m->set, m->costs, hedge->arena->error, cost));
    for (int joined = 0; joined < JOINING_A_ROUND; joined++) {
        size_t best = 0;
        for (size_t i = 1; i < m->support.count; i++)
            best = m->above[i] * (1e-6 + m->set.weights[i]) >
                           m->above[best] * (1e-6 + m->set.weights[best])
                       ? i
                       : best;
        if (m->above[best] > 0)
            DC_TRY(join(hedge, best));
        m->above[best] = 0;
    }
    return DAYCLEAR_OK;
}

const dc_method dc_moment = {pose, assess};
