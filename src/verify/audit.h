/* One day under verification. */
#ifndef DC_VERIFY_AUDIT_H
#define DC_VERIFY_AUDIT_H

#include "store/load.h"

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
    double tolerance_mw;    /* by which its orders, or a line, may be at odds with the price */
    bool published, connected, in_region;
    /* Summed by the audit. */
    double sold_mw, bought_mw, export_mw, offered_mw;
    double value, cost; /* of accepted purchases and sales, for an hour */
    /* Of purchases at the cap: what simple orders do not get, and all that complex ones ask. */
    double unserved_mw, complex_at_cap_mw;
    double misplaced_mw[DC_PRICES_TRIED];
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
    /* Worked out by the audit, in money for the day. */
    double surplus, carried, gain_from_more, gain_from_less, noise;
    int depth;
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
    long piece;       /* that it is an end of */
    const char *rule; /* whose books are in hand; NULL before those */
    const char *day, *price_pick;
    double period_h, price_floor, price_cap;
    double max_loss, max_missed;
    double loss, missed, money_noise; /* summed by the audit */
    double price_slack;               /* by which rounding may have moved a price */
    bool pool;                        /* the market has units */
    bool reads_views; /* the day is small enough to read its simple orders through them */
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

void dc_audit_report(dc_audit *audit, const char *format, ...) DC_PRINTF(2, 3);

/* These columns of the day's input rows of a kind, with nulls for any that it lacks. Orders come by
 * their id, and other rows sorted by the columns. */
dc_status dc_audit_table(dc_audit *audit, dc_kind kind, const char *const *columns,
                         dc_result *rows);
#define DC_COLUMNS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Sorts rows by their columns, from the first on. */
void dc_audit_sort(dc_result *rows);

/* Of rows so sorted, the first that starts with the key; NULL if there is none. */
const dc_value *dc_audit_find(const dc_result *rows, dc_values key);

static inline size_t dc_audit_index(const dc_result *rows, const dc_value *row) {
    return (size_t)(row - rows->values.at) / rows->columns;
}

/* Two nulls are the same. */
bool dc_audit_same(dc_value a, dc_value b);

/* The day's results: from a public view, by the names of the run and the day, or by their ids. */
dc_status dc_audit_results(dc_audit *audit, const char *sql, dc_result *rows);
dc_status dc_audit_stored(dc_audit *audit, const char *sql, dc_result *rows);

/* The first query as dc_audit_stored runs it, or for a frontier's point the second. */
dc_status dc_audit_either(dc_audit *audit, const char *sql, const char *point_sql, dc_result *rows);

int dc_audit_compare(const void *a, const void *b);

/* NULL if the zone has no result in the period. */
dc_audit_zone *dc_audit_find_zone(const dc_audit *audit, dc_value period, dc_value name);

/* The zone of that name, or else the one that the area of that name belongs to; or NULL. */
dc_audit_zone *dc_audit_find_location(const dc_audit *audit, dc_value period, dc_value name);

/* A SYSTEM zone without lines repeats the other zones' orders, and then it alone counts. */
bool dc_audit_counts(const dc_audit *audit, const dc_audit_zone *zone);

/* Equal but for rounding, among numbers as large as `scale`. False for NAN. */
static inline bool dc_audit_close(double a, double b, double scale) {
    return fabs(a - b) <= 1e-6 + 1e-9 * fabs(scale);
}

static inline bool dc_audit_same_money(double a, double b) {
    static const double absolute = 1e-3;
    static const double relative = 1e-7;
    return fabs(a - b) <= absolute + relative * fabs(a);
}

static inline double dc_audit_number(dc_value value, double if_null) {
    return value.type == DC_NULL ? if_null : dc_as_real(value);
}

/* Volume that follows its zone's price, as a simple order's does: checks it, and adds it up. */
void dc_audit_offer(dc_audit *audit, dc_audit_zone *zone, const char *id, bool sale,
                    const double prices[2], double mw, double accepted_mw);

/* A step beyond the price limits counts as a simple order's does, unless it is a block's. */
static inline double dc_audit_step_price(const dc_audit *audit, const dc_audit_order *order,
                                         const dc_audit_step *step) {
    return order->block      ? step->price
           : order->sign > 0 ? fmax(step->price, audit->price_floor)
                             : fmin(step->price, audit->price_cap);
}

/* Of a day's participants, under one pricing rule. */
typedef struct {
    double make_whole, lost_opportunity;
} dc_audit_uplift;

/* That of the simple orders, at a price for each zone. */
dc_audit_uplift dc_audit_simple_uplift(const dc_audit *audit, const double *price);

/* The days and pricing rules that the run has saved are those that it holds. */
dc_status dc_audit_saved_days(dc_audit *audit);

/* The day records the inputs that it was built on, and what its scenario made of simple orders. */
dc_status dc_audit_provenance(dc_audit *audit, bool stale);

/* All the checks below, on the day's own outcome or on a point. */
dc_status dc_audit_auction(dc_audit *audit);

/* What the orders that were checked add up to. Returns the scale of rounding in that. */
double dc_audit_welfare(const dc_audit *audit, double *welfare, double *cost);

dc_status dc_audit_frontier(dc_audit *audit);

/* Those of a study's measures that follow from the day's other rows. */
dc_status dc_audit_measures(dc_audit *audit, double horizon_cost, double gap);

/* The checks, in the order in which they must run. */
dc_status dc_audit_load_orders(dc_audit *audit);
dc_status dc_audit_prices(dc_audit *audit);
dc_status dc_audit_volumes(dc_audit *audit);
dc_status dc_audit_orders(dc_audit *audit);
void dc_audit_rule(dc_audit *audit);
dc_status dc_audit_network(dc_audit *audit);
void dc_audit_zone_totals(dc_audit *audit);

/* Part of the network's check: once lines and borders are added up, what is left goes into the
 * region. */
dc_status dc_audit_region(dc_audit *audit);

#endif
