/* A market's settings, and the words that name its choices. */
#ifndef DC_MARKET_MARKET_H
#define DC_MARKET_MARKET_H

#include "base/text.h"
#include "market/order_types.h"

#include <stdint.h>

/* Where a market-wide reference price, and the book behind it, are filed. */
#define DC_SYSTEM "SYSTEM"

/* The source of markets that are read from the native folder. */
#define DC_NATIVE "native"

typedef enum { DC_BUY, DC_SELL } dc_side;
typedef enum { DC_RULE_WELFARE, DC_RULE_NO_PAB, DC_RULE_NO_PRB } dc_rule;
typedef enum { DC_PICK_LOW, DC_PICK_MID, DC_PICK_HIGH } dc_pick;

/* An exclusive group accepts at most one block, or blocks whose ratios add up to at most 1. */
typedef enum { DC_GROUPS_ONE, DC_GROUPS_RATIO_SUM } dc_group_rule;

/* Price-taking orders are curtailed as welfare has it, or come first and share what is lacking. */
typedef enum { DC_CURTAIL_WELFARE, DC_CURTAIL_SHARED } dc_curtailment;

/* A unit's cost curve that is not convex is refused, or counts by its convex envelope. */
typedef enum { DC_CURVES_REFUSE, DC_CURVES_ENVELOPE } dc_nonconvex_rule;

/* Whether a floor or a cap is one number, or follows the dated limits of the European day-ahead
 * coupling (SDAC) or of the Iberian market (MIBEL). */
typedef enum { DC_LIMIT_FIXED, DC_LIMIT_SDAC, DC_LIMIT_MIBEL } dc_limit_schedule;

/* How much of the exchange's own result the input already holds: none (the order book), its
 * decisions on blocks and flows (aggregate curves), or its matched volumes. */
typedef enum { DC_BASIS_BOOK, DC_BASIS_CURVES, DC_BASIS_MATCHED } dc_basis;

/* Each in its enum's order, ended by NULL. */
extern const char *const dc_side_names[];
extern const char *const dc_rule_names[];
extern const char *const dc_pick_names[];
extern const char *const dc_group_rule_names[];
extern const char *const dc_curtailment_names[];
extern const char *const dc_nonconvex_rule_names[];
extern const char *const dc_limit_schedule_names[]; /* the first is empty */
extern const char *const dc_basis_names[];
extern const char *const dc_direction_names[]; /* of reserve: up, down */

typedef struct {
    char timezone[64];
    char currency[32]; /* empty: not stated */
    int period_minutes;
    double price_floor, price_cap; /* NAN: not stated */
    dc_rule rule;
    dc_pick price_pick;
    double shortage_penalty, surplus_penalty, reserve_penalty, overload_penalty; /* for a MWh */
    dc_limit_schedule floor_schedule, cap_schedule; /* see price_limits.h */
    dc_group_rule exclusive_groups;
    dc_curtailment curtailment;
    double carbon_price; /* for a tonne of CO2 */
    dc_nonconvex_rule nonconvex_curves;
} dc_settings;

typedef struct {
    int64_t id; /* 0: not in the database */
    char name[DC_NAME_SIZE];
    char source[DC_NAME_SIZE]; /* the family of formats that created it */
    bool declared;             /* false while its settings are only the defaults */
    dc_settings settings;
} dc_market;

dc_settings dc_default_settings(void);

/* DC_LIMIT_FIXED unless the text, which may be NULL, names a schedule. */
dc_limit_schedule dc_limit_schedule_named(const char *text);

/* The settings as market.csv spells them; an unstated one has an empty value. */
enum { DC_SETTING_COUNT = 15 };

typedef struct {
    const char *key;
    char value[64];
    /* It was added after the first release and has its default. Digests, runs' options and exports
     * leave it out, and so stay as they were. */
    bool implied;
} dc_setting;

void dc_settings_spell(const dc_settings *settings, dc_setting out[DC_SETTING_COUNT]);

/* +1 for a sale, -1 for a purchase: an order's sign in a zone's net supply. */
static inline double dc_supply_sign(dc_side side) {
    return side == DC_SELL ? 1 : -1;
}

#endif
