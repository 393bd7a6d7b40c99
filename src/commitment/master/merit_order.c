#include "commitment/master/merit_order.h"

#include <math.h>

typedef struct {
    double price, mw;
} rung;

static int compare_rungs(const void *a, const void *b) {
    const rung *left = a;
    const rung *right = b;
    return left->price != right->price ? DC_COMPARE(left->price, right->price)
                                       : DC_COMPARE(left->mw, right->mw);
}

static size_t list_rungs(const dc_pool *pool, int period, rung *ladder) {
    size_t count = 0;
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit_period *limits = &pool->units.at[i].periods[period];
        if (limits->available && limits->max_mw > 0)
            ladder[count++] =
                (rung){dc_offer_cost_per_h(limits->offer, limits->max_mw) / limits->max_mw,
                       limits->max_mw};
    }
    dc_sort(ladder, count, sizeof *ladder, compare_rungs);
    return count;
}

/* The median of the prices that are not 0. */
static double usual_price(const rung *ladder, size_t count) {
    size_t first = 0;
    while (first < count && ladder[first].price <= 0)
        first++;
    return first < count ? ladder[(first + count - 1) / 2].price : 1;
}

dc_status dc_merit_prices(const dc_pool *pool, dc_arena *arena, double *prices, double *scale) {
    rung *ladder = NULL;
    DC_TRY(DC_ALLOC(arena, ladder, pool->units.count));
    *scale = 0;
    for (int period = 0; period < pool->period_count; period++) {
        size_t count = list_rungs(pool, period, ladder);
        double left_mw = 0;
        for (int bus = 0; bus < pool->bus_count; bus++)
            left_mw += pool->demand_mw[dc_bus_slot(pool, period, bus)];
        for (size_t i = 0; i < count && left_mw > 0; i++) {
            prices[period] = ladder[i].price;
            left_mw -= ladder[i].mw;
        }
        *scale += usual_price(ladder, count) / pool->period_count;
    }
    return DAYCLEAR_OK;
}
