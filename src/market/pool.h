/* A pool market over one horizon: a day's periods, and then those of its look-ahead. Periods count
 * from 0. Costs and prices are for an hour, so a period's are period_h times as much.
 * docs/models/commitment.md states the model. */
#ifndef DC_MARKET_POOL_H
#define DC_MARKET_POOL_H

#include "base/memory.h"
#include "market/cost_curve.h"
#include "market/input.h"
#include "market/market.h"

#include <math.h>

/* Hours, or counts of periods, that differ by no more than this differ by rounding alone. */
#define DC_TIME_ROUNDING 1e-9

typedef struct {
    double mw, cost_per_h;
} dc_cost_point;

typedef struct {
    double off_h, cost;
} dc_start_cost;

/* A unit's costs in a period, with the price of its CO2 in them. */
typedef struct {
    /* A convex curve through at least one point, in rising order of MW, with the no-load cost in
     * it. Its end pieces run on; through a single point it is level. */
    DC_VECTOR(dc_cost_point) points;
    double quadratic_cost; /* times MW squared, on top of the curve; never negative */
    /* The square is of the output above this point of the curve. It is 0 but in the offers that
     * pricing makes up for a dispatch. */
    double quadratic_from_mw;
    /* In rising order of both time and cost. A start pays the last that its time off has reached,
     * or else the first. May be empty. */
    DC_VECTOR(dc_start_cost) starts;
    double stop_cost; /* paid in the first period off; never negative */
} dc_offer;

typedef struct {
    int product;
    double max_mw; /* while the unit is on; may be INFINITY */
    double price;
    double offline_mw; /* while it is off; 0 unless the product is upward */
} dc_reserve_offer;

static inline bool dc_reserve_offers_are_equal(const dc_reserve_offer *a,
                                               const dc_reserve_offer *b) {
    return a->product == b->product && a->max_mw == b->max_mw && a->price == b->price &&
           a->offline_mw == b->offline_mw;
}

/* A unit's limits in one period, set so that running whenever it is available is feasible. Any
 * but the first two may be INFINITY. With p the output, and r and d all its reserve up and down:
 *
 *   on:                       min_mw <= p - d,  p + r <= max_mw
 *   on, and on before:        p + r - p_before <= ramp_up_mw,  p_before - p <= ramp_down_mw
 *   on, and off before:       p + r <= start_mw
 *   on, and off in the next:  p <= stop_mw,  p + r <= stop_with_reserve_mw
 *   off:                      p = d = 0,  r <= max(0, max_mw)
 *
 * A pump's min_mw is negative, and its max_mw may be. */
typedef struct {
    double min_mw, max_mw;
    double ramp_up_mw, ramp_down_mw;
    double start_mw, stop_mw, stop_with_reserve_mw;
    bool available; /* if not, it is off, whatever its minimum up time */
    bool must_run;
    const dc_offer *offer;
    double co2_t_per_mwh;
    const dc_reserve_offer *reserves; /* read it with dc_unit_reserve; NULL: the unit's own */
} dc_unit_period;

/* How a unit stands as a horizon begins. */
typedef struct {
    bool on;
    double hours;     /* for which it has been so; may be INFINITY */
    double output_mw; /* if not known: the first period's minimum, and that has no ramps */
    int held_periods; /* at the start, in which its minimum times or stop limit keep it so */
} dc_unit_start;

typedef struct {
    const char *name, *participant;
    int bus;
    const char *technology; /* may be NULL */
    /* A renewable has no commitment: it is on wherever it is available, and of its limits only
     * min_mw and max_mw count. */
    bool renewable;
    int min_up_periods, min_down_periods; /* at least 1 */
    dc_unit_start initial;
    dc_unit_period *periods;
    DC_VECTOR(dc_reserve_offer)
    reserves; /* each product at most once; the terms are the first period's */
    /* Its row of units.csv on the kept day, for a row family to read; NULL in a made-up unit. */
    const dc_unit_numbers *numbers;
} dc_unit;

/* The unit's reserve offer of that index, on the terms of a period. */
static inline const dc_reserve_offer *dc_unit_reserve(const dc_unit *unit, int period,
                                                      size_t offer) {
    const dc_reserve_offer *own = unit->periods[period].reserves;
    return &(own ? own : unit->reserves.at)[offer];
}

static inline bool dc_offers_offline(const dc_unit *unit, int period) {
    for (size_t i = 0; i < unit->reserves.count; i++)
        if (dc_unit_reserve(unit, period, i)->offline_mw > 0)
            return unit->periods[period].available && unit->periods[period].max_mw > 0;
    return false;
}

/* A storage unit's limits and costs in one period, under (C7) and (C8). */
typedef struct {
    double charge_mw, discharge_mw;                 /* at the bus; both are 0 in an outage */
    double charge_efficiency, discharge_efficiency; /* above 0, at most 1 */
    double charge_cost, discharge_cost;             /* for a MWh at the bus */
    double min_mwh, capacity_mwh;                   /* at the period's end */
    double retention; /* the share of the energy before that is not lost by standing; above 0 */
    double inflow_mw;
    double max_spill_mw;              /* the inflow, and what a fall in capacity drives out */
    const dc_reserve_offer *reserves; /* for the same products in every period */
} dc_storage_period;

/* Storage must have the energy, or the room, to deliver its reserve for this long (C24). */
#define DC_STORAGE_RESERVE_H 1.0

typedef struct {
    const char *name, *participant;
    int bus;
    bool simultaneous; /* it may charge and discharge in one period */
    bool cyclic;       /* it starts with what it has at the horizon's end, and not initial_mwh */
    double initial_mwh;
    double final_mwh; /* the least at the horizon's end */
    dc_storage_period *periods;
    size_t reserve_count;
} dc_storage;

/* A simple order at a bus. */
typedef struct {
    int period, bus;
    dc_side side;
    double price, price_end, quantity_mw;
} dc_bid;

/* The area under its price line up to mw: the cost of a sale, or the value of a purchase, for an
 * hour. */
static inline double dc_bid_value(const dc_bid *bid, double mw) {
    return mw > 0 ? mw * (bid->price + (bid->price_end - bid->price) * mw / bid->quantity_mw / 2)
                  : 0;
}

typedef struct {
    const char *name;
    bool down;
    double *requirement_mw; /* [period] */
    /* [product]: the others whose requirements it also meets, directly or through a third. They
     * have its direction, and none leads back to it. NULL if there is none. */
    const bool *counts_toward;
} dc_reserve_product;

/* An AC line carries (angle at from - angle at to - shift) / reactance, with the angles scaled so
 * that this is in MW. A DC link carries what it is told to. */
typedef struct {
    const char *name;
    int from, to;
    bool link;
    double reactance; /* not 0 on a line, but may be negative */
    double shift_mw; /* what its phase shift adds to its flow at equal angles: -shift / reactance */
    double limit_mw; /* either way; INFINITY: none, which a link always has */
    double emergency_limit_mw; /* after the loss of another line */
    bool exempt;               /* its loss is not secured */
    bool zero_reactance;       /* as given; `reactance` then holds a tiny stand-in */
    bool out;                  /* of service: it carries nothing */
    bool absent;               /* out, since the period has no row for it */
    bool asymmetric;           /* the two limits above are only for the flow from `from` */
    double reverse_limit_mw;   /* if so; a negative one forces a flow */
    /* A link's, either way: the share of what is sent that does not arrive, which may be negative,
     * and the cost of a MWh sent. */
    double loss, tariff;
} dc_branch;

static inline bool dc_conducts(const dc_branch *branch) {
    return !branch->link && !branch->out;
}

/* The most for the flow times `direction`, which is 1 or -1. */
static inline double dc_flow_limit_mw(const dc_branch *branch, int direction, bool after_outage) {
    return branch->out                           ? (branch->link ? 0 : INFINITY)
           : direction < 0 && branch->asymmetric ? branch->reverse_limit_mw
           : after_outage                        ? branch->emergency_limit_mw
                                                 : branch->limit_mw;
}

/* Whether what a link does is linear in its net flow. */
static inline bool dc_link_is_plain(const dc_branch *link) {
    return link->loss == 0 && link->tariff == 0;
}

typedef struct {
    int branch;
    double factor;
} dc_interface_member;

/* A limit on a weighted sum of flows (C26). It has no members where it is not in force. */
typedef struct {
    DC_VECTOR(dc_interface_member) members;
    double limit_mw, reverse_limit_mw; /* either may be INFINITY */
    double penalty;
} dc_interface_period;

typedef struct {
    const char *name;
    dc_interface_period *periods;
} dc_interface;

typedef enum { DC_ENERGY_BUDGET, DC_EMISSION_CAP } dc_budget_kind;

/* What a MWh of a unit's output in a period uses of a budget. */
typedef struct {
    int unit, period;
    double weight;
} dc_budget_term;

/* A limit on a unit's energy, or on emissions, over a span of days (C27). Its amounts are in MWh,
 * or in tonnes. */
typedef struct {
    dc_budget_kind kind;
    const char *name; /* the unit or the region; "" for a cap on the whole market */
    const char *first_day, *last_day;
    const char *label;            /* those three as one name */
    int first_period, end_period; /* the part of the span that the horizon has */
    DC_VECTOR(dc_budget_term) terms;
    double min, max; /* that part's share; either may be infinite */
    double penalty;  /* for each MWh or tonne outside those */
    /* The span's days that this chain has cleared before, and what they used. */
    double days_before, used_before;
    double left; /* of the span's maximum, as the horizon begins */
} dc_budget;

/* For a MWh. A bus can be short of at most dc_pool_max_shortage_mw, and spill at most
 * dc_pool_max_surplus_mw. */
typedef struct {
    double shortage, surplus, reserve, overload;
} dc_penalties;

/* One day's share of the horizon: its first `count` periods, which start at `first` there. */
typedef struct {
    const struct dc_day_inputs *day;
    int first, count;
} dc_day_span;

typedef struct {
    int period_count; /* of the horizon */
    int kept_count;   /* the day's own */
    double period_h;
    bool outages; /* N-1: limits must also hold after the loss of any AC line not exempt */
    dc_penalties penalties;

    /* Without branches, the buses are one copper plate. Each list is in name order. */
    int bus_count;
    const char **buses;
    double *demand_mw;             /* [period][bus] */
    DC_VECTOR(dc_branch) branches; /* as they are in the first period */
    /* [period]: the same branches as they are then; NULL if they never change. */
    const dc_branch **branches_by_period;
    DC_VECTOR(int) forced_links; /* those with a negative reverse limit in some period */
    DC_VECTOR(dc_interface) interfaces;
    DC_VECTOR(dc_budget) budgets; /* by label */
    DC_VECTOR(dc_unit) units;
    DC_VECTOR(int) pumps; /* the units whose minimum is negative in some period */
    DC_VECTOR(dc_storage) storages;
    DC_VECTOR(dc_reserve_product) products;
    DC_VECTOR(dc_bid) bids; /* in period order */

    /* The input rows of the kept day and of its look-ahead, for a row family that has a file of
     * its own. A made-up pool has none. */
    DC_VECTOR(dc_day_span) days;
    dc_envelope_distance envelopes; /* of the cost curves that are not convex */
} dc_pool;

static inline size_t dc_bus_slot(const dc_pool *pool, int period, int bus) {
    return (size_t)period * (size_t)pool->bus_count + (size_t)bus;
}

static inline const dc_branch *dc_branches_in(const dc_pool *pool, int period) {
    return pool->branches_by_period ? pool->branches_by_period[period] : pool->branches.at;
}

/* Where flows and their limits are numbered, the interfaces follow the branches. */
static inline int dc_interface_place(const dc_pool *pool, int interface) {
    return (int)pool->branches.count + interface;
}

/* DC_NONE if the place is a branch. */
static inline int dc_interface_at(const dc_pool *pool, int place) {
    return place < (int)pool->branches.count ? DC_NONE : place - (int)pool->branches.count;
}

/* The part of an output that the quadratic cost squares. */
static inline double dc_offer_squared_mw(const dc_offer *offer, double mw) {
    return offer->quadratic_from_mw > 0 && mw < offer->quadratic_from_mw
               ? 0
               : mw - offer->quadratic_from_mw;
}

double dc_offer_cost_per_h(const dc_offer *offer, double mw);
double dc_offer_start_cost(const dc_offer *offer, double off_h);

/* Whether they differ in nothing but their names and owners. */
bool dc_units_are_identical(const dc_pool *pool, const dc_unit *a, const dc_unit *b);

/* Fills `pumps`, once the units are known. */
dc_status dc_pool_list_pumps(dc_pool *pool, dc_arena *arena);

/* The bus's demand, plus what its storage and pumps could draw and its links must send. */
double dc_pool_max_shortage_mw(const dc_pool *pool, int period, int bus);

/* Fills [period][bus] with the sum of the available units' max_mw, any negative demand, and what
 * links must deliver. */
void dc_pool_max_surplus_mw(const dc_pool *pool, double *surplus_mw);

/* ---- What the engine makes of it. Every array covers the whole horizon. ---- */

typedef struct {
    bool *on;
    double *output_mw;
    double *reserve_mw; /* [period][the unit's reserve offer] */
    double *cost;       /* of output, reserve and any stop in the period */
    double *start_cost;
    /* What one MW more of the ramp into the period would save in an hour: positive if the ramp up
     * binds, negative if the ramp down does. */
    double *ramp_price;
} dc_unit_schedule;

typedef struct {
    double *output_mw;  /* negative while it charges */
    double *stored_mwh; /* at the period's end */
    double *cost;
    double *spill_mw;
    double *simultaneous_mw; /* the lesser of its charge and its discharge */
    double *reserve_mw;      /* [period][its reserve offer] */
} dc_storage_schedule;

/* A budget on the kept day. `min` and `max` are the horizon's less what its look-ahead uses. */
typedef struct {
    double used, min, max;
    double shadow_price; /* negative if the minimum binds */
} dc_budget_result;

typedef enum {
    DC_SHORTAGE,
    DC_SURPLUS,
    DC_RESERVE_SHORTAGE,
    DC_OVERLOAD,
    DC_BUDGET_MISSED
} dc_violation_kind;

extern const char *const dc_violation_names[]; /* ended by NULL */

typedef struct {
    dc_violation_kind kind;
    int period;
    int place;  /* a bus, product, branch, interface or budget */
    int outage; /* the branch whose loss causes an overload; else DC_NONE */
    double mw, penalty;
} dc_violation;

/* A limit that binds after the loss of another line. */
typedef struct {
    int period, branch, outage;
    double flow_mw, shadow_price;
} dc_outage_flow;

typedef struct {
    dc_unit_schedule *units;
    dc_storage_schedule *storages;
    double *accepted_mw;   /* [bid] */
    double *price;         /* [period][bus]: the LMP */
    double *energy_price;  /* [period][bus]: the mean of its island's prices, weighted by demand */
    double *reserve_price; /* [period][product] */
    double *flow_mw;       /* [period][branch] */
    double *shadow_price;  /* [period][branch]: of its limit, never negative */
    double *two_way_mw;    /* [period][branch]: what a link sends against its net flow; see (C25) */
    double *interface_price; /* [period][interface]: negative if the reverse limit binds */
    dc_budget_result *budgets;
    DC_VECTOR(dc_outage_flow) outage_flows;
    DC_VECTOR(dc_violation) violations; /* in period order */
    DC_VECTOR(int) bridges;  /* with outages: the lines whose loss would split the grid; skipped */
    double *period_cost;     /* [period]: the objective's costs and penalties */
    double *period_value;    /* [period]: of accepted purchases */
    double objective, bound; /* of the horizon */
    double gap;              /* (objective - bound) / max(|objective|, 1) */
    bool proven;             /* within the gap that was asked for */
} dc_schedule;

/* The arithmetic cannot tell a smaller gap from none. */
#define DC_LEAST_POOL_GAP 1e-8

/* With every array there, and zero. */
dc_status dc_schedule_new(const dc_pool *pool, dc_arena *arena, dc_schedule *schedule);

#endif
