/* Draws line charts, stacked bars, scatter plots and heat maps as SVG. */
#include "report/chart.h"

#include <string.h>

/* In tenths of a pixel, so that coordinates are whole numbers. */
enum {
    WIDTH = 8800,
    HEIGHT = 3000,
    LEFT = 780,
    RIGHT = 8600,
    TOP = 120,
    BOTTOM = 2500,
    MOST_TICKS = 8
};

/* Okabe and Ito's palette, which colour-blind readers can tell apart. Lines also differ in their
 * dashes, for print. */
static const char *const colours[DC_MOST_SERIES] = {"#0072B2", "#E69F00", "#009E73", "#CC79A7",
                                                    "#56B4E9", "#D55E00", "#F0E442", "#555555"};
static const char *const dashes[] = {"none", "60 30", "15 25", "90 25 15 25"};

/* A range narrower than this share of its values is a single value. */
static const double RANGE_ROUNDING = 1e-9;
/* An axis's end, and a grid line, may miss a multiple of the step by these shares of it. */
static const double END_ROUNDING = 1e-9;
static const double GRID_ROUNDING = 1e-6;
/* An axis leaves out this share of its outer step if nothing lies there. A price of -1 is not worth
 * a whole step of empty chart. */
static const double TRIMMED_SHARE = 0.8;
/* Labels are in millions or billions from these steps on. */
static const double MILLION = 1e6;
static const double BILLION = 1e9;
static const double LEAST_STEP_IN_MILLIONS = 1e5;
/* A heat map's scale spans at least a cent. */
static const double LEAST_SCALE = 0.01;

typedef struct {
    double low, high, step;
    int from, to;
} axis;

static axis axis_for(double low, double high, int from, int to) {
    if (!(high - low > RANGE_ROUNDING * fabs(high))) {
        high = isfinite(high) ? high + 1 + fabs(high) / 10 : 1;
        low = isfinite(low) ? low : 0;
    }
    double rough = (high - low) / 6;
    double power = pow(10, floor(log10(rough)));
    double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
    double below = floor(low / step + END_ROUNDING) * step;
    double above = ceil(high / step - END_ROUNDING) * step;

    return (axis){low - below > TRIMMED_SHARE * step ? below + TRIMMED_SHARE * step : below,
                  above - high > TRIMMED_SHARE * step ? above - TRIMMED_SHARE * step : above, step,
                  from, to};
}

static int place_on(axis a, double value) {
    return a.from +
           (int)lround(fmax(0, fmin(1, (value - a.low) / (a.high - a.low))) * (a.to - a.from));
}

static size_t series_count(const dc_chart *chart) {
    size_t count = 0;
    while (count < DC_MOST_SERIES && chart->series[count].name)
        count++;
    return count;
}

static axis range_of(const dc_chart *chart, bool across) {
    double low = across ? chart->x_low : chart->y_low;
    double high = across ? chart->x_high : chart->y_high;
    bool stated = low < high;
    low = stated ? low : chart->bars ? 0 : INFINITY;
    high = stated ? high : chart->bars ? 0 : -INFINITY;
    for (size_t i = 0; !stated && chart->bars && i < chart->count; i++) {
        double stack[2] = {0, 0};
        for (size_t k = 0; k < series_count(chart); k++)
            stack[chart->series[k].y[i] > 0] +=
                isnan(chart->series[k].y[i]) ? 0 : chart->series[k].y[i];
        low = fmin(low, stack[0]);
        high = fmax(high, stack[1]);
    }
    for (const dc_series *s = chart->series; !stated && s < chart->series + series_count(chart);
         s++) {
        for (size_t i = 0; i < (s->x ? s->count : chart->count); i++) {
            low = fmin(low, (across ? s->x : s->y)[i]);
            high = fmax(high, (across ? s->x : s->y)[i]);
        }
    }
    return across ? axis_for(low, high, LEFT, RIGHT) : axis_for(low, high, BOTTOM, TOP);
}

static void put_label(const dc_page *page, int x, int y, const char *anchor, const char *text) {
    (void)fprintf(page->out, "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">", x, y, anchor);
    dc_put(page, "%s</text>", text);
}

static void put_scale(const dc_page *page, axis a, bool across) {
    double first = ceil(a.low / a.step - GRID_ROUNDING) * a.step;
    for (int i = 0; i <= (int)((a.high - first) / a.step + GRID_ROUNDING); i++) {
        char number[DC_NUMBER_SIZE];
        char text[2 * DC_NUMBER_SIZE];
        double value = first + i * a.step;
        double unit = a.step >= BILLION ? BILLION : a.step >= LEAST_STEP_IN_MILLIONS ? MILLION : 1;
        int at = place_on(a, value);
        dc_format(text, sizeof text, "%s%s", dc_readable(value / unit, number),
                  unit == 1 || fabs(value) < a.step / 2 ? ""
                  : unit == MILLION                     ? "M"
                                                        : "G");
        if (across)
            (void)fprintf(page->out, "<path class=\"grid\" d=\"M%d %dV%d\"/>", at, TOP, BOTTOM);
        else
            (void)fprintf(page->out, "<path class=\"grid\" d=\"M%d %dH%d\"/>", LEFT, at, RIGHT);
        put_label(page, across ? at : LEFT - 60, across ? BOTTOM + 180 : at + 40,
                  across ? "middle" : "end", text);
    }
}

static void open_figure(const dc_page *page, const char *title, const char *x_label,
                        const char *y_label) {
    dc_put(page, "<figure><figcaption>%s</figcaption><svg role=\"img\" aria-label=\"%s\" ", title,
           title);
    (void)fprintf(page->out, "viewBox=\"0 0 %d %d\">", WIDTH, HEIGHT);
    put_label(page, (LEFT + RIGHT) / 2, HEIGHT - 80, "middle", x_label);
    dc_put(page, "<g transform=\"rotate(-90)\">");
    put_label(page, -(TOP + BOTTOM) / 2, 130, "middle", y_label);
    dc_put(page, "</g>");
}

static int edge_of(size_t place, size_t count) {
    return LEFT + (int)((size_t)(RIGHT - LEFT) * place / count);
}

/* Labels as many categories as there is room for. */
static void put_ticks(const dc_page *page, const char *const *ticks, size_t count) {
    int free_from = 0;
    for (size_t i = 0; i < count; i++) {
        int at = (edge_of(i, count) + edge_of(i + 1, count)) / 2;
        int half = ticks[i] ? 90 + 38 * (int)strlen(ticks[i]) : 0;
        if (!ticks[i] || at - half < free_from || at + half - 90 > WIDTH)
            continue;
        (void)fprintf(page->out, "<path class=\"tick\" d=\"M%d %dv50\"/>", at, BOTTOM);
        put_label(page, at, BOTTOM + 180, "middle", ticks[i]);
        free_from = at + (int)fmax(half, (double)(RIGHT - LEFT) / MOST_TICKS - half);
    }
}

static void put_dot(const dc_page *page, int x, int y, int radius, const char *colour) {
    (void)fprintf(page->out, "<circle cx=\"%d\" cy=\"%d\" r=\"%d\" fill=\"%s\">", x, y, radius,
                  colour);
}

static void put_line(const dc_page *page, const dc_chart *chart, size_t k, axis x, axis y) {
    const dc_series *s = &chart->series[k];
    size_t count = s->x ? s->count : chart->count;
    (void)fprintf(page->out, "<path class=\"line\" stroke=\"%s\" stroke-dasharray=\"%s\" d=\"",
                  colours[k], dashes[k % DC_COUNT(dashes)]);
    for (size_t i = 0; i < count; i++) {
        const char *move = i && !isnan(s->y[i - 1]) ? "L" : "M";
        if (isnan(s->y[i]))
            continue;
        if (s->x)
            (void)fprintf(page->out, "%s%d %d", move, place_on(x, s->x[i]), place_on(y, s->y[i]));
        else
            (void)fprintf(page->out, "%s%d %dH%d", move, edge_of(i, count), place_on(y, s->y[i]),
                          edge_of(i + 1, count));
    }
    dc_put(page, "\"/>\n");
}

static void put_points(const dc_page *page, const dc_chart *chart, size_t k, axis x, axis y) {
    const dc_series *s = &chart->series[k];
    for (size_t i = 0; i < s->count; i++) {
        char numbers[2][DC_NUMBER_SIZE];
        if (isnan(s->y[i]))
            continue;
        put_dot(page, place_on(x, s->x[i]), place_on(y, s->y[i]),
                s->marked ? 32
                : s->dots ? 55
                          : 70,
                s->dots || s->marked ? colours[k] : "transparent");
        dc_put(page, "<title>%s\n%s: %s\n%s: %s</title></circle>", s->name, chart->x_label,
               dc_readable(s->x[i], numbers[0]), chart->y_label, dc_readable(s->y[i], numbers[1]));
    }
}

static void put_box(const dc_page *page, int left, int right, int top, int bottom,
                    const char *colour) {
    (void)fprintf(page->out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"%s\">",
                  left, top, right - left, bottom - top, colour);
}

static void put_category(const dc_page *page, const dc_chart *chart, size_t i, axis y) {
    int left = edge_of(i, chart->count);
    int right = edge_of(i + 1, chart->count);
    int margin = right - left > 80 ? (right - left) / 12 : 0;
    double stack[2] = {0, 0};
    for (size_t k = 0; chart->bars && k < series_count(chart); k++) {
        double value = chart->series[k].y[i];
        if (!(fabs(value) > 0))
            continue;
        double from = stack[value > 0];
        double to = from + value;
        stack[value > 0] = to;
        put_box(page, left + margin, right - margin, place_on(y, fmax(from, to)),
                place_on(y, fmin(from, to)), colours[k]);
        dc_put(page, "</rect>");
    }
    dc_put(page, "<g class=\"hover\">");
    put_box(page, left, right, TOP, BOTTOM, "transparent");
    dc_put(page, "<title>%s", chart->labels[i]);
    for (size_t k = 0; k < series_count(chart); k++) {
        char number[DC_NUMBER_SIZE];
        if (!isnan(chart->series[k].y[i]))
            dc_put(page, "\n%s: %s", chart->series[k].name,
                   dc_readable(chart->series[k].y[i], number));
    }
    dc_put(page, "</title></rect></g>\n");
}

static void put_legend(const dc_page *page, const dc_chart *chart) {
    dc_put(page, "<p class=\"legend\">");
    for (size_t k = 0; series_count(chart) > 1 && k < series_count(chart); k++) {
        bool solid = chart->bars || chart->series[k].dots;
        dc_put(
            page,
            "<span><svg viewBox=\"0 0 240 100\"><path d=\"M%s\" stroke=\"%s\" stroke-width=\"%s\" "
            "stroke-dasharray=\"%s\"/></svg>%s</span>",
            solid ? "120 50h100" : "0 50h240", colours[k], solid ? "100" : "25",
            solid ? "none" : dashes[k % DC_COUNT(dashes)], chart->series[k].name);
    }
    dc_put(page, "</p>");
}

void dc_put_chart(const dc_page *page, const dc_chart *chart) {
    bool plot = chart->series->x != NULL;
    axis y = range_of(chart, false);
    axis x = plot ? range_of(chart, true) : y;
    open_figure(page, chart->title, chart->x_label, chart->y_label);
    put_scale(page, y, false);
    if (plot)
        put_scale(page, x, true);
    else
        put_ticks(page, chart->ticks, chart->count);
    for (size_t k = 0; !chart->bars && k < series_count(chart); k++)
        if (!chart->series[k].dots)
            put_line(page, chart, k, x, y);
    for (size_t k = 0; plot && k < series_count(chart); k++)
        put_points(page, chart, k, x, y);
    for (size_t i = 0; i < chart->count; i++)
        put_category(page, chart, i, y);
    dc_put(page, "</svg>");
    put_legend(page, chart);
    dc_put(page, "</figure>\n");
}

/* ---- Heat maps ---- */

enum { SHADES = 5 };

/* The first scale runs evenly from dark to light. The second, for changes, is lightest in the
 * middle. */
static const int level_shades[SHADES][3] = {
    {68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}};
static const int change_shades[SHADES][3] = {
    {0, 73, 135}, {110, 170, 215}, {245, 245, 245}, {240, 170, 90}, {160, 65, 0}};

static char *shade_of(const dc_heat_map *map, double share, char out[DC_NUMBER_SIZE]) {
    const int(*shades)[3] = map->changes ? change_shades : level_shades;
    double at = fmax(0, fmin(1, share)) * (SHADES - 1);
    int below = (int)fmin(at, SHADES - 2);
    long mix[3];
    for (int i = 0; i < 3; i++)
        mix[i] =
            lround(shades[below][i] + (at - below) * (shades[below + 1][i] - shades[below][i]));
    dc_format(out, DC_NUMBER_SIZE, "#%02lx%02lx%02lx", mix[0], mix[1], mix[2]);
    return out;
}

/* The scale runs from the 1st to the 99th percentile, so that one spike does not flatten the rest.
 */
static dc_status find_scale(const dc_page *page, const dc_heat_map *map, double ends[2]) {
    DC_VECTOR(double) sorted = {0};
    for (size_t i = 0; i < map->columns * map->hours; i++)
        if (!isnan(map->values[i]))
            DC_TRY(DC_PUSH(page->arena, &sorted, map->values[i]));
    dc_sort(sorted.at, sorted.count, sizeof(double), dc_compare_numbers);
    ends[0] = sorted.count ? sorted.at[sorted.count / 100] : 0;
    ends[1] = sorted.count ? sorted.at[sorted.count - 1 - sorted.count / 100] : 0;
    ends[1] = map->changes ? fmax(LEAST_SCALE, fmax(-ends[0], ends[1]))
                           : fmax(ends[1], ends[0] + LEAST_SCALE);
    ends[0] = map->changes ? -ends[1] : ends[0];
    return DAYCLEAR_OK;
}

dc_status dc_put_heat_map(const dc_page *page, const dc_heat_map *map) {
    char texts[3][DC_NUMBER_SIZE];
    double ends[2];
    axis y = {0, (double)map->hours, map->hours > 12 ? 6 : 1, TOP, BOTTOM};
    DC_TRY(find_scale(page, map, ends));
    open_figure(page, map->title, "day", "hours since midnight");
    for (size_t hour = 0; hour <= map->hours; hour += (size_t)y.step)
        put_label(page, LEFT - 60, place_on(y, (double)hour) + 40, "end",
                  dc_readable((double)hour, texts[0]));
    put_ticks(page, map->labels, map->columns);
    dc_put(page, "<g shape-rendering=\"crispEdges\">");
    for (size_t i = 0; i < map->columns * map->hours; i++) {
        size_t column = i / map->hours;
        double hour = (double)(i % map->hours);
        if (isnan(map->values[i]))
            continue;
        put_box(page, edge_of(column, map->columns), edge_of(column + 1, map->columns),
                place_on(y, hour), place_on(y, hour + 1),
                shade_of(map, (map->values[i] - ends[0]) / (ends[1] - ends[0]), texts[0]));
        dc_put(page, "<title>%s, hour %s: %s</title></rect>", map->labels[column],
               dc_readable(hour + 1, texts[0]), dc_readable(map->values[i], texts[1]));
    }
    dc_put(page,
           "</g></svg><p class=\"legend\">%s or less <i style=\"background:linear-gradient(90deg",
           dc_readable(ends[0], texts[0]));
    for (int i = 0; i < SHADES; i++)
        dc_put(page, ",%s", shade_of(map, i / (SHADES - 1.0), texts[0]));
    dc_put(page, ")\"></i> %s %s or more</p></figure>\n", dc_readable(ends[1], texts[0]),
           map->unit);
    return DAYCLEAR_OK;
}
