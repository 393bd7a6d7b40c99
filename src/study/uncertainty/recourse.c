/* Evaluates the second stage by its dual (U6). The best price is that of the marginal step, so a
 * binary search takes the place of an LP. */
#include "study/uncertainty/recourse.h"

#include "study/uncertainty/tolerances.h"

#include <assert.h>
#include <math.h>

static int compare_steps(const void *a, const void *b) {
    const dc_merit_step *left = a;
    const dc_merit_step *right = b;
    return left->price != right->price     ? DC_COMPARE(left->price, right->price)
           : left->action != right->action ? DC_COMPARE(left->action, right->action)
                                           : DC_COMPARE(left->unit, right->unit);
}

dc_status dc_recourse_finish(dc_recourse *recourse, double wind_cost, dc_arena *arena) {
    dc_recourse *r = recourse;
    DC_TRY(
        DC_PUSH(arena, &r->steps, (dc_merit_step){DC_LEAVE_SURPLUS, -INFINITY, DC_NONE, DC_NONE}));
    DC_TRY(DC_PUSH(arena, &r->steps,
                   (dc_merit_step){DC_USE_WIND, wind_cost - r->spill_cost, DC_NONE, DC_NONE}));
    DC_TRY(DC_PUSH(arena, &r->steps, (dc_merit_step){DC_SHED, INFINITY, DC_NONE, DC_NONE}));
    dc_sort(r->steps.at, r->steps.count, sizeof(dc_merit_step), compare_steps);
    assert(r->steps.at[0].action == DC_LEAVE_SURPLUS);
    assert(r->steps.at[r->steps.count - 1].action == DC_SHED);
    while (r->steps.at[r->wind].action != DC_USE_WIND)
        r->wind++;
    return DAYCLEAR_OK;
}

double dc_recourse_price(const dc_recourse *recourse, size_t step) {
    double price = recourse->steps.at[step].price;
    return price > recourse->shed_cost       ? recourse->shed_cost
           : price < -recourse->surplus_cost ? -recourse->surplus_cost
                                             : price;
}

/* What a MW of the step earns at a price. */
static double profit_per_mw(const dc_merit_step *step, double price) {
    double margin = step->action == DC_DEPLOY_DOWN ? step->price - price : price - step->price;
    return margin > 0 ? margin : 0;
}

void dc_recourse_set_first_stage(dc_recourse *recourse, const double *x) {
    dc_recourse *r = recourse;
    dc_merit_step *steps = r->steps.at;
    r->residual_mw = x[r->residual];
    r->down_mw = steps->rent = 0;
    for (size_t k = 1; k < r->steps.count; k++) {
        steps[k].mw = steps[k].column == DC_NONE ? 0 : fmax(0, x[steps[k].column]);
        steps[k].cumulative_mw = steps[k - 1].cumulative_mw + steps[k].mw;
        r->down_mw += steps[k].action == DC_DEPLOY_DOWN ? steps[k].mw : 0;
        steps->rent +=
            steps[k].mw > 0 ? steps[k].mw * profit_per_mw(&steps[k], -r->surplus_cost) : 0;
    }
    for (size_t k = 1; k < r->steps.count; k++)
        steps[k].rent =
            steps[k - 1].rent + (dc_recourse_price(r, k) - dc_recourse_price(r, k - 1)) *
                                    (steps[k - 1].cumulative_mw - r->down_mw);
    double up_mw = steps[r->steps.count - 1].cumulative_mw - r->down_mw;
    r->uncovered_mw = r->largest == DC_NONE ? -INFINITY : r->residual_mw - up_mw + x[r->largest];
}

size_t dc_recourse_marginal_step(const dc_recourse *recourse, double residual_mw, double wind_mw) {
    const dc_recourse *r = recourse;
    size_t first = 0;
    for (size_t last = r->steps.count - 1; first < last;) {
        size_t middle = (first + last) / 2;
        if (r->steps.at[middle].cumulative_mw + (middle >= r->wind ? wind_mw : 0) >=
            residual_mw + r->down_mw - DC_HEDGE_ROUNDING_MW)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

/* The duals at one wind. cover_price is that of (U7), and wind_cost is the cost's slope in the
 * wind. */
typedef struct {
    size_t step;
    double price, cover_price, wind_cost;
} prices;

static prices prices_at(const dc_recourse *r, double wind_mw) {
    double forced_mw = r->uncovered_mw > wind_mw ? r->uncovered_mw - wind_mw : 0;
    prices p = {dc_recourse_marginal_step(r, r->residual_mw - forced_mw, wind_mw)};
    p.price = dc_recourse_price(r, p.step);
    p.cover_price = forced_mw > 0 ? r->shed_cost - p.price : 0;
    p.wind_cost = r->spill_cost - profit_per_mw(&r->steps.at[r->wind], p.price) - p.cover_price;
    return p;
}

double dc_recourse_cost(const dc_recourse *recourse, double wind_mw) {
    const dc_recourse *r = recourse;
    prices p = prices_at(r, wind_mw);
    return r->hours * (p.price * r->residual_mw - r->steps.at[p.step].rent + p.wind_cost * wind_mw +
                       (p.cover_price > 0 ? p.cover_price * r->uncovered_mw : 0));
}

double dc_recourse_expected_cost(const dc_recourse *recourse, const dc_wind_point *points,
                                 size_t count) {
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += points[i].weight * dc_recourse_cost(recourse, points[i].mw);
    return cost;
}

double dc_recourse_tangent(dc_recourse *recourse, const dc_wind_point *points, size_t count,
                           dc_sum *sum) {
    dc_recourse *r = recourse;
    dc_merit_step *steps = r->steps.at;
    double constant = 0;
    double cover_price = 0;
    for (size_t i = 0; i < count; i++) {
        prices p = prices_at(r, points[i].mw);
        double weight = points[i].weight * r->hours;
        steps[p.step].weight += weight;
        cover_price += weight * p.cover_price;
        constant += weight * p.wind_cost * points[i].mw;
    }
    for (size_t k = 0; k < r->steps.count; k++) {
        double price = dc_recourse_price(r, k);
        dc_sum_add(sum, r->residual, -steps[k].weight * price);
        for (size_t i = 0; steps[k].weight != 0 && i < r->steps.count; i++)
            if (steps[i].column != DC_NONE)
                dc_sum_add(sum, steps[i].column, steps[k].weight * profit_per_mw(&steps[i], price));
        if (steps[k].action == DC_DEPLOY_UP)
            dc_sum_add(sum, steps[k].column, cover_price);
        steps[k].weight = 0;
    }
    dc_sum_add(sum, r->residual, -cover_price);
    if (r->largest != DC_NONE)
        dc_sum_add(sum, r->largest, -cover_price);
    return constant;
}
