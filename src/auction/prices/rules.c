#include "auction/prices/rules.h"

#include "auction/orders/ramp_bounds.h"

#include <math.h>
#include <string.h>

dc_status dc_surpluses_new(const dc_book *book, dc_surpluses *surpluses) {
    double **arrays[] = {&surpluses->surplus, &surpluses->loss, &surpluses->missed,
                         &surpluses->carried};
    for (size_t i = 0; i < DC_COUNT(arrays); i++)
        DC_TRY(DC_ALLOC(book->arena, *arrays[i], book->bid_count));
    return dc_transfers_new(book, &surpluses->transfers);
}

/* What the legs of one period earn at a price, with ties going the order's way. */
static double period_surplus(const dc_book_order *bid, const dc_leg *first, const dc_leg *end,
                             double price) {
    double surplus = 0;
    for (const dc_leg *leg = first; leg < end; leg++) {
        double gain = bid->sign * (price - dc_reference_price(bid, leg));
        double in_money = bid->sign * (price - leg->price);
        /* Unless a ramp holds it, a step is accepted if in the money and rejected if out of it. */
        bool taken = gain > 0 ? bid->ramped || in_money >= -DC_PRICE_TOLERANCE
                              : !bid->ramped && in_money > DC_PRICE_TOLERANCE;
        surplus += gain * (leg->firm_mw + (taken ? leg->free_mw : 0));
    }
    return surplus;
}

/* An income depends on each period's volume, and not on which steps make it up. */
static double best_ramped_income(const dc_book_order *bid, const double *low, const double *high) {
    const double *best = bid->sign > 0 ? high : low;
    double surplus = -bid->fixed_cost;
    dc_ramp_bounds volumes;
    dc_bound_ramped_volumes(bid, low, high, &volumes);
    for (size_t at = 0; at < bid->leg_count; at++) {
        double gain = bid->sign * (best[bid->legs[at].cell] - bid->order->variable_term);
        surplus += gain * dc_best_ramped_mw(bid, &volumes, at, gain);
    }
    return surplus;
}

/* Between two steps' prices a better price earns more. But a step that comes in below the variable
 * term of an income condition loses money, so the best price may lie just short of one. */
double dc_best_surplus(const dc_book_order *bid, const double *low, const double *high) {
    const double *best = bid->sign > 0 ? high : low;
    const dc_leg *legs_end = bid->legs + bid->leg_count;
    double surplus = 0;
    if (bid->ramped && bid->income_condition)
        return best_ramped_income(bid, low, high);
    for (const dc_leg *leg = bid->legs; bid->all_firm && leg < legs_end; leg++)
        surplus += bid->sign * (best[leg->cell] - dc_reference_price(bid, leg)) * leg->firm_mw;
    for (const dc_leg *first = bid->legs, *end = first; !bid->all_firm && first < legs_end;
         first = end) {
        size_t cell = first->cell;
        while (end < legs_end && end->cell == cell)
            end++;
        double most = period_surplus(bid, first, end, best[cell]);
        for (const dc_leg *leg = first; bid->income_condition && leg < end; leg++)
            if (leg->price >= low[cell] - DC_PRICE_TOLERANCE &&
                leg->price <= high[cell] + DC_PRICE_TOLERANCE)
                most = dc_most(most, period_surplus(bid, first, end, leg->price));
        surplus += most;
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
    if (book->has_meshed_family)
        dc_cover_losses(book, state, surpluses->surplus, &surpluses->transfers);
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        const dc_book_order *bid = &book->bids[i];
        double net = bid->meshed ? surpluses->transfers.balance[i]
                                 : surpluses->surplus[i] + surpluses->carried[i];
        bool loses = state[i] == DC_ACCEPTED && net < -dc_money_noise(bid) - slack * bid->volume_mw;
        surpluses->loss[i] = loses ? -net : 0;
        if (bid->income_condition)
            surpluses->valid = surpluses->valid && !loses;
        else
            surpluses->total_loss += surpluses->loss[i];
        if (state[i] != DC_REJECTED && bid->tree_parent != DC_NONE && net > 0)
            surpluses->carried[bid->tree_parent] += net;
    }
}

/* 0 if it is within rounding. */
static double missed_if_rejected(const dc_book *book, const dc_surpluses *surpluses, double slack,
                                 int index) {
    const dc_book_order *bid = &book->bids[index];
    double surplus = surpluses->surplus[index];
    double noise = dc_money_noise(bid) + slack * bid->volume_mw;
    if (bid->loop != DC_NONE) {
        surplus += surpluses->surplus[bid->loop];
        noise += dc_money_noise(&book->bids[bid->loop]) + slack * book->bids[bid->loop].volume_mw;
    }
    return surplus > noise ? surplus : 0;
}

static void count_misses(const dc_book *book, const dc_state *state, double slack,
                         dc_surpluses *surpluses) {
    memset(surpluses->missed, 0, (size_t)book->bid_count * sizeof(double));
    for (int first = 0; first < book->bid_count; first++) {
        int best = DC_NONE;
        double most = 0;
        bool rejected = book->bids[first].first_in_group == first;
        for (int i = first; i >= 0 && rejected; i = book->bids[i].next_in_group) {
            const dc_book_order *bid = &book->bids[i];
            rejected = state[i] == DC_REJECTED;
            double missed = bid->may_miss ? missed_if_rejected(book, surpluses, slack, i) : 0;
            best = missed > most ? i : best;
            most = dc_most(most, missed);
        }
        if (rejected && best != DC_NONE) {
            surpluses->missed[best] = most;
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
    surpluses->valid = surpluses->valid && surpluses->total_loss <= book->max_loss * room &&
                       surpluses->total_missed <= book->max_missed * room &&
                       surpluses->total_loss + book->miss_rate * surpluses->total_missed <=
                           book->max_weighted_sum * room;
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

double dc_breaks_rule(const dc_book *book, const dc_surpluses *surpluses, int bid) {
    bool both =
        surpluses->total_loss + book->miss_rate * surpluses->total_missed > book->max_weighted_sum;
    bool losses =
        both || surpluses->total_loss > book->max_loss || book->bids[bid].income_condition;
    double money =
        (losses ? surpluses->loss[bid] : 0) +
        (both || surpluses->total_missed > book->max_missed ? surpluses->missed[bid] : 0);
    return money / (1 + book->bids[bid].volume_mw);
}
