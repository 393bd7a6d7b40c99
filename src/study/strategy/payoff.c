/* What standing bids pay, by the ordinary engine. */
#include "auction/auction.h"
#include "auction/curves/curve.h"
#include "market/roster.h"
#include "study/strategy/ownership.h"

#include <string.h>

static dc_curve curve_of(const dc_sale *sale, int period) {
    return (dc_curve){period,           sale->zone,       DC_SELL,      1,
                      &sale->bid.price, &sale->bid.price, &sale->bid.mw};
}

/* More demand bids the cap; less is met by a sale at the floor. */
static dc_status add_changes(const double *change_mw, int period, dc_arena *arena,
                             const dc_day *from, dc_day *day) {
    for (int zone = 0; zone < day->zone_count; zone++) {
        const double *price = change_mw[zone] > 0 ? &from->price_cap : &from->price_floor;
        if (change_mw[zone] == 0)
            continue;
        const double *mw = dc_arena_copy(arena, &(double){fabs(change_mw[zone])}, 1, sizeof *mw);
        DC_TRY(DC_CHECK(mw));
        DC_TRY(DC_PUSH(
            arena, &day->curves,
            (dc_curve){period, zone, change_mw[zone] > 0 ? DC_BUY : DC_SELL, 1, price, price, mw}));
    }
    return DAYCLEAR_OK;
}

dc_status dc_contest_day(const dc_contest *contest, int period, size_t demand_case,
                         const dc_producer *absent, dc_arena *arena, dc_day *day) {
    const dc_contest *c = contest;
    const dc_day *from = period == DC_WHOLE_DAY ? &c->whole : &c->alone[period];
    int first = period == DC_WHOLE_DAY ? 0 : period;
    *day = *from;
    memset(&day->curves, 0, sizeof day->curves);
    for (int t = 0; t < day->period_count; t++) {
        for (size_t i = 0; i < from->curves.count; i++)
            if (from->curves.at[i].period == t && from->curves.at[i].count > 0)
                DC_TRY(DC_PUSH(arena, &day->curves, from->curves.at[i]));
        DC_TRY(add_changes(&c->cases.at[demand_case].change_mw[dc_zone_slot(day, first + t, 0)], t,
                           arena, from, day));
        for (const dc_producer *p = c->producers.at; p < c->producers.at + c->producers.count; p++)
            for (size_t i = 0; p != absent && i < p->sales[first + t].count; i++)
                if (p->sales[first + t].at[i].bid.mw > 0)
                    DC_TRY(DC_PUSH(arena, &day->curves, curve_of(&p->sales[first + t].at[i], t)));
    }
    return DAYCLEAR_OK;
}

typedef struct {
    const dc_contest *contest;
    const dc_day *day;
    const dc_outcome *outcome;
    int first; /* the whole day's period that this one's first is */
    double probability;
    dc_takings *takings;
} settling;

static void pay(const settling *s, const dc_producer *p, int period, int zone, double mw,
                double cost) {
    dc_payoff *payoff = &s->takings->payoffs[p - s->contest->producers.at];
    double mwh = mw * s->probability * s->contest->hours[s->first + period];
    payoff->volume_mwh += mwh;
    payoff->profit += mwh * (s->outcome->zones[dc_zone_slot(s->day, period, zone)].price - cost);
}

static void settle_period(const settling *s, int t, bool held) {
    const dc_contest *c = s->contest;
    const dc_zone_result *zones = &s->outcome->zones[dc_zone_slot(s->day, t, 0)];
    double hours = s->probability * c->hours[s->first + t];
    for (int zone = 0; zone < s->day->zone_count; zone++) {
        s->takings->price[dc_zone_slot(s->day, t, zone)] +=
            zones[zone].priced ? s->probability * zones[zone].price : NAN;
        s->takings->sold_mwh += zones[zone].repeated ? 0 : hours * zones[zone].sold_mw;
        s->takings->consumer_cost +=
            zones[zone].repeated ? 0 : hours * zones[zone].bought_mw * zones[zone].price;
    }
    for (const dc_producer *p = c->producers.at; p < c->producers.at + c->producers.count; p++) {
        const dc_sales *sales = &p->sales[s->first + t];
        for (const dc_sale *sale = sales->at; sale < sales->at + sales->count; sale++) {
            dc_curve curve = curve_of(sale, t);
            pay(s, p, t, sale->zone,
                dc_curve_trade(s->day, &curve, zones[sale->zone].margin).accepted_mw, sale->cost);
        }
        for (int zone = 0; held && zone < s->day->zone_count; zone++)
            pay(s, p, t, zone, p->held_mw[dc_zone_slot(s->day, s->first, zone)], 0);
        s->takings->payoffs[p - c->producers.at].profit -=
            held ? hours * p->held_cost[s->first] : 0;
    }
}

static void settle_verdict(const settling *s, const dc_verdict *verdict) {
    const dc_order *order = verdict->order;
    dc_seller seller = dc_seller_of(s->contest, order->id, order->participant);
    for (size_t i = 0; seller.producer && order->side == DC_SELL && i < order->steps.count; i++)
        pay(s, seller.producer, order->steps.at[i].period, order->zone, verdict->step_mw[i],
            dc_given_or(seller.cost, order->steps.at[i].price));
}

dc_status dc_contest_clear(const dc_contest *contest, int period, dc_arena *arena,
                           dc_takings *takings) {
    const dc_contest *c = contest;
    bool whole = period == DC_WHOLE_DAY;
    *takings = (dc_takings){.proven = true};
    DC_TRY(DC_ALLOC(arena, takings->payoffs, c->producers.count));
    DC_TRY(
        DC_ALLOC(arena, takings->price, dc_zone_slot(c->day, whole ? c->day->period_count : 1, 0)));
    for (size_t i = 0; i < c->cases.count; i++) {
        dc_day day;
        dc_outcome outcome = {0};
        DC_TRY(dc_contest_day(c, period, i, NULL, arena, &day));
        DC_TRY(dc_auction.clear(&day, c->clearing, arena, &outcome));
        settling s = {c, &day, &outcome, whole ? 0 : period, c->cases.at[i].probability, takings};
        for (int t = 0; t < day.period_count; t++)
            settle_period(&s, t, !whole);
        for (size_t at = 0; at < outcome.verdicts.count; at++)
            settle_verdict(&s, &outcome.verdicts.at[at]);
        takings->proven = takings->proven && outcome.status == DC_DAY_OPTIMAL;
    }
    return DAYCLEAR_OK;
}
