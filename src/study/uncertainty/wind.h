/* What is known of a day's uncertain output, called wind here whatever its source. Without a
 * network only its total matters. Vectors cover the horizon; the look-ahead is as forecast. */
#ifndef DC_STUDY_UNCERTAINTY_WIND_H
#define DC_STUDY_UNCERTAINTY_WIND_H

#include "market/horizon.h"
#include "sampling/sampling.h"

typedef enum { DC_FROM_SCENARIOS, DC_FROM_COVARIANCE, DC_FROM_HISTORY, DC_FROM_ANY } dc_wind_source;

extern const char *const dc_wind_sources[];

typedef struct {
    const dc_pool *pool;
    const dc_day *day;
    dc_arena *arena;
    dc_wind_source source; /* DC_FROM_ANY if the day turns out to have none */
    size_t sample_count;
    uint64_t seed;

    bool *uncertain;            /* [unit] */
    double *forecast_mw, *cost; /* [period]; the cost of a MWh of it */
    double capacity_mw;
    double *root; /* the covariance's square root; NULL for another source */
    dc_samples samples;
} dc_wind;

/* Reads or draws the samples. The first six fields must be set. */
dc_status dc_wind_open(dc_wind *wind);

/* The samples for `moment`: the wind's own, but drawn uniformly if they come from a covariance. */
dc_status dc_wind_support(const dc_wind *wind, dc_samples *support);

typedef DC_VECTOR(dc_samples) dc_distributions;

/* The distributions that the files name. Without any, the samples, and the same moved up and down
 * by their standard deviation. */
dc_status dc_wind_distributions(const dc_wind *wind, dc_distributions *distributions);

/* The winds to dispatch against: the actual one, or else `count` fresh samples, which depend only
 * on the seed and the day. available_mw [period][unit] gets the first of them. */
dc_status dc_wind_outcomes(const dc_wind *wind, size_t count, dc_samples *outcomes,
                           double *available_mw, bool *actual);

#endif
