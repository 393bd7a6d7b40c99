/* The export of a pool's day as MPS. */
#include "tests/support.h"

#include "tests/export/mps_optimum.h"

#include <unistd.h>

static void import_pool(const char *quadratic_cost) {
    const char *demand = "day,period,bus,demand_mw\n";
    for (int hour = 0; hour < 27; hour++)
        demand = text("%s2024-01-0%d,%d,the town,%d\n", demand, hour / 24 + 1, hour % 24 + 1,
                      hour % 8 < 5 ? 60 : 150);
    put_file("m/demand.csv", demand);
    put_file("m/units.csv",
             text("unit,bus,min_mw,max_mw,marginal_cost,quadratic_cost,startup_cost,min_up_h,ramp_"
                  "mw_per_h\n"
                  "old coal,the mine,40,200,20,,900,3,70\ngas,the town,20,100,50,%s,100,2,\n",
                  quadratic_cost));
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw,phase_shift_deg\n"
                            "one,the mine,the town,0.1,90,1\ntwo,the mine,the town,0.2,80,\n");
    put_file("m/links.csv", "link,from_bus,to_bus,limit_mw\nback,the town,the mine,5\n");
    put_file("m/storage.csv",
             "unit,bus,charge_mw,discharge_mw,capacity_mwh,initial_mwh\ns,the town,5,5,10,4\n");
    import("m");
}

TEST(ON_BOTH, an_exported_day_has_the_optimum_of_its_replay) {
    import_pool("");
    for (int variant = 0; variant < 2; variant++) {
        dayclear_replay_options options = run_named(text("run%d", variant));
        options.gap = 0;
        options.outages = variant;
        options.look_ahead_h = variant ? 1 : -1;
        replay_with(options);
        ending done = variant ? command("export", "--mps", "d.mps", "--day", "2024-01-01",
                                        "--outages", "--look-ahead", "1")
                              : command("export", "--mps", "d.mps", "--day", "2024-01-01");
        assert_int_equal(done.status, 0);
        assert_contains(file_text("d.mps"), variant ? "over 25 periods" : "over 27 periods");
        assert_contains(file_text("d.mps"), "* unit 2: old coal\n");
        double optimum = mps_optimum("d.mps");
        assert_near(
            optimum,
            number(
                text("SELECT horizon_cost FROM run_days WHERE run = 'run%d' AND day = '2024-01-01'",
                     variant)),
            0.05);
    }
}

TEST(ON_SQLITE, a_quadratic_cost_is_exported_as_twice_its_square) {
    import_pool("0.25");
    assert_contains(command("export", "--mps", "-", "--day", "2024-01-02").out,
                    "QUADOBJ\n above_min_1_1 above_min_1_1 0.5\n");
}

TEST(ON_SQLITE, a_refused_mps_export_says_why_and_leaves_no_file) {
    import(sample("native"));
    assert_contains(command("export", "--mps", "d.mps", "--day", "2024-01-01").err, "has no units");
    fresh_database();
    import_pool("");
    assert_contains(command("export", "--mps", "d.mps").err, "--mps needs --day");
    assert_contains(command("export", "--mps", "d.mps", "--day", "2024-02-01").err,
                    "holds nothing for 2024-02-01");
    assert_int_equal(command("export", "prices", "--mps", "d.mps", "--day", "2024-01-01").status,
                     2);
    assert_int_equal(command("export", "prices", "--outages").status, 2);
    assert_contains(command("export", "--mps", t.database, "--day", "2024-01-01").err,
                    "is not overwritten");
    assert_true(access("d.mps", F_OK) != 0 && access("d.mps.partial", F_OK) != 0);
}
