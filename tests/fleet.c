/* Draws the fleets of fleet.h. */
#include "tests/fleet.h"

#include "base/random.h"
#include "tests/support.h"

#include <math.h>

static dc_offer *random_offer(dc_random *random, double max_mw, dc_arena *arena) {
    dc_offer *offer = NULL;
    double no_load = max_mw * dc_random_between(random, 1, 4);
    dc_cost_point full = {max_mw, no_load + max_mw * dc_random_between(random, 15, 60)};
    dc_start_cost start = {0, max_mw * dc_random_between(random, 5, 30)};
    assert_ok(DC_ALLOC(arena, offer, 1));
    assert_ok(DC_PUSH(arena, &offer->points, (dc_cost_point){0, no_load}));
    assert_ok(DC_PUSH(arena, &offer->points, full));
    assert_ok(DC_PUSH(arena, &offer->starts, start));
    return offer;
}

static dc_unit random_unit(dc_random *random, int periods, dc_arena *arena) {
    double max_mw = dc_random_int(random, 30, 400);
    double ramp_mw = max_mw * dc_random_between(random, 0.3, 1);
    dc_unit_period limits = {max_mw * dc_random_between(random, 0.3, 0.7),
                             max_mw,
                             ramp_mw,
                             ramp_mw,
                             INFINITY,
                             INFINITY,
                             INFINITY,
                             .available = true};
    dc_unit unit = {"unit", "owner", .initial.hours = INFINITY};
    limits.offer = random_offer(random, max_mw, arena);
    unit.min_up_periods = dc_random_int(random, 1, 5);
    unit.min_down_periods = dc_random_int(random, 1, 4);
    assert_ok(DC_ALLOC(arena, unit.periods, periods));
    for (int period = 0; period < periods; period++)
        unit.periods[period] = limits;
    assert_ok(DC_PUSH(arena, &unit.reserves, (dc_reserve_offer){0, max_mw / 4, 1}));
    return unit;
}

dc_pool random_fleet(uint64_t seed, int designs, int copies, int periods, dc_arena *arena) {
    static const char *buses[] = {"A"};
    dc_random random = {seed};
    dc_pool pool = {periods, periods, 1, .penalties = {10000, 10000, 1000, 5000}, 1, buses};
    dc_reserve_product product = {"up"};
    double capacity_mw = 0;
    for (int design = 0; design < designs; design++) {
        dc_unit unit = random_unit(&random, periods, arena);
        for (int copy = 0; copy < copies; copy++)
            assert_ok(DC_PUSH(arena, &pool.units, unit));
        capacity_mw += copies * unit.periods->max_mw;
    }
    assert_ok(DC_ALLOC(arena, pool.demand_mw, periods));
    assert_ok(DC_ALLOC(arena, product.requirement_mw, periods));
    for (int period = 0; period < periods; period++) {
        double shape = 0.5 - 0.17 * cos(period * M_PI / 12);
        pool.demand_mw[period] = capacity_mw * (shape + dc_random_between(&random, -0.03, 0.03));
        product.requirement_mw[period] = pool.demand_mw[period] / 10;
    }
    assert_ok(DC_PUSH(arena, &pool.products, product));
    return pool;
}

static void add_line(dc_pool *pool, int from, int to, double limit_mw, dc_random *random,
                     dc_arena *arena) {
    dc_branch line = {"line", from, to, .reactance = dc_random_between(random, 0.5, 2)};
    line.limit_mw = limit_mw * dc_random_between(random, 0.5, 1.5);
    line.emergency_limit_mw = 1.3 * line.limit_mw;
    assert_ok(DC_PUSH(arena, &pool->branches, line));
}

void put_on_grid(dc_pool *pool, uint64_t seed, int buses, dc_arena *arena) {
    dc_random random = {seed};
    const double *total_mw = pool->demand_mw;
    int ring = buses - buses / 3;
    double line_mw = 130 * fmax(1, (double)pool->units.count / buses);
    pool->bus_count = buses;
    assert_ok(DC_ALLOC(arena, pool->buses, buses));
    assert_ok(DC_ALLOC(arena, pool->demand_mw, pool->period_count * buses));
    for (int bus = 0; bus < buses; bus++) {
        bool on_ring = bus < ring;
        pool->buses[bus] = "bus";
        add_line(pool, bus, on_ring ? (bus + 1) % ring : dc_random_int(&random, 0, ring - 1),
                 on_ring ? 1.5 * line_mw : line_mw, &random, arena);
        for (int period = 0; on_ring && period < pool->period_count; period++)
            pool->demand_mw[dc_bus_slot(pool, period, bus)] = 0.8 * total_mw[period] / ring;
    }
    for (size_t i = 0; i < pool->units.count; i++)
        pool->units.at[i].bus = (int)(i + seed) % buses;
}
