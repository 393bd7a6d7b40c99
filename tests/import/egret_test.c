/* Egret's model data. */
#include "tests/support.h"

#define SAMPLE "egret/2022-03-04_two_buses.json"
#define DAY "2024-01-01"
#define SERIES(values) "{'data_type': 'time_series', 'values': [" values "]}"
#define LINEAR(price)                                                                              \
    "{'data_type': 'cost_curve', 'cost_curve_type': 'polynomial', 'values': {'1': " #price "}}"
#define ON "'bus': 'a', 'initial_status': 9, 'initial_p_output': 50, "
#define OFF "'bus': 'a', 'initial_status': -9, "

/* One bus and two periods. Single quotes stand for double ones. */
static void put_model(const char *system, const char *load, const char *generators,
                      const char *others) {
    put_file("m.json",
             replaced(text("{'system': {%s 'time_keys': ['1', '2']}, 'elements': {%s 'bus': {'a': "
                           "{}, 'b': {}}, "
                           "'load': {'l': {'bus': 'a', 'p_load': %s}}, 'generator': {%s}}}",
                           system, others, load, generators),
                      "'", "\""));
}

static const char *cost_of(const char *path) {
    fresh_database();
    import(path, .date = DAY);
    dayclear_replay_options options = run_named("r");
    options.gap = 0;
    replay_with(options);
    return rows("SELECT round(1000 * sum(cost)) / 1000 FROM run_days");
}

TEST(ON_BOTH, an_egret_model_is_one_day) {
    import(sample(SAMPLE), .strict = true);
    assert_rows("SELECT market, shortage_penalty, surplus_penalty, reserve_penalty, "
                "overload_penalty FROM markets",
                "egret 2000 2000 200 1000000");
    assert_rows("SELECT day, bus, demand_mw FROM demand WHERE period = 2 ORDER BY 2",
                "2022-03-04 east 102; 2022-03-04 west 10");
    assert_rows(
        "SELECT unit, startup_mw, shutdown_mw, no_load_cost, marginal_cost FROM units ORDER BY 1",
        "coal 90 90 30 0; gas 45 15 0 0; wind null null null 1");
    assert_rows("SELECT unit, output_mw, cost_per_h FROM cost_curves ORDER BY 1, 2",
                "coal 40 1000; coal 160 3400; gas 10 510; gas 30 1390; gas 50 2350");
    assert_rows("SELECT unit, off_h, cost FROM startup_costs ORDER BY 1, 2",
                "coal 2 250; coal 6 650; gas 1 80");
    assert_rows("SELECT reactance, limit_mw FROM lines", "0.21 100");
    /* Coal gives 70, 120 and 120 MW. Gas starts at 40 MW, beyond its minimum and ramp. */
    assert_string_equal(cost_of(sample(SAMPLE)), "8856");
}

TEST(ON_SQLITE, egrets_values_may_vary_in_time) {
    static const char *const cases[][2] = {
        {"'g': {" ON "'p_max': 99, 'p_cost': " SERIES(LINEAR(10) ", " LINEAR(30)) "}", "2000"},
        /* It must get down to a falling maximum in time. */
        {"'g': {" ON "'p_max': " SERIES(
             "99, 10") ", 'ramp_down_60min': 20, 'fixed_commitment': 1, "
                       "'p_cost': " LINEAR(10) "}, "
                                               "'h': {" ON "'p_max': 99, 'p_cost': " LINEAR(20) "}",
         "1600"},
        {"'g': {" ON "'p_max': 99, 'fixed_commitment': " SERIES("null, 0") ", 'p_cost': " LINEAR(
             10) "}, "
                 "'h': {" ON "'p_max': 99, 'p_cost': " LINEAR(20) "}",
         "1500"},
        {"'g': {" ON "'p_max': 99, 'p_cost': " LINEAR(
             10) "}, "
                 "'v': {'generator_type': 'virtual', 'bus': 'a', 'p_min': -5, 'p_max': 0, "
                 "'p_cost': " SERIES("30, 5") "}",
         "900"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_model("", "50", cases[i][0], "");
        assert_string_equal(cost_of("m.json"), cases[i][1]);
    }
}

TEST(ON_SQLITE, egrets_storage_and_network_keep_their_meanings) {
#define LINE                                                                                       \
    "'branch': {'k': {'from_bus': 'b', 'to_bus': 'a', 'reactance': 0.1, 'rating_long_term': 30"
    static const char *const cases[][2] = {
        {LINE "}},", "2600"},
        {LINE ", 'planned_outage': " SERIES("false, true") "}},", "3800"},
        {LINE ", 'violation_penalty': 5}},", "1200"},
        {LINE "}}, 'dc_branch': {'d': {'from_bus': 'a', 'to_bus': 'b', 'rating_long_term': 10}},",
         "1800"},
        {LINE
         "}}, 'interface': {'i': {'lines': ['k'], 'line_orientation': [-1], 'minimum_limit': -20, "
         "'maximum_limit': 0, 'violation_penalty': 2}},",
         "2640"},
        /* It gives its 10 MWh above the end's level at once, before any leaks away. */
        {LINE
         "}}, 'storage': {'s': {'bus': 'a', 'energy_capacity': 20, 'max_discharge_rate': 99, "
         "'discharge_cost': 1, "
         "'end_state_of_charge': 0, 'retention_rate_60min': 0.5, 'discharge_efficiency': 0.8}},",
         "2208"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_model(
            "", "50",
            "'g': {" ON "'p_max': 99, 'p_cost': " LINEAR(
                50) "}, "
                    "'w': {'generator_type': 'renewable', 'bus': 'b', 'p_max': 99, 'p_cost': 10}",
            cases[i][0]);
        assert_string_equal(cost_of("m.json"), cases[i][1]);
    }
}

TEST(ON_SQLITE, egrets_reserves_count_toward_slower_ones_and_toward_the_system) {
    put_model("'regulation_up_requirement': 4, 'spinning_reserve_requirement': 6, "
              "'non_spinning_reserve_requirement': 20,",
              "50",
              "'g': {" ON
              "'p_max': 60, 'area': 'A', 'agc_capable': true, 'ramp_agc': 1, 'ramp_up_60min': 60, "
              "'p_cost': " LINEAR(10) "}, "
                                      "'h': {" OFF "'p_min': 10, 'p_max': 40, 'fast_start': true, "
                                      "'non_spinning_capacity': 25, 'non_spinning_cost': 1, "
                                      "'p_cost': " LINEAR(90) "}",
              "'area': {'A': {'spinning_reserve_requirement': 3}},");
    assert_string_equal(cost_of("m.json"), "1040");
    assert_rows(
        "SELECT product, requirement_mw FROM reserve_requirements WHERE period = 1 ORDER BY 2",
        "spin A 3; reg_up 4; spin 10; non_spin 30");
    assert_rows("SELECT product, counts_toward FROM reserve_products WHERE counts_toward IS NOT "
                "NULL ORDER BY 1",
                "reg_up spin|non_spin; spin non_spin; spin A spin|non_spin");
    assert_rows("SELECT count(*) FROM violations", "0");
}

TEST(ON_SQLITE, an_egret_model_takes_its_periods_and_day_from_its_time_keys) {
    put_model("'time_period_length_minutes': 15,", "50",
              "'g': {" OFF "'p_min': 10, 'p_max': 99, 'startup_capacity': 90, 'p_cost': " LINEAR(
                  10) "}, "
                      "'h': {" ON "'p_max': 99, 'p_cost': " LINEAR(20) "}",
              "");
    assert_fails(try_import("m.json"), "give it with --date");
    put_file("m.json", replaced(file_text("m.json"), "[\"1\"", "[\"2020-07-10 00:00\""));
    import("m.json");
    assert_rows("SELECT day, startup_mw FROM units WHERE unit = 'g'", "2020-07-10 30");
    assert_string_equal(cost_of("m.json"), "300");
}

TEST(ON_SQLITE, without_time_keys_an_egret_model_is_a_power_flow) {
    put_model("", "50",
              "'g': {'bus': 'a', 'p_max': 99, 'p_cost': {'data_type': 'cost_curve', "
              "'cost_curve_type': 'polynomial', 'values': {'0': 7, '1': 10, '2': 0.1}}}",
              "");
    put_file("m.json", replaced(file_text("m.json"), "time_keys", "other"));
    assert_string_equal(cost_of("m.json"), "757");
}

TEST(ON_SQLITE, what_an_egret_model_holds_in_vain_is_named) {
    put_model(
        "'regulation_down_requirement': 1,", "50",
        "'g': {" ON "'p_max': 99, 'fuel_supply': 'f', 'startup_curve': [5], 'agc_capable': true, "
        "'p_max_agc': 90}",
        "'fuel_supply': {'f': {}}, 'security_constraint': {'c': {}}, 'storage': {'s': {'bus': 'a', "
        "'energy_capacity': 9, 'max_charge_rate': 5, 'min_charge_rate': 1, 'ramp_up_input_60min': "
        "2}},");
    assert_fails(try_import("m.json", .date = DAY, .strict = true), "fuel_supply");
    import("m.json", .date = DAY);
    static const char *const keys[] = {
        "fuel_supply", "security_constraint",      "\"startup_curve\" of g",
        "p_max_agc",   "\"min_charge_rate\" of s", "ramp_up_input_60min"};
    for (size_t i = 0; i < DC_COUNT(keys); i++)
        assert_contains(rows("SELECT message FROM warnings"), keys[i]);
}

TEST(ON_SQLITE, bad_egret_models_are_refused) {
    static const char *const flaws[][3] = {
        {"[60, 100, 140]", "[60, 100]",
         "line 5: city: p_load has 2 values, but there are 3 time_keys"},
        {"[60, 100, 140]", "[60, \"x\", 140]", "p_load in period 2 is not a number"},
        {"\"bus\": \"east\", \"p_min\": 10", "\"bus\": \"ruin\", \"p_min\": 10",
         "line 18: gas: bus names \"ruin\", which is no bus in service"},
        {"\"p_min\": 40", "\"p_min\": 400", "line 11: coal: p_min is above p_max"},
        {"\"initial_status\": 6", "\"initial_status\": 0", "neither on nor off"},
        {"\"fuel_cost\": 2,", "", "fuel_cost is missing"},
        {"[40, 500], [160", "[40, 500], [90, 1600], [160", "convex"},
        {"[40, 500], [160", "[400, 500], [160", "not in rising order"},
        {"\"2\": 0.1", "\"3\": 0.1", "may be at most quadratic"},
        {"\"startup_capacity\": 45", "\"startup_capacity\": 5", "startup_capacity is below p_min"},
        {"\"renewable\"", "\"solar\"", "generator_type is thermal, renewable or virtual"},
        {"\"reactance\": 0.1,", "", "line 29: tie: reactance is missing"},
        {"minutes\": 60", "minutes\": 120", "a period has 5, 15, 30 or 60"},
        {"\"generator\"", "\"generators\"", "its elements have no generator"}};
    const char *whole = file_text(sample(SAMPLE));
    for (size_t i = 0; i < DC_COUNT(flaws); i++) {
        assert_contains(whole, flaws[i][0]);
        put_file("m.json", replaced(whole, flaws[i][0], flaws[i][1]));
        assert_fails(try_import("m.json", .date = DAY), flaws[i][2]);
    }
    assert_rows("SELECT count(*) FROM dc_parts", "0");
}
