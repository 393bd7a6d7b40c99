/* The inputs of the European rules: lines' terms, zones' limits, links and the two settings. */
#include "market/price_limits.h"
#include "tests/import/assembled.h"

#define DAY "2025-11-06"
#define LINES "day,period,from_zone,to_zone,capacity_mw,line,loss,tariff,ramp_mw_per_h\n"
#define LINKED "day,order_id,zone,side,price,first_period,last_period,quantity_mw,parent\n"
#define POSITIONS "day,period,zone,min_mw,max_mw,ramp_mw_per_h\n"

static void import_three_zones(void) {
    put_file("m/orders.csv", ORDERS DAY ",1,A,sell,10,9\n" DAY ",2,B,buy,90,5\n" DAY
                                        ",3,C,buy,70,5\n2025-11-07,1,A,sell,10,9\n");
    import("m");
}

TEST(ON_BOTH, lines_have_names_and_terms_for_each_direction) {
    import_three_zones();
    put_file("c.csv",
             LINES DAY ",1,A,B,100,,,,\n" DAY ",1,B,A,50,1,0.04,2,30\n" DAY ",1,A,B,60,1,,,\n" DAY
                       ",1,C,B,-5,1,,,7\n" DAY ",1,A,C,9,link,,,1\n" DAY ",1,C,A,8,link,,,2\n");
    import("c.csv");
    assert_string_equal(lines_of(assembled(DAY, NULL), 1),
                        "A-B 100/0 0/0 0/0 inf/inf; A-B (1) 60/50 0/0.04 0/2 30/30; "
                        "link 9/8 0/0 0/0 1/2; C-B (1) -5/5 0/0 0/0 7/7");
    put_file("second.csv", LINES DAY ",1,A,B,3,2,,,\n");
    import("second.csv");
    put_file("again.csv", LINES DAY ",1,A,B,3,1,,,\n");
    assert_fails(try_import("again.csv"), "--replace");
    assert_rows("SELECT count(*), count(line), sum(loss) FROM capacities", "7 6 0.04");
}

TEST(ON_SQLITE, a_forced_flow_must_fit_the_other_direction_in_any_file) {
    import_three_zones();
    put_file("one.csv", CAPACITIES DAY ",1,A,B,-250\n");
    put_file("other.csv", CAPACITIES DAY ",1,B,A,200\n");
    import("one.csv");
    import("other.csv");
    dc_day day;
    assert_int_equal(try_assemble(DAY, NULL, &day), DAYCLEAR_FAILED);
    assert_contains(t.error.message, "no flow fits the capacities of -250 MW from A to B and 200");
}

TEST(ON_BOTH, a_zone_takes_from_the_market_what_it_does_not_state) {
    put_file("m/market.csv", "key,value\nprice_cap,4000\n");
    put_file("m/zones.csv", "day,zone,price_floor,price_cap\n,A,-50,\n,B,,80\n,Nowhere,-900,9000\n"
                            "2025-11-07,A,,5000\n");
    import_three_zones();
    dc_day day = assembled(DAY, NULL);
    assert_string_equal(price_limits_of(day), "A -50 4000; B 10 80; C 10 4000");
    assert_true(day.price_floor == -50 && day.price_cap == 4000);
    assert_true(!day.floor_stated && day.cap_stated && !day.horizon);
    assert_string_equal(price_limits_of(assembled("2025-11-07", NULL)), "A 10 5000");
    dc_outcome outcome = {0};
    dc_remark_on_price_limits(&day, &outcome);
    assert_string_equal(outcome.message, "orders in B are priced above the cap of 80, up to 90");
    outcome = (dc_outcome){0};
    day = assembled(DAY, "action,target,field,value\nset,zones,price_cap,60\n");
    dc_remark_on_price_limits(&day, &outcome);
    assert_contains(outcome.message, "cap of 60, up to 90 (likewise in 1 more zone)");
    put_file("z.csv", "zone,price_floor\nC,4500\n");
    import("z.csv");
    assert_int_equal(try_assemble(DAY, NULL, &day), DAYCLEAR_FAILED);
    assert_contains(t.error.message, "zone C has a price_floor of 4500 that is not below");
}

TEST(ON_BOTH, the_narrowest_row_limits_a_net_position) {
    import_three_zones();
    put_file("standing.csv", "zone,min_mw,max_mw\nA,-1,1\nB,-2,\n");
    put_file("dated.csv", POSITIONS DAY ",,A,,5,\n" DAY ",2,A,0,7,3\n");
    import("standing.csv");
    import("dated.csv");
    dc_day day = assembled(DAY, NULL);
    assert_string_equal(positions_of(day, 1), "A -inf 5 inf; B -2 inf inf; C -inf inf inf");
    assert_string_equal(positions_of(day, 2), "A 0 7 3; B -2 inf inf; C -inf inf inf");
    assert_string_equal(positions_of(assembled("2025-11-07", NULL), 1), "A -1 1 inf");
    const char *all = "SELECT * FROM net_position_limits ORDER BY COALESCE(max_mw, 0)";
    const char *before = rows(all);
    assert_contains(before, "m null null A -1 1 null null; m " DAY " null A null 5 null null");
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    fresh_database();
    import("out");
    assert_rows(all, before);
}

TEST(ON_BOTH, a_row_that_only_names_another_parent_adds_no_volume) {
    put_file("b.csv", LINKED DAY ",c,A,sell,1,1,2,10,q\n" DAY ",c,A,sell,1,1,2,10,p\n" DAY
                                 ",c,A,sell,1,3,3,4,\n" DAY ",c,A,sell,1,1,2,0,r\n" DAY
                                 ",p,A,sell,1,1,1,1,q\n" DAY ",q,A,sell,1,1,1,1,p\n" DAY
                                 ",q,A,sell,1,2,2,1,r\n" DAY ",r,A,sell,1,1,1,1,\n");
    import("b.csv");
    assert_string_equal(orders_of(assembled(DAY, NULL)),
                        "c 1:10 2:10 3:4 <p <q <r; p 1:1 <q; q 1:1 2:1 <p <r; r 1:1");
    assert_rows("SELECT parent, quantity_mw FROM blocks WHERE order_id = 'c' AND first_period = 1 "
                "ORDER BY 1",
                "p 10; q 0; r 0");
}

TEST(ON_SQLITE, rows_that_break_a_rule_are_refused) {
    const char *const cases[][2] = {
        {LINES DAY ",1,A,B,1,,1,,\n", "line 2, column loss: a loss is a share from 0 to below 1"},
        {LINES DAY ",1,A,B,1,,-0.1,,\n", "column loss"},
        {LINES DAY ",1,A,B,1,,,-1,\n", "column tariff: the tariff is negative"},
        {LINES DAY ",1,A,B,1,,,,-1\n", "column ramp_mw_per_h: the ramp is negative"},
        {LINES DAY ",1,A,A,1,x,,,\n", "both ends are the same zone"},
        {LINES DAY ",1,A,B,1,x,,,\n" DAY ",1,A,B,2,x,,,\n", "line 3: contradicts line 2"},
        {CAPACITIES DAY ",1,A,B,-250\n" DAY ",1,B,A,200\n",
         "line 2, column capacity_mw: -250 forces 250 MW from B to A, but line 3 allows only 200"},
        {POSITIONS DAY ",1,A,5,4,\n", "column max_mw: it is below min_mw"},
        {POSITIONS DAY ",1,A,,,-1\n", "the ramp is negative"},
        {"zone,price_floor,price_cap\nA,5,5\n",
         "column price_cap: the cap must be above the floor"},
        {"day,period,zone,amount\n" DAY ",1,A,5\n", "is missing"},
        {"key,value\ncurtailment,fair\n", "welfare or shared"},
        {LINKED DAY ",p,A,sell,1,1,1,1,\n" DAY ",q,A,sell,1,1,1,1,\n" DAY
                    ",c,A,sell,1,1,1,2,p\n" DAY ",c,A,sell,1,1,1,3,q\n",
         "line 5, column order_id: order c stands on line 4 too"},
        {LINKED DAY ",a,A,sell,1,1,1,1,b\n" DAY ",b,A,sell,1,1,1,1,a\n" DAY
                    ",b,A,sell,1,2,2,1,c\n" DAY ",c,A,sell,1,1,1,1,b\n",
         "block b forms a loop with both a and c"},
        {LINKED DAY ",a,A,sell,1,1,1,1,b\n" DAY ",b,A,sell,1,1,1,1,a\n" DAY
                    ",b,A,sell,1,2,2,1,c\n" DAY ",c,A,sell,1,1,1,1,a\n",
         "form a cycle"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("bad.csv", cases[i][0]);
        assert_fails(try_import("bad.csv"), cases[i][1]);
    }
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_BOTH, the_new_settings_make_a_run_stale_only_when_they_change_the_rules) {
    import_three_zones();
    replay("base");
    put_file("m/market.csv", "key,value\nexclusive_groups,one\ncurtailment,welfare\n");
    import("m");
    assert_rows("SELECT sum(stale) FROM run_days", "0");
    assert_rows("SELECT count(*) FROM run_options WHERE name = 'curtailment'", "0");
    put_file("m/market.csv", "key,value\nexclusive_groups,Ratio-Sum\ncurtailment,shared\n");
    import("m", .replace = true);
    assert_rows("SELECT sum(stale) FROM run_days", "2");
    assert_rows("SELECT exclusive_groups, curtailment FROM markets", "ratio-sum shared");
    dc_day day;
    assert_int_equal(try_assemble(DAY, NULL, &day), DAYCLEAR_FAILED);
    assert_contains(t.error.message, "state a price_floor or a price_cap");
    put_file("m/zones.csv", "zone,price_cap\nB,90\n");
    import("m");
    day = assembled(DAY, NULL);
    assert_true(day.groups_by_ratio && day.shares_curtailment);
}

static char *all_inputs(void) {
    dc_day day = assembled(DAY, NULL);
    return text("%s\n%s\n%s\n%s\n%s\n%s", rows("SELECT input_digest FROM dc_days"), curves_of(day),
                orders_of(day), lines_of(day, 4), positions_of(day, 4),
                rows("SELECT * FROM published_prices"));
}

TEST(ON_BOTH, an_export_keeps_every_rule) {
    import(sample("rules"));
    assert_rows("SELECT count(*) FROM warnings", "0");
    const char *before = all_inputs();
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    fresh_database();
    import("out");
    assert_string_equal(all_inputs(), before);
}

TEST(ON_BOTH, a_misspelt_zone_in_the_new_files_gets_a_warning) {
    import(sample("rules"));
    put_file("z.csv", "zone,price_cap\nSouht,900\n");
    import("z.csv");
    assert_contains(rows("SELECT message FROM warnings"), "\"South\" and \"Souht\"");
}

TEST(ON_SQLITE, the_strategy_study_names_the_rules_that_it_cannot_model) {
    import(sample("rules"));
    ending study = command("study", "strategy", "--participant", "coal", "--model", "cournot");
    assert_int_not_equal(study.status, 0);
    assert_contains(text("%s%s", study.out, study.err),
                    "longer than its periods; lines with a loss, a tariff or a ramp; negative "
                    "capacities; limits on net positions; zones with their own price floor or cap; "
                    "shared curtailment");
}

TEST(ON_SQLITE, the_strategy_study_takes_parallel_lines_as_their_sum) {
    const char *const grids[] = {LINES DAY ",1,A,B,10,x,,,\n" DAY ",1,A,B,15,y,,,\n" DAY
                                           ",1,B,A,5,y,,,\n",
                                 LINES DAY ",1,A,B,25,,,,\n" DAY ",1,B,A,5,,,,\n"};
    put_file("m/orders.csv", "day,period,zone,side,price,quantity_mw,price_end,participant\n" DAY
                             ",1,B,buy,100,100,0,town\n" DAY ",1,B,sell,10,80,,one\n" DAY
                             ",1,A,sell,5,200,,other\n");
    for (size_t i = 0; i < DC_COUNT(grids); i++) {
        fresh_database();
        put_file("m/capacities.csv", grids[i]);
        import("m");
        assert_int_equal(
            command("study", "strategy", "--participant", "one", "--model", "cournot").status, 0);
        /* The price is 75 less the producer's volume, so it sells 32.5 MW at 42.5. */
        assert_near(number("SELECT value FROM study_results WHERE case_name LIKE 'strategic%' AND "
                           "measure = 'profit'"),
                    32.5 * 32.5, 0.5);
    }
}
