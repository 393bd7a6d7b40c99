/* Progressive filling, on the welfare LP. Each period and side has a column
 * for its highest ratio of curtailment, at a cost far above any price. The cells that hold that
 * ratio up keep it and leave its rows, and the LP is solved again for the rest. */
#include "auction/relaxation/curtailment.h"

#include "auction/relaxation/welfare_lp.h"

#include <math.h>

/* One cell's price-taking orders on one side. Volumes have the sign that makes more of them mean
 * less service: net supply for purchases, and net demand for sales. */
typedef struct {
    size_t cell;
    dc_side side;
    double mw;
    double served_at_mw; /* the cell's volume when all are served */
    int first_row;       /* holds its ratio once that is fixed; then one for each of its periods */
    bool fixed;
    double ratio; /* of curtailment */
} takers;

/* Of one period and side. */
typedef struct {
    double total_mw, largest_mw;
    int column; /* the ratio times largest_mw */
} highest_ratio;

/* The simple orders of one zone, period and side, long ones too. */
typedef struct {
    double taker_mw, opposite_mw;
    DC_VECTOR(dc_term) volume;
    int row; /* local matching; DC_NONE without price takers */
} local_orders;

typedef struct {
    dc_book *book;
    const dc_state *selection; /* or NULL */
    dc_arena *arena;
    double deadline_s;
    dc_welfare_lp w;
    DC_VECTOR(takers) takers;
    highest_ratio *highest[2]; /* [side][period] */
    local_orders *local[2];    /* [side][zone cell] */
} sharing;

/* A ratio's column may pass 1, so that its own bound never takes its rows' duals. */
static const double MOST_RATIO = 2;

static double sign_of(dc_side side) {
    return -dc_supply_sign(side);
}

static dc_status list_cell(sharing *s, size_t cell, dc_side side) {
    const dc_cell *own = &s->book->cells[cell];
    const dc_point *point = dc_cell_price_takers(own, side);
    if (!point)
        return DAYCLEAR_OK;
    takers made = {cell, side, side == DC_BUY ? point->buy_mw : point->sell_mw,
                   sign_of(side) * (point->before_mw + point->sell_mw)};
    for (int offset = 0; offset < own->length; offset++) {
        local_orders *local = &s->local[side][dc_cell_within(s->book, cell, offset)];
        highest_ratio *highest = &s->highest[side][own->period + offset];
        local->taker_mw += made.mw / own->length;
        local->opposite_mw += (made.served_at_mw + made.mw) / own->length;
        DC_TRY(
            DC_PUSH(s->arena, &local->volume, (dc_term){(int)cell, sign_of(side) / own->length}));
        highest->total_mw += made.mw;
        highest->largest_mw = fmax(highest->largest_mw, made.mw);
    }
    return made.mw > DC_LP_NOISE_MW ? DC_PUSH(s->arena, &s->takers, made) : DAYCLEAR_OK;
}

static void add_ratio_rows(const sharing *s, dc_pwl *lp, takers *own) {
    const dc_cell *cell = &s->book->cells[own->cell];
    dc_term terms[2] = {{(int)own->cell, sign_of(own->side)}};
    own->first_row = dc_pwl_add_row(lp, -INFINITY, INFINITY, terms, 1, true);
    for (int period = cell->period; period < cell->period + cell->length; period++) {
        highest_ratio highest = s->highest[own->side][period];
        terms[1] = (dc_term){highest.column, -own->mw / highest.largest_mw};
        (void)dc_pwl_add_row(lp, -INFINITY, own->served_at_mw, terms, 2, true);
    }
}

/* A zone gives away only what its own price takers leave, or what a fixed border flow takes. */
static void add_local_row(const sharing *s, dc_pwl *lp, size_t cell, dc_side side) {
    local_orders *local = &s->local[side][cell];
    double border_mw = sign_of(side) * s->book->day->border_export_mw[cell];
    double most_mw = fmax(local->opposite_mw - local->taker_mw, fmax(0, border_mw));
    local->row =
        local->taker_mw > DC_LP_NOISE_MW
            ? dc_pwl_add_row(lp, -INFINITY, most_mw, local->volume.at, local->volume.count, true)
            : DC_NONE;
}

static dc_status add_to_lp(void *context, const dc_welfare_lp *w) {
    sharing *s = context;
    const dc_day *day = s->book->day;
    for (dc_side side = DC_BUY; side <= DC_SELL; side++) {
        for (highest_ratio *h = s->highest[side]; h < s->highest[side] + day->period_count; h++)
            if (h->largest_mw > 0)
                h->column =
                    dc_pwl_add_column(w->lp, 0, MOST_RATIO * h->largest_mw,
                                      dc_price_extension(day) * h->total_mw / h->largest_mw);
        for (size_t cell = 0; cell < s->book->zone_cell_count; cell++)
            add_local_row(s, w->lp, cell, side);
    }
    for (size_t i = 0; i < s->takers.count; i++)
        add_ratio_rows(s, w->lp, &s->takers.at[i]);
    return DAYCLEAR_OK;
}

static void set_upper_bound(dc_pwl *lp, int row, double upper) {
    dc_pwl_set_bounds(lp, row, dc_pwl_cost_of(lp, row).breaks[0], upper);
}

/* The lower bound of such a row is one that it cannot reach, and so is its opposite. */
static void release(dc_pwl *lp, int row) {
    set_upper_bound(lp, row, -dc_pwl_cost_of(lp, row).breaks[0]);
}

/* Fixes the ratio of takers that hold a period's highest one up. Returns whether it did. */
static bool fix_if_binding(const sharing *s, takers *own) {
    const dc_cell *cell = &s->book->cells[own->cell];
    dc_pwl *lp = s->w.lp;
    for (int offset = 0; offset < cell->length && !own->fixed; offset++) {
        highest_ratio highest = s->highest[own->side][cell->period + offset];
        double scaled_mw = dc_pwl_value(lp, highest.column);
        own->fixed = scaled_mw > DC_LP_NOISE_MW &&
                     dc_pwl_price(lp, own->first_row + 1 + offset) > DC_LEAST_SHARING_DUAL;
        own->ratio = own->fixed ? fmin(1, scaled_mw / highest.largest_mw) : 0;
    }
    if (!own->fixed)
        return false;
    set_upper_bound(lp, own->first_row, own->served_at_mw + own->ratio * own->mw + DC_ROUNDING_MW);
    for (int offset = 0; offset < cell->length; offset++)
        release(lp, own->first_row + 1 + offset);
    return true;
}

static dc_status solve(sharing *s, bool *solved) {
    dc_lp_outcome outcome = DC_LP_INFEASIBLE;
    dc_status status =
        dc_pwl_solve(s->w.lp, (dc_lp_limits){s->book->stop, s->deadline_s}, &outcome);
    *solved = outcome == DC_LP_OPTIMAL;
    s->book->shares_unfinished = !*solved;
    return dc_failed_numerically(status, s->arena->error) ? DAYCLEAR_OK : status;
}

/* Forced flows can rule local matching out. If nothing balances even so, the search will say why.
 */
static dc_status solve_first(sharing *s, bool *solved) {
    DC_TRY(solve(s, solved));
    if (*solved)
        return DAYCLEAR_OK;
    for (dc_side side = DC_BUY; side <= DC_SELL; side++) {
        for (size_t cell = 0; cell < s->book->zone_cell_count; cell++)
            if (s->local[side][cell].row != DC_NONE)
                release(s->w.lp, s->local[side][cell].row);
    }
    return solve(s, solved);
}

static dc_status fill_progressively(sharing *s) {
    const dc_book *book = s->book;
    dc_state *states = NULL;
    bool solved = false;
    DC_TRY(DC_ALLOC(s->arena, states, book->bid_count));
    for (int i = 0; i < book->bid_count; i++)
        states[i] = book->bids[i].always_accepted ? DC_ACCEPTED : DC_OPEN;
    DC_TRY(dc_welfare_lp_build(book, &(dc_lp_addition){add_to_lp, s}, s->arena, &s->w));
    dc_welfare_lp_decide(&s->w, s->selection ? s->selection : states);
    DC_TRY(solve_first(s, &solved));
    while (solved) {
        bool changed = false;
        for (takers *own = s->takers.at; own < s->takers.at + s->takers.count; own++)
            changed = (!own->fixed && fix_if_binding(s, own)) || changed;
        if (!changed)
            break;
        DC_TRY(solve(s, &solved));
    }
    return DAYCLEAR_OK;
}

/* What the zone's own orders could serve ranks highest, should whole blocks leave less to share. */
static void give_priority(const sharing *s, const takers *own) {
    dc_cell *cell = &s->book->cells[own->cell];
    double share_mw = (1 - own->ratio) * own->mw;
    double local_mw = share_mw;
    for (int offset = 0; offset < cell->length; offset++) {
        const local_orders *local =
            &s->local[own->side][dc_cell_within(s->book, own->cell, offset)];
        local_mw = fmin(local_mw, own->mw * fmax(0, local->opposite_mw) / local->taker_mw);
    }
    dc_cell_prioritise(cell, own->side, (double[]){share_mw - local_mw, local_mw});
}

static dc_status share(sharing *s) {
    for (dc_side side = DC_BUY; side <= DC_SELL; side++) {
        DC_TRY(DC_ALLOC(s->arena, s->highest[side], s->book->day->period_count));
        DC_TRY(DC_ALLOC(s->arena, s->local[side], s->book->zone_cell_count));
        for (size_t cell = 0; cell < s->book->cell_count; cell++)
            DC_TRY(list_cell(s, cell, side));
    }
    if (s->takers.count > 0)
        DC_TRY(fill_progressively(s));
    for (size_t i = 0; i < s->takers.count; i++)
        give_priority(s, &s->takers.at[i]);
    return DAYCLEAR_OK;
}

dc_status dc_share_curtailment(dc_book *book, const dc_clearing *clearing,
                               const dc_state *selection) {
    double deadline_s = dc_deadline(clearing) - (1 - DC_SHARING_TIME_PART) * clearing->time_limit_s;
    dc_arena scratch = {.error = book->arena->error};
    sharing s = {book, selection, &scratch, deadline_s};
    dc_status status = book->day->shares_curtailment ? share(&s) : DAYCLEAR_OK;
    dc_arena_free(&scratch);
    return status;
}
