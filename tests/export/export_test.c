#include "tests/support.h"

TEST(ON_BOTH, an_exported_market_imports_to_the_same_results) {
    const char *const names[] = {"native", "jepx", "omie", "gme", "mapped", "blocks"};
    put_file("quarters.txt",
             "Periodo;Fecha;Pais;Tipo Oferta;Potencia Compra/Venta;Precio Compra/Venta;MATCHED\n"
             "H24Q4;20/10/2025;MI;V;1,0;2,0;O\n");
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        fresh_database();
        import(sample(names[i]));
        if (strcmp(names[i], "omie") == 0)
            import("quarters.txt");
        replay("base");
        const char *expected =
            text("%s%s%s", rows("SELECT market FROM markets"), inputs(), results_of("base"));
        assert_ok(dayclear_export_market(db(), NULL, text("out%zu", i)));
        fresh_database();
        import(text("out%zu", i));
        replay("base");
        assert_string_equal(
            text("%s%s%s", rows("SELECT market FROM markets"), inputs(), results_of("base")),
            expected);
    }
    assert_fails(dayclear_export_market(db(), NULL, "out0"), "out0 is not empty");
}

TEST(ON_BOTH, formulas_stay_text_and_come_back_as_they_were) {
    put_file("o.csv", "day,period,zone,side,price,quantity_mw,order_id,participant\n"
                      "2024-01-01,1,=A1,sell,-3,1,''+x,\"@SUM(\"\"a\"\",1)\"\n2024-01-01,1,=A1,buy,"
                      "-3,1,-7,'tis\n");
    import("o.csv");
    replay("base");
    const char *expected = inputs();
    assert_contains(expected, "'+x =A1 sell @SUM(\"a\",1)");
    assert_contains(command("export", "order_results").out,
                    "base,2024-01-01,1,''+x,'=A1,sell,\"'@SUM(\"\"a\"\",1)\",1,1,-3,");
    assert_ok(dayclear_export_market(db(), NULL, "out"));
    assert_contains(file_text("out/orders.csv"), "'=A1,buy,-3,1,,'-7,'tis,");
    fresh_database();
    import("out");
    assert_string_equal(inputs(), expected);
}
