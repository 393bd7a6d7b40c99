#include "auction/relaxation/paradox_cuts.h"

#include "auction/orders/relations.h"
#include "auction/relaxation/duality.h"

#include <math.h>

/* The lists within `terms`, each as long as the book has orders. The weighted sum takes two. */
enum { LOSS_LIST, MISS_LIST, WEIGHTED_LIST, DUALITY_LIST = WEIGHTED_LIST + 2, LIST_COUNT };

dc_status dc_paradox_cuts_new(const dc_book *book, dc_model *model, const dc_hull *hulls,
                              int impact_row, dc_paradox_cuts *p) {
    /* Without the elastic slack, an LP that only lacks vertices could appear infeasible. */
    double widest =
        DC_ELASTIC_RANGES * (book->highest_price - book->lowest_price) + DC_ELASTIC_MARGIN;
    *p = (dc_paradox_cuts){book, model, hulls,
                           .elastic =
                               dc_lp_add_column(model->lp, 0, widest, -book->elastic_penalty)};
    p->impact = impact_row < 0 ? DC_NONE : dc_lp_add_column(model->lp, -INFINITY, INFINITY, 0);
    if (impact_row >= 0)
        dc_lp_set_column(model->lp, p->impact, &(dc_term){impact_row, -DC_IMPACT_SCALE}, 1);
    DC_TRY(DC_ALLOC(book->arena, p->terms, LIST_COUNT * book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, p->price, book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, p->slopes, book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, p->ratio, book->bid_count));
    DC_TRY(dc_surplus_bounds_new(book, &p->surplus_bounds));
    if (impact_row >= 0)
        DC_TRY(dc_duality_prepare(p));
    DC_TRY(DC_ALLOC(book->arena, p->net, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, p->priced, book->bid_count));
    return DC_ALLOC(book->arena, p->root, book->bid_count);
}

double dc_paradox_cut_add_share(dc_paradox_cuts *p, int bid, bool of_ratio, double factor) {
    bool settled = p->state[bid] == DC_REJECTED ||
                   (p->state[bid] == DC_ACCEPTED && !(of_ratio && p->book->bids[bid].curtailable));
    if (!settled)
        dc_sum_add(&p->model->sum, (of_ratio ? p->model->ratio : p->model->accept)[bid], factor);
    return settled ? factor * p->state[bid] : 0;
}

/* A curtailable block that no child can help must break even whatever its ratio, so its acceptance
 * can stand in for that. */
static bool stands_alone(const dc_paradox_cuts *p, int bid) {
    bool alone = p->book->bids[bid].curtailable && p->book->max_loss == 0;
    for (size_t i = 0; i < p->book->bids[bid].child_links.count && alone; i++)
        alone = p->state[dc_child_of(p->book, bid, i)] == DC_REJECTED;
    return alone;
}

/* Adds `factor` times a McCormick bound on the order's surplus as accepted, or on minus its missed
 * surplus. Returns the constant part. */
static double add_term(dc_paradox_cuts *p, const dc_paradox_cut *cut, dc_mccormick term,
                       double factor) {
    const dc_book_order *bid = &p->book->bids[term.bid];
    const dc_surplus_bound *l = dc_surplus_bound_of(&p->surplus_bounds, term.bid, !term.missed);
    double signed_factor = term.missed ? -factor : factor;
    for (size_t at = 0; term.priced && at < bid->leg_count; at++)
        p->slopes[bid->legs[at].cell] += signed_factor * l->slopes[at];
    if (!term.missed)
        return factor * (term.priced ? l->constant - l->least : 0) +
               dc_paradox_cut_add_share(p, term.bid,
                                        !(term.bid == cut->head && stands_alone(p, term.bid)),
                                        factor * (term.priced ? l->least : l->most));
    double constant = -factor * (term.priced ? l->constant : l->least);
    for (int member = bid->first_in_group; member >= 0;
         member = p->book->bids[member].next_in_group)
        constant +=
            dc_paradox_cut_add_share(p, member, false, factor * (term.priced ? l->most : l->least));
    return constant;
}

static double weight_of(const dc_paradox_cuts *p, const dc_paradox_cut *cut, size_t term) {
    return cut->kind == DC_CUT_WEIGHTED && cut->terms[term].missed ? p->book->miss_rate : 1;
}

static double cap_of(const dc_book *book, dc_cut_kind kind) {
    const double caps[] = {[DC_CUT_LOSS] = book->max_loss,
                           [DC_CUT_MISSED] = book->max_missed,
                           [DC_CUT_WEIGHTED] = book->max_weighted_sum,
                           [DC_CUT_INCOME] = 0,
                           [DC_CUT_DUAL] = book->max_loss + book->max_missed};
    return caps[kind];
}

static double volume_mw(const dc_paradox_cuts *p, const dc_paradox_cut *cut) {
    double mw = 1;
    for (size_t i = 0; i < cut->count; i++)
        mw += weight_of(p, cut, i) * p->book->bids[cut->terms[i].bid].volume_mw;
    return mw;
}

void dc_paradox_cut_set_row(dc_paradox_cuts *p, const dc_paradox_cut *cut, int row) {
    double scale = 1 / volume_mw(p, cut);
    double constant = scale * cap_of(p->book, cut->kind);
    constant += cut->kind == DC_CUT_DUAL ? dc_duality_add_terms(p, cut, scale) : 0;
    for (size_t i = 0; i < cut->count && cut->kind != DC_CUT_DUAL; i++)
        constant += add_term(p, cut, cut->terms[i], scale * weight_of(p, cut, i));
    for (size_t cell = 0; cell < p->book->cell_count; cell++) {
        if (p->slopes[cell] != 0)
            dc_sum_add(&p->model->sum, p->hulls[cell].price_column, p->slopes[cell]);
        p->slopes[cell] = 0;
    }
    dc_sum_add(&p->model->sum, p->elastic, 1);
    dc_sum_set_row(&p->model->sum, p->model->lp, row, -constant - DC_PRICE_TOLERANCE, INFINITY);
}

static dc_status keep_if_violated(dc_paradox_cuts *p, dc_paradox_cut cut, double total) {
    double violation = (total - cap_of(p->book, cut.kind)) / volume_mw(p, &cut) -
                       dc_lp_value(p->model->lp, p->elastic);
    return cut.count && violation > DC_LEAST_CUT_VIOLATION ? DC_PUSH(p->book->arena, &p->found, cut)
                                                           : DAYCLEAR_OK;
}

/* An order's linear bound on its surplus, with its value at the LP's prices. */
typedef struct {
    double least, most, value;
} surplus_value;

static surplus_value evaluate_bound(const dc_paradox_cuts *p, int bid, bool above) {
    const dc_surplus_bound *line = dc_surplus_bound_of(&p->surplus_bounds, bid, above);
    return (surplus_value){line->least, line->most,
                           dc_surplus_bound_at(line, &p->book->bids[bid], p->price)};
}

/* Leaves in `net` each order's bound on its surplus with its descendants', and in `root` the
 * highest losing order above it, if any: the families whose losses make up the total. Meshed
 * families are left to the check of each selection. */
static void bound_families(dc_paradox_cuts *p) {
    const dc_book *book = p->book;
    for (int i = 0; i < book->bid_count; i++) {
        double ratio = book->bids[i].meshed ? 0 : p->ratio[i];
        surplus_value l =
            ratio > DC_RATIO_TOLERANCE ? evaluate_bound(p, i, true) : (surplus_value){0};
        double accept = p->accept[i];
        ratio = l.value < l.least * (1 - accept) && stands_alone(p, i) ? accept : ratio;
        double priced = l.value - l.least * (1 - ratio);
        p->priced[i] = priced < l.most * ratio;
        p->net[i] = dc_least(priced, l.most * ratio);
    }
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        if (book->bids[i].tree_parent >= 0)
            p->net[book->bids[i].tree_parent] += dc_most(0, p->net[i]);
    }
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        int parent = book->bids[i].tree_parent;
        bool apart = book->max_loss == 0 && p->net[i] < -dc_money_noise(&book->bids[i]);
        p->root[i] = !apart && parent >= 0 && p->root[parent] >= 0 ? p->root[parent]
                     : p->net[i] < 0                               ? i
                                                                   : DC_NONE;
    }
}

static bool descends(const dc_book *book, int bid, int ancestor) {
    while (bid >= 0 && bid != ancestor)
        bid = book->bids[bid].tree_parent;
    return bid == ancestor;
}

static dc_status find_losses(dc_paradox_cuts *p, dc_mccormick *terms) {
    const dc_book *book = p->book;
    dc_paradox_cut total = {DC_CUT_LOSS, terms, 0, DC_NONE};
    double total_loss = 0;
    bound_families(p);
    for (int i = 0; i < book->bid_count && book->max_loss > 0 && isfinite(book->max_loss); i++) {
        if (p->root[i] >= 0 && !book->bids[i].income_condition) {
            terms[total.count++] = (dc_mccormick){i, p->priced[i]};
            total_loss -= dc_least(0, p->net[i]);
        }
    }
    p->totals[0] = total;
    p->sums[0] = total_loss;
    DC_TRY(keep_if_violated(p, total, total_loss));
    size_t used = total.count;
    for (int next = 0; next < book->bid_count; next++) {
        int i = book->children_first[next];
        bool income = book->bids[i].income_condition;
        bool bound = book->max_loss == 0 || income;
        dc_paradox_cut cut = {income ? DC_CUT_INCOME : DC_CUT_LOSS, &terms[used], 0, i};
        if (!bound || p->root[i] != i || p->net[i] >= -dc_money_noise(&book->bids[i]))
            continue;
        /* A family with a losing descendant waits until that one's cut is in. */
        bool whole = true;
        for (int other = 0; other < book->bid_count && whole; other++) {
            if (!descends(book, other, i))
                continue;
            whole = p->root[other] == i;
            if (whole)
                terms[used + cut.count++] = (dc_mccormick){other, p->priced[other]};
        }
        if (whole)
            DC_TRY(keep_if_violated(p, cut, -p->net[i]));
        used += whole ? cut.count : 0;
    }
    return DAYCLEAR_OK;
}

/* The least that a group misses at the LP's solution, with the inequality that shows it. */
static double group_miss(const dc_paradox_cuts *p, int first, dc_mccormick *term) {
    const dc_book_order *bids = p->book->bids;
    double taken = 0;
    double most = 0;
    for (int i = first; i >= 0; i = bids[i].next_in_group)
        taken += p->accept[i];
    for (int i = first; i >= 0 && taken < 1 - DC_RATIO_TOLERANCE; i = bids[i].next_in_group) {
        bool counts = bids[i].may_miss && !bids[i].meshed && !bids[i].shares_group;
        surplus_value l = counts ? evaluate_bound(p, i, false) : (surplus_value){0};
        double priced = l.value - l.most * taken;
        double plain = l.least * (1 - taken);
        if (dc_most(priced, plain) > most) {
            most = dc_most(priced, plain);
            *term = (dc_mccormick){i, priced >= plain, true};
        }
    }
    return most;
}

static dc_status find_misses(dc_paradox_cuts *p, dc_mccormick *terms) {
    const dc_book *book = p->book;
    dc_paradox_cut total = {DC_CUT_MISSED, terms, 0, DC_NONE};
    double total_missed = 0;
    for (int first = 0; first < book->bid_count; first++) {
        double missed = book->bids[first].first_in_group == first
                            ? group_miss(p, first, &terms[total.count])
                            : 0;
        if (missed > 0 && book->max_missed == 0)
            DC_TRY(keep_if_violated(
                p, (dc_paradox_cut){DC_CUT_MISSED, &terms[total.count], 1, DC_NONE}, missed));
        total.count += missed > 0;
        total_missed += missed;
    }
    p->totals[1] = total;
    p->sums[1] = total_missed;
    return book->max_missed > 0 ? keep_if_violated(p, total, total_missed) : DAYCLEAR_OK;
}

static dc_status find_weighted(dc_paradox_cuts *p, dc_mccormick *terms) {
    dc_paradox_cut weighted = {DC_CUT_WEIGHTED, terms, 0, DC_NONE};
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < p->totals[side].count; i++)
            terms[weighted.count++] = p->totals[side].terms[i];
    return keep_if_violated(p, weighted, p->sums[0] + p->book->miss_rate * p->sums[1]);
}

static dc_status find_dual(dc_paradox_cuts *p, dc_mccormick *terms) {
    dc_paradox_cut cut;
    double total = dc_duality_find(p, terms, &cut);
    return keep_if_violated(p, cut, total);
}

static dc_mccormick *list_of(const dc_paradox_cuts *p, size_t list) {
    return p->terms + list * (size_t)p->book->bid_count;
}

dc_status dc_paradox_cuts_separate(dc_paradox_cuts *p) {
    p->found.count = 0;
    if (!p->book->has_rule)
        return DAYCLEAR_OK;
    for (size_t cell = 0; cell < p->book->cell_count; cell++)
        p->price[cell] = dc_lp_value(p->model->lp, p->hulls[cell].price_column);
    for (int i = 0; i < p->book->bid_count; i++)
        p->ratio[i] = p->book->bids[i].curtailable ? dc_lp_value(p->model->lp, p->model->ratio[i])
                                                   : p->accept[i];
    DC_TRY(find_losses(p, list_of(p, LOSS_LIST)));
    if (isfinite(p->book->max_missed))
        DC_TRY(find_misses(p, list_of(p, MISS_LIST)));
    if (p->impact >= 0)
        DC_TRY(find_dual(p, list_of(p, DUALITY_LIST)));
    return p->book->miss_rate > 0 ? find_weighted(p, list_of(p, WEIGHTED_LIST)) : DAYCLEAR_OK;
}
