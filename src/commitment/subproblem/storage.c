/* Storage's best course at given prices: a dynamic programme over its stored energy. */
#include "commitment/subproblem/subproblems.h"

#include <math.h>

/* A period's choice, from full discharge to full charge. */
typedef struct {
    double out_mw, in_mw;
    double out_mwh, in_mwh;     /* what those take from the store, and add to it */
    double out_slope, in_slope; /* the loss for each MWh more in store */
    bool wastes;                /* to do both at once would pay */
} choice;

static choice choice_in(const dc_pool *pool, const dc_storage *storage, int period,
                        const double *prices, const uint8_t *barred) {
    double price = prices[dc_power_variable(pool, period, storage->bus)];
    double out_h = pool->period_h / storage->discharge_efficiency;
    double in_h = pool->period_h * storage->charge_efficiency;
    choice c = {.out_mw = barred && barred[period] & DC_ON ? 0 : storage->discharge_mw,
                .in_mw = barred && barred[period] & DC_OFF ? 0 : storage->charge_mw,
                .out_slope = (price - storage->discharge_cost) / out_h,
                .in_slope = price / in_h};
    c.out_mwh = c.out_mw * out_h;
    c.in_mwh = c.in_mw * in_h;
    c.wastes = c.out_mw > 0 && c.in_mw > 0 && c.out_slope > c.in_slope;
    return c;
}

/* The loss by the change in store times `sign`. Where it is not convex, its chord. */
static dc_convex loss_of(dc_piece_buffer *shop, choice c, double origin_mwh, double sign) {
    double out_loss = -c.out_slope * c.out_mwh;
    double in_loss = c.in_slope * c.in_mwh;
    if (c.wastes)
        c.out_slope = c.in_slope = (in_loss - out_loss) / (c.in_mwh + c.out_mwh);
    dc_piece out = {c.out_mwh, sign * c.out_slope, 0};
    dc_piece in = {c.in_mwh, sign * c.in_slope, 0};
    dc_convex loss = sign > 0 ? dc_convex_point(origin_mwh - c.out_mwh, out_loss)
                              : dc_convex_point(origin_mwh - c.in_mwh, in_loss);
    dc_convex_extend(shop, &loss, sign > 0 ? out : in);
    dc_convex_extend(shop, &loss, sign > 0 ? in : out);
    return loss;
}

static void record(const dc_pool *pool, const dc_storage *storage, int period, choice c,
                   double change_mwh, dc_master_column *course) {
    double in = c.wastes ? (change_mwh + c.out_mwh) / (c.in_mwh + c.out_mwh)
                : change_mwh > 1e-9 && c.in_mw > 0 ? change_mwh / c.in_mwh
                                                   : 0;
    double out = c.wastes                             ? 1 - in
                 : change_mwh < -1e-9 && c.out_mw > 0 ? -change_mwh / c.out_mwh
                                                      : 0;
    dc_column_add(course, dc_power_variable(pool, period, storage->bus),
                  out * c.out_mw - in * c.in_mw);
    course->cost += out * c.out_mw * storage->discharge_cost;
    course->modes[period] = (uint8_t)((out > 1e-9 ? DC_ON : 0) | (in > 1e-9 ? DC_OFF : 0));
}

void dc_storage_respond(dc_subproblems *agents, const dc_storage *storage, const double *prices,
                        const uint8_t *barred, dc_master_column *course) {
    const dc_pool *pool = agents->pool;
    dc_piece_buffer *shop = &agents->shop;
    dc_convex *levels = agents->levels;
    levels[0] = dc_convex_point(storage->initial_mwh, 0);
    for (int period = 0; period < pool->period_count; period++) {
        dc_convex room =
            dc_convex_point(period + 1 < pool->period_count ? 0 : storage->final_mwh, 0);
        dc_convex_extend(shop, &room, (dc_piece){storage->capacity_mwh - room.from, 0, 0});
        dc_convex change = loss_of(shop, choice_in(pool, storage, period, prices, barred), 0, 1);
        dc_convex reach = dc_convex_convolve(shop, &levels[period], INFINITY, &change);
        levels[period + 1] = dc_convex_add(shop, &reach, &room, INFINITY);
    }
    double after_mwh = 0;
    if (isinf(dc_convex_minimum(&levels[pool->period_count], &after_mwh))) {
        course->cost = INFINITY;
        return;
    }
    for (int period = pool->period_count - 1; period >= 0; period--) {
        choice c = choice_in(pool, storage, period, prices, barred);
        dc_convex loss = loss_of(shop, c, after_mwh, -1);
        double before_mwh = 0;
        loss = dc_convex_add(shop, &loss, &levels[period], INFINITY);
        dc_convex_minimum(&loss, &before_mwh);
        record(pool, storage, period, c, after_mwh - before_mwh, course);
        after_mwh = before_mwh;
    }
}
