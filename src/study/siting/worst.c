/* The worst distribution on given planes. With their weights fixed, the best function follows from
 * the covariance of their slopes, and it touches them at points that have the moments. Leaning the
 * planes and fitting in turn brings those points within demand's limits. */
#include "study/siting/envelope.h"

#include <string.h>

enum { MOST_TURNS = 300 };

/* The largest share, up to 1, of a move from the mean that stays within demand's limits. */
static double room_for(const dc_envelope *e, const double *move_mw) {
    double share = 1;
    for (int at = 0; at < e->size; at++) {
        const dc_location *location = &e->demand->candidates->locations[at];
        if (fabs(move_mw[at]) > 1e-9)
            share = fmin(share, ((move_mw[at] > 0 ? location->high_mw : location->low_mw) -
                                 e->demand->mean_mw[at]) /
                                    move_mw[at]);
    }
    return fmax(0, share);
}

static void subtract_mean(const dc_samples *samples, double *mean) {
    dc_samples_mean(samples, mean);
    for (size_t i = 0; i < samples->count; i++)
        dc_add_times(samples->size, -1, mean, dc_sample(samples, i));
}

/* From moves to demands. None of its steps adds to the covariance. */
static void keep_within(const dc_envelope *e, const dc_samples *samples, double *scratch) {
    double share = 1;
    for (size_t i = 0; i < samples->count; i++) {
        double own = room_for(e, dc_sample(samples, i));
        for (int at = 0; at < e->size; at++)
            dc_sample(samples, i)[at] *= own;
    }
    subtract_mean(samples, scratch);
    for (size_t i = 0; i < samples->count; i++)
        share = fmin(share, room_for(e, dc_sample(samples, i)));
    for (size_t i = 0; i < samples->count * (size_t)e->size; i++)
        samples->values[i] = e->demand->mean_mw[i % (size_t)e->size] + share * samples->values[i];
}

typedef struct {
    dc_envelope envelope;
    dc_planes planes;
    dc_samples slopes; /* [plane], with its weight */
    double *shift, slack;
    dc_arena *arena;
} settling;

static dc_status fit_to_weights(settling *s) {
    dc_envelope *e = &s->envelope;
    double sum = 0;
    for (size_t i = 0; i < s->planes.count; i++) {
        dc_envelope_slope(e, &s->planes.at[i], dc_sample(&s->slopes, i));
        sum += s->planes.at[i].weight;
    }
    for (size_t i = 0; i < s->planes.count; i++)
        s->slopes.probability[i] = s->planes.at[i].weight /= sum;
    subtract_mean(&s->slopes, s->shift);
    memset(e->axes, 0, (size_t)e->rank * (size_t)e->rank * sizeof *e->axes);
    for (size_t i = 0; i < s->planes.count; i++)
        for (int k = 0; k < e->rank; k++)
            dc_add_times(e->rank, s->slopes.probability[i] * dc_sample(&s->slopes, i)[k],
                         dc_sample(&s->slopes, i), dc_line_of(e->axes, e->rank, k));
    DC_TRY(dc_eigen(e->rank, e->axes, s->arena, e->stiffness));
    for (int k = 0; k < e->rank; k++)
        e->stiffness[k] = 1 / (2 * sqrt(fmax(0, e->stiffness[k]) + pow(s->slack / e->rank, 2)));
    dc_envelope_shape(e, s->shift);
    return DAYCLEAR_OK;
}

/* Sets the moves from the mean, and returns what keeping them within the limits may lose. */
static double find_moves(settling *s, const dc_samples *moves) {
    dc_envelope *e = &s->envelope;
    double loss = 0;
    for (size_t i = 0; i < s->planes.count; i++) {
        dc_plane *plane = &s->planes.at[i];
        dc_envelope_measure(e, plane, INFINITY);
        for (int at = 0; at < e->size; at++)
            dc_sample(moves, i)[at] = e->touch_mw[at] - e->demand->mean_mw[at];
        loss += 2 * plane->weight * (plane->height - plane->leant) *
                (1 - room_for(e, dc_sample(moves, i)));
    }
    return loss;
}

/* A plane that stands out gains weight. */
static void lean_planes(settling *s) {
    double mean = 0;
    for (dc_plane *plane = s->planes.at; plane < s->planes.at + s->planes.count; plane++) {
        dc_envelope_measure(&s->envelope, plane, -INFINITY);
        mean += plane->weight * plane->height;
    }
    for (dc_plane *plane = s->planes.at; plane < s->planes.at + s->planes.count; plane++)
        plane->weight *= 1 + 0.5 * (plane->height - mean) /
                                 (fabs(plane->height - mean) + plane->height - plane->leant +
                                  s->envelope.spread);
}

dc_status dc_envelope_worst(const dc_envelope *envelope, const dc_planes *planes, double slack,
                            dc_arena *scratch, dc_arena *arena, dc_samples *worst) {
    size_t size = (size_t)envelope->size;
    settling s = {.slack = slack, scratch};
    DC_TRY(dc_envelope_open(envelope->demand, envelope->centre, 1, scratch, &s.envelope));
    for (const dc_plane *plane = planes->at; plane < planes->at + planes->count; plane++) {
        if (!(plane->weight > 1e-9))
            continue;
        DC_TRY(DC_PUSH(scratch, &s.planes, *plane));
        DC_TRY(DC_CHECK(s.planes.at[s.planes.count - 1].tilt =
                            dc_arena_copy(scratch, plane->tilt, size, sizeof(double))));
    }
    if (s.planes.count == 0)
        return DC_FAIL(arena->error, "the worst distribution is lost to rounding");
    DC_TRY(DC_ALLOC(scratch, s.shift, size));
    DC_TRY(dc_samples_new(scratch, envelope->rank, s.planes.count, &s.slopes));
    DC_TRY(dc_samples_new(arena, envelope->size, s.planes.count, worst));
    s.slopes.probability = worst->probability;
    for (int turn = 0;; turn++) {
        DC_TRY(fit_to_weights(&s));
        double loss = find_moves(&s, worst);
        if (turn == MOST_TURNS || loss < 0.1 * slack)
            break;
        lean_planes(&s);
    }
    keep_within(&s.envelope, worst, s.shift);
    return DAYCLEAR_OK;
}
