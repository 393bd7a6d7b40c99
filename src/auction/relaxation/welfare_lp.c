/* Solves the welfare LP and reads its solution. welfare_rows.c builds it. */
#include "auction/relaxation/welfare_lp.h"

#include "auction/relaxation/newton.h"

#include <math.h>

void dc_welfare_lp_close(dc_welfare_lp *w, size_t line, dc_closure closure) {
    size_t slot = w->book->network.two_way_losses.at[line];
    dc_arc arcs[2];
    if (w->closed[line] == closure)
        return;
    w->closed[line] = closure;
    for (int arc = 0, count = dc_line_arcs(w->book->day, slot, arcs); arc < count; arc++)
        dc_pwl_set_bounds(w->lp, w->network[dc_arc_variable(slot, arc)], 0,
                          arc == closure ? 0 : arcs[arc].upper);
}

void dc_welfare_lp_decide(dc_welfare_lp *w, const dc_state *state) {
    for (size_t line = 0; line < w->book->network.two_way_losses.count; line++)
        dc_welfare_lp_close(w, line, DC_NEITHER_CLOSED);
    for (int i = 0; i < w->book->bid_count; i++) {
        dc_order_columns *order = &w->orders[i];
        if (order->state == state[i])
            continue;
        order->state = state[i];
        bool accepted = state[i] == DC_ACCEPTED;
        dc_pwl_set_bounds(w->lp, order->column,
                          accepted ? w->book->bids[i].order->min_ratio * order->scale_mw : 0,
                          state[i] == DC_REJECTED ? 0 : order->scale_mw);
        for (size_t at = 0; at < order->steps.count; at++) {
            const dc_step_column *step = &order->steps.at[at];
            double share = state[i] == DC_OPEN ? 1 : step->base + step->slope * accepted;
            dc_pwl_set_bounds(w->lp, step->column, 0, share * step->mw);
        }
    }
}

static dc_status solve_and_refine(dc_welfare_lp *w, dc_lp_limits limits, double precision,
                                  dc_arena *scratch, dc_lp_outcome *outcome) {
    int cells = (int)w->book->cell_count;
    for (int round = 0; round < DC_MOST_NEWTON_STEPS; round++) {
        DC_TRY(dc_pwl_solve(w->lp, limits, outcome));
        if (*outcome != DC_LP_OPTIMAL)
            return DAYCLEAR_OK;
        dc_curve_error error = dc_measure_curve_error(w->lp, w->staircases, cells);
        if (error.prices_exact || (error.close && round > 0) || error.money < precision)
            return DAYCLEAR_OK;
        dc_arena_reset(scratch);
        DC_TRY(dc_newton_refine(w->lp, w->staircases, cells, scratch));
    }
    return DC_FAIL_NUMERICALLY(scratch->error, "the prices of the linear orders do not settle");
}

dc_status dc_welfare_lp_solve(dc_welfare_lp *w, dc_lp_limits limits, double precision,
                              dc_lp_outcome *outcome) {
    dc_arena scratch = {.error = w->book->arena->error};
    dc_status status = solve_and_refine(w, limits, precision, &scratch, outcome);
    dc_arena_free(&scratch);
    w->solves++;
    return status;
}

double dc_welfare_lp_bound(const dc_welfare_lp *w) {
    long double bound = dc_pwl_best_profit(w->lp, (int)w->book->cell_count);
    for (size_t cell = 0; cell < w->book->cell_count; cell++)
        bound += dc_cell_surplus(&w->book->cells[cell], dc_pwl_price(w->lp, (int)cell));
    return (double)bound;
}

double dc_welfare_lp_ratio(const dc_welfare_lp *w, int bid) {
    return dc_pwl_value(w->lp, w->orders[bid].column) / w->orders[bid].scale_mw;
}

double dc_welfare_lp_profit(const dc_welfare_lp *w, int bid) {
    return dc_pwl_price(w->lp, w->orders[bid].column) * w->orders[bid].scale_mw +
           w->book->bids[bid].firm_value;
}

void dc_welfare_lp_acceptances(const dc_welfare_lp *w, double *acceptance) {
    const dc_book_order *bids = w->book->bids;
    for (int first = 0; first < w->book->bid_count; first++) {
        if (bids[first].first_in_group != first)
            continue;
        int taken = 0;
        for (int i = first; i != DC_NONE; i = bids[i].next_in_group) {
            acceptance[i] = dc_welfare_lp_ratio(w, i);
            taken += acceptance[i] > DC_INTEGRALITY_TOLERANCE;
        }
        for (int i = first; i != DC_NONE; i = bids[i].next_in_group) {
            double least = bids[i].order->min_ratio;
            if (w->orders[i].state != DC_OPEN)
                acceptance[i] = w->orders[i].state == DC_ACCEPTED;
            else if ((taken == 1 || bids[i].shares_group) &&
                     acceptance[i] > DC_INTEGRALITY_TOLERANCE)
                acceptance[i] = acceptance[i] >= least ? 1 : acceptance[i] / least;
        }
    }
}
