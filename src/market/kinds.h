/* Every kind of input, described once. The row structs, the native reader, mappings, storing,
 * loading, digests and export all follow from this file; docs/recipes/input.md shows how to add to
 * it.
 *
 * A kind has a list of columns, in the order of its file, and a line in DC_KINDS at the end. A
 * column is TEXT or NUMBER(row, name, type, flags): `name` heads it in the file and in the table,
 * and the code reads it as record->row.name. The day and the period are not listed.
 *
 * The order of a released kind's columns and of its row's members must not change, because the
 * digests of stored parts depend on both. */
#ifndef DC_MARKET_KINDS_H
#define DC_MARKET_KINDS_H

typedef enum {
    DC_FIELD_SIDE,
    DC_FIELD_LOCATION, /* a zone or bus: one spelling in a market, whatever the case in a file */
    DC_FIELD_NAME,
    DC_FIELD_TYPE,      /* of a complex order */
    DC_FIELD_DIRECTION, /* of reserve: "up" or "down" */
    DC_FIELD_DAY,       /* a text, as YYYY-MM-DD */
    DC_FIELD_FLAG,      /* 0 or 1 */
    DC_FIELD_PERIOD,    /* a period's number, or a count of periods */
    DC_FIELD_NUMBER,    /* a mapping converts no units for it */
    DC_FIELD_PRICE,
    DC_FIELD_VOLUME, /* MW; never negative, unless it is DC_SIGNED */
    DC_FIELD_FLOW    /* MW, of either sign */
} dc_field_type;

typedef enum {
    DC_REQUIRED = 0,
    DC_OPTIONAL = 1 << 0,
    DC_NOT_NEGATIVE = 1 << 1,  /* checked in a pool's and a study's rows */
    DC_SAME_IN_ORDER = 1 << 2, /* all rows of an order share this number, as they do every text */
    /* Added after its kind was released. It enters a digest only where a row has a value for it, so
     * parts stored before keep their digests. */
    DC_ADDED_LATER = 1 << 3,
    /* In a pool, the text must be the name of one of the things whose flags it has. Import checks
     * that. A replay checks all but buses and regions again, and a scenario that removes a unit
     * removes the rows that name it. */
    DC_NAMES_BUS = 1 << 4,
    DC_NAMES_REGION = 1 << 5,
    DC_NAMES_UNIT = 1 << 6,
    DC_NAMES_PRODUCT = 1 << 7,
    DC_NAMES_STORAGE = 1 << 8,
    DC_NAMES_BRANCH = 1 << 9, /* a line or a link */
    DC_SIGNED = 1 << 10,      /* a volume that may be negative, as a pump's output is */
    /* A row for one period leaves it empty, or repeats what the row for the whole day has. */
    DC_SAME_ALL_DAY = 1 << 11,
    DC_LATER_OPTION = DC_OPTIONAL | DC_ADDED_LATER
} dc_field_flag;

enum { DC_RECORD_TEXTS = 6 };

// clang-format off

/* A row starts with room for DC_RECORD_TEXTS texts, so that all rows' numbers line up. */
#define DC_ROW_TEXTS(...)                                                                          \
    union {                                                                                        \
        const char *all_texts[DC_RECORD_TEXTS];                                                    \
        struct {                                                                                   \
            __VA_ARGS__                                                                            \
        };                                                                                         \
        _Static_assert(sizeof(struct {__VA_ARGS__}) <= sizeof(const char *[DC_RECORD_TEXTS]),      \
                       "raise DC_RECORD_TEXTS");                                                   \
    }

/* ---- Orders ---- */

/* All kinds of order share this row, so that code can treat them alike. Members that share their
 * memory belong to different kinds. */
typedef struct {
    DC_ROW_TEXTS(
        const char *zone, *order_id, *participant;
        union { const char *parent, *type; };
        const char *exclusive_group, *published_status;
    );
    double price;
    union { double price_end, last_period, min_mw; };
    double quantity_mw;
    union { double withdrawn_mw, min_ratio, duration, scheduled_stop; };
    double fixed_term, variable_term, ramp_up_mw_per_h, ramp_down_mw_per_h;
} dc_order_row;

/* The side is in the record itself. */
#define DC_SIDE_COLUMN {"side", DC_FIELD_SIDE},

#define DC_SIMPLE_ORDER_COLUMNS(TEXT, NUMBER)                                                      \
    TEXT(order, zone, DC_FIELD_LOCATION, DC_REQUIRED | DC_NAMES_BUS)                               \
    DC_SIDE_COLUMN                                                                                 \
    NUMBER(order, price, DC_FIELD_PRICE, DC_REQUIRED)                                              \
    NUMBER(order, quantity_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                       \
    NUMBER(order, price_end, DC_FIELD_PRICE, DC_OPTIONAL)                                          \
    TEXT(order, order_id, DC_FIELD_NAME, DC_OPTIONAL)                                              \
    TEXT(order, participant, DC_FIELD_NAME, DC_OPTIONAL)                                           \
    NUMBER(order, withdrawn_mw, DC_FIELD_VOLUME, DC_OPTIONAL)

#define DC_ORDER_NAME_COLUMNS(TEXT, NUMBER)                                                        \
    TEXT(order, order_id, DC_FIELD_NAME, DC_REQUIRED)                                              \
    TEXT(order, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                              \
    DC_SIDE_COLUMN                                                                                 \
    TEXT(order, participant, DC_FIELD_NAME, DC_OPTIONAL)

#define DC_BLOCK_COLUMNS(TEXT, NUMBER)                                                             \
    NUMBER(order, last_period, DC_FIELD_PERIOD, DC_REQUIRED)                                       \
    DC_ORDER_NAME_COLUMNS(TEXT, NUMBER)                                                            \
    NUMBER(order, price, DC_FIELD_PRICE, DC_REQUIRED | DC_SAME_IN_ORDER)                           \
    NUMBER(order, quantity_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                       \
    NUMBER(order, min_ratio, DC_FIELD_NUMBER, DC_OPTIONAL | DC_SAME_IN_ORDER)                      \
    TEXT(order, parent, DC_FIELD_NAME, DC_OPTIONAL)                                                \
    TEXT(order, exclusive_group, DC_FIELD_NAME, DC_OPTIONAL)                                       \
    TEXT(order, published_status, DC_FIELD_NAME, DC_OPTIONAL)

#define DC_FLEXIBLE_ORDER_COLUMNS(TEXT, NUMBER)                                                    \
    NUMBER(order, last_period, DC_FIELD_PERIOD, DC_REQUIRED)                                       \
    NUMBER(order, duration, DC_FIELD_PERIOD, DC_REQUIRED)                                          \
    DC_ORDER_NAME_COLUMNS(TEXT, NUMBER)                                                            \
    NUMBER(order, price, DC_FIELD_PRICE, DC_REQUIRED)                                              \
    NUMBER(order, quantity_mw, DC_FIELD_VOLUME, DC_REQUIRED)

/* The minimum income condition (MIC) and the load gradient. */
#define DC_CONDITION_COLUMNS(TEXT, NUMBER)                                                         \
    NUMBER(order, fixed_term, DC_FIELD_NUMBER, DC_OPTIONAL | DC_SAME_IN_ORDER)                     \
    NUMBER(order, variable_term, DC_FIELD_PRICE, DC_OPTIONAL | DC_SAME_IN_ORDER)                   \
    NUMBER(order, ramp_up_mw_per_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_SAME_IN_ORDER)               \
    NUMBER(order, ramp_down_mw_per_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_SAME_IN_ORDER)

#define DC_COMPLEX_ORDER_COLUMNS(TEXT, NUMBER)                                                     \
    DC_ORDER_NAME_COLUMNS(TEXT, NUMBER)                                                            \
    TEXT(order, type, DC_FIELD_TYPE, DC_REQUIRED)                                                  \
    NUMBER(order, price, DC_FIELD_PRICE, DC_REQUIRED)                                              \
    NUMBER(order, quantity_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                       \
    NUMBER(order, min_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                            \
    NUMBER(order, scheduled_stop, DC_FIELD_NUMBER, DC_OPTIONAL)                                    \
    DC_CONDITION_COLUMNS(TEXT, NUMBER)

/* ---- An auction's network, and the exchange's own results ---- */

/* Available transfer capacity (ATC) in one direction. A negative one forces a flow the other way. */
#define DC_CAPACITY_COLUMNS(TEXT, NUMBER)                                                          \
    TEXT(capacity, from_zone, DC_FIELD_LOCATION, DC_REQUIRED)                                      \
    TEXT(capacity, to_zone, DC_FIELD_LOCATION, DC_REQUIRED)                                        \
    NUMBER(capacity, capacity_mw, DC_FIELD_FLOW, DC_REQUIRED)                                      \
    TEXT(capacity, line, DC_FIELD_NAME, DC_OPTIONAL | DC_ADDED_LATER)                              \
    NUMBER(capacity, loss, DC_FIELD_NUMBER, DC_OPTIONAL | DC_ADDED_LATER)                          \
    NUMBER(capacity, tariff, DC_FIELD_PRICE, DC_OPTIONAL | DC_ADDED_LATER)                         \
    NUMBER(capacity, ramp_mw_per_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_ADDED_LATER)

/* On a zone's sales less its purchases. */
#define DC_POSITION_LIMIT_COLUMNS(TEXT, NUMBER)                                                    \
    TEXT(position_limit, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                     \
    NUMBER(position_limit, min_mw, DC_FIELD_FLOW, DC_OPTIONAL)                                     \
    NUMBER(position_limit, max_mw, DC_FIELD_FLOW, DC_OPTIONAL)                                     \
    NUMBER(position_limit, ramp_mw_per_h, DC_FIELD_NUMBER, DC_OPTIONAL)

#define DC_ZONE_COLUMNS(TEXT, NUMBER)                                                              \
    TEXT(zone, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                               \
    NUMBER(zone, price_floor, DC_FIELD_PRICE, DC_OPTIONAL)                                         \
    NUMBER(zone, price_cap, DC_FIELD_PRICE, DC_OPTIONAL)

/* A flow-based limit: zonal PTDFs and the remaining available margin (RAM). */
#define DC_FLOW_LIMIT_COLUMNS(TEXT, NUMBER)                                                        \
    TEXT(flow_limit, line, DC_FIELD_NAME, DC_REQUIRED)                                             \
    TEXT(flow_limit, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                         \
    NUMBER(flow_limit, shift_factor, DC_FIELD_NUMBER, DC_REQUIRED)                                 \
    NUMBER(flow_limit, margin_mw, DC_FIELD_VOLUME, DC_REQUIRED)

#define DC_BORDER_FLOW_COLUMNS(TEXT, NUMBER)                                                       \
    TEXT(border_flow, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                        \
    TEXT(border_flow, external_zone, DC_FIELD_LOCATION, DC_REQUIRED)                               \
    NUMBER(border_flow, export_mw, DC_FIELD_FLOW, DC_REQUIRED)

#define DC_ZONE_AREA_COLUMNS(TEXT, NUMBER)                                                         \
    TEXT(zone_area, area, DC_FIELD_LOCATION, DC_REQUIRED)                                          \
    TEXT(zone_area, zone, DC_FIELD_LOCATION, DC_REQUIRED)

#define DC_PUBLISHED_PRICE_COLUMNS(TEXT, NUMBER)                                                   \
    TEXT(published_price, location, DC_FIELD_LOCATION, DC_REQUIRED)                                \
    NUMBER(published_price, price, DC_FIELD_PRICE, DC_REQUIRED)

#define DC_PUBLISHED_FLOW_COLUMNS(TEXT, NUMBER)                                                    \
    TEXT(published_flow, from_zone, DC_FIELD_LOCATION, DC_REQUIRED)                                \
    TEXT(published_flow, to_zone, DC_FIELD_LOCATION, DC_REQUIRED)                                  \
    NUMBER(published_flow, flow_mw, DC_FIELD_FLOW, DC_REQUIRED)

/* The price had demand been higher by the shift in every period of the day. */
#define DC_PUBLISHED_WHAT_IF_COLUMNS(TEXT, NUMBER)                                                 \
    TEXT(what_if, location, DC_FIELD_LOCATION, DC_REQUIRED)                                        \
    NUMBER(what_if, shift_mw, DC_FIELD_FLOW, DC_REQUIRED)                                          \
    NUMBER(what_if, price, DC_FIELD_PRICE, DC_REQUIRED)

/* Of blocks that the exchange has decided, and whose matched volume the day already holds. */
typedef struct {
    DC_ROW_TEXTS(const char *zone;);
    double offered_mw, matched_mw;
} dc_block_total_row;

#define DC_BLOCK_TOTAL_COLUMNS(TEXT, NUMBER)                                                       \
    TEXT(block_total, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                        \
    DC_SIDE_COLUMN                                                                                 \
    NUMBER(block_total, offered_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                  \
    NUMBER(block_total, matched_mw, DC_FIELD_VOLUME, DC_REQUIRED)

/* ---- Pools ---- */

#define DC_BUS_COLUMNS(TEXT, NUMBER)                                                               \
    TEXT(bus, bus, DC_FIELD_LOCATION, DC_REQUIRED)                                                 \
    TEXT(bus, region, DC_FIELD_NAME, DC_OPTIONAL)

/* AC lines and DC links share this row. Members that share their memory belong to different kinds. */
typedef struct {
    DC_ROW_TEXTS(
        union { const char *line, *link; };
        const char *from_bus, *to_bus;
    );
    double limit_mw, reactance, emergency_limit_mw, phase_shift_deg;
    union { double contingency, tariff; };
    double in_service, reverse_limit_mw, efficiency;
} dc_branch_row;

#define DC_LINE_COLUMNS(TEXT, NUMBER)                                                              \
    TEXT(branch, line, DC_FIELD_NAME, DC_REQUIRED)                                                 \
    TEXT(branch, from_bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_SAME_ALL_DAY)                       \
    TEXT(branch, to_bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_SAME_ALL_DAY)                         \
    NUMBER(branch, reactance, DC_FIELD_NUMBER, DC_REQUIRED)                                        \
    NUMBER(branch, limit_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                         \
    NUMBER(branch, emergency_limit_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                               \
    NUMBER(branch, phase_shift_deg, DC_FIELD_NUMBER, DC_OPTIONAL)                                  \
    NUMBER(branch, contingency, DC_FIELD_FLAG, DC_LATER_OPTION)                                    \
    NUMBER(branch, in_service, DC_FIELD_FLAG, DC_LATER_OPTION)                                     \
    NUMBER(branch, reverse_limit_mw, DC_FIELD_VOLUME, DC_LATER_OPTION | DC_SIGNED)

#define DC_LINK_COLUMNS(TEXT, NUMBER)                                                              \
    TEXT(branch, link, DC_FIELD_NAME, DC_REQUIRED)                                                 \
    TEXT(branch, from_bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_SAME_ALL_DAY)                       \
    TEXT(branch, to_bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_SAME_ALL_DAY)                         \
    NUMBER(branch, limit_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                         \
    NUMBER(branch, in_service, DC_FIELD_FLAG, DC_LATER_OPTION)                                     \
    NUMBER(branch, reverse_limit_mw, DC_FIELD_VOLUME, DC_LATER_OPTION | DC_SIGNED)                 \
    NUMBER(branch, efficiency, DC_FIELD_NUMBER, DC_LATER_OPTION)                                   \
    NUMBER(branch, tariff, DC_FIELD_PRICE, DC_LATER_OPTION)

/* A limit on a weighted sum of flows, with a row for each line or link in the sum. */
#define DC_INTERFACE_COLUMNS(TEXT, NUMBER)                                                         \
    TEXT(interface, interface, DC_FIELD_NAME, DC_REQUIRED)                                         \
    TEXT(interface, line, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_BRANCH)                            \
    NUMBER(interface, limit_mw, DC_FIELD_VOLUME, DC_REQUIRED | DC_SIGNED)                          \
    NUMBER(interface, factor, DC_FIELD_NUMBER, DC_OPTIONAL)                                        \
    NUMBER(interface, reverse_limit_mw, DC_FIELD_VOLUME, DC_OPTIONAL | DC_SIGNED)                  \
    NUMBER(interface, penalty, DC_FIELD_PRICE, DC_OPTIONAL)

/* Units and storage units have far more numbers than any other kind, and millions of orders should
 * not pay for that room. So their numbers are behind a pointer: record->unit->max_mw, or
 * record->storage->charge_mw. The texts of both are in record->resource.
 *
 * A ramp up or down replaces ramp_mw_per_h in its direction. fuel_price is the price at which the
 * costs were worked out; only scenarios read it. */
#define DC_UNIT_COLUMNS(TEXT, NUMBER)                                                              \
    TEXT(resource, unit, DC_FIELD_NAME, DC_REQUIRED)                                               \
    TEXT(resource, bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_NAMES_BUS | DC_SAME_ALL_DAY)           \
    NUMBER(unit, min_mw, DC_FIELD_VOLUME, DC_REQUIRED | DC_SIGNED)                                 \
    NUMBER(unit, max_mw, DC_FIELD_VOLUME, DC_REQUIRED | DC_SIGNED)                                 \
    NUMBER(unit, marginal_cost, DC_FIELD_PRICE, DC_REQUIRED)                                       \
    NUMBER(unit, quadratic_cost, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)                   \
    NUMBER(unit, no_load_cost, DC_FIELD_NUMBER, DC_OPTIONAL)                                       \
    NUMBER(unit, startup_cost, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)                     \
    NUMBER(unit, min_up_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE | DC_SAME_ALL_DAY)       \
    NUMBER(unit, min_down_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE | DC_SAME_ALL_DAY)     \
    NUMBER(unit, ramp_mw_per_h, DC_FIELD_VOLUME, DC_OPTIONAL)                                      \
    NUMBER(unit, ramp_up_mw_per_h, DC_FIELD_VOLUME, DC_OPTIONAL)                                   \
    NUMBER(unit, ramp_down_mw_per_h, DC_FIELD_VOLUME, DC_OPTIONAL)                                 \
    NUMBER(unit, startup_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                         \
    NUMBER(unit, shutdown_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                        \
    NUMBER(unit, must_run, DC_FIELD_FLAG, DC_OPTIONAL)                                             \
    NUMBER(unit, renewable, DC_FIELD_FLAG, DC_OPTIONAL | DC_SAME_ALL_DAY)                          \
    NUMBER(unit, initial_on_h, DC_FIELD_NUMBER, DC_OPTIONAL | DC_SAME_ALL_DAY)                     \
    NUMBER(unit, initial_mw, DC_FIELD_VOLUME, DC_OPTIONAL | DC_SIGNED | DC_SAME_ALL_DAY)           \
    TEXT(resource, participant, DC_FIELD_NAME, DC_OPTIONAL | DC_SAME_ALL_DAY)                      \
    TEXT(resource, fuel, DC_FIELD_NAME, DC_OPTIONAL | DC_SAME_ALL_DAY)                             \
    NUMBER(unit, fuel_price, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)                       \
    NUMBER(unit, shutdown_cost, DC_FIELD_NUMBER, DC_LATER_OPTION | DC_NOT_NEGATIVE)                \
    NUMBER(unit, co2_t_per_mwh, DC_FIELD_NUMBER, DC_LATER_OPTION)                                  \
    NUMBER(unit, max_energy_mwh, DC_FIELD_VOLUME, DC_LATER_OPTION | DC_SAME_ALL_DAY)               \
    NUMBER(unit, ramp_limits_start, DC_FIELD_FLAG, DC_LATER_OPTION)

#define DC_STORAGE_COLUMNS(TEXT, NUMBER)                                                           \
    TEXT(resource, unit, DC_FIELD_NAME, DC_REQUIRED)                                               \
    TEXT(resource, bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_NAMES_BUS | DC_SAME_ALL_DAY)           \
    NUMBER(storage, charge_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                       \
    NUMBER(storage, discharge_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                    \
    NUMBER(storage, capacity_mwh, DC_FIELD_VOLUME, DC_REQUIRED)                                    \
    NUMBER(storage, charge_efficiency, DC_FIELD_NUMBER, DC_OPTIONAL)                               \
    NUMBER(storage, discharge_efficiency, DC_FIELD_NUMBER, DC_OPTIONAL)                            \
    NUMBER(storage, discharge_cost, DC_FIELD_PRICE, DC_OPTIONAL)                                   \
    NUMBER(storage, initial_mwh, DC_FIELD_VOLUME, DC_OPTIONAL | DC_SAME_ALL_DAY)                   \
    NUMBER(storage, final_mwh, DC_FIELD_VOLUME, DC_OPTIONAL | DC_SAME_ALL_DAY)                     \
    TEXT(resource, participant, DC_FIELD_NAME, DC_OPTIONAL | DC_SAME_ALL_DAY)                      \
    NUMBER(storage, standing_loss, DC_FIELD_NUMBER, DC_LATER_OPTION)                               \
    NUMBER(storage, in_service, DC_FIELD_FLAG, DC_LATER_OPTION)                                    \
    NUMBER(storage, charge_cost, DC_FIELD_PRICE, DC_LATER_OPTION)                                  \
    NUMBER(storage, min_mwh, DC_FIELD_VOLUME, DC_LATER_OPTION)                                     \
    NUMBER(storage, cyclic, DC_FIELD_FLAG, DC_LATER_OPTION | DC_SAME_ALL_DAY)                      \
    NUMBER(storage, simultaneous, DC_FIELD_FLAG, DC_LATER_OPTION | DC_SAME_ALL_DAY)

#define DC_INFLOW_COLUMNS(TEXT, NUMBER)                                                            \
    TEXT(inflow, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_STORAGE)                              \
    NUMBER(inflow, inflow_mw, DC_FIELD_VOLUME, DC_REQUIRED)

#define DC_ENERGY_BUDGET_COLUMNS(TEXT, NUMBER)                                                     \
    TEXT(budget, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                                 \
    TEXT(budget, first_day, DC_FIELD_DAY, DC_REQUIRED)                                             \
    TEXT(budget, last_day, DC_FIELD_DAY, DC_REQUIRED)                                              \
    NUMBER(budget, max_mwh, DC_FIELD_VOLUME, DC_REQUIRED)                                          \
    NUMBER(budget, min_mwh, DC_FIELD_VOLUME, DC_OPTIONAL)

#define DC_EMISSION_CAP_COLUMNS(TEXT, NUMBER)                                                      \
    TEXT(cap, first_day, DC_FIELD_DAY, DC_REQUIRED)                                                \
    TEXT(cap, last_day, DC_FIELD_DAY, DC_REQUIRED)                                                 \
    NUMBER(cap, cap_t, DC_FIELD_NUMBER, DC_REQUIRED)                                               \
    TEXT(cap, region, DC_FIELD_NAME, DC_OPTIONAL | DC_NAMES_REGION)

#define DC_COST_CURVE_COLUMNS(TEXT, NUMBER)                                                        \
    TEXT(cost_point, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                             \
    NUMBER(cost_point, output_mw, DC_FIELD_VOLUME, DC_REQUIRED | DC_SIGNED)                        \
    NUMBER(cost_point, cost_per_h, DC_FIELD_NUMBER, DC_REQUIRED)

#define DC_STARTUP_COST_COLUMNS(TEXT, NUMBER)                                                      \
    TEXT(startup, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                                \
    NUMBER(startup, off_h, DC_FIELD_NUMBER, DC_REQUIRED | DC_NOT_NEGATIVE)                         \
    NUMBER(startup, cost, DC_FIELD_NUMBER, DC_REQUIRED | DC_NOT_NEGATIVE)

/* Written out because the region is read as a key, which only the first two texts are. */
typedef struct {
    DC_ROW_TEXTS(const char *product, *region, *direction, *counts_toward;);
    double response_minutes, offline;
} dc_product_row;

#define DC_RESERVE_PRODUCT_COLUMNS(TEXT, NUMBER)                                                   \
    TEXT(product, product, DC_FIELD_NAME, DC_REQUIRED)                                             \
    TEXT(product, direction, DC_FIELD_DIRECTION, DC_REQUIRED | DC_SAME_ALL_DAY)                    \
    TEXT(product, region, DC_FIELD_NAME, DC_OPTIONAL | DC_NAMES_REGION)                            \
    NUMBER(product, response_minutes, DC_FIELD_NUMBER, DC_OPTIONAL)                                \
    NUMBER(product, offline, DC_FIELD_FLAG, DC_LATER_OPTION)                                       \
    TEXT(product, counts_toward, DC_FIELD_NAME, DC_LATER_OPTION | DC_SAME_ALL_DAY)

#define DC_RESERVE_OFFER_COLUMNS(TEXT, NUMBER)                                                     \
    TEXT(reserve_offer, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT | DC_NAMES_STORAGE)       \
    TEXT(reserve_offer, product, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_PRODUCT)                    \
    NUMBER(reserve_offer, max_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                    \
    NUMBER(reserve_offer, price, DC_FIELD_PRICE, DC_OPTIONAL)                                      \
    NUMBER(reserve_offer, offline_mw, DC_FIELD_VOLUME, DC_LATER_OPTION)

#define DC_DEMAND_COLUMNS(TEXT, NUMBER)                                                            \
    TEXT(demand, bus, DC_FIELD_LOCATION, DC_REQUIRED | DC_NAMES_BUS)                               \
    NUMBER(demand, demand_mw, DC_FIELD_FLOW, DC_REQUIRED)

#define DC_AVAILABILITY_COLUMNS(TEXT, NUMBER)                                                      \
    TEXT(availability, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT | DC_NAMES_STORAGE)        \
    NUMBER(availability, max_mw, DC_FIELD_VOLUME, DC_REQUIRED | DC_SIGNED)                         \
    NUMBER(availability, min_mw, DC_FIELD_VOLUME, DC_OPTIONAL | DC_SIGNED)                         \
    NUMBER(availability, must_run, DC_FIELD_FLAG, DC_OPTIONAL)

#define DC_RESERVE_REQUIREMENT_COLUMNS(TEXT, NUMBER)                                               \
    TEXT(requirement, product, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_PRODUCT)                      \
    NUMBER(requirement, requirement_mw, DC_FIELD_VOLUME, DC_REQUIRED)

/* ---- Studies ---- */

#define DC_ACTUAL_COLUMNS(TEXT, NUMBER)                                                            \
    TEXT(actual, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                                 \
    NUMBER(actual, actual_mw, DC_FIELD_VOLUME, DC_REQUIRED)

#define DC_AVAILABILITY_SCENARIO_COLUMNS(TEXT, NUMBER)                                             \
    TEXT(availability_scenario, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                  \
    TEXT(availability_scenario, scenario, DC_FIELD_NAME, DC_REQUIRED)                              \
    NUMBER(availability_scenario, available_mw, DC_FIELD_VOLUME, DC_REQUIRED)                      \
    NUMBER(availability_scenario, probability, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)     \
    TEXT(availability_scenario, distribution, DC_FIELD_NAME, DC_OPTIONAL)

/* Written out because stored rows are sorted by the covariance first. */
typedef struct {
    DC_ROW_TEXTS(const char *unit;);
    double covariance, other_period;
} dc_covariance_row;

#define DC_COVARIANCE_COLUMNS(TEXT, NUMBER)                                                        \
    TEXT(covariance, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                             \
    NUMBER(covariance, other_period, DC_FIELD_PERIOD, DC_REQUIRED)                                 \
    NUMBER(covariance, covariance, DC_FIELD_NUMBER, DC_REQUIRED)

#define DC_DISTRIBUTION_COLUMNS(TEXT, NUMBER)                                                      \
    TEXT(distribution, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                           \
    TEXT(distribution, distribution, DC_FIELD_NAME, DC_REQUIRED)                                   \
    NUMBER(distribution, mean_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                    \
    NUMBER(distribution, uniform, DC_FIELD_FLAG, DC_OPTIONAL)

#define DC_BALANCING_OFFER_COLUMNS(TEXT, NUMBER)                                                   \
    TEXT(balancing_offer, unit, DC_FIELD_NAME, DC_REQUIRED | DC_NAMES_UNIT)                        \
    NUMBER(balancing_offer, up_price, DC_FIELD_PRICE, DC_REQUIRED)                                 \
    NUMBER(balancing_offer, down_price, DC_FIELD_PRICE, DC_REQUIRED)                               \
    NUMBER(balancing_offer, holding_price, DC_FIELD_PRICE, DC_OPTIONAL | DC_NOT_NEGATIVE)          \
    NUMBER(balancing_offer, up_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                   \
    NUMBER(balancing_offer, down_mw, DC_FIELD_VOLUME, DC_OPTIONAL)

#define DC_OWNER_COLUMNS(TEXT, NUMBER)                                                             \
    TEXT(owner, bidder, DC_FIELD_NAME, DC_REQUIRED)                                                \
    TEXT(owner, owner, DC_FIELD_NAME, DC_REQUIRED)

#define DC_BIDDER_COST_COLUMNS(TEXT, NUMBER)                                                       \
    TEXT(bidder_cost, bidder, DC_FIELD_NAME, DC_REQUIRED)                                          \
    NUMBER(bidder_cost, marginal_cost, DC_FIELD_PRICE, DC_REQUIRED)

#define DC_DEMAND_SCENARIO_COLUMNS(TEXT, NUMBER)                                                   \
    TEXT(demand_scenario, zone, DC_FIELD_LOCATION, DC_REQUIRED)                                    \
    TEXT(demand_scenario, scenario, DC_FIELD_NAME, DC_REQUIRED)                                    \
    NUMBER(demand_scenario, change_mw, DC_FIELD_FLOW, DC_REQUIRED)                                 \
    NUMBER(demand_scenario, probability, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)           \
    NUMBER(demand_scenario, hours, DC_FIELD_NUMBER, DC_OPTIONAL)

#define DC_SITE_COLUMNS(TEXT, NUMBER)                                                              \
    TEXT(site, site, DC_FIELD_NAME, DC_REQUIRED)                                                   \
    NUMBER(site, fixed_cost, DC_FIELD_NUMBER, DC_REQUIRED | DC_NOT_NEGATIVE)                       \
    NUMBER(site, capacity_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                        \
    TEXT(site, zone, DC_FIELD_LOCATION, DC_OPTIONAL)                                               \
    NUMBER(site, offer_price, DC_FIELD_PRICE, DC_OPTIONAL)

#define DC_DELIVERY_COST_COLUMNS(TEXT, NUMBER)                                                     \
    TEXT(delivery, site, DC_FIELD_NAME, DC_REQUIRED)                                               \
    TEXT(delivery, location, DC_FIELD_LOCATION, DC_REQUIRED)                                       \
    NUMBER(delivery, delivery_cost, DC_FIELD_NUMBER, DC_REQUIRED | DC_NOT_NEGATIVE)

#define DC_SITE_DEMAND_COLUMNS(TEXT, NUMBER)                                                       \
    TEXT(site_demand, location, DC_FIELD_LOCATION, DC_REQUIRED)                                    \
    NUMBER(site_demand, unmet_cost, DC_FIELD_NUMBER, DC_REQUIRED | DC_NOT_NEGATIVE)                \
    NUMBER(site_demand, mean_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                     \
    NUMBER(site_demand, low_mw, DC_FIELD_VOLUME, DC_OPTIONAL)                                      \
    NUMBER(site_demand, high_mw, DC_FIELD_VOLUME, DC_OPTIONAL)

#define DC_DEMAND_MOMENT_COLUMNS(TEXT, NUMBER)                                                     \
    TEXT(demand_moment, location, DC_FIELD_LOCATION, DC_REQUIRED)                                  \
    TEXT(demand_moment, other_location, DC_FIELD_LOCATION, DC_REQUIRED)                            \
    NUMBER(demand_moment, second_moment, DC_FIELD_NUMBER, DC_REQUIRED)

#define DC_DEMAND_SAMPLE_COLUMNS(TEXT, NUMBER)                                                     \
    TEXT(demand_sample, location, DC_FIELD_LOCATION, DC_REQUIRED)                                  \
    TEXT(demand_sample, sample, DC_FIELD_NAME, DC_REQUIRED)                                        \
    NUMBER(demand_sample, demand_mw, DC_FIELD_VOLUME, DC_REQUIRED)                                 \
    NUMBER(demand_sample, probability, DC_FIELD_NUMBER, DC_OPTIONAL | DC_NOT_NEGATIVE)

/* ---- What one file of a source leaves for its other files; these have no native file ---- */

#define DC_ORDER_TERM_COLUMNS(TEXT, NUMBER)                                                        \
    DC_ORDER_NAME_COLUMNS(TEXT, NUMBER)                                                            \
    DC_CONDITION_COLUMNS(TEXT, NUMBER)

/* Each format gives the values its own meaning. */
#define DC_SOURCE_NOTE_COLUMNS(TEXT, NUMBER)                                                       \
    TEXT(note, name, DC_FIELD_NAME, DC_REQUIRED)                                                   \
    TEXT(note, subject, DC_FIELD_NAME, DC_REQUIRED)                                                \
    TEXT(note, label, DC_FIELD_NAME, DC_OPTIONAL)                                                  \
    TEXT(note, place, DC_FIELD_NAME, DC_OPTIONAL)                                                  \
    NUMBER(note, value_1, DC_FIELD_NUMBER, DC_OPTIONAL)                                            \
    NUMBER(note, value_2, DC_FIELD_NUMBER, DC_OPTIONAL)                                            \
    NUMBER(note, value_3, DC_FIELD_NUMBER, DC_OPTIONAL)                                            \
    NUMBER(note, value_4, DC_FIELD_NUMBER, DC_OPTIONAL)

/* ---- The kinds ---- */

/* KIND(constant, name, columns, row, attributes) also makes the struct record->row from the columns.
 * KIND_WITHOUT_ROW is for a kind whose row is declared above. The attributes are members of
 * dc_kind_info. input.h tells the groups apart by their first and last kinds, so a new kind goes
 * inside its group. */
#define DC_KINDS(KIND, KIND_WITHOUT_ROW)                                                           \
    /* An auction's */                                                                             \
    KIND_WITHOUT_ROW(DC_ORDERS, "orders", DC_SIMPLE_ORDER_COLUMNS, .places = 1)                    \
    KIND_WITHOUT_ROW(DC_BLOCKS, "blocks", DC_BLOCK_COLUMNS,                                        \
        .places = 1, .whole = true, .period_name = "first_period")                                 \
    KIND_WITHOUT_ROW(DC_FLEXIBLE_ORDERS, "flexible_orders", DC_FLEXIBLE_ORDER_COLUMNS,             \
        .places = 1, .whole = true, .period_name = "first_period")                                 \
    KIND_WITHOUT_ROW(DC_COMPLEX_ORDERS, "complex_orders", DC_COMPLEX_ORDER_COLUMNS,                \
        .places = 1, .whole = true)                                                                \
    KIND(DC_CAPACITIES, "capacities", DC_CAPACITY_COLUMNS, capacity, .places = 3, .unique = true)  \
    KIND(DC_FLOW_LIMITS, "flow_limits", DC_FLOW_LIMIT_COLUMNS, flow_limit,                         \
        .places = 2, .unique = true, .whole = true)                                                \
    KIND(DC_BORDER_FLOWS, "border_flows", DC_BORDER_FLOW_COLUMNS, border_flow,                     \
        .places = 2, .unique = true)                                                               \
    KIND(DC_ZONE_AREAS, "zone_areas", DC_ZONE_AREA_COLUMNS, zone_area,                             \
        .places = 1, .unique = true)                                                               \
    KIND(DC_POSITION_LIMITS, "net_position_limits", DC_POSITION_LIMIT_COLUMNS, position_limit,     \
        .places = 1, .unique = true, .period_optional = true, .needs_a_number = true)              \
    KIND(DC_ZONES, "zones", DC_ZONE_COLUMNS, zone,                                                 \
        .places = 1, .unique = true, .standing = true, .needs_a_number = true)                     \
    KIND(DC_PUBLISHED_PRICES, "published_prices", DC_PUBLISHED_PRICE_COLUMNS, published_price,     \
        .places = 1, .unique = true, .aside = true)                                                \
    KIND(DC_PUBLISHED_FLOWS, "published_flows", DC_PUBLISHED_FLOW_COLUMNS, published_flow,         \
        .places = 2, .unique = true, .aside = true)                                                \
    KIND(DC_PUBLISHED_WHAT_IFS, "published_what_ifs", DC_PUBLISHED_WHAT_IF_COLUMNS, what_if,       \
        .places = 1, .aside = true)                                                                \
    KIND_WITHOUT_ROW(DC_BLOCK_TOTALS, "block_totals", DC_BLOCK_TOTAL_COLUMNS,                      \
        .places = 1, .unique = true, .aside = true)                                                \
    /* A pool's */                                                                                 \
    KIND(DC_BUSES, "buses", DC_BUS_COLUMNS, bus,                                                   \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND_WITHOUT_ROW(DC_LINES, "lines", DC_LINE_COLUMNS,                                           \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND_WITHOUT_ROW(DC_LINKS, "links", DC_LINK_COLUMNS,                                           \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND_WITHOUT_ROW(DC_UNITS, "units", DC_UNIT_FIELDS, .outside_numbers = DC_UNIT_NUMBERS,        \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND_WITHOUT_ROW(DC_STORAGE, "storage", DC_STORAGE_FIELDS, .outside_numbers = DC_STORAGE_NUMBERS,                                       \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND(DC_COST_CURVES, "cost_curves", DC_COST_CURVE_COLUMNS, cost_point,                         \
        .places = 1, .standing = true, .by_period = true)                                          \
    KIND(DC_STARTUP_COSTS, "startup_costs", DC_STARTUP_COST_COLUMNS, startup,                      \
        .places = 1, .standing = true, .by_period = true)                                          \
    KIND_WITHOUT_ROW(DC_RESERVE_PRODUCTS, "reserve_products", DC_RESERVE_PRODUCT_COLUMNS,          \
        .places = 1, .unique = true, .standing = true, .by_period = true)                          \
    KIND(DC_RESERVE_OFFERS, "reserve_offers", DC_RESERVE_OFFER_COLUMNS, reserve_offer,             \
        .places = 2, .unique = true, .standing = true, .by_period = true)                          \
    KIND(DC_INTERFACES, "interfaces", DC_INTERFACE_COLUMNS, interface,                             \
        .places = 2, .unique = true, .standing = true, .by_period = true)                          \
    KIND(DC_DEMAND, "demand", DC_DEMAND_COLUMNS, demand, .places = 1, .unique = true)              \
    KIND(DC_AVAILABILITY, "availability", DC_AVAILABILITY_COLUMNS, availability,                   \
        .places = 1, .unique = true)                                                               \
    KIND(DC_RESERVE_REQUIREMENTS, "reserve_requirements", DC_RESERVE_REQUIREMENT_COLUMNS,          \
        requirement, .places = 1, .unique = true)                                                  \
    KIND(DC_INFLOWS, "inflows", DC_INFLOW_COLUMNS, inflow, .places = 1, .unique = true)            \
    KIND(DC_ENERGY_BUDGETS, "energy_budgets", DC_ENERGY_BUDGET_COLUMNS, budget,                    \
        .places = 3, .unique = true, .standing = true)                                             \
    KIND(DC_EMISSION_CAPS, "emission_caps", DC_EMISSION_CAP_COLUMNS, cap,                          \
        .places = 3, .unique = true, .standing = true)                                             \
    /* A study's, on a pool */                                                                     \
    KIND(DC_ACTUALS, "actuals", DC_ACTUAL_COLUMNS, actual,                                         \
        .places = 1, .unique = true, .aside = true)                                                \
    KIND(DC_AVAILABILITY_SCENARIOS, "availability_scenarios", DC_AVAILABILITY_SCENARIO_COLUMNS,    \
        availability_scenario, .places = 2, .unique = true, .aside = true)                         \
    KIND_WITHOUT_ROW(DC_AVAILABILITY_COVARIANCE, "availability_covariance", DC_COVARIANCE_COLUMNS, \
        .places = 1, .aside = true)                                                                \
    KIND(DC_AVAILABILITY_DISTRIBUTIONS, "availability_distributions", DC_DISTRIBUTION_COLUMNS,     \
        distribution, .places = 2, .unique = true, .aside = true)                                  \
    KIND(DC_BALANCING_OFFERS, "balancing_offers", DC_BALANCING_OFFER_COLUMNS, balancing_offer,     \
        .places = 1, .unique = true, .aside = true, .standing = true)                              \
    /* A study's, on any market */                                                                 \
    KIND(DC_OWNERS, "owners", DC_OWNER_COLUMNS, owner,                                             \
        .places = 1, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_BIDDER_COSTS, "bidder_costs", DC_BIDDER_COST_COLUMNS, bidder_cost,                     \
        .places = 1, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_DEMAND_SCENARIOS, "demand_scenarios", DC_DEMAND_SCENARIO_COLUMNS, demand_scenario,     \
        .places = 2, .unique = true, .aside = true)                                                \
    KIND(DC_SITES, "sites", DC_SITE_COLUMNS, site,                                                 \
        .places = 1, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_DELIVERY_COSTS, "delivery_costs", DC_DELIVERY_COST_COLUMNS, delivery,                  \
        .places = 2, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_SITE_DEMAND, "site_demand", DC_SITE_DEMAND_COLUMNS, site_demand,                       \
        .places = 1, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_DEMAND_MOMENTS, "demand_moments", DC_DEMAND_MOMENT_COLUMNS, demand_moment,             \
        .places = 2, .unique = true, .aside = true, .standing = true)                              \
    KIND(DC_DEMAND_SAMPLES, "demand_samples", DC_DEMAND_SAMPLE_COLUMNS, demand_sample,             \
        .places = 2, .unique = true, .aside = true, .standing = true)                              \
    /* Without a native file */                                                                    \
    KIND_WITHOUT_ROW(DC_ORDER_TERMS, "order_terms", DC_ORDER_TERM_COLUMNS,                         \
        .places = 1, .aside = true, .whole = true)                                                 \
    KIND(DC_SOURCE_NOTES, "source_notes", DC_SOURCE_NOTE_COLUMNS, note,                            \
        .places = 2, .unique = true, .aside = true, .standing = true)

// clang-format on

#endif
