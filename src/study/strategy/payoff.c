/* The producers' payoffs under their current bids, equation (B2), found by clearing the auction. */
#include "auction/auction.h"
#include "auction/curves/curve.h"
#include "market/lookup.h"
#include "study/strategy/ownership.h"

#include <string.h>

static dc_curve curve_of(const dc_sale *sale, int period) {
    return (dc_curve){period,           sale->zone,       DC_SELL,      1,
                      &sale->bid.price, &sale->bid.price, &sale->bid.mw};
}

/* Extra demand is a purchase at the price cap. Less demand is a sale at the floor. */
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

dc_status dc_game_day(const dc_bidding_game *game, int period, size_t demand_case,
                      const dc_producer *absent, dc_arena *arena, dc_day *day) {

    const dc_day *from = period == DC_WHOLE_DAY ? &game->whole : &game->single_periods[period];
    int first = period == DC_WHOLE_DAY ? 0 : period;
    *day = *from;
    memset(&day->curves, 0, sizeof day->curves);
    for (int t = 0; t < day->period_count; t++) {
        for (size_t i = 0; i < from->curves.count; i++)
            if (from->curves.at[i].period == t && from->curves.at[i].count > 0)
                DC_TRY(DC_PUSH(arena, &day->curves, from->curves.at[i]));
        DC_TRY(add_changes(&game->cases.at[demand_case].change_mw[dc_zone_slot(day, first + t, 0)],
                           t, arena, from, day));
        for (const dc_producer *p = game->producers.at;
             p < game->producers.at + game->producers.count; p++)
            for (size_t i = 0; p != absent && i < p->sales[first + t].count; i++)
                if (p->sales[first + t].at[i].bid.mw > 0)
                    DC_TRY(DC_PUSH(arena, &day->curves, curve_of(&p->sales[first + t].at[i], t)));
    }
    return DAYCLEAR_OK;
}

typedef struct {
    const dc_bidding_game *game;
    const dc_day *day;
    const dc_outcome *outcome;
    int first; /* the period of the whole day at which `day` starts */
    double probability;
    dc_game_result *result;
} payoff_sum;

static void pay(const payoff_sum *s, const dc_producer *p, int period, int zone, double mw,
                double cost) {
    dc_payoff *payoff = &s->result->payoffs[p - s->game->producers.at];
    double mwh = mw * s->probability * s->game->hours[s->first + period];
    payoff->volume_mwh += mwh;
    payoff->profit += mwh * (s->outcome->zones[dc_zone_slot(s->day, period, zone)].price - cost);
}

static void settle_period(const payoff_sum *s, int t, bool held) {
    const dc_bidding_game *game = s->game;
    const dc_zone_result *zones = &s->outcome->zones[dc_zone_slot(s->day, t, 0)];
    double hours = s->probability * game->hours[s->first + t];
    for (int zone = 0; zone < s->day->zone_count; zone++) {
        s->result->price[dc_zone_slot(s->day, t, zone)] +=
            zones[zone].priced ? s->probability * zones[zone].price : NAN;
        s->result->sold_mwh += zones[zone].repeated ? 0 : hours * zones[zone].sold_mw;
        s->result->consumer_cost +=
            zones[zone].repeated ? 0 : hours * zones[zone].bought_mw * zones[zone].price;
    }
    for (const dc_producer *p = game->producers.at; p < game->producers.at + game->producers.count;
         p++) {
        const dc_sales *sales = &p->sales[s->first + t];
        for (const dc_sale *sale = sales->at; sale < sales->at + sales->count; sale++) {
            dc_curve curve = curve_of(sale, t);
            pay(s, p, t, sale->zone,
                dc_curve_trade(s->day, &curve, zones[sale->zone].margin).accepted_mw, sale->cost);
        }
        for (int zone = 0; held && zone < s->day->zone_count; zone++)
            pay(s, p, t, zone, p->held_mw[dc_zone_slot(s->day, s->first, zone)], 0);
        s->result->payoffs[p - game->producers.at].profit -=
            held ? hours * p->held_cost[s->first] : 0;
    }
}

static void settle_verdict(const payoff_sum *s, const dc_verdict *verdict) {
    const dc_order *order = verdict->order;
    dc_seller seller = dc_seller_of(s->game, order->id, order->participant);
    for (size_t i = 0; seller.producer && order->side == DC_SELL && i < order->steps.count; i++)
        pay(s, seller.producer, order->steps.at[i].period, order->zone, verdict->step_mw[i],
            dc_given_or(seller.cost, order->steps.at[i].price));
}

dc_status dc_game_clear(const dc_bidding_game *game, int period, dc_arena *arena,
                        dc_game_result *result) {
    bool whole = period == DC_WHOLE_DAY;
    dc_clearing clearing = *game->clearing;
    if (whole && game->whole_day_limit_s > 0) {
        double limit_s = fmin(game->whole_day_limit_s, game->deadline_s - dc_seconds());
        clearing.time_limit_s = fmax(DC_LEAST_TIME_LIMIT_S, limit_s / (double)game->cases.count);
    }
    *result = (dc_game_result){.proven = true};
    DC_TRY(DC_ALLOC(arena, result->payoffs, game->producers.count));
    DC_TRY(DC_ALLOC(arena, result->price,
                    dc_zone_slot(game->day, whole ? game->day->period_count : 1, 0)));
    for (size_t i = 0; i < game->cases.count; i++) {
        dc_day day;
        dc_outcome outcome = {0};
        DC_TRY(dc_game_day(game, period, i, NULL, arena, &day));
        DC_TRY(dc_auction.clear(&day, &clearing, arena, &outcome));
        payoff_sum s = {game,  &day, &outcome, whole ? 0 : period, game->cases.at[i].probability,
                        result};
        for (int t = 0; t < day.period_count; t++)
            settle_period(&s, t, !whole);
        for (size_t at = 0; at < outcome.verdicts.count; at++)
            settle_verdict(&s, &outcome.verdicts.at[at]);
        result->proven = result->proven && outcome.status == DC_DAY_OPTIMAL;
    }
    return DAYCLEAR_OK;
}
