/* The dispatch's LP, and the columns and rows that stand for each quantity. The pattern master is
 * the same LP, with a choice of patterns for each unit and with soft linking rows. */
#ifndef DC_COMMITMENT_DISPATCH_DISPATCH_LP_H
#define DC_COMMITMENT_DISPATCH_DISPATCH_LP_H

#include "commitment/dispatch/backend.h"
#include "commitment/dispatch/dispatch.h"
#include "commitment/dispatch/patterns.h"
#include "commitment/subproblem/storage_model.h"
#include "market/products.h"

/* Columns that follow one another and add up, with the base, to one quantity. */
typedef struct {
    int first, count;
    double base_mw;
} dc_stack;

typedef struct {
    bool on;
    dc_stack output;
    dc_stack up, down;      /* reserve, in the order of the unit's offers that are required */
    dc_stack offline;       /* likewise, of what it holds while off */
    int rise_row, fall_row; /* of the ramps into the period; DC_NONE until violated */
    bool mixed;             /* the unit's patterns differ in the period */
    dc_stack pieces;        /* if so, of its cost curve; a row for each one's limit follows them */
    int room_rows[2];       /* that hold the reserve up and the reserve down, if there is any */
} dc_unit_columns;

/* A cost of `factor` times the stack's square, which tangents bound from below. */
typedef struct {
    dc_stack stack;
    double factor;
    int column;
} dc_square;

/* An LP column adds `sign` times its value to a system variable, and `own_factor` times to an own
 * one. */
typedef struct {
    int column, variable;
    double sign;
    int own_variable; /* DC_NONE unless a row names its owner */
    double own_factor;
} dc_source_column;

/* A linking row's LP row and slack column. Either may be DC_NONE. */
typedef struct {
    int row, slack;
    double rhs;
    double *slopes;  /* of a soft row */
    int idle_solves; /* of the master, in a row, in which its dual was 0 */
} dc_dispatch_row;

/* A bus has two columns in a period, if imbalance is allowed. */
enum { DC_BUS_SHORTAGE, DC_BUS_SURPLUS, DC_BUS_COLUMNS };

typedef struct dc_dispatch_lp {
    const dc_pool *pool;
    const dc_subproblems *subproblems;
    dc_rows *rows;
    dc_arena *arena;
    dc_backend *lp;
    const bool *may_be_imbalanced; /* [period][bus]: it has columns for a shortage and a surplus */
    /* A solved LP of the same pool, whose ramps, linking rows and basis this one starts from. It
     * may be NULL, and must last until the first solve. */
    const struct dc_dispatch_lp *earlier;
    dc_patterns *patterns; /* [unit] in the master; else NULL */
    const double *guess;   /* [linking row]: duals, while a first master is built; else NULL */

    dc_unit_columns *units; /* [unit][period] */
    int *storages;          /* [storage]: the first column of its model */
    dc_storage_model *storage_models;
    int *bids;                 /* [bid] */
    int *links;                /* [period][branch]: its column, or the first of two */
    int *buses;                /* [period][bus], with imbalance: its first column */
    struct dc_angles **angles; /* [period]; NULL where the limits are in PTDFs */
    DC_VECTOR(dc_square) squares;
    DC_VECTOR(dc_source_column) * sources; /* [period]: the columns that supply linking variables */
    double *base_mw;                       /* [variable]: supplied whatever the columns' values */
    DC_VECTOR(dc_dispatch_row) linking_rows; /* [row of `rows`] */
    DC_VECTOR(dc_term) terms;                /* of the row being made */

    double *supplied, *prices; /* [variable], of the last solve */
} dc_dispatch_lp;

/* The fields up to `patterns` must be set. Ramps, line limits and tangents are added once violated.
 */
dc_status dc_dispatch_build(dc_dispatch_lp *model, const uint8_t *fixed);

dc_status dc_dispatch_add_source(dc_dispatch_lp *l, int column, int variable, double sign);

/* Makes the period's last `count` sources supply an own variable too, if a row names its owner. */
void dc_dispatch_attribute(dc_dispatch_lp *l, int period, int count, int owner, int quantity);

/* Adds a column, from 0 to most_mw, to the stack. */
dc_status dc_dispatch_add_supply(dc_dispatch_lp *l, dc_stack *stack, int variable, double sign,
                                 double most_mw, double cost);

dc_status dc_dispatch_add_square(dc_dispatch_lp *l, dc_stack stack, double factor);

dc_status dc_dispatch_add_stack(dc_dispatch_lp *model, dc_stack stack, double factor);

/* Makes a row of the terms so far, and returns it. */
int dc_dispatch_end_row(dc_dispatch_lp *model, double lower, double upper);

double dc_stack_mw(const dc_dispatch_lp *model, dc_stack stack);

static inline dc_unit_columns *dc_columns_of(const dc_dispatch_lp *model, size_t unit, int period) {
    return &model->units[unit * (size_t)model->pool->period_count + (size_t)period];
}

static inline bool dc_is_required(const dc_pool *pool, const dc_reserve_offer *offer, int period) {
    return offer->max_mw > 0 && dc_product_is_wanted(pool, offer->product, period);
}

static inline bool dc_is_required_offline(const dc_pool *pool, const dc_reserve_offer *offer,
                                          int period) {
    return offer->offline_mw > 0 && dc_product_is_wanted(pool, offer->product, period);
}

static inline bool dc_dispatch_names(const dc_dispatch_lp *model, int owner) {
    return model->subproblems->named_in_rows[owner] ||
           (model->patterns && model->subproblems->for_cuts);
}

/* ---- units.c ---- */

/* `fixed` is NULL for a renewable. */
dc_status dc_dispatch_add_unit(dc_dispatch_lp *l, size_t index, const uint8_t *fixed);

dc_status dc_dispatch_add_on_period(dc_dispatch_lp *l, size_t index, int period,
                                    dc_output_limits caps);

/* A column for each of the unit's required offers in one direction. */
dc_status dc_dispatch_add_reserve(dc_dispatch_lp *l, const dc_unit *unit, int period, bool down,
                                  double room_mw, dc_stack *stack);

/* The cost of output above the minimum, up to most_mw. Chords stand in for a square. */
dc_status dc_dispatch_curve(dc_dispatch_lp *l, const dc_unit_period *limits, double most_mw,
                            dc_pwl_cost *curve);

/* ---- offline.c ---- */

/* The reserve of a unit that is off in the period. With `patterns`, it is off only in some of them.
 */
dc_status dc_dispatch_add_offline(dc_dispatch_lp *l, size_t index, int period,
                                  const dc_patterns *patterns);

/* ---- mixed_units.c ---- */

/* A unit of the master. */
dc_status dc_dispatch_add_patterns(dc_dispatch_lp *l, size_t index);

/* ---- period_basis.c ---- */

/* Call it as soon as a period in which the unit is on has been built. */
void dc_dispatch_start_period(const dc_dispatch_lp *l, size_t index, int period);

/* ---- ramps.c ---- */

/* Adds the ramps that the earlier LP had. */
dc_status dc_dispatch_repeat_ramps(dc_dispatch_lp *l);

/* Their violations are added to *violation_mw. */
dc_status dc_dispatch_add_violated_ramps(dc_dispatch_lp *l, double *violation_mw);

/* ---- linking_rows.c ---- */

/* Adds those of `rows` that are new to the LP, but leaves out any that were idle in the earlier. */
dc_status dc_dispatch_add_linking_rows(dc_dispatch_lp *model);

/* Sets `supplied` from the last solve. */
void dc_dispatch_find_supplied(dc_dispatch_lp *model);

/* Adds the rows that were left out and that `supplied` violates, and their violations to
 * *violation_mw. */
dc_status dc_dispatch_restore_violated_rows(dc_dispatch_lp *model, double *violation_mw);

/* ---- storage.c ---- */

dc_status dc_dispatch_add_storage(dc_dispatch_lp *model, size_t storage, const uint8_t *fixed);

/* Enforces (C8) wherever the solution has both modes, and then sets *changed. */
void dc_dispatch_fix_storage_modes(dc_dispatch_lp *model, size_t storage, bool *changed);

dc_status dc_dispatch_read_storage(const dc_dispatch_lp *model, size_t storage,
                                   dc_schedule *schedule);

/* ---- links.c ---- */

dc_status dc_dispatch_add_links(dc_dispatch_lp *model, int period);

/* Its flow and its tariff; and then, once the interfaces are priced, its shadow price. */
void dc_dispatch_read_link(const dc_dispatch_lp *model, int period, int branch,
                           dc_schedule *schedule);
void dc_dispatch_price_link(const dc_dispatch_lp *model, int period, int branch,
                            dc_schedule *schedule);

/* ---- schedule.c ---- */

/* A column's value, without the rounding around 0. */
double dc_dispatch_volume(const dc_dispatch_lp *model, int column);

/* Writes the solved LP as a schedule. */
dc_status dc_dispatch_read(const dc_dispatch_lp *model, const double *duals, dc_arena *arena,
                           dc_schedule *schedule);

#endif
