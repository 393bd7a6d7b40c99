/* The commitment study. */
#include "tests/uncertainty/whole.h"

#include "tests/commitment/random_pool.h"

static const struct {
    const char *name, *option;
    double setting;
} methods[] = {{"deterministic"},
               {"stochastic"},
               {"mixture"},
               {"moment"},
               {"robust", "--budget", 2},
               {"wasserstein", "--radius", 0.25},
               {"chance", "--risk", 0.4}};

enum { STOCHASTIC = 1, MOMENT = 3, ROBUST, WASSERSTEIN };

static dayclear_replay_options study(const char *market, size_t method, double setting,
                                     bool cover) {
    dayclear_replay_options options =
        run_named(text("%s-%s-%g", market, methods[method].name, setting));
    const dayclear_option own[] = {
        {"--method", methods[method].name},
        {"--spill-cost", "5"},
        {methods[method].option ? methods[method].option : "--seed", text("%g", setting)},
        {"--cover-unit-loss", ""}};
    options.study = "commitment";
    options.market = market;
    options.gap = 0;
    options.options = dc_arena_copy(&t.arena, own, DC_COUNT(own), sizeof *own);
    options.option_count = cover ? 4 : 3;
    return options;
}

static double measure(const char *run, const char *name) {
    return number(text("SELECT sum(value) FROM study_results WHERE run = '%s' AND measure = '%s'",
                       run, name));
}

static double total_cost(dayclear_replay_options options) {
    replay_with(options);
    assert_rows(text("SELECT DISTINCT status FROM run_days WHERE run = '%s'", options.run),
                "optimal");
    return measure(options.run, "total_cost");
}

static small_day import_small_day(const char *market, int seed, double spread) {
    small_day day = put_small_day(market, (uint64_t)seed, spread);
    import(market, .market = market);
    return day;
}

TEST(ON_SQLITE, every_method_agrees_with_its_whole_milp) {
    seeds tried = seeds_to_try(9);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        const char *market = text("m%d", seed);
        small_day day = import_small_day(market, seed, 1);
        for (size_t i = 0; i < DC_COUNT(methods); i++) {
            double found = total_cost(study(market, i, methods[i].setting, day.cover));
            double expected = solve_whole(&day, methods[i].name, methods[i].setting);
            assert_that(fabs(found - expected) < 0.02, "seed %d, %s: %.4f, not %.4f", seed,
                        methods[i].name, found, expected);
        }
    }
}

TEST(ON_SQLITE, a_study_out_of_time_has_a_schedule_and_a_true_bound) {
    seeds tried = seeds_to_try(3);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        const char *market = text("m%d", seed);
        small_day day = import_small_day(market, seed, 1);
        for (size_t i = 0; i < DC_COUNT(methods); i++) {
            dayclear_replay_options options = study(market, i, methods[i].setting, day.cover);
            double optimum = solve_whole(&day, methods[i].name, methods[i].setting);
            options.time_limit_s = 1e-9;
            replay_with(options);
            double bound = number(text("SELECT bound FROM run_days WHERE run = '%s'", options.run));
            double cost = measure(options.run, "total_cost");
            assert_that(isfinite(bound) && bound <= optimum + 0.02 && cost >= optimum - 0.02,
                        "seed %d, %s: %.4f to %.4f, but the optimum is %.4f", seed, methods[i].name,
                        bound, cost, optimum);
        }
    }
}

TEST(ON_BOTH, without_uncertainty_the_methods_agree_with_each_other_and_the_outcome) {
    small_day day = import_small_day("m", 1, 0);
    double expected = solve_whole(&day, "deterministic", 0);
    for (size_t i = 0; i < DC_COUNT(methods); i++) {
        dayclear_replay_options options = study("m", i, methods[i].setting, false);
        assert_near(total_cost(options), expected, 0.01);
        assert_near(measure(options.run, "realised_cost"), expected, 0.01);
    }
    assert_int_equal(command("report", "--run", "m-robust-2", "-o", "r.html").status, 0);
    assert_contains(file_text("r.html"), "<td>wasserstein</td>");
    execute("UPDATE dc_hedges SET scheduled_mw = scheduled_mw + 50");
    ending verified = command("verify", "--run", "m-robust-2");
    assert_int_equal(verified.status, 1);
    assert_contains(verified.out, "cannot have been scheduled");
    assert_contains(verified.out, "beyond its reserve");
}

TEST(ON_SQLITE, cost_never_falls_as_the_budget_or_the_radius_grows) {
    for (int seed = 11; seed <= 13; seed++) {
        const char *market = text("m%d", seed);
        import_small_day(market, seed, 1);
        for (size_t method = ROBUST; method <= WASSERSTEIN; method++) {
            double first = total_cost(study(market, method - ROBUST, 0, false));
            double last = first;
            for (int setting = 0; setting <= 3; setting++) {
                double cost = total_cost(study(market, method, setting, false));
                assert_true(cost > last - 0.01 && (setting > 0 || cost < first + 0.01));
                last = cost;
            }
            assert_true(last > first + 1);
        }
    }
}

static void assert_refused(const char *file, const char *content, size_t method,
                           const char *cause) {
    fresh_database();
    shell("rm -rf m");
    put_small_day("m", 1, 1);
    shell("rm m/scenarios.csv");
    put_file(file, content);
    import("m");
    dayclear_replay_options options = study("m", method, 0, false);
    assert_fails(dayclear_replay(db(), &options, NULL), cause);
}

TEST(ON_SQLITE, what_no_distribution_has_is_refused) {
    assert_refused("m/s.csv",
                   "day,period,unit,scenario,available_mw,probability\n"
                   "2024-01-01,1,wind,a,5,0.5\n2024-01-01,1,wind,b,30,0.3\n",
                   STOCHASTIC, "add up to 0.8, not 1");
    assert_refused(
        "m/s.csv",
        "day,period,unit,scenario,available_mw\n2024-01-01,1,wind,a,1\n2024-01-01,1,wind,b,2\n",
        MOMENT, "the forecast lies outside the hull of the 2 samples");
    assert_refused("m/c.csv",
                   "day,period,unit,other_period,covariance\n2024-01-01,1,wind,1,4\n"
                   "2024-01-01,2,wind,2,4\n2024-01-01,1,wind,2,5\n",
                   STOCHASTIC, "not positive semidefinite");
    assert_refused("m/a.csv", "day,period,unit,actual_mw\n2024-01-01,1,g0,4\n", STOCHASTIC,
                   "only a renewable can be uncertain");
    assert_int_equal(command("study", "commitment").status, 2);
    assert_contains(command("price", "--run", "m-stochastic-0", "--pricing", "aic").err,
                    "no other pricing rule");
}

static void put_days(const char *path, const char *header, const char *name, const int mw[3]) {
    for (int i = 0; i < 72; i++)
        header = text("%s2024-01-0%d,%d,%s,%d\n", header, 1 + i / 24, 1 + i % 24, name, mw[i / 24]);
    put_file(path, header);
}

/* The wind is 10 MW short of its forecast on the first day, and 30 on the last. */
TEST(ON_BOTH, a_day_learns_from_earlier_errors_alone_and_carries_its_state) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,renewable\n"
                            "gas,A,10,100,20,500,\nwind,A,0,60,0,,1\n");
    put_file("m/offers.csv", "unit,up_price,down_price,holding_price\ngas,22,18,1\n");
    put_days("m/demand.csv", "day,period,bus,demand_mw\n", "A", (int[]){80, 80, 80});
    put_days("m/forecast.csv", "day,period,unit,max_mw\n", "wind", (int[]){40, 40, 40});
    put_days("m/actuals.csv", "day,period,unit,actual_mw\n", "wind", (int[]){30, 40, 10});
    import("m");
    dayclear_replay_options options = study("m", STOCHASTIC, 0, false);
    replay_with(options);
    assert_rows(
        "SELECT round(value / 24) FROM study_results WHERE measure = 'shed_mwh' ORDER BY day",
        "10; 0; 20");
    assert_rows("SELECT day, startup_cost FROM dispatch WHERE startup_cost > 0", "2024-01-01 500");
    assert_rows("SELECT round(scheduled_mw + up_mw) FROM hedges WHERE unit = 'gas' AND period = 5 "
                "ORDER BY day",
                "40; 50; 50");
    replay("plain");
    put_days("m/actuals.csv", "day,period,unit,actual_mw\n", "wind", (int[]){30, 40, 20});
    import("m", .replace = true);
    assert_rows("SELECT run, day FROM run_days WHERE stale = 1", "m-stochastic-0 2024-01-03");
}

TEST(ON_SQLITE, a_pool_with_a_network_storage_and_orders_is_studied_on_a_copper_plate) {
    import(sample("pool"));
    import(sample("rts"), .market = "rts");
    for (int i = 0; i < 2; i++) {
        const char *market = i ? "rts" : "pool";
        assert_int_equal(command("study", "commitment", "--method", "chance", "--market", market,
                                 "--run", market, "--gap", "0.01", "--look-ahead", "2")
                             .status,
                         0);
        assert_contains(command("verify", "--run", market).out, " 0 violations");
    }
    assert_rows("SELECT count(*) FROM run_days WHERE message NOT LIKE '%network is left out%'",
                "0");
}

TEST(ON_SQLITE, the_shipped_case_costs_less_for_hedging) {
    import(text("%s/import/examples/ten-units-wind", t.root));
    for (size_t i = 0; i <= STOCHASTIC; i++)
        assert_int_equal(command("study", "commitment", "--method", methods[i].name, "--run",
                                 methods[i].name, "--gap", "0.01")
                             .status,
                         0);
    assert_true(measure("stochastic", "realised_cost") <
                0.7 * measure("deterministic", "realised_cost"));
    assert_near(measure("stochastic", "realised_cost") / measure("stochastic", "total_cost"), 1,
                0.15);
}
