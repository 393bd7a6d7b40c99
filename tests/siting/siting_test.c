/* The siting study, as it is used. */
#include "tests/support.h"

#include <math.h>

#define study(run, ...) command("study", "siting", "--run", run, "--method", __VA_ARGS__)

static double measure(const char *run, const char *name) {
    return number(
        text("SELECT value FROM study_results WHERE run = '%s' AND measure = '%s'", run, name));
}

static char *built_in(const char *run) {
    return rows(
        text("SELECT site FROM site_results WHERE run = '%s' AND built = 1 ORDER BY 1", run));
}

TEST(ON_BOTH, the_shipped_case_builds_what_the_thesis_does) {
    import(text("%s/import/examples/three-sites", t.root));
    assert_int_equal(study("d", "deterministic").status, 0);
    assert_int_equal(study("f", "first-moment").status, 0);
    assert_int_equal(study("s", "second-moment").status, 0);
    assert_rows("SELECT DISTINCT status FROM run_days", "optimal");
    assert_string_equal(built_in("d"), "1; 2");
    assert_string_equal(built_in("f"), "1; 2; 3");
    assert_string_equal(built_in("s"), "2; 3");
    assert_near(measure("d", "total_cost"), 12300, 1e-6);
    assert_near(measure("s", "total_cost"), 13723.6, 0.012 * 13723.6);
    assert_true(measure("s", "held_out_cost") < measure("d", "held_out_cost"));
    assert_int_equal(command("report", "--run", "s", "-o", "r.html").status, 0);
    assert_contains(file_text("r.html"), "<td>first-moment</td>");
    assert_int_equal(command("replay", "--scenario", "s:sites", "--run", "built").status, 0);
    assert_rows("SELECT participant, zone, offered_mw, order_price FROM order_results WHERE run = "
                "'built' AND participant IN ('1', '2', '3') ORDER BY 1",
                "2 A 300 14; 3 B 254 10");
    assert_contains(command("verify", "--run", "s").out, " 0 violations");
}

static void put_one_site(const char *demand) {
    fresh_database();
    shell("rm -rf m");
    put_file("m/orders.csv", ORDERS "2024-01-01,1,A,buy,50,10\n2024-01-01,1,A,sell,20,20\n");
    put_file("m/sites.csv", "site,fixed_cost,capacity_mw\nnew,100,110\n");
    put_file("m/delivery_costs.csv", "site,location,delivery_cost\nnew,A,10\n");
    if (strstr(demand, "\nB,"))
        put_file("m/more_costs.csv", "site,location,delivery_cost\nnew,B,10\n");
    put_file("m/site_demand.csv", text("location,unmet_cost,mean_mw,high_mw\n%s\n", demand));
}

#define MOMENTS "location,other_location,second_moment\n"

/* At most (sqrt(24^2 + 10^2) - 10) / 2 = 8 MW is expected beyond the capacity. */
TEST(ON_SQLITE, one_location_costs_what_scarfs_bound_says) {
    put_one_site("A,60,100,");
    put_file("m/moments.csv", MOMENTS "A,A,10576\n");
    import("m");
    assert_int_equal(study("r", "second-moment", "--gap", "1e-6").status, 0);
    assert_near(measure("r", "total_cost"), 100 + 1000 + 8 * 50, 0.01);
    assert_rows("SELECT status FROM run_days", "optimal");
    put_file("m/moments.csv", MOMENTS "A,A,10000\n");
    import("m", .replace = true);
    assert_int_equal(study("certain", "second-moment").status, 0);
    assert_near(measure("certain", "total_cost"), 1100, 1e-6);
    assert_near(measure("certain", "gap"), 0, 1e-9);
}

static void assert_refused(const char *demand, const char *file, const char *content,
                           const char *method, const char *cause) {
    put_one_site(demand);
    if (file)
        put_file(text("m/%s.csv", file), content);
    import("m");
    ending end = study("r", method);
    assert_int_equal(end.status, 1);
    assert_contains(end.err, cause);
}

TEST(ON_SQLITE, impossible_inputs_are_refused_by_name) {
    assert_refused("A,60,100,", "q", MOMENTS "A,A,9000\n", "second-moment",
                   "not positive semidefinite");
    assert_refused("A,60,100,120", "q", MOMENTS "A,A,13000\n", "second-moment",
                   "has its variance of 3000; the most is 2000");
    assert_refused("A,60,100,", "q", MOMENTS "A,B,9000\n", "second-moment",
                   "the location B, which site_demand does not list");
    assert_refused("A,60,100,", NULL, NULL, "second-moment", "needs demand_moments");
    assert_refused("A,60,100,", NULL, NULL, "first-moment", "a high_mw for every location");
    assert_refused("A,60,100,", "s", "location,sample,demand_mw\nA,x,10\nA,y,20\n", "first-moment",
                   "outside the hull");
    assert_refused("A,60,,\nB,60,,", "s", "location,sample,demand_mw\nA,x,10\n", "stochastic",
                   "leave out the location B");
    assert_refused("A,60,,\nB,60,,", NULL, NULL, "stochastic", "the location B is no zone");
    assert_refused("A,60,100,", "sites", "site,fixed_cost,capacity_mw\nnew,1,1\nfar,1,1\n",
                   "deterministic", "site far has no row in delivery_costs");
    assert_refused("A,60,100,\nTotal,60,100,", NULL, NULL, "deterministic",
                   "location Total has no row");
    assert_int_equal(study("w", "stochastic", "--approximation", "ldr").status, 2);
}

static void import_towns(int count) {
    const char *demand = "A,60,100,";
    const char *costs = "site,location,delivery_cost\n";
    const char *moments = MOMENTS "A,A,10100\n";
    for (int i = 1; i < count; i++) {
        demand = text("%s\nT%d,60,1,", demand, i);
        costs = text("%snew,T%d,%d\n", costs, i, i);
        moments = text("%sT%d,T%d,1.5\n", moments, i, i);
    }
    put_one_site(demand);
    put_file("m/towns.csv", costs);
    put_file("m/moments.csv", moments);
    import("m");
}

TEST(ON_SQLITE, what_is_too_large_to_prove_says_so) {
    import_towns(30);
    assert_int_equal(study("r", "second-moment", "--time-limit", "0.01").status, 0);
    assert_rows("SELECT status FROM run_days", "feasible");
    assert_contains(rows("SELECT message FROM run_days"), "that is not proven");
    assert_true(measure("r", "gap") > 1e-4 && measure("r", "bound") <= measure("r", "total_cost"));
    import_towns(61);
    assert_contains(study("r", "second-moment").err, "demand varies in 61 directions");
}

/* Demand is 10, 20, 30 and 40 MW on the first four days, and 70 on the one that is held out. */
static void put_history(const char *path, const char *rows, const char *format) {
    for (int day = 1; day <= 5; day++)
        rows = text("%s2024-01-0%d,1,%s\n", rows, day,
                    replaced(format, "#", day < 5 ? text("%d", 10 * day) : "70"));
    put_file(path, rows);
}

TEST(ON_BOTH, demand_comes_from_the_history_of_either_kind_of_market) {
    put_history("a/buy.csv", ORDERS, "A,buy,90,#");
    put_history("a/sell.csv", ORDERS, "A,sell,50,1#");
    put_history("p/demand.csv", "day,period,bus,demand_mw\n", "A,#");
    put_file("p/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\nold,A,0,100,50\n");
    put_file("s/sites.csv", "site,fixed_cost,capacity_mw\nsmall,100,30\nlarge,400,100\n");
    put_file("s/delivery_costs.csv", "site,location,delivery_cost\nsmall,A,10\nlarge,A,10\n");
    put_file("s/site_demand.csv", "location,unmet_cost\nA,50\n");
    shell("tail -n +2 a/sell.csv >> a/buy.csv && rm a/sell.csv");
    for (const char *const *market = (const char *const[]){"a", "p", NULL}; *market; market++) {
        import(*market, .market = *market);
        import("s", .market = *market);
        assert_int_equal(study(*market, "stochastic", "--market", *market).status, 0);
        assert_string_equal(built_in(*market), "small");
        assert_null(strstr(command("runs").out, "partial"));
        assert_near(measure(*market, "total_cost"), 100 + 250 + 40 * 2.5, 1e-6);
        assert_near(measure(*market, "held_out_cost"), 100 + 300 + 2000, 1e-6);
        assert_near(measure(*market, "held_out_unmet_mw"), 40, 1e-6);
        assert_contains(command("verify", "--run", *market).out, " 0 violations");
        assert_int_equal(
            command("replay", "--market", *market, "--scenario", text("%s:sites", *market)).status,
            0);
    }
    assert_rows("SELECT sum(output_mw) FROM dispatch WHERE unit = 'small'", "120");
}
