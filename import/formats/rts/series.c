/* Reads a file of time series into memory, with the minimums that belong to its maximums, and
 * brings its values to MW. */
#include "import/formats/rts/series.h"

#include "import/core/folder.h"

#include <string.h>

enum { MINUTES_A_DAY = 1440, REAL_TIME_MINUTES = 5 };

/* A series in per unit may pass 1 a little. */
static const double MOST_PER_UNIT = 1.25;

/* A series in MW may pass the size that its factor states, as RTS-GMLC's solar heat does. */
static const double MOST_OVER_SIZE = 3;

/* ---- Values ---- */

static dc_status read_value(dc_table *table, dc_rts_column *column, int position) {
    bool is_load = column->parameter == DC_RTS_AREA_LOAD || column->parameter == DC_RTS_BUS_LOAD;
    double mw = 0;
    DC_TRY(
        (is_load ? dc_cell_number : dc_cell_volume)(table, dc_column_at(table, position), 0, &mw));
    return DC_PUSH(table->arena, &column->mw, mw);
}

/* `position` is that of the period's cell, where a row is a day. */
static dc_status read_step(dc_table *table, dc_date date, int period, int position) {
    dc_rts_sheet *sheet = table->state;
    sheet->last_period = period > sheet->last_period ? period : sheet->last_period;
    for (size_t i = 0; i < sheet->columns.count; i++) {
        dc_rts_column *column = &sheet->columns.at[i];
        DC_TRY(read_value(table, column, position == DC_NONE ? column->position : position));
    }
    return DC_PUSH(table->arena, &sheet->steps, (dc_rts_step){date, period, table->reader.line});
}

static dc_status read_day(dc_table *table, dc_date date) {
    const dc_sample_row *header = &table->layout.header;
    for (size_t at = 0; at < header->count; at++) {
        long period = 0;
        bool quarter = false;
        if (!dc_rts_holds_values(table, at))
            continue;
        if (!dc_spell_period(header->cell[at], &period, &quarter) || quarter || period < 1 ||
            period > MINUTES_A_DAY)
            return DC_FAIL(table->error,
                           "line %d: the column Period is missing, and \"%.40s\" is not the number "
                           "of a period",
                           header->line, header->cell[at]);
        DC_TRY(read_step(table, date, (int)period, (int)at));
    }
    return DAYCLEAR_OK;
}

static dc_status read_row(dc_table *table) {
    int when[DC_RTS_PERIOD + 1] = {0};
    bool quarter = false;
    dc_date date = 0;
    for (int column = DC_RTS_YEAR; column <= DC_RTS_PERIOD; column++)
        if (dc_cell_position(table, column) >= 0)
            DC_TRY(dc_cell_period(table, column, &when[column], &quarter));
    if (!dc_date_of(when[DC_RTS_YEAR], when[DC_RTS_MONTH], when[DC_RTS_DAY], &date))
        return DC_BAD_CELL(table, DC_NO_COLUMN, "there is no day %d-%02d-%02d", when[DC_RTS_YEAR],
                           when[DC_RTS_MONTH], when[DC_RTS_DAY]);
    for (size_t at = (size_t)table->layout.column[DC_RTS_YEAR];
         at < table->reader.count && at < table->layout.header.count; at++)
        if (!*table->layout.header.cell[at] && *table->reader.cell[at])
            return DC_BAD_CELL(table, DC_NO_COLUMN, "column %zu holds a value, but has no name",
                               at + 1);
    return dc_rts_row_is_day(table) ? read_day(table, date)
                                    : read_step(table, date, when[DC_RTS_PERIOD], DC_NONE);
}

static dc_status read_values(dc_table *table) {
    for (size_t at = 0; at < table->layout.header.count; at++)
        if (dc_rts_holds_values(table, at))
            DC_TRY(DC_PUSH(table->arena, &table->layout.wide, (dc_wide_column){(int)at, ""}));
    return dc_table_each(table, read_row);
}

/* ---- Scaling ---- */

static double factor_of(const dc_rts_column *column) {
    return column->pointer ? column->pointer->number[DC_RTS_FACTOR] : 1;
}

/* A Scaling Factor has two uses. It multiplies a series, usually one in per unit. Or, as in
 * RTS-GMLC itself, the series is in MW, and the factor is the size by which other programs divide
 * it. A file has one use for all of its columns, and one column in MW near its factor shows it. */
static bool factors_are_sizes(const dc_rts_sheet *sheet) {
    for (size_t i = 0; i < sheet->columns.count; i++) {
        const dc_rts_column *column = &sheet->columns.at[i];
        double peak = 0;
        for (size_t step = 0; step < column->mw.count; step++)
            peak = fmax(peak, column->mw.at[step]);
        if (factor_of(column) > 1 && peak > MOST_PER_UNIT &&
            peak <= MOST_OVER_SIZE * factor_of(column))
            return true;
    }
    return false;
}

/* Returns how many series it changed. */
static long apply_factors(const dc_rts_sheet *sheet) {
    long scaled = 0;
    for (size_t i = 0; i < sheet->columns.count; i++) {
        const dc_rts_column *column = &sheet->columns.at[i];
        double factor = factor_of(column);
        for (size_t step = 0; factor != 1 && step < column->mw.count; step++)
            column->mw.at[step] = dc_tidy(column->mw.at[step] * factor);
        scaled += factor != 1;
    }
    return scaled;
}

/* ---- Minimums ---- */

static const dc_record *minimum_of(const dc_rts_sheet *sheet, const dc_rts_column *column) {
    return column->pointer && column->parameter == DC_RTS_MAXIMUM && !column->actual
               ? dc_rts_find_pointer(&sheet->notes[DC_RTS_POINTER], column->object, DC_RTS_MINIMUM,
                                     false)
               : NULL;
}

static dc_status read_pointed_values(dc_table *table) {
    const dc_rts_sheet *sheet = table->state;
    for (size_t i = 0; i < sheet->columns.count; i++)
        DC_TRY(dc_rts_pointed_column(table, sheet->columns.at[i].pointer, &sheet->columns.at[i]));
    return read_values(table);
}

static bool have_same_steps(const dc_rts_sheet *a, const dc_rts_sheet *b) {
    bool same = a->steps.count == b->steps.count;
    for (size_t i = 0; same && i < a->steps.count; i++)
        same = a->steps.at[i].date == b->steps.at[i].date &&
               a->steps.at[i].period == b->steps.at[i].period;
    return same;
}

static bool has_minimum_in(const dc_rts_sheet *sheet, const dc_rts_column *column,
                           const char *file) {
    const dc_record *minimum = minimum_of(sheet, column);
    return minimum && strcmp(minimum->note.label, file) == 0;
}

/* Reads all the minimums that are in the same file as the first column's. */
static dc_status read_minimums(dc_table *table, dc_rts_sheet *sheet, const dc_rts_column *first,
                               bool scaled) {
    const dc_record *pointer = minimum_of(sheet, first);
    const char *file = pointer->note.label;
    const char *path = NULL;
    dc_rts_column *end = sheet->columns.at + sheet->columns.count;
    dc_rts_sheet minimums = {0};
    for (const dc_rts_column *column = sheet->columns.at; column < end; column++)
        if (has_minimum_in(sheet, column, file))
            DC_TRY(DC_PUSH(table->arena, &minimums.columns,
                           (dc_rts_column){.pointer = minimum_of(sheet, column)}));
    DC_TRY(dc_rts_locate(table, first->pointer, pointer, &path));
    table->state = &minimums;
    dc_status status = dc_table_read_other(table, path, &dc_rts_series, read_pointed_values);
    table->state = sheet;
    DC_TRY(status);
    if (!have_same_steps(sheet, &minimums))
        return DC_FAIL(table->error,
                       "%s has the PMin MW of %s, so it needs the same days and periods "
                       "as this file, in the same order",
                       file, first->object);
    if (scaled)
        (void)apply_factors(&minimums);
    const dc_rts_column *next = minimums.columns.at;
    for (dc_rts_column *column = sheet->columns.at; next && column < end; column++)
        if (has_minimum_in(sheet, column, file))
            column->min_mw = next++->mw.at;
    return DAYCLEAR_OK;
}

/* Without pointers, hydro and rooftop PV are fixed at their series. */
static dc_status add_minimums(dc_table *table, dc_rts_sheet *sheet, bool scaled) {
    for (size_t i = 0; i < sheet->columns.count; i++) {
        dc_rts_column *column = &sheet->columns.at[i];
        const dc_record *minimum = minimum_of(sheet, column);
        bool is_fixed = minimum
                            ? strcmp(minimum->note.label, column->pointer->note.label) == 0 &&
                                  (!scaled || minimum->number[DC_RTS_FACTOR] == factor_of(column))
                            : !column->pointer && column->parameter == DC_RTS_MAXIMUM &&
                                  column->note->number[DC_RTS_ROLE] == DC_RTS_MUST_TAKE;
        if (is_fixed)
            column->min_mw = column->mw.at;
        else if (minimum && !column->min_mw)
            DC_TRY(read_minimums(table, sheet, column, scaled));
    }
    return DAYCLEAR_OK;
}

/* ---- The whole ---- */

/* As simulation_objects.csv states it, or else as a whole day's count of periods shows it. */
static int minutes_of(const dc_rts_sheet *sheet, int stated, int otherwise) {
    const dc_part *pointers = &sheet->notes[DC_RTS_POINTER];
    if (pointers->count > 0 && !isnan(pointers->records->number[stated]))
        return (int)pointers->records->number[stated];
    static const int lengths[] = {60, 30, 15, REAL_TIME_MINUTES};
    for (size_t i = 0; i < DC_COUNT(lengths); i++)
        if (sheet->last_period * lengths[i] == MINUTES_A_DAY)
            return lengths[i];
    return otherwise;
}

static dc_status stage(dc_table *table, const dc_rts_sheet *sheet, bool has_forecast) {
    bool is_short = sheet->last_period * 60 <= MINUTES_A_DAY;
    int minutes = minutes_of(sheet, DC_RTS_FORECAST_MINUTES, 60);
    if (has_forecast) {
        DC_TRY(dc_rts_stage_forecasts(table, sheet, minutes));
        return dc_rts_stage_actuals(table, sheet, minutes, minutes);
    }
    const dc_part *pointers = &sheet->notes[DC_RTS_POINTER];
    minutes = (int)dc_given_or(
        pointers->count ? pointers->records->number[DC_RTS_FORECAST_MINUTES] : NAN, 60);
    return dc_rts_stage_actuals(
        table, sheet, minutes_of(sheet, DC_RTS_ACTUAL_MINUTES, is_short ? 60 : REAL_TIME_MINUTES),
        minutes);
}

/* The header is the same for all three formats, so only now is it known which this is. */
static void settle_format(dc_table *table, const dc_rts_sheet *sheet, bool has_forecast) {
    if (sheet->columns.count > 0) {
        table->layout.format = has_forecast ? &dc_rts_series : &dc_rts_actuals;
    } else if (sheet->has_unread_actuals) {
        table->layout.format = &dc_rts_real_time;
        table->passed_over = "a real-time series, and not of what renewables can give";
    } else if (!table->passed_over) {
        table->passed_over = sheet->has_paired_minimums
                                 ? "its minimums are read with the file of the maximums"
                                 : "none of its series is used";
    }
    table->delivery.format = table->layout.format->name;
}

static dc_status read_series(dc_table *table) {
    dc_rts_sheet *sheet = NULL;
    bool has_forecast = false;
    DC_TRY(DC_ALLOC(table->arena, sheet, 1));
    table->state = sheet;
    for (dc_rts_subject subject = DC_RTS_BUS; subject <= DC_RTS_FIXED_REQUIREMENT; subject++)
        DC_TRY(dc_rts_notes(table->store, table->arena, table->market_id, subject,
                            &sheet->notes[subject]));
    DC_TRY(dc_rts_identify(table, sheet));
    for (size_t i = 0; i < sheet->columns.count; i++)
        has_forecast = has_forecast || !sheet->columns.at[i].actual;
    settle_format(table, sheet, has_forecast);
    if (sheet->columns.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(read_values(table));
    if (sheet->steps.count == 0)
        return DAYCLEAR_OK;
    bool scaled = !factors_are_sizes(sheet);
    if (scaled)
        dc_source_remark(table, apply_factors(sheet), "series multiplied by their Scaling Factor");
    DC_TRY(add_minimums(table, sheet, scaled));
    return stage(table, sheet, has_forecast);
}

/* A series waits for the pointers, wherever those stand among the call's files. */
#define SERIES_FORMAT(name)                                                                        \
    {                                                                                              \
        name, DC_RTS, dc_rts_settings,                                                             \
            .columns = {DC_WORDS("Year"),                                                          \
                        DC_WORDS("Month"),                                                         \
                        DC_WORDS("Day"),                                                           \
                        {"Period", DC_TEXT_COLUMN, true}},                                         \
            .read = read_series, .comes_last = true                                                \
    }

const dc_format_spec dc_rts_series = SERIES_FORMAT("rts-series");
const dc_format_spec dc_rts_actuals = SERIES_FORMAT("rts-actuals");
const dc_format_spec dc_rts_real_time = SERIES_FORMAT("rts-real-time");
