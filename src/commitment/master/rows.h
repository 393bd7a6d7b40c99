/* The rows that tie the agents together: balance, reserve, and those line limits and cuts that some
 * solution has broken. Each sums goods of one period, and must reach its need. */
#ifndef DC_COMMITMENT_MASTER_ROWS_H
#define DC_COMMITMENT_MASTER_ROWS_H

#include "commitment/subproblem/subproblems.h"
#include "network/grid.h"

typedef enum { DC_ROW_BALANCE, DC_ROW_RESERVE, DC_ROW_LIMIT, DC_ROW_CUT } dc_row_kind;

typedef struct {
    dc_row_kind kind;
    int period;
    int place;     /* an island, product or branch */
    int outage;    /* of a limit; else -1 */
    int direction; /* of a limit: 1 forward, -1 back */
    double need;
    double penalty;  /* for a MW short; INFINITY for a cut, and for a balance, which is exact */
    double *factors; /* of a limit, [bus]; of a cut, [the period's own good] */
} dc_linking_row;

bool dc_is_balance_row(const dc_linking_row *row);
bool dc_is_reserve_row(const dc_linking_row *row);
bool dc_is_line_limit_row(const dc_linking_row *row);

typedef DC_VECTOR(int) dc_row_list;

typedef struct {
    const dc_pool *pool;
    dc_grid *grid;
    dc_arena *arena;
    const double *load_mw;
    DC_VECTOR(dc_linking_row) list;
    int *row_of;              /* [good]: its balance or reserve row; -1 if it has none */
    dc_row_list *limits;      /* [period]: its limit rows */
    dc_row_list *cuts;        /* [period]: its cut rows */
    int good_count;           /* own goods too, once they are sold */
    double *net_mw, *flow_mw; /* of the period last looked at */
} dc_rows;

typedef DC_VECTOR(double) dc_duals; /* of the first rows */

dc_status dc_rows_start(dc_grid *grid, dc_subproblems *agents, dc_arena *arena, dc_rows *rows);

/* Adds the course, times the weight, to sums[row]. */
void dc_rows_add_up(const dc_rows *rows, const dc_master_column *course, double weight,
                    double *sums);

/* From duals[row] to prices[good]. */
void dc_rows_price(const dc_rows *rows, const double *duals, double *prices);

/* Sets flow_mw to the period's flows on AC lines, where the agents supply supply_mw[good]. */
void dc_rows_flow(dc_rows *rows, const double *supply_mw, int period);

/* Adds rows for the worst of the limits that this supply breaks. */
dc_status dc_rows_watch(dc_rows *rows, const double *supply_mw);

#endif
