/* HEnEx, the Greek day-ahead market. Its curves hold neither the block orders nor the flows of the
 * market coupling, so other workbooks of the same day supply those as fixed border flows. Each file
 * is stored by itself, and so they may come in any order. */
#ifndef DC_IMPORT_FORMATS_HENEX_HENEX_H
#define DC_IMPORT_FORMATS_HENEX_HENEX_H

#include "import/core/table.h"

#define DC_HENEX_ZONE "GR"

/* The columns that every table opens with. A format's own follow from DC_HENEX_OWN. */
enum {
    DC_HENEX_TARGET,
    DC_HENEX_DAY,
    DC_HENEX_PERIOD,
    DC_HENEX_MINUTES,
    DC_HENEX_SIDE,
    DC_HENEX_OWN
};

// clang-format off
#define DC_HENEX_COLUMNS                                                                           \
    {"TARGET", DC_TEXT_COLUMN, true}, {"DDAY", DC_DATE_COLUMN, false}, DC_WORDS("SORT"),           \
    {"DELIVERY_DURATION", DC_TEXT_COLUMN, true}, DC_WORDS("SIDE_DESCR")
// clang-format on

extern const dc_pair dc_henex_settings[];

/* Reads those columns into a part of the kind, and a record of the Greek zone. Refuses a row of an
 * intraday auction. */
dc_status dc_henex_start_row(dc_table *table, dc_kind kind, dc_part *part, dc_record *record);

/* ---- Volumes: the rows of the tables of trades, blocks and nominations ---- */

/* These tables' next columns. The first two tell a volume from the period's others. */
enum { DC_HENEX_ASSET = DC_HENEX_OWN, DC_HENEX_CLASSIFICATION, DC_HENEX_VOLUME };

dc_status dc_henex_stage_volume(dc_table *table);

/* Stages the volume of each row. */
dc_status dc_henex_read_volumes(dc_table *table);

/* MW by side and period. Periods count from 1, in the shortest length of the day's rows. */
typedef struct {
    double mw[2][DC_MAX_PERIODS + 1];
} dc_henex_volumes;

/* A neighbour whose border is allocated by the market coupling. */
typedef struct {
    const char *name, *export_asset, *import_asset;
    const char *first_day; /* until then its flows were bid for, and so are in the curves */
} dc_henex_border;

enum { DC_HENEX_BORDERS = 2 };
extern const dc_henex_border dc_henex_borders[DC_HENEX_BORDERS];

/* The sums of a day's staged volumes. On a border, a purchase is an export and a sale an import. */
typedef struct {
    dc_henex_volumes all, border[DC_HENEX_BORDERS];
    bool has_period[DC_MAX_PERIODS + 1];
    const char *zone; /* as the market spells it */
    int line;         /* of one of the rows, for messages */
} dc_henex_totals;

/* Of the number in that slot. */
void dc_henex_add_up(dc_part *staged, int slot, dc_henex_totals *totals);

static inline double dc_henex_net_purchase(const dc_henex_volumes *volumes, int period) {
    return volumes->mw[DC_BUY][period] - volumes->mw[DC_SELL][period];
}

/* ---- Fixed flows ---- */

/* Starts a part of the same day and length, with room for `names` flows in every period. */
dc_status dc_henex_start_flows(const dc_part *staged, size_t names, dc_arena *arena,
                               dc_part *flows);

void dc_henex_add_flow(dc_part *flows, const dc_henex_totals *totals, int period, const char *name,
                       double export_mw);

/* Delivers the nominations that a day's trades reveal, unless the market has the stated ones. */
dc_status dc_henex_infer_nominations(dc_table *table, const dc_part *staged,
                                     const dc_henex_totals *trades, dc_arena *arena);

#endif
