/* A starting basis for a large day's welfare LP.
 *
 * Given the blocks' volumes, the day falls into small and independent LPs, which threads can share:
 * one for each period, or for each stretch that long orders join. The volumes are guessed by a few
 * Frank-Wolfe steps: solve the stretches, and move the volumes part of the way to what the orders
 * would want at those prices. Their bases together are then a basis of the whole day, and few
 * pivots remain. A poor guess costs only time, as do the ramps between stretches. */
#include "auction/relaxation/welfare_lp.h"

#include "base/parallel.h"

/* Some periods as a book of their own, with simple orders alone. */
typedef struct {
    int first, end;
    size_t first_long_cell, long_cell_count;
    dc_error error;
    dc_arena arena;
    dc_day day;
    dc_book book;
    size_t first_limit;
    dc_welfare_lp lp;
} stretch;

typedef struct {
    dc_welfare_lp *whole;
    const dc_book *book;
    DC_VECTOR(stretch) stretches;
    double *supply_mw, *price; /* [cell]; the former by blocks and complex orders */
    double *surplus;           /* [bid] */
    bool *wanted;              /* [bid] */
} warm_start;

/* Takes one of as many equal shares of the cells as the day has periods. */
static dc_status make_staircases(void *context, int share, dc_arena *arena, dc_arena *scratch) {
    dc_welfare_lp *w = context;
    size_t cells = w->book->cell_count;
    size_t shares = (size_t)w->book->day->period_count;
    (void)scratch;
    for (size_t cell = cells * (size_t)share / shares; cell < cells * (size_t)(share + 1) / shares;
         cell++)
        DC_TRY(dc_staircase_new(&w->book->cells[cell].simple, arena, &w->staircases[cell]));
    return DAYCLEAR_OK;
}

static dc_status list_stretches(warm_start *s, dc_arena *scratch) {
    const dc_book *book = s->book;
    size_t cell = book->zone_cell_count;
    for (int first = 0; first < book->day->period_count;) {
        stretch own = {first, first + 1, cell};
        for (; cell < book->cell_count && book->cells[cell].period < own.end; cell++) {
            int end = book->cells[cell].period + book->cells[cell].length;
            own.end = end > own.end ? end : own.end;
            own.long_cell_count++;
        }
        DC_TRY(DC_PUSH(scratch, &s->stretches, own));
        first = own.end;
    }
    for (stretch *p = s->stretches.at; p < s->stretches.at + s->stretches.count; p++)
        p->arena.error = &p->error;
    return DAYCLEAR_OK;
}

/* The whole book's number for a cell of the stretch. */
static size_t whole_cell(const warm_start *s, const stretch *p, size_t cell) {
    return cell < p->book.zone_cell_count ? dc_zone_slot(s->book->day, p->first, 0) + cell
                                          : p->first_long_cell + cell - p->book.zone_cell_count;
}

static dc_status cut_out_day(const dc_day *day, stretch *p) {
    size_t cell = dc_zone_slot(day, p->first, 0);
    size_t slot = dc_line_slot(day, p->first, 0);
    p->day = (dc_day){.period_count = p->end - p->first,
                      .zone_count = day->zone_count,
                      .zones = day->zones,
                      .lines = day->lines,
                      .in_region = &day->in_region[cell],
                      .capacities = &day->capacities[slot],
                      .line_terms = day->line_terms ? &day->line_terms[slot] : NULL,
                      .position_limits = day->position_limits ? &day->position_limits[cell] : NULL,
                      .border_export_mw = &day->border_export_mw[cell]};
    for (size_t i = 0; i < day->limits.count && day->limits.at[i].period < p->end; i++) {
        dc_flow_limit limit = day->limits.at[i];
        limit.period -= p->first;
        p->first_limit += limit.period < 0;
        if (limit.period >= 0)
            DC_TRY(DC_PUSH(&p->arena, &p->day.limits, limit));
    }
    return DAYCLEAR_OK;
}

static dc_status build_stretch(const warm_start *s, stretch *p) {
    dc_staircase *staircases = NULL;
    DC_TRY(cut_out_day(s->book->day, p));
    size_t zone_cells = dc_zone_slot(&p->day, p->day.period_count, 0);
    p->book = (dc_book){&p->day, &p->arena, zone_cells, zone_cells + p->long_cell_count,
                        .order_volume_mw = s->book->order_volume_mw};
    DC_TRY(dc_network_build(&p->day, &p->arena, &p->book.network));
    DC_TRY(DC_ALLOC(&p->arena, p->book.cells, p->book.cell_count));
    DC_TRY(DC_ALLOC(&p->arena, staircases, p->book.cell_count));
    for (size_t cell = 0; cell < p->book.cell_count; cell++) {
        const dc_cell *own = &s->book->cells[whole_cell(s, p, cell)];
        p->book.cells[cell] =
            (dc_cell){own->period - p->first, own->zone, own->length, .simple = own->simple};
        staircases[cell] = s->whole->staircases[whole_cell(s, p, cell)];
    }
    return dc_welfare_lp_build_cold(&p->book, staircases, NULL, &p->arena, &p->lp);
}

/* Whatever the outcome, the stretch is left with a basis. */
static dc_status solve_stretch(void *context, int index, dc_arena *arena, dc_arena *scratch) {
    const warm_start *s = context;
    stretch *p = &s->stretches.at[index];
    dc_lp_outcome outcome = DC_LP_OPTIMAL;
    (void)scratch;
    dc_status status = p->lp.lp ? DAYCLEAR_OK : build_stretch(s, p);
    for (size_t cell = 0; status == DAYCLEAR_OK && cell < p->book.cell_count; cell++) {
        double export_mw = dc_cell_export_mw(&p->book, cell) - s->supply_mw[whole_cell(s, p, cell)];
        dc_pwl_set_bounds(p->lp.lp, p->lp.balance[cell], export_mw, export_mw);
    }
    if (status == DAYCLEAR_OK)
        status = dc_pwl_solve(p->lp.lp, (dc_lp_limits){s->book->stop}, &outcome);
    if (status != DAYCLEAR_OK && !dc_failed_numerically(status, &p->error)) {
        *arena->error = p->error;
        return status;
    }
    for (size_t cell = 0; cell < p->book.cell_count; cell++)
        s->price[whole_cell(s, p, cell)] = dc_pwl_price(p->lp.lp, (int)cell);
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
        int parent = book->bids[i].tree_parent;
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

static void adopt(const warm_start *s, const stretch *p, int variable, int own_variable) {
    if (variable != DC_NONE)
        dc_pwl_start_as(s->whole->lp, variable, p->lp.lp, own_variable);
}

/* The stretch has all side limits of its periods, but for the ramps into its first. */
static void adopt_limits(const warm_start *s, const stretch *p) {
    const dc_network *network = &s->book->network;
    const int *rows = s->whole->limit;
    size_t own = 0;
    for (; own < p->day.limits.count; own++)
        adopt(s, p, rows[p->first_limit + own], p->lp.limit[own]);
    for (size_t i = 0; i < network->limits.count && network->limits.at[i].period < p->end; i++) {
        const dc_side_limit *limit = &network->limits.at[i];
        bool is_ramp = limit->kind == DC_LINE_RAMP || limit->kind == DC_POSITION_RAMP;
        if (limit->period >= p->first + is_ramp)
            adopt(s, p, rows[s->book->day->limits.count + i], p->lp.limit[own++]);
    }
}

static void adopt_basis(const warm_start *s, const stretch *p) {
    const dc_welfare_lp *w = s->whole;
    for (size_t own = 0; own < p->book.cell_count; own++) {
        size_t cell = whole_cell(s, p, own);
        adopt(s, p, (int)cell, (int)own);
        adopt(s, p, w->balance[cell], p->lp.balance[own]);
        if (own < p->book.zone_cell_count)
            adopt(s, p, w->position[cell], p->lp.position[own]);
        else
            adopt(s, p, w->spread[cell - s->book->zone_cell_count],
                  p->lp.spread[own - p->book.zone_cell_count]);
    }
    for (int period = p->first; period < p->end; period++)
        adopt(s, p, w->region[period], p->lp.region[period - p->first]);
    const int *arcs = &w->network[dc_arc_variable(dc_line_slot(s->book->day, p->first, 0), 0)];
    for (int arc = 0; arc < dc_position_variable(&p->day, 0); arc++)
        adopt(s, p, arcs[arc], p->lp.network[arc]);
    adopt_limits(s, p);
}

static dc_status solve_stretches(warm_start *s, dc_arena *scratch) {
    const dc_book *book = s->book;
    DC_TRY(DC_ALLOC(scratch, s->supply_mw, book->cell_count));
    DC_TRY(DC_ALLOC(scratch, s->price, book->cell_count));
    DC_TRY(DC_ALLOC(scratch, s->surplus, book->bid_count));
    DC_TRY(DC_ALLOC(scratch, s->wanted, book->bid_count));
    DC_TRY(list_stretches(s, scratch));
    for (int step = 0; step <= (book->bid_count > 0 ? DC_WARM_START_STEPS : 0); step++) {
        if (step > 0)
            move_supply(s, 2.0 / (step + 2));
        DC_TRY(dc_parallel_for(book->jobs, (int)s->stretches.count, solve_stretch, s, scratch));
    }
    for (size_t i = 0; i < s->stretches.count; i++)
        adopt_basis(s, &s->stretches.at[i]);
    return DAYCLEAR_OK;
}

static dc_status start_warm(dc_welfare_lp *w, dc_error *error) {
    dc_arena scratch = {.error = error};
    warm_start s = {w, w->book};
    dc_status status = solve_stretches(&s, &scratch);
    for (size_t i = 0; i < s.stretches.count; i++)
        dc_arena_free(&s.stretches.at[i].arena);
    dc_arena_free(&scratch);
    return status;
}

dc_status dc_welfare_lp_build(const dc_book *book, const dc_lp_addition *addition, dc_arena *arena,
                              dc_welfare_lp *w) {
    *w = (dc_welfare_lp){book};
    DC_TRY(DC_ALLOC(arena, w->staircases, book->cell_count));
    DC_TRY(dc_parallel_for(book->jobs, book->day->period_count, make_staircases, w, arena));
    DC_TRY(dc_welfare_lp_build_cold(book, w->staircases, addition, arena, w));
    return book->cell_count < DC_LEAST_WARM_START_CELLS ? DAYCLEAR_OK : start_warm(w, arena->error);
}
