/* PyPSA's CSV folders. */
#include "tests/support.h"

/* The coal unit sends 45, 92.5 and 100 MW at 20, the battery gives 10 MW at 2 in the last hour, and
 * the gas unit starts there with 40 MW, which is more than its minimum and ramp. */
#define SAMPLE_COST "7495"

static void copy_sample(void) {
    shell("rm -rf n && cp -R '%s' n", sample("pypsa"));
}

static void change(const char *name, const char *from, const char *to) {
    const char *path = text("n/%s", name);
    assert_contains(file_text(path), from);
    put_file(path, replaced(file_text(path), from, to));
}

/* A network of one bus, with snapshots that are no dates and have these weightings and loads. */
static void put_network(const char *weightings, const char *loads, const char *generators) {
    shell("rm -rf n");
    put_file("n/buses.csv", "name\na\n");
    put_file("n/snapshots.csv", text("name,weightings\n%s", weightings));
    put_file("n/loads.csv", "name,bus\nl,a\n");
    put_file("n/loads-p_set.csv", text("name,l\n%s", loads));
    put_file("n/generators.csv", generators);
}

static const char *cost_of(const char *path) {
    fresh_database();
    import(path, .date = "2024-01-01");
    dayclear_replay_options options = run_named("r");
    options.gap = 0;
    replay_with(options);
    return rows("SELECT round(1000 * sum(cost)) / 1000 FROM run_days");
}

#define HOURS "x,1\ny,1\n"
#define CHEAP_THEN_DEAR "name,g\nx,10\ny,50\n"

TEST(ON_BOTH, a_pypsa_folder_becomes_a_pool) {
    import(sample("pypsa"), .strict = true);
    assert_rows("SELECT market, currency FROM markets", "pypsa null");
    assert_rows("SELECT unit, min_mw, max_mw, must_run, renewable, co2_t_per_mwh, startup_mw, "
                "ramp_up_mw_per_h, no_load_cost FROM units ORDER BY 1",
                "coal 0 200 1 null 0.8 null null null; gas 20 100 0 null 0.4 50 30 25; "
                "wind 0 50 null 1 null null null null");
    assert_rows(
        "SELECT line, round(1e6 * reactance), limit_mw, phase_shift_deg FROM lines ORDER BY 1",
        "1 12300 100 null; transformer 1 78521 160 null");
    assert_rows("SELECT day, bus, demand_mw FROM demand WHERE period = 3 ORDER BY 2",
                "2023-06-01 isle 9; 2023-06-01 town 140");
    assert_rows("SELECT count(*) FROM imports", "1");
    assert_string_equal(cost_of(sample("pypsa")), SAMPLE_COST);
}

TEST(ON_SQLITE, a_pypsa_folder_is_one_file_however_it_is_given) {
    copy_sample();
    put_file("n/meta.json", "{}");
    put_file("n/generators-p.csv", ",coal\n0,what a solved network holds\n");
    shell("zip -qr n.zip n && gzip n/loads-p_set.csv");
    assert_string_equal(cost_of("n.zip"), SAMPLE_COST);
    assert_string_equal(cost_of("n/lines.csv"), SAMPLE_COST);
    const char *before = inputs();
    import("n", .date = "2024-01-01");
    assert_string_equal(inputs(), before);
    change("links.csv", "20.0", "30.0");
    assert_fails(try_import("n", .date = "2024-01-01"), "--replace");
    import("n", .date = "2024-01-01", .replace = true);
    assert_rows("SELECT limit_mw FROM links", "30");
}

TEST(ON_SQLITE, pypsas_tables_may_have_been_through_a_spreadsheet) {
    copy_sample();
    change("generators.csv", "p_nom,carrier,marginal_cost", "P Nom,Carrier,Marginal Cost");
    put_file("n/loads.csv", "Loads of the two towns\nbus,name\ntown,town\ntown,works\nisle,isle\n");
    put_file("n/loads-p_set.csv",
             ";town;works;isle\n0;40,0;10,0;9,0\n1;80,0;10,0;9,0\n2;130,0;10,0;9,0\n");
    put_file("n/generators-p_max_pu.csv", "wind\n0.5\n0.2\n0\n");
    assert_string_equal(cost_of("n"), SAMPLE_COST);
    change("loads-p_set.csv", "80,0", "");
    assert_fails(try_import("n", .market = "other", .strict = true), "of town has empty cells");
}

TEST(ON_SQLITE, a_native_folder_with_generators_is_not_taken_for_pypsas) {
    put_file("n/buses.csv", "bus,region\na,r\n");
    put_file("n/generators.csv", "unit,bus,min_mw,max_mw,marginal_cost\ng,a,0,10,5\n");
    import("n");
    assert_rows("SELECT format FROM imports ORDER BY 1", "native-buses; native-units");
}

TEST(ON_SQLITE, a_snapshot_lasts_as_long_as_its_weighting) {
    static const char units[] =
        "name,bus,p_nom,marginal_cost,ramp_limit_up\nslow,a,100,10,0.2\nfast,a,100,50,\n";
    put_network("x,3\ny,0.5\n", "x,10\ny,50\n", units);
    assert_fails(try_import("n"), "give the first with --date");
    assert_string_equal(cost_of("n"), "950");
    assert_rows("SELECT count(*) FROM demand", "7");
    put_network("x,30\ny,1\n", "x,10\ny,50\n", units);
    assert_string_equal(cost_of("n"), "4300");
    assert_rows("SELECT count(*) FROM run_days", "1");
}

TEST(ON_SQLITE, dated_snapshots_become_days_unless_a_constraint_ties_them) {
    put_network("2024-01-01,24\n2024-01-02,24\n", "x,10\ny,20\n",
                "name,bus,p_nom,marginal_cost\ng,a,99,1\n");
    assert_string_equal(cost_of("n"), "720");
    assert_rows("SELECT count(*) FROM run_days", "2");
    put_file("n/generators.csv",
             "name,bus,p_nom,marginal_cost,e_sum_max\ng,a,99,1,600\nh,a,99,5,inf\n");
    assert_string_equal(cost_of("n"), "1200");
    assert_rows("SELECT count(*) FROM run_days", "1");
}

TEST(ON_SQLITE, pypsas_generators_keep_their_meanings) {
    static const char *const cases[][3] = {
        /* Shedding in kW. */
        {"name,bus,p_nom,marginal_cost,sign\ng,a,1e10,0.1,0.001\n", NULL, "6000"},
        /* A sink that pays for what it takes. */
        {"name,bus,p_nom,marginal_cost,p_min_pu,p_max_pu\ng,a,60,10,0,1\nsink,a,5,30,-1,0\n", NULL,
         "400"},
        {"name,bus,p_nom,marginal_cost,p_set\ng,a,60,10,\nh,a,9,50,4\n", NULL, "920"},
        {"name,bus,p_nom,marginal_cost,marginal_cost_quadratic\ng,a,60,10,0.1\n", NULL, "860"},
        {"name,bus,p_nom,marginal_cost,p_init,ramp_limit_up\ng,a,100,10,0,0.05\nh,a,99,20,,\n",
         NULL, "1050"},
        /* It must get down to a falling maximum in time. */
        {"name,bus,p_nom,marginal_cost,ramp_limit_down\ng,a,100,10,0.04\nh,a,99,20,\n",
         "name,g\nx,1\ny,0\n", "1160"},
        /* Its minimum down time has an hour to run. */
        {"name,bus,p_nom,marginal_cost,committable,min_down_time,down_time_before\ng,a,99,10,True,"
         "3,2\nh,a,99,20,False,0,0\n",
         NULL, "700"},
        {"name,bus,p_nom,marginal_cost,committable,shut_down_cost,stand_by_cost\ng,a,99,30,True,7,"
         "9\nh,a,99,20,False,0,0\n",
         NULL, "1207"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_network(HOURS, "x,10\ny,50\n", cases[i][0]);
        if (cases[i][1])
            put_file("n/generators-p_max_pu.csv", cases[i][1]);
        assert_string_equal(cost_of("n"), cases[i][2]);
    }
}

TEST(ON_SQLITE, pypsas_storage_keeps_its_meanings) {
    static const char *const cases[][3] = {
        {"storage_units",
         "name,bus,p_nom,state_of_charge_initial,standing_loss,p_min_pu\ns,a,10,10,0.5,0\n", "950"},
        {"storage_units", "name,bus,p_nom,inflow,p_min_pu,max_hours\ns,a,10,4,0,0.2\n", "880"},
        {"storage_units",
         "name,bus,p_nom,cyclic_state_of_charge,state_of_charge_initial\ns,a,10,True,10\n", "800"},
        {"stores", "name,bus,e_nom,e_initial,e_min_pu,marginal_cost\ns,a,20,10,0.25,1\n", "555"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_network(HOURS, "x,20\ny,20\n", "name,bus,p_nom\ng,a,99\n");
        put_file("n/generators-marginal_cost.csv", CHEAP_THEN_DEAR);
        put_file(text("n/%s.csv", cases[i][0]), cases[i][1]);
        assert_string_equal(cost_of("n"), cases[i][2]);
    }
}

TEST(ON_SQLITE, pypsas_branches_keep_their_meanings) {
    static const char *const cases[][3] = {
        {"carriers", "name\ngas\n", "1000"},
        {"links", "name,bus0,bus1,p_nom,efficiency,marginal_cost\nk,b,a,10,0.8,1\n", "420"},
        /* Run backwards, it takes 8 MW at b and gives 10 at a. */
        {"links", "name,bus0,bus1,p_nom,efficiency,p_min_pu\nk,a,b,10,0.8,-1\n", "160"},
        {"lines", "name,bus0,bus1,x,s_nom\nk,b,a,1,3\nm,b,a,3,9\n", "680"},
        {"lines", "name,bus0,bus1,x,s_nom,v_ang_max\nk,b,a,1,99,2.864788975654116\n", "600"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_network(HOURS, "x,10\ny,10\n", "name,bus,p_nom,marginal_cost\ng,a,99,50\nh,b,99,10\n");
        put_file("n/buses.csv", "name,v_nom\na,10\nb,10\n");
        put_file(text("n/%s.csv", cases[i][0]), cases[i][1]);
        assert_string_equal(cost_of("n"), cases[i][2]);
    }
}

TEST(ON_SQLITE, a_co2_limit_counts_the_fuel) {
    put_network(
        HOURS, "x,10\ny,10\n",
        "name,bus,p_nom,marginal_cost,carrier,efficiency\ng,a,99,10,coal,0.4\nh,a,99,30,,\n");
    put_file("n/carriers.csv", "name,co2_emissions\ncoal,0.32\n");
    put_file("n/global_constraints.csv", "name,sense,constant\nco2,<=,4\n");
    assert_string_equal(cost_of("n"), "500");
}

TEST(ON_SQLITE, what_a_pypsa_network_holds_in_vain_is_named) {
    copy_sample();
    put_file("n/links.csv", "name,bus0,bus1,bus2,p_nom,p_nom_extendable,p_nom_opt,"
                            "committable\ncable,town,isle,port,1,True,20,True\n");
    put_file("n/storage_units-spill_cost.csv", ",battery\n0,0\n1,5\n2,5\n");
    put_file("n/generators-marginal_cost-pw.csv", "x\n");
    put_file("n/processes.csv", "name,bus0,bus1\nkiln,town,isle\n");
    put_file("n/global_constraints.csv", "name,type,sense\nfuel,operational_limit,<=\n");
    change("generators.csv", "0.3,0.5", "0.3,");
    assert_fails(try_import("n", .strict = true), "is left out");
    import("n");
    static const char *const warnings[] = {
        "\"links.bus2\" of cable is left out",
        "\"links.committable\" of cable",
        "\"links.p_nom_extendable\" of cable is left out, and the size is the optimum",
        "\"storage_units.spill_cost\" of battery is left out",
        "\"marginal_cost-pw\" of generators",
        "\"processes\" of kiln",
        "\"global_constraints.operational_limit\" of fuel",
        "\"generators.ramp_limit_start_up\" of gas exceeds the ramp"};
    for (size_t i = 0; i < DC_COUNT(warnings); i++)
        assert_contains(rows("SELECT message FROM warnings"), warnings[i]);
    assert_rows("SELECT limit_mw FROM links", "20");
}

TEST(ON_SQLITE, bad_pypsa_folders_are_refused_whole) {
    static const char *const flaws[][4] = {
        {"generators.csv", "coal,hill", "coal,vale",
         "generators.csv: line 2: coal: buses.csv has no bus vale"},
        {"generators.csv", "200.0", "2OO",
         "generators.csv: line 2, column p_nom: \"2OO\" is not a number"},
        {"generators.csv", "wind,port", "gas,port", "gas stands on line"},
        {"generators.csv", "efficiency", "p_nom", "the column p_nom stands twice"},
        {"generators.csv", "300.0", "-300.0", "generators.csv: line 3, column startup_cost"},
        {"generators-p_max_pu.csv", "0.2", "-0.2",
         "wind: p_min_pu is above p_max_pu in snapshot 2"},
        {"loads-p_set.csv", "2,130.0,10.0,9.0\n", "", "it has 2 rows, but there are 3 snapshots"},
        {"loads-p_set.csv", "130.0", "inf", "p_set is beyond the limit"},
        {"lines.csv", "4-bundle", "5-bundle", "neither a standard one nor in line_types.csv"},
        {"buses.csv", "hill,380.0", "hill,0", "the v_nom of bus0 is 0"},
        {"buses.csv", "isle", "Hill", "count as one"},
        {"storage_units.csv", "0.8", "80", "storage_units.csv: line 2, column charge_efficiency"},
        {"snapshots.csv", ",snapshot", "period,timestep", "investment periods"},
        {"snapshots.csv", "1.0,1.0,1.0", "0.1,0.1,0.1", "no multiple of five minutes"},
        {"snapshots.csv", "1.0,1.0,1.0", "1e6,1e6,1e6", "the weightings add up to more than"}};
    for (size_t i = 0; i < DC_COUNT(flaws); i++) {
        copy_sample();
        change(flaws[i][0], flaws[i][1], flaws[i][2]);
        assert_fails(try_import("n"), flaws[i][3]);
    }
    assert_rows("SELECT count(*) FROM dc_parts", "0");
}
