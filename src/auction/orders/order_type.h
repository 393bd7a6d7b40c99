/* A block, flexible or complex order as the engine sees it, and the interface behind which each
 * type of order has its file. The rest of the engine reads a dc_book_order's fields and never its
 * type. Equation numbers are those of docs/models/auction.md. */
#ifndef DC_AUCTION_ORDERS_ORDER_TYPE_H
#define DC_AUCTION_ORDERS_ORDER_TYPE_H

#include "auction/tolerances.h"
#include "market/day.h"

#include <math.h>

/* One step of an order in one period. Its volume is the order's ratio times firm_mw, plus as much
 * of free_mw as the price calls for (A4). */
typedef struct {
    size_t cell;
    double price;
    double firm_mw, free_mw;
    bool stop; /* a scheduled stop: it stays in the book if its order is rejected */
} dc_leg;

typedef struct {
    const dc_order *order;
    double sign; /* +1 sells, -1 buys */
    dc_leg *legs;
    size_t leg_count, first_leg; /* the latter among all the book's */
    int length;           /* the periods that each leg lasts; its volumes are summed over them */
    double volume_mw;     /* summed over its periods */
    double fixed_cost;    /* its fixed term, for an hour */
    double firm_value;    /* what its acceptance adds to welfare, before any free volume */
    bool curtailable;     /* its minimum acceptance ratio (MAR) is below 1 */
    bool ramped;          /* it has a load gradient that can bind */
    bool ends_before_day; /* the day has periods after its last */
    bool all_firm;        /* it has no free volume and no fixed cost */

    /* Set by its type; all are false otherwise. */
    bool may_miss;         /* its rejection can be paradoxical (PRB) */
    bool always_accepted;  /* it has no condition on which it could be rejected */
    bool income_condition; /* it must earn its terms under every rule (MIC) */
    bool pays_fixed_cost;  /* its fixed term counts in welfare */

    /* The book's links to its parents, and from its children. */
    size_t first_link, parent_count;
    DC_VECTOR(size_t) child_links;
    /* Its family has a loop, or a block with several parents, and so is no tree. */
    bool meshed;
    int tree_parent;   /* DC_NONE if it has none, or is meshed */
    int loop;          /* the other block of a loop that misses as one order; else DC_NONE */
    bool shares_group; /* others of its group may be accepted with it, in ratios that add up to 1 */
    /* Its exclusive group, as a list that ends with DC_NONE; without a group, itself alone. */
    int first_in_group, next_in_group;
    int dominant; /* an identical block that is accepted first (symmetry.h), or DC_NONE */
} dc_book_order;

/* Sets the fields that depend on the type, and may change the legs. On entry `order`, `sign` and
 * `fixed_cost` are set, and each leg is its step as offered. */
typedef void dc_order_terms(const dc_day *day, dc_book_order *bid);

#define DC_DECLARE_ORDER_TERMS(constant, file, name, terms) dc_order_terms dc_##file##_terms;
DC_ORDER_TYPES(DC_DECLARE_ORDER_TERMS)

/* Calls the function of the order's type. */
dc_order_terms dc_set_order_terms;

/* For complex orders: treats a step beyond the floor or the cap as a simple order would be. */
dc_order_terms dc_limit_step_prices;

/* A sale above the cap, or a purchase below the floor, never trades as a step. */
static inline bool dc_is_within_reach(const dc_book_order *bid, const dc_leg *leg,
                                      dc_price_limits limits) {
    return bid->sign > 0 ? leg->price <= limits.cap : leg->price >= limits.floor;
}

static inline bool dc_is_linked(const dc_book_order *bid) {
    return bid->parent_count + bid->child_links.count > 0;
}

/* The most that its legs' volume may move from one of its periods to the next, up or down. */
static inline double dc_order_ramp_mw(const dc_book_order *bid, bool up) {
    return bid->length * (up ? bid->order->ramp_up_mw : bid->order->ramp_down_mw);
}

/* What a MW of a leg is measured against: its price, or the variable term of an income condition.
 */
static inline double dc_reference_price(const dc_book_order *bid, const dc_leg *leg) {
    return bid->income_condition ? bid->order->variable_term : leg->price;
}

/* A loss or missed surplus this small is rounding. */
static inline double dc_money_noise(const dc_book_order *bid) {
    return DC_MONEY_NOISE_PER_MW * (1 + bid->volume_mw);
}

#endif
