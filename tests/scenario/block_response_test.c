/* The response of blocks to a what-if: its inputs, the fit, and replays that apply one.
 *
 * In these markets the price is a tenth of the supply, and half of 600 MW of sale blocks are
 * matched. So a rise of sell_rise brings in 150 MW, and twice that rise 225 MW. */
#include "tests/support.h"

#define TOTALS "day,period,zone,side,offered_mw,matched_mw\n"
#define WHAT_IFS "day,period,location,shift_mw,price\n"

/* The published prices are those of a sell_rise of 20 and a sell_fall of 10. On day `odd` they are
 * 7 higher. */
static void put_market(int days, int odd) {
    const char *orders = "day,period,zone,side,price,price_end,quantity_mw\n";
    const char *totals = TOTALS;
    const char *what_ifs = WHAT_IFS;
    for (int day = 1; day <= days; day++) {
        for (int period = 1; period <= 2; period++) {
            const char *at = text("2025-01-%02d,%d,Z", day, period);
            int price = 40 + day + 10 * period;
            int more = price + (day == odd ? 7 : 0);
            orders = text("%s%s,sell,0,300,3000\n%s,buy,1000,,%d\n", orders, at, at, 10 * price);
            totals = text("%s%s,sell,600,300\n", totals, at);
            what_ifs = text("%s%s,350,%d\n%s,625,%d\n%s,-250,%d\n", what_ifs, at, more + 20, at,
                            more + 40, at, more - 10);
        }
    }
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,1000\ncurrency,EUR\n");
    put_file("m/orders.csv", orders);
    put_file("m/block_totals.csv", totals);
    put_file("m/published_what_ifs.csv", what_ifs);
}

static void assert_succeeds(ending done) {
    assert_that(done.status == 0, "%s%s", done.out, done.err);
}

#define fit(...)                                                                                   \
    assert_succeeds(command("study", "response", "--run", "fit", "--day-weight", "0", __VA_ARGS__))

static double measure(const char *case_name, const char *name) {
    return number(text("SELECT value FROM study_results WHERE run = 'fit' AND case_name = '%s' "
                       "AND measure = '%s'",
                       case_name, name));
}

static dayclear_replay_options what_if(const char *run, const char *changes) {
    dayclear_replay_options options = run_named(run);
    store_scenario(run, text("action,target,zone,first_period,last_period,value\n%s", changes));
    options.scenario = run;
    options.block_response = "fit";
    return options;
}

static void assert_price(const char *run, const char *zone, int period, double expected) {
    assert_near(number(text("SELECT price FROM prices WHERE run = '%s' AND location = '%s' AND "
                            "period = %d AND pricing = 'marginal'",
                            run, zone, period)),
                expected, 0.05);
}

TEST(ON_BOTH, a_fit_finds_the_response_behind_published_what_ifs) {
    put_market(4, 4);
    import("m");
    fit("--hold-out", "0.25");
    assert_near(measure("parameters", "sell_rise"), 20, 0.5);
    assert_near(measure("parameters", "sell_fall"), 10, 0.25);
    assert_rows("SELECT count(*) FROM study_results WHERE measure IN ('buy_rise', 'buy_fall')",
                "0");
    assert_rows("SELECT case_name FROM study_results WHERE measure = 'held_out' AND value = 1",
                "2025-01-04");
    assert_near(measure("fitted", "mean_error"), 0, 0.2);
    assert_near(measure("fitted", "mean_error_without"), (15 + 22.5 + 15) / 3.0, 1e-6);
    assert_near(measure("held_out", "mean_error"), 7, 0.2);
    assert_succeeds(command("verify", "--run", "fit"));
}

TEST(ON_SQLITE, a_fit_keeps_to_its_range_of_days) {
    put_market(4, 1);
    import("m");
    fit("--from", "2025-01-02", "--to", "2025-01-03");
    assert_rows("SELECT case_name FROM study_results WHERE measure = 'held_out' ORDER BY 1",
                "2025-01-02; 2025-01-03");
}

TEST(ON_BOTH, blocks_answer_the_change_of_the_days_mean_price) {
    put_market(1, 0);
    shell("rm m/published_what_ifs.csv");
    import("m");
    fit("--sell-rise", "20", "--sell-fall", "10");
    replay_with(what_if("more", "shift,demand,,,,350\n"));
    replay_with(what_if("less", "shift,demand,,,,-250\n"));
    replay_with(what_if("peak", "shift,demand,,2,2,700\n"));
    assert_price("more", "Z", 1, 51 + 20);
    assert_price("less", "Z", 2, 61 - 10);
    assert_price("peak", "Z", 1, 51 - 15);
    assert_price("peak", "Z", 2, 61 + 55);
    assert_contains(rows("SELECT message FROM run_days WHERE run = 'more'"),
                    "rests on the fit fit");
    assert_near(number("SELECT value FROM study_results WHERE run = 'more' AND measure = "
                       "'block_supply_mwh'"),
                300, 1);
}

TEST(ON_SQLITE, a_change_without_effect_leaves_the_prices_exact) {
    put_market(1, 0);
    import("m");
    fit("--sell-rise", "20");
    replay("base");
    replay_with(what_if("same", "scale,demand,,,,1\n"));
    assert_rows("SELECT change FROM price_changes WHERE run = 'same' AND against = 'base'", "0; 0");
}

TEST(ON_BOTH, a_run_outlives_its_fit_and_takes_more_pricing_rules) {
    put_market(1, 0);
    import("m");
    fit("--sell-rise", "20");
    replay_with(what_if("more", "shift,demand,,,,350\n"));
    assert_ok(dayclear_delete_run(db(), "fit"));
    assert_succeeds(command("price", "--run", "more", "--pricing", "convex-hull"));
    assert_succeeds(command("verify", "--run", "more"));
    assert_near(number("SELECT price FROM prices WHERE pricing = 'convex-hull' AND period = 1"), 71,
                0.05);
    execute("UPDATE dc_measures SET value = 5 WHERE measure = 'mean_price_change'");
    assert_int_not_equal(command("verify", "--run", "more").status, 0);
}

TEST(ON_SQLITE, coupled_zones_answer_together) {
    put_file("m/orders.csv", "day,period,zone,side,price,price_end,quantity_mw\n"
                             "2025-01-01,1,A,sell,0,300,3000\n2025-01-01,1,A,buy,1000,,500\n"
                             "2025-01-01,1,B,sell,0,300,3000\n2025-01-01,1,B,buy,1000,,500\n");
    put_file("m/capacities.csv", CAPACITIES "2025-01-01,1,A,B,900\n2025-01-01,1,B,A,900\n");
    put_file("m/block_totals.csv",
             TOTALS "2025-01-01,1,A,sell,600,300\n2025-01-01,1,B,buy,600,300\n");
    import("m");
    fit("--sell-rise", "20", "--buy-rise", "20");
    replay_with(what_if("more", "shift,demand,A,,,700\n"));
    assert_price("more", "B", 1, 50 + 20);
}

TEST(ON_SQLITE, a_response_needs_a_fit_totals_and_the_same_currency) {
    dayclear_replay_summary summary;
    put_market(1, 0);
    shell("rm m/published_what_ifs.csv && cp -r m bare && rm bare/block_totals.csv && "
          "cp -r m yen && sed -i s/EUR/JPY/ yen/market.csv");
    import("m");
    assert_contains(command("study", "response").err, "or give --sell-rise");
    replay("base");
    fit("--sell-rise", "20");
    import("bare");
    import("yen");
    dayclear_replay_options options = what_if("more", "shift,demand,,,,350\n");
    options.market = "bare";
    assert_fails(dayclear_replay(db(), &options, &summary), "market bare has no block totals");
    options.market = "yen";
    assert_fails(dayclear_replay(db(), &options, &summary), "is in EUR, and market yen in JPY");
    options.block_response = "base";
    assert_fails(dayclear_replay(db(), &options, &summary), "run base holds no fit");
}

TEST(ON_BOTH, contradictory_what_ifs_and_totals_are_refused) {
    put_file("a.csv", WHAT_IFS "2025-01-01,1,Z,5,10\n2025-01-01,1,Z,5,11\n");
    assert_fails(try_import("a.csv"), "line 3: contradicts line 2");
    put_file("b.csv", TOTALS "2025-01-01,1,Z,sell,5,6\n");
    assert_fails(try_import("b.csv"), "more is matched than was offered");
    put_file("c.csv", WHAT_IFS "2025-01-01,1,Z,5,10\n2025-01-01,1,Z,5,10\n");
    import("c.csv");
    assert_rows("SELECT shift_mw, price FROM published_what_ifs", "5 10");
}

TEST(ON_BOTH, jepx_and_henex_give_their_what_ifs_and_block_totals) {
    import(sample("jepx-what-if"));
    assert_rows("SELECT location, shift_mw, price FROM published_what_ifs WHERE period = 1 "
                "ORDER BY shift_mw",
                "SYSTEM -5000 4000; SYSTEM -1000 10350; SYSTEM -500 10900; SYSTEM 500 11500; "
                "SYSTEM 1000 12010; SYSTEM 5000 17250");
    assert_rows("SELECT zone, side, offered_mw, matched_mw FROM block_totals WHERE period = 1 "
                "ORDER BY side",
                "SYSTEM buy 600 450.5; SYSTEM sell 2400 700");
    import(sample("henex"));
    assert_rows("SELECT offered_mw, matched_mw FROM block_totals WHERE zone = 'GR' AND period = 1 "
                "AND side = 'sell'",
                "180 50");
}
