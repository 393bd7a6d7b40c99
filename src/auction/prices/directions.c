/* A depth-first branch and bound. Periods that nothing ties together are searched one after
 * another, since their welfare adds up. */
#include "auction/prices/directions.h"

#include <math.h>
#include <string.h>

typedef struct {
    dc_welfare_lp *w;
    dc_lp_limits limits;
    dc_lp_outcome outcome;
    double welfare;    /* of the last solve; -INFINITY unless it was optimal */
    size_t first, end; /* the two-way losses in hand */
    dc_closure *best;
    double best_welfare;
    long solves_left;
} search;

static size_t slot_of(const dc_welfare_lp *w, size_t line) {
    return w->book->network.two_way_losses.at[line];
}

static double noise_at(double welfare) {
    return DC_DIRECTION_NOISE + DC_RELATIVE_DIRECTION_NOISE * fabs(welfare);
}

static dc_status solve(search *s) {
    DC_TRY(dc_welfare_lp_solve(s->w, s->limits, 0, &s->outcome));
    s->welfare = s->outcome == DC_LP_OPTIMAL ? dc_welfare_lp_bound(s->w) : -INFINITY;
    s->solves_left = s->outcome == DC_LP_STOPPED ? -1 : s->solves_left - 1;
    return DAYCLEAR_OK;
}

/* The arc that carries less, if both carry some. */
static dc_closure lesser_arc(const dc_welfare_lp *w, size_t line) {
    double forward_mw = dc_welfare_lp_arc_mw(w, slot_of(w, line), DC_FORWARD);
    double reverse_mw = dc_welfare_lp_arc_mw(w, slot_of(w, line), DC_REVERSE);
    return fmin(forward_mw, reverse_mw) <= DC_TWO_WAY_MW ? DC_NEITHER_CLOSED
           : forward_mw < reverse_mw                     ? DC_FORWARD_CLOSED
                                                         : DC_REVERSE_CLOSED;
}

static int count_two_way(const dc_welfare_lp *w, size_t first, size_t end) {
    int count = 0;
    for (size_t line = first; line < end; line++)
        count += lesser_arc(w, line) != DC_NEITHER_CLOSED;
    return count;
}

/* Below the node whose LP has just been solved. */
static dc_status branch(search *s) {
    size_t line = s->first;
    if (s->solves_left < 0 || s->welfare <= s->best_welfare + noise_at(s->welfare) ||
        isinf(s->welfare))
        return DAYCLEAR_OK;
    while (line < s->end && lesser_arc(s->w, line) == DC_NEITHER_CLOSED)
        line++;
    if (line == s->end) {
        s->best_welfare = s->welfare;
        memcpy(&s->best[s->first], &s->w->closed[s->first], s->end - s->first);
        return DAYCLEAR_OK;
    }
    dc_closure lesser = lesser_arc(s->w, line);
    for (int other = 0; other < 2 && s->solves_left >= 0; other++) {
        dc_welfare_lp_close(s->w, line, (dc_closure)(lesser ^ other));
        DC_TRY(solve(s));
        DC_TRY(branch(s));
    }
    dc_welfare_lp_close(s->w, line, DC_NEITHER_CLOSED);
    return DAYCLEAR_OK;
}

/* Sets tied[period] where the LP joins it to the period before. */
static void find_ties(const dc_welfare_lp *w, bool *tied) {
    const dc_book *book = w->book;
    for (size_t cell = book->zone_cell_count; cell < book->cell_count; cell++)
        memset(&tied[book->cells[cell].period + 1], true, (size_t)book->cells[cell].length - 1);
    for (size_t i = 0; i < book->network.limits.count; i++) {
        const dc_side_limit *limit = &book->network.limits.at[i];
        tied[limit->period] |= limit->kind == DC_LINE_RAMP || limit->kind == DC_POSITION_RAMP;
    }
    for (int i = 0; i < book->bid_count; i++)
        if (w->orders[i].state != DC_REJECTED &&
            (book->bids[i].curtailable || book->bids[i].ramped))
            memset(tied, true, (size_t)book->day->period_count);
}

/* The end of the two-way losses whose periods are tied to that of the first. */
static size_t end_of_tied(const dc_welfare_lp *w, const bool *tied, size_t first) {
    const dc_day *day = w->book->day;
    int period = (int)(slot_of(w, first) / day->lines.count) + 1;
    while (period < day->period_count && tied[period])
        period++;
    size_t end = first;
    while (end < w->book->network.two_way_losses.count &&
           slot_of(w, end) < dc_line_slot(day, period, 0))
        end++;
    return end;
}

static bool may_finish(const search *s, const bool *tied) {
    double solves = 0;
    for (size_t first = 0, end = 0; first < s->w->book->network.two_way_losses.count; first = end) {
        end = end_of_tied(s->w, tied, first);
        solves += ldexp(1, count_two_way(s->w, first, end)) - 1;
    }
    return solves <= (double)s->solves_left;
}

/* Leaves solves_left negative if it did not finish. */
static dc_status search_exactly(search *s, const bool *tied) {
    size_t count = s->w->book->network.two_way_losses.count;
    for (s->first = 0; s->first < count && s->outcome == DC_LP_OPTIMAL; s->first = s->end) {
        s->end = end_of_tied(s->w, tied, s->first);
        if (count_two_way(s->w, s->first, s->end) == 0)
            continue;
        s->best_welfare = -INFINITY;
        DC_TRY(branch(s));
        if (s->solves_left < 0 || isinf(s->best_welfare)) {
            s->outcome = s->outcome == DC_LP_STOPPED ? s->outcome : DC_LP_INFEASIBLE;
            return DAYCLEAR_OK;
        }
        for (size_t line = s->first; line < s->end; line++)
            dc_welfare_lp_close(s->w, line, s->best[line]);
        DC_TRY(solve(s));
    }
    return DAYCLEAR_OK;
}

static dc_status keep_net_directions(search *s) {
    size_t count = s->w->book->network.two_way_losses.count;
    while (s->outcome == DC_LP_OPTIMAL && count_two_way(s->w, 0, count) > 0) {
        for (size_t line = 0; line < count; line++)
            if (lesser_arc(s->w, line) != DC_NEITHER_CLOSED)
                dc_welfare_lp_close(s->w, line, lesser_arc(s->w, line));
        DC_TRY(solve(s));
    }
    return DAYCLEAR_OK;
}

static dc_status choose(search *s, dc_arena *scratch, double *unproven_bound) {
    size_t count = s->w->book->network.two_way_losses.count;
    double bound = s->welfare;
    bool *tied = NULL;
    DC_TRY(DC_ALLOC(scratch, tied, s->w->book->day->period_count));
    DC_TRY(DC_ALLOC(scratch, s->best, count));
    find_ties(s->w, tied);
    if (may_finish(s, tied)) {
        DC_TRY(search_exactly(s, tied));
        /* A later solve may have taken a two-way solution of equal welfare in an earlier period. */
        bool finished = s->solves_left >= 0 &&
                        (s->outcome != DC_LP_OPTIMAL || count_two_way(s->w, 0, count) == 0);
        if (finished || s->outcome == DC_LP_STOPPED)
            return DAYCLEAR_OK;
        bound = s->solves_left >= 0 ? s->welfare : bound;
        DC_TRY(solve(s));
    }
    DC_TRY(keep_net_directions(s));
    *unproven_bound = s->welfare < bound - noise_at(bound) ? bound : -INFINITY;
    return DAYCLEAR_OK;
}

dc_status dc_choose_directions(dc_welfare_lp *w, dc_lp_limits limits, dc_arena *scratch,
                               dc_lp_outcome *outcome, double *unproven_bound) {
    search s = {w, limits, .solves_left = DC_DIRECTION_EFFORT / (long)w->book->cell_count};
    *unproven_bound = -INFINITY;
    DC_TRY(dc_welfare_lp_solve(w, limits, 0, outcome));
    if (*outcome != DC_LP_OPTIMAL ||
        count_two_way(w, 0, w->book->network.two_way_losses.count) == 0)
        return DAYCLEAR_OK;
    s.outcome = *outcome;
    s.welfare = dc_welfare_lp_bound(w);
    DC_TRY(choose(&s, scratch, unproven_bound));
    *outcome = s.outcome;
    return DAYCLEAR_OK;
}

/* What one more MW on the line's closed arc would add to the welfare. */
static double gain_if_opened(const dc_welfare_lp *w, size_t line) {
    int column = w->network[dc_arc_variable(slot_of(w, line), w->closed[line])];
    return dc_pwl_price(w->lp, column) - dc_pwl_cost_of(w->lp, column).slopes[0];
}

/* An idle line would otherwise be free to lie between any two prices. So it is tried even if the
 * present duals show a gain. */
static dc_status reopen_idle(search *s, size_t line, double welfare) {
    dc_closure closure = s->w->closed[line];
    if (closure == DC_NEITHER_CLOSED ||
        dc_welfare_lp_arc_mw(s->w, slot_of(s->w, line), !closure) > DC_TWO_WAY_MW)
        return DAYCLEAR_OK;
    dc_welfare_lp_close(s->w, line, DC_NEITHER_CLOSED);
    DC_TRY(solve(s));
    if (s->welfare <= welfare + noise_at(welfare))
        return DAYCLEAR_OK;
    dc_welfare_lp_close(s->w, line, closure);
    return solve(s);
}

dc_status dc_reopen_arcs(dc_welfare_lp *w, dc_lp_limits limits, dc_lp_outcome *outcome) {
    search s = {w, limits, DC_LP_OPTIMAL};
    size_t count = w->book->network.two_way_losses.count;
    bool any_closed = false;
    for (size_t line = 0; line < count; line++) {
        any_closed = any_closed || w->closed[line] != DC_NEITHER_CLOSED;
        if (w->closed[line] != DC_NEITHER_CLOSED && gain_if_opened(w, line) <= DC_PRICE_ROUNDING)
            dc_welfare_lp_close(w, line, DC_NEITHER_CLOSED);
    }
    if (any_closed)
        DC_TRY(solve(&s));
    double welfare = s.welfare;
    for (size_t line = 0; line < count && s.outcome == DC_LP_OPTIMAL; line++)
        DC_TRY(reopen_idle(&s, line, welfare));
    *outcome = s.outcome;
    return DAYCLEAR_OK;
}
