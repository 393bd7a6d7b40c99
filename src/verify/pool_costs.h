/* A unit's costs in one period, worked out from its rows alone. */
#ifndef DC_VERIFY_POOL_COSTS_H
#define DC_VERIFY_POOL_COSTS_H

#include "verify/pool.h"

typedef struct {
    const dc_unit_numbers *row; /* NULL in a period that has none for the unit */
    dc_records curve;           /* convex */
    dc_records starts;
    double carbon_price;
} dc_audit_costs;

/* Call it for each period in turn: it leaves `costs` alone where they are the period before's. */
dc_status dc_audit_costs_in(const dc_audit_pool *pool, const char *unit, int period,
                            dc_audit_costs *costs);

/* These two need a row. */
double dc_audit_cost_per_h(const dc_audit_costs *costs, double mw);
double dc_audit_start_cost(const dc_audit_costs *costs, double off_h);

#endif
