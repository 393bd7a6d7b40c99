/* Reads a thermal generator's costs of running and of starting, in money or in fuel. */
#include "import/formats/egret/model.h"

#include <string.h>

enum { MOST_POINTS = 1000, DEGREE = 2 };

/* Egret's commitment cuts a polynomial into so many equal pieces. */
enum { POLYNOMIAL_PIECES = 2 };

typedef struct {
    double x, y;
} pair;

typedef struct {
    size_t count;
    pair at[MOST_POINTS];
} pairs;

static dc_status read_pairs(dc_egret_model *in, const char *key, const json_t *list, pairs *out) {
    out->count = json_array_size(list);
    if (!json_is_array(list) || out->count > MOST_POINTS)
        return DC_BAD_JSON(in->json, "%s needs a list of at most %d pairs", key, MOST_POINTS);
    for (size_t i = 0; i < out->count; i++) {
        const json_t *item = json_array_get(list, i);
        if (json_array_size(item) != 2)
            return DC_BAD_JSON(in->json, "item %zu of %s is not a pair of numbers", i + 1, key);
        DC_TRY(dc_json_number(in->json, json_array_get(item, 0), key, &out->at[i].x));
        DC_TRY(dc_json_number(in->json, json_array_get(item, 1), key, &out->at[i].y));
        if (i > 0 && out->at[i].x < out->at[i - 1].x)
            return DC_BAD_JSON(in->json, "the pairs of %s are not in rising order", key);
    }
    return DAYCLEAR_OK;
}

/* ---- Running ---- */

/* A curve of fuel takes the place of one of cost. */
typedef struct {
    const char *key;
    json_t *values; /* NULL if the unit has no curve */
    bool is_polynomial;
    double price; /* of what the curve gives */
} curve;

static dc_status find_curve(dc_egret_model *in, int period, curve *c) {
    bool of_fuel = dc_egret_is_set(in->item, "p_fuel");
    json_t *json = NULL;
    *c = (curve){of_fuel ? "p_fuel" : "p_cost", .price = 1};
    DC_TRY(dc_egret_get(in, c->key, period, &json));
    if (!json)
        return DAYCLEAR_OK;
    const char *type =
        json_string_value(json_object_get(json, of_fuel ? "fuel_curve_type" : "cost_curve_type"));
    c->values = json_object_get(json, "values");
    c->is_polynomial = type && strcmp(type, "polynomial") == 0;
    if (!c->values || (type && !c->is_polynomial && strcmp(type, "piecewise") != 0))
        return DC_BAD_JSON(in->json, "%s is no piecewise or polynomial curve with values", c->key);
    return of_fuel ? dc_egret_number(in, "fuel_cost", period, DC_EGRET_REQUIRED, &c->price)
                   : DAYCLEAR_OK;
}

static dc_status read_coefficients(dc_egret_model *in, const curve *c, double *coefficients) {
    static const char *const powers[] = {"0", "1", "2", NULL};
    if (!json_is_object(c->values))
        return DC_BAD_JSON(in->json, "the values of %s need a coefficient for each power", c->key);
    for (void *at = json_object_iter(c->values); at; at = json_object_iter_next(c->values, at)) {
        int power = dc_choice(powers, json_object_iter_key(at));
        double value = 0;
        DC_TRY(dc_json_number(in->json, json_object_iter_value(at), c->key, &value));
        if (power >= 0)
            coefficients[power] = value;
        else if (value != 0)
            return DC_BAD_JSON(in->json, "%s has the power %.40s, but may be at most quadratic",
                               c->key, json_object_iter_key(at));
    }
    return coefficients[DEGREE] < 0 ? DC_BAD_JSON(in->json, "%s is not convex", c->key)
                                    : DAYCLEAR_OK;
}

dc_status dc_egret_read_square(dc_egret_model *in, double *quadratic_cost) {
    double coefficients[DEGREE + 1] = {0};
    curve c;
    DC_TRY(find_curve(in, 0, &c));
    if (c.is_polynomial)
        DC_TRY(read_coefficients(in, &c, coefficients));
    *quadratic_cost = coefficients[DEGREE] * c.price;
    return DAYCLEAR_OK;
}

/* A power flow keeps its square, which is then the unit's quadratic_cost. */
static dc_status cut_polynomial(dc_egret_model *in, const curve *c, dc_source_limits limits,
                                pairs *points) {
    double k[DEGREE + 1] = {0};
    DC_TRY(read_coefficients(in, c, k));
    k[DEGREE] = in->is_power_flow ? 0 : k[DEGREE];
    size_t pieces = limits.max_mw <= limits.min_mw ? 0 : k[DEGREE] == 0 ? 1 : POLYNOMIAL_PIECES;
    points->count = pieces + 1;
    for (size_t i = 0; i <= pieces; i++) {
        double mw = i == pieces ? limits.max_mw
                                : limits.min_mw +
                                      (limits.max_mw - limits.min_mw) * (double)i / (double)pieces;
        points->at[i] = (pair){mw, k[0] + (k[1] + k[DEGREE] * mw) * mw};
    }
    return DAYCLEAR_OK;
}

/* Pieces outside the limits are of no account, and so need not be convex. */
static void trim(pairs *points, dc_source_limits limits) {
    size_t first = 0;
    while (first + 2 < points->count && points->at[first + 1].x <= limits.min_mw)
        first++;
    while (points->count > first + 2 && points->at[points->count - 2].x >= limits.max_mw)
        points->count--;
    points->count -= first;
    memmove(points->at, points->at + first, points->count * sizeof *points->at);
}

static dc_status read_points(dc_egret_model *in, int period, dc_source_limits limits,
                             pairs *points) {
    curve c;
    DC_TRY(find_curve(in, period, &c));
    points->count = 0;
    if (c.values)
        DC_TRY(c.is_polynomial ? cut_polynomial(in, &c, limits, points)
                               : read_pairs(in, c.key, c.values, points));
    trim(points, limits);
    for (size_t i = 0; i < points->count; i++)
        points->at[i].y = dc_tidy(points->at[i].y * c.price);
    if (points->count == 0)
        points->at[points->count++] = (pair){limits.min_mw, 0};
    return DAYCLEAR_OK;
}

static bool are_same(const pairs *a, const pairs *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++)
        same = a->at[i].x == b->at[i].x && a->at[i].y == b->at[i].y;
    return same;
}

static dc_status stage_points(dc_egret_model *in, int period, const pairs *points) {
    for (size_t i = 0; i < points->count; i++) {
        dc_record point = dc_source_record(in->table, in->json->owner, period);
        point.cost_point.output_mw = points->at[i].x;
        point.cost_point.cost_per_h = points->at[i].y;
        DC_TRY(dc_source_stage(in->table, DC_COST_CURVES, in->day, &point));
    }
    return DAYCLEAR_OK;
}

dc_status dc_egret_read_curves(dc_egret_model *in, const dc_source_limits *limits) {
    pairs whole_day;
    pairs points;
    DC_TRY(read_points(in, 0, limits[0], &whole_day));
    DC_TRY(stage_points(in, 0, &whole_day));
    for (int t = 1; t < in->day.period_count; t++) {
        DC_TRY(read_points(in, t, limits[t], &points));
        if (!are_same(&points, &whole_day))
            DC_TRY(stage_points(in, t + 1, &points));
    }
    return DAYCLEAR_OK;
}

/* ---- Starting ---- */

/* A cost takes the place of the fuel. Either is one number, or pairs of hours off and an amount. */
static dc_status read_steps(dc_egret_model *in, int period, double min_down_h, pairs *steps) {
    json_t *json = NULL;
    const char *key = "startup_cost";
    double price = 1;
    double fixed = 0;
    DC_TRY(dc_egret_get(in, key, period, &json));
    if (!json && dc_egret_is_set(in->item, "startup_fuel")) {
        key = "startup_fuel";
        DC_TRY(dc_egret_get(in, key, period, &json));
        DC_TRY(dc_egret_number(in, "fuel_cost", period, DC_EGRET_REQUIRED, &price));
    }
    DC_TRY(dc_egret_number(in, "non_fuel_startup_cost", period, 0, &fixed));
    steps->count = 1;
    steps->at[0] = (pair){min_down_h, 0};
    if (json_array_size(json) > 0)
        DC_TRY(read_pairs(in, key, json, steps));
    else if (json && !json_is_array(json))
        DC_TRY(dc_json_number(in->json, json, key, &steps->at[0].y));
    for (size_t i = 0; i < steps->count; i++)
        steps->at[i] =
            (pair){dc_tidy(fmax(1, nearbyint(steps->at[i].x / in->period_h)) * in->period_h),
                   dc_tidy(fixed + price * steps->at[i].y)};
    return DAYCLEAR_OK;
}

/* Of lags that round to the same period, the last holds. */
static dc_status stage_steps(dc_egret_model *in, int period, const pairs *steps) {
    for (size_t i = 0; i < steps->count; i++) {
        dc_record step = dc_source_record(in->table, in->json->owner, period);
        step.startup.off_h = steps->at[i].x;
        step.startup.cost = steps->at[i].y;
        if (i + 1 == steps->count || steps->at[i + 1].x > steps->at[i].x)
            DC_TRY(dc_source_stage(in->table, DC_STARTUP_COSTS, in->day, &step));
    }
    return DAYCLEAR_OK;
}

dc_status dc_egret_read_starts(dc_egret_model *in, double min_down_h) {
    pairs whole_day;
    pairs steps;
    DC_TRY(read_steps(in, 0, min_down_h, &whole_day));
    DC_TRY(stage_steps(in, 0, &whole_day));
    for (int t = 1; t < in->day.period_count; t++) {
        DC_TRY(read_steps(in, t, min_down_h, &steps));
        if (!are_same(&steps, &whole_day))
            DC_TRY(stage_steps(in, t + 1, &steps));
    }
    return DAYCLEAR_OK;
}
