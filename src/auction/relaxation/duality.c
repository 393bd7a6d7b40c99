/* Let c be an order's earnings and s its surplus at full volume. A family loses at least minus the
 * sum of its c, and an order misses at least s - c. For an order that counts in neither total, a
 * McCormick lower bound on c, less c, is at most 0. Adding these up gives a bound on loss plus
 * missed surplus in which each c stands once, and the sum of all c is known. */
#include "auction/relaxation/duality.h"

#include <math.h>

bool dc_duality_applies(const dc_book *book) {
    bool applies = isfinite(book->max_loss + book->max_missed) && book->day->lines.count == 0 &&
                   book->day->limits.count == 0 && !dc_day_needs_lp(book->day) &&
                   !book->has_meshed_family;
    for (int i = 0; i < book->bid_count && applies; i++)
        applies = book->bids[i].all_firm && !book->bids[i].income_condition;
    return applies;
}

static double surplus_at(const dc_book_order *bid, const double *price) {
    double revenue = 0;
    for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++)
        revenue += leg->firm_mw * price[leg->cell];
    return bid->sign * revenue + bid->firm_value;
}

dc_status dc_duality_prepare(dc_paradox_cuts *p) {
    DC_TRY(DC_ALLOC(p->book->arena, p->origin_surplus, p->book->bid_count));
    for (size_t cell = 0; cell < p->book->cell_count; cell++)
        p->price[cell] = p->hulls[cell].origin.price;
    for (int i = 0; i < p->book->bid_count; i++)
        p->origin_surplus[i] = surplus_at(&p->book->bids[i], p->price);
    return DAYCLEAR_OK;
}

static double origin_injection_mw(const dc_paradox_cuts *p, size_t cell) {
    return p->book->day->border_export_mw[cell] - p->hulls[cell].origin.supply_mw;
}

static double total_earnings(const dc_paradox_cuts *p) {
    double total = -dc_lp_value(p->model->lp, p->impact);
    for (int i = 0; i < p->book->bid_count; i++)
        total += p->ratio[i] * p->origin_surplus[i];
    for (size_t cell = 0; cell < p->book->cell_count; cell++)
        total += origin_injection_mw(p, cell) * (p->price[cell] - p->hulls[cell].origin.price);
    return total;
}

static double best_term(const dc_paradox_cuts *p, int index, dc_mccormick *term) {
    const dc_book_order *bid = &p->book->bids[index];
    double surplus = surplus_at(bid, p->price);
    double ratio = p->ratio[index];
    const dc_surplus_bound *range = dc_surplus_bound_of(&p->surplus_bounds, index, false);
    bool missed = bid->may_miss && !bid->curtailable && bid->order->group < 0;
    double priced = missed ? surplus : surplus - range->most * (1 - ratio);
    *term = (dc_mccormick){index, priced >= range->least * ratio, missed};
    return dc_most(priced, range->least * ratio);
}

double dc_duality_find(dc_paradox_cuts *p, dc_mccormick *terms, dc_paradox_cut *cut) {
    const dc_book *book = p->book;
    double total = -total_earnings(p);
    *cut = (dc_paradox_cut){DC_CUT_DUAL, terms, 0, DC_NONE};
    for (int i = 0; i < book->bid_count; i++)
        p->net[i] = best_term(p, i, &terms[i]);
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        int parent = book->bids[i].tree_parent;
        p->priced[i] = p->net[i] > 0;
        *(parent < 0 ? &total : &p->net[parent]) += p->priced[i] ? p->net[i] : 0;
    }
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        int parent = book->bids[i].tree_parent;
        p->priced[i] = p->priced[i] && (parent < 0 || p->priced[parent]);
    }
    for (int i = 0; i < book->bid_count; i++)
        if (p->priced[i])
            terms[cut->count++] = terms[i];
    return total;
}

double dc_duality_add_terms(dc_paradox_cuts *p, const dc_paradox_cut *cut, double scale) {
    double constant = 0;
    dc_sum_add(&p->model->sum, p->impact, -scale);
    for (int i = 0; i < p->book->bid_count; i++)
        constant += dc_paradox_cut_add_share(p, i, true, scale * p->origin_surplus[i]);
    for (size_t cell = 0; cell < p->book->cell_count; cell++) {
        p->slopes[cell] += scale * origin_injection_mw(p, cell);
        constant -= scale * origin_injection_mw(p, cell) * p->hulls[cell].origin.price;
    }
    for (const dc_mccormick *term = cut->terms; term < cut->terms + cut->count; term++) {
        const dc_book_order *bid = &p->book->bids[term->bid];
        const dc_surplus_bound *range = dc_surplus_bound_of(&p->surplus_bounds, term->bid, false);
        double slope = !term->priced ? range->least : term->missed ? 0 : range->most;
        constant += dc_paradox_cut_add_share(p, term->bid, true, -scale * slope);
        constant += term->priced ? scale * (slope - bid->firm_value) : 0;
        for (size_t at = 0; term->priced && at < bid->leg_count; at++)
            p->slopes[bid->legs[at].cell] -= scale * bid->sign * bid->legs[at].firm_mw;
    }
    return constant;
}
