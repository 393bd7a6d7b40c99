#include "auction/relaxation/complementarity.h"

#include <math.h>
#include <string.h>

static int arc_count(const dc_book *book) {
    return 2 * (int)dc_line_slot(book->day, book->day->period_count, 0);
}

static int first_ratio_pair(const dc_book *book) {
    return arc_count(book) + (int)book->day->limits.count;
}

/* The cell that an arc leaves; the one it enters is the opposite arc's. */
static size_t tail_of(const dc_day *day, int arc) {
    return dc_line_end(day, (size_t)arc / 2, arc % 2);
}

static void add_region(const dc_complementarity *c, dc_model *model, int period) {
    const dc_day *day = c->book->day;
    int hub = DC_NONE;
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

static void add_mean_prices(const dc_complementarity *c, dc_model *model) {
    for (size_t cell = c->book->zone_cell_count; cell < c->book->cell_count; cell++) {
        int length = c->book->cells[cell].length;
        for (int offset = 0; offset < length; offset++)
            dc_sum_add(&model->sum, c->hulls[dc_cell_within(c->book, cell, offset)].price_column,
                       1.0 / length);
        dc_sum_add(&model->sum, c->hulls[cell].price_column, -1);
        dc_sum_add_row(&model->sum, model->lp, 0, 0);
    }
}

/* The vertices in the LP reach every volume of a cell, but not every price that goes with it. If
 * the price had to equal their combination, a node that only lacks vertices could appear
 * infeasible. With an elastic slack at a penalty, the duals ask for those vertices instead. */
static void add_elastic_slacks(const dc_complementarity *c, dc_lp *lp) {
    const dc_book *book = c->book;
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        for (int way = -1; way <= 1; way += 2) {
            int elastic = dc_lp_add_column(lp, 0, book->highest_price - book->lowest_price,
                                           -book->elastic_penalty);
            dc_lp_set_column(lp, elastic, &(dc_term){c->hulls[cell].price, way}, 1);
        }
    }
}

dc_status dc_complementarity_add(const dc_book *book, dc_model *model, const dc_hull *hulls,
                                 dc_complementarity *complementarity) {
    const dc_day *day = book->day;
    *complementarity = (dc_complementarity){book, .model = model, .hulls = hulls};
    DC_TRY(DC_ALLOC(book->arena, complementarity->state, book->pair_count));
    memset(complementarity->state, DC_OPEN, (size_t)book->pair_count);
    if (book->pair_count == 0 && (!book->has_rule || book->cell_count == book->zone_cell_count))
        return DAYCLEAR_OK;
    add_elastic_slacks(complementarity, model->lp);
    for (int arc = 0; arc < arc_count(book); arc += 2) {
        dc_term spread[] = {{hulls[tail_of(day, arc + 1)].price_column, 1},
                            {hulls[tail_of(day, arc)].price_column, -1}};
        complementarity->first_spread =
            dc_lp_add_row(model->lp, -INFINITY, INFINITY, spread, 2) - arc / 2;
    }
    for (int i = 0; i < (int)day->limits.count; i++)
        complementarity->first_shadow = dc_lp_add_column(model->lp, 0, INFINITY, 0) - i;
    /* Net-position limits have duals of their own, which are left out. */
    for (int period = 0; period < day->period_count && !day->position_limits; period++)
        add_region(complementarity, model, period);
    add_mean_prices(complementarity, model);
    for (int i = 0; i < (int)book->curtailables.count; i++) {
        const dc_book_order *bid = &book->bids[book->curtailables.at[i]];
        for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++)
            dc_sum_add(&model->sum, hulls[leg->cell].price_column,
                       bid->sign * leg->firm_mw / (1 + bid->volume_mw));
        complementarity->first_surplus =
            dc_sum_add_row(&model->sum, model->lp, -INFINITY, INFINITY) - i;
    }
    return DAYCLEAR_OK;
}

static void move_ratio(const dc_complementarity *c, int block, dc_state upper, dc_state lower) {
    int index = c->book->curtailables.at[block];
    double even = -c->book->bids[index].firm_value / (1 + c->book->bids[index].volume_mw);
    dc_lp *lp = c->model->lp;
    dc_lp_set_row_bounds(lp, c->first_surplus + block, lower == DC_DUAL_IS_ZERO ? even : -INFINITY,
                         upper == DC_DUAL_IS_ZERO ? even : INFINITY);
    dc_lp_set_row_bounds(lp, c->model->ratio_row[index], upper == DC_LIMIT_BINDS ? 0 : -INFINITY,
                         0);
    dc_lp_set_row_bounds(lp, c->model->ratio_row[index] + 1, 0,
                         lower == DC_LIMIT_BINDS ? 0 : INFINITY);
}

void dc_complementarity_move(dc_complementarity *complementarity, const dc_state *state) {
    const dc_book *book = complementarity->book;
    dc_lp *lp = complementarity->model->lp;
    for (int pair = 0; pair < book->pair_count; pair++) {
        int limit = pair - arc_count(book);
        if (state[pair] == complementarity->state[pair])
            continue;
        int end = pair - first_ratio_pair(book);
        if (end >= 0) {
            move_ratio(complementarity, end / 2, state[pair - end % 2], state[pair - end % 2 + 1]);
            continue;
        }
        if (limit >= 0) {
            double margin_mw = book->day->limits.at[limit].margin_mw;
            dc_lp_set_column_bounds(lp, complementarity->first_shadow + limit, 0,
                                    state[pair] == DC_DUAL_IS_ZERO ? 0 : INFINITY);
            dc_lp_set_row_bounds(lp, complementarity->model->first_limit + limit,
                                 state[pair] == DC_LIMIT_BINDS ? margin_mw : -INFINITY, margin_mw);
            continue;
        }
        const dc_capacity *capacity = &book->day->capacities[pair / 2];
        dc_state forward = state[pair & ~1];
        dc_state reverse = state[pair | 1];
        dc_lp_set_row_bounds(lp, complementarity->first_spread + pair / 2,
                             reverse == DC_DUAL_IS_ZERO ? 0 : -INFINITY,
                             forward == DC_DUAL_IS_ZERO ? 0 : INFINITY);
        dc_lp_set_column_bounds(
            lp, complementarity->model->network[pair & ~1],
            forward == DC_LIMIT_BINDS ? capacity->forward_mw : -capacity->reverse_mw,
            reverse == DC_LIMIT_BINDS ? -capacity->reverse_mw : capacity->forward_mw);
    }
    memcpy(complementarity->state, state, (size_t)book->pair_count);
}

/* Whether a paradox cut depends on the cell's price, so that moving it would change the bound. */
static bool price_matters(const dc_complementarity *c, size_t cell) {
    return fabs(dc_lp_dual(c->model->lp, c->hulls[cell].price)) > DC_PRICE_TOLERANCE;
}

static bool measure_ratio(const dc_complementarity *c, int end, double distance[2]) {
    int index = c->book->curtailables.at[end / 2];
    const dc_book_order *bid = &c->book->bids[index];
    double ratio = dc_lp_value(c->model->lp, c->model->ratio[index]);
    double accept = dc_lp_value(c->model->lp, c->model->accept[index]);
    double surplus = bid->firm_value;
    bool matters = false;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        surplus +=
            bid->sign * leg->firm_mw * dc_lp_value(c->model->lp, c->hulls[leg->cell].price_column);
        matters = matters || price_matters(c, leg->cell);
    }
    distance[DC_DUAL_IS_ZERO] = (end % 2 ? -surplus : surplus) / (1 + bid->volume_mw);
    distance[DC_LIMIT_BINDS] = end % 2 ? ratio - bid->order->min_ratio * accept : accept - ratio;
    return matters;
}

bool dc_complementarity_is_violated(const dc_complementarity *complementarity, int pair,
                                    double distance[2]) {
    const dc_day *day = complementarity->book->day;
    const dc_model *model = complementarity->model;
    int index = pair - arc_count(complementarity->book);
    bool matters = false;
    if (pair >= first_ratio_pair(complementarity->book)) {
        matters = measure_ratio(complementarity, pair - first_ratio_pair(complementarity->book),
                                distance);
    } else if (index >= 0) {
        const dc_flow_limit *limit = &day->limits.at[index];
        distance[DC_DUAL_IS_ZERO] = dc_lp_value(model->lp, complementarity->first_shadow + index);
        distance[DC_LIMIT_BINDS] = limit->margin_mw;
        for (int zone = 0; zone < day->zone_count; zone++) {
            size_t cell = dc_zone_slot(day, limit->period, zone);
            distance[DC_LIMIT_BINDS] -=
                limit->shift_factors[zone] * dc_lp_value(model->lp, model->position[cell]);
            matters = matters || price_matters(complementarity, cell);
        }
    } else if (!complementarity->book->network.decided_by_lp[pair / 2]) {
        size_t tail = tail_of(day, pair);
        size_t head = tail_of(day, pair ^ 1);
        double flow_mw = dc_lp_value(model->lp, model->network[pair & ~1]);
        distance[DC_DUAL_IS_ZERO] =
            dc_lp_value(model->lp, complementarity->hulls[head].price_column) -
            dc_lp_value(model->lp, complementarity->hulls[tail].price_column);
        distance[DC_LIMIT_BINDS] = pair % 2 ? day->capacities[pair / 2].reverse_mw + flow_mw
                                            : day->capacities[pair / 2].forward_mw - flow_mw;
        matters = price_matters(complementarity, tail) || price_matters(complementarity, head);
    }
    return matters && distance[DC_DUAL_IS_ZERO] > DC_PAIR_TOLERANCE &&
           distance[DC_LIMIT_BINDS] > DC_PAIR_TOLERANCE;
}

void dc_complementarity_narrow(const dc_book *book, const dc_state *state, double *low,
                               double *high) {
    for (int arc = 0; arc < book->pair_count && arc < arc_count(book); arc++) {
        if (state[arc] != DC_DUAL_IS_ZERO)
            continue;
        size_t tail = tail_of(book->day, arc);
        size_t head = tail_of(book->day, arc ^ 1);
        high[head] = dc_least(high[head], high[tail]);
        low[tail] = dc_most(low[tail], low[head]);
    }
}
