#include "auction/network/network.h"

#include "auction/tolerances.h"
#include "solver/sum.h"

#include <math.h>

int dc_line_arcs(const dc_day *day, size_t slot, dc_arc arcs[2]) {
    double forward_mw = day->capacities[slot].forward_mw;
    double reverse_mw = day->capacities[slot].reverse_mw;
    const dc_line_terms *terms = day->line_terms ? &day->line_terms[slot] : NULL;
    if (!terms || terms->loss[DC_FORWARD] + terms->loss[DC_REVERSE] + terms->tariff[DC_FORWARD] +
                          terms->tariff[DC_REVERSE] ==
                      0) {
        arcs[0] = (dc_arc){-reverse_mw, forward_mw, 0, -1, 1, 1};
        return 1;
    }
    arcs[DC_FORWARD] = (dc_arc){fmax(0, -reverse_mw),
                                fmax(0, forward_mw),
                                terms->tariff[DC_FORWARD],
                                .at_from = -1,
                                .at_to = 1 - terms->loss[DC_FORWARD],
                                .direction = 1};
    arcs[DC_REVERSE] = (dc_arc){fmax(0, -forward_mw),
                                fmax(0, reverse_mw),
                                terms->tariff[DC_REVERSE],
                                .at_from = 1 - terms->loss[DC_REVERSE],
                                .at_to = -1,
                                .direction = -1};
    return 2;
}

typedef struct {
    dc_network *network;
    const dc_day *day;
    dc_arena *arena;
    dc_sum sum;
    double *earlier_flow_mw, *earlier_position_mw; /* as the ramps take them; NAN: not known */
} builder;

/* A line's flow or a zone's net position in one period. */
typedef struct {
    double least_mw, most_mw;
    double most_rise_mw, most_fall_mw; /* since the period before */
} ramped_value;

static ramped_value limits_of(const dc_day *day, dc_side_limit_kind kind, int period, int place) {
    if (kind != DC_LINE_RAMP) {
        dc_position_limit own = day->position_limits[dc_zone_slot(day, period, place)];
        return (ramped_value){own.min_mw, own.max_mw, own.ramp_mw, own.ramp_mw};
    }
    size_t slot = dc_line_slot(day, period, (size_t)place);
    const double *ramp_mw = day->line_terms[slot].ramp_mw;
    return (ramped_value){-day->capacities[slot].reverse_mw, day->capacities[slot].forward_mw,
                          ramp_mw[DC_FORWARD], ramp_mw[DC_REVERSE]};
}

/* Works back through the day to the values from which it can start. An outage overrides a ramp over
 * midnight, so the value of the day before is moved to the nearest of those. */
static dc_status find_start(const builder *b, dc_side_limit_kind kind, int place,
                            const double *earlier_mw, double *start_mw) {
    const dc_day *day = b->day;
    double least_mw = -INFINITY;
    double most_mw = INFINITY;
    for (int period = day->period_count - 1; period >= 0; period--) {
        ramped_value own = limits_of(day, kind, period, place);
        least_mw = fmax(least_mw, own.least_mw);
        most_mw = fmin(most_mw, own.most_mw);
        if (least_mw > most_mw + DC_ROUNDING_MW)
            return DC_FAIL(b->arena->error,
                           "period %d: %s %s cannot meet its later limits within its ramps",
                           period + 1, kind == DC_LINE_RAMP ? "line" : "the net position of",
                           kind == DC_LINE_RAMP ? day->lines.at[place].name : day->zones[place]);
        least_mw -= own.most_rise_mw;
        most_mw += own.most_fall_mw;
    }
    bool known = earlier_mw && !isnan(earlier_mw[place]);
    start_mw[place] = known ? fmax(least_mw, fmin(earlier_mw[place], most_mw)) : NAN;
    return DAYCLEAR_OK;
}

static void add_flow(builder *b, int period, size_t line, double factor) {
    size_t slot = dc_line_slot(b->day, period, line);
    dc_arc arcs[2];
    for (int arc = 0, count = dc_line_arcs(b->day, slot, arcs); arc < count; arc++)
        dc_sum_add(&b->sum, dc_arc_variable(slot, arc), factor * arcs[arc].direction);
    b->network->decided_by_lp[slot] = true;
}

/* A zone's net position is all that leaves it (A19). Returns the fixed part. */
static double add_position(builder *b, int period, int zone, double factor) {
    const dc_day *day = b->day;
    size_t cell = dc_zone_slot(day, period, zone);
    for (size_t line = 0; line < day->lines.count; line++) {
        bool leaves = day->lines.at[line].from == zone;
        if (!leaves && day->lines.at[line].to != zone)
            continue;
        size_t slot = dc_line_slot(day, period, line);
        dc_arc arcs[2];
        for (int arc = 0, count = dc_line_arcs(day, slot, arcs); arc < count; arc++)
            dc_sum_add(&b->sum, dc_arc_variable(slot, arc),
                       -factor * (leaves ? arcs[arc].at_from : arcs[arc].at_to));
        b->network->decided_by_lp[slot] = true;
    }
    if (day->in_region[cell])
        dc_sum_add(&b->sum, dc_position_variable(day, cell), factor);
    return factor * day->border_export_mw[cell];
}

/* Gives the limit the sum as its terms, and moves the constant to its bounds. */
static dc_status add_limit(builder *b, dc_side_limit limit, double constant) {
    limit.term_count = dc_sum_conclude(&b->sum);
    limit.terms = dc_arena_copy(b->arena, b->sum.terms.at, limit.term_count, sizeof(dc_term));
    limit.lower -= constant;
    limit.upper -= constant;
    DC_TRY(DC_CHECK(limit.terms));
    return DC_PUSH(b->arena, &b->network->limits, limit);
}

static double add_value(builder *b, dc_side_limit_kind kind, int period, int place, double factor) {
    if (period < 0)
        return factor * (kind == DC_LINE_RAMP ? b->earlier_flow_mw : b->earlier_position_mw)[place];
    if (kind != DC_LINE_RAMP)
        return add_position(b, period, place, factor);
    add_flow(b, period, (size_t)place, factor);
    return 0;
}

/* (A18) and (A20) */
static dc_status add_ramp(builder *b, dc_side_limit_kind kind, int period, int place) {
    ramped_value own = limits_of(b->day, kind, period, place);
    if (isinf(fmin(own.most_rise_mw, own.most_fall_mw)))
        return DAYCLEAR_OK;
    double constant = add_value(b, kind, period - 1, place, -1);
    if (isnan(constant))
        return DAYCLEAR_OK;
    constant += add_value(b, kind, period, place, 1);
    return add_limit(b, (dc_side_limit){kind, period, place, -own.most_fall_mw, own.most_rise_mw},
                     constant);
}

/* At a negative price it pays to waste power, and an LP would send it both ways. */
static dc_status add_one_way_limit(builder *b, int period, int line) {
    size_t slot = dc_line_slot(b->day, period, (size_t)line);
    const double *loss = b->day->line_terms[slot].loss;
    dc_arc arcs[2];
    if (dc_line_arcs(b->day, slot, arcs) == 1)
        return DAYCLEAR_OK;
    b->network->decided_by_lp[slot] = true;
    double least_mw = fmin(arcs[DC_FORWARD].upper, arcs[DC_REVERSE].upper);
    if (least_mw == 0 || loss[DC_FORWARD] + loss[DC_REVERSE] == 0)
        return DAYCLEAR_OK;
    for (int arc = 0; arc < 2; arc++)
        dc_sum_add(&b->sum, dc_arc_variable(slot, arc), least_mw / arcs[arc].upper);
    DC_TRY(DC_PUSH(b->arena, &b->network->two_way_losses, slot));
    return add_limit(b, (dc_side_limit){DC_ONE_WAY, period, line, -INFINITY, least_mw}, 0);
}

static dc_status add_period(builder *b, int period) {
    const dc_day *day = b->day;
    for (int line = 0; day->line_terms && line < (int)day->lines.count; line++) {
        DC_TRY(add_ramp(b, DC_LINE_RAMP, period, line));
        DC_TRY(add_one_way_limit(b, period, line));
    }
    for (int zone = 0; day->position_limits && zone < day->zone_count; zone++) {
        ramped_value own = limits_of(day, DC_POSITION_LIMIT, period, zone);
        dc_side_limit limit = {DC_POSITION_LIMIT, period, zone, own.least_mw, own.most_mw};
        if (isfinite(own.least_mw) || isfinite(own.most_mw))
            DC_TRY(add_limit(b, limit, add_position(b, period, zone, 1)));
        DC_TRY(add_ramp(b, DC_POSITION_RAMP, period, zone));
    }
    return DAYCLEAR_OK;
}

dc_status dc_network_build(const dc_day *day, dc_arena *arena, dc_network *network) {
    builder b = {network, day, arena, .sum.arena = arena};
    size_t slots = dc_line_slot(day, day->period_count, 0);
    *network = (dc_network){day};
    DC_TRY(DC_ALLOC(arena, network->decided_by_lp, slots));
    DC_TRY(DC_ALLOC(arena, network->coupled, slots));
    DC_TRY(DC_ALLOC(arena, b.earlier_flow_mw, day->lines.count));
    DC_TRY(DC_ALLOC(arena, b.earlier_position_mw, day->zone_count));
    for (int line = 0; day->line_terms && line < (int)day->lines.count; line++)
        DC_TRY(find_start(&b, DC_LINE_RAMP, line, day->earlier_flow_mw, b.earlier_flow_mw));
    for (int zone = 0; day->position_limits && zone < day->zone_count; zone++)
        DC_TRY(find_start(&b, DC_POSITION_RAMP, zone, day->earlier_position_mw,
                          b.earlier_position_mw));
    for (int period = 0; period < day->period_count; period++)
        DC_TRY(add_period(&b, period));
    for (size_t slot = 0; slot < slots; slot++)
        network->coupled[slot] = network->decided_by_lp[slot]
                                     ? (dc_capacity){day->capacities[slot].stated}
                                     : day->capacities[slot];
    return dc_sum_status(&b.sum);
}
