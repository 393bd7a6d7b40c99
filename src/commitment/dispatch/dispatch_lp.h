/* The dispatch's linear programme, and where each thing stands in it. */
#ifndef DC_COMMITMENT_DISPATCH_DISPATCH_LP_H
#define DC_COMMITMENT_DISPATCH_DISPATCH_LP_H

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
    int rise_row, fall_row; /* of the ramps into the period; -1 until they are broken */
} dc_unit_place;

/* A cost of `factor` times the stack's square, which tangents bound from below. */
typedef struct {
    dc_stack stack;
    double factor;
    int column;
} dc_square;

typedef struct {
    int column, good;
    double sign;
} dc_source_column;

/* Storage has three columns in each period, a bus that may be short or spill has two. */
enum { DC_CHARGE, DC_DISCHARGE, DC_LEVEL, DC_STORAGE_COLUMNS };
enum { DC_SHORT, DC_SPILL, DC_BUS_COLUMNS };

typedef struct {
    const dc_pool *pool;
    const dc_subproblems *agents;
    dc_rows *rows;
    dc_arena *arena;
    dc_lp *lp;
    bool lenient; /* buses may be short or spill */

    dc_unit_place *units; /* [unit][period] */
    int *storages;        /* [storage][period]: its first column */
    int *bids;            /* [bid] */
    int *links;           /* [period][branch] */
    int *buses;           /* [period][bus], if lenient: its first column */
    DC_VECTOR(dc_square) squares;
    DC_VECTOR(dc_source_column) * sources; /* [period]: the columns that supply goods */
    double *base_mw;                       /* [good]: supplied whatever the columns' values */
    DC_VECTOR(int) tying_rows;             /* [row of `rows`] */
    DC_VECTOR(dc_term) terms;              /* of the row being made */

    double *supply_mw, *prices; /* [good], of the last solve */
} dc_layout_lp;

/* The first five fields and `lenient` must be set. Ramps, limits and tangents come later. */
dc_status dc_layout_build(dc_layout_lp *layout, const uint8_t *barred);

/* Adds those of `rows` that the programme does not have yet. */
dc_status dc_layout_tie(dc_layout_lp *layout);

dc_status dc_layout_add_stack(dc_layout_lp *layout, dc_stack stack, double factor);

/* Makes a row of the terms so far, and returns it. */
int dc_layout_end_row(dc_layout_lp *layout, double lower, double upper);

double dc_stack_mw(const dc_layout_lp *layout, dc_stack stack);

static inline dc_unit_place *dc_place_of(const dc_layout_lp *layout, size_t unit, int period) {
    return &layout->units[unit * (size_t)layout->pool->period_count + (size_t)period];
}

static inline bool dc_is_required(const dc_pool *pool, const dc_reserve_offer *offer, int period) {
    return pool->products.at[offer->product].requirement_mw[period] > 0 && offer->max_mw > 0;
}

/* Writes the solved programme as a schedule. */
dc_status dc_layout_read(const dc_layout_lp *layout, const double *duals, dc_arena *arena,
                         dc_schedule *schedule);

#endif
