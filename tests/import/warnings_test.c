/* Warnings: how they arise, where they are shown, and when they go. */
#include "tests/support.h"

#define UNITS "unit,bus,min_mw,max_mw,marginal_cost"
#define DEMAND "day,period,bus,demand_mw\n"
#define LINES "line,from_bus,to_bus,reactance,limit_mw\n"

static const char *const two_zones =
    ORDERS "2024-01-15,1,North,sell,12,1500\n2024-01-15,1,North,buy,3000,400\n"
           "2024-01-15,1,South,sell,60,1000\n2024-01-15,1,South,buy,3000,800\n";

static const char *warned(void) {
    return rows("SELECT message FROM warnings ORDER BY 1");
}

static const char *report_of(const char *run) {
    FILE *out = fopen(".report.html", "we");
    assert_non_null(out);
    assert_ok(dayclear_report(db(), &(dayclear_report_options){.run = run}, out));
    assert_int_equal(fclose(out), 0);
    return file_text(".report.html");
}

static void put_capacity(const char *to) {
    put_file("m/capacities.csv", text(CAPACITIES "2024-01-15,1,North,%s,300\n", to));
}

static void put_pool(void) {
    put_file("m/units.csv", UNITS "\ncheap,A,0,200,10\ndear,B,0,200,50\n");
    put_file("m/demand.csv", DEMAND "2024-01-01,1,B,100\n");
}

TEST(ON_BOTH, a_warning_is_shown_everywhere_until_it_is_mended) {
    const char *both = "\"South\" and \"Sout\" are read as two zones";
    put_file("m/orders.csv", two_zones);
    put_capacity("Sout");
    import("m");
    assert_contains(t.notes, "warning: ");
    assert_contains(t.notes, both);
    assert_rows("SELECT market, cause, first_day FROM warnings", "m name null");
    assert_contains(rows("SELECT file FROM warnings"), "/m/capacities.csv");
    assert_contains(command("status").out, both);
    assert_contains(command("replay", "--run", "wrong").err, both);
    assert_contains(report_of("wrong"), "are read as two zones");

    put_capacity("South");
    import("m", .replace = true);
    assert_string_equal(warned(), "");
    assert_null(strstr(command("replay", "--run", "right").err, "warning"));
    assert_null(strstr(report_of("right"), "Warning"));
    assert_rows("SELECT run FROM run_warnings", "wrong");
    assert_contains(report_of("wrong"), "are read as two zones");
}

static void count_warning(void *context, const char *warning) {
    *(int *)context += strstr(warning, "did you mean min_up_h?") != NULL;
}

TEST(ON_SQLITE, warnings_have_a_callback_of_their_own) {
    int count = 0;
    dayclear_open_options options = {t.database, .context = &count, .on_warning = count_warning};
    assert_ok(dayclear_open(&options, &t.handle));
    put_file("units.csv", UNITS ",min_up\ncoal,A,40,100,20,1\n");
    import("units.csv");
    assert_int_equal(count, 1);
    assert_null(strstr(t.notes, "min_up"));
}

TEST(ON_BOTH, misspelt_names_of_any_kind_are_warned_of) {
    static const struct {
        bool pool;
        const char *content, *expected;
    } cases[] = {
        {false, CAPACITIES "2024-01-15,1,North,Suoth,1\n", "\"Suoth\" has no orders"},
        {false, CAPACITIES "2024-01-15,1,North,Sur,1\n", "\"South\" and \"Sur\""},
        {false, "day,period,location,price\n2024-01-15,1,Nort,1\n", "\"North\" and \"Nort\""},
        {false, "day,period,line,zone,shift_factor,margin_mw\n2024-01-15,1,L,Sooth,1,1\n",
         "\"South\" and \"Sooth\""},
        {false, CAPACITIES "2024-01-15,1,North,Hub,1\n2024-01-15,1,Hub,South,1\n", NULL},
        {true, "day," UNITS "\n2024-01-01,cheep,Abel,0,200,15\n", "\"cheap\" and \"cheep\""},
        {true, "day," UNITS "\n2024-01-01,cheap2,Abel,0,200,15\n", NULL},
        {true, LINES "L1,Abel,Bach,1,5\nL2,Abel,Bahc,1,5\n",
         "\"Bach\" and \"Bahc\" are read as two buses"},
        {true, LINES "L1,Abel,Bach,1,5\nL2,Abel,Cole,1,5\n", NULL}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        const char *market = text("m%zu", i);
        if (cases[i].pool) {
            put_file(text("%s/units.csv", market), UNITS "\ncheap,Abel,0,200,10\n");
            put_file(text("%s/demand.csv", market), DEMAND "2024-01-01,1,Bach,100\n");
        } else {
            put_file(text("%s/orders.csv", market), two_zones);
        }
        put_file(text("%s/more.csv", market), cases[i].content);
        import(market, .market = market);
        const char *found = rows(text("SELECT message FROM warnings WHERE market = '%s'", market));
        if (cases[i].expected)
            assert_contains(found, cases[i].expected);
        else
            assert_string_equal(found, "");
    }
}

TEST(ON_SQLITE, a_rare_name_is_doubted_but_a_family_of_names_is_not) {
    const char *orders = ORDERS "2024-01-15,1,NO2,buy,9,1\n2024-01-15,1,Zone B,buy,9,1\n";
    static const char *const zones[] = {"NO1", "Zone A", "SUD", "CSUD", "North"};
    for (int period = 1; period <= 8; period++)
        for (size_t i = 0; i < DC_COUNT(zones); i++)
            orders = text("%s2024-01-15,%d,%s,sell,5,1\n", orders, period, zones[i]);
    put_file("o.csv", orders);
    import("o.csv", .strict = true);
    put_file("o.csv", text("%s2024-01-15,1,Nroth,buy,9,1\n", orders));
    import("o.csv", .replace = true);
    assert_contains(warned(), "\"Nroth\" is rare");
}

TEST(ON_SQLITE, misspelt_columns_get_a_suggestion) {
    static const char *const cases[][2] = {{"min_up", "min_up_h"},
                                           {"Min Down Time", "min_down_h"},
                                           {"ramp_up", "ramp_up_mw_per_h"},
                                           {"start_cost", "startup_cost"},
                                           {"renewabel", "renewable"},
                                           {"date", "day"},
                                           {"comment", NULL},
                                           {"latitude", NULL}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("units.csv", text(UNITS ",%s\ncoal,A,40,100,20,1\n", cases[i][0]));
        import("units.csv");
        assert_string_equal(warned(), cases[i][1]
                                          ? text("the column \"%s\" is not read; did you mean %s?",
                                                 cases[i][0], cases[i][1])
                                          : "");
    }
}

TEST(ON_BOTH, strict_refuses_a_file_for_its_content) {
    put_pool();
    put_file("m/units.csv", UNITS ",min_up\ncoal,A,40,100,20,1\n");
    ending ended = command("import", "m", "--strict");
    assert_int_equal(ended.status, 1);
    assert_contains(ended.err, "did you mean min_up_h?");
    assert_rows("SELECT count(*) FROM units", "0");
    import("m");
    assert_rows("SELECT cause FROM warnings", "content");
    assert_fails(try_import("m", .strict = true), "min_up_h");
}

TEST(ON_BOTH, strict_undoes_a_file_that_the_others_show_to_be_wrong) {
    put_file("m/orders.csv", two_zones);
    put_capacity("South");
    import("m", .strict = true);
    replay("base");
    const char *held = inputs();
    put_capacity("Sout");
    assert_fails(try_import("m", .strict = true, .replace = true), "capacities.csv: refused under");
    assert_string_equal(inputs(), held);
    assert_rows("SELECT stale_days FROM runs", "0");
    assert_rows("SELECT count(*) FROM imports", "2");
    assert_rows("SELECT cause FROM warnings", "refusal");
}

TEST(ON_BOTH, neither_of_two_overlapping_files_is_stored) {
    put_file("m/orders.csv", two_zones);
    put_file("m/orders - Copy.csv", replaced(two_zones, "sell,60", "sell,30"));
    put_file("m/orders - Copy (2).csv", replaced(two_zones, "sell,60", "sell,30"));
    put_capacity("South");
    ending ended = command("import", "m");
    assert_int_equal(ended.status, 1);
    assert_contains(ended.err, "m/orders.csv: the orders of 2024-01-15 overlap those of");
    assert_contains(ended.err, "Copy (2).csv: it overlaps m/orders.csv");
    assert_contains(ended.err, "3 of 4 files refused");
    assert_rows("SELECT count(*) FROM orders", "0");
    assert_rows("SELECT count(*) FROM capacities", "1");
    shell("rm m/*Copy*");
    import("m");
    assert_string_equal(warned(), "");

    const char *held = inputs();
    put_file("m/orders - Copy.csv", replaced(two_zones, "sell,60", "sell,30"));
    assert_fails(try_import("m", .replace = true), "orders - Copy.csv, in the same import");
    assert_string_equal(inputs(), held);
}

TEST(ON_SQLITE, a_copy_of_the_settings_does_not_win) {
    put_file("m/market.csv", "key,value\nprice_cap,100\n");
    put_file("m/market - Copy.csv", "key,value\nprice_cap,200\n");
    assert_fails(try_import("m", .replace = true), "differ from those of m/market.csv");
    assert_rows("SELECT price_cap FROM markets", "100");
}

TEST(ON_BOTH, a_replay_warns_of_a_refused_file_until_it_is_imported) {
    static const char *const broken[] = {LINES "L,A,B,0.1,five hundred\n", "what,ever\n1,2\n"};
    for (size_t i = 0; i < DC_COUNT(broken); i++) {
        fresh_database();
        put_pool();
        put_file("m/lines.csv", broken[i]);
        assert_fails(try_import("m"), "lines.csv");
        import("m/units.csv");
        assert_contains(command("replay", "--run", "plate").err,
                        "lines.csv: the file was not imported");
        put_file("m/lines.csv", LINES "L,A,B,0.1,40\n");
        import("m/lines.csv");
        assert_null(strstr(command("replay", "--run", "grid").err, "warning"));
    }
}

TEST(ON_BOTH, a_refusal_is_settled_in_other_ways_too) {
    put_file("m/orders.csv", two_zones);
    import("m");
    assert_fails(try_import("mistyped.csv"), "cannot open");
    assert_string_equal(warned(), "");
    put_file("other.csv", replaced(two_zones, "sell,60", "sell,30"));
    assert_fails(try_import("other.csv"), "--market NAME keeps both");
    assert_contains(warned(), "was not imported");
    import("other.csv", .market = "n");
    assert_string_equal(warned(), "");
    put_file("m/junk\xff.csv", "what,ever\n");
    assert_fails(try_import("m", .market = "m"), "junk");
    assert_rows("SELECT market FROM warnings", "m");
    assert_int_equal(command("delete", "--market", "m", "--warnings").status, 0);
    assert_string_equal(warned(), "");
    assert_fails(try_import("m", .market = "m"), "junk");
    assert_ok(dayclear_delete_market(db(), "m", false));
    assert_rows("SELECT count(*) FROM dc_warnings", "0");
}

static const char *series(const char *name, int day, int first, int last) {
    const char *all = "";
    for (int period = first; period <= last; period++)
        all = text("%s2024-01-%02d,%d,%s,50\n", all, day, period, name);
    return all;
}

TEST(ON_BOTH, a_series_that_ends_is_warned_of_by_the_replays_that_reach_it) {
    const char *header = "day,period,unit,max_mw\n";
    put_file("m/units.csv", UNITS ",renewable\nsun,A,0,100,0,1\ngas,A,0,200,50,0\n");
    put_file("m/demand.csv", text(DEMAND "%s%s", series("A", 1, 1, 24), series("A", 2, 1, 24)));
    put_file("m/availability.csv",
             text("%s%s%s", header, series("sun", 1, 1, 24), series("gas", 1, 3, 4)));
    import("m");
    assert_string_equal(warned(), "renewable unit \"sun\" lacks its availability on 2024-01-02, so "
                                  "its max_mw holds then");
    assert_rows("SELECT cause, first_day, last_day FROM warnings", "series 2024-01-02 2024-01-02");
    assert_contains(command("replay", "--run", "a", "--to", "2024-01-01").err, "\"sun\"");
    assert_null(strstr(
        command("replay", "--run", "b", "--to", "2024-01-01", "--look-ahead", "0").err, "warning"));
    put_file("m/morning.csv", text("%s%s", header, series("sun", 2, 1, 12)));
    import("m");
    assert_contains(warned(), "2024-01-02, first in period 13");
    put_file("m/evening.csv", text("%s%s", header, series("sun", 2, 13, 24)));
    import("m", .strict = true);
    assert_string_equal(warned(), "");
    put_file("m/town.csv", text(DEMAND "%s", series("Town", 1, 1, 24)));
    import("m");
    assert_contains(warned(), "bus \"Town\" lacks its demand on 2024-01-02");
}

static const char *put_mapping(const char *path, const char *zone) {
    put_file(path, text("key,value\ntable,published_prices\nmarket,m\ncolumn.day,Date\n"
                        "column.period,Hour\nvalue.location,%s\ncolumn.price,%s\n",
                        zone, zone));
    return path;
}

static const char *const wide_prices =
    "Date;Hour;North;South\n2024-05-06;1;41.5;47.25\n2024-05-06;2;39;39\n";
#define PRICES "SELECT location, price FROM published_prices ORDER BY 1, period"
#define FOUR_PRICES "North 41.5; North 39; South 47.25; South 39"

TEST(ON_BOTH, each_mapping_that_fits_reads_the_file) {
    const char *const maps[] = {put_mapping("North.map", "North"),
                                put_mapping("South.map", "South"), "North.map"};
    put_file("prices.csv", wide_prices);
    import("prices.csv", .mappings = maps, .mapping_count = 3);
    assert_rows(PRICES, FOUR_PRICES);
    put_file("prices.csv", replaced(replaced(wide_prices, "41.5", "40"), "47.25", "x"));
    assert_fails(try_import("prices.csv", .mappings = maps, .mapping_count = 2, .replace = true),
                 "column South");
    assert_rows(PRICES, FOUR_PRICES);

    fresh_database();
    put_file("prices.csv", wide_prices);
    import("prices.csv", .mappings = &maps[0], .mapping_count = 1);
    import("prices.csv", .mappings = &maps[1], .mapping_count = 1);
    assert_rows(PRICES, FOUR_PRICES);
}

TEST(ON_SQLITE, mappings_serve_their_own_folder_first) {
    put_mapping("d/a/p.north.mapping.csv", "North");
    put_mapping("d/a/p.south.mapping.csv", "South");
    put_file("d/a/prices.csv", wide_prices);
    put_mapping("d/b/p.mapping.csv", "South");
    put_file("d/b/prices.csv", "Date;Hour;North;South\n2024-05-06;3;1;2\n");
    import("d");
    assert_rows(PRICES, FOUR_PRICES "; South 2");
}
