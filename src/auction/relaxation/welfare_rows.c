/* Builds the welfare LP, and a plain basis to start from. */
#include "auction/relaxation/welfare_lp.h"

#include "auction/curves/crossing.h"
#include "auction/orders/relations.h"
#include "solver/sum.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_welfare_lp *w;
    const dc_book *book;
    const dc_lp_addition *addition;
    dc_arena *arena, *scratch;
    DC_VECTOR(dc_term) * balances; /* [cell] */
    double *long_volume_mw;        /* [period] offered by long cells */
    dc_sum sum;
} builder;

static int add_row(builder *b, double lower, double upper, bool lazy) {
    size_t count = dc_sum_conclude(&b->sum);
    return dc_pwl_add_row(b->w->lp, lower, upper, b->sum.terms.at, count, lazy);
}

static dc_status add_to_balance(builder *b, size_t cell, int column, double value) {
    return DC_PUSH(b->scratch, &b->balances[cell], (dc_term){column, value});
}

static dc_status add_curves(builder *b) {
    for (size_t cell = 0; cell < b->book->cell_count; cell++) {
        const dc_staircase *s = &b->w->staircases[cell];
        int column = dc_pwl_add_column(b->w->lp, s->breaks[0], s->breaks[s->count], 0);
        DC_TRY(add_to_balance(b, cell, column, 1));
    }
    return DAYCLEAR_OK;
}

/* (A4). The row is lazy: it matters only while the order is open. */
static dc_status add_step(builder *b, int index, dc_step_column step) {
    const dc_book_order *bid = &b->book->bids[index];
    const dc_leg *leg = &bid->legs[step.leg - bid->first_leg];
    dc_order_columns *order = &b->w->orders[index];
    step.column = dc_pwl_add_column(b->w->lp, 0, step.mw, bid->sign * leg->price);
    if (step.slope != 0) {
        dc_sum_add(&b->sum, step.column, 1);
        dc_sum_add(&b->sum, order->column, -step.slope * step.mw / order->scale_mw);
        (void)add_row(b, -INFINITY, step.base * step.mw, true);
    }
    DC_TRY(DC_PUSH(b->arena, &order->steps, step));
    return add_to_balance(b, leg->cell, step.column, bid->sign);
}

/* Adds a ramped order's volume in a period, times the factor. */
static void add_volume(builder *b, int index, int period, double factor) {
    const dc_book_order *bid = &b->book->bids[index];
    const dc_order_columns *order = &b->w->orders[index];
    for (size_t at = 0; at < bid->leg_count; at++)
        if (bid->order->steps.at[at].period == period)
            dc_sum_add(&b->sum, order->column, factor * bid->legs[at].firm_mw / order->scale_mw);
    for (size_t at = 0; at < order->steps.count; at++) {
        const dc_step_column *step = &order->steps.at[at];
        if (step->ramped && bid->order->steps.at[step->leg - bid->first_leg].period == period)
            dc_sum_add(&b->sum, step->column, factor);
    }
}

/* (A7) */
static void add_ramps(builder *b, int index) {
    const dc_book_order *bid = &b->book->bids[index];
    const dc_order_columns *order = &b->w->orders[index];
    for (int period = bid->length; period < b->book->day->period_count; period += bid->length) {
        for (int way = -1; way <= 1; way += 2) {
            double ramp_mw = dc_order_ramp_mw(bid, way > 0);
            if (isinf(ramp_mw))
                continue;
            add_volume(b, index, period, way);
            add_volume(b, index, period - bid->length, -way);
            dc_sum_add(&b->sum, order->column, -ramp_mw / order->scale_mw);
            (void)add_row(b, -INFINITY, 0, true);
        }
    }
}

static dc_status add_order(builder *b, int index) {
    const dc_book_order *bid = &b->book->bids[index];
    double scale_mw = 1;
    for (size_t at = 0; at < bid->leg_count; at++)
        scale_mw = fmax(scale_mw, bid->legs[at].firm_mw + bid->legs[at].free_mw);
    int column = dc_pwl_add_column(b->w->lp, 0, scale_mw, -bid->firm_value / scale_mw);
    b->w->orders[index] = (dc_order_columns){column, scale_mw, DC_OPEN};
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        if (leg->firm_mw > 0)
            DC_TRY(add_to_balance(b, leg->cell, column, bid->sign * leg->firm_mw / scale_mw));
        if (bid->ramped && leg->free_mw > 0)
            DC_TRY(add_step(
                b, index,
                (dc_step_column){
                    .leg = bid->first_leg + at, leg->free_mw, .slope = 1, .ramped = true}));
    }
    if (bid->ramped)
        add_ramps(b, index);
    return DAYCLEAR_OK;
}

/* (A5) and (A6), on ratios. Each row is scaled by its smallest order. */
static void add_relations(builder *b, int index) {
    const dc_book_order *bids = b->book->bids;
    const dc_order_columns *orders = b->w->orders;
    for (size_t at = 0; at < bids[index].parent_count; at++) {
        int parent = dc_parent_of(b->book, index, at);
        double mw = fmin(orders[index].scale_mw, orders[parent].scale_mw);
        dc_sum_add(&b->sum, orders[index].column, mw / orders[index].scale_mw);
        dc_sum_add(&b->sum, orders[parent].column, -mw / orders[parent].scale_mw);
        (void)add_row(b, -INFINITY, 0, false);
    }
    if (bids[index].first_in_group != index || bids[index].next_in_group == DC_NONE)
        return;
    double mw = INFINITY;
    for (int i = index; i != DC_NONE; i = bids[i].next_in_group)
        mw = fmin(mw, orders[i].scale_mw);
    for (int i = index; i != DC_NONE; i = bids[i].next_in_group)
        dc_sum_add(&b->sum, orders[i].column, mw / orders[i].scale_mw);
    (void)add_row(b, -INFINITY, mw, false);
}

static dc_status add_orders(builder *b) {
    for (int i = 0; i < b->book->bid_count; i++)
        DC_TRY(add_order(b, i));
    for (int i = 0; i < b->book->bid_count; i++)
        add_relations(b, i);
    for (size_t cell = 0; cell < b->book->cell_count; cell++) {
        for (size_t i = 0; i < b->book->cells[cell].free_steps.count; i++) {
            const dc_free_step *step = &b->book->cells[cell].free_steps.at[i];
            DC_TRY(add_step(b, step->bid,
                            (dc_step_column){.leg = step->leg, step->mw, step->base, step->slope}));
        }
    }
    return DAYCLEAR_OK;
}

/* (A8) and (A17) */
static dc_status add_lines(builder *b, int period) {
    const dc_day *day = b->book->day;
    for (size_t slot = dc_line_slot(day, period, 0); slot < dc_line_slot(day, period + 1, 0);
         slot++) {
        int *columns = &b->w->network[dc_arc_variable(slot, 0)];
        dc_arc arcs[2];
        columns[DC_REVERSE] = DC_NONE;
        for (int i = 0, count = dc_line_arcs(day, slot, arcs); i < count; i++) {
            columns[i] = dc_pwl_add_column(b->w->lp, arcs[i].lower, arcs[i].upper, arcs[i].tariff);
            DC_TRY(add_to_balance(b, dc_line_end(day, slot, false), columns[i], arcs[i].at_from));
            DC_TRY(add_to_balance(b, dc_line_end(day, slot, true), columns[i], arcs[i].at_to));
        }
    }
    return DAYCLEAR_OK;
}

/* More than any zone could export or import in the period. */
static double total_volume_mw(const builder *b, int period) {
    const dc_day *day = b->book->day;
    double mw = 1 + b->book->order_volume_mw + b->long_volume_mw[period];
    for (size_t cell = dc_zone_slot(day, period, 0); cell < dc_zone_slot(day, period + 1, 0);
         cell++)
        mw += b->book->cells[cell].simple.volume_mw + fabs(day->border_export_mw[cell]);
    for (size_t i = dc_line_slot(day, period, 0); i < dc_line_slot(day, period + 1, 0); i++)
        mw += fmax(day->capacities[i].forward_mw, day->capacities[i].reverse_mw);
    return mw;
}

static void add_balance(builder *b, size_t cell, int basic) {
    for (size_t i = 0; i < b->balances[cell].count; i++)
        dc_sum_add(&b->sum, b->balances[cell].at[i].index, b->balances[cell].at[i].value);
    double export_mw = dc_cell_export_mw(b->book, cell);
    b->w->balance[cell] = add_row(b, export_mw, export_mw, false);
    dc_pwl_start_basic(b->w->lp, basic, b->w->balance[cell]);
}

/* (A22). A long cell gives equal parts of its net supply to its periods. */
static dc_status add_long_cells(builder *b) {
    const dc_book *book = b->book;
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++) {
        const dc_cell *own = &book->cells[cell];
        double most_mw = 1 + own->simple.volume_mw + book->order_volume_mw;
        int column = dc_pwl_add_column(b->w->lp, -most_mw, most_mw, 0);
        b->w->spread[cell - book->zone_cell_count] = column;
        for (int offset = 0; offset < own->length; offset++) {
            b->long_volume_mw[own->period + offset] += own->simple.volume_mw / own->length;
            DC_TRY(
                add_to_balance(b, dc_cell_within(book, cell, offset), column, 1.0 / own->length));
        }
        DC_TRY(add_to_balance(b, cell, column, -1));
        add_balance(b, cell, column);
    }
    return DAYCLEAR_OK;
}

/* (A2) and the first part of (A9). In the starting basis the region has one price, and each other
 * zone its own. */
static dc_status add_balances(builder *b, int period) {
    const dc_day *day = b->book->day;
    dc_pwl *lp = b->w->lp;
    double most_mw = total_volume_mw(b, period);
    DC_VECTOR(dc_term) positions = {0};
    for (size_t cell = dc_zone_slot(day, period, 0); cell < dc_zone_slot(day, period + 1, 0);
         cell++) {
        int basic = (int)cell;
        b->w->position[cell] = DC_NONE;
        if (day->in_region[cell]) {
            b->w->position[cell] = dc_pwl_add_column(lp, -most_mw, most_mw, 0);
            basic = positions.count > 0 ? b->w->position[cell] : basic;
            DC_TRY(add_to_balance(b, cell, b->w->position[cell], -1));
            DC_TRY(DC_PUSH(b->scratch, &positions, (dc_term){b->w->position[cell], 1}));
        }
        add_balance(b, cell, basic);
    }
    b->w->region[period] = DC_NONE;
    if (positions.count > 0) {
        b->w->region[period] = dc_pwl_add_row(lp, 0, 0, positions.at, positions.count, false);
        dc_pwl_start_basic(lp, positions.at->index, b->w->region[period]);
    }
    return DAYCLEAR_OK;
}

/* The rest of (A9). Few limits bind, so they are lazy. */
static void add_limits(builder *b) {
    const dc_day *day = b->book->day;
    for (size_t i = 0; i < day->limits.count; i++) {
        const dc_flow_limit *limit = &day->limits.at[i];
        for (int zone = 0; zone < day->zone_count; zone++)
            if (limit->shift_factors[zone] != 0)
                dc_sum_add(&b->sum, b->w->position[dc_zone_slot(day, limit->period, zone)],
                           limit->shift_factors[zone]);
        b->w->limit[i] = add_row(b, -INFINITY, limit->margin_mw, true);
    }
}

static void add_side_limits(builder *b) {
    const dc_network *network = &b->book->network;
    for (size_t i = 0; i < network->limits.count; i++) {
        const dc_side_limit *limit = &network->limits.at[i];
        for (const dc_term *term = limit->terms; term < limit->terms + limit->term_count; term++)
            dc_sum_add(&b->sum, b->w->network[term->index], term->value);
        b->w->limit[b->book->day->limits.count + i] = add_row(b, limit->lower, limit->upper, true);
    }
}

/* Each period starts at the price that would clear its simple orders without a network. */
static dc_status set_curve_costs(builder *b, int period) {
    const dc_day *day = b->book->day;
    size_t first = dc_zone_slot(day, period, 0);
    dc_net_curve *curves = NULL;
    int *zones = NULL;
    double export_mw = 0;
    dc_margin margin;
    DC_TRY(DC_ALLOC(b->scratch, curves, day->zone_count));
    DC_TRY(DC_ALLOC(b->scratch, zones, day->zone_count));
    for (int zone = 0; zone < day->zone_count; zone++) {
        curves[zone] = b->book->cells[first + (size_t)zone].simple;
        zones[zone] = zone;
        export_mw += day->border_export_mw[first + (size_t)zone];
    }
    (void)dc_cross(curves, zones, day->zone_count, export_mw, DC_ROUNDING_MW, &margin);
    for (size_t cell = first; cell < first + (size_t)day->zone_count; cell++)
        dc_pwl_set_cost(b->w->lp, (int)cell, dc_staircase_cost(&b->w->staircases[cell]),
                        margin.price);
    return DAYCLEAR_OK;
}

static dc_status allocate(builder *b) {
    const dc_day *day = b->book->day;
    dc_welfare_lp *w = b->w;
    DC_TRY(dc_pwl_new(b->arena, &w->lp));
    DC_TRY(DC_ALLOC(b->arena, w->balance, b->book->cell_count));
    DC_TRY(DC_ALLOC(b->arena, w->region, day->period_count));
    DC_TRY(DC_ALLOC(b->arena, w->orders, b->book->bid_count));
    DC_TRY(DC_ALLOC(b->arena, w->network, dc_network_variable_count(day)));
    w->position = &w->network[dc_position_variable(day, 0)];
    DC_TRY(DC_ALLOC(b->arena, w->spread, b->book->cell_count - b->book->zone_cell_count));
    DC_TRY(DC_ALLOC(b->arena, w->limit, dc_book_limit_count(b->book)));
    DC_TRY(DC_ALLOC(b->arena, w->closed, b->book->network.two_way_losses.count));
    memset(w->closed, DC_NEITHER_CLOSED, b->book->network.two_way_losses.count);
    DC_TRY(DC_ALLOC(b->scratch, b->long_volume_mw, day->period_count));
    return DC_ALLOC(b->scratch, b->balances, b->book->cell_count);
}

static dc_status build(builder *b) {
    const dc_day *day = b->book->day;
    dc_welfare_lp *w = b->w;
    DC_TRY(allocate(b));
    DC_TRY(add_curves(b));
    DC_TRY(add_orders(b));
    DC_TRY(add_long_cells(b));
    for (int period = 0; period < day->period_count; period++) {
        DC_TRY(add_lines(b, period));
        DC_TRY(add_balances(b, period));
    }
    add_limits(b);
    add_side_limits(b);
    if (b->addition)
        DC_TRY(b->addition->add(b->addition->context, w));
    DC_TRY(dc_sum_status(&b->sum));
    DC_TRY(dc_pwl_finish(w->lp));
    for (int period = 0; period < day->period_count; period++)
        DC_TRY(set_curve_costs(b, period));
    for (size_t cell = b->book->zone_cell_count; cell < b->book->cell_count; cell++)
        dc_pwl_set_cost(w->lp, (int)cell, dc_staircase_cost(&w->staircases[cell]), 0);
    return DAYCLEAR_OK;
}

dc_status dc_welfare_lp_build_cold(const dc_book *book, dc_staircase *staircases,
                                   const dc_lp_addition *addition, dc_arena *arena,
                                   dc_welfare_lp *w) {
    dc_arena scratch = {.error = arena->error};
    builder b = {w, book, addition, arena, &scratch, .sum.arena = &scratch};
    *w = (dc_welfare_lp){book, .staircases = staircases};
    dc_status status = build(&b);
    dc_arena_free(&scratch);
    return status;
}
