/* Lagrangian decomposition by period. A period keeps its own rows, with copies of the other
 * periods' columns that stand in them. A copy is charged its value at the rows' multipliers, and
 * the original's cost is lowered by the same amount. */
#include "study/uncertainty/lagrangian.h"

#include <string.h>

typedef struct {
    const dc_hedge *hedge;
    const dc_row_multipliers *multipliers;
    dc_arena *arena;
    double *own_cost; /* [variable] */
    bool *is_cut;     /* [constraint] */

    /* Of the period that is being searched. */
    dc_benders benders;
    int *local;   /* [variable]: its column in the period's problem, or DC_NONE */
    double *cost; /* [variable] of a copy */
    dc_recourse recourse;
    DC_VECTOR(dc_wind_point) points;
    int estimate;
} period_search;

dc_status dc_step_to_duals(const dc_hedge *hedge, double share, dc_row_multipliers *multipliers) {
    while (multipliers->count < hedge->benders.constraints.count)
        DC_TRY(DC_PUSH(hedge->arena, multipliers, 0.0));
    for (size_t i = 0; i < multipliers->count; i++)
        multipliers->at[i] += share * (dc_benders_dual(&hedge->benders, i) - multipliers->at[i]);
    return DAYCLEAR_OK;
}

/* Adds what the period's rows make the other periods' columns worth, times `factor`. */
static void price_copies(const period_search *s, int period, double factor, double *costs) {
    const dc_benders *whole = &s->hedge->benders;
    for (size_t i = 0; i < s->multipliers->count; i++) {
        const dc_constraint *c = &whole->constraints.at[i];
        for (size_t k = 0; c->block == period && !s->is_cut[i] && k < c->count; k++)
            if (whole->variables.at[c->terms[k].index].block != period)
                costs[c->terms[k].index] +=
                    factor * s->multipliers->at[i] * c->terms[k].value / c->scale;
    }
}

/* Turns a column of the day into the period's own, which is added on first use. */
static dc_status map_column(period_search *s, int period, int *column) {
    if (*column == DC_NONE)
        return DAYCLEAR_OK;
    if (s->local[*column] == DC_NONE) {
        dc_variable v = s->hedge->benders.variables.at[*column];
        v.cost = (v.block == period ? s->own_cost : s->cost)[*column];
        v.branching_weight = v.block == period ? v.branching_weight : 0;
        DC_TRY(dc_benders_add_variable(&s->benders, v, &s->local[*column]));
    }
    *column = s->local[*column];
    return DAYCLEAR_OK;
}

static dc_status copy_rows(period_search *s, int period) {
    const dc_benders *whole = &s->hedge->benders;
    for (int i = 0; i < (int)s->hedge->first_stage_count; i++)
        if (whole->variables.at[i].block == period)
            DC_TRY(map_column(s, period, &(int){i}));
    for (size_t i = 0; i < whole->constraints.count; i++) {
        const dc_constraint *c = &whole->constraints.at[i];
        if (c->block != period || s->is_cut[i])
            continue;
        for (size_t k = 0; k < c->count; k++) {
            int column = c->terms[k].index;
            DC_TRY(map_column(s, period, &column));
            dc_sum_add(&s->benders.sum, column, c->terms[k].value / c->scale);
        }
        DC_TRY(dc_benders_add_row(&s->benders, c->lower / c->scale, c->upper / c->scale, 0,
                                  c->policy == DC_ROW_PERMANENT ? DC_ROW_PERMANENT
                                  : c->lp_row != DC_NONE        ? DC_ROW_CUT
                                                                : DC_ROW_LAZY));
    }
    return DAYCLEAR_OK;
}

static int compare_points(const void *a, const void *b) {
    const dc_wind_point *left = a;
    const dc_wind_point *right = b;
    return left->mw != right->mw ? DC_COMPARE(left->mw, right->mw)
                                 : DC_COMPARE(left->weight, right->weight);
}

/* The period's distribution of the wind: its cuts' points, weighted by the cuts' multipliers. */
static dc_status gather_points(period_search *s, int period) {
    const dc_hedge *h = s->hedge;
    size_t kept = 0;
    for (const dc_recourse_cut *cut = h->cuts.at; cut < h->cuts.at + h->cuts.count; cut++) {
        double weight =
            cut->constraint < s->multipliers->count ? s->multipliers->at[cut->constraint] : 0;
        for (size_t i = 0;
             weight > 0 && h->benders.constraints.at[cut->constraint].block == period &&
             i < cut->count;
             i++)
            DC_TRY(DC_PUSH(s->benders.arena, &s->points,
                           (dc_wind_point){cut->points[i].mw, weight * cut->points[i].weight}));
    }
    dc_sort(s->points.at, s->points.count, sizeof(dc_wind_point), compare_points);
    for (size_t i = 0; i < s->points.count; i++) {
        if (kept > 0 && s->points.at[kept - 1].mw == s->points.at[i].mw)
            s->points.at[kept - 1].weight += s->points.at[i].weight;
        else
            s->points.at[kept++] = s->points.at[i];
    }
    s->points.count = kept;
    return DAYCLEAR_OK;
}

static dc_status cut(period_search *s, dc_row_policy policy) {
    dc_sum_add(&s->benders.sum, s->estimate, 1);
    double constant =
        dc_recourse_tangent(&s->recourse, s->points.at, s->points.count, &s->benders.sum);
    return dc_benders_add_row(&s->benders, constant, INFINITY, 0, policy);
}

static dc_status assess(void *context, dc_benders *benders, double *cost) {
    period_search *s = context;
    const double *x = benders->x.at;
    dc_recourse_set_first_stage(&s->recourse, x);
    double second = dc_recourse_expected_cost(&s->recourse, s->points.at, s->points.count);
    *cost = second;
    for (int i = 0; i < s->estimate; i++)
        *cost += benders->variables.at[i].cost * x[i];
    return dc_benders_is_short(x[s->estimate], second) ? cut(s, DC_ROW_CUT) : DAYCLEAR_OK;
}

static dc_status copy_recourse(period_search *s, int period) {
    dc_recourse *r = &s->recourse;
    *r = s->hedge->recourses[period];
    r->steps.at =
        dc_arena_copy(s->benders.arena, r->steps.at, r->steps.count, sizeof(dc_merit_step));
    DC_TRY(DC_CHECK(r->steps.at));
    DC_TRY(map_column(s, period, &r->residual));
    DC_TRY(map_column(s, period, &r->largest));
    for (size_t i = 0; i < r->steps.count; i++)
        DC_TRY(map_column(s, period, &r->steps.at[i].column));
    DC_TRY(gather_points(s, period));
    DC_TRY(
        dc_benders_add_variable(&s->benders, (dc_variable){-INFINITY, INFINITY, 1}, &s->estimate));
    return cut(s, DC_ROW_PERMANENT);
}

static dc_status search_period(period_search *s, int period, double *choice, double *bound) {
    const dc_benders *whole = &s->hedge->benders;
    double own = 0;
    DC_TRY(dc_benders_open(&s->benders));
    DC_TRY(DC_ALLOC(s->benders.arena, s->local, s->hedge->first_stage_count));
    DC_TRY(DC_ALLOC(s->benders.arena, s->cost, s->hedge->first_stage_count));
    for (size_t i = 0; i < s->hedge->first_stage_count; i++)
        s->local[i] = DC_NONE;
    price_copies(s, period, 1, s->cost);
    DC_TRY(copy_rows(s, period));
    DC_TRY(copy_recourse(s, period));
    DC_TRY(dc_benders_branch(&s->benders, DC_HEDGE_MAX_PERIOD_NODES, &own));
    *bound += own;
    for (size_t i = 0; i < s->hedge->first_stage_count; i++)
        if (whole->variables.at[i].block == period)
            choice[i] = isfinite(s->benders.cost) ? round(s->benders.best.at[s->local[i]]) : NAN;
    return DAYCLEAR_OK;
}

static dc_status search_periods(period_search *s, double *choice, double *bound) {
    const dc_hedge *h = s->hedge;
    dc_lp_limits limits = h->benders.limits;
    dc_status status = DAYCLEAR_OK;
    limits.gap /= DC_HEDGE_PERIOD_GAP_DIVISOR;
    DC_TRY(DC_ALLOC(s->arena, s->own_cost, h->first_stage_count));
    DC_TRY(DC_ALLOC(s->arena, s->is_cut, h->benders.constraints.count));
    for (size_t i = 0; i < h->cuts.count; i++)
        s->is_cut[h->cuts.at[i].constraint] = true;
    for (size_t i = 0; i < h->first_stage_count; i++)
        s->own_cost[i] = h->benders.variables.at[i].cost;
    for (int period = 0; period < h->pool->period_count; period++)
        price_copies(s, period, -1, s->own_cost);
    for (int period = 0; period < h->pool->period_count && status == DAYCLEAR_OK; period++) {
        if (dc_benders_is_late(&h->benders)) {
            *bound = -INFINITY;
            break;
        }
        dc_arena scratch = {.error = s->arena->error};
        period_search own = *s;
        own.benders = (dc_benders){&scratch, assess, &own, limits};
        status = search_period(&own, period, choice, bound);
        dc_benders_close(&own.benders);
        dc_arena_free(&scratch);
    }
    return status;
}

dc_status dc_lagrangian_bound(const dc_hedge *hedge, const dc_row_multipliers *multipliers,
                              double *choice, double *bound) {
    dc_arena arena = {.error = hedge->arena->error};
    period_search s = {hedge, multipliers, &arena};
    *bound = 0;
    dc_status status = search_periods(&s, choice, bound);
    dc_arena_free(&arena);
    return status;
}
