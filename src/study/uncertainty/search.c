/* Cheap ways to a good commitment and a high bound come first, and the tree only if they leave a
 * gap. They take turns by counts and not by the clock, so that a search repeats. */
#include "commitment/commitment.h"
#include "study/uncertainty/periods.h"

enum { MOST_SPLITS = 40, PATIENCE = 4, NEARBY_NODES = 40, WINDOW = 4, LARGE_FLEET = 30 };

static const double guess_gap = 0.03;

typedef struct {
    dc_hedge *hedge;
    double *root, *choice; /* [variable] */
    dc_multipliers_of_rows multipliers;
    double step, last_bound;
} quest;

static bool is_over(const dc_hedge *h) {
    return h->bound >= dc_benders_cutoff(&h->benders) || dc_benders_is_late(&h->benders);
}

/* An ordinary pool on the forecast, with reserve for the lowest sample. */
static dc_status pose_guess(const dc_hedge *h, dc_pool *pool) {
    const dc_samples *samples = &h->wind.samples;
    double *lack_mw = NULL;
    *pool = *h->pool;
    DC_TRY(DC_ALLOC(h->arena, lack_mw, pool->period_count));
    DC_TRY(DC_CHECK(pool->units.at = dc_arena_copy(h->arena, pool->units.at, pool->units.count,
                                                   sizeof(dc_unit))));
    DC_TRY(DC_CHECK(pool->products.at =
                        dc_arena_copy(h->arena, pool->products.at, 2, sizeof(dc_reserve_product))));
    pool->products.at[DC_UP].requirement_mw = lack_mw;
    for (size_t i = 0; i < pool->units.count; i++)
        pool->units.at[i].periods = h->wind.pool->units.at[i].periods;
    for (int t = 0; t < pool->period_count; t++) {
        lack_mw[t] = h->cover_mw[t];
        for (size_t i = 0; i < samples->count; i++)
            lack_mw[t] = fmax(lack_mw[t], h->wind.forecast_mw[t] - dc_sample(samples, i)[t]);
    }
    return DAYCLEAR_OK;
}

/* The cuts at a fair commitment spare the relaxation its wildest and dearest rounds. */
static dc_status guess(dc_hedge *h) {
    dc_clearing clearing = {
        .gap = guess_gap, .time_limit_s = h->clearing->time_limit_s / 4, h->clearing->stop};
    dc_pool pool;
    dc_schedule schedule;
    DC_TRY(pose_guess(h, &pool));
    DC_TRY(dc_commit(&pool, &clearing, h->arena, &schedule));
    for (size_t i = 0; i < pool.units.count; i++) {
        for (int t = 0; t < pool.period_count; t++) {
            int on = dc_columns_of(h, i, t)->on;
            if (h->benders.variables.at[on].stake > 0)
                dc_benders_fix(&h->benders, on, schedule.units[i].on[t]);
        }
    }
    DC_TRY(dc_benders_dive(&h->benders));
    dc_benders_free_all(&h->benders);
    return isfinite(h->benders.cost) ? DAYCLEAR_OK
                                     : DC_FAIL(h->arena->error, "no dispatch fits the commitment");
}

/* Fixes the binaries outside the periods from `first` to before `end`, where the two agree. */
static void fix_agreed(dc_hedge *h, const double *values, const double *others, int first,
                       int end) {
    dc_benders *b = &h->benders;
    for (size_t i = 0; i < h->first_stage; i++) {
        const dc_variable *v = &b->variables.at[i];
        bool agreed = fabs(values[i] - others[i]) < 1e-6 && (v->block < first || v->block >= end);
        if (v->stake > 0)
            dc_benders_fix(b, (int)i, agreed ? round(values[i]) : NAN);
    }
}

/* Gains far smaller than the gap count here. */
static dc_status search_nearby(dc_hedge *h, const double *others, int first, int end) {
    dc_benders *b = &h->benders;
    double gap = b->limits.gap;
    double bound = 0;
    if (is_over(h))
        return DAYCLEAR_OK;
    fix_agreed(h, b->best.at, others, first, end);
    b->limits.gap = fmax(gap / 10, DC_LEAST_BENDERS_GAP);
    dc_status status = dc_benders_branch(b, NEARBY_NODES, &bound);
    b->limits.gap = gap;
    return status;
}

/* The periods' own choices are tried together. Their duals then show which way to move the
 * multipliers. A step that does not pay is kept all the same, but the next is shorter. */
static dc_status split(quest *q) {
    dc_hedge *h = q->hedge;
    double bound = 0;
    DC_TRY(dc_bound_by_periods(h, &q->multipliers, q->choice, &bound));
    q->step *= bound > q->last_bound ? 1.1 : 0.6;
    q->last_bound = bound;
    h->bound = fmax(h->bound, bound);
    if (is_over(h))
        return DAYCLEAR_OK;
    fix_agreed(h, q->choice, q->choice, 0, 0);
    DC_TRY(dc_benders_relax(&h->benders, INFINITY, &bound));
    if (isinf(bound)) {
        fix_agreed(h, q->choice, h->benders.best.at, 0, 0);
        DC_TRY(dc_benders_relax(&h->benders, INFINITY, &bound));
    }
    return isfinite(bound) ? dc_blend_duals(h, q->step, &q->multipliers) : DAYCLEAR_OK;
}

static dc_status start(quest *q) {
    dc_hedge *h = q->hedge;
    dc_benders *b = &h->benders;
    DC_TRY(guess(h));
    DC_TRY(dc_benders_relax(b, dc_benders_cutoff(b), &h->bound));
    DC_TRY(dc_blend_duals(h, 1, &q->multipliers));
    DC_TRY(DC_CHECK(q->root = dc_arena_copy(h->arena, b->x.at, h->first_stage, sizeof(double))));
    DC_TRY(DC_ALLOC(h->arena, q->choice, h->first_stage));
    return is_over(h) ? DAYCLEAR_OK : dc_benders_dive(b);
}

static dc_status keep_splitting(quest *q) {
    dc_hedge *h = q->hedge;
    for (int round = 0, idle = 0; round < MOST_SPLITS && idle < PATIENCE && !is_over(h); round++) {
        double gap = h->benders.cost - h->bound;
        DC_TRY(split(q));
        idle = h->benders.cost - h->bound > 0.98 * gap ? idle + 1 : 0;
    }
    return DAYCLEAR_OK;
}

/* In a large fleet a period is no quicker to search than the neighbours of the best schedule. */
dc_status dc_hedge_search(dc_hedge *hedge) {
    dc_hedge *h = hedge;
    quest q = {h, .step = 0.1, -INFINITY};
    double bound = 0;
    h->bound = -INFINITY;
    DC_TRY(start(&q));
    if (h->pool->units.count > LARGE_FLEET)
        DC_TRY(search_nearby(h, q.root, 0, 0));
    DC_TRY(keep_splitting(&q));
    DC_TRY(search_nearby(h, q.choice, 0, 0));
    for (int first = 0; first < h->pool->period_count; first += WINDOW / 2)
        DC_TRY(search_nearby(h, h->benders.best.at, first, first + WINDOW));
    dc_benders_free_all(&h->benders);
    if (!is_over(h)) {
        DC_TRY(dc_benders_branch(&h->benders, 0, &bound));
        h->bound = fmax(h->bound, bound);
    }
    h->bound = fmin(h->bound, h->benders.cost);
    return DAYCLEAR_OK;
}
