/* The strategy study, and the screening views. */
#include "tests/support.h"

#include <math.h>

#define NAMED_ORDERS "day,period,zone,side,price,quantity_mw,price_end,participant\n"

/* The options end with NULL. */
static ending study(const char *run, const char *participant, const char *model, const char *option,
                    const char *value) {
    return command("study", "strategy", "--run", run, "--participant", participant, "--model",
                   model, option, value);
}

static double measure(const char *run, const char *case_name, const char *name) {
    return number(text("SELECT sum(value) FROM study_results WHERE run = '%s' AND case_name = '%s' "
                       "AND measure = '%s'",
                       run, case_name, name));
}

/* The price is 100 - Q and both costs are 10: each sells 30 at 40. */
TEST(ON_BOTH, a_cournot_duopoly_reaches_the_textbook_equilibrium) {
    put_file("m/orders.csv",
             NAMED_ORDERS "2024-01-01,1,A,buy,100,100,0,town\n"
                          "2024-01-01,1,A,sell,10,80,,one\n2024-01-01,1,A,sell,10,80,,two\n");
    import("m");
    assert_int_equal(study("r", "one,two", "cournot", NULL, NULL).status, 0);
    assert_near(measure("r", "strategic/one", "volume_mwh"), 30, 0.05);
    assert_near(measure("r", "strategic/two", "volume_mwh"), 30, 0.05);
    assert_near(measure("r", "strategic/two", "profit"), 900, 2);
    assert_near(measure("r", "strategic/one", "remaining_gain"), 0, 0.01);
    assert_near(measure("r", "strategic", "converged"), 1, 0);
    assert_rows("SELECT round(price) FROM case_prices ORDER BY case_name", "10; 40");
}

/* Only the high demand needs both: they undercut each other, until one does better at the cap. */
TEST(ON_SQLITE, a_price_war_is_reported_as_a_cycle) {
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,10.1\n");
    put_file("m/orders.csv",
             NAMED_ORDERS "2024-01-01,1,A,buy,10.1,100,,town\n2024-01-01,1,A,sell,10,80,,one\n"
                          "2024-01-01,1,A,sell,10,80,,two\n");
    put_file("m/demand_scenarios.csv", "day,period,zone,scenario,change_mw,probability\n2024-01-01,"
                                       "1,A,low,-40,0.4\n2024-01-01,1,A,high,0,0.6\n");
    import("m");
    assert_int_equal(study("r", "one,two", "bertrand", NULL, NULL).status, 0);
    assert_int_equal(study("short", "one,two", "bertrand", "--rounds", "1").status, 0);
    assert_rows("SELECT DISTINCT status FROM run_days", "feasible");
    assert_contains(rows("SELECT message FROM run_days WHERE run = 'r'"), "cycle in 1 period and");
    assert_contains(rows("SELECT message FROM run_days WHERE run = 'short'"), "still move in 1");
    assert_true(measure("r", "strategic", "cycle_length") > 1);
    assert_true(measure("r", "strategic/one", "remaining_gain") > 0.01);
}

static void import_town(void) {
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,200\n");
    put_file("m/orders.csv",
             NAMED_ORDERS "2024-01-01,1,A,buy,200,100,,town\n2024-01-01,1,A,sell,10,60,,a*1\n"
                          "2024-01-01,1,A,sell,20,30,,a2\n2024-01-01,1,A,sell,30,20,,ax1\n"
                          "2024-01-01,1,A,sell,90,50,,peak\n");
    put_file("m/owners.csv", "bidder,owner\na*1,<big>\na2,<big>\n");
    import("m");
}

/* By holding 20 MW back it gets the peaker's price for 80. */
TEST(ON_BOTH, the_stored_bids_replay_to_the_profit_that_is_reported) {
    import_town();
    assert_int_equal(study("r", "<big>", "cournot", "--max-withheld", "0.2").status, 0);
    assert_near(measure("r", "base", "profit"), 1500, 1e-6);
    assert_near(measure("r", "strategic", "bound"), 80 * 90 - 1000, 1e-3);
    assert_near(measure("r", "strategic", "profit"), 80 * 90 - 1000, 2);
    assert_near(measure("r", "strategic", "consumer_cost"), 9000, 1e-6);
    assert_near(measure("r", "strategic", "market_share"), 0.8, 1e-3);
    dayclear_replay_options options = run_named("again");
    options.scenario = "r:bids";
    replay_with(options);
    assert_near(number("SELECT sum(accepted_mw * (price - order_price)) FROM order_results WHERE "
                       "run = 'again' "
                       "AND participant IN ('a*1', 'a2')"),
                measure("r", "strategic", "profit"), 1e-6);
    assert_rows("SELECT accepted_mw FROM order_results WHERE run = 'again' AND participant = 'ax1'",
                "20");
    assert_contains(command("verify", "--run", "r").out, " 0 violations");
}

TEST(ON_BOTH, a_sweep_trades_profit_for_share_and_the_report_draws_it) {
    import_town();
    put_file("costs.csv", "bidder,marginal_cost\n<big>,5\n");
    import("costs.csv");
    assert_int_equal(study("r", "<big>", "supply-function", "--weight", "0:1:0.5").status, 0);
    assert_near(measure("r", "base", "profit"), 90 * 25, 1e-6);
    assert_near(measure("r", "strategic@0", "profit"), 80 * 85, 2);
    assert_near(measure("r", "strategic@1", "volume_mwh"), 90, 1e-6);
    assert_int_equal(command("report", "--run", "r", "-o", "r.html").status, 0);
    assert_contains(file_text("r.html"), "What &#60;big&#62; could have had");
    assert_contains(file_text("r.html"), "Profit against market share");
}

/* A higher price would call the block in. */
TEST(ON_SQLITE, blocks_are_held_in_the_search_and_decided_in_the_replay) {
    import_town();
    put_file("b.csv", "day,order_id,zone,side,price,first_period,last_period,quantity_mw\n2024-01-"
                      "01,b,A,sell,40,1,1,25\n");
    import("b.csv");
    assert_int_equal(study("c", "<big>", "cournot", NULL, NULL).status, 0);
    assert_int_equal(study("b", "<big>", "bertrand", NULL, NULL).status, 0);
    assert_int_equal(study("s", "<big>", "supply-function", NULL, NULL).status, 0);
    assert_contains(rows("SELECT message FROM run_days WHERE run = 's'"),
                    "keep their base-run decisions");
    assert_true(measure("s", "strategic", "profit") >=
                fmax(measure("c", "strategic", "profit"), measure("b", "strategic", "profit")));
}

TEST(ON_BOTH, the_screens_count_by_owner_in_auctions_and_pools) {
    import_town();
    replay("r");
    assert_rows("SELECT participant, market_share, residual_supply_index, pivotal FROM "
                "participant_shares ORDER BY 2, 3",
                "peak 0 1.1 0; ax1 0.1 1.4 0; <big> 0.9 0.7 1");
    assert_rows("SELECT sellers, hhi, largest_share FROM concentration", "2 8200 0.9");
    assert_rows("SELECT participant, hours FROM pivotal_hours", "<big> 1");
    put_file("p/units.csv",
             "unit,bus,min_mw,max_mw,marginal_cost\ncoal,A,0,100,20\ngas,A,0,80,60\n");
    put_file(
        "p/demand.csv",
        "day,period,bus,demand_mw\n2024-01-01,1,A,70\n2024-01-01,2,A,90\n2024-01-01,3,A,130\n");
    import("p", .market = "p");
    assert_int_equal(command("replay", "--market", "p").status, 0);
    assert_rows("SELECT participant, hours FROM pivotal_hours WHERE run = 'p' ORDER BY 1",
                "coal 2; gas 1");
    assert_contains(
        command("study", "strategy", "--market", "p", "--participant", "coal", "--model", "cournot")
            .err,
        "pool");
}

TEST(ON_SQLITE, a_file_of_owners_joins_an_exchanges_market) {
    import(sample("gme"));
    put_file("owners.csv", "bidder,owner\nx,y\n");
    import("owners.csv");
    assert_rows("SELECT market FROM owners", "gme");
}

TEST(ON_SQLITE, an_unknown_producer_is_refused) {
    import_town();
    assert_contains(study("r", "nobody", "cournot", NULL, NULL).err,
                    "no participant or owner \"nobody\"");
    assert_contains(study("t", "a2,A2", "cournot", NULL, NULL).err, "names A2 twice");
    assert_int_equal(study("w", "<big>", "cournot", "--weight", "2").status, 2);
    assert_int_equal(study("m", "<big>", "stackelberg", NULL, NULL).status, 2);
    fresh_database();
    put_file("plain.csv", ORDERS "2024-01-01,1,A,buy,50,10\n2024-01-01,1,A,sell,20,20\n");
    import("plain.csv");
    assert_contains(study("r", "one", "cournot", NULL, NULL).err, "no participants and no ids");
}

TEST(ON_SQLITE, the_shipped_case_is_proven_and_pays_within_ticks_of_its_bound) {
    import(text("%s/import/examples/five-zones", t.root));
    assert_int_equal(study("r", "dominant", "bertrand", "--max-markup", "0.3").status, 0);
    assert_rows("SELECT status FROM run_days", "optimal");
    assert_true(measure("r", "strategic", "profit") > 1.3 * measure("r", "base", "profit"));
    assert_true(measure("r", "strategic", "gap") < 1e-3);
}
