#include "study/strategy/bidding_game.h"

#include "base/c_locale.h"
#include "market/roster.h"
#include "sampling/sampling.h"
#include "study/strategy/ownership.h"

#include <string.h>

/* A sale that slopes counts as so many steps. */
enum { STEPS_A_SLOPE = 10 };

static dc_status note_bidder(dc_arena *arena, dc_producer *p, const char **bidder) {
    for (size_t i = 0; i < p->bidders.count; i++) {
        if (strcmp(p->bidders.at[i], *bidder) == 0) {
            *bidder = p->bidders.at[i];
            return DAYCLEAR_OK;
        }
    }
    DC_TRY(DC_CHECK(*bidder = dc_arena_text(arena, *bidder)));
    return DC_PUSH(arena, &p->bidders, *bidder);
}

static dc_status add_sale(dc_contest *c, dc_producer *p, const dc_curve *curve, size_t order,
                          dc_seller seller) {
    double from = curve->price[order];
    int steps = curve->price_end[order] == from ? 1 : STEPS_A_SLOPE;
    DC_TRY(note_bidder(c->arena, p, &seller.bidder));
    for (int i = 0; i < steps && curve->quantity_mw[order] > 0; i++) {
        dc_offered bid = {from + (curve->price_end[order] - from) * (i + 0.5) / steps,
                          curve->quantity_mw[order] / steps};
        DC_TRY(DC_PUSH(c->arena, &p->sales[curve->period],
                       (dc_sale){curve->zone, seller.bidder, dc_given_or(seller.cost, bid.price),
                                 bid.mw, bid.price, bid}));
    }
    return DAYCLEAR_OK;
}

static dc_status split_curve(dc_contest *c, const dc_named_curve *named) {
    dc_curve curve = named->curve;
    const char *ids = named->order_ids;
    const char *bidders = named->participants;
    double *rest = NULL;
    size_t room = curve.count;
    size_t kept = 0;
    curve.zone = dc_day_zone(c->day, named->zone);
    if (curve.side == DC_BUY)
        return DC_PUSH(c->arena, &c->whole.curves, curve);
    DC_TRY(DC_ALLOC(c->arena, rest, 3 * room));
    for (size_t i = 0, at = 0; i < room; at++) {
        char id[DC_NAME_SIZE];
        char bidder[DC_NAME_SIZE];
        dc_unpack_name(&ids, id);
        dc_unpack_name(&bidders, bidder);
        if (named->edits && !(named->edits[at].volume_factor > 0))
            continue;
        dc_seller seller = dc_seller_of(c, id, bidder);
        if (seller.producer)
            DC_TRY(add_sale(c, seller.producer, &curve, i, seller));
        rest[kept] = curve.price[i];
        rest[room + kept] = curve.price_end[i];
        rest[2 * room + kept] = curve.quantity_mw[i++];
        kept += !seller.producer;
    }
    return DC_PUSH(
        c->arena, &c->whole.curves,
        (dc_curve){curve.period, curve.zone, DC_SELL, kept, rest, rest + room, rest + 2 * room});
}

static int compare_sales(const void *a, const void *b) {
    const dc_sale *left = a;
    const dc_sale *right = b;
    int order = left->zone != right->zone ? DC_COMPARE(left->zone, right->zone)
                                          : DC_COMPARE(left->cost, right->cost);
    order = order ? order : strcmp(left->bidder, right->bidder);
    return order ? order : DC_COMPARE(left->mw, right->mw);
}

static dc_status add_producers(dc_contest *c, const char *names) {
    const dc_day *day = c->day;
    for (const char *at = names; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        at += strspn(at, " ");
        dc_producer p = {dc_arena_format(c->arena, "%.*s", (int)strcspn(at, ","), at)};
        DC_TRY(DC_CHECK(p.name));
        for (size_t i = 0; i < c->producers.count; i++)
            if (dc_equal_any_case(c->producers.at[i].name, p.name))
                return DC_FAIL(c->arena->error, "--participant names %s twice", p.name);
        DC_TRY(DC_ALLOC(c->arena, p.sales, day->period_count));
        DC_TRY(DC_ALLOC(c->arena, p.held_mw, dc_zone_slot(day, day->period_count, 0)));
        DC_TRY(DC_ALLOC(c->arena, p.held_cost, day->period_count));
        DC_TRY(DC_PUSH(c->arena, &c->producers, p));
    }
    memset(&c->whole.curves, 0, sizeof c->whole.curves);
    for (size_t i = 0; i < day->inputs->curves.count; i++)
        DC_TRY(split_curve(c, &day->inputs->curves.at[i]));
    for (dc_producer *p = c->producers.at; p < c->producers.at + c->producers.count; p++) {
        if (p->bidders.count == 0)
            return dc_refuse_producer(c, p);
        for (int t = 0; t < day->period_count; t++)
            dc_sort(p->sales[t].at, p->sales[t].count, sizeof(dc_sale), compare_sales);
    }
    return DAYCLEAR_OK;
}

static dc_status find_case(dc_contest *c, const char *name, dc_demand_case **found) {
    dc_demand_case fresh = {name, NAN};
    for (*found = c->cases.at; *found < c->cases.at + c->cases.count; ++*found)
        if (strcmp((*found)->name, name) == 0)
            return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(c->arena, fresh.change_mw, dc_zone_slot(c->day, c->day->period_count, 0)));
    DC_TRY(DC_PUSH(c->arena, &c->cases, fresh));
    *found = &c->cases.at[c->cases.count - 1];
    return DAYCLEAR_OK;
}

static dc_status take_change(dc_contest *c, const dc_record *row) {
    dc_demand_case *own = NULL;
    int zone = dc_day_zone(c->day, row->demand_scenario.zone);
    double *hours = &c->hours[row->period - 1];
    if (zone < 0)
        return DC_FAIL(c->arena->error, "demand_scenarios has the unknown zone %s",
                       row->demand_scenario.zone);
    DC_TRY(find_case(c, row->demand_scenario.scenario, &own));
    if (fabs(own->probability - row->demand_scenario.probability) > 0)
        return DC_FAIL(c->arena->error, "demand scenario %s has two probabilities", own->name);
    if (fabs(*hours - row->demand_scenario.hours) > 0)
        return DC_FAIL(c->arena->error, "demand_scenarios gives period %d two numbers of hours",
                       row->period);
    own->probability = fmax(own->probability, row->demand_scenario.probability);
    own->change_mw[dc_zone_slot(c->day, row->period - 1, zone)] = row->demand_scenario.change_mw;
    *hours = fmax(*hours, row->demand_scenario.hours);
    return DAYCLEAR_OK;
}

static dc_status add_cases(dc_contest *c) {
    const dc_records *rows = &c->day->inputs->records[DC_DEMAND_SCENARIOS];
    dc_demand_case *only = NULL;
    double *probability = NULL;
    DC_TRY(DC_ALLOC(c->arena, c->hours, c->day->period_count));
    for (int t = 0; t < c->day->period_count; t++)
        c->hours[t] = NAN;
    for (size_t i = 0; i < rows->count && rows->at[i].period <= c->day->period_count; i++)
        DC_TRY(take_change(c, &rows->at[i]));
    for (int t = 0; t < c->day->period_count; t++)
        c->hours[t] = dc_given_or(c->hours[t], c->day->period_h);
    if (c->cases.count == 0)
        DC_TRY(find_case(c, "", &only));
    DC_TRY(DC_ALLOC(c->arena, probability, c->cases.count));
    for (size_t i = 0; i < c->cases.count; i++)
        probability[i] = c->cases.at[i].probability;
    DC_TRY(dc_check_probabilities(probability, c->cases.count, "the demand scenarios",
                                  c->arena->error));
    for (size_t i = 0; i < c->cases.count; i++)
        c->cases.at[i].probability = probability[i];
    return DAYCLEAR_OK;
}

/* The fringe's steps go on following the price, unless a ramp ties them. */
static dc_status hold_step(dc_contest *c, const dc_verdict *verdict, size_t index) {
    const dc_order *order = verdict->order;
    const dc_step *step = &order->steps.at[index];
    dc_day *alone = &c->alone[step->period];
    dc_seller seller = dc_seller_of(c, order->id, order->participant);
    bool own = seller.producer && order->side == DC_SELL;
    bool follows =
        !own && dc_order_type_has(order->type, DC_WITH_PRICED_STEPS) &&
        (verdict->accepted ? isinf(fmin(order->ramp_up_mw, order->ramp_down_mw)) : step->stop);
    double held_mw = !follows ? verdict->step_mw[index] : verdict->accepted ? step->min_mw : 0;
    alone->border_export_mw[order->zone] += order->side == DC_SELL ? -held_mw : held_mw;
    if (own) {
        seller.producer->held_mw[dc_zone_slot(c->day, step->period, order->zone)] += held_mw;
        seller.producer->held_cost[step->period] += held_mw * dc_given_or(seller.cost, step->price);
    }
    if (!follows)
        return DAYCLEAR_OK;
    const double *mw =
        dc_arena_copy(c->arena, &(double){step->quantity_mw - held_mw}, 1, sizeof *mw);
    DC_TRY(DC_CHECK(mw));
    return DC_PUSH(c->arena, &alone->curves,
                   (dc_curve){0, order->zone, order->side, 1, &step->price, &step->price, mw});
}

static dc_status set_apart(dc_contest *c, int period) {
    const dc_day *day = &c->whole;
    size_t first = dc_zone_slot(day, period, 0);
    dc_day *alone = &c->alone[period];
    *alone = (dc_day){day->date,
                      1,
                      day->period_h,
                      day->basis,
                      day->price_floor,
                      day->price_cap,
                      true,
                      true,
                      day->price_pick,
                      day->zone_count,
                      day->zones,
                      .in_region = &day->in_region[first],
                      .lines = day->lines,
                      &day->capacities[dc_line_slot(day, period, 0)]};
    DC_TRY(
        DC_CHECK(alone->border_export_mw = dc_arena_copy(c->arena, &day->border_export_mw[first],
                                                         (size_t)day->zone_count, sizeof(double))));
    for (size_t i = 0; i < day->curves.count; i++) {
        dc_curve curve = day->curves.at[i];
        curve.period = 0;
        if (day->curves.at[i].period == period)
            DC_TRY(DC_PUSH(c->arena, &alone->curves, curve));
    }
    for (size_t i = 0; i < day->limits.count; i++) {
        dc_flow_limit limit = day->limits.at[i];
        limit.period = 0;
        if (day->limits.at[i].period == period)
            DC_TRY(DC_PUSH(c->arena, &alone->limits, limit));
    }
    return DAYCLEAR_OK;
}

dc_status dc_contest_open(dc_contest *contest, const char *names, const dc_outcome *base) {
    dc_contest *c = contest;
    c->whole = *c->day;
    DC_TRY(add_producers(c, names));
    DC_TRY(add_cases(c));
    DC_TRY(DC_ALLOC(c->arena, c->alone, c->day->period_count));
    for (int t = 0; t < c->day->period_count; t++)
        DC_TRY(set_apart(c, t));
    for (size_t i = 0; i < base->verdicts.count; i++)
        for (size_t at = 0; at < base->verdicts.at[i].order->steps.count; at++)
            DC_TRY(hold_step(c, &base->verdicts.at[i], at));
    return DAYCLEAR_OK;
}
