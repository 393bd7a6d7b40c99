#include "auction/prices/bounds.h"

#include <string.h>

enum { LOW, HIGH };

dc_status dc_price_bounds_new(const dc_book *book, dc_price_bounds *bounds) {
    *bounds = (dc_price_bounds){0};
    double **by_cell[] = {&bounds->low,   &bounds->high,        &bounds->export_mw,
                          &bounds->spare, &bounds->cached[LOW], &bounds->cached[HIGH]};
    for (size_t i = 0; i < DC_COUNT(by_cell); i++)
        DC_TRY(DC_ALLOC(book->arena, *by_cell[i], book->cell_count));
    DC_TRY(DC_ALLOC(book->arena, bounds->extreme, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, bounds->saved, book->bid_count));
    DC_TRY(DC_ALLOC(book->arena, bounds->known, book->bid_count));
    return DC_ALLOC(book->arena, bounds->stale, 2 * book->day->period_count);
}

/* Whether the order is present when prices are at this end. */
static bool is_present(const dc_book_order *bid, dc_state state, int end) {
    return state == DC_OPEN ? (bid->sign > 0) == (end == LOW) : state == DC_ACCEPTED;
}

/* A free step that is out of the money changes nothing by coming or going. */
static bool moves_price(const dc_book_order *bid, const dc_leg *leg, const double *price) {
    return bid->ramped || leg->firm_mw > 0 ||
           bid->sign * (price[leg->cell] - leg->price) >= -DC_PRICE_TOLERANCE;
}

static void mark_changes(const dc_book *book, const dc_state *state, dc_price_bounds *bounds) {
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        for (int end = LOW; end <= HIGH && bounds->fresh && state[i] != bounds->known[i]; end++)
            if (bid->ramped ||
                is_present(bid, state[i], end) != is_present(bid, bounds->known[i], end))
                for (size_t at = 0; at < bid->leg_count; at++)
                    bounds->stale[2 * bid->order->steps.at[at].period + end] |=
                        moves_price(bid, &bid->legs[at], bounds->cached[end]);
        bounds->known[i] = state[i];
    }
    if (!bounds->fresh)
        memset(bounds->stale, true, 2 * (size_t)book->day->period_count);
    bounds->fresh = true;
}

/* A volume that the price does not decide, a ratio or a ramped step, is at whichever end of its
 * range pushes prices furthest. */
static void inject_extremes(const dc_book *book, const dc_state *state, int end,
                            dc_price_bounds *bounds) {
    memcpy(bounds->export_mw, book->day->border_export_mw, book->cell_count * sizeof(double));
    for (int i = 0; i < book->bid_count; i++) {
        const dc_book_order *bid = &book->bids[i];
        bool present = is_present(bid, state[i], end);
        bool utmost = is_present(bid, DC_OPEN, end);
        double ratio = utmost ? 1 : bid->order->min_ratio;
        bounds->extreme[i] = bid->ramped ? state[i] != DC_REJECTED : present;
        for (const dc_leg *leg = bid->legs; present && leg < bid->legs + bid->leg_count; leg++)
            bounds->export_mw[leg->cell] -=
                bid->sign * (ratio * leg->firm_mw + (bid->ramped && utmost ? leg->free_mw : 0));
    }
}

static void find_end(dc_book *book, const dc_state *state, int end, dc_price_bounds *bounds) {
    const dc_day *day = book->day;
    bool injected = false;
    for (int period = 0; period < day->period_count; period++) {
        size_t first = dc_zone_slot(day, period, 0);
        double *found = &bounds->cached[end][first];
        if (!bounds->stale[2 * period + end])
            continue;
        if (!injected)
            inject_extremes(book, state, end, bounds);
        injected = true;
        bounds->stale[2 * period + end] = false;
        dc_book_offer_steps(book, period, bounds->extreme);
        (void)dc_coupling_solve(&book->couplings[period], &bounds->export_mw[first]);
        dc_coupling_ranges(&book->couplings[period], DC_LP_NOISE_MW,
                           end == LOW ? found : bounds->spare, end == LOW ? bounds->spare : found);
        for (int zone = 0; zone < day->zone_count; zone++) {
            const dc_coupling *coupling = &book->couplings[period];
            bool open_ended =
                day->limits.count ||
                (found[zone] == (end == LOW ? day->price_floor : day->price_cap) &&
                 dc_net_curve_is_exhausted(
                     &coupling->curves[zone],
                     dc_net_curve_supply_mw(&coupling->curves[zone], coupling->margins[zone]),
                     end == HIGH, DC_LP_NOISE_MW));
            found[zone] = !open_ended  ? found[zone]
                          : end == LOW ? book->lowest_price
                                       : book->highest_price;
        }
    }
}

void dc_price_bounds_find(dc_book *book, const dc_state *state, dc_price_bounds *bounds) {
    if (dc_day_needs_lp(book->day)) {
        for (size_t cell = 0; cell < book->cell_count; cell++) {
            bounds->low[cell] = book->lowest_price;
            bounds->high[cell] = book->highest_price;
        }
        return;
    }
    mark_changes(book, state, bounds);
    find_end(book, state, LOW, bounds);
    find_end(book, state, HIGH, bounds);
    memcpy(bounds->low, bounds->cached[LOW], book->cell_count * sizeof(double));
    memcpy(bounds->high, bounds->cached[HIGH], book->cell_count * sizeof(double));
}

typedef struct {
    dc_book *book;
    dc_price_bounds *bounds;
    dc_surpluses *surpluses;
    dc_state *state;
} conflict;

static bool is_proven(const conflict *c) {
    dc_price_bounds_find(c->book, c->state, c->bounds);
    dc_surpluses_in_box(c->book, c->state, c->bounds->low, c->bounds->high, c->surpluses);
    return !c->surpluses->valid;
}

/* Opens all of the listed orders if the proof stands without them, and otherwise tries each half.
 */
static void open_some(const conflict *c, const int *orders, int count) {
    dc_state *before = c->bounds->saved;
    for (int i = 0; i < count; i++) {
        before[i] = c->state[orders[i]];
        c->state[orders[i]] = DC_OPEN;
    }
    bool proven = is_proven(c);
    for (int i = 0; i < count && !proven; i++)
        c->state[orders[i]] = before[i];
    if (proven || count < 2)
        return;
    open_some(c, orders, count / 2);
    open_some(c, orders + count / 2, count - count / 2);
}

void dc_narrow_conflict(dc_book *book, dc_price_bounds *bounds, dc_surpluses *surpluses,
                        const int *by_volume, dc_state *state) {
    conflict c = {book, bounds, surpluses, state};
    if (is_proven(&c))
        open_some(&c, by_volume, book->bid_count);
}
