/* RTS-GMLC's real-time series of generators. Each hour's actual is the mean of its five-minute
 * values. Other real-time series are passed over. */
#include "import/formats/rts/rts.h"

#include <string.h>

enum { YEAR, MONTH, DAY, PERIOD, FIRST_SERIES, HOURS = 24, STEPS = 12, LATE = 26 };

typedef struct {
    dc_date date;
    int line;
    uint16_t seen[HOURS]; /* a bit for each step */
    double *sums;         /* [hour][series] */
} day_sums;

typedef struct {
    DC_VECTOR(const dc_record *) generators;
    DC_VECTOR(day_sums) days;
} reading;

static dc_status read_header(dc_table *table, reading *r) {
    dc_part notes;
    DC_TRY(dc_rts_needed_notes(table, DC_RTS_GENERATOR, &notes));
    for (int at = FIRST_SERIES; *dc_cell(table, at); at++) {
        char name[DC_NAME_SIZE];
        (void)dc_normal_name(dc_cell(table, at), false, name);
        const dc_record *note = dc_rts_find(&notes, name);
        table->premature = !note;
        if (!note || note->number[DC_RTS_ROLE] == DC_RTS_THERMAL ||
            note->number[DC_RTS_ROLE] >= DC_RTS_STORAGE)
            return DC_BAD_CELL(table, at, "%s is not a renewable generator of gen.csv", name);
        DC_TRY(DC_PUSH(table->arena, &r->generators, note));
    }
    return DAYCLEAR_OK;
}

static dc_status find_day(dc_table *table, reading *r, dc_date date, day_sums **day) {
    size_t at = r->days.count;
    while (at > 0 && r->days.at[at - 1].date != date)
        at--;
    if (at == 0) {
        day_sums fresh = {date, table->reader.line};
        DC_TRY(DC_ALLOC(table->arena, fresh.sums, HOURS * r->generators.count));
        DC_TRY(DC_PUSH(table->arena, &r->days, fresh));
        at = r->days.count;
    }
    *day = &r->days.at[at - 1];
    return DAYCLEAR_OK;
}

static dc_status read_row(dc_table *table) {
    reading *r = table->state;
    int when[FIRST_SERIES] = {0};
    bool quarter = false;
    dc_date date = 0;
    day_sums *day = NULL;
    char key[DC_NAME_SIZE];
    if (strcmp(dc_key_of(dc_cell(table, YEAR), key), "year") == 0)
        return r->generators.count ? DAYCLEAR_OK : read_header(table, r);
    if (r->generators.count == 0)
        return DAYCLEAR_OK;
    for (int column = YEAR; column <= PERIOD; column++)
        DC_TRY(dc_cell_period(table, column, &when[column], &quarter));
    if (!dc_date_of(when[YEAR], when[MONTH], when[DAY], &date) || when[PERIOD] < 1 ||
        when[PERIOD] > HOURS * STEPS)
        return DC_BAD_CELL(table, DC_NO_COLUMN, "there is no five-minute period %d on %d-%02d-%02d",
                           when[PERIOD], when[YEAR], when[MONTH], when[DAY]);
    DC_TRY(find_day(table, r, date, &day));
    size_t hour = (size_t)(when[PERIOD] - 1) / STEPS;
    uint16_t step = (uint16_t)(1U << (when[PERIOD] - 1) % STEPS);
    if (day->seen[hour] & step)
        return DC_BAD_CELL(table, PERIOD, "the period stands twice");
    day->seen[hour] |= step;
    for (size_t i = 0; i < r->generators.count; i++) {
        double mw = 0;
        DC_TRY(dc_cell_volume(table, FIRST_SERIES + (int)i, 0, &mw));
        day->sums[hour * r->generators.count + i] += mw;
    }
    return DAYCLEAR_OK;
}

static dc_status stage_day(dc_table *table, const reading *r, const day_sums *day) {
    for (size_t slot = 0; slot < HOURS * r->generators.count; slot++) {
        size_t hour = slot / r->generators.count;
        const dc_record *note = r->generators.at[slot % r->generators.count];
        dc_record record = dc_record_new(day->line, (int)hour + 1);
        if (!day->seen[hour])
            continue;
        double mw = dc_tidy(day->sums[slot] / __builtin_popcount(day->seen[hour]));
        record.actual.unit = note->note.name;
        record.actual.actual_mw = note->number[DC_RTS_ROLE] == DC_RTS_SOLAR_THERMAL
                                      ? fmin(mw, note->number[DC_RTS_MAX_MW])
                                      : mw;
        DC_TRY(dc_source_stage(table, DC_ACTUALS, (dc_source_day){day->date}, &record));
    }
    return DAYCLEAR_OK;
}

static dc_status read_actuals(dc_table *table) {
    reading *r = NULL;
    DC_TRY(DC_ALLOC(table->arena, r, 1));
    table->state = r;
    DC_TRY(dc_table_each(table, read_row));
    for (size_t i = 0; i < r->days.count; i++)
        DC_TRY(stage_day(table, r, &r->days.at[i]));
    return DAYCLEAR_OK;
}

static bool is_header(const dc_sample_row *row) {
    return row->count > FIRST_SERIES && strcmp(row->key[YEAR], "year") == 0 &&
           strcmp(row->key[MONTH], "month") == 0 && strcmp(row->key[DAY], "day") == 0;
}

/* The header, if the periods count on past 25, down the fourth column or along the header. */
static const dc_sample_row *real_time_header(const dc_sample_row *rows, size_t count) {
    const dc_sample_row *end = rows + count;
    const dc_sample_row *header = rows;
    while (header < end && !is_header(header))
        header++;
    if (header == end)
        return NULL;
    if (strcmp(header->key[PERIOD], "period") != 0)
        return header->count > DAY + LATE && strcmp(header->key[DAY + LATE], "26") == 0 ? header
                                                                                        : NULL;
    for (const dc_sample_row *row = header + 1; row < end; row++) {
        double period = 0;
        if (row->count > PERIOD && dc_read_number(row->cell[PERIOD], &period) && period == LATE)
            return header;
    }
    return NULL;
}

static bool is_real_time(const dc_sample_row *rows, size_t count) {
    return real_time_header(rows, count) != NULL;
}

/* A generator's name has its bus, its type and a number; an area's is a number. */
static bool is_of_generators(const dc_sample_row *rows, size_t count) {
    const dc_sample_row *header = real_time_header(rows, count);
    return header && strchr(header->cell[FIRST_SERIES], '_') &&
           dc_is_digit(*header->cell[FIRST_SERIES]);
}

const dc_format_spec dc_rts_actuals = {"rts-actuals", DC_RTS, dc_rts_settings,
                                       .recognise = is_of_generators, .read = read_actuals};

const dc_format_spec dc_rts_real_time = {"rts-real-time", DC_RTS, .recognise = is_real_time,
                                         .passed_over =
                                             "a real-time series, and not of generators"};
