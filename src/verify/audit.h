/* One day under verification (an audit): its inputs, its stored results, and the sums that the
 * checks build up from them. Periods count from 1. */
#ifndef DC_VERIFY_AUDIT_H
#define DC_VERIFY_AUDIT_H

#include "store/load.h"
#include "store/runs.h"
#include "verify/tolerances.h"

/* A zone's orders must be right at its price, and at both ends of its range of prices. */
enum { DC_AT_PRICE, DC_AT_LOW, DC_AT_HIGH, DC_PRICES_TRIED };

/* Every row that the audit looks up starts with its key. */
typedef struct {
    int64_t period;
    const char *name, *other;
} dc_audit_key;

typedef struct {
    dc_audit_key key;
    double price[DC_PRICES_TRIED];
    const dc_value *stored; /* its result; NULL for a pool's bus without orders */
    double tolerance_mw;    /* how far its orders, or a line, may disagree with the price */
    bool published, connected, in_region;
    /* Summed by the audit. */
    double sold_mw, bought_mw, export_mw, offered_mw;
    double value, cost; /* of accepted purchases and sales, for an hour */
    /* Purchases at the price cap: the unserved volume of simple orders, and the whole volume of
     * complex ones. */
    double unserved_mw, complex_at_cap_mw;
    double misplaced_mw[DC_PRICES_TRIED]; /* wrongly accepted or rejected at each price */
    const char *misplaced_order;
} dc_audit_zone;

/* The columns of a zone's result. */
enum {
    DC_ZONE_PERIOD,
    DC_ZONE_NAME,
    DC_ZONE_PRICE,
    DC_ZONE_SOLD_MW,
    DC_ZONE_BOUGHT_MW,
    DC_ZONE_MARGIN,
    DC_ZONE_SELL_RATIO,
    DC_ZONE_BUY_RATIO,
    DC_ZONE_CURTAILED_MW,
    DC_ZONE_SALE_COST,
    DC_ZONE_PURCHASE_VALUE,
    DC_ZONE_REPEATED
};

/* A line between two zones in one period, with its capacity each way. */
typedef struct {
    const dc_audit_zone *from, *to;
    double flow_mw, forward_mw, reverse_mw;
} dc_audit_line;

/* The columns of a flow-based limit's result. */
enum { DC_LIMIT_FLOW_MW = 2, DC_LIMIT_SHADOW_PRICE };

typedef struct {
    dc_audit_zone *zone;
    int64_t period;
    double price, mw, min_mw, accepted_mw;
    bool stop;
} dc_audit_step;

/* A block, flexible or complex order, from its input rows and its stored verdict. */
typedef struct dc_audit_order {
    const dc_value *input, *verdict;
    const char *id, *group;
    bool block, flexible, income, ramped, accepted;
    double sign, ratio, min_ratio;
    struct dc_audit_order *parent;
    struct dc_audit_order *next_in_group;
    bool follows_in_group, has_children;
    DC_VECTOR(dc_audit_step) steps; /* none for a rejected flexible order */
    /* Worked out by the audit, in money for the day. `carried` is what its children pass to it. */
    double surplus, carried, gain_from_more, gain_from_less, noise;
    int depth; /* below its family's root */
} dc_audit_order;

/* The columns of an order's input rows and of its verdict. */
enum {
    DC_IN_KIND,
    DC_IN_ID,
    DC_IN_TYPE,
    DC_IN_ZONE,
    DC_IN_SIDE,
    DC_IN_FIRST,
    DC_IN_LAST,
    DC_IN_DURATION,
    DC_IN_PRICE,
    DC_IN_MW,
    DC_IN_MIN_MW,
    DC_IN_STOP,
    DC_IN_MIN_RATIO,
    DC_IN_PARENT,
    DC_IN_GROUP,
    DC_IN_FIXED,
    DC_IN_VARIABLE,
    DC_IN_RAMP_UP,
    DC_IN_RAMP_DOWN,
    DC_IN_PARTICIPANT,
    DC_IN_PUBLISHED_STATUS
};
enum {
    DC_OUT_NUMBER,
    DC_OUT_ID,
    DC_OUT_TYPE,
    DC_OUT_ACCEPTED,
    DC_OUT_RATIO,
    DC_OUT_FIRST,
    DC_OUT_SURPLUS,
    DC_OUT_LOSS,
    DC_OUT_MISSED,
    DC_OUT_ZONE,
    DC_OUT_SIDE,
    DC_OUT_PARTICIPANT,
    DC_OUT_PUBLISHED_STATUS
};

typedef struct {
    dc_store *store;
    dc_arena *arena;
    const dayclear_verify_options *options;
    dayclear_verify_summary *summary;
    dc_error first_violation;

    dc_run run;
    dc_stored_day stored; /* only its inputs */
    dc_value run_id, day_id;
    int64_t point;    /* of a frontier; 0 for the day's own outcome */
    long piece;       /* the frontier's piece that the point is an end of */
    const char *rule; /* the pricing rule being checked; NULL before the settlement */
    const char *day, *price_pick;
    double period_h, price_floor, price_cap;
    double max_loss, max_missed;
    double loss, missed, money_noise; /* summed by the audit */
    double price_slack;               /* how far rounding may have moved a price */
    bool pool;                        /* the market has units */
    bool reads_views; /* the day is small enough to read its simple orders from the views */
    bool searched;    /* the day has orders that are not simple, or flow-based limits */
    bool unlimited;   /* and some of those can take prices beyond the floor and the cap */
    DC_VECTOR(dc_audit_order) orders;
    DC_VECTOR(dc_audit_line) lines;
    dc_result areas, flow_limits; /* inputs */
    dc_result limit_flows;        /* results, by period and name */
    double *limit_room_mw;        /* [limit flow]: what is left of its margin */
    dc_audit_zone *zones;         /* by key */
    size_t zone_count;
} dc_audit;

/* The relative gap within which the run may call this objective optimal. */
static inline double dc_audit_allowed_gap(const dc_audit *audit, double objective) {
    return fmax(dc_run_number_of(&audit->run, "--gap", NAN),
                dc_run_number_of(&audit->run, "--absolute-gap", 0) / fmax(1, fabs(objective)));
}

void dc_audit_report(dc_audit *audit, const char *format, ...) DC_PRINTF(2, 3);

/* These columns of the day's input rows of a kind, with nulls for any that it lacks. Orders come by
 * their id, and other rows sorted by the columns. */
dc_status dc_audit_table(dc_audit *audit, dc_kind kind, const char *const *columns,
                         dc_result *rows);
#define DC_COLUMNS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Sorts rows by their columns, from the first on. */
void dc_audit_sort(dc_result *rows);

/* The first of the sorted rows that starts with the key; NULL if there is none. */
const dc_value *dc_audit_find(const dc_result *rows, dc_values key);

static inline size_t dc_audit_index(const dc_result *rows, const dc_value *row) {
    return (size_t)(row - rows->values.at) / rows->columns;
}

/* Two nulls are the same. */
bool dc_audit_same(dc_value a, dc_value b);

/* Read the day's results. The first reads a public view, by the names of the run and the day. The
 * second reads a table, by their ids. */
dc_status dc_audit_results(dc_audit *audit, const char *sql, dc_result *rows);
dc_status dc_audit_stored(dc_audit *audit, const char *sql, dc_result *rows);

/* Runs `sql` for the day's own outcome, or `point_sql` for a point of a frontier. */
dc_status dc_audit_stored_or_point(dc_audit *audit, const char *sql, const char *point_sql,
                                   dc_result *rows);

int dc_audit_compare(const void *a, const void *b);

/* NULL if the zone has no result in the period. */
dc_audit_zone *dc_audit_find_zone(const dc_audit *audit, dc_value period, dc_value name);

/* The zone of that name, or else the one that the area of that name belongs to; or NULL. */
dc_audit_zone *dc_audit_find_location(const dc_audit *audit, dc_value period, dc_value name);

/* A SYSTEM zone without lines repeats the other zones' orders, and then only it counts in totals.
 */
bool dc_audit_counts_in_totals(const dc_audit *audit, const dc_audit_zone *zone);

/* Equal but for rounding, among numbers as large as `scale`. False for NAN. */
static inline bool dc_audit_close(double a, double b, double scale) {
    return fabs(a - b) <= DC_AUDIT_ROUNDING + DC_AUDIT_RELATIVE_ROUNDING * fabs(scale);
}

static inline bool dc_audit_same_money(double a, double b) {
    return fabs(a - b) <= DC_AUDIT_MONEY + DC_AUDIT_RELATIVE_MONEY * fabs(a);
}

static inline double dc_audit_number(dc_value value, double if_null) {
    return value.type == DC_NULL ? if_null : dc_as_real(value);
}

/* Checks volume that must follow its zone's price, as a simple order's does, and adds it to the
 * zone's sums. */
void dc_audit_offer(dc_audit *audit, dc_audit_zone *zone, const char *id, bool sale,
                    const double prices[2], double mw, double accepted_mw);

/* A complex order's step beyond the floor or the cap counts as priced at it. A block keeps its own
 * price. */
static inline double dc_audit_step_price(const dc_audit *audit, const dc_audit_order *order,
                                         const dc_audit_step *step) {
    return order->block      ? step->price
           : order->sign > 0 ? fmax(step->price, audit->price_floor)
                             : fmin(step->price, audit->price_cap);
}

/* The uplift of a day's participants, under one pricing rule. */
typedef struct {
    double make_whole, lost_opportunity;
} dc_audit_uplift;

/* The uplift of the simple orders, given a price for each zone. */
dc_audit_uplift dc_audit_simple_uplift(const dc_audit *audit, const double *price);

/* Checks that the run still holds every day and pricing rule that it saved, and no others. */
dc_status dc_audit_saved_days(dc_audit *audit);

/* Checks the day's record of its inputs, and of its scenario's changes to simple orders. */
dc_status dc_audit_provenance(dc_audit *audit, bool stale);

/* All the checks below, on the day's own outcome or on a point. */
dc_status dc_audit_auction(dc_audit *audit);

/* Adds up the welfare and cost of the checked orders. Returns their scale, for dc_audit_close. */
double dc_audit_welfare(const dc_audit *audit, double *welfare, double *cost);

dc_status dc_audit_frontier(dc_audit *audit);

/* Checks the measures of a study that follow from the day's other rows. */
dc_status dc_audit_measures(dc_audit *audit, double horizon_cost, double gap);

/* The checks, in the order in which they must run. */
dc_status dc_audit_load_orders(dc_audit *audit);
dc_status dc_audit_prices(dc_audit *audit);
dc_status dc_audit_volumes(dc_audit *audit);
dc_status dc_audit_orders(dc_audit *audit);
void dc_audit_rule(dc_audit *audit);
dc_status dc_audit_network(dc_audit *audit);
void dc_audit_zone_totals(dc_audit *audit);

/* Part of the network's check. A zone's net position in the flow-based region is what is left after
 * its lines and borders. */
dc_status dc_audit_region(dc_audit *audit);

#endif
