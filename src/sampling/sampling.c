/* Draws samples, checks probabilities and covariances, and finds the worst distribution with a
 * given mean. */
#include "sampling/sampling.h"

#include "base/text.h"
#include "solver/dense.h"
#include "solver/sum.h"

#include <math.h>
#include <string.h>

/* The relative error that comes of writing inputs to three or four digits. */
static const double INPUT_ROUNDING = 1.5e-3;
/* A covariance is judged against at least this variance, so that one of all zeros passes. */
static const double LEAST_VARIANCE = 1e-6;
/* Entries of an eigenvector that are this close in size are tied. */
static const double EIGENVECTOR_TIE = 1e-9;
/* A smaller deviation from the mean is rounding, and is kept out of the LP. */
static const double LEAST_DEVIATION = 1e-7;

dc_status dc_samples_new(dc_arena *arena, int size, size_t count, dc_samples *samples) {
    *samples = (dc_samples){size, count};
    DC_TRY(DC_ALLOC(arena, samples->values, count * (size_t)size));
    DC_TRY(DC_ALLOC(arena, samples->probability, count));
    for (size_t i = 0; i < count; i++)
        samples->probability[i] = 1 / (double)count;
    return DAYCLEAR_OK;
}

dc_status dc_check_probabilities(double *probability, size_t count, const char *what,
                                 dc_error *error) {
    double sum = 0;
    size_t given = 0;
    for (size_t i = 0; i < count; i++) {
        given += isnan(probability[i]) ? 0 : 1;
        sum += probability[i];
    }
    if (given > 0 && given < count)
        return DC_FAIL(error, "only some of %s have a probability; give all or none", what);
    if (given > 0 && fabs(sum - 1) > INPUT_ROUNDING)
        return DC_FAIL(error, "the probabilities of %s add up to %.6g, not 1", what, sum);
    for (size_t i = 0; i < count; i++)
        probability[i] = given ? probability[i] / sum : 1 / (double)count;
    return DAYCLEAR_OK;
}

void dc_samples_mean(const dc_samples *samples, double *mean) {
    memset(mean, 0, (size_t)samples->size * sizeof *mean);
    for (size_t i = 0; i < samples->count; i++)
        for (int k = 0; k < samples->size; k++)
            mean[k] += samples->probability[i] * dc_sample(samples, i)[k];
}

dc_status dc_covariance_root(int size, double *covariance, const char *what, dc_arena *arena) {
    double *values = NULL;
    DC_TRY(DC_ALLOC(arena, values, size));
    DC_TRY(dc_eigen(size, covariance, arena, values));
    if (values[0] < -INPUT_ROUNDING * fmax(values[size - 1], LEAST_VARIANCE))
        return DC_FAIL(
            arena->error,
            "%s is not positive semidefinite, so no distribution has it: its eigenvalues "
            "run from %.4g to %.4g",
            what, values[0], values[size - 1]);
    for (size_t k = 0; k < (size_t)size; k++) {
        double *row = &covariance[k * (size_t)size];
        double largest = 0;
        /* LAPACK may return either sign of an eigenvector. Making its largest entry positive keeps
         * the samples the same with any library. */
        for (int i = 0; i < size; i++)
            largest = fabs(row[i]) > fabs(largest) + EIGENVECTOR_TIE ? row[i] : largest;
        for (int i = 0; i < size; i++)
            row[i] *= copysign(sqrt(fmax(0, values[k])), largest);
    }
    return DAYCLEAR_OK;
}

/* The Box-Muller transform. */
static double standard_normal(dc_random *random) {
    double radius = sqrt(-2 * log(1 - dc_random_unit(random)));
    return radius * cos(2 * M_PI * dc_random_unit(random));
}

static void draw_error(const double *root, size_t size, bool uniform, dc_random *random,
                       double *error) {
    memset(error, 0, size * sizeof *error);
    for (size_t k = 0; k < size; k++) {
        double weight = standard_normal(random);
        for (size_t i = 0; i < size; i++)
            error[i] += weight * root[k * size + i];
    }
    for (size_t i = 0; uniform && i < size; i++) {
        double variance = 0;
        for (size_t k = 0; k < size; k++)
            variance += root[k * size + i] * root[k * size + i];
        error[i] = variance > 0 ? sqrt(3 * variance) * erf(error[i] / sqrt(2 * variance)) : 0;
    }
}

void dc_draw(const double *root, const double *mean, bool uniform, dc_random *random,
             dc_samples *samples) {
    for (size_t i = 0; i < samples->count; i += 2) {
        double *first = dc_sample(samples, i);
        draw_error(root, (size_t)samples->size, uniform, random, first);
        for (int k = 0; k < samples->size; k++) {
            if (i + 1 < samples->count)
                first[samples->size + k] = mean[k] - first[k];
            first[k] += mean[k];
        }
    }
}

size_t dc_pick_sample(const dc_samples *samples, dc_random *random) {
    double left = dc_random_unit(random);
    size_t index = 0;
    for (; index + 1 < samples->count; index++) {
        left -= samples->probability[index];
        if (!(left >= 0))
            break;
    }
    return index;
}

dc_status dc_same_mean_open(const dc_samples *samples, const double *mean, double level,
                            const char *what, dc_arena *arena, dc_same_mean *set) {
    dc_sum sum = {.arena = arena};
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    *set = (dc_same_mean){samples};
    DC_TRY(DC_ALLOC(arena, set->weights, samples->count));
    DC_TRY(dc_lp_new(arena->error, &set->lp));
    for (size_t i = 0; i < samples->count; i++)
        dc_sum_add(&sum,
                   dc_lp_add_column(set->lp, 0,
                                    level < 1 ? fmin(1, samples->probability[i] / (1 - level)) : 1,
                                    0),
                   1);
    dc_sum_add_row(&sum, set->lp, 1, 1);
    for (int k = 0; k < samples->size; k++) {
        for (size_t i = 0; i < samples->count; i++) {
            double error = dc_sample(samples, i)[k] - mean[k];
            dc_sum_add(&sum, (int)i, fabs(error) > LEAST_DEVIATION ? error : 0);
        }
        dc_sum_add_row(&sum, set->lp, 0, 0);
    }
    DC_TRY(dc_sum_status(&sum));
    DC_TRY(dc_lp_solve(set->lp, &outcome));
    if (outcome != DC_LP_OPTIMAL && level < 1)
        return DC_FAIL(arena->error,
                       "%s is too far from that of the samples for a CVaR at the level %g", what,
                       level);
    return outcome == DC_LP_OPTIMAL
               ? DAYCLEAR_OK
               : DC_FAIL(arena->error,
                         "%s lies outside the hull of the %zu sample%s, so no distribution on them "
                         "has it as its mean",
                         what, samples->count, dc_plural((long)samples->count));
}

dc_status dc_same_mean_worst(dc_same_mean *set, const double *costs, dc_error *error,
                             double *worst) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    for (size_t i = 0; i < set->samples->count; i++)
        dc_lp_set_profit(set->lp, (int)i, costs[i] - costs[0]);
    DC_TRY(dc_lp_solve(set->lp, &outcome));
    for (size_t i = 0; i < set->samples->count; i++)
        set->weights[i] = dc_lp_value(set->lp, (int)i);
    *worst = costs[0] + dc_lp_objective(set->lp);
    return outcome == DC_LP_OPTIMAL ? DAYCLEAR_OK
                                    : DC_FAIL(error, "the worst distribution is lost to rounding");
}
