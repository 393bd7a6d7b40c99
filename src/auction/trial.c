/* What ties periods or zones together is settled by an LP first. Then each period is coupled
 * exactly, with those volumes as given. */
#include "auction/trial.h"

#include "auction/crossing.h"
#include "auction/model.h"
#include "auction/slices.h"

#include <math.h>
#include <string.h>

dc_status dc_trial_new(const dc_book *book, dc_trial *trial) {
    *trial = (dc_trial){.scratch.error = book->arena->error};
    double **by_cell[] = {&trial->position_mw, &trial->export_mw, &trial->low, &trial->high};
    for (size_t i = 0; i < DC_COUNT(by_cell); i++)
        DC_TRY(DC_ALLOC(book->arena, *by_cell[i], book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, trial->pinned, book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, trial->accepted, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, trial->ratio, book->bid_count));
    return DC_ALLOC(book->arena, trial->leg_mw, book->leg_count);
}

static double snapped(double value, double low, double high, double noise) {
    return value <= low + noise ? low : value >= high - noise ? high : value;
}

static void take_solution(const dc_book *book, const dc_model *model, dc_trial *trial) {
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        if (trial->accepted[i] && bid->curtailable)
            trial->ratio[i] =
                snapped(dc_lp_value(model->lp, model->ratio[i]), bid->order->min_ratio, 1, 1e-12);
        for (size_t at = 0; at < bid->leg_count; at++)
            if (model->leg[bid->first_leg + at] >= 0)
                trial->leg_mw[bid->first_leg + at] =
                    snapped(dc_lp_value(model->lp, model->leg[bid->first_leg + at]), 0,
                            bid->legs[at].free_mw, 1e-10);
    }
    for (size_t cell = 0; cell < book->cell_count; cell++)
        trial->position_mw[cell] = dc_lp_value(model->lp, model->position[cell]);
}

static dc_status solve_ties(const dc_book *book, dc_model *model, dc_trial *trial) {
    dc_sliced_curve *curves = NULL;
    double error = 0;
    DC_TRY(dc_model_build(book, trial->accepted, &trial->scratch, model));
    dc_lp_want_precise_duals(model->lp);
    DC_TRY(DC_ALLOC(&trial->scratch, curves, book->cell_count));
    for (size_t cell = 0; cell < book->cell_count; cell++) {
        const dc_net_curve *curve =
            &book->couplings[dc_period_of(book, cell)].curves[dc_zone_of(book, cell)];
        DC_TRY(dc_slices_add(model->lp, &trial->scratch, curve, (int)cell, &curves[cell]));
    }
    DC_TRY(dc_slices_solve(model->lp, &trial->scratch, curves, book->cell_count, &error));
    trial->balanced = isfinite(error);
    trial->price_slack = 1e-6 + 2 * error;
    take_solution(book, model, trial);
    return DAYCLEAR_OK;
}

double dc_limit_flow_mw(const dc_book *book, const dc_trial *trial, const dc_flow_limit *limit) {
    double flow_mw = 0;
    for (int zone = 0; zone < book->day->zone_count; zone++)
        flow_mw += limit->shift_factors[zone] *
                   trial->position_mw[dc_zone_slot(book->day, limit->period, zone)];
    return flow_mw;
}

/* The LP breaks ties between the region's zones anyhow. Where the limits allow, share them. */
static dc_status share_ties(const dc_book *book, int period, dc_trial *trial) {
    const dc_day *day = book->day;
    const dc_coupling *coupling = &book->couplings[period];
    size_t first = dc_zone_slot(day, period, 0);
    double *before = dc_arena_copy(&trial->scratch, &trial->position_mw[first],
                                   (size_t)day->zone_count, sizeof(double));
    DC_VECTOR(int) members = {0};
    double need_mw = 0;
    dc_margin margin;
    DC_TRY(DC_CHECK(before));
    for (int zone = 0; zone < day->zone_count; zone++) {
        if (day->in_region[first + (size_t)zone]) {
            DC_TRY(DC_PUSH(&trial->scratch, &members, zone));
            need_mw += trial->export_mw[first + (size_t)zone];
        }
    }
    if (!members.count || dc_cross(coupling->curves, members.at, (int)members.count, need_mw,
                                   coupling->noise_mw, &margin) != 0)
        return DAYCLEAR_OK;
    for (const int *zone = members.at; zone < members.at + members.count; zone++)
        trial->position_mw[first + (size_t)*zone] =
            dc_net_curve_supply_mw(&coupling->curves[*zone], margin) -
            trial->export_mw[first + (size_t)*zone];
    for (const dc_flow_limit *limit = day->limits.at; limit < day->limits.at + day->limits.count;
         limit++)
        if (limit->period == period &&
            dc_limit_flow_mw(book, trial, limit) > limit->margin_mw + coupling->noise_mw)
            memcpy(&trial->position_mw[first], before, (size_t)day->zone_count * sizeof *before);
    return DAYCLEAR_OK;
}

/* Adds the firm volumes to the legs, and takes all that is fixed by now off the curves. */
static void inject(const dc_book *book, dc_trial *trial) {
    memcpy(trial->export_mw, book->day->border_export_mw, book->cell_count * sizeof(double));
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        if (!trial->accepted[i])
            continue;
        trial->welfare += trial->ratio[i] * bid->firm_value;
        for (size_t at = 0; at < bid->leg_count; at++) {
            double *mw = &trial->leg_mw[bid->first_leg + at];
            trial->welfare -= bid->sign * bid->legs[at].price * *mw;
            *mw += trial->ratio[i] * bid->legs[at].firm_mw;
            trial->export_mw[bid->legs[at].cell] -= bid->sign * *mw;
        }
    }
}

static void settle_cell(const dc_cell *cell, dc_margin margin, dc_trial *trial) {
    trial->welfare += dc_cell_welfare(cell, margin);
    for (size_t index = 0; index < cell->pool.count; index++) {
        const dc_pooled *step = &cell->pool.at[index];
        double ratio = step->price == margin.price
                           ? step->sign > 0 ? margin.sell_ratio : margin.buy_ratio
                           : step->sign * (margin.price - step->price) > 0;
        double mw = ratio * step->mw * (step->base + step->slope * trial->accepted[step->bid]);
        trial->leg_mw[step->leg] += mw;
        trial->welfare -= step->sign * step->price * mw;
    }
}

static dc_status couple(dc_book *book, int period, dc_trial *trial) {
    dc_coupling *coupling = &book->couplings[period];
    size_t first = dc_zone_slot(book->day, period, 0);
    if (book->day->limits.count && !book->day->lines.count)
        DC_TRY(share_ties(book, period, trial));
    for (size_t cell = first; cell < first + (size_t)book->day->zone_count; cell++)
        trial->export_mw[cell] += trial->position_mw[cell];
    /* The LP has shown that the period balances, to its own precision. */
    trial->balanced = dc_coupling_solve(coupling, &trial->export_mw[first]) || trial->intricate;
    trial->stuck_period = period;
    dc_coupling_ranges(coupling, 0, &trial->low[first], &trial->high[first]);
    for (int zone = 0; zone < book->day->zone_count; zone++)
        settle_cell(&book->cells[first + (size_t)zone], coupling->margins[zone], trial);
    return DAYCLEAR_OK;
}

dc_status dc_trial_clear(dc_book *book, dc_trial *trial) {
    trial->welfare = 0;
    trial->price_slack = 0;
    trial->balanced = true;
    trial->stuck_period = -1;
    trial->intricate = book->day->limits.count > 0;
    for (int i = 0; i < book->bid_count; i++) {
        trial->ratio[i] = trial->accepted[i];
        trial->intricate |=
            trial->accepted[i] && (book->bids[i].curtailable || book->bids[i].ramped);
    }
    memset(trial->leg_mw, 0, book->leg_count * sizeof(double));
    for (int period = 0; period < book->day->period_count; period++)
        dc_book_weigh(book, period, trial->accepted);
    dc_arena_reset(&trial->scratch);
    if (trial->intricate) {
        dc_model model;
        dc_status status = solve_ties(book, &model, trial);
        dc_lp_free(model.lp);
        DC_TRY(status);
    }
    inject(book, trial);
    for (int period = 0; period < book->day->period_count && trial->balanced; period++)
        DC_TRY(couple(book, period, trial));
    return DAYCLEAR_OK;
}
