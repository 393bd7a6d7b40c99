/* Checks the network under a rule's prices: its congestion rent, its lost opportunity, and the
 * shadow price and slack (room) of each priced limit. */
#include "verify/settlement.h"

#include "statements.h"

enum { PERIOD, LINE, OUTAGE, PRICE, ROOM_MW, DIRECTION };

/* What the stored flows imply for a priced limit; NAN where they do not tell. */
typedef struct {
    bool exists;
    double marginal_price, room_mw;
} known_limit;

static void add_line(dc_audit_ledger *b, double spread, double flow_mw) {
    b->congestion_rent += spread * flow_mw * b->audit->period_h;
}

/* A link's lost opportunity is the extra gain of the best flow within its limits. */
static void add_link(dc_audit_ledger *b, int period, size_t index) {
    const dc_audit_branch *link = dc_audit_branch_in(b->pool, period, index);
    double forward = dc_audit_branch_gain(b->pool, &b->prices, period, index, 1);
    double reverse = dc_audit_branch_gain(b->pool, &b->prices, period, index, -1);
    double mw = link->flow_mw[period];
    double sent_mw = link->sent_mw[period];
    double got = forward * (sent_mw + mw) / 2 + reverse * (sent_mw - mw) / 2;
    double best = fmax(forward * link->normal.high_mw,
                       link->normal.low_mw > 0 ? forward * link->normal.low_mw
                                               : fmax(0, reverse * -link->normal.low_mw));
    double toll = b->prices.toll[dc_audit_branch_slot(b->pool, period, index)];
    b->congestion_rent += (got + link->tariff * sent_mw + toll * mw) * b->audit->period_h;
    b->network_lost += (best - got) * b->audit->period_h;
}

/* An auction's line could have taken its best flow in either direction that is open to it. */
static void add_auction_line(dc_audit_ledger *b, const dc_audit_line *line) {
    const dc_audit_transport *now = dc_audit_line_now(line);
    double gain[2];
    double best = -INFINITY;
    double got = 0;
    dc_audit_line_gains(b->audit, &b->duals, line, gain);
    for (int way = DC_FORWARD; way <= DC_REVERSE; way++) {
        double best_mw = gain[way] > 0 ? dc_audit_most_mw(now, way) : dc_audit_least_mw(now, way);
        best = now->limit_mw[way] >= 0 ? fmax(best, gain[way] * best_mw) : best;
        got += gain[way] * dc_audit_sent_mw(now, way);
    }
    b->network_lost += (best - got) * b->audit->period_h;
    b->congestion_rent += dc_audit_line_rent(b->audit, line, dc_audit_zone_price(b, line->from),
                                             dc_audit_zone_price(b, line->to));
}

/* Clipped prices fit no flows, so at the marginal prices the network is judged by their duals. */
static dc_status open_duals(dc_audit_ledger *b) {
    const dc_audit *audit = b->audit;
    bool by_duals = audit->clips;
    for (size_t i = 0; i < audit->zone_count; i++)
        by_duals = by_duals && b->prices.price[i] == audit->zones[i].price[DC_AT_PRICE];
    return dc_audit_new_duals(audit, by_duals ? audit->network->duals.price : b->prices.price,
                              &b->duals);
}

/* Needs the side limits' prices. Returns the number of limits that have a marginal price. */
static size_t add_auction_lines(dc_audit_ledger *b) {
    const dc_audit *audit = b->audit;
    size_t priced = audit->network->side_limits.rows;
    for (size_t i = 0; i < audit->network->lines.count; i++)
        add_auction_line(b, &audit->network->lines.at[i]);
    /* The flow-based limits' rent is at the network's prices, and the zones are paid their own. */
    for (const dc_audit_zone *zone = audit->zones; zone < audit->zones + audit->zone_count; zone++)
        add_line(b, dc_audit_network_price(audit, &b->duals, zone) - dc_audit_zone_price(b, zone),
                 zone->region_mw);
    for (size_t i = 0; i < audit->limit_flows.rows; i++)
        priced += dc_as_real(dc_row(&audit->limit_flows, i)[DC_LIMIT_SHADOW_PRICE]) > 0;
    return priced;
}

/* Returns the same for a pool. A DC link has no row among the priced limits. */
static size_t add_pool_lines(dc_audit_ledger *b) {
    const dc_audit_pool *pool = b->pool;
    size_t priced = 0;
    for (int period = 1; period <= pool->periods; period++) {
        const double *price = &b->prices.price[dc_audit_slot(pool, period, 0)];
        for (size_t i = 0; i < pool->branches.count; i++) {
            const dc_audit_branch *branch = &pool->branches.at[i];
            double spread = price[branch->to] - price[branch->from];
            if (i < pool->lines.rows) {
                add_line(b, spread, branch->flow_mw[period]);
                priced += branch->shadow_price[period] > 0;
            } else {
                add_link(b, period, i);
            }
        }
    }
    for (size_t i = 0; i < pool->flows.rows; i++) {
        const dc_value *row = dc_row(&pool->flows, i);
        priced +=
            row[DC_FLOW_ROW_FROM].type == DC_NULL && dc_as_real(row[DC_FLOW_ROW_SHADOW_PRICE]) > 0;
    }
    for (size_t i = 0; i < pool->outage_flows.rows; i++)
        priced += dc_as_real(dc_row(&pool->outage_flows, i)[DC_OUTAGE_SHADOW_PRICE]) > 0;
    for (size_t i = 0; i < pool->violations.rows; i++) {
        const dc_value *row = dc_row(&pool->violations, i);
        if (dc_audit_same(row[DC_VIOLATION_ROW_KIND], dc_text("overload")))
            b->network_lost += dc_as_real(row[DC_VIOLATION_ROW_MW]) *
                               dc_as_real(row[DC_VIOLATION_ROW_PENALTY]) * b->audit->period_h;
    }
    return priced;
}

static known_limit take_side_limit(const dc_audit_ledger *b, const dc_value *row) {
    const dc_value *marginal =
        dc_audit_find(&b->audit->network->side_limits, DC_VALUES(row[PERIOD], row[LINE]));
    double room_mw = dc_audit_price_side_limit(b->audit, row[PERIOD], row[LINE],
                                               dc_as_real(row[PRICE]), &b->duals);
    return (known_limit){!isnan(room_mw), marginal ? dc_as_real(marginal[DC_SIDE_PRICE]) : 0,
                         room_mw};
}

static known_limit take_auction_limit(dc_audit_ledger *b, const dc_value *row) {
    const dc_result *flows = &b->audit->limit_flows;
    const dc_value *flow = dc_audit_find(flows, DC_VALUES(row[PERIOD], row[LINE]));
    if (row[OUTAGE].type != DC_NULL)
        return (known_limit){.exists = false};
    if (!flow)
        return take_side_limit(b, row);
    add_line(b, dc_as_real(row[PRICE]), dc_as_real(flow[DC_LIMIT_FLOW_MW]));
    return (known_limit){true, dc_as_real(flow[DC_LIMIT_SHADOW_PRICE]),
                         b->audit->limit_room_mw[dc_audit_index(flows, flow)]};
}

static double room_mw_of(dc_audit_flow_range range, double flow_mw, int direction) {
    return direction > 0 ? range.high_mw - flow_mw : flow_mw - range.low_mw;
}

/* A limit may bind in either direction, and its stored room tells which. */
static int direction_of(const dc_value *row, dc_audit_flow_range range, double flow_mw) {
    double room_mw = dc_as_real(row[ROOM_MW]);
    return fabs(room_mw_of(range, flow_mw, -1) - room_mw) <
                   fabs(room_mw_of(range, flow_mw, 1) - room_mw)
               ? -1
               : 1;
}

/* A flow after an outage is stored only where its limit has a marginal price. */
static known_limit take_outage_limit(dc_audit_ledger *b, const dc_value *row,
                                     const dc_audit_branch *line) {
    const dc_audit_pool *pool = b->pool;
    const dc_value *flow =
        dc_audit_find(&pool->outage_flows, DC_VALUES(row[OUTAGE], row[PERIOD], row[LINE]));
    double mw = flow ? dc_as_real(flow[DC_OUTAGE_MW]) : NAN;

    b->prices.outage_binds[dc_as_int(row[PERIOD])] = true;
    return (known_limit){dc_run_option_of(&b->audit->run, "--outages") &&
                             dc_audit_row_of(&pool->lines, dc_as_text(row[OUTAGE])),
                         flow ? dc_as_real(flow[DC_OUTAGE_SHADOW_PRICE]) : 0,
                         room_mw_of(line->emergency, mw, direction_of(row, line->emergency, mw))};
}

static known_limit take_interface_limit(dc_audit_ledger *b, const dc_value *row, int period) {
    const char *name = dc_as_text(row[LINE]);
    dc_audit_interface own = dc_audit_interface_in(b->pool, name, period);
    const dc_value *flow = dc_audit_row_in(&b->pool->flows, name, period);
    int64_t direction = dc_as_int(row[DIRECTION]);
    if (own.members.count == 0 || !flow || row[OUTAGE].type != DC_NULL ||
        (direction != 1 && direction != -1))
        return (known_limit){.exists = false};
    dc_audit_add_toll(b->pool, &own, period, (double)direction * dc_as_real(row[PRICE]),
                      &b->prices);
    return (known_limit){true, dc_as_real(flow[DC_FLOW_ROW_SHADOW_PRICE]),
                         room_mw_of(own.range, dc_as_real(flow[DC_FLOW_ROW_MW]), (int)direction)};
}

static known_limit take_line_limit(dc_audit_ledger *b, const dc_value *row) {
    const dc_audit_pool *pool = b->pool;
    const dc_value *input = dc_audit_row_of(&pool->lines, dc_as_text(row[LINE]));
    int64_t period = dc_as_int(row[PERIOD]);
    if (period < 1 || period > pool->periods)
        return (known_limit){.exists = false};
    if (!input)
        return take_interface_limit(b, row, (int)period);
    size_t index = dc_audit_index(&pool->lines, input);
    const dc_audit_branch *line = dc_audit_branch_in(pool, (int)period, index);
    if (row[OUTAGE].type != DC_NULL)
        return take_outage_limit(b, row, line);
    double mw = line->flow_mw[period];
    int direction = direction_of(row, line->normal, mw);
    double room_mw = room_mw_of(line->normal, mw, direction);
    b->prices.limit_price[dc_audit_branch_slot(pool, (int)period, index)] +=
        dc_audit_exceeds(fabs(room_mw_of(line->normal, mw, -direction) - room_mw), 0) ||
                isinf(room_mw_of(line->normal, mw, -direction))
            ? direction * dc_as_real(row[PRICE])
            : NAN;
    return (known_limit){line->conducts && isfinite(room_mw), line->shadow_price[period], room_mw};
}

static void check_limit(dc_audit_ledger *b, const dc_value *row) {
    known_limit limit = b->pool ? take_line_limit(b, row) : take_auction_limit(b, row);
    double price = dc_as_real(row[PRICE]);
    double room_mw = dc_as_real(row[ROOM_MW]);
    bool is_interface = b->pool && !dc_audit_row_of(&b->pool->lines, dc_as_text(row[LINE]));
    const char *problem = !limit.exists || (!is_interface && dc_as_int(row[DIRECTION]) != 0)
                              ? "is no limit of the day"
                          : !isnan(limit.room_mw) && dc_audit_differs(room_mw, limit.room_mw)
                              ? "has other room than its flow leaves"
                          : b->marginal && price != limit.marginal_price
                              ? "has another price than its flow"
                              : NULL;
    if (problem)
        dc_audit_report(b->audit, "period %ld: the priced limit %s %s",
                        (long)dc_as_int(row[PERIOD]), dc_as_text(row[LINE]), problem);
    b->network_lost += price * room_mw * b->audit->period_h;
}

dc_status dc_audit_rule_network(dc_audit_ledger *ledger) {
    dc_result limits;
    DC_TRY(dc_audit_ledger_rows(ledger, dc_sql_verify_limit_prices, &limits));
    if (!ledger->pool)
        DC_TRY(open_duals(ledger));
    for (size_t i = 0; i < limits.rows; i++)
        check_limit(ledger, dc_row(&limits, i));
    size_t priced = ledger->pool ? add_pool_lines(ledger) : add_auction_lines(ledger);
    if (ledger->marginal && limits.rows != priced)
        dc_audit_report(ledger->audit, "%zu limits are priced, but %zu flows have a shadow price",
                        limits.rows, priced);
    return ledger->pool && !ledger->marginal
               ? dc_audit_check_nodal_prices(ledger->pool, &ledger->prices)
               : DAYCLEAR_OK;
}
