/* An LP first settles what ties periods or zones together: ratios, ramped steps, long orders,
 * flow-based net positions, and lines with more than a capacity. Then market coupling clears each
 * period exactly, with those volumes as given. */
#include "auction/prices/fixed_clearing.h"

#include "auction/curves/crossing.h"
#include "auction/prices/directions.h"

#include <assert.h>
#include <math.h>
#include <string.h>

dc_status dc_fixed_clearing_new(const dc_book *book, dc_fixed_clearing *fixed) {
    *fixed = (dc_fixed_clearing){.arena = book->arena, .scratch.error = book->arena->error};
    double **by_cell[] = {&fixed->position_mw, &fixed->export_mw, &fixed->low, &fixed->high};
    for (size_t i = 0; i < DC_COUNT(by_cell); i++)
        DC_TRY(DC_ALLOC(book->arena, *by_cell[i], book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, fixed->accepted, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, fixed->ratio, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, fixed->closed, book->network.two_way_losses.count));
    DC_TRY(
        DC_ALLOC(book->arena, fixed->flow_mw, dc_line_slot(book->day, book->day->period_count, 0)));
    return DC_ALLOC(book->arena, fixed->leg_mw, book->leg_count);
}

static double snapped(double value, double low, double high, double noise) {
    return value <= low + noise ? low : value >= high - noise ? high : value;
}

static void take_flows(const dc_book *book, dc_fixed_clearing *fixed) {
    const dc_day *day = book->day;
    memcpy(fixed->closed, fixed->lp.closed, book->network.two_way_losses.count);
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++) {
        dc_arc arcs[2];
        int count = book->network.decided_by_lp[slot] ? dc_line_arcs(day, slot, arcs) : 0;
        fixed->flow_mw[slot] = 0;
        for (int i = 0; i < count; i++) {
            double mw = snapped(dc_welfare_lp_arc_mw(&fixed->lp, slot, i), arcs[i].lower,
                                arcs[i].upper, DC_VOLUME_SNAP_MW);
            fixed->flow_mw[slot] += arcs[i].direction * mw;
            fixed->export_mw[dc_line_end(day, slot, false)] -= arcs[i].at_from * mw;
            fixed->export_mw[dc_line_end(day, slot, true)] -= arcs[i].at_to * mw;
            fixed->welfare -= arcs[i].tariff * mw;
        }
    }
}

static void take_solution(const dc_book *book, dc_fixed_clearing *fixed) {
    const dc_welfare_lp *w = &fixed->lp;
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        if (fixed->accepted[i] && bid->curtailable)
            fixed->ratio[i] =
                snapped(dc_welfare_lp_ratio(w, i), bid->order->min_ratio, 1, DC_RATIO_SNAP);
        for (size_t at = 0; fixed->accepted[i] && at < w->orders[i].steps.count; at++) {
            const dc_step_column *step = &w->orders[i].steps.at[at];
            if (step->ramped)
                fixed->leg_mw[step->leg] =
                    snapped(dc_pwl_value(w->lp, step->column), 0, step->mw, DC_VOLUME_SNAP_MW);
        }
    }
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        int column = cell < book->zone_cell_count ? w->position[cell]
                                                  : w->spread[cell - book->zone_cell_count];
        fixed->position_mw[cell] = column == DC_NONE ? 0 : dc_pwl_value(w->lp, column);
    }
    take_flows(book, fixed);
}

/* Which of several optimal solutions the LP finds depends on where it starts, and an income can
 * depend on that. So a book with income conditions starts afresh each time, and a selection that
 * was valid once is valid again. */
static bool keeps_lp(const dc_book *book) {
    return !book->has_income_condition;
}

dc_status dc_fixed_clearing_lend_lp(const dc_book *book, dc_fixed_clearing *fixed,
                                    dc_welfare_lp **lp) {
    *lp = keeps_lp(book) ? &fixed->lp : NULL;
    return *lp && !fixed->lp.lp ? dc_welfare_lp_build(book, NULL, fixed->arena, *lp) : DAYCLEAR_OK;
}

static dc_status solve_lp(const dc_book *book, dc_fixed_clearing *fixed) {
    dc_welfare_lp *kept = NULL;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    DC_TRY(dc_fixed_clearing_lend_lp(book, fixed, &kept));
    if (!kept)
        DC_TRY(dc_welfare_lp_build(book, NULL, &fixed->scratch, &fixed->lp));
    dc_welfare_lp_decide(&fixed->lp, fixed->accepted);
    for (size_t line = 0; fixed->known_closed && line < book->network.two_way_losses.count; line++)
        dc_welfare_lp_close(&fixed->lp, line, fixed->known_closed[line]);
    DC_TRY(dc_choose_directions(&fixed->lp, fixed->limits, &fixed->scratch, &outcome,
                                &fixed->unproven_bound));
    take_solution(book, fixed);
    if (outcome == DC_LP_OPTIMAL)
        DC_TRY(dc_reopen_arcs(&fixed->lp, fixed->limits, &outcome));
    fixed->balanced = outcome == DC_LP_OPTIMAL;
    fixed->stopped = outcome == DC_LP_STOPPED;
    return DAYCLEAR_OK;
}

double dc_limit_flow_mw(const dc_book *book, const dc_fixed_clearing *fixed,
                        const dc_flow_limit *limit) {
    double flow_mw = 0;
    for (int zone = 0; zone < book->day->zone_count; zone++)
        flow_mw += limit->shift_factors[zone] *
                   fixed->position_mw[dc_zone_slot(book->day, limit->period, zone)];
    return flow_mw;
}

/* The LP splits a tie between the region's zones arbitrarily. Where the limits allow, this shares
 * it pro rata. */
static dc_status share_ties(const dc_book *book, int period, dc_fixed_clearing *fixed) {
    const dc_day *day = book->day;
    const dc_coupling *coupling = &book->couplings[period];
    size_t first = dc_zone_slot(day, period, 0);
    double *before = dc_arena_copy(&fixed->scratch, &fixed->position_mw[first],
                                   (size_t)day->zone_count, sizeof(double));
    DC_VECTOR(int) members = {0};
    double need_mw = 0;
    dc_margin margin;
    DC_TRY(DC_CHECK(before));
    for (int zone = 0; zone < day->zone_count; zone++) {
        if (day->in_region[first + (size_t)zone]) {
            DC_TRY(DC_PUSH(&fixed->scratch, &members, zone));
            need_mw += fixed->export_mw[first + (size_t)zone];
        }
    }
    if (!members.count || dc_cross(coupling->curves, members.at, (int)members.count, need_mw,
                                   coupling->noise_mw, &margin) != 0)
        return DAYCLEAR_OK;
    for (const int *zone = members.at; zone < members.at + members.count; zone++)
        fixed->position_mw[first + (size_t)*zone] =
            dc_net_curve_supply_mw(&coupling->curves[*zone], margin) -
            fixed->export_mw[first + (size_t)*zone];
    for (const dc_flow_limit *limit = day->limits.at; limit < day->limits.at + day->limits.count;
         limit++)
        if (limit->period == period &&
            dc_limit_flow_mw(book, fixed, limit) > limit->margin_mw + coupling->noise_mw)
            memcpy(&fixed->position_mw[first], before, (size_t)day->zone_count * sizeof *before);
    return DAYCLEAR_OK;
}

/* Adds the firm volumes to the legs, and turns all volumes that are now fixed into exports. */
static void inject(const dc_book *book, dc_fixed_clearing *fixed) {
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        if (!fixed->accepted[i])
            continue;
        fixed->welfare += fixed->ratio[i] * bid->firm_value;
        for (size_t at = 0; at < bid->leg_count; at++) {
            double *mw = &fixed->leg_mw[bid->first_leg + at];
            fixed->welfare -= bid->sign * bid->legs[at].price * *mw;
            *mw += fixed->ratio[i] * bid->legs[at].firm_mw;
            fixed->export_mw[bid->legs[at].cell] -= bid->sign * *mw;
        }
    }
}

static void settle_cell(const dc_book *book, const dc_cell *cell, dc_fixed_clearing *fixed) {
    dc_margin margin = *cell->margin;
    fixed->penalty += book->day->shares_curtailment ? dc_cell_penalty(cell, margin) : 0;
    fixed->welfare += dc_cell_welfare(cell, margin);
    for (size_t index = 0; index < cell->free_steps.count; index++) {
        const dc_free_step *step = &cell->free_steps.at[index];
        double ratio = step->price == margin.price
                           ? step->sign > 0 ? margin.sell_ratio : margin.buy_ratio
                           : step->sign * (margin.price - step->price) > 0;
        double mw = ratio * step->mw * (step->base + step->slope * fixed->accepted[step->bid]);
        fixed->leg_mw[step->leg] += mw;
        fixed->welfare -= step->sign * step->price * mw;
    }
}

static dc_status couple(dc_book *book, int period, dc_fixed_clearing *fixed) {
    dc_coupling *coupling = &book->couplings[period];
    size_t first = dc_zone_slot(book->day, period, 0);
    if (book->day->limits.count && !book->day->lines.count && !book->day->position_limits)
        DC_TRY(share_ties(book, period, fixed));
    for (size_t cell = first; cell < first + (size_t)book->day->zone_count; cell++)
        fixed->export_mw[cell] += fixed->position_mw[cell];
    /* The LP has shown that the period balances, to its own precision. */
    fixed->balanced = dc_coupling_solve(coupling, &fixed->export_mw[first]) || fixed->needs_lp;
    fixed->unbalanced_period = period;
    dc_coupling_ranges(coupling, 0, &fixed->low[first], &fixed->high[first]);
    for (int zone = 0; zone < book->day->zone_count; zone++)
        settle_cell(book, &book->cells[first + (size_t)zone], fixed);
    return DAYCLEAR_OK;
}

static void clear_long_cell(const dc_book *book, size_t cell, dc_fixed_clearing *fixed) {
    const dc_cell *own = &book->cells[cell];
    for (int offset = 0; offset < own->length; offset++)
        fixed->export_mw[dc_cell_within(book, cell, offset)] -=
            fixed->position_mw[cell] / own->length;
    fixed->export_mw[cell] += fixed->position_mw[cell];
    (void)dc_cross(own->offered, &(int){0}, 1, fixed->export_mw[cell],
                   book->couplings[own->period].noise_mw, own->margin);
    settle_cell(book, own, fixed);
}

dc_status dc_clear_fixed(dc_book *book, dc_fixed_clearing *fixed) {
    fixed->welfare = 0;
    fixed->penalty = 0;
    fixed->unproven_bound = -INFINITY;
    fixed->price_slack = 0;
    fixed->balanced = true;
    fixed->stopped = false;
    fixed->unbalanced_period = DC_NONE;
    fixed->needs_lp = book->day->limits.count > 0 || dc_day_needs_lp(book->day);
    for (int i = 0; i < book->bid_count; i++) {
        assert(fixed->accepted[i] != DC_OPEN && "a selection decides every order");
        fixed->ratio[i] = fixed->accepted[i];
        fixed->needs_lp |=
            fixed->accepted[i] && (book->bids[i].curtailable || book->bids[i].ramped);
    }
    memset(fixed->leg_mw, 0, book->leg_count * sizeof(double));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        dc_cell_offer_steps(&book->cells[cell], fixed->accepted);
        fixed->export_mw[cell] = dc_cell_export_mw(book, cell);
    }
    dc_arena_reset(&fixed->scratch);
    if (fixed->needs_lp)
        DC_TRY(solve_lp(book, fixed));
    inject(book, fixed);
    for (size_t cell = book->zone_cell_count; cell < book->cell_count && fixed->balanced; cell++)
        clear_long_cell(book, cell, fixed);
    for (int period = 0; period < book->day->period_count && fixed->balanced; period++)
        DC_TRY(couple(book, period, fixed));
    return DAYCLEAR_OK;
}
