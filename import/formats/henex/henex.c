/* What HEnEx's readers share, and the workbooks that are known but not read. */
#include "import/formats/henex/henex.h"

#include <assert.h>
#include <string.h>

enum { HOURLY = 60 };

/* The market's day is that of the European coupling, not Greece's own. */
const dc_pair dc_henex_settings[] = {{"timezone", "Europe/Brussels"},
                                     {"currency", "EUR"},
                                     {"price_floor", "sdac"},
                                     {"price_cap", "sdac"},
                                     {0}};

const dc_henex_border dc_henex_borders[DC_HENEX_BORDERS] = {{"BG", "GR-BG", "BG-GR", "2021-05-12"},
                                                            {"IT", "GR-IT", "IT-GR", "2020-12-16"}};

static dc_status check_day_ahead(dc_table *table) {
    const char *target = dc_cell(table, DC_HENEX_TARGET);
    char key[DC_NAME_SIZE];
    if (!*target || strcmp(target, "DAM") == 0 || strcmp(dc_key_of(target, key), "dam") == 0)
        return DAYCLEAR_OK;
    return DC_BAD_CELL(table, DC_HENEX_TARGET,
                       "the row is of the market \"%.40s\", not of the day-ahead market (DAM)",
                       target);
}

dc_status dc_henex_start_row(dc_table *table, dc_kind kind, dc_part *part, dc_record *record) {
    int period = 0;
    int side = 0;
    bool quarter = false;
    *part = (dc_part){kind, .period_minutes = HOURLY, .basis = DC_BASIS_CURVES};
    DC_TRY(check_day_ahead(table));
    DC_TRY(dc_cell_date(table, DC_HENEX_DAY, &part->date));
    if (dc_cell_position(table, DC_HENEX_MINUTES) >= 0)
        DC_TRY(dc_cell_minutes(table, DC_HENEX_MINUTES, &part->period_minutes));
    DC_TRY(dc_cell_period(table, DC_HENEX_PERIOD, &period, &quarter));
    DC_TRY(dc_cell_choice(table, DC_HENEX_SIDE, dc_side_names, &side));
    *record = dc_record_new(table->reader.line, period);
    record->side = (int8_t)side;
    return dc_locations_add(&table->locations, DC_HENEX_ZONE, false, &record->place);
}

/* A staged volume has the zone, the asset and the classification as its first three texts. */
enum { ASSET_SLOT = 1, CLASSIFICATION_SLOT = 2 };

dc_status dc_henex_stage_volume(dc_table *table) {
    dc_part part;
    dc_record record;
    char asset_key[DC_NAME_SIZE];
    char classification_key[DC_NAME_SIZE];
    DC_TRY(dc_henex_start_row(table, DC_BORDER_FLOWS, &part, &record));
    record.text[ASSET_SLOT] = dc_key_of(dc_cell(table, DC_HENEX_ASSET), asset_key);
    record.text[CLASSIFICATION_SLOT] =
        dc_key_of(dc_cell(table, DC_HENEX_CLASSIFICATION), classification_key);
    DC_TRY(dc_cell_volume(table, DC_HENEX_VOLUME, 0, &record.value));
    return dc_table_stage(table, DC_HENEX_PERIOD, &part, &record);
}

dc_status dc_henex_read_volumes(dc_table *table) {
    return dc_table_each(table, dc_henex_stage_volume);
}

/* DC_NONE unless the row is the flow over a border that was coupled on that day. */
static int border_of(const dc_record *row, const char *day) {
    for (int i = 0; i < DC_HENEX_BORDERS; i++) {
        const dc_henex_border *border = &dc_henex_borders[i];
        const char *asset = row->side == DC_BUY ? border->export_asset : border->import_asset;
        if (row->text[ASSET_SLOT] && dc_key_among(row->text[ASSET_SLOT], asset) &&
            strcmp(day, border->first_day) >= 0)
            return i;
    }
    return DC_NONE;
}

void dc_henex_add_up(dc_part *staged, int slot, dc_henex_totals *totals) {
    char day[DC_DATE_SIZE];
    dc_date_text(staged->date, day);
    dc_part_sort(staged);
    *totals = (dc_henex_totals){.zone = staged->records->place, .line = staged->records->line};
    for (size_t i = 0; i < staged->count; i++) {
        const dc_record *row = &staged->records[i];
        /* As in any table, identical rows count once. */
        if (i > 0 && dc_record_compare(row - 1, row, dc_kinds[staged->kind].places) == 0)
            continue;
        int border = border_of(row, day);
        int length = dc_record_length(row, staged->period_minutes);
        assert(row->period * length <= DC_MAX_PERIODS);
        for (int period = dc_first_short_period(row->period, length);
             period <= row->period * length; period++) {
            totals->has_period[period] = true;
            totals->all.mw[row->side][period] += row->number[slot];
            if (border != DC_NONE)
                totals->border[border].mw[row->side][period] += row->number[slot];
        }
    }
}

dc_status dc_henex_start_flows(const dc_part *staged, size_t names, dc_arena *arena,
                               dc_part *flows) {
    *flows = (dc_part){DC_BORDER_FLOWS, staged->date, staged->period_minutes, DC_BASIS_CURVES};
    return DC_ALLOC(arena, flows->records, names * DC_MAX_PERIODS);
}

void dc_henex_add_flow(dc_part *flows, const dc_henex_totals *totals, int period, const char *name,
                       double export_mw) {
    dc_record *flow = &flows->records[flows->count++];
    *flow = dc_record_new(totals->line, period);
    flow->border_flow.zone = totals->zone;
    flow->border_flow.external_zone = name;
    flow->border_flow.export_mw = dc_tidy(export_mw);
}

static bool is_summary(const dc_sample_row *rows, size_t count) {
    static const char titles[] = "Day-Ahead Market|Day-Ahead Market Coupling Results|Physical "
                                 "Delivery & Off-take Nominations of Forward Positions in "
                                 "Day-Ahead Market";
    if (!dc_key_among(rows->key[0], titles))
        return false;
    for (size_t i = 1; i < count; i++)
        if (dc_starts_with(rows[i].key[0], "greecemainland"))
            return true;
    return false;
}

const dc_format_spec dc_henex_summary = {
    "henex-summary", "henex", .recognise = is_summary,
    .passed_over = "a summary of the Results and POSNOMs workbooks, which are read instead"};

const dc_format_spec dc_henex_forward_totals = {
    "henex-forward-totals", "henex",
    .columns = {DC_WORDS("DDAY"), DC_WORDS("POS_DELIVERIES_OTC"), DC_WORDS("NEG_OFFTAKES_OTC")},
    .passed_over = "the day's totals of forward positions play no part in the clearing"};
