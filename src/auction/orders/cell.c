#include "auction/orders/cell.h"

#include <math.h>
#include <string.h>

static int compare_free_steps(const void *a, const void *b) {
    const dc_free_step *left = a;
    const dc_free_step *right = b;
    return left->price != right->price ? DC_COMPARE(left->price, right->price)
           : left->leg != right->leg   ? DC_COMPARE(left->leg, right->leg)
                                       : DC_COMPARE(left->slope, right->slope);
}

/* Gives the cell's curve a point for each free step, and `working` a copy to add them to. */
static dc_status merge_free_steps(dc_arena *arena, dc_cell *cell, dc_net_curve *working) {
    dc_sort(cell->free_steps.at, cell->free_steps.count, sizeof *cell->free_steps.at,
            compare_free_steps);
    dc_net_curve merged = {.volume_mw = working->volume_mw,
                           .has_rounded_points = working->has_rounded_points};
    DC_TRY(DC_ALLOC(arena, merged.points, working->count + cell->free_steps.count));
    size_t next = 0;
    for (dc_free_step *step = cell->free_steps.at;
         step < cell->free_steps.at + cell->free_steps.count; step++) {
        while (next < working->count && working->points[next].price <= step->price)
            merged.points[merged.count++] = working->points[next++];
        if (merged.points[merged.count - 1].price < step->price)
            merged.points[merged.count++] = dc_net_curve_at(working, step->price);
        step->point = merged.count - 1;
    }
    while (next < working->count)
        merged.points[merged.count++] = working->points[next++];
    cell->simple = merged;
    *working = merged;
    working->points = dc_arena_copy(arena, merged.points, merged.count, sizeof *merged.points);
    return DC_CHECK(working->points);
}

static double surplus_rise(const dc_point *point) {
    return (point[1].price - point->price) * (dc_point_after_mw(point) + point[1].before_mw) / 2;
}

/* Surplus grows with the price at the rate of the net supply. It is known at the floor. */
static void integrate(dc_cell *cell) {
    size_t floor = dc_net_curve_find(&cell->simple, cell->limits.floor);
    for (size_t i = floor; i > 0; i--)
        cell->surplus[i - 1] = cell->surplus[i] - surplus_rise(&cell->simple.points[i - 1]);
    for (size_t i = floor + 1; i < cell->simple.count; i++)
        cell->surplus[i] = cell->surplus[i - 1] + surplus_rise(&cell->simple.points[i - 1]);
}

static void scale_volumes(dc_net_curve *curve, double factor) {
    for (dc_point *point = curve->points; point < curve->points + curve->count; point++)
        *point = (dc_point){point->price, factor * point->before_mw, factor * point->sell_mw,
                            factor * point->buy_mw};
    curve->volume_mw *= factor;
}

dc_status dc_cell_build(const dc_day *day, const dc_curve *orders, size_t count, dc_arena *arena,
                        dc_cell *cell) {
    if (cell->length > 1)
        scale_volumes(cell->offered, cell->length);
    cell->simple = *cell->offered;
    if (cell->free_steps.count)
        DC_TRY(merge_free_steps(arena, cell, cell->offered));
    DC_TRY(DC_ALLOC(arena, cell->surplus, cell->simple.count));
    double *at_floor = &cell->surplus[dc_net_curve_find(&cell->simple, cell->limits.floor)];
    for (size_t i = 0; i < count; i++)
        if (orders[i].zone == cell->zone)
            *at_floor += cell->length * dc_curve_surplus(day, &orders[i], cell->limits.floor);
    integrate(cell);
    return DAYCLEAR_OK;
}

void dc_cell_offer_steps(dc_cell *cell, const dc_state *accepted) {
    dc_point *points = cell->offered->points;
    double shift_mw = 0;
    if (cell->free_steps.count == 0)
        return;
    memcpy(points, cell->simple.points, cell->simple.count * sizeof *points);
    for (const dc_free_step *step = cell->free_steps.at;
         step < cell->free_steps.at + cell->free_steps.count; step++) {
        double mw = step->mw * (step->base + step->slope * accepted[step->bid]);
        *(step->sign > 0 ? &points[step->point].sell_mw : &points[step->point].buy_mw) += mw;
        shift_mw -= step->sign > 0 ? 0 : mw;
    }
    for (size_t i = 0; i < cell->simple.count; i++) {
        const dc_point *simple = &cell->simple.points[i];
        points[i].before_mw += shift_mw;
        shift_mw += (points[i].sell_mw - simple->sell_mw) + (points[i].buy_mw - simple->buy_mw);
    }
}

double dc_cell_welfare(const dc_cell *cell, dc_margin margin) {
    size_t index = dc_net_curve_find(&cell->simple, margin.price);
    const dc_point *left = &cell->simple.points[index];
    double supply_mw = dc_net_curve_supply_mw(&cell->simple, margin);
    double surplus = cell->surplus[index] +
                     (margin.price - left->price) * (dc_point_after_mw(left) + supply_mw) / 2;
    return surplus - margin.price * supply_mw;
}

double dc_cell_surplus(const dc_cell *cell, double price) {
    size_t index = dc_net_curve_find(&cell->simple, price);
    const dc_point *left = &cell->simple.points[index];
    double from_mw = price < left->price ? left->before_mw : dc_point_after_mw(left);
    double to_mw = price > left->price && index + 1 < cell->simple.count
                       ? dc_net_curve_at(&cell->simple, price).before_mw
                       : from_mw;
    return cell->surplus[index] + (price - left->price) * (from_mw + to_mw) / 2;
}

static dc_point *point_at_limit(const dc_cell *cell, dc_side side) {
    double limit = side == DC_SELL ? cell->limits.floor : cell->limits.cap;
    return &cell->simple.points[dc_net_curve_find(&cell->simple, limit)];
}

dc_point *dc_cell_price_takers(const dc_cell *cell, dc_side side) {
    bool stated = side == DC_SELL ? cell->limits.floor_stated : cell->limits.cap_stated;
    return stated ? point_at_limit(cell, side) : NULL;
}

void dc_cell_prioritise(dc_cell *cell, dc_side side, const double rank_mw[DC_PRIORITY_RANKS]) {
    dc_point *takers = point_at_limit(cell, side);
    for (int rank = 1; rank <= DC_PRIORITY_RANKS; rank++) {
        double *own_mw = side == DC_SELL ? &takers->sell_mw : &takers->buy_mw;
        double mw = fmin(rank_mw[rank - 1], *own_mw);
        *own_mw -= mw;
        *(side == DC_SELL ? &takers[-rank].sell_mw : &takers[rank].buy_mw) = mw;
    }
    dc_point *first = side == DC_SELL ? takers - DC_PRIORITY_RANKS : takers;
    for (dc_point *point = first; point < first + DC_PRIORITY_RANKS; point++)
        point[1].before_mw = dc_point_after_mw(point);
    integrate(cell);
}

/* Of one side's orders at a limit and beyond it. */
typedef struct {
    double offered_mw, served_mw, penalty;
} service;

static service service_at(const dc_cell *cell, dc_side side, dc_margin margin) {
    const dc_point *limit = point_at_limit(cell, side);
    const dc_point *first = side == DC_SELL ? cell->simple.points : limit;
    const dc_point *end = side == DC_SELL ? limit + 1 : cell->simple.points + cell->simple.count;
    service sum = {0};
    for (const dc_point *point = first; point < end; point++) {
        double mw = side == DC_SELL ? point->sell_mw : point->buy_mw;
        double tied = side == DC_SELL ? margin.sell_ratio : margin.buy_ratio;
        double ratio = point->price == margin.price
                           ? tied
                           : dc_supply_sign(side) * (margin.price - point->price) > 0;
        sum.offered_mw += mw;
        sum.served_mw += ratio * mw;
        sum.penalty += (1 - ratio) * mw * fabs(point->price - limit->price);
    }
    return sum;
}

double dc_cell_penalty(const dc_cell *cell, dc_margin margin) {
    return service_at(cell, DC_SELL, margin).penalty + service_at(cell, DC_BUY, margin).penalty;
}

dc_margin dc_cell_margin_within_limits(const dc_cell *cell, dc_margin margin) {
    dc_margin within = margin;
    if (margin.price >= cell->limits.cap) {
        service bought = service_at(cell, DC_BUY, margin);
        within.price = cell->limits.cap;
        within.sell_ratio = margin.price > within.price ? 1 : margin.sell_ratio;
        within.buy_ratio = bought.offered_mw > 0 ? bought.served_mw / bought.offered_mw : 1;
    }
    if (margin.price <= cell->limits.floor) {
        service sold = service_at(cell, DC_SELL, margin);
        within.price = cell->limits.floor;
        within.buy_ratio = margin.price < within.price ? 1 : within.buy_ratio;
        within.sell_ratio = sold.offered_mw > 0 ? sold.served_mw / sold.offered_mw : 1;
    }
    return within;
}
