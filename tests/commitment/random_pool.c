#include "tests/commitment/random_pool.h"

#include "market/storage.h"
#include "tests/sizes.h"

typedef struct {
    dc_random random;
    dc_arena *arena;
    dc_pool pool;
    bool round_numbers; /* which make ties, where others make every sum differ */
    bool quadratic;
} maker;

seeds seeds_to_try(int usual) {
    const char *only = getenv("DAYCLEAR_SEED");
    if (only)
        return (seeds){(int)strtol(only, NULL, 10), (int)strtol(only, NULL, 10)};
    return (seeds){1, case_count(sized(usual, (usual + 2) / 3))};
}

static bool chance(maker *m, double probability) {
    return dc_random_unit(&m->random) < probability;
}

static int pick(maker *m, int low, int high) {
    return dc_random_int(&m->random, low, high);
}

static double amount(maker *m, double low, double high) {
    double value = dc_random_between(&m->random, low, high);
    return m->round_numbers ? fmax(low, 5 * floor(value / 5)) : value;
}

static double sometimes(maker *m, double probability, double low, double high, double otherwise) {
    return chance(m, probability) ? amount(m, low, high) : otherwise;
}

static const char *name(maker *m, const char *stem, size_t number) {
    const char *made = dc_arena_format(m->arena, "%s%zu", stem, number);
    assert_non_null(made);
    return made;
}

static const dc_offer *make_offer(maker *m, bool renewable) {
    dc_offer *offer = NULL;
    assert_ok(DC_ALLOC(m->arena, offer, 1));
    dc_cost_point point = {amount(m, 0, 30), 0};
    double slope = renewable ? amount(m, -20, 5) : amount(m, -5, 50);
    point.cost_per_h = slope * point.mw + (renewable ? 0 : sometimes(m, 0.8, 0, 400, 0));
    for (int count = chance(m, 0.1) ? 1 : pick(m, 2, 5); count > 0; count--) {
        assert_ok(DC_PUSH(m->arena, &offer->points, point));
        double width_mw = amount(m, 5, 40);
        point = (dc_cost_point){point.mw + width_mw, point.cost_per_h + slope * width_mw};
        slope += amount(m, 0, 15);
    }
    offer->quadratic_cost = m->quadratic && chance(m, 0.7) ? amount(m, 5, 300) / 1000 : 0;
    dc_start_cost start = {pick(m, 0, 2), amount(m, 0, 400)};
    for (int count = renewable ? 0 : pick(m, 0, 3); count > 0; count--) {
        assert_ok(DC_PUSH(m->arena, &offer->starts, start));
        start.off_h += pick(m, 1, 6) / 2.0;
        start.cost += amount(m, 0, 400);
    }
    return offer;
}

static void make_ranges(maker *m, dc_unit *unit) {
    double min_mw = unit->renewable ? sometimes(m, 0.3, 0, 10, 0) : sometimes(m, 0.85, 5, 60, 0);
    double max_mw = min_mw + sometimes(m, 0.9, 5, 100, 0);
    double varying = unit->renewable ? 0.8 : chance(m, 0.4) ? 0.3 : 0;
    double tripping = chance(m, 0.3) ? 0.2 : 0;
    double forced = chance(m, 0.1) ? 1 : chance(m, 0.2) ? 0.25 : 0;
    const dc_offer *offer = make_offer(m, unit->renewable);
    assert_ok(DC_ALLOC(m->arena, unit->periods, m->pool.period_count));
    for (int period = 0; period < m->pool.period_count; period++) {
        dc_unit_period *limits = &unit->periods[period];
        if (period == m->pool.kept_count && chance(m, 0.5))
            offer = make_offer(m, unit->renewable);
        limits->offer = offer;
        limits->min_mw = sometimes(m, varying / 2, 0, max_mw, min_mw);
        limits->max_mw = fmax(limits->min_mw, sometimes(m, varying, 0, max_mw + 20, max_mw));
        limits->available = !chance(m, tripping);
        limits->must_run = !unit->renewable && chance(m, forced);
        if (!limits->available)
            limits->min_mw = limits->max_mw = 0;
    }
}

/* Widens the limits as the loader does, so that staying on is always feasible. */
static void make_ramps(maker *m, dc_unit *unit) {
    double up_mw = sometimes(m, 0.75, 5, 50, INFINITY);
    double down_mw = chance(m, 0.4) ? up_mw : sometimes(m, 0.75, 5, 50, INFINITY);
    double start_mw = sometimes(m, 0.5, 0, 100, INFINITY);
    double stop_mw = sometimes(m, 0.5, 0, 100, INFINITY);
    bool output_known = chance(m, 0.8);
    unit->initial.output_mw = !unit->initial.on ? 0
                              : output_known    ? amount(m, 0, 120)
                                                : unit->periods[0].min_mw;
    dc_unit_period before = {unit->initial.output_mw, unit->initial.output_mw};
    for (int period = 0; period < m->pool.period_count; period++) {
        dc_unit_period *now = &unit->periods[period];
        bool free = period == 0 && !output_known;
        bool trips = period + 1 < m->pool.period_count && !now[1].available;
        now->ramp_up_mw = free ? INFINITY : fmax(up_mw, now->min_mw - before.min_mw);
        now->ramp_down_mw = free ? INFINITY : fmax(down_mw, before.max_mw - now->max_mw);
        now->start_mw = fmax(now->min_mw, fmin(start_mw, now->min_mw + up_mw));
        now->stop_with_reserve_mw = trips ? INFINITY : fmax(now->min_mw, stop_mw);
        now->stop_mw = trips ? INFINITY : fmin(now->stop_with_reserve_mw, now->min_mw + down_mw);
        before = *now;
    }
}

static void settle_obligations(const dc_pool *pool, dc_unit *unit) {
    int off_until = unit->initial.on ? 0 : unit->initial.held_periods;
    for (int period = 0; period < pool->period_count; period++) {
        dc_unit_period *now = &unit->periods[period];
        if (!now->available && unit->initial.on && unit->initial.held_periods > period)
            unit->initial.held_periods = period;
        if (!now->available && (period == 0 || now[-1].available) &&
            period + unit->min_down_periods > off_until)
            off_until = period + unit->min_down_periods;
        now->must_run = now->must_run && now->available && period >= off_until;
    }
}

static void add_unit(maker *m, bool renewable) {
    dc_unit unit = {name(m, "unit", m->pool.units.count), .renewable = renewable,
                    .min_up_periods = 1, .min_down_periods = 1};
    unit.participant = unit.name;
    unit.bus = pick(m, 0, m->pool.bus_count - 1);
    if (!renewable) {
        unit.min_up_periods = chance(m, 0.3) ? 1 : pick(m, 1, 5);
        unit.min_down_periods = chance(m, 0.3) ? 1 : pick(m, 1, 4);
        unit.initial.on = chance(m, 0.5);
        unit.initial.hours = chance(m, 0.3) ? INFINITY : pick(m, 1, 5) * m->pool.period_h;
        int least = unit.initial.on ? unit.min_up_periods : unit.min_down_periods;
        unit.initial.held_periods = (int)fmax(0, least - unit.initial.hours / m->pool.period_h);
        if (unit.initial.on && unit.initial.held_periods == 0)
            unit.initial.held_periods = chance(m, 0.3);
    }
    make_ranges(m, &unit);
    make_ramps(m, &unit);
    settle_obligations(&m->pool, &unit);
    for (int product = 0; product < (int)m->pool.products.count; product++) {
        dc_reserve_offer offer = {product};
        offer.max_mw = sometimes(m, 0.6, 5, 30, INFINITY);
        offer.price = sometimes(m, 0.5, 0, 10, 0);
        if (chance(m, renewable ? 0.25 : 0.75))
            assert_ok(DC_PUSH(m->arena, &unit.reserves, offer));
    }
    assert_ok(DC_PUSH(m->arena, &m->pool.units, unit));
}

static void add_product(maker *m) {
    dc_reserve_product product = {name(m, "product", m->pool.products.count), chance(m, 0.35)};
    assert_ok(DC_ALLOC(m->arena, product.requirement_mw, m->pool.period_count));
    for (int period = 0; period < m->pool.period_count; period++)
        product.requirement_mw[period] = sometimes(m, 0.8, 0, 25, 0);
    assert_ok(DC_PUSH(m->arena, &m->pool.products, product));
}

static void add_storage(maker *m) {
    dc_storage storage = {name(m, "store", m->pool.storages.count)};
    storage.participant = storage.name;
    storage.bus = pick(m, 0, m->pool.bus_count - 1);
    dc_storage_period limits = {.retention = 1};
    limits.charge_mw = amount(m, 5, 40);
    limits.discharge_mw = amount(m, 5, 40);
    limits.capacity_mwh = amount(m, 10, 80);
    limits.charge_efficiency = sometimes(m, 0.7, 60, 100, 100) / 100;
    limits.discharge_efficiency = sometimes(m, 0.7, 60, 100, 100) / 100;
    limits.discharge_cost = sometimes(m, 0.5, 0, 10, 0);
    storage.initial_mwh = sometimes(m, 0.7, 0, limits.capacity_mwh, limits.capacity_mwh);
    storage.final_mwh = sometimes(m, 0.5, 0, limits.capacity_mwh, storage.initial_mwh);
    assert_ok(DC_ALLOC(m->arena, storage.periods, m->pool.period_count));
    for (int period = 0; period < m->pool.period_count; period++)
        storage.periods[period] = limits;
    dc_storage_fit_limits(&m->pool, &storage);
    assert_ok(DC_PUSH(m->arena, &m->pool.storages, storage));
}

static void add_bid(maker *m, int period) {
    dc_bid bid = {.period = period, .bus = pick(m, 0, m->pool.bus_count - 1)};
    bid.side = chance(m, 0.3) ? DC_SELL : DC_BUY;
    bid.price = amount(m, 0, 90);
    double rise = m->quadratic ? sometimes(m, 0.5, 5, 30, 0) : 0;
    bid.price_end = bid.price + (bid.side == DC_SELL ? rise : -rise);
    bid.quantity_mw = amount(m, 5, 40);
    assert_ok(DC_PUSH(m->arena, &m->pool.bids, bid));
}

/* Chance makes the loops, parallel lines, bridges and islands. */
static void add_branch(maker *m) {
    int buses = m->pool.bus_count;
    dc_branch branch = {name(m, "branch", m->pool.branches.count)};
    branch.from = pick(m, 0, buses - 1);
    branch.to = (branch.from + pick(m, 1, buses - 1)) % buses;
    branch.link = chance(m, 0.15);
    branch.limit_mw = sometimes(m, branch.link ? 1 : 0.8, 10, 80, INFINITY);
    branch.emergency_limit_mw = branch.limit_mw + sometimes(m, 0.6, 0, 30, 0);
    if (!branch.link) {
        branch.reactance = chance(m, 0.05) ? -0.013 : amount(m, 5, 40) / 100;
        branch.shift_mw = sometimes(m, 0.15, -20, 20, 0);
    }
    assert_ok(DC_PUSH(m->arena, &m->pool.branches, branch));
}

static maker begin(uint64_t seed, dc_arena *arena, int most_periods, int most_buses) {
    maker m = {{seed}, arena};
    dc_pool *pool = &m.pool;
    m.round_numbers = chance(&m, 0.5);
    m.quadratic = chance(&m, 0.25);
    pool->period_count = pick(&m, 1, most_periods);
    pool->kept_count = pick(&m, 1, pool->period_count);
    pool->period_h = chance(&m, 0.6) ? 1 : chance(&m, 0.5) ? 0.5 : 0.25;
    pool->penalties = chance(&m, 0.5) ? (dc_penalties){10000, 10000, 1000, 5000}
                                      : (dc_penalties){200, 90, 40, 70};
    pool->bus_count = pick(&m, 1, most_buses);
    assert_ok(DC_ALLOC(arena, pool->buses, pool->bus_count));
    assert_ok(DC_ALLOC(arena, pool->demand_mw, dc_bus_slot(pool, pool->period_count, 0)));
    for (int bus = 0; bus < pool->bus_count; bus++)
        pool->buses[bus] = name(&m, "bus", (size_t)bus);
    for (int count = pick(&m, 0, 3); count > 0; count--)
        add_product(&m);
    return m;
}

dc_pool random_lone_unit(uint64_t seed, int most_periods, dc_arena *arena) {
    maker m = begin(seed, arena, most_periods, 1);
    add_unit(&m, false);
    return m.pool;
}

lone_prices random_prices(uint64_t seed, const dc_pool *pool, dc_arena *arena) {
    maker m = {{~seed}, arena, .round_numbers = seed % 2};
    lone_prices prices;
    size_t reserves = (size_t)pool->period_count * pool->products.count;
    assert_ok(DC_ALLOC(arena, prices.energy, pool->period_count));
    assert_ok(DC_ALLOC(arena, prices.reserve, reserves));
    for (int period = 0; period < pool->period_count; period++)
        prices.energy[period] = chance(&m, 0.3) ? amount(&m, -150, 250) : amount(&m, 0, 80);
    for (size_t i = 0; i < reserves; i++)
        prices.reserve[i] = sometimes(&m, 0.6, 0, 40, 0);
    return prices;
}

dc_pool random_pool(uint64_t seed, dc_arena *arena) {
    maker m = begin(seed, arena, 6, 4);
    dc_pool *pool = &m.pool;
    int units = pick(&m, 1, 4);
    for (int count = units; count > 0; count--)
        add_unit(&m, false);
    if (chance(&m, 0.25) && pool->units.at) {
        dc_unit copy = pool->units.at[0];
        copy.name = copy.participant = name(&m, "unit", pool->units.count);
        assert_ok(DC_PUSH(arena, &pool->units, copy));
    }
    for (int count = pick(&m, 0, 2); count > 0; count--)
        add_unit(&m, true);
    for (int count = pick(&m, -1, 2); count > 0; count--)
        add_storage(&m);
    for (int count = pool->bus_count > 1 && chance(&m, 0.8) ? pick(&m, 1, 6) : 0; count > 0;
         count--)
        add_branch(&m);
    pool->outages = chance(&m, 0.4);
    for (int period = 0; period < pool->period_count; period++) {
        for (int bus = 0; bus < pool->bus_count; bus++)
            pool->demand_mw[dc_bus_slot(pool, period, bus)] =
                sometimes(&m, 0.9, -5, 90.0 * units / pool->bus_count, 0);
        for (int count = pick(&m, -2, 2); count > 0; count--)
            add_bid(&m, period);
    }
    return m.pool;
}
