/* One period's second stage: once the wind is known, reserve is deployed in merit order, wind is
 * spilled and load is shed. The first stage keeps every deployment within the ramps, so no period
 * depends on another. Costs are for the period. */
#ifndef DC_STUDY_UNCERTAINTY_RECOURSE_H
#define DC_STUDY_UNCERTAINTY_RECOURSE_H

#include "solver/benders.h"

typedef enum { DC_SPILL_FIRM, DC_DEPLOY_DOWN, DC_DEPLOY_UP, DC_USE_WIND, DC_SHED } dc_resort;

/* A step of the supply curve that starts with all reserve down deployed and all wind spilled. */
typedef struct {
    dc_resort resort;
    double price;
    int column, unit; /* of reserve; else -1 */
    /* At the last look. */
    double mw, reach_mw; /* its own, and with those before it; wind left out */
    double rent;         /* of all reserve, at its price */
    double weight;       /* scratch */
} dc_rung;

typedef struct {
    int need;    /* a column: the demand that the schedule leaves */
    int largest; /* a column: the most that one unit gives with its reserve; -1 without cover */
    double hours, spill_cost, shed_cost, surplus_cost;
    DC_VECTOR(dc_rung) rungs;
    size_t wind;                           /* its rung */
    double need_mw, down_mw, uncovered_mw; /* at the last look; the last, before any wind */
} dc_recourse;

typedef struct {
    double mw, weight;
} dc_wind_point;

/* The reserve's rungs must be there; this adds the others. */
dc_status dc_recourse_finish(dc_recourse *recourse, double wind_cost, dc_arena *arena);

/* Takes a first stage, for the calls below. */
void dc_recourse_look(dc_recourse *recourse, const double *x);

/* The rung that is at the margin. */
size_t dc_recourse_margin(const dc_recourse *recourse, double need_mw, double wind_mw);

/* The rung's price, within the penalties. */
double dc_recourse_price(const dc_recourse *recourse, size_t rung);

double dc_recourse_cost(const dc_recourse *recourse, double wind_mw);
double dc_recourse_expect(const dc_recourse *recourse, const dc_wind_point *points, size_t count);

/* Subtracts the tangent of the weighted cost from the sum, but for its constant, which it returns.
 */
double dc_recourse_tangent(dc_recourse *recourse, const dc_wind_point *points, size_t count,
                           dc_sum *sum);

#endif
