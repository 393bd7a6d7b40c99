/* What other programs write: missing values, and numbers that rounding has put beyond a limit. */
#include "tests/support.h"

#define BLOCKS                                                                                     \
    "day,order_id,zone,side,price,first_period,last_period,quantity_mw,exclusive_group,parent,"    \
    "min_ratio,basis\n"
#define JUST_OVER "0.30000000000000004"

static void put_curves(void) {
    put_file("m/market.csv", "key,value\nprice_floor,0\nprice_cap,200\ncurrency,NA\n");
    put_file("m/orders.csv", "day,period,zone,side,price,quantity_mw,price_end\n"
                             "2024-01-15,1,NA,buy,200,300,NA\n2024-01-15,1,NA,sell,0,400,100\n"
                             "2024-01-15,1,B,buy,200,100,NA\n2024-01-15,1,B,sell,90,200,NA\n"
                             "2024-01-15,2,NA,buy,200,380,NA\n2024-01-15,2,NA,sell,0,400,100\n"
                             "2024-01-15,2,B,buy,200,100,NA\n2024-01-15,2,B,sell,90,200,NA\n");
}

static void put_blocks(const char *group, const char *missing) {
    const char *rest = text("1,2,20,%s,%s,%s,%s\n", group, missing, missing, missing);
    put_file("m/blocks.csv",
             text(BLOCKS "2024-01-15,a,NA,sell,5,%s2024-01-15,NA,NA,sell,6,%s", rest, rest));
}

TEST(ON_SQLITE, missing_values_are_empty_cells_but_required_names_stay) {
    const char *const spellings[] = {"NA", "N/A", "#N/A", "NaN", "nan", "NULL", "None", "<NA>"};
    put_curves();
    for (size_t i = 0; i < DC_COUNT(spellings); i++) {
        fresh_database();
        put_blocks(spellings[i], spellings[i]);
        import("m");
        replay("base");
        assert_near(number("SELECT welfare FROM run_days"), 134660, 1e-6);
        assert_rows("SELECT DISTINCT order_id, zone FROM blocks ORDER BY 1", "NA NA; a NA");
        assert_rows("SELECT currency FROM markets", "null");
    }
    assert_contains(t.notes, "NA is read as an empty cell, first on line 2");
}

TEST(ON_BOTH, a_group_called_na_survives_export) {
    put_curves();
    put_blocks("'NA", "");
    import("m");
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    fresh_database();
    import("out");
    replay("base");
    assert_rows("SELECT DISTINCT exclusive_group FROM blocks", "NA");
    assert_near(number("SELECT welfare FROM run_days"), 131800, 1e-6);
}

TEST(ON_SQLITE, missing_values_in_a_pool_and_a_scenario) {
    put_file("m/units.csv", "day,unit,bus,min_mw,max_mw,marginal_cost,must_run,initial_mw,fuel\nNA,"
                            "NA,A,0,9,10,NA,NaN,NULL\n");
    put_file("m/lines.csv", "line,from_bus,to_bus,reactance,limit_mw\nl,A,B,0.1,NA\n");
    put_file("m/demand.csv",
             "day,period,bus,demand_mw,period_minutes,period_count\n2024-01-01,1,B,2,NA,NA\n");
    import("m");
    store_scenario("more",
                   "action,target,zone,from_day,first_period,value\nscale,demand,NA,NA,NA,2\n");
    dayclear_replay_options options = run_named("more");
    options.scenario = "more";
    replay_with(options);
    assert_rows("SELECT cost FROM run_days", "40");
    put_file("bad/demand.csv", "day,period,bus,demand_mw\n2024-01-02,1,B,NA\n");
    assert_fails(try_import("bad"), "\"NA\" is not a number");
}

TEST(ON_BOTH, an_initial_output_may_pass_its_limit_by_rounding) {
    const char *units =
        "unit,bus,min_mw,max_mw,marginal_cost,initial_on_h,initial_mw\ng,A,0.1,0.3,10,5,";
    put_file("m/units.csv", text("%s0.300001\n", units));
    assert_fails(try_import("m"), "outside its limits");
    put_file("m/units.csv", text("%s" JUST_OVER "\n", units));
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,0.3\n");
    import("m");
    replay("base");
    assert_rows("SELECT cost FROM run_days", "3");
}

static void put_table(const char *table, const char *const numbers[3]) {
    const char *const marks[] = {"@", "^", "~"};
    for (size_t i = 0; i < DC_COUNT(marks); i++)
        table = strstr(table, marks[i]) ? replaced(table, marks[i], numbers[i]) : table;
    put_file("t.csv", table);
}

TEST(ON_SQLITE, every_limit_allows_for_rounding_and_no_more) {
    /* @ stands for a number just above 0.3, ^ for one just above 1, and ~ for one just below 0. */
    const char *const tables[] = {
        "unit,bus,min_mw,max_mw,marginal_cost\ng,A,@,0.3,1\n",
        "unit,bus,min_mw,max_mw,marginal_cost,startup_mw\ng,A,0,1,1,~\n",
        "unit,bus,min_mw,max_mw,marginal_cost,startup_cost\ng,A,0,1,1,~\n",
        "unit,bus,min_mw,max_mw,marginal_cost,initial_on_h,initial_mw\ng,A,@,1,1,5,0.3\n",
        "unit,bus,charge_mw,discharge_mw,capacity_mwh,initial_mwh\ns,A,1,1,0.3,@\n",
        "unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency\ns,A,1,1,1,^\n",
        "line,from_bus,to_bus,reactance,limit_mw,emergency_limit_mw\nl,A,B,1,@,0.3\n",
        "period,unit,max_mw,min_mw\n1,g,0.3,@\n",
        "unit,off_h,cost\ng,0,@\ng,1,0.3\n",
        "unit,up_price,down_price\ng,0.3,@\n",
        "location,unmet_cost,mean_mw,high_mw\nA,1,@,0.3\n",
        "period,zone,scenario,change_mw,probability\n1,A,s,1,^\n",
        "period,zone,side,price,quantity_mw,withdrawn_mw\n1,A,sell,1,0.3,@\n",
        ("order_id,zone,side,price,first_period,last_period,quantity_mw,min_ratio\n"
         "b,A,sell,1,1,1,1,^\n"),
        "period,order_id,zone,side,type,price,quantity_mw,min_mw\n1,c,A,sell,scalable,1,0.3,@\n",
        "period,line,zone,shift_factor,margin_mw\n1,l,A,-^,5\n"};
    for (size_t i = 0; i < DC_COUNT(tables); i++) {
        const char *market = text("m%zu", i);
        put_table(tables[i], (const char *const[]){"0.300001", "1.000001", "-0.000001"});
        assert_that(try_import("t.csv", .market = market, .date = "2024-01-01") == DAYCLEAR_FAILED,
                    "%s", tables[i]);
        put_table(tables[i], (const char *const[]){JUST_OVER, "1.0000000000000002", "-5e-17"});
        import("t.csv", .market = market, .date = "2024-01-01");
    }
}

TEST(ON_SQLITE, a_minimum_above_the_availability_by_rounding_does_not_trip_a_unit) {
    put_file("m/units.csv", "unit,bus,min_mw,max_mw,marginal_cost\ng,A," JUST_OVER ",1,10\n");
    put_file("m/availability.csv", "day,period,unit,max_mw\n2024-01-01,1,g,0.3\n");
    put_file("m/demand.csv", "day,period,bus,demand_mw\n2024-01-01,1,A,0.3\n");
    import("m");
    replay("base");
    assert_rows("SELECT cost FROM run_days", "3");
}
