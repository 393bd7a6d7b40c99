/* The envelope's linear algebra: the height that a plane needs, and rank-one updates to cover it.
 */
#include "study/siting/envelope.h"

#include <string.h>

static size_t square(int size) {
    return (size_t)size * (size_t)size;
}

void dc_envelope_update(dc_envelope *envelope, const double *shift) {
    dc_envelope *e = envelope;
    double *mw = e->scratch;
    memset(e->form, 0, square(e->size) * sizeof *e->form);
    e->spread = 0;
    for (int k = 0; k < e->rank; k++) {
        const double *row = dc_matrix_row(e->root, e->size, k);
        dc_add_scaled(e->size, shift[k] / dc_dot(e->size, row, row), row, e->centre);
        memset(mw, 0, (size_t)e->size * sizeof *mw);
        for (int i = 0; i < e->rank; i++)
            dc_add_scaled(e->size, dc_matrix_row(e->eigenvectors, e->rank, k)[i],
                          dc_matrix_row(e->root, e->size, i), mw);
        for (int at = 0; at < e->size; at++)
            dc_add_scaled(e->size, e->eigenvalues[k] * mw[at], mw,
                          dc_matrix_row(e->form, e->size, at));
        e->spread += 1 / (4 * e->eigenvalues[k]);
    }
}

dc_status dc_envelope_open(const dc_demand *demand, const double *price, double spread,
                           dc_arena *arena, dc_envelope *envelope) {
    int size = demand->candidates->location_count;
    dc_envelope *e = envelope;
    const double *last = dc_matrix_row(demand->root, size, size - 1);
    double *shift = NULL;
    *e = (dc_envelope){demand, size, size, demand->root};
    for (; e->rank > 0 && dc_dot(size, e->root, e->root) <=
                              DC_SITING_RANK_TOLERANCE * (1 + dc_dot(size, last, last));
         e->rank--)
        e->root += size;
    DC_TRY(DC_ALLOC(arena, e->form, square(size)));
    DC_TRY(DC_ALLOC(arena, e->contact_mw, size));
    DC_TRY(DC_ALLOC(arena, e->scratch, size));
    DC_TRY(DC_ALLOC(arena, e->eigenvectors, square(e->rank)));
    DC_TRY(DC_ALLOC(arena, e->eigenvalues, e->rank));
    DC_TRY(DC_ALLOC(arena, shift, e->rank));
    e->centre = dc_arena_copy(arena, price, (size_t)size, sizeof *price);
    DC_TRY(DC_CHECK(e->centre));
    for (int k = 0; k < e->rank; k++) {
        dc_matrix_row(e->eigenvectors, e->rank, k)[k] = 1;
        e->eigenvalues[k] = e->rank / (4 * spread);
    }
    dc_envelope_update(e, shift);
    return DAYCLEAR_OK;
}

double dc_envelope_slope(const dc_envelope *envelope, const dc_plane *plane, double *slope) {
    double length = 0;
    const dc_envelope *e = envelope;
    for (int at = 0; at < e->size; at++)
        e->scratch[at] = plane->price[at] + plane->tilt[at] - e->centre[at];
    for (int k = 0; k < e->rank; k++) {
        double along = dc_dot(e->size, dc_matrix_row(e->root, e->size, k), e->scratch);
        length += along * along;
        if (slope)
            slope[k] = along;
    }
    return length;
}

/* One step of coordinate descent: sets the tilt at one location so that the point of contact is
 * within its limits. Returns how far that point moved. */
static double update_tilt(dc_envelope *e, dc_plane *plane, int at) {
    const dc_location *location = &e->demand->candidates->locations[at];
    double rate = 2 * dc_matrix_row(e->form, e->size, at)[at];
    if (!(rate > 0))
        return 0;
    double free_mw = e->contact_mw[at] - rate * plane->tilt[at];
    double step = (fmax(location->low_mw, fmin(location->high_mw, free_mw)) - free_mw) / rate -
                  plane->tilt[at];
    if (step != 0)
        dc_add_scaled(e->size, 2 * step, dc_matrix_row(e->form, e->size, at), e->contact_mw);
    plane->tilt[at] =
        fabs(plane->tilt[at] + step) > DC_PLANE_LEAST_TILT ? plane->tilt[at] + step : 0;
    return fabs(step * rate);
}

static void find_height(const dc_envelope *e, dc_plane *plane) {
    const double *mean_mw = e->demand->mean_mw;
    double rise = 0;
    plane->tilted_value = plane->value;
    for (int at = 0; at < e->size; at++) {
        const dc_location *location = &e->demand->candidates->locations[at];
        if (plane->tilt[at] != 0)
            plane->tilted_value +=
                plane->tilt[at] *
                (mean_mw[at] - (plane->tilt[at] > 0 ? location->low_mw : location->high_mw));
        rise += (plane->price[at] + plane->tilt[at] - e->centre[at]) *
                (e->contact_mw[at] - mean_mw[at]);
    }
    plane->height = plane->tilted_value + rise / 2;
}

void dc_envelope_measure(dc_envelope *envelope, dc_plane *plane, double enough) {
    dc_envelope *e = envelope;
    memcpy(e->contact_mw, e->demand->mean_mw, (size_t)e->size * sizeof *e->contact_mw);
    for (int at = 0; at < e->size; at++)
        dc_add_scaled(e->size, 2 * (plane->price[at] + plane->tilt[at] - e->centre[at]),
                      dc_matrix_row(e->form, e->size, at), e->contact_mw);
    find_height(e, plane);
    double moved_mw = INFINITY;
    for (int sweep = 0; sweep < DC_PLANE_MOST_SWEEPS && moved_mw > DC_PLANE_SWEEP_TOLERANCE_MW &&
                        plane->height > enough;
         sweep++) {
        moved_mw = 0;
        for (int at = 0; at < e->size; at++)
            moved_mw += update_tilt(e, plane, at);
        find_height(e, plane);
    }
}

/* A rank-one update: W shrinks only in the direction of the plane's slope. */
double dc_envelope_raise(dc_envelope *envelope, const dc_plane *plane, double *top) {
    dc_envelope *e = envelope;
    double rise = plane->height - plane->tilted_value;
    double rate = rise > 0 ? dc_envelope_slope(e, plane, NULL) / (4 * rise) : 0;
    double kept =
        rate > 0 ? fmin(1, fmax(sqrt(rate / rise), (*top - plane->tilted_value) / rise)) : 1;
    double before = e->spread + *top;
    for (int at = 0; at < e->size; at++)
        e->scratch[at] = (e->contact_mw[at] - e->demand->mean_mw[at]) / 2;
    for (int at = 0; kept < 1 && at < e->size; at++)
        dc_add_scaled(e->size, (kept - 1) / rise * e->scratch[at], e->scratch,
                      dc_matrix_row(e->form, e->size, at));
    e->spread += (1 / kept - 1) * rate;
    *top = fmax(*top, plane->tilted_value + kept * rise);
    return e->spread + *top - before;
}
