/* Cuts for the bilevel LP: rows that every outcome of the market satisfies, added when the LP's
 * solution violates them. */
#include "study/strategy/bilevel.h"

#include <string.h>

/* Revenue is concave along a sloped segment, so a tangent bounds it (B5). Also adds to *cost what
 * the LP overstates. */
static dc_status add_tangent_cut(dc_benders *benders, const dc_segment *s, double *cost) {
    const double *x = benders->x.at;
    double gain = -benders->variables.at[s->column + DC_CURVATURE_COLUMN].cost;
    double along = dc_weight_of(x, s) > DC_BILEVEL_CUT_WEIGHT_NOISE
                       ? x[s->column + 1] / dc_weight_of(x, s)
                       : 0.5;
    double excess = x[s->column + DC_CURVATURE_COLUMN] - dc_exact_curvature_weight(x, s);
    *cost += gain * excess;
    if (gain * excess < DC_TANGENT_LEAST_GAIN || excess < DC_TANGENT_LEAST_VIOLATION)
        return DAYCLEAR_OK;
    dc_sum_add(&benders->sum, s->column + DC_CURVATURE_COLUMN, DC_TANGENT_SCALE);
    dc_sum_add(&benders->sum, s->column, -DC_TANGENT_SCALE * along * along);
    dc_sum_add(&benders->sum, s->column + 1, -DC_TANGENT_SCALE * (1 - along) * (1 - along));
    return dc_benders_add_row(benders, -INFINITY, 0, 0, DC_ROW_CUT);
}

static void add_weights(const dc_bilevel *b, const dc_fringe_curve *fringe, double sign) {
    for (const dc_segment *s = fringe->segments.at;
         s < fringe->segments.at + fringe->segments.count; s++)
        for (int end = 0; end < s->ends; end++)
            b->level_weights[s->level[end]] += sign * b->benders.x.at[s->column + end];
}

static void put_level_weights(dc_bilevel *b, const dc_fringe_curve *fringe, double sign,
                              double offset) {
    for (const dc_segment *s = fringe->segments.at;
         s < fringe->segments.at + fringe->segments.count; s++)
        for (int end = 0; end < s->ends; end++)
            dc_sum_add(&b->benders.sum, s->column + end,
                       sign * (b->level_weights[s->level[end]] - offset));
}

/* Adds the row in which a weight at level i has the coefficient level_weights[i] for `to`, and its
 * negative for `from`. */
static dc_status add_level_cut(dc_bilevel *b, const dc_price_spread *spread, double upper) {
    double offset = b->level_weights[spread->to->segments.at[0].level[0]];
    put_level_weights(b, spread->to, 1, offset);
    put_level_weights(b, spread->from, -1, offset);
    return dc_benders_add_row(&b->benders, -INFINITY, upper, 0, DC_ROW_CUT);
}

/* Sets level_weights[i] to the weight that `to` has at or above level i, less that of `from`.
 * Returns the level where this is largest. */
static size_t compare_distributions(const dc_bilevel *b, const dc_price_spread *spread) {
    size_t most = 0;
    memset(b->level_weights, 0, b->levels.count * sizeof *b->level_weights);
    add_weights(b, spread->to, 1);
    add_weights(b, spread->from, -1);
    for (size_t i = b->levels.count - 1; i-- > 0;)
        b->level_weights[i] += b->level_weights[i + 1];
    for (size_t i = 0; i < b->levels.count; i++)
        most = b->level_weights[i] > b->level_weights[most] ? i : most;
    return most;
}

/* Equation (B9): if any level separates the two prices, the line between the zones is full. */
static dc_status add_congestion_cut(dc_bilevel *b, const dc_price_spread *spread) {
    size_t most = compare_distributions(b, spread);
    double used = spread->slack != DC_NONE ? b->benders.x.at[spread->slack] / spread->span_mw : 1;
    if (b->level_weights[most] + used < 1 + DC_CONGESTION_CUT_VIOLATION)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < b->levels.count; i++)
        b->level_weights[i] = i >= most;
    if (spread->slack != DC_NONE)
        dc_sum_add(&b->benders.sum, spread->slack, 1 / spread->span_mw);
    return add_level_cut(b, spread, spread->slack != DC_NONE);
}

/* Equation (B10): the shadow price is at least the sum of the gaps between levels that lie below
 * one price and above the other. */
static dc_status add_spread_cut(dc_bilevel *b, const dc_price_spread *spread) {
    double rise = 0;
    (void)compare_distributions(b, spread);
    b->level_weights[0] = 0;
    for (size_t i = 1; i < b->levels.count; i++) {
        double step = b->level_weights[i] > DC_BILEVEL_CUT_WEIGHT_NOISE
                          ? b->levels.at[i] - b->levels.at[i - 1]
                          : 0;
        rise += step * b->level_weights[i];
        b->level_weights[i] = b->level_weights[i - 1] + step;
    }
    if (rise < b->benders.x.at[spread->rise] + DC_SPREAD_CUT_VIOLATION +
                   DC_SPREAD_CUT_RELATIVE_VIOLATION * fabs(b->benders.x.at[spread->to->price]))
        return DAYCLEAR_OK;
    dc_sum_add(&b->benders.sum, spread->rise, -1);
    return add_level_cut(b, spread, 0);
}

dc_status dc_bilevel_assess(void *bilevel, dc_benders *benders, double *cost) {
    dc_bilevel *b = bilevel;
    const dc_fringe_curve *end = dc_fringe_of(b, b->game->cases.count, 0);
    *cost = 0;
    for (size_t i = 0; i < benders->x.count; i++)
        *cost += benders->variables.at[i].cost * benders->x.at[i];
    for (const dc_fringe_curve *fringe = b->fringes; fringe < end; fringe++)
        for (size_t i = 0; i < fringe->segments.count; i++)
            if (dc_curvature_of(&fringe->segments.at[i]) > DC_BILEVEL_LEAST_CURVATURE)
                DC_TRY(add_tangent_cut(benders, &fringe->segments.at[i], cost));
    for (const dc_price_spread *spread = b->spreads.at; spread < b->spreads.at + b->spreads.count;
         spread++) {
        if (spread->span_mw > 0)
            DC_TRY(add_congestion_cut(b, spread));
        if (spread->rise != DC_NONE)
            DC_TRY(add_spread_cut(b, spread));
    }
    return DAYCLEAR_OK;
}
