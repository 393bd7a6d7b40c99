/* The money of a simple order at a rule's price. */
#ifndef DC_PRICING_SIMPLE_ORDERS_H
#define DC_PRICING_SIMPLE_ORDERS_H

#include "market/outcome.h"

/* What the orders of one curve share. */
typedef struct {
    const dc_day *day;
    const dc_curve *curve;
    double price, hours;
    dc_margin margin; /* of the outcome */
    dc_margin wanted; /* at which each order would get the volume that it likes best at the price */
    double low, high; /* only an order priced between these can lose by the outcome */
} dc_priced_curve;

/* A zone whose orders are repeated in a SYSTEM book is settled there. */
static inline bool dc_is_settled(const dc_zone_result *zone) {
    return zone->priced && !zone->repeated;
}

/* Takes price[period][zone]. False if the curve's zone is not settled. */
bool dc_price_curve(const dc_day *day, const dc_outcome *outcome, const dc_curve *curve,
                    const double *price, dc_priced_curve *priced);

static inline bool dc_simple_order_may_lose(const dc_priced_curve *priced, size_t order) {
    double first = priced->curve->price[order];
    double last = priced->curve->price_end[order];
    return (first >= priced->low || last >= priced->low) &&
           (first <= priced->high || last <= priced->high);
}

/* Adds the order's energy, revenue, cost, make-whole and lost opportunity to the sum. */
void dc_add_simple_order(const dc_priced_curve *priced, size_t order, dc_statement *sum);

#endif
