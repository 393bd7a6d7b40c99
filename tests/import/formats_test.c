/* Each source format, on small files of our own. */
#include "tests/support.h"

#define PRICES "SELECT period, location, price FROM prices ORDER BY 1, 2"
#define OMIE_HEADER                                                                                \
    "Periodo;Fecha;Pais;Unidad;Tipo Oferta;Potencia Compra/Venta;Precio Compra/Venta;Ofertada "    \
    "(O)/Casada (C);Tipo\n"

TEST(ON_BOTH, native_folder) {
    import(sample("native"));
    dayclear_replay_summary summary = replay("base");
    assert_rows(PRICES, "1 North 12.5; 1 South 70; 2 North -5; 2 South -5");
    assert_rows("SELECT market, basis, status FROM run_days", "native book optimal");
    assert_rows(
        "SELECT participant, accepted_mw FROM order_results WHERE order_id = 's1' AND period = 1",
        "Gas 500");
    assert_contains(t.notes, "orders up to period 2 of 24");
    assert_true(summary.prices_compared == 4 && summary.prices_exact == 3 &&
                summary.prices_in_range == 3);
    assert_near(summary.mean_abs_error, 1.25 / 4, 1e-9);
}

TEST(ON_BOTH, jepx_groups_price_their_areas) {
    import(sample("jepx"));
    replay("base");
    assert_rows(PRICES, "1 Chubu 14030; 1 Hokkaido 10; 1 Hokuriku 14030; 1 SYSTEM 11200; 1 Tohoku "
                        "10; 1 Tokyo 14030");
    assert_rows("SELECT count(*), max(abs(error)) FROM price_errors", "6 0");
    assert_rows("SELECT DISTINCT start_utc FROM prices", "2024-01-14T15:00:00Z");
    /* The groups hold the system's orders again, and do not count twice. */
    double welfare = (1300 * 999000.0 + 200 * 11200 - 600 * 10 - 600 * 8570 - 300 * 11200) / 2;
    assert_rows("SELECT basis, welfare FROM run_days", text("curves %.10g", welfare));
}

TEST(ON_BOTH, omie_takes_rejections_and_flows_from_matched_rows) {
    import(sample("omie"));
    replay("base");
    assert_rows(PRICES, "1 ES 55.25; 1 PT 55.25; 2 ES 5; 2 PT 48");
    assert_rows("SELECT period, zone, external_zone, export_mw FROM border_flows ORDER BY 1, 2, 3",
                "1 MI FR -500; 2 ES FR 250; 2 ES PT 400; 2 PT ES -400");
    assert_rows("SELECT offered_mw, withdrawn_mw, accepted_mw FROM order_results WHERE participant "
                "= 'CCGT01'",
                "900 900 0");
    assert_rows("SELECT basis FROM run_days", "matched");
    assert_contains(rows("SELECT message FROM run_days"),
                    "taken from the matched rows; border flows fixed at published values: ES-FR");
}

TEST(ON_BOTH, omie_clears_as_offered_on_request) {
    import(sample("omie"));
    dayclear_replay_options options = run_named("offered");
    options.offered = true;
    replay_with(options);
    assert_rows(PRICES, "1 ES 20; 1 PT 20; 2 ES 5; 2 PT 1500");
    assert_rows("SELECT basis, message FROM run_days", "book null");
}

TEST(ON_SQLITE, omie_doubts_unmatched_sales_just_above_an_uncut_margin) {
    put_file("c.txt", OMIE_HEADER "1;15/01/2024;MI;;C;100;90;O;S\n1;15/01/2024;MI;;V;100;50;O;S\n"
                                  "1;15/01/2024;MI;;V;30;50,5;O;C01\n1;15/01/2024;MI;;V;30;54;O;S\n"
                                  "1;15/01/2024;MI;;C;100;90;C;S\n1;15/01/2024;MI;;V;100;50;C;S\n");
    import("c.txt");
    replay("base");
    assert_rows("SELECT DISTINCT price_low, price_high FROM prices", "50 54");
}

TEST(ON_BOTH, omie_reports_in_cents) {
    import(sample("omie/report.txt"));
    assert_rows("SELECT day, location, price FROM published_prices WHERE period = 2 ORDER BY 2",
                "2009-04-03 ES 42.5; 2009-04-03 PT 45");
}

TEST(ON_SQLITE, omie_curves_of_2009_are_in_cents) {
    put_file("c.txt", OMIE_HEADER
             "1;20/01/2009;MI;;C;1.000,0;18,030;O;\n1;20/01/2009;MI;;V;2.000,0;5,369;O;\n");
    import("c.txt");
    assert_rows("SELECT price FROM orders ORDER BY 1", "53.69; 180.3");
}

TEST(ON_BOTH, omie_quarter_hours_on_the_long_day) {
    char *curves = OMIE_HEADER;
    char *prices = "MARGINALPDBC;\r\n";
    for (int i = 0; i < 100; i++) {
        const char *when = text("H%dQ%d;26/10/2025;MI;", i / 4 + 1, i % 4 + 1);
        curves = text("%s%s;C;100,0;900,00;O;S\n%s;V;150,0;%d,00;O;S\n", curves, when, when, i);
        prices = text("%s2025;10;26;%d;%d;%d;\r\n", prices, i + 1, i, i);
    }
    put_file("d/curves.1", curves);
    put_file("d/prices.1", text("%s*\r\n", prices));
    import("d");
    assert_int_equal(replay("base").prices_exact, 200);
    assert_rows("SELECT count(DISTINCT start_utc), min(start_utc), max(start_utc) FROM prices",
                "100 2025-10-25T22:00:00Z 2025-10-26T22:45:00Z");
    assert_near(number("SELECT welfare FROM run_days"), 25 * (100 * 900 - 4950), 1e-6);
}

TEST(ON_SQLITE, omie_resaved_by_a_user) {
    put_file("c.csv", "DATE,HOUR,COUNTRY,UNIT,OFFER_TYPE,ENERGY,PRICE,MATCHED\n03/04/"
                      "2024,1,MI,,C,1.500,90.0,O\n");
    import("c.csv");
    assert_rows("SELECT day, quantity_mw FROM orders", "2024-04-03 1.5");
}

TEST(ON_BOTH, gme_tables) {
    import(sample("gme"));
    assert_int_equal(replay("base").prices_exact, 2);
    assert_rows("SELECT line, flow_mw, shadow_price FROM flows", "NORD-SUD -450 110.25");
    assert_rows("SELECT published_flow_mw, error_mw FROM flow_errors", "-450 0");
    assert_rows("SELECT sold_mw FROM zone_results ORDER BY zone", "450.5; 800");
    assert_rows("SELECT basis, message FROM run_days",
                "curves border flows fixed at published values: NORD-SVIZ, SUD-GREC");
}

TEST(ON_BOTH, a_mapping_reads_stamps_units_and_cumulative_volumes) {
    import(sample("mapped"));
    assert_rows("SELECT market, period, zone, side, price, quantity_mw FROM orders ORDER BY 4, 5",
                "example 3 DE buy 40.5 160; example 3 DE buy 300 240; example 3 DE sell 25 200; "
                "example 3 DE sell 60 300");
    replay("base");
    assert_rows(PRICES, "3 DE 60");
}

TEST(ON_SQLITE, a_mapping_joins_points_into_slopes) {
    put_file("m.csv", "key,value\ntable,orders\nvalue.zone,X\ncolumn.period,hour\nfirst_period,"
                      "0\ncolumn.price,p\n"
                      "column.buy_quantity_mw,demand\ncolumn.sell_quantity_mw,supply\nvolumes,"
                      "cumulative-linear\n");
    put_file("c.csv", "hour,p,demand,supply\n0,100,20,100\n0,0,120,0\n");
    import("c.csv", .mappings = (const char *[]){"m.csv"}, .mapping_count = 1,
           .date = "2024-01-01");
    replay("base");
    assert_rows(PRICES, "1 X 60");
}

TEST(ON_SQLITE, a_local_stamp_in_the_repeated_hour_is_refused) {
    put_file("d/x.mapping.csv", file_text(sample("mapped/curves.mapping.csv")));
    put_file("d/c.csv", "Lieferbeginn;Seite;Preis;Menge\n2023-10-29 02:30;Kauf;1;1\n");
    assert_fails(try_import("d"), "line 2, column Lieferbeginn: 2023-10-29 02:30 comes twice");
    put_file("d/c.csv", "Lieferbeginn;Seite;Preis;Menge\n2023-03-26 02:30;Kauf;1;1\n");
    assert_fails(try_import("d"), "comes never");
    put_file("d/c.csv", "Lieferbeginn;Seite;Preis;Menge\n2023-10-29 "
                        "02:30+01:00;Kauf;1;1\n2023-10-29 23:30;Kauf;1;1\n");
    import("d");
    assert_rows("SELECT period FROM orders ORDER BY 1", "8; 50");
}

TEST(ON_SQLITE, a_bad_mapping_says_what_is_wrong) {
    const char *const cases[][2] = {
        {"column.zone,z\n", "line 2, column key: a mapping starts with"},
        {"table,orders\ncolumn.prise,p\n", "\"prise\" is not one of"},
        {"table,orders\nvolume_unit,TW\n", "line 3, column value: \"TW\" is not kW"},
        {"table,orders\ncolumn.period,h\n", "needs column.zone"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("m.csv", text("key,value\n%s", cases[i][0]));
        assert_fails(
            try_import(sample("native"), .mappings = (const char *[]){"m.csv"}, .mapping_count = 1),
            cases[i][1]);
    }
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_BOTH, days_of_23_and_25_hours) {
    char *orders = ORDERS;
    for (int i = 0; i < 48; i++)
        orders = text("%s%s,%d,A,sell,1,1\n", orders, i < 23 ? "2023-03-26" : "2023-10-29",
                      i < 23 ? i + 1 : i - 22);
    put_file("m/orders.csv", orders);
    put_file("m/market.csv", "key,value\ntimezone,Europe/Madrid\n");
    import("m");
    replay("base");
    assert_rows("SELECT count(DISTINCT start_utc), min(start_utc), max(start_utc) FROM prices "
                "GROUP BY day ORDER BY day",
                "23 2023-03-25T23:00:00Z 2023-03-26T21:00:00Z; 25 2023-10-28T22:00:00Z "
                "2023-10-29T22:00:00Z");
}
