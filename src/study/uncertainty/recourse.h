/* One period's second stage (U5): once the wind is known, reserve is deployed in merit order, wind
 * is spilled and load is shed. The first stage keeps every deployment within the ramps, so no
 * period depends on another. Costs are for the period. */
#ifndef DC_STUDY_UNCERTAINTY_RECOURSE_H
#define DC_STUDY_UNCERTAINTY_RECOURSE_H

#include "solver/benders.h"

typedef enum {
    DC_LEAVE_SURPLUS,
    DC_DEPLOY_DOWN,
    DC_DEPLOY_UP,
    DC_USE_WIND,
    DC_SHED
} dc_recourse_action;

/* A step of the merit order. At its start, all reserve down is deployed and all wind is spilled;
 * each step then adds supply. */
typedef struct {
    dc_recourse_action action;
    double price;
    int column, unit; /* of reserve; else DC_NONE */
    /* Set from the first stage. */
    double mw, cumulative_mw; /* its own, and with the steps before it; without the wind */
    double rent;              /* the profit of all reserve at this step's price */
    double weight;            /* scratch */
} dc_merit_step;

typedef struct {
    int residual; /* a column: the demand that the schedule leaves (U2) */
    /* A column: the most that one unit gives with its reserve (U7). DC_NONE unless the loss of a
     * unit is covered. */
    int largest;
    double hours, spill_cost, shed_cost, surplus_cost;
    DC_VECTOR(dc_merit_step) steps;
    size_t wind; /* its step */
    /* Set from the first stage. uncovered_mw is the bound of (U7) without any wind. */
    double residual_mw, down_mw, uncovered_mw;
} dc_recourse;

typedef struct {
    double mw, weight;
} dc_wind_point;

/* Once the reserve's steps are in, adds the others and sorts them all by price. */
dc_status dc_recourse_finish(dc_recourse *recourse, double wind_cost, dc_arena *arena);

/* Sets the first stage to which the calls below refer. */
void dc_recourse_set_first_stage(dc_recourse *recourse, const double *x);

/* The step at which supply meets the residual demand. */
size_t dc_recourse_marginal_step(const dc_recourse *recourse, double residual_mw, double wind_mw);

/* The step's price, limited by the penalties. */
double dc_recourse_price(const dc_recourse *recourse, size_t step);

double dc_recourse_cost(const dc_recourse *recourse, double wind_mw);
double dc_recourse_expected_cost(const dc_recourse *recourse, const dc_wind_point *points,
                                 size_t count);

/* Subtracts the linear terms of the cut (U8) from the sum, and returns its constant. */
double dc_recourse_tangent(dc_recourse *recourse, const dc_wind_point *points, size_t count,
                           dc_sum *sum);

#endif
