/* Loads an auction's day without clearing it, and spells out its parts. */
#include "tests/import/assembled.h"

#include "store/markets.h"
#include "store/scenarios.h"

static dc_status choose(dc_store *store, dc_run *run, const char *scenario) {
    char digest[DC_DIGEST_SIZE];
    DC_TRY(dc_market_choose(store, &t.arena, NULL, &run->market));
    return scenario ? dc_scenario_load(store, &t.arena, scenario, &run->scenario, digest)
                    : DAYCLEAR_OK;
}

dc_status try_assemble(const char *date, const char *changes, dc_day *day) {
    static int scenario_count;
    const char *scenario = changes ? text("changes%d", ++scenario_count) : NULL;
    int64_t day_id = (int64_t)number(text("SELECT id FROM dc_days WHERE day = '%s'", date));
    dc_store *store = &db()->store;
    dc_run *run = NULL;
    dc_stored_day *stored = NULL;
    if (scenario)
        store_scenario(scenario, changes);
    DC_TRY(DC_ALLOC(&t.arena, run, 1));
    DC_TRY(DC_ALLOC(&t.arena, stored, 1));
    DC_TRY(DC_TRANSACT(store, DC_READ, choose(store, run, scenario)));
    if (scenario)
        DC_TRY(dc_scenario_sweep(&run->scenario, NAN, &t.error));
    DC_TRY(dc_day_load(store, &t.arena, run, day_id, stored));
    *day = stored->day;
    return DAYCLEAR_OK;
}

dc_day assembled(const char *date, const char *changes) {
    dc_day day = {0};
    assert_ok(try_assemble(date, changes, &day));
    return day;
}

static char *joined(const char *list, const char *item) {
    return text("%s%s%s", list, *list ? "; " : "", item);
}

char *curves_of(dc_day day) {
    char *all = "";
    for (size_t i = 0; i < day.curves.count + day.long_curves.count; i++) {
        const dc_curve *curve =
            i < day.curves.count ? &day.curves.at[i] : &day.long_curves.at[i - day.curves.count];
        char *one = text("%s %s %d-%d", day.zones[curve->zone], dc_side_names[curve->side],
                         curve->period + 1, curve->period + 1 + curve->extra_periods);
        for (size_t order = 0; order < curve->count; order++)
            one = text("%s %g@%g", one, curve->quantity_mw[order], curve->price[order]);
        all = joined(all, one);
    }
    return all;
}

char *orders_of(dc_day day) {
    char *all = "";
    for (size_t i = 0; i < day.orders.count; i++) {
        const dc_order *order = &day.orders.at[i];
        const char *one = order->id;
        for (size_t step = 0; step < order->steps.count; step++)
            one = text("%s %d:%g", one, order->steps.at[step].period + 1,
                       order->steps.at[step].quantity_mw);
        for (size_t parent = 0; parent < order->parents.count; parent++)
            one = text("%s <%s", one, day.orders.at[order->parents.at[parent]].id);
        all = joined(all, one);
    }
    return all;
}

char *lines_of(dc_day day, int period) {
    char *all = "";
    for (size_t line = 0; line < day.lines.count; line++) {
        size_t slot = dc_line_slot(&day, period - 1, line);
        const dc_line_terms *terms = day.line_terms ? &day.line_terms[slot] : NULL;
        char *one = text("%s %g/%g", day.lines.at[line].name, day.capacities[slot].forward_mw + 0.0,
                         day.capacities[slot].reverse_mw + 0.0);
        if (terms)
            one = text("%s %g/%g %g/%g %g/%g", one, terms->loss[0], terms->loss[1],
                       terms->tariff[0], terms->tariff[1], terms->ramp_mw[0], terms->ramp_mw[1]);
        all = joined(all, one);
    }
    return all;
}

char *positions_of(dc_day day, int period) {
    char *all = "";
    for (int zone = 0; day.position_limits && zone < day.zone_count; zone++) {
        dc_position_limit limit = day.position_limits[dc_zone_slot(&day, period - 1, zone)];
        all = joined(
            all, text("%s %g %g %g", day.zones[zone], limit.min_mw, limit.max_mw, limit.ramp_mw));
    }
    return all;
}

char *price_limits_of(dc_day day) {
    char *all = "";
    for (int zone = 0; zone < day.zone_count; zone++) {
        dc_price_limits limits = dc_zone_limits(&day, zone);
        all = joined(all, text("%s %g %g", day.zones[zone], limits.floor, limits.cap));
    }
    return all;
}
