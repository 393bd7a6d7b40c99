#include "auction/relaxation/hull.h"

#include <assert.h>
#include <math.h>

/* A chord across a linear order is furthest from the welfare curve at its middle: by its width in
 * MW times its width in price, over this. */
static const double CHORD_ERROR_DIVISOR = 8;

/* Adds a vertex. Both ends of the chord to it are raised by the chord's error, so that it lies
 * above the true welfare. */
static dc_status extend(dc_arena *arena, dc_hull *hull, double *raised, double supply_mw,
                        double price, double surplus) {
    dc_vertex vertex = {supply_mw, price, surplus - price * supply_mw, .column = DC_NONE};
    if (hull->vertices.count == 0)
        return DC_PUSH(arena, &hull->vertices, vertex);
    dc_vertex *last = &hull->vertices.at[hull->vertices.count - 1];
    if (last->supply_mw == supply_mw && last->price == price)
        return DAYCLEAR_OK;
    double chord_error =
        fmax(0, (supply_mw - last->supply_mw) * (price - last->price) / CHORD_ERROR_DIVISOR);
    last->welfare += fmax(0, chord_error - *raised);
    last->impact = -2 * fmax(chord_error, *raised);
    *raised = chord_error;
    vertex.welfare += chord_error;
    vertex.impact = -2 * chord_error;
    return DC_PUSH(arena, &hull->vertices, vertex);
}

static dc_status build(const dc_book *book, const dc_cell *cell, double error, dc_hull *hull) {
    const dc_point *points = cell->simple.points;
    double raised = 0;
    double below = points->price - book->lowest_price;
    DC_TRY(extend(book->arena, hull, &raised, points->before_mw, book->lowest_price,
                  cell->surplus[0] - below * points->before_mw));
    for (size_t i = 0; i < cell->simple.count; i++) {
        double from_mw = dc_point_after_mw(&points[i]);
        bool last = i + 1 == cell->simple.count;
        double rise_mw = last ? 0 : points[i + 1].before_mw - from_mw;
        double width = (last ? book->highest_price : points[i + 1].price) - points[i].price;
        int chords =
            (int)fmax(1, fmin(DC_MOST_CHORDS,
                              ceil(sqrt(fmax(0, rise_mw) * width / CHORD_ERROR_DIVISOR / error))));
        DC_TRY(extend(book->arena, hull, &raised, points[i].before_mw, points[i].price,
                      cell->surplus[i]));
        for (int chord = 0; chord < chords + last; chord++) {
            double share = (double)chord / chords;
            double supply_mw = from_mw + share * rise_mw;
            DC_TRY(extend(book->arena, hull, &raised, supply_mw, points[i].price + share * width,
                          cell->surplus[i] + share * width * (from_mw + supply_mw) / 2));
        }
    }
    return DAYCLEAR_OK;
}

static int compare_price(const void *price, const void *vertex) {
    return DC_COMPARE(*(const double *)price, ((const dc_vertex *)vertex)->price);
}

static int32_t first_from(const dc_hull *hull, double price) {
    return (int32_t)dc_lower_bound(&price, hull->vertices.at, hull->vertices.count,
                                   sizeof(dc_vertex), compare_price);
}

dc_status dc_hull_build(const dc_book *book, size_t cell, double error, double origin_price,
                        int impact_row, dc_lp *lp, dc_hull *hull) {
    *hull = (dc_hull){
        .balance = (int)cell, .price = DC_NONE, .impact = impact_row, .price_column = DC_NONE};
    DC_TRY(build(book, &book->cells[cell], error, hull));
    hull->span = (dc_span){0, (int32_t)hull->vertices.count - 1};
    int32_t origin = first_from(hull, origin_price);
    origin = origin < hull->span.last ? origin : hull->span.last;
    hull->origin = hull->vertices.at[origin];
    for (dc_vertex *v = hull->vertices.at; v <= hull->vertices.at + hull->span.last; v++)
        v->impact += (v->price - hull->origin.price) * (v->supply_mw - hull->origin.supply_mw);
    double need_mw = dc_cell_export_mw(book, cell) - hull->origin.supply_mw;
    dc_lp_set_row_bounds(lp, hull->balance, need_mw, need_mw);
    hull->convexity = dc_lp_add_row(lp, 1, 1, NULL, 0);
    if (book->has_rule) {
        hull->price_column = dc_lp_add_column(lp, book->lowest_price, book->highest_price, 0);
        hull->price = dc_lp_add_row(lp, -hull->origin.price, -hull->origin.price,
                                    &(dc_term){hull->price_column, -1}, 1);
    }
    return dc_hull_add(hull, lp, book->arena, origin);
}

dc_span dc_hull_narrow(const dc_hull *hull, dc_span span, double low, double high) {
    int32_t first = first_from(hull, low - DC_PRICE_TOLERANCE) - 1;
    int32_t last = first_from(hull, high + DC_PRICE_TOLERANCE);
    return (dc_span){first > span.first ? first : span.first, last < span.last ? last : span.last};
}

dc_status dc_hull_add(dc_hull *hull, dc_lp *lp, dc_arena *arena, int32_t vertex) {
    dc_vertex *v = &hull->vertices.at[vertex];
    if (v->column != DC_NONE && !v->active)
        dc_lp_set_column_bounds(lp, v->column, 0, 1);
    if (!v->active)
        DC_TRY(DC_PUSH(arena, &hull->in_lp, vertex));
    v->active = true;
    v->age = 0;
    if (v->column >= 0)
        return DAYCLEAR_OK;
    dc_term terms[] = {{hull->convexity, 1},
                       {hull->balance, v->supply_mw - hull->origin.supply_mw},
                       {hull->price, v->price - hull->origin.price},
                       {hull->impact, DC_IMPACT_SCALE * v->impact}};
    for (size_t i = 1; i < DC_COUNT(terms); i++)
        terms[i].value = fabs(terms[i].value) < DC_SMALLEST_COEFFICIENT ? 0 : terms[i].value;
    v->column = dc_lp_add_column(lp, 0, 1, v->welfare - hull->origin.welfare);
    size_t absent = (size_t)(hull->price == DC_NONE ? 2 : hull->impact == DC_NONE);
    dc_lp_set_column(lp, v->column, terms, DC_COUNT(terms) - absent);
    return DAYCLEAR_OK;
}

static bool holds(dc_span span, int32_t vertex) {
    return vertex >= span.first && vertex <= span.last;
}

/* With the span's ends in it, the LP can reach every volume that the path can. */
dc_status dc_hull_restrict(dc_hull *hull, dc_lp *lp, dc_arena *arena, dc_span span) {
    size_t kept = 0;
    assert(span.first <= span.last && "propagation drops a node with an empty span");
    for (size_t i = 0; i < hull->in_lp.count; i++) {
        int32_t vertex = hull->in_lp.at[i];
        dc_vertex *v = &hull->vertices.at[vertex];
        v->age = dc_lp_value(lp, v->column) > 0 ? 0 : v->age + 1;
        if (holds(span, vertex) && v->age <= DC_MOST_VERTEX_AGE) {
            hull->in_lp.at[kept++] = vertex;
            continue;
        }
        v->active = false;
        dc_lp_set_column_bounds(lp, v->column, 0, 0);
    }
    hull->in_lp.count = kept;
    hull->span = span;
    DC_TRY(dc_hull_add(hull, lp, arena, span.first));
    return dc_hull_add(hull, lp, arena, span.last);
}

typedef struct {
    double volume, price, impact;
} duals;

static duals duals_of(const dc_hull *hull, const dc_lp *lp) {
    return (duals){dc_lp_dual(lp, hull->balance), dc_lp_dual(lp, hull->price),
                   DC_IMPACT_SCALE * dc_lp_dual(lp, hull->impact)};
}

static double reduced_value(const dc_hull *hull, duals d, int32_t vertex) {
    const dc_vertex *v = &hull->vertices.at[vertex];
    return v->welfare - hull->origin.welfare - d.volume * (v->supply_mw - hull->origin.supply_mw) -
           d.price * (v->price - hull->origin.price) - d.impact * v->impact;
}

static double best_reduced_value(const dc_hull *hull, duals d, int32_t *best) {
    double most = -INFINITY;
    for (int32_t vertex = hull->span.first; vertex <= hull->span.last; vertex++) {
        double value = reduced_value(hull, d, vertex);
        if (value > most) {
            most = value;
            *best = vertex;
        }
    }
    return most;
}

/* The solution's convex combination of vertices. */
typedef struct {
    double reduced_value, supply_mw;
    dc_span support;
} combination;

static combination combination_of(const dc_hull *hull, const dc_lp *lp, duals d) {
    combination m = {.support = {INT32_MAX, -1}};
    for (size_t i = 0; i < hull->in_lp.count; i++) {
        int32_t vertex = hull->in_lp.at[i];
        double weight = dc_lp_value(lp, hull->vertices.at[vertex].column);
        if (weight == 0)
            continue;
        m.reduced_value += weight * reduced_value(hull, d, vertex);
        m.supply_mw += weight * hull->vertices.at[vertex].supply_mw;
        m.support.first =
            weight > DC_LEAST_VERTEX_WEIGHT && vertex < m.support.first ? vertex : m.support.first;
        m.support.last =
            weight > DC_LEAST_VERTEX_WEIGHT && vertex > m.support.last ? vertex : m.support.last;
    }
    return m;
}

double dc_hull_gain(const dc_hull *hull, const dc_lp *lp, int32_t *best) {
    duals d = duals_of(hull, lp);
    return fmax(0, best_reduced_value(hull, d, best) - combination_of(hull, lp, d).reduced_value);
}

dc_span dc_hull_trim(const dc_hull *hull, const dc_lp *lp, double slack, double *least_fall) {
    duals d = duals_of(hull, lp);
    dc_span span = hull->span;
    int32_t best = span.first;
    double most = best_reduced_value(hull, d, &best);
    for (int way = -1; way <= 1; way += 2) {
        for (int32_t *end = way > 0 ? &span.first : &span.last; *end != best; *end += way) {
            double fall =
                most - dc_most(reduced_value(hull, d, *end), reduced_value(hull, d, *end + way));
            if (fall <= slack)
                break;
            *least_fall = dc_least(*least_fall, fall);
        }
    }
    return span;
}

double dc_hull_violation(const dc_hull *hull, const dc_lp *lp, int32_t *between) {
    duals d = duals_of(hull, lp);
    combination m = combination_of(hull, lp, d);
    if (m.support.last - m.support.first < 2 || d.price == 0)
        return 0;
    const dc_vertex *v = hull->vertices.at;
    int32_t right = m.support.first + 1;
    while (right < m.support.last && v[right].supply_mw < m.supply_mw)
        right++;
    double width_mw = v[right].supply_mw - v[right - 1].supply_mw;
    double share =
        width_mw > 0 ? fmin(1, fmax(0, (m.supply_mw - v[right - 1].supply_mw) / width_mw)) : 1;
    *between = right == m.support.last || (share < DC_ROUND_UP && right - 1 > m.support.first)
                   ? right - 1
                   : right;
    return m.reduced_value - ((1 - share) * reduced_value(hull, d, right - 1) +
                              share * reduced_value(hull, d, right));
}
