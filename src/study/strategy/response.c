/* Turns the solution of the bilevel programme into real bids. That solution gives every tie to the
 * producer, and puts each price at the top of its range. Real bids come near it by undercutting by
 * a tick, or by withholding a little more. A local search tries such moves on the auction. */
#include "study/strategy/response.h"

#include <string.h>

typedef struct {
    const dc_bidding_game *game;
    const dc_producer *producer;
    int period;
    dc_conduct conduct;
    dc_lp_limits limits;
    dc_arena *arena;
    dc_sale *sales;
    size_t count;
    dc_bid *best;   /* [sale] */
    bool *marginal; /* [sale]: whether a small change of its bid could matter */
    double value;   /* of the best bids */
} response_search;

dc_status dc_value_bids(const dc_bidding_game *game, const dc_producer *producer, int period,
                        dc_conduct conduct, double *value) {
    dc_arena scratch = {.error = game->arena->error};
    dc_game_result result;
    dc_status status = dc_game_clear(game, period, &scratch, &result);
    *value = status == DAYCLEAR_OK
                 ? dc_objective_of(conduct, result.payoffs[producer - game->producers.at])
                 : -INFINITY;
    dc_arena_free(&scratch);
    return status == DAYCLEAR_INTERRUPTED ? status : DAYCLEAR_OK;
}

static void bid_costs(const response_search *r) {
    for (dc_sale *sale = r->sales; sale < r->sales + r->count; sale++)
        sale->bid = (dc_bid){dc_lowest_bid(r->game->day, sale), sale->mw};
}

static dc_status keep_if_better(response_search *r, double *value) {
    DC_TRY(dc_value_bids(r->game, r->producer, r->period, r->conduct, value));
    if (!(*value > r->value + DC_BID_LEAST_IMPROVEMENT * fabs(*value)))
        return DAYCLEAR_OK;
    r->value = *value;
    for (size_t i = 0; i < r->count; i++)
        r->best[i] = r->sales[i].bid;
    return DAYCLEAR_OK;
}

/* How much more the producer may withhold; negative if it withholds too much. */
static double spare_mw(const response_search *r) {
    double mw = 0;
    for (const dc_sale *sale = r->sales; sale < r->sales + r->count; sale++)
        mw += sale->bid.mw - (1 - r->conduct.withhold) * sale->mw;
    return mw;
}

/* What the bilevel solution does with a sale, over all demand scenarios. */
typedef struct {
    double sells_at; /* the lowest price at which it sells; INFINITY if it never does */
    double refuses;  /* the highest at which it does not */
    double top;      /* the highest price in its zone */
    int precedence;  /* its rank among the sales at `sells_at`; higher if more of it sells */
} sale_target;

static sale_target read_target(const response_search *r, const dc_bilevel *b, size_t index) {
    const double *x = b->benders.best.at;
    sale_target own = {INFINITY, -INFINITY, -INFINITY};
    r->marginal[index] = false;
    for (size_t i = 0; i < r->game->cases.count; i++) {
        const dc_fringe_curve *fringe = dc_fringe_of(b, i, r->sales[index].zone);
        int at = (int)index - fringe->first_sale;
        double price = nearbyint(x[fringe->price] * DC_BID_PRICE_GRID) / DC_BID_PRICE_GRID;
        bool sells = x[fringe->accepted + at] > DC_BID_NOISE_MW;
        bool whole = x[fringe->rejected + at] <= DC_BID_NOISE_MW;
        own.top = fmax(own.top, price);
        if (sells && price < own.sells_at)
            own = (sale_target){price, own.refuses, own.top};
        if (sells && price == own.sells_at)
            own.precedence += 1 + whole;
        if (!sells && !whole)
            own.refuses = fmax(own.refuses, price);
        bool last = sells;
        for (int later = at + 1; last && later < fringe->sale_count; later++)
            last = x[fringe->accepted + later] <= DC_BID_NOISE_MW;
        r->marginal[index] |= last || (sells && !whole);
    }
    return own;
}

/* The bid is a tick below the lowest price at which the sale is to sell, and one more tick for each
 * rank of the producer's own sales that it must undercut. */
static double price_for(const response_search *r, const sale_target *targets,
                        const sale_target *own) {
    int ticks = 1;
    for (int rank = 1; rank < own->precedence; rank++) {
        const sale_target *other = targets;
        while (other < targets + r->count &&
               (other->sells_at != own->sells_at || other->precedence != rank))
            other++;
        ticks += other < targets + r->count;
    }
    double price = own->sells_at - ticks * DC_BID_TICK;
    return own->refuses < own->sells_at ? fmax(price, own->refuses + DC_BID_TICK) : price;
}

static dc_status take_bids(const response_search *r, const dc_bilevel *b) {
    const dc_day *day = r->game->day;
    sale_target *targets = NULL;
    DC_TRY(DC_ALLOC(r->arena, targets, r->count));
    for (size_t i = 0; i < r->count; i++)
        targets[i] = read_target(r, b, i);
    for (size_t i = 0; i < r->count; i++) {
        dc_sale *sale = &r->sales[i];
        double price = fmax(nearbyint(price_for(r, targets, &targets[i]) * DC_BID_PRICE_GRID) /
                                DC_BID_PRICE_GRID,
                            dc_lowest_bid(day, sale));
        sale->bid = (dc_bid){fmin(price, dc_highest_bid(day, b->conduct, sale)),
                             fmax(0, fmin(sale->mw, b->benders.best.at[b->offered + (int)i]))};
        /* Withholding what would not sell is of no use. */
        sale->bid.mw = sale->bid.price > targets[i].top ? sale->mw : sale->bid.mw;
        r->marginal[i] |=
            sale->bid.mw > DC_BID_NOISE_MW && sale->bid.mw < sale->mw - DC_BID_NOISE_MW;
    }
    return DAYCLEAR_OK;
}

/* Tries one change of a sale's bid, and keeps it if it raises *value. If the change withholds too
 * much, another sale offers the excess. */
static dc_status try_move(response_search *r, dc_conduct conduct, size_t index, dc_bid move,
                          double *value) {
    dc_sale *sale = &r->sales[index];
    dc_bid before = sale->bid;
    double tried = -INFINITY;
    sale->bid.price =
        fmax(dc_lowest_bid(r->game->day, sale),
             fmin(before.price + move.price, dc_highest_bid(r->game->day, conduct, sale)));
    sale->bid.mw = conduct.withhold > 0 ? fmax(0, fmin(sale->mw, before.mw + move.mw)) : before.mw;
    double over_mw = fmax(0, -spare_mw(r) - DC_BID_ROUNDING_MW);
    bool moved = sale->bid.price != before.price || sale->bid.mw != before.mw;
    for (size_t other = 0; moved && other < (over_mw > 0 ? r->count : 1); other++) {
        dc_bid *bid = &r->sales[other].bid;
        if (over_mw > 0 && (other == index || bid->mw + over_mw > r->sales[other].mw))
            continue;
        bid->mw += over_mw;
        DC_TRY(keep_if_better(r, &tried));
        if (tried > *value + DC_BID_LEAST_IMPROVEMENT * fabs(tried)) {
            *value = tried;
            return DAYCLEAR_OK;
        }
        bid->mw -= over_mw;
    }
    sale->bid = before;
    return DAYCLEAR_OK;
}

static dc_status improve_bids(response_search *r, dc_conduct conduct, double target) {
    const dc_bid moves[] = {{0, -DC_BID_STEP_MW}, {-DC_BID_TICK, 0},
                            {DC_BID_TICK, 0},     {2 * DC_BID_TICK, 0},
                            {0, DC_BID_STEP_MW},  {0, -DC_BID_LARGE_STEPS * DC_BID_STEP_MW}};
    double value = 0;
    double before = -INFINITY;
    DC_TRY(keep_if_better(r, &value));
    for (int pass = 0; pass < DC_BID_MOST_PASSES && (pass == 0 || value > before); pass++) {
        before = value;
        for (size_t i = 0; i < r->count * DC_COUNT(moves) &&
                           !(value >= target - DC_BID_TARGET_TOLERANCE * fabs(target));
             i++)
            if (r->marginal[i % r->count] && !dc_game_is_overdue(r->game))
                DC_TRY(try_move(r, conduct, i % r->count, moves[i / r->count], &value));
    }
    return DAYCLEAR_OK;
}

static dc_status search(response_search *r, dc_bilevel *b, dc_response *response) {
    double bound = 0;
    DC_TRY(dc_benders_open(&b->benders));
    DC_TRY(dc_bilevel_build(b));
    double known = b->benders.cost = b->constant - r->value;
    DC_TRY(dc_benders_branch(&b->benders, 0, &bound));
    response->bound = b->constant - bound;
    response->proven =
        bound >= dc_benders_cutoff(&b->benders) - DC_BILEVEL_PROOF_TOLERANCE * fabs(bound);
    if (!(b->benders.cost < known))
        return DAYCLEAR_OK;
    DC_TRY(take_bids(r, b));
    return improve_bids(r, b->conduct, b->constant - b->benders.cost);
}

static dc_status search_under(response_search *r, dc_conduct conduct, dc_response *response) {
    dc_bilevel b = {r->game, r->producer, r->period, conduct};
    b.benders = (dc_benders){r->arena,  dc_bilevel_assess, &b,
                             r->limits, dc_bilevel_split,  .abandon_s = r->game->overdue_s};
    dc_status status = search(r, &b, response);
    dc_benders_close(&b.benders);
    return status;
}

/* A producer that may choose both prices and volumes also tries each alone, so that more freedom
 * never gives it worse real bids. */
static dc_status respond(response_search *r, dc_response *response) {
    dc_conduct c = r->conduct;
    double value = 0;
    DC_TRY(DC_ALLOC(r->arena, r->best, r->count));
    DC_TRY(DC_ALLOC(r->arena, r->marginal, r->count));
    bid_costs(r);
    DC_TRY(keep_if_better(r, &value));
    if (isinf(value))
        return DAYCLEAR_FAILED;
    DC_TRY(search_under(r, c, response));
    if (c.markup > 0 && c.withhold > 0 && !dc_game_is_overdue(r->game)) {
        dc_response narrower;
        DC_TRY(search_under(r, (dc_conduct){0, c.withhold, c.weight}, &narrower));
        if (!dc_game_is_overdue(r->game))
            DC_TRY(search_under(r, (dc_conduct){c.markup, 0, c.weight}, &narrower));
    }
    for (size_t i = 0; i < r->count; i++)
        r->sales[i].bid = r->best[i];
    response->value = r->value;
    response->bound = fmax(response->bound, r->value);
    return DAYCLEAR_OK;
}

dc_status dc_best_response(const dc_bidding_game *game, const dc_producer *producer, int period,
                           dc_conduct conduct, dc_lp_limits limits, dc_response *response) {
    dc_arena arena = {.error = game->arena->error};
    response_search r = {game,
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
