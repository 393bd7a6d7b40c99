/* The search gives ties to the producer, and its prices sit at the top of their ranges. Real bids
 * get near that by undercutting a tick, or by withholding a sliver more. Which of these is needed
 * where is found by trying them on the ordinary engine. */
#include "study/strategy/response.h"

#include <string.h>

enum { MOST_PASSES = 4 };

/* The sliver is above what the engine takes for rounding. */
static const double tick = 0.01, sliver_mw = 0.02, noise = 1e-6;

typedef struct {
    const dc_contest *contest;
    const dc_producer *producer;
    int period;
    dc_conduct conduct;
    dc_lp_limits limits;
    dc_arena *arena;
    dc_sale *sales;
    size_t count;
    dc_offered *best; /* [sale] */
    bool *marginal;   /* [sale]: worth a nudge */
    double value;     /* of the best */
} responding;

dc_status dc_value_bids(const dc_contest *contest, const dc_producer *producer, int period,
                        dc_conduct conduct, double *value) {
    dc_arena scratch = {.error = contest->arena->error};
    dc_takings takings;
    dc_status status = dc_contest_clear(contest, period, &scratch, &takings);
    *value = status == DAYCLEAR_OK
                 ? dc_objective_of(conduct, takings.payoffs[producer - contest->producers.at])
                 : -INFINITY;
    dc_arena_free(&scratch);
    return status == DAYCLEAR_INTERRUPTED ? status : DAYCLEAR_OK;
}

static void bid_costs(const responding *r) {
    for (dc_sale *sale = r->sales; sale < r->sales + r->count; sale++)
        sale->bid = (dc_offered){dc_lowest_bid(r->contest->day, sale), sale->mw};
}

static dc_status keep_if_better(responding *r, double *value) {
    DC_TRY(dc_value_bids(r->contest, r->producer, r->period, r->conduct, value));
    if (!(*value > r->value + 1e-10 * fabs(*value)))
        return DAYCLEAR_OK;
    r->value = *value;
    for (size_t i = 0; i < r->count; i++)
        r->best[i] = r->sales[i].bid;
    return DAYCLEAR_OK;
}

static double spare_mw(const responding *r) {
    double mw = 0;
    for (const dc_sale *sale = r->sales; sale < r->sales + r->count; sale++)
        mw += sale->bid.mw - (1 - r->conduct.withhold) * sale->mw;
    return mw;
}

/* What the search's solution asks of a sale. */
typedef struct {
    double sells_at; /* the lowest price at which it sells; INFINITY if it never does */
    double refuses;  /* the highest at which it does not */
    double top;      /* of its zone's prices */
    int precedence;  /* among the sales at that lowest price: the more of it sells, the higher */
} part;

static part read_part(const responding *r, const dc_bilevel *b, size_t index) {
    const double *x = b->benders.best.at;
    part own = {INFINITY, -INFINITY, -INFINITY};
    r->marginal[index] = false;
    for (size_t i = 0; i < r->contest->cases.count; i++) {
        const dc_path *path = dc_path_of(b, i, r->sales[index].zone);
        int at = (int)index - path->first_sale;
        double price = nearbyint(x[path->price] * 1e6) / 1e6;
        bool sells = x[path->accepted + at] > noise;
        bool whole = x[path->rejected + at] <= noise;
        own.top = fmax(own.top, price);
        if (sells && price < own.sells_at)
            own = (part){price, own.refuses, own.top};
        if (sells && price == own.sells_at)
            own.precedence += 1 + whole;
        if (!sells && !whole)
            own.refuses = fmax(own.refuses, price);
        bool last = sells;
        for (int later = at + 1; last && later < path->sale_count; later++)
            last = x[path->accepted + later] <= noise;
        r->marginal[index] |= last || (sells && !whole);
    }
    return own;
}

/* A tick under the lowest price at which it is to sell, and one more for each rank of sales that it
 * is to go before. */
static double price_for(const responding *r, const part *parts, const part *own) {
    int ticks = 1;
    for (int rank = 1; rank < own->precedence; rank++) {
        const part *other = parts;
        while (other < parts + r->count &&
               (other->sells_at != own->sells_at || other->precedence != rank))
            other++;
        ticks += other < parts + r->count;
    }
    double price = own->sells_at - ticks * tick;
    return own->refuses < own->sells_at ? fmax(price, own->refuses + tick) : price;
}

static dc_status take_bids(const responding *r, const dc_bilevel *b) {
    const dc_day *day = r->contest->day;
    part *parts = NULL;
    DC_TRY(DC_ALLOC(r->arena, parts, r->count));
    for (size_t i = 0; i < r->count; i++)
        parts[i] = read_part(r, b, i);
    for (size_t i = 0; i < r->count; i++) {
        dc_sale *sale = &r->sales[i];
        double price =
            fmax(nearbyint(price_for(r, parts, &parts[i]) * 1e6) / 1e6, dc_lowest_bid(day, sale));
        sale->bid = (dc_offered){fmin(price, dc_highest_bid(day, b->conduct, sale)),
                                 fmax(0, fmin(sale->mw, b->benders.best.at[b->offered + (int)i]))};
        /* Withholding what would not sell is of no use. */
        sale->bid.mw = sale->bid.price > parts[i].top ? sale->mw : sale->bid.mw;
        r->marginal[i] |= sale->bid.mw > noise && sale->bid.mw < sale->mw - noise;
    }
    return DAYCLEAR_OK;
}

/* Tries the sale's bid moved so, with any volume beyond the limit given back by another's. */
static dc_status nudge(responding *r, dc_conduct conduct, size_t index, dc_offered move,
                       double *value) {
    dc_sale *sale = &r->sales[index];
    dc_offered before = sale->bid;
    double tried = -INFINITY;
    sale->bid.price =
        fmax(dc_lowest_bid(r->contest->day, sale),
             fmin(before.price + move.price, dc_highest_bid(r->contest->day, conduct, sale)));
    sale->bid.mw = conduct.withhold > 0 ? fmax(0, fmin(sale->mw, before.mw + move.mw)) : before.mw;
    double over_mw = fmax(0, -spare_mw(r) - 1e-9);
    bool moved = sale->bid.price != before.price || sale->bid.mw != before.mw;
    for (size_t other = 0; moved && other < (over_mw > 0 ? r->count : 1); other++) {
        dc_offered *bid = &r->sales[other].bid;
        if (over_mw > 0 && (other == index || bid->mw + over_mw > r->sales[other].mw))
            continue;
        bid->mw += over_mw;
        DC_TRY(keep_if_better(r, &tried));
        if (tried > *value + 1e-10 * fabs(tried)) {
            *value = tried;
            return DAYCLEAR_OK;
        }
        bid->mw -= over_mw;
    }
    sale->bid = before;
    return DAYCLEAR_OK;
}

static dc_status polish(responding *r, dc_conduct conduct, double aim) {
    const dc_offered moves[] = {{0, -sliver_mw}, {-tick, 0},     {tick, 0},
                                {2 * tick, 0},   {0, sliver_mw}, {0, -4 * sliver_mw}};
    double value = 0;
    double before = -INFINITY;
    DC_TRY(keep_if_better(r, &value));
    for (int pass = 0; pass < MOST_PASSES && (pass == 0 || value > before); pass++) {
        before = value;
        for (size_t i = 0; i < r->count * DC_COUNT(moves) && !(value >= aim - 1e-7 * fabs(aim));
             i++)
            if (r->marginal[i % r->count])
                DC_TRY(nudge(r, conduct, i % r->count, moves[i / r->count], &value));
    }
    return DAYCLEAR_OK;
}

static dc_status search(responding *r, dc_bilevel *b, dc_response *response) {
    double bound = 0;
    DC_TRY(dc_benders_open(&b->benders));
    DC_TRY(dc_bilevel_build(b));
    double known = b->benders.cost = b->constant - r->value;
    DC_TRY(dc_benders_branch(&b->benders, 0, &bound));
    response->bound = b->constant - bound;
    response->proven = bound >= dc_benders_cutoff(&b->benders) - 1e-6 * fabs(bound);
    if (!(b->benders.cost < known))
        return DAYCLEAR_OK;
    DC_TRY(take_bids(r, b));
    return polish(r, b->conduct, b->constant - b->benders.cost);
}

static dc_status search_under(responding *r, dc_conduct conduct, dc_response *response) {
    dc_bilevel b = {r->contest, r->producer, r->period, conduct};
    b.benders = (dc_benders){r->arena, dc_bilevel_assess, &b, r->limits, dc_bilevel_split};
    dc_status status = search(r, &b, response);
    dc_benders_close(&b.benders);
    return status;
}

/* With both levers it also tries each alone, so that it can do no worse than with one. */
static dc_status respond(responding *r, dc_response *response) {
    dc_conduct c = r->conduct;
    double value = 0;
    DC_TRY(DC_ALLOC(r->arena, r->best, r->count));
    DC_TRY(DC_ALLOC(r->arena, r->marginal, r->count));
    bid_costs(r);
    DC_TRY(keep_if_better(r, &value));
    if (isinf(value))
        return DAYCLEAR_FAILED;
    DC_TRY(search_under(r, c, response));
    if (c.markup > 0 && c.withhold > 0) {
        dc_response narrower;
        DC_TRY(search_under(r, (dc_conduct){0, c.withhold, c.weight}, &narrower));
        DC_TRY(search_under(r, (dc_conduct){c.markup, 0, c.weight}, &narrower));
    }
    for (size_t i = 0; i < r->count; i++)
        r->sales[i].bid = r->best[i];
    response->value = r->value;
    response->bound = fmax(response->bound, r->value);
    return DAYCLEAR_OK;
}

dc_status dc_best_response(const dc_contest *contest, const dc_producer *producer, int period,
                           dc_conduct conduct, dc_lp_limits limits, dc_response *response) {
    dc_arena arena = {.error = contest->arena->error};
    responding r = {contest,
                    producer,
                    period,
                    conduct,
                    limits,
                    &arena,
                    producer->sales[period].at,
                    producer->sales[period].count,
                    .value = -INFINITY};
    dc_status status = respond(&r, response);
    dc_arena_free(&arena);
    return status;
}
