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

/* Fails unless they add up to 1 but for rounding, which it then takes out. `what` names them. */
dc_status dc_check_probabilities(double *probability, size_t count, const char *what,
                                 dc_error *error);

void dc_samples_mean(const dc_samples *samples, double *mean);

/* Turns a covariance into rows that, weighted by independent standard normals, add up to an error
 * with it. Fails if it is not positive semidefinite but for rounding. */
dc_status dc_covariance_root(int size, double *covariance, const char *what, dc_arena *arena);

/* Fills the samples with the mean plus errors, which come in opposite pairs. Uniform ones have the
 * normal ones' variances and ranks. */
void dc_draw(const double *root, const double *mean, bool uniform, dc_random *random,
             dc_samples *samples);

/* A sample's index, by its probability. */
size_t dc_pick_sample(const dc_samples *samples, dc_random *random);

/* The distributions on the samples that have a given mean. */
typedef struct {
    const dc_samples *samples;
    dc_lp *lp;
    double *weights; /* [sample]: the last worst one */
} dc_same_mean;

/* No sample has more than its own probability over 1 - `level`. Fails if the mean is then out of
 * reach. Free `lp` even so. */
dc_status dc_same_mean_open(const dc_samples *samples, const double *mean, double level,
                            const char *what, dc_arena *arena, dc_same_mean *set);

/* The most that any of them expects of costs[sample]. */
dc_status dc_same_mean_worst(dc_same_mean *set, const double *costs, dc_error *error,
                             double *worst);

#endif
