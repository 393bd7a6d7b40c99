/* Samples of an uncertain vector, for the studies that hedge against one. */
#ifndef DC_SAMPLING_SAMPLING_H
#define DC_SAMPLING_SAMPLING_H

#include "base/memory.h"
#include "base/random.h"
#include "solver/lp.h"

typedef struct {
    int size;
    size_t count;
    double *values;      /* [sample][size] */
    double *probability; /* [sample] */
} dc_samples;

static inline double *dc_sample(const dc_samples *samples, size_t index) {
    return &samples->values[index * (size_t)samples->size];
}

/* All 0, and equally likely. */
dc_status dc_samples_new(dc_arena *arena, int size, size_t count, dc_samples *samples);

/* Scales the probabilities to add up to 1, and fails if they were off by more than rounding. If all
 * are NAN, they become equal. `what` names them in the message. */
dc_status dc_check_probabilities(double *probability, size_t count, const char *what,
                                 dc_error *error);

void dc_samples_mean(const dc_samples *samples, double *mean);

/* Replaces a covariance by a square root: a sum of its rows, weighted by independent standard
 * normals, has that covariance. Fails if it is not positive semidefinite, apart from rounding. */
dc_status dc_covariance_root(int size, double *covariance, const char *what, dc_arena *arena);

/* Fills the samples with the mean plus random errors, in antithetic pairs. Uniform errors have the
 * variances of the normal ones, and the same rank correlation (a Gaussian copula). */
void dc_draw(const double *root, const double *mean, bool uniform, dc_random *random,
             dc_samples *samples);

/* A sample's index, by its probability. */
size_t dc_pick_sample(const dc_samples *samples, dc_random *random);

/* An ambiguity set: the distributions on the samples that have a given mean. */
typedef struct {
    const dc_samples *samples;
    dc_lp *lp;
    double *weights; /* [sample]: the probabilities of the last worst case */
} dc_same_mean;

/* Each probability is capped at the sample's own, divided by 1 - `level`; a level of 1 means no
 * cap. Fails if no such distribution has the mean. Free `lp` even then. */
dc_status dc_same_mean_open(const dc_samples *samples, const double *mean, double level,
                            const char *what, dc_arena *arena, dc_same_mean *set);

/* The largest expectation of costs[sample] over the set. */
dc_status dc_same_mean_worst(dc_same_mean *set, const double *costs, dc_error *error,
                             double *worst);

#endif
