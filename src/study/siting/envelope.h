/* A quadratic function of demand that is to lie above the cost of delivery from given sites. Its
 * expectation is then a limit on that of the cost, under any distribution that has the mean and at
 * most the covariance (section 4.4).
 *
 * The cost is the highest of many planes, one for each vertex of the transport problem's dual. The
 * function is kept as its conjugate, which tells how high it must stand to clear a plane.
 *
 * Demand is the mean plus root' u, where u has at most the identity as its covariance. In u a plane
 * has the slope a = root price, and needs the height value + (a - y)' W (a - y). */
#ifndef DC_STUDY_SITING_ENVELOPE_H
#define DC_STUDY_SITING_ENVELOPE_H

#include "solver/dense.h"
#include "study/siting/candidates.h"

typedef struct {
    double *price; /* [location]: its slope */
    double value;  /* at the mean */
    /* Leaning it by `tilt` lowers it only outside demand's limits. Its value is then `leant`. */
    double *tilt, leant;
    double height; /* that the function needs for it */
    double weight; /* in the worst distribution */
    double merit;  /* for choosing among planes */
} dc_plane;

typedef DC_VECTOR(dc_plane) dc_planes;

typedef struct {
    const dc_demand *demand;
    int size, rank;           /* of demand, and of its covariance */
    const double *root;       /* [rank][location] */
    double *axes, *stiffness; /* W's eigenvectors, in rows, and its eigenvalues */
    double *form, *centre;    /* W and y, for prices in place of slopes */
    double spread;            /* the function's expectation, less its height */
    double *scratch;          /* [location] */
    double *touch_mw;         /* [location]: where it would meet the plane that was last measured */
} dc_envelope;

/* A first guess, which lies `spread` above the plane with this slope. */
dc_status dc_envelope_open(const dc_demand *demand, const double *price, double spread,
                           dc_arena *arena, dc_envelope *envelope);

/* Follows a change of the axes or the stiffness, and moves y by `shift`. */
void dc_envelope_shape(dc_envelope *envelope, const double *shift);

/* Sets a - y of the plane as it leans, unless `slope` is NULL. Returns its length, squared. */
double dc_envelope_slope(const dc_envelope *envelope, const dc_plane *plane, double *slope);

/* Sets the plane's tilt and height, and the point of touch. Any height below `enough` will do. */
void dc_envelope_measure(dc_envelope *envelope, dc_plane *plane, double enough);

/* Makes the function steeper, and raises *top, whichever is cheaper, until it clears the plane that
 * was last measured. It then clears all that it did. Returns what that adds to its expectation. */
double dc_envelope_clear(dc_envelope *envelope, const dc_plane *plane, double *top);

/* The function of least expectation above the planes as they lean, and their weights. It may expect
 * up to `slack` more, which keeps it from being flat where no planes differ yet. */
dc_status dc_envelope_fit(dc_envelope *envelope, dc_planes *planes, double slack,
                          dc_lp_limits limits, dc_arena *scratch);

/* A distribution with the moments, with a point for each plane that has weight. */
dc_status dc_envelope_worst(const dc_envelope *envelope, const dc_planes *planes, double slack,
                            dc_arena *scratch, dc_arena *arena, dc_samples *worst);

/* Calls `visit` with each vertex's prices of capacity and of demand, until that fails or the time
 * is up. *all says whether it met them all. */
typedef dc_status (*dc_vertex_visitor)(void *context, const double *site_price,
                                       const double *price);
dc_status dc_walk_vertices(const dc_candidates *candidates, const double *built,
                           dc_lp_limits limits, dc_arena *arena, dc_vertex_visitor visit,
                           void *context, bool *all);

/* How many it would meet, at most. */
double dc_count_vertices(const dc_candidates *candidates, const double *built);

#endif
