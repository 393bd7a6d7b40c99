/* OMIE's aggregate curves (curva_pbc, curva_pbc_uof): each step as offered, and again as matched.
 * The zone is MI while the market is whole, and ES and PT while it is split. */
#include "import/formats/omie/omie.h"

#include <string.h>

enum { PERIOD, DAY, ZONE, UNIT, SIDE, VOLUME, PRICE, STATE, TYPE };

/* The cap of the years in which prices were in cent/kWh. */
static const double OLD_CAP = 18.031;

typedef struct {
    dc_part part; /* of the last row */
    int last_line, last_period;
    double balance_mw; /* of the matched rows of that period */
    bool period_matched, any_matched;
    bool shuffled; /* the rows are not in order of time, so the last ones tell nothing */
} progress;

static void follow(progress *seen, const dc_part *part, const dc_record *row) {
    seen->shuffled |= part->date == seen->part.date && row->period < seen->last_period;
    if (row->period != seen->last_period || part->date != seen->part.date) {
        seen->balance_mw = 0;
        seen->period_matched = false;
    }
    if (dc_omie_is_matched(row)) {
        seen->balance_mw += dc_supply_sign((dc_side)row->side) * row->order.quantity_mw;
        seen->period_matched = seen->any_matched = true;
    }
    seen->part = *part;
    seen->last_line = row->line;
    seen->last_period = row->period;
}

/* "S" is a simple order, "Imp FR" and "Exp PT" are flows, and codes such as "C01" are complex. */
static dc_omie_type read_type(const dc_table *table) {
    char key[DC_NAME_SIZE];
    if (dc_cell_is_empty(table, TYPE))
        return DC_OMIE_UNTYPED;
    dc_key_of(dc_cell(table, TYPE), key);
    if (strcmp(key, "s") == 0 || strcmp(key, "simple") == 0)
        return DC_OMIE_SIMPLE;
    return dc_starts_with(key, "imp") || dc_starts_with(key, "exp") ? DC_OMIE_FLOW
                                                                    : DC_OMIE_COMPLEX;
}

static dc_status read_row(dc_table *table) {
    static const char *const zones[] = {"MI", "ES", "PT", NULL};
    dc_part part = {.kind = DC_ORDERS};
    int period = 0;
    bool quarter = false;
    int zone = 0;
    int side = 0;
    int state = 0;
    char unit[DC_NAME_SIZE];
    if (dc_omie_is_closing_row(table))
        return DAYCLEAR_OK;
    DC_TRY(dc_cell_date(table, DAY, &part.date));
    DC_TRY(dc_cell_period(table, PERIOD, &period, &quarter));
    DC_TRY(dc_cell_choice(table, ZONE, zones, &zone));
    DC_TRY(dc_cell_choice(table, SIDE, (const char *const[]){"C", "V", NULL}, &side));
    DC_TRY(dc_cell_choice(table, STATE, (const char *const[]){"O", "C", NULL}, &state));
    part.period_minutes = quarter ? 15 : dc_omie_period_minutes(part.date);
    dc_record row = dc_record_new(table->reader.line, period);
    row.side = (int8_t)side;
    row.mark = dc_omie_mark(state, read_type(table));
    row.order.zone = zones[zone];
    if (!dc_cell_is_empty(table, UNIT))
        DC_TRY(dc_cell_name(table, UNIT, unit, &row.order.participant));
    /* MWh in the hourly files and MW since: the same figure. */
    DC_TRY(dc_cell_volume(table, VOLUME, 0, &row.order.quantity_mw));
    DC_TRY(dc_cell_number(table, PRICE, 0, &row.order.price));
    follow(table->state, &part, &row);
    return dc_table_stage(table, PERIOD, &part, &row);
}

/* OMIE closes a file with a row of separators. Where that is gone, the content has to show that
 * nothing else is: the last matched rows balance, and a whole day's file reaches the day's end. */
static dc_status check_whole(dc_table *table, const progress *seen) {
    const char *title = table->layout.title;
    int count = 0;
    if (!seen->last_line || table->reader.after_separators)
        return DAYCLEAR_OK;
    DC_TRY(dc_table_period_count(table, &seen->part, &count));
    bool whole_day = strstr(title, "mercadodiario") && !strstr(title, "mercadodiarioh") &&
                     !strstr(title, "mercadodiariop");
    if ((seen->last_period < count && whole_day) ||
        (seen->any_matched && !seen->shuffled &&
         (!seen->period_matched || fabs(seen->balance_mw) > 1)))
        return DC_FAIL(table->error, "line %d: the file is cut short in period %d", seen->last_line,
                       seen->last_period);
    return DAYCLEAR_OK;
}

static dc_status read_curves(dc_table *table) {
    DC_TRY(dc_omie_check_day_ahead(table, table->layout.title, 1));
    progress *seen = NULL;
    DC_TRY(DC_ALLOC(table->arena, seen, 1));
    table->state = seen;
    DC_TRY(dc_table_each(table, read_row));
    return check_whole(table, seen);
}

/* The curve files do not state their unit. */
static void convert_cents(dc_part *part) {
    bool cents = part->date < DC_OMIE_NO_MORE_CENTS;
    for (size_t i = 0; cents && i < part->count; i++)
        cents = part->records[i].order.price < OLD_CAP;
    for (size_t i = 0; cents && i < part->count; i++)
        part->records[i].order.price = dc_tidy(10 * part->records[i].order.price);
}

static dc_status deliver_areas(dc_table *table, const dc_part *flows, dc_arena *arena) {
    dc_part areas = {DC_ZONE_AREAS, flows->date, flows->period_minutes, DC_BASIS_BOOK, NULL, 0};
    DC_TRY(DC_ALLOC(arena, areas.records, 2 * flows->count));
    for (const dc_record *flow = flows->records; flow < flows->records + flows->count; flow++) {
        const char *zone = flow->border_flow.zone;
        for (int i = 0; i < 2; i++) {
            const char *area = i == 0 ? "ES" : "PT";
            bool whole =
                strcmp(zone, "MI") == 0 && (i == 0 || flows->date >= DC_OMIE_PORTUGAL_JOINS);
            if (!whole && strcmp(zone, area) != 0)
                continue;
            dc_record *record = &areas.records[areas.count++];
            *record = dc_record_new(flow->line, flow->period);
            record->zone_area.area = area;
            record->zone_area.zone = zone;
        }
    }
    return dc_table_deliver(table, &areas, arena);
}

static dc_status finish_curves(dc_table *table, dc_part *part, dc_arena *arena) {
    dc_part flows;
    convert_cents(part);
    int unmatched = 0;
    DC_TRY(dc_omie_match(part, &flows, &unmatched, arena));
    if (unmatched)
        DC_TRY(dc_delivery_warn(&table->delivery,
                                "period %d has no matched rows, and clears as offered", unmatched));
    if (part->count == 0)
        return DC_FAIL(table->error,
                       "line %d: the day has matched rows (C) but no offered ones (O)",
                       flows.records->line);
    DC_TRY(dc_table_deliver(table, part, arena));
    DC_TRY(dc_table_deliver(table, &flows, arena));
    return deliver_areas(table, &flows, arena);
}

const dc_format_spec dc_omie_curves = {
    "omie-curves",
    "omie",
    dc_omie_settings,
    .columns = {{"Hora|Periodo|HOUR|PERIOD", DC_TEXT_COLUMN, false},
                {"Fecha|DATE", DC_DATE_COLUMN, true},
                {"Pais|COUNTRY", DC_TEXT_COLUMN, false},
                {"Unidad|UNIT", DC_TEXT_COLUMN, true},
                {"Tipo Oferta|OFFER_TYPE", DC_TEXT_COLUMN, false},
                {"Energía Compra/Venta|Potencia Compra/Venta|ENERGY|POWER", DC_NUMBER_COLUMN,
                 false},
                {"Precio Compra/Venta|PRICE", DC_NUMBER_COLUMN, false},
                {"Ofertada (O)/Casada (C)|MATCHED", DC_TEXT_COLUMN, false},
                {"Tipología de Oferta|OFFER_TYPOLOGY", DC_TEXT_COLUMN, true}},
    .decimal = DC_COMMA,
    .date_order = DC_DAY_FIRST,
    .all_places = true,
    .read = read_curves,
    .finish = finish_curves};
