/* Stacks the units by their average cost at full load, and reads off the price at the demand. */
#include "commitment/master/merit_order.h"

#include <math.h>

typedef struct {
    double price, mw;
} offer_step;

static int compare_steps(const void *a, const void *b) {
    const offer_step *left = a;
    const offer_step *right = b;
    return left->price != right->price ? DC_COMPARE(left->price, right->price)
                                       : DC_COMPARE(left->mw, right->mw);
}

static size_t list_steps(const dc_pool *pool, int period, offer_step *steps) {
    size_t count = 0;
    for (size_t i = 0; i < pool->units.count; i++) {
        const dc_unit_period *limits = &pool->units.at[i].periods[period];
        if (limits->available && limits->max_mw > 0)
            steps[count++] =
                (offer_step){dc_offer_cost_per_h(limits->offer, limits->max_mw) / limits->max_mw,
                             limits->max_mw};
    }
    dc_sort(steps, count, sizeof *steps, compare_steps);
    return count;
}

/* The median of the positive prices. */
static double median_price(const offer_step *steps, size_t count) {
    size_t first = 0;
    while (first < count && steps[first].price <= 0)
        first++;
    return first < count ? steps[(first + count - 1) / 2].price : 1;
}

dc_status dc_merit_prices(const dc_pool *pool, dc_arena *arena, double *prices, double *scale) {
    offer_step *steps = NULL;
    DC_TRY(DC_ALLOC(arena, steps, pool->units.count));
    *scale = 0;
    for (int period = 0; period < pool->period_count; period++) {
        size_t count = list_steps(pool, period, steps);
        double left_mw = 0;
        for (int bus = 0; bus < pool->bus_count; bus++)
            left_mw += pool->demand_mw[dc_bus_slot(pool, period, bus)];
        for (size_t i = 0; i < count && left_mw > 0; i++) {
            prices[period] = steps[i].price;
            left_mw -= steps[i].mw;
        }
        *scale += median_price(steps, count) / pool->period_count;
    }
    return DAYCLEAR_OK;
}
