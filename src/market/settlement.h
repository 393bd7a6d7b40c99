/* A day's outcome priced under one rule, and what everyone gets at those prices. Money is for the
 * kept day. docs/pricing.md defines the terms. */
#ifndef DC_MARKET_SETTLEMENT_H
#define DC_MARKET_SETTLEMENT_H

#include "base/memory.h"

#define DC_MARGINAL "marginal"

/* A price as the user sees it. */
typedef struct {
    const char *location;
    int period;
    double price, price_low, price_high;
    double energy_price; /* a pool's; else NAN */
} dc_price;

/* The limit of an AC line or an interface, or a flow-based one, that has a price. */
typedef struct {
    int period;
    const char *line, *outage; /* the latter may be NULL */
    double price;
    double room_mw;    /* between the outcome's flow and the limit */
    int64_t direction; /* of an interface: 1, or -1 for its reverse limit; else 0 */
} dc_limit_price;

/* The day's account of a unit, a storage unit, or an order that is not simple. A buyer's revenue
 * and cost are negative. */
typedef struct {
    const char *resource, *participant, *technology; /* the last two may be NULL */
    double energy_mwh, energy_revenue, reserve_revenue, cost;
    double make_whole, lost_opportunity;
    double availability_revenue;
} dc_statement;

typedef struct {
    int period;
    const char *unit;
    double price, quadratic_price;
} dc_availability_price;

/* What a copositive rule adds. */
typedef struct {
    const char *certificate;                /* NULL in the separable form, as are the prices */
    double *linear_price, *quadratic_price; /* [period] */
    DC_VECTOR(dc_availability_price) availability;
    double *availability_revenue; /* [statement] */
    double dual_value, gap, subsidy;
    bool tight, linear, bound_binding;
    long deviating_units, cuts;
} dc_copositive;

typedef struct dc_settlement {
    const char *rule;

    /* What the rule sets. */
    double *price;         /* [period][zone or bus] */
    double *energy_price;  /* a pool's, likewise */
    double *reserve_price; /* a pool's, [period][product] */
    DC_VECTOR(dc_limit_price) limits;
    double *interface_price;   /* those of a pool's interfaces again, as in a dc_schedule */
    double *budget_price;      /* a pool's, [budget] */
    double primal_value;       /* of a feasible schedule or convex combination; or NAN */
    dc_copositive *copositive; /* NULL under other rules */
    char message[DC_MESSAGE_SIZE];

    /* What follows from that. */
    DC_VECTOR(dc_price) published;
    DC_VECTOR(dc_statement) statements;
    double *commitment_price; /* a pool's, under marginal: [period][unit] */
    double dual_value, make_whole, lost_opportunity;
    double network_lost_opportunity, reserve_lost_opportunity; /* parts of lost_opportunity */
    double load_payment, export_payment;                       /* paid to the market */
    double seller_revenue, congestion_rent;                    /* paid by the market */
    double reserve_payment;                                    /* counted in both of those */
    double seconds;
} dc_settlement;

#endif
