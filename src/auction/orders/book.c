#include "auction/orders/book.h"

#include "auction/orders/symmetry.h"
#include "base/parallel.h"

#include <math.h>
#include <string.h>

static dc_status add_free_step(dc_book *book, int index, size_t at) {
    const dc_book_order *bid = &book->bids[index];
    const dc_leg *leg = &bid->legs[at];
    if (leg->free_mw == 0 || (bid->ramped && !leg->stop))
        return DAYCLEAR_OK;
    /* While a ramped order is accepted, its steps depend on each other and stay off the curve. */
    dc_free_step step = {index,      bid->first_leg + at, 0,         bid->sign,
                         leg->price, leg->free_mw,        leg->stop, bid->ramped ? -1 : !leg->stop};
    return DC_PUSH(book->arena, &book->cells[leg->cell].free_steps, step);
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
                           .first_child = DC_NONE,
                           .next_sibling = DC_NONE,
                           .first_in_group = index,
                           .next_in_group = DC_NONE,
                           .dominant = DC_NONE};
    bid->ends_before_day =
        order->steps.at[order->steps.count - 1].period + 1 < book->day->period_count;
    book->leg_count += bid->leg_count;
    DC_TRY(DC_ALLOC(book->arena, bid->legs, bid->leg_count));
    for (size_t i = 0; i < bid->leg_count; i++) {
        const dc_step *step = &order->steps.at[i];
        bid->legs[i] = (dc_leg){dc_zone_slot(book->day, step->period, order->zone), step->price,
                                step->min_mw, step->quantity_mw - step->min_mw, step->stop};
    }
    dc_set_order_terms(book->day, bid);
    bid->firm_value = bid->pays_fixed_cost ? -bid->fixed_cost : 0;
    bid->all_firm = bid->fixed_cost == 0;
    for (size_t i = 0; i < bid->leg_count; i++) {
        bid->volume_mw += bid->legs[i].firm_mw + bid->legs[i].free_mw;
        bid->all_firm = bid->all_firm && bid->legs[i].free_mw == 0;
        bid->firm_value -= bid->sign * bid->legs[i].price * bid->legs[i].firm_mw;
        DC_TRY(add_free_step(book, index, i));
    }
    return DAYCLEAR_OK;
}

static dc_status relate_bids(dc_book *book) {
    int *last_of_group = NULL;
    int *children = NULL;
    DC_TRY(DC_ALLOC(book->arena, last_of_group, book->day->group_count));
    DC_TRY(DC_ALLOC(book->arena, children, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, book->children_first, book->bid_count));
    for (int i = 0; i < book->bid_count; i++) {
        const dc_order *order = book->bids[i].order;
        if (order->parent >= 0) {
            children[order->parent]++;
            book->bids[i].next_sibling = book->bids[order->parent].first_child;
            book->bids[order->parent].first_child = i;
        }
        if (order->group >= 0 && last_of_group[order->group]) {
            dc_book_order *last = &book->bids[last_of_group[order->group] - 1];
            last->next_in_group = i;
            book->bids[i].first_in_group = last->first_in_group;
        }
        if (order->group >= 0)
            last_of_group[order->group] = i + 1;
    }
    int listed = 0;
    for (int i = 0; i < book->bid_count; i++)
        if (children[i] == 0)
            book->children_first[listed++] = i;
    for (int next = 0; next < listed; next++) {
        int parent = book->bids[book->children_first[next]].order->parent;
        if (parent >= 0 && --children[parent] == 0)
            book->children_first[listed++] = parent;
    }
    return listed == book->bid_count
               ? DAYCLEAR_OK
               : DC_FAIL(book->arena->error, "the blocks' links form a cycle");
}

static int compare_free_steps(const void *a, const void *b) {
    const dc_free_step *left = a;
    const dc_free_step *right = b;
    return left->price != right->price ? DC_COMPARE(left->price, right->price)
                                       : DC_COMPARE(left->leg, right->leg);
}

/* Gives the cell's curve a point for each free step, and the coupling a copy to add them to. */
static dc_status merge_free_steps(dc_arena *arena, dc_cell *cell, dc_net_curve *working) {
    dc_sort(cell->free_steps.at, cell->free_steps.count, sizeof *cell->free_steps.at,
            compare_free_steps);
    dc_net_curve merged = {.volume_mw = working->volume_mw};
    DC_TRY(DC_ALLOC(arena, merged.points, working->count + cell->free_steps.count));
    size_t next = 0;
    for (dc_free_step *step = cell->free_steps.at;
         step < cell->free_steps.at + cell->free_steps.count; step++) {
        while (next < working->count && working->points[next].price <= step->price)
            merged.points[merged.count++] = working->points[next++];
        if (merged.points[merged.count - 1].price < step->price)
            merged.points[merged.count++] = dc_net_curve_at(working, step->price);
        step->point = merged.count - 1;
    }
    while (next < working->count)
        merged.points[merged.count++] = working->points[next++];
    cell->simple = merged;
    *working = merged;
    working->points = dc_arena_copy(arena, merged.points, merged.count, sizeof *merged.points);
    return DC_CHECK(working->points);
}

/* Surplus grows with the price at the rate of the net supply. */
static dc_status integrate(dc_arena *arena, const dc_coupling *coupling, int zone, dc_cell *cell) {
    const dc_day *day = coupling->day;
    DC_TRY(DC_ALLOC(arena, cell->surplus, cell->simple.count));
    for (size_t i = 0; i < coupling->order_curve_count; i++)
        if (coupling->orders[i].zone == zone)
            cell->surplus[0] += dc_curve_surplus(day, &coupling->orders[i], day->price_floor);
    for (size_t i = 1; i < cell->simple.count; i++) {
        const dc_point *point = &cell->simple.points[i];
        cell->surplus[i] =
            cell->surplus[i - 1] + (point->price - point[-1].price) *
                                       (dc_point_after_mw(point - 1) + point->before_mw) / 2;
    }
    return DAYCLEAR_OK;
}

static dc_status add_period(void *context, int period, dc_arena *arena, dc_arena *scratch) {
    dc_book *book = context;
    dc_coupling *coupling = &book->couplings[period];
    DC_TRY(dc_coupling_build(book->day, period, arena, scratch, coupling));
    coupling->noise_mw += DC_RELATIVE_ROUNDING * book->order_volume_mw / book->day->period_count;
    for (int zone = 0; zone < book->day->zone_count; zone++) {
        dc_cell *cell = &book->cells[dc_zone_slot(book->day, period, zone)];
        cell->simple = coupling->curves[zone];
        if (cell->free_steps.count)
            DC_TRY(merge_free_steps(arena, cell, &coupling->curves[zone]));
        DC_TRY(integrate(arena, coupling, zone, cell));
    }
    return DAYCLEAR_OK;
}

static dc_status count_pairs(dc_book *book) {
    const dc_day *day = book->day;
    for (int i = 0; i < book->bid_count; i++)
        if (book->bids[i].curtailable && day->orders.at[i].parent < 0 &&
            book->bids[i].first_child == DC_NONE)
            DC_TRY(DC_PUSH(book->arena, &book->curtailables, i));
    if (book->has_rule)
        book->pair_count = (int)(2 * dc_line_slot(day, day->period_count, 0) + day->limits.count +
                                 2 * book->curtailables.count);
    return DAYCLEAR_OK;
}

dc_status dc_book_list_orders(const dc_day *day, dc_arena *arena, dc_book *book) {
    *book = (dc_book){day, arena, .cell_count = dc_zone_slot(day, day->period_count, 0),
                      .bid_count = (int)day->orders.count, .max_blend = INFINITY};
    DC_TRY(DC_ALLOC(arena, book->cells, book->cell_count));
    DC_TRY(DC_ALLOC(arena, book->bids, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        DC_TRY(add_bid(book, i));
    return relate_bids(book);
}

dc_status dc_book_build(const dc_day *day, const dc_clearing *clearing, dc_arena *arena,
                        dc_book *book) {
    DC_TRY(dc_book_list_orders(day, arena, book));
    book->max_loss = clearing->rule == DC_RULE_NO_PAB ? 0 : clearing->max_loss / day->period_h;
    book->max_missed = clearing->rule == DC_RULE_NO_PRB ? 0 : clearing->max_missed / day->period_h;
    DC_TRY(DC_ALLOC(arena, book->couplings, day->period_count));
    bool extends = day->limits.count > 0;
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
    double extension = extends ? DC_PRICE_EXTENSION * (1 + day->price_cap - day->price_floor) : 0;
    book->lowest_price = day->price_floor - extension;
    book->highest_price = day->price_cap + extension;
    book->elastic_penalty = DC_ELASTIC_PENALTY * largest_mw;
    size_t simple_orders = 0;
    for (size_t i = 0; i < day->curves.count; i++)
        simple_orders += day->curves.at[i].count;
    book->stop = clearing->stop;
    book->jobs = simple_orders < DC_LEAST_PARALLEL_ORDERS ? 1 : clearing->jobs;
    return dc_parallel_for(book->jobs, day->period_count, add_period, book, arena);
}

static void offer_cell_steps(const dc_cell *cell, const dc_state *accepted, dc_point *points) {
    double shift_mw = 0;
    memcpy(points, cell->simple.points, cell->simple.count * sizeof *points);
    for (const dc_free_step *step = cell->free_steps.at;
         step < cell->free_steps.at + cell->free_steps.count; step++) {
        double mw = step->mw * (step->base + step->slope * accepted[step->bid]);
        *(step->sign > 0 ? &points[step->point].sell_mw : &points[step->point].buy_mw) += mw;
        shift_mw -= step->sign > 0 ? 0 : mw;
    }
    for (size_t i = 0; i < cell->simple.count; i++) {
        const dc_point *simple = &cell->simple.points[i];
        points[i].before_mw += shift_mw;
        shift_mw += (points[i].sell_mw - simple->sell_mw) + (points[i].buy_mw - simple->buy_mw);
    }
}

void dc_book_offer_steps(dc_book *book, int period, const dc_state *accepted) {
    for (int zone = 0; zone < book->day->zone_count; zone++) {
        const dc_cell *cell = &book->cells[dc_zone_slot(book->day, period, zone)];
        if (cell->free_steps.count)
            offer_cell_steps(cell, accepted, book->couplings[period].curves[zone].points);
    }
}

double dc_cell_welfare(const dc_cell *cell, dc_margin margin) {
    size_t index = dc_net_curve_find(&cell->simple, margin.price);
    const dc_point *left = &cell->simple.points[index];
    double supply_mw = dc_net_curve_supply_mw(&cell->simple, margin);
    double surplus = cell->surplus[index] +
                     (margin.price - left->price) * (dc_point_after_mw(left) + supply_mw) / 2;
    return surplus - margin.price * supply_mw;
}

double dc_cell_surplus(const dc_cell *cell, double price) {
    size_t index = dc_net_curve_find(&cell->simple, price);
    const dc_point *left = &cell->simple.points[index];
    double from_mw = price < left->price ? left->before_mw : dc_point_after_mw(left);
    double to_mw = price > left->price && index + 1 < cell->simple.count
                       ? dc_net_curve_at(&cell->simple, price).before_mw
                       : from_mw;
    return cell->surplus[index] + (price - left->price) * (from_mw + to_mw) / 2;
}
