/* What must hold of the rules on any market. */
#include "tests/auction/random_day.h"
#include "tests/commitment/random_pool.h"

#include "auction/auction.h"
#include "auction/prices/response.h"
#include "commitment/commitment.h"
#include "pricing/pricing.h"
#include "pricing/task.h"
#include "store/load.h"
#include "store/markets.h"

enum { MARGINAL, RELAXED, CONVEX_HULL, AIC, RULES };

static const dc_clearing exactly = {
    .max_loss = INFINITY, .max_missed = INFINITY, .time_limit_s = 60};
static const dc_day no_day;

static double tolerance(double cost) {
    return 1e-3 + 1e-7 * fabs(cost);
}

static void settle_pool(dc_pool_outcome *pooled, dc_arena *arena, dc_outcome *outcome,
                        dc_settlement settled[RULES]) {
    dc_schedule schedule;
    assert_ok(dc_commit(&pooled->pool, &exactly, arena, &schedule));
    pooled->schedule = schedule;
    *outcome = (dc_outcome){.pooled = pooled};
    for (int period = 0; period < pooled->pool.kept_count; period++)
        outcome->welfare +=
            pooled->schedule.period_value[period] - pooled->schedule.period_cost[period];
    assert_ok(dc_settle_marginal(&no_day, arena, outcome));
    settled[MARGINAL] = *outcome->marginal;
    for (int rule = RELAXED; rule < RULES; rule++)
        assert_ok(dc_settle(rule, &no_day, outcome, &exactly, arena, &settled[rule]));
}

/* The lost opportunity at random prices near `from`. A mix of two rules' prices is consistent with
 * the network, and stays so when a whole period is shifted. */
static double lost_nearby(dc_pricing_task task, const dc_settlement *from, const dc_settlement *to,
                          dc_random *random) {
    dc_settlement s = {0};
    assert_ok(dc_task_start(&task, &s));
    int places = task.pool ? task.pool->bus_count : task.day->zone_count;
    int products = task.pool ? (int)task.pool->products.count : 0;
    double share = pow(dc_random_unit(random), 3);
    double radius = pow(10, dc_random_between(random, -2, 1));
    for (int period = 0; period < (task.pool ? task.pool->period_count : task.day->period_count);
         period++) {
        double shift = dc_random_between(random, -radius, radius);
        for (int i = period * places; i < (period + 1) * places; i++)
            s.price[i] = from->price[i] + share * (to->price[i] - from->price[i]);
        for (int i = period * places; !task.pool && i < (period + 1) * places; i++)
            shift = s.price[i] + shift < FLOOR || s.price[i] + shift > CAP ? 0 : shift;
        for (int i = period * places; i < (period + 1) * places; i++)
            s.price[i] += shift;
        for (int i = period * products; i < (period + 1) * products; i++)
            s.reserve_price[i] =
                fmax(0, from->reserve_price[i] + dc_random_between(random, -radius, radius));
    }
    for (size_t i = 0; task.pool && i < task.pool->budgets.count; i++)
        s.budget_price[i] =
            from->budget_price[i] + share * (to->budget_price[i] - from->budget_price[i]);
    for (size_t i = 0;
         task.pool && i < task.pool->interfaces.count * (size_t)task.pool->period_count; i++)
        s.interface_price[i] =
            from->interface_price[i] + share * (to->interface_price[i] - from->interface_price[i]);
    assert_ok((task.pool ? dc_settle_pool : dc_settle_auction)(&task, &s));
    for (size_t i = 0; i < from->limits.count + to->limits.count; i++) {
        bool first = i < from->limits.count;
        dc_limit_price limit = first ? from->limits.at[i] : to->limits.at[i - from->limits.count];
        s.lost_opportunity += (first ? 1 - share : share) * limit.price * limit.room_mw *
                              (task.pool ? task.pool->period_h : task.day->period_h);
    }
    return s.lost_opportunity;
}

static void check_books(int seed, const dc_settlement *s) {
    double out = s->seller_revenue + s->congestion_rent;
    assert_that(fabs(s->load_payment + s->export_payment - out) < 0.01,
                "seed %d, %s: %.2f comes in, %.2f goes out", seed, s->rule, s->load_payment, out);
}

static void check_least_lost(int seed, dc_pricing_task task, const dc_settlement *hull,
                             const dc_settlement *other) {
    dc_random random = {(uint64_t)seed};
    double welfare = task.outcome->welfare;
    double gap =
        task.outcome->pooled ? -welfare - hull->primal_value : hull->primal_value - welfare;
    check_books(seed, other);
    assert_that(fabs(hull->lost_opportunity - gap) <= tolerance(welfare),
                "seed %d: %.10g is lost, but the convex combination gains %.10g", seed,
                hull->lost_opportunity, gap);
    for (int attempt = 0; attempt < 6; attempt++) {
        double lost = attempt ? lost_nearby(task, hull, other, &random) : other->lost_opportunity;
        assert_that(lost >= hull->lost_opportunity - tolerance(welfare),
                    "seed %d: %.10g is lost toward %s, %.10g at convex-hull prices", seed, lost,
                    other->rule, hull->lost_opportunity);
    }
}

TEST(ON_SQLITE, no_prices_of_a_pool_lose_less_opportunity_than_the_convex_hulls) {
    seeds range = seeds_to_try(150);
    dc_arena arena = {.error = &t.error};
    int non_convex = 0;
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool_outcome pooled = {random_pool((uint64_t)seed, &arena)};
        if (seed % 3 != 0)
            add_unit_features((uint64_t)seed, &pooled.pool, &arena);
        if (seed % 2 == 0)
            add_system_features((uint64_t)seed / 2, &pooled.pool, &arena);
        dc_outcome outcome;
        dc_settlement settled[RULES];
        settle_pool(&pooled, &arena, &outcome, settled);
        for (int rule = 0; rule < RULES; rule++)
            check_least_lost(seed, (dc_pricing_task){&no_day, &outcome, &exactly, &arena},
                             &settled[CONVEX_HULL], &settled[rule]);
        non_convex +=
            settled[CONVEX_HULL].lost_opportunity < settled[MARGINAL].lost_opportunity - 1;
        dc_arena_free(&arena);
    }
    assert_true(non_convex >= (range.last - range.first) / 2);
}

TEST(ON_SQLITE, aic_leaves_no_make_whole_to_a_unit_that_runs) {
    seeds range = seeds_to_try(100);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool_outcome pooled = {random_pool((uint64_t)seed, &arena)};
        dc_outcome outcome;
        dc_settlement settled[RULES];
        pooled.pool.penalties = (dc_penalties){1e5, 1e4, 1e3, 5e3};
        settle_pool(&pooled, &arena, &outcome, settled);
        for (size_t i = 0; i < pooled.pool.units.count; i++) {
            const dc_unit_schedule *own = &pooled.schedule.units[i];
            bool runs = !pooled.pool.units.at[i].renewable;
            for (int period = 0; period < pooled.pool.kept_count; period++)
                runs = runs && (!own->on[period] || own->output_mw[period] > 1);
            assert_that(!runs || settled[AIC].statements.at[i].make_whole < 1e-4,
                        "seed %d: %g for unit %zu", seed, settled[AIC].statements.at[i].make_whole,
                        i);
        }
        dc_arena_free(&arena);
    }
}

static void make_convex(dc_unit *unit, int periods, dc_arena *arena) {
    unit->min_up_periods = unit->min_down_periods = 1;
    unit->initial = (dc_unit_start){true, INFINITY};
    for (dc_unit_period *limits = unit->periods; limits < unit->periods + periods; limits++) {
        dc_offer *offer = dc_arena_copy(arena, limits->offer, 1, sizeof *offer);
        assert_non_null(offer);
        offer->starts.count = 0;
        offer->points.at =
            dc_arena_copy(arena, offer->points.at, offer->points.count, sizeof(dc_cost_point));
        assert_non_null(offer->points.at);
        for (size_t i = 0; i < offer->points.count; i++)
            offer->points.at[i].cost_per_h -= dc_offer_cost_per_h(limits->offer, 0);
        double ramp_mw = fmax(unit->periods->ramp_up_mw, 20);
        *limits = (dc_unit_period){0,    fmax(limits->max_mw, 1), ramp_mw, ramp_mw, 0, 0, 0,
                                   true, .offer = offer};
    }
}

/* Units here start and stop at no output, so being off is the same as being on at 0 MW. */
TEST(ON_SQLITE, a_convex_pool_has_the_same_prices_under_every_rule) {
    seeds range = seeds_to_try(100);
    dc_arena arena = {.error = &t.error};
    for (int seed = range.first; seed <= range.last; seed++) {
        dc_pool_outcome pooled = {random_pool((uint64_t)seed, &arena)};
        dc_pool *pool = &pooled.pool;
        dc_outcome outcome;
        dc_settlement settled[RULES];
        pool->kept_count = pool->period_count;
        pool->storages.count = 0;
        for (size_t i = 0; i < pool->units.count; i++)
            make_convex(&pool->units.at[i], pool->period_count, &arena);
        settle_pool(&pooled, &arena, &outcome, settled);
        for (size_t slot = 0; slot < dc_bus_slot(pool, pool->period_count, 0); slot++)
            for (int rule = RELAXED; rule <= CONVEX_HULL; rule++)
                assert_that(fabs(settled[rule].price[slot] - settled[MARGINAL].price[slot]) < 1e-3,
                            "seed %d: %g under %s, not %g", seed, settled[rule].price[slot],
                            settled[rule].rule, settled[MARGINAL].price[slot]);
        dc_arena_free(&arena);
    }
}

/* The most that the orders can earn, by trying every choice; NAN if that would take an LP. */
static double best_profit(const dc_day *day, const double *price) {
    double best = -INFINITY;
    for (int set = 0; set < 1 << day->orders.count; set++) {
        double profit = 0;
        unsigned groups = 0;
        for (int i = 0; i < (int)day->orders.count; i++) {
            const dc_order *order = &day->orders.at[i];
            bool accepted = set >> i & 1;
            if (order->min_ratio < 1 || isfinite(order->ramp_up_mw))
                return NAN;
            bool excluded = order->group >= 0 && groups >> order->group & 1;
            for (size_t parent = 0; parent < order->parents.count; parent++)
                excluded = excluded || !(set >> order->parents.at[parent] & 1);
            if (accepted && excluded)
                profit = -INFINITY;
            groups |= accepted && order->group >= 0 ? 1U << order->group : 0;
            profit -= accepted && order->type == DC_SCALABLE ? order->fixed_term : 0;
            for (const dc_step *at = order->steps.at; at < order->steps.at + order->steps.count;
                 at++) {
                double gain = dc_supply_sign(order->side) *
                              (price[dc_zone_slot(day, at->period, order->zone)] - at->price);
                profit += accepted * gain * at->min_mw +
                          (accepted || at->stop) * fmax(0, gain) * (at->quantity_mw - at->min_mw);
            }
        }
        best = fmax(best, profit);
    }
    return best;
}

static bool check_auction(int index, const dc_day *day, dc_arena *arena) {
    dc_outcome outcome = {0};
    dc_settlement hull;
    dc_clearing clearing = exactly;
    clearing.rule = (dc_rule)(index % 3);
    if (dc_auction.clear(day, &clearing, arena, &outcome) != DAYCLEAR_OK)
        return false;
    assert_ok(dc_settle_marginal(day, arena, &outcome));
    assert_ok(dc_settle(CONVEX_HULL, day, &outcome, &exactly, arena, &hull));
    check_books(index, &hull);
    check_least_lost(index, (dc_pricing_task){day, &outcome, &exactly, arena}, &hull,
                     outcome.marginal);
    double best = 0;
    for (size_t i = 0; i < hull.statements.count; i++)
        best += hull.statements.at[i].lost_opportunity + hull.statements.at[i].energy_revenue -
                hull.statements.at[i].cost;
    double tried = best_profit(day, hull.price);
    assert_that(isnan(tried) || fabs(best - tried) < 1e-4, "day %d: at best %g, not %g", index,
                best, tried);
    return hull.lost_opportunity < outcome.marginal->lost_opportunity - 1;
}

TEST(ON_SQLITE, no_prices_of_an_order_book_lose_less_opportunity_than_the_convex_hulls) {
    int count = seeds_to_try(200).last;
    int non_convex = 0;
    dc_market market;
    dc_arena arena = {.error = &t.error};
    import_random_days(11, count, WITH_SLOPES);
    assert_ok(dc_market_choose(&db()->store, &t.arena, NULL, &market));
    for (int day = 0; day < count; day++) {
        dc_stored_day stored;
        int64_t id = (int64_t)number(text("SELECT id FROM dc_days WHERE day = '%s'", date_of(day)));
        assert_ok(dc_day_load(&db()->store, &arena, &(dc_run){.market = market}, id, &stored));
        non_convex += check_auction(day, &stored.day, &arena);
        dc_arena_free(&arena);
    }
    assert_true(non_convex > count / 4);
}

TEST(ON_BOTH, rules_added_to_finished_order_books_are_as_if_asked_at_once) {
    dayclear_replay_options options = run_named("once");
    dayclear_verify_summary checked;
    import_random_days(12, t.postgres ? 12 : seeds_to_try(100).last, WITH_SLOPES);
    options.pricing = "convex-hull";
    (void)dayclear_replay(db(), &options, NULL);
    options = run_named("later");
    (void)dayclear_replay(db(), &options, NULL);
    options.pricing = "convex-hull";
    options.price_only = true;
    assert_ok(dayclear_replay(db(), &options, NULL));
    (void)dayclear_verify(db(), &(dayclear_verify_options){.run = "later"}, &checked);
    assert_that(checked.violations == 0 && checked.days_checked > 10, "%s", dayclear_message(db()));
    assert_string_equal(results_of("later"), results_of("once"));
}
