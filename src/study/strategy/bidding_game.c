/* Sets up the game: separates the producers' sales from the fringe, reads the demand scenarios, and
 * makes each period a market of its own. */
#include "study/strategy/bidding_game.h"

#include "base/c_locale.h"
#include "market/lookup.h"
#include "sampling/sampling.h"
#include "study/strategy/ownership.h"

#include <string.h>

static dc_status note_bidder(dc_arena *arena, dc_producer *p, const char **bidder) {
    for (size_t i = 0; i < p->bidders.count; i++) {
        if (strcmp(p->bidders.at[i], *bidder) == 0) {
            *bidder = p->bidders.at[i];
            return DAYCLEAR_OK;
        }
    }
    *bidder = dc_arena_text(arena, *bidder);
    DC_TRY(DC_CHECK(*bidder));
    return DC_PUSH(arena, &p->bidders, *bidder);
}

static dc_status add_sale(dc_bidding_game *game, dc_producer *p, const dc_curve *curve,
                          size_t order, dc_seller seller) {
    double from = curve->price[order];
    int steps = curve->price_end[order] == from ? 1 : DC_STRATEGY_STEPS_A_SLOPE;
    DC_TRY(note_bidder(game->arena, p, &seller.bidder));
    for (int i = 0; i < steps && curve->quantity_mw[order] > 0; i++) {
        dc_bid bid = {from + (curve->price_end[order] - from) * (i + 0.5) / steps,
                      curve->quantity_mw[order] / steps};
        DC_TRY(DC_PUSH(game->arena, &p->sales[curve->period],
                       (dc_sale){curve->zone, seller.bidder, dc_given_or(seller.cost, bid.price),
                                 bid.mw, bid.price, bid}));
    }
    return DAYCLEAR_OK;
}

/* Gives the curve's sales to the producers that own them, and the rest to the fringe. */
static dc_status split_curve(dc_bidding_game *game, const dc_named_curve *named) {
    dc_curve curve = named->curve;
    const char *ids = named->order_ids;
    const char *bidders = named->participants;
    double *rest = NULL;
    size_t room = curve.count;
    size_t kept = 0;
    curve.zone = dc_day_zone(game->day, named->zone);
    if (curve.side == DC_BUY)
        return DC_PUSH(game->arena, &game->whole.curves, curve);
    DC_TRY(DC_ALLOC(game->arena, rest, 3 * room));
    for (size_t i = 0, at = 0; i < room; at++) {
        char id[DC_NAME_SIZE];
        char bidder[DC_NAME_SIZE];
        dc_unpack_name(&ids, id);
        dc_unpack_name(&bidders, bidder);
        if (named->edits && !(named->edits[at].volume_factor > 0))
            continue;
        dc_seller seller = dc_seller_of(game, id, bidder);
        if (seller.producer)
            DC_TRY(add_sale(game, seller.producer, &curve, i, seller));
        rest[kept] = curve.price[i];
        rest[room + kept] = curve.price_end[i];
        rest[2 * room + kept] = curve.quantity_mw[i++];
        kept += !seller.producer;
    }
    return DC_PUSH(
        game->arena, &game->whole.curves,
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

static dc_status add_producers(dc_bidding_game *game, const char *names) {
    const dc_day *day = game->day;
    for (const char *at = names; at; at = strchr(at, ',') ? strchr(at, ',') + 1 : NULL) {
        at += strspn(at, " ");
        dc_producer p = {dc_arena_format(game->arena, "%.*s", (int)strcspn(at, ","), at)};
        DC_TRY(DC_CHECK(p.name));
        for (size_t i = 0; i < game->producers.count; i++)
            if (dc_equal_any_case(game->producers.at[i].name, p.name))
                return DC_FAIL(game->arena->error, "--participant names %s twice", p.name);
        DC_TRY(DC_ALLOC(game->arena, p.sales, day->period_count));
        DC_TRY(DC_ALLOC(game->arena, p.held_mw, dc_zone_slot(day, day->period_count, 0)));
        DC_TRY(DC_ALLOC(game->arena, p.held_cost, day->period_count));
        DC_TRY(DC_PUSH(game->arena, &game->producers, p));
    }
    memset(&game->whole.curves, 0, sizeof game->whole.curves);
    for (size_t i = 0; i < day->inputs->curves.count; i++)
        DC_TRY(split_curve(game, &day->inputs->curves.at[i]));
    for (dc_producer *p = game->producers.at; p < game->producers.at + game->producers.count; p++) {
        if (p->bidders.count == 0)
            return dc_refuse_producer(game, p);
        for (int t = 0; t < day->period_count; t++)
            dc_sort(p->sales[t].at, p->sales[t].count, sizeof(dc_sale), compare_sales);
    }
    return DAYCLEAR_OK;
}

static dc_status find_case(dc_bidding_game *game, const char *name, dc_demand_case **found) {
    dc_demand_case fresh = {name, NAN};
    for (*found = game->cases.at; *found < game->cases.at + game->cases.count; ++*found)
        if (strcmp((*found)->name, name) == 0)
            return DAYCLEAR_OK;
    DC_TRY(DC_ALLOC(game->arena, fresh.change_mw,
                    dc_zone_slot(game->day, game->day->period_count, 0)));
    DC_TRY(DC_PUSH(game->arena, &game->cases, fresh));
    *found = &game->cases.at[game->cases.count - 1];
    return DAYCLEAR_OK;
}

static dc_status take_change(dc_bidding_game *game, const dc_record *row) {
    dc_demand_case *own = NULL;
    int zone = dc_day_zone(game->day, row->demand_scenario.zone);
    double *hours = &game->hours[row->period - 1];
    if (zone < 0)
        return DC_FAIL(game->arena->error, "demand_scenarios has the unknown zone %s",
                       row->demand_scenario.zone);
    DC_TRY(find_case(game, row->demand_scenario.scenario, &own));
    if (fabs(own->probability - row->demand_scenario.probability) > 0)
        return DC_FAIL(game->arena->error, "demand scenario %s has two probabilities", own->name);
    if (fabs(*hours - row->demand_scenario.hours) > 0)
        return DC_FAIL(game->arena->error, "demand_scenarios gives period %d two numbers of hours",
                       row->period);
    own->probability = fmax(own->probability, row->demand_scenario.probability);
    own->change_mw[dc_zone_slot(game->day, row->period - 1, zone)] = row->demand_scenario.change_mw;
    *hours = fmax(*hours, row->demand_scenario.hours);
    return DAYCLEAR_OK;
}

static dc_status add_cases(dc_bidding_game *game) {
    const dc_records *rows = &game->day->inputs->records[DC_DEMAND_SCENARIOS];
    dc_demand_case *only = NULL;
    double *probability = NULL;
    DC_TRY(DC_ALLOC(game->arena, game->hours, game->day->period_count));
    for (int t = 0; t < game->day->period_count; t++)
        game->hours[t] = NAN;
    for (size_t i = 0; i < rows->count && rows->at[i].period <= game->day->period_count; i++)
        DC_TRY(take_change(game, &rows->at[i]));
    for (int t = 0; t < game->day->period_count; t++)
        game->hours[t] = dc_given_or(game->hours[t], game->day->period_h);
    if (game->cases.count == 0)
        DC_TRY(find_case(game, "", &only));
    DC_TRY(DC_ALLOC(game->arena, probability, game->cases.count));
    for (size_t i = 0; i < game->cases.count; i++)
        probability[i] = game->cases.at[i].probability;
    DC_TRY(dc_check_probabilities(probability, game->cases.count, "the demand scenarios",
                                  game->arena->error));
    for (size_t i = 0; i < game->cases.count; i++)
        game->cases.at[i].probability = probability[i];
    return DAYCLEAR_OK;
}

/* Fixes a step of a block or complex order at its volume in the base run, as a border flow. A
 * fringe step with its own price still follows the market price, unless a load gradient ties it to
 * other periods. */
static dc_status fix_step(dc_bidding_game *game, const dc_verdict *verdict, size_t index) {
    const dc_order *order = verdict->order;
    const dc_step *step = &order->steps.at[index];
    dc_day *single = &game->single_periods[step->period];
    dc_seller seller = dc_seller_of(game, order->id, order->participant);
    bool own = seller.producer && order->side == DC_SELL;
    bool follows =
        !own && dc_order_type_has(order->type, DC_WITH_PRICED_STEPS) &&
        (verdict->accepted ? isinf(fmin(order->ramp_up_mw, order->ramp_down_mw)) : step->stop);
    double held_mw = !follows ? verdict->step_mw[index] : verdict->accepted ? step->min_mw : 0;
    single->border_export_mw[order->zone] += order->side == DC_SELL ? -held_mw : held_mw;
    if (own) {
        seller.producer->held_mw[dc_zone_slot(game->day, step->period, order->zone)] += held_mw;
        seller.producer->held_cost[step->period] += held_mw * dc_given_or(seller.cost, step->price);
    }
    if (!follows)
        return DAYCLEAR_OK;
    const double *mw =
        dc_arena_copy(game->arena, &(double){step->quantity_mw - held_mw}, 1, sizeof *mw);
    DC_TRY(DC_CHECK(mw));
    return DC_PUSH(game->arena, &single->curves,
                   (dc_curve){0, order->zone, order->side, 1, &step->price, &step->price, mw});
}

static dc_status extract_period(dc_bidding_game *game, int period) {
    const dc_day *day = &game->whole;
    size_t first = dc_zone_slot(day, period, 0);
    dc_day *single = &game->single_periods[period];
    *single = (dc_day){day->date,
                       1,
                       day->period_h,
                       day->basis,
                       day->price_floor,
                       day->price_cap,
                       true,
                       true,
                       .price_pick = day->price_pick,
                       .zone_count = day->zone_count,
                       day->zones,
                       .in_region = &day->in_region[first],
                       .lines = day->lines,
                       &day->capacities[dc_line_slot(day, period, 0)]};
    single->border_export_mw = dc_arena_copy(game->arena, &day->border_export_mw[first],
                                             (size_t)day->zone_count, sizeof(double));
    DC_TRY(DC_CHECK(single->border_export_mw));
    for (size_t i = 0; i < day->curves.count; i++) {
        dc_curve curve = day->curves.at[i];
        curve.period = 0;
        if (day->curves.at[i].period == period)
            DC_TRY(DC_PUSH(game->arena, &single->curves, curve));
    }
    for (size_t i = 0; i < day->limits.count; i++) {
        dc_flow_limit limit = day->limits.at[i];
        limit.period = 0;
        if (day->limits.at[i].period == period)
            DC_TRY(DC_PUSH(game->arena, &single->limits, limit));
    }
    return DAYCLEAR_OK;
}

dc_status dc_game_open(dc_bidding_game *game, const char *names, const dc_outcome *base) {

    game->whole = *game->day;
    DC_TRY(add_producers(game, names));
    DC_TRY(add_cases(game));
    DC_TRY(DC_ALLOC(game->arena, game->single_periods, game->day->period_count));
    for (int t = 0; t < game->day->period_count; t++)
        DC_TRY(extract_period(game, t));
    for (size_t i = 0; i < base->verdicts.count; i++)
        for (size_t at = 0; at < base->verdicts.at[i].order->steps.count; at++)
            DC_TRY(fix_step(game, &base->verdicts.at[i], at));
    return DAYCLEAR_OK;
}
