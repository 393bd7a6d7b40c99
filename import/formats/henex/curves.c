/* HEnEx's AggrCurves: the points of a cumulative curve for each side, period and period length,
 * linear in between. And its BLKORDRs, whose matched volumes are fixed, as they come without
 * prices. With the offered volumes they are also the day's block totals. */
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

enum { OFFERED = DC_HENEX_VOLUME + 2 };

/* A row is staged once for the fixed flow, and once for the totals with both of its volumes. */
static dc_status read_block_row(dc_table *table) {
    dc_part part;
    dc_record row;
    char key[DC_NAME_SIZE];
    DC_TRY(dc_henex_stage_volume(table));
    if (dc_cell_is_empty(table, OFFERED))
        return DAYCLEAR_OK;
    DC_TRY(dc_henex_start_row(table, DC_BLOCK_TOTALS, &part, &row));
    part.basis = DC_BASIS_BOOK;
    row.other_place = dc_key_of(dc_cell(table, DC_HENEX_CLASSIFICATION), key);
    DC_TRY(dc_cell_volume(table, OFFERED, 0, &row.block_total.offered_mw));
    DC_TRY(dc_cell_volume(table, DC_HENEX_VOLUME, 0, &row.block_total.matched_mw));
    row.block_total.offered_mw = fmax(row.block_total.offered_mw, row.block_total.matched_mw);
    return dc_table_stage(table, DC_HENEX_PERIOD, &part, &row);
}

static dc_status read_blocks(dc_table *table) {
    return dc_table_each(table, read_block_row);
}

/* Adds up the classifications, and the lengths. */
static dc_status finish_totals(dc_table *table, dc_part *staged, dc_arena *arena) {
    dc_henex_totals offered;
    dc_henex_totals matched;
    dc_part totals = {DC_BLOCK_TOTALS, staged->date, staged->period_minutes};
    dc_henex_add_up(staged, DC_NUMBER_SLOT(block_total.offered_mw), &offered);
    dc_henex_add_up(staged, DC_NUMBER_SLOT(block_total.matched_mw), &matched);
    DC_TRY(DC_ALLOC(arena, totals.records, (size_t)2 * DC_MAX_PERIODS));
    for (int period = 1; period <= DC_MAX_PERIODS; period++) {
        for (int side = DC_BUY; side <= DC_SELL && offered.has_period[period]; side++) {
            dc_record *total = &totals.records[totals.count++];
            *total = dc_record_new(offered.line, period);
            total->side = (int8_t)side;
            total->block_total.zone = offered.zone;
            total->block_total.offered_mw = dc_tidy(offered.all.mw[side][period]);
            total->block_total.matched_mw = dc_tidy(matched.all.mw[side][period]);
        }
    }
    return dc_table_deliver(table, &totals, arena);
}

static dc_status finish_blocks(dc_table *table, dc_part *staged, dc_arena *arena) {
    if (staged->kind == DC_BLOCK_TOTALS)
        return finish_totals(table, staged, arena);
    dc_henex_totals matched;
    dc_part flows;
    dc_henex_add_up(staged, DC_NUMBER_SLOT(value), &matched);
    DC_TRY(dc_henex_start_flows(staged, 1, arena, &flows));
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        if (matched.has_period[period])
            dc_henex_add_flow(&flows, &matched, period, "accepted-blocks",
                              dc_henex_net_purchase(&matched.all, period));
    return dc_table_deliver(table, &flows, arena);
}

/* The counts of orders are not read, but tell the table from the exchange's others. */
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
    .read = read_blocks,
    .finish = finish_blocks};
