/* Unit commitment in two stages (Gourtani, "Stochastic and Robust Models for Optimal Decision
 * Making in Energy", chapter 3). A method says how the second stage's costs are weighed.
 * docs/uncertainty.md states the model. */
#ifndef DC_STUDY_UNCERTAINTY_HEDGE_H
#define DC_STUDY_UNCERTAINTY_HEDGE_H

#include "market/pool_outcome.h"
#include "study/uncertainty/recourse.h"
#include "study/uncertainty/wind.h"

/* A unit's columns in a period; -1 where it has none. */
typedef struct {
    int on, above_min, up, down;
} dc_unit_columns;

typedef struct {
    int charge, discharge, stored, charging;
} dc_store_columns;

/* A column that stands for `factor` times another's square. */
typedef struct {
    int column, of;
    double factor;
} dc_square_column;

/* The constraint bounds the cost that these points expect in its period. */
typedef struct {
    size_t constraint;
    const dc_wind_point *points;
    size_t count;
} dc_recourse_cut;

/* An estimate of one period's cost under one distribution. */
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
    /* [period]: by how much the wind may fall short of its forecast, or pass it, within reserve. */
    double *cover_mw, *room_mw;

    dc_benders benders;       /* a block is a period; the methods' own are in none */
    size_t first_stage;       /* the number of its variables, which come first */
    dc_unit_columns *units;   /* [unit][period] */
    dc_store_columns *stores; /* [storage][period] */
    int *bids;                /* [bid] */
    int *lacks;               /* [period][up, down]: of the cover and the room */
    DC_VECTOR(dc_square_column) squares;
    dc_recourse *recourses; /* [period] */
    DC_VECTOR(dc_recourse_cut) cuts;
    DC_VECTOR(dc_estimate) estimates;
    void *state;  /* the method's */
    dc_lp *aside; /* likewise, but freed for it */
    double bound;
} dc_hedge;

typedef struct dc_method {
    /* Adds its variables and lasting rows, and may raise the cover and the room. */
    dc_status (*pose)(dc_hedge *hedge);
    /* The second stage's cost at the last look. Adds the cuts that it breaks. */
    dc_status (*assess)(dc_hedge *hedge, double *cost);
} dc_method;

extern const dc_method dc_deterministic, dc_stochastic, dc_mixture, dc_moment, dc_robust,
    dc_wasserstein, dc_chance;

enum { DC_UP, DC_DOWN };

static inline dc_unit_columns *dc_columns_of(const dc_hedge *hedge, size_t unit, int period) {
    return &hedge->units[unit * (size_t)hedge->pool->period_count + (size_t)period];
}

/* ---- In the order in which they run ---- */

/* Takes the network and the reserve products out of the pool. The hedge gets a copy with its own.
 */
dc_status dc_hedge_take_pool(dc_hedge *hedge, dc_pool *pool);

/* The first stage's variables and rows, and the recourses. */
dc_status dc_hedge_build(dc_hedge *hedge);
dc_status dc_hedge_add_margins(dc_hedge *hedge);

/* Leaves the best first stage in the decomposition, and sets the bound. */
dc_status dc_hedge_search(dc_hedge *hedge);

/* Dispatches it against what came about. */
dc_status dc_hedge_realise(dc_hedge *hedge, const char *case_name, dc_pool_outcome *pooled,
                           dc_outcome *outcome);

/* ---- For the methods ---- */

dc_status dc_hedge_add_variable(dc_hedge *hedge, double lower, double cost, int *column);

/* Bounds the terms in the sum by the tangent of what the points expect. The points must last. */
dc_status dc_hedge_cut(dc_hedge *hedge, int period, const dc_wind_point *points, size_t count,
                       dc_urgency urgency);

/* Adds an estimate for each period, which counts `weight` times in the objective. */
dc_status dc_hedge_add_estimates(dc_hedge *hedge, const dc_samples *samples, double weight);
dc_status dc_hedge_add_path(dc_hedge *hedge, const double *wind_mw, double weight);

/* What some estimates stand for, in all. Cuts those that fall short. */
dc_status dc_hedge_refine(dc_hedge *hedge, size_t first, size_t count, double *cost);

/* As a method's `assess`, if the objective is the sum of the estimates. */
dc_status dc_hedge_refine_all(dc_hedge *hedge, double *cost);

/* Subtracts one estimate for each period from the sum. */
void dc_hedge_subtract(dc_hedge *hedge, size_t first);

dc_status dc_hedge_assess(void *hedge, dc_benders *benders, double *cost);

#endif
