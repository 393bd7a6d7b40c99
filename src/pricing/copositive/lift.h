/* A pool's day as Guo, Bodur and Taylor lift it (sections 4 and 4.1): variables from 0 to 1, rows
 * with slacks, and a copositive dual whose matrix is a sum of products of linear forms. */
#ifndef DC_PRICING_COPOSITIVE_LIFT_H
#define DC_PRICING_COPOSITIVE_LIFT_H

#include "market/pool.h"
#include "solver/lp.h"

/* Variable 0 is the constant 1. */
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
    int unit;     /* -1 for the constant */
    int twins[2]; /* the same variable of the first and the second unit that is like its own */
} dc_lifted_variable;

/* The form is not negative; its value is the row's slack. */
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

/* Fails, with the alternative, if the full form does not cover the pool. */
dc_status dc_lift_check(const dc_pool *pool, dc_error *error);

/* The pool's first period is the schedule's `first`. Without a schedule, the values are 0. */
dc_status dc_lift_build(const dc_pool *pool, const dc_schedule *schedule, int first,
                        dc_arena *arena, dc_lift *lift);

/* The sum of weight times form. */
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

/* The dual: with r a balance, z a binary and e a row's slack less its form, the matrix is that of
 *
 *   cost - value + sum(steepness r^2 - price r) + sum(delta (z^2 - z)) + sum(penalty e^2 + shadow
 * e). */
typedef struct {
    double value;
    double *price, *steepness; /* [period] */
    double *delta;             /* [variable] */
    double *shadow, *penalty;  /* [row] */
} dc_multipliers;

dc_status dc_multipliers_new(const dc_lift *lift, dc_multipliers *multipliers);

/* What a unit is paid for its output, as a share of the scale, for each 1 of the period's price and
 * of its steepness. */
void dc_lift_payment(const dc_lift *lift, size_t unit, int period, double rates[2]);

/* Of two duals, the one with less to pay is the better even at this much less value for each 1
 * saved. */
#define DC_THRIFT 1e-5

#define DC_SEPARABLE_ADVICE "--pricing cdp-separable covers every pool"

#endif
