/* OMIE's order types and intraday files, and the Turkish files without a zone. */
#include "tests/support.h"

#define TITLE(subject)                                                                             \
    "OMIE - Mercado de electricidad;Fecha Emisión :05/11/2025 - 15:25;;" subject ";;;\n\n"
#define HEADER                                                                                     \
    "Periodo;Fecha;Pais;Unidad;Tipo Oferta;Potencia Compra/Venta;Precio Compra/Venta;Ofertada "    \
    "(O)/Casada (C);Tipología de Oferta;\n"
#define RANGE "SELECT DISTINCT price, price_low, price_high FROM prices WHERE run = 'base'"

/* Each step is "side;MW;price;state;type", and a space ends it. */
static char *steps(const char *zone, const char *list) {
    char *lines = "";
    for (size_t length = 0; *list; list += length + 1) {
        length = strcspn(list, " ");
        lines = text("%sH1Q1;14/06/2026;%s;;%.*s;\n", lines, zone, (int)length, list);
    }
    return lines;
}

static void replay_steps(const char *lines) {
    put_file("curves.1", text(HEADER "%s;;;;;;;;;\n", lines));
    import("curves.1");
    replay("base");
}

static const char DEAR_COMPLEX_SALE[] =
    "C;100;1500;O;S V;50;10;O;S V;100;60;O;S V;30;5;O;C01 V;40;90;O;C02 "
    "C;100;1500;C;S V;50;10;C;S V;10;60;C;S V;40;90;C;C02 ";

TEST(ON_BOTH, a_matched_complex_sale_sets_no_price) {
    replay_steps(steps("MI", DEAR_COMPLEX_SALE));
    assert_rows(RANGE, "60 60 60");
    assert_rows("SELECT price, withdrawn_mw FROM orders WHERE withdrawn_mw > 0 ORDER BY 1",
                "5 30; 90 40");
    assert_rows("SELECT external_zone, export_mw FROM border_flows WHERE export_mw <> 0",
                "complex-orders -40");
    dayclear_replay_options options = run_named("offered");
    options.offered = true;
    replay_with(options);
    assert_rows(
        "SELECT accepted_mw FROM order_results WHERE run = 'offered' AND side = 'sell' ORDER BY 1",
        "0; 20; 30; 50");
}

TEST(ON_SQLITE, a_matched_complex_purchase_sets_no_price) {
    replay_steps(steps("MI", "C;100;1500;O;S C;40;20;O;C01 C;30;900;O;C01 V;200;60;O;S "
                             "C;100;1500;C;S C;40;20;C;C01 V;140;60;C;S "));
    assert_rows(RANGE, "60 60 60");
}

TEST(ON_SQLITE, complex_steps_do_not_narrow_the_range_of_the_simple_ones) {
    replay_steps(steps("MI",
                       "C;100;1500;O;S V;60;50;O;S V;30;51;O;S V;25;50,5;O;C01 V;9;50,7;O;C02 "
                       "V;15;20;O;C02 V;5;300;O;C02 "
                       "C;100;1500;C;S V;60;50;C;S V;25;50,5;C;C01 V;15;20;C;C02 "));
    assert_rows(RANGE, "50 50 51");
    /* Steps that the price explains stay in the curves, to answer a scenario. */
    assert_rows("SELECT price FROM orders WHERE withdrawn_mw > 0 ORDER BY 1", "50.5; 50.7");
}

TEST(ON_SQLITE, a_marked_flow_is_not_taken_for_an_offer_at_its_price) {
    replay_steps(
        steps("MI", "C;100;1500;O;S V;200;0;O;S C;100;1500;C;S V;70;0;C;S V;30;0;C;Imp_FR "));
    assert_rows("SELECT external_zone, export_mw FROM border_flows", "FR -30");
}

TEST(ON_SQLITE, each_zone_of_a_split_market_fixes_its_own_complex_steps) {
    replay_steps(text(
        "%s%s", steps("ES", text("%sC;20;4000;C;Exp_PT V;20;-600;C;Imp_FR ", DEAR_COMPLEX_SALE)),
        steps("PT", "C;50;1500;O;S V;50;70;O;S V;10;99;O;C01 "
                    "C;50;1500;C;S V;20;70;C;S V;10;99;C;C01 V;20;-600;C;Imp_ES ")));
    assert_rows("SELECT location, price FROM prices ORDER BY 1", "ES 60; PT 70");
    assert_rows("SELECT zone, external_zone, export_mw FROM border_flows ORDER BY 1, 2",
                "ES FR -20; ES PT 20; ES complex-orders -40; PT ES -20; PT complex-orders -10");
}

TEST(ON_SQLITE, intraday_files_are_refused_by_title_or_name) {
    const char *curves = text(HEADER "%s;;;;;;;;;\n", steps("MI", DEAR_COMPLEX_SALE));
    const char *const files[][2] = {
        {"a.1", text(TITLE("Mercado IDA 1 - 06/11/2025") "%s", curves)},
        {"b.1", text(TITLE("06/11/2025;Mercado intradiario - Sesión 2") "%s", curves)},
        {"curva_pibc_202511061.1", curves},
        {"c.1", "MARGINALPIBC;\n2025;11;06;1;50;50;\n*\n"},
        {"d.1",
         TITLE("06/11/2025;Precio del mercado IDA 2") ";1;2;\nPrecio marginal (EUR/MWh);5;6;\n"},
        {"capacidad_inter_pibc_202506151.1",
         file_text(sample("omie-books/capacidad_inter_pbc_20250615.1"))},
        {"ICAB_20250615.1", file_text(sample("omie-books/CAB_20250615.1"))}};
    for (size_t i = 0; i < DC_COUNT(files); i++) {
        put_file(files[i][0], files[i][1]);
        assert_fails(try_import(files[i][0]), "of an intraday market");
    }
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_SQLITE, turkish_bids_may_lack_a_zone) {
    const char *hourly = "1,1,1,S,500,0,1,\n1,2,1,S,500,2000,1,\n2,1,1,S,0,0,1,\n"
                         "2,2,1,S,-1000,200,1,\n2,3,1,S,-1000,2000,1,\n";
    const char *block = "3,1,1,B,-100,10,1,\n";
    const char *plain = text("%s%s", hourly, block);
    const char *const files[] = {
        plain,
        replaced(plain, ",\n", "\n"),
        replaced(plain, ",\n", ",NA\n"),
        text("4,1,1,B,-100,900,1,3\n%s%s", block, hourly),
        text("bid_id,bucket_id,period,bid_type,quantity,price,num_periods,link\n%s", plain),
        replaced(replaced(plain, "S,", "S,1,"), "B,", "B,1,")};
    for (size_t i = 0; i < DC_COUNT(files); i++) {
        fresh_database();
        put_file("day.in", files[i]);
        import("day.in", .date = "2024-05-06");
        replay("base");
        assert_rows("SELECT period, location, price FROM prices", "1 1 80");
    }
    put_file("mixed.in", text("%s5,1,1,S,1,500,0,1,\n", hourly));
    assert_fails(try_import("mixed.in", .date = "2024-05-07"), "line 6: the row has a column more");
}
