/* Every engine, rule, pricing rule and study gives with two jobs what it gives with one. A sweep of
 * two values makes the two jobs. `make test-threads` runs this under ThreadSanitizer. */
#include "tests/support.h"

#include "pricing/pricing.h"
#include "study/studies.h"

#include "solver/isolate.h"

#include <pthread.h>
#include <time.h>

/* Only so that a broken test ends. */
enum { LONGEST_WAIT_S = 120 };

static struct {
    pthread_mutex_t lock;
    pthread_cond_t arrived;
    bool wanted, missed;
    long arrivals;
} pairing = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

dc_status real_run_isolated(dc_status (*task)(void *), void *context, const dc_ticker *ticker,
                            dc_error *error) __asm__("__real_dc_run_isolated");
dc_status run_in_pairs(dc_status (*task)(void *), void *context, const dc_ticker *ticker,
                       dc_error *error) __asm__("__wrap_dc_run_isolated");

/* The linker's --wrap sends each call of an engine or a pricing rule here, where it waits for the
 * other job's. On days this small, one job would otherwise do all the work. */
dc_status run_in_pairs(dc_status (*task)(void *), void *context, const dc_ticker *ticker,
                       dc_error *error) {
    const struct timespec deadline = {time(NULL) + LONGEST_WAIT_S};
    if (pairing.wanted) {
        pthread_mutex_lock(&pairing.lock);
        long both = pairing.arrivals / 2 * 2 + 2;
        pairing.arrivals++;
        pthread_cond_signal(&pairing.arrived);
        while (pairing.arrivals < both && !pairing.missed)
            pairing.missed =
                pthread_cond_timedwait(&pairing.arrived, &pairing.lock, &deadline) != 0;
        pthread_mutex_unlock(&pairing.lock);
    }
    return real_run_isolated(task, context, ticker, error);
}

static char *results_of_sweep(const char *name) {
    const char *runs = text("run LIKE '%s@%%' AND measure NOT LIKE '%%seconds'", name);
    return text("%s%s%s", results_of(text("%s@1", name)), results_of(text("%s@0.95", name)),
                rows(text("SELECT case_name, measure, value FROM study_results WHERE %s "
                          "ORDER BY run, 1, 2, 3",
                          runs)));
}

static void compare_jobs(dayclear_replay_options options) {
    static int comparisons;
    const char *results[2];
    options.scenario = "demand";
    options.sweep = (const double[]){1, 0.95};
    options.sweep_count = 2;
    pairing.arrivals = 0;
    pairing.missed = false;
    comparisons++;
    for (options.jobs = 1; options.jobs <= 2; options.jobs++) {
        options.run = text("run-%d-jobs-%d", comparisons, options.jobs);
        pairing.wanted = options.jobs == 2;
        dc_status status = dayclear_replay(db(), &options, NULL);
        pairing.wanted = false;
        assert_ok(status);
        results[options.jobs - 1] = results_of_sweep(options.run);
    }
    assert_true(pairing.arrivals >= 2 && !pairing.missed);
    assert_rows(text("SELECT count(*) FROM run_days WHERE run LIKE '%s@%%'", options.run), "2");
    assert_contains(results[0], "2024-01-");
    assert_string_equal(results[1], results[0]);
}

static void import_with_scenario(const char *path) {
    import(path);
    store_scenario("demand", "action,target,value\nscale,demand,\n");
}

static const char *example(const char *name) {
    return text("%s/import/examples/%s", t.root, name);
}

/* Once for each choice of the study's option `varied`, after the `fixed` options. */
static void compare_study(const char *study, const char *varied, const dayclear_option *fixed,
                          size_t fixed_count) {
    const dc_engine *engine = NULL;
    dayclear_option *all = NULL;
    dayclear_replay_options options = run_named(NULL);
    assert_ok(dc_study_named(study, &engine, &t.error));
    assert_ok(DC_ALLOC(&t.arena, all, fixed_count + 1));
    memcpy(all, fixed, fixed_count * sizeof *all);
    options.study = study;
    options.options = all;
    options.option_count = fixed_count + 1;
    const dc_option_spec *spec = engine->options;
    while (strcmp(spec->name, varied) != 0)
        spec++;
    for (const char *const *choice = spec->choices; *choice; choice++) {
        all[fixed_count] = (dayclear_option){varied, *choice};
        compare_jobs(options);
    }
}

TEST(ON_BOTH, two_jobs_clear_coupled_curves) {
    import_with_scenario(sample("native"));
    compare_jobs(run_named(NULL));
}

TEST(ON_SQLITE, two_jobs_clear_every_type_of_order) {
    dayclear_replay_options options = run_named(NULL);
    import_with_scenario(sample("blocks"));
    options.rule = "welfare";
    options.pricing = "convex-hull";
    compare_jobs(options);
}

TEST(ON_SQLITE, two_jobs_clear_an_order_book_under_every_rule) {
    const char *const rules[] = {"welfare", "no-pab", "no-prb", "compromise"};
    dayclear_replay_options options = run_named(NULL);
    put_file("m/orders.csv", ORDERS
             "2024-01-01,1,A,buy,100,100\n2024-01-01,1,A,buy,20,100\n2024-01-01,1,A,sell,50,200\n");
    put_file("m/blocks.csv",
             "day,order_id,zone,side,price,first_period,last_period,quantity_mw\n"
             "2024-01-01,small,A,sell,10,1,1,30\n2024-01-01,large,A,sell,40,1,1,90\n");
    import_with_scenario("m");
    for (size_t i = 0; i < DC_COUNT(rules); i++) {
        options.rule = rules[i];
        compare_jobs(options);
    }
    options.rule = NULL;
    options.max_loss = options.max_missed = 1000;
    compare_jobs(options);
}

TEST(ON_BOTH, two_jobs_commit_a_network_with_outages) {
    dayclear_replay_options options = run_named(NULL);
    import_with_scenario(sample("pool"));
    options.to = options.from = rows("SELECT min(day) FROM demand");
    options.outages = true;
    options.pricing = "relaxed,convex-hull,aic,cdp-separable";
    compare_jobs(options);
}

TEST(ON_SQLITE, two_jobs_commit_single_periods) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,no_load_cost\n"
                            "a,A,0,50,10,100\nb,A,0,50,30,50\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,60\n2024-01-01,2,A,30\n");
    import_with_scenario("m");
    compare_jobs(run_named(NULL));
    assert_contains(rows("SELECT message FROM run_days"), "single-period algorithm");
}

TEST(ON_SQLITE, two_jobs_price_under_every_rule) {
    dayclear_replay_options options = run_named(NULL);
    put_file("m/units.csv", file_text(example("two-coal-units/units.csv")));
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,508\n2024-01-01,2,A,700\n");
    import_with_scenario("m");
    options.gap = 0;
    options.pricing = dc_pricing_names[0];
    for (const char *const *rule = dc_pricing_names + 1; *rule; rule++)
        options.pricing = text("%s,%s", options.pricing, *rule);
    compare_jobs(options);
}

TEST(ON_SQLITE, two_jobs_study_the_frontier) {
    dayclear_replay_options options = run_named(NULL);
    import_with_scenario(example("one-block-too-big"));
    options.study = "frontier";
    compare_jobs(options);
}

TEST(ON_SQLITE, two_jobs_study_commitment_by_every_method) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,renewable\n"
                            "a,A,20,60,10,100,\nb,A,10,60,30,50,\nwind,A,0,50,0,0,1\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,80\n2024-01-01,2,A,100\n");
    put_file("m/availability.csv",
             "day,period,unit,max_mw\n2024-01-01,1,wind,25\n2024-01-01,2,wind,30\n");
    put_file("m/covariance.csv", "day,period,unit,other_period,covariance\n2024-01-01,1,wind,1,25\n"
                                 "2024-01-01,1,wind,2,10\n2024-01-01,2,wind,2,36\n");
    import_with_scenario("m");
    compare_study("commitment", "--method",
                  (const dayclear_option[]){{"--samples", "5"}, {"--trials", "5"}}, 2);
}

TEST(ON_SQLITE, two_jobs_study_strategy_by_every_model) {
    put_file("m/orders.csv", "day,period,zone,side,price,quantity_mw,price_end,participant\n"
                             "2024-01-01,1,A,buy,100,100,0,town\n2024-01-01,1,A,sell,10,80,,one\n"
                             "2024-01-01,1,A,sell,20,80,,two\n");
    import_with_scenario("m");
    compare_study("strategy", "--model",
                  (const dayclear_option[]){{"--participant", "one,two"}, {"--rounds", "2"}}, 2);
}

TEST(ON_SQLITE, two_jobs_study_siting_by_every_method) {
    import_with_scenario(example("three-sites"));
    compare_study("siting", "--method",
                  (const dayclear_option[]){{"--samples", "20"}, {"--trials", "20"}}, 2);
}
