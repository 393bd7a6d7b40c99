/* Nord Pool's report of system curves, and its yearly table of prices. */
#include "tests/support.h"

#define PRICES "SELECT price FROM prices WHERE location = 'SYSTEM' ORDER BY day, period"

static char *report(void) {
    return file_text(sample("nordpool/report.csv"));
}

static void replay_report(const char *csv) {
    fresh_database();
    put_file("report.csv", csv);
    import("report.csv");
    replay("base");
}

TEST(ON_BOTH, nordpool_clears_the_workbook_with_its_blocks_and_flows) {
    import(sample("nordpool-workbook"));
    replay("base");
    assert_rows("SELECT COUNT(*) FROM prices WHERE location = 'SYSTEM' AND day = '2016-03-09' "
                "AND abs(price - 19 - period) < 1e-6",
                "24");
    assert_rows("SELECT market, basis, message FROM run_days",
                "nordpool curves border flows fixed at published values: SYSTEM-accepted-blocks, "
                "SYSTEM-net-flows");
}

TEST(ON_BOTH, nordpool_holds_its_curves_against_its_prices_in_either_order) {
    static const char *const files[] = {"nordpool/prices.csv", "nordpool/report.csv"};
    for (int first = 0; first < 2; first++) {
        fresh_database();
        import(sample(files[first]));
        import(sample(files[1 - first]));
        replay("base");
        assert_rows("SELECT price, exact FROM price_errors ORDER BY period", "20.5 1; 21.5 1");
        assert_rows("SELECT price_floor, price_cap FROM run_days", "-500 3000");
    }
}

TEST(ON_SQLITE, nordpool_reads_a_report_whichever_label_is_blanked_out) {
    static const char *const labels[] = {"Bid curve chart data (Reference time)",
                                         "Bid curve chart data (Volume for net flows)",
                                         "Buy curve",
                                         "Price value",
                                         "Volume value",
                                         "Sell curve"};
    for (size_t i = 0; i < DC_COUNT(labels); i++) {
        const char *whole = report();
        const char *first = strstr(whole, labels[i]);
        replay_report(
            text("%.*s\u00a0\u00a0%s", (int)(first - whole), whole, first + strlen(labels[i])));
        assert_rows(PRICES, "20.5; 21.5");
    }
}

TEST(ON_SQLITE, nordpool_tells_the_repeated_hour_by_the_order_of_columns) {
    replay_report(replaced(replaced(report(), "19.03.2016 00:00:00", "30.10.2016 02:00:00 +"),
                           "19.03.2016 01:00:00", "30.10.2016 02:00:00 +"));
    assert_rows("SELECT period, price FROM prices WHERE price IS NOT NULL ORDER BY 1",
                "3 20.5; 4 21.5");
}

TEST(ON_SQLITE, nordpool_refuses_a_broken_report) {
    char *cut = report();
    *strrchr(cut, 'V') = '\0';
    put_file("report.csv", cut);
    assert_fails(try_import("report.csv"), "column 4: the last price has no volume");
    put_file("report.csv", replaced(report(), "01:00:00", "00:00:00"));
    assert_fails(try_import("report.csv"), "is also the time of column 2");
    put_file("report.csv", replaced(report(), "EUR", "NOK"));
    assert_fails(try_import("report.csv"), "the prices are in NOK, but the market's are in EUR");
    put_file("report.csv", replaced(report(), "Volume value", "Price value"));
    assert_fails(try_import("report.csv"), "stands where \"Volume value\" is due");
    assert_rows("SELECT COUNT(*) FROM imports", "0");
}

TEST(ON_SQLITE, nordpool_prices_follow_the_clock_changes) {
    import(sample("nordpool/prices.csv"));
    assert_rows("SELECT period, price FROM published_prices WHERE location = 'SE1' ORDER BY day, 1",
                "1 19.25; 2 19.5; 2 30; 3 31; 2 40; 3 41; 4 42; 5 43");
    assert_rows("SELECT DISTINCT location FROM published_prices ORDER BY 1", "SE1; SYSTEM; Tromsø");
    put_file("nok.csv", replaced(file_text(sample("nordpool/prices.csv")), "EUR", "NOK"));
    assert_fails(try_import("nok.csv"), "the prices are in NOK");
}

TEST(ON_SQLITE, nordpool_prices_may_be_reordered_and_annotated) {
    put_file("p.csv", "Remarks;FI;SYS;Hours;Date\nchecked;2,5;3;01 - 02;19.03.2016\n");
    import("p.csv");
    assert_rows("SELECT location, period, price FROM published_prices ORDER BY 1",
                "FI 2 2.5; SYSTEM 2 3");
    assert_contains(t.notes, "the column Remarks has no prices");
}
