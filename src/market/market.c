/* A market's default settings, and their spelling in market.csv. */
#include "market/market.h"

#include "base/memory.h"

#include <math.h>

const char *const dc_side_names[] = {"buy", "sell", NULL};
const char *const dc_rule_names[] = {"welfare", "no-pab", "no-prb", NULL};
const char *const dc_pick_names[] = {"low", "mid", "high", NULL};
const char *const dc_group_rule_names[] = {"one", "ratio-sum", NULL};
const char *const dc_curtailment_names[] = {"welfare", "shared", NULL};
const char *const dc_nonconvex_rule_names[] = {"refuse", "envelope", NULL};
const char *const dc_limit_schedule_names[] = {"", "sdac", "mibel", NULL};
const char *const dc_basis_names[] = {"book", "curves", "matched", NULL};
const char *const dc_direction_names[] = {"up", "down", NULL};

dc_settings dc_default_settings(void) {
    return (dc_settings){.timezone = "UTC",
                         .period_minutes = 60,
                         .price_floor = NAN,
                         .price_cap = NAN,
                         .rule = DC_RULE_NO_PAB,
                         .price_pick = DC_PICK_MID,
                         .shortage_penalty = 10000,
                         .surplus_penalty = 10000,
                         .reserve_penalty = 1000,
                         .overload_penalty = 5000};
}

dc_limit_schedule dc_limit_schedule_named(const char *text) {
    int schedule = text ? dc_choice(dc_limit_schedule_names, text) : DC_NONE;
    return schedule < 0 ? DC_LIMIT_FIXED : (dc_limit_schedule)schedule;
}

static dc_setting word(const char *key, const char *value) {
    dc_setting setting = {.key = key};
    dc_format(setting.value, sizeof setting.value, "%s", value);
    return setting;
}

static dc_setting number(const char *key, double value) {
    char text[DC_NUMBER_SIZE];
    return word(key, isnan(value) ? "" : dc_format_number(value, text));
}

static dc_setting limit(const char *key, double value, dc_limit_schedule schedule) {
    return schedule == DC_LIMIT_FIXED ? number(key, value)
                                      : word(key, dc_limit_schedule_names[schedule]);
}

/* The first of the names is the default. */
static dc_setting later_choice(const char *key, const char *const *names, unsigned choice) {
    dc_setting setting = word(key, names[choice]);
    setting.implied = choice == 0;
    return setting;
}

void dc_settings_spell(const dc_settings *settings, dc_setting out[DC_SETTING_COUNT]) {
    out[0] = word("timezone", settings->timezone);
    out[1] = number("period_minutes", settings->period_minutes);
    out[2] = word("currency", settings->currency);
    out[3] = limit("price_floor", settings->price_floor, settings->floor_schedule);
    out[4] = limit("price_cap", settings->price_cap, settings->cap_schedule);
    out[5] = word("rule", dc_rule_names[settings->rule]);
    out[6] = word("price_pick", dc_pick_names[settings->price_pick]);
    out[7] = number("shortage_penalty", settings->shortage_penalty);
    out[8] = number("surplus_penalty", settings->surplus_penalty);
    out[9] = number("reserve_penalty", settings->reserve_penalty);
    out[10] = number("overload_penalty", settings->overload_penalty);
    out[11] = later_choice("exclusive_groups", dc_group_rule_names, settings->exclusive_groups);
    out[12] = later_choice("curtailment", dc_curtailment_names, settings->curtailment);
    out[13] = number("carbon_price", settings->carbon_price);
    out[13].implied = settings->carbon_price == 0;
    out[14] = later_choice("nonconvex_curves", dc_nonconvex_rule_names, settings->nonconvex_curves);
}
