/* A pool's native files. */
#include "store/load.h"
#include "tests/support.h"

#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"
#define DEMAND "day,period,bus,demand_mw\n"
#define LINES "line,from_bus,to_bus,reactance,limit_mw"
#define STORAGE "unit,bus,charge_mw,discharge_mw,capacity_mwh"
#define CURVES "unit,output_mw,cost_per_h\n"
#define STARTS "unit,off_h,cost\n"
#define AVAILABILITY "day,period,unit,max_mw,min_mw\n"

static const char *const files[][2] = {
    {"availability", "day,period,unit,max_mw,min_mw,must_run\n2024-01-01,1,wind,35.5,,\n2024-01-01,"
                     "2,coal,300,120,yes\n"},
    {"buses", "bus,region\nA,north\nB,north\nC,south\nIsle,\n"},
    {"cost_curves", "day," CURVES ",coal,100,0\n,coal,250,300\n,coal,400,900.25\n2024-01-02,coal,"
                    "100,50\n2024-01-02,coal,400,700\n"},
    {"demand",
     DEMAND "2024-01-01,1,B,250\n2024-01-01,2,B,310.5\n2024-01-01,2,C,-5\n2024-01-02,1,b,200\n"},
    {"lines", LINES ",emergency_limit_mw,phase_shift_deg,contingency\nAB,A,B,0.1,300,350,,\nBC,B,C,"
                    "-0.02,,,2.5,no\n"},
    {"links", "link,from_bus,to_bus,limit_mw\ndc,A,C,50\n"},
    {"reserve_offers", "unit,product,max_mw,price\ncoal,spin,40,2.5\ngas,spin,,\n"},
    {"reserve_products",
     "product,direction,region,response_minutes\nspin,Up,north,10\nflex,down,,\n"},
    {"reserve_requirements", "day,period,product,requirement_mw\n2024-01-01,1,spin,20\n"},
    {"startup_costs", STARTS "coal,1,1000\ncoal,8,2500\n"},
    {"storage", STORAGE
     ",charge_efficiency,discharge_efficiency,discharge_cost,initial_mwh,final_mwh,participant\n"
     "battery,C,10,12,40,0.9,0.95,1,20,5,Volt\n"},
    {"units",
     "day," UNITS ",quadratic_cost,no_load_cost,startup_cost,min_up_h,min_down_h,ramp_mw_per_h,"
     "ramp_up_mw_per_h,ramp_down_mw_per_h,startup_mw,shutdown_mw,must_run,renewable,initial_on_h,"
     "initial_mw,participant,fuel,fuel_price\n"
     ",coal,A,100,400,25,0.01,500,3000,4,3,90,80,70,150,160,0,false,12,200,\"Smith, "
     "Jones\",lignite,2.5\n"
     ",gas,B,0,200,60,,,,,,,,,,,,,-2,,,,\n,wind,C,0,80,-1,,,,,,,,,,,,1.0,,,,,\n"
     "2024-01-02,gas,B,0,180,85,,,,,,,,,,,,,,,,,\n"}};

static void put_pool(void) {
    put_file("pool/market.csv", "key,value\nshortage_penalty,3000\n");
    for (size_t i = 0; i < DC_COUNT(files); i++)
        put_file(text("pool/%s.csv", files[i][0]), files[i][1]);
}

static char *pool_inputs(void) {
    char *all =
        text("%s%s%s", rows("SELECT * FROM markets"), rows("SELECT * FROM periods ORDER BY 2, 3"),
             rows("SELECT day, input_digest FROM dc_days ORDER BY 1"));
    for (size_t i = 0; i < DC_COUNT(files); i++)
        all = text("%s\n%s", all,
                   rows(text("SELECT * FROM %s ORDER BY COALESCE(day, ''), 3, 4", files[i][0])));
    return all;
}

static dc_part in_force(const char *day, dc_kind kind) {
    dc_part part = {.kind = kind};
    int64_t id = (int64_t)number(text("SELECT id FROM dc_days WHERE day = '%s'", day));
    dc_stored_day stored;
    assert_ok(dc_inputs_load(&db()->store, &t.arena, &(dc_run){0}, id, NULL, &stored));
    part.records = stored.inputs.records[kind].at;
    part.count = stored.inputs.records[kind].count;
    return part;
}

TEST(ON_BOTH, every_column_of_a_pool_reaches_its_view) {
    put_pool();
    import("pool");
    assert_rows("SELECT * FROM units WHERE unit = 'coal'",
                "pool null coal A 100 400 25 0.01 500 3000 4 3 90 80 70 150 160 0 0 12 200 Smith, "
                "Jones lignite 2.5 null null null null null");
    assert_rows(
        "SELECT * FROM storage",
        "pool null battery C 10 12 40 0.9 0.95 1 20 5 Volt null null null null null null null");
    assert_rows("SELECT * FROM lines ORDER BY line",
                "pool null AB A B 0.1 300 350 null null null null null; pool null BC B C -0.02 "
                "null null 2.5 0 null null null");
    assert_rows("SELECT * FROM links", "pool null dc A C 50 null null null null null");
    assert_rows(
        "SELECT * FROM reserve_products ORDER BY product",
        "pool null flex down null null null null null; pool null spin up north 10 null null null");
    assert_rows("SELECT * FROM reserve_offers WHERE unit = 'coal'",
                "pool null coal spin 40 2.5 null null");
    assert_rows("SELECT * FROM availability WHERE period = 2", "pool 2024-01-01 2 coal 300 120 1");
    assert_rows("SELECT bus, demand_mw FROM demand ORDER BY day, period, bus",
                "B 250; B 310.5; C -5; B 200");
    assert_rows(
        "SELECT shortage_penalty, surplus_penalty, reserve_penalty, overload_penalty FROM markets",
        "3000 10000 1000 5000");
    assert_rows("SELECT count(*) FROM market_inputs WHERE day IS NULL", "9");
    assert_contains(t.notes, "2024-01-01 has demand up to period 2 of 24");
    const char *status = command("status").out;
    assert_contains(
        status, "units: 3 rows for every day; dated rows for 1 day, 2024-01-02 to 2024-01-02\n");
    assert_contains(status, "demand: 2 days");
    assert_contains(status, "missing where there is demand (1 day): 2024-01-02");
    assert_int_equal(command("delete", "--market", "pool").status, 0);
    assert_rows("SELECT (SELECT count(*) FROM dc_units), (SELECT count(*) FROM dc_parts)", "0 0");
}

TEST(ON_BOTH, a_dated_row_takes_the_place_of_the_standing_ones) {
    put_pool();
    import("pool");
    dc_part units = in_force("2024-01-01", DC_UNITS);
    assert_true(units.count == 3 && units.records[1].unit->marginal_cost == 60);
    units = in_force("2024-01-02", DC_UNITS);
    assert_true(units.count == 3 && units.records[1].unit->marginal_cost == 85);
    assert_true(isnan(units.records[1].unit->initial_on_h));
    assert_int_equal(in_force("2024-01-01", DC_COST_CURVES).count, 3);
    assert_int_equal(in_force("2024-01-02", DC_COST_CURVES).count, 2);
}

TEST(ON_BOTH, a_pool_is_the_same_in_any_order_and_after_export) {
    put_pool();
    put_file("pool/long.csv", "day,period,bus,demand_mw,period_count\n2024-02-01,48,B,1,48\n");
    put_file("pool/quarters.csv",
             "day,period,bus,demand_mw,period_minutes\n2024-03-01,96,B,1,15\n");
    put_file("pool/offers.csv", "day," UNITS "\n2024-03-01,gas,B,0,1,2\n");
    import("pool");
    assert_rows("SELECT day, count(*), max(start_utc) FROM periods WHERE day > '2024-01-31' GROUP "
                "BY day ORDER BY 1",
                "2024-02-01 48 2024-02-02T23:00:00Z; 2024-03-01 96 2024-03-01T23:45:00Z");
    const char *expected = pool_inputs();
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    import("out");
    assert_string_equal(pool_inputs(), expected);
    shell("tar czf backwards.tgz $(ls -r out/*)");
    const char *const paths[] = {"out", "backwards.tgz"};
    for (size_t i = 0; i < DC_COUNT(paths); i++) {
        fresh_database();
        import(paths[i]);
        assert_string_equal(pool_inputs(), expected);
    }
    fresh_database();
    for (size_t i = 0; i < DC_COUNT(files); i++)
        import(text("out/%s.csv", files[DC_COUNT(files) - 1 - i][0]));
    assert_string_equal(pool_inputs(), expected);
}

TEST(ON_BOTH, a_standing_change_needs_replace_and_reaches_every_day) {
    const char *unchanged =
        "SELECT count(*) FROM dc_days WHERE input_digest IN (SELECT input_digest FROM earlier)";
    put_pool();
    import("pool");
    execute("CREATE TABLE earlier AS SELECT input_digest FROM dc_days");
    const char *units = file_text("pool/units.csv");
    put_file("pool/units.csv", replaced(units, ",gas,B,0,200,60", ",gas,B,0,200,61"));
    assert_fails(try_import("pool"), "the units for every day differ");
    assert_rows(unchanged, "2");
    import("pool", .replace = true);
    assert_rows(unchanged, "0");
    assert_rows("SELECT count(*), max(marginal_cost) FROM dc_units", "4 85");
    put_file("pool/units.csv", replaced(units, "0,180,85", "0,180,86"));
    import("pool", .replace = true);
    assert_rows(unchanged, "1");
    put_file("more.csv", UNITS "\noil,A,0,10,200\n");
    import("more.csv");
    assert_contains(t.notes, "adds to the units that");
    assert_rows(unchanged, "0");
    assert_int_equal(in_force("2024-01-02", DC_UNITS).count, 4);
}

TEST(ON_BOTH, a_run_keeps_the_standing_rows_it_was_built_on) {
    put_file("p/units.csv", UNITS "\ng,A,0,50,20\n");
    put_file("p/demand.csv", DEMAND "2024-01-01,1,A,10\n");
    import("p");
    replay("base");
    assert_contains(command("runs").out, "complete");
    put_file("p/units.csv", UNITS "\ng,A,0,50,30\n");
    import("p", .replace = true);
    assert_contains(t.notes, "run base is stale");
    assert_rows("SELECT kind, replaced FROM run_inputs ORDER BY 1", "demand 0; units 1");
    assert_rows("SELECT marginal_cost FROM units", "30");
    assert_int_equal(command("verify", "--run", "base").status, 0);
    assert_int_equal(command("delete", "--run", "base").status, 0);
    assert_rows("SELECT marginal_cost FROM dc_units", "30");
}

TEST(ON_BOTH, inconsistent_rows_of_a_pool_are_refused_by_name) {
    const char *const cases[][2] = {
        {UNITS "\ng,A,0,5,1\nh,A,6,5,1\n",
         "line 3, column min_mw: unit h: the minimum of 6 MW is above the maximum of 5 MW"},
        {UNITS ",startup_mw\ng,A,0,5,1,-1\n",
         "line 2, column startup_mw: the volume -1 is negative"},
        {UNITS "\ng,A,0,5,1\ng,A,0,5,2\ng,A,0,5,1\n",
         "line 3: contradicts line 2, which is also for g but has another marginal_cost"},
        {UNITS "\n\"g\nh\",A,0,5,1\n", "column unit: the name holds a tab or a line break"},
        {UNITS ",quadratic_cost\ng,A,0,5,1,-1\n", "unit g: a negative quadratic cost"},
        {UNITS ",startup_cost\ng,A,0,5,1,-1\n", "unit g: the start-up cost is negative"},
        {UNITS ",min_down_h\ng,A,0,5,1,-1\n", "column min_down_h: unit g"},
        {UNITS ",must_run\ng,A,0,5,1,-1\n", "column must_run: \"-1\" is not 1, 0"},
        {UNITS ",initial_on_h\ng,A,0,5,1,0\n", "unit g: 0 is neither on nor off"},
        {UNITS ",initial_on_h,initial_mw\ng,A,2,5,1,3,6\n", "6 MW is outside its limits of 2 to 5"},
        {UNITS ",initial_on_h,initial_mw\ng,A,2,5,1,3,1\n", "1 MW is outside its limits of 2 to 5"},
        {UNITS ",initial_on_h,initial_mw\ng,A,2,5,1,-3,4\n",
         "has an initial output but starts off"},
        {"unit,bus,min_mw,max_mw\ng,A,0,5\n", "the column marginal_cost is missing"},
        {CURVES "g,20,150\ng,0,0\ng,10,100\n",
         "line 2, column cost_per_h: unit g: the cost curve is not convex: its slope falls from 10 "
         "to 5 at 10 MW"},
        {CURVES "g,0,10\ng,10,15\ng,20,5\n", "unit g: the cost curve is not convex"},
        {CURVES "g,0,10\ng,0,11\n", "line 3: contradicts line 2"},
        {STARTS "g,1,10\ng,5,9\n", "unit g: the start-up cost falls from 10 after 1 h"},
        {STARTS "g,-1,10\n", "column off_h: unit g"},
        {STORAGE ",charge_efficiency\ns,A,1,1,4,90\n",
         "unit s: an efficiency is above 0 and at most 1"},
        {STORAGE ",discharge_efficiency\ns,A,1,1,4,0\n", "column discharge_efficiency"},
        {STORAGE ",final_mwh\ns,A,1,1,4,5\n", "5 MWh is more than its capacity of 4"},
        {LINES "\nL,A,a,1,10\n", "line L: both ends are at bus A"},
        {LINES ",emergency_limit_mw\nL,A,B,1,10,9\n", "the emergency limit of 9 MW is below"},
        {"line,from_bus,to_bus,reactance,limit\nL,A,B,1,10\n", "the column limit_mw is missing"},
        {"product,direction\nspin,sideways\n", "\"sideways\" is not up or down"},
        {"product,direction,response_minutes\nspin,up,0\n",
         "product spin: the time must be above 0"},
        {AVAILABILITY "2024-01-01,1,g,5,6\n", "unit g: the minimum of 6 MW"},
        {DEMAND "2024-01-01,25,A,1\n", "there is no period 25"},
        {DEMAND "2024-01-01,1,A,1\n2024-01-01,1,A,2\n", "also for A in period 1"},
        {"day,period,bus,demand_mw,period_count\n2024-01-01,1,A,1,313\n", "at most 312 periods"},
        {"day,hour,bus,mw\n2024-01-01,1,A,1\n", "is not the header of any known format"},
        {"key,value\nreserve_penalty,0\n", "reserve_penalty must be above 0"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("bad.csv", cases[i][0]);
        assert_fails(try_import("bad.csv"), cases[i][1]);
    }
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_BOTH, unknown_names_are_refused_whichever_file_comes_first) {
    const char *const cases[][2] = {
        {UNITS "\noil,D,0,5,1\n", "line 2, column bus: unit oil: unknown bus \"D\""},
        {STORAGE "\npump,D,1,1,1\n", "unknown bus \"D\""},
        {DEMAND "2024-01-03,1,Isle,1\n2024-01-04,1,D,1\n", "line 3, column bus: unknown bus \"D\""},
        {AVAILABILITY "2024-01-03,1,Wind,5,\n",
         "unknown unit \"Wind\": units.csv does not have it (there is \"wind\")"},
        {CURVES "oil,1,1\n", "unknown unit \"oil\""},
        {STARTS "battery,1,1\n", "a storage unit cannot have startup_costs"},
        {"unit,product\ngas,fast\n", "unknown product \"fast\""},
        {"day,period,product,requirement_mw\n2024-01-03,1,fast,1\n", "unknown product \"fast\""},
        {"product,direction,region\nfast,up,east\n", "unknown region \"east\""}};
    put_pool();
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        fresh_database();
        put_file("pool/a.csv", cases[i][0]);
        assert_fails(try_import("pool"), cases[i][1]);
        assert_rows("SELECT count(*), count(CASE WHEN file LIKE '%/a.csv' THEN 1 END) FROM imports",
                    "13 0");
    }
    put_file("twin.csv", STORAGE "\ngas,A,1,1,1\n");
    assert_fails(try_import("twin.csv"), "\"gas\" is the name of a unit too");
    put_file("twin.csv", LINES "\ndc,A,B,1,1\n");
    assert_fails(try_import("twin.csv"), "\"dc\" is the name of a link too");
    fresh_database();
    put_file("pool/orders.csv", ORDERS "2024-01-01,1,D,buy,50,1\n");
    assert_contains(command("import", "pool/orders.csv", "pool/lines.csv").err,
                    "column zone: unknown bus \"D\"");
}

TEST(ON_BOTH, a_dated_unit_is_known_on_its_day_alone) {
    put_file("p/units.csv", "day," UNITS "\n,g,A,0,5,1\n2024-01-02,guest,A,0,5,1\n");
    put_file("p/curves.csv", CURVES "guest,0,0\nguest,0,0\nguest,3,1\nguest,6,1.9999999\n");
    put_file("p/buses.csv", "bus\nA\n");
    put_file("p/availability.csv", AVAILABILITY "2024-01-02,1,guest,5,\n");
    import("p");
    assert_rows("SELECT (SELECT count(*) FROM cost_curves), (SELECT bus FROM buses)", "3 A");
    put_file("later.csv", AVAILABILITY "2024-01-03,1,guest,5,\n");
    assert_fails(try_import("later.csv"), "unknown unit \"guest\"");
}

TEST(ON_BOTH, numbered_names_may_come_from_a_data_frame) {
    put_file("p/buses.csv", "bus,region\n1,1.0\n2,\n");
    put_file("p/products.csv", "product,direction,region\nspin,up,1\n");
    put_file("p/units.csv", UNITS "\n101,1.0,0,5,1\n");
    put_file("p/curves.csv", CURVES "101.0,0.0,0.0\n");
    import("p");
    assert_rows("SELECT (SELECT max(region) FROM buses), (SELECT unit FROM cost_curves)", "1 101");
}

TEST(ON_BOTH, a_pools_file_may_come_through_a_pipe) {
    shell("mkfifo pipe && (printf '" UNITS "\\ng,A,0,5,1\\n' > pipe &)");
    import("pipe");
    assert_rows("SELECT unit FROM units", "g");
}

TEST(ON_BOTH, mappings_describe_a_pools_tables) {
    put_file("m/fleet.mapping.csv",
             "key,value\ntable,units\ncolumn.unit,Anlage\nvalue.bus,DE\nvalue.min_mw,0\n"
             "column.max_mw,Leistung\ncolumn.marginal_cost,Kosten\nvalue.renewable,yes\n"
             "volume_unit,kW\nprice_unit,cent-per-kWh\n");
    put_file("m/load.mapping.csv", "key,value\ntable,demand\ncolumn.start,Beginn\nvalue.bus,"
                                   "DE\ncolumn.demand_mw,Last\nvolume_unit,GW\n");
    put_file("m/a.csv", "Anlage;Leistung;Kosten\nWehr;2500;1,5\n");
    put_file("m/b.csv", "Beginn;Last\n2024-01-01T01:00Z;0,002\n");
    import("m");
    assert_rows("SELECT day, unit, bus, min_mw, max_mw, marginal_cost, renewable FROM units",
                "null Wehr DE 0 2.5 15 1");
    assert_rows("SELECT day, period, bus, demand_mw FROM demand", "2024-01-01 2 DE 2");
    assert_contains(t.notes, "no demand in period 1 of 2024-01-01");
}
