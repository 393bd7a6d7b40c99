/* Aneja and Nair's dichotomic search, on the LP of the supporting prices. */
#include "auction/prices/tradeoff.h"

#include "auction/prices/rule_rows.h"
#include "auction/prices/support.h"

typedef struct {
    const dc_book *book;
    dc_price_space space;
    dc_total_columns totals;
    double noise;
    dc_tradeoff *slice;
} tracing;

static dc_status minimise(tracing *t, double loss_weight, double missed_weight,
                          dc_paradox_sums *least) {
    dc_lp *lp = t->space.lp;
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    double hours = t->book->day->period_h;
    dc_lp_set_profit(lp, t->totals.loss, -loss_weight / fmax(loss_weight, missed_weight));
    dc_lp_set_profit(lp, t->totals.missed, -missed_weight / fmax(loss_weight, missed_weight));
    DC_TRY(dc_lp_solve(lp, &outcome));
    *least = (dc_paradox_sums){fmax(0, dc_lp_value(lp, t->totals.loss)) * hours,
                               fmax(0, dc_lp_value(lp, t->totals.missed)) * hours};
    return outcome == DC_LP_OPTIMAL ? DAYCLEAR_OK : DC_PRICES_LOST(t->book->arena->error);
}

/* The least of one sum, and with it the least of the other. */
static dc_status find_end(tracing *t, bool of_loss, dc_paradox_sums *end) {
    int column = of_loss ? t->totals.loss : t->totals.missed;
    DC_TRY(minimise(t, of_loss, !of_loss, end));
    double least = fmax(0, dc_lp_value(t->space.lp, column));
    dc_lp_set_column_bounds(t->space.lp, column, 0, least * (1 + DC_CAP_ROUNDING));
    DC_TRY(minimise(t, !of_loss, of_loss, end));
    dc_lp_set_column_bounds(t->space.lp, column, 0, INFINITY);
    return DAYCLEAR_OK;
}

/* Adds the corners after `left`, up to `right`. */
static dc_status trace(tracing *t, dc_paradox_sums left, dc_paradox_sums right) {
    double fall = left.missed - right.missed;
    double rise = right.loss - left.loss;
    dc_paradox_sums middle = left;
    if (fall > t->noise && rise > t->noise)
        DC_TRY(minimise(t, fall, rise, &middle));
    if (fall * (left.loss - middle.loss) + rise * (left.missed - middle.missed) <=
        DC_CORNER_SHARE * t->noise * fabs(fall + rise))
        return DC_PUSH(t->book->arena, &t->slice->corners, right);
    DC_TRY(trace(t, left, middle));
    return trace(t, middle, right);
}

static dc_status find_corners(tracing *t) {
    dc_paradox_sums ends[2];
    DC_TRY(find_end(t, true, &ends[0]));
    DC_TRY(find_end(t, false, &ends[1]));
    bool rises = ends[1].loss - ends[0].loss > t->noise;
    bool falls = ends[0].missed - ends[1].missed > t->noise;
    DC_TRY(DC_PUSH(t->book->arena, &t->slice->corners, ends[falls && !rises]));
    return rises && falls ? trace(t, ends[0], ends[1]) : DAYCLEAR_OK;
}

dc_status dc_find_tradeoff(dc_book *book, dc_fixed_clearing *fixed, double noise,
                           dc_tradeoff *slice) {
    tracing t = {book, .noise = noise, .slice = slice};
    fixed->limits.deadline_s = INFINITY;
    DC_TRY(dc_clear_fixed(book, fixed));
    dc_status status = dc_support_build(book, fixed, 0, &t.space);
    if (status == DAYCLEAR_OK)
        status = dc_add_total_columns(book, fixed, &t.space, &t.totals);
    if (status == DAYCLEAR_OK)
        status = find_corners(&t);
    dc_price_space_free(&t.space);
    return status;
}
