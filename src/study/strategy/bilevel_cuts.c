/* Rows that every outcome of the market keeps, made when the LP's solution breaks them. */
#include "study/strategy/bilevel.h"

#include <string.h>

/* A smaller breach is left to the branching: of a line's span, and of a price. */
static const double least_share = 0.05, least_rise = 1e-3;

/* A slope's revenue is concave, and tangents bound it. */
static dc_status cut_bulge(dc_benders *benders, const dc_segment *s, double *cost) {
    const double *x = benders->x.at;
    double gain = -benders->variables.at[s->column + 2].cost;
    double along = dc_weight_of(x, s) > 1e-9 ? x[s->column + 1] / dc_weight_of(x, s) : 0.5;
    double excess = x[s->column + 2] - dc_true_bulge(x, s);
    *cost += gain * excess;
    if (gain * excess < 1e-7 || excess < 1e-10)
        return DAYCLEAR_OK;
    dc_sum_add(&benders->sum, s->column + 2, 1e6);
    dc_sum_add(&benders->sum, s->column, -1e6 * along * along);
    dc_sum_add(&benders->sum, s->column + 1, -1e6 * (1 - along) * (1 - along));
    return dc_benders_add_row(benders, -INFINITY, 0, 0, DC_AT_ONCE);
}

static void add_weights(const dc_bilevel *b, const dc_path *path, double sign) {
    for (const dc_segment *s = path->segments.at; s < path->segments.at + path->segments.count; s++)
        for (int end = 0; end < s->ends; end++)
            b->layers[s->level[end]] += sign * b->benders.x.at[s->column + end];
}

static void put_layers(dc_bilevel *b, const dc_path *path, double sign, double offset) {
    for (const dc_segment *s = path->segments.at; s < path->segments.at + path->segments.count; s++)
        for (int end = 0; end < s->ends; end++)
            dc_sum_add(&b->benders.sum, s->column + end,
                       sign * (b->layers[s->level[end]] - offset));
}

/* The layers become what a path's weight at each level counts in the row. */
static dc_status cut_layers(dc_bilevel *b, const dc_gradient *g, double upper) {
    double offset = b->layers[g->to->segments.at[0].level[0]];
    put_layers(b, g->to, 1, offset);
    put_layers(b, g->from, -1, offset);
    return dc_benders_add_row(&b->benders, -INFINITY, upper, 0, DC_AT_ONCE);
}

/* Sets each layer to how much more of its weight one path has at or above that level than the other
 * has. Returns the level where that is most. */
static size_t measure_layers(const dc_bilevel *b, const dc_gradient *g) {
    size_t most = 0;
    memset(b->layers, 0, b->levels.count * sizeof *b->layers);
    add_weights(b, g->to, 1);
    add_weights(b, g->from, -1);
    for (size_t i = b->levels.count - 1; i-- > 0;)
        b->layers[i] += b->layers[i + 1];
    for (size_t i = 0; i < b->levels.count; i++)
        most = b->layers[i] > b->layers[most] ? i : most;
    return most;
}

/* Two prices that differ at any level fill the line. */
static dc_status cut_slack(dc_bilevel *b, const dc_gradient *g) {
    size_t most = measure_layers(b, g);
    double used = g->slack >= 0 ? b->benders.x.at[g->slack] / g->span_mw : 1;
    if (b->layers[most] + used < 1 + least_share)
        return DAYCLEAR_OK;
    for (size_t i = 0; i < b->levels.count; i++)
        b->layers[i] = i >= most;
    if (g->slack >= 0)
        dc_sum_add(&b->benders.sum, g->slack, 1 / g->span_mw);
    return cut_layers(b, g, g->slack >= 0);
}

/* A rise in price is at least its rises between any of the levels. */
static dc_status cut_rise(dc_bilevel *b, const dc_gradient *g) {
    double rise = 0;
    (void)measure_layers(b, g);
    b->layers[0] = 0;
    for (size_t i = 1; i < b->levels.count; i++) {
        double step = b->layers[i] > 1e-9 ? b->levels.at[i] - b->levels.at[i - 1] : 0;
        rise += step * b->layers[i];
        b->layers[i] = b->layers[i - 1] + step;
    }
    if (rise < b->benders.x.at[g->rise] + 1e-6 + least_rise * fabs(b->benders.x.at[g->to->price]))
        return DAYCLEAR_OK;
    dc_sum_add(&b->benders.sum, g->rise, -1);
    return cut_layers(b, g, 0);
}

dc_status dc_bilevel_assess(void *bilevel, dc_benders *benders, double *cost) {
    dc_bilevel *b = bilevel;
    const dc_path *end = dc_path_of(b, b->contest->cases.count, 0);
    *cost = 0;
    for (size_t i = 0; i < benders->x.count; i++)
        *cost += benders->variables.at[i].cost * benders->x.at[i];
    for (const dc_path *path = b->paths; path < end; path++)
        for (size_t i = 0; i < path->segments.count; i++)
            if (dc_bulge_of(&path->segments.at[i]) > 1e-6)
                DC_TRY(cut_bulge(benders, &path->segments.at[i], cost));
    for (const dc_gradient *g = b->gradients.at; g < b->gradients.at + b->gradients.count; g++) {
        if (g->span_mw > 0)
            DC_TRY(cut_slack(b, g));
        if (g->rise >= 0)
            DC_TRY(cut_rise(b, g));
    }
    return DAYCLEAR_OK;
}
