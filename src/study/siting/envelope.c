#include "study/siting/envelope.h"

#include <string.h>

enum { MOST_SWEEPS = 60 };

static size_t square(int size) {
    return (size_t)size * (size_t)size;
}

void dc_envelope_shape(dc_envelope *envelope, const double *shift) {
    dc_envelope *e = envelope;
    double *mw = e->scratch;
    memset(e->form, 0, square(e->size) * sizeof *e->form);
    e->spread = 0;
    for (int k = 0; k < e->rank; k++) {
        const double *row = dc_line_of(e->root, e->size, k);
        dc_add_times(e->size, shift[k] / dc_dot(e->size, row, row), row, e->centre);
        memset(mw, 0, (size_t)e->size * sizeof *mw);
        for (int i = 0; i < e->rank; i++)
            dc_add_times(e->size, dc_line_of(e->axes, e->rank, k)[i],
                         dc_line_of(e->root, e->size, i), mw);
        for (int at = 0; at < e->size; at++)
            dc_add_times(e->size, e->stiffness[k] * mw[at], mw, dc_line_of(e->form, e->size, at));
        e->spread += 1 / (4 * e->stiffness[k]);
    }
}

dc_status dc_envelope_open(const dc_demand *demand, const double *price, double spread,
                           dc_arena *arena, dc_envelope *envelope) {
    int size = demand->candidates->location_count;
    dc_envelope *e = envelope;
    const double *last = dc_line_of(demand->root, size, size - 1);
    double *shift = NULL;
    *e = (dc_envelope){demand, size, size, demand->root};
    for (; e->rank > 0 && dc_dot(size, e->root, e->root) <= 1e-12 * (1 + dc_dot(size, last, last));
         e->rank--)
        e->root += size;
    DC_TRY(DC_ALLOC(arena, e->form, square(size)));
    DC_TRY(DC_ALLOC(arena, e->touch_mw, size));
    DC_TRY(DC_ALLOC(arena, e->scratch, size));
    DC_TRY(DC_ALLOC(arena, e->axes, square(e->rank)));
    DC_TRY(DC_ALLOC(arena, e->stiffness, e->rank));
    DC_TRY(DC_ALLOC(arena, shift, e->rank));
    DC_TRY(DC_CHECK(e->centre = dc_arena_copy(arena, price, (size_t)size, sizeof *price)));
    for (int k = 0; k < e->rank; k++) {
        dc_line_of(e->axes, e->rank, k)[k] = 1;
        e->stiffness[k] = e->rank / (4 * spread);
    }
    dc_envelope_shape(e, shift);
    return DAYCLEAR_OK;
}

double dc_envelope_slope(const dc_envelope *envelope, const dc_plane *plane, double *slope) {
    double length = 0;
    const dc_envelope *e = envelope;
    for (int at = 0; at < e->size; at++)
        e->scratch[at] = plane->price[at] + plane->tilt[at] - e->centre[at];
    for (int k = 0; k < e->rank; k++) {
        double along = dc_dot(e->size, dc_line_of(e->root, e->size, k), e->scratch);
        length += along * along;
        if (slope)
            slope[k] = along;
    }
    return length;
}

/* Returns how far it moved the point of touch, towards the location's limits. */
static double lean(dc_envelope *e, dc_plane *plane, int at) {
    const dc_location *location = &e->demand->candidates->locations[at];
    double rate = 2 * dc_line_of(e->form, e->size, at)[at];
    if (!(rate > 0))
        return 0;
    double free_mw = e->touch_mw[at] - rate * plane->tilt[at];
    double step = (fmax(location->low_mw, fmin(location->high_mw, free_mw)) - free_mw) / rate -
                  plane->tilt[at];
    if (step != 0)
        dc_add_times(e->size, 2 * step, dc_line_of(e->form, e->size, at), e->touch_mw);
    plane->tilt[at] = fabs(plane->tilt[at] + step) > 1e-12 ? plane->tilt[at] + step : 0;
    return fabs(step * rate);
}

static void find_height(const dc_envelope *e, dc_plane *plane) {
    const double *mean_mw = e->demand->mean_mw;
    double rise = 0;
    plane->leant = plane->value;
    for (int at = 0; at < e->size; at++) {
        const dc_location *location = &e->demand->candidates->locations[at];
        if (plane->tilt[at] != 0)
            plane->leant +=
                plane->tilt[at] *
                (mean_mw[at] - (plane->tilt[at] > 0 ? location->low_mw : location->high_mw));
        rise +=
            (plane->price[at] + plane->tilt[at] - e->centre[at]) * (e->touch_mw[at] - mean_mw[at]);
    }
    plane->height = plane->leant + rise / 2;
}

void dc_envelope_measure(dc_envelope *envelope, dc_plane *plane, double enough) {
    dc_envelope *e = envelope;
    memcpy(e->touch_mw, e->demand->mean_mw, (size_t)e->size * sizeof *e->touch_mw);
    for (int at = 0; at < e->size; at++)
        dc_add_times(e->size, 2 * (plane->price[at] + plane->tilt[at] - e->centre[at]),
                     dc_line_of(e->form, e->size, at), e->touch_mw);
    find_height(e, plane);
    double moved_mw = INFINITY;
    for (int sweep = 0; sweep < MOST_SWEEPS && moved_mw > 1e-6 && plane->height > enough; sweep++) {
        moved_mw = 0;
        for (int at = 0; at < e->size; at++)
            moved_mw += lean(e, plane, at);
        find_height(e, plane);
    }
}

/* W shrinks along the plane's slope alone. */
double dc_envelope_clear(dc_envelope *envelope, const dc_plane *plane, double *top) {
    dc_envelope *e = envelope;
    double rise = plane->height - plane->leant;
    double rate = rise > 0 ? dc_envelope_slope(e, plane, NULL) / (4 * rise) : 0;
    double kept = rate > 0 ? fmin(1, fmax(sqrt(rate / rise), (*top - plane->leant) / rise)) : 1;
    double before = e->spread + *top;
    for (int at = 0; at < e->size; at++)
        e->scratch[at] = (e->touch_mw[at] - e->demand->mean_mw[at]) / 2;
    for (int at = 0; kept < 1 && at < e->size; at++)
        dc_add_times(e->size, (kept - 1) / rise * e->scratch[at], e->scratch,
                     dc_line_of(e->form, e->size, at));
    e->spread += (1 / kept - 1) * rate;
    *top = fmax(*top, plane->leant + kept * rise);
    return e->spread + *top - before;
}
