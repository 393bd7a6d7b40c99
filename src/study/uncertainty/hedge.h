/* Two-stage unit commitment under uncertain wind; docs/models/uncertainty.md states the model,
 * which follows Gourtani, "Stochastic and Robust Models for Optimal Decision Making in Energy",
 * chapter 3.
 *
 * The first stage commits units and holds reserve (first_stage.c). The second deploys that reserve
 * once the wind is known (recourse.h). A method, one file each, says how the second stage's costs
 * are weighed over the possible winds (U1). It does so with estimates: variables that Benders cuts
 * (U8) raise to the true cost. search.c finds the best first stage, and realise.c dispatches it
 * against the actual wind.
 *
 * What must hold: the first stage's variables come before the method's; every cut is a lower bound
 * on the true cost, so that the search's bound is valid; and any deployment of the reserve keeps
 * within the ramps (U3). */
#ifndef DC_STUDY_UNCERTAINTY_HEDGE_H
#define DC_STUDY_UNCERTAINTY_HEDGE_H

#include "market/pool_outcome.h"
#include "study/uncertainty/recourse.h"
#include "study/uncertainty/tolerances.h"
#include "study/uncertainty/wind.h"

/* A unit's columns in a period; DC_NONE where it has none. */
typedef struct {
    int on, above_min, up, down;
} dc_unit_columns;

typedef struct {
    int charge, discharge, stored, charging;
} dc_storage_columns;

/* A column that stands for `factor` times another's square. */
typedef struct {
    int column, of;
    double factor;
} dc_square_column;

/* A Benders cut (U8): its row, and the winds whose expected cost it bounds. */
typedef struct {
    size_t constraint;
    const dc_wind_point *points;
    size_t count;
} dc_recourse_cut;

/* A variable that estimates the expected second-stage cost of one period under one distribution. */
typedef struct {
    int period, column;
    const dc_wind_point *points;
    size_t count;
} dc_estimate;

typedef struct dc_hedge {
    const dc_pool *pool; /* on one copper plate, with reserve up and down as its products */
    const dc_clearing *clearing;
    const struct dc_method *method;
    dc_arena *arena;
    dc_wind wind;
    /* [period]: the reserve must cover a wind this far below, or above, its forecast (U4). */
    double *margin_up_mw, *margin_down_mw;

    dc_benders benders;           /* a block is a period; a method's own are in DC_NONE */
    size_t first_stage_count;     /* how many variables it has; they come first */
    dc_unit_columns *units;       /* [unit][period] */
    dc_storage_columns *storages; /* [storage][period] */
    int *bids;                    /* [bid] */
    int *margin_shortages;        /* [period][up, down]: columns */
    DC_VECTOR(dc_square_column) squares;
    dc_recourse *recourses; /* [period] */
    DC_VECTOR(dc_recourse_cut) cuts;
    DC_VECTOR(dc_estimate) estimates;
    void *state;      /* the method's */
    dc_lp *method_lp; /* the method's too, but the study frees it */
    double bound;
} dc_hedge;

typedef struct dc_method {
    /* Adds its variables and permanent rows, and may raise the margins. */
    dc_status (*formulate)(dc_hedge *hedge);
    /* Gives the true second-stage term of (U1) at the present first stage, and adds the cuts that
     * the LP's solution violates. */
    dc_status (*assess)(dc_hedge *hedge, double *cost);
} dc_method;

/* Each method is the file NAME.c, which defines dc_NAME. */
#define DC_HEDGE_METHODS(X)                                                                        \
    X(deterministic) X(stochastic) X(mixture) X(moment) X(robust) X(wasserstein) X(chance)

#define DC_DECLARE_METHOD(name) extern const dc_method dc_##name;
DC_HEDGE_METHODS(DC_DECLARE_METHOD)

enum { DC_UP, DC_DOWN };

static inline dc_unit_columns *dc_columns_of(const dc_hedge *hedge, size_t unit, int period) {
    return &hedge->units[unit * (size_t)hedge->pool->period_count + (size_t)period];
}

/* ---- In the order in which they run ---- */

/* Removes the pool's network and reserve products. hedge->pool becomes a copy of it with the
 * study's own two products, and without the wind. */
dc_status dc_hedge_take_pool(dc_hedge *hedge, dc_pool *pool);

/* Adds the first stage's variables and rows, and sets up each period's recourse. */
dc_status dc_hedge_build(dc_hedge *hedge);
/* Adds the rows (U4), once the method has set the margins. */
dc_status dc_hedge_add_margins(dc_hedge *hedge);

/* Leaves the best first stage in benders.best, and sets the bound. */
dc_status dc_hedge_search(dc_hedge *hedge);

/* Dispatches that first stage against the actual wind, or against fresh samples. */
dc_status dc_hedge_realise(dc_hedge *hedge, const char *case_name, dc_pool_outcome *pooled,
                           dc_outcome *outcome);

/* ---- For the methods ---- */

dc_status dc_hedge_add_variable(dc_hedge *hedge, double lower, double cost, int *column);

/* Adds a cut (U8): benders.sum is at least the tangent of the points' expected cost. The points are
 * not copied. */
dc_status dc_hedge_cut(dc_hedge *hedge, int period, const dc_wind_point *points, size_t count,
                       dc_row_policy policy);

/* Adds an estimate for each period, which counts `weight` times in the objective. */
dc_status dc_hedge_add_estimates(dc_hedge *hedge, const dc_samples *samples, double weight);
/* The same for a single scenario, wind_mw [period]. */
dc_status dc_hedge_add_path(dc_hedge *hedge, const double *wind_mw, double weight);

/* Gives the true total cost of a range of estimates, and adds a cut for each that is too low. */
dc_status dc_hedge_refine(dc_hedge *hedge, size_t first, size_t count, double *cost);

/* As a method's `assess`, if the objective is the sum of the estimates. */
dc_status dc_hedge_refine_all(dc_hedge *hedge, double *cost);

/* Subtracts one estimate for each period, from `first` on, from benders.sum. */
void dc_hedge_subtract_estimates(dc_hedge *hedge, size_t first);

/* The callback of the Benders decomposition: the true cost of both stages, and new cuts. */
dc_status dc_hedge_assess(void *hedge, dc_benders *benders, double *cost);

#endif
