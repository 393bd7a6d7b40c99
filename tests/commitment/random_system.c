/* Seeded features of the network, of storage and of budgets, for a random pool. */
#include "tests/commitment/random_pool.h"

#include "market/storage.h"

typedef struct {
    dc_random random;
    dc_arena *arena;
    dc_pool *pool;
    bool round_numbers;
} maker;

static bool chance(maker *m, double probability) {
    return dc_random_unit(&m->random) < probability;
}

static int pick(maker *m, int low, int high) {
    return dc_random_int(&m->random, low, high);
}

static double sometimes(maker *m, double probability, double low, double high, double otherwise) {
    double value = dc_random_between(&m->random, low, high);
    return !chance(m, probability) ? otherwise
           : m->round_numbers      ? fmax(low, 5 * floor(value / 5))
                                   : value;
}

static void vary_branch(maker *m, dc_branch *branch) {
    branch->limit_mw = sometimes(m, 0.3, 0, 80, branch->limit_mw);
    branch->emergency_limit_mw = fmax(branch->emergency_limit_mw, branch->limit_mw);
    branch->asymmetric = chance(m, 0.4);
    branch->reverse_limit_mw = fmax(-branch->limit_mw, sometimes(m, 0.7, -15, 60, 0));
    if (!branch->link) {
        branch->reactance *= chance(m, 0.2) ? 1.5 : 1;
        return;
    }
    branch->loss = sometimes(m, 0.6, -5, 30, 0) / 100;
    branch->tariff = sometimes(m, 0.3, -5, 15, 0);
}

static void vary_network(maker *m) {
    dc_pool *pool = m->pool;
    dc_branch *branches = pool->branches.at;
    for (int i = 0; i < (int)pool->branches.count; i++) {
        if (isfinite(branches[i].limit_mw) && chance(m, 0.25))
            branches[i] = (dc_branch){branches[i].name, branches[i].from, branches[i].to, true,
                                      .limit_mw = branches[i].limit_mw};
        if (branches[i].link)
            assert_ok(DC_PUSH(m->arena, &pool->forced_links, i));
        vary_branch(m, &branches[i]);
    }
    assert_ok(DC_ALLOC(m->arena, pool->branches_by_period, pool->period_count));
    for (int period = 0; period < pool->period_count; period++) {
        bool changes = period == 0 || chance(m, 0.6);
        if (changes && period > 0)
            branches = dc_arena_copy(m->arena, branches, pool->branches.count, sizeof *branches);
        assert_non_null(branches);
        for (size_t i = 0; changes && i < pool->branches.count; i++) {
            branches[i].out = chance(m, 0.2);
            if (chance(m, 0.3))
                vary_branch(m, &branches[i]);
        }
        pool->branches_by_period[period] = branches;
    }
}

static void add_interface(maker *m, const char *name) {
    dc_pool *pool = m->pool;
    dc_interface interface = {name};
    dc_interface_period limits = {.penalty = sometimes(m, 0.3, 5, 30, pool->penalties.overload)};
    for (int i = 0; i < (int)pool->branches.count; i++)
        if (i == 0 || chance(m, 0.5))
            assert_ok(DC_PUSH(m->arena, &limits.members,
                              (dc_interface_member){i, sometimes(m, 0.5, -100, 150, 100) / 100}));
    assert_ok(DC_ALLOC(m->arena, interface.periods, pool->period_count));
    for (int period = 0; period < pool->period_count; period++) {
        limits.limit_mw = sometimes(m, 0.85, 5, 40, INFINITY);
        limits.reverse_limit_mw = sometimes(m, 0.7, -5, 40, INFINITY);
        interface.periods[period] = limits;
    }
    assert_ok(DC_PUSH(m->arena, &pool->interfaces, interface));
}

static const dc_reserve_offer *make_reserve_offers(maker *m, size_t count) {
    dc_reserve_offer *offers = NULL;
    assert_ok(DC_ALLOC(m->arena, offers, count));
    for (size_t i = 0; i < count; i++) {
        offers[i].product = (int)i;
        offers[i].max_mw = sometimes(m, 0.5, 0, 30, INFINITY);
        offers[i].price = sometimes(m, 0.5, 0, 10, 0);
    }
    return offers;
}

static void vary_storage(maker *m, dc_storage *storage) {
    double retention = 1 - sometimes(m, 0.5, 0, 30, 0) / 100;
    double inflowing = chance(m, 0.5) ? 0.8 : 0;
    storage->simultaneous = chance(m, 0.15);
    storage->cyclic = chance(m, 0.2);
    storage->reserve_count = chance(m, 0.5) ? m->pool->products.count : 0;
    for (int period = 0; period < m->pool->period_count; period++) {
        dc_storage_period *now = &storage->periods[period];
        now->retention = retention;
        now->inflow_mw = sometimes(m, inflowing, 0, 60, 0);
        now->charge_mw = sometimes(m, 0.2, 0, 40, now->charge_mw);
        now->charge_cost = sometimes(m, 0.3, -5, 10, 0);
        now->discharge_cost = sometimes(m, 0.3, 0, 20, now->discharge_cost);
        now->capacity_mwh = sometimes(m, 0.2, 0, 80, now->capacity_mwh);
        now->min_mwh = sometimes(m, 0.2, 0, 40, 0);
        now->reserves = make_reserve_offers(m, storage->reserve_count);
        if (chance(m, 0.15))
            now->charge_mw = now->discharge_mw = 0;
    }
    dc_storage_fit_limits(m->pool, storage);
}

/* An energy budget for the unit, or with DC_NONE a cap on all. */
static void add_budget(maker *m, int unit) {
    dc_pool *pool = m->pool;
    dc_budget budget = {unit == DC_NONE ? DC_EMISSION_CAP : DC_ENERGY_BUDGET, .label = "budget"};
    double most = 0;
    budget.first_period =
        chance(m, 0.7) || pool->kept_count == pool->period_count ? 0 : pool->kept_count;
    budget.end_period =
        budget.first_period == 0 && chance(m, 0.4) ? pool->kept_count : pool->period_count;
    for (int i = 0; i < (int)pool->units.count; i++) {
        double weight = unit == DC_NONE ? sometimes(m, 0.8, -10, 100, 0) / 100 : i == unit;
        for (int period = budget.first_period; weight != 0 && period < budget.end_period;
             period++) {
            assert_ok(DC_PUSH(m->arena, &budget.terms, (dc_budget_term){i, period, weight}));
            most += fabs(weight * pool->units.at[i].periods[period].max_mw) * pool->period_h;
        }
    }
    budget.max = sometimes(m, 1, 0, 0.7 * most, 0);
    budget.min = fmin(budget.max, sometimes(m, unit == DC_NONE ? 0 : 0.4, 0, most, -INFINITY));
    budget.penalty = sometimes(m, 0.3, 20, 100, pool->penalties.shortage);
    assert_ok(DC_PUSH(m->arena, &pool->budgets, budget));
}

void add_system_features(uint64_t seed, dc_pool *pool, dc_arena *arena) {
    maker m = {{~seed}, arena, pool, seed % 2};
    if (pool->branches.count > 0 && chance(&m, 0.7))
        vary_network(&m);
    if (pool->branches.count > 0 && chance(&m, 0.5))
        add_interface(&m, "east");
    if (pool->branches.count > 0 && chance(&m, 0.2))
        add_interface(&m, "west");
    for (size_t i = 0; i < pool->storages.count; i++)
        if (chance(&m, 0.8))
            vary_storage(&m, &pool->storages.at[i]);
    for (int count = pick(&m, -1, 2); count > 0; count--)
        add_budget(&m, pick(&m, 0, (int)pool->units.count - 1));
    if (chance(&m, 0.35))
        add_budget(&m, DC_NONE);
}
