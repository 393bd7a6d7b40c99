/* Files as people save them give the clean file's result; bad ones say where and why. */
#include "tests/support.h"

static const char *const clean =
    ORDERS "2024-01-31,1,Córdoba,sell,12.5,1500\n2024-01-31,2,Córdoba,buy,1234.5,7\n";

static const char *inputs_from(const char *path) {
    fresh_database();
    import(path);
    return inputs();
}

TEST(ON_SQLITE, layouts_and_spellings) {
    put_file("clean.csv", clean);
    const char *expected = inputs_from("clean.csv");
    const char *semicolons = replaced(clean, ",", ";");
    const char *const variants[] = {
        text("\xEF\xBB\xBF%s", clean),
        semicolons,
        replaced(clean, ",", "\t"),
        replaced(clean, "\n", "\r\n"),
        replaced(clean, "\n", "\r"),
        replaced(clean, "\n", ",\n\n  \n,,,,,\n"),
        replaced(clean, ",", " , "),
        replaced(clean, "7\n", "7"),
        replaced(replaced(replaced(semicolons, ".", ","), "1500", "1.500"), "1234", "1.234"),
        replaced(replaced(clean, "1500", "\"1,500\""), "1234.5", "\"1,234.5\""),
        text("Orders of January, as exported\n\nsource;exchange\n%s", clean),
        replaced(replaced(clean, "quantity_mw", "Quantity (MW)"), "sell", "SELL"),
        replaced(clean, "2,Córdoba", "2,CÓRDOBA"),
        replaced(clean, "2,Có", "2,Co\xCC\x81"),
        replaced(clean, "2024-01-31", "31/01/2024"),
        replaced(clean, "2024-01-31", "1/31/2024"),
        replaced(clean, "1500\n", "1500\n" ORDERS)};
    for (size_t i = 0; i < DC_COUNT(variants); i++) {
        put_file("variant.csv", variants[i]);
        assert_string_equal(inputs_from("variant.csv"), expected);
    }
}

TEST(ON_SQLITE, likely_slips_are_remarked_on) {
    put_file("o.csv", "day,period,zone,side,price,quantity_mw,price_ende\n2024-01-01,1,North,buy,1,"
                      "1,0\n2024-01-01,1,North.,buy,1,1,0\n");
    import("o.csv");
    assert_contains(t.notes, "\"price_ende\" is not read; did you mean price_end?");
    assert_contains(t.notes, "\"North\" and \"North.\" are read as two zones");
}

TEST(ON_SQLITE, encodings) {
    put_file("clean.csv", clean);
    const struct {
        const char *file, *encoding;
    } cases[] = {{"clean.csv", "UTF-16"},
                 {"clean.csv", "UTF-16BE"},
                 {"clean.csv", "UTF-32"},
                 {"clean.csv", "LATIN1"},
                 {sample("jepx/curves.csv"), "CP932"},
                 {sample("jepx/areas.csv"), "CP932"},
                 {sample("jepx/summary.csv"), "UTF-16"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        shell("iconv -f UTF-8 -t %s '%s' > variant.csv", cases[i].encoding, cases[i].file);
        assert_string_equal(inputs_from("variant.csv"), inputs_from(cases[i].file));
    }
    fresh_database();
    put_file("cyrillic.csv", ORDERS "2024-01-31,1,\xD6\xE5\xED\xF2\xF0,sell,1,1\n");
    assert_fails(try_import("cyrillic.csv"), "line 2: the text is not wholly UTF-8, Latin-1 or "
                                             "Shift-JIS; name its encoding with --encoding");
    import("cyrillic.csv", .encoding = "CP1251");
    assert_rows("SELECT zone FROM orders", "Центр");
}

TEST(ON_SQLITE, what_is_ambiguous_names_its_option) {
    put_file("o.csv", "day;period;zone;side;price;quantity_mw\n03/04/2024;1;A;sell;10;1.500\n");
    assert_fails(try_import("o.csv"), "line 2, column day: \"03/04/2024\" is ambiguous");
    assert_contains(dayclear_message(db()), "--date-order");
    assert_fails(try_import("o.csv", .date_order = "mdy"),
                 "line 2, column quantity_mw: \"1.500\" is ambiguous");
    assert_contains(dayclear_message(db()), "--decimal");
    import("o.csv", .date_order = "mdy", .decimal = "comma");
    assert_rows("SELECT day, quantity_mw FROM orders", "2024-03-04 1500");
}

TEST(ON_SQLITE, a_later_row_settles_an_earlier_one) {
    put_file("o.csv", "day;period;zone;side;price;quantity_mw\n03/04/2024;1;A;sell;10;1.500\n13/04/"
                      "2024;1;A;sell;10,5;1\n");
    import("o.csv");
    assert_rows("SELECT day, quantity_mw FROM orders ORDER BY 1", "2024-04-03 1500; 2024-04-13 1");
}

TEST(ON_BOTH, bad_rows_give_their_place_and_store_nothing) {
    const char *const cases[][2] = {
        {"2024-01-02,1,A,sell,ten,1\n", "o.csv: line 3, column price: \"ten\" is not a number"},
        {"2024-01-02,1,A,sell,NaN,1\n", "line 3, column price: \"NaN\" is not a number"},
        {"2024-01-02,1,A,sell,1e300,1\n", "column price: 1e300 is beyond the limit"},
        {"2024-01-02,1,A,sell,,1\n", "column price: the number is missing"},
        {"2024-01-02,1,A,sell,1,-1\n", "line 3, column quantity_mw: the volume -1 is negative"},
        {"2024-01-02,25,A,sell,1,1\n",
         "line 3, column period: there is no period 25: 2024-01-02 has periods 1 to 24"},
        {"2024-01-02,0,A,sell,1,1\n", "there is no period 0"},
        {"2024-01-02,1.5,A,sell,1,1\n", "column period: \"1.5\" is not the number of a period"},
        {"2024-02-30,1,A,sell,1,1\n", "column day: \"2024-02-30\" is not a date"},
        {"2024-01-02,1,,sell,1,1\n", "column zone: the name is missing"},
        {"2024-01-02,1,A,hold,1,1\n", "column side: \"hold\" is not buy or sell"},
        {"2024-01-02,1,A,sell,1,5,1\n", "line 3: \"1\" stands in column 7"},
        {"2024-01-02,1,A,sell,\"1,5\",1\n", "is written with a decimal comma, unlike line 2"},
        {"2024-01-02,1,A,se",
         "line 3: the row ends before the column price: the file is cut short"},
        {"2024-01-02,1,\"A,sell,1,1\n", "line 3: a quote is left open"},
        {"2024-01-02,1,\"A,sell,1,1\n2024-01-02,1,\"B\",sell,1,1\n",
         "line 3: a quote is left open"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("o.csv", text(ORDERS "2024-01-01,1,A,sell,1.5,1\n%s", cases[i][0]));
        assert_fails(try_import("o.csv"), cases[i][1]);
    }
    assert_rows("SELECT (SELECT count(*) FROM markets), (SELECT count(*) FROM imports)", "0 0");
}

TEST(ON_SQLITE, bad_files_give_their_cause) {
    const char *curves = file_text(sample("omie/curves.txt"));
    const char *const cases[][2] = {
        {"", "the file is empty"},
        {"a,b,c\n1,2,3\n", "line 1: \"a,b,c\" is not the header of any known format"},
        {"day,period,zone,side,price\n2024-01-01,1,A,buy,1\n",
         "line 1: the column quantity_mw is missing"},
        {"period,zone,side,price,quantity_mw\n1,A,buy,1,1\n",
         "the column day is missing; if the file holds one day, give it with --date"},
        {"day,period,zone,side,price,Price,quantity_mw\n", "the column price stands twice"},
        {"day,period,zone,side,price,quantity_mw,price_end\n2024-01-01,1,A,buy,1,1,2\n",
         "line 2, column price_end: a purchase's"},
        {CAPACITIES "2024-01-01,1,A,a,1\n", "column to_zone: both ends are the same zone"},
        {CAPACITIES "2024-01-01,1,A,B,1\n2024-01-01,1,A,B,2\n", "line 3: contradicts line 2"},
        {"key,value\ntimezone,Mars/Olympus\n",
         "line 2, column value: the system's time-zone data has no"},
        {"key,value\nperiod_minutes,20\n", "15, 30 or 60"},
        {"key,value\nprice_floor,5\nprice_cap,5\n", "is not below"},
        {"key,value\nprice_ceiling,5\n", "\"price_ceiling\" is not timezone"},
        {replaced(file_text(sample("gme/curves.csv")), "side", "sense"),
         "the column side is missing (format gme-curves)"},
        {replaced(curves, "Hora", "Momento"), "the column Hora is missing"},
        {replaced(curves, "\n;;;;;;;;\n", "\n"), "line 24: the file is cut short"},
        {replaced(strstr(curves, "Hora"), "2;15/01/2024;PT;;V;300,0;48,00;C;\n;;;;;;;;", ""),
         "cut short in period 2"},
        {replaced(curves, "Mercado diario", "Mercado intradiario"), "intraday"},
        {replaced(file_text(sample("omie/prices.txt")), "*\n", ""), "the file is cut short"},
        {replaced(file_text(sample("omie/prices.txt")), ";2;", ";25;"),
         "line 3: there is no period 25"},
        {replaced(file_text(sample("jepx/curves.csv")), "20240115,1,999.99,1400.0,0.0,1\n", ""),
         "the file is cut short"},
        {replaced(file_text(sample("jepx/curves.csv")), "8.57,1200.0", "8.57,100.0"),
         "line 4: the cumulative sell volume is below that of line 3"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("bad.csv", cases[i][0]);
        assert_fails(try_import("bad.csv"), cases[i][1]);
    }
    assert_fails(try_import("absent.csv"), "absent.csv: cannot open: No such file");
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_SQLITE, limits_are_enforced) {
    put_file("long.csv", text(ORDERS "%*s\n", 2 << 20, "x"));
    assert_fails(try_import("long.csv"), "line 2: the row is longer than the limit of 1 MiB");
    put_file("name.csv", text(ORDERS "2024-01-01,1,A%*s,buy,1,1\n", 300, "x"));
    assert_fails(try_import("name.csv"), "the name is longer than the limit");
    shell("head -c 70000000 /dev/zero | gzip > bomb.gz; cp name.csv 0; for i in 1 2 3 4 5; do gzip "
          "< $((i - 1)) > $i; done");
    assert_fails(try_import("bomb.gz"), "unpacks to more than the limit");
    assert_fails(try_import("5"), "nested deeper than the limit");
}

TEST(ON_SQLITE, archives) {
    const char *expected = inputs_from(sample("native"));
    shell("cp -r '%s' m; cd m; zip -q ../m.zip orders.csv capacities.csv published_prices.csv "
          "market.csv; cd ..;"
          "tar czf m.tar.gz m; zip -q outer.zip m.zip; echo notes > m/README.md; gzip m/*.csv",
          sample("native"));
    const char *const paths[] = {"m.zip", "m.tar.gz", "outer.zip", "m"};
    for (size_t i = 0; i < DC_COUNT(paths); i++) {
        assert_string_equal(inputs_from(paths[i]), expected);
        assert_rows("SELECT market, timezone FROM markets", "m Europe/Madrid");
    }
    fresh_database();
    shell("head -c 400 m.zip > cut.zip; head -c -5 m/orders.csv.gz > cut.gz; (head -c -8 "
          "m/orders.csv.gz; printf 12345678) > bad.gz");
    assert_fails(try_import("cut.zip"), "cut short or damaged");
    assert_fails(try_import("cut.gz"), "the gzip file is cut short");
    assert_fails(try_import("bad.gz"), "the gzip file is damaged");
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_SQLITE, a_large_file_in_any_row_order) {
    shell("\"$DAYCLEAR_BUILD/make-example\" a 12 1 100; cp -r a b;"
          "(head -n 1 a/orders.csv; tail -n +2 a/orders.csv | sort -t, -k6) > b/orders.csv");
    import("a", .market = "m");
    /* Any difference would need --replace. */
    import("b", .market = "m");
    assert_true(number("SELECT sum(row_count) FROM market_inputs WHERE kind = 'orders'") > 100000);
}
