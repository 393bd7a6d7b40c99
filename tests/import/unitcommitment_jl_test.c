/* The instances of UnitCommitment.jl. The costs are worked out by hand, by its authors' model. */
#include "tests/support.h"

#define OLD "unitcommitment-jl/2021-02-03_old.json"
#define NEW "unitcommitment-jl/2021-02-04_new.json"
#define CHANGED "2021-02-05.json"

/* A text in a sample, what takes its place, and what follows. */
typedef const char *const change[3];

/* Quotes are written as ', to spare the backslashes. */
static const char *quoted(const char *words) {
    char *copy = text("%s", words);
    for (char *at = copy; *at; at++)
        *at = (char)(*at == '\'' ? '"' : *at);
    return copy;
}

static void put_changed(const char *name, const char *from, const char *to) {
    const char *whole = file_text(sample(name));
    assert_contains(whole, quoted(from));
    put_file(CHANGED, replaced(whole, quoted(from), quoted(to)));
}

static void import_changed(const char *name, const char *from, const char *to) {
    put_changed(name, from, to);
    import(CHANGED, .replace = true, .strict = true);
}

static double cost_of(const char *run, bool outages) {
    dayclear_replay_options options = run_named(run);
    options.gap = 0;
    options.outages = outages;
    replay_with(options);
    return number(text("SELECT cost FROM run_days WHERE run = '%s'", run));
}

TEST(ON_BOTH, an_instance_in_the_old_layout_has_its_authors_cost) {
    shell("gzip < '%s' > case.json.gz", sample(OLD));
    import("case.json.gz", .date = "2021-02-03", .strict = true);
    assert_rows("SELECT market, shortage_penalty, surplus_penalty, reserve_penalty, "
                "overload_penalty FROM markets",
                "unitcommitment-jl 800 1000000 1000000 5000");
    assert_rows("SELECT line, reactance, limit_mw, emergency_limit_mw, contingency FROM lines "
                "ORDER BY 1",
                "l1 0.05 null null 1; l2 0.05 70 100000000 0; l3 0.05 90 120 0");
    assert_rows("SELECT min_mw, max_mw, ramp_up_mw_per_h, ramp_down_mw_per_h, startup_mw, "
                "shutdown_mw, initial_on_h FROM units WHERE unit = 'g2'",
                "10 100 70 60 50 40 -3");
    assert_rows("SELECT unit, product FROM reserve_offers", "g1 r1");
    /* g1 gives 90, 135 and 90 MW, and g2 makes a cold start for the other 15. */
    assert_near(cost_of("intact", false), 1100 + 1900 + 1100 + 850 + 300, 1e-4);
    /* Without l1, all of g1's output is on l3, so g2 gives 30 MW. */
    assert_near(cost_of("secure", true), 1100 + 1600 + 1100 + 1600 + 300, 1e-4);
}

TEST(ON_BOTH, an_instances_costs_and_ramps_are_for_a_time_step) {
    import(sample(NEW), .strict = true);
    assert_rows("SELECT shortage_penalty, reserve_penalty FROM markets", "2000 100");
    assert_rows("SELECT capacity_mwh, initial_mwh, final_mwh, charge_mw, discharge_mw, "
                "discharge_cost FROM storage",
                "10 5 1 4 6 1000");
    /* The wind gives way at first, so that base can ramp to 70 MW and still hold its reserve. */
    assert_near(cost_of("base", false), 550 + (700 + 400) + (450 + 400 + 10) + (350 + 30), 1e-4);
    assert_rows("SELECT round(output_mw) FROM dispatch WHERE unit = 'base' ORDER BY period",
                "55; 70; 45; 35");
    assert_rows("SELECT round(accepted_mw) FROM order_results ORDER BY period", "5; 0; 5; 5");
}

TEST(ON_SQLITE, an_instance_longer_than_a_day_is_one_day) {
    put_changed(OLD, "[90, 150, 90]", "90");
    put_file(CHANGED, replaced(file_text(CHANGED), "(h)\": 3,", "(h)\": 36,"));
    import(CHANGED, .strict = true);
    assert_near(cost_of("base", false), 36 * 1100, 1e-4);
}

TEST(ON_SQLITE, an_instance_without_load_keeps_its_length) {
    import_changed(OLD, "[90, 150, 90]", "0");
    assert_rows("SELECT bus, count(*), sum(demand_mw) FROM demand GROUP BY 1", "b3 3 0");
}

TEST(ON_SQLITE, a_unit_whose_shutdown_limit_is_below_its_minimum_never_stops) {
    import_changed(OLD, "'Shutdown limit (MW)': 40", "'Shutdown limit (MW)': 9");
    assert_contains(t.notes, "units that cannot stop");
    assert_near(cost_of("base", false), 1100 + 1900 + 1000 + 850 + 300 + 600, 1e-4);
}

TEST(ON_SQLITE, a_reserve_that_no_unit_lists_is_short) {
    import_changed(NEW, "['spin']", "[]");
    cost_of("base", false);
    assert_rows("SELECT kind, sum(mw), max(penalty) FROM violations GROUP BY 1", "reserve 20 100");
}

TEST(ON_SQLITE, a_curve_may_vary_along_itself_or_fall) {
    static const char curve[] = "[20, 100, 200],\n      'Production cost curve ($)': [400, 1200, "
                                "3200]";
    import_changed(OLD, curve,
                   "[20, 100, [200, 110, 200]], 'Production cost curve ($)': [400, 1200, "
                   "[3200, 1400, 3200]]");
    assert_rows("SELECT period, max_mw FROM availability", "2 110");
    assert_near(cost_of("derated", false), 1100 + 1200 + 1100 + 2600 + 300 + 600 - 100, 1e-4);
    import_changed(OLD, curve, "[0, [200, 0, 30]], 'Production cost curve ($)': [0, 0]");
    assert_rows("SELECT unit FROM units WHERE renewable = 1", "g1");
    import_changed(OLD, curve, "[20, 100, 200], 'Production cost curve ($)': [-20, -100, 100]");
    assert_near(cost_of("falling", false), -90 - 30 - 90 + 850 + 300, 1e-4);
}

static void assert_warned(const char *name, const change *changes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        put_changed(name, changes[i][0], changes[i][1]);
        import(CHANGED, .replace = true);
        assert_contains(rows("SELECT message FROM warnings"), quoted(changes[i][2]));
    }
}

TEST(ON_SQLITE, what_an_instance_holds_beyond_the_model_is_warned_of) {
    static const change in_old[] = {
        {"'Buses'", "'Interfaces': {'i': {}}, 'Buses'", "'Interfaces' of the instance is left out"},
        {"'Ramp up limit", "'Ramp-up limit", "'Ramp-up limit (MW)' of g2 is left out"},
        {"['l1']", "['l1', 'l2']", "'Affected lines' of c1 has several lines"},
        {"['l1']", "[], 'Affected units': ['g1']", "'Affected units' of c1 is left out"},
        {"(MW)': 120", "(MW)': [120, 110, 120]",
         "(MW)' of l3 varies in time, and is read as its lo"},
        {"($/MW)': 5000", "($/MW)': 4000", "'Flow limit penalty ($/MW)' of l3 differs"},
        {"1200, 3200", "1200, 1300", "of g1 is not convex"},
        {"[600, 5100]", "[600, [5100, 5200, 5100]]", "($)' of g2 varies in time"},
        {"[100, 300]", "[300, 100]", "'Startup costs ($)' of g2 falls"},
        {"power (MW)': 90", "power (MW)': 201", "'Initial power (MW)' of g1 is outside"},
        {"(MW)': 10}", "(MW)': 10, 'Up-flexiramp (MW)': 3}", "'Up-flexiramp (MW)' of Reserves"},
        {"': 800", "': 900", "the file would change shortage_penalty from 800 to 900"}};
    static const change in_new[] = {
        {"'Must run?'", "'Shutdown cost ($)': 5, 'Must run?'", "'Shutdown cost ($)' of base"},
        {"($/MW)': 1}", "($/MW)': 1, 'Investment cost ($)': 9}", "the candidate counts as built"},
        {"uptime (h)': 0.5", "uptime (h)': 2", "'Commitment status' of peak"},
        {"'Initial level", "'Loss factor': 0.1, 'Initial level", "'Loss factor' of battery"},
        {"($/MW)': 0,", "($/MW)': 2,", "'Charge cost ($/MW)' of battery"},
        {"'spinning'", "'flexiramp'", "'Type' of spin is not spinning"}};
    assert_warned(OLD, in_old, DC_COUNT(in_old));
    fresh_database();
    assert_warned(NEW, in_new, DC_COUNT(in_new));
}

TEST(ON_SQLITE, many_unread_keys_are_all_named) {
    const char *keys = "";
    for (int i = 0; i < 30; i++)
        keys = text("%s'odd %d': 1, ", keys, i);
    put_changed(OLD, "'Time (h)'", text("%s'Time (h)'", keys));
    import(CHANGED);
    for (int i = 0; i < 30; i++)
        assert_contains(rows("SELECT message FROM warnings"), text("\"odd %d\" of Parameters", i));
}

TEST(ON_SQLITE, a_bad_instance_is_refused_with_its_line_and_cause) {
    static const change flaws[] = {
        {"'Time (h)': 3, ", "", "line 2: Parameters: Time horizon (h) must be given"},
        {"(h)': 3,", "(h)': 3, 'Time step (min)': 5,", "a period has 15, 30 or 60 minutes"},
        {"(h)': 3,", "(h)': 336,", "the time horizon has 336 time steps"},
        {"': 800", "': 0", "Power balance penalty ($/MW) must be above 0"},
        {"[90, 150, 90]", "[90, 150]", "line 46: b3: Load (MW) has 2 values"},
        {"[90, 150, 90]", "[90, 'x', 90]", "Load (MW) in period 2 is not a number"},
        {"'b2': {'Load", "'B1': {'Load", "line 45: B1: its name and that of bus b1 count as one"},
        {"'Bus': 'b3'", "'Bus': 'b9'", "line 11: g2: Bus names 'b9', which is not among the Buses"},
        {"'Bus': 'b3'", "'Bus': 'b3', 'Type': 'Hydro'", "Type is Thermal or Profiled"},
        {"[600, 5100]", "[600]", "must be lists of one length"},
        {"[10, 100]", "[100, 10]", "g2: Production cost curve (MW) falls from 100 to 10"},
        {"[1, 4]", "[1]", "Startup costs ($) and Startup delays (h) must be lists of one length"},
        {"(h)': -3", "(h)': 0", "neither on nor off"},
        {"(h)': 8", "(h)': -8", "line 4: g1: Initial power (MW) is 90, but the unit is off"},
        {"['l1']", "['l9']", "line 41: c1: Affected lines names 'l9'"},
        {"(S)': 20}", "(S)': 0}", "line 29: l1: Susceptance (S) is 0"},
        {"(MW)': 120", "(MW)': 80", "line 31"},
        {"'Generators'", "'Units'", "it has no Generators"},
        {"'g2': {", "'g1': {", "line 11, column 8: not valid JSON: duplicate"}};
    for (size_t i = 0; i < DC_COUNT(flaws); i++) {
        put_changed(OLD, flaws[i][0], flaws[i][1]);
        assert_fails(try_import(CHANGED), quoted(flaws[i][2]));
    }
    assert_rows("SELECT count(*) FROM dc_parts", "0");
}
