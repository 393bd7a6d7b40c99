#include "auction/prices/rule_rows.h"

#include "auction/prices/rules.h"

#include <math.h>

typedef DC_VECTOR(int) columns;

typedef struct {
    const dc_book *book;
    const dc_fixed_clearing *fixed;
    dc_price_space *space;
    bool counts_losses, counts_misses;
    columns losses, misses; /* that make up the totals */
} rows;

/* Rows are divided by the order's volume, so that their tolerance is one of price. */
static double scale_of(const dc_book_order *bid) {
    return 1 / (1 + bid->volume_mw);
}

static void add_earnings(rows *r, const dc_book_order *bid, const dc_leg *leg, double mw) {
    double factor = scale_of(bid) * bid->sign * mw;
    dc_price_space_add_price(r->space, leg->cell, factor);
    r->space->constant -= factor * dc_reference_price(bid, leg);
}

static dc_status add_amount(rows *r, columns *total, int *column) {
    DC_TRY(dc_price_space_add_column(r->space, 0, INFINITY, column));
    return DC_PUSH(r->space->arena, total, *column);
}

static bool may_lose(const rows *r, const dc_book_order *bid) {
    const double *worst = bid->sign > 0 ? r->fixed->low : r->fixed->high;
    double surplus = -bid->fixed_cost;
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        surplus += bid->sign * (worst[leg->cell] - dc_reference_price(bid, leg)) *
                   r->fixed->leg_mw[bid->first_leg + at];
    }
    return surplus < 0;
}

/* The order earns what it passes on to its parents, with the help of its children and of what it is
 * paid for its loss. passed[link] is a column, or DC_NONE. */
static dc_status add_loss_row(rows *r, int index, const int *passed) {
    const dc_book_order *bid = &r->book->bids[index];
    dc_sum *sum = &r->space->sum;
    if (!bid->income_condition && r->book->max_loss > 0) {
        int loss = DC_NONE;
        DC_TRY(add_amount(r, &r->losses, &loss));
        dc_sum_add(sum, loss, scale_of(bid));
    }
    r->space->constant -= scale_of(bid) * bid->fixed_cost;
    for (size_t at = 0; at < bid->leg_count; at++)
        add_earnings(r, bid, &bid->legs[at], r->fixed->leg_mw[bid->first_leg + at]);
    for (size_t link = bid->first_link; link < bid->first_link + bid->parent_count; link++)
        if (passed[link] != DC_NONE)
            dc_sum_add(sum, passed[link], -scale_of(bid));
    for (size_t i = 0; i < bid->child_links.count; i++)
        if (passed[bid->child_links.at[i]] != DC_NONE)
            dc_sum_add(sum, passed[bid->child_links.at[i]], scale_of(bid));
    dc_price_space_require(r->space, -r->fixed->price_slack, INFINITY);
    return DAYCLEAR_OK;
}

static dc_status add_losses(rows *r) {
    const dc_book *book = r->book;
    int *passed = NULL;
    bool *has_row = NULL;
    DC_TRY(DC_ALLOC(r->space->arena, passed, book->links.count));
    DC_TRY(DC_ALLOC(r->space->arena, has_row, book->bid_count));
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        const dc_book_order *bid = &book->bids[i];
        bool counts = r->fixed->accepted[i] && (r->counts_losses || bid->income_condition);
        bool passes = bid->meshed || (bid->tree_parent != DC_NONE && has_row[bid->tree_parent]);
        has_row[i] = counts && (passes || may_lose(r, bid));
        for (size_t link = bid->first_link; link < bid->first_link + bid->parent_count; link++) {
            passed[link] = DC_NONE;
            if (counts && passes)
                DC_TRY(dc_price_space_add_column(r->space, 0, INFINITY, &passed[link]));
        }
    }
    for (int i = 0; i < book->bid_count; i++)
        if (has_row[i])
            DC_TRY(add_loss_row(r, i, passed));
    return DAYCLEAR_OK;
}

/* What a free step earns in the money, as a column, where the range leaves that open. */
static dc_status add_step_gain(rows *r, const dc_book_order *bid, const dc_leg *leg, int *gain) {
    DC_TRY(dc_price_space_add_column(r->space, 0, INFINITY, gain));
    dc_sum_add(&r->space->sum, *gain, 1);
    dc_price_space_add_price(r->space, leg->cell, -bid->sign);
    dc_price_space_require(r->space, -bid->sign * leg->price, INFINITY);
    return DAYCLEAR_OK;
}

/* The column `missed`, or 0 if that is DC_NONE, is at least what the order could earn. */
static dc_status add_miss_row(rows *r, const dc_book_order *bid, int missed) {
    const double *low = r->fixed->low;
    const double *high = r->fixed->high;
    int *gain = NULL;
    DC_TRY(DC_ALLOC(r->space->arena, gain, bid->leg_count));
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        gain[at] = DC_NONE;
        if (leg->free_mw > 0 && low[leg->cell] < leg->price && leg->price < high[leg->cell])
            DC_TRY(add_step_gain(r, bid, leg, &gain[at]));
    }
    r->space->constant -= scale_of(bid) * bid->fixed_cost;
    for (size_t at = 0; at < bid->leg_count; at++) {
        const dc_leg *leg = &bid->legs[at];
        bool in_money = bid->sign * ((low[leg->cell] + high[leg->cell]) / 2 - leg->price) > 0;
        add_earnings(r, bid, leg,
                     leg->firm_mw + (gain[at] == DC_NONE && in_money ? leg->free_mw : 0));
        if (gain[at] != DC_NONE)
            dc_sum_add(&r->space->sum, gain[at], scale_of(bid) * leg->free_mw);
    }
    const dc_book_order *other = bid->loop == DC_NONE ? NULL : &r->book->bids[bid->loop];
    for (size_t at = 0; other && at < other->leg_count; at++)
        add_earnings(r, other, &other->legs[at],
                     other->legs[at].firm_mw * scale_of(bid) / scale_of(other));
    if (missed != DC_NONE)
        dc_sum_add(&r->space->sum, missed, -scale_of(bid));
    dc_price_space_require(r->space, -INFINITY, r->fixed->price_slack);
    return DAYCLEAR_OK;
}

/* With the ends exchanged, the least potential is the most. */
static double most_potential(const rows *r, int bid) {
    return bid == DC_NONE ? 0
                          : dc_least_potential(&r->book->bids[bid], r->fixed->high, r->fixed->low);
}

static dc_status add_group_misses(rows *r, int first) {
    const dc_book_order *bids = r->book->bids;
    int missed = DC_NONE;
    for (int i = first; i != DC_NONE; i = bids[i].next_in_group)
        if (r->fixed->accepted[i])
            return DAYCLEAR_OK;
    for (int i = first; i != DC_NONE; i = bids[i].next_in_group) {
        if (!bids[i].may_miss || most_potential(r, i) + most_potential(r, bids[i].loop) <= 0)
            continue;
        if (missed == DC_NONE && r->book->max_missed > 0)
            DC_TRY(add_amount(r, &r->misses, &missed));
        DC_TRY(add_miss_row(r, &bids[i], missed));
    }
    return DAYCLEAR_OK;
}

static dc_status add_total(rows *r, const columns *amounts, double cap, int *total) {
    DC_TRY(dc_price_space_add_column(r->space, 0, cap, total));
    dc_sum_add(&r->space->sum, *total, -1);
    for (size_t i = 0; i < amounts->count; i++)
        dc_sum_add(&r->space->sum, amounts->at[i], 1);
    dc_price_space_require(r->space, -INFINITY, 0);
    return DAYCLEAR_OK;
}

/* `totals` may be NULL. */
static dc_status add_all(rows *r, dc_total_columns *totals) {
    const dc_book *book = r->book;
    dc_total_columns own;
    DC_TRY(add_losses(r));
    for (int i = 0; r->counts_misses && i < book->bid_count; i++)
        if (book->bids[i].first_in_group == i)
            DC_TRY(add_group_misses(r, i));
    if (totals || r->losses.count + r->misses.count > 0) {
        totals = totals ? totals : &own;
        DC_TRY(add_total(r, &r->losses, book->max_loss, &totals->loss));
        DC_TRY(add_total(r, &r->misses, book->max_missed, &totals->missed));
        if (book->miss_rate > 0) {
            dc_sum_add(&r->space->sum, totals->loss, 1);
            dc_sum_add(&r->space->sum, totals->missed, book->miss_rate);
            dc_price_space_require(r->space, -INFINITY, book->max_weighted_sum);
        }
    }
    return dc_price_space_solve(r->space);
}

dc_status dc_add_rule_rows(const dc_book *book, const dc_fixed_clearing *fixed,
                           dc_price_space *space) {
    rows r = {book, fixed, space, isfinite(book->max_loss), isfinite(book->max_missed)};
    return space->feasible && book->has_rule ? add_all(&r, NULL) : DAYCLEAR_OK;
}

dc_status dc_add_total_columns(const dc_book *book, const dc_fixed_clearing *fixed,
                               dc_price_space *space, dc_total_columns *totals) {
    rows r = {book, fixed, space, true, true};
    return add_all(&r, totals);
}
