#include "commitment/subproblem/convex_function.h"

#include <math.h>

static const double hair_mw = 1e-9;

dc_status dc_piece_buffer_clear(dc_piece_buffer *shop, dc_arena *arena) {
    if (shop->full || !shop->pieces) {
        shop->capacity = shop->capacity ? 2 * shop->capacity : 1024;
        DC_TRY(DC_ALLOC(arena, shop->pieces, shop->capacity));
    }
    shop->used = 0;
    shop->full = false;
    return DAYCLEAR_OK;
}

dc_convex dc_convex_point(double at, double value) {
    return (dc_convex){at, at, value, 0, NULL};
}

void dc_convex_extend(dc_piece_buffer *shop, dc_convex *f, dc_piece piece) {
    if (!(piece.length > 0))
        return;
    if (shop->used == shop->capacity) {
        shop->full = true;
        f->value = INFINITY;
        return;
    }
    f->to += piece.length;
    dc_piece *next = &shop->pieces[shop->used];
    /* Slivers from rounding would keep like functions from being seen as such. */
    if (f->count && (piece.length < 1e-3 * hair_mw ||
                     (next[-1].slope == piece.slope && next[-1].bend == 0 && piece.bend == 0))) {
        next[-1].length += piece.length;
        return;
    }
    f->pieces = f->count++ ? f->pieces : next;
    *next = piece;
    shop->used++;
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
    if (w->rest.bend != 0) {
        taken.bend = w->rest.bend * length / w->rest.length;
        w->rest.slope += taken.bend;
        w->rest.bend -= taken.bend;
    }
    w->rest.length -= length;
    return taken;
}

static double rise(dc_piece piece) {
    return piece.length * (piece.slope + piece.bend / 2);
}

/* Returns the value there. */
static double walk_to(const dc_convex *f, double at, walk *w) {
    double value = f->value;
    *w = (walk){.next = f->pieces, .left = f->count};
    for (double way = at - f->from; way > 0 && has_more(w);) {
        dc_piece piece = take(w, dc_lesser(way, w->rest.length));
        value += rise(piece);
        way -= piece.length;
    }
    return value;
}

dc_convex dc_convex_add(dc_piece_buffer *shop, const dc_convex *f, const dc_convex *g, double to) {
    double from = f->from > g->from ? f->from : g->from;
    double way = dc_lesser(to, dc_lesser(f->to, g->to)) - from;
    if (way < -hair_mw || isinf(f->value) || isinf(g->value))
        return dc_convex_point(from, INFINITY);
    walk a;
    walk b;
    dc_convex sum = dc_convex_point(from, walk_to(f, from, &a) + walk_to(g, from, &b));
    while (way > 0 && has_more(&a) && has_more(&b)) {
        double length = dc_lesser(way, dc_lesser(a.rest.length, b.rest.length));
        dc_piece one = take(&a, length);
        dc_piece other = take(&b, length);
        dc_convex_extend(shop, &sum,
                         (dc_piece){length, one.slope + other.slope, one.bend + other.bend});
        way -= length;
    }
    return sum;
}

/* How far into the piece its slope stays below the given one. */
static double length_below(dc_piece piece, double slope) {
    if (piece.slope >= slope)
        return 0;
    return piece.slope + piece.bend <= slope ? piece.length
                                             : piece.length * (slope - piece.slope) / piece.bend;
}

/* The pieces of both, in order of slope. */
dc_convex dc_convex_convolve(dc_piece_buffer *shop, const dc_convex *f, double to,
                             const dc_convex *g) {
    dc_convex merged = dc_convex_point(f->from + g->from, f->value + g->value);
    walk w = {.next = f->pieces, .left = f->count};
    double way = dc_lesser(to, f->to) - f->from;
    for (int i = 0; i <= g->count; i++) {
        double slope = i < g->count ? g->pieces[i].slope : INFINITY;
        for (bool whole = true; whole && way > 0 && has_more(&w);) {
            double length = dc_lesser(way, length_below(w.rest, slope));
            whole = length == w.rest.length;
            dc_convex_extend(shop, &merged, take(&w, length));
            way -= length;
        }
        if (i < g->count)
            dc_convex_extend(shop, &merged, g->pieces[i]);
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

bool dc_convex_alike(const dc_convex *f, const dc_convex *g) {
    if (f->count != g->count || fabs(f->from - g->from) > 1e-2 * hair_mw)
        return false;
    for (int i = 0; f->pieces != g->pieces && i < f->count; i++)
        if (fabs(f->pieces[i].length - g->pieces[i].length) > 1e-2 * hair_mw ||
            fabs(f->pieces[i].slope - g->pieces[i].slope) > 1e-11 ||
            fabs(f->pieces[i].bend - g->pieces[i].bend) > 1e-11)
            return false;
    return true;
}
