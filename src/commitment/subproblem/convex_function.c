/* Sums, infimal convolutions and minima of convex piecewise-quadratic functions. */
#include "commitment/subproblem/convex_function.h"

#include "commitment/tolerances.h"

#include <math.h>

dc_status dc_piece_buffer_clear(dc_piece_buffer *buffer, dc_arena *arena) {
    if (buffer->full || !buffer->pieces) {
        buffer->capacity = buffer->capacity ? 2 * buffer->capacity : DC_FIRST_PIECE_CAPACITY;
        DC_TRY(DC_ALLOC(arena, buffer->pieces, buffer->capacity));
    }
    buffer->used = 0;
    buffer->full = false;
    return DAYCLEAR_OK;
}

dc_convex dc_convex_point(double at, double value) {
    return (dc_convex){at, at, value, 0, NULL};
}

void dc_convex_extend(dc_piece_buffer *buffer, dc_convex *f, dc_piece piece) {
    if (!(piece.length > 0))
        return;
    if (buffer->used == buffer->capacity) {
        buffer->full = true;
        f->value = INFINITY;
        return;
    }
    f->to += piece.length;
    dc_piece *next = &buffer->pieces[buffer->used];
    /* Tiny pieces from rounding would make functions of one shape look different. */
    if (f->count &&
        (piece.length < DC_SHORTEST_PIECE_MW ||
         (next[-1].slope == piece.slope && next[-1].slope_rise == 0 && piece.slope_rise == 0))) {
        next[-1].length += piece.length;
        return;
    }
    f->pieces = f->count++ ? f->pieces : next;
    *next = piece;
    buffer->used++;
}

/* A walk along a function: what is left of the present piece, and the pieces after it. */
typedef struct {
    dc_piece rest;
    const dc_piece *next;
    int left;
} walk;

static bool has_more(walk *w) {
    if (w->rest.length <= 0 && w->left > 0) {
        w->rest = *w->next++;
        w->left--;
    }
    return w->rest.length > 0;
}

static dc_piece take(walk *w, double length) {
    dc_piece taken = {length, w->rest.slope, 0};
    if (w->rest.slope_rise != 0) {
        taken.slope_rise = w->rest.slope_rise * length / w->rest.length;
        w->rest.slope += taken.slope_rise;
        w->rest.slope_rise -= taken.slope_rise;
    }
    w->rest.length -= length;
    return taken;
}

static double rise(dc_piece piece) {
    return piece.length * (piece.slope + piece.slope_rise / 2);
}

/* Returns the value there. */
static double walk_to(const dc_convex *f, double at, walk *w) {
    double value = f->value;
    *w = (walk){.next = f->pieces, .left = f->count};
    for (double distance = at - f->from; distance > 0 && has_more(w);) {
        dc_piece piece = take(w, dc_lesser(distance, w->rest.length));
        value += rise(piece);
        distance -= piece.length;
    }
    return value;
}

dc_convex dc_convex_add(dc_piece_buffer *buffer, const dc_convex *f, const dc_convex *g,
                        double to) {
    double from = f->from > g->from ? f->from : g->from;
    double distance = dc_lesser(to, dc_lesser(f->to, g->to)) - from;
    if (distance < -DC_DP_ROUNDING_MW || isinf(f->value) || isinf(g->value))
        return dc_convex_point(from, INFINITY);
    walk a;
    walk b;
    dc_convex sum = dc_convex_point(from, walk_to(f, from, &a) + walk_to(g, from, &b));
    while (distance > 0 && has_more(&a) && has_more(&b)) {
        double length = dc_lesser(distance, dc_lesser(a.rest.length, b.rest.length));
        dc_piece one = take(&a, length);
        dc_piece other = take(&b, length);
        dc_convex_extend(
            buffer, &sum,
            (dc_piece){length, one.slope + other.slope, one.slope_rise + other.slope_rise});
        distance -= length;
    }
    return sum;
}

/* How far into the piece its slope stays below the given one. */
static double length_below(dc_piece piece, double slope) {
    if (piece.slope >= slope)
        return 0;
    return piece.slope + piece.slope_rise <= slope
               ? piece.length
               : piece.length * (slope - piece.slope) / piece.slope_rise;
}

/* The convolution of convex functions has the pieces of both, in order of slope. */
dc_convex dc_convex_convolve(dc_piece_buffer *buffer, const dc_convex *f, double to,
                             const dc_convex *g) {
    dc_convex merged = dc_convex_point(f->from + g->from, f->value + g->value);
    walk w = {.next = f->pieces, .left = f->count};
    double distance = dc_lesser(to, f->to) - f->from;
    for (int i = 0; i <= g->count; i++) {
        double slope = i < g->count ? g->pieces[i].slope : INFINITY;
        for (bool whole = true; whole && distance > 0 && has_more(&w);) {
            double length = dc_lesser(distance, length_below(w.rest, slope));
            whole = length == w.rest.length;
            dc_convex_extend(buffer, &merged, take(&w, length));
            distance -= length;
        }
        if (i < g->count)
            dc_convex_extend(buffer, &merged, g->pieces[i]);
    }
    return merged;
}

double dc_convex_minimum(const dc_convex *f, double *at) {
    double value = f->value;
    *at = f->from;
    for (int i = 0; i < f->count && f->pieces[i].slope < 0; i++) {
        walk w = {f->pieces[i], NULL, 0};
        dc_piece falling = take(&w, length_below(w.rest, 0));
        value += rise(falling);
        *at += falling.length;
    }
    return value;
}

bool dc_convex_differ_by_constant(const dc_convex *f, const dc_convex *g) {
    if (f->count != g->count || fabs(f->from - g->from) > DC_SAME_BREAKPOINT_MW)
        return false;
    for (int i = 0; f->pieces != g->pieces && i < f->count; i++)
        if (fabs(f->pieces[i].length - g->pieces[i].length) > DC_SAME_BREAKPOINT_MW ||
            fabs(f->pieces[i].slope - g->pieces[i].slope) > DC_SAME_SLOPE ||
            fabs(f->pieces[i].slope_rise - g->pieces[i].slope_rise) > DC_SAME_SLOPE)
            return false;
    return true;
}
