/* By duality the cost is the most, over a price, of the need at that price less what reserve and
 * wind earn at it. */
#include "study/uncertainty/recourse.h"

#include <math.h>

static int compare_rungs(const void *a, const void *b) {
    const dc_rung *left = a;
    const dc_rung *right = b;
    return left->price != right->price     ? DC_COMPARE(left->price, right->price)
           : left->resort != right->resort ? DC_COMPARE(left->resort, right->resort)
                                           : DC_COMPARE(left->unit, right->unit);
}

dc_status dc_recourse_finish(dc_recourse *recourse, double wind_cost, dc_arena *arena) {
    dc_recourse *r = recourse;
    DC_TRY(DC_PUSH(arena, &r->rungs, (dc_rung){DC_SPILL_FIRM, -INFINITY, -1, -1}));
    DC_TRY(DC_PUSH(arena, &r->rungs, (dc_rung){DC_USE_WIND, wind_cost - r->spill_cost, -1, -1}));
    DC_TRY(DC_PUSH(arena, &r->rungs, (dc_rung){DC_SHED, INFINITY, -1, -1}));
    dc_sort(r->rungs.at, r->rungs.count, sizeof(dc_rung), compare_rungs);
    while (r->rungs.at[r->wind].resort != DC_USE_WIND)
        r->wind++;
    return DAYCLEAR_OK;
}

double dc_recourse_price(const dc_recourse *recourse, size_t rung) {
    double price = recourse->rungs.at[rung].price;
    return price > recourse->shed_cost       ? recourse->shed_cost
           : price < -recourse->surplus_cost ? -recourse->surplus_cost
                                             : price;
}

/* What a MW of the rung earns at a price. */
static double margin_of(const dc_rung *rung, double price) {
    double margin = rung->resort == DC_DEPLOY_DOWN ? rung->price - price : price - rung->price;
    return margin > 0 ? margin : 0;
}

void dc_recourse_look(dc_recourse *recourse, const double *x) {
    dc_recourse *r = recourse;
    dc_rung *rungs = r->rungs.at;
    r->need_mw = x[r->need];
    r->down_mw = rungs->rent = 0;
    for (size_t k = 1; k < r->rungs.count; k++) {
        rungs[k].mw = rungs[k].column < 0 ? 0 : fmax(0, x[rungs[k].column]);
        rungs[k].reach_mw = rungs[k - 1].reach_mw + rungs[k].mw;
        r->down_mw += rungs[k].resort == DC_DEPLOY_DOWN ? rungs[k].mw : 0;
        rungs->rent += rungs[k].mw > 0 ? rungs[k].mw * margin_of(&rungs[k], -r->surplus_cost) : 0;
    }
    for (size_t k = 1; k < r->rungs.count; k++)
        rungs[k].rent =
            rungs[k - 1].rent + (dc_recourse_price(r, k) - dc_recourse_price(r, k - 1)) *
                                    (rungs[k - 1].reach_mw - r->down_mw);
    double up_mw = rungs[r->rungs.count - 1].reach_mw - r->down_mw;
    r->uncovered_mw = r->largest < 0 ? -INFINITY : r->need_mw - up_mw + x[r->largest];
}

size_t dc_recourse_margin(const dc_recourse *recourse, double need_mw, double wind_mw) {
    const dc_recourse *r = recourse;
    size_t first = 0;
    for (size_t last = r->rungs.count - 1; first < last;) {
        size_t middle = (first + last) / 2;
        if (r->rungs.at[middle].reach_mw + (middle >= r->wind ? wind_mw : 0) >=
            need_mw + r->down_mw - 1e-9)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

/* Load that the loss of the largest unit would leave unserved counts as shed. */
typedef struct {
    size_t rung;
    double price, cover_price, wind_cost;
} prices;

static prices prices_at(const dc_recourse *r, double wind_mw) {
    double forced_mw = r->uncovered_mw > wind_mw ? r->uncovered_mw - wind_mw : 0;
    prices p = {dc_recourse_margin(r, r->need_mw - forced_mw, wind_mw)};
    p.price = dc_recourse_price(r, p.rung);
    p.cover_price = forced_mw > 0 ? r->shed_cost - p.price : 0;
    p.wind_cost = r->spill_cost - margin_of(&r->rungs.at[r->wind], p.price) - p.cover_price;
    return p;
}

double dc_recourse_cost(const dc_recourse *recourse, double wind_mw) {
    const dc_recourse *r = recourse;
    prices p = prices_at(r, wind_mw);
    return r->hours * (p.price * r->need_mw - r->rungs.at[p.rung].rent + p.wind_cost * wind_mw +
                       (p.cover_price > 0 ? p.cover_price * r->uncovered_mw : 0));
}

double dc_recourse_expect(const dc_recourse *recourse, const dc_wind_point *points, size_t count) {
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += points[i].weight * dc_recourse_cost(recourse, points[i].mw);
    return cost;
}

double dc_recourse_tangent(dc_recourse *recourse, const dc_wind_point *points, size_t count,
                           dc_sum *sum) {
    dc_recourse *r = recourse;
    dc_rung *rungs = r->rungs.at;
    double constant = 0;
    double cover_price = 0;
    for (size_t i = 0; i < count; i++) {
        prices p = prices_at(r, points[i].mw);
        double weight = points[i].weight * r->hours;
        rungs[p.rung].weight += weight;
        cover_price += weight * p.cover_price;
        constant += weight * p.wind_cost * points[i].mw;
    }
    for (size_t k = 0; k < r->rungs.count; k++) {
        double price = dc_recourse_price(r, k);
        dc_sum_add(sum, r->need, -rungs[k].weight * price);
        for (size_t i = 0; rungs[k].weight != 0 && i < r->rungs.count; i++)
            if (rungs[i].column >= 0)
                dc_sum_add(sum, rungs[i].column, rungs[k].weight * margin_of(&rungs[i], price));
        if (rungs[k].resort == DC_DEPLOY_UP)
            dc_sum_add(sum, rungs[k].column, cover_price);
        rungs[k].weight = 0;
    }
    dc_sum_add(sum, r->need, -cover_price);
    if (r->largest >= 0)
        dc_sum_add(sum, r->largest, -cover_price);
    return constant;
}
