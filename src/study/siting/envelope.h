/* The envelope: a quadratic function of demand that must lie above the delivery cost of given
 * sites. Its expectation then bounds the expected cost under any distribution with the given mean
 * and at most the given covariance (Gourtani, section 4.4). See docs/models/siting.md for the
 * symbols.
 *
 * The delivery cost is the maximum of many planes, one for each vertex of the transport problem's
 * dual (S3). The envelope is kept as its convex conjugate, a matrix W and a vector y, which gives
 * directly the height at which it covers a plane (S9).
 *
 * Demand is the mean plus root' u, where the covariance of u is at most the identity. In terms of
 * u, a plane has the slope a = root price, and needs the height value + (a - y)' W (a - y). */
#ifndef DC_STUDY_SITING_ENVELOPE_H
#define DC_STUDY_SITING_ENVELOPE_H

#include "solver/dense.h"
#include "study/siting/candidates.h"

typedef struct {
    double *price; /* [location]: its slope */
    double value;  /* at the mean */
    /* The multipliers of demand's limits (S10). Adding them to the slope lowers the plane only
     * outside those limits. Its value at the mean is then `tilted_value`. */
    double *tilt, tilted_value;
    double height; /* at which the envelope covers it */
    double weight; /* its probability in the worst distribution */
    double score;  /* planes with higher scores are kept */
} dc_plane;

typedef DC_VECTOR(dc_plane) dc_planes;

typedef struct {
    const dc_demand *demand;
    int size, rank;                     /* of demand, and of its covariance */
    const double *root;                 /* [rank][location] */
    double *eigenvectors, *eigenvalues; /* of W; the vectors are in rows */
    double *form, *centre;              /* W and y, in terms of prices in place of slopes */
    double spread;      /* the envelope's expectation less its height: trace(W^-1) / 4 */
    double *scratch;    /* [location] */
    double *contact_mw; /* [location]: where it would touch the plane that was last measured */
} dc_envelope;

/* A first guess, whose expectation lies `spread` above the plane with these prices. */
dc_status dc_envelope_open(const dc_demand *demand, const double *price, double spread,
                           dc_arena *arena, dc_envelope *envelope);

/* Updates `form` and `spread` from the eigenvectors and eigenvalues, and moves y by `shift`. */
void dc_envelope_update(dc_envelope *envelope, const double *shift);

/* Sets `slope`, unless it is NULL, to a - y for the tilted plane. Returns its squared length. */
double dc_envelope_slope(const dc_envelope *envelope, const dc_plane *plane, double *slope);

/* Sets the plane's tilt and height, and the point of contact. It stops improving the tilt once the
 * height is below `enough`. */
void dc_envelope_measure(dc_envelope *envelope, dc_plane *plane, double enough);

/* Makes the envelope cover the plane that was last measured, by the cheapest mix of more curvature
 * and a greater height *top. It still covers every plane that it did. Returns the rise in its
 * expectation. */
double dc_envelope_raise(dc_envelope *envelope, const dc_plane *plane, double *top);

/* Solves (S9) for the tilted planes, and sets their weights from the duals. Regularisation may add
 * up to `slack` to the expectation; it keeps W finite in directions in which no planes differ yet.
 */
dc_status dc_envelope_fit(dc_envelope *envelope, dc_planes *planes, double slack,
                          dc_lp_limits limits, dc_arena *scratch);

/* Builds a worst distribution that has the given moments, with one point for each plane that has
 * weight. */
dc_status dc_envelope_worst(const dc_envelope *envelope, const dc_planes *planes, double slack,
                            dc_arena *scratch, dc_arena *arena, dc_samples *worst);

/* Calls `visit` with each dual vertex's prices of capacity and of demand, until it fails or the
 * time is up. *all says whether every vertex was visited. */
typedef dc_status (*dc_vertex_visitor)(void *context, const double *site_price,
                                       const double *price);
dc_status dc_enumerate_vertices(const dc_candidates *candidates, const double *built,
                                dc_lp_limits limits, dc_arena *arena, dc_vertex_visitor visit,
                                void *context, bool *all);

/* An upper bound on the number of those vertices. */
double dc_count_vertices(const dc_candidates *candidates, const double *built);

#endif
