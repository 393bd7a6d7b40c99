/* What the methods share: estimates of the second stage's cost, and the cuts that raise them. */
#include "study/uncertainty/hedge.h"

dc_status dc_hedge_add_variable(dc_hedge *hedge, double lower, double cost, int *column) {
    return dc_benders_add_variable(&hedge->benders,
                                   (dc_variable){lower, INFINITY, cost, .block = DC_NONE}, column);
}

dc_status dc_hedge_cut(dc_hedge *hedge, int period, const dc_wind_point *points, size_t count,
                       dc_row_policy policy) {
    dc_benders *b = &hedge->benders;
    double constant = dc_recourse_tangent(&hedge->recourses[period], points, count, &b->sum);
    DC_TRY(DC_PUSH(hedge->arena, &hedge->cuts,
                   (dc_recourse_cut){b->constraints.count, points, count}));
    return dc_benders_add_row(b, constant, INFINITY, period, policy);
}

dc_status dc_hedge_add_estimates(dc_hedge *hedge, const dc_samples *samples, double weight) {
    for (int period = 0; period < samples->size; period++) {
        dc_wind_point *points = NULL;
        DC_TRY(DC_ALLOC(hedge->arena, points, samples->count));
        for (size_t i = 0; i < samples->count; i++)
            points[i] = (dc_wind_point){dc_sample(samples, i)[period], samples->probability[i]};
        dc_estimate estimate = {period, DC_NONE, points, samples->count};
        DC_TRY(dc_hedge_add_variable(hedge, -INFINITY, weight, &estimate.column));
        DC_TRY(DC_PUSH(hedge->arena, &hedge->estimates, estimate));
        dc_sum_add(&hedge->benders.sum, estimate.column, 1);
        DC_TRY(dc_hedge_cut(hedge, period, points, samples->count, DC_ROW_PERMANENT));
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_add_path(dc_hedge *hedge, const double *wind_mw, double weight) {
    dc_samples path = {hedge->pool->period_count, 1, (double *)wind_mw, &(double){1}};
    return dc_hedge_add_estimates(hedge, &path, weight);
}

dc_status dc_hedge_refine(dc_hedge *hedge, size_t first, size_t count, double *cost) {
    *cost = 0;
    for (size_t i = first; i < first + count; i++) {
        const dc_estimate *e = &hedge->estimates.at[i];
        double own = dc_recourse_expected_cost(&hedge->recourses[e->period], e->points, e->count);
        *cost += own;
        if (!dc_benders_is_short(hedge->benders.x.at[e->column], own))
            continue;
        dc_sum_add(&hedge->benders.sum, e->column, 1);
        DC_TRY(dc_hedge_cut(hedge, e->period, e->points, e->count, DC_ROW_CUT));
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_refine_all(dc_hedge *hedge, double *cost) {
    return dc_hedge_refine(hedge, 0, hedge->estimates.count, cost);
}

void dc_hedge_subtract_estimates(dc_hedge *hedge, size_t first) {
    for (size_t period = 0; period < (size_t)hedge->pool->period_count; period++)
        dc_sum_add(&hedge->benders.sum, hedge->estimates.at[first + period].column, -1);
}

/* Quadratic costs are approximated by tangents too. Corrects the cost to the true squares. */
static dc_status cut_squares(dc_hedge *h, double *cost) {
    dc_benders *b = &h->benders;
    for (const dc_square_column *s = h->squares.at; s < h->squares.at + h->squares.count; s++) {
        double at = b->x.at[s->of];
        *cost += s->factor * at * at - b->x.at[s->column];
        if (!dc_benders_is_short(b->x.at[s->column], s->factor * at * at))
            continue;
        dc_sum_add(&b->sum, s->column, 1);
        dc_sum_add(&b->sum, s->of, -2 * s->factor * at);
        DC_TRY(dc_benders_add_row(b, -s->factor * at * at, INFINITY, b->variables.at[s->of].block,
                                  DC_ROW_CUT));
    }
    return DAYCLEAR_OK;
}

dc_status dc_hedge_assess(void *hedge, dc_benders *benders, double *cost) {
    dc_hedge *h = hedge;
    double *x = benders->x.at;
    double first = 0;
    /* A storage unit that does not both charge and discharge needs no branching on its mode. */
    for (size_t i = 0; i < h->pool->storages.count * (size_t)h->pool->period_count; i++) {
        const dc_storage_columns *s = &h->storages[i];
        x[s->charging] = x[s->discharge] < DC_HEDGE_ROUNDING_MW ? 1
                         : x[s->charge] < DC_HEDGE_ROUNDING_MW  ? 0
                                                                : x[s->charging];
    }
    for (size_t i = 0; i < h->first_stage_count; i++)
        first += benders->variables.at[i].cost * x[i];
    for (int period = 0; period < h->pool->period_count; period++)
        dc_recourse_set_first_stage(&h->recourses[period], x);
    DC_TRY(cut_squares(h, &first));
    DC_TRY(h->method->assess(h, cost));
    *cost += first;
    return DAYCLEAR_OK;
}
