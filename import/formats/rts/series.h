/* A file of time series. Either a row is a period and each further column a series, or a row is a
 * day, its columns are the periods, and the file is one series. */
#ifndef DC_IMPORT_FORMATS_RTS_SERIES_H
#define DC_IMPORT_FORMATS_RTS_SERIES_H

#include "import/formats/rts/rts.h"

enum { DC_RTS_YEAR, DC_RTS_MONTH, DC_RTS_DAY, DC_RTS_PERIOD };

typedef struct {
    const char *object;
    dc_rts_parameter parameter;
    bool actual;
    const dc_record *pointer; /* NULL if it is known by its name alone */
    const dc_record *note;    /* of its generator, bus or product, or of a bus of its area */
    int position;             /* of its column; DC_NONE where a row is a day */
    DC_VECTOR(double) mw;     /* [step] */
    const double *min_mw;     /* beside a maximum; may be NULL */
} dc_rts_column;

typedef struct {
    dc_date date;
    int period, line;
} dc_rts_step;

typedef struct {
    dc_part notes[DC_RTS_FIXED_REQUIREMENT + 1];
    DC_VECTOR(dc_rts_column) columns;
    DC_VECTOR(dc_rts_step) steps;
    int last_period;
    bool has_unread_actuals, has_paired_minimums;
} dc_rts_sheet;

static inline bool dc_rts_row_is_day(const dc_table *table) {
    return table->layout.column[DC_RTS_PERIOD] < 0;
}

/* Whether the header's cell there is a series or a period, and no part of the date. */
bool dc_rts_holds_values(const dc_table *table, size_t position);

/* Fails unless the table has a column for the pointer's object. */
dc_status dc_rts_pointed_column(dc_table *table, const dc_record *pointer, dc_rts_column *column);

/* Lists the columns that are to be read, by the pointers or else by their names. */
dc_status dc_rts_identify(dc_table *table, dc_rts_sheet *sheet);

/* The path of the file of one pointer, given that the table's file is that of another. */
dc_status dc_rts_locate(dc_table *table, const dc_record *own, const dc_record *other,
                        const char **path);

dc_status dc_rts_stage_forecasts(dc_table *table, const dc_rts_sheet *sheet, int minutes);

/* Each period of `minutes` gets the mean of its steps. */
dc_status dc_rts_stage_actuals(dc_table *table, const dc_rts_sheet *sheet, int step_minutes,
                               int minutes);

#endif
