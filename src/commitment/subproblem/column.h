/* What one unit, store, order or link does over the horizon: a column of the master.
 *
 * The engine counts money by the hour: its costs are the market's divided by the period's length,
 * so that its duals are prices. */
#ifndef DC_COMMITMENT_SUBPROBLEM_COLUMN_H
#define DC_COMMITMENT_SUBPROBLEM_COLUMN_H

#include "market/pool.h"
#include "solver/lp.h"

/* A good is power at a bus, or a reserve product, in one period. Prices come as [good]. */
static inline int dc_variables_per_period(const dc_pool *pool) {
    return pool->bus_count + (int)pool->products.count;
}

static inline int dc_power_variable(const dc_pool *pool, int period, int bus) {
    return period * dc_variables_per_period(pool) + bus;
}

static inline int dc_reserve_variable(const dc_pool *pool, int period, int product) {
    return dc_power_variable(pool, period, pool->bus_count + product);
}

/* Cuts tell units apart, so with them each unit's part in a period is also sold as goods of its
 * own, which follow the others. The seller after the last unit is the shortage. */
enum { DC_OWN_ON, DC_OWN_POWER, DC_OWN_RESERVE_UP, DC_OWN_KINDS };

static inline int dc_own_variable(const dc_pool *pool, int period, int seller, int kind) {
    return dc_power_variable(pool, pool->period_count, 0) +
           (period * ((int)pool->units.count + 1) + seller) * DC_OWN_KINDS + kind;
}

/* A period's modes, as bits. A unit is in one. Storage is "on" while it discharges and "off" while
 * it charges; idle it is in neither, and only the relaxation lets it be in both. */
enum { DC_ON = 1, DC_OFF = 2 };

/* A fixing is the bit of the mode that it rules out, so `mode & fixing` tests for a conflict. */
enum { DC_FREE = 0, DC_FIX_OFF = DC_ON, DC_FIX_ON = DC_OFF };

typedef struct {
    double cost;
    int count;
    dc_term *goods; /* MW of each */
    uint8_t *modes; /* [period]; not set for what has no modes */
} dc_master_column;

static inline void dc_column_add(dc_master_column *course, int good, double mw) {
    if (mw != 0)
        course->goods[course->count++] = (dc_term){good, mw};
}

/* Cost less revenue. */
static inline double dc_column_net_cost(const dc_master_column *course, const double *prices) {
    double even = 0;
    double odd = 0;
    const dc_term *good = course->goods;
    for (; good + 1 < course->goods + course->count; good += 2) {
        even += prices[good[0].index] * good[0].value;
        odd += prices[good[1].index] * good[1].value;
    }
    return course->cost - even - odd - (course->count % 2 ? prices[good->index] * good->value : 0);
}

#endif
