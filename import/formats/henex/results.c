/* HEnEx's Results: the price, and the trades by asset. Of the trades, only the net position enters
 * the clearing. The volume at which the curves cross does not, as it would give the price away. */
#include "import/formats/henex/henex.h"

enum { PRICE = DC_HENEX_VOLUME + 1 };

/* A coupled flow is published to 0.1 MW, and the other trades to 0.001 MW. Sales and purchases that
 * differ by more than this show that rows are missing. */
static const double MOST_ROUNDING_MW = 0.5;

static dc_status read_row(dc_table *table) {
    dc_part part;
    dc_record row;
    DC_TRY(dc_henex_stage_volume(table));
    DC_TRY(dc_henex_start_row(table, DC_PUBLISHED_PRICES, &part, &row));
    dc_record price = dc_record_new(row.line, row.period);
    price.published_price.location = row.place;
    part.basis = DC_BASIS_BOOK;
    DC_TRY(dc_cell_number(table, PRICE, 0, &price.published_price.price));
    return dc_table_stage(table, DC_HENEX_PERIOD, &part, &price);
}

static dc_status read_results(dc_table *table) {
    return dc_table_each(table, read_row);
}

/* The price on a longer row is only the mean of the shorter periods' prices. */
static void keep_shortest(dc_part *prices) {
    size_t kept = 0;
    for (size_t i = 0; i < prices->count; i++)
        if (dc_record_length(&prices->records[i], prices->period_minutes) == 1)
            prices->records[kept++] = prices->records[i];
    prices->count = kept;
}

/* Sales equal purchases, so what is left over is the rounding of the coupled flows. On a steep
 * curve it moves the price by more than a cent. */
static dc_status add_rounding(dc_table *table, const dc_henex_totals *trades, dc_part *flows) {
    char day[DC_DATE_SIZE];
    bool warned = false;
    for (int period = 1; period <= DC_MAX_PERIODS; period++) {
        double excess_mw = -dc_henex_net_purchase(&trades->all, period);
        if (trades->has_period[period] && fabs(excess_mw) <= MOST_ROUNDING_MW) {
            dc_henex_add_flow(flows, trades, period, "rounding", excess_mw);
        } else if (trades->has_period[period] && !warned) {
            warned = true;
            DC_TRY(dc_delivery_warn(&table->delivery,
                                    "sales and purchases differ by %.3f MW in period %d of %s, so "
                                    "rows seem to be missing",
                                    fabs(excess_mw), period, dc_date_text(flows->date, day)));
        }
    }
    return DAYCLEAR_OK;
}

static dc_status finish_trades(dc_table *table, dc_part *staged, dc_arena *arena) {
    dc_henex_totals trades;
    dc_part flows;
    dc_henex_add_up(staged, DC_NUMBER_SLOT(value), &trades);
    DC_TRY(dc_henex_start_flows(staged, DC_HENEX_BORDERS + 1, arena, &flows));
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        for (int border = 0; border < DC_HENEX_BORDERS && trades.has_period[period]; border++)
            dc_henex_add_flow(&flows, &trades, period, dc_henex_borders[border].name,
                              dc_henex_net_purchase(&trades.border[border], period));
    DC_TRY(add_rounding(table, &trades, &flows));
    DC_TRY(dc_table_deliver(table, &flows, arena));
    return dc_henex_infer_nominations(table, staged, &trades, arena);
}

static dc_status finish_results(dc_table *table, dc_part *part, dc_arena *arena) {
    if (part->kind != DC_PUBLISHED_PRICES)
        return finish_trades(table, part, arena);
    keep_shortest(part);
    return dc_table_deliver(table, part, arena);
}

const dc_format_spec dc_henex_results = {"henex-results",
                                         "henex",
                                         dc_henex_settings,
                                         .columns = {DC_HENEX_COLUMNS,
                                                     DC_WORDS("ASSET_DESCR"),
                                                     DC_WORDS("CLASSIFICATION"),
                                                     DC_FIGURES("TOTAL_TRADES"),
                                                     DC_FIGURES("MCP"),
                                                     {"BIDDING_ZONE_DESCR", DC_TEXT_COLUMN, true}},
                                         .decimal = DC_POINT,
                                         .read = read_results,
                                         .finish = finish_results};
