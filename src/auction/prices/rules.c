#include "auction/prices/rules.h"

#include <math.h>
#include <string.h>

dc_status dc_surpluses_new(const dc_book *book, dc_surpluses *surpluses) {
    double **arrays[] = {&surpluses->surplus, &surpluses->loss, &surpluses->missed,
                         &surpluses->carried};
    for (size_t i = 0; i < DC_COUNT(arrays); i++)
        DC_TRY(DC_ALLOC(book->arena, *arrays[i], book->bid_count));
    return DAYCLEAR_OK;
}

double dc_best_surplus(const dc_book_order *bid, const double *low, const double *high) {
    const double *best = bid->sign > 0 ? high : low;
    const double *worst = bid->sign > 0 ? low : high;
    double surplus = 0;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        double gain = bid->sign * (best[leg->cell] - dc_reference_price(bid, leg));
        surplus += gain * leg->firm_mw;
        if (leg->free_mw == 0)
            continue;
        /* Unless a ramp holds it, a step is accepted if in the money and rejected if out of it. */
        bool may = bid->ramped || bid->sign * (best[leg->cell] - leg->price) >= -DC_PRICE_TOLERANCE;
        bool must =
            !bid->ramped && bid->sign * (worst[leg->cell] - leg->price) > DC_PRICE_TOLERANCE;
        surplus += (gain > 0 ? may : must) ? gain * leg->free_mw : 0;
    }
    return surplus * (surplus < 0 ? bid->order->min_ratio : 1) - bid->fixed_cost;
}

double dc_least_potential(const dc_book_order *bid, const double *low, const double *high) {
    const double *worst = bid->sign > 0 ? low : high;
    double surplus = -bid->fixed_cost;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++) {
        double mw =
            leg->firm_mw + (bid->sign * (worst[leg->cell] - leg->price) > 0 ? leg->free_mw : 0);
        surplus += bid->sign * (worst[leg->cell] - dc_reference_price(bid, leg)) * mw;
    }
    return surplus;
}

static void count_losses(const dc_book *book, const dc_state *state, double slack,
                         dc_surpluses *surpluses) {
    memset(surpluses->carried, 0, (size_t)book->bid_count * sizeof(double));
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        const dc_book_order *bid = &book->bids[i];
        double net = surpluses->surplus[i] + surpluses->carried[i];
        bool loses = state[i] == DC_ACCEPTED && net < -dc_money_noise(bid) - slack * bid->volume_mw;
        surpluses->loss[i] = loses ? -net : 0;
        if (bid->income_condition)
            surpluses->valid = surpluses->valid && !loses;
        else
            surpluses->total_loss += surpluses->loss[i];
        if (state[i] != DC_REJECTED && bid->order->parent >= 0 && net > 0)
            surpluses->carried[bid->order->parent] += net;
    }
}

static void count_misses(const dc_book *book, const dc_state *state, double slack,
                         dc_surpluses *surpluses) {
    memset(surpluses->missed, 0, (size_t)book->bid_count * sizeof(double));
    for (int first = 0; first < book->bid_count; first++) {
        int best = DC_NONE;
        bool rejected = book->bids[first].first_in_group == first;
        for (int i = first; i >= 0 && rejected; i = book->bids[i].next_in_group) {
            const dc_book_order *bid = &book->bids[i];
            rejected = state[i] == DC_REJECTED;
            if (bid->may_miss &&
                surpluses->surplus[i] > dc_money_noise(bid) + slack * bid->volume_mw &&
                (best < 0 || surpluses->surplus[i] > surpluses->surplus[best]))
                best = i;
        }
        if (rejected && best != DC_NONE) {
            surpluses->missed[best] = surpluses->surplus[best];
            surpluses->total_missed += surpluses->missed[best];
        }
    }
}

static void conclude(const dc_book *book, const dc_state *state, double slack,
                     dc_surpluses *surpluses) {
    surpluses->total_loss = surpluses->total_missed = 0;
    surpluses->valid = true;
    count_losses(book, state, slack, surpluses);
    count_misses(book, state, slack, surpluses);
    double room = 1 + DC_CAP_TOLERANCE + DC_SLACKS_IN_A_POINT * slack;
    surpluses->valid =
        surpluses->valid && surpluses->total_loss <= book->max_loss * room &&
        surpluses->total_missed <= book->max_missed * room &&
        surpluses->total_loss + book->miss_rate * surpluses->total_missed <= book->max_blend * room;
}

void dc_surpluses_of_clearing(const dc_book *book, const dc_fixed_clearing *fixed,
                              const double *low, const double *high, dc_surpluses *surpluses) {
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        const double *best = bid->sign > 0 ? high : low;
        surpluses->surplus[i] =
            fixed->accepted[i] ? -bid->fixed_cost : dc_least_potential(bid, low, high);
        for (size_t at = 0; fixed->accepted[i] && at < bid->leg_count; at++) {
            const dc_leg *leg = &bid->legs[at];
            surpluses->surplus[i] += bid->sign * (best[leg->cell] - dc_reference_price(bid, leg)) *
                                     fixed->leg_mw[bid->first_leg + at];
        }
    }
    conclude(book, fixed->accepted, DC_SLACKS_IN_A_PRICE * fixed->price_slack, surpluses);
}

void dc_surpluses_in_box(const dc_book *book, const dc_state *state, const double *low,
                         const double *high, dc_surpluses *surpluses) {
    for (int i = 0; i < book->bid_count; i++)
        surpluses->surplus[i] = state[i] == DC_REJECTED
                                    ? dc_least_potential(&book->bids[i], low, high)
                                    : dc_best_surplus(&book->bids[i], low, high);
    conclude(book, state, DC_PRICE_TOLERANCE, surpluses);
}
