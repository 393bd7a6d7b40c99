/* Flows keep to their limits and run where they gain, and each zone balances. */
#include "verify/network.h"

#include "statements.h"

/* The columns of a flow. */
enum { PERIOD, NAME, FROM, TO, MW, SHADOW_PRICE, LOSS_MW, TARIFF_PAID, RENT };

static int way_in_use(const dc_audit_transport *now) {
    return now->mw < 0 ? DC_REVERSE : DC_FORWARD;
}

static dc_audit_zone *sender(const dc_audit_line *line, int way) {
    return way == DC_FORWARD ? line->from : line->to;
}

double dc_audit_line_rent(const dc_audit *audit, const dc_audit_line *line, double from_price,
                          double to_price) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    double rate = way_in_use(now) == DC_FORWARD
                      ? to_price * (1 - now->loss[DC_FORWARD]) - from_price
                      : from_price * (1 - now->loss[DC_REVERSE]) - to_price;
    return rate * fabs(now->mw) * audit->period_h;
}

static double gain_tolerance(const dc_audit *audit, const dc_audit_zone *zone) {
    return DC_AUDIT_SLACKS_ACROSS_A_LINE * audit->price_slack +
           DC_AUDIT_RELATIVE_ROUNDING * fabs(zone->dual);
}

static double flow_tolerance_mw(const dc_audit_line *line) {
    return line->from->tolerance_mw + DC_AUDIT_LP_MW;
}

static bool has_room(const dc_audit_line *line, int way) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    return dc_audit_most_mw(now, way) - dc_audit_sent_mw(now, way) > flow_tolerance_mw(line);
}

/* A direction that gains must be full, and one that loses must carry its least. */
static bool suits_gain(const dc_audit *audit, const dc_audit_line *line, int way, double gain) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    if (fabs(gain) <= gain_tolerance(audit, sender(line, !way)))
        return true;
    return gain > 0 ? !has_room(line, way)
                    : dc_audit_sent_mw(now, way) - dc_audit_least_mw(now, way) <=
                          flow_tolerance_mw(line);
}

/* A line with losses runs one way only, though at a negative price it would pay to run both. So its
 * opposite direction has no condition, and if it is idle either may be the one that counts. */
static bool is_excused(const dc_audit *audit, const dc_audit_line *line, int way,
                       bool other_suits) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    const dc_audit_duals *duals = &audit->network->duals;
    if (now->loss[DC_FORWARD] + now->loss[DC_REVERSE] == 0 || dc_audit_most_mw(now, !way) == 0)
        return false;
    if (fabs(now->mw) > DC_AUDIT_LP_MW)
        return way != way_in_use(now);
    return other_suits && fmin(dc_audit_network_price(audit, duals, line->from),
                               dc_audit_network_price(audit, duals, line->to)) < 0;
}

static void check_gains(dc_audit *audit, const dc_audit_line *line, const double gain[2]) {
    const bool suits[] = {suits_gain(audit, line, DC_FORWARD, gain[DC_FORWARD]),
                          suits_gain(audit, line, DC_REVERSE, gain[DC_REVERSE])};
    for (int way = DC_FORWARD; way <= DC_REVERSE; way++)
        if (!suits[way] && !is_excused(audit, line, way, suits[!way]))
            dc_audit_report(
                audit,
                "period %ld: sending from %s to %s on %s %s %g a MWh, yet the line could carry %s",
                (long)line->from->key.period, sender(line, way)->key.name,
                sender(line, !way)->key.name, line->series->name, gain[way] > 0 ? "gains" : "loses",
                fabs(gain[way]), gain[way] > 0 ? "more" : "less");
}

static bool has_charges(const dc_audit_transport *now) {
    return now->loss[DC_FORWARD] + now->loss[DC_REVERSE] + now->tariff[DC_FORWARD] +
               now->tariff[DC_REVERSE] >
           0;
}

static bool has_ramp(const dc_audit_transport *now) {
    return isfinite(fmin(now->ramp_mw[DC_FORWARD], now->ramp_mw[DC_REVERSE]));
}

bool dc_audit_is_free(const dc_audit_line *line) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    return !has_ramp(now) && !has_ramp(now + 1) && !line->from->position && !line->to->position;
}

/* Where only its capacity parts a line's ends, the ends of their ranges are ordered as the prices.
 */
static void check_ranges(dc_audit *audit, const dc_audit_line *line, int way) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    const dc_audit_zone *from = sender(line, way);
    const dc_audit_zone *to = sender(line, !way);
    double room_mw = now->limit_mw[way] - (way == DC_FORWARD ? now->mw : -now->mw);
    if (audit->clips || has_charges(now) || !dc_audit_is_free(line) ||
        room_mw <= flow_tolerance_mw(line))
        return;
    for (int i = DC_AT_LOW; i <= DC_AT_HIGH; i++) {
        if (to->price[i] - from->price[i] > DC_AUDIT_SLACKS_ACROSS_A_LINE * audit->price_slack +
                                                DC_AUDIT_RELATIVE_ROUNDING * fabs(to->price[i])) {
            dc_audit_report(
                audit,
                "period %ld: %s at %g is dearer than %s at %g, yet the line could carry more",
                (long)from->key.period, to->key.name, to->price[i], from->key.name, from->price[i]);
            break;
        }
    }
}

static void check_shadow_price(dc_audit *audit, const dc_audit_line *line, const double gain[2]) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    double stored = dc_as_real(line->stored[SHADOW_PRICE]);
    double own = now->mw == 0 ? fmax(0, fmax(gain[DC_FORWARD], gain[DC_REVERSE]))
                              : fabs(gain[way_in_use(now)]);
    if (!dc_audit_close(stored, own, own))
        dc_audit_report(audit,
                        "period %ld: line %s has the shadow price %g, but its ends' prices give %g",
                        (long)line->from->key.period, line->series->name, stored, own);
}

/* A run of an earlier release stores none of these, and the view takes the defaults used here. */
static void check_money(dc_audit *audit, const dc_audit_line *line) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    const dc_value *stored = line->stored;
    double mwh = fabs(now->mw) * audit->period_h;
    double loss_mw = now->loss[way_in_use(now)] * fabs(now->mw);
    double tariff = now->tariff[way_in_use(now)] * mwh;
    double rent = dc_audit_line_rent(audit, line, line->from->price[DC_AT_PRICE],
                                     line->to->price[DC_AT_PRICE]);
    bool older = stored[RENT].type == DC_NULL && !audit->coupled &&
                 fmin(now->limit_mw[DC_FORWARD], now->limit_mw[DC_REVERSE]) >= 0;
    audit->tariffs += tariff;
    if (!dc_audit_close(dc_audit_number(stored[LOSS_MW], 0), loss_mw, loss_mw) ||
        !dc_audit_same_money(tariff, dc_audit_number(stored[TARIFF_PAID], 0)) ||
        !(older || dc_audit_same_money(rent, dc_as_real(stored[RENT]))))
        dc_audit_report(audit,
                        "period %ld: line %s loses %g MW, pays a tariff of %.2f and earns a rent "
                        "of %.2f, which is not what is stored",
                        (long)line->from->key.period, line->series->name, loss_mw, tariff, rent);
}

static void check_line(dc_audit *audit, const dc_audit_line *line) {
    double gain[2];
    dc_audit_line_gains(audit, &audit->network->duals, line, gain);
    check_gains(audit, line, gain);
    check_ranges(audit, line, DC_FORWARD);
    check_ranges(audit, line, DC_REVERSE);
    check_shadow_price(audit, line, gain);
    check_money(audit, line);
}

/* Checks the capacity (ATC) in one direction, and adds what it sends and delivers to its zones. */
static void add_direction(dc_audit *audit, const dc_audit_line *line, int way) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    dc_audit_zone *from = sender(line, way);
    dc_audit_zone *to = sender(line, !way);
    double flow_mw = way == DC_FORWARD ? now->mw : -now->mw;
    double limit_mw = now->limit_mw[way];
    from->connected = true;
    from->export_mw += dc_audit_sent_mw(now, way);
    to->export_mw -= dc_audit_sent_mw(now, way) * (1 - now->loss[way]);
    if (flow_mw > limit_mw && !dc_audit_close(flow_mw, limit_mw, limit_mw))
        dc_audit_report(audit, "period %ld: %g MW flow from %s to %s on %s, over the limit of %g",
                        (long)from->key.period, flow_mw + 0.0, from->key.name, to->key.name,
                        line->series->name, limit_mw);
}

static bool period_is_cleared(const dc_audit *audit, int64_t period) {
    size_t first = dc_lower_bound(&(dc_audit_key){period}, audit->zones, audit->zone_count,
                                  sizeof *audit->zones, dc_audit_compare);
    return first < audit->zone_count && audit->zones[first].key.period == period;
}

static dc_status take_flow(dc_audit *audit, const dc_result *flows, const dc_audit_series *series,
                           int64_t period) {
    const dc_value *row =
        dc_audit_find(flows, DC_VALUES(dc_int(period), dc_text(series->name), dc_text(series->from),
                                       dc_text(series->to)));
    dc_audit_line line = {series, dc_audit_find_zone(audit, dc_int(period), dc_text(series->from)),
                          dc_audit_find_zone(audit, dc_int(period), dc_text(series->to)), row};
    if (!row)
        dc_audit_report(audit, "period %ld: no flow is stored for %s, from %s to %s", (long)period,
                        series->name, series->from, series->to);
    else if (!line.from || !line.to)
        dc_audit_report(audit, "period %ld: line %s ends in a zone without a result", (long)period,
                        series->name);
    if (!row || !line.from || !line.to)
        return DAYCLEAR_OK;
    series->at[period].mw = dc_as_real(row[MW]);
    add_direction(audit, &line, DC_FORWARD);
    add_direction(audit, &line, DC_REVERSE);
    return DC_PUSH(audit->arena, &audit->network->lines, line);
}

static dc_status take_flows(dc_audit *audit) {
    const dc_audit_network *network = audit->network;
    dc_result flows;
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_flows, dc_sql_verify_point_flows, &flows));
    for (int64_t period = 1; period <= audit->periods; period++) {
        bool cleared = period_is_cleared(audit, period);
        for (size_t i = 0; cleared && i < network->series.count; i++)
            if (network->series.at[i].at[period].stated)
                DC_TRY(take_flow(audit, &flows, &network->series.at[i], period));
    }
    if (network->lines.count < flows.rows)
        dc_audit_report(audit, "a flow is stored for a line or period that the day lacks");
    return DAYCLEAR_OK;
}

static dc_status add_borders(dc_audit *audit) {
    enum { ZONE = 1, EXPORT_MW };
    dc_result borders;
    DC_TRY(dc_audit_table(audit, DC_BORDER_FLOWS, DC_COLUMNS("period", "zone", "export_mw"),
                          &borders));
    for (size_t i = 0; i < borders.rows; i++) {
        const dc_value *row = dc_row(&borders, i);
        dc_audit_zone *zone = dc_audit_find_zone(audit, row[PERIOD], row[ZONE]);
        if (zone)
            zone->export_mw += dc_as_real(row[EXPORT_MW]);
        else if (dc_as_real(row[EXPORT_MW]) != 0 &&
                 period_is_cleared(audit, dc_as_int(row[PERIOD])))
            dc_audit_report(audit, "period %ld: %s has a border flow but no result",
                            (long)dc_as_int(row[PERIOD]), dc_as_text(row[ZONE]));
    }
    return DAYCLEAR_OK;
}

static void check_balance(dc_audit *audit, const dc_audit_zone *zone, double scale_mw) {
    if (!dc_audit_close(zone->sold_mw - zone->bought_mw, zone->export_mw, scale_mw))
        dc_audit_report(
            audit, "period %ld: %s does not balance: %.9g MW sold, %.9g bought and %.9g exported",
            (long)zone->key.period, zone->key.name, zone->sold_mw, zone->bought_mw,
            zone->export_mw);
    if (!dc_audit_close(zone->sold_mw, dc_as_real(zone->stored[DC_ZONE_SOLD_MW]), scale_mw) ||
        !dc_audit_close(zone->bought_mw, dc_as_real(zone->stored[DC_ZONE_BOUGHT_MW]), scale_mw))
        dc_audit_report(audit,
                        "period %ld: the volumes stored for %s are not the sum of its orders",
                        (long)zone->key.period, zone->key.name);
}

dc_status dc_audit_flows_and_balances(dc_audit *audit) {
    audit->tariffs = 0;
    DC_TRY(dc_audit_list_series(audit));
    DC_TRY(take_flows(audit));
    DC_TRY(dc_audit_side_limits(audit));
    for (size_t i = 0; i < audit->network->lines.count; i++)
        check_line(audit, &audit->network->lines.at[i]);
    DC_TRY(add_borders(audit));
    DC_TRY(dc_audit_region(audit));
    double scale_mw = 0;
    for (size_t i = 0; i < audit->zone_count; i++)
        scale_mw = fmax(scale_mw, audit->zones[i].offered_mw);
    for (size_t i = 0; i < audit->zone_count; i++)
        check_balance(audit, &audit->zones[i], scale_mw);
    return DAYCLEAR_OK;
}
