#include "auction/prices/dual_face.h"

#include "auction/prices/floor_and_cap.h"

#include <math.h>

/* By how much a variable's price may change while its value stays optimal. */
typedef struct {
    double down, up;
} leeway;

typedef struct {
    const dc_book *book;
    dc_fixed_clearing *fixed;
    dc_pwl *lp;
    dc_price_space *space;
    leeway *leeways;           /* [variable] */
    dc_affine *changes;        /* [variable] of its price, in the parameters */
    bool *is_price;            /* [variable] a cell's or a limit's */
    DC_VECTOR(int) parameters; /* the degenerate basic variables */
} face;

/* The LP's own price is taken as allowed, so that rounding cannot empty the set. */
static leeway leeway_within(double price, double low, double high) {
    return high - low <= DC_PRICE_ROUNDING ? (leeway){0}
                                           : (leeway){fmin(0, low - price), fmax(0, high - price)};
}

/* For a variable with one piece. */
static void set_leeway(face *f, int variable, double value, double tolerance) {
    dc_pwl_cost cost = dc_pwl_cost_of(f->lp, variable);
    f->leeways[variable] =
        leeway_within(dc_pwl_price(f->lp, variable),
                      value <= cost.breaks[0] + tolerance ? -INFINITY : cost.slopes[0],
                      value >= cost.breaks[1] - tolerance ? INFINITY : cost.slopes[0]);
}

/* A curve that has run out accepts any price beyond its end. */
static void set_cell_leeway(face *f, size_t cell, double tolerance_mw) {
    const dc_book *book = f->book;
    const dc_net_curve *curve = book->cells[cell].offered;
    dc_margin margin = *book->cells[cell].margin;
    double supply_mw = dc_net_curve_supply_mw(curve, margin);
    double price = dc_pwl_price(f->lp, (int)cell);
    double *low = &f->fixed->low[cell];
    double *high = &f->fixed->high[cell];
    dc_net_curve_range(curve, margin, book->cells[cell].length * tolerance_mw + DC_LP_NOISE_MW,
                       DC_LP_NOISE_MW, low, high);
    if (dc_net_curve_is_exhausted(curve, supply_mw, false, DC_LP_NOISE_MW))
        *low = book->lowest_price;
    if (dc_net_curve_is_exhausted(curve, supply_mw, true, DC_LP_NOISE_MW))
        *high = book->highest_price;
    f->leeways[cell] = leeway_within(price, *low, *high);
    *low = price + f->leeways[cell].down;
    *high = price + f->leeways[cell].up;
    f->is_price[cell] = true;
}

/* Market coupling may have shared ties differently from the LP, and its volumes are the ones that
 * are published. Its curves hold the free steps too, so their columns add no condition. */
static void set_leeways(face *f, double tolerance_mw) {
    const dc_book *book = f->book;
    const dc_day *day = book->day;
    const dc_welfare_lp *w = &f->fixed->lp;
    for (int i = (int)book->cell_count; i < dc_pwl_variable_count(f->lp); i++)
        set_leeway(f, i, dc_pwl_value(f->lp, i), DC_DEGENERACY_TOLERANCE_MW);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        set_cell_leeway(f, cell, tolerance_mw);
    for (int i = 0; i < book->bid_count; i++)
        for (size_t at = 0; at < w->orders[i].steps.count; at++)
            if (!w->orders[i].steps.at[at].ramped)
                f->leeways[w->orders[i].steps.at[at].column] = (leeway){-INFINITY, INFINITY};
    for (size_t slot = 0; slot < dc_line_slot(day, day->period_count, 0); slot++)
        if (!book->network.decided_by_lp[slot])
            set_leeway(f, w->network[dc_arc_variable(slot, 0)],
                       book->couplings[slot / day->lines.count].flow_mw[slot % day->lines.count],
                       day->zone_count * tolerance_mw + DC_LP_NOISE_MW);
    for (size_t i = 0; i < day->limits.count; i++)
        set_leeway(f, w->limit[i], dc_limit_flow_mw(book, f->fixed, &day->limits.at[i]),
                   DC_LP_NOISE_MW);
    for (size_t i = 0; i < dc_book_limit_count(book); i++)
        f->is_price[w->limit[i]] = true;
}

static bool is_unrestricted(leeway own) {
    return isinf(own.down) && isinf(own.up);
}

/* Until the parameters have columns, terms name them by their place in the list. */
static dc_status add_parameter(face *f, int variable) {
    dc_arena *arena = f->space->arena;
    int place = (int)f->parameters.count;
    const dc_term *row = NULL;
    size_t count = dc_pwl_tableau_row(f->lp, variable, &row);
    for (size_t i = 0; i < count; i++)
        if (f->is_price[row[i].index] || !is_unrestricted(f->leeways[row[i].index]))
            DC_TRY(DC_PUSH(arena, &f->changes[row[i].index].terms, (dc_term){place, row[i].value}));
    DC_TRY(DC_PUSH(arena, &f->changes[variable].terms, (dc_term){place, 1}));
    return DC_PUSH(arena, &f->parameters, variable);
}

/* Marks the parameters that move a price, and all that share a row with a marked one. The others
 * can stay at 0. */
static void mark_relevant(const face *f, bool *relevant) {
    for (bool grown = true; grown;) {
        grown = false;
        for (int i = 0; i < dc_pwl_variable_count(f->lp); i++) {
            const dc_affine *change = &f->changes[i];
            bool matters = f->is_price[i];
            for (size_t at = 0; at < change->terms.count && !matters; at++)
                matters = relevant[change->terms.at[at].index];
            for (size_t at = 0; at < change->terms.count && matters; at++) {
                grown = grown || !relevant[change->terms.at[at].index];
                relevant[change->terms.at[at].index] = true;
            }
        }
    }
}

static void add_rows(const face *f, bool with_one_term) {
    for (int i = 0; i < dc_pwl_variable_count(f->lp); i++) {
        const dc_affine *change = &f->changes[i];
        if (change->terms.count == 0 || (change->terms.count == 1) != with_one_term ||
            dc_pwl_is_basic(f->lp, i))
            continue;
        for (size_t at = 0; at < change->terms.count; at++)
            dc_sum_add(&f->space->sum, change->terms.at[at].index, change->terms.at[at].value);
        dc_price_space_require(f->space, f->leeways[i].down, f->leeways[i].up);
    }
}

static dc_status add_columns_and_rows(face *f) {
    dc_price_space *space = f->space;
    bool *relevant = NULL;
    int *column = NULL;
    DC_TRY(DC_ALLOC(space->arena, relevant, f->parameters.count));
    DC_TRY(DC_ALLOC(space->arena, column, f->parameters.count));
    mark_relevant(f, relevant);
    for (size_t i = 0; i < f->parameters.count; i++) {
        leeway own = f->leeways[f->parameters.at[i]];
        if (relevant[i])
            DC_TRY(dc_price_space_add_column(space, own.down, own.up, &column[i]));
    }
    for (int i = 0; i < dc_pwl_variable_count(f->lp); i++) {
        dc_affine *change = &f->changes[i];
        if (change->terms.count > 0 && !relevant[change->terms.at->index])
            change->terms.count = 0;
        for (size_t at = 0; at < change->terms.count; at++)
            change->terms.at[at].index = column[change->terms.at[at].index];
    }
    /* The rows with one term come first: they narrow the bounds, which then imply many others. */
    add_rows(f, true);
    add_rows(f, false);
    for (size_t i = 0; i < f->book->cell_count + dc_book_limit_count(f->book); i++) {
        int variable =
            i < f->book->cell_count ? (int)i : f->fixed->lp.limit[i - f->book->cell_count];
        space->prices[i] = f->changes[variable];
        space->prices[i].constant = dc_pwl_price(f->lp, variable);
    }
    return DAYCLEAR_OK;
}

dc_status dc_add_dual_face(const dc_book *book, dc_fixed_clearing *fixed, double tolerance_mw,
                           dc_price_space *space) {
    face f = {book, fixed, fixed->lp.lp, space};
    int count = dc_pwl_variable_count(f.lp);
    DC_TRY(DC_ALLOC(space->arena, f.leeways, count));
    DC_TRY(DC_ALLOC(space->arena, f.changes, count));
    DC_TRY(DC_ALLOC(space->arena, f.is_price, count));
    DC_TRY(dc_pwl_activate_tight_rows(f.lp, DC_LP_NOISE_MW));
    set_leeways(&f, tolerance_mw);
    for (int i = 0; i < count; i++)
        if (dc_pwl_is_basic(f.lp, i) && f.leeways[i].down < f.leeways[i].up)
            DC_TRY(add_parameter(&f, i));
    DC_TRY(add_columns_and_rows(&f));
    return dc_keep_within_floor_and_cap(book, fixed, space);
}
