/* Wide tables, short rows, filters, signs on numbers, and the mapping shown for an unknown header.
 */
#include "tests/support.h"

#define PRICES "SELECT location, period, price FROM published_prices ORDER BY 1, 2"
#define PRICE_MAPPING "key,value\ntable,published_prices\n"

static dc_status try_alone(const char *name, const char *content) {
    fresh_database();
    put_file(name, content);
    return try_import(name);
}

static dc_status try_mapped(const char *mapping, const char *content) {
    fresh_database();
    put_file("map.csv", mapping);
    put_file("t.csv", content);
    return try_import("t.csv", .mappings = (const char *[]){"map.csv"}, .mapping_count = 1);
}

TEST(ON_BOTH, a_native_table_may_have_a_column_a_bus) {
    import(sample("layouts/wide-bus"));
    assert_rows("SELECT bus, demand_mw FROM demand ORDER BY 1", "A 50; B 20");
    replay("base");
    assert_rows("SELECT cost FROM run_days", "1400");
}

TEST(ON_SQLITE, a_table_written_by_r) {
    import(sample("layouts/r-na-number"));
    replay("base");
    assert_rows("SELECT price FROM prices", "12.5");
}

TEST(ON_SQLITE, every_layout_gives_the_same_digest) {
    const char *const layouts[] = {
        "day,period,bus,demand_mw\n2024-01-31,1,7,1.5\n2024-01-31,2,7,2\n2024-01-31,1,B,1500\n",
        "day,period,7,B,Total\n2024-01-31,1,1.5,1500,1501.5\n2024-01-31,2,2,,2\n",
        "Load\ndate;hour;7;B\n31.01.2024;1;1,5;1.500\n31.01.2024;2;2\n",
        ",7,B\n2024-01-31 00:00:00,1.5,1500.0\n2024-01-31 01:00:00,2.0,NaN\n",
        "\"\",\"time\",\"7\",\"B\"\n\"1\",2024-01-31,1.5,1500\n\"2\",2024-01-31 01:00:00,2,NA\n",
        "time_local,time_utc,7,B\n01:00,2024-01-31 00:00,1.5,1500\n02:00,2024-01-31 01:00,2,\n",
        "day,bus,1,2\n2024-01-31,7,1.5,2\n2024-01-31,B,1500,-\n",
        "day,bus,X1,X2,sum\n2024-01-31,7,1.5,2,3.5\n2024-01-31,B,1500,NA,1500\n",
        "date,bus,00:00,01:00\n2024-01-31,7,1.5,2\n2024-01-31,B,1500,\n",
        "bus,2024-01-31 00:00,2024-01-31 01:00\n7,1.5,2\nB,1500,\n",
        "hour,bus,2024-01-31\n1,7,1.5\n2,7,2\n1,B,1500\n"};
    const char *expected = NULL;
    for (size_t i = 0; i < DC_COUNT(layouts); i++) {
        assert_ok(try_alone("demand_2024.csv", layouts[i]));
        const char *stored = rows("SELECT kind, digest FROM dc_parts");
        expected = expected ? expected : stored;
        assert_that(*stored && strcmp(stored, expected) == 0, "%s", layouts[i]);
    }
}

TEST(ON_SQLITE, a_column_a_unit_or_a_zone) {
    assert_ok(try_alone("availability.csv", "snapshot,wind,sun\n2024-01-31 01:00,30,0\n"));
    assert_rows("SELECT unit, period, max_mw FROM availability ORDER BY 1", "sun 2 0; wind 2 30");
    put_file("p.csv", "day,period,ES,PT\n2024-01-31,1,40,41\n");
    assert_fails(try_import("p.csv"), "line 1");
    import("p.csv", .format = "native-published_prices");
    assert_rows(PRICES, "ES 1 40; PT 1 41");
}

TEST(ON_SQLITE, a_long_table_with_other_headings_is_not_taken_for_wide) {
    const char *const cases[] = {
        "day,period,node,mw\n2024-01-31,1,7,50\n", "day,period,site,peak\n2024-01-31,1,North,50\n",
        "day,period,demand_mw\n2024-01-31,1,50\n", "day,period,bus,demnd\n2024-01-31,1,7,50\n"};
    for (size_t i = 0; i < DC_COUNT(cases); i++)
        assert_fails(try_alone("demand.csv", cases[i]), "line 1: ");
    assert_fails(try_alone("demand.csv", "day,period,A,B\n2024-01-31,1,5,6\n2024-01-31,2,5,x\n"),
                 "line 3, column B: \"x\" is not a number");
    assert_fails(try_alone("demand.csv", "day,bus,1,30\n2024-01-31,A,5,6\n"),
                 "line 2, column 30: there is no period 30");
}

TEST(ON_SQLITE, a_column_an_hour_through_both_changes) {
    put_file("m/market.csv", "key,value\ntimezone,Europe/Berlin\n");
    put_file("m/published_prices.csv", "date;location;Hour 2;Hour 3A;Hour 3B;Hour 4\n"
                                       "30.03.2024;A;1;2;;3\n31.03.2024;B;1;;;3\n"
                                       "27.10.2024;C;1;2;3;4\n");
    import("m");
    assert_rows(PRICES, "A 2 1; A 3 2; A 4 3; B 2 1; B 3 3; C 2 1; C 3 2; C 4 3; C 5 4");
}

#define WIDE PRICE_MAPPING "column.day,Date\ncolumn.hour,Hour\nheadings,location\ncells,price\n"

TEST(ON_SQLITE, a_mapping_chooses_and_renames_wide_columns) {
    const char *table = "Units: EUR\nDate;Hour;Portugal;Spain;State\n2024-01-31;1;40,5;41;ok\n";
    assert_fails(try_mapped(WIDE, table), "column State: \"ok\" is not a number");
    assert_ok(try_mapped(WIDE "skip,st*\n", table));
    assert_rows(PRICES, "Portugal 1 40.5; Spain 1 41");
    assert_ok(try_mapped(WIDE "heading.spain,ES\n", table));
    assert_rows(PRICES, "ES 1 41");
    assert_fails(try_mapped(PRICE_MAPPING "column.start,T\nheadings,location\n", table),
                 "needs both headings and cells");
    assert_fails(try_mapped(WIDE "value.location,A\n", table), "gives location twice");
}

TEST(ON_SQLITE, wide_mappings_keep_to_their_own_files) {
    put_file("m/a.mapping.csv", WIDE "files,prices*\n");
    put_file("m/b.mapping.csv", "key,value\ntable,demand\ncolumn.day,Date\ncolumn.hour,Hour\n"
                                "headings,bus\ncells,demand_mw\nfiles,load.csv\n");
    put_file("m/prices-1.csv", "Date,Hour,A,B\n2024-01-31,1,40,41\n");
    put_file("m/load.csv", "Date,Hour,A,B\n2024-01-31,1,500,600\n");
    import("m");
    assert_rows(PRICES, "A 1 40; B 1 41");
    assert_rows("SELECT bus, demand_mw FROM demand ORDER BY 1", "A 500; B 600");
}

TEST(ON_SQLITE, a_short_row_may_lack_optional_cells) {
#define UNITS "unit,bus,min_mw,max_mw,marginal_cost,startup_cost,comment\n"
    assert_ok(try_alone("u.csv", UNITS "coal,A,0,100,20\ngas,A,0,80,60,500"));
    assert_rows("SELECT unit, coalesce(startup_cost, -1) FROM units ORDER BY 1",
                "coal -1; gas 500");
    assert_contains(t.notes, "rows that end early are filled with empty cells, first on line 2");
    assert_fails(try_alone("u.csv", UNITS "coal,A,0,100\n"),
                 "ends before the column marginal_cost");
    assert_fails(try_alone("u.csv", UNITS "coal,A,0,100,20,1,x\ngas,A,0,80,6"),
                 "the file is cut short");
}

#define LONG PRICE_MAPPING "column.start,T\ncolumn.location,Area\ncolumn.price,MW\n"

TEST(ON_SQLITE, a_mapping_filters_rows) {
    const char *table = "T,Area,Item,Run,MW\n2024-01-31 00:00,BZN|FI,LMP,1.0,40\n"
                        "2024-01-31 00:00,BZN|FI,LOSS,1,n/e\n2024-01-31 00:00,SE1,lmp,1,41\n"
                        "2024-01-31 00:00,SE1,LMP,2,42\nTotal,,\n";
    assert_ok(try_mapped(LONG "keep.Item,LMP\nkeep.Run,1\n", table));
    assert_rows(PRICES, "BZN|FI 1 40; SE1 1 41");
    assert_contains(t.notes, "the filters leave out 3 rows");
    assert_ok(try_mapped(LONG "keep.Area,NO*|BZN|FI\ndrop.Item,LOSS\n", table));
    assert_rows(PRICES, "BZN|FI 1 40");
    assert_ok(try_mapped(LONG "drop.Run,1\ndrop.Run,\n", table));
    assert_rows(PRICES, "SE1 1 42");
    (void)try_mapped(LONG "keep.Item,LPM\n", table);
    assert_contains(t.notes, "no row passes keep.Item,LPM");
    assert_fails(try_mapped(LONG "keep.Kind,LMP\n", table), "the column Kind is missing");
}

TEST(ON_SQLITE, two_filters_make_two_readings_of_one_file) {
#define ONE_AREA PRICE_MAPPING "column.start,T\ncolumn.price,P\nvalue.location,A\n"
    put_file("m/a.mapping.csv", ONE_AREA "keep.Run,1\n");
    put_file("m/b.mapping.csv", ONE_AREA "keep.Run,2\n");
    put_file("m/t.csv", "T,Run,P\n2024-01-31 00:00,1,40\n2024-01-31 01:00,2,41\n");
    import("m");
    assert_rows(PRICES, "A 1 40; A 2 41");
}

#define PRICE_ROWS "day;period;location;price\n2024-01-31;1;A;"

TEST(ON_SQLITE, currency_signs) {
    const char *const cases[][2] = {{"$1,200.50", "1200.5"}, {"-$5", "-5"},
                                    {"$-5", "-5"},           {"($5.25)", "-5.25"},
                                    {"$ (5.25)", "-5.25"},   {"$ -", "0"},
                                    {"1.200,5 €", "1200.5"}, {"-12,5\xC2\xA0€", "-12.5"},
                                    {"£40", "40"},           {"EUR 40", "40"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(try_alone("p.csv", text(PRICE_ROWS "%s\n", cases[i][0])));
        assert_rows("SELECT price FROM published_prices", cases[i][1]);
    }
    const char *const faults[][2] = {{"$", "is not a number"},
                                     {"1$2", "is not a number"},
                                     {"$5 €", "is not a number"},
                                     {"40%", "takes no per cent"},
                                     {"€1.500", "--decimal point"},
                                     {"$4\n2024-01-31;2;A;€4", "is not in $, as earlier rows are"}};
    for (size_t i = 0; i < DC_COUNT(faults); i++)
        assert_fails(try_alone("p.csv", text(PRICE_ROWS "%s\n", faults[i][0])), faults[i][1]);
    put_file("m/market.csv", "key,value\ncurrency,EUR\n");
    assert_fails(try_alone("m/p.csv", PRICE_ROWS "$4\n"), "not in the market's currency, EUR");
}

TEST(ON_SQLITE, per_cent_is_for_shares) {
#define STORAGE "unit,bus,charge_mw,discharge_mw,capacity_mwh,charge_efficiency,discharge_cost\n"
    assert_ok(try_alone("s.csv", STORAGE "a,A,1,1,4,92.5%,$2\nb,A,1,1,4,90 %,\n"));
    assert_rows("SELECT charge_efficiency FROM storage ORDER BY unit", "0.925; 0.9");
    assert_fails(try_alone("s.csv", STORAGE "a,A,50%,1,4,1,0\n"), "column charge_mw: \"50%\"");
    assert_fails(try_alone("s.csv", STORAGE "a,A,1,1,4,$1,0\n"), "takes no currency sign");
}

static void keep_mapping(void *context, const dayclear_file_report *file) {
    if (file->starting_mapping)
        *(char **)context = text("%s", file->starting_mapping);
}

TEST(ON_SQLITE, the_starting_mapping_reads_its_file) {
    const char *const cases[][4] = {
        {"iberia.csv",
         "Units: €/MW\nRead on: 1/2/2026\nDate;Hour;Portugal;Spain\n2024-01-31;1;40.5;41\n", PRICES,
         "Portugal 1 40.5; Spain 1 41"},
        {"elspot.csv", "datetime;Hours;SE3;SE1\n31.01.2024;01 - 02;25,7;24\n", PRICES,
         "SE1 2 24; SE3 2 25.7"},
        {"dam.csv",
         "Delivery Date,Hour Ending,Repeated Hour Flag,Settlement Point,Settlement Point Price\n"
         "01/31/2024,24:00,N,HB_NORTH,21.5\n",
         PRICES, "HB_NORTH 24 21.5"},
        {"da.csv",
         "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,total_lmp_da\n"
         "1/31/2024 5:00:00 AM,1/31/2024 12:00:00 AM,1,PJM-RTO,30\n",
         PRICES, "PJM-RTO 6 30"},
        {"load.csv", ",North,South\n2024-01-31 00:00:00,5,6\n2024-01-31 00:15:00,7,8\n",
         "SELECT period, demand_mw FROM demand ORDER BY 2", "1 5; 1 6; 2 7; 2 8"},
        {"x.csv", "Time Stamp,\"Load, total (kW)\"\n2024-01-31 01:00,5000\n",
         "SELECT bus, period, demand_mw FROM demand", "A 2 5"},
        {"wind.csv", "Date,Plant,HE1,HE2\n2024-01-31,w,5,6\n",
         "SELECT unit, period, max_mw FROM availability ORDER BY 2", "w 1 5; w 2 6"},
        {"gebote.csv",
         "Lieferbeginn;Seite;Preis;Menge\n31.01.2024 01:00;Kauf;40,5;10\n"
         "31.01.2024 01:00;Verkauf;20;5\n",
         "SELECT side, price, quantity_mw FROM orders ORDER BY 1", "buy 40.5 10; sell 20 5"},
        {"fleet.csv", "Name,Node,Pmin,Pmax,Variable cost\ncoal,N,10,100,$20\n",
         "SELECT unit, bus, min_mw, max_mw, marginal_cost FROM units", "coal N 10 100 20"},
        {"oasis.csv",
         "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,NODE,LMP_TYPE,POS,MW\n"
         "2024-01-31T08:00:00-00:00,2024-01-31T09:00:00-00:00,N1,LMP,1,40.5\n"
         "2024-01-31T08:00:00-00:00,2024-01-31T09:00:00-00:00,N1,MCL,1,0.5\n",
         PRICES, "N1 9 40.5"},
        {"expost.csv",
         "Day-ahead LMPs\n\nDate,Node,Type,Value,HE 1,HE 2\n2024-01-31,N,Hub,LMP,20,21\n"
         "2024-01-31,N,Hub,MCC,0,1\n",
         PRICES, "N 1 20; N 2 21"},
        {"ntc.csv", "Date,Hour,From,To,NTC\n2024-01-31,1,A,B,700\n",
         "SELECT from_zone, to_zone, capacity_mw FROM capacities", "A B 700"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        char *mapping = NULL;
        fresh_database();
        put_file(cases[i][0], cases[i][1]);
        dayclear_import_options options = {.on_file = keep_mapping, .context = (void *)&mapping};
        assert_int_equal(dayclear_import(db(), &cases[i][0], 1, &options), DAYCLEAR_FAILED);
        assert_that(mapping, "%s", cases[i][0]);
        put_file("map.csv", mapping);
        assert_that(try_import(cases[i][0], .mappings = (const char *[]){"map.csv"},
                               .mapping_count = 1) == DAYCLEAR_OK &&
                        strcmp(rows(cases[i][2]), cases[i][3]) == 0,
                    "%s\n%s", mapping, dayclear_message(db()));
    }
}

TEST(ON_SQLITE, the_program_prints_the_starting_mapping) {
    put_file("load.csv", "Hour Ending,Load\n01/15/2024 01:00,50\n");
    ending end = command("import", "load.csv");
    assert_int_equal(end.status, 1);
    assert_contains(end.err, "\nkey,value\ntable,demand\ncolumn.end,Hour Ending\ntimezone,\n"
                             "value.bus,A\ncolumn.demand_mw,Load\n");
}

TEST(ON_SQLITE, limits_that_need_no_period_may_have_a_time) {
    const char *const cases[][2] = {{"time,zone,max_mw\n2024-01-31 01:00,A,5\n", "2024-01-31 2"},
                                    {"day,hour,zone,max_mw\n2024-01-31,1,A,5\n", "2024-01-31 1"},
                                    {"date,zone,max_mw\n2024-01-31,A,5\n", "2024-01-31 0"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        assert_ok(try_alone("l.csv", cases[i][0]));
        assert_rows("SELECT day, coalesce(period, 0) FROM net_position_limits", cases[i][1]);
    }
    assert_fails(try_alone("l.csv", "day,period,zone,max_mw\n2024-01-31,0,A,5\n"), "no period 0");
}

TEST(ON_SQLITE, an_unknown_header_is_quoted_from_its_own_line) {
    assert_fails(try_alone("x.csv", "Title\n\"a\",\"b\"\n\"1\",2\n\"3\",4\n"),
                 "line 2: \"a,b\" is not the header of any known format");
}

TEST(ON_BOTH, layouts_in_combination) {
    import(sample("layouts/ranges"));
    assert_rows("SELECT period, period_minutes, price FROM orders ORDER BY 3",
                "8 15 10.5; 12 15 11; 13 15 12; 16 15 13; 2 60 90");
    assert_rows("SELECT first_period, last_period, min_ratio FROM blocks", "1 6 0.5");
    import(sample("layouts/wide-hours"));
    assert_rows("SELECT d.period, demand_mw, max_mw FROM demand d JOIN availability a "
                "ON a.period = d.period ORDER BY 1",
                "1 50.5 10.5; 2 51 11; 3 52 12; 4 53 13");
    import(sample("layouts/filtered"));
    assert_rows(
        "SELECT day, period, price FROM published_prices WHERE location = 'N' ORDER BY 1, 2",
        "2024-11-02 24 20.5; 2024-11-03 1 22; 2024-11-03 2 23; 2024-11-13 23 25");
}

TEST(ON_SQLITE, a_wide_table_may_have_remarks_or_no_rows) {
    assert_ok(try_alone("demand.csv", "time,A,Remarks\n2024-01-31 01:00,5,checked\n"));
    assert_rows("SELECT bus, demand_mw FROM demand", "A 5");
    (void)try_alone("demand.csv", "time,A,B\n");
    assert_contains(t.notes, "no rows below the header");
}

TEST(ON_SQLITE, numbered_headings_are_no_periods_in_a_standing_table) {
    put_file("links.csv", "link,from_bus,to_node,5,60\nAB,A,B,1,2\n");
    ending end = command("import", "links.csv");
    assert_int_equal(end.status, 1);
    assert_contains(end.err, "key,value\n");
    assert_null(strstr(end.err, "table,links\n") ? strstr(end.err, "headings,") : NULL);
}
