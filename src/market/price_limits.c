/* The exchanges' dated price floors and caps, and remarks on orders beyond them. */
#include "market/price_limits.h"

#include "base/rounding.h"

#include <string.h>

/* A schedule's limits in EUR/MWh, from a day of delivery until its next row. */
typedef struct {
    dc_limit_schedule schedule;
    const char *first_day;
    double floor, cap;
} dated_limits;

/* The Iberian market had limits of its own, and then took those of the European coupling. */
static const dated_limits history[] = {
    {DC_LIMIT_SDAC, "", -500, 3000},
    {DC_LIMIT_SDAC, "2022-05-11", -500, 4000},
    {DC_LIMIT_SDAC, "2026-05-29", -600, 4000},
    {DC_LIMIT_MIBEL, "", 0, 180.3},
};
static const char MIBEL_TAKES_SDAC_LIMITS[] = "2021-07-07";

static dated_limits limits_on(dc_limit_schedule schedule, const char *day) {
    dated_limits found = {0};
    if (schedule == DC_LIMIT_MIBEL && strcmp(day, MIBEL_TAKES_SDAC_LIMITS) >= 0)
        schedule = DC_LIMIT_SDAC;
    for (size_t i = 0; i < DC_COUNT(history); i++)
        if (history[i].schedule == schedule && strcmp(history[i].first_day, day) <= 0)
            found = history[i];
    return found;
}

dc_settings dc_settings_on(const dc_settings *settings, dc_date date) {
    char day[DC_DATE_SIZE];
    dc_settings fixed = *settings;
    dc_date_text(date, day);
    if (settings->floor_schedule != DC_LIMIT_FIXED)
        fixed.price_floor = limits_on(settings->floor_schedule, day).floor;
    if (settings->cap_schedule != DC_LIMIT_FIXED)
        fixed.price_cap = limits_on(settings->cap_schedule, day).cap;
    fixed.floor_schedule = fixed.cap_schedule = DC_LIMIT_FIXED;
    return fixed;
}

static void widen(dc_price_span *span, double price) {
    span->lowest = price < span->lowest ? price : span->lowest;
    span->highest = price > span->highest ? price : span->highest;
}

static void widen_by_curves(dc_price_span *span, const dc_curve *curves, size_t count, int zone) {
    for (size_t i = 0; i < count; i++) {
        const dc_curve *curve = &curves[i];
        for (size_t order = 0; (zone == DC_NONE || curve->zone == zone) && order < curve->count;
             order++) {
            widen(span, curve->price[order]);
            widen(span, curve->price_end[order]);
        }
    }
}

/* Of all zones for DC_NONE. */
static dc_price_span price_span(const dc_day *day, int zone) {
    dc_price_span span = {INFINITY, -INFINITY};
    widen_by_curves(&span, day->curves.at, day->curves.count, zone);
    widen_by_curves(&span, day->long_curves.at, day->long_curves.count, zone);
    for (size_t index = 0; index < day->orders.count; index++) {
        const dc_order *order = &day->orders.at[index];
        for (size_t i = 0; (zone == DC_NONE || order->zone == zone) && i < order->steps.count; i++)
            widen(&span, order->steps.at[i].price);
    }
    return span;
}

dc_price_span dc_day_price_span(const dc_day *day) {
    return price_span(day, DC_NONE);
}

/* The first zone that has orders beyond one of its limits, and how many have. */
typedef struct {
    int zone, count;
    double limit, price;
} breach;

static void note_breach(breach *found, int zone, double limit, double price) {
    if (found->count++ == 0)
        *found = (breach){zone, 1, limit, price};
}

static void remark_on_breach(const dc_day *day, breach found, const char *beyond, const char *way,
                             dc_outcome *outcome) {
    char where[2 * DC_NAME_SIZE] = "";
    char others[DC_NAME_SIZE] = "";
    if (found.count == 0)
        return;
    if (day->zone_limits)
        dc_format(where, sizeof where, " in %s", day->zones[found.zone]);
    if (found.count > 1)
        dc_format(others, sizeof others, " (likewise in %d more zone%s)", found.count - 1,
                  dc_plural(found.count - 1));
    DC_REMARK(outcome, "orders%s are priced %s of %.10g, %s to %.10g%s", where, beyond, found.limit,
              way, found.price, others);
}

void dc_remark_on_price_limits(const dc_day *day, dc_outcome *outcome) {
    breach below = {0};
    breach above = {0};
    for (int zone = 0; zone < (day->zone_limits ? day->zone_count : 1); zone++) {
        dc_price_limits limits = dc_zone_limits(day, zone);
        dc_price_span span = price_span(day, day->zone_limits ? zone : DC_NONE);
        if (limits.floor_stated && dc_exceeds(limits.floor, span.lowest))
            note_breach(&below, zone, limits.floor, span.lowest);
        if (limits.cap_stated && dc_exceeds(span.highest, limits.cap))
            note_breach(&above, zone, limits.cap, span.highest);
    }
    remark_on_breach(day, below, "below the floor", "down", outcome);
    remark_on_breach(day, above, "above the cap", "up", outcome);
}
