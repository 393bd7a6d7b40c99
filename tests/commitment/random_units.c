/* Gives the units of a seeded pool their rarer features. */
#include "tests/commitment/random_pool.h"

static bool chance(dc_random *random, double probability) {
    return dc_random_unit(random) < probability;
}

static double amount(dc_random *random, int low, int high) {
    return dc_random_int(random, low, high);
}

static void *copy_of(dc_arena *arena, const void *items, size_t count, size_t size) {
    void *copy = dc_arena_copy(arena, items, count, size);
    assert_non_null(copy);
    return copy;
}

/* Lowers all of its limits alike, so that staying on remains feasible. */
static void make_pump(const dc_pool *pool, double mw, dc_unit *unit) {
    unit->initial.output_mw -= unit->initial.on ? mw : 0;
    for (dc_unit_period *p = unit->periods; p < unit->periods + pool->period_count; p++) {
        double *limits[] = {&p->min_mw, &p->max_mw, &p->start_mw, &p->stop_mw,
                            &p->stop_with_reserve_mw};
        for (size_t i = 0; p->available && i < DC_COUNT(limits); i++)
            *limits[i] -= mw;
    }
}

static void vary_offers(dc_random *random, const dc_pool *pool, dc_arena *arena, dc_unit *unit) {
    double stop_cost = !unit->renewable && chance(random, 0.6) ? amount(random, 1, 400) : 0;
    double varying = chance(random, 0.5) ? 0.4 : 0;
    for (dc_unit_period *p = unit->periods; p < unit->periods + pool->period_count; p++) {
        dc_offer *offer = copy_of(arena, p->offer, 1, sizeof *offer);
        double more = chance(random, varying) ? amount(random, -30, 30) : 0;
        offer->points.at =
            copy_of(arena, offer->points.at, offer->points.count, sizeof(dc_cost_point));
        for (size_t i = 0; i < offer->points.count; i++)
            offer->points.at[i].cost_per_h += more * offer->points.at[i].mw;
        offer->stop_cost = chance(random, varying) ? 3 * stop_cost : stop_cost;
        p->offer = offer;
    }
}

static void free_starts_from_ramps(dc_random *random, const dc_pool *pool, dc_unit *unit) {
    double room_mw = amount(random, 0, 80);
    for (dc_unit_period *p = unit->periods; p < unit->periods + pool->period_count; p++) {
        p->start_mw = p->min_mw + room_mw;
        p->stop_mw = p->stop_with_reserve_mw;
    }
}

static void vary_reserves(dc_random *random, const dc_pool *pool, dc_arena *arena, dc_unit *unit) {
    size_t count = unit->reserves.count;
    unit->reserves.at = copy_of(arena, unit->reserves.at, count, sizeof(dc_reserve_offer));
    for (dc_reserve_offer *offer = unit->reserves.at; offer < unit->reserves.at + count; offer++)
        if (!unit->renewable && !pool->products.at[offer->product].down && chance(random, 0.5))
            offer->offline_mw = amount(random, 1, 60);
    for (int period = 1; period < pool->period_count; period++) {
        if (!chance(random, 0.3))
            continue;
        dc_reserve_offer *own = copy_of(arena, unit->reserves.at, count, sizeof *own);
        dc_reserve_offer *changed = &own[dc_random_int(random, 0, (int)count - 1)];
        changed->max_mw = fmax(0, amount(random, -10, 30));
        changed->price = amount(random, 0, 20);
        changed->offline_mw *= amount(random, 0, 2);
        unit->periods[period].reserves = own;
    }
}

/* A product counts only toward earlier ones, and toward all that those count toward. */
static void nest_products(dc_random *random, dc_pool *pool, dc_arena *arena) {
    dc_reserve_product *products = pool->products.at;
    for (size_t held = 1; held < pool->products.count; held++) {
        bool *others = NULL;
        assert_ok(DC_ALLOC(arena, others, pool->products.count));
        for (size_t other = 0; other < held; other++) {
            if (products[other].down != products[held].down || !chance(random, 0.6))
                continue;
            products[held].counts_toward = others;
            others[other] = true;
            for (size_t i = 0; products[other].counts_toward && i < other; i++)
                others[i] = others[i] || products[other].counts_toward[i];
        }
    }
}

static void vary_unit(dc_random *random, const dc_pool *pool, dc_arena *arena, dc_unit *unit) {
    unit->periods =
        copy_of(arena, unit->periods, (size_t)pool->period_count, sizeof *unit->periods);
    vary_offers(random, pool, arena, unit);
    if (chance(random, 0.3))
        free_starts_from_ramps(random, pool, unit);
    if (chance(random, 0.25))
        make_pump(pool, amount(random, 5, 120), unit);
    if (unit->reserves.count > 0)
        vary_reserves(random, pool, arena, unit);
}

void add_unit_features(uint64_t seed, dc_pool *pool, dc_arena *arena) {
    dc_random random = {seed * 7919 + 1};
    const dc_unit_period *first = pool->units.at->periods;
    for (dc_unit *unit = pool->units.at; unit < pool->units.at + pool->units.count; unit++) {
        if (unit == pool->units.at || unit->periods != first) {
            vary_unit(&random, pool, arena, unit);
            continue;
        }
        /* A copy of the first unit stays one. */
        const char *name = unit->name;
        *unit = *pool->units.at;
        unit->name = unit->participant = name;
    }
    nest_products(&random, pool, arena);
    assert_ok(dc_pool_list_pumps(pool, arena));
}
