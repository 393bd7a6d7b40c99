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

/* One side of a zone's simple orders, where curtailment is shared. */
typedef struct {
    double offered_mw, accepted_mw; /* the former within the floor and the cap */
    double taker_mw, unserved_mw;   /* of its price-taking orders */
} dc_audit_side;

/* A zone in one period. A long zone holds the orders that last several, and has their mean price.
 */
typedef struct dc_audit_zone {
    dc_audit_key key;
    double price[DC_PRICES_TRIED];
    const dc_value *stored; /* its result; NULL for a pool's bus without orders */
    double tolerance_mw;    /* how far its orders, or a line, may disagree with the price */
    dc_price_limits limits;
    dc_margin margin;
    double dual; /* the price, unless that is clipped to a floor or a cap */
    bool clipped;
    bool published, connected, in_region;
    int64_t extra_periods;
    struct dc_audit_zone **parts;           /* of a long zone: those of its periods */
    bool has_orders;                        /* of a long zone */
    const struct dc_audit_series *position; /* NULL if its net position has no limits */
    /* Summed by the audit. */
    double sold_mw, bought_mw, export_mw, offered_mw;
    double region_mw;   /* its net position within the flow-based region */
    double value, cost; /* of accepted purchases and sales, for an hour */
    /* Purchases at the price cap: the unserved volume of simple orders, and the whole volume of
     * complex ones. */
    double unserved_mw, complex_at_cap_mw;
    dc_audit_side simple[2];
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
    DC_ZONE_REPEATED,
    DC_ZONE_SHADOW_PRICE,
    DC_ZONE_FLOOR,
    DC_ZONE_CAP
};

/* The columns of a flow-based limit's result. The last is any of those that only a line has. */
enum { DC_LIMIT_FLOW_MW = 2, DC_LIMIT_SHADOW_PRICE, DC_LIMIT_OF_LINE };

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
    int64_t length; /* of its own periods, in the day's */
    DC_VECTOR(struct dc_audit_order *) parents;
    struct dc_audit_order *family; /* the same for all blocks that links connect */
    struct dc_audit_order *next_in_group;
    bool follows_in_group, has_children;
    bool meshed;                    /* its family has a loop, or a block with several parents */
    DC_VECTOR(dc_audit_step) steps; /* none for a rejected flexible order */
    /* Worked out by the audit, in money for the day. `carried` is what its children pass to it. */
    double surplus, carried, noise;
    int depth; /* below its family's root, unless that is meshed */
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
    DC_IN_PUBLISHED_STATUS,
    DC_IN_MINUTES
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
    DC_OUT_PUBLISHED_STATUS,
    DC_OUT_EXTRA_PERIODS
};

/* A view's rows for the days of a batch. Each starts with its day, and those rise. */
typedef struct {
    bool read;
    dc_result rows;
} dc_audit_view;

/* Consecutive days whose views are read at once. */
typedef struct {
    dc_arena *arena;
    dc_value first_day, last_day;
    dc_audit_view orders, statement_sums;
} dc_audit_batch;

typedef struct {
    dc_store *store;
    dc_arena *arena;
    const dayclear_verify_options *options;
    dayclear_verify_summary *summary;
    dc_error first_violation;
    dc_audit_batch batch;

    dc_run run;
    dc_stored_day stored; /* only its inputs */
    dc_value run_id, day_id;
    int64_t point;    /* of a frontier; 0 for the day's own outcome */
    long piece;       /* the frontier's piece that the point is an end of */
    const char *rule; /* the pricing rule being checked; NULL before the settlement */
    const char *day, *price_pick;
    double period_h;
    int64_t periods;               /* of an auction: up to the last that has an order */
    double price_floor, price_cap; /* the widest of any zone */
    double order_prices[2];        /* the lowest and the highest */
    dc_result zone_limits;         /* inputs, for the day's zones that state a floor or a cap */
    dc_result position_limits;     /* inputs, for the day's zones and periods */
    dc_result inherited, carried;  /* the flows and net positions at each midnight */
    double max_loss, max_missed;
    double loss, missed, money_noise; /* summed by the audit */
    double tariffs;                   /* likewise */
    double price_slack;               /* how far rounding may have moved a price */
    bool pool;                        /* the market has units */
    bool reads_views; /* the day is small enough to read its simple orders from the views */
    bool shares_curtailment;
    bool clips;     /* no price may leave a stated floor or cap */
    bool has_ramps; /* on lines or net positions */
    bool coupled;   /* it has long orders, or its network has more than capacities and PTDFs */
    bool searched;  /* that, or it has orders that are not simple, or flow-based limits */
    bool unlimited; /* and some of those can take prices beyond the floor and the cap */
    DC_VECTOR(dc_audit_order) orders;
    struct dc_audit_network *network;
    dc_result areas, flow_limits; /* inputs */
    dc_result limit_flows;        /* results, by period and name */
    double *limit_room_mw;        /* [limit flow]: what is left of its margin */
    dc_audit_zone *zones;         /* by key, and then the long zones by key and length */
    size_t zone_count, long_count;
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

dc_status dc_audit_add_row(dc_arena *arena, dc_result *rows, dc_values row);

/* Sorts rows by their columns, from the first on. */
void dc_audit_sort(dc_result *rows);

/* The first of the sorted rows that starts with the key; NULL if there is none. */
const dc_value *dc_audit_find(const dc_result *rows, dc_values key);

static inline size_t dc_audit_index(const dc_result *rows, const dc_value *row) {
    return (size_t)(row - rows->values.at) / rows->columns;
}

/* Two nulls are the same. */
bool dc_audit_same(dc_value a, dc_value b);

/* Read the day's results. The first reads a view, by the run's name and the batch's days, unless
 * the batch has it already. The second reads a table, by the ids of the run and the day. */
dc_status dc_audit_results(dc_audit *audit, const char *sql, dc_audit_view *view, dc_result *rows);
dc_status dc_audit_stored(dc_audit *audit, const char *sql, dc_result *rows);

/* Runs `sql` for the day's own outcome, or `point_sql` for a point of a frontier. */
dc_status dc_audit_stored_or_point(dc_audit *audit, const char *sql, const char *point_sql,
                                   dc_result *rows);

int dc_audit_compare(const void *a, const void *b);

/* NULL if the zone has no result in the period. */
dc_audit_zone *dc_audit_find_zone(const dc_audit *audit, dc_value period, dc_value name);

/* Where orders that start in the period and last extra_periods more are judged: the zone itself, or
 * a long one. NULL if it has no result. */
dc_audit_zone *dc_audit_find_long_zone(const dc_audit *audit, int64_t period, dc_value name,
                                       int64_t extra_periods);

/* The mean over a long zone's periods, of a price for each zone. */
double dc_audit_mean_price(const dc_audit *audit, const dc_audit_zone *zone, const double *price);

dc_price_limits dc_audit_price_limits(const dc_audit *audit, const char *zone);

static inline dc_margin dc_audit_margin(const dc_value *zone_row) {
    return (dc_margin){dc_as_real(zone_row[DC_ZONE_MARGIN]),
                       dc_as_real(zone_row[DC_ZONE_SELL_RATIO]),
                       dc_as_real(zone_row[DC_ZONE_BUY_RATIO])};
}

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
static inline double dc_audit_step_price(const dc_audit_order *order, const dc_audit_step *step) {
    return order->block      ? step->price
           : order->sign > 0 ? fmax(step->price, step->zone->limits.floor)
                             : fmin(step->price, step->zone->limits.cap);
}

/* How long each of the order's steps lasts. */
static inline double dc_audit_step_hours(const dc_audit *audit, const dc_audit_order *order) {
    return audit->period_h * (double)(order->block ? 1 : order->length);
}

/* Money may pass from one order to another. Both are indexes into the audit's orders. */
typedef struct {
    size_t from, to;
} dc_audit_link;

typedef DC_VECTOR(dc_audit_link) dc_audit_links;

/* Passes positive balances along the links to negative ones, as far as any transfers can. */
dc_status dc_audit_transfer(const dc_audit *audit, const dc_audit_links *links, double *balance);

/* The uplift of a day's participants, under one pricing rule. */
typedef struct {
    double make_whole, lost_opportunity;
} dc_audit_uplift;

typedef struct {
    size_t order_count;
    double mwh, revenue, cost;
    dc_audit_uplift uplift;
} dc_audit_account;

/* Adds each simple order to accounts[numbers[curve][order]], or to the first if `numbers` is NULL.
 * Takes a price for each zone and long zone. */
void dc_audit_simple_accounts(const dc_audit *audit, const double *price, int *const *numbers,
                              dc_audit_account *accounts);

/* Checks that the run still holds every day and pricing rule that it saved, and no others. */
dc_status dc_audit_saved_days(dc_audit *audit);

/* Checks the day's record of its inputs, and of its scenario's changes to simple orders. */
dc_status dc_audit_provenance(dc_audit *audit, bool stale);

/* Finds what an auction's inputs say of the day as a whole. */
dc_status dc_audit_survey(dc_audit *audit);

/* Read and check the state that an auction's day inherited, before its other checks, and the one
 * that it carried on, after them. */
dc_status dc_audit_inherited(dc_audit *audit);
void dc_audit_carried(dc_audit *audit);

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
dc_status dc_audit_rule(dc_audit *audit);
dc_status dc_audit_ratios(dc_audit *audit);
dc_status dc_audit_flows_and_balances(dc_audit *audit);
void dc_audit_zone_totals(dc_audit *audit);
void dc_audit_sharing(dc_audit *audit);

/* Parts of those checks. The first appends the long zones that have these rows to the zones. The
 * second adds their orders to each of their periods. */
dc_status dc_audit_open_long_zones(dc_audit *audit, const dc_result *rows);
void dc_audit_close_long_zones(dc_audit *audit);

#endif
