/* A day that market coupling alone cannot clear, laid out for the search. A selection says which
 * orders are accepted. Money is counted for an hour here: it is the day's sum divided by the length
 * of a period. */
#ifndef DC_AUCTION_ORDERS_BOOK_H
#define DC_AUCTION_ORDERS_BOOK_H

#include "auction/curves/coupling.h"
#include "auction/network/network.h"
#include "auction/orders/cell.h"
#include "auction/orders/order_type.h"

/* A child block and one of its parents. */
typedef struct {
    int child, parent;
} dc_link;

typedef struct {
    const dc_day *day;
    dc_arena *arena;
    size_t zone_cell_count; /* the cells by period and zone come first, and then the long ones */
    size_t cell_count, leg_count;
    int bid_count;
    DC_VECTOR(int) curtailables; /* the curtailable ones whose ratio depends on no other */
    int pair_count;              /* see complementarity.h; 0 where no rule depends on prices */
    dc_cell *cells;
    dc_book_order *bids;
    DC_VECTOR(int) dominated; /* the bids that have a dominant one, each after it */
    int *children_first;      /* the bids, each before its parents, but for loops */
    DC_VECTOR(dc_link) links; /* by child */
    dc_network network;
    dc_coupling *couplings; /* [period] their curves hold the free steps of the last selection */
    double max_loss, max_missed;
    double miss_rate,
        max_weighted_sum; /* as in a dc_allowance; with a weight, both caps are finite */
    bool has_rule, has_income_condition, has_meshed_family;
    bool shares_unfinished;  /* see curtailment.h */
    double order_volume_mw;  /* of all its bids, in all their periods */
    const atomic_bool *stop; /* the clearing's */
    int jobs;                /* threads worth using on it */
    /* Ramps, losses, curtailed blocks and flow-based limits can leave no clearing prices within the
     * floor and the cap. Only then may prices go beyond them, as far as these. */
    double lowest_price, highest_price;
    /* for each unit of price by which the relaxation breaks a row about prices */
    double elastic_penalty;
} dc_book;

typedef struct {
    int bid;
    bool accepted;
} dc_decision;

/* A book with its orders, but no curves, no network and no rule. */
dc_status dc_book_list_orders(const dc_day *day, dc_arena *arena, dc_book *book);

dc_status dc_book_build(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_book *book);

/* Puts the free steps that the selection offers on the period's curves. */
void dc_book_offer_steps(dc_book *book, int period, const dc_state *accepted);

/* Sets each long cell's price to the mean of its periods'. */
void dc_book_average_prices(const dc_book *book, double *price);

static inline double dc_clip_price(dc_price_limits limits, double price) {
    price = limits.floor_stated ? fmax(price, limits.floor) : price;
    return limits.cap_stated ? fmin(price, limits.cap) : price;
}

/* Where the day clips prices, holds price[cell] to the stated floors and caps. */
void dc_book_clip_prices(const dc_book *book, double *price);

/* Whether even its simple orders take an LP to clear. */
static inline bool dc_day_needs_lp(const dc_day *day) {
    return day->long_periods.count > 0 || dc_day_has_network_terms(day);
}

/* The flow-based limits, and then the network's side limits. */
static inline size_t dc_book_limit_count(const dc_book *book) {
    return book->day->limits.count + book->network.limits.count;
}

/* What a cell has to deliver over outside borders. */
static inline double dc_cell_export_mw(const dc_book *book, size_t cell) {
    return cell < book->zone_cell_count ? book->day->border_export_mw[cell] : 0;
}

/* The zone's cell in one of a cell's periods, counted from its first. */
static inline size_t dc_cell_within(const dc_book *book, size_t cell, int offset) {
    return dc_zone_slot(book->day, book->cells[cell].period + offset, book->cells[cell].zone);
}

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double dc_least(double a, double b) {
    return a < b ? a : b;
}

static inline double dc_most(double a, double b) {
    return a > b ? a : b;
}

#endif
