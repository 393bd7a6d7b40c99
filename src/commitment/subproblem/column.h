/* A column of the master: one subproblem's schedule, as its cost and its supply of the linking
 * variables. The engine counts money for one hour, so that its duals are prices. Costs here are the
 * market's divided by the period's length. */
#ifndef DC_COMMITMENT_SUBPROBLEM_COLUMN_H
#define DC_COMMITMENT_SUBPROBLEM_COLUMN_H

#include "market/pool.h"
#include "solver/lp.h"

/* The system variables come first: in each period, the power at each bus and the reserve of each
 * product. An array of prices has one entry for each linking variable. */
static inline int dc_variables_per_period(const dc_pool *pool) {
    return pool->bus_count + (int)pool->products.count;
}

static inline int dc_power_variable(const dc_pool *pool, int period, int bus) {
    return period * dc_variables_per_period(pool) + bus;
}

static inline int dc_reserve_variable(const dc_pool *pool, int period, int product) {
    return dc_power_variable(pool, period, pool->bus_count + product);
}

static inline int dc_system_variable_count(const dc_pool *pool) {
    return dc_power_variable(pool, pool->period_count, 0);
}

/* Some rows tell participants apart. Their "own variables" follow, three for each owner and period.
 * The owners are the units, then the shortage, then the storage units and the interfaces. A column
 * lists its own variables only if some row needs them. */
typedef enum { DC_OWN_ON, DC_OWN_POWER, DC_OWN_RESERVE_UP, DC_OWN_KINDS } dc_unit_quantity;

/* The shortage has no state, so that variable holds the buses' surplus. */
enum { DC_OWN_SURPLUS = DC_OWN_ON };

/* Charge and discharge are MW at the bus. The energy is MWh at the period's end. */
typedef enum { DC_OWN_CHARGE, DC_OWN_DISCHARGE, DC_OWN_ENERGY } dc_storage_quantity;

/* An interface has only one: the weighted sum of its links' flows. */
enum { DC_OWN_LINK_FLOW };

static inline int dc_shortage_owner(const dc_pool *pool) {
    return (int)pool->units.count;
}

static inline int dc_storage_owner(const dc_pool *pool, int storage) {
    return dc_shortage_owner(pool) + 1 + storage;
}

static inline int dc_interface_owner(const dc_pool *pool, int interface) {
    return dc_storage_owner(pool, (int)pool->storages.count) + interface;
}

static inline int dc_owner_count(const dc_pool *pool) {
    return dc_interface_owner(pool, (int)pool->interfaces.count);
}

static inline int dc_own_variable(const dc_pool *pool, int period, int owner, int quantity) {
    return dc_system_variable_count(pool) + (period * dc_owner_count(pool) + owner) * DC_OWN_KINDS +
           quantity;
}

static inline int dc_all_variable_count(const dc_pool *pool) {
    return dc_own_variable(pool, pool->period_count, 0, 0);
}

static inline int dc_variable_period(const dc_pool *pool, int variable) {
    int own = variable - dc_system_variable_count(pool);
    return own < 0 ? variable / dc_variables_per_period(pool)
                   : own / (dc_owner_count(pool) * DC_OWN_KINDS);
}

/* A period's modes, as bits. A unit is in one. Storage is "on" while it discharges and "off" while
 * it charges; idle it is in neither, and only the relaxation lets it be in both. */
enum { DC_ON = 1, DC_OFF = 2 };

/* A fixing is the bit of the mode that it rules out, so `mode & fixing` tests for a conflict. */
enum { DC_FREE = 0, DC_FIX_OFF = DC_ON, DC_FIX_ON = DC_OFF };

/* The fixing to the one mode given. Applied to a fixing, it gives the opposite fixing. */
static inline uint8_t dc_fixing_to(uint8_t mode) {
    return mode ^ (DC_ON | DC_OFF);
}

typedef struct {
    double cost;
    int count;
    dc_term *terms; /* the linking variables that it supplies */
    uint8_t *modes; /* [period]; not set for what has no modes */
} dc_master_column;

static inline void dc_column_add(dc_master_column *column, int variable, double mw) {
    if (mw != 0)
        column->terms[column->count++] = (dc_term){variable, mw};
}

static inline void dc_column_add_own(dc_master_column *column, const dc_pool *pool, int period,
                                     int owner, const double values[DC_OWN_KINDS]) {
    for (int quantity = 0; quantity < DC_OWN_KINDS; quantity++)
        dc_column_add(column, dc_own_variable(pool, period, owner, quantity), values[quantity]);
}

/* Cost less revenue (C15). Two partial sums let the processor overlap the additions. */
static inline double dc_column_net_cost(const dc_master_column *column, const double *prices) {
    double even = 0;
    double odd = 0;
    const dc_term *variable = column->terms;
    for (; variable + 1 < column->terms + column->count; variable += 2) {
        even += prices[variable[0].index] * variable[0].value;
        odd += prices[variable[1].index] * variable[1].value;
    }
    return column->cost - even - odd -
           (column->count % 2 ? prices[variable->index] * variable->value : 0);
}

#endif
