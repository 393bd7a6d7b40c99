/* The stored totals of each participant's simple orders are what the views work out without them.
 */
#include "tests/support.h"

#include "base/random.h"
#include "tests/sizes.h"

#include <math.h>

enum { PERIODS = 4, ORDERS_A_BOOK = 6, PARTICIPANTS = 5 };

#define NAMED_ORDERS "day,period,period_minutes,zone,side,price,price_end,quantity_mw,participant\n"

static const char totals[] = "SELECT count(*) FROM dc_participant_totals";

/* Round prices, so that orders tie with each other and with the floor and the cap. */
static const char *random_order(dc_random *random, const char *when, const char *zone, bool sale) {
    int price = 10 * dc_random_int(random, 0, 10);
    int rise = dc_random_int(random, 0, 2) ? 0 : 20;
    int end = sale ? (int)fmin(100, price + rise) : (int)fmax(0, price - rise);
    return text("%s,%s,%s,%d,%d,%d,firm %d\n", when, zone, sale ? "sell" : "buy", price, end,
                dc_random_int(random, 1, 40), dc_random_int(random, 1, PARTICIPANTS));
}

/* Quarter-hourly and hourly orders in two zones, with blocks that part the rules' prices. */
static void import_days(int days) {
    dc_random random = {7};
    const char *orders = NAMED_ORDERS;
    const char *blocks =
        "day,order_id,zone,side,price,first_period,last_period,quantity_mw,participant\n";
    for (int i = 0; i < days; i++) {
        const char *day = text("%d-01-01", 2001 + i);
        for (int period = 0; period <= PERIODS; period++) {
            const char *when = period ? text("%s,%d,15", day, period) : text("%s,1,60", day);
            for (int order = 0; order < 2 * ORDERS_A_BOOK; order++)
                orders = text(
                    "%s%s", orders,
                    random_order(&random, when, order < ORDERS_A_BOOK ? "A" : "B", order % 2 == 0));
        }
        blocks = text("%s%s,block,A,sell,%d,1,%d,45,firm 1\n", blocks, day,
                      dc_random_int(&random, 10, 40), PERIODS);
    }
    put_file("m/market.csv", "key,value\nperiod_minutes,15\nprice_floor,0\nprice_cap,100\n");
    put_file("m/orders.csv", orders);
    put_file("m/blocks.csv", blocks);
    import("m");
}

static void replay_under_two_rules(const char *run, const char *scenario) {
    dayclear_replay_options options = run_named(run);
    options.pricing = "convex-hull";
    options.scenario = scenario;
    replay_with(options);
}

TEST(ON_BOTH, stored_totals_are_those_that_the_views_work_out) {
    import_days(case_count(6));
    store_scenario("changed", "action,target,zone,name,side,participant,field,value,price\n"
                              "remove,orders,,,,firm 2,,,\n"
                              "shift,orders,,,sell,firm 3,price,-25,\n"
                              "scale,orders,B,,buy,,,1.5,\n"
                              "add,order,A,extra,sell,,,5,1\n");
    replay_under_two_rules("base", NULL);
    replay_under_two_rules("changed", "changed");
    assert_rows("SELECT count(*) FROM dc_cleared_rules WHERE has_totals = 0", "0");
    assert_true(number("SELECT sum(make_whole) FROM dc_participant_totals") > 0);
    assert_true(number("SELECT sum(lost_opportunity) FROM dc_participant_totals") > 0);
    execute("CREATE TABLE stored AS SELECT * FROM settlements");
    execute("DELETE FROM dc_participant_totals");
    execute("CREATE TABLE derived AS SELECT * FROM settlements");
    const char *count = rows("SELECT count(*) FROM derived");
    assert_rows("SELECT count(*) FROM stored", count);
    assert_rows(
        "SELECT count(*) FROM stored a JOIN derived b USING (run, day, pricing, participant) "
        "WHERE abs(a.energy_mwh - b.energy_mwh) + abs(a.revenue - b.revenue) + "
        "abs(a.cost - b.cost) + abs(a.make_whole - b.make_whole) + "
        "abs(a.lost_opportunity - b.lost_opportunity) < 1e-9",
        count);
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = "changed"}, NULL));
}

static void replay_book(const char *market, const char *last_seller) {
    const char *orders = NAMED_ORDERS;
    for (int period = 1; period <= PERIODS; period++)
        orders = text("%s2024-01-01,%d,60,A,buy,50,,10,Retail\n2024-01-01,%d,60,A,sell,20,,30,%s\n",
                      orders, period, period, period < PERIODS ? "Hydro" : last_seller);
    put_file(text("%s/orders.csv", market), orders);
    import(market, .market = market);
    dayclear_replay_options options = run_named(market);
    options.market = market;
    replay_with(options);
}

TEST(ON_SQLITE, totals_are_stored_only_for_a_few_participants_with_all_the_orders) {
    replay_book("unnamed", "");
    replay_book("many", "Gas");
    assert_rows(totals, "0");
    replay_book("few", "Hydro");
    assert_rows(totals, "2");
    assert_rows("SELECT run, sum(profit) FROM settlements GROUP BY 1 ORDER BY 1",
                "few 1200; many 1200; unnamed 1200");
}
