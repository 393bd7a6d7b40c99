/* The copositive rules, as a user meets them and against the exact test. */
#include "tests/commitment/random_pool.h"

#include "commitment/commitment.h"
#include "pricing/copositive/copositivity.h"
#include "pricing/copositive/dual.h"
#include "pricing/copositive/restriction.h"

#define DEMAND "day,period,bus,demand_mw\n"

static void replay_priced(const char *run, const char *rules) {
    dayclear_replay_options options = run_named(run);
    options.pricing = rules;
    options.gap = 0;
    replay_with(options);
}

static double summary_of(const char *rule, const char *column) {
    return number(text("SELECT sum(%s) FROM pricing_summary WHERE pricing = '%s'", column, rule));
}

TEST(ON_BOTH, two_coal_units_have_copositive_prices_without_a_gap) {
    import(text("%s/import/examples/two-coal-units", t.root));
    replay_priced("r", "cdp,rcdp,rcdp-availability,cdp-separable");
    assert_rows("SELECT pricing, form, status, certified, bound_binding, theorem_2 "
                "FROM copositive_results WHERE pricing IN ('cdp', 'rcdp') ORDER BY 1",
                "cdp full optimal 1 0 0; rcdp full optimal 1 0 0");
    assert_near(summary_of("cdp", "dual_value"), 67247.9, 6.7);
    assert_near(summary_of("rcdp", "dual_value"), 67247.9, 6.7);
    assert_near(number("SELECT sum(revenue - cost) FROM settlements WHERE pricing = 'cdp'"), 0,
                6.7);
    assert_near(summary_of("rcdp", "make_whole"), 0, 0);
    assert_near(summary_of("rcdp-availability", "make_whole"), 0, 6.7);
    assert_near(number("SELECT max(abs(load_payment - seller_revenue)) FROM pricing_summary"), 0,
                0.005);
    assert_rows("SELECT count(*) FROM copositive_prices WHERE pricing = 'cdp'", "4");
    assert_rows("SELECT count(*) FROM availability_prices WHERE pricing = 'cdp'", "8");
    assert_rows("SELECT status, deviating_units, round(CAST(subsidy AS NUMERIC), 2) "
                "FROM copositive_results WHERE form = 'separable'",
                "uncertified 2 304.79");
    execute("UPDATE dc_balance_prices SET quadratic_price = 0");
    assert_int_equal(command("verify", "--run", "r").status, 1);
}

TEST(ON_SQLITE, a_convex_day_needs_no_quadratic_price) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\na,A,0,50,10\nb,A,0,50,30\n");
    put_file("m/demand.csv", DEMAND "2024-01-01,1,A,70\n");
    import("m");
    replay_priced("r", "rcdp");
    assert_rows("SELECT status, theorem_2, proposition_5, proposition_6, deviating_units "
                "FROM copositive_results",
                "optimal 1 1 1 0");
    assert_near(number("SELECT price FROM prices WHERE pricing = 'rcdp'"), 30, 0.01);
}

TEST(ON_SQLITE, the_full_form_is_refused_before_any_work) {
    const char *units = "unit,bus,min_mw,max_mw,marginal_cost,startup_cost\n";
    const char *demand = DEMAND;
    for (int i = 0; i < 24; i++) {
        units = text("%su%d,A,5,%d,%d,100\n", units, i, 20 + i, 10 + i);
        demand = text("%s2024-01-01,%d,A,200\n", demand, i + 1);
    }
    put_file("m/units.csv", units);
    put_file("m/demand.csv", demand);
    import("m");
    import(sample("pool"), .market = "network");
    ending large = command("replay", "--market", "m", "--pricing", "cdp");
    assert_contains(large.err, "too many for the full copositive form");
    assert_contains(large.err, "cdp-separable");
    assert_contains(command("replay", "--market", "network", "--pricing", "rcdp").err,
                    "does not cover a day with a network");
    assert_rows("SELECT count(*) FROM run_days", "0");
}

/* Two units with ramps and minimum times, identical in a third of the seeds, and an expensive
 * peaker that keeps every day feasible. */
static void put_seeded_pool(const char *folder, dc_random *random) {
    const char *units = "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,no_load_cost,min_up_h,"
                        "min_down_h,ramp_mw_per_h\npeaker,A,0,100,90,0,0,1,1,\n";
    const char *terms = "";
    for (int i = 0; i < 2; i++) {
        if (i == 0 || dc_random_int(random, 0, 2))
            terms = text("%d,%d,%d,%d,%d,%d,%d,%d", dc_random_int(random, 5, 15),
                         dc_random_int(random, 20, 40), dc_random_int(random, 10, 40),
                         dc_random_int(random, 0, 300), dc_random_int(random, 0, 100),
                         dc_random_int(random, 1, 3), dc_random_int(random, 1, 2),
                         dc_random_int(random, 5, 30));
        units = text("%su%d,A,%s\n", units, i, terms);
    }
    const char *demand = DEMAND;
    for (int period = 1; period <= 3; period++)
        demand = text("%s2024-01-01,%d,A,%d\n", demand, period, dc_random_int(random, 10, 70));
    put_file(text("%s/units.csv", folder), units);
    put_file(text("%s/demand.csv", folder), demand);
}

/* If the lifted model is the same as the engine's, no dual value exceeds the cost, and some reach
 * it. */
TEST(ON_SQLITE, seeded_duals_lie_between_the_relaxation_and_the_cost) {
    seeds tried = seeds_to_try(4);
    for (int seed = tried.first; seed <= tried.last; seed++) {
        const char *name = text("m%d", seed);
        dc_random random = {(uint64_t)seed};
        dayclear_replay_options options = run_named(name);
        put_seeded_pool(name, &random);
        import(name, .market = name);
        options.market = name;
        options.pricing = "cdp";
        options.gap = 0;
        replay_with(options);
    }
    assert_rows("SELECT run FROM pricing_summary JOIN run_days USING (run, day) WHERE pricing = "
                "'cdp' AND NOT dual_value BETWEEN 0.9 * cost AND cost + 1e-6",
                "");
    assert_true(number("SELECT avg(status = 'optimal') FROM copositive_results") >= 0.5);
}

static dc_lift lift_of_two_blocks(dc_arena *arena) {
    static dc_cost_point points[] = {{4, 30}, {7, 44}};
    static dc_offer offers[2];
    static dc_unit_period periods[2];
    static dc_unit units[2];
    static dc_pool pool;
    static double demand_mw = 7;
    static const char *bus = "A";
    dc_schedule schedule;
    dc_lift lift;
    for (int i = 0; i < 2; i++) {
        offers[i] = (dc_offer){{&points[i], 1}};
        periods[i] = (dc_unit_period){points[i].mw, points[i].mw, INFINITY, INFINITY, INFINITY,
                                      INFINITY,     INFINITY,     true,     false,    &offers[i]};
        units[i] = (dc_unit){i ? "b" : "a",       i ? "b" : "a", .min_up_periods = 1, 1,
                             {.hours = INFINITY}, &periods[i]};
    }
    pool =
        (dc_pool){1, 1, 1, false, {1e4, 1e4, 1e4, 1e4}, 1, &bus, &demand_mw, .units = {units, 2}};
    assert_ok(dc_commit(&pool, &(dc_clearing){.time_limit_s = 60}, arena, &schedule));
    assert_ok(dc_lift_build(&pool, &schedule, 0, arena, &lift));
    return lift;
}

static void assert_copositive(const dc_lift *lift, const dc_multipliers *multipliers) {
    int order = (int)(lift->variables.count + lift->rows.count);
    double *matrix = NULL;
    double *x = NULL;
    dc_copositivity verdict = DC_UNDECIDED;
    assert_ok(dc_copositive_matrix(lift, multipliers, &matrix));
    assert_ok(DC_ALLOC(lift->arena, x, order));
    for (int i = 0; i < order; i++)
        matrix[i * order + i] += 1e-4;
    assert_ok(
        dc_test_copositivity(order, matrix, 1e-5, (dc_lp_limits){0}, lift->arena, x, &verdict));
    assert_int_equal(verdict, DC_COPOSITIVE);
}

TEST(ON_SQLITE, cutting_planes_alone_close_the_gap_and_both_certificates_hold) {
    dc_lift lift = lift_of_two_blocks(&t.arena);
    dc_copositive_dual by_split;
    dc_copositive_dual by_cuts = {0};
    assert_ok(dc_solve_copositive(&lift, false, (dc_lp_limits){0}, &by_split));
    assert_near(by_split.multipliers.value * lift.scale, 44, 0.005);
    assert_copositive(&lift, &by_split.multipliers);
    assert_ok(dc_multipliers_new(&lift, &by_cuts.multipliers));
    by_cuts.multipliers.value = 0;
    assert_ok(dc_improve_by_cuts(&lift, false, (dc_lp_limits){0}, &by_cuts));
    assert_true(by_cuts.by_milp && by_cuts.cuts > by_cuts.exact_tests);
    assert_near(by_cuts.multipliers.value * lift.scale, 44, 0.01);
    assert_copositive(&lift, &by_cuts.multipliers);
}
