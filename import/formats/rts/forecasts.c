/* Turns day-ahead series into demand, availability and reserve requirements. */
#include "import/formats/rts/series.h"

#include <string.h>

/* One step of the file, as a period of the market. */
typedef struct {
    dc_table *table;
    const dc_rts_sheet *sheet;
    dc_source_day day;
    int period;
    size_t step;
} moment;

static moment moment_at(dc_table *table, const dc_rts_sheet *sheet, int minutes, size_t step) {
    const dc_rts_step *at = &sheet->steps.at[step];
    table->reader.line = at->line;
    return (moment){table, sheet, {at->date, .period_minutes = minutes}, at->period, step};
}

static bool has_own_load(const dc_rts_sheet *sheet, const dc_record *bus) {
    return dc_rts_find_pointer(&sheet->notes[DC_RTS_POINTER], bus->place, DC_RTS_BUS_LOAD, false);
}

/* The buses that share an area's load, and the sum of their MW Load. */
typedef struct {
    DC_VECTOR(const dc_record *) buses;
    double mw;
} area;

static dc_status find_area(dc_table *table, const dc_rts_sheet *sheet, const char *name, area *a) {
    const dc_part *buses = &sheet->notes[DC_RTS_BUS];
    for (const dc_record *bus = buses->records; bus < buses->records + buses->count; bus++) {
        if (!dc_rts_is_in_area(bus, name) || bus->number[DC_RTS_LOAD_MW] == 0 ||
            has_own_load(sheet, bus))
            continue;
        a->mw += bus->number[DC_RTS_LOAD_MW];
        DC_TRY(DC_PUSH(table->arena, &a->buses, bus));
    }
    return DAYCLEAR_OK;
}

static dc_status spread_load(moment m, const dc_rts_column *column, const area *a) {
    double mw = column->mw.at[m.step];
    if (a->mw <= 0)
        return mw == 0
                   ? DAYCLEAR_OK
                   : DC_FAIL(m.table->error,
                             "line %d, column %s: the area's buses have no MW Load to spread it by",
                             m.table->reader.line, column->object);
    for (size_t i = 0; i < a->buses.count; i++)
        DC_TRY(dc_source_demand(m.table, m.day, m.period, a->buses.at[i]->place,
                                mw * a->buses.at[i]->number[DC_RTS_LOAD_MW] / a->mw));
    return DAYCLEAR_OK;
}

static dc_status stage_requirement(moment m, const char *product, double mw) {
    dc_record record = dc_source_record(m.table, product, m.period);
    record.requirement.requirement_mw = mw;
    return dc_source_stage(m.table, DC_RESERVE_REQUIREMENTS, m.day, &record);
}

static dc_status stage_availability(moment m, const dc_rts_column *column) {
    dc_record record = dc_source_record(m.table, column->object, m.period);
    double mw = column->mw.at[m.step];
    if (column->parameter == DC_RTS_MINIMUM) {
        record.availability.min_mw = mw;
        record.availability.max_mw = fmax(mw, column->note->number[DC_RTS_MAX_MW]);
    } else {
        record.availability.min_mw = column->min_mw ? column->min_mw[m.step] : NAN;
        record.availability.max_mw = dc_rts_usable_mw(column->note, mw);
    }
    return dc_source_stage(m.table, DC_AVAILABILITY, m.day, &record);
}

static dc_status stage_value(moment m, const dc_rts_column *column, const area *a) {
    switch (column->parameter) {
    case DC_RTS_AREA_LOAD:
        return spread_load(m, column, a);
    case DC_RTS_BUS_LOAD:
        return dc_source_demand(m.table, m.day, m.period, column->object, column->mw.at[m.step]);
    case DC_RTS_REQUIREMENT:
        return stage_requirement(m, column->object, column->mw.at[m.step]);
    default:
        return stage_availability(m, column);
    }
}

/* ---- What has no series ---- */

/* Of several files of load, only one may add what holds in every period. */
static bool has_first_load(const dc_rts_sheet *sheet) {
    const dc_part *pointers = &sheet->notes[DC_RTS_POINTER];
    for (const dc_record *p = pointers->records; p < pointers->records + pointers->count; p++) {
        double parameter = p->number[DC_RTS_PARAMETER];
        if (dc_rts_points_to_actuals(p) ||
            (parameter != DC_RTS_AREA_LOAD && parameter != DC_RTS_BUS_LOAD))
            continue;
        for (size_t i = 0; i < sheet->columns.count; i++)
            if (sheet->columns.at[i].pointer &&
                strcmp(sheet->columns.at[i].pointer->note.label, p->note.label) == 0)
                return true;
        return false;
    }
    return false;
}

static bool has_column(const dc_rts_sheet *sheet, const char *object, dc_rts_parameter parameter) {
    for (size_t i = 0; i < sheet->columns.count; i++)
        if (sheet->columns.at[i].parameter == parameter &&
            strcmp(sheet->columns.at[i].object, object) == 0)
            return true;
    return false;
}

static bool has_fixed_load(const dc_rts_sheet *sheet, const dc_record *bus) {
    const char *name = bus->note.label;
    return bus->number[DC_RTS_LOAD_MW] != 0 && !has_own_load(sheet, bus) &&
           !dc_rts_find_pointer(&sheet->notes[DC_RTS_POINTER], name, DC_RTS_AREA_LOAD, false) &&
           !has_column(sheet, name, DC_RTS_AREA_LOAD);
}

/* As in Prescient, a bus's MW Load and a product's Requirement (MW) hold where there is no series.
 */
static dc_status stage_fixed_values(dc_table *table, const dc_rts_sheet *sheet, int minutes) {
    const dc_part *buses = &sheet->notes[DC_RTS_BUS];
    const dc_part *products = &sheet->notes[DC_RTS_FIXED_REQUIREMENT];
    long fixed_buses = 0;
    for (const dc_record *bus = buses->records; bus < buses->records + buses->count; bus++) {
        if (!has_fixed_load(sheet, bus))
            continue;
        fixed_buses++;
        for (size_t step = 0; step < sheet->steps.count; step++) {
            moment m = moment_at(table, sheet, minutes, step);
            DC_TRY(
                dc_source_demand(table, m.day, m.period, bus->place, bus->number[DC_RTS_LOAD_MW]));
        }
    }
    for (const dc_record *p = products->records; p < products->records + products->count; p++)
        for (size_t step = 0;
             !has_column(sheet, p->place, DC_RTS_REQUIREMENT) && step < sheet->steps.count; step++)
            DC_TRY(stage_requirement(moment_at(table, sheet, minutes, step), p->place, p->value));
    dc_source_remark(table, fixed_buses, "buses without a series, which keep their MW Load");
    return DAYCLEAR_OK;
}

dc_status dc_rts_stage_forecasts(dc_table *table, const dc_rts_sheet *sheet, int minutes) {
    area *areas = NULL;
    if (!dc_is_period_length(minutes))
        return DC_FAIL(table->error, "a market has no periods of %d minutes", minutes);
    DC_TRY(DC_ALLOC(table->arena, areas, sheet->columns.count));
    for (size_t i = 0; i < sheet->columns.count; i++)
        if (sheet->columns.at[i].parameter == DC_RTS_AREA_LOAD)
            DC_TRY(find_area(table, sheet, sheet->columns.at[i].object, &areas[i]));
    for (size_t step = 0; step < sheet->steps.count; step++)
        for (size_t i = 0; i < sheet->columns.count; i++)
            if (!sheet->columns.at[i].actual)
                DC_TRY(stage_value(moment_at(table, sheet, minutes, step), &sheet->columns.at[i],
                                   &areas[i]));
    return has_first_load(sheet) ? stage_fixed_values(table, sheet, minutes) : DAYCLEAR_OK;
}
