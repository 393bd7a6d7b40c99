/* Each simple order has a result, and gets what it asks for at its zone's price. */
#include "verify/audit.h"

#include "statements.h"

#include <string.h>

/* The views compute each simple order's result as they are read, at about 10 seconds a million
 * orders. A larger day than this is checked from the tables behind the views. */
enum { MOST_ORDERS_FROM_VIEWS = 100000 };

/* With a purchase's prices negated, every order reads as a sale. */
typedef struct {
    double first, last, mw;
    double limit; /* the floor: volume offered below it counts as offered at it */
} offer;

/* The volume offered below a price, and with `inclusive`, at it too. */
static double offered_mw(const offer *o, double price, bool inclusive) {
    if (price <= o->limit && !inclusive)
        return 0;
    if (o->first == o->last)
        return o->first < price || (inclusive && o->first == price) ? o->mw : 0;
    return o->mw * fmin(1, fmax(0, (price - o->first) / (o->last - o->first)));
}

/* The as-offered cost of the accepted volume. The part of a linear order below the floor counts at
 * the floor. */
static double asked(const offer *o, double accepted_mw) {
    double at_limit_mw = fmin(accepted_mw, offered_mw(o, o->limit, true));
    double start = fmax(o->first, o->limit);
    double rest_mw = accepted_mw - at_limit_mw;
    double rise = o->mw > 0 ? (o->last - o->first) * rest_mw / o->mw : 0;
    return at_limit_mw * o->limit + rest_mw * (start + rise / 2);
}

static offer offer_at(const dc_audit_zone *zone, bool sale, double first, double last, double mw) {
    return sale ? (offer){first, last, mw, zone->limits.floor}
                : (offer){-first, -last, mw, -zone->limits.cap};
}

/* The cap: nothing is offered beyond it. */
static double far_limit(const dc_audit_zone *zone, bool sale) {
    return sale ? zone->limits.cap : -zone->limits.floor;
}

/* An order at a floor or a cap is tied at a clipped price, but not at the dual beyond it. Only
 * shared curtailment serves a price taker that the dual rejects. */
static double misplaced_at_dual(const dc_audit *audit, const dc_audit_zone *zone, bool sale,
                                const offer *o, double accepted_mw) {
    double dual = sale ? zone->dual : -zone->dual;
    if (dual > far_limit(zone, sale) + audit->price_slack)
        return offered_mw(o, far_limit(zone, sale), true) - accepted_mw;
    return dual < o->limit - audit->price_slack && !audit->shares_curtailment ? accepted_mw : 0;
}

void dc_audit_offer(dc_audit *audit, dc_audit_zone *zone, const char *id, bool sale,
                    const double prices[2], double mw, double accepted_mw) {
    double sign = sale ? 1 : -1;
    offer o = offer_at(zone, sale, prices[0], prices[1], mw);
    if (!(accepted_mw >= -DC_AUDIT_ORDER_MW && accepted_mw <= o.mw + DC_AUDIT_ORDER_MW))
        dc_audit_report(audit, "period %ld: order %s has %g MW accepted of %g",
                        (long)zone->key.period, id, accepted_mw, o.mw);
    *(sale ? &zone->sold_mw : &zone->bought_mw) += accepted_mw;
    *(sale ? &zone->cost : &zone->value) += sign * asked(&o, accepted_mw);
    zone->offered_mw += o.mw;
    double least_off_mw =
        zone->clipped ? fmax(0, misplaced_at_dual(audit, zone, sale, &o, accepted_mw)) : 0;
    for (int i = 0; i < DC_PRICES_TRIED; i++) {
        double judged = zone->extra_periods ? zone->dual : zone->price[i];
        double price = sign * fmin(zone->limits.cap, fmax(zone->limits.floor, judged));
        double slack = audit->price_slack + DC_AUDIT_RELATIVE_PRICE_SLACK * fabs(price);
        double off_mw = fmax(least_off_mw, fmax(offered_mw(&o, price - slack, false) - accepted_mw,
                                                accepted_mw - offered_mw(&o, price + slack, true)));
        zone->misplaced_mw[i] += off_mw;
        if (off_mw > DC_AUDIT_ORDER_MW && !zone->misplaced_order)
            zone->misplaced_order = id;
    }
}

static void add_to_side(dc_audit_zone *zone, bool sale, const offer *o, double accepted_mw) {
    dc_audit_side *side = &zone->simple[sale ? DC_SELL : DC_BUY];
    bool stated = sale ? zone->limits.floor_stated : zone->limits.cap_stated;
    double taker_mw = stated ? offered_mw(o, o->limit, true) : 0;
    side->offered_mw += offered_mw(o, far_limit(zone, sale), true);
    side->accepted_mw += accepted_mw;
    side->taker_mw += taker_mw;
    side->unserved_mw += fmax(0, taker_mw - accepted_mw);
}

static void add_simple(dc_audit *audit, dc_audit_zone *zone, const char *id, bool sale,
                       const double prices[2], double mw, double accepted_mw) {
    offer o = offer_at(zone, sale, prices[0], prices[1], mw);
    dc_audit_offer(audit, zone, id, sale, prices, mw, accepted_mw);
    if (!sale)
        zone->unserved_mw += fmax(0, offered_mw(&o, o.limit, true) - accepted_mw);
    if (audit->shares_curtailment)
        add_to_side(zone, sale, &o, accepted_mw);
}

static void check_zone(dc_audit *audit, const dc_audit_zone *zone) {
    for (int i = 0; i < DC_PRICES_TRIED; i++) {
        if (zone->misplaced_mw[i] > zone->tolerance_mw + DC_AUDIT_ROUNDING +
                                        DC_AUDIT_RELATIVE_ROUNDING * zone->offered_mw) {
            dc_audit_report(
                audit,
                "period %ld: at the price %g, %g MW in %s are wrongly accepted or rejected, "
                "such as order %s",
                (long)zone->key.period, zone->price[i], zone->misplaced_mw[i], zone->key.name,
                zone->misplaced_order ? zone->misplaced_order : "none");
            break;
        }
    }
}

static offer offer_of(const dc_audit_zone *zone, const dc_curve *curve, size_t order) {
    return offer_at(zone, curve->side == DC_SELL, curve->price[order], curve->price_end[order],
                    curve->quantity_mw[order]);
}

static double accepted_at_margin(const dc_audit_zone *zone, bool sale, const offer *o) {
    double margin = sale ? zone->margin.price : -zone->margin.price;
    double ratio = sale ? zone->margin.sell_ratio : zone->margin.buy_ratio;
    double below_mw = offered_mw(o, margin, false);
    return below_mw + (offered_mw(o, margin, true) - below_mw) * ratio;
}

/* NULL if it has no result. */
static dc_audit_zone *zone_of(const dc_audit *audit, const dc_named_curve *named) {
    dc_audit_zone *zone = dc_audit_find_long_zone(audit, named->curve.period + 1,
                                                  dc_text(named->zone), named->curve.extra_periods);
    return zone && zone->stored ? zone : NULL;
}

/* Derives each order's accepted volume from its zone's stored margin, as the views would. */
static void add_at_margin(dc_audit *audit, const dc_named_curve *named) {
    const dc_curve *curve = &named->curve;
    dc_audit_zone *zone = zone_of(audit, named);
    bool sale = curve->side == DC_SELL;
    if (!zone && curve->count > 0)
        dc_audit_report(audit, "period %d: %s has no result", curve->period + 1, named->zone);
    for (size_t i = 0; zone && i < curve->count; i++) {
        offer o = offer_of(zone, curve, i);
        add_simple(audit, zone, "at the margin", sale,
                   (const double[]){curve->price[i], curve->price_end[i]}, o.mw,
                   accepted_at_margin(zone, sale, &o));
    }
}

/* `numbers` gives each order's place among the accounts; without it, all go to the first. */
static void settle_curve(const dc_audit *audit, const dc_audit_zone *zone, const dc_curve *curve,
                         double zone_price, const int *numbers, dc_audit_account *accounts) {
    bool sale = curve->side == DC_SELL;
    double price = sale ? zone_price : -zone_price;
    double reached = fmin(price, far_limit(zone, sale));
    double hours = audit->period_h * (curve->extra_periods + 1);
    for (size_t i = 0; i < curve->count; i++) {
        dc_audit_account *own = &accounts[numbers ? numbers[i] : 0];
        offer o = offer_of(zone, curve, i);
        double accepted_mw = accepted_at_margin(zone, sale, &o);
        double wanted_mw = price < o.limit ? 0 : offered_mw(&o, reached, true);
        double cost = asked(&o, accepted_mw);
        double profit = price * accepted_mw - cost;
        own->order_count++;
        own->mwh += (sale ? accepted_mw : -accepted_mw) * hours;
        own->revenue += price * accepted_mw * hours;
        own->cost += cost * hours;
        own->uplift.make_whole += fmax(0, -profit) * hours;
        own->uplift.lost_opportunity += (price * wanted_mw - asked(&o, wanted_mw) - profit) * hours;
    }
}

void dc_audit_simple_accounts(const dc_audit *audit, const double *price, int *const *numbers,
                              dc_audit_account *accounts) {
    for (size_t i = 0; i < audit->stored.inputs.curves.count; i++) {
        const dc_named_curve *named = &audit->stored.inputs.curves.at[i];
        const dc_audit_zone *zone = zone_of(audit, named);
        if (zone && dc_audit_counts_in_totals(audit, zone))
            settle_curve(audit, zone, &named->curve, price[zone - audit->zones],
                         numbers ? numbers[i] : NULL, accounts);
    }
}

static dc_status add_from_view(dc_audit *audit, size_t count) {
    enum { DAY, PERIOD, ZONE, SIDE, PRICE, PRICE_END, MW, ACCEPTED_MW, ID, EXTRA_PERIODS };
    dc_result orders = {0};
    /* Most pools have no orders, and the query takes long to plan. */
    if (count > 0 || !audit->pool)
        DC_TRY(dc_audit_results(audit, dc_sql_verify_orders, &audit->batch.orders, &orders));
    if (count != orders.rows || (orders.rows + audit->orders.count == 0 && !audit->pool))
        dc_audit_report(audit, "%zu orders have a result, but %zu were imported", orders.rows,
                        count);
    for (size_t i = 0; i < orders.rows; i++) {
        const dc_value *row = dc_row(&orders, i);
        dc_audit_zone *zone = dc_audit_find_long_zone(audit, dc_as_int(row[PERIOD]), row[ZONE],
                                                      dc_as_int(row[EXTRA_PERIODS]));
        double prices[2] = {dc_as_real(row[PRICE]),
                            dc_audit_number(row[PRICE_END], dc_as_real(row[PRICE]))};
        if (zone)
            add_simple(audit, zone, dc_as_text(row[ID]), strcmp(dc_as_text(row[SIDE]), "sell") == 0,
                       prices, dc_as_real(row[MW]), dc_as_real(row[ACCEPTED_MW]));
    }
    return DAYCLEAR_OK;
}

dc_status dc_audit_orders(dc_audit *audit) {
    size_t count = 0;
    for (size_t i = 0; i < audit->stored.inputs.curves.count; i++)
        count += audit->stored.inputs.curves.at[i].curve.count;
    /* No view has the orders of a frontier's point. */
    audit->reads_views = !audit->point && count <= MOST_ORDERS_FROM_VIEWS;
    if (!audit->point)
        audit->summary->orders_checked += (long)(count + audit->orders.count);
    if (audit->reads_views)
        DC_TRY(add_from_view(audit, count));
    for (size_t i = 0; !audit->reads_views && i < audit->stored.inputs.curves.count; i++)
        add_at_margin(audit, &audit->stored.inputs.curves.at[i]);
    for (size_t i = 0; i < audit->zone_count + audit->long_count; i++)
        check_zone(audit, &audit->zones[i]);
    dc_audit_close_long_zones(audit);
    return DAYCLEAR_OK;
}
