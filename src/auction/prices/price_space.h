/* A set of prices as a small LP. Most of a day's prices are unique, so they are constants here. The
 * others are linear in a few parameters, which are the LP's columns. */
#ifndef DC_AUCTION_PRICES_PRICE_SPACE_H
#define DC_AUCTION_PRICES_PRICE_SPACE_H

#include "solver/sum.h"

typedef struct {
    double constant;
    DC_VECTOR(dc_term) terms;
} dc_affine;

typedef struct {
    double lower, upper;
    int joined; /* its parent in a union-find forest of the columns that rows join */
} dc_parameter;

typedef struct {
    dc_arena *arena;
    dc_lp *lp; /* NULL until it has a column */
    dc_lp_limits limits;
    dc_affine *prices; /* in the order of floor_and_cap.h */
    dc_sum sum;        /* the row in hand */
    double constant;   /* and its constant */
    DC_VECTOR(dc_parameter) columns;
    bool contradicted; /* by a row without columns */
    bool feasible;     /* as of the last solve */
    bool stopped;      /* the last solve reached the deadline */
} dc_price_space;

/* With all prices 0. Free the space even if this fails. */
dc_status dc_price_space_new(dc_arena *arena, size_t price_count, dc_price_space *space);
void dc_price_space_free(dc_price_space *space);

dc_status dc_price_space_add_column(dc_price_space *space, double lower, double upper, int *column);

/* Adds a multiple of a price to the row in hand. */
void dc_price_space_add_price(dc_price_space *space, size_t price, double factor);

/* Makes the row in hand a price instead, and starts the next. */
dc_status dc_price_space_take_price(dc_price_space *space, dc_affine *price);

/* Adds the row in hand and starts the next. Returns it, or DC_NONE if it is a constant. */
int dc_price_space_add_row(dc_price_space *space, double lower, double upper);

/* The same for a row that never changes. One with a single column becomes that column's bounds, and
 * one that the bounds imply is left out. */
void dc_price_space_require(dc_price_space *space, double lower, double upper);

/* Sets `feasible` and `stopped`. */
dc_status dc_price_space_solve(dc_price_space *space);

/* In the LP's last solution. */
double dc_affine_value(const dc_affine *affine, const dc_lp *lp);

#define DC_PRICES_LOST(error) DC_FAIL_NUMERICALLY(error, "the clearing prices are lost to rounding")

/* The same for all columns that depend on each other through rows or prices. */
int dc_price_space_component(dc_price_space *space, int column);
void dc_price_space_join(dc_price_space *space, const dc_term *terms, size_t count);

#endif
