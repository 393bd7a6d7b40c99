/* Turns the real-time series of renewables into actuals, in the periods of the forecast. */
#include "import/formats/rts/series.h"

enum { MINUTES_A_DAY = 1440 };

typedef struct {
    dc_rts_step step;
    size_t index; /* in the sheet */
} entry;

static int compare_entries(const void *a, const void *b) {
    const dc_rts_step *left = &((const entry *)a)->step;
    const dc_rts_step *right = &((const entry *)b)->step;
    return left->date != right->date       ? DC_COMPARE(left->date, right->date)
           : left->period != right->period ? DC_COMPARE(left->period, right->period)
                                           : DC_COMPARE(left->line, right->line);
}

static dc_status sort_steps(dc_table *table, const dc_rts_sheet *sheet, int step_minutes,
                            entry *entries) {
    char day[DC_DATE_SIZE];
    for (size_t i = 0; i < sheet->steps.count; i++)
        entries[i] = (entry){sheet->steps.at[i], i};
    dc_sort(entries, sheet->steps.count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < sheet->steps.count; i++) {
        const dc_rts_step *step = &entries[i].step;
        table->reader.line = step->line;
        if (step->period < 1 || step->period * step_minutes > MINUTES_A_DAY)
            return DC_BAD_CELL(table, DC_NO_COLUMN, "there is no period %d of %d minutes on %s",
                               step->period, step_minutes, dc_date_text(step->date, day));
        if (i > 0 && entries[i - 1].step.date == step->date &&
            entries[i - 1].step.period == step->period)
            return DC_BAD_CELL(table, DC_RTS_PERIOD, "the period stands twice");
    }
    return DAYCLEAR_OK;
}

static dc_status stage_means(dc_table *table, const dc_rts_sheet *sheet, const entry *first,
                             const entry *end, int period, int minutes) {
    dc_source_day day = {first->step.date, .period_minutes = minutes};
    table->reader.line = first->step.line;
    for (size_t i = 0; i < sheet->columns.count; i++) {
        const dc_rts_column *column = &sheet->columns.at[i];
        if (!column->actual)
            continue;
        double sum = 0;
        for (const entry *e = first; e < end; e++)
            sum += column->mw.at[e->index];
        dc_record record = dc_source_record(table, column->object, period);
        record.actual.actual_mw =
            dc_rts_usable_mw(column->note, dc_tidy(sum / (double)(end - first)));
        DC_TRY(dc_source_stage(table, DC_ACTUALS, day, &record));
    }
    return DAYCLEAR_OK;
}

dc_status dc_rts_stage_actuals(dc_table *table, const dc_rts_sheet *sheet, int step_minutes,
                               int minutes) {
    entry *entries = NULL;
    bool has_actuals = false;
    for (size_t i = 0; i < sheet->columns.count; i++)
        has_actuals = has_actuals || sheet->columns.at[i].actual;
    if (!has_actuals)
        return DAYCLEAR_OK;
    if (!dc_is_period_length(minutes) || minutes % step_minutes != 0)
        return DC_FAIL(table->error,
                       "actuals of %d minutes do not make up a market's periods of %d",
                       step_minutes, minutes);
    DC_TRY(DC_ALLOC(table->arena, entries, sheet->steps.count));
    DC_TRY(sort_steps(table, sheet, step_minutes, entries));
    int steps = minutes / step_minutes;
    const entry *last = entries + sheet->steps.count;
    for (const entry *first = entries, *end = first; first < last; first = end) {
        int period = (first->step.period - 1) / steps + 1;
        while (end < last && end->step.date == first->step.date &&
               end->step.period <= period * steps)
            end++;
        DC_TRY(stage_means(table, sheet, first, end, period, minutes));
    }
    return DAYCLEAR_OK;
}
