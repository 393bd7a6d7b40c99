#include "auction/congestion.h"

#include <math.h>
#include <string.h>

static int arc_count(const dc_book *book) {
    return 2 * (int)dc_line_slot(book->day, book->day->period_count, 0);
}

static int first_ratio_gate(const dc_book *book) {
    return arc_count(book) + (int)book->day->limits.count;
}

/* The cell that an arc leaves; the one it enters is the opposite arc's. */
static size_t tail_of(const dc_day *day, int arc) {
    size_t slot = (size_t)arc / 2;
    const dc_line *line = &day->lines.at[slot % day->lines.count];
    return dc_zone_slot(day, (int)(slot / day->lines.count), arc % 2 ? line->to : line->from);
}

static void add_region(const dc_congestion *c, dc_model *model, int period) {
    const dc_day *day = c->book->day;
    int hub = -1;
    for (int zone = 0; zone < day->zone_count; zone++) {
        size_t cell = dc_zone_slot(day, period, zone);
        if (!day->in_region[cell])
            continue;
        hub = hub < 0 ? dc_lp_add_column(model->lp, -INFINITY, INFINITY, 0) : hub;
        dc_sum_add(&model->sum, c->hulls[cell].price_column, 1);
        dc_sum_add(&model->sum, hub, -1);
        for (size_t i = 0; i < day->limits.count; i++)
            if (day->limits.at[i].period == period)
                dc_sum_add(&model->sum, c->first_shadow + (int)i,
                           day->limits.at[i].shift_factors[zone]);
        dc_sum_add_row(&model->sum, model->lp, 0, 0);
    }
}

/* The vertices in the LP reach every volume of a cell, but not at every price that goes with it.
 * Were the price held to their mix, the gates' rows could make a node pass for infeasible that
 * merely lacks vertices. With a penalty instead, the duals call for those vertices. */
static void loosen_prices(const dc_congestion *c, dc_lp *lp) {
    const dc_book *book = c->book;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        for (int way = -1; way <= 1; way += 2) {
            int stray = dc_lp_add_column(lp, 0, book->highest_price - book->lowest_price,
                                         -book->breach_penalty);
            dc_lp_set_column(lp, stray, &(dc_term){c->hulls[cell].price, way}, 1);
        }
    }
}

dc_status dc_congestion_add(const dc_book *book, dc_model *model, const dc_hull *hulls,
                            dc_congestion *congestion) {
    const dc_day *day = book->day;
    *congestion = (dc_congestion){book, .model = model, .hulls = hulls};
    DC_TRY(DC_ALLOC(book->arena, congestion->state, book->gate_count));
    memset(congestion->state, DC_OPEN, (size_t)book->gate_count);
    if (book->gate_count == 0)
        return DAYCLEAR_OK;
    loosen_prices(congestion, model->lp);
    for (int arc = 0; arc < arc_count(book); arc += 2) {
        dc_term spread[] = {{hulls[tail_of(day, arc + 1)].price_column, 1},
                            {hulls[tail_of(day, arc)].price_column, -1}};
        congestion->first_spread =
            dc_lp_add_row(model->lp, -INFINITY, INFINITY, spread, 2) - arc / 2;
    }
    for (int i = 0; i < (int)day->limits.count; i++)
        congestion->first_shadow = dc_lp_add_column(model->lp, 0, INFINITY, 0) - i;
    for (int period = 0; period < day->period_count; period++)
        add_region(congestion, model, period);
    for (int i = 0; i < (int)book->curtailables.count; i++) {
        const dc_book_order *bid = &book->bids[book->curtailables.at[i]];
        for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++)
            dc_sum_add(&model->sum, hulls[leg->cell].price_column,
                       bid->sign * leg->firm_mw / (1 + bid->volume_mw));
        congestion->first_surplus = dc_sum_add_row(&model->sum, model->lp, -INFINITY, INFINITY) - i;
    }
    return DAYCLEAR_OK;
}

static void move_ratio(const dc_congestion *c, int block, dc_state upper, dc_state lower) {
    int index = c->book->curtailables.at[block];
    double even = -c->book->bids[index].firm_value / (1 + c->book->bids[index].volume_mw);
    dc_lp *lp = c->model->lp;
    dc_lp_set_row_bounds(lp, c->first_surplus + block, lower == DC_NO_PREMIUM ? even : -INFINITY,
                         upper == DC_NO_PREMIUM ? even : INFINITY);
    dc_lp_set_row_bounds(lp, c->model->ratio_row[index], upper == DC_FULL ? 0 : -INFINITY, 0);
    dc_lp_set_row_bounds(lp, c->model->ratio_row[index] + 1, 0, lower == DC_FULL ? 0 : INFINITY);
}

void dc_congestion_move(dc_congestion *congestion, const dc_state *state) {
    const dc_book *book = congestion->book;
    dc_lp *lp = congestion->model->lp;
    for (int gate = 0; gate < book->gate_count; gate++) {
        int limit = gate - arc_count(book);
        if (state[gate] == congestion->state[gate])
            continue;
        int end = gate - first_ratio_gate(book);
        if (end >= 0) {
            move_ratio(congestion, end / 2, state[gate - end % 2], state[gate - end % 2 + 1]);
            continue;
        }
        if (limit >= 0) {
            double margin_mw = book->day->limits.at[limit].margin_mw;
            dc_lp_set_column_bounds(lp, congestion->first_shadow + limit, 0,
                                    state[gate] == DC_NO_PREMIUM ? 0 : INFINITY);
            dc_lp_set_row_bounds(lp, congestion->model->first_limit + limit,
                                 state[gate] == DC_FULL ? margin_mw : -INFINITY, margin_mw);
            continue;
        }
        const dc_capacity *capacity = &book->day->capacities[gate / 2];
        dc_state forward = state[gate & ~1];
        dc_state reverse = state[gate | 1];
        dc_lp_set_row_bounds(lp, congestion->first_spread + gate / 2,
                             reverse == DC_NO_PREMIUM ? 0 : -INFINITY,
                             forward == DC_NO_PREMIUM ? 0 : INFINITY);
        dc_lp_set_column_bounds(lp, congestion->model->flow[gate / 2],
                                forward == DC_FULL ? capacity->forward_mw : -capacity->reverse_mw,
                                reverse == DC_FULL ? -capacity->reverse_mw : capacity->forward_mw);
    }
    memcpy(congestion->state, state, (size_t)book->gate_count);
}

/* Whether a rule makes the LP care about the cell's price. */
static bool is_wanted(const dc_congestion *c, size_t cell) {
    return fabs(dc_lp_dual(c->model->lp, c->hulls[cell].price)) > 1e-6;
}

static bool measure_ratio(const dc_congestion *c, int end, double distance[2]) {
    int index = c->book->curtailables.at[end / 2];
    const dc_book_order *bid = &c->book->bids[index];
    double ratio = dc_lp_value(c->model->lp, c->model->ratio[index]);
    double accept = dc_lp_value(c->model->lp, c->model->accept[index]);
    double surplus = bid->firm_value;
    bool wanted = false;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        surplus +=
            bid->sign * leg->firm_mw * dc_lp_value(c->model->lp, c->hulls[leg->cell].price_column);
        wanted = wanted || is_wanted(c, leg->cell);
    }
    distance[DC_NO_PREMIUM] = (end % 2 ? -surplus : surplus) / (1 + bid->volume_mw);
    distance[DC_FULL] = end % 2 ? ratio - bid->order->min_ratio * accept : accept - ratio;
    return wanted;
}

bool dc_congestion_is_broken(const dc_congestion *congestion, int gate, double distance[2]) {
    const dc_day *day = congestion->book->day;
    const dc_model *model = congestion->model;
    int index = gate - arc_count(congestion->book);
    bool wanted = false;
    if (gate >= first_ratio_gate(congestion->book)) {
        wanted = measure_ratio(congestion, gate - first_ratio_gate(congestion->book), distance);
    } else if (index >= 0) {
        const dc_flow_limit *limit = &day->limits.at[index];
        distance[DC_NO_PREMIUM] = dc_lp_value(model->lp, congestion->first_shadow + index);
        distance[DC_FULL] = limit->margin_mw;
        for (int zone = 0; zone < day->zone_count; zone++) {
            size_t cell = dc_zone_slot(day, limit->period, zone);
            distance[DC_FULL] -=
                limit->shift_factors[zone] * dc_lp_value(model->lp, model->position[cell]);
            wanted = wanted || is_wanted(congestion, cell);
        }
    } else {
        size_t tail = tail_of(day, gate);
        size_t head = tail_of(day, gate ^ 1);
        double flow_mw = dc_lp_value(model->lp, model->flow[gate / 2]);
        distance[DC_NO_PREMIUM] = dc_lp_value(model->lp, congestion->hulls[head].price_column) -
                                  dc_lp_value(model->lp, congestion->hulls[tail].price_column);
        distance[DC_FULL] = gate % 2 ? day->capacities[gate / 2].reverse_mw + flow_mw
                                     : day->capacities[gate / 2].forward_mw - flow_mw;
        wanted = is_wanted(congestion, tail) || is_wanted(congestion, head);
    }
    return wanted && distance[DC_NO_PREMIUM] > 1e-3 && distance[DC_FULL] > 1e-3;
}

void dc_congestion_narrow(const dc_book *book, const dc_state *state, double *low, double *high) {
    for (int arc = 0; arc < book->gate_count && arc < arc_count(book); arc++) {
        if (state[arc] != DC_NO_PREMIUM)
            continue;
        size_t tail = tail_of(book->day, arc);
        size_t head = tail_of(book->day, arc ^ 1);
        high[head] = dc_least(high[head], high[tail]);
        low[tail] = dc_most(low[tail], low[head]);
    }
}
