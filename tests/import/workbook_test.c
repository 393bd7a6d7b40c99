/* Workbooks give what the same tables give as CSV, wherever CSV goes; bad ones say where and why.
 */
#include "import/text/workbook/workbook.h"
#include "tests/import/containers.h"
#include "tests/support.h"

static const char book[] = ORDERS "2024-01-31,1,A,sell,10.5,100\n2024-01-31,1,A,buy,50,60\n";
static const char capacities[] = CAPACITIES "2024-01-31,1,A,B,5\n";
static const char settings[] = "key,value\nprice_cap,900\n";
#define OFFICE "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

/* The styles of the cells that the tests write, by their indices. */
#define STYLES                                                                                     \
    "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='d/m/yyyy\\ h:mm'/>"                   \
    "<numFmt numFmtId='165' formatCode='0.0&quot; days&quot;'/></numFmts>"                         \
    "<cellStyleXfs><xf numFmtId='14'/></cellStyleXfs><cellXfs><xf numFmtId='0'/>"                  \
    "<xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='9'/><xf numFmtId='165'/></cellXfs>"      \
    "<dxfs><dxf><numFmt numFmtId='165' formatCode='yyyy'/></dxf></dxfs></styleSheet>"
#define STRINGS                                                                                    \
    "<sst><si><t>A</t></si><si><r><t>se</t></r><r><rPr><b/></rPr><t>ll</t></r>"                    \
    "<rPh><t>x</t></rPh></si></sst>"

static const char *swapped(const char *original, const char *from, const char *to) {
    return strstr(original, from) ? replaced(original, from, to) : original;
}

/* A field is a number, a text, or if it starts with < a whole cell. */
static const char *cell_xml(const char *field, size_t column, int row) {
    char name[DC_CELL_NAME_SIZE];
    double value = 0;
    dc_sheet_cell_name(column, row, name);
    if (!*field)
        return "";
    if (*field == '<')
        return text("<c r='%s'%s", name, field + strlen("<c"));
    return dc_read_number(field, &value) ? text("<c r='%s'><v>%s</v></c>", name, field)
                                         : text("<c r='%s' t='inlineStr'><is><t>%s</t></is></c>",
                                                name, swapped(field, "~", ","));
}

/* The table's fields are split at each comma; ~ stands for a comma within one. */
static const char *sheet_xml(const char *table) {
    const char *xml = "";
    char *lines = text("%s", table);
    for (int row = 1; lines; row++) {
        char *fields = strsep(&lines, "\n");
        const char *cells = "";
        for (size_t column = 0; fields; column++)
            cells = text("%s%s", cells, cell_xml(strsep(&fields, ","), column, row));
        xml = *cells ? text("%s<row r='%d'>%s</row>", xml, row, cells) : xml;
    }
    return text("<worksheet><dimension ref='A1'/><sheetData>%s</sheetData></worksheet>", xml);
}

/* Names and tables in turn, ended by NULL. A name that starts with - is that of a hidden sheet. The
 * members come in the worst order: each before those that it depends on. */
static char *parts_of(const char *const *sheets) {
    const char *members = "";
    const char *list = "";
    const char *links = "";
    for (int i = 0; sheets[i]; i += 2) {
        bool hidden = *sheets[i] == '-';
        members = text("\fxl/worksheets/%d.xml\n%s%s", i, sheet_xml(sheets[i + 1]), members);
        list = text("%s<sheet name='%s' state='%s' r:id='s%d'/>", list, sheets[i] + hidden,
                    hidden ? "veryHidden" : "visible", i);
        links = text("%s<Relationship Id='s%d' Type='" OFFICE
                     "/worksheet' Target='worksheets/%d.xml'/>",
                     links, i, i);
    }
    return text("%s\fxl/strings.xml\n" STRINGS "\fxl/styles.xml\n" STYLES
                "\fxl/workbook.xml\n<workbook xmlns:r='" OFFICE
                "'><workbookPr/><sheets>%s</sheets></workbook>"
                "\fxl/_rels/workbook.xml.rels\n<Relationships>%s"
                "<Relationship Id='a' Type='" OFFICE "/styles' Target='/xl/styles.xml'/>"
                "<Relationship Id='b' Type='" OFFICE
                "/sharedStrings' Target='../xl/strings.xml'/></Relationships>"
                "\f_rels/.rels\n<Relationships><Relationship Id='a' Type='" OFFICE
                "/officeDocument' Target='xl/workbook.xml'/></Relationships>",
                members, list, links);
}

#define parts(...) parts_of((const char *const[]){__VA_ARGS__, NULL})

static const char *put_parts(const char *path, const char *members) {
    put_file(path, "");
    assert_true(write_zip(path, members, strlen(members)));
    return path;
}

#define put_workbook(path, ...) put_parts(path, parts(__VA_ARGS__))

static const char *inputs_from(const char *path) {
    fresh_database();
    import(path, .market = "m");
    return inputs();
}

static const char *inputs_of_csv(const char *table) {
    put_file("clean.csv", table);
    return inputs_from("clean.csv");
}

/* Each was written by the program that it is called after, from the tables in the folder csv. */
TEST(ON_BOTH, the_workbooks_of_several_programs_give_what_csv_gives) {
    static const char *const names[] = {"openpyxl.xlsx", "xlsxwriter-1904.xlsx", "xlwt-1904.xls",
                                        "gnumeric-95.xls", "gnumeric-97.xls"};
    const char *expected = inputs_from(sample("workbooks/csv"));
    for (size_t i = 0; i < (t.postgres ? 1 : DC_COUNT(names)); i++) {
        assert_string_equal(inputs_from(sample(text("workbooks/%s", names[i]))), expected);
        assert_rows("SELECT quantity_mw FROM orders WHERE order_id = '123456789012345'", "1500");
        assert_rows("SELECT price FROM orders WHERE quantity_mw = 0.333333333333333", "0.1");
    }
}

/* Gives each element a prefix, as some libraries do. */
static const char *with_prefixes(const char *members) {
    return replaced(replaced(members, "<", "<x:"), "<x:/", "</x:");
}

TEST(ON_SQLITE, the_ways_to_write_a_cell) {
    static const char *const variants[][2] = {
        {"2024-01-31", "<c s='1'><v>45322</v></c>"},
        {"2024-01-31", "<c s='2'><v>45321.9999999</v></c>"},
        {"2024-01-31", "45322"},
        {"2024-01-31", "20240131"},
        {"2024-01-31", "<c t='d'><v>2024-01-30T23:59:59.9999997</v></c>"},
        {",A,", ",<c t='s'><v> 0 </v></c>,"},
        {",A,", ", _x0041_ ,"},
        {"sell", "<c t='s'><v>1</v></c>"},
        {"sell", "<c t='str'><f>B9</f><v>sell</v></c>"},
        {"sell", "<c t='inlineStr'><is><r><t>s</t></r><r><t>ell</t></r></is></c>"},
        {"10.5", "1.05E1"},
        {"10.5", "10.500"},
        {"10.5", "10~5"},
        {"10.5", "<c><f t='shared' si='0'/><v>10.5</v></c>"},
        {"10.5", "<c s='3'><v>10.5</v></c>"},
        {"10.5", "<c s='4'><v>10.5</v></c>"},
        {",1,", ",1.0,"},
        {"\n", "\n\n\n"},
        {"100\n", "100,,,<c t='e'><v>#REF!</v></c>,a remark\n"},
        {"day,", "Orders of January\n\nday,"}};
    const char *expected = inputs_of_csv(book);
    for (size_t i = 0; i < DC_COUNT(variants); i++) {
        const char *table = replaced(book, variants[i][0], variants[i][1]);
        assert_string_equal(inputs_from(put_workbook("o.xlsx", "Sheet1", table)), expected);
    }
    const char *usual = parts("Sheet1", book);
    const char *from_1904 = replaced(parts("Sheet1", replaced(book, "2024-01-31", "43860")),
                                     "<workbookPr", "<workbookPr date1904='true'");
    const char *const packages[] = {
        with_prefixes(usual),
        replaced(usual, OFFICE, "http://purl.oclc.org/ooxml/officeDocument/relationships"),
        replaced(usual, " r='", " unread='"), from_1904};
    for (size_t i = 0; i < DC_COUNT(packages); i++)
        assert_string_equal(inputs_from(put_parts("o.xlsx", packages[i])), expected);
}

TEST(ON_SQLITE, a_number_in_a_sheet_follows_no_convention) {
    put_workbook("o.xlsx", "s",
                 ORDERS
                 "2024-01-31,1,A,sell,1.234,1~5\n2024-01-31,1,A,buy,0.30000000000000004,2~500\n");
    for (int stated = 0; stated < 2; stated++) {
        fresh_database();
        import("o.xlsx", .decimal = stated ? "comma" : NULL);
        assert_rows("SELECT price, quantity_mw FROM orders ORDER BY 1", "0.3 2.5; 1.234 1.5");
        assert_rows("SELECT count(*) FROM orders WHERE price > 0.3", "2");
    }
    put_workbook("p.xlsx", "s", ORDERS "2024-02-01,1,A,sell,2.5,<c t='str'><v>1.500</v></c>\n");
    assert_fails(try_import("p.xlsx"), "row 2, column quantity_mw: \"1.500\" is ambiguous");
}

/* Excel writes seventeen digits, of which CSV would show only those that count. */
TEST(ON_SQLITE, a_number_is_read_as_its_shortest_text) {
    static const char *const numbers[] = {"0",
                                          "-7",
                                          "120",
                                          "38.28",
                                          "-0.05",
                                          "0.000001",
                                          "1e-07",
                                          "999999999.999999",
                                          "1000000000.5",
                                          "0.30000000000000004",
                                          "12345678901234568",
                                          "1e+25"};
    const char *table = "order_id," ORDERS;
    const char *expected = "";
    for (size_t i = 0; i < DC_COUNT(numbers); i++) {
        table = text("%s%.16e,45322,%zu,A,buy,1,1\n", table, strtod(numbers[i], NULL), i + 1);
        expected = text("%s%s#%s", expected, i ? "; " : "", numbers[i]);
    }
    import(put_workbook("o.xlsx", "s", table));
    assert_rows("SELECT '#' || order_id FROM orders ORDER BY period", expected);
}

TEST(ON_SQLITE, number_formats_tell_dates_from_numbers) {
    static const struct {
        const char *code;
        double serial;
        const char *shown; /* NULL for a number */
    } cases[] = {{"General", 45322, NULL},
                 {"0.00E+00", 45322, NULL},
                 {"#,##0.00\\ [$€-407];[Red]-#,##0.00", 45322, NULL},
                 {"_(\"days\"* 0_)", 45322, NULL},
                 {"0.0 MWh", 45322, NULL},
                 {"[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", 45322, "2024-01-31"},
                 {"mmm", 45322, "2024-01-31"},
                 {"dd/mm/yyyy", 45322.5, "2024-01-31 12:00:00"},
                 {"yyyy\"年\"m\"月\"d\"日\" h:mm", 45322, "2024-01-31 00:00:00"},
                 {"hh:mm", 45322.010416666, "2024-01-31 00:15:00"},
                 {"h:mm AM/PM", 0.75, "18:00"},
                 {"mm:ss.0", 61.0 / 86400, "00:01:01"},
                 {"[h]:mm", 25.0 / 24, "25:00"},
                 {"hh:mm", 1, "24:00"},
                 {"dd/mm/yyyy", 7, NULL},
                 {"dd/mm/yyyy", -1, NULL},
                 {"dd/mm/yyyy", 1e300, NULL}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        char shown[DC_NUMBER_SIZE];
        bool dated =
            dc_serial_text(cases[i].serial, false, dc_number_style_of(0, cases[i].code), shown);
        assert_string_equal(dated ? shown : "a number",
                            cases[i].shown ? cases[i].shown : "a number");
    }
}

TEST(ON_BOTH, a_bad_cell_is_named_where_it_is_needed) {
    static const char *const cases[][3] = {
        {"50", "ten", "o.xlsx: sheet Bids, row 3, column price: \"ten\" is not a number"},
        {"50", "<c t='e'><f>1/0</f><v>#DIV/0!</v></c>",
         "column price: the cell E3 holds the error #DIV/0!"},
        {"50", "<c t='e'><v>#N/A</v></c>", "the cell E3 holds the error #N/A"},
        {"50", "<c><f>1+1</f><v/></c>", "the cell E3 holds a formula without its value"},
        {"A,buy", "<c t='e'><v>#REF!</v></c>,buy",
         "column zone: the cell C3 holds the error #REF!"},
        {"A,buy", "<c t='str'><f>C2</f></c>,buy", "the cell C3 holds a formula without its value"},
        {"50", "<c s='1'><v>45322</v></c>", "\"2024-01-31\" is not a number"},
        {"50,60", "50", "row 3, column quantity_mw: the number is missing"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_workbook("o.xlsx", "Bids", replaced(book, cases[i][0], cases[i][1]));
        assert_fails(try_import("o.xlsx"), cases[i][2]);
    }
    assert_rows("SELECT count(*) FROM orders", "0");
}

TEST(ON_SQLITE, a_writers_zero_for_every_formula_is_not_a_value) {
    const char *zero = replaced(book, "50", "<c><f>E2</f><v>0</v></c>");
    const char *and_another = replaced(zero, "60", "<c><f>F2</f><v>60</v></c>");
    const char *recompute = "</sheets><calcPr fullCalcOnLoad='1'/>";
    put_parts("o.xlsx", replaced(parts("s", zero), "</sheets>", recompute));
    assert_fails(try_import("o.xlsx"), "the cell E3 holds a formula without its value");
    const char *expected = inputs_of_csv(replaced(book, "50", "0"));
    assert_string_equal(inputs_from(put_workbook("o.xlsx", "s", zero)), expected);
    put_parts("o.xlsx", replaced(parts("s", and_another), "</sheets>", recompute));
    assert_string_equal(inputs_from("o.xlsx"), expected);
}

TEST(ON_BOTH, a_damaged_workbook_stores_nothing) {
    static const char *const cases[][3] = {
        {"<v>5</v></c></row>", "<v>5</v></c>",
         "sheet capacities, near row 2: the workbook is damaged (XML: mismatched tag)"},
        {"\fxl/worksheets/2.xml", "\fxl/other.xml", "it lacks the sheet capacities"},
        {"\fxl/strings.xml", "\fxl/other.xml", "it lacks xl/strings.xml"},
        {"r='E2'><v>5<", "r='E2' t='s'><v>5<", "a cell's text is missing"},
        {"r='E2'><v>5<", "r='E1'><v>5<", "its cells are out of order"},
        {"r='E2'><v>5<", "r='XFD2'><v>5<", "more columns than the limit of 4096"},
        {"r='E2'><v>5<", "r='5'><v>5<", "a cell's address is not valid"},
        {"<sst>", "<!DOCTYPE sst [<!ENTITY a 'b'>]><sst>", "it declares a document type"},
        {"\fxl/workbook.xml", "\fxl/workbook.bin", "a format that is not read"}};
    const char *whole = parts("orders", book, "capacities", capacities);
    for (size_t i = 0; i < DC_COUNT(cases); i++)
        assert_fails(try_import(put_parts("m.xlsx", replaced(whole, cases[i][0], cases[i][1]))),
                     cases[i][2]);
    shell("head -c 900 %s > cut.xlsx", put_parts("m.xlsx", whole));
    assert_fails(try_import("cut.xlsx"), "cut.xlsx: the workbook is cut short or damaged");
    assert_true(write_compound("locked.xlsx", "EncryptedPackage", "secret", strlen("secret")));
    assert_fails(try_import("locked.xlsx"), "the workbook is protected by a password");
    put_parts("m.ods", "\fcontent.xml\n<a/>\fMETA-INF/manifest.xml\n<a/>");
    assert_fails(try_import("m.ods"), "save it as .xlsx or CSV");
    put_file("page.xls", "<html><table><tr><td>day</td></tr></table></html>");
    assert_fails(try_import("page.xls"), "the file is HTML");
    assert_rows("SELECT count(*) FROM orders", "0");
}

/* Only the first rows are parsed until a reader asks for more, as the search for a decimal mark
 * does here while the table's own reader waits in row 2. */
TEST(ON_SQLITE, a_long_sheet_is_read_and_checked_to_its_end) {
    const char *table = ORDERS "2024-01-31,1,A,sell,1,<c t='str'><v>1.500</v></c>\n";
    for (int row = 0; row < DC_FIRST_ROWS + 2; row++)
        table = text("%s45322,1,A,buy,%d,2\n", table, row);
    const char *whole = parts("Bids", text("%s45322,1,A,buy,-7,0~5,,a remark\n", table));
    put_parts("o.xlsx", replaced(whole, "</sheetData>", ""));
    assert_fails(
        try_import("o.xlsx"),
        text("o.xlsx: sheet Bids, near row %d: the workbook is damaged", DC_FIRST_ROWS + 5));
    assert_rows("SELECT count(*) FROM orders", "0");
    import(put_parts("o.xlsx", whole));
    assert_rows("SELECT count(*), sum(quantity_mw) FROM orders",
                text("%d %d.5", DC_FIRST_ROWS + 4, 1500 + 2 * (DC_FIRST_ROWS + 2)));
    assert_contains(command("import", "o.xlsx").out, "unchanged");
}

TEST(ON_SQLITE, a_shared_string_cannot_make_a_sheet_without_bound) {
    enum { LETTERS = 900000, ROWS = 100 };
    const char *table = "";
    for (int row = 0; row < ROWS; row++)
        table = text("%s<c t='s'><v>0</v></c>\n", table);
    put_parts("o.xlsx", replaced(parts("s", table), "<t>A</t>", text("<t>%0*d</t>", LETTERS, 0)));
    assert_fails(try_import("o.xlsx"), "more than the limit of 250 times its size");
}

TEST(ON_BOTH, a_workbook_of_several_tables_is_as_an_archive) {
    put_workbook("iberia.xlsx", "orders", book, "Notes", capacities, "-old",
                 replaced(book, "50", "51"), "Sheet3", "", "Sums", "total,160", "capacities",
                 capacities, "market", settings);
    import("iberia.xlsx");
    assert_contains(t.notes, "a hidden sheet");
    assert_contains(t.notes, "a sheet of no known format");
    assert_rows("SELECT market, max(price) FROM orders GROUP BY 1", "iberia 50");
    assert_rows("SELECT count(*) FROM market_inputs WHERE file LIKE '%/iberia.xlsx/capacities'",
                "1");

    put_workbook("iberia.xlsx", "orders", replaced(book, "50", "52"), "capacities", capacities,
                 "market", settings);
    assert_fails(try_import("iberia.xlsx"), "--replace");
    const char *out = command("import", "iberia.xlsx", "--replace").out;
    assert_contains(out, "iberia.xlsx/capacities: unchanged");
    assert_rows("SELECT max(price) FROM orders", "52");

    put_workbook("iberia.xlsx", "orders", replaced(book, "50", "52"), "market", settings);
    import("iberia.xlsx", .prune = true);
    assert_rows("SELECT count(*) FROM capacities", "0");
    assert_int_equal(command("delete", "--file", "iberia.xlsx/orders").status, 0);
    assert_rows("SELECT count(*) FROM orders", "0");
}

TEST(ON_SQLITE, a_path_may_name_a_sheet) {
    put_workbook("b.xlsx", "orders", book, "-old", replaced(book, "50", "51"), "market", settings);
    import("b.xlsx/OLD");
    assert_rows("SELECT market, max(price) FROM orders", "b 51");
    assert_rows("SELECT price_cap FROM markets", "900");
    assert_fails(try_import("b.xlsx/new"), "no such sheet, only: orders, old, market");

    put_workbook("b.xlsx", "orders", book, "-old", replaced(book, "01-31", "02-01"), "market",
                 settings);
    import("b.xlsx/Old", .prune = true);
    assert_rows("SELECT DISTINCT day FROM orders", "2024-02-01");
}

TEST(ON_SQLITE, a_named_sheet_may_wait_for_other_files) {
    put_workbook("d.xlsx", "Sheet1", "day,period,bus,demand_mw\n45322,1,A,5");
    put_workbook("u.xlsx", "units", "unit,bus,min_mw,max_mw,marginal_cost\ng,A,0,9,1", "Sums", "1");
    assert_int_equal(command("import", "d.xlsx/Sheet1", "u.xlsx/UNITS").status, 0);
    assert_rows("SELECT unit, demand_mw FROM units, demand", "g 5");
}

TEST(ON_SQLITE, workbooks_share_a_folders_market) {
    put_workbook("north/market.xlsx", "Sheet1", settings, "Sheet2", "");
    put_workbook("north/bids.xlsx", "Jan", book, "Feb", replaced(book, "01-31", "02-01"));
    put_workbook("north/analysis.xlsx", "Sheet1", "year,profit\n2024,1");
    put_workbook("north/capacities.xlsx", "Sheet1", replaced(capacities, "B,5", "B,6"));
    put_file("north/capacities.csv", capacities);
    put_file("north/~$bids.xlsx", "a lock");
    import("north");
    assert_contains(t.notes, "beside a CSV file of its name");
    assert_rows("SELECT market, count(*) FROM orders GROUP BY 1", "north 4");
    assert_rows("SELECT capacity_mw FROM capacities", "5");
    assert_fails(try_import("north/analysis.xlsx"), "sheet Sheet1, row 1: ");
    put_workbook("north/orders.xlsx", "Sheet1", "year,profit\n2024,1");
    assert_fails(try_import("north"), "north/orders.xlsx: sheet Sheet1, row 1: ");

    fresh_database();
    import("north/bids.xlsx");
    assert_rows("SELECT market, price_cap FROM markets", "north 900");
}

TEST(ON_SQLITE, workbooks_come_packed_and_piped) {
    const char *expected = inputs_of_csv(book);
    put_workbook("o.xlsx", "Sheet1", book);
    shell("zip -q o.zip o.xlsx && gzip -k o.xlsx && cp o.xlsx unnamed && mkfifo pipe");
    static const char *const paths[] = {"o.zip", "o.xlsx.gz", "unnamed"};
    for (size_t i = 0; i < DC_COUNT(paths); i++)
        assert_string_equal(inputs_from(paths[i]), expected);
    shell("cat o.xlsx > pipe &");
    assert_string_equal(inputs_from("pipe"), expected);
    shell("sha256sum < o.xlsx | head -c 64 > sum");
    assert_rows("SELECT sha256 FROM imports", file_text("sum"));
}

TEST(ON_SQLITE, a_pools_sheets_may_come_in_any_order) {
    static const char *const names[] = {"demand", "availability", "units", "lines", "buses"};
    const char *sheets[2 * DC_COUNT(names) + 1] = {0};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        sheets[2 * i] = names[i];
        sheets[2 * i + 1] = file_text(sample(text("pool/%s.csv", names[i])));
        put_file(text("csv/%s.csv", names[i]), sheets[2 * i + 1]);
    }
    assert_string_equal(inputs_from(put_parts("pool.xlsx", parts_of(sheets))), inputs_from("csv"));
}

TEST(ON_SQLITE, a_sources_file_may_be_saved_as_a_workbook) {
    static const char *const names[] = {"gme/curves.csv", "jepx/summary.csv", "turkey/bids.csv",
                                        "omie/prices.txt"};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        const char *table = swapped(file_text(sample(names[i])), "\r", "");
        table = strchr(table, ';') ? replaced(swapped(table, ",", "."), ";", ",") : table;
        const char *const paths[] = {sample(names[i]), put_workbook("saved.xlsx", "Sheet1", table)};
        const char *stored[2];
        for (int way = 0; way < 2; way++) {
            fresh_database();
            import(paths[way], .date = "2024-01-31");
            stored[way] = inputs();
        }
        assert_string_equal(stored[1], stored[0]);
    }
}

static const char mapping[] =
    "key,value\ntable,published_prices\ncolumn.start,From\ncolumn.price,Price\nvalue.location,DE\n";
static const char prices[] =
    "From,Price\n<c s='2'><v>45322</v></c>,7\n<c s='2'><v>45322.041666667</v></c>,8\n";

TEST(ON_SQLITE, a_mapping_may_be_a_workbook_or_a_sheet) {
    const char *sql = "SELECT day, period, location, price FROM published_prices ORDER BY 2";
    const char *expected = "2024-01-31 1 DE 7; 2024-01-31 2 DE 8";
    put_workbook("a/prices.xlsx", "Sheet1", prices);
    put_workbook("a/x.mapping.xlsx", "Sheet1", mapping);
    put_workbook("b.xlsx", "prices", prices, "mapping", mapping);
    import("a");
    assert_rows(sql, expected);
    fresh_database();
    import("b.xlsx");
    assert_rows(sql, expected);
    fresh_database();
    import("a/prices.xlsx", .mappings = (const char *const[]){"b.xlsx/mapping"},
           .mapping_count = 1);
    assert_rows(sql, expected);
}

TEST(ON_SQLITE, a_mapping_may_be_for_one_sheet) {
    put_workbook("a/prices.xlsx", "Germany", prices, "France", replaced(prices, ",7", ",9"));
    put_file("a/de.mapping.csv", text("%ssheet,germ*\n", mapping));
    put_file("a/fr.mapping.csv", text("%ssheet,France\n", replaced(mapping, "DE", "FR")));
    import("a");
    assert_rows("SELECT location, price FROM published_prices WHERE period = 1 ORDER BY 1",
                "DE 7; FR 9");
}

TEST(ON_SQLITE, a_scenario_may_be_a_workbook_or_a_sheet) {
    const char *more = "action,target,value\nscale,demand,1.125\n";
    import(put_workbook("o.xlsx", "Sheet1", book));
    put_workbook("more.xlsx", "Why", "A cold day", "Changes", more, "Sums", "1,2");
    assert_int_equal(command("replay", "--scenario", "more.xlsx").status, 0);
    put_workbook("all.xlsx", "more", more, "less", replaced(more, "1.125", "0.5"), "bad",
                 replaced(more, "1.125", "x"));
    assert_contains(command("scenario", "all.xlsx").err, "several scenarios; name one");
    assert_contains(command("scenario", "all.xlsx/bad").err, "sheet bad, row 2, column value");
    assert_int_equal(command("scenario", "all.xlsx/less").status, 0);
    assert_rows("SELECT scenario, value FROM scenario_changes ORDER BY 1", "less 0.5; more 1.125");
}

TEST(ON_SQLITE, a_workbook_survives_any_failed_allocation) {
    static const char *const names[] = {"workbooks/openpyxl.xlsx/none",
                                        "workbooks/gnumeric-97.xls/none"};
    for (size_t i = 0; i < DC_COUNT(names); i++) {
        const char *path = sample(names[i]);
        bool failed = db() != NULL;
        for (long n = 1; failed; n++) {
            (void)fail_allocation(n);
            dc_status status = try_import(path);
            failed = fail_allocation(0);
            assert_int_equal(status, DAYCLEAR_FAILED);
        }
        assert_contains(dayclear_message(db()), "no such sheet, only: orders, blocks, market");
    }
}
