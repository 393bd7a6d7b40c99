/* A pool's whole unit commitment (SCUC) as one mixed-integer linear programme (MILP), in plain
 * data. The MPS export writes it, the uncertainty study extends it, and tests solve it. Each row
 * and column has a kind and an index (kinds.h), by which a caller finds it. Equation numbers are
 * those of docs/models/commitment.md.
 *
 * The commitment engine solves it for pools with few units. It shares no code with that engine's
 * branch and price or its dispatch, so that each can be checked against the other. */
#ifndef DC_FORMULATION_MILP_H
#define DC_FORMULATION_MILP_H

#include "formulation/kinds.h"
#include "market/pool.h"

typedef struct {
    dc_milp_column_kind kind;
    dc_milp_index index;
    double lower, upper;
    double cost;
    double quadratic_cost; /* times the value squared; never negative */
    bool integer;
} dc_milp_column;

typedef struct {
    dc_milp_row_kind kind;
    dc_milp_index index;
    double lower, upper;
} dc_milp_row;

typedef struct {
    int row, column;
    double value;
} dc_milp_entry;

/* Minimised. Start one as {.arena = ...}. Once an allocation has failed, additions do nothing and
 * dc_milp_finish fails, so only that needs a check. */
typedef struct {
    dc_arena *arena;
    bool out_of_memory;
    DC_VECTOR(dc_milp_column) columns;
    DC_VECTOR(dc_milp_row) rows;
    DC_VECTOR(dc_milp_entry) entries;
} dc_milp;

/* Builds and finishes the MILP of the pool's horizon. */
dc_status dc_milp_of_pool(const dc_pool *pool, dc_arena *arena, dc_milp *milp);

/* ---- Its parts ---- */

/* Each returns the new index. */
int dc_milp_add_column(dc_milp *milp, dc_milp_column column);
int dc_milp_add_row(dc_milp *milp, dc_milp_row_kind kind, dc_milp_index index, double lower,
                    double upper);

/* Adds to a coefficient. The column DC_NONE stands for a variable that is always 0. */
void dc_milp_put(dc_milp *milp, int row, int column, double value);

/* Sorts the entries by column and row, adds up those in one place, and drops the zeros. */
dc_status dc_milp_finish(dc_milp *milp);

/* The rows to which units add their energy and their reserve. */
typedef struct {
    int *balance; /* [period][bus] */
    int *reserve; /* [period][product] */
} dc_milp_markets;

/* Lets the column meet each requirement that the product counts toward (C10). */
void dc_milp_put_reserve(dc_milp *milp, const dc_pool *pool, const int *requirements, int product,
                         int column);

dc_status dc_milp_add_unit(dc_milp *milp, const dc_pool *pool, int unit,
                           const dc_milp_markets *markets);
void dc_milp_add_storage(dc_milp *milp, const dc_pool *pool, int storage,
                         const dc_milp_markets *markets);
dc_status dc_milp_add_network(dc_milp *milp, const dc_pool *pool, const dc_milp_markets *markets);

/* Needs the units' columns. */
dc_status dc_milp_add_budgets(dc_milp *milp, const dc_pool *pool);

/* Adds the row lower <= sum <= upper, and columns by which it may be missed at a cost. */
int dc_milp_add_soft_row(dc_milp *milp, dc_milp_row row, dc_milp_column_kind slack, double cost);

#endif
