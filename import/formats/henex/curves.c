/* HEnEx's AggrCurves: the points of a cumulative curve for each side, period and period length,
 * linear in between. And its BLKORDRs, whose matched volumes are fixed, as they come without
 * prices. */
#include "import/formats/henex/henex.h"

enum { QUANTITY = DC_HENEX_OWN, PRICE };

static dc_status read_point(dc_table *table) {
    dc_part part;
    dc_record point;
    DC_TRY(dc_henex_start_row(table, DC_ORDERS, &part, &point));
    DC_TRY(dc_cell_volume(table, QUANTITY, 0, &point.order.quantity_mw));
    DC_TRY(dc_cell_number(table, PRICE, 0, &point.order.price));
    return dc_table_stage(table, DC_HENEX_PERIOD, &part, &point);
}

static dc_status read_curves(dc_table *table) {
    return dc_table_each(table, read_point);
}

static dc_status finish_curves(dc_table *table, dc_part *part, dc_arena *arena) {
    DC_TRY(dc_decumulate(part, true, table->error));
    return dc_table_deliver(table, part, arena);
}

const dc_format_spec dc_henex_curves = {
    "henex-curves",
    "henex",
    dc_henex_settings,
    .columns = {DC_HENEX_COLUMNS, DC_FIGURES("QUANTITY"), DC_FIGURES("UNITPRICE")},
    .decimal = DC_POINT,
    .read = read_curves,
    .finish = finish_curves};

static dc_status finish_blocks(dc_table *table, dc_part *staged, dc_arena *arena) {
    dc_henex_totals matched;
    dc_part flows;
    dc_henex_add_up(staged, &matched);
    DC_TRY(dc_henex_start_flows(staged, 1, arena, &flows));
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        if (matched.has_period[period])
            dc_henex_add_flow(&flows, &matched, period, "accepted-blocks",
                              dc_henex_net_purchase(&matched.all, period));
    return dc_table_deliver(table, &flows, arena);
}

/* The optional columns are not read, but tell the table from the exchange's others. */
const dc_format_spec dc_henex_blocks = {
    "henex-blocks",
    "henex",
    dc_henex_settings,
    .columns = {DC_HENEX_COLUMNS,
                [DC_HENEX_CLASSIFICATION] = DC_WORDS("CLASSIFICATION"),
                DC_FIGURES("MATCHED_QUANTITY"),
                {"MATCHED_ORDERS", DC_NUMBER_COLUMN, true},
                {"TOTAL_QUANTITY", DC_NUMBER_COLUMN, true},
                {"TOTAL_ORDERS", DC_NUMBER_COLUMN, true}},
    .decimal = DC_POINT,
    .read = dc_henex_read_volumes,
    .finish = finish_blocks};
