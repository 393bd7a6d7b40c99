#include "auction/network/gains.h"

#include "auction/tolerances.h"

#include <math.h>
#include <string.h>

/* The words for a limit's lower and upper bound. */
static const char *const bound_names[][2] = {
    [DC_LINE_RAMP] = {"ramp down", "ramp up"},
    [DC_POSITION_RAMP] = {"net position ramp down", "net position ramp up"},
    [DC_POSITION_LIMIT] = {"min net position", "max net position"}};

enum { LIMIT_NAME_SIZE = 4 * DC_NAME_SIZE };

static void name_limit(const dc_day *day, const dc_side_limit *limit, bool upper,
                       char name[LIMIT_NAME_SIZE]) {
    dc_format(name, LIMIT_NAME_SIZE, "%s (%s)",
              limit->kind == DC_LINE_RAMP ? day->lines.at[limit->place].name
                                          : day->zones[limit->place],
              bound_names[limit->kind][upper]);
}

/* The arc that carries the flow, and through *mw how much. */
static int arc_in_use(const dc_day *day, size_t slot, double flow_mw, dc_arc *arc, double *mw) {
    dc_arc arcs[2];
    int used = dc_line_arcs(day, slot, arcs) == 2 && flow_mw < 0 ? DC_REVERSE : DC_FORWARD;
    *arc = arcs[used];
    *mw = flow_mw * arc->direction;
    return used;
}

/* A net position in the region is what the zone's balance leaves for it. */
static dc_status read_variables(const dc_day *day, const dc_outcome *outcome, dc_arena *arena,
                                double **value) {
    DC_TRY(DC_ALLOC(arena, *value, dc_network_variable_count(day)));
    double *position_mw = *value + dc_position_variable(day, 0);
    for (size_t cell = 0; cell < dc_zone_slot(day, day->period_count, 0); cell++)
        position_mw[cell] = outcome->zones[cell].sold_mw - outcome->zones[cell].bought_mw -
                            day->border_export_mw[cell];
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++) {
        dc_arc arc;
        double mw = 0;
        int used = arc_in_use(day, slot, outcome->flows[slot].flow_mw, &arc, &mw);
        (*value)[dc_arc_variable(slot, used)] = mw;
        position_mw[dc_line_end(day, slot, false)] += arc.at_from * mw;
        position_mw[dc_line_end(day, slot, true)] += arc.at_to * mw;
    }
    return DAYCLEAR_OK;
}

dc_status dc_name_side_prices(const dc_network *network, const dc_outcome *outcome,
                              const double *price, dc_arena *arena, dc_side_prices *named) {
    double *value = NULL;
    if (network->limits.count == 0)
        return DAYCLEAR_OK;
    DC_TRY(read_variables(network->day, outcome, arena, &value));
    for (size_t i = 0; i < network->limits.count; i++) {
        const dc_side_limit *limit = &network->limits.at[i];
        bool upper = price[i] > 0;
        double room_mw = upper ? limit->upper : -limit->lower;
        if (limit->kind == DC_ONE_WAY || fabs(price[i]) <= DC_PRICE_ROUNDING || isinf(room_mw))
            continue;
        for (const dc_term *term = limit->terms; term < limit->terms + limit->term_count; term++)
            room_mw -= (upper ? 1 : -1) * term->value * value[term->index];
        char name[LIMIT_NAME_SIZE];
        name_limit(network->day, limit, upper, name);
        dc_limit_price own = {limit->period, dc_arena_text(arena, name), NULL, fabs(price[i]),
                              room_mw > DC_LP_NOISE_MW ? room_mw : 0};
        DC_TRY(DC_CHECK(own.line));
        DC_TRY(DC_PUSH(arena, named, own));
    }
    return DAYCLEAR_OK;
}

static int compare_period(const void *period, const void *limit) {
    return DC_COMPARE(*(const int *)period, ((const dc_side_limit *)limit)->period);
}

/* Charges the variables of the side limit that has this name, if any has. */
static void charge_limit(const dc_network *network, const dc_limit_price *named, double *gain) {
    const dc_side_limit *limits = network->limits.at;
    size_t at = dc_lower_bound(&named->period, limits, network->limits.count, sizeof *limits,
                               compare_period);
    for (; at < network->limits.count && limits[at].period == named->period; at++) {
        for (int upper = 0; upper < 2 && limits[at].kind != DC_ONE_WAY; upper++) {
            char name[LIMIT_NAME_SIZE];
            name_limit(network->day, &limits[at], upper, name);
            for (size_t i = 0; i < limits[at].term_count && strcmp(name, named->line) == 0; i++)
                gain[limits[at].terms[i].index] -=
                    (upper ? 1 : -1) * named->price * limits[at].terms[i].value;
        }
    }
}

dc_status dc_find_arc_gains(const dc_network *network, const double *price,
                            const dc_limit_price *limits, size_t count, dc_arena *arena,
                            double **gain) {
    const dc_day *day = network->day;
    DC_TRY(DC_ALLOC(arena, *gain, dc_network_variable_count(day)));
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++) {
        dc_arc arcs[2];
        for (int arc = 0, arc_count = dc_line_arcs(day, slot, arcs); arc < arc_count; arc++)
            (*gain)[dc_arc_variable(slot, arc)] =
                arcs[arc].at_to * price[dc_line_end(day, slot, true)] +
                arcs[arc].at_from * price[dc_line_end(day, slot, false)] - arcs[arc].tariff;
    }
    for (size_t i = 0; i < count; i++)
        charge_limit(network, &limits[i], *gain);
    return DAYCLEAR_OK;
}

double dc_line_lost_gain(const dc_day *day, size_t slot, const double *gain, double flow_mw) {
    dc_arc arcs[2];
    int count = dc_line_arcs(day, slot, arcs);
    double best = -INFINITY;
    for (int arc = 0; arc < count; arc++) {
        double own = gain[dc_arc_variable(slot, arc)];
        /* A flow that is forced the other way rules this arc out. */
        if (count == 1 || arcs[1 - arc].lower == 0)
            best = fmax(best, own * (own > 0 ? arcs[arc].upper : arcs[arc].lower));
    }
    double mw = 0;
    int used = arc_in_use(day, slot, flow_mw, arcs, &mw);
    return best - gain[dc_arc_variable(slot, used)] * mw;
}

dc_flow_result dc_line_result(const dc_day *day, size_t slot, const double *gain, double flow_mw,
                              const dc_zone_result *zones) {
    dc_arc arcs[2];
    double mw = 0;
    const double *own = &gain[dc_arc_variable(slot, 0)];
    bool idle_pair = dc_line_arcs(day, slot, arcs) == 2 && flow_mw == 0;
    int used = arc_in_use(day, slot, flow_mw, arcs, &mw);
    double shadow_price = idle_pair ? fmax(own[DC_FORWARD], own[DC_REVERSE]) : fabs(own[used]);
    double rent = arcs->at_to * zones[dc_line_end(day, slot, true)].price +
                  arcs->at_from * zones[dc_line_end(day, slot, false)].price;
    return (dc_flow_result){true,
                            flow_mw,
                            shadow_price > DC_PRICE_ROUNDING ? shadow_price : 0,
                            .loss_mw = fabs((arcs->at_from + arcs->at_to) * mw),
                            .congestion_rent = rent * mw * day->period_h + 0.0,
                            .tariff_paid = arcs->tariff * fabs(mw) * day->period_h};
}

dc_status dc_unclipped_prices(const dc_day *day, const dc_outcome *outcome, dc_arena *arena,
                              double **price) {
    DC_TRY(DC_ALLOC(arena, *price, dc_zone_slot(day, day->period_count, 0)));
    for (size_t cell = 0; cell < dc_zone_slot(day, day->period_count, 0); cell++) {
        const dc_zone_result *zone = &outcome->zones[cell];
        (*price)[cell] = zone->clipped ? zone->shadow_price : zone->price;
    }
    return DAYCLEAR_OK;
}
