/* A starting basis for a large day's welfare LP.
 *
 * Given the blocks' volumes, the periods are small and independent LPs, which threads can share.
 * The volumes are guessed by a few Frank-Wolfe steps: solve the periods, and move the volumes part
 * of the way to what the orders would want at those prices. The periods' bases together are then a
 * basis of the whole day, and few pivots remain. A poor guess costs only time. */
#include "auction/relaxation/welfare_lp.h"

#include "base/parallel.h"

/* One period as a book of its own, with simple orders alone. */
typedef struct {
    dc_error error;
    dc_arena arena;
    dc_day day;
    dc_book book;
    size_t first_limit;
    dc_welfare_lp lp;
} period_lp;

typedef struct {
    dc_welfare_lp *whole;
    const dc_book *book;
    period_lp *periods;
    double *supply_mw, *price; /* [cell]; the former by blocks and complex orders */
    double *surplus;           /* [bid] */
    bool *wanted;              /* [bid] */
} warm_start;

static dc_status make_staircases(void *context, int period, dc_arena *arena, dc_arena *scratch) {
    dc_welfare_lp *w = context;
    (void)scratch;
    for (int zone = 0; zone < w->book->day->zone_count; zone++) {
        size_t cell = dc_zone_slot(w->book->day, period, zone);
        DC_TRY(dc_staircase_new(&w->book->cells[cell].simple, arena, &w->staircases[cell]));
    }
    return DAYCLEAR_OK;
}

static dc_status build_period(const warm_start *s, int period, period_lp *p) {
    const dc_day *day = s->book->day;
    size_t first = dc_zone_slot(day, period, 0);
    p->day = (dc_day){.period_count = 1,
                      .zone_count = day->zone_count,
                      .lines = day->lines,
                      .in_region = &day->in_region[first],
                      .capacities = &day->capacities[dc_line_slot(day, period, 0)],
                      .border_export_mw = &day->border_export_mw[first]};
    for (size_t i = 0; i < day->limits.count && day->limits.at[i].period <= period; i++) {
        dc_flow_limit limit = day->limits.at[i];
        p->first_limit += limit.period < period;
        if (limit.period < period)
            continue;
        limit.period = 0;
        DC_TRY(DC_PUSH(&p->arena, &p->day.limits, limit));
    }
    p->book = (dc_book){&p->day, &p->arena, (size_t)day->zone_count,
                        .order_volume_mw = s->book->order_volume_mw};
    DC_TRY(DC_ALLOC(&p->arena, p->book.cells, day->zone_count));
    for (size_t zone = 0; zone < p->book.cell_count; zone++)
        p->book.cells[zone].simple = s->book->cells[first + zone].simple;
    return dc_welfare_lp_build_cold(&p->book, &s->whole->staircases[first], &p->arena, &p->lp);
}

/* Whatever the outcome, the period is left with a basis. */
static dc_status solve_period(void *context, int period, dc_arena *arena, dc_arena *scratch) {
    const warm_start *s = context;
    period_lp *p = &s->periods[period];
    size_t first = dc_zone_slot(s->book->day, period, 0);
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    (void)scratch;
    dc_status status = p->lp.lp ? DAYCLEAR_OK : build_period(s, period, p);
    for (size_t zone = 0; status == DAYCLEAR_OK && zone < p->book.cell_count; zone++) {
        double export_mw = p->day.border_export_mw[zone] - s->supply_mw[first + zone];
        dc_pwl_set_bounds(p->lp.lp, p->lp.balance[zone], export_mw, export_mw);
    }
    if (status == DAYCLEAR_OK)
        status = dc_pwl_solve(p->lp.lp, (dc_lp_limits){s->book->stop}, &outcome);
    if (status != DAYCLEAR_OK && !dc_failed_numerically(status, &p->error)) {
        *arena->error = p->error;
        return status;
    }
    for (size_t zone = 0; zone < p->book.cell_count; zone++)
        s->price[first + zone] = dc_pwl_price(p->lp.lp, (int)zone);
    return DAYCLEAR_OK;
}

static double wanted_mw(const warm_start *s, const dc_book_order *bid, const dc_leg *leg) {
    return leg->firm_mw + (bid->sign * (s->price[leg->cell] - leg->price) > 0 ? leg->free_mw : 0);
}

/* An order is wanted if it is in the money, the best of its group, and its parent is wanted. */
static void choose_orders(const warm_start *s) {
    const dc_book *book = s->book;
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        s->surplus[i] = 0;
        for (const dc_leg *leg = bid->legs; leg < bid->legs + bid->leg_count; leg++)
            s->surplus[i] +=
                bid->sign * (s->price[leg->cell] - leg->price) * wanted_mw(s, bid, leg);
    }
    for (int next = book->bid_count - 1; next >= 0; next--) {
        int i = book->children_first[next];
        int parent = book->bids[i].order->parent;
        s->wanted[i] = s->surplus[i] > 0 && (parent == DC_NONE || s->wanted[parent]);
        for (int other = book->bids[i].first_in_group; other != DC_NONE && s->wanted[i];
             other = book->bids[other].next_in_group)
            s->wanted[i] =
                other < i ? s->surplus[other] < s->surplus[i] : s->surplus[other] <= s->surplus[i];
    }
}

static void move_supply(const warm_start *s, double share) {
    const dc_book *book = s->book;
    choose_orders(s);
    for (size_t cell = 0; cell < book->cell_count; cell++)
        s->supply_mw[cell] *= 1 - share;
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        for (size_t at = 0; s->wanted[i] && at < bid->leg_count; at++)
            s->supply_mw[bid->legs[at].cell] +=
                share * bid->sign * wanted_mw(s, bid, &bid->legs[at]);
    }
}

static void adopt_basis(const warm_start *s, int period) {
    const dc_day *day = s->book->day;
    const period_lp *p = &s->periods[period];
    const dc_welfare_lp *w = s->whole;
    for (int zone = 0; zone < day->zone_count; zone++) {
        size_t cell = dc_zone_slot(day, period, zone);
        dc_pwl_start_as(w->lp, (int)cell, p->lp.lp, zone);
        dc_pwl_start_as(w->lp, w->balance[cell], p->lp.lp, p->lp.balance[zone]);
        if (w->position[cell] != DC_NONE)
            dc_pwl_start_as(w->lp, w->position[cell], p->lp.lp, p->lp.position[zone]);
    }
    if (w->region[period] != DC_NONE)
        dc_pwl_start_as(w->lp, w->region[period], p->lp.lp, p->lp.region[0]);
    for (size_t i = 0; i < day->lines.count; i++)
        dc_pwl_start_as(w->lp, w->flow[dc_line_slot(day, period, i)], p->lp.lp, p->lp.flow[i]);
    for (size_t i = 0; i < p->day.limits.count; i++)
        dc_pwl_start_as(w->lp, w->limit[p->first_limit + i], p->lp.lp, p->lp.limit[i]);
}

static dc_status solve_periods(warm_start *s, dc_arena *scratch) {
    const dc_book *book = s->book;
    DC_TRY(DC_ALLOC(scratch, s->supply_mw, book->cell_count));
    DC_TRY(DC_ALLOC(scratch, s->price, book->cell_count));
    DC_TRY(DC_ALLOC(scratch, s->surplus, book->bid_count));
    DC_TRY(DC_ALLOC(scratch, s->wanted, book->bid_count));
    DC_TRY(DC_ALLOC(scratch, s->periods, book->day->period_count));
    for (int period = 0; period < book->day->period_count; period++)
        s->periods[period].arena.error = &s->periods[period].error;
    for (int step = 0; step <= (book->bid_count > 0 ? DC_WARM_START_STEPS : 0); step++) {
        if (step > 0)
            move_supply(s, 2.0 / (step + 2));
        DC_TRY(dc_parallel_for(book->jobs, book->day->period_count, solve_period, s, scratch));
    }
    for (int period = 0; period < book->day->period_count; period++)
        adopt_basis(s, period);
    return DAYCLEAR_OK;
}

static dc_status start_warm(dc_welfare_lp *w, dc_error *error) {
    dc_arena scratch = {.error = error};
    warm_start s = {w, w->book};
    dc_status status = solve_periods(&s, &scratch);
    for (int period = 0; s.periods && period < w->book->day->period_count; period++)
        dc_arena_free(&s.periods[period].arena);
    dc_arena_free(&scratch);
    return status;
}

dc_status dc_welfare_lp_build(const dc_book *book, dc_arena *arena, dc_welfare_lp *w) {
    *w = (dc_welfare_lp){book};
    DC_TRY(DC_ALLOC(arena, w->staircases, book->cell_count));
    DC_TRY(dc_parallel_for(book->jobs, book->day->period_count, make_staircases, w, arena));
    DC_TRY(dc_welfare_lp_build_cold(book, w->staircases, arena, w));
    return book->cell_count < DC_LEAST_WARM_START_CELLS ? DAYCLEAR_OK : start_warm(w, arena->error);
}
