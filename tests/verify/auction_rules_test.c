/* Each check of an auction's further rules notices a result, or an input under it, that was
 * changed. */
#include "tests/support.h"

#define BLOCKS                                                                                     \
    "day,order_id,zone,side,price,first_period,last_period,quantity_mw,min_ratio,parent,"          \
    "exclusive_group\n"
#define MARKET "key,value\nprice_floor,-500\nprice_cap,4000\n"

typedef struct {
    const char *table, *change, *violation;
} tampering;

static void keep_violation(void *found, const char *day, const char *what) {
    (void)day;
    *(const char **)found = text("%s\n%s", *(const char **)found, what);
}

/* A block's new price shows in its results too, so that they still describe it. */
static void copy_block_prices(void) {
    execute(
        "UPDATE dc_step_results SET price = COALESCE((SELECT max(b.price) FROM dc_blocks b JOIN "
        "dc_order_verdicts v USING (order_id) WHERE v.verdict = dc_step_results.verdict), price)");
}

/* Each change is made to the untouched run. */
static void assert_noticed(const tampering *cases, size_t count) {
    dayclear_replay_options options = run_named("r");
    options.rule = "welfare";
    options.pricing = "convex-hull";
    replay_with(options);
    for (const tampering *own = cases; own < cases + count; own++) {
        const char *found = "";
        execute(text("CREATE TABLE saved AS SELECT * FROM dc_%s", own->table));
        execute(dc_starts_with(own->change, "WHERE")
                    ? text("DELETE FROM dc_%s %s", own->table, own->change)
                    : text("UPDATE dc_%s SET %s", own->table, own->change));
        copy_block_prices();
        dc_status status =
            dayclear_verify(db(), &(dayclear_verify_options){"r", keep_violation, &found}, NULL);
        assert_contains(found, own->violation);
        assert_int_equal(status, DAYCLEAR_FAILED);
        execute(text("DELETE FROM dc_%s", own->table));
        execute(text("INSERT INTO dc_%s SELECT * FROM saved", own->table));
        execute("DROP TABLE saved");
        copy_block_prices();
    }
    assert_ok(dayclear_verify(db(), &(dayclear_verify_options){.run = "r"}, NULL));
}

/* In the files below, @ stands for the day. */
static void put(const char *name, const char *content) {
    put_file(text("m/%s.csv", name), content);
    shell("sed -i s/@/2025-11-03/ m/%s.csv", name);
}

TEST(ON_BOTH, verify_finds_tampering_with_long_orders_and_side_limits) {
    const tampering cases[] = {
        {"long_results", "margin_price = 5 WHERE zone = 'B'",
         "wrongly accepted or rejected, such as order hydro"},
        {"long_results", "price = price + 1", "not the mean of"},
        {"long_results", "WHERE zone = 'A'", "the long orders of A have no result"},
        {"long_prices", "price = price + 1", "are not their periods' means"},
        {"side_limits", "WHERE line = 'ac (ramp up)'", "yet the line could carry"},
        {"side_limits", "line = 'dc (ramp up)' WHERE line = 'ac (ramp up)'",
         "dc (ramp up) is no limit of the day"},
        {"flows", "loss_mw = 0", "line dc loses 1 MW, pays a tariff of 5.00"}};
    import(sample("coupled"));
    assert_noticed(cases, DC_COUNT(cases));
}

TEST(ON_SQLITE, verify_finds_tampering_with_lines_and_zones) {
    const tampering cases[] = {
        {"capacities", "loss = 0.1 WHERE line = 'dc'", "B does not balance"},
        {"capacities", "tariff = 100 WHERE line = 'dc'", "yet the line could carry less"},
        {"capacities", "ramp_mw_per_h = 200 WHERE line = 'ac'",
         "the limit ac (ramp up) is passed by 50 MW"},
        {"capacities", "ramp_mw_per_h = 800 WHERE line = 'ac'",
         "ac (ramp up) has other room than is stored"},
        {"capacities", "capacity_mw = -5 WHERE line = 'dc'", "on dc, over the limit of -5"},
        {"net_position_limits", "max_mw = 270",
         "the limit A (max net position) is passed by 10 MW"},
        {"net_position_limits", "min_mw = 275", "the limit A (min net position) is passed"},
        {"net_position_limits", "ramp_mw_per_h = 4",
         "the limit A (net position ramp up) is passed"},
        {"side_limits", "line = 'ac (ramp down)', room_mw = 200 WHERE line = 'ac (ramp up)'",
         "has a shadow price, but does not bind"},
        {"limit_prices", "shadow_price = shadow_price + 1", "has another price than its flow"},
        {"limit_prices", "WHERE pricing = 'convex-hull'", "the network's lost opportunity"},
        {"flows", "congestion_rent = NULL", "which is not what is stored"},
        {"flows", "line = 'hvdc' WHERE line = 'dc'", "no flow is stored for dc"},
        {"zones", "price_cap = 900", "at C are not within the floor and the cap"},
        {"zone_results", "price_cap = NULL", "the floor and the cap stored for C"},
        {"zone_results", "shadow_price = NULL", "from C to D on C-D gains"},
        {"zone_results", "shadow_price = 20 WHERE zone = 'A'", "its price is not held"},
        {"long_results", "buy_ratio = 0.5 WHERE zone = 'C'",
         "wrongly accepted or rejected, such as order mill"}};
    import(sample("coupled"));
    assert_noticed(cases, DC_COUNT(cases));
}

/* At these negative prices the line would gain in both directions. */
TEST(ON_SQLITE, verify_lets_a_lossy_line_run_one_way_but_no_line_stand_idle_at_a_gain) {
    const tampering cases[] = {{"flows", "flow_mw = 0", "from A to B on A-B gains"},
                               {"flows", "flow_mw = 50", "yet the line could carry more"}};
    put("orders",
        ORDERS "@,1,A,sell,-50,1000\n@,1,A,buy,100,100\n@,1,B,sell,-51,1000\n@,1,B,buy,100,300\n");
    put("capacities",
        "day,period,from_zone,to_zone,capacity_mw,loss\n@,1,A,B,200,0.1\n@,1,B,A,100,0.1\n");
    import("m");
    assert_noticed(cases, DC_COUNT(cases));
}

/* At the price 90 the parents lose 50 and 100, and their child earns 200. In period 2
 * another family is accepted at a loss of 1,450. */
TEST(ON_SQLITE, verify_finds_tampering_with_families_and_loops) {
    const tampering cases[] = {
        {"blocks", "parent = 'c' WHERE parent = 'p2'", "kid is accepted further than its parent c"},
        {"blocks", "parent = NULL WHERE parent = 'p2'", "order p2 has a loss of 100"},
        {"blocks", "price = 88 WHERE order_id = 'kid'", "has a loss of 130, not 0"},
        {"blocks", "price = 40 WHERE order_id = 'd'", "order c misses a surplus of 400, not 0"},
        {"blocks", "price = 85 WHERE order_id = 'b'", "has a loss of 50, not 0"},
        {"order_verdicts", "loss = CASE order_id WHEN 'q1' THEN 1450 ELSE 0 END",
         "are not those of its blocks"},
        {"order_verdicts", "loss = CASE order_id WHEN 'k' THEN 1450 ELSE 0 END",
         "are not those of its blocks"}};
    put("orders", ORDERS "@,1,A,sell,90,500\n@,1,A,buy,100,100\n"
                         "@,2,A,sell,10,50\n@,2,A,sell,90,100\n@,2,A,buy,100,100\n");
    put("blocks", BLOCKS "@,p1,A,sell,95,1,1,10,,,\n@,p2,A,sell,100,1,1,10,,,\n"
                         "@,kid,A,sell,70,1,1,10,,p1,\n@,kid,A,sell,70,1,1,10,,p2,\n"
                         "@,a,A,buy,80,1,1,10,,b,\n@,b,A,sell,50,1,1,10,,a,\n"
                         "@,c,A,buy,80,1,1,10,,d,\n@,d,A,sell,85,1,1,10,,c,\n"
                         "@,q1,A,sell,40,2,2,30,,,\n@,q2,A,sell,40,2,2,20,,,\n"
                         "@,k,A,sell,5,2,2,10,,q1,\n@,k,A,sell,5,2,2,10,,q2,\n");
    import("m");
    assert_noticed(cases, DC_COUNT(cases));
}

TEST(ON_SQLITE, verify_finds_tampering_with_the_ratios_of_groups_and_loops) {
    const tampering cases[] = {
        {"blocks", "exclusive_group = 'g' WHERE order_id = 'a'",
         "the ratios of group g add up to 2"},
        {"blocks", "exclusive_group = NULL WHERE order_id = 'b2'",
         "b1 would gain by another ratio"},
        {"blocks", "price = -20 WHERE order_id = 'b2'",
         "group g would gain by sharing its ratios otherwise"},
        {"blocks", "price = 85 WHERE order_id = 'b'", "a would gain by another ratio"}};
    put("market", MARKET "exclusive_groups,ratio-sum\n");
    put("orders",
        ORDERS "@,1,A,buy,100,50\n@,2,A,buy,100,50\n@,1,A,sell,90,100\n@,2,A,sell,90,100\n"
               "@,3,A,buy,100,50\n@,3,A,sell,90,100\n");
    put("blocks", BLOCKS "@,b1,A,sell,10,1,1,100,0.1,,g\n@,b2,A,sell,10,2,2,100,0.1,,g\n"
                         "@,a,A,buy,80,3,3,10,0.5,b,\n@,b,A,sell,50,3,3,10,0.5,a,\n");
    import("m");
    assert_noticed(cases, DC_COUNT(cases));
}

TEST(ON_SQLITE, verify_finds_curtailment_that_is_not_shared) {
    const tampering cases[] = {
        {"zone_results", "buy_ratio = 0.7 WHERE zone = 'A'",
         "A trades 10 MW with other zones that its own"},
        {"zone_results", "buy_ratio = 0.25 WHERE zone = 'B'", "yet B could share more over B-C"}};
    put("market", MARKET "curtailment,shared\n");
    put("orders", ORDERS "@,1,A,sell,10,80\n@,1,A,buy,4000,100\n@,1,B,buy,4000,100\n@,1,C,buy,4000,"
                         "300\n@,1,D,sell,10,40\n");
    put("capacities", CAPACITIES "@,1,A,B,500\n@,1,D,A,500\n@,1,B,C,500\n");
    import("m");
    assert_noticed(cases, DC_COUNT(cases));
}
