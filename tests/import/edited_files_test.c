/* Files that have been through a spreadsheet or a data frame. */
#include "tests/support.h"

TEST(ON_SQLITE, a_column_may_be_added_to_omie_files_down_to_their_closing_row) {
    put_file("curves.txt", "Hora;Fecha;Pais;Tipo Oferta;ENERGY;PRICE;MATCHED;Remark\n"
                           "1;15/01/2024;MI;V;5;20;O;seen\n;;;;;;;seen\n");
    import("curves.txt");
    assert_rows("SELECT price, quantity_mw FROM orders", "20 5");
    put_file("limits.txt", "Periodo;Fecha;Frontera;Capacidad importación;Ocupación importación;"
                           "Capacidad exportación;Ocupación exportación;Remark\n"
                           "1;16/01/2024;2;-30;0;40;0;seen\n;;;;;;;seen\n");
    import("limits.txt");
    assert_rows("SELECT capacity_mw FROM capacities ORDER BY 1", "30; 40");
}

TEST(ON_SQLITE, numbers_may_have_full_width_digits) {
    put_file("m/orders.csv", ORDERS "2024-01-15,２,A,sell,－１２．５,１００\n");
    import("m");
    assert_rows("SELECT period, price, quantity_mw FROM orders", "2 -12.5 100");
    put_file("n/orders.csv", ORDERS "2024-01-16,1,A,sell,１Ａ,1\n");
    assert_fails(try_import("n"), "is not a number");
}

TEST(ON_SQLITE, a_data_frame_writes_parents_with_a_decimal) {
    put_file("m/blocks.csv",
             "day,order_id,zone,side,price,first_period,last_period,quantity_mw,parent\n"
             "2024-01-15,12,A,sell,5,1,1,10,\n2024-01-15,13,A,sell,5,1,1,10,12.0\n");
    import("m");
    assert_rows("SELECT parent FROM blocks WHERE order_id = '13'", "12");
}
