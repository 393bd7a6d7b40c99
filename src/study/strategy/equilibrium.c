/* Rounds of best responses in each period, until equation (B11) holds. */
#include "study/strategy/equilibrium.h"

#include <string.h>

/* Prices and volumes together, and each alone. */
enum { CONDUCTS_TRIED = 3 };

typedef struct {
    const dc_bidding_game *game;
    dc_conduct conduct;
    dc_lp_limits limits;
    int period;
    dc_arena *arena;
    DC_VECTOR(dc_bid) history; /* all bids after each round */
    dc_equilibrium *play;
} period_game;

/* Finds one producer's best response. It takes the new bids only if `move` is set and they gain it
 * something. The last call for each producer adds to the sums. `first` means that its current bids
 * are still those of the input, which are always replaced. */
static dc_status respond_in_turn(const period_game *g, size_t index, bool move, bool first,
                                 bool *moved) {
    const dc_producer *p = &g->game->producers.at[index];
    const dc_sales *sales = &p->sales[g->period];
    const dc_sale *before = dc_arena_copy(g->arena, sales->at, sales->count, sizeof *before);
    dc_response response = {0};
    double value = -INFINITY;
    DC_TRY(DC_CHECK(before));
    /* The bids stay as they are, and nothing is known of their worth. */
    if (dc_game_is_overdue(g->game)) {
        g->play->bound[index] = NAN;
        g->play->value[index] = NAN;
        g->play->remaining_gain[index] = NAN;
        g->play->proven = false;
        return DAYCLEAR_OK;
    }
    if (!first)
        DC_TRY(dc_value_bids(g->game, p, g->period, g->conduct, &value));
    DC_TRY(dc_best_response(g->game, p, g->period, g->conduct, g->limits, &response));
    double gain = response.value - value;
    bool gains = move && gain > DC_DEVIATION_LEAST_GAIN +
                                    DC_DEVIATION_LEAST_RELATIVE_GAIN * fabs(response.value);
    for (size_t i = 0; !gains && i < sales->count; i++)
        sales->at[i] = before[i];
    *moved = *moved || gains;
    if (move && g->game->producers.count > 1)
        return DAYCLEAR_OK;
    g->play->bound[index] += isinf(response.bound) ? NAN : fmax(response.bound, value);
    g->play->value[index] += gains ? response.value : value;
    g->play->remaining_gain[index] += gains ? 0 : fmax(0, gain);
    g->play->proven = g->play->proven && response.proven;
    return DAYCLEAR_OK;
}

/* Sets *length to the number of rounds since the bids were last the same as now; 0 if they never
 * were. */
static dc_status find_cycle(period_game *g, int *length) {
    size_t first = g->history.count;
    for (size_t i = 0; i < g->game->producers.count; i++) {
        const dc_sales *sales = &g->game->producers.at[i].sales[g->period];
        for (size_t at = 0; at < sales->count; at++)
            DC_TRY(DC_PUSH(g->arena, &g->history, sales->at[at].bid));
    }
    size_t size = g->history.count - first;
    const dc_bid *now = &g->history.at[first];
    for (size_t back = 1; size > 0 && back * size <= first && !*length; back++) {
        bool same = true;
        for (size_t i = 0; same && i < size; i++)
            same = fabs(now[i].price - (now - back * size)[i].price) +
                       fabs(now[i].mw - (now - back * size)[i].mw) <
                   DC_SAME_BID_TOLERANCE;
        *length = same ? (int)back : 0;
    }
    return DAYCLEAR_OK;
}

static dc_status play_period(period_game *g, int most_rounds) {
    size_t count = g->game->producers.count;
    bool moved = true;
    int cycle = 0;
    int round = 0;
    if (count == 1)
        return respond_in_turn(g, 0, true, true, &moved);
    for (; moved && !cycle && round < most_rounds &&
           (round == 0 || dc_seconds() < g->limits.deadline_s);
         round++) {
        moved = false;
        for (size_t i = 0; i < count; i++)
            DC_TRY(respond_in_turn(g, i, true, round == 0, &moved));
        if (moved)
            DC_TRY(find_cycle(g, &cycle));
    }
    g->play->rounds = round > g->play->rounds ? round : g->play->rounds;
    g->play->cycle_length = cycle > g->play->cycle_length ? cycle : g->play->cycle_length;
    g->play->cycling_periods += cycle > 0;
    g->play->unsettled_periods += moved && !cycle;
    for (size_t i = 0; i < count; i++)
        DC_TRY(respond_in_turn(g, i, false, false, &moved));
    return DAYCLEAR_OK;
}

static dc_status play_periods(const dc_bidding_game *game, dc_conduct conduct, dc_lp_limits limits,
                              int most_rounds, dc_equilibrium *play) {
    size_t count = game->producers.count;
    dc_arena arena = {.error = game->arena->error};
    dc_status status = DAYCLEAR_OK;
    *play = (dc_equilibrium){.proven = true};
    DC_TRY(DC_ALLOC(game->arena, play->bound, 3 * count));
    play->value = play->bound + count;
    play->remaining_gain = play->value + count;
    for (int t = 0; t < game->day->period_count && status == DAYCLEAR_OK; t++) {
        for (size_t i = 0; i < count; i++) {
            const dc_sales *sales = &game->producers.at[i].sales[t];
            for (dc_sale *sale = sales->at; sale < sales->at + sales->count; sale++)
                sale->bid = (dc_bid){sale->offer_price, sale->mw};
        }
        dc_arena_reset(&arena);
        status = play_period(&(period_game){game, conduct, limits, t, &arena, .play = play},
                             most_rounds);
    }
    dc_arena_free(&arena);
    return status;
}

/* When blocks are decided again, bids that looked best with the blocks fixed can do badly. Choosing
 * only prices or only volumes may then pay more than choosing both, so all three are tried on the
 * whole day. */
static dc_status try_prices_and_volumes_alone(const dc_bidding_game *game, dc_conduct both,
                                              dc_lp_limits limits, dc_equilibrium *play) {
    const dc_conduct conducts[CONDUCTS_TRIED] = {
        both, {0, both.withhold, both.weight}, {both.markup, 0, both.weight}};
    double best = -INFINITY;
    size_t chosen = 0;
    dc_equilibrium other;
    for (size_t i = 0; i < DC_COUNT(conducts); i++) {
        double value = 0;
        if (i > 0)
            DC_TRY(play_periods(game, conducts[i], limits, 1, &other));
        DC_TRY(dc_value_bids(game, game->producers.at, DC_WHOLE_DAY, both, &value));
        chosen = value > best ? i : chosen;
        best = fmax(best, value);
    }
    if (chosen + 1 < DC_COUNT(conducts))
        DC_TRY(play_periods(game, conducts[chosen], limits, 1, &other));
    play->value = other.value;
    return DAYCLEAR_OK;
}

dc_status dc_find_equilibrium(const dc_bidding_game *game, dc_conduct conduct, dc_lp_limits limits,
                              int most_rounds, dc_equilibrium *play) {
    double started_s = dc_seconds();
    DC_TRY(play_periods(game, conduct, limits, most_rounds, play));
    double again_s = CONDUCTS_TRIED * (dc_seconds() - started_s + game->whole_day_s);
    bool has_time_to_repeat = dc_seconds() + again_s < limits.deadline_s;
    bool both = conduct.markup > 0 && conduct.withhold > 0;
    return both && game->producers.count == 1 && game->day->orders.count > 0 && has_time_to_repeat
               ? try_prices_and_volumes_alone(game, conduct, limits, play)
               : DAYCLEAR_OK;
}
