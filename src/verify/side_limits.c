/* Checks the ramps of lines, and the limits and ramps of net positions. Their shadow prices join
 * the zones' prices in what a line gains by sending more. */
#include "verify/network.h"

#include "statements.h"

/* The columns of side_names. */
enum { NAME, SERIES, KIND };

typedef struct {
    const char *words;
    bool of_line, ramp;
    int way;
} side_kind;

static const side_kind kinds[] = {{"ramp up", true, true, DC_FORWARD},
                                  {"ramp down", true, true, DC_REVERSE},
                                  {"net position ramp up", false, true, DC_FORWARD},
                                  {"net position ramp down", false, true, DC_REVERSE},
                                  {"max net position", false, false, DC_FORWARD},
                                  {"min net position", false, false, DC_REVERSE}};

static double sign_of(int way) {
    return way == DC_FORWARD ? 1 : -1;
}

/* Not finite where there is no such limit, or a ramp's start is not known. */
static double room_of(const dc_audit_series *series, const side_kind *kind, int64_t period) {
    const dc_audit_transport *now = &series->at[period];
    return kind->ramp ? now->ramp_mw[kind->way] - sign_of(kind->way) * (now->mw - now[-1].mw)
                      : now->limit_mw[kind->way] - sign_of(kind->way) * now->mw;
}

static size_t slot_of(const dc_audit *audit, const dc_audit_series *series, int64_t period) {
    return (size_t)((series - audit->network->series.at) * (audit->periods + 2) + period);
}

dc_status dc_audit_new_duals(const dc_audit *audit, const double *price, dc_audit_duals *duals) {
    size_t slots = audit->network->series.count * (size_t)(audit->periods + 2);
    duals->price = price;
    DC_TRY(DC_ALLOC(audit->arena, duals->of_limit, slots));
    return DC_ALLOC(audit->arena, duals->of_ramp, slots);
}

double dc_audit_price_side_limit(const dc_audit *audit, dc_value period, dc_value name,
                                 double price, const dc_audit_duals *duals) {
    const dc_value *named = dc_audit_find(&audit->network->side_names, DC_VALUES(name));
    if (!named || dc_as_int(period) < 1 || dc_as_int(period) > audit->periods)
        return NAN;
    const dc_audit_series *series = &audit->network->series.at[dc_as_int(named[SERIES])];
    const side_kind *kind = &kinds[dc_as_int(named[KIND])];
    double room_mw = room_of(series, kind, dc_as_int(period));
    if (!isfinite(room_mw))
        return NAN;
    double *own = kind->ramp ? duals->of_ramp : duals->of_limit;
    own[slot_of(audit, series, dc_as_int(period))] += sign_of(kind->way) * price;
    return room_mw;
}

/* What the side limits charge for one more MW in the period, which also eases the next ramp. */
static double charge_of(const dc_audit *audit, const dc_audit_duals *duals,
                        const dc_audit_series *series, int64_t period) {
    size_t slot = slot_of(audit, series, period);
    return duals->of_limit[slot] + duals->of_ramp[slot] - duals->of_ramp[slot + 1];
}

double dc_audit_network_price(const dc_audit *audit, const dc_audit_duals *duals,
                              const dc_audit_zone *zone) {
    double price = duals->price[zone - audit->zones];
    return zone->position ? price + charge_of(audit, duals, zone->position, zone->key.period)
                          : price;
}

void dc_audit_line_gains(const dc_audit *audit, const dc_audit_duals *duals,
                         const dc_audit_line *line, double gain[2]) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    double from = dc_audit_network_price(audit, duals, line->from);
    double to = dc_audit_network_price(audit, duals, line->to);
    double charge = charge_of(audit, duals, line->series, line->from->key.period);
    gain[DC_FORWARD] = to * (1 - now->loss[DC_FORWARD]) - from - now->tariff[DC_FORWARD] - charge;
    gain[DC_REVERSE] = from * (1 - now->loss[DC_REVERSE]) - to - now->tariff[DC_REVERSE] + charge;
}

static void take_positions(const dc_audit *audit, const dc_audit_series *series) {
    for (int64_t period = 1; period <= audit->periods; period++) {
        dc_audit_zone *zone = dc_audit_find_zone(audit, dc_int(period), dc_text(series->name));
        if (zone) {
            zone->position = series;
            series->at[period].mw = zone->sold_mw - zone->bought_mw;
        }
    }
}

/* Checks one kind of limit through the day, and lists its name if it ever applies. */
static dc_status check_kind(dc_audit *audit, size_t index, size_t kind) {
    const dc_audit_series *series = &audit->network->series.at[index];
    bool applies = false;
    for (int64_t period = 1; period <= audit->periods; period++) {
        double room_mw = room_of(series, &kinds[kind], period);
        applies = applies || isfinite(room_mw);
        if (room_mw < -DC_AUDIT_REGION_MW)
            dc_audit_report(audit, "period %ld: the limit %s (%s) is passed by %g MW", (long)period,
                            series->name, kinds[kind].words, -room_mw);
    }
    if (!applies)
        return DAYCLEAR_OK;
    const char *name = dc_arena_format(audit->arena, "%s (%s)", series->name, kinds[kind].words);
    DC_TRY(DC_CHECK(name));
    return dc_audit_add_row(
        audit->arena, &audit->network->side_names,
        DC_VALUES(dc_text(name), dc_int((int64_t)index), dc_int((int64_t)kind)));
}

static void check_price(dc_audit *audit, const dc_value *row) {
    double price = dc_as_real(row[DC_SIDE_PRICE]);
    double room_mw = dc_audit_price_side_limit(audit, row[DC_SIDE_PERIOD], row[DC_SIDE_NAME], price,
                                               &audit->network->duals);
    const char *problem =
        isnan(room_mw) ? "is no limit of the day"
        : !(fabs(room_mw - dc_as_real(row[DC_SIDE_ROOM_MW])) <= DC_AUDIT_REGION_MW)
            ? "has other room than is stored"
        : price > audit->price_slack && room_mw > DC_AUDIT_REGION_MW
            ? "has a shadow price, but does not bind"
            : NULL;
    if (problem)
        dc_audit_report(audit, "period %ld: %s %s", (long)dc_as_int(row[DC_SIDE_PERIOD]),
                        dc_as_text(row[DC_SIDE_NAME]), problem);
}

dc_status dc_audit_side_limits(dc_audit *audit) {
    dc_audit_network *network = audit->network;
    double *dual = NULL;
    for (size_t i = 0; i < network->series.count; i++) {
        bool is_line = network->series.at[i].from != NULL;
        if (!is_line)
            take_positions(audit, &network->series.at[i]);
        for (size_t kind = 0; kind < DC_COUNT(kinds); kind++)
            if (kinds[kind].of_line == is_line)
                DC_TRY(check_kind(audit, i, kind));
    }
    dc_audit_sort(&network->side_names);
    DC_TRY(DC_ALLOC(audit->arena, dual, audit->zone_count));
    for (size_t i = 0; i < audit->zone_count; i++)
        dual[i] = audit->zones[i].dual;
    DC_TRY(dc_audit_new_duals(audit, dual, &network->duals));
    DC_TRY(dc_audit_stored_or_point(audit, dc_sql_verify_side_limits,
                                    dc_sql_verify_point_side_limits, &network->side_limits));
    for (size_t i = 0; i < network->side_limits.rows; i++)
        check_price(audit, dc_row(&network->side_limits, i));
    return DAYCLEAR_OK;
}
