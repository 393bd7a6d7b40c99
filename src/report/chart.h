/* Charts as inline SVG. Values show on hover through titles, so the page needs no script. */
#ifndef DC_REPORT_CHART_H
#define DC_REPORT_CHART_H

#include "report/page.h"

enum { DC_MOST_SERIES = 8 };

typedef struct {
    const char *name;
    const double *y; /* NAN: none there */
    const double *x; /* only in an x-y plot; NULL in a chart of categories */
    size_t count;    /* of points, in a plot */
    bool dots;       /* in a plot: marks, and no line */
    bool marked;     /* in a plot: small marks on the line */
} dc_series;

typedef struct {
    const char *title, *x_label, *y_label;
    dc_series series[DC_MOST_SERIES]; /* ended by a NULL name, if fewer */
    /* Categories side by side. Each has a label for its hover text, and perhaps a tick for the
     * axis. */
    size_t count;
    const char **labels, **ticks;
    bool bars; /* stacked */
    /* An x-y plot has no categories, and may state its ranges. Points outside are drawn on the
     * edge. */
    double x_low, x_high, y_low, y_high;
} dc_chart;

void dc_put_chart(const dc_page *page, const dc_chart *chart);

typedef struct {
    const char *title, *unit;
    size_t columns, hours;
    const char **labels;  /* [column] */
    const double *values; /* [column][hour]; NAN: none */
    bool changes;         /* the values are changes, so the scale is centred on 0 */
} dc_heat_map;

dc_status dc_put_heat_map(const dc_page *page, const dc_heat_map *map);

#endif
