/* The kinds of column (variable) and of row (equation) in a pool's MILP. Each has its constant and
 * its name in an MPS file. A comment says what the fields of its dc_milp_index count. */
#ifndef DC_FORMULATION_KINDS_H
#define DC_FORMULATION_KINDS_H

#define DC_MILP_COLUMN_KINDS(X)                                                                    \
    X(DC_VAR_OTHER, "other") /* added by a caller */                                               \
    /* Of a unit: */                                                                               \
    X(DC_VAR_ON, "on")                                                                             \
    X(DC_VAR_START, "start")                                                                       \
    X(DC_VAR_STOP, "stop")                                                                         \
    X(DC_VAR_ABOVE_MIN, "above_min")                                                               \
    X(DC_VAR_RESERVE, "reserve")         /* by reserve product */                                  \
    X(DC_VAR_OFFLINE_RESERVE, "offline") /* by reserve product */                                  \
    X(DC_VAR_PIECE, "piece")             /* by piece of the cost curve */                          \
    X(DC_VAR_WARM_START, "warm_start")   /* by period of the stop before it */                     \
    /* Of a storage unit: */                                                                       \
    X(DC_VAR_CHARGE, "charge")                                                                     \
    X(DC_VAR_DISCHARGE, "discharge")                                                               \
    X(DC_VAR_STORED, "stored")                                                                     \
    X(DC_VAR_CHARGING, "charging")                                                                 \
    X(DC_VAR_SPILL, "spill")                                                                       \
    X(DC_VAR_STORAGE_RESERVE, "storage_reserve") /* by reserve product */                          \
    /* Of an order: */                                                                             \
    X(DC_VAR_ORDER, "order")                                                                       \
    /* Of a reserve product: */                                                                    \
    X(DC_VAR_RESERVE_SHORTAGE, "reserve_shortage")                                                 \
    /* Of a bus: */                                                                                \
    X(DC_VAR_SHORTAGE, "shortage")                                                                 \
    X(DC_VAR_SURPLUS, "surplus")                                                                   \
    X(DC_VAR_INJECTION, "injection")                                                               \
    X(DC_VAR_ANGLE, "angle") /* by outage */                                                       \
    /* Of a branch: */                                                                             \
    X(DC_VAR_LINK, "link")                                                                         \
    X(DC_VAR_LINK_BACK, "link_back")                                                               \
    X(DC_VAR_OVERLOAD, "overload")           /* by outage */                                       \
    X(DC_VAR_OVERLOAD_BACK, "overload_back") /* by outage */                                       \
    /* Of an interface, and of a budget: */                                                        \
    X(DC_VAR_INTERFACE_OVERLOAD, "interface_overload") /* the reverse has the detail 1 */          \
    X(DC_VAR_BUDGET_MISSED, "budget_missed")           /* the minimum has the detail 1 */

#define DC_MILP_ROW_KINDS(X)                                                                       \
    X(DC_EQ_OTHER, "other") /* added by a caller */                                                \
    /* Of a unit: */                                                                               \
    X(DC_EQ_SWITCH, "switch")                                                                      \
    X(DC_EQ_MIN_UP, "min_up")                                                                      \
    X(DC_EQ_MIN_DOWN, "min_down")                                                                  \
    X(DC_EQ_CAPACITY, "capacity") /* a second variant has the detail 1 */                          \
    X(DC_EQ_SHUTDOWN_TRAJECTORY, "descent")                                                        \
    X(DC_EQ_RAMP_UP, "ramp_up")                                                                    \
    X(DC_EQ_RAMP_DOWN, "ramp_down")                                                                \
    X(DC_EQ_RESERVE_OFFER, "reserve_offer") /* by reserve product */                               \
    X(DC_EQ_OFFLINE, "offline_limit")       /* by reserve product, or for all of them */           \
    X(DC_EQ_ROOM_BELOW, "room_below")                                                              \
    X(DC_EQ_PIECES, "pieces")                                                                      \
    X(DC_EQ_PIECE_WIDTH, "piece_width") /* by piece of the cost curve */                           \
    X(DC_EQ_START_MATCH, "start_match")                                                            \
    X(DC_EQ_STOP_MATCH, "stop_match")                                                              \
    /* Of a storage unit: */                                                                       \
    X(DC_EQ_LEVEL, "level")                                                                        \
    X(DC_EQ_CHARGE_MODE, "charge_mode")                                                            \
    X(DC_EQ_DISCHARGE_MODE, "discharge_mode")                                                      \
    X(DC_EQ_RESERVE_POWER, "reserve_power")   /* downward has the detail 1 */                      \
    X(DC_EQ_RESERVE_ENERGY, "reserve_energy") /* likewise */                                       \
    /* Of a reserve product: */                                                                    \
    X(DC_EQ_REQUIREMENT, "requirement")                                                            \
    /* Of a bus: */                                                                                \
    X(DC_EQ_BALANCE, "balance")                                                                    \
    X(DC_EQ_OUTFLOW, "outflow") /* by outage */                                                    \
    /* Of a branch: */                                                                             \
    X(DC_EQ_LIMIT, "limit") /* by outage */                                                        \
    X(DC_EQ_LINK_BOTH_WAYS, "link_both_ways")                                                      \
    /* Of an interface, and of a budget: */                                                        \
    X(DC_EQ_INTERFACE, "interface")                                                                \
    X(DC_EQ_BUDGET, "budget")

#define DC_MILP_CONSTANT(constant, name) constant,
typedef enum { DC_MILP_COLUMN_KINDS(DC_MILP_CONSTANT) } dc_milp_column_kind;
typedef enum { DC_MILP_ROW_KINDS(DC_MILP_CONSTANT) } dc_milp_row_kind;

/* Which column or row of its kind. Each field counts from 0, or is DC_NONE. */
typedef struct {
    int owner;  /* a unit, storage unit, order, reserve product, bus, branch, interface or budget */
    int period; /* DC_NONE only for the stop before the horizon */
    int detail; /* what the kind is further indexed by */
} dc_milp_index;

#endif
