/* Reads a thermal unit's production cost curve, whose ends are also its limits. Any of its numbers
 * may vary in time. A unit of ours has one curve for the day, and limits for each period. */
#include "base/rounding.h"
#include "import/formats/unitcommitment_jl/instance.h"

#define MW_KEY "Production cost curve (MW)"
#define COST_KEY "Production cost curve ($)"

/* As in UnitCommitment.jl, a slope that falls by less is rounding. */
static const double SLOPE_TOLERANCE = 1e-5;

/* Costs that differ by no more than this share are the same. */
static const double COST_TOLERANCE = 1e-6;

typedef struct {
    double mw, cost;
} point;

typedef struct {
    dc_ucjl_series *mw, *cost; /* [the file's point] */
    size_t count;
    DC_VECTOR(point) kept; /* in rising order of MW */
} curve;

static dc_status read_points(dc_ucjl *in, dc_arena *arena, curve *c) {
    json_t *mw = NULL;
    json_t *cost = NULL;
    DC_TRY(dc_ucjl_get(in, MW_KEY, &mw));
    DC_TRY(dc_ucjl_get(in, COST_KEY, &cost));
    c->count = json_array_size(mw);
    if (c->count == 0 || c->count > DC_UCJL_MOST_POINTS || json_array_size(cost) != c->count)
        return DC_BAD_JSON(in->json, "%s and %s must be lists of one length, from 1 to %d", MW_KEY,
                           COST_KEY, DC_UCJL_MOST_POINTS);
    DC_TRY(DC_ALLOC(arena, c->mw, c->count));
    DC_TRY(DC_ALLOC(arena, c->cost, c->count));
    for (size_t k = 0; k < c->count; k++) {
        DC_TRY(dc_ucjl_as_series(in, json_array_get(mw, k), MW_KEY, DC_UCJL_REQUIRED, &c->mw[k]));
        DC_TRY(dc_ucjl_as_series(in, json_array_get(cost, k), COST_KEY, DC_UCJL_REQUIRED,
                                 &c->cost[k]));
        for (int t = 0; k > 0 && t < in->day.period_count; t++)
            if (dc_exceeds(c->mw[k - 1].at[t], c->mw[k].at[t]))
                return DC_BAD_JSON(in->json, "%s falls from %.10g to %.10g", MW_KEY,
                                   c->mw[k - 1].at[t], c->mw[k].at[t]);
    }
    return DAYCLEAR_OK;
}

static int widest_step(const dc_ucjl *in, const curve *c) {
    const double *low = c->mw->at;
    const double *high = c->mw[c->count - 1].at;
    int widest = 0;
    for (int t = 1; t < in->day.period_count; t++)
        widest = high[t] - low[t] > high[widest] - low[widest] ? t : widest;
    return widest;
}

/* Keeps the curve of one time step. Like UnitCommitment.jl, it raises a slope that falls. */
static dc_status keep_points(dc_ucjl *in, int step, dc_arena *arena, curve *c) {
    double least_slope = -INFINITY;
    double added_cost = 0;
    bool raised = false;
    DC_TRY(DC_PUSH(arena, &c->kept, (point){c->mw->at[step], c->cost->at[step]}));
    for (size_t k = 1; k < c->count; k++) {
        point last = c->kept.at[c->kept.count - 1];
        point next = {c->mw[k].at[step], c->cost[k].at[step]};
        if (!dc_exceeds(next.mw, last.mw))
            continue;
        double slope = (next.cost + added_cost - last.cost) / (next.mw - last.mw);
        raised = raised || slope < least_slope - SLOPE_TOLERANCE;
        least_slope = fmax(least_slope, slope);
        added_cost += (least_slope - slope) * (next.mw - last.mw);
        DC_TRY(DC_PUSH(arena, &c->kept, (point){next.mw, next.cost + added_cost}));
    }
    return raised ? dc_ucjl_depart(in, COST_KEY, "is not convex, so its later slopes are raised")
                  : DAYCLEAR_OK;
}

static double slope_of(const curve *c, size_t piece) {
    const point *p = &c->kept.at[piece];
    return c->kept.count > 1 ? (p[1].cost - p->cost) / (p[1].mw - p->mw) : 0;
}

static double cost_at(const curve *c, double mw) {
    size_t piece = 0;
    while (piece + 2 < c->kept.count && c->kept.at[piece + 1].mw < mw)
        piece++;
    return c->kept.at[piece].cost + slope_of(c, piece) * (mw - c->kept.at[piece].mw);
}

static bool is_on_curve(const curve *c, double mw, double cost) {
    return fabs(cost_at(c, mw) - cost) <= COST_TOLERANCE * fmax(1, fabs(cost));
}

/* The kept curve is convex, so a piece lies on it if its ends and its middle do. */
static bool fits_step(const curve *c, int t) {
    for (size_t k = 0; k < c->count; k++) {
        size_t before = k > 0 ? k - 1 : 0;
        if (!is_on_curve(c, c->mw[k].at[t], c->cost[k].at[t]) ||
            !is_on_curve(c, (c->mw[before].at[t] + c->mw[k].at[t]) / 2,
                         (c->cost[before].at[t] + c->cost[k].at[t]) / 2))
            return false;
    }
    return true;
}

static bool costs_vary(const dc_ucjl *in, const curve *c) {
    bool numbers_vary = false;
    for (size_t k = 0; k < c->count; k++)
        numbers_vary =
            numbers_vary || c->mw[k].least < c->mw[k].most || c->cost[k].least < c->cost[k].most;
    for (int t = 0; numbers_vary && t < in->day.period_count; t++)
        if (!fits_step(c, t))
            return true;
    return false;
}

static dc_status read_curve(dc_ucjl *in, dc_arena *arena, dc_unit_numbers *unit,
                            dc_ucjl_production *production) {
    curve c = {0};
    DC_TRY(read_points(in, arena, &c));
    DC_TRY(keep_points(in, widest_step(in, &c), arena, &c));
    if (costs_vary(in, &c))
        DC_TRY(dc_ucjl_depart(in, COST_KEY,
                              "varies in time, and is read as it is where the range is widest"));
    *production = (dc_ucjl_production){c.mw[0], c.mw[c.count - 1], cost_at(&c, 0)};
    /* Our curves may not fall, but a marginal cost, which adds to them, may be negative. */
    double fall = fmin(0, slope_of(&c, 0));
    unit->marginal_cost = fall * in->steps_per_hour;
    for (const point *p = c.kept.at; p < c.kept.at + c.kept.count; p++)
        DC_TRY(dc_source_cost_point(in->table, in->day, in->json->owner, p->mw,
                                    (p->cost - fall * p->mw) * in->steps_per_hour));
    return DAYCLEAR_OK;
}

dc_status dc_ucjl_read_production(dc_ucjl *in, dc_unit_numbers *unit,
                                  dc_ucjl_production *production) {
    dc_arena arena = {.error = in->table->error};
    dc_status status = read_curve(in, &arena, unit, production);
    dc_arena_free(&arena);
    return status;
}
