/* Checks what is certain of shared curtailment: price-taking orders are matched locally first, come
 * before other orders, and are curtailed no more than those of a neighbour that a line could help
 * out. The words are those for purchases; sales at the floor mirror them. */
#include "verify/network.h"

/* What the zone's simple orders export. */
static double given_mw(const dc_audit_zone *zone, dc_side side) {
    return zone->simple[!side].accepted_mw - zone->simple[side].accepted_mw;
}

/* They may export only what their own price takers leave. */
static double may_give_mw(const dc_audit_zone *zone, dc_side side) {
    return fmax(0, zone->simple[!side].offered_mw - zone->simple[side].taker_mw);
}

static bool forces_flow(const dc_audit *audit, const dc_audit_series *series) {
    bool forces = fabs(series->at[0].mw) > 0;
    for (int64_t period = 1; period <= audit->periods; period++)
        forces = forces || fmin(series->at[period].limit_mw[DC_FORWARD],
                                series->at[period].limit_mw[DC_REVERSE]) < 0;
    return forces;
}

/* Whether the network may rule out that each zone keeps to itself. */
static bool has_forced_flows(const dc_audit *audit) {
    const dc_records *records = audit->stored.inputs.records;
    bool forced = false;
    for (size_t i = 0; i < records[DC_BORDER_FLOWS].count; i++)
        forced = forced || records[DC_BORDER_FLOWS].at[i].border_flow.export_mw != 0;
    for (size_t i = 0; i < records[DC_FLOW_LIMITS].count; i++)
        forced = forced || records[DC_FLOW_LIMITS].at[i].flow_limit.margin_mw < 0;
    for (size_t i = 0; i < audit->network->series.count; i++)
        forced = forced || forces_flow(audit, &audit->network->series.at[i]);
    return forced;
}

/* A block that the rule accepts has to be served, as a fixed flow has. */
static bool has_firm_volume(const dc_audit *audit, dc_side side) {
    for (size_t i = 0; i < audit->orders.count; i++)
        if (audit->orders.at[i].ratio > 0 && (audit->orders.at[i].sign > 0) == (side == DC_SELL))
            return true;
    return false;
}

static void check_local_matching(dc_audit *audit, const dc_audit_zone *zone, dc_side side) {
    double excess_mw = given_mw(zone, side) - may_give_mw(zone, side);
    if (zone->simple[side].taker_mw > 0 && excess_mw > zone->tolerance_mw)
        dc_audit_report(
            audit,
            "period %ld: %s trades %g MW with other zones that its own price-taking orders need",
            (long)zone->key.period, zone->key.name, excess_mw);
}

/* What a zone could give up for a neighbour's price takers: its other purchases, its unsold offers,
 * and its own price takers' volume until both are curtailed alike. */
static double spare_mw(const dc_audit_zone *zone, const dc_audit_side *needy, dc_side side) {
    const dc_audit_side *own = &zone->simple[side];
    const dc_audit_side *opposite = &zone->simple[!side];
    double others_mw = own->accepted_mw - (own->taker_mw - own->unserved_mw) +
                       opposite->offered_mw - opposite->accepted_mw;
    if (own->taker_mw == 0)
        return others_mw;
    double levelling_mw =
        (needy->unserved_mw * own->taker_mw - own->unserved_mw * needy->taker_mw) /
        (own->taker_mw + needy->taker_mw);
    return fmin(others_mw + fmax(0, levelling_mw), may_give_mw(zone, side) - given_mw(zone, side));
}

static void check_neighbours(dc_audit *audit, const dc_audit_line *line, int way, dc_side side) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    bool to_is_needy = (way == DC_FORWARD) == (side == DC_BUY);
    const dc_audit_zone *needy = to_is_needy ? line->to : line->from;
    const dc_audit_zone *other = to_is_needy ? line->from : line->to;
    double room_mw = now->limit_mw[way] - (way == DC_FORWARD ? now->mw : -now->mw);
    double mw = fmin(room_mw, needy->simple[side].unserved_mw);
    if (mw > needy->tolerance_mw &&
        spare_mw(other, &needy->simple[side], side) > needy->tolerance_mw)
        dc_audit_report(audit,
                        "period %ld: the price-taking orders of %s go without %g MW, yet %s could "
                        "share more over %s",
                        (long)needy->key.period, needy->key.name, needy->simple[side].unserved_mw,
                        other->key.name, line->series->name);
}

void dc_audit_sharing(dc_audit *audit) {
    if (!audit->shares_curtailment)
        return;
    bool forced = has_forced_flows(audit);
    /* Blocks and long orders tie the periods' shares together. */
    bool by_period = audit->orders.count == 0 && audit->long_count == 0;
    for (dc_side side = DC_BUY; side <= DC_SELL; side++) {
        bool local = !forced && !has_firm_volume(audit, side);
        for (size_t i = 0; local && i < audit->zone_count; i++)
            check_local_matching(audit, &audit->zones[i], side);
        for (size_t i = 0; by_period && i < audit->network->lines.count; i++) {
            const dc_audit_line *line = &audit->network->lines.at[i];
            for (int way = DC_FORWARD; way <= DC_REVERSE && dc_audit_is_free(line); way++)
                check_neighbours(audit, line, way, side);
        }
    }
}
