/* HEnEx's tables. The sample is one hour with a linear hourly purchase, whose quarter-hours clear
 * at 30, 50, 60 and 80 once the blocks, the flows, their rounding and 10 MW of nominations count.
 */
#include "tests/support.h"

#define FLOWS(name)                                                                                \
    "SELECT export_mw FROM border_flows WHERE external_zone = '" name "' ORDER BY period"
#define TRADES                                                                                     \
    "SIDE_DESCR,DDAY,ASSET_DESCR,CLASSIFICATION,DELIVERY_DURATION,SORT,MCP,TOTAL_TRADES\n"

static char *table(const char *name) {
    return file_text(sample(text("henex/%s.csv", name)));
}

static void import_tables(const char *const *names) {
    for (; *names; names++)
        import(sample(text("henex/%s.csv", *names)));
}

#define import_each(...) import_tables((const char *const[]){__VA_ARGS__, NULL})

static void assert_all_exact(void) {
    replay("base");
    assert_rows("SELECT SUM(exact), COUNT(*) FROM price_errors", "4 4");
}

TEST(ON_BOTH, henex_clears_to_its_published_prices) {
    import(sample("henex"));
    assert_all_exact();
    assert_rows("SELECT market, basis FROM run_days", "henex curves");
    assert_contains(rows("SELECT message FROM run_days"),
                    "fixed at published values: GR-BG, GR-IT, GR-accepted-blocks, GR-nominations, "
                    "GR-rounding");
    assert_rows(FLOWS("rounding"), "0; 0; 0; -0.04");
    assert_rows("SELECT COUNT(*) FROM warnings", "0");
}

TEST(ON_BOTH, henex_gives_the_same_inputs_in_any_order) {
    static const char all[] = "SELECT period, external_zone, export_mw FROM border_flows "
                              "ORDER BY 1, 2";
    import_each("nominations", "results", "blocks", "curves");
    const char *flows = rows(all);
    fresh_database();
    import_each("curves", "blocks", "results");
    assert_rows(FLOWS("inferred-nominations"), "-10; -10; -10; -10");
    import_each("nominations");
    assert_rows(all, flows);
    import_each("results");
    assert_rows(all, flows);
    assert_all_exact();
}

TEST(ON_SQLITE, henex_infers_nominations_from_a_border_that_flows_both_ways) {
    import_each("curves", "blocks", "results");
    assert_all_exact();
    assert_contains(rows("SELECT message FROM run_days"), "GR-inferred-nominations");
}

/* Each period is "export/import" over the Bulgarian border, and a space ends it. */
static void import_border(const char *day, const char *periods) {
    char *csv = TRADES;
    for (int period = 1; *periods; period++) {
        char *end = NULL;
        double out = strtod(periods, &end);
        double in = strtod(end + 1, &end);
        periods = end + 1;
        csv = text("%sBuy,%s,GR-BG,Exports,15,%d,1,%g\nSell,%s,BG-GR,Imports,15,%d,1,%g\n", csv,
                   day, period, out, day, period, in);
        csv = text("%sBuy,%s,LOAD,LV,15,%d,1,%g\nSell,%s,SUPPLY,RES,15,%d,1,%g\n", csv, day, period,
                   in, day, period, out);
    }
    fresh_database();
    put_file("results.csv", csv);
    import("results.csv");
}

TEST(ON_SQLITE, henex_takes_a_nomination_from_the_nearest_period_that_shows_one) {
    static const char inferred[] = "SELECT period, export_mw FROM border_flows "
                                   "WHERE external_zone = 'inferred-nominations' ORDER BY 1";
    import_border("20260115", "4/100 300/0 250/0 0/50 6/2.5 3/0 ");
    assert_rows(inferred, "1 -4; 2 -4; 5 -6; 6 -3");
    import_border("20260115", "80.5/7 0/90 ");
    assert_rows(inferred, "1 7; 2 7");
    import_border("20260115", "300/0 0/50 ");
    assert_rows(inferred, "");
    /* Before the border was coupled, its flows were orders like any other. */
    import_border("20210115", "4/100 300/0 ");
    assert_rows("SELECT COUNT(*) FROM border_flows WHERE export_mw <> 0", "0");
}

TEST(ON_SQLITE, henex_uses_neither_the_published_price_nor_the_traded_volume) {
    import_each("curves", "blocks");
    char *results = replaced(table("results"), ",2,50,145,", ",2,50,1145,");
    results = replaced(results, ",2,50,200,", ",2,50,1200,");
    put_file("results.csv", replaced(results, ",2,50,", ",2,999,"));
    import("results.csv");
    replay("base");
    assert_near(number("SELECT price FROM prices WHERE period = 2"), 50, 1e-4);
    assert_rows("SELECT price FROM published_prices WHERE period = 2", "999");
}

TEST(ON_BOTH, henex_warns_of_curves_without_their_blocks_and_flows) {
    import_each("curves");
    assert_rows("SELECT COUNT(*) FROM warnings WHERE first_day = '2026-01-15'", "2");
    import_each("results");
    assert_rows("SELECT message FROM warnings", "the curves of 2026-01-15 lack the accepted blocks "
                                                "(BLKORDRs), so their prices will be far off");
    import_each("blocks");
    assert_rows("SELECT COUNT(*) FROM warnings", "0");
}

TEST(ON_SQLITE, henex_warns_of_results_that_do_not_balance) {
    put_file("results.csv", replaced(table("results"), ",2,50,145,", ",2,50,100,"));
    import("results.csv");
    assert_contains(rows("SELECT message FROM warnings"), "differ by 45.000 MW in period 2");
    assert_rows("SELECT period FROM border_flows WHERE external_zone = 'rounding' ORDER BY 1",
                "1; 3; 4");
}

TEST(ON_SQLITE, henex_counts_a_repeated_row_once_and_an_hourly_one_throughout) {
    put_file("blocks.csv", text("%s%sDAM,Mainland Greece,Buy,20260115,Pump,,60,1,1,8,1,8,1\n",
                                table("blocks"), table("blocks")));
    import("blocks.csv");
    assert_rows(FLOWS("accepted-blocks"), "-42; -42; -42; -42");
}

TEST(ON_SQLITE, henex_reads_an_hourly_day) {
    put_file("curves.csv", "SIDE_DESCR,DDAY,SORT,DELIVERY_DURATION,QUANTITY,UNITPRICE\n"
                           "Buy,20240910,1.0,60.0,30.0,-500.0\nBuy,20240910,1.0,60.0,30.0,4000.0\n"
                           "Sell,20240910,1.0,60.0,0.0,10.0\nSell,20240910,1.0,60.0,100.0,110.0\n");
    import("curves.csv");
    replay("base");
    assert_rows("SELECT price FROM prices", "40");
    assert_rows("SELECT COUNT(*) FROM periods", "24");
}

TEST(ON_SQLITE, henex_refuses_an_intraday_auction_and_skips_its_summaries) {
    put_file("intraday.csv", replaced(table("curves"), "DAM,", "IDA1,"));
    assert_fails(try_import("intraday.csv"), "line 2, column TARGET: the row is of the market");
    put_file("m/summary.csv", "Day-Ahead Market,,\nTotal SELL Trades,1,2\nGreece Mainland,5,6\n");
    put_file("m/totals.csv", "DDAY,POS_DELIVERIES_OTC,NEG_OFFTAKES_OTC\n20260115,5,5\n");
    put_file("m/blocks.csv", table("blocks"));
    import("m");
    assert_contains(t.notes, "a summary of the Results and POSNOMs");
    assert_contains(t.notes, "totals of forward positions");
}
