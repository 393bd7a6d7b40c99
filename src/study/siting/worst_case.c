/* Builds the worst distribution for given planes. With the planes' probabilities fixed, the best
 * envelope follows from the covariance of their slopes, and it touches them at points that have the
 * required moments. Tilting the planes and refitting, in turn, brings those points within demand's
 * limits. */
#include "study/siting/envelope.h"

#include <string.h>

/* The largest share, up to 1, of a move from the mean that stays within demand's limits. */
static double room_for(const dc_envelope *e, const double *move_mw) {
    double share = 1;
    for (int at = 0; at < e->size; at++) {
        const dc_location *location = &e->demand->candidates->locations[at];
        if (fabs(move_mw[at]) > DC_WORST_CASE_NOISE_MW)
            share = fmin(share, ((move_mw[at] > 0 ? location->high_mw : location->low_mw) -
                                 e->demand->mean_mw[at]) /
                                    move_mw[at]);
    }
    return fmax(0, share);
}

static void subtract_mean(const dc_samples *samples, double *mean) {
    dc_samples_mean(samples, mean);
    for (size_t i = 0; i < samples->count; i++)
        dc_add_scaled(samples->size, -1, mean, dc_sample(samples, i));
}

/* Turns moves from the mean into demands within the limits, by shrinking and centring them. Neither
 * adds to the covariance. */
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
} worst_case;

static dc_status fit_to_weights(worst_case *s) {
    dc_envelope *e = &s->envelope;
    double sum = 0;
    for (size_t i = 0; i < s->planes.count; i++) {
        dc_envelope_slope(e, &s->planes.at[i], dc_sample(&s->slopes, i));
        sum += s->planes.at[i].weight;
    }
    for (size_t i = 0; i < s->planes.count; i++)
        s->slopes.probability[i] = s->planes.at[i].weight /= sum;
    subtract_mean(&s->slopes, s->shift);
    memset(e->eigenvectors, 0, (size_t)e->rank * (size_t)e->rank * sizeof *e->eigenvectors);
    for (size_t i = 0; i < s->planes.count; i++)
        for (int k = 0; k < e->rank; k++)
            dc_add_scaled(e->rank, s->slopes.probability[i] * dc_sample(&s->slopes, i)[k],
                          dc_sample(&s->slopes, i), dc_matrix_row(e->eigenvectors, e->rank, k));
    DC_TRY(dc_eigen(e->rank, e->eigenvectors, s->arena, e->eigenvalues));
    for (int k = 0; k < e->rank; k++)
        e->eigenvalues[k] = 1 / (2 * sqrt(fmax(0, e->eigenvalues[k]) + pow(s->slack / e->rank, 2)));
    dc_envelope_update(e, s->shift);
    return DAYCLEAR_OK;
}

/* Sets the moves from the mean, and returns what keeping them within the limits may lose. */
static double find_moves(worst_case *s, const dc_samples *moves) {
    dc_envelope *e = &s->envelope;
    double loss = 0;
    for (size_t i = 0; i < s->planes.count; i++) {
        dc_plane *plane = &s->planes.at[i];
        dc_envelope_measure(e, plane, INFINITY);
        for (int at = 0; at < e->size; at++)
            dc_sample(moves, i)[at] = e->contact_mw[at] - e->demand->mean_mw[at];
        loss += 2 * plane->weight * (plane->height - plane->tilted_value) *
                (1 - room_for(e, dc_sample(moves, i)));
    }
    return loss;
}

/* Moves probability towards the planes that need the greatest height. */
static void reweight_planes(worst_case *s) {
    double mean = 0;
    for (dc_plane *plane = s->planes.at; plane < s->planes.at + s->planes.count; plane++) {
        dc_envelope_measure(&s->envelope, plane, -INFINITY);
        mean += plane->weight * plane->height;
    }
    for (dc_plane *plane = s->planes.at; plane < s->planes.at + s->planes.count; plane++)
        plane->weight *= 1 + DC_WORST_CASE_STEP * (plane->height - mean) /
                                 (fabs(plane->height - mean) + plane->height - plane->tilted_value +
                                  s->envelope.spread);
}

dc_status dc_envelope_worst(const dc_envelope *envelope, const dc_planes *planes, double slack,
                            dc_arena *scratch, dc_arena *arena, dc_samples *worst) {
    size_t size = (size_t)envelope->size;
    worst_case s = {.slack = slack, scratch};
    DC_TRY(dc_envelope_open(envelope->demand, envelope->centre, 1, scratch, &s.envelope));
    for (const dc_plane *plane = planes->at; plane < planes->at + planes->count; plane++) {
        if (!(plane->weight > DC_PLANE_LEAST_WEIGHT))
            continue;
        dc_plane copy = *plane;
        copy.tilt = dc_arena_copy(scratch, plane->tilt, size, sizeof(double));
        DC_TRY(DC_CHECK(copy.tilt));
        DC_TRY(DC_PUSH(scratch, &s.planes, copy));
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
        if (turn == DC_WORST_CASE_MOST_ROUNDS || loss < DC_WORST_CASE_LOSS_SHARE * slack)
            break;
        reweight_planes(&s);
    }
    keep_within(&s.envelope, worst, s.shift);
    return DAYCLEAR_OK;
}
