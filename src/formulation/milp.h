/* A pool market's horizon as one mixed-integer programme, in plain data. It shares nothing with
 * the commitment engine, so that each can be checked against the other. */
#ifndef DC_FORMULATION_MILP_H
#define DC_FORMULATION_MILP_H

#include "market/pool.h"

/* A stem, and up to three numbers that count from 1; 0 where there is none. */
typedef struct {
    const char *stem;
    int numbers[3];
} dc_milp_name;

#define DC_MILP_NAME(stem, ...) ((dc_milp_name){stem, {__VA_ARGS__}})

typedef struct {
    dc_milp_name name;
    double lower, upper;
    double cost;
    double quadratic_cost; /* times the value squared; never negative */
    bool integer;
} dc_milp_column;

typedef struct {
    dc_milp_name name;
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

/* The whole of it, finished. */
dc_status dc_milp_of_pool(const dc_pool *pool, dc_arena *arena, dc_milp *milp);

/* ---- Its parts ---- */

/* Each returns the new index. */
int dc_milp_add_column(dc_milp *milp, dc_milp_column column);
int dc_milp_add_row(dc_milp *milp, dc_milp_name name, double lower, double upper);

/* Adds to a coefficient. Column -1 stands for a variable that is always 0. */
void dc_milp_put(dc_milp *milp, int row, int column, double value);

/* Leaves the entries in order of column and row, each place once and none of them 0. */
dc_status dc_milp_finish(dc_milp *milp);

/* The rows that take what is supplied. */
typedef struct {
    int *balance; /* [period][bus] */
    int *reserve; /* [period][product] */
} dc_milp_markets;

dc_status dc_milp_add_unit(dc_milp *milp, const dc_pool *pool, int unit,
                           const dc_milp_markets *markets);
dc_status dc_milp_add_network(dc_milp *milp, const dc_pool *pool, const dc_milp_markets *markets);

#endif
