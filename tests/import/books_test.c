/* The formats that hold blocks and complex orders. */
#include "tests/support.h"

#define LINKED "day,order_id,zone,side,price,first_period,last_period,quantity_mw,parent\n"
#define COMPLEX "day,period,order_id,zone,side,type,price,quantity_mw,min_mw,fixed_term\n"

TEST(ON_BOTH, inconsistent_orders_are_refused) {
    const char *const cases[][2] = {
        {LINKED "2024-01-01,a,A,sell,1,1,1,1,b\n2024-01-01,b,A,sell,1,1,1,1,c\n2024-01-01,c,A,sell,"
                "1,1,1,1,a\n",
         "column parent: the links of block c form a cycle"},
        {LINKED "2024-01-01,a,A,sell,1,1,1,1,a\n", "form a cycle"},
        {LINKED "2024-01-01,a,A,sell,1,1,1,1,\n2024-01-02,b,A,sell,1,1,1,1,a\n",
         "line 3, column parent: the day has no block a"},
        {LINKED "2024-01-01,a,A,sell,1,20,25,1,\n",
         "line 2, column last_period: order a runs to period 25, past the day's end at 24"},
        {LINKED "2024-01-01,a,A,sell,1,5,4,1,\n", "the last period comes before the first"},
        {LINKED "2024-01-01,a,A,sell,1,1,3,1,\n2024-01-01,a,A,sell,1,3,4,2,\n",
         "stands on line 2 too, for the same period"},
        {LINKED "2024-01-01,a,A,sell,1,1,3,1,\n2024-01-01,a,A,sell,2,4,4,2,\n",
         "line 3, column price: differs from another row of order a"},
        {LINKED "2024-01-01,,A,sell,1,1,3,1,\n", "column order_id: the name is missing"},
        {"day,order_id,zone,side,price,first_period,last_period,duration,quantity_mw\n2024-01-01,f,"
         "A,sell,1,1,2,3,1\n",
         "the duration does not fit"},
        {COMPLEX "2024-01-01,1,c,A,sell,scalable,1,5,6,0\n",
         "column min_mw: the minimum is more than is offered"},
        {COMPLEX "2024-01-01,1,c,A,sell,gradient,1,5,0,10\n", "a gradient order has no fixed term"},
        {COMPLEX
         "2024-01-01,1,c,A,sell,scalable,1,5,0,10\n2024-01-01,2,c,A,sell,scalable,1,5,0,11\n",
         "column fixed_term: differs"},
        {"day,period,line,zone,shift_factor,margin_mw\n2024-01-01,1,L,A,0.5,10\n2024-01-01,1,L,B,0,"
         "11\n",
         "column margin_mw: differs from line 2"}};
    for (size_t i = 0; i < DC_COUNT(cases); i++) {
        put_file("bad.csv", cases[i][0]);
        assert_fails(try_import("bad.csv"), cases[i][1]);
    }
    assert_rows("SELECT count(*) FROM markets", "0");
}

TEST(ON_BOTH, turkish_bids_with_or_without_a_header) {
    const char *whole = file_text(sample("turkey/bids.csv"));
    put_file("bare.csv", strchr(whole, '\n') + 1);
    shell("cut -d, -f2- bare.csv > unnumbered.csv");
    assert_fails(try_import("bare.csv"), "give it with --date");
    const char *const paths[] = {sample("turkey/bids.csv"), "bare.csv", "unnumbered.csv"};
    for (size_t i = 0; i < DC_COUNT(paths); i++) {
        fresh_database();
        import(paths[i], .date = "2024-01-01");
        assert_rows(
            "SELECT order_id, side, price, price_end, quantity_mw FROM orders ORDER BY 1, 2",
            "1 buy 2000 null 100; 2 buy 20 0 20; 2 sell 20 200 180");
        replay("base");
        assert_rows("SELECT price FROM prices WHERE period = 1", "95");
        assert_rows("SELECT order_id, type, first_period, surplus FROM block_results ORDER BY 1",
                    "3 block 1 450; 4 block 1 345; 5 flexible 1 425");
    }
}

TEST(ON_BOTH, madani_steps_wait_for_their_heads) {
    assert_fails(try_import(sample("madani/mp_hourly.csv"), .date = "2024-01-01"),
                 "need their mp_headers file");
    shell("cp -r '%s' m; mv m/mp_hourly.csv m/a.csv; printf '\"V1\"\\n11\\n12\\n' > m/areas.csv",
          sample("madani"));
    import("m", .date = "2024-01-01");
    replay("base");
    assert_rows("SELECT order_id, min_mw, fixed_term FROM complex_orders ORDER BY 1",
                "7 120 1000; 9 null 90000");
    assert_rows("SELECT order_id, accepted, surplus FROM block_results ORDER BY 1",
                "7 1 7000; 9 0 -80000");
    assert_near(number("SELECT welfare FROM run_days"), 500.5 * 100 - 200 * 20 - 1000 - 300.5 * 60,
                1e-6);
}

TEST(ON_SQLITE, madani_as_a_spreadsheet_or_a_data_frame_saves_it) {
    put_file("line_cap.csv", "from,too,t,linecap\n12.0,11.0,1.0,450.0\n");
    import("line_cap.csv", .date = "2024-01-01");
    assert_rows("SELECT from_zone, to_zone FROM capacities", "12 11");
    put_file("mp_headers.csv", "MP;LC;FC;VC\n7;11;1.000;20\n");
    assert_fails(try_import("mp_headers.csv", .date = "2024-01-01"), "--decimal");
}

TEST(ON_BOTH, omie_books_in_both_layouts) {
    import(sample("omie-books"));
    replay("base");
    assert_rows("SELECT type, participant, scheduled_stop, fixed_term, variable_term, "
                "ramp_up_mw_per_h FROM complex_orders "
                "WHERE day = '2025-01-15' ORDER BY price",
                "minimum-income COAL01 1 9000 40 120; minimum-income COAL01 null 9000 40 120");
    assert_rows("SELECT order_id, type, accepted FROM block_results ORDER BY 1",
                "103 minimum-income 0; 203 scalable 1; 204-1 block 0; 204-2 block 1");
    assert_rows("SELECT order_id, accepted_mw FROM order_results WHERE participant IN ('HYDR01', "
                "'COAL01') ORDER BY 1, 2",
                "102 200; 103 0; 103 100; 202 220");
    assert_rows("SELECT line, flow_mw FROM flows", "ES-PT 600");
    assert_rows("SELECT DISTINCT basis FROM run_days", "book");
    put_file("DET_20250615.2", text("%.90s", file_text(sample("omie-books/DET_20250615.1"))));
    assert_fails(try_import("DET_20250615.2"), "line 2: the line is cut short");
}

TEST(ON_BOTH, a_book_replaces_the_curves_of_its_day_whole) {
    put_file("curves.txt",
             replaced(file_text(sample("omie/curves.txt")), "15/01/2024", "15/01/2025"));
    import("curves.txt");
    import(sample("omie-books/CAB_20250115.1"));
    assert_fails(try_import(sample("omie-books/DET_20250115.1")),
                 "the orders of 2025-01-15 differ");
    import(sample("omie-books/DET_20250115.1"), .replace = true);
    assert_rows("SELECT kind FROM market_inputs ORDER BY 1", "complex_orders; order_terms; orders");
}

TEST(ON_BOTH, gme_blocks_are_an_alternative_to_the_folded_curves) {
    const char *curves = file_text(sample("gme/curves.csv"));
    put_file("d/simple-bid-curves.csv", replaced(curves, "900.0", "800.0"));
    put_file("d/block-orders.csv",
             "timestamp,delivery_day,block_id,period,zone,side,quantity_mwh,price_eur_per_mwh,"
             "published_status\n"
             "2025-04-15T00:00:00+02:00,2025-04-15,UP_1,1,NORD,supply,100.0,90.0,ACC\n");
    import("d");
    replay("base");
    assert_rows("SELECT basis, order_id, accepted, published_status FROM run_days, block_results",
                "book UP_1 1 ACC");
    fresh_database();
    put_file("d/bid-curves.csv", curves);
    import("d");
    assert_rows("SELECT kind, basis FROM market_inputs", "orders curves");
}
