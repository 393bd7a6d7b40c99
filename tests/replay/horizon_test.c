/* The rules by which stored rows become a pool, without the engine. */
#include "tests/support.h"

#include "market/carried.h"
#include "pricing/margins.h"
#include "store/load_pool.h"
#include "store/markets.h"

#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"

static void put_days(int days, int periods) {
    const char *all = "day,period,bus,demand_mw\n";
    for (int i = 0; i < days * periods; i++)
        all = text("%s2024-01-%02d,%d,A,%d\n", all, i / periods + 1, i % periods + 1, i);
    put_file("m/demand.csv", all);
}

static dc_pool first_day(double look_ahead_h, const char *carried) {
    dc_market market;
    dc_pool pool;
    import("m", .replace = true);
    assert_ok(dc_market_choose(&db()->store, &t.arena, NULL, &market));
    assert_ok(dc_pool_load(&db()->store, &t.arena, &market, "2024-01-01",
                           &(dc_horizon_options){look_ahead_h, false}, carried, &pool));
    return pool;
}

static const char *limits(const dc_pool *pool, int unit, int period) {
    const dc_unit_period *p = &pool->units.at[unit].periods[period];
    return !p->available ? "out"
                         : text("%g-%g ramps %g %g start %g stop %g %g%s", p->min_mw, p->max_mw,
                                p->ramp_up_mw, p->ramp_down_mw, p->start_mw, p->stop_mw,
                                p->stop_with_reserve_mw, p->must_run ? " must" : "");
}

TEST(ON_BOTH, ramps_and_must_run_give_way_to_availability) {
    put_days(1, 7);
    put_file("m/units.csv", UNITS
             ",ramp_mw_per_h,shutdown_mw,min_up_h,min_down_h,must_run,initial_on_h,initial_mw\n"
             "G,A,50,100,20,10,70,9,2.5,1,1,90\n");
    put_file("m/availability.csv", "day,period,unit,max_mw,min_mw\n2024-01-01,1,G,60,\n"
                                   "2024-01-01,2,G,100,80\n2024-01-01,3,G,40,\n");
    dc_pool pool = first_day(24, NULL);
    assert_string_equal(limits(&pool, 0, 0), "50-60 ramps 10 30 start 60 stop 60 70 must");
    assert_string_equal(limits(&pool, 0, 1), "80-100 ramps 30 10 start 90 stop inf inf must");
    assert_string_equal(limits(&pool, 0, 2), "out");
    assert_true(!pool.units.at->periods[4].must_run && pool.units.at->periods[5].must_run);
    assert_int_equal(pool.units.at->initial.held_periods, 2);
    assert_int_equal(pool.units.at->min_down_periods, 3);
}

TEST(ON_SQLITE, a_unit_is_held_on_until_it_can_stop) {
    put_days(1, 3);
    put_file("m/units.csv",
             UNITS ",shutdown_mw,ramp_mw_per_h,initial_on_h\nG,A,50,100,20,70,30,5\n");
    dc_pool pool = first_day(0, NULL);
    assert_string_equal(limits(&pool, 0, 0), "50-100 ramps inf inf start 80 stop 70 70");
    assert_int_equal(pool.units.at->initial.held_periods, 0);
    assert_int_equal(first_day(0, "G\ton\t5\t65\t5\t0\n").units.at->initial.held_periods, 0);
    assert_int_equal(first_day(0, "G\ton\t5\t65\t6\t0\n").units.at->initial.held_periods, 1);
}

TEST(ON_BOTH, the_look_ahead_has_each_days_own_offers) {
    put_days(3, 24);
    put_file("m/units.csv", "day," UNITS ",no_load_cost\n,G,A,0,100,20,7\n2024-01-02,G,A,0,80,30,\n"
                            "2024-01-01,once,A,0,9,1,\n2024-01-02,new,B,0,9,1,\n");
    dc_pool pool = first_day(24.5, NULL);
    assert_true(pool.kept_count == 24 && pool.period_count == 49 && pool.units.count == 2 &&
                pool.bus_count == 1);
    assert_near(pool.demand_mw[48], 48, 0);
    const dc_unit_period *periods = pool.units.at->periods;
    assert_near(dc_offer_cost_per_h(periods[23].offer, 10), 207, 0);
    assert_near(dc_offer_cost_per_h(periods[24].offer, 10), 300, 0);
    assert_true(periods[47].max_mw == 80 && periods[48].max_mw == 100);
    assert_string_equal(limits(&pool, 1, 24), "out");
}

TEST(ON_SQLITE, a_day_that_ends_early_has_no_look_ahead) {
    put_days(2, 23);
    put_file("m/units.csv", UNITS "\nG,A,0,100,20\n");
    assert_int_equal(first_day(24, NULL).period_count, 23);
}

TEST(ON_SQLITE, reserve_is_open_by_offer_region_and_ramp) {
    put_days(1, 1);
    put_file("m/buses.csv", "bus,region\nA,north\nB,south\n");
    put_file("m/units.csv", UNITS ",ramp_up_mw_per_h,ramp_down_mw_per_h,renewable\n"
                                  "a,A,0,100,20,60,30,0\nb,B,0,100,20,,,0\nw,A,0,100,0,,,1\n");
    put_file("m/products.csv",
             "product,direction,region,response_minutes\nfast,up,north,10\nlow,down,,20\n");
    put_file("m/offers.csv", "unit,product,max_mw,price\na,low,50,3\nw,low,4,\n");
    dc_pool pool = first_day(0, NULL);
    const char *offers = "";
    for (const dc_unit *unit = pool.units.at; unit < pool.units.at + pool.units.count; unit++)
        for (size_t i = 0; i < unit->reserves.count; i++)
            offers = text("%s%s %s %g %g; ", offers, unit->name,
                          pool.products.at[unit->reserves.at[i].product].name,
                          unit->reserves.at[i].max_mw, unit->reserves.at[i].price);
    assert_string_equal(offers, "a fast 10 0; a low 10 3; w low 4 0; ");
}

TEST(ON_SQLITE, carried_state_reads_back_to_the_bit) {
    put_days(1, 2);
    put_file("m/units.csv", UNITS "\nidle one,A,0,100,90\nrunning,A,0,100,20\n");
    put_file("m/storage.csv",
             "unit,bus,charge_mw,discharge_mw,capacity_mwh,initial_mwh\nbattery,A,1,1,10,9\n");
    dc_pool pool = first_day(0, NULL);
    dc_unit_schedule units[] = {{(bool[]){false, false}, (double[]){0, 0}},
                                {(bool[]){false, true}, (double[]){0, 0.1 + 0.2}}};
    dc_schedule schedule = {units, &(dc_storage_schedule){.stored_mwh = (double[]){0, 1 / 3.0}}};
    const char *carried = NULL;
    assert_ok(dc_carried_write(&pool, &schedule, &t.arena, &carried));
    pool = first_day(0, carried);
    assert_true(!pool.units.at[0].initial.on && isinf(pool.units.at[0].initial.hours));
    dc_unit_start start = pool.units.at[1].initial;
    assert_true(start.on && start.hours == 1 && start.output_mw == 0.1 + 0.2);
    assert_true(pool.storages.at->initial_mwh == 1 / 3.0 &&
                pool.storages.at->final_mwh == 1 / 3.0 + 1 + 1);
    dc_carried_states states;
    assert_int_equal(dc_carried_read("running\ton\t1\n", &t.arena, &states), DAYCLEAR_FAILED);
}

TEST(ON_SQLITE, a_margin_gives_the_accepted_volume_though_the_price_is_a_little_off) {
    dc_bid bids[] = {{0, 0, DC_BUY, 30, 30, 10},
                     {0, 0, DC_SELL, 30, 30, 8},
                     {1, 0, DC_BUY, 60, 20, 100},
                     {2, 0, DC_BUY, 0, 0, 10}};
    dc_pool_outcome outcome = {
        .pool = {.kept_count = 3, .bus_count = 1, .bids = {bids, DC_COUNT(bids)}},
        .schedule = {.accepted_mw = (double[]){5, 2, 50, 4},
                     .price = (double[]){30 + 1e-9, 40.3, 0.01}}};
    assert_ok(dc_find_margins(&outcome, &t.arena));
    dc_margin tied = outcome.orders.at[0].result.margin;
    assert_true(tied.price == 30 && tied.buy_ratio == 0.5 && tied.sell_ratio == 0.25);
    assert_near(outcome.orders.at[1].result.margin.price, 40, 1e-6);
    assert_near(outcome.orders.at[2].result.bought_mw, 4, 1e-9);
}
