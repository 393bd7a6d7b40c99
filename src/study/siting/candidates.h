/* The sites that could be built, the locations to serve, and what is known of their demand. Costs
 * are for one hour. */
#ifndef DC_STUDY_SITING_CANDIDATES_H
#define DC_STUDY_SITING_CANDIDATES_H

#include "market/lookup.h"
#include "market/outcome.h"
#include "sampling/sampling.h"
#include "study/siting/tolerances.h"

typedef struct {
    const char *name, *zone;
    double fixed_cost, capacity_mw, offer_price;
    double *delivery_cost; /* [location]; at most its cost of unmet demand */
} dc_site;

typedef struct {
    const char *name;
    double unmet_cost;
    double low_mw, high_mw; /* high_mw may be infinite */
} dc_location;

typedef struct {
    int site_count, location_count;
    dc_site *sites;
    dc_location *locations;
} dc_candidates;

dc_status dc_read_candidates(const dc_day_inputs *inputs, dc_arena *arena,
                             dc_candidates *candidates);

/* Fails unless site_demand lists the location. `named_in` is the input to blame. */
dc_status dc_find_location(const dc_day_inputs *inputs, const char *name, dc_kind named_in,
                           dc_error *error, int *location);

typedef struct {
    /* Set by the caller. */
    const dc_day *day;
    const dc_clearing *clearing;
    const dc_candidates *candidates;
    dc_arena *arena;

    bool from_history;
    double *mean_mw;
    double *root; /* of the covariance, as dc_covariance_root leaves it; NULL if none is known */
    dc_samples samples, held_out; /* either may be empty */
} dc_demand;

enum { DC_DEMAND_FROM_FILES, DC_DEMAND_FROM_HISTORY };
extern const char *const dc_demand_sources[];

dc_status dc_demand_open(dc_demand *demand);

/* Whether every location has a highest demand. */
bool dc_demand_is_boxed(const dc_demand *demand);

typedef enum {
    DC_SAMPLES_FOR_PLANNING,
    DC_SAMPLES_FOR_SUPPORT,
    DC_SAMPLES_FOR_TESTING,
    DC_SAMPLE_USES
} dc_sample_use;

/* Gives the input's samples for that use, or draws some if it has none. Samples for testing may be
 * empty. */
dc_status dc_demand_samples(const dc_demand *demand, dc_sample_use use, dc_samples *samples);

/* One sample for each period of the day and of the days before it, earliest first. */
dc_status dc_demand_history(const dc_demand *demand, dc_samples *samples);

#endif
