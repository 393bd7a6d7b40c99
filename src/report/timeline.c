/* Lays out a run's periods for charts: one by one, as daily means, by hour, or as a duration curve.
 */
#include "report/timeline.h"

#include <string.h>

enum { MOST_PERIODS_SHOWN = 800, MOST_COLUMNS = 400, DURATION_POINTS = 200 };

static const char *day_of(const dc_price_series *periods, size_t index) {
    return dc_as_text(dc_row(periods->rows, index)[DC_SERIES_DAY]);
}

static bool opens_day(const dc_price_series *periods, size_t index) {
    return index == 0 || strcmp(day_of(periods, index - 1), day_of(periods, index)) != 0;
}

bool dc_shows_periods(const dc_price_series *periods) {
    return periods->count <= MOST_PERIODS_SHOWN;
}

/* Days side by side, or several to a column where there are too many. */
typedef struct {
    size_t count;
    size_t *of;          /* [period] */
    const char **labels; /* [column] */
} columns;

static dc_status lay_out_days(const dc_page *page, const dc_price_series *periods, columns *c) {
    size_t days = 0;
    for (size_t i = 0; i < periods->count; i++)
        days += opens_day(periods, i);
    size_t together = 1 + (days - (days > 0)) / MOST_COLUMNS;
    *c = (columns){(days + together - 1) / together};
    DC_TRY(DC_ALLOC(page->arena, c->of, periods->count));
    DC_TRY(DC_ALLOC(page->arena, c->labels, c->count));
    for (size_t i = 0, day = 0; i < periods->count; i++) {
        day += i > 0 && opens_day(periods, i);
        c->of[i] = day / together;
        c->labels[c->of[i]] = c->labels[c->of[i]] ? c->labels[c->of[i]] : day_of(periods, i);
    }
    return DAYCLEAR_OK;
}

/* Sets means[slot] to the mean of the values in that slot, or NAN if it has none. */
static dc_status average(const dc_page *page, const double *values, const size_t *slots,
                         size_t count, size_t slot_count, const double **means) {
    double *sums = NULL;
    DC_TRY(DC_ALLOC(page->arena, sums, 2 * slot_count));
    for (size_t i = 0; i < count; i++) {
        sums[slots[i]] += isnan(values[i]) ? 0 : values[i];
        sums[slot_count + slots[i]] += !isnan(values[i]);
    }
    for (size_t slot = 0; slot < slot_count; slot++)
        sums[slot] = sums[slot_count + slot] > 0 ? sums[slot] / sums[slot_count + slot] : NAN;
    *means = sums;
    return DAYCLEAR_OK;
}

static dc_status lay_out_periods(const dc_page *page, const dc_price_series *periods, bool one_day,
                                 dc_chart *chart) {
    chart->count = periods->count;
    chart->x_label = one_day ? dc_in_unit(page, "period", day_of(periods, 0)) : "day and period";
    DC_TRY(DC_ALLOC(page->arena, chart->labels, chart->count));
    DC_TRY(DC_ALLOC(page->arena, chart->ticks, chart->count));
    for (size_t i = 0; i < chart->count; i++) {
        long period = (long)dc_as_int(dc_row(periods->rows, i)[DC_SERIES_PERIOD]);
        chart->labels[i] =
            dc_arena_format(page->arena, "%s, period %ld", day_of(periods, i), period);
        DC_TRY(DC_CHECK(chart->labels[i]));
        chart->ticks[i] = one_day                 ? strrchr(chart->labels[i], ' ') + 1
                          : opens_day(periods, i) ? day_of(periods, i)
                                                  : NULL;
    }
    return DAYCLEAR_OK;
}

dc_status dc_put_timeline(const dc_page *page, const dc_price_series *periods, dc_chart chart) {
    columns days;
    DC_TRY(lay_out_days(page, periods, &days));
    if (dc_shows_periods(periods)) {
        DC_TRY(lay_out_periods(page, periods, days.count == 1, &chart));
    } else {
        chart.count = days.count;
        chart.labels = chart.ticks = days.labels;
        chart.x_label = "day, with the mean of its periods";
        for (size_t k = 0; k < DC_MOST_SERIES && chart.series[k].name; k++)
            DC_TRY(average(page, chart.series[k].y, days.of, periods->count, days.count,
                           &chart.series[k].y));
    }
    dc_put_chart(page, &chart);
    return DAYCLEAR_OK;
}

static size_t hour_of(const dc_price_series *periods, size_t index) {
    const dc_value *row = dc_row(periods->rows, index);
    return (size_t)((dc_as_int(row[DC_SERIES_PERIOD]) - 1) * dc_as_int(row[DC_SERIES_MINUTES]) /
                    60);
}

dc_status dc_put_hours(const dc_page *page, const dc_price_series *periods, const double *values,
                       dc_heat_map map) {
    columns days;
    DC_TRY(lay_out_days(page, periods, &days));
    if (days.count < 2)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < periods->count; i++)
        map.hours = hour_of(periods, i) < map.hours ? map.hours : hour_of(periods, i) + 1;
    for (size_t i = 0; i < periods->count; i++)
        days.of[i] = days.of[i] * map.hours + hour_of(periods, i);
    map.columns = days.count;
    map.labels = days.labels;
    DC_TRY(average(page, values, days.of, periods->count, map.columns * map.hours, &map.values));
    return dc_put_heat_map(page, &map);
}

static int compare_times(const dc_value *a, const dc_value *b) {
    int order = strcmp(dc_as_text(a[DC_SERIES_DAY]), dc_as_text(b[DC_SERIES_DAY]));
    return order ? order
                 : DC_COMPARE(dc_as_int(a[DC_SERIES_PERIOD]), dc_as_int(b[DC_SERIES_PERIOD]));
}

dc_status dc_align(const dc_page *page, const dc_price_series *periods, const dc_result *rows,
                   size_t column, double **values) {
    DC_TRY(DC_ALLOC(page->arena, *values, periods->count));
    for (size_t i = 0, next = 0; i < periods->count; i++) {
        while (next < rows->rows && compare_times(dc_row(rows, next), dc_row(periods->rows, i)) < 0)
            next++;
        bool found =
            next < rows->rows && compare_times(dc_row(rows, next), dc_row(periods->rows, i)) == 0;
        (*values)[i] = found ? dc_as_real(dc_row(rows, next)[column]) : NAN;
    }
    return DAYCLEAR_OK;
}

dc_status dc_duration_of(const dc_page *page, const double *values, size_t count,
                         dc_series *series) {
    DC_VECTOR(double) sorted = {0};
    double *points = NULL;
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            DC_TRY(DC_PUSH(page->arena, &sorted, values[i]));
    dc_sort(sorted.at, sorted.count, sizeof(double), dc_compare_numbers);
    series->count = sorted.count ? DURATION_POINTS + 1 : 0;
    DC_TRY(DC_ALLOC(page->arena, points, 2 * series->count));
    for (size_t i = 0; i < series->count; i++) {
        size_t dearer = i * sorted.count / DURATION_POINTS - (i == DURATION_POINTS);
        points[i] = 100.0 * (double)i / DURATION_POINTS;
        points[series->count + i] = sorted.at[sorted.count - 1 - dearer];
    }
    series->x = points;
    series->y = points + series->count;
    return DAYCLEAR_OK;
}
