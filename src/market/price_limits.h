/* A day's price floor and cap, where an exchange has changed them over the years. */
#ifndef DC_MARKET_PRICE_LIMITS_H
#define DC_MARKET_PRICE_LIMITS_H

#include "base/calendar.h"
#include "market/outcome.h"

/* The fixed floor and cap that a market's settings show while a schedule applies: those of
 * 2022-05-11 to 2026-05-28. */
enum { DC_NOMINAL_FLOOR = -500, DC_NOMINAL_CAP = 4000 };

static inline bool dc_has_limit_schedule(const dc_settings *settings) {
    return settings->floor_schedule != DC_LIMIT_FIXED || settings->cap_schedule != DC_LIMIT_FIXED;
}

/* The settings with the fixed limits that hold on a day of delivery. */
dc_settings dc_settings_on(const dc_settings *settings, dc_date date);

typedef struct {
    double lowest, highest; /* infinite, and in the wrong order, on a day without orders */
} dc_price_span;

/* Of the prices of all the day's orders. */
dc_price_span dc_day_price_span(const dc_day *day);

/* Remarks on an auction's orders that are priced below the floor or above the cap. */
void dc_remark_on_price_limits(const dc_day *day, dc_outcome *outcome);

#endif
