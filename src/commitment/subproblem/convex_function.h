/* Convex functions of one variable, in linear and quadratic pieces: what the dynamic programmes of
 * units and storage carry from period to period. */
#ifndef DC_COMMITMENT_SUBPROBLEM_CONVEX_FUNCTION_H
#define DC_COMMITMENT_SUBPROBLEM_CONVEX_FUNCTION_H

#include "base/memory.h"

/* fmin, without its call into the maths library. */
static inline double dc_lesser(double a, double b) {
    return a < b ? a : b;
}

typedef struct {
    double length;
    double slope, slope_rise; /* the slope at the piece's start, and its increase over the piece */
} dc_piece;

typedef struct {
    double from, to;
    double value; /* at `from`; INFINITY if the function is defined nowhere */
    int count;
    const dc_piece *pieces;
} dc_convex;

/* Memory for pieces. Once it is full, new functions come out undefined, and the caller must clear
 * the buffer and start again. */
typedef struct {
    dc_piece *pieces;
    size_t used, capacity;
    bool full;
} dc_piece_buffer;

/* Invalidates every function in the buffer. Enlarges it if it was full. */
dc_status dc_piece_buffer_clear(dc_piece_buffer *buffer, dc_arena *arena);

dc_convex dc_convex_point(double at, double value);

/* Adds a piece to the function that was made last. One without length is left out. */
void dc_convex_extend(dc_piece_buffer *buffer, dc_convex *f, dc_piece piece);

/* f + g, where both are defined and up to `to`. */
dc_convex dc_convex_add(dc_piece_buffer *buffer, const dc_convex *f, const dc_convex *g, double to);

/* The infimal convolution: x -> the least f(u) + g(x - u) with u up to `to`. The pieces of g must
 * be linear. */
dc_convex dc_convex_convolve(dc_piece_buffer *buffer, const dc_convex *f, double to,
                             const dc_convex *g);

/* The minimum, and the lowest argument that attains it. */
double dc_convex_minimum(const dc_convex *f, double *at);

bool dc_convex_differ_by_constant(const dc_convex *f, const dc_convex *g);

#endif
