/* An auction's settlement, (P1) to (P8). Simple orders count in the totals but get no statement
 * here: see participant_totals.h. */
#include "auction/curves/record.h"
#include "auction/network/gains.h"
#include "auction/prices/response.h"
#include "auction/prices/rules.h"
#include "pricing/simple_orders.h"
#include "pricing/task.h"

#include <string.h>

static bool is_marginal(const dc_pricing_task *task, const dc_settlement *s) {
    const dc_settlement *marginal = task->outcome->marginal;
    size_t cells = dc_zone_slot(task->day, task->day->period_count, 0);
    return !marginal || memcmp(marginal->price, s->price, cells * sizeof *s->price) == 0;
}

static dc_status publish(const dc_pricing_task *task, bool with_range, size_t slot,
                         const char *location, dc_settlement *s) {
    const dc_zone_result *zone = &task->outcome->zones[slot];
    return DC_PUSH(task->arena, &s->published,
                   (dc_price){location, (int)(slot / (size_t)task->day->zone_count), s->price[slot],
                              with_range ? zone->price_low : NAN,
                              with_range ? zone->price_high : NAN, NAN});
}

/* An area with a book of its own in the period keeps that book's price. */
static bool has_own_price(const dc_pricing_task *task, const dc_zone_area *area) {
    const dc_day *day = task->day;
    for (int zone = 0; zone < day->zone_count; zone++)
        if (zone != area->zone && strcmp(day->zones[zone], area->area) == 0)
            return task->outcome->zones[dc_zone_slot(day, area->period, zone)].priced;
    return false;
}

/* A zone's price is published under the names of its areas. If the prices are not the marginal
 * ones, it is also published under the zone's own name, which the view needs for its orders. */
static dc_status publish_all(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    bool with_range = !task->outcome->marginal;
    bool marginal = is_marginal(task, s);
    size_t cells = dc_zone_slot(day, day->period_count, 0);
    bool *published = NULL;
    DC_TRY(DC_ALLOC(task->arena, published, cells));
    for (const dc_zone_area *area = day->areas.at; area < day->areas.at + day->areas.count;
         area++) {
        size_t slot = dc_zone_slot(day, area->period, area->zone);
        if (!task->outcome->zones[slot].priced || has_own_price(task, area))
            continue;
        published[slot] |= marginal || strcmp(area->area, day->zones[area->zone]) == 0;
        DC_TRY(publish(task, with_range, slot, area->area, s));
    }
    for (size_t slot = 0; slot < cells; slot++)
        if (task->outcome->zones[slot].priced && !published[slot])
            DC_TRY(publish(task, with_range, slot, day->zones[slot % (size_t)day->zone_count], s));
    return DAYCLEAR_OK;
}

/* Most orders lie to one side of both the margin and the price, and so lose nothing. */
static void add_uplift(const dc_pricing_task *task, const dc_curve *curve, const double *price,
                       dc_statement *sum) {
    dc_priced_curve priced;
    if (!dc_price_curve(task->day, task->outcome, curve, price, &priced) ||
        priced.price == priced.margin.price)
        return;
    for (size_t i = 0; i < curve->count; i++)
        if (dc_simple_order_may_lose(&priced, i))
            dc_add_simple_order(&priced, i, sum);
}

static void settle_zones(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    for (size_t slot = 0; slot < dc_zone_slot(day, day->period_count, 0); slot++) {
        const dc_zone_result *zone = &task->outcome->zones[slot];
        double rate = dc_is_settled(zone) ? s->price[slot] * day->period_h : 0;
        s->load_payment += rate * zone->bought_mw;
        s->export_payment += rate * day->border_export_mw[slot];
        s->seller_revenue += rate * zone->sold_mw;
    }
    dc_statement sum = {0};
    for (size_t i = 0; i < day->curves.count; i++)
        add_uplift(task, &day->curves.at[i], s->price, &sum);
    for (size_t i = 0; i < day->long_curves.count; i++)
        add_uplift(task, &day->long_curves.at[i], s->price, &sum);
    s->make_whole += sum.make_whole;
    s->lost_opportunity += sum.lost_opportunity;
}

/* Congestion rent, and the network's lost opportunity (P5). */
static void settle_network(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++) {
        const dc_line *line = &day->lines.at[slot % day->lines.count];
        const dc_capacity *capacity = &day->capacities[slot];
        size_t first = dc_zone_slot(day, (int)(slot / day->lines.count), 0);
        if (!task->outcome->flows[slot].cleared ||
            !dc_is_settled(&task->outcome->zones[first + (size_t)line->from]))
            continue;
        double spread =
            (s->price[first + (size_t)line->to] - s->price[first + (size_t)line->from]) *
            day->period_h;
        double rent = spread * task->outcome->flows[slot].flow_mw;
        s->congestion_rent += rent;
        s->network_lost_opportunity +=
            fmax(spread * capacity->forward_mw, -spread * capacity->reverse_mw) - rent;
    }
    const dc_flow_limit *limit = day->limits.at;
    for (const dc_limit_price *own = s->limits.at; own < s->limits.at + s->limits.count; own++) {
        while (limit->name != own->line || limit->period != own->period)
            limit++;
        s->congestion_rent += own->price * (limit->margin_mw - own->room_mw) * day->period_h;
        s->network_lost_opportunity += own->price * own->room_mw * day->period_h;
    }
}

/* The same where the network has more than capacities (A21). Its rent is all that the zones leave
 * over, tariffs too. Clipped prices fit no flows, so the network is judged at the duals behind
 * them. */
static dc_status settle_network_terms(const dc_pricing_task *task, dc_settlement *s) {
    const dc_day *day = task->day;
    dc_network network;
    double *price = s->price;
    double *gain = NULL;
    DC_TRY(dc_network_build(day, task->arena, &network));
    if (is_marginal(task, s))
        DC_TRY(dc_unclipped_prices(day, task->outcome, task->arena, &price));
    DC_TRY(dc_find_arc_gains(&network, price, s->limits.at, s->limits.count, task->arena, &gain));
    s->congestion_rent = s->load_payment + s->export_payment - s->seller_revenue;
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++)
        if (task->outcome->flows[slot].cleared)
            s->network_lost_opportunity +=
                dc_line_lost_gain(day, slot, gain, task->outcome->flows[slot].flow_mw) *
                day->period_h;
    for (size_t i = 0; i < s->limits.count; i++)
        s->network_lost_opportunity +=
            s->limits.at[i].price * s->limits.at[i].room_mw * day->period_h;
    return DAYCLEAR_OK;
}

/* A flexible order's starts share one statement. */
static dc_statement statement_of(const dc_responses *r, dc_choices outcome, int index,
                                 const double *price) {
    const dc_book *book = r->book;
    const dc_order *order = book->bids[index].order;
    double hours = book->day->period_h;
    bool flexible = dc_order_type_has(order->type, DC_WITH_START_WINDOW);
    dc_statement own = {order->id, order->participant};
    for (int i = flexible ? book->bids[index].first_in_group : index; i != DC_NONE;
         i = flexible ? book->bids[i].next_in_group : DC_NONE) {
        const dc_book_order *bid = &book->bids[i];
        for (size_t at = 0; at < bid->leg_count; at++)
            own.energy_mwh += bid->sign * outcome.leg_mw[bid->first_leg + at] * hours;
        own.energy_revenue += dc_choice_revenue(book, outcome, i, price) * hours;
        own.cost += dc_choice_cost(book, outcome, i) * hours;
        own.lost_opportunity +=
            (dc_choice_revenue(book, r->best, i, price) - dc_choice_cost(book, r->best, i)) * hours;
    }
    own.lost_opportunity -= own.energy_revenue - own.cost;
    return own;
}

static dc_status settle_orders(const dc_pricing_task *task, const dc_book *book, dc_responses *r,
                               dc_settlement *s) {
    dc_choices outcome;
    dc_surpluses surpluses;
    double *price = NULL;
    DC_TRY(DC_ALLOC(task->arena, price, book->cell_count));
    memcpy(price, s->price, book->zone_cell_count * sizeof *price);
    dc_book_average_prices(book, price);
    DC_TRY(dc_choices_of(book, task->outcome, &outcome));
    DC_TRY(dc_surpluses_new(book, &surpluses));
    DC_TRY(dc_responses_open(book, r));
    DC_TRY(dc_respond(r, price));
    dc_surpluses_of_clearing(book, &(dc_fixed_clearing){outcome.accepted, .leg_mw = outcome.leg_mw},
                             price, price, &surpluses);
    bool marginal = is_marginal(task, s);
    for (size_t i = 0; i < task->outcome->verdicts.count; i++) {
        const dc_verdict *verdict = &task->outcome->verdicts.at[i];
        int index = (int)(verdict->order - task->day->orders.at);
        dc_statement own = statement_of(r, outcome, index, price);
        own.make_whole = marginal ? verdict->loss : surpluses.loss[index] * task->day->period_h;
        if (fabs(own.lost_opportunity) < dc_money_noise(&book->bids[index]))
            own.lost_opportunity = 0;
        DC_TRY(dc_add_statement(task, own, s));
    }
    return DAYCLEAR_OK;
}

dc_status dc_settle_auction(const dc_pricing_task *task, dc_settlement *settlement) {
    DC_TRY(publish_all(task, settlement));
    settle_zones(task, settlement);
    if (dc_day_has_network_terms(task->day))
        DC_TRY(settle_network_terms(task, settlement));
    else
        settle_network(task, settlement);
    if (task->day->orders.count) {
        dc_book book;
        dc_responses responses = {0};
        DC_TRY(dc_book_list_orders(task->day, task->arena, &book));
        dc_status status = settle_orders(task, &book, &responses, settlement);
        dc_lp_free(responses.model.lp);
        DC_TRY(status);
    }
    dc_total_lost_opportunity(settlement);
    settlement->dual_value = task->outcome->welfare + settlement->lost_opportunity;
    return DAYCLEAR_OK;
}
