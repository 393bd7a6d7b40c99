/* A pool's day in the form that Guo, Bodur and Taylor lift (their sections 4 and 4.1): variables
 * from 0 to 1, and rows with slacks (K1). The dual's matrix is a sum of products of linear forms in
 * those variables (K2). */
#ifndef DC_PRICING_COPOSITIVE_LIFT_H
#define DC_PRICING_COPOSITIVE_LIFT_H

#include "market/pool.h"
#include "pricing/copositive/tolerances.h"
#include "solver/lp.h"

/* A linear form: a weighted sum of variables. Variable 0 is the constant 1. */
typedef struct {
    const dc_term *at;
    size_t count;
} dc_form;

extern const dc_form dc_one;

typedef struct {
    dc_form left, right;
    double weight;
} dc_product;

typedef struct {
    bool binary;
    int period;
    double value; /* in the schedule */
    int unit;     /* DC_NONE for the constant */
    /* The same variable of the first and the second of the units that are identical to its own. */
    int counterparts[2];
} dc_lifted_variable;

/* The constraint form >= 0. The form's value is the row's slack. */
typedef struct {
    dc_form form;
    int unit, period;
    bool availability; /* the row "on <= 1" */
} dc_lifted_row;

typedef struct {
    const dc_pool *pool;
    dc_arena *arena;
    DC_VECTOR(dc_lifted_variable) variables;
    DC_VECTOR(dc_lifted_row) rows;
    DC_VECTOR(dc_product) costs;
    dc_form *balances;             /* [period]: output less demand, over size_mw */
    double *demand_mw, *size_mw;   /* [period] */
    double *output_mw, *unit_cost; /* [unit][period] and [unit], in the schedule */
    double cost, scale;            /* the schedule's, and the money that counts as 1 in `costs` */
} dc_lift;

/* Fails, and names the alternative, if the full form does not cover the pool. */
dc_status dc_lift_check(const dc_pool *pool, dc_error *error);

/* The pool's first period is the schedule's `first`. Without a schedule, the values are 0. */
dc_status dc_lift_build(const dc_pool *pool, const dc_schedule *schedule, int first,
                        dc_arena *arena, dc_lift *lift);

/* One term of a weighted sum of forms. */
typedef struct {
    double weight;
    dc_form form;
} dc_addend;

dc_status dc_form_sum(dc_arena *arena, const dc_addend *addends, size_t count, dc_form *sum);
#define DC_FORM(arena, sum, ...)                                                                   \
    dc_form_sum(arena, (const dc_addend[]){__VA_ARGS__},                                           \
                sizeof((const dc_addend[]){__VA_ARGS__}) / sizeof(dc_addend), sum)

dc_status dc_form_of(dc_arena *arena, int variable, dc_form *form);
double dc_form_value(const dc_lift *lift, dc_form form);

/* Adds the product's symmetric matrix. */
void dc_add_product(dc_product product, size_t order, double *matrix);

/* The dual's variables. With r a balance, z a binary and e a row's slack less its form, the matrix
 * is that of (K2):
 *
 *   cost - value + sum(quadratic r^2 - linear r) + sum(delta (z^2 - z))
 *        + sum(penalty e^2 + shadow e) */
typedef struct {
    double value;
    double *linear, *quadratic; /* [period] */
    double *delta;              /* [variable] */
    double *shadow, *penalty;   /* [row] */
} dc_multipliers;

dc_status dc_multipliers_new(const dc_lift *lift, dc_multipliers *multipliers);

/* The coefficients of the period's linear and quadratic multiplier in a unit's payment for output
 * (K5), as a share of the scale. */
void dc_lift_payment(const dc_lift *lift, size_t unit, int period, double rates[2]);

#define DC_SEPARABLE_ADVICE "--pricing cdp-separable covers every pool"

#endif
