/* RTS-GMLC's day-ahead series. Either a row is an hour, and each column names a generator, an area
 * or a reserve product; or a row is a day, and the file's name ends with a product's. */
#include "import/formats/rts/rts.h"

#include "base/c_locale.h"

#include <string.h>

enum { YEAR, MONTH, DAY, PERIOD, HOURS = 24 };

typedef struct {
    int position;
    dc_rts_subject subject; /* a bus stands for its area */
    const dc_record *note;
    double area_mw;
    int period; /* where a row is a day */
} series;

typedef struct {
    dc_part notes[DC_RTS_PRODUCT + 1];
    DC_VECTOR(series) series;
} reading;

static bool is_in_area(const dc_record *bus, const char *area) {
    return dc_compare_text(bus->note.label, area) == 0;
}

static dc_status identify_column(dc_table *table, const reading *r, series *s) {
    const dc_sample_row *header = &table->layout.header;
    const dc_part *buses = &r->notes[DC_RTS_BUS];
    char name[DC_NAME_SIZE];
    (void)dc_normal_name(header->cell[s->position], false, name);
    for (s->subject = DC_RTS_PRODUCT; s->subject > DC_RTS_BUS; s->subject--) {
        s->note = dc_rts_find(&r->notes[s->subject], name);
        if (s->note)
            break;
    }
    if (s->subject == DC_RTS_GENERATOR && s->note->number[DC_RTS_ROLE] >= DC_RTS_STORAGE)
        return DC_FAIL(table->error, "line %d, column %s: storage and condensers have no series",
                       header->line, name);
    if (s->note)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < buses->count; i++) {
        const dc_record *bus = &buses->records[i];
        if (is_in_area(bus, name)) {
            s->note = bus;
            s->area_mw += bus->number[DC_RTS_LOAD_MW];
        }
    }
    if (s->note && s->area_mw <= 0)
        return DC_FAIL(table->error,
                       "line %d, column %s: the area's buses have no MW Load to spread it by",
                       header->line, name);
    table->premature = !s->note;
    return s->note
               ? DAYCLEAR_OK
               : DC_FAIL(table->error,
                         "line %d, column %s: neither an area of bus.csv, a generator of gen.csv "
                         "nor a product of reserves.csv; import those with this file, or before it",
                         header->line, name);
}

/* The longest product's name that the file's name ends with, before any extension. */
static const dc_record *product_of_file(const dc_table *table, const dc_part *products) {
    const dc_record *best = NULL;
    for (size_t i = 0; i < products->count; i++) {
        const dc_record *p = &products->records[i];
        size_t length = strlen(p->note.name);
        const char *at = dc_find_any_case(table->file_name, p->note.name);
        if (at && strchr(". ", at[length]) && (!best || length > strlen(best->note.name)))
            best = p;
    }
    return best;
}

static dc_status identify_hour(dc_table *table, const reading *r, series *s) {
    const dc_sample_row *header = &table->layout.header;
    long hour = 0;
    bool quarter = false;
    if (!dc_spell_period(header->cell[s->position], &hour, &quarter) || quarter || hour < 1 ||
        hour > HOURS)
        return DC_FAIL(
            table->error,
            "line %d: the column Period is missing, and \"%.40s\" is not an hour from 1 to %d",
            header->line, header->cell[s->position], HOURS);
    s->period = (int)hour;
    s->subject = DC_RTS_PRODUCT;
    s->note = product_of_file(table, &r->notes[DC_RTS_PRODUCT]);
    table->premature = !s->note;
    return s->note
               ? DAYCLEAR_OK
               : DC_FAIL(
                     table->error,
                     "line %d: without the column Period, the file's name must end with a product "
                     "of reserves.csv; import that with this file, or before it",
                     header->line);
}

/* A series' column is not one of the format's, so it is read through the first unused entry of the
 * layout. */
static dc_status read_value(dc_table *table, const series *s, double *mw) {
    table->layout.column[PERIOD + 1] = s->position;
    return (s->subject == DC_RTS_BUS ? dc_cell_number : dc_cell_volume)(table, PERIOD + 1, 0, mw);
}

static dc_status spread_load(dc_table *table, const series *s, dc_source_day day, int period,
                             double mw) {
    const dc_part *buses = &((const reading *)table->state)->notes[DC_RTS_BUS];
    for (const dc_record *bus = buses->records; bus < buses->records + buses->count; bus++)
        if (bus->number[DC_RTS_LOAD_MW] != 0 && is_in_area(bus, s->note->note.label))
            DC_TRY(dc_source_demand(table, day, period, bus->note.name,
                                    mw * bus->number[DC_RTS_LOAD_MW] / s->area_mw));
    return DAYCLEAR_OK;
}

static dc_status stage_value(dc_table *table, const series *s, dc_source_day day, int period) {
    double mw = 0;
    DC_TRY(read_value(table, s, &mw));
    if (s->subject == DC_RTS_BUS)
        return spread_load(table, s, day, period, mw);
    dc_record record = dc_source_record(table, s->note->note.name, period);
    if (s->subject == DC_RTS_PRODUCT) {
        record.requirement.requirement_mw = mw;
        return dc_source_stage(table, DC_RESERVE_REQUIREMENTS, day, &record);
    }
    const double *unit = s->note->number;
    /* A solar-thermal series is the heat collected, which may be more than the turbine can use. */
    record.availability.max_mw =
        unit[DC_RTS_ROLE] == DC_RTS_SOLAR_THERMAL ? fmin(mw, unit[DC_RTS_MAX_MW]) : mw;
    record.availability.min_mw = unit[DC_RTS_ROLE] == DC_RTS_MUST_TAKE ? mw : NAN;
    return dc_source_stage(table, DC_AVAILABILITY, day, &record);
}

static dc_status read_row(dc_table *table) {
    const reading *r = table->state;
    int when[PERIOD + 1] = {0};
    bool quarter = false;
    dc_source_day day = {0};
    for (int column = YEAR; column <= PERIOD; column++)
        if (dc_cell_position(table, column) >= 0)
            DC_TRY(dc_cell_period(table, column, &when[column], &quarter));
    if (!dc_date_of(when[YEAR], when[MONTH], when[DAY], &day.date))
        return DC_BAD_CELL(table, DC_NO_COLUMN, "there is no day %d-%02d-%02d", when[YEAR],
                           when[MONTH], when[DAY]);
    for (size_t at = (size_t)table->layout.column[YEAR];
         at < table->reader.count && at < table->layout.header.count; at++)
        if (!*table->layout.header.cell[at] && *table->reader.cell[at])
            return DC_BAD_CELL(table, DC_NO_COLUMN, "column %zu holds a value, but has no name",
                               at + 1);
    for (const series *s = r->series.at; s < r->series.at + r->series.count; s++)
        DC_TRY(stage_value(table, s, day, s->period ? s->period : when[PERIOD]));
    return DAYCLEAR_OK;
}

static dc_status read_series(dc_table *table) {
    const dc_layout *layout = &table->layout;
    reading *r = NULL;
    DC_TRY(DC_ALLOC(table->arena, r, 1));
    table->state = r;
    if (dc_starts_with(table->file_name, "REAL_TIME"))
        return DC_FAIL(table->error, "a real-time series must start with the columns Year, Month, "
                                     "Day and Period, in five-minute periods");
    for (int subject = DC_RTS_BUS; subject <= DC_RTS_PRODUCT; subject++)
        DC_TRY(dc_rts_notes(table, (dc_rts_subject)subject, &r->notes[subject]));
    for (int at = 0; (size_t)at < layout->header.count; at++) {
        series s = {at};
        bool dates = !*layout->header.cell[at];
        for (int column = YEAR; column <= PERIOD; column++)
            dates = dates || layout->column[column] == at;
        if (dates)
            continue;
        DC_TRY((layout->column[PERIOD] >= 0 ? identify_column : identify_hour)(table, r, &s));
        DC_TRY(DC_PUSH(table->arena, &r->series, s));
    }
    if (r->series.count == 0)
        return DC_FAIL(table->error, "line %d: no column holds a series", layout->header.line);
    return dc_table_each(table, read_row);
}

const dc_format_spec dc_rts_series = {"rts-series", DC_RTS, dc_rts_settings,
                                      .columns = {DC_WORDS("Year"),
                                                  DC_WORDS("Month"),
                                                  DC_WORDS("Day"),
                                                  {"Period", DC_TEXT_COLUMN, true},
                                                  DC_RTS_OPTIONAL(NULL)},
                                      .read = read_series};
