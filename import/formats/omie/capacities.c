/* OMIE's interconnections (capacidad_inter_pbc), seen from Spain, with imports negative. The border
 * with Portugal is a line to clear, and the flow with France is fixed as published. Trade with
 * Andorra and Morocco is in the order book. */
#include "import/formats/omie/omie.h"

enum { PERIOD, DAY, BORDER, IMPORT_CAPACITY, IMPORT_USED, EXPORT_CAPACITY, EXPORT_USED };
enum { PORTUGAL, FRANCE };

static dc_status stage(dc_table *table, const dc_part *part, int period, const char *from,
                       const char *to, double mw) {
    dc_record record = dc_record_new(table->reader.line, period);
    record.place = from;
    record.other_place = to;
    record.value = dc_tidy(mw);
    return dc_table_stage(table, PERIOD, part, &record);
}

static dc_status read_row(dc_table *table) {
    dc_part part = {0};
    int period = 0;
    int border = 0;
    bool quarter = false;
    double imports_mw = 0;
    double exports_mw = 0;
    if (dc_omie_is_closing_row(table))
        return DAYCLEAR_OK;
    DC_TRY(dc_cell_date(table, DAY, &part.date));
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    DC_TRY(dc_cell_choice(table, BORDER,
                          (const char *const[]){"2|2.0", "3|3.0", "4|5|4.0|5.0", NULL}, &border));
    part.period_minutes = quarter ? 15 : dc_omie_period_minutes(part.date);
    part.kind = border == PORTUGAL ? DC_CAPACITIES : DC_BORDER_FLOWS;
    DC_TRY(
        dc_cell_number(table, border == PORTUGAL ? IMPORT_CAPACITY : IMPORT_USED, 0, &imports_mw));
    DC_TRY(
        dc_cell_volume(table, border == PORTUGAL ? EXPORT_CAPACITY : EXPORT_USED, 0, &exports_mw));
    if (border == FRANCE)
        return stage(table, &part, period, "ES", "FR", exports_mw - fabs(imports_mw));
    if (border != PORTUGAL)
        return DAYCLEAR_OK;
    DC_TRY(stage(table, &part, period, "ES", "PT", exports_mw));
    return stage(table, &part, period, "PT", "ES", fabs(imports_mw));
}

static dc_status read_capacities(dc_table *table) {
    DC_TRY(dc_omie_check_day_ahead(table, table->layout.title, 1));
    return dc_table_each(table, read_row);
}

const dc_format_spec dc_omie_capacities = {"omie-capacities",
                                           "omie",
                                           dc_omie_settings,
                                           .columns = {DC_WORDS("Periodo|Hora"),
                                                       {"Fecha", DC_DATE_COLUMN, true},
                                                       DC_WORDS("Frontera"),
                                                       DC_FIGURES("Capacidad importación"),
                                                       DC_FIGURES("Ocupación importación"),
                                                       DC_FIGURES("Capacidad exportación"),
                                                       DC_FIGURES("Ocupación exportación")},
                                           .decimal = DC_COMMA,
                                           .date_order = DC_DAY_FIRST,
                                           .read = read_capacities,
                                           .all_places = true};
