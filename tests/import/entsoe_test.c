/* ENTSO-E's exports of prices, and the markets that they go into. */
#include "tests/support.h"

#define PUBLISHED "SELECT day, period, location, price FROM published_prices ORDER BY 1, 2, 3"
#define NEW_HEADER(clock) "MTU (" clock "),Area,Sequence,Day-ahead Price (EUR/MWh)\n"

static void put_market(const char *settings) {
    put_file("m/market.csv", text("key,value\n%s", settings));
    put_file("m/orders.csv", ORDERS "2025-11-15,1,XX,sell,22,10\n2025-11-15,1,XX,buy,90,5\n");
}

static void put_hour(void) {
    put_file("hour.csv",
             NEW_HEADER("CET/CEST") "15/11/2025 00:00:00 - 15/11/2025 01:00:00,BZN|XX,,22\n");
}

TEST(ON_BOTH, entsoe_is_read_in_both_layouts) {
    import(sample("entsoe"));
    assert_rows(PUBLISHED, "2023-10-29 1 XX 11.5; 2023-10-29 2 XX 12.5; 2023-10-29 3 XX 13.5; "
                           "2023-10-29 4 XX 14.5; 2023-10-29 5 XX 15.5; "
                           "2025-11-15 1 XX 21.5; 2025-11-15 2 XX 22.5");
    assert_rows("SELECT COUNT(*) FROM periods WHERE market = 'entsoe' GROUP BY day ORDER BY day",
                "25; 96");
}

TEST(ON_SQLITE, entsoe_keeps_zones_apart_and_reads_only_the_coupled_auction) {
    put_file("p.csv",
             NEW_HEADER("CET/CEST") //
             "26/10/2025 02:45:00 (CEST) - 26/10/2025 02:00:00 (CET),BZN|DE-LU,Sequence 1,1\n"
             "26/10/2025 02:45:00 (CEST) - 26/10/2025 02:00:00 (CET),BZN|DE-LU,Sequence 2,9\n"
             "26/10/2025 02:00:00 (CET) - 26/10/2025 02:15:00 (CET),BZN|DE-LU,Sequence 1,2\n"
             "26/10/2025 02:00:00 (CET) - 26/10/2025 02:15:00 (CET),BZN|FR,Without Sequence,3\n"
             "26/10/2025 02:15:00 (CET) - 26/10/2025 02:30:00 (CET),BZN|FR,Without Sequence,n/e\n");
    import("p.csv");
    assert_rows(PUBLISHED, "2025-10-26 12 DE-LU 1; 2025-10-26 13 DE-LU 2; 2025-10-26 13 FR 3");
    assert_contains(t.notes, "no price, first on line 6");
    assert_contains(t.notes, "only sequence 1");
}

TEST(ON_SQLITE, entsoe_is_moved_to_the_clock_of_the_market) {
    put_market("timezone,Europe/Lisbon\n");
    import("m");
    import(sample("entsoe/new.csv"), .market = "m");
    put_file("utc.csv", NEW_HEADER("UTC") "01/07/2025 23:00:00 - 01/07/2025 23:30:00,BZN|PT,,7\n");
    import("utc.csv", .market = "m");
    assert_rows(PUBLISHED, "2025-07-02 1 PT 7; 2025-11-14 93 XX 21.5; 2025-11-14 94 XX 22.5");
    assert_contains(t.notes, "the market had no zone PT");
}

TEST(ON_BOTH, entsoe_may_come_before_or_with_the_markets_own_files) {
    put_market("timezone,Europe/Berlin\nprice_cap,500\n");
    put_hour();
    import("hour.csv", .market = "m");
    import("m");
    replay("base");
    assert_rows("SELECT exact FROM price_errors", "1");
    fresh_database();
    shell("cp hour.csv m/a.csv");
    import("m");
    assert_rows("SELECT market FROM published_prices", "m");
}

TEST(ON_SQLITE, entsoe_leaves_an_exchange_its_settings) {
    put_hour();
    import("hour.csv", .market = "omie");
    import(sample("omie"));
    assert_rows("SELECT timezone, price_pick FROM markets", "Europe/Madrid low");
    import(sample("gme"));
    put_file("north.csv", replaced(file_text("hour.csv"), "XX", "IT-North"));
    import("north.csv", .market = "gme");
    assert_rows("SELECT location FROM published_prices WHERE market = 'gme' AND day = '2025-11-15'",
                "NORD");
}

TEST(ON_BOTH, entsoe_prices_are_not_moved_by_later_settings) {
    put_hour();
    import("hour.csv", .market = "m");
    put_market("timezone,Europe/Lisbon\n");
    assert_fails(try_import("m/market.csv"), "would move the prices that");
    put_market("timezone,Europe/Berlin\nperiod_minutes,15\n");
    assert_fails(try_import("m/market.csv"), "would move the prices that");
}

TEST(ON_SQLITE, entsoe_refuses_another_currency_and_a_file_without_a_zone) {
    put_market("timezone,Europe/London\ncurrency,GBP\n");
    import("m");
    assert_fails(try_import(sample("entsoe/old.csv"), .market = "m"),
                 "the prices are in EUR, but the market's are in GBP");
    put_file("bare.csv", replaced(file_text(sample("entsoe/old.csv")), ",\"BZN|XX\"", ""));
    assert_fails(try_import("bare.csv"), "the file names no zone");
}
