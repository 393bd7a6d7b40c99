/* Nominations of long-term transmission rights on the coupled borders. Each is a price-taking order
 * in the curves, and is also part of its border's flow in the Results. So that it counts once, it
 * is taken out again by a fixed flow of the opposite sign.
 *
 * The POSNOMs workbook states the nominations. Without it, they are inferred from the Results. The
 * inferred ones are a part of their own, which gives way to the stated ones in either order of
 * import. */
#include "import/formats/henex/henex.h"

#include "statements.h"

#include <stdlib.h>

static const char STATED[] = "nominations";
static const char INFERRED[] = "inferred-nominations";

/* The day's current parts in which a file of the format gave a flow of that name. */
static dc_status find_parts(dc_table *table, dc_date date, const char *format, const char *name,
                            dc_arena *arena, dc_ids *parts) {
    char day[DC_DATE_SIZE];
    dc_result rows;
    *parts = (dc_ids){0};
    DC_TRY(
        dc_store_select(table->store, arena, dc_sql_border_flow_parts,
                        DC_VALUES(dc_int(table->delivery.market->id),
                                  dc_text(dc_date_text(date, day)), dc_text(format), dc_text(name)),
                        &rows));
    for (size_t i = 0; i < rows.rows; i++)
        DC_TRY(DC_PUSH(arena, parts, dc_as_int(dc_row(&rows, i)[0])));
    return DAYCLEAR_OK;
}

/* ---- Stated ---- */

static dc_status finish_nominations(dc_table *table, dc_part *staged, dc_arena *arena) {
    dc_henex_totals nominated;
    dc_part flows;
    dc_ids inferred;
    dc_henex_add_up(staged, DC_NUMBER_SLOT(value), &nominated);
    DC_TRY(dc_henex_start_flows(staged, 1, arena, &flows));
    for (int period = 1; period <= DC_MAX_PERIODS; period++) {
        double export_mw = 0;
        for (int border = 0; border < DC_HENEX_BORDERS; border++)
            export_mw += dc_henex_net_purchase(&nominated.border[border], period);
        if (nominated.has_period[period])
            dc_henex_add_flow(&flows, &nominated, period, STATED, -export_mw);
    }
    DC_TRY(dc_table_deliver(table, &flows, arena));
    DC_TRY(find_parts(table, staged->date, "henex-results", INFERRED, arena, &inferred));
    return dc_parts_mark(table->store, arena, table->delivery.market, &inferred, true);
}

const dc_format_spec dc_henex_nominations = {"henex-nominations",
                                             "henex",
                                             dc_henex_settings,
                                             .columns = {DC_HENEX_COLUMNS, DC_WORDS("ASSET_DESCR"),
                                                         DC_WORDS("CLASSIFICATION"),
                                                         DC_FIGURES("TOTAL_ORDERS")},
                                             .decimal = DC_POINT,
                                             .read = dc_henex_read_volumes,
                                             .finish = finish_nominations};

/* ---- Inferred ---- */

/* The coupling sends power one way at a time. So where a border has flows both ways, one of them is
 * nothing but nominations. Rights are held in whole MW, and are few beside the border's capacity.
 */
static bool looks_nominated(const dc_henex_volumes *border, int side, int period) {
    double mw = border->mw[side][period];
    double other_mw = border->mw[side == DC_BUY ? DC_SELL : DC_BUY][period];
    return mw > 0 && other_mw > 0 && mw == floor(mw) &&
           (mw < other_mw || other_mw != floor(other_mw));
}

/* The direction that looks nominated in most periods, or DC_NONE. */
static int nominated_side(const dc_henex_volumes *border) {
    int votes[2] = {0};
    for (int period = 1; period <= DC_MAX_PERIODS; period++)
        for (int side = 0; side < 2; side++)
            votes[side] += looks_nominated(border, side, period);
    if (votes[DC_BUY] == votes[DC_SELL])
        return DC_NONE;
    return votes[DC_BUY] > votes[DC_SELL] ? DC_BUY : DC_SELL;
}

/* A period shows its nomination if the coupled flow runs the other way, or if there is no flow to
 * hold one. Any other period takes that of the nearest period that does. */
static double nomination_mw(const dc_henex_totals *trades, const dc_henex_volumes *border, int side,
                            int period) {
    const double *mw = border->mw[side];
    const double *other_mw = border->mw[side == DC_BUY ? DC_SELL : DC_BUY];
    int nearest = DC_NONE;
    for (int shown = 1; shown <= DC_MAX_PERIODS; shown++)
        if (trades->has_period[shown] && (other_mw[shown] > 0 || mw[shown] == 0) &&
            (nearest == DC_NONE || abs(shown - period) < abs(nearest - period)))
            nearest = shown;
    return nearest == DC_NONE ? 0 : fmin(mw[nearest], mw[period]);
}

static double inferred_export_mw(const dc_henex_totals *trades, int period) {
    double export_mw = 0;
    for (int i = 0; i < DC_HENEX_BORDERS; i++) {
        int side = nominated_side(&trades->border[i]);
        if (side != DC_NONE)
            export_mw +=
                (side == DC_BUY ? 1 : -1) * nomination_mw(trades, &trades->border[i], side, period);
    }
    return export_mw;
}

dc_status dc_henex_infer_nominations(dc_table *table, const dc_part *staged,
                                     const dc_henex_totals *trades, dc_arena *arena) {
    dc_ids stated;
    dc_part flows;
    DC_TRY(find_parts(table, staged->date, dc_henex_nominations.name, STATED, arena, &stated));
    DC_TRY(dc_henex_start_flows(staged, 1, arena, &flows));
    for (int period = 1; period <= DC_MAX_PERIODS && stated.count == 0; period++) {
        double export_mw = inferred_export_mw(trades, period);
        if (export_mw != 0)
            dc_henex_add_flow(&flows, trades, period, INFERRED, -export_mw);
    }
    return flows.count ? dc_table_deliver(table, &flows, arena) : DAYCLEAR_OK;
}
