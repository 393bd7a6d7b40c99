/* The linking rows (C13): the constraints that join subproblems. Each is described once, as
 * coefficients on the linking variables of any periods, and both the master and the dispatch read
 * that description. A family is all the rows of one kind, in one file of this folder;
 * docs/recipes/constraint.md shows how to add one.
 *
 * Rows are only ever appended, so a row's index is stable, and a vector of duals may be shorter
 * than the list. */
#ifndef DC_COMMITMENT_ROWS_ROWS_H
#define DC_COMMITMENT_ROWS_ROWS_H

#include "commitment/rows/screening.h"
#include "commitment/subproblem/subproblems.h"

typedef struct dc_rows dc_rows;
typedef struct dc_row_family dc_row_family;

/* A row's coefficients on consecutive variables of one period. */
typedef struct {
    int row, period;
    int first, count;
    double *coefficients;
    double *at_resources; /* the same for a period's resource variables, if the rows list those */
} dc_row_segment;

typedef DC_VECTOR(dc_row_segment) dc_row_segments;

/* The sum of its terms must reach `rhs`. */
typedef struct {
    const dc_row_family *family;
    int period; /* in which it is reported; its terms may lie in any */
    double rhs;
    double penalty; /* for an hour, for each unit short; INFINITY only in an equality or a cut */
    int place, outage, direction; /* tell the family which of its rows this is */
    double lodf; /* of a line limit: the share of the lost line's flow that its line takes on */

    /* Set by dc_rows_add. */
    int first_period, last_period;
    dc_row_segments segments;
} dc_linking_row;

/* A row in a solved dispatch, whose schedule already has its outputs and flows. */
typedef struct {
    const dc_rows *rows;
    const dc_linking_row *row;
    const double *supplied; /* [variable] */
    double dual, shortfall;
    dc_arena *arena;
    dc_schedule *schedule;
} dc_row_result;

/* Any function may be NULL, but rows with a finite penalty need `report`. */
struct dc_row_family {
    /* Whether the pool has any such rows. If so, its periods are not solved one by one. NULL for
     * the families that every pool has. */
    bool (*is_used)(const dc_pool *pool);
    /* These add the rows that are there from the start: a period's, and those across periods. */
    dc_status (*add_period_rows)(dc_rows *rows, int period);
    dc_status (*add_horizon_rows)(dc_rows *rows);
    /* Adds rows that supplied[variable] violates, for families too large to list. */
    dc_status (*separate)(dc_rows *rows, const double *supplied);
    /* Writes the row's dual, and any shortfall with its penalty, into the schedule. */
    dc_status (*report)(const dc_row_result *result);

    bool is_equality;
    /* Every integer commitment meets the rows, so the dispatch leaves them out. */
    bool is_cut;
    /* A cut's place is an earlier row, and the cut holds only with that row's shortfall added. So
     * the duals of a row and of its cuts must not add up to more than its penalty. */
    bool shares_penalty;
    /* A cut that the tree imposes. However small a miss, the same branching would come again. */
    bool is_branching;
    /* The rows are plain sums of bus or product variables, and no variable is in two such rows. */
    bool is_market;
};

extern const dc_row_family dc_balance_rows, dc_reserve_rows, dc_nested_reserve_rows,
    dc_line_limit_rows, dc_interface_rows, dc_budget_rows, dc_capacity_cuts, dc_line_cuts;

struct dc_rows {
    const dc_pool *pool;
    dc_grid *grid; /* the first period's */
    dc_subproblems *subproblems;
    dc_arena *arena;
    DC_VECTOR(const dc_row_family *) families;
    DC_VECTOR(dc_linking_row) list;
    DC_VECTOR(int) * by_period; /* [period]: the rows that are reported in it */
    int variable_count;         /* with the own variables, once any is in use */

    /* The matrix, by variable. */
    int *market_row;                                 /* [bus or product variable]; may be DC_NONE */
    dc_row_segments *system_segments, *own_segments; /* [period] */

    /* On a large grid most buses have no resource, and a pivot of the master does not price them.
     * These are the others and the products, as variables of period 0; empty on a small grid. */
    DC_VECTOR(int) resources;
    double *resource_prices;   /* scratch */
    dc_screening **screenings; /* [a grid's first period]; NULL until its line limits are sought */
    bool adds_no_line_limits;  /* while a dispatch that is out of time finishes */

    /* The row being built. */
    DC_VECTOR(dc_term) terms;
    double constant;
    bool starting; /* no column exists yet, so a term may still name any unit */

    double *injection_mw, *flow_mw; /* [bus] and [branch], from the last dc_rows_find_flows */
};

typedef DC_VECTOR(double) dc_duals; /* of the first rows; the others' are 0 */

/* ---- For a family: put each term of a row, and then add the row ---- */

/* A bus's power variable leaves out the renewables with no choice: see net_load_mw. */
dc_status dc_rows_put(dc_rows *rows, int variable, double coefficient);

/* A separated row may name only the units and storage units that some starting row has named. */
dc_status dc_rows_put_unit(dc_rows *rows, int unit, int period, dc_unit_quantity quantity,
                           double coefficient);
dc_status dc_rows_put_storage(dc_rows *rows, int storage, int period, dc_storage_quantity quantity,
                              double coefficient);

/* Lets separated rows have terms in the owner's variables. Call it while the rows start. */
void dc_rows_name_owner(dc_rows *rows, int owner);

dc_status dc_rows_add(dc_rows *rows, dc_linking_row row);

/* Adds a row whose only terms are coefficients[bus], on its own period's power variables. */
dc_status dc_rows_add_over_buses(dc_rows *rows, dc_linking_row row, const double *coefficients);

/* Adds a row with the coefficients of an earlier one of that form. */
dc_status dc_rows_repeat(dc_rows *rows, dc_linking_row row, int earlier);

/* For `report`: lists the violation and charges its penalty, unless it is mere rounding. */
dc_status dc_record_violation(const dc_pool *pool, dc_violation violation, dc_arena *arena,
                              dc_schedule *schedule);

/* Sets flow_mw to the period's flows on AC lines (C11). */
void dc_rows_find_flows(dc_rows *rows, const double *supplied, int period);

/* ---- For the engine ---- */

/* With the starting rows of every family that the pool uses. */
dc_status dc_rows_start(dc_grid *grid, dc_subproblems *subproblems, dc_arena *arena, dc_rows *rows);

/* A step of that. In resources.c. */
dc_status dc_rows_list_resources(dc_rows *rows);

/* Adds a family that is not in the list of families.c. Call it before any subproblem is solved. */
dc_status dc_rows_add_family(dc_rows *rows, const dc_row_family *family);

/* Whether the pool uses a family beyond those that every pool has. */
bool dc_pool_has_side_constraints(const dc_pool *pool);

/* Each adds violated rows: constraints of the model, or else cuts. */
dc_status dc_rows_separate(dc_rows *rows, const double *supplied);
dc_status dc_rows_separate_cuts(dc_rows *rows, const double *supplied);

/* What supplied[variable] lacks of the row's rhs; negative if there is room. */
double dc_row_shortfall(const dc_linking_row *row, const double *supplied);

/* Whether the overloads, counted once for each outage, are few enough to list and store. */
dc_status dc_rows_have_few_overloads(dc_rows *rows, const double *supplied, bool *few);

/* Lists the period's overloads of the lines' limits that have no row, and charges their penalty. */
dc_status dc_rows_report_other_overloads(dc_rows *rows, int period, dc_arena *arena,
                                         dc_schedule *schedule);

/* Adds the column's activity in each row, times the weight, to sums[row]. */
void dc_rows_add_up(const dc_rows *rows, const dc_master_column *column, double weight,
                    double *sums);

/* From duals[row] to prices[variable], as in (C20). */
void dc_rows_price(const dc_rows *rows, const double *duals, double *prices);

/* The same, but only for the resource variables, except where all_buses[period] is set. */
void dc_rows_price_resources(const dc_rows *rows, const double *duals, const bool *all_buses,
                             double *prices);

static inline bool dc_segment_covers(const dc_row_segment *segment, int variable) {
    return (unsigned)(variable - segment->first) < (unsigned)segment->count;
}

static inline bool dc_is_balance_row(const dc_linking_row *row) {
    return row->family == &dc_balance_rows;
}

static inline bool dc_is_reserve_row(const dc_linking_row *row) {
    return row->family == &dc_reserve_rows || row->family == &dc_nested_reserve_rows;
}

static inline bool dc_is_line_limit_row(const dc_linking_row *row) {
    return row->family == &dc_line_limit_rows;
}

#endif
