#include "auction/orders/book.h"

#include "auction/curves/record.h"
#include "auction/orders/relations.h"
#include "auction/orders/symmetry.h"
#include "base/parallel.h"

#include <math.h>

static dc_status add_free_steps(dc_book *book, int index, size_t at) {
    const dc_book_order *bid = &book->bids[index];
    const dc_leg *leg = &bid->legs[at];
    dc_cell *cell = &book->cells[leg->cell];
    dc_free_step step = {index, bid->first_leg + at, .sign = bid->sign, .price = leg->price};
    /* While a ramped order is accepted, its steps depend on each other and stay off the curve. */
    if (leg->free_mw > 0 && (!bid->ramped || leg->stop)) {
        step.mw = leg->free_mw;
        step.base = leg->stop;
        step.slope = bid->ramped ? -1 : !leg->stop;
        DC_TRY(DC_PUSH(book->arena, &cell->free_steps, step));
    }
    /* A scheduled stop's minimum volume is free too, once its order is rejected. */
    if (leg->stop && leg->firm_mw > 0 && dc_is_within_reach(bid, leg, cell->limits)) {
        step.mw = leg->firm_mw;
        step.base = 1;
        step.slope = -1;
        DC_TRY(DC_PUSH(book->arena, &cell->free_steps, step));
    }
    return DAYCLEAR_OK;
}

/* Whether the order's volumes could change by more than its ramps allow. */
static bool ramps_matter(const dc_order *order) {
    double most_mw = 0;
    double period_mw = 0;
    for (size_t i = 0; i < order->steps.count; i++) {
        const dc_step *step = &order->steps.at[i];
        period_mw = step->quantity_mw + (i > 0 && step[-1].period == step->period ? period_mw : 0);
        most_mw = fmax(most_mw, period_mw);
    }
    return most_mw > fmin(order->ramp_up_mw, order->ramp_down_mw);
}

static size_t cell_of(const dc_book *book, const dc_order *order, const dc_step *step) {
    if (order->extra_periods == 0)
        return dc_zone_slot(book->day, step->period, order->zone);
    return book->zone_cell_count +
           dc_long_slot(book->day, step->period, order->zone, order->extra_periods);
}

static dc_status add_bid(dc_book *book, int index) {
    const dc_order *order = &book->day->orders.at[index];
    dc_book_order *bid = &book->bids[index];
    *bid = (dc_book_order){.order = order,
                           .sign = dc_supply_sign(order->side),
                           .leg_count = order->steps.count,
                           .first_leg = book->leg_count,
                           .fixed_cost = order->fixed_term / book->day->period_h,
                           .curtailable = order->min_ratio < 1,
                           .ramped = ramps_matter(order),
                           .length = order->extra_periods + 1,
                           .first_in_group = index,
                           .next_in_group = DC_NONE,
                           .dominant = DC_NONE};
    bid->ends_before_day =
        order->steps.at[order->steps.count - 1].period + bid->length < book->day->period_count;
    book->leg_count += bid->leg_count;
    DC_TRY(DC_ALLOC(book->arena, bid->legs, bid->leg_count));
    for (size_t i = 0; i < bid->leg_count; i++) {
        const dc_step *step = &order->steps.at[i];
        bid->legs[i] = (dc_leg){cell_of(book, order, step), step->price, bid->length * step->min_mw,
                                bid->length * (step->quantity_mw - step->min_mw), step->stop};
    }
    dc_set_order_terms(book->day, bid);
    bid->firm_value = bid->pays_fixed_cost ? -bid->fixed_cost : 0;
    bid->all_firm = bid->fixed_cost == 0;
    for (size_t i = 0; i < bid->leg_count; i++) {
        bid->volume_mw += bid->legs[i].firm_mw + bid->legs[i].free_mw;
        bid->all_firm = bid->all_firm && bid->legs[i].free_mw == 0;
        bid->firm_value -= bid->sign * bid->legs[i].price * bid->legs[i].firm_mw;
        DC_TRY(add_free_steps(book, index, i));
    }
    return DAYCLEAR_OK;
}

static dc_status add_period(void *context, int period, dc_arena *arena, dc_arena *scratch) {
    dc_book *book = context;
    dc_coupling *coupling = &book->couplings[period];
    DC_TRY(dc_coupling_build(book->day, period, arena, scratch, coupling));
    coupling->capacities = &book->network.coupled[dc_line_slot(book->day, period, 0)];
    coupling->noise_mw += DC_RELATIVE_ROUNDING * book->order_volume_mw / book->day->period_count;
    for (int zone = 0; zone < book->day->zone_count; zone++) {
        dc_cell *cell = &book->cells[dc_zone_slot(book->day, period, zone)];
        cell->offered = &coupling->curves[zone];
        cell->margin = &coupling->margins[zone];
        DC_TRY(
            dc_cell_build(book->day, coupling->orders, coupling->order_curve_count, arena, cell));
    }
    return DAYCLEAR_OK;
}

static int compare_long_period(const void *long_period, const void *curve) {
    const dc_curve *own = curve;
    return dc_compare_long_periods(
        long_period, &(dc_long_period){own->period, own->zone, own->extra_periods + 1});
}

static dc_status add_long_period(void *context, int index, dc_arena *arena, dc_arena *scratch) {
    dc_book *book = context;
    const dc_day *day = book->day;
    const dc_long_period *own = &day->long_periods.at[index];
    dc_cell *cell = &book->cells[book->zone_cell_count + (size_t)index];
    size_t first = dc_lower_bound(own, day->long_curves.at, day->long_curves.count,
                                  sizeof(dc_curve), compare_long_period);
    size_t count = 0;
    while (first + count < day->long_curves.count &&
           compare_long_period(own, &day->long_curves.at[first + count]) == 0)
        count++;
    const dc_curve *orders = count ? &day->long_curves.at[first] : NULL;
    DC_TRY(DC_ALLOC(arena, cell->offered, 1));
    DC_TRY(DC_ALLOC(arena, cell->margin, 1));
    DC_TRY(dc_net_curve_build(day, orders, count, own->zone, arena, scratch, cell->offered));
    return dc_cell_build(day, orders, count, arena, cell);
}

static dc_status count_pairs(dc_book *book) {
    const dc_day *day = book->day;
    for (int i = 0; i < book->bid_count; i++)
        if (book->bids[i].curtailable && !dc_is_linked(&book->bids[i]) &&
            !book->bids[i].shares_group)
            DC_TRY(DC_PUSH(book->arena, &book->curtailables, i));
    if (book->has_rule)
        book->pair_count = (int)(2 * dc_line_slot(day, day->period_count, 0) + day->limits.count +
                                 2 * book->curtailables.count);
    return DAYCLEAR_OK;
}

dc_status dc_book_list_orders(const dc_day *day, dc_arena *arena, dc_book *book) {
    size_t zone_cells = dc_zone_slot(day, day->period_count, 0);
    *book = (dc_book){day,
                      arena,
                      zone_cells,
                      zone_cells + day->long_periods.count,
                      .bid_count = (int)day->orders.count,
                      .max_weighted_sum = INFINITY};
    DC_TRY(DC_ALLOC(arena, book->cells, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        dc_long_period own = cell < zone_cells ? (dc_long_period){(int)cell / day->zone_count,
                                                                  (int)cell % day->zone_count, 1}
                                               : day->long_periods.at[cell - zone_cells];
        book->cells[cell] =
            (dc_cell){own.period, own.zone, own.length, dc_zone_limits(day, own.zone)};
    }
    DC_TRY(DC_ALLOC(arena, book->bids, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        DC_TRY(add_bid(book, i));
    return dc_relate_orders(book);
}

static size_t count_simple_orders(const dc_day *day) {
    size_t count = 0;
    for (size_t i = 0; i < day->curves.count; i++)
        count += day->curves.at[i].count;
    for (size_t i = 0; i < day->long_curves.count; i++)
        count += day->long_curves.at[i].count;
    return count;
}

dc_status dc_book_build(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_book *book) {
    DC_TRY(dc_book_list_orders(day, arena, book));
    book->max_loss = clearing->rule == DC_RULE_NO_PAB ? 0 : clearing->max_loss / day->period_h;
    book->max_missed = clearing->rule == DC_RULE_NO_PRB ? 0 : clearing->max_missed / day->period_h;
    DC_TRY(DC_ALLOC(arena, book->couplings, day->period_count));
    DC_TRY(dc_network_build(day, arena, &book->network));
    bool extends = day->limits.count > 0 || dc_day_needs_lp(day);
    double largest_mw = 1;
    for (int i = 0; i < book->bid_count; i++) {
        extends = extends || book->bids[i].curtailable || book->bids[i].ramped;
        book->order_volume_mw += book->bids[i].volume_mw;
        book->has_income_condition = book->has_income_condition || book->bids[i].income_condition;
        largest_mw = fmax(largest_mw, book->bids[i].volume_mw);
        book->has_rule = book->has_rule || isfinite(book->max_loss) || isfinite(book->max_missed) ||
                         book->bids[i].income_condition;
    }
    DC_TRY(count_pairs(book));
    DC_TRY(dc_rank_identical_blocks(book));
    double extension =
        extends * (day->shares_curtailment ? DC_PRIORITY_RANKS : 1) * dc_price_extension(day);
    book->lowest_price = day->price_floor - extension;
    book->highest_price = day->price_cap + extension;
    book->elastic_penalty = DC_ELASTIC_PENALTY * largest_mw;
    book->stop = clearing->stop;
    book->jobs = count_simple_orders(day) < DC_LEAST_PARALLEL_ORDERS ? 1 : clearing->jobs;
    DC_TRY(dc_parallel_for(book->jobs, (int)day->long_periods.count, add_long_period, book, arena));
    return dc_parallel_for(book->jobs, day->period_count, add_period, book, arena);
}

void dc_book_offer_steps(dc_book *book, int period, const dc_state *accepted) {
    for (int zone = 0; zone < book->day->zone_count; zone++)
        dc_cell_offer_steps(&book->cells[dc_zone_slot(book->day, period, zone)], accepted);
}

void dc_book_average_prices(const dc_book *book, double *price) {
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++) {
        const dc_cell *own = &book->cells[cell];
        price[cell] = dc_mean_price(book->day, price, own->period, own->zone, own->length);
    }
}

void dc_book_clip_prices(const dc_book *book, double *price) {
    if (!dc_day_clips_prices(book->day))
        return;
    for (size_t cell = 0; cell < book->zone_cell_count; cell++)
        price[cell] = dc_clip_price(book->cells[cell].limits, price[cell]);
    dc_book_average_prices(book, price);
}
