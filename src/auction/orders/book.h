/* A day with blocks, complex orders or flow-based limits, laid out for the search. A cell is one
 * zone in one period. A selection says which orders are accepted. Money is counted for an hour
 * here: it is the day's sum divided by the length of a period. */
#ifndef DC_AUCTION_ORDERS_BOOK_H
#define DC_AUCTION_ORDERS_BOOK_H

#include "auction/curves/coupling.h"
#include "auction/orders/order_type.h"

/* A complex order's free volume in one leg, as a step on its cell's curve. The share of it that is
 * on offer is base + slope * u, where u is the order's acceptance. */
typedef struct {
    int bid;
    size_t leg, point;
    double sign, price, mw;
    double base, slope;
} dc_free_step;

typedef struct {
    dc_net_curve simple; /* the simple orders, with a point at each free step's price too */
    double *surplus;     /* [point] of the simple orders at its price */
    DC_VECTOR(dc_free_step) free_steps; /* by price */
} dc_cell;

typedef struct {
    const dc_day *day;
    dc_arena *arena;
    size_t cell_count, leg_count;
    int bid_count;
    DC_VECTOR(int) curtailables; /* the curtailable ones that have no links */
    int pair_count;              /* see complementarity.h; 0 where no rule depends on prices */
    dc_cell *cells;
    dc_book_order *bids;
    DC_VECTOR(int) dominated; /* the bids that have a dominant one, each after it */
    int *children_first;      /* the bids, each before its parent */
    dc_coupling *couplings;   /* [period] their curves hold the free steps of the last selection */
    double max_loss, max_missed;
    double miss_rate, max_blend; /* as in a dc_allowance; with a weight, both caps are finite */
    bool has_rule, has_income_condition;
    double order_volume_mw;  /* of all its bids, in all their periods */
    const atomic_bool *stop; /* the clearing's */
    int jobs;                /* threads worth using on it */
    /* Ramps, curtailed blocks and flow-based limits can leave no clearing prices within the floor
     * and the cap. Only then may prices go beyond them, as far as these. */
    double lowest_price, highest_price;
    /* for each unit of price by which the relaxation breaks a row about prices */
    double elastic_penalty;
} dc_book;

/* What is known of an order's acceptance. */
enum { DC_REJECTED, DC_ACCEPTED, DC_OPEN };
typedef unsigned char dc_state;

typedef struct {
    int bid;
    bool accepted;
} dc_decision;

/* A book with its orders, but no curves and no rule. */
dc_status dc_book_list_orders(const dc_day *day, dc_arena *arena, dc_book *book);

dc_status dc_book_build(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_book *book);

/* Puts the free steps that the selection offers on the period's curves. */
void dc_book_offer_steps(dc_book *book, int period, const dc_state *accepted);

/* The welfare of a cell's simple orders at a margin. */
double dc_cell_welfare(const dc_cell *cell, dc_margin margin);

/* What they earn at any price, also beyond the floor and the cap. */
double dc_cell_surplus(const dc_cell *cell, double price);

static inline int dc_period_of(const dc_book *book, size_t cell) {
    return (int)(cell / (size_t)book->day->zone_count);
}

static inline int dc_zone_of(const dc_book *book, size_t cell) {
    return (int)(cell % (size_t)book->day->zone_count);
}

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double dc_least(double a, double b) {
    return a < b ? a : b;
}

static inline double dc_most(double a, double b) {
    return a > b ? a : b;
}

#endif
