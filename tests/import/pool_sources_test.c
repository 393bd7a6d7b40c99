/* The formats of pool markets: pglib-uc, RTS-GMLC and MATPOWER. */
#include "tests/support.h"

#define INSTANCE "pglib-uc/2021-02-03_small.json"
#define CASE "matpower/case4.m"
#define DAY "2024-01-01"

/* A text in a sample, what takes its place, and the message that follows. */
typedef const char *const flaw[3];

static void put_changed(const char *path, const char *name, const char *from, const char *to) {
    const char *whole = file_text(sample(name));
    assert_contains(whole, from);
    put_file(path, replaced(whole, from, to));
}

static void assert_refused(const char *name, const flaw *flaws, size_t count) {
    const char *parts = rows("SELECT count(*) FROM dc_parts");
    for (size_t i = 0; i < count; i++) {
        const char *path = text("bad/%s", dc_base_name(name));
        put_changed(path, name, flaws[i][0], flaws[i][1]);
        assert_fails(try_import(path, .date = DAY, .replace = true), flaws[i][2]);
    }
    assert_rows("SELECT count(*) FROM dc_parts", parts);
}

static char *pool_inputs(void) {
    return rows("SELECT kind, digest FROM dc_parts WHERE replaced = 0 ORDER BY 1, 2");
}

TEST(ON_BOTH, a_pglib_instance_is_one_long_day) {
    import(sample(INSTANCE));
    assert_rows("SELECT market, shortage_penalty, surplus_penalty, reserve_penalty, "
                "overload_penalty FROM markets",
                "pglib-uc 1000000 1000000 1000000 1000000");
    assert_rows(
        "SELECT day, min_mw, max_mw, ramp_up_mw_per_h, ramp_down_mw_per_h, startup_mw, "
        "shutdown_mw, "
        "min_up_h, min_down_h, must_run, initial_on_h, initial_mw FROM units WHERE unit = 'coal'",
        "2021-02-03 40 120 60 50 45 55 6 4 1 3 80");
    assert_rows(
        "SELECT unit, max_mw, renewable, initial_on_h FROM units WHERE unit <> 'coal' ORDER BY 1",
        "gas 60 null -2; wind 30.5 1 null");
    assert_rows("SELECT off_h, cost FROM startup_costs WHERE unit = 'gas' ORDER BY 1",
                "1 100; 8 250");
    assert_rows("SELECT output_mw, cost_per_h FROM cost_curves WHERE unit = 'gas' ORDER BY 1",
                "10 500; 60 2500");
    assert_rows("SELECT demand_mw, min_mw, max_mw, requirement_mw FROM demand JOIN availability "
                "USING (period) "
                "JOIN reserve_requirements USING (period) WHERE period = 26",
                "170.5 2 30.5 8");
}

TEST(ON_SQLITE, a_pglib_instance_is_dated_by_option_or_name) {
    shell("(printf '\\357\\273\\277{'; head -c 100 /dev/zero | tr '\\0' ' '; tail -n +2 '%s' | tr "
          "-d '\\n';"
          "head -c 1100000 /dev/zero | tr '\\0' ' ') > one-line",
          sample(INSTANCE));
    assert_fails(try_import("one-line"), "give it with --date");
    import("one-line", .date = DAY);
    import(sample(INSTANCE), .date = "2024-05-06");
    assert_rows("SELECT day, count(*) FROM demand GROUP BY 1 ORDER BY 1", DAY " 26; 2024-05-06 26");
}

TEST(ON_SQLITE, bad_pglib_instances_are_refused) {
    static const flaw flaws[] = {
        {"\"time_periods\": 26,", "\"time_periods\": 26", "line 3, column 10: not valid JSON"},
        {"\"gas\"", "\"coal\"", "duplicate object key"},
        {"\"time_periods\": 26", "\"time_periods\": 25",
         "line 3: the instance: demand has 26 values, but time_periods is 25"},
        {"\"time_periods\": 26", "\"time_periods\": 336", "from 1 to 312, not 336"},
        {"170.5", "\"170.5\"", "demand in period 26 is not a number"},
        {"170.5", "1e300", "beyond the limit"},
        {"5, 8]", "5, -8]", "line 5: requirement_mw of spinning: the volume is negative"},
        {"\"ramp_down_limit\": 60,", "", "line 15: gas: ramp_down_limit is missing"},
        {"\"must_run\": 1", "\"must_run\": 2", "line 7: must_run of coal"},
        {"\"unit_on_t0\": 1", "\"unit_on_t0\": 2", "unit_on_t0 is 0 or 1"},
        {"\"power_output_minimum\": 10", "\"power_output_minimum\": 70", "line 15"},
        {"\"cost\": 1400", "\"cost\": 1900", "convex"},
        {"[{\"lag\": 4, \"cost\": 900}]", "[]", "coal: startup needs a list"},
        {"\"wind\"", "\"gas\"", "contradicts line 15"},
        {"\"wind\"", "\"\"", "a unit needs a name"},
        {"renewable_generators", "renewables", "renewable_generators is missing"}};
    assert_refused(INSTANCE, flaws, DC_COUNT(flaws));
}

TEST(ON_BOTH, a_matpower_case_is_one_hour) {
    assert_fails(try_import(sample(CASE)), "give it with --date");
    import(sample(CASE), .date = DAY);
    assert_rows(
        "SELECT bus, region, period, demand_mw FROM buses JOIN demand USING (bus) ORDER BY 1",
        "1 1 1 0; 2 1 1 0; 3 1 1 150; 4 2 1 30");
    assert_rows("SELECT unit, bus, min_mw, max_mw, no_load_cost, marginal_cost, quadratic_cost, "
                "must_run FROM units ORDER BY 1",
                "G1 1 10 300 100 10 0 1; G2 2 0 200 null 0 null 1; G4 4 0 40 0 40 0.5 1");
    assert_rows("SELECT unit, output_mw, cost_per_h FROM cost_curves ORDER BY 2",
                "G2 0 0; G2 100 2000; G2 200 5000");
    assert_rows("SELECT line, from_bus, to_bus, reactance, limit_mw, emergency_limit_mw FROM lines "
                "ORDER BY 1",
                "L1 1 2 0.1 null null; L2 1 3 0.1 80 100; L3 2 3 0.1 250 null");
    assert_rows("SELECT link, from_bus, to_bus, limit_mw FROM links", "DC1 1 4 20");
}

TEST(ON_SQLITE, matpower_cases_in_other_spellings) {
    static const char *const spellings[][2] = {
        {"\n", "\r\n"},
        {"\t", ", "},
        {";\n", "\n"},
        {"\t230\t", " ... kV\n230 "},
        {"0.9;\n\t", "0.9; "},
        {"'2';\n", "'2'; "},
        {"mpc.bus_name", "%{\nmpc.bus = [];\n%}\nmpc.bus_name"},
        {"0.25", "2.5e-1"},
        {"mpc", "net"}};
    import(sample(CASE), .date = DAY);
    const char *expected = pool_inputs();
    for (size_t i = 0; i < DC_COUNT(spellings); i++) {
        fresh_database();
        put_changed("case.m", CASE, spellings[i][0], spellings[i][1]);
        import("case.m", .date = DAY);
        assert_string_equal(pool_inputs(), expected);
    }
    shell("(yes '%% a long licence' | head -n 50; cat '%s') > long.m", sample(CASE));
    import("long.m", .date = DAY);
}

TEST(ON_SQLITE, matpower_loads_and_one_way_links_are_restated) {
    const char *whole = replaced(file_text(sample(CASE)), "1\t40\t0;", "1\t40\t-10;");
    put_file("case.m", replaced(whole, "-20\t20\t0\t0\t0\t0\t0\t0", "4\t20\t0\t0\t0\t0\t1\t0.02"));
    import("case.m", .date = DAY);
    assert_rows("SELECT min_mw, max_mw, no_load_cost, marginal_cost, quadratic_cost FROM units "
                "WHERE unit = 'G4'",
                "0 50 -350 30 0.5");
    assert_rows("SELECT limit_mw FROM links", "8");
    assert_rows("SELECT demand_mw FROM demand WHERE bus IN ('1', '4') ORDER BY bus", "12; 29");
    assert_contains(t.notes, "negative Pmin: 1");
    assert_contains(t.notes, "loss1 is left out: 1");
}

TEST(ON_SQLITE, matpower_buses_that_no_branch_joins_are_not_a_copper_plate) {
    const char *whole = replaced(file_text(sample(CASE)), "\t1\t-360", "\t0\t-360");
    put_file("case.m", replaced(whole, "mpc.dcline", "mpc.other"));
    assert_fails(try_import("case.m", .date = DAY),
                 "line 25: no branch is in service between the 4 buses");
}

TEST(ON_SQLITE, bad_matpower_cases_are_refused) {
    static const flaw flaws[] = {
        {"\t145\t", "\t14S\t", "line 10: \"14S\" in mpc.bus is not a plain number"},
        {"\t145\t", "\t290/2\t", "not a plain number"},
        {"\t145\t", "\tNaN\t", "line 10, column 3"},
        {"\t145\t", "\t", "line 10: the row of mpc.bus has 12 columns, but that on line 9 has 13"},
        {"\t5\t4\t99", "\t4\t4\t99", "bus 4 stands on line"},
        {"\t2\t3\t0.01", "\t2\t7\t0.01", "line 28, column 2: mpc.bus has no bus 7"},
        {"\t2\t3\t0.01", "\t2\t2\t0.01", "line 28"},
        {"300\t10;", "300\t310;", "line 17, column 10: the Pmin of G1 is above its Pmax"},
        {"3\t0.5\t40", "4\t0.5\t40", "line 38, column 5: the cost of G4 has degree 3"},
        {"3\t0.5\t40", "3\t-0.5\t40", "the cost of G4 is not convex"},
        {"200\t5000", "200\t3000", "convex"},
        {"\t1\t0\t0\t3\t", "\t1\t0\t0\t4\t", "does not hold 4 points"},
        {"\t2\t1500", "\t3\t1500", "the cost model is 1 or 2"},
        {"\t2\t1500", "%", "mpc.gencost has 4 rows, but mpc.gen has 5"},
        {"mpc.gencost", "mpc.other", "the case has no mpc.gencost"},
        {"= 200", "= 0", "baseMVA is not one positive number"},
        {"mpc.bus_name", "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\nmpc.bus_name",
         "line 47: code that changes mpc.bus is not run"},
        {"0.9;\n];", "0.9;\n] / 1e3;", "follows mpc.bus"}};
    assert_refused(CASE, flaws, DC_COUNT(flaws));
    shell("head -n 43 '%s' > cut.m", sample(CASE));
    assert_fails(try_import("cut.m", .date = DAY), "mpc.dcline is never closed");
}

TEST(ON_SQLITE, a_daily_rts_series_needs_its_product) {
    assert_fails(try_import(sample("rts/series/DAY_AHEAD_regional_Reg_Down.csv")),
                 "must end with a product of reserves.csv");
}

TEST(ON_BOTH, the_rts_folder_becomes_a_pool) {
    import(sample("rts"));
    assert_rows("SELECT period, unit, actual_mw FROM actuals ORDER BY 1",
                "1 13_WIND_1 41; 2 13_WIND_1 41; 3 13_WIND_1 41");
    assert_rows(
        "SELECT line, reactance, limit_mw, emergency_limit_mw FROM lines WHERE to_bus = '21'",
        "AB1 0.084 100 120");
    assert_rows("SELECT link, limit_mw FROM links", "DC1 25");
    assert_rows("SELECT unit, marginal_cost, ramp_mw_per_h, startup_mw, initial_on_h, initial_mw, "
                "renewable FROM units ORDER BY 1",
                "11_STEAM_1 1.5 120 80 9 80 null; 12_HYDRO_1 0 null null null null 1; 13_WIND_1 0 "
                "null null null null 1; "
                "21_CSP_1 1.1 null null null null 1; 21_CT_1 0 240 15 2 15 null");
    assert_rows("SELECT output_mw, cost_per_h FROM cost_curves ORDER BY unit, 1",
                "80 1920; 140 2880; 200 3960; 15 840; 60 2460");
    assert_rows("SELECT off_h, cost FROM startup_costs ORDER BY unit, 1",
                "4 850; 8 1250; 12 1850; 1 400");
    assert_rows("SELECT unit, bus, charge_mw, discharge_mw, capacity_mwh, initial_mwh, "
                "charge_efficiency, discharge_efficiency FROM storage",
                "13_STORAGE_1 13 8 10 40 20 0.9 0.9");
    assert_rows(
        "SELECT product, direction, region, response_minutes FROM reserve_products ORDER BY 1",
        "Reg_Down down null 5; Spin_Up_R1 up 1 10");
    assert_rows(
        "SELECT product, unit FROM reserve_offers ORDER BY 1, 2",
        "Reg_Down 11_STEAM_1; Reg_Down 21_CT_1; Spin_Up_R1 11_STEAM_1; Spin_Up_R1 13_WIND_1");
    assert_rows("SELECT day, bus, demand_mw FROM demand WHERE period = 2 ORDER BY 2",
                "2020-02-29 11 40; 2020-02-29 12 120; 2020-02-29 21 62.5");
    assert_rows("SELECT unit, min_mw, max_mw FROM availability WHERE period = 2 ORDER BY 1",
                "12_HYDRO_1 14 14; 13_WIND_1 null 22.5; 21_CSP_1 null 20");
    assert_rows("SELECT requirement_mw FROM reserve_requirements ORDER BY product, period",
                "3; 4; 3.6; 4.8");
}

TEST(ON_BOTH, rts_files_come_in_any_order) {
    import(sample("rts"));
    const char *expected = pool_inputs();
    fresh_database();
    shell("cp -R '%s' rts && tar czf backwards.tgz $(find rts/series -type f) $(find "
          "rts/SourceData -type f | sort -r)",
          sample("rts"));
    import("backwards.tgz");
    assert_string_equal(pool_inputs(), expected);
    fresh_database();
    assert_fails(try_import("rts/SourceData/gen.csv"), "needs RTS-GMLC's bus.csv");
    assert_fails(try_import("rts/series"), "import those with this file, or before it");
    import("rts/SourceData");
    import("rts/series");
    assert_string_equal(pool_inputs(), expected);
}

TEST(ON_SQLITE, bad_rts_files_are_refused) {
    static const flaw generators[] = {
        {"11_STEAM_1,11,", "11_STEAM_1,19,", "line 2, column Bus ID: bus.csv has no bus 19"},
        {"200,80", "200,280", "line 2"},
        {"0.4,0.7,1", "0.4,0.3,1", "line 2, column Output_pct_1: the output falls"},
        {"8000,9000", "9000,8000", "convex"},
        {"8000,9000", "8000,NA", "column HR_incr_2: \"NA\" is not a number"},
        {",8,81", ",8,0.81", "the efficiency is a percentage"},
        {"12,8,3,900", "12,NA,3,900", "column Start Time Warm Hr: a start needs both"},
        {"PMin MW", "Least", "the column PMin MW is missing"}};
    static const flaw lines[] = {
        {"A2,12,13", "A2,12,14", "line 3, column To Bus: bus.csv has no bus 14"},
        {"A2,12,13", "A2,12,12", "line 3"}};
    static const flaw stores[] = {{"21_CSP_1,", "22_CSP_1,", "gen.csv has no generator 22_CSP_1"}};
    static const flaw products[] = {
        {"600,4,1,", "600,4,3,", "no generator is in the regions and categories of Spin_Up_R1"},
        {"\",Up", "\",Across", "line 2, column Direction"}};
    static const flaw series[] = {
        {"13_WIND_1", "13_WIND_2", "line 1: the column 13_WIND_1 is missing"},
        {"12_HYDRO_1", "", "line 2: column 5 holds a value, but has no name"},
        {"22.5", "-22.5", "line 3, column 13_WIND_1: the volume -22.5 is negative"},
        {"22.5", "", "line 3, column 13_WIND_1: the number is missing"},
        {"2020,2,29,2", "2021,2,29,2", "line 3: there is no day 2021-02-29"},
        {"29,2,", "29,25,", "line 3: there is no period 25"},
        {"29,2,", "29,1,", "line 3: contradicts line 2"}};
    import(sample("rts"));
    assert_refused("rts/SourceData/gen.csv", generators, DC_COUNT(generators));
    assert_refused("rts/SourceData/branch.csv", lines, DC_COUNT(lines));
    assert_refused("rts/SourceData/storage.csv", stores, DC_COUNT(stores));
    assert_refused("rts/SourceData/reserves.csv", products, DC_COUNT(products));
    assert_refused("rts/series/DAY_AHEAD_plants.csv", series, DC_COUNT(series));
    put_file("DAY_AHEAD_more.csv", "Year,Month,Day,Period,13_WIND_2\n2020,3,1,1,4\n");
    assert_fails(try_import("DAY_AHEAD_more.csv"), "line 1, column 13_WIND_2: neither an area");
    put_file("DAY_AHEAD_more.csv", "Year,Month,Day,Period,13_STORAGE_1\n2020,3,1,1,4\n");
    assert_fails(try_import("DAY_AHEAD_more.csv"), "have no series");
    put_file("total.csv", "Bus ID,MW Load,Area\nTotal,170,5\n");
    assert_fails(try_import("total.csv"), "\"Total\" is not the number of a bus");
    put_changed("reserves.csv", "rts/SourceData/reserves.csv", "Wind", "Wnid");
    import("reserves.csv", .replace = true);
    assert_contains(t.notes, "line 2: there is no category \"wnid\"");
    put_file("DAY_AHEAD_nameless.csv", "Year,Month,Day,1,2\n2020,3,1,3,4\n");
    assert_fails(try_import("DAY_AHEAD_nameless.csv"), "the file's name must end with a product");
}
