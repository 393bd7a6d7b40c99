/* The samples, mean and covariance of demand. Whichever the files lack is derived from the others.
 */
#include "study/siting/candidates.h"

#include <string.h>

const char *const dc_demand_sources[] = {"files", "history", NULL};

static const dc_records *rows_of(const dc_demand *d, dc_kind kind) {
    return &d->day->inputs->records[kind];
}

static dc_status read_samples(dc_demand *d) {
    const dc_records *rows = rows_of(d, DC_DEMAND_SAMPLES);
    dc_samples *samples = &d->samples;
    dc_error *error = d->arena->error;
    dc_names names = {0};
    for (size_t i = 0; i < rows->count; i++)
        DC_TRY(DC_PUSH(d->arena, &names, rows->at[i].demand_sample.sample));
    dc_sort_names(&names);
    DC_TRY(dc_samples_new(d->arena, d->candidates->location_count, names.count, samples));
    for (size_t i = 0; i < names.count; i++)
        samples->probability[i] = NAN;
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        size_t index = (size_t)dc_name_index(names.at, names.count, row->demand_sample.sample);
        int at = 0;
        DC_TRY(dc_find_location(d->day->inputs, row->place, DC_DEMAND_SAMPLES, error, &at));
        if (fabs(samples->probability[index] - row->demand_sample.probability) > 0)
            return DC_FAIL(error, "demand sample %s has two probabilities",
                           row->demand_sample.sample);
        samples->probability[index] =
            fmax(samples->probability[index], row->demand_sample.probability);
        dc_sample(samples, index)[at] = row->demand_sample.demand_mw;
    }
    for (int at = 0; at < samples->size; at++)
        if (dc_rows_of(rows, 0, d->candidates->locations[at].name).count != names.count)
            return DC_FAIL(error, "some demand samples leave out the location %s",
                           d->candidates->locations[at].name);
    return dc_check_probabilities(samples->probability, names.count, "the demand samples", error);
}

static dc_status normalise(dc_samples *samples, dc_error *error) {
    double sum = 0;
    for (size_t i = 0; i < samples->count; i++)
        sum += samples->probability[i];
    for (size_t i = 0; i < samples->count; i++)
        samples->probability[i] /= sum;
    return sum > 0 || samples->count == 0
               ? DAYCLEAR_OK
               : DC_FAIL(error, "--hold-out leaves one side with no probability");
}

static dc_status hold_out(dc_demand *d) {
    dc_samples *all = &d->samples;
    double share = dc_option_number(d->clearing, "--hold-out",
                                    d->from_history ? DC_SITING_DEFAULT_HOLD_OUT : 0);
    size_t held = (size_t)(share * (double)all->count);
    all->count -= held;
    d->held_out =
        (dc_samples){all->size, held, dc_sample(all, all->count), all->probability + all->count};
    DC_TRY(normalise(all, d->arena->error));
    return normalise(&d->held_out, d->arena->error);
}

static dc_status find_mean(dc_demand *d) {
    const dc_records *rows = rows_of(d, DC_SITE_DEMAND);
    DC_TRY(DC_ALLOC(d->arena, d->mean_mw, rows->count));
    if (d->samples.count > 0)
        dc_samples_mean(&d->samples, d->mean_mw);
    for (size_t i = 0; i < rows->count; i++) {
        const dc_location *at = &d->candidates->locations[i];
        double given_mw = d->from_history ? NAN : rows->at[i].site_demand.mean_mw;
        if (isnan(given_mw) && d->samples.count == 0)
            return DC_FAIL(d->arena->error,
                           "location %s has no mean_mw, and there are no demand samples", at->name);
        d->mean_mw[i] = dc_given_or(given_mw, d->mean_mw[i]);
        if (d->mean_mw[i] < at->low_mw - DC_SITING_MEAN_TOLERANCE_MW ||
            d->mean_mw[i] > at->high_mw + DC_SITING_MEAN_TOLERANCE_MW)
            return DC_FAIL(d->arena->error,
                           "the mean demand of %s, %.6g MW, is outside its low_mw and high_mw",
                           at->name, d->mean_mw[i]);
    }
    return DAYCLEAR_OK;
}

/* A pair of locations needs a row in one order only. A pair without a row is uncorrelated. */
static dc_status read_covariance(const dc_demand *d, double *covariance) {
    const dc_records *rows = rows_of(d, DC_DEMAND_MOMENTS);
    size_t size = (size_t)d->candidates->location_count;
    dc_error *error = d->arena->error;
    for (size_t i = 0; i < size * size; i++)
        covariance[i] = NAN;
    for (const dc_record *row = rows->at; row < rows->at + rows->count; row++) {
        int one = 0;
        int other = 0;
        DC_TRY(dc_find_location(d->day->inputs, row->place, DC_DEMAND_MOMENTS, error, &one));
        DC_TRY(dc_find_location(d->day->inputs, row->demand_moment.other_location,
                                DC_DEMAND_MOMENTS, error, &other));
        double value = row->demand_moment.second_moment - d->mean_mw[one] * d->mean_mw[other];
        double *entry = &covariance[(size_t)one * size + (size_t)other];
        if (fabs(*entry - value) >
            DC_SITING_SYMMETRY_TOLERANCE * fabs(row->demand_moment.second_moment))
            return DC_FAIL(error, "demand_moments has two values for %s and %s", row->place,
                           row->demand_moment.other_location);
        *entry = covariance[(size_t)other * size + (size_t)one] = value;
    }
    for (size_t i = 0; i < size; i++)
        if (isnan(covariance[i * size + i]))
            return DC_FAIL(error, "demand_moments has no row for %s with itself",
                           d->candidates->locations[i].name);
    for (size_t i = 0; i < size * size; i++)
        covariance[i] = dc_given_or(covariance[i], 0);
    return DAYCLEAR_OK;
}

static dc_status measure_covariance(const dc_demand *d, double *covariance) {
    const dc_samples *samples = &d->samples;
    size_t size = (size_t)samples->size;
    double *mean_mw = NULL;
    DC_TRY(DC_ALLOC(d->arena, mean_mw, size));
    dc_samples_mean(samples, mean_mw);
    for (size_t k = 0; k < samples->count; k++) {
        const double *mw = dc_sample(samples, k);
        for (size_t i = 0; i < size * size; i++)
            covariance[i] += samples->probability[k] * (mw[i / size] - mean_mw[i / size]) *
                             (mw[i % size] - mean_mw[i % size]);
    }
    return DAYCLEAR_OK;
}

static dc_status find_root(dc_demand *d) {
    size_t size = (size_t)d->candidates->location_count;
    bool given = !d->from_history && rows_of(d, DC_DEMAND_MOMENTS)->count > 0;
    if (!given && d->samples.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(d->arena, d->root, size * size));
    DC_TRY(given ? read_covariance(d, d->root) : measure_covariance(d, d->root));
    for (size_t i = 0; given && i < size; i++) {
        const dc_location *at = &d->candidates->locations[i];
        double most = (at->high_mw - d->mean_mw[i]) * (d->mean_mw[i] - at->low_mw);
        if (d->root[i * size + i] > DC_SITING_VARIANCE_FACTOR * most + DC_SITING_VARIANCE_TOLERANCE)
            return DC_FAIL(d->arena->error,
                           "no distribution between the low_mw and high_mw of %s has its variance "
                           "of %.6g; the most is %.6g",
                           at->name, d->root[i * size + i], most);
    }
    return dc_covariance_root(
        (int)size, d->root, "the covariance that the second moments and the means imply", d->arena);
}

dc_status dc_demand_open(dc_demand *demand) {
    dc_demand *d = demand;
    const char *source = dc_option_text(d->clearing, "--source");
    const dc_records *rows = rows_of(d, DC_SITE_DEMAND);
    bool sampled = rows_of(d, DC_DEMAND_SAMPLES)->count > 0;
    bool filed = sampled || rows_of(d, DC_DEMAND_MOMENTS)->count > 0;
    for (size_t i = 0; i < rows->count; i++)
        filed = filed || !isnan(rows->at[i].site_demand.mean_mw);
    d->from_history =
        source ? dc_choice(dc_demand_sources, source) == DC_DEMAND_FROM_HISTORY : !filed;
    if (d->from_history || sampled) {
        DC_TRY(d->from_history ? dc_demand_history(d, &d->samples) : read_samples(d));
        DC_TRY(hold_out(d));
    }
    DC_TRY(find_mean(d));
    return find_root(d);
}

bool dc_demand_is_boxed(const dc_demand *demand) {
    for (int i = 0; i < demand->candidates->location_count; i++)
        if (isinf(demand->candidates->locations[i].high_mw))
            return false;
    return true;
}

dc_status dc_demand_samples(const dc_demand *demand, dc_sample_use use, dc_samples *samples) {
    const dc_demand *d = demand;
    /* Each use has a random stream of its own. */
    dc_random random = {DC_SAMPLE_USES * (uint64_t)dc_option_number(d->clearing, "--seed", 0) +
                        use};
    bool uniform = use == DC_SAMPLES_FOR_SUPPORT || !d->root;
    *samples = use == DC_SAMPLES_FOR_TESTING ? d->held_out : d->samples;
    if (samples->count > 0)
        return DAYCLEAR_OK;
    if (use == DC_SAMPLES_FOR_PLANNING && !d->root)
        return DC_FAIL(d->arena->error,
                       "this method needs demand_samples or demand_moments, or --source history");
    if (uniform && !dc_demand_is_boxed(d))
        return use == DC_SAMPLES_FOR_TESTING
                   ? DAYCLEAR_OK
                   : DC_FAIL(d->arena->error, "this method needs demand_samples, or a high_mw for "
                                              "every location, or --source history");
    DC_TRY(dc_samples_new(
        d->arena, d->candidates->location_count,
        (size_t)dc_option_number(d->clearing,
                                 use == DC_SAMPLES_FOR_TESTING ? "--trials" : "--samples", 1),
        samples));
    if (!uniform)
        dc_draw(d->root, d->mean_mw, false, &random, samples);
    for (size_t i = 0; i < samples->count * (size_t)samples->size; i++) {
        const dc_location *at = &d->candidates->locations[i % (size_t)samples->size];
        samples->values[i] = uniform ? dc_random_between(&random, at->low_mw, at->high_mw)
                                     : fmax(at->low_mw, fmin(at->high_mw, samples->values[i]));
    }
    return DAYCLEAR_OK;
}
