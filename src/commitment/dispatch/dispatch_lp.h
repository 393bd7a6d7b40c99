/* The dispatch's LP, and the columns and rows that stand for each quantity. Private to this folder.
 */
#ifndef DC_COMMITMENT_DISPATCH_DISPATCH_LP_H
#define DC_COMMITMENT_DISPATCH_DISPATCH_LP_H

#include "commitment/dispatch/backend.h"
#include "commitment/dispatch/dispatch.h"

/* Columns that follow one another and add up, with the base, to one quantity. */
typedef struct {
    int first, count;
    double base_mw;
} dc_stack;

typedef struct {
    bool on;
    dc_stack output;
    dc_stack up, down;      /* reserve, in the order of the unit's offers that are required */
    int rise_row, fall_row; /* of the ramps into the period; DC_NONE until violated */
} dc_unit_columns;

/* A cost of `factor` times the stack's square, which tangents bound from below. */
typedef struct {
    dc_stack stack;
    double factor;
    int column;
} dc_square;

/* An LP column adds `sign` times its value to a system variable, and its value to an own one. */
typedef struct {
    int column, variable;
    double sign;
    int own_variable; /* DC_NONE unless a row names its owner */
} dc_source_column;

/* A linking row's LP row and slack column. Either may be DC_NONE. */
typedef struct {
    int row, slack;
    double rhs;
} dc_dispatch_row;

/* Storage has three columns in each period. A bus has two, if imbalance is allowed. */
enum { DC_CHARGE, DC_DISCHARGE, DC_LEVEL, DC_STORAGE_COLUMNS };
enum { DC_BUS_SHORTAGE, DC_BUS_SURPLUS, DC_BUS_COLUMNS };

typedef struct {
    const dc_pool *pool;
    const dc_subproblems *subproblems;
    dc_rows *rows;
    dc_arena *arena;
    dc_backend *lp;
    const bool *may_be_imbalanced; /* [period][bus]: it has columns for a shortage and a surplus */

    dc_unit_columns *units; /* [unit][period] */
    int *storages;          /* [storage][period]: its first column */
    int *bids;              /* [bid] */
    int *links;             /* [period][branch] */
    int *buses;             /* [period][bus], with imbalance: its first column */
    DC_VECTOR(dc_square) squares;
    DC_VECTOR(dc_source_column) * sources; /* [period]: the columns that supply linking variables */
    double *base_mw;                       /* [variable]: supplied whatever the columns' values */
    DC_VECTOR(dc_dispatch_row) linking_rows; /* [row of `rows`] */
    DC_VECTOR(dc_term) terms;                /* of the row being made */

    double *supplied, *prices; /* [variable], of the last solve */
} dc_dispatch_lp;

/* The first six fields must be set. Ramps, line limits and tangents are added once violated. */
dc_status dc_dispatch_build(dc_dispatch_lp *model, const uint8_t *fixed);

/* Adds those of `rows` that the LP does not have yet. */
dc_status dc_dispatch_add_linking_rows(dc_dispatch_lp *model);

dc_status dc_dispatch_add_stack(dc_dispatch_lp *model, dc_stack stack, double factor);

/* Makes a row of the terms so far, and returns it. */
int dc_dispatch_end_row(dc_dispatch_lp *model, double lower, double upper);

double dc_stack_mw(const dc_dispatch_lp *model, dc_stack stack);

static inline dc_unit_columns *dc_columns_of(const dc_dispatch_lp *model, size_t unit, int period) {
    return &model->units[unit * (size_t)model->pool->period_count + (size_t)period];
}

static inline bool dc_is_required(const dc_pool *pool, const dc_reserve_offer *offer, int period) {
    return pool->products.at[offer->product].requirement_mw[period] > 0 && offer->max_mw > 0;
}

/* Writes the solved LP as a schedule. */
dc_status dc_dispatch_read(const dc_dispatch_lp *model, const double *duals, dc_arena *arena,
                           dc_schedule *schedule);

#endif
