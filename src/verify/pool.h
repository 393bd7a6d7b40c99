/* One day of a pool market under verification. Periods count from 1. */
#ifndef DC_VERIFY_POOL_H
#define DC_VERIFY_POOL_H

#include "base/calendar.h"
#include "store/runs.h"
#include "verify/audit.h"

/* The state of a unit or storage unit at the end of a period. NAN for what is not known. */
typedef struct {
    const char *name;
    bool store, known, on;
    double hours, output_mw, reserve_up_mw, stored_mwh;
} dc_audit_state;

/* The state that the previous day left, recomputed from its dispatch. */
typedef struct {
    dc_arena arena;
    dc_date date;
    long days;              /* in the chain so far; 0 if it left nothing */
    dc_audit_state *states; /* in name order */
    size_t state_count;
    const char *carried; /* what the run says it carried */
} dc_audit_chain;

typedef struct {
    bool optimal;
    double welfare, cost, horizon_cost, bound, gap, look_ahead_h;
} dc_audit_totals;

/* Sets audit->pool, and checks the day if it is a pool's. Days must come in order. */
dc_status dc_audit_pool_day(dc_audit *audit, dc_audit_chain *chain, const dc_audit_totals *totals);

/* ---- Its parts ---- */

/* Columns. The first of every row is a name, and the second of a row by period is the period. */
enum { DC_ROW_NAME, DC_ROW_PERIOD };
enum {
    DC_DISPATCH_ON = 2,
    DC_DISPATCH_MW,
    DC_DISPATCH_BUS,
    DC_DISPATCH_COST,
    DC_DISPATCH_START_COST,
    DC_DISPATCH_MWH,
    DC_DISPATCH_PARTICIPANT,
    DC_DISPATCH_AVAILABLE_MW,
    DC_DISPATCH_COMMITMENT_PRICE,
    DC_DISPATCH_RAMP_PRICE,
    DC_DISPATCH_SPILL_MW,
    DC_DISPATCH_SIMULTANEOUS_MW,
    DC_DISPATCH_CO2_T
};
enum { DC_RESOURCE_BUS = 1, DC_RESOURCE_PARTICIPANT, DC_RESOURCE_TECHNOLOGY };
enum { DC_OUTAGE_LINE = 2, DC_OUTAGE_MW, DC_OUTAGE_SHADOW_PRICE };
enum { DC_REQUIREMENT_MW = 2 };
enum { DC_RESERVE_PRICE = 2, DC_RESERVE_REQUIRED_MW };
enum {
    DC_VIOLATION_ROW_PLACE = 2,
    DC_VIOLATION_ROW_KIND,
    DC_VIOLATION_ROW_MW,
    DC_VIOLATION_ROW_PENALTY
};
enum { DC_PRODUCT_DIRECTION = 1, DC_PRODUCT_COUNTS_TOWARD };
enum { DC_BRANCH_FROM = 1, DC_BRANCH_TO };
enum {
    DC_FLOW_ROW_MW = 2,
    DC_FLOW_ROW_SHADOW_PRICE,
    DC_FLOW_ROW_FROM,
    DC_FLOW_ROW_TO,
    DC_FLOW_ROW_LOSS_MW,
    DC_FLOW_ROW_TARIFF_PAID,
    DC_FLOW_ROW_RENT
};

typedef struct {
    double demand_mw, energy_price;
    double charge_mw; /* the most that its storage units and pumps can take, and what its links must
                         send */
    double surplus_mw;   /* injections less withdrawals, of all that has been added so far */
    double spillable_mw; /* the most that its units can spill, and what its links must deliver */
} dc_audit_bus;

/* The least and the most that a flow may be. */
typedef struct {
    double low_mw, high_mw;
} dc_audit_flow_range;

/* Negative within the range. */
static inline double dc_audit_excess_mw(dc_audit_flow_range range, double mw) {
    return fmax(mw - range.high_mw, range.low_mw - mw);
}

typedef struct {
    const char *name;
    int from, to;
    bool link;
    bool absent;   /* it has no row in these periods */
    bool conducts; /* it is an AC line in service */
    double reactance, shift_mw;
    dc_audit_flow_range normal, emergency;
    double efficiency, tariff;
    bool listed; /* as a contingency */
    bool bridge; /* its loss would split the grid */
    /* [period], shared by all networks. The last is what it sends both ways together. */
    double *flow_mw, *shadow_price, *sent_mw;
} dc_audit_branch;

/* The lines and links through periods in which they do not change. */
typedef struct {
    int first, last;
    dc_audit_branch *branches; /* the lines, then the links */
    int *island;               /* [bus]: the first bus that AC lines join it to */
} dc_audit_grid;

/* An interface in one period. */
typedef struct {
    dc_records members; /* none if it is not in force */
    dc_audit_flow_range range;
    double penalty;
} dc_audit_interface;

/* An energy budget or an emission cap that holds on the day. */
typedef struct {
    const char *label, *name, *first_day, *last_day;
    bool of_energy;
    double min, max; /* of the whole span */
    double days_before, used_before, used;
    double marginal_price;
} dc_audit_budget;

typedef struct {
    dc_audit *audit;
    const dc_audit_totals *totals;
    int periods;
    const dc_audit_chain *day_before; /* NULL at the start of a chain */
    bool hedged;                      /* the day is from the commitment study */
    bool warmed_up;                   /* the state before the day was never stored */

    /* Each sorted by its first column. */
    dc_result units, storage, regions, lines, links, products, offers, demand, availability,
        requirements;
    dc_result prices, margins, dispatch, reserves, reserve_prices, flows, outage_flows, violations,
        hedges;

    DC_VECTOR(const char *) bus_names;   /* sorted */
    dc_audit_bus *buses;                 /* [period][bus], as are audit->zones */
    DC_VECTOR(dc_audit_branch) branches; /* their names, ends and flows; the rest is by network */
    dc_audit_grid **networks;            /* [period] */
    DC_VECTOR(dc_audit_budget) budgets;
    size_t interface_flows;           /* how many rows of `flows` are an interface's */
    double *held_mw;                  /* [period][product] */
    bool *meets;                      /* [product held][product required] */
    double cost;                      /* as stored, of dispatch and violations */
    DC_VECTOR(dc_audit_state) states; /* at the day's end */
    const char *inherited, *carried;  /* as stored */
} dc_audit_pool;

/* True for NAN. */
static inline bool dc_audit_exceeds(double mw, double limit_mw) {
    return !(mw <= limit_mw + DC_AUDIT_MW + DC_AUDIT_RELATIVE_MW * fabs(mw));
}

static inline bool dc_audit_differs(double mw, double other_mw) {
    return dc_audit_exceeds(mw, other_mw) || dc_audit_exceeds(other_mw, mw);
}

static inline size_t dc_audit_slot(const dc_audit_pool *pool, int period, int bus) {
    return (size_t)(period - 1) * pool->bus_names.count + (size_t)bus;
}

static inline double dc_audit_bus_price(const dc_audit_pool *pool, int period, int bus) {
    return pool->audit->zones[dc_audit_slot(pool, period, bus)].price[DC_AT_PRICE];
}

/* The rows that have the name. They still belong to the table. */
dc_result dc_audit_rows_of(const dc_result *table, const char *name);

/* The first of them, or the first in the period; NULL if there is none. */
const dc_value *dc_audit_row_of(const dc_result *table, const char *name);
const dc_value *dc_audit_row_in(const dc_result *table, const char *name, int period);

/* DC_NONE if there is no such bus. */
int dc_audit_bus_of(const dc_audit_pool *pool, dc_value name);

/* With the scenario's changes. */
static inline const dc_settings *dc_audit_settings(const dc_audit_pool *pool) {
    return pool->audit->stored.inputs.settings;
}

/* NAN if the run does not have it, or it is no number. */
static inline double dc_audit_option(const dc_audit_pool *pool, const char *name) {
    return dc_run_number_of(&pool->audit->run, name, NAN);
}

/* The stored violation's size, or 0. `outage` is "" for none. */
double dc_audit_violation_mw(const dc_audit_pool *pool, int period, const char *kind,
                             const char *place, const char *outage);

/* NULL if none of the states, which are in name order, is of that unit or store. */
const dc_audit_state *dc_audit_find_state(const dc_audit_state *states, size_t count,
                                          const char *name, bool store);

/* NULL if the day before left none. */
const dc_audit_state *dc_audit_state_before(const dc_audit_pool *pool, const char *name,
                                            bool store);

/* Finds a row of dispatch, and adds it to its bus and to the day's cost. If there is none, reports
 * that and returns NULL. */
const dc_value *dc_audit_take_dispatch(dc_audit_pool *pool, const dc_value *input, int period);

/* What one unit holds in one period. */
typedef struct {
    double up_mw, down_mw, cost_per_h;
} dc_audit_reserve;

/* What decides how much reserve a unit may hold in a period. */
typedef struct {
    const dc_value *input;
    int period;
    bool by_name_only;  /* it holds only what it offers by name */
    double ramps_mw[2]; /* for an hour, up and down */
    bool off;
    double start_mw; /* if it is off: the most in the period of a start */
} dc_audit_holder;

/* Checks the unit's reserve against its offers, and adds it to each product. */
dc_audit_reserve dc_audit_take_reserve(dc_audit_pool *pool, const dc_audit_holder *holder);

/* The same for a storage unit, which holds only what it offers by name, and has no ramps. */
dc_audit_reserve dc_audit_take_storage_reserve(dc_audit_pool *pool, const dc_value *storage,
                                               int period);

/* What a unit may sell of one product, and what a MW of that gains it in an hour. */
typedef struct {
    bool down;
    double max_mw, gain;
} dc_audit_reserve_sale;

/* Fills `sales`, which has room for each product, with those that gain at the period's marginal
 * prices, the best first. Returns their number. */
size_t dc_audit_reserve_sales(const dc_audit_pool *pool, const dc_audit_holder *holder,
                              dc_audit_reserve_sale *sales);

/* Fills `meets`, from the products' counts_toward. */
dc_status dc_audit_nest_products(dc_audit_pool *pool);

/* The shadow prices of a period's requirements, [product], at a rule's reserve prices. */
dc_status dc_audit_requirement_prices(const dc_audit_pool *pool, const dc_result *prices,
                                      int period, double **shadow_prices);

/* What the unit's reserve earns in an hour at these prices. */
double dc_audit_reserve_revenue(const dc_audit_pool *pool, const dc_result *prices,
                                const char *unit, int period);

/* A day's locational marginal prices (LMPs) under one rule. */
typedef struct {
    double *price, *energy_price; /* [period][bus] */
    /* [period][branch]: its limit's price, negative against its direction; NAN if not known. */
    double *limit_price;
    double *toll;       /* [period][branch]: what its interfaces charge for a MWh of its flow */
    bool *outage_binds; /* [period] */
} dc_audit_nodal_prices;

/* All zero. */
dc_status dc_audit_new_nodal_prices(const dc_audit_pool *pool, dc_audit_nodal_prices *prices);

/* Checks that LMPs differ between buses only as the limits' shadow prices explain, and that the
 * energy component is right. */
dc_status dc_audit_check_nodal_prices(const dc_audit_pool *pool,
                                      const dc_audit_nodal_prices *prices);

static inline size_t dc_audit_branch_slot(const dc_audit_pool *pool, int period, size_t branch) {
    return (size_t)(period - 1) * pool->branches.count + branch;
}

static inline const dc_audit_branch *dc_audit_branch_in(const dc_audit_pool *pool, int period,
                                                        size_t branch) {
    return &pool->networks[period]->branches[branch];
}

/* What a MW sent in the direction, 1 or -1, gains in an hour, after any tariff and toll. */
double dc_audit_branch_gain(const dc_audit_pool *pool, const dc_audit_nodal_prices *prices,
                            int period, size_t branch, int direction);

dc_audit_interface dc_audit_interface_in(const dc_audit_pool *pool, const char *name, int period);

/* Adds an interface's price, negative if it is its reverse limit's, to its members' tolls. */
void dc_audit_add_toll(const dc_audit_pool *pool, const dc_audit_interface *interface, int period,
                       double price, dc_audit_nodal_prices *prices);

/* NULL if the day has no such budget. */
const dc_audit_budget *dc_audit_find_budget(const dc_audit_pool *pool, const char *label);

/* What a MWh of the unit's output uses of the budgets, at their marginal prices. */
double dc_audit_budget_charge(const dc_audit_pool *pool, const char *unit, int period);

/* For a MWh or a tonne. */
double dc_audit_budget_penalty(const dc_audit_pool *pool, const dc_audit_budget *budget);

/* Checks the stored results of the budgets under the audit's rule, and adds their lost opportunity.
 */
dc_status dc_audit_budget_results(const dc_audit_pool *pool, bool marginal, double *lost);

/* Whether the line of a carried state is a budget's. If so, it is cut up and read into *budget. */
bool dc_audit_read_carried_budget(char *line, dc_audit_budget *budget);

/* In the order in which they must run. */
dc_status dc_audit_take_hedges(dc_audit_pool *pool);
dc_status dc_audit_pool_load(dc_audit_pool *pool);
dc_status dc_audit_budgets(dc_audit_pool *pool);
dc_status dc_audit_units(dc_audit_pool *pool);
void dc_audit_hedges(dc_audit_pool *pool);
dc_status dc_audit_storage(dc_audit_pool *pool);
dc_status dc_audit_requirements(dc_audit_pool *pool);
void dc_audit_interfaces(dc_audit_pool *pool);
dc_status dc_audit_open_networks(dc_audit_pool *pool);
dc_status dc_audit_flows(dc_audit_pool *pool);
dc_status dc_audit_outages(dc_audit_pool *pool);
dc_status dc_audit_bus_prices(dc_audit_pool *pool);
dc_status dc_audit_horizon(dc_audit_pool *pool);

#endif
