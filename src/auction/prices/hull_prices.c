/* Column generation, starting from the outcome. A family is the orders that links and groups join;
 * the master takes a convex combination of its best responses to the prices so far. A cell's curve
 * is approximated by chords, which are cut in two at each price that is tried. */
#include "auction/prices/hull_prices.h"

#include "auction/prices/response.h"
#include "auction/prices/rules.h"

#include <string.h>

/* A point of a cell's curve. The chord to the next is a column, of the volume by which the cell
 * moves along it away from the outcome. */
typedef struct {
    double supply_mw, welfare;
    int column;
} breakpoint;

typedef struct {
    DC_VECTOR(breakpoint) breakpoints; /* by supply */
    breakpoint outcome;
} chord_curve;

typedef struct {
    dc_book book;
    dc_model master; /* the network, and all the columns */
    dc_responses responses;
    dc_choices outcome;
    chord_curve *curves;              /* [cell] */
    int *family;                      /* [bid] its first member */
    int *next_in_family;              /* [bid] the family's next member, or DC_NONE */
    int *convexity_row;               /* [bid] of a first member */
    double *price, *lowest, *highest; /* [cell] */
    double *side_price;               /* [side limit] */
    double tariffs;                   /* that the outcome pays */
    double gain; /* that the best responses to the last prices would add to the master */
    bool grown;
} hull_search;

static breakpoint breakpoint_at(const dc_book *book, size_t cell, dc_margin margin) {
    const dc_cell *own = &book->cells[cell];
    margin.price = fmax(own->limits.floor, fmin(margin.price, own->limits.cap));
    return (breakpoint){dc_net_curve_supply_mw(&own->simple, margin), dc_cell_welfare(own, margin),
                        DC_NONE};
}

static void set_chord(hull_search *h, size_t cell, breakpoint *from) {
    double way = from->supply_mw < h->curves[cell].outcome.supply_mw ? -1 : 1;
    double width_mw = from[1].supply_mw - from->supply_mw;
    from->column = from->column < 0 ? dc_lp_add_column(h->master.lp, 0, 0, 0) : from->column;
    dc_lp_set_column(h->master.lp, from->column, &(dc_term){(int)cell, way}, 1);
    dc_lp_set_column_bounds(h->master.lp, from->column, 0, width_mw);
    dc_lp_set_profit(h->master.lp, from->column,
                     way * (from[1].welfare - from->welfare) / width_mw);
}

static dc_status add_breakpoint(hull_search *h, size_t cell, breakpoint made) {
    chord_curve *curve = &h->curves[cell];
    size_t count = curve->breakpoints.count;
    size_t at = 0;
    while (at < count && curve->breakpoints.at[at].supply_mw < made.supply_mw - DC_LEAST_CHORD_MW)
        at++;
    if (at < count && curve->breakpoints.at[at].supply_mw <= made.supply_mw + DC_LEAST_CHORD_MW)
        return DAYCLEAR_OK;
    DC_TRY(DC_PUSH(h->book.arena, &curve->breakpoints, made));
    breakpoint *breakpoints = curve->breakpoints.at;
    memmove(&breakpoints[at + 1], &breakpoints[at], (count - at) * sizeof *breakpoints);
    breakpoints[at] = made;
    if (at > 0)
        set_chord(h, cell, &breakpoints[at - 1]);
    if (at < count)
        set_chord(h, cell, &breakpoints[at]);
    h->grown = true;
    return DAYCLEAR_OK;
}

static dc_status open_cell(hull_search *h, size_t cell, const dc_zone_result *result) {
    const dc_book *book = &h->book;
    double need_mw = dc_cell_export_mw(book, cell) - result->sold_mw + result->bought_mw;
    h->curves[cell].outcome = breakpoint_at(book, cell, result->margin);
    dc_lp_set_row_bounds(h->master.lp, (int)cell, need_mw, need_mw);
    for (int way = -1; way <= 1 && cell < book->zone_cell_count; way += 2) {
        double profit = -way * (way > 0 ? h->highest : h->lowest)[cell];
        int outside = dc_lp_add_column(h->master.lp, 0, INFINITY, profit);
        dc_lp_set_column(h->master.lp, outside, &(dc_term){(int)cell, way}, 1);
    }
    DC_TRY(add_breakpoint(h, cell, h->curves[cell].outcome));
    DC_TRY(add_breakpoint(h, cell, breakpoint_at(book, cell, (dc_margin){-INFINITY, 0, 1})));
    return add_breakpoint(h, cell, breakpoint_at(book, cell, (dc_margin){INFINITY, 1, 0}));
}

/* The outcome's zones count its long orders' volumes, so a long cell starts in balance. */
static dc_status open_cells(hull_search *h, const dc_outcome *outcome) {
    const dc_book *book = &h->book;
    double **by_cell[] = {&h->price, &h->lowest, &h->highest};
    for (size_t i = 0; i < DC_COUNT(by_cell); i++)
        DC_TRY(DC_ALLOC(book->arena, *by_cell[i], book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, h->curves, book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, h->side_price, book->network.limits.count));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        h->lowest[cell] = book->lowest_price;
        h->highest[cell] = book->highest_price;
    }
    dc_book_clip_prices(book, h->lowest);
    dc_book_clip_prices(book, h->highest);
    for (size_t cell = 0; cell < book->zone_cell_count; cell++)
        DC_TRY(open_cell(h, cell, &outcome->zones[cell]));
    for (size_t i = 0; i < book->day->long_periods.count; i++)
        DC_TRY(open_cell(h, book->zone_cell_count + i,
                         &(dc_zone_result){.margin = outcome->long_zones[i].margin}));
    for (size_t slot = 0; slot < dc_line_slot(book->day, book->day->period_count, 0); slot++)
        h->tariffs += outcome->flows[slot].tariff_paid;
    return DAYCLEAR_OK;
}

static dc_status price_cell(hull_search *h, size_t cell) {
    const chord_curve *curve = &h->curves[cell];
    double price = h->price[cell];
    bool above_floor = price > h->book.cells[cell].limits.floor;
    breakpoint best = breakpoint_at(&h->book, cell, (dc_margin){price, above_floor, !above_floor});
    double gain = INFINITY;
    for (const breakpoint *k = curve->breakpoints.at;
         k < curve->breakpoints.at + curve->breakpoints.count; k++)
        gain = fmin(gain, best.welfare - k->welfare + price * (best.supply_mw - k->supply_mw));
    h->gain += fmax(0, gain);
    return gain > DC_LEAST_POINT_GAIN + DC_RELATIVE_POINT_GAIN * fabs(best.welfare)
               ? add_breakpoint(h, cell, best)
               : DAYCLEAR_OK;
}

static int first_of(const int *family, int bid) {
    while (family[bid] != bid)
        bid = family[bid];
    return bid;
}

static void join(int *family, int bid, int relative) {
    int one = first_of(family, bid);
    int other = first_of(family, relative);
    family[one > other ? one : other] = one > other ? other : one;
}

static dc_status find_families(hull_search *h) {
    const dc_book *book = &h->book;
    DC_TRY(DC_ALLOC(book->arena, h->family, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, h->next_in_family, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, h->convexity_row, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        h->family[i] = i;
    for (int i = 0; i < book->bid_count; i++)
        join(h->family, i, book->bids[i].first_in_group);
    for (size_t i = 0; i < book->links.count; i++)
        join(h->family, book->links.at[i].child, book->links.at[i].parent);
    for (int i = 0; i < book->bid_count; i++) {
        int first = first_of(h->family, i);
        h->family[i] = first;
        h->next_in_family[i] = first == i ? DC_NONE : h->next_in_family[first];
        if (first == i)
            h->convexity_row[i] = dc_lp_add_row(h->master.lp, -INFINITY, 1, NULL, 0);
        else
            h->next_in_family[first] = i;
    }
    return DAYCLEAR_OK;
}

static double profit_of(const hull_search *h, dc_choices choices, int bid) {
    return dc_choice_revenue(&h->book, choices, bid, h->price) -
           dc_choice_cost(&h->book, choices, bid);
}

static void price_family(hull_search *h, int first) {
    const dc_book *book = &h->book;
    dc_choices best = h->responses.best;
    double gain = -dc_lp_dual(h->master.lp, h->convexity_row[first]);
    double noise = 0;
    for (int i = first; i >= 0; i = h->next_in_family[i]) {
        gain += profit_of(h, best, i) - profit_of(h, h->outcome, i);
        noise += DC_FAMILY_GAIN_SHARE * dc_money_noise(&book->bids[i]);
    }
    h->gain += fmax(0, gain);
    if (gain <= noise)
        return;
    double saving = 0;
    dc_sum_add(&h->master.sum, h->convexity_row[first], 1);
    for (int i = first; i >= 0; i = h->next_in_family[i]) {
        const dc_book_order *bid = &book->bids[i];
        saving += dc_choice_cost(book, h->outcome, i) - dc_choice_cost(book, best, i);
        for (size_t at = 0; at < bid->leg_count; at++) {
            double mw = best.leg_mw[bid->first_leg + at] - h->outcome.leg_mw[bid->first_leg + at];
            if (fabs(mw) > DC_ROUNDING_MW)
                dc_sum_add(&h->master.sum, (int)bid->legs[at].cell, bid->sign * mw);
        }
    }
    dc_sum_add_column(&h->master.sum, h->master.lp, 0, INFINITY, saving);
    h->grown = true;
}

/* One round. If the deadline stops it, the last round's prices stand. */
static dc_status generate(hull_search *h, const dc_outcome *cleared, dc_hull_prices *hull) {
    const dc_book *book = &h->book;
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    DC_TRY(dc_sum_status(&h->master.sum));
    DC_TRY(dc_lp_solve(h->master.lp, &outcome));
    h->grown = false;
    if (outcome == DC_LP_STOPPED)
        return DAYCLEAR_OK;
    if (outcome != DC_LP_OPTIMAL)
        return DC_FAIL(book->arena->error, "the outcome does not fit the network");
    hull->primal_value =
        cleared->welfare + h->tariffs + dc_lp_objective(h->master.lp) * book->day->period_h;
    h->gain = 0;
    for (int i = 0; i < (int)book->day->limits.count; i++)
        hull->shadow_price[i] = dc_lp_dual(h->master.lp, h->master.first_limit + i);
    for (size_t i = 0; i < book->network.limits.count; i++)
        h->side_price[i] =
            dc_lp_dual(h->master.lp, h->master.first_limit + (int)(book->day->limits.count + i));
    for (size_t cell = 0; cell < book->zone_cell_count; cell++)
        h->price[cell] =
            fmax(h->lowest[cell], fmin(h->highest[cell], 0 - dc_lp_dual(h->master.lp, (int)cell)));
    memcpy(hull->price, h->price, book->zone_cell_count * sizeof *h->price);
    dc_book_average_prices(book, h->price);
    DC_TRY(dc_respond(&h->responses, h->price));
    for (int i = 0; i < book->bid_count; i++)
        if (h->family[i] == i)
            price_family(h, i);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        DC_TRY(price_cell(h, cell));
    hull->dual_value = hull->primal_value + h->gain * book->day->period_h;
    return DAYCLEAR_OK;
}

/* They stand if the time is up before the first round ends. */
static void start_from_marginal_prices(const dc_book *book, const dc_outcome *outcome,
                                       dc_hull_prices *hull) {
    for (size_t cell = 0; cell < book->zone_cell_count; cell++)
        hull->price[cell] = outcome->zones[cell].price;
    for (size_t i = 0; i < book->day->limits.count; i++)
        hull->shadow_price[i] = outcome->limit_flows[i].shadow_price;
    hull->primal_value = outcome->welfare;
    hull->dual_value = outcome->marginal->dual_value;
}

/* At such a price the master may have made or sunk power outside the market. */
static bool is_any_price_held(const hull_search *h, const dc_outcome *outcome) {
    for (size_t cell = 0; dc_day_clips_prices(h->book.day) && cell < h->book.zone_cell_count;
         cell++)
        if (outcome->zones[cell].clipped ||
            h->price[cell] <= h->lowest[cell] + DC_PRICE_TOLERANCE ||
            h->price[cell] >= h->highest[cell] - DC_PRICE_TOLERANCE)
            return true;
    return false;
}

static dc_status search(hull_search *h, const dc_outcome *outcome, const dc_clearing *clearing,
                        dc_hull_prices *hull) {
    const dc_book *book = &h->book;
    double deadline = dc_deadline(clearing);
    dc_book network = *book;
    network.bid_count = 0;
    DC_TRY(dc_model_build(&network, true, book->arena, &h->master));
    dc_lp_want_precise_duals(h->master.lp);
    DC_TRY(dc_responses_open(book, &h->responses));
    DC_TRY(dc_choices_of(book, outcome, &h->outcome));
    DC_TRY(find_families(h));
    DC_TRY(open_cells(h, outcome));
    start_from_marginal_prices(book, outcome, hull);
    dc_lp_limit(h->master.lp, (dc_lp_limits){clearing->stop, deadline});
    for (int round = 0; h->grown || round == 0; round++) {
        if (clearing->stop && *clearing->stop)
            return DC_INTERRUPTED(book->arena->error);
        DC_TRY(generate(h, outcome, hull));
        if (round == DC_MOST_HULL_PRICE_ROUNDS || dc_seconds() > deadline)
            break;
    }
    hull->held = is_any_price_held(h, outcome);
    hull->primal_value = hull->held ? outcome->welfare : hull->primal_value;
    return DAYCLEAR_OK;
}

dc_status dc_find_hull_prices(const dc_day *day, const dc_outcome *outcome,
                              const dc_clearing *clearing, dc_arena *arena, dc_hull_prices *hull) {
    dc_arena scratch = {.error = arena->error};
    hull_search h = {0};
    dc_status status = dc_book_build(day, clearing, &scratch, &h.book);
    status = status == DAYCLEAR_OK ? search(&h, outcome, clearing, hull) : status;
    if (status == DAYCLEAR_OK)
        status =
            dc_name_side_prices(&h.book.network, outcome, h.side_price, arena, &hull->side_prices);
    dc_lp_free(h.master.lp);
    dc_lp_free(h.responses.model.lp);
    dc_arena_free(&scratch);
    return status;
}
