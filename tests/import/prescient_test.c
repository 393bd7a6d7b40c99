/* Systems in RTS-GMLC's layout as Prescient reads it: pointers, factors and initial states. */
#include "tests/support.h"

#define POINTERS "Simulation,Category,Object,Parameter,Scaling Factor,Data File\n"
#define TOWN_LOAD "DAY_AHEAD,Area,town,MW Load,1,forecast/load.csv\n"
#define SERIES "Year,Month,Day,Period,"

static void copy_sample(void) {
    shell("cp -R '%s' p", sample("prescient"));
}

static void change(const char *path, const char *from, const char *to) {
    assert_contains(file_text(path), from);
    put_file(path, replaced(file_text(path), from, to));
}

static void assert_is_the_sample(void) {
    assert_rows("SELECT unit, min_mw, max_mw FROM availability WHERE period = 2 ORDER BY 1",
                "river 4 6; town null 30");
    assert_rows("SELECT bus, demand_mw FROM demand WHERE period = 2 ORDER BY 1",
                "Mill 7; north 60; south 20");
    assert_rows("SELECT unit, period, actual_mw FROM actuals ORDER BY 2", "town 1 12; town 2 45");
    assert_rows("SELECT unit, fuel, max_mw, initial_on_h, initial_mw FROM units ORDER BY 1",
                "base C 100 12 55; peak G 40 -3 0; river H 8 null null; town W 0 null null");
}

TEST(ON_BOTH, pointers_say_what_each_series_is) {
    import(sample("prescient"), .strict = true);
    assert_is_the_sample();
    assert_rows(
        "SELECT product, direction, region, response_minutes, requirement_mw FROM "
        "reserve_products JOIN reserve_requirements USING (product) WHERE period = 2 ORDER BY 1",
        "Reg_Down down null 5 3; Spin_Up_Rtown up town 10 5");
    assert_rows(
        "SELECT unit, shutdown_cost, round(co2_t_per_mwh * 1000) FROM units WHERE unit = 'base'",
        "base 25 907");
    replay("r");
    /* The base unit covers 52 MW and 51 MW at 20, and the peaker stays off. */
    assert_rows("SELECT cost FROM run_days", "2060");
}

TEST(ON_SQLITE, a_prescient_folder_may_be_packed_or_given_in_parts) {
    copy_sample();
    shell("gzip p/forecast/min.csv p/initial_status.csv && tar czf p.tgz $(find p -type f | sort "
          "-r)");
    import("p.tgz");
    assert_is_the_sample();
    fresh_database();
    import("p/bus.csv");
    import("p/gen.csv");
    import("p/reserves.csv", .replace = true);
    import("p/timeseries_pointers.csv");
    import("p/forecast/load.csv");
    assert_contains(t.notes, "lacks 3 of the forecasts in timeseries_pointers.csv");
    import("p/forecast");
    import("p/actual");
    assert_is_the_sample();
    assert_rows("SELECT count(*) FROM warnings", "0");
}

TEST(ON_SQLITE, a_change_in_a_file_beside_another_is_noticed) {
    copy_sample();
    import("p");
    import("p");
    change("p/initial_status.csv", "55", "65");
    change("p/forecast/min.csv", "2,4", "2,5");
    assert_fails(try_import("p"), "--replace");
    import("p", .replace = true);
    assert_rows("SELECT initial_mw, a.min_mw FROM units, availability a WHERE units.unit = 'base' "
                "AND a.unit = 'river' AND period = 2",
                "65 5");
}

TEST(ON_SQLITE, actuals_are_never_taken_for_the_forecast) {
    copy_sample();
    put_file("p/other.csv", SERIES "town\n2021,5,3,1,99\n");
    put_file("p/DAY_AHEAD_old.csv", SERIES "town\n2021,5,3,1,99\n");
    import("p");
    assert_is_the_sample();
    assert_contains(t.notes,
                    "other.csv: the file is not read, as timeseries_pointers.csv does not name it");
    assert_contains(t.notes, "names another file for it");
    fresh_database();
    shell("rm -r p/timeseries_pointers.csv p/forecast p/other.csv");
    put_file("p/counterfactual.csv", SERIES "river\n2021,5,3,1,2\n");
    put_file("p/river_actuals.csv", SERIES "river\n2021,5,3,1,3\n");
    import("p");
    assert_rows("SELECT unit, max_mw FROM availability ORDER BY 1", "river 2; town 99");
    assert_rows("SELECT unit, actual_mw FROM actuals WHERE period = 1 ORDER BY 1",
                "river 3; town 0.2");
}

TEST(ON_SQLITE, a_scaling_factor_multiplies_unless_it_is_the_size_of_a_series_in_mw) {
    static const char *const cases[][3] = {{"80", "0.5", "40"},
                                           {"80", "1.1", "88"},
                                           {"80", "72", "72"},
                                           {"1.5", "72", "108"},
                                           {"0.5", "2", "1"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        fresh_database();
        shell("rm -rf p && mkdir p && cp '%s' '%s' p", sample("prescient/bus.csv"),
              sample("prescient/gen.csv"));
        put_file("p/timeseries_pointers.csv",
                 text(POINTERS "DAY_AHEAD,Area,town,MW Load,%s,a.csv\n", cases[i][0]));
        put_file("p/a.csv", text(SERIES "town\n2021,5,3,1,%s\n", cases[i][1]));
        import("p");
        assert_rows("SELECT sum(demand_mw) FROM demand WHERE bus <> 'Mill'", cases[i][2]);
    }
}

TEST(ON_SQLITE, the_resolution_gives_the_length_of_the_periods) {
    copy_sample();
    change("p/simulation_objects.csv", "3600,1800", "1800,1800");
    import("p");
    replay("r");
    assert_rows("SELECT cost FROM run_days", "1030");
    assert_rows("SELECT count(*) FROM actuals", "4");
}

TEST(ON_SQLITE, one_file_may_be_both_forecast_and_actual) {
    copy_sample();
    shell("rm -r p/actual");
    change("p/timeseries_pointers.csv", "actual/max.csv", "forecast/max.csv");
    import("p");
    assert_rows(
        "SELECT max_mw, actual_mw FROM availability JOIN actuals USING (unit, period) ORDER BY 1",
        "10 10; 30 30");
}

TEST(ON_SQLITE, what_a_prescient_folder_holds_in_vain_is_named) {
    copy_sample();
    change("p/timeseries_pointers.csv", TOWN_LOAD,
           TOWN_LOAD "DAY_AHEAD,Generator,base,Fuel Price,1,fuel.csv\n"
                     "DAY_AHEAD,Generator,gone,PMax MW,1,forecast/max.csv\n");
    change("p/initial_status.csv", "peak", "peek");
    change("p/initial_status.csv", "55", "155");
    import("p");
    assert_contains(t.notes, "\"Fuel Price\" of base is left out");
    assert_contains(t.notes, "of gone is left out, as there is no such generator");
    assert_contains(t.notes, "of peek is left out");
    assert_contains(t.notes, "of base has an output outside the limits");
}

TEST(ON_SQLITE, bad_prescient_files_are_refused) {
    static const char *const flaws[][4] = {
        {"initial_status.csv", "-3", "0", "initial_status.csv: line 2, column peak: 0 is neither"},
        {"initial_status.csv", "55", "5S", "line 3, column base: \"5S\" is not a number"},
        {"forecast/min.csv", "3,2,4", "4,2,4", "needs the same days and periods"},
        {"forecast/min.csv", "river", "creek", "min.csv: line 1: the column river is missing"},
        {"forecast/min.csv", "2,4", "2,7", "the minimum of 7 MW is above the maximum"},
        {"timeseries_pointers.csv", "forecast/min.csv", "lost/min.csv", "cannot find lost/min.csv"},
        {"timeseries_pointers.csv", "REAL_TIME", "WEEK_AHEAD", "is not DAY_AHEAD or REAL_TIME"},
        {"timeseries_pointers.csv", TOWN_LOAD, TOWN_LOAD "DAY_AHEAD,Area,town,MW Load,1,b.csv\n",
         "contradicts"},
        {"simulation_objects.csv", "3600", "7200",
         "7200 seconds are not whole minutes that divide an hour"},
        {"simulation_objects.csv", "3600", "1200", "no periods of 20 minutes"},
        {"reserves.csv", "Spin_Up_Rtown", "Fast", "without the column Direction"}};
    for (size_t i = 0; i < DC_COUNT(flaws); i++) {
        fresh_database();
        shell("rm -rf p");
        copy_sample();
        change(text("p/%s", flaws[i][0]), flaws[i][1], flaws[i][2]);
        assert_int_equal(try_import("p"), DAYCLEAR_FAILED);
        assert_contains(rows("SELECT message FROM warnings"), flaws[i][3]);
    }
}

TEST(ON_SQLITE, units_that_were_stored_without_emissions_gain_them_on_request) {
    copy_sample();
    const char *whole = file_text("p/gen.csv");
    put_file("p/gen.csv", replaced(replaced(whole, "Emissions CO2", "Other"), "Shutdown", "Other"));
    import("p");
    put_file("p/gen.csv", whole);
    import("p");
    assert_rows("SELECT count(co2_t_per_mwh) FROM units", "0");
    import("p", .replace = true);
    assert_rows("SELECT count(co2_t_per_mwh) FROM units", "2");
}
