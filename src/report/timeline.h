/* Charts over a run's periods. */
#ifndef DC_REPORT_TIMELINE_H
#define DC_REPORT_TIMELINE_H

#include "report/chart.h"

/* Whether there are few enough periods to show each one, and not daily means. */
bool dc_shows_periods(const dc_price_series *periods);

/* Draws a chart whose series have a value for each period. This fills in its categories, and takes
 * daily means if there are too many periods. */
dc_status dc_put_timeline(const dc_page *page, const dc_price_series *periods, dc_chart chart);

dc_status dc_put_hours(const dc_page *page, const dc_price_series *periods, const double *values,
                       dc_heat_map map);

/* Sets values[period] to the `column` of the row for that day and period, or NAN. The rows must
 * start with the day and the period, and be sorted by them. */
dc_status dc_align(const dc_page *page, const dc_price_series *periods, const dc_result *rows,
                   size_t column, double **values);

/* Makes the series a duration curve: the values, highest first, against the percentage of periods.
 */
dc_status dc_duration_of(const dc_page *page, const double *values, size_t count,
                         dc_series *series);

#endif
